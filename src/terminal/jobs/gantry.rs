//! Jobs that only take a crane out of another's way. One is kept from when it is started.

use crate::terminal::state::job::Made;
use crate::terminal::{Code, EventKind, Failure, Job, JobStatus, Result, Terminal};
use crate::yard::{Bay, Slot, Time};

impl Terminal {
    /// Whether it was in hand or only listed.
    fn end_gantry(&mut self, ended: Job) -> Result<Job> {
        let fleet = self.fleet_mut(&ended.block)?;
        fleet.making_way.retain(|other| other.id != ended.id);
        fleet.ways_made += 1;
        self.pending.done.ended_jobs.push(ended.clone());
        Ok(ended)
    }

    /// If it is still needed, it is listed again under another id.
    pub(super) fn call_off_gantry(&mut self, job: &Job) -> Result<Job> {
        self.log_job(job, EventKind::JobCancelled { job: job.id, job_kind: job.kind });
        self.end_gantry(Job { status: JobStatus::Cancelled, in_hand: None, ..job.clone() })
    }

    /// The crane has stopped in the bay that it has `told`, or else where it was sent.
    pub(super) fn confirm_gantry(&mut self, job: &Job, told: Option<Bay>, at: Option<Time>) -> Result<Job> {
        if job.status == JobStatus::Cancelled {
            let detail = "the job was called off; list the jobs again, and if the crane has moved, correct its bay";
            return Err(Code::Overtaken.because(detail).see("PUT /cranes/{crane}"));
        }
        let block = self.blocks.get_mut(&job.block).ok_or_else(|| Failure::no_such_block(&job.block))?;
        told.map(|bay| block.check_bay(bay)).transpose().map_err(|failure| failure.at("to.bay"))?;
        let job = &Job { to: job.to.map(|to| Slot { bay: told.unwrap_or(to.bay), ..to }), ..job.clone() };
        let crane = block.record.take_crane_to(job.crane.as_ref(), job.to.map(|to| to.bay));
        let made = Made { at: at.unwrap_or(self.now), crane, from: None, to: job.to, other_crane: None };
        self.log_job(
            job,
            EventKind::JobDone { job: job.id, job_kind: job.kind, crane: job.crane.clone(), to: None, label: None },
        );
        self.end_gantry(Job { status: JobStatus::Done, made: Some(made), ..job.clone() })
    }
}
