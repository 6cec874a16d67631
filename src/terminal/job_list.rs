//! A block's open jobs as its crane should take them.

use std::collections::HashMap;

use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::releasing::{self, Released};
use super::{BlockState, Errand, Job, JobKind, JobStatus, Progress, Result, Terminal};
use crate::planner::crane::{self, Waiter};
use crate::yard::{Bay, Cargo, ContainerNumber, Lift, Port, Queue, ShipCell, Slot, Time, Weight};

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
            stow_step: progress.and_then(|progress| progress.stow_step(job.step_in_queue())),
            queue: job.queue().cloned(),
            cell: job.stowage.as_ref().and_then(|stowage| stowage.cell),
            port: record.and_then(|record| record.port.clone()),
            weight_kg: record.and_then(|record| record.weight_kg),
            cargo: record.map(|record| record.cargo),
            issued_at: job.issued_at,
            done_at: job.made.map(|made| made.at),
        }
    }

    /// The lifts that the crane owes to trucks, and to each queue's open step and the one after it.
    pub(super) fn pressing_work_s(&self, block: &BlockState) -> f64 {
        let mut last_steps = HashMap::new();
        for call in self.calls.values().map(|call| &call.record) {
            let queues = call.loading.iter().filter(|progress| !progress.is_paused).flat_map(Progress::all_queues);
            for (name, open) in queues.filter_map(|(name, queue)| Some((name, queue.step()?))) {
                let own = self.open_jobs().filter(|job| job.errand.call() == Some(&call.id) && job.queue() == name);
                let next = own.map(Job::step_in_queue).filter(|&step| step > open).min();
                last_steps.insert((&call.id, name), next.unwrap_or(open));
            }
        }
        let is_pressing = |job: &&Job| match &job.errand {
            Errand::Loading(call) => {
                last_steps.get(&(call, job.queue())).is_some_and(|&last| job.step_in_queue() <= last)
            }
            Errand::Restack(_) => false,
            Errand::Receive(_) | Errand::GateOut(_) => true,
        };
        block.record.layout.costs.rehandle_s * block.jobs.iter().filter(is_pressing).count() as f64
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
            let loading = call(first).filter(|_| matches!(first.errand, Errand::Loading(_)));
            let loading = loading.and_then(|call| Some((&*call.id, call.loading.as_ref()?)));
            let released: Released = match loading {
                Some(loading) => {
                    let (released, why) = releasing::release(&standing, loading, jobs, is_alone, LISTED);
                    held.extend(why);
                    released
                }
                None if first.kind == JobKind::Receive => {
                    Vec::from_iter(standing.landing(&first.container, &is_worked).map(|lift| (first, lift)))
                }
                None => {
                    let mut rehearsal = standing.clone();
                    jobs.iter().take(LISTED).map_while(|&job| Some((job, rehearsal.make(job)?))).collect()
                }
            };
            held.extend((released.is_empty() && loading.is_none()).then(|| match first.kind {
                JobKind::Receive => {
                    format!("no slot is free for {} yet; make room, or cancel job {}", first.container, first.id)
                }
                _ => releasing::nowhere_to_go(first),
            }));
            let waiter = match (&first.errand, loading) {
                (Errand::Restack(_), _) => Waiter::Nobody,
                (_, Some((_, progress))) => Waiter::Ship { due_s: releasing::due_s(progress, &released, self.now) },
                _ => Waiter::Truck { waited_s: (self.now - issued_at).as_seconds_f64() },
            };
            let lifts;
            (*jobs, lifts) = released.into_iter().unzip();
            queues.push(crane::Queue { lifts, waiter, passed: first.passed });
        }
        let record = &block.record;
        let order = crane::order(&record.layout.costs, record.crane_bay, &queues).into_iter();
        let jobs = order
            .map(|(queue, place)| self.job_view(errands[queue][place], Some(queues[queue].lifts[place])))
            .collect();
        Ok(JobList { version: record.version, crane_bay: record.crane_bay, jobs, open: block.jobs.len(), held })
    }
}
