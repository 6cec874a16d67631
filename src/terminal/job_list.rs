//! A block's open jobs as its crane should take them.

use std::collections::{BTreeMap, HashMap, HashSet};

use serde::Serialize;
use utoipa::ToSchema;

use super::dead_ends::Work;
use super::releasing::{self, Crane, LISTED, Released};
use super::{BlockRecord, BlockState, Errand, Job, JobKind, JobView, Progress, Result, Terminal};
use crate::planner::crane::{self, Waiter};
use crate::yard::{Bay, Lift};

#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct JobList {
    pub version: i64,
    pub crane_bay: Bay,
    /// Best first, after any that is in hand. The first can be done now, and so can any `receive`. Of a ship's, only the next few are listed.
    pub jobs: Vec<JobView>,
    /// All the open jobs, listed or not.
    pub open: usize,
    /// Why some work cannot go on now.
    pub held: Vec<String>,
    /// The jobs of the trucks that cannot be served yet.
    pub waiting: Vec<JobView>,
}

/// What one errand can do now.
struct Offer<'a> {
    released: Released<'a>,
    waiter: Waiter,
    passed: u32,
}

impl Terminal {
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

    /// Each errand's jobs that are not in hand: the trucks', and then the ships' as they depart.
    fn errands<'a>(&self, jobs: &'a [Job]) -> Vec<Vec<&'a Job>> {
        let mut errands: Vec<Vec<&Job>> = Vec::new();
        for job in jobs.iter().filter(|job| !job.is_in_hand()) {
            match errands.iter_mut().rfind(|jobs| jobs[0].errand == job.errand) {
                Some(jobs) => jobs.push(job),
                None => errands.push(vec![job]),
            }
        }
        let call = |job: &Job| job.errand.call().and_then(|call| self.calls.get(call)).map(|call| &call.record);
        errands.sort_by_key(|jobs| {
            (call(jobs[0]).map(|call| (call.departs_at, call.serial)), jobs.iter().map(|job| job.issued_at).min())
        });
        errands
    }

    fn loading_of<'a>(&'a self, job: &'a Job) -> Option<(&'a str, &'a Progress)> {
        let Errand::Loading(call) = &job.errand else { return None };
        Some((call, self.calls.get(call)?.record.loading.as_ref()?))
    }

    /// Adds to `held` why the errand cannot go on, if it cannot.
    fn offer<'a>(&'a self, work: &Work, jobs: &[&'a Job], crane: Crane, held: &mut Vec<String>) -> Offer<'a> {
        let first = jobs[0];
        let number = &first.container;
        let loading = self.loading_of(first);
        let mut released: Released = match loading {
            Some(loading) => {
                let (released, why) = releasing::release(work.start, loading, jobs, crane);
                held.extend(why);
                released
            }
            None if first.kind == JobKind::Receive => {
                Vec::from_iter(work.start.landing(number, &work.is_worked).map(|lift| (first, lift)))
            }
            None => {
                let mut rehearsal = work.start.clone();
                jobs.iter().take(LISTED).map_while(|&job| Some((job, rehearsal.make(job)?))).collect()
            }
        };
        if released.is_empty() && loading.is_none() {
            held.push(match first.kind {
                JobKind::Receive => format!("no slot is free for {number} yet; make room, or cancel its job"),
                _ => releasing::nowhere_to_go(first),
            });
        }
        let is_shut_out = |job: &Job| job.to_block.is_some() && self.transfer_slot(job).is_none();
        if let Some(place) = released.iter().position(|(job, _)| is_shut_out(job)) {
            let Job { container, to_block, .. } = released[place].0;
            let block = to_block.as_deref().unwrap_or_default();
            held.push(format!(
                "block {block} has no room left for {container}; make room there, or move the box elsewhere"
            ));
            released.truncate(place);
        }
        let issued_at = jobs.iter().map(|job| job.issued_at).min().unwrap_or(self.now);
        let waiter = match (&first.errand, loading) {
            (Errand::Restack(_), _) => Waiter::Nobody,
            (_, Some((_, progress))) => Waiter::Ship { due_s: releasing::due_s(progress, &released, self.now) },
            _ => Waiter::Truck { waited_s: (self.now - issued_at).as_seconds_f64() },
        };
        Offer { released, waiter, passed: first.passed }
    }

    /// The jobs in the order that suits trucks and ships, and why other work is held.
    fn best_first<'a>(
        &'a self,
        id: &str,
        work: &Work,
        errands: &[Vec<&'a Job>],
        crane: Crane,
    ) -> Result<(Released<'a>, Vec<String>)> {
        let record = &self.block(id)?.record;
        let mut held = Vec::new();
        let offers: Vec<Offer> = errands.iter().map(|jobs| self.offer(work, jobs, crane, &mut held)).collect();
        let queue = |offer: &Offer| crane::Queue {
            lifts: offer.released.iter().map(|&(_, lift)| lift).collect(),
            waiter: offer.waiter.clone(),
            passed: offer.passed,
        };
        let order =
            crane::order(&record.layout.costs, work.start.block.yard.crane, &Vec::from_iter(offers.iter().map(queue)));
        Ok((order.into_iter().map(|(errand, place)| offers[errand].released[place]).collect(), held))
    }

    /// Whether a ship's work here will go on once another block has done its part.
    fn awaits_another_block(&self, errands: &[Vec<&Job>]) -> bool {
        errands.iter().any(|jobs| {
            let Some((_, progress)) = self.loading_of(jobs[0]).filter(|(_, progress)| !progress.is_paused) else {
                return false;
            };
            let is_behind =
                |steps: &BTreeMap<String, u32>| steps.get(&jobs[0].block) > steps.values().min().as_ref().copied();
            progress.all_queues().any(|(_, queue)| is_behind(&queue.next_steps))
        })
    }

    /// Puts a job first after which all work can still be finished, and holds back a truck that would take another's slot.
    fn keep_clear_of_dead_ends(&self, work: &Work, errands: &[Vec<&Job>], jobs: &mut Released, held: &mut Vec<String>) {
        let mut seen = HashSet::new();
        let firsts: Vec<(usize, &Job, Lift)> = (0..)
            .zip(jobs.iter())
            .filter(|(_, (job, _))| seen.insert(&job.errand))
            .map(|(place, &(job, lift))| (place, job, lift))
            .collect();
        let safe = firsts.iter().find(|&&(_, job, lift)| work.can_finish_after(job, lift));
        if safe.is_none() && self.awaits_another_block(errands) && work.can_finish() {
            held.extend(
                firsts.iter().map(|(_, job, _)| format!("{} waits until a ship's boxes have left", job.container)),
            );
            return jobs.clear();
        }
        let keeps_promises = |&&(_, job, lift): &&(usize, &Job, Lift)| work.keeps_promises(job, lift);
        let Some(&(place, first, _)) = safe.or_else(|| firsts.iter().find(keeps_promises)).or(firsts.first()) else {
            return;
        };
        let trucks = firsts.iter().filter(|(_, job, _)| job.kind == JobKind::Receive && job.id != first.id);
        // The whole trial is dear, and is needed only where some truck waits for ground.
        let is_tight = safe.is_some() && !work.has_room_for_all();
        let may_go =
            |one: &&(usize, &Job, Lift)| keeps_promises(one) && (!is_tight || work.can_finish_after(one.1, one.2));
        let early: Vec<&Job> = trucks.filter(|one| !may_go(one)).map(|&(_, job, _)| job).collect();
        held.extend(early.iter().map(|job| format!("{} waits for a truck whose slot it would take", job.container)));
        let early: Vec<_> = early.into_iter().map(|job| job.id).collect();
        jobs[..=place].rotate_right(1);
        jobs.retain(|(job, _)| !early.contains(&job.id));
    }

    pub fn job_list(&self, id: &str) -> Result<JobList> {
        let block = self.block(id)?;
        let start = self.rehearsal(id)?;
        let work = Work::of(&start, &block.jobs);
        let errands = self.errands(&block.jobs);
        let in_hand = block.jobs.iter().filter(|job| job.is_in_hand());
        let is_alone = errands.iter().filter(|jobs| jobs[0].kind != JobKind::Receive).count() == 1;
        let (mut jobs, mut held) = self.best_first(id, &work, &errands, Crane { is_alone, is_jammed: false })?;
        let is_late = |job: &&Job| job.kind == JobKind::Load && start.is_on_truck(&job.container);
        if jobs.is_empty() && block.jobs.iter().any(|job| is_late(&job)) {
            (jobs, held) = self.best_first(id, &work, &errands, Crane { is_alone, is_jammed: true })?;
        } else if errands.len() > 1 {
            self.keep_clear_of_dead_ends(&work, &errands, &mut jobs, &mut held);
        }
        let jobs = in_hand
            .map(|job| self.job_view(job, None))
            .chain(jobs.into_iter().map(|(job, lift)| self.job_view(job, Some(lift))));
        let waiting = start
            .trucks()
            .into_iter()
            .filter_map(|number| block.jobs.iter().find(|job| job.errand == Errand::Receive(number.clone())));
        let jobs: Vec<JobView> = jobs.collect();
        let waiting = waiting
            .filter(|job| jobs.iter().all(|listed| listed.id != job.id))
            .map(|job| self.job_view(job, None))
            .collect();
        let BlockRecord { version, crane_bay, .. } = block.record;
        Ok(JobList { version, crane_bay, jobs, open: block.jobs.len(), held, waiting })
    }
}
