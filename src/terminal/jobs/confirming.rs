//! A crane confirms that it has done a job.

use std::collections::HashSet;

use serde::Deserialize;
use utoipa::ToSchema;

use crate::terminal::inventory::positions::stand;
use crate::terminal::state::fleet::crane_in_words;
use crate::terminal::state::job::InHand;
use crate::terminal::{
    CallStatus, Code, ContainerRecord, Crane, Destination, EventKind, Failure, Job, JobGroup, JobKind, JobStatus,
    Result, Terminal, Whereabouts,
};
use crate::yard::{Bay, Row, Slot, Spot, Tier, Time, quoted};

/// A stated time further from the block's clock is a slip, which must not move that.
const BELIEVABLE_DAYS: i64 = 180;

/// Where a box was really set down.
#[derive(Debug, Clone, Deserialize, ToSchema)]
pub struct SetDown {
    /// The default is the job's own block.
    pub block: Option<String>,
    pub bay: Bay,
    pub row: Row,
    /// The default is the top of the stack.
    pub tier: Option<Tier>,
}

impl From<Destination> for SetDown {
    fn from(Destination { slot: Slot { bay, row, tier }, block }: Destination) -> Self {
        Self { block, bay, row, tier: Some(tier) }
    }
}

impl SetDown {
    /// Whether that is where the job, which is done, set its box down.
    pub fn is_as_made(&self, job: &Job) -> bool {
        let is_there = |to: Slot| (self.bay, self.row, self.tier.unwrap_or(to.tier)) == (to.bay, to.row, to.tier);
        self.block.as_ref().filter(|block| **block != job.block) == job.to_block.as_ref()
            && job.made.and_then(|made| made.to).is_some_and(is_there)
    }
}

impl Terminal {
    fn lying_on<'a>(&'a self, record: &'a ContainerRecord) -> Option<&'a ContainerRecord> {
        let is_above = |other: &&ContainerRecord| other.shares_ground(record) && other.slot.tier > record.slot.tier;
        self.containers_in(&record.block)
            .filter(|_| record.stands())
            .filter(is_above)
            .max_by_key(|other| other.slot.tier)
    }

    pub(super) fn check_uncovered(&self, record: &ContainerRecord) -> Result<()> {
        let Some(above) = self.lying_on(record) else { return Ok(()) };
        let remedy = "confirm the jobs before this one, or correct that box's position";
        Err(Code::BoxesInTheWay.because(format!("{} is recorded under {}; {remedy}", record.number, above.number)))
    }

    /// Refuses a job that is not in hand, unless it can still be done as it was planned. A relocation may have been
    /// dropped while a crane that starts no job was making it.
    fn check_liftable(&self, job: &Job) -> Result<()> {
        let number = &job.container;
        let record = self.containers.get(number);
        let is_unmoved = |record: &ContainerRecord| {
            record.stands() && record.block == job.block && job.from.is_none_or(|from| from == record.slot)
        };
        if job.status == JobStatus::Cancelled && !(job.kind == JobKind::Relocate && record.is_some_and(is_unmoved)) {
            let remedy = format!("list the jobs again, and if {number} has moved all the same, correct its record");
            return Err(Code::Overtaken.because(format!("the job was cancelled; {remedy}")));
        }
        let is_here =
            |record: &&ContainerRecord| record.block == job.block && record.stands() != (job.kind == JobKind::Receive);
        self.check_uncovered(record.filter(is_here).ok_or_else(|| Failure::overtaken(number))?)
    }

    /// Puts the box back where the crane took it from, whatever has been recorded of it since.
    fn reclaim(&mut self, job: &Job, hand: &InHand, warnings: &mut Vec<String>) -> Result<()> {
        let number = &job.container;
        let then = &hand.record;
        let now = match self.containers.get(number).cloned() {
            Some(now) => now,
            None => {
                warnings.push(format!("{number} had been taken out of the record, but the crane had it in hand"));
                let stock = ContainerRecord { call: None, entry: None, gate: None, ..then.clone() };
                self.log_container(
                    &stock,
                    EventKind::Stocked { to: job.to.unwrap_or(then.slot), length_ft: then.cargo.length },
                );
                ContainerRecord { whereabouts: Whereabouts::Truck, ..stock }
            }
        };
        if (&now.block, now.slot, now.whereabouts) != (&then.block, then.slot, then.whereabouts) {
            self.touch_block(&now.block);
            now.call.iter().for_each(|call| self.touch_call(call));
        }
        self.lower_above(&now, warnings)?;
        let reclaimed =
            ContainerRecord { block: then.block.clone(), slot: then.slot, whereabouts: then.whereabouts, ..now };
        self.containers.insert(number.clone(), reclaimed);
        Ok(())
    }

