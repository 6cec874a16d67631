//! Issuing, confirming and cancelling a crane's jobs. Where a block needs no confirmation, a job is done as it is issued.

use std::collections::HashSet;
use std::sync::Arc;

use serde::Deserialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::ground::stand;
use super::job::Made;
use super::{
    Code, ContainerRecord, Errand, EventKind, Failure, Job, JobKind, JobStatus, NewEvent, Result, Terminal, Whereabouts,
};
use crate::yard::{Bay, ContainerNumber, Row, Slot, Spot, Tier};

/// Where a box was really set down.
#[derive(Debug, Clone, Copy, Deserialize, ToSchema)]
pub struct SetDown {
    pub bay: Bay,
    pub row: Row,
    /// The default is the top of the stack.
    pub tier: Option<Tier>,
}

impl From<Slot> for SetDown {
    fn from(Slot { bay, row, tier }: Slot) -> Self {
        Self { bay, row, tier: Some(tier) }
    }
}

impl Terminal {
    /// A job that is not issued yet.
    pub(super) fn job(&mut self, block: &str, errand: Errand, kind: JobKind, container: &ContainerNumber) -> Job {
        self.next_job = self.next_job.wrapping_add(1);
        let (id, block, container) = (Uuid::from_u128(self.next_job), block.to_owned(), container.clone());
        Job {
            id,
            block,
            turn: 0,
            length_ft: self.with_length(&container).1,
            kind,
            errand,
            container,
            step: 0,
            stowage: None,
            to: None,
            issued_at: self.now,
            passed: 0,
            status: JobStatus::Open,
            made: None,
        }
    }

    pub(super) fn jobs_mut(&mut self, block: &str) -> Result<&mut Vec<Job>> {
        self.raise_version(block);
        Ok(Arc::make_mut(
            &mut self.blocks.get_mut(block).ok_or_else(|| Failure::not_found("block", block, "/blocks"))?.jobs,
        ))
    }

    pub fn open_jobs(&self) -> impl Iterator<Item = &Job> {
        self.blocks.values().flat_map(|block| block.jobs.iter())
    }

    fn log_job(&mut self, job: &Job, kind: EventKind) {
        let call = job.errand.call().or_else(|| self.containers.get(&job.container)?.call.as_ref()).cloned();
        self.pending.done.events.push(NewEvent {
            kind,
            block: Some(job.block.clone()),
            call,
            container: Some(job.container.clone()),
        });
    }

    /// Puts a job at the end of its block's list.
    pub(super) fn list(&mut self, job: Job) -> Result<()> {
        let jobs = self.jobs_mut(&job.block)?;
        jobs.push(Job { turn: jobs.last().map_or(0, |last| last.turn + 1), ..job });
        Ok(())
    }

    pub(super) fn list_new(&mut self, job: Job) -> Result<()> {
        self.log_job(&job, EventKind::JobIssued { job: job.id, job_kind: job.kind });
        self.list(job)
    }

    /// Gives its id if it waits for the crane. `to` is where its box is expected to go.
    pub(super) fn issue(&mut self, job: Job, to: Option<Slot>) -> Result<Option<Uuid>> {
        let id = job.id;
        if self.block(&job.block)?.record.layout.confirm_jobs {
            return self.list_new(job).map(|()| Some(id));
        }
        let done = self.carry_out(job, to)?;
        // A loading in which other cranes confirm is put together from its jobs at the end.
        self.pending.done.ended_jobs.extend(matches!(done.errand, Errand::Loading(_)).then_some(done));
        Ok(None)
    }

