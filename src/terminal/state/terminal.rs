//! Some blocks in memory, with their boxes and calls.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use uuid::Uuid;

use crate::forecast::{Forecast, Habits, PastCall, PastVisit};
use crate::planner::Plan;
use crate::terminal::{
    BlockRecord, BookingRecord, CallRecord, CallStatus, Code, ContainerRecord, EventKind, Failure, Fleet, Imports, Job,
    JobGroup, LiftOfBox, NewEvent, Progress, Result,
};
use crate::yard::{ContainerNumber, StowPlan, Time, quoted};

/// All of a terminal, or the part that one change needs: a call that changes must have all its blocks here.
#[derive(Debug, Clone, Default)]
pub struct Terminal {
    pub blocks: BTreeMap<String, BlockState>,
    pub calls: BTreeMap<String, CallState>,
    pub containers: BTreeMap<ContainerNumber, ContainerRecord>,
    pub imports: Imports,
    /// When the change in hand is made, and the id of the next job that it issues. Both are the caller's to set.
    pub now: Time,
    pub next_job: u128,
    pub(in crate::terminal) pending: Pending,
}

/// What a change did, and what should follow it.
#[derive(Debug, Clone, Default)]
pub struct Finished {
    pub events: Vec<NewEvent>,
    pub changed_blocks: BTreeSet<String>,
    /// Boxes that have left by ship or by the gate.
    pub departed: Vec<ContainerNumber>,
    /// The imports among them, for the forecast to learn from. Each has the id of its pick-up, if it had one.
    pub visits: Vec<(Option<Uuid>, PastVisit)>,
    pub withdrawn_pickups: Vec<Uuid>,
    /// In the order in which they were made.
    pub lifts: Vec<LiftOfBox>,
    /// Jobs that were done or cancelled.
    pub ended_jobs: Vec<Job>,
    pub loaded_calls: Vec<LoadedCall>,
    /// Blocks whose plan was dropped because its repair panicked.
    pub dropped_plans: Vec<String>,
    /// Blocks with a box in the way that has nowhere to go in any block that was in hand.
    pub short_of_room: BTreeSet<String>,
    /// Calls for `share_out_again`: they have several blocks, and the room in one has changed.
    pub to_share: Vec<String>,
    /// Calls that should have their blocks chosen again, before any sharing out.
    pub to_allocate: Vec<String>,
    /// Blocks that deserve a plan from scratch, after the sharing out.
    pub to_replan: BTreeSet<String>,
}

/// A call whose last box has been loaded.
#[derive(Debug, Clone)]
pub struct LoadedCall {
    pub id: String,
    /// For its service's history.
    pub past: Option<PastCall>,
    pub progress: Progress,
}

/// What the change in hand has done so far.
#[derive(Debug, Clone, Default)]
pub(in crate::terminal) struct Pending {
    pub done: Finished,
    /// Blocks whose plan must be repaired.
    pub stale: BTreeSet<String>,
    /// Calls whose counts no longer follow from their bookings and boxes.
    pub uncounted: BTreeSet<String>,
    /// Calls whose load jobs may no longer suit their boxes, and whether they have a new stow plan.
    pub restowed: BTreeMap<String, bool>,
    /// Calls with a job done since their progress was noted.
    pub progressed: BTreeSet<String>,
    /// Groups whose boxes or steps have changed in a block, so that their digging is out of date.
    pub to_dig: BTreeSet<(String, JobGroup)>,
    /// By call.
    pub newly_booked: BTreeMap<String, u32>,

    pub needs_sharing: bool,
}

#[derive(Debug, Clone)]
pub struct BlockState {
    pub record: BlockRecord,
    pub plan: Arc<Plan>,
    /// The open ones, in turn.
    pub jobs: Arc<Vec<Job>>,
}

impl BlockState {
    pub fn new(record: BlockRecord) -> Self {
        Self { record, plan: Arc::default(), jobs: Arc::default() }
    }
}

#[derive(Debug, Clone)]
pub struct CallState {
    pub record: CallRecord,
    /// In the order of their entry numbers.
    pub bookings: Vec<BookingRecord>,
    pub habits: Arc<Habits>,
    pub forecast: Option<KeptForecast>,
    /// The one that it has been given. A sequence may overrule it while the call loads.
    pub stow_plan: Option<Arc<StowPlan>>,
}

/// The forecast that a call's last arrival made, with the block clock that it was made at. Any other change drops it.
pub type KeptForecast = (Time, Arc<Forecast>);

