//! The outlook for the next seven days.

use std::sync::Arc;
use std::time::Duration;

use chrono::Utc;
use serde::Deserialize;
use utoipa::IntoParams;

use crate::service::Service;
use crate::service::engine::Purpose;
use crate::simulate::pilot::Side;
use crate::store;
use crate::terminal::{Outlook, Recent, Result, ShiftPattern};

/// With no change in the yard, an outlook is made again after so long, since time alone moves it.
const FRESH_S: i64 = 60;

#[derive(Debug, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct ShiftQuery {
    /// The hour of the day at which a shift begins, in the terminal's time zone. The default is 6.
    #[param(maximum = 23)]
    pub shift_starts: Option<u32>,
    /// 4, 6, 8 or 12. The default is 8.
    #[param(minimum = 4, maximum = 12)]
    pub shift_hours: Option<u32>,
    /// What a crane takes to change its block. The default is 20.
    #[param(maximum = 240)]
    pub move_minutes: Option<u32>,
}

impl Service {
    pub async fn outlook(&self, query: &ShiftQuery) -> Result<Arc<Outlook>> {
        let usual = ShiftPattern::USUAL;
        let pattern = ShiftPattern {
            starts_at: query.shift_starts.unwrap_or(usual.starts_at),
            hours: query.shift_hours.unwrap_or(usual.hours),
            move_minutes: query.move_minutes.unwrap_or(usual.move_minutes),
        }
        .check()?;
        let _turn = self.caches.outlook_turn.lock().await;
        let mut tx = self.store.snapshot().await?;
        let stamp = (store::events::span(&mut tx).await?.1, Utc::now().timestamp() / FRESH_S, pattern);
        if let Some(outlook) = self.caches.outlook.get("", stamp) {
            return Ok(outlook);
        }
        let mut terminal = self.whole_yard(&mut tx).await?;
        terminal.now = Utc::now();
        let now = terminal.present();
        let since = now - Recent::SPAN;
        let mut recent = Recent::new(self.options.time_zone, store::calls::departures(&mut tx, since).await?);
        let until = now + chrono::TimeDelta::seconds(1);
        store::moves::each(&mut tx, Side::Actual, [since, until], |lifted| recent.add(&lifted)).await?;
        let spare = store::cranes::spare(&mut tx).await?.into_iter().filter(|&(_, in_service)| in_service).count();
        drop(tx);
        let outlook =
            self.engine.search(Purpose::Report, Duration::MAX, |_| terminal.outlook(&recent, now, pattern, spare));
        Ok(self.caches.outlook.put("", stamp, outlook))
    }
}
