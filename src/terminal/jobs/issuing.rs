//! Issuing and cancelling a crane's jobs. Where a block needs no confirmation, a job is done as it is issued.

use uuid::Uuid;

use crate::terminal::state::job::Made;
use crate::terminal::{
    Code, ContainerRecord, EventKind, Failure, Job, JobGroup, JobKind, JobStatus, NewEvent, Papers, Result, Terminal,
    Whereabouts,
};
use crate::yard::{ContainerNumber, Slot};

impl Terminal {
    /// A job that is not issued yet.
    pub(in crate::terminal) fn job(
        &mut self,
        block: &str,
        group: JobGroup,
        kind: JobKind,
        container: &ContainerNumber,
    ) -> Job {
        self.next_job = self.next_job.wrapping_add(1);
        let id = Uuid::from_u128(self.next_job);
        let block = block.to_owned();
        let container = container.clone();
        let is_for_import = match &group {
            JobGroup::Receive(number) => {
                self.containers.get(number).is_some_and(|one| one.papers().discharge.is_some())
            }
            JobGroup::GateOut(number) => self.containers.get(number).is_some_and(ContainerRecord::leaves_by_road),
            _ => false,
        };
        Job {
            id,
            is_for_import,
            block,
            seq: 0,
            length_ft: self.with_length(&container).1,
            kind,
            group,
            container,
            step: 0,
            stowage: None,
            from: None,
            to: None,
            to_block: None,
            is_redirected: false,
            in_hand: None,
            crane: None,
            issued_at: self.now,
            passed: 0,
            status: JobStatus::Open,
            made: None,
        }
    }

    pub(in crate::terminal) fn log_job(&mut self, job: &Job, kind: EventKind) {
        let call = job.group.call().or_else(|| self.containers.get(&job.container)?.call.as_ref()).cloned();
        self.pending.done.events.push(NewEvent {
            kind,
            block: Some(job.block.clone()),
            call,
            container: Some(job.container.clone()),
        });
    }

    /// Puts a job at the end of its block's list.
    pub(in crate::terminal) fn list(&mut self, job: Job) -> Result<()> {
        let jobs = self.jobs_mut(&job.block)?;
        jobs.push(Job { seq: jobs.last().map_or(0, |last| last.seq + 1), ..job });
        Ok(())
    }

    pub(in crate::terminal) fn list_new(&mut self, job: Job) -> Result<()> {
        self.log_job(&job, EventKind::JobIssued { job: job.id, job_kind: job.kind });
        self.list(job)
    }

    /// Gives its id if it waits for the crane. `to` is where its box is expected to go.
    pub(in crate::terminal) fn issue(&mut self, job: Job, to: Option<Slot>) -> Result<Option<Uuid>> {
        let id = job.id;
        self.check_in_charge(&job.block)?;
        if self.block(&job.block)?.record.layout.confirm_jobs {
            return self.list_new(job).map(|()| Some(id));
        }
        let done = self.carry_out(job, to)?;
        // A loading in which other cranes confirm is put together from its jobs at the end.
        self.pending.done.ended_jobs.extend(matches!(done.group, JobGroup::Loading(_)).then_some(done));
        Ok(None)
    }

    /// Takes the cranes to where a lift ends.
    fn move_cranes(&mut self, job: &Job, from: Option<Slot>, to: Option<Slot>) -> Result<Made> {
        let mut move_crane = |block: &str, name: Option<&String>, slot: Option<Slot>| -> Result<_> {
            self.raise_version(block);
            let record = &mut self.blocks.get_mut(block).ok_or_else(|| Failure::overtaken(&job.container))?.record;
            record.last_route.take_if(|_| job.kind != JobKind::Receive);
            // Nothing says which of several cranes takes a box from another block.
            let is_unknown = *block != job.block && !record.fleet.named.is_empty();
            Ok(record.take_crane_to(name, slot.filter(|_| !is_unknown).map(|slot| slot.bay)))
        };
        let crane = move_crane(&job.block, job.crane.as_ref(), to.filter(|_| job.to_block.is_none()).or(from))?;
        let other_crane = job.to_block.as_ref().map(|block| move_crane(block, None, to)).transpose()?;
        Ok(Made { at: self.now, crane, from, to, other_crane })
    }

    /// Makes the record follow a lift that is possible.
    pub(in crate::terminal) fn carry_out(&mut self, job: Job, to: Option<Slot>) -> Result<Job> {
        let was = self.containers.get(&job.container).cloned().ok_or_else(|| Failure::overtaken(&job.container))?;
        let made = self.move_cranes(&job, was.stands().then_some(was.slot), to)?;
        self.note_lift(&job, &was, made)?;
        let block = job.to_block.clone().unwrap_or(job.block.clone());
        let slot = to.unwrap_or(was.slot);
        match job.kind {
            JobKind::Receive if job.to_block.is_none() => {
                let mut now = ContainerRecord { slot, whereabouts: Whereabouts::Stack, ..was };
                now.gate.iter_mut().for_each(|gate| gate.travel_bays = made.crane.distance(slot.bay));
                self.containers.insert(job.container.clone(), now);
            }
            JobKind::Receive => {
                self.shift(ContainerRecord { block, slot, whereabouts: Whereabouts::Stack, ..was }, EventKind::Moved)?
            }
            JobKind::Relocate => self.shift(ContainerRecord { block, slot, ..was }, EventKind::Relocated)?,
            JobKind::Load => {
                self.log_container(&was, EventKind::Loaded { from: slot });
                let aboard = ContainerRecord { whereabouts: Whereabouts::Ship, loaded_as: job.stowage.clone(), ..was };
                self.containers.insert(job.container.clone(), aboard);
                self.outdate_plan(&job.block);
            }
            JobKind::Deliver => self.hand_over(&was),
            JobKind::Gantry => {}
        }
        let rates = self.block(&job.block)?.record.layout.costs;
        let call = job.group.call().and_then(|call| self.calls.get_mut(call)).map(|call| &mut call.record);
        match (call.filter(|_| to.is_some()), &job.group) {
            (Some(call), JobGroup::Restack(_)) => {
                call.tally.restacks += 1;
                call.tally.restack_s += rates.busy_s(made.crane, made.lift().as_slice());
            }
            (Some(call), _) => match &mut call.loading {
                Some(progress) => progress.relocations += 1,
                None => call.tally.relocations += 1,
            },
            _ => {}
        }
        Ok(Job { status: JobStatus::Done, made: Some(made), ..job })
    }