    /// Makes the record follow a lift that is possible.
    pub(super) fn carry_out(&mut self, job: Job, to: Option<Slot>) -> Result<Job> {
        let was = self.containers.get(&job.container).cloned().ok_or_else(|| Failure::overtaken(&job.container))?;
        self.raise_version(&job.block);
        let record = &mut self.blocks.get_mut(&job.block).ok_or_else(|| Failure::overtaken(&job.container))?.record;
        let (slot, rates) = (to.unwrap_or(was.slot), record.layout.costs);
        let made = Made {
            at: self.now,
            crane: std::mem::replace(&mut record.crane_bay, slot.bay),
            from: was.stands().then_some(was.slot),
            to,
        };
        record.last_route.take_if(|_| job.kind != JobKind::Receive);
        match job.kind {
            JobKind::Receive => {
                let mut now = ContainerRecord { slot, whereabouts: Whereabouts::Stack, ..was };
                now.gate.iter_mut().for_each(|gate| gate.travel_bays = made.crane.distance(slot.bay));
                self.containers.insert(job.container.clone(), now);
            }
            JobKind::Relocate => self.shift(ContainerRecord { slot, ..was }, EventKind::Relocated)?,
            JobKind::Load => {
                self.log_container(&was, EventKind::Loaded { from: slot });
                let aboard = ContainerRecord { whereabouts: Whereabouts::Ship, loaded_as: job.stowage.clone(), ..was };
                self.containers.insert(job.container.clone(), aboard);
                self.outdate_plan(&job.block);
            }
            JobKind::Deliver => self.hand_over(&was),
        }
        let call = job.errand.call().and_then(|call| self.calls.get_mut(call)).map(|call| &mut call.record);
        match (call, &job.errand) {
            (Some(call), Errand::Restack(_)) => {
                call.tally.restacks += 1;
                call.tally.restack_s += rates.busy_s(made.crane, made.lift().as_slice());
            }
            (Some(call), _) => {
                call.loading.iter_mut().for_each(|progress| progress.relocations += u32::from(to.is_some()))
            }
            _ => {}
        }
        Ok(Job { status: JobStatus::Done, made: Some(made), ..job })
    }

    /// The box leaves by the gate, and its booking expects another in its place.
    pub(super) fn hand_over(&mut self, was: &ContainerRecord) {
        self.containers.remove(&was.number);
        self.log_container(was, EventKind::GatedOut { from: was.slot });
        self.pending.done.departed.push(was.number.clone());
        self.touch_block(&was.block);
        was.call.iter().for_each(|call| self.touch_call(call));
    }

    /// Where the job sets its box down, if it is possible now, with a warning if that breaks a rule.
    fn check_lift(&self, job: &Job, told: Option<SetDown>) -> Result<(Option<Slot>, Option<String>)> {
        let (rehearsal, number) = (self.rehearsal(&job.block)?, &job.container);
        let (record, mut yard) =
            (self.containers.get(number).ok_or_else(|| Failure::overtaken(number))?, rehearsal.block.yard.clone());
        let mut planned = job.to.map(|to| SetDown { tier: None, ..to.into() });
        if job.kind == JobKind::Receive {
            let landing = rehearsal.landing(number, &rehearsal.worked(&self.block(&job.block)?.jobs));
            planned = landing.and_then(|lift| lift.ends()[1]).map(SetDown::from);
        } else {
            let top = rehearsal.stack(number).and_then(|stack| yard.take(yard.uppermost(stack)));
            let top = top.ok_or_else(|| Failure::overtaken(number))?;
            if Some(top.id) != rehearsal.id(number) {
                let above = &rehearsal.block.numbers[top.id as usize];
                let remedy = "confirm the jobs before this one, or correct that box's position";
                return Err(Code::BoxesInTheWay.because(format!("{number} is recorded under {above}; {remedy}")));
            }
        }
        let SetDown { bay, row, tier } = match (job.kind, told.or(planned)) {
            (JobKind::Load | JobKind::Deliver, None) => return Ok((None, None)),
            (JobKind::Load | JobKind::Deliver, Some(_)) => {
                return Err(Failure::invalid(
                    "to",
                    format!("{number} leaves the block; leave out `to`, or correct its position instead"),
                ));
            }
            (_, to) => to.ok_or_else(|| {
                Code::NoRoom.because(format!("no slot is free for {number}; say in `to` where it went"))
            })?,
        };
        let top = yard
            .stack_at(Spot { bay, row })
            .map_or(Tier(1), |stack| yard.next_slot(stack).tier.min(Tier(yard.block().tiers)));
        let slot = Slot { bay, row, tier: tier.unwrap_or(top) };
        Ok((Some(slot), stand(&mut yard, number, record.cargo, slot).map_err(|failure| failure.at("to"))?))
    }

