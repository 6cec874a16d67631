//! Cranes that confirm their jobs: each job takes its time, trucks reach them out of turn, and the quay waits for them.

use std::collections::{BTreeMap, HashMap, HashSet};

use chrono::TimeDelta;
use rand::{RngExt, SeedableRng};
use serde::Serialize;
use uuid::Uuid;

use super::outcome::TruckWait;
use super::player::Player;
use crate::forecast::Random;
use crate::planner::crane;
use crate::terminal::{Arrival, Job, JobGroup, JobView, Result, Terminal};
use crate::yard::{CraneWork, Lift, Quay, Queue, Time};

/// From the gate to the block.
const DRIVE_S: std::ops::Range<f64> = 60.0..crane::DRIVE_S;

/// How a crane picks its next job.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Dispatch {
    JobList,
    /// A truck counts from when it reaches the crane, and a ship's job from when its step begins.
    FirstComeFirstServed,
}

/// The step that one queue's quay cranes are on.
struct OpenStep {
    step: u32,
    since: Time,
    quay: Quay,
}

pub(super) struct Cranes {
    dispatch: Dispatch,
    random: Random,
    /// By block: when the job in hand will be done.
    in_hand: BTreeMap<String, (Time, Uuid)>,
    /// By job: when its truck reaches the crane.
    reaches: HashMap<Uuid, Time>,
    /// By call and queue.
    steps: BTreeMap<(String, Option<Queue>), OpenStep>,
}

pub(super) fn after(time: Time, seconds: f64) -> Time {
    time + TimeDelta::milliseconds((1e3 * seconds) as i64)
}

fn open_job(terminal: &Terminal, id: Uuid) -> Option<&Job> {
    terminal.open_jobs().find(|job| job.id == id)
}

impl Cranes {
    pub fn new(dispatch: Dispatch) -> Self {
        Self {
            dispatch,
            random: Random::seed_from_u64(0),
            in_hand: BTreeMap::new(),
            reaches: HashMap::new(),
            steps: BTreeMap::new(),
        }
    }

    /// Sends a truck on its way to the block.
    pub fn expect(&mut self, arrival: &Arrival) {
        let reaches = after(arrival.arrived_at, self.random.random_range(DRIVE_S));
        self.reaches.extend(arrival.placements.iter().filter_map(|placed| Some((placed.job?, reaches))));
    }

    /// Works until `end`, or until there is nothing left to do.
    pub fn work_until(&mut self, player: &mut Player, end: Time) -> Result<()> {
        loop {
            self.follow_ships(player, None);
            self.start_jobs(player)?;
            let now = player.terminal.now;
            let coming =
                self.reaches.values().chain(self.steps.values().map(|open| &open.since)).filter(|&&at| at > now);
            let next =
                coming.chain(self.in_hand.values().map(|(done, _)| done)).min().copied().filter(|&next| next <= end);
            player.terminal.now = next.unwrap_or(end);
            let Some(next) = next else { return Ok(()) };
            for (block, (_, id)) in Vec::from_iter(self.in_hand.extract_if(.., |_, (done, _)| *done == next)) {
                confirm(player, id)?;
                self.follow_ships(player, Some(&block));
            }
        }
    }

    /// From when the job could be begun.
    fn ready(&self, job: &Job) -> Option<Time> {
        match &job.group {
            JobGroup::Loading(call) => {
                let open = self.steps.get(&(call.clone(), job.queue().cloned()))?;
                (job.step_in_queue() <= open.step).then_some(open.since)
            }
            _ => Some(self.reaches.get(&job.id).copied().unwrap_or(job.issued_at)),
        }
    }

    /// Among the first job of each group, with the time since which it has been ready.
    fn next_job(&self, terminal: &Terminal, block: &str) -> Result<Option<(Time, Job, JobView)>> {
        let mut groups = HashSet::new();
        let mut ready = terminal.job_list(block)?.jobs.into_iter().filter_map(|listed| {
            let job = open_job(terminal, listed.id).filter(|job| groups.insert(&job.group))?;
            Some((self.ready(job).filter(|&since| since <= terminal.now)?, job.clone(), listed))
        });
        Ok(match self.dispatch {
            Dispatch::JobList => ready.next(),
            Dispatch::FirstComeFirstServed => ready.min_by_key(|(since, ..)| *since),
        })
    }