    /// Where the list would send the box now, and the slot that its crane is sure to have been shown, if there is one.
    fn as_listed(&self, job: &Job) -> Result<(Option<Slot>, Option<Slot>)> {
        Ok(match job.kind {
            _ if job.is_in_hand() => (job.to, job.to),
            JobKind::Receive => {
                let projection = self.projection(&job.block)?;
                let landing = projection.landing(&job.container, &projection.worked(&self.block(&job.block)?.jobs));
                (landing.and_then(|lift| lift.ends()[1]), self.containers.get(&job.container).map(|record| record.slot))
            }
            JobKind::Relocate if job.to_block.is_none() && self.block(&job.block)?.record.cranes().len() > 1 => {
                let lift = self.projection(&job.block)?.make_in_reach(job);
                (lift.and_then(|lift| lift.ends()[1]).or(job.to), job.to.filter(|_| !job.is_redirected))
            }
            _ if job.to_block.is_some() => (self.transfer_slot(job), job.to),
            _ => (job.to, job.to.filter(|_| !job.is_redirected && job.status == JobStatus::Open)),
        })
    }

    /// The slot that the box takes, if it can stand there.
    fn set_down_at(&mut self, job: &Job, to: &SetDown, warnings: &mut Vec<String>) -> Result<Slot> {
        let block = to.block.as_ref().unwrap_or(&job.block);
        if !self.blocks.contains_key(block) {
            return Err(Code::UnknownReference
                .because(format!("there is no block {}; check its id", quoted(block)))
                .at("block"));
        }
        let record = self.containers.remove(&job.container).ok_or_else(|| Failure::overtaken(&job.container))?;
        let without = self.yard(block);
        let cargo = record.cargo;
        self.containers.insert(job.container.clone(), record);
        let mut yard = without?.yard;
        let stack = yard.stack_at(Spot { bay: to.bay, row: to.row });
        let top = stack.map_or(Tier(1), |stack| yard.next_slot(stack).tier.min(Tier(yard.block().tiers)));
        let slot = Slot { bay: to.bay, row: to.row, tier: to.tier.unwrap_or(top) };
        warnings.extend(stand(&mut yard, &job.container, cargo, slot)?);
        Ok(slot)
    }

    /// Where the box went: as the crane has `told`, or else as the list says.
    fn destination(
        &mut self,
        job: &Job,
        told: Option<SetDown>,
        warnings: &mut Vec<String>,
    ) -> Result<Option<Destination>> {
        let number = &job.container;
        if job.takes_away() {
            let detail =
                format!("{number} leaves the block, so it gets no slot; if it stays, correct its position instead");
            return if told.is_none() { Ok(None) } else { Err(Failure::invalid("to", detail)) };
        }
        let (to, shown) = match told {
            // The stack of a job in hand may have grown or shrunk since it was shown.
            Some(told)
                if job.is_in_hand()
                    && job.to.is_some_and(|to| (told.bay, told.row, told.tier) == (to.bay, to.row, Some(to.tier))) =>
            {
                (SetDown { tier: None, ..told }, Some(job.to))
            }
            Some(told) => (told, None),
            None => {
                let (listed, shown) = self.as_listed(job)?;
                let full = || Code::NoRoom.because(format!("no slot is free for {number}; say where it went"));
                let Slot { bay, row, .. } = listed.ok_or_else(full)?;
                (SetDown { block: job.to_block.clone(), bay, row, tier: None }, Some(shown))
            }
        };
        let slot = self.set_down_at(job, &to, warnings).map_err(|failure| failure.at("to"))?;
        let to = Destination { slot, block: to.block.filter(|block| *block != job.block) };
        if shown.is_some_and(|shown| shown != Some(slot)) {
            let label = self.label_of(job, &to);
            warnings.push(format!(
                "the job's slot has changed, and {number} is recorded at {label}; if it went elsewhere, correct that"
            ));
        }
        Ok(Some(to))
    }

    /// A box that goes aboard is that call's, whatever it was meant for meanwhile. With the call closed, it just leaves.
    fn board(&mut self, job: &Job, warnings: &mut Vec<String>) {
        let (JobGroup::Loading(call), Some(record)) = (&job.group, self.containers.get(&job.container).cloned()) else {
            return;
        };
        if record.call.as_ref() == Some(call) {
            return;
        }
        warnings.push(format!("{} was no longer to load with call {}, but is aboard", job.container, quoted(call)));
        record.call.iter().chain([call]).for_each(|call| self.touch_call(call));
        if self.calls.get(call).is_some_and(|call| call.record.status == CallStatus::Open) {
            self.containers
                .insert(job.container.clone(), ContainerRecord { call: Some(call.clone()), entry: None, ..record });
        } else {
            self.containers.remove(&job.container);
            self.pending.done.departed.push(job.container.clone());
        }
    }

