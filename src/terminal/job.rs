//! What is kept of a crane's job.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use uuid::Uuid;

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
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum JobStatus {
    Open,
    Done,
    Cancelled,
}

/// What a job is for. The jobs of one errand in one block are done in turn, and the first can be done at any time.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Errand {
    Receive(ContainerNumber),
    GateOut(ContainerNumber),
    /// Of this call.
    Loading(String),
    Restack(String),
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Job {
    pub id: Uuid,
    pub block: String,
    /// Rises in the order in which the block's jobs were planned.
    pub turn: i64,
    pub kind: JobKind,
    pub errand: Errand,
    pub container: ContainerNumber,
    /// Its box's, which labels need after the box has left.
    pub length_ft: Length,
    /// Of a loading: its place in the one order that all blocks work by. With one queue, that is the stow plan's step.
    pub step: u32,
    /// Of the slot that it loads, or digs for.
    #[serde(default)]
    pub stowage: Option<Stowage>,
    /// Of a relocation.
    pub to: Option<Slot>,
    pub issued_at: Time,
    /// The other jobs that were done while this one could have been.
    pub passed: u32,
    pub status: JobStatus,
    pub made: Option<Made>,
}

/// How a job was really done.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Made {
    pub at: Time,
    /// Where the crane stood before.
    pub crane: Bay,
    pub from: Option<Slot>,
    pub to: Option<Slot>,
}

impl Errand {
    pub fn call(&self) -> Option<&String> {
        match self {
            Errand::Loading(call) | Errand::Restack(call) => Some(call),
            Errand::Receive(_) | Errand::GateOut(_) => None,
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

    pub fn loads_for(&self, call: &str) -> bool {
        self.kind == JobKind::Load && matches!(&self.errand, Errand::Loading(own) if own == call)
    }
}

impl JobKind {
    pub fn serves_truck(self) -> bool {
        matches!(self, JobKind::Receive | JobKind::Deliver)
    }
}

impl Made {
    pub fn lift(self) -> Option<Lift> {
        Lift::between(self.from, self.to)
    }
}
