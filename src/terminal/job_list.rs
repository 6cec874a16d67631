//! A block's open jobs as its crane should take them.

use std::collections::HashMap;

use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::rehearsal::Rehearsal;
use super::{BlockState, CallState, Errand, Job, JobKind, JobStatus, Progress, Result, Terminal};
use crate::planner::crane::{self, Queue, Waiter};
use crate::planner::dig;
use crate::yard::{Bay, Cargo, ContainerNumber, Lift, Port, Slot, Time, Weight};

/// Of one ship or restack. Trucks are all listed.
const LISTED: usize = 20;

/// What a job is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum JobPurpose {
    Arrival,
    GateOut,
    Loading,
    Restack,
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
    pub container: ContainerNumber,
    /// The call that it is done for.
    pub call: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from: Option<Slot>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from_label: Option<String>,
    /// Where the box goes if this job is done in its turn, or a `receive` if it is done next. Once done, where it went.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub to: Option<Slot>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub to_label: Option<String>,
    /// The step of the stow plan that it counts towards.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stow_step: Option<u32>,
    /// The box's facts, while the terminal has them.
    pub port: Option<Port>,
    pub weight_kg: Option<Weight>,
    pub cargo: Option<Cargo>,
    #[schema(value_type = String, format = DateTime)]
    pub issued_at: Time,
    #[schema(value_type = Option<String>, format = DateTime)]
    pub done_at: Option<Time>,
}

#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct JobList {
    pub version: i64,
    pub crane_bay: Bay,
    /// Best first. The first can be done now, and so can any `receive`. Of a ship's, only the next few are listed.
    pub jobs: Vec<JobView>,
    /// All the open jobs, listed or not.
    pub open: usize,
    /// Why some work cannot go on now.
    pub held: Vec<String>,
}

impl Terminal {
    /// `lift` is how an open job would be done.
    pub fn job_view(&self, job: &Job, lift: Option<Lift>) -> JobView {
        let record = self.containers.get(&job.container);
        let [from, to] = job.made.map(|made| [made.from, made.to]).or(lift.map(Lift::ends)).unwrap_or([None, job.to]);
        let label = |slot: Option<Slot>| {
            Some(self.blocks.get(&job.block)?.record.layout.label(&job.block, slot?, job.length_ft))
        };
        let progress = job.errand.call().and_then(|call| self.calls.get(call)?.record.loading.as_ref());
        let purpose = match job.errand {
            Errand::Receive(_) => JobPurpose::Arrival,
            Errand::GateOut(_) => JobPurpose::GateOut,
            Errand::Loading(_) => JobPurpose::Loading,
            Errand::Restack(_) => JobPurpose::Restack,
        };
        JobView {
            id: job.id,
            kind: job.kind,
            purpose,
            status: job.status,
            block: job.block.clone(),
            container: job.container.clone(),
            call: job.errand.call().or(record.and_then(|record| record.call.as_ref())).cloned(),
            from,
            from_label: label(from),
            to,
            to_label: label(to),
            stow_step: progress.and_then(|progress| progress.stow_step(job.step)),
            port: record.and_then(|record| record.port.clone()),
            weight_kg: record.and_then(|record| record.weight_kg),
            cargo: record.map(|record| record.cargo),
            issued_at: job.issued_at,
            done_at: job.made.map(|made| made.at),
        }
    }

    /// The ship's jobs that may be done before it needs a box from another block or from a truck, and why no more may.
    fn released<'a>(
        standing: &Rehearsal,
        progress: &Progress,
        jobs: &[&'a Job],
        is_alone: bool,
    ) -> (Vec<&'a Job>, String) {
        if progress.is_paused {
            return (Vec::new(), "is paused".into());
        }
        let elsewhere = progress.next_steps.iter().filter(|(block, _)| **block != jobs[0].block);
        let on_trucks = jobs.iter().filter(|job| standing.is_on_truck(&job.container));
        let awaited = elsewhere.map(|(block, &step)| (step, format!("waits for block {block}")));
        let awaited = awaited.chain(
            on_trucks.map(|job| (job.step, format!("waits for {}, which is still on its truck", job.container))),
        );
        let (last, why) = awaited.min().unwrap_or((dig::LAST, String::new()));
        // Digging ahead could undo what another errand has just done, for ever.
        let may_go = |job: &&Job| job.step <= last || (is_alone && job.kind == JobKind::Relocate);
        (jobs.iter().copied().filter(|job| !standing.is_on_truck(&job.container)).take_while(may_go).collect(), why)
    }