    /// Records that the crane has done a job, at a stated time or else now.
    pub fn confirm(
        &mut self,
        job: &Job,
        crane: Option<&str>,
        told: Option<SetDown>,
        at: Option<Time>,
    ) -> Result<(Job, Vec<String>)> {
        let record = &self.block(&job.block)?.record;
        let before = record.cranes();
        let crane = record.acting_crane(crane, job.crane.as_ref())?;
        job.check_is_for(crane.as_ref())?;
        let job = &Job { crane, ..job.clone() };
        let mut warnings = Vec::new();
        let done = match job.kind {
            JobKind::Gantry => self.confirm_gantry(job, told.map(|told| told.bay), at)?,
            _ => self.confirm_lift(job, told, at, &mut warnings)?,
        };
        warnings.extend(self.doubts_after(job, &before)?);
        Ok((done, warnings))
    }

    /// Warnings if the record of the crane that has done the job cannot be right. The cranes stood as `before`.
    fn doubts_after(&self, job: &Job, before: &[Crane]) -> Result<Vec<String>> {
        let record = &self.block(&job.block)?.record;
        let crane = || crane_in_words(job.crane.as_ref());
        let doubt = if !before.iter().any(|own| own.name == job.crane && own.in_service) {
            format!("{} is not recorded as working in block {}; check that", crane(), record.id)
        } else if before.len() == 1 {
            return Ok(Vec::new());
        } else if record.cranes().iter().zip(before).any(|(now, then)| now.name != then.name) {
            format!("by the record, {} has passed another crane; check where both are", crane())
        } else {
            return Ok(record.doubts_about_cranes());
        };
        Ok(vec![doubt])
    }

    fn confirm_lift(
        &mut self,
        job: &Job,
        told: Option<SetDown>,
        at: Option<Time>,
        warnings: &mut Vec<String>,
    ) -> Result<Job> {
        match &job.in_hand {
            Some(hand) => self.reclaim(job, hand, warnings)?,
            None => self.check_liftable(job)?,
        }
        let to = self.destination(job, told, warnings)?;
        let is_held = job.takes_away() && self.containers.get(&job.container).is_some_and(ContainerRecord::is_held);
        warnings.extend(
            is_held.then(|| format!("{} has left although it was held; tell whoever set the hold", job.container)),
        );
        let progress = job.group.call().and_then(|call| self.calls.get(call)?.record.loading.as_ref());
        let open_step = progress.and_then(|progress| progress.queue(job.queue())?.step());
        if job.kind == JobKind::Load && open_step.is_some_and(|step| step < job.step_in_queue()) {
            warnings.push(format!("{} was loaded while an earlier step still has boxes in the yard", job.container));
        }
        let jobs = self.jobs_mut(&job.block)?;
        jobs.retain(|other| other.id != job.id);
        let mut groups = HashSet::from([job.group.clone()]);
        for first in jobs.iter_mut().filter(|other| groups.insert(other.group.clone())) {
            first.passed = first.passed.saturating_add(1);
        }
        let slot = to.as_ref().map(|to| to.slot);
        let label = to.as_ref().map(|to| self.label_of(job, to));
        self.log_job(
            job,
            EventKind::JobDone { job: job.id, job_kind: job.kind, crane: job.crane.clone(), to: slot, label },
        );
        let mut done = self.carry_out(Job { to_block: to.and_then(|to| to.block), ..job.clone() }, slot)?;
        if let Some((made, at)) = done.made.as_mut().zip(at) {
            made.at = at;
            self.pending.done.lifts.last_mut().into_iter().for_each(|last| last.lifted.at = at);
            warnings.extend(self.advance_clock(&job.block, at));
        }
        if job.kind == JobKind::Load {
            self.board(job, warnings);
        }
        warnings.extend(
            self.containers
                .get(&job.container)
                .filter(|_| done.to_block.is_some())
                .and_then(|record| self.straying(record)),
        );
        self.outdate_plan(&job.block);
        self.pending.done.ended_jobs.push(done.clone());
        if let JobGroup::Loading(call) = &job.group {
            self.pending.progressed.insert(call.clone());
        }
        Ok(done)
    }

    /// Gives a warning in place of following a time that cannot be right.
    pub(in crate::terminal) fn advance_clock(&mut self, block: &str, at: Time) -> Option<String> {
        let clock = &mut self.blocks.get_mut(block)?.record.clock;
        if (at - clock.unwrap_or(at)).num_days().abs() > BELIEVABLE_DAYS {
            return Some(format!(
                "the time is over {BELIEVABLE_DAYS} days from the block's clock, which ignores it; check it"
            ));
        }
        *clock = (*clock).max(Some(at));
        None
    }
}
