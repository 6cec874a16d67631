//! Deletes what has expired. Any replica may do it at any time.

use chrono::TimeDelta;

use super::Service;
use super::input::Stamp;
use super::transaction::Scope;
use crate::store;
use crate::terminal::Result;
use crate::yard::Time;

/// A call that only discharges has no load-out to close it. It closes so long after its departure and its last change.
const DISCHARGE_OVER: TimeDelta = TimeDelta::days(2);

impl Service {
    pub async fn tidy(&self) -> Result<()> {
        let mut tx = self.store.begin().await?;
        store::arrivals::expire_keys(&mut tx, self.options.idempotency_hours).await?;
        store::keyed::expire(&mut tx, self.options.idempotency_hours).await?;
        store::messages::expire_weights(&mut tx).await?;
        store::imports::expire_bills(&mut tx).await?;
        let discharged = store::calls::discharged_before(&mut tx, Stamp::now().time() - DISCHARGE_OVER).await?;
        tx.commit().await?;
        for id in discharged {
            self.adjust(&Scope::call(&id), |terminal| terminal.close_discharged(&id)).await?;
        }
        let Some(days) = self.options.retention_days else { return Ok(()) };
        let before = Stamp::now().time().checked_sub_signed(TimeDelta::days(days.get().into()));
        let mut tx = self.store.begin().await?;
        store::retention::prune(&mut tx, before.unwrap_or_default().max(Time::UNIX_EPOCH)).await?;
        Ok(tx.commit().await?)
    }
}