    /// The lifts that the crane owes to trucks, and to each ship's open step and the one after it.
    pub(super) fn pressing_work_s(&self, block: &BlockState) -> f64 {
        let last_pressing = |call: &CallState| {
            let open = call.record.loading.as_ref().filter(|progress| !progress.is_paused)?.step()?;
            let later = self.open_jobs().filter(|job| job.step > open && job.errand.call() == Some(&call.record.id));
            let next = later.map(|job| job.step).min().unwrap_or(open);
            Some((call.record.id.clone(), next))
        };
        let last_steps: HashMap<String, u32> = self.calls.values().filter_map(last_pressing).collect();
        let is_pressing = |job: &&Job| match &job.errand {
            Errand::Loading(call) => last_steps.get(call).is_some_and(|&last| job.step <= last),
            Errand::Restack(_) => false,
            Errand::Receive(_) | Errand::GateOut(_) => true,
        };
        block.record.layout.costs.rehandle_s * block.jobs.iter().filter(is_pressing).count() as f64
    }

    /// For each job, the seconds until its step should be done.
    fn due_s(&self, progress: &Progress, jobs: &[&Job]) -> Vec<f64> {
        let Some(step_s) = progress.step_s else { return Vec::new() };
        let (mut due_s, mut step) = ((progress.due_at - self.now).as_seconds_f64(), progress.step().unwrap_or(0));
        let due = |job: &&Job| {
            due_s += if job.step > std::mem::replace(&mut step, job.step) { step_s } else { 0.0 };
            due_s
        };
        jobs.iter().map(due).collect()
    }

    pub fn job_list(&self, id: &str) -> Result<JobList> {
        let (block, standing) = (self.block(id)?, self.rehearsal(id)?);
        let mut errands: Vec<Vec<&Job>> = Vec::new();
        for job in block.jobs.iter() {
            match errands.iter_mut().rfind(|jobs| jobs[0].errand == job.errand) {
                Some(jobs) => jobs.push(job),
                None => errands.push(vec![job]),
            }
        }
        let call = |job: &Job| job.errand.call().and_then(|call| self.calls.get(call)).map(|call| &call.record);
        errands.sort_by_key(|jobs| {
            (call(jobs[0]).map(|call| (call.departs_at, call.serial)), jobs.iter().map(|job| job.issued_at).min())
        });
        let is_alone = errands.iter().filter(|jobs| jobs[0].kind != JobKind::Receive).count() == 1;
        let (is_worked, mut held, mut queues) = (standing.worked(&block.jobs), Vec::new(), Vec::new());
        for jobs in &mut errands {
            let (first, issued_at) = (jobs[0], jobs.iter().map(|job| job.issued_at).min().unwrap_or(self.now));
            let progress = call(first)
                .and_then(|call| call.loading.as_ref())
                .filter(|_| matches!(first.errand, Errand::Loading(_)));
            if let Some(progress) = progress {
                let why;
                (*jobs, why) = Self::released(&standing, progress, jobs, is_alone);
                held.extend(
                    first
                        .errand
                        .call()
                        .filter(|_| jobs.is_empty())
                        .map(|call| format!("the loading of call {call} {why}")),
                );
            }
            jobs.truncate(LISTED);
            let lifts: Vec<Lift> = if first.kind == JobKind::Receive {
                Vec::from_iter(standing.landing(&first.container, &is_worked))
            } else {
                let mut rehearsal = standing.clone();
                jobs.iter().map_while(|job| rehearsal.make(job)).collect()
            };
            held.extend(jobs.first().filter(|_| lifts.is_empty()).map(|job| match job.kind {
                JobKind::Receive => {
                    format!("no slot is free for {} yet; make room, or cancel job {}", job.container, job.id)
                }
                _ => format!("the boxes on {} have nowhere to go; move one to another block", job.container),
            }));
            let waiter = match (&first.errand, progress) {
                (Errand::Restack(_), _) => Waiter::Nobody,
                (_, Some(progress)) => Waiter::Ship { due_s: self.due_s(progress, &jobs[..lifts.len()]) },
                _ => Waiter::Truck { waited_s: (self.now - issued_at).as_seconds_f64() },
            };
            queues.push(Queue { lifts, waiter, passed: first.passed });
        }
        let record = &block.record;
        let order = crane::order(&record.layout.costs, record.crane_bay, &queues).into_iter();
        let jobs = order
            .map(|(queue, place)| self.job_view(errands[queue][place], Some(queues[queue].lifts[place])))
            .collect();
        Ok(JobList { version: record.version, crane_bay: record.crane_bay, jobs, open: block.jobs.len(), held })
    }
}