impl CallState {
    pub fn entry(&self, entry: u32) -> Option<usize> {
        self.bookings.binary_search_by_key(&entry, |booking| booking.entry).ok()
    }

    pub fn booking_of(&self, container: &ContainerRecord) -> Option<&BookingRecord> {
        Some(&self.bookings[self.entry(container.entry?)?])
    }
    pub fn entries_of<'a>(&'a self, reference: &'a str) -> impl Iterator<Item = (usize, &'a BookingRecord)> {
        self.bookings.iter().enumerate().filter(move |(_, booking)| booking.terms.reference == reference)
    }
}

impl Terminal {
    pub fn block(&self, id: &str) -> Result<&BlockState> {
        self.blocks.get(id).ok_or_else(|| Failure::not_found("block", id, "GET /blocks"))
    }

    pub(in crate::terminal) fn block_mut(&mut self, id: &str) -> Result<&mut BlockState> {
        self.touch_block(id);
        self.blocks.get_mut(id).ok_or_else(|| Failure::not_found("block", id, "GET /blocks"))
    }

    pub fn call(&self, id: &str) -> Result<&CallState> {
        self.calls.get(id).ok_or_else(|| Failure::not_found("call", id, "GET /calls"))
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
            return Err(Failure::no_such_call(id));
        }
        self.open_call(id).map_err(|failure| failure.at("call"))
    }

    /// Refuses a call that does not use the block.
    pub(in crate::terminal) fn check_uses(&self, call: &str, block: &str) -> Result<()> {
        if self.named_call(call)?.record.blocks.iter().any(|own| own == block) {
            return Ok(());
        }
        let detail = format!("call {} does not use block {block}; add it to the call's blocks", quoted(call));
        Err(Failure::invalid("call", detail))
    }

    /// An open call, which will be counted again and have its blocks' plans repaired.
    pub(in crate::terminal) fn call_mut(&mut self, id: &str) -> Result<&mut CallState> {
        self.open_call(id)?;
        self.touch_call(id);
        self.calls.get_mut(id).ok_or_else(|| Failure::not_found("call", id, "GET /calls"))
    }

    pub(in crate::terminal) fn touch_call(&mut self, id: &str) {
        let blocks =
            self.calls.get(id).map(|call| call.record.all_blocks().cloned().collect::<Vec<_>>()).unwrap_or_default();
        blocks.iter().for_each(|block| self.touch_block(block));
        self.pending.uncounted.insert(id.to_owned());
        self.pending.restowed.entry(id.to_owned()).or_default();
    }

    pub(in crate::terminal) fn touch_block(&mut self, id: &str) {
        self.pending.needs_sharing = true;
        self.outdate_plan(id);
    }

    pub(in crate::terminal) fn outdate_plan(&mut self, id: &str) {
        if self.raise_version(id) {
            self.pending.stale.insert(id.to_owned());
        }
    }

    pub(in crate::terminal) fn jobs_mut(&mut self, block: &str) -> Result<&mut Vec<Job>> {
        self.raise_version(block);
        Ok(Arc::make_mut(
            &mut self.blocks.get_mut(block).ok_or_else(|| Failure::not_found("block", block, "GET /blocks"))?.jobs,
        ))
    }

    pub(in crate::terminal) fn fleet_mut(&mut self, block: &str) -> Result<&mut Fleet> {
        self.raise_version(block);
        Ok(&mut self
            .blocks
            .get_mut(block)
            .ok_or_else(|| Failure::not_found("block", block, "GET /blocks"))?
            .record
            .fleet)
    }

    /// Once for each change. Says whether the block is here.
    pub(in crate::terminal) fn raise_version(&mut self, id: &str) -> bool {
        let Some(block) = self.blocks.get_mut(id) else { return false };
        block.record.version += i64::from(self.pending.done.changed_blocks.insert(id.to_owned()));
        true
    }

    pub(in crate::terminal) fn log_block(&mut self, block: &str, kind: EventKind) {
        self.pending.done.events.push(NewEvent { block: Some(block.into()), ..kind.into() });
    }

    pub(in crate::terminal) fn log_call(&mut self, call: &str, kind: EventKind) {
        self.pending.done.events.push(NewEvent { call: Some(call.into()), ..kind.into() });
    }

    pub(in crate::terminal) fn log_container(&mut self, container: &ContainerRecord, kind: EventKind) {
        let (block, call) = (Some(container.block.clone()), container.call.clone());
        self.pending.done.events.push(NewEvent { kind, block, call, container: Some(container.number.clone()) });
    }
}
