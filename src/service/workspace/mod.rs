//! Some blocks in memory, with their boxes and calls: what a use case reads, changes and saves.
//!
//! Whoever changes a call holds all its blocks. A block's lock therefore also steadies every call that uses it.

mod counting;
mod loading;
mod saving;
mod situation;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

pub use counting::time_of;
pub use loading::Lists;
use serde_json::Value;
pub use situation::booking_id;

use super::{Code, Failure, Result, Service};
use crate::forecast::Habits;
use crate::planner::Plan;
use crate::store::blocks::BlockRecord;
use crate::store::bookings::BookingRecord;
use crate::store::calls::{CallRecord, CallStatus};
use crate::store::containers::ContainerRecord;
use crate::store::events::Change;
use crate::store::{self, Db};
use crate::yard::{ContainerNumber, quoted};

/// The calls and blocks that a use case names. The calls bring their own blocks.
#[derive(Debug, Clone, Default)]
pub struct Scope {
    pub calls: Vec<String>,
    pub blocks: Vec<String>,
}

impl Scope {
    pub fn call(id: &str) -> Self {
        Self { calls: vec![id.to_owned()], blocks: Vec::new() }
    }

    pub fn block(id: &str) -> Self {
        Self { calls: Vec::new(), blocks: vec![id.to_owned()] }
    }
}

#[derive(Debug, Clone)]
pub struct BlockState {
    pub record: BlockRecord,
    pub plan: Arc<Plan>,
    /// Whether the record must be written.
    changed: bool,
    /// Whether the plan must be settled first.
    stale: bool,
}

#[derive(Debug, Clone)]
pub struct CallState {
    pub record: CallRecord,
    /// In the order of their entry numbers.
    pub bookings: Vec<BookingRecord>,
    pub habits: Arc<Habits>,
}

impl CallState {
    pub fn entry(&self, entry: u32) -> Option<usize> {
        self.bookings.binary_search_by_key(&entry, |booking| booking.entry).ok()
    }

    pub fn booking_of(&self, container: &ContainerRecord) -> Option<&BookingRecord> {
        Some(&self.bookings[self.entry(container.entry?)?])
    }
}

#[derive(Debug, Clone, Default)]
pub struct Workspace {
    pub blocks: BTreeMap<String, BlockState>,
    /// The scope's calls, and the other open ones of its blocks, which may only be read.
    pub calls: BTreeMap<String, CallState>,
    pub containers: BTreeMap<ContainerNumber, ContainerRecord>,
    /// What the database holds, so that only differences are written.
    stored_calls: BTreeMap<String, CallState>,
    stored_containers: BTreeMap<ContainerNumber, ContainerRecord>,
    /// Calls whose counts no longer follow from their bookings and boxes.
    uncounted: BTreeSet<String>,
    changes: Vec<Change>,
    lists: Arc<Lists>,
    /// Boxes that have left by ship or by the gate.
    pub departed: Vec<ContainerNumber>,
}

impl Service {
    /// Locks the scope for a change, and loads it.
    pub(super) async fn lock(&self, db: &mut Db, scope: &Scope) -> Result<Workspace> {
        store::calls::lock(db, &scope.calls).await?;
        let mut workspace = self.load(db, scope, true).await?;
        let own = workspace.calls.iter().filter(|(id, _)| scope.calls.contains(id));
        workspace.stored_calls = own.map(|(id, call)| (id.clone(), call.clone())).collect();
        workspace.stored_containers = workspace.containers.clone();
        Ok(workspace)
    }

    /// The scope as it stands at one instant. It cannot be saved.
    pub(super) async fn view(&self, scope: &Scope) -> Result<Workspace> {
        let mut tx = self.store.snapshot().await?;
        let workspace = self.load(&mut tx, scope, false).await?;
        tx.commit().await?;
        Ok(workspace)
    }

