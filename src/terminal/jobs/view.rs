//! A job as its crane is shown it.

use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::terminal::{Destination, Job, JobGroup, JobKind, JobStatus, Terminal};
use crate::yard::{Cargo, ContainerNumber, Length, Lift, Port, Queue, ShipCell, Slot, Time, Weight};

/// What a job is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum JobPurpose {
    Arrival,
    GateOut,
    Loading,
    Restack,
    Discharge,
    Pickup,
}

/// One lift of a crane.
#[derive(Debug, Clone, Serialize, ToSchema)]
#[schema(as = Job)]
pub struct JobView {
    pub id: Uuid,
    pub kind: JobKind,
    pub purpose: JobPurpose,
    pub status: JobStatus,
    pub block: String,
    /// The named crane that has it in hand or did it, or whose list has it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub crane: Option<String>,
    /// Of a `gantry` job: that of the job which it makes way for.
    pub container: ContainerNumber,
    /// The call that it is done for.
    pub call: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from: Option<Slot>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from_label: Option<String>,
    /// Where the box goes if this job is done in its turn, or a `receive` if it is done next. Once done, where it went.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub to: Option<Destination>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub to_label: Option<String>,
    /// The step of the stow plan that it counts towards.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stow_step: Option<u32>,
    /// The queue of that step, if it has a name.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<String>)]
    pub queue: Option<Queue>,
    /// For a load: the box's place in the ship, as `BBBRRTT`, if the stow plan gives cells.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<String>)]
    pub cell: Option<ShipCell>,
    /// The box's facts, while the terminal has them.
    pub port: Option<Port>,
    pub weight_kg: Option<Weight>,
    pub cargo: Option<Cargo>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bill: Option<String>,
    /// The truck that a `deliver` is for, if its pick-up names one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub truck: Option<String>,
    #[schema(value_type = String, format = DateTime)]
    pub issued_at: Time,
    /// Since when the crane has had it in hand.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<String>, format = DateTime)]
    pub started_at: Option<Time>,
    /// Why a job in hand would not be listed otherwise. The crane may still confirm it, or put it back.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub no_longer_wanted: Option<String>,
    #[schema(value_type = Option<String>, format = DateTime)]
    pub done_at: Option<Time>,
}

impl Terminal {
    /// Of a slot that the job lifts from or to.
    pub(in crate::terminal) fn label_of(&self, job: &Job, Destination { slot, block }: &Destination) -> String {
        let id = block.as_ref().unwrap_or(&job.block);
        let block = self.blocks.get(id).or(self.blocks.get(&job.block));
        block.map_or_else(
            || id.clone(),
            |block| match job.kind {
                JobKind::Gantry => format!("bay {}", block.record.layout.bay_numbers.number(slot.bay, Length::Twenty)),
                _ => block.record.layout.label(id, *slot, job.length_ft),
            },
        )
    }

    fn why_not_wanted(&self, job: &Job) -> Option<String> {
        let then = &job.in_hand.as_ref()?.record;
        let now = self.containers.get(&job.container);
        let call = job.group.call().and_then(|call| self.calls.get(call)).map(|call| &call.record);
        let why = match (&job.group, call.and_then(|call| call.loading.as_ref())) {
            (JobGroup::Loading(_), Some(progress)) if progress.is_paused && !job.is_withdrawn() => {
                "the loading is paused"
            }
            _ if !job.is_withdrawn() => return None,
            (JobGroup::Receive(_), _) if now.is_none() => "its arrival was withdrawn, or its truck was sent away",
            _ if now.is_none_or(|now| (&now.block, now.whereabouts) != (&then.block, then.whereabouts)) => {
                "the box has been recorded elsewhere"
            }
            (JobGroup::Loading(_), None) => "the loading was called off",
            (JobGroup::Loading(_), _) => "the box is no longer to load",
            (JobGroup::Restack(_), _) => "the restack was called off",
            _ => "the job was cancelled",
        };
        Some(why.into())
    }

    /// `lift` is how an open job would be done.
    pub fn job_view(&self, job: &Job, lift: Option<Lift>) -> JobView {
        let record = self.containers.get(&job.container).or(job.in_hand.as_ref().map(|hand| &hand.record));
        let [from, to] = match (job.made, lift) {
            (Some(made), _) => [made.from, made.to],
            (None, Some(lift)) if job.to_block.is_some() => [lift.ends()[0], self.transfer_slot(job).or(job.to)],
            (None, Some(lift)) => lift.ends(),
            (None, None) => [job.from.filter(|_| job.is_in_hand()), job.to],
        };
        let to = to.map(|slot| Destination { slot, block: job.to_block.clone() });
        let progress = job.group.call().and_then(|call| self.calls.get(call)?.record.loading.as_ref());
        let purpose = match job.group {
            JobGroup::Receive(_) if job.is_for_import => JobPurpose::Discharge,
            JobGroup::GateOut(_) if job.is_for_import => JobPurpose::Pickup,
            JobGroup::Receive(_) => JobPurpose::Arrival,
            JobGroup::GateOut(_) => JobPurpose::GateOut,
            JobGroup::Loading(_) => JobPurpose::Loading,
            JobGroup::Restack(_) => JobPurpose::Restack,
        };
        JobView {
            id: job.id,
            kind: job.kind,
            purpose,
            status: job.status,
            block: job.block.clone(),
            crane: job.crane.clone(),
            container: job.container.clone(),
            call: job.group.call().or(record.and_then(|record| record.call.as_ref())).cloned(),
            from,
            from_label: from.map(|from| self.label_of(job, &from.into())),
            to_label: to.as_ref().map(|to| self.label_of(job, to)),
            to,
            stow_step: progress.and_then(|progress| progress.stow_step(job.step_in_queue())),
            queue: job.queue().cloned(),
            cell: job.stowage.as_ref().and_then(|stowage| stowage.cell),
            port: record.and_then(|record| record.port.clone()),
            weight_kg: record.and_then(|record| record.weight_kg),
            cargo: record.map(|record| record.cargo),
            bill: record.and_then(|record| record.papers().bill.clone()),
            truck: record.filter(|_| job.kind == JobKind::Deliver).and_then(|record| record.papers().truck.clone()),
            issued_at: job.issued_at,
            started_at: job.in_hand.as_ref().map(|hand| hand.since),
            no_longer_wanted: self.why_not_wanted(job).filter(|_| job.status == JobStatus::Open),
            done_at: job.made.map(|made| made.at),
        }
    }
}
