//! Deletes what has expired. Any replica may do it at any time.

use chrono::TimeDelta;

use super::Service;
use super::input::Stamp;
use crate::store;
use crate::terminal::Result;
use crate::yard::Time;

impl Service {
    pub async fn tidy(&self) -> Result<()> {
        let mut tx = self.store.begin().await?;
        store::arrivals::expire_keys(&mut tx, self.options.idempotency_hours).await?;
        store::keyed::expire(&mut tx, self.options.idempotency_hours).await?;
        store::messages::expire_weights(&mut tx).await?;
        tx.commit().await?;
        let Some(days) = self.options.retention_days else { return Ok(()) };
        let before = Stamp::now().time().checked_sub_signed(TimeDelta::days(days.get().into()));
        let mut tx = self.store.begin().await?;
        store::retention::prune(&mut tx, before.unwrap_or_default().max(Time::UNIX_EPOCH)).await?;
        Ok(tx.commit().await?)
    }
}