    /// Records that the crane has done an open job, or a relocation that was replanned while it was in hand.
    pub fn confirm(&mut self, job: &Job, told: Option<SetDown>) -> Result<(Job, Vec<String>)> {
        let (to, broken) = self.check_lift(job, told)?;
        let progress = job.errand.call().and_then(|call| self.calls.get(call)?.record.loading.as_ref());
        let open_step = progress.and_then(|progress| progress.queue(job.queue())?.step());
        let early = (job.kind == JobKind::Load && open_step.is_some_and(|step| step < job.step_in_queue()))
            .then(|| format!("{} was loaded while an earlier step still has boxes in the yard", job.container));
        let (jobs, mut errands) = (self.jobs_mut(&job.block)?, HashSet::from([job.errand.clone()]));
        jobs.retain(|other| other.id != job.id);
        jobs.iter_mut()
            .filter(|other| errands.insert(other.errand.clone()))
            .for_each(|other| other.passed = other.passed.saturating_add(1));
        let label = to.map(|to| self.blocks[&job.block].record.layout.label(&job.block, to, job.length_ft));
        self.log_job(job, EventKind::JobDone { job: job.id, job_kind: job.kind, to, label });
        let done = self.carry_out(job.clone(), to)?;
        self.outdate_plan(&job.block);
        self.pending.done.ended_jobs.push(done.clone());
        if let Errand::Loading(call) = &job.errand {
            self.note_progress(call)?;
        }
        Ok((done, broken.into_iter().chain(early).collect()))
    }

    pub(super) fn end_unmade(&mut self, job: Job) {
        self.log_job(&job, EventKind::JobCancelled { job: job.id, job_kind: job.kind });
        self.pending.done.ended_jobs.push(Job { status: JobStatus::Cancelled, ..job });
    }

    /// Cancels the open jobs that match, in any block.
    pub(super) fn drop_jobs(&mut self, matches: impl Fn(&Job) -> bool) -> Result<()> {
        let blocks: Vec<String> =
            self.blocks.iter().filter(|(_, block)| block.jobs.iter().any(&matches)).map(|(id, _)| id.clone()).collect();
        for block in blocks {
            self.outdate_plan(&block);
            let dropped: Vec<Job> = self.jobs_mut(&block)?.extract_if(.., |job| matches(job)).collect();
            dropped.into_iter().for_each(|job| self.end_unmade(job));
        }
        Ok(())
    }

    /// Cancels an open job, with what it was for. Says what that means for its box.
    pub fn cancel_job(&mut self, job: &Job) -> Result<String> {
        let number = &job.container;
        let was = self.containers.get(number).cloned().ok_or_else(|| Failure::overtaken(number))?;
        let outcome = match (&job.errand, job.kind) {
            (Errand::Loading(_), JobKind::Relocate) => {
                let remedy = "confirm it with another `to`, cancel the load that it digs for, or pause the loading";
                return Err(Code::InUse.because(format!("{number} is in the way of a box that loads; {remedy}")));
            }
            (Errand::Loading(call), _) => {
                self.touch_call(call);
                self.strand(&was);
                "stays in the yard with no call; roll it to another, or take it out"
            }
            (Errand::Receive(_), _) => {
                self.hand_over(&was);
                "leaves on its truck, and its booking expects another"
            }
            (Errand::GateOut(_), _) => {
                self.drop_jobs(|other| other.errand == job.errand)?;
                "stays where it is, and the gate-out is called off"
            }
            (Errand::Restack(_), _) => {
                self.drop_jobs(|other| {
                    (&other.errand, &other.block) == (&job.errand, &job.block) && other.turn >= job.turn
                })?;
                "stays where it is, and the block's restack ends there"
            }
        };
        if let Errand::GateOut(leaving) = &job.errand {
            self.containers
                .get(leaving)
                .and_then(|record| record.call.clone())
                .iter()
                .for_each(|call| self.touch_call(call));
        }
        self.drop_jobs(|other| other.id == job.id)?;
        Ok(format!("{number} {outcome}"))
    }
}