    /// Gives each idle crane a job, if one is ready.
    fn start_jobs(&mut self, player: &mut Player) -> Result<()> {
        let now = player.terminal.now;
        let idle = player
            .terminal
            .blocks
            .iter()
            .filter(|(id, block)| !block.jobs.is_empty() && !self.in_hand.contains_key(*id));
        for block in Vec::from_iter(idle.map(|(_, block)| block.record.clone())) {
            let Some((since, job, listed)) = self.next_job(&player.terminal, &block.id)? else { continue };
            let lift = Lift::between(listed.from, listed.to.filter(|to| to.block.is_none()).map(|to| to.slot));
            let busy_s = block.layout.costs.busy_s(block.crane_bay, lift.as_slice());
            if self.reaches.remove(&job.id).is_some() {
                let wait = TruckWait { seconds: (now - since).as_seconds_f64(), while_loading: !self.steps.is_empty() };
                player.outcome.truck_waits.push(wait);
            }
            player.terminal.start_job(&job, None)?;
            player.finish()?;
            self.in_hand.insert(block.id, (after(now, busy_s), job.id));
        }
        Ok(())
    }

    /// Ends the steps whose last box has left the yard, and opens the next. `block` has just delivered one.
    fn follow_ships(&mut self, player: &mut Player, block: Option<&str>) {
        let now = player.terminal.now;
        let mut open = BTreeMap::new();
        for call in player.terminal.calls.values().map(|call| &call.record) {
            let Some(progress) = &call.loading else { continue };
            let quay = Quay { cranes: call.quay_cranes, step_s: progress.step_s };
            for (queue, step) in progress.all_queues().filter_map(|(queue, own)| Some((queue, own.step()?))) {
                let quay = quay.of_queue(queue, progress.queues.len());
                open.insert((call.id.clone(), queue.cloned()), OpenStep { step, since: now, quay });
            }
        }
        for (key, was) in std::mem::take(&mut self.steps) {
            if open.get(&key).is_some_and(|own| own.step == was.step) {
                open.insert(key, was);
                continue;
            }
            let fed_s = (now - was.since).as_seconds_f64();
            if let Some(block) = block {
                let waiting = CraneWork { waiting_s: was.quay.waiting_s(fed_s), ..CraneWork::default() };
                player.charge_loading(&key.0, waiting.priced(&player.terminal.blocks[block].record.layout.costs));
            }
            open.entry(key).and_modify(|next| next.since = after(was.since, was.quay.lasts_s(fed_s)));
        }
        self.steps = open;
    }
}

/// Ends a job in hand, and scores its lift.
fn confirm(player: &mut Player, id: Uuid) -> Result<()> {
    let Some(job) = open_job(&player.terminal, id).cloned() else { return Ok(()) };
    let call = player.terminal.containers.get(&job.container).and_then(|record| record.call.clone());
    let (done, _) = player.terminal.confirm(&job, None, None)?;
    let rates = player.terminal.block(&job.block)?.record.layout.costs;
    if let Some((crane, lift)) = done.made.and_then(|made| Some((made.crane, made.lift()?))) {
        let work = CraneWork::of(crane, &[lift]);
        match &job.group {
            JobGroup::Receive(_) if job.is_for_import => player.outcome.charge_discharge(rates, work, 0.0),
            JobGroup::GateOut(_) if job.is_for_import => player.outcome.charge_pickup(rates, work),
            JobGroup::Restack(None) => player.outcome.charge_idle(rates, 1, rates.busy_s(crane, &[lift])),
            JobGroup::Receive(_) => player.charge_gate(&job.block, call.as_ref(), work),
            JobGroup::GateOut(_) => player.charge_gate(&job.block, None, work),
            JobGroup::Loading(call) => player.charge_loading(call, work.priced(&rates)),
            JobGroup::Restack(_) => player.outcome.cost.total_s += rates.busy_s(crane, &[lift]),
        }
    }
    player.finish()
}