    /// One transaction: `apply` changes the scope, and the result is saved unless it is a dry run.
    pub(super) async fn change<T>(
        &self,
        actor: &str,
        scope: &Scope,
        dry_run: bool,
        apply: impl FnOnce(&mut Workspace) -> Result<T>,
    ) -> Result<(T, Workspace)> {
        if dry_run {
            let mut workspace = self.view(scope).await?;
            let outcome = tokio::task::block_in_place(|| apply(&mut workspace))?;
            workspace.settle()?;
            return Ok((outcome, workspace));
        }
        let mut tx = self.store.begin().await?;
        let mut workspace = self.lock(&mut tx, scope).await?;
        let outcome = tokio::task::block_in_place(|| apply(&mut workspace))?;
        workspace.save(&mut tx).await?;
        workspace.commit(tx, actor).await?;
        Ok((outcome, workspace))
    }
}

impl Workspace {
    pub fn block(&self, id: &str) -> Result<&BlockState> {
        self.blocks.get(id).ok_or_else(|| Failure::not_found("block", id, "/blocks"))
    }

    pub fn block_mut(&mut self, id: &str) -> Result<&mut BlockState> {
        self.touch_block(id);
        self.blocks.get_mut(id).ok_or_else(|| Failure::not_found("block", id, "/blocks"))
    }

    pub fn call(&self, id: &str) -> Result<&CallState> {
        self.calls.get(id).ok_or_else(|| Failure::not_found("call", id, "/calls"))
    }

    pub fn open_call(&self, id: &str) -> Result<&CallState> {
        let call = self.call(id)?;
        let closed = |how: &str| Code::CallClosed.because(format!("call {} {how}; use an open call", quoted(id)));
        match call.record.status {
            CallStatus::Open => Ok(call),
            CallStatus::Loaded => Err(closed("has loaded")),
            CallStatus::Cancelled => Err(closed("was cancelled")),
        }
    }

    /// An open call that a body names in its field `call`.
    pub fn named_call(&self, id: &str) -> Result<&CallState> {
        if !self.calls.contains_key(id) {
            let detail = format!("there is no call {}; register it with PUT /calls/{{call}} first", quoted(id));
            return Err(Code::UnknownReference.because(detail).at("call"));
        }
        self.open_call(id).map_err(|failure| failure.at("call"))
    }

    /// An open call of the scope, which will be counted again and have its blocks' plans settled.
    pub fn call_mut(&mut self, id: &str) -> Result<&mut CallState> {
        self.open_call(id)?;
        self.touch_call(id);
        self.calls.get_mut(id).ok_or_else(|| Failure::not_found("call", id, "/calls"))
    }

    pub fn touch_call(&mut self, id: &str) {
        let blocks = self.calls.get(id).map(|call| call.record.blocks.clone()).unwrap_or_default();
        blocks.iter().for_each(|block| self.touch_block(block));
        self.uncounted.insert(id.to_owned());
    }

    pub fn touch_block(&mut self, id: &str) {
        if let Some(block) = self.blocks.get_mut(id) {
            block.record.version += i64::from(!block.changed);
            (block.changed, block.stale) = (true, true);
        }
    }

    /// Gives the block a plan that is right for it as it now stands.
    pub fn set_plan(&mut self, id: &str, plan: Plan) -> Result<()> {
        let block = self.block_mut(id)?;
        (block.plan, block.stale) = (Arc::new(plan), false);
        Ok(())
    }

    pub fn containers_in<'a>(&'a self, block: &'a str) -> impl Iterator<Item = &'a ContainerRecord> {
        self.containers.values().filter(move |container| container.block == block)
    }

    pub fn containers_of<'a>(&'a self, call: &'a str) -> impl Iterator<Item = &'a ContainerRecord> {
        self.containers.values().filter(move |container| container.call.as_deref() == Some(call))
    }

    pub fn log_block(&mut self, kind: &str, block: &str, detail: Value) {
        self.changes.push(Change { kind: kind.into(), block: Some(block.into()), call: None, container: None, detail });
    }

    pub fn log_call(&mut self, kind: &str, call: &str, detail: Value) {
        self.changes.push(Change { kind: kind.into(), block: None, call: Some(call.into()), container: None, detail });
    }

    pub fn log_container(&mut self, kind: &str, container: &ContainerRecord, detail: Value) {
        let (block, call) = (Some(container.block.clone()), container.call.clone());
        self.changes.push(Change { kind: kind.into(), block, call, container: Some(container.number.clone()), detail });
    }
}
