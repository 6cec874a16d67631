//! A block's open jobs in the order in which one crane would take them.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::dead_ends::OpenWork;
use super::precedence::Precedence;
use super::releasing;
use super::releasing::{CraneState, LISTED, Released};
use crate::planner::crane;
use crate::planner::crane::Waiter;
use crate::terminal::{BlockState, Job, JobGroup, JobKind, Progress, Result, Terminal};
use crate::yard::Lift;

/// Several cranes look so much further ahead, since one crane's next jobs lie close together.
const FURTHER: usize = 5;

pub(super) struct Ordered<'a> {
    pub jobs: Released<'a>,
    /// Why other work cannot go on.
    pub held: Vec<String>,
    /// Room is so short that the first must come first.
    pub is_tight: bool,
}

/// A group's first job, with its place in the list and its lift.
type First<'a> = (usize, &'a Job, Lift);

/// What one group can do now.
struct Ready<'a> {
    released: Released<'a>,
    waiter: Waiter,
    passed: u32,
}

impl Terminal {
    /// The lifts that each crane owes to trucks, and to each queue's open step and the one after it.
    pub(in crate::terminal) fn pressing_work_s(&self, block: &BlockState) -> f64 {
        let mut last_steps = HashMap::new();
        for call in self.calls.values().map(|call| &call.record) {
            let queues = call.loading.iter().filter(|progress| !progress.is_paused).flat_map(Progress::all_queues);
            for (name, open) in queues.filter_map(|(name, queue)| Some((name, queue.step()?))) {
                let own = self.open_jobs().filter(|job| job.group.call() == Some(&call.id) && job.queue() == name);
                let next = own.map(Job::step_in_queue).filter(|&step| step > open).min();
                last_steps.insert((&call.id, name), next.unwrap_or(open));
            }
        }
        let is_pressing = |job: &&Job| match &job.group {
            JobGroup::Loading(call) => {
                last_steps.get(&(call, job.queue())).is_some_and(|&last| job.step_in_queue() <= last)
            }
            JobGroup::Restack(_) => false,
            JobGroup::Receive(_) | JobGroup::GateOut(_) => true,
        };
        let lifts = block.jobs.iter().filter(is_pressing).count() as f64;
        block.record.layout.costs.rehandle_s * lifts / f64::from(block.record.team().cranes)
    }

