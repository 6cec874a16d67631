//! Settles a workspace, and writes what differs from the database.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use uuid::Uuid;

use super::{CallState, Workspace};
use crate::planner::{self, Plan};
use crate::service::Result;
use crate::store::blocks::Summary;
use crate::store::bookings::BookingRecord;
use crate::store::{self, Db, Tx};
use crate::yard::Yard;

fn summary(yard: &Yard, plan: &Plan) -> Summary {
    Summary {
        containers: yard.all_boxes().count() as u32,
        used_teu: yard.all_boxes().map(|(_, unit)| unit.cargo.length.teu()).sum(),
        capacity_teu: (yard.stacks().filter(|&stack| !yard.is_closed(stack)).count() * yard.tiers()) as u32,
        blocking: yard.loading_cost().blocking,
        planned: plan.reservations.len() as u32,
        unplaced: plan.unplaced.iter().map(|&(_, boxes)| boxes).sum(),
    }
}

/// The keys whose rows must go, and the rows that must be written, to turn `old` into `new`.
fn differences<'a, K: Ord, V: PartialEq>(old: &'a BTreeMap<K, V>, new: &'a BTreeMap<K, V>) -> (Vec<&'a K>, Vec<&'a V>) {
    let gone = old.iter().filter(|&(key, row)| new.get(key) != Some(row)).map(|(key, _)| key);
    let fresh = new.iter().filter(|&(key, row)| old.get(key) != Some(row)).map(|(_, row)| row);
    (gone.collect(), fresh.collect())
}

fn by_entry(bookings: &[BookingRecord]) -> BTreeMap<i64, &BookingRecord> {
    bookings.iter().map(|booking| (booking.entry.into(), booking)).collect()
}

impl Workspace {
    /// Brings counts, plans and summaries in line with the records. Each changed block is settled once.
    pub fn settle(&mut self) -> Result<()> {
        tokio::task::block_in_place(|| {
            self.recount()?;
            let changed = self.blocks.iter().filter(|(_, block)| block.changed);
            for id in changed.map(|(id, _)| id.clone()).collect::<Vec<_>>() {
                let (block, yard) = (self.block(&id)?, self.ground(&id)?.yard);
                let mut plan = block.plan.clone();
                if block.stale {
                    let situation = self.situation(&id, yard.clone())?;
                    // The record matters more than the plan, which the next arrival makes again.
                    plan = Arc::new(
                        catch_unwind(AssertUnwindSafe(|| planner::settle(&situation, &plan))).unwrap_or_default(),
                    );
                }
                let block = self.block_mut(&id)?;
                (block.record.summary, block.plan, block.stale) = (summary(&yard, &plan), plan, false);
            }
            Ok(())
        })
    }

    /// Writes everything but the events.
    pub async fn save(&mut self, db: &mut Db) -> Result<()> {
        self.settle()?;
        for (id, stored) in &self.stored_calls {
            let differs = |call: &&mut CallState| (&call.record, &call.bookings) != (&stored.record, &stored.bookings);
            let Some(call) = self.calls.get_mut(id).filter(differs) else { continue };
            call.record.revision = Uuid::now_v7();
            self.lists.keep_bookings(&call.record, &call.bookings);
            store::calls::put(db, &call.record).await?;
            let (old, new) = (by_entry(&stored.bookings), by_entry(&call.bookings));
            let (gone, fresh) = differences(&old, &new);
            let (gone, fresh): (Vec<_>, Vec<_>) =
                (gone.into_iter().copied().collect(), fresh.into_iter().copied().collect());
            store::bookings::replace(db, id, &gone, &fresh).await?;
        }
        let (gone, fresh) = differences(&self.stored_containers, &self.containers);
        store::containers::replace(db, &gone.iter().map(|number| number.as_str()).collect::<Vec<_>>(), &fresh).await?;
        store::messages::forget_weights(db, &self.departed).await?;
        for (id, block) in self.blocks.iter_mut().filter(|(_, block)| block.changed) {
            block.record.revision = Uuid::now_v7();
            let own = self.containers.values().filter(|container| container.block == *id);
            self.lists.containers.put(id, block.record.revision, own.cloned().collect());
            store::blocks::update(db, &block.record, &block.plan).await?;
        }
        Ok(())
    }

    /// Writes the events, and commits.
    pub async fn commit(&self, mut tx: Tx, actor: &str) -> Result<()> {
        store::events::append(&mut tx, actor, &self.changes).await?;
        Ok(tx.commit().await?)
    }
}