    /// The box leaves by the gate, and its booking expects another in its place.
    pub(in crate::terminal) fn hand_over(&mut self, was: &ContainerRecord) {
        self.containers.remove(&was.number);
        self.log_container(was, EventKind::GatedOut { from: was.slot });
        self.pending.done.departed.push(was.number.clone());
        let pickup = was.papers().pickup;
        let visit = was.visit(Some(pickup.map_or(self.now, |pickup| pickup.at))).filter(|_| was.stands());
        self.pending.done.visits.extend(visit.map(|visit| (pickup.map(|pickup| pickup.id), visit)));
        self.touch_block(&was.block);
        was.call.iter().for_each(|call| self.touch_call(call));
    }

    /// The box waits for its truck again.
    pub(in crate::terminal) fn call_off_pickup(&mut self, number: &ContainerNumber) {
        let Some(was) = self.containers.get(number).cloned() else { return };
        let Some(pickup) = was.papers().pickup else { return };
        self.log_container(&was, EventKind::PickupWithdrawn { pickup: pickup.id });
        self.pending.done.withdrawn_pickups.push(pickup.id);
        self.raise_version(&was.block);
        let papers = Papers { pickup: None, truck: None, ..was.papers().clone() };
        self.containers.insert(number.clone(), was.with_papers(papers));
    }

    pub(in crate::terminal) fn end_unmade(&mut self, job: Job) {
        self.log_job(&job, EventKind::JobCancelled { job: job.id, job_kind: job.kind });
        self.pending.done.ended_jobs.push(Job { status: JobStatus::Cancelled, ..job });
    }

    /// Cancels the open jobs that match, in any block. One that is in hand is only marked as withdrawn.
    pub(in crate::terminal) fn drop_jobs(&mut self, matches: impl Fn(&Job) -> bool) -> Result<()> {
        let matches = |job: &Job| !job.is_withdrawn() && matches(job);
        let blocks: Vec<String> =
            self.blocks.iter().filter(|(_, block)| block.jobs.iter().any(&matches)).map(|(id, _)| id.clone()).collect();
        for block in blocks {
            self.outdate_plan(&block);
            let jobs = self.jobs_mut(&block)?;
            let dropped: Vec<Job> = jobs.extract_if(.., |job| matches(job) && !job.is_in_hand()).collect();
            for hand in jobs.iter_mut().filter(|job| matches(job)).filter_map(|job| job.in_hand.as_mut()) {
                hand.is_withdrawn = true;
            }
            for job in dropped {
                self.end_unmade(job);
            }
        }
        Ok(())
    }

    /// Cancels an open job, with what it was for. Says what that means for its box.
    pub fn cancel_job(&mut self, job: &Job) -> Result<String> {
        let number = &job.container;
        if job.kind == JobKind::Gantry {
            return Err(Code::InUse
                .because("the job only makes way for another; cancel that one, or have the crane put it back"));
        }
        let in_hand = "; the crane has the job in hand, so it stays listed until it is confirmed or put back";
        if job.is_withdrawn() {
            return Ok(format!("{number} is no longer to be lifted{in_hand}"));
        }
        let was = self.containers.get(number).cloned().ok_or_else(|| Failure::overtaken(number))?;
        let outcome = match (&job.group, job.kind) {
            (JobGroup::Loading(_), JobKind::Relocate) => {
                let remedy = "confirm it at another slot, cancel the load that it digs for, or pause the loading";
                return Err(Code::InUse.because(format!("{number} is in the way of a box that loads; {remedy}")));
            }
            (JobGroup::Loading(call), _) => {
                self.touch_call(call);
                self.strand(&was);
                "stays in the yard with no call; roll it to another, or take it out"
            }
            (JobGroup::Receive(_), _) if job.is_for_import => {
                let detail =
                    format!("{number} is off its ship; confirm the job at another slot, or withdraw its discharge");
                return Err(Code::InUse.because(detail).see("DELETE /discharges/{discharge}"));
            }
            (JobGroup::Receive(_), _) => {
                self.hand_over(&was);
                "leaves on its truck, and its booking expects another"
            }
            (JobGroup::GateOut(_), _) => {
                self.drop_jobs(|other| other.group == job.group)?;
                "stays where it is, and the gate-out is called off"
            }
            (JobGroup::Restack(_), _) => {
                self.drop_jobs(|other| {
                    (&other.group, &other.block) == (&job.group, &job.block) && other.seq >= job.seq
                })?;
                "stays where it is, and the block's restack ends there"
            }
        };
        if let JobGroup::GateOut(leaving) = &job.group {
            self.call_off_pickup(leaving);
            self.containers
                .get(leaving)
                .and_then(|record| record.call.clone())
                .iter()
                .for_each(|call| self.touch_call(call));
        }
        self.drop_jobs(|other| other.id == job.id)?;
        Ok(format!("{number} {outcome}{}", if job.is_in_hand() { in_hand } else { "" }))
    }
}
