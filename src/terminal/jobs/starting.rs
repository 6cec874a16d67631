//! A crane takes a job in hand, or puts it back.

use super::list::Lists;
use crate::terminal::state::fleet::crane_in_words;
use crate::terminal::state::job::InHand;
use crate::terminal::{
    Code, ContainerRecord, Destination, EventKind, Failure, Job, JobKind, JobStatus, Result, SetDown, Terminal,
};

impl Lists<'_> {
    /// Refuses a job that would take the crane too near another, or that must wait for another's.
    fn check_way(&self, crane: usize, started: &Job) -> Result<()> {
        let runway = &self.deal.runway;
        let own = runway.gantries[crane];
        let name = |crane: usize| crane_in_words(self.deal.cranes[crane].name.as_ref());
        if !own.in_service {
            return Err(Code::InUse.because(format!("{} is out of service; put it back in service first", name(crane))));
        }
        let way = started.stops().into_iter().fold(own.holds(), |way, stop| way.and(stop));
        if let Some(other) = runway.in_the_way(crane, way) {
            return Err(Code::InUse
                .because(format!("the job would take the crane too near {}; list the jobs again", name(other))));
        }
        let is_early =
            runway.working() > 1 && self.lift_of(started).is_some_and(|(place, _)| !self.deal.due.contains(&place));
        if is_early { Err(comes_later(started)) } else { Ok(()) }
    }
}

fn comes_later(job: &Job) -> Failure {
    Code::Overtaken.because(format!("other jobs come before that for {}; do the first", job.container))
}

impl Terminal {
    /// Gives the job as it now is. It must be one that the list says can be done now, with the same `to` if one is `shown`.
    pub fn start_job(&mut self, job: &Job, crane: Option<&str>, shown: Option<SetDown>) -> Result<Job> {
        let number = &job.container;
        let crane = self.block(&job.block)?.record.acting_crane(crane, None)?;
        job.check_is_for(crane.as_ref())?;
        if job.is_in_hand() {
            return Ok(job.clone());
        } else if let Some(other) = self.block(&job.block)?.in_hand_of(crane.as_ref()) {
            let what = if other.kind == JobKind::Gantry { "a move" } else { other.container.as_str() };
            return Err(
                Code::InUse.because(format!("the crane has {what} in hand; confirm that job first, or put it back"))
            );
        }
        let lists = self.lists(&job.block)?;
        let listed = match job.kind {
            JobKind::Gantry => Some(self.job_view(job, None)),
            _ => lists.lift_of(job).map(|(_, lift)| self.job_view(job, Some(lift))),
        };
        let is_as_shown = |to: &Option<Destination>| {
            let ends = |to: SetDown| (to.block.filter(|block| *block != job.block), to.bay, to.row);
            shown.clone().is_none_or(|shown| to.clone().map(SetDown::from).map(ends) == Some(ends(shown)))
        };
        let listed = listed.filter(|listed| is_as_shown(&listed.to)).ok_or_else(|| {
            Code::Overtaken.because(format!("the job for {number} is no longer as it was shown; list the jobs again"))
        })?;
        let record = self.containers.get(number).cloned().ok_or_else(|| Failure::overtaken(number))?;
        let started = Job {
            from: listed.from,
            to: listed.to.map(|to| to.slot),
            crane: crane.clone(),
            in_hand: Some(Box::new(InHand { since: self.now, record: record.clone(), is_withdrawn: false })),
            ..job.clone()
        };
        lists.check_way(lists.crane(crane.as_ref())?, &started)?;
        let event = EventKind::JobStarted { job: job.id, job_kind: job.kind, crane };
        if job.kind == JobKind::Gantry {
            self.log_job(job, event);
            self.fleet_mut(&job.block)?.making_way.push(started.clone());
            return Ok(started);
        }
        self.check_uncovered(&record)?;
        if self.standing_projection(&job.block)?.make(&started).is_none() {
            return Err(comes_later(job));
        }
        if job.kind == JobKind::Load {
            self.containers.insert(number.clone(), ContainerRecord { loaded_as: job.stowage.clone(), ..record });
        }
        self.log_job(job, event);
        self.replace_job(started.clone()).map(|()| started)
    }

    /// A request may be repeated after another crane has started the job.
    pub fn why_not_to_put_back(&self, job: &Job, crane: Option<&str>) -> Result<Option<String>> {
        if !job.is_in_hand() {
            return Ok(None);
        }
        let crane = self.block(&job.block)?.record.acting_crane(crane, job.crane.as_ref())?;
        Ok(job.check_is_for(crane.as_ref()).err().map(|refusal| refusal.detail))
    }

    /// The box is where it was, and the job is like any other again.
    pub fn put_job_back(&mut self, job: &Job) -> Result<Job> {
        if job.kind == JobKind::Gantry {
            return if job.is_in_hand() { self.call_off_gantry(job) } else { Ok(job.clone()) };
        }
        let plain =
            Job { in_hand: None, crane: None, to: job.to.filter(|_| job.kind == JobKind::Relocate), ..job.clone() };
        if job.is_in_hand() {
            self.log_job(job, EventKind::JobPutBack { job: job.id, job_kind: job.kind });
            self.replace_job(plain.clone())?;
            self.drop_jobs(|other| other.id == job.id && job.is_withdrawn())?;
            self.pending.to_dig.insert((job.block.clone(), job.group.clone()));
            self.pending.restowed.extend(job.group.call().map(|call| (call.clone(), false)));
        }
        Ok(Job { status: if job.is_withdrawn() { JobStatus::Cancelled } else { job.status }, ..plain })
    }

    fn replace_job(&mut self, job: Job) -> Result<()> {
        self.outdate_plan(&job.block);
        if let Some(listed) = self.jobs_mut(&job.block.clone())?.iter_mut().find(|other| other.id == job.id) {
            *listed = job;
        }
        Ok(())
    }
}
