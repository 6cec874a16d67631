//! Reads a workspace from the database.

use std::sync::Arc;

use uuid::Uuid;

use super::{BlockState, CallState, Scope, Workspace};
use crate::service::cache::Cache;
use crate::service::{Result, Service};
use crate::store::bookings::BookingRecord;
use crate::store::calls::{CallRecord, CallStatus};
use crate::store::containers::ContainerRecord;
use crate::store::{self, Db};

/// The long lists, which would otherwise be half of an arrival's SQL. Each write draws a new revision, so a list that
/// was never committed, or that another replica has changed, is never used.
#[derive(Debug, Default)]
pub struct Lists {
    /// By block.
    pub(super) containers: Cache<Uuid, Vec<ContainerRecord>>,
    /// By open call.
    bookings: Cache<Uuid, Vec<BookingRecord>>,
}

impl Lists {
    pub(super) fn keep_bookings(&self, call: &CallRecord, bookings: &[BookingRecord]) {
        match call.status {
            CallStatus::Open => drop(self.bookings.put(&call.id, call.revision, bookings.to_vec())),
            _ => self.bookings.forget(&call.id),
        }
    }

    async fn bookings_of(&self, db: &mut Db, call: &CallRecord) -> Result<Vec<BookingRecord>> {
        if let Some(bookings) = self.bookings.get(&call.id, call.revision) {
            return Ok(bookings.to_vec());
        }
        let bookings = store::bookings::page(db, &call.id, 0, i64::MAX).await?;
        self.keep_bookings(call, &bookings);
        Ok(bookings)
    }
}

impl Service {
    pub(super) async fn load(&self, db: &mut Db, scope: &Scope, lock: bool) -> Result<Workspace> {
        let mut workspace = Workspace { lists: self.lists.clone(), ..Workspace::default() };
        for (record, plan) in store::blocks::with_plans(db, &scope.blocks, &scope.calls, lock).await? {
            let (id, cache) = (record.id.clone(), &self.lists.containers);
            let containers = match cache.get(&id, record.revision) {
                Some(containers) => containers,
                None => cache.put(&id, record.revision, store::containers::in_block(db, &id).await?),
            };
            workspace.containers.extend(containers.iter().map(|record| (record.number.clone(), record.clone())));
            workspace.blocks.insert(id, BlockState { record, plan: Arc::new(plan), changed: false, stale: false });
        }
        let calls = store::calls::around(db, &scope.calls, &Vec::from_iter(workspace.blocks.keys().cloned())).await?;
        let services: Vec<&str> = calls.iter().filter_map(|call| call.service.as_deref()).collect();
        let habits = self.habits.of(db, &services).await?;
        for record in calls {
            let bookings = self.lists.bookings_of(db, &record).await?;
            let habits = record.service.as_ref().and_then(|service| habits.get(service)).cloned().unwrap_or_default();
            workspace.calls.insert(record.id.clone(), CallState { record, bookings, habits });
        }
        Ok(workspace)
    }
}