    /// Each group's jobs that are not in hand: the trucks', and then the ships' as they depart.
    fn groups<'a>(&self, jobs: &'a [Job]) -> Vec<Vec<&'a Job>> {
        let mut groups: Vec<Vec<&Job>> = Vec::new();
        for job in jobs.iter().filter(|job| !job.is_in_hand()) {
            match groups.iter_mut().rfind(|jobs| jobs[0].group == job.group) {
                Some(jobs) => jobs.push(job),
                None => groups.push(vec![job]),
            }
        }
        let call = |job: &Job| job.group.call().and_then(|call| self.calls.get(call)).map(|call| &call.record);
        groups.sort_by_key(|jobs| {
            (call(jobs[0]).map(|call| (call.departs_at, call.serial)), jobs.iter().map(|job| job.issued_at).min())
        });
        groups
    }

    fn loading_of<'a>(&'a self, job: &'a Job) -> Option<(&'a str, &'a Progress)> {
        let JobGroup::Loading(call) = &job.group else { return None };
        Some((call, self.calls.get(call)?.record.loading.as_ref()?))
    }

    /// Adds to `held` why the group cannot go on, if it cannot.
    fn ready<'a>(&'a self, work: &OpenWork, jobs: &[&'a Job], crane: CraneState, held: &mut Vec<String>) -> Ready<'a> {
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
                let landing =
                    work.start.landing(number, &work.is_worked).filter(|lift| work.start.reaches(lift.span()));
                Vec::from_iter(landing.map(|lift| (first, lift)))
            }
            None => {
                let mut projection = work.start.clone();
                jobs.iter().take(LISTED).map_while(|&job| Some((job, projection.make_in_reach(job)?))).collect()
            }
        };
        if released.is_empty() && loading.is_none() {
            held.push(match first.kind {
                JobKind::Receive if work.start.landing(number, &work.is_worked).is_some() => {
                    format!("no crane can reach a free slot for {number}; {}", work.start.remedy)
                }
                JobKind::Receive => format!("no slot is free for {number} yet; make room, or cancel its job"),
                _ => releasing::out_of_reach(work.start, first).unwrap_or_else(|| releasing::nowhere_to_go(first)),
            });
        }
        if let Some(why) = releasing::ends_out_of_reach(work.start, jobs, &released) {
            held.push(why);
            released.clear();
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
        let waiter = match (&first.group, loading) {
            (JobGroup::Restack(_), _) => Waiter::Nobody,
            (_, Some((_, progress))) => Waiter::Ship { due_s: releasing::due_s(progress, &released, self.now) },
            _ => Waiter::Truck { waited_s: (self.now - issued_at).as_seconds_f64() },
        };
        Ready { released, waiter, passed: first.passed }
    }

    /// The jobs in the order that suits trucks and ships, and why other work is held.
    fn best_first<'a>(
        &'a self,
        id: &str,
        work: &OpenWork,
        groups: &[Vec<&'a Job>],
        crane: CraneState,
    ) -> Result<(Released<'a>, Vec<String>)> {
        let record = &self.block(id)?.record;
        let mut held = Vec::new();
        let all_ready: Vec<Ready> = groups.iter().map(|jobs| self.ready(work, jobs, crane, &mut held)).collect();
        let queue = |ready: &Ready| crane::Queue {
            lifts: ready.released.iter().map(|&(_, lift)| lift).collect(),
            waiter: ready.waiter.clone(),
            passed: ready.passed,
        };
        let order = crane::order(
            &record.layout.costs,
            work.start.block.yard.crane,
            &Vec::from_iter(all_ready.iter().map(queue)),
        );
        Ok((order.into_iter().map(|(group, place)| all_ready[group].released[place]).collect(), held))
    }

    /// Whether a ship's work here will go on once another block has done its part.
    fn awaits_another_block(&self, groups: &[Vec<&Job>]) -> bool {
        groups.iter().any(|jobs| {
            let Some((_, progress)) = self.loading_of(jobs[0]).filter(|(_, progress)| !progress.is_paused) else {
                return false;
            };
            let is_behind =
                |steps: &BTreeMap<String, u32>| steps.get(&jobs[0].block) > steps.values().min().as_ref().copied();
            progress.all_queues().any(|(_, queue)| is_behind(&queue.next_steps))
        })
    }

    /// Puts a job first after which all work can still be finished, and holds back a truck that would take another's slot.
    fn keep_clear_of_dead_ends(
        &self,
        work: &OpenWork,
        groups: &[Vec<&Job>],
        jobs: &mut Released,
        held: &mut Vec<String>,
    ) {
        let mut seen = HashSet::new();
        let firsts: Vec<First> = (0..)
            .zip(jobs.iter())
            .filter(|(_, (job, _))| seen.insert(&job.group))
            .map(|(place, &(job, lift))| (place, job, lift))
            .collect();
        let precedence = Precedence::of(work.start, groups, firsts.iter().map(|&(_, job, _)| job));
        let (harmless, covering): (Vec<&First>, Vec<&First>) =
            firsts.iter().partition(|&&(_, job, lift)| precedence.covered_by(job, lift).is_none());
        let safe = harmless.into_iter().chain(covering).find(|&&(_, job, lift)| work.can_finish_after(job, lift));
        if safe.is_none() && self.awaits_another_block(groups) && work.can_finish() {
            held.extend(
                firsts.iter().map(|(_, job, _)| format!("{} waits until a ship's boxes have left", job.container)),
            );
            return jobs.clear();
        }
        let keeps_promises = |&&(_, job, lift): &&First| work.keeps_promises(job, lift);
        let Some(&(place, first, _)) = safe.or_else(|| firsts.iter().find(keeps_promises)).or(firsts.first()) else {
            return;
        };
        let trucks = firsts.iter().filter(|(_, job, _)| job.kind == JobKind::Receive && job.id != first.id);
        // The whole trial is dear, and is needed only where some truck waits for ground.
        let is_tight = safe.is_some() && !work.has_room_for_all();
        let may_go = |one: &&First| keeps_promises(one) && (!is_tight || work.can_finish_after(one.1, one.2));
        let early: Vec<&Job> = trucks.filter(|one| !may_go(one)).map(|&(_, job, _)| job).collect();
        held.extend(early.iter().map(|job| format!("{} waits for a truck whose slot it would take", job.container)));
        let early: Vec<_> = early.into_iter().map(|job| job.id).collect();
        jobs[..=place].rotate_right(1);
        jobs.retain(|(job, _)| !early.contains(&job.id));
        held.extend(precedence.give_way(jobs));
    }

    pub(super) fn ordered<'a>(&'a self, id: &str, work: &OpenWork) -> Result<Ordered<'a>> {
        let block = self.block(id)?;
        let groups = self.groups(&block.jobs);
        let is_shared = block.record.working_cranes() > 1;
        let crane = CraneState {
            is_alone: groups.iter().filter(|jobs| jobs[0].kind != JobKind::Receive).count() == 1,
            is_jammed: false,
            horizon: if is_shared { FURTHER * LISTED } else { LISTED },
        };
        let (mut jobs, mut held) = self.best_first(id, work, &groups, crane)?;
        let is_late = |job: &Job| job.kind == JobKind::Load && work.start.is_on_truck(&job.container);
        let mut is_tight = false;
        if jobs.is_empty() && block.jobs.iter().any(is_late) {
            (jobs, held) = self.best_first(id, work, &groups, CraneState { is_jammed: true, ..crane })?;
        } else if groups.len() > 1 {
            self.keep_clear_of_dead_ends(work, &groups, &mut jobs, &mut held);
            is_tight = is_shared && !work.has_room_for_all();
        }
        Ok(Ordered { jobs, held, is_tight })
    }
}
