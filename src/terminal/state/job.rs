//! What is kept of a crane's job.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use uuid::Uuid;

use crate::terminal::{ContainerRecord, Progress};
use crate::yard::{Bay, ContainerNumber, Length, Lift, Queue, Slot, Stowage, Time};

/// New kinds may appear.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum JobKind {
    /// From a truck to a stack.
    Receive,
    Relocate,
    /// From a stack to the ship.
    Load,
    /// From a stack to a truck.
    Deliver,
    /// Only takes the crane to `to.bay`, to make way for another.
    Gantry,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum JobStatus {
    Open,
    Done,
    Cancelled,
}

/// What a job is for. The jobs of one group in one block are done in turn, and the first can be done at any time.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum JobGroup {
    Receive(ContainerNumber),
    GateOut(ContainerNumber),
    /// Of this call.
    Loading(String),
    /// For this call, or with none for the block's imports.
    Restack(Option<String>),
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Job {
    pub id: Uuid,
    pub block: String,
    /// Rises in the order in which the block's jobs were planned.
    #[serde(rename = "turn")]
    pub seq: i64,
    pub kind: JobKind,
    #[serde(rename = "errand")]
    pub group: JobGroup,
    pub container: ContainerNumber,
    /// Its box's, which labels need after the box has left.
    pub length_ft: Length,
    /// Of a loading: its place in the one order that all blocks work by. With one queue, that is the stow plan's step.
    pub step: u32,
    /// Of the slot that it loads, or digs for.
    #[serde(default)]
    pub stowage: Option<Stowage>,
    /// Of a relocation, and of any job that is in hand.
    #[serde(default)]
    pub from: Option<Slot>,
    pub to: Option<Slot>,
    /// Where `to` is in another block.
    #[serde(default)]
    pub to_block: Option<String>,
    /// Its `to` is no longer the one that it was issued with.
    #[serde(default)]
    pub is_redirected: bool,
    #[serde(default)]
    pub in_hand: Option<Box<InHand>>,
    /// The named crane that has it in hand, or did it.
    #[serde(default)]
    pub crane: Option<String>,
    /// Its box came by a discharge, or leaves by a pick-up.
    #[serde(default)]
    pub is_for_import: bool,
    pub issued_at: Time,
    /// The other jobs that were done while this one could have been.
    pub passed: u32,
    pub status: JobStatus,
    pub made: Option<Made>,
}

/// Of a job that a crane has started. Nothing but the crane ends such a job.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct InHand {
    pub since: Time,
    /// Its box as it was recorded then, in case the record goes meanwhile.
    pub record: ContainerRecord,
    /// It would have been cancelled, were it not in hand.
    pub is_withdrawn: bool,
}

/// Where a box is set down.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Destination {
    #[serde(flatten)]
    pub slot: Slot,
    /// Only where it is another block than that of the job or the move.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub block: Option<String>,
}

impl From<Slot> for Destination {
    fn from(slot: Slot) -> Self {
        Self { slot, block: None }
    }
}

/// How a job was really done.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Made {
    pub at: Time,
    /// Where the crane stood before.
    pub crane: Bay,
    pub from: Option<Slot>,
    pub to: Option<Slot>,
    /// Where the other block's crane stood, if the box went to another.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub other_crane: Option<Bay>,
}

impl JobGroup {
    pub fn call(&self) -> Option<&String> {
        match self {
            JobGroup::Loading(call) => Some(call),
            JobGroup::Restack(call) => call.as_ref(),
            JobGroup::Receive(_) | JobGroup::GateOut(_) => None,
        }
    }
}

impl Job {
    pub fn queue(&self) -> Option<&Queue> {
        self.stowage.as_ref()?.queue.as_ref()
    }

    /// What orders it within its queue.
    pub fn step_in_queue(&self) -> u32 {
        self.stowage.as_ref().map_or(self.step, |stowage| stowage.step)
    }

    pub fn is_in_hand(&self) -> bool {
        self.in_hand.is_some()
    }

    pub fn is_withdrawn(&self) -> bool {
        self.in_hand.as_ref().is_some_and(|hand| hand.is_withdrawn)
    }

    /// Of a job in hand: the bays of its own block at which its crane stops.
    pub fn stops(&self) -> Vec<Bay> {
        self.from.into_iter().chain(self.to.filter(|_| self.to_block.is_none())).map(|slot| slot.bay).collect()
    }

    /// By a truck or a ship, as a restack's is not.
    pub fn is_awaited(&self) -> bool {
        !matches!(self.group, JobGroup::Restack(_))
    }

    pub fn has_cell(&self) -> bool {
        self.stowage.as_ref().is_some_and(|stowage| stowage.cell.is_some())
    }

    /// Whether its box leaves the yard.
    pub fn takes_away(&self) -> bool {
        matches!(self.kind, JobKind::Load | JobKind::Deliver)
    }

    pub fn loads_for(&self, call: &str) -> bool {
        self.kind == JobKind::Load && matches!(&self.group, JobGroup::Loading(own) if own == call)
    }

    /// Its slot in the stow plan. A job that an earlier release issued has only its step.
    pub fn stowage_in(&self, progress: &Progress) -> Option<Stowage> {
        self.stowage.clone().or_else(|| Some(Stowage { queue: None, step: progress.stow_step(self.step)?, cell: None }))
    }
}

impl JobKind {
    pub fn serves_truck(self) -> bool {
        matches!(self, JobKind::Receive | JobKind::Deliver)
    }
}

impl Made {
    /// As its own block's crane made it.
    pub fn lift(self) -> Option<Lift> {
        Lift::between(self.from, self.to.filter(|_| self.other_crane.is_none()))
    }
}
