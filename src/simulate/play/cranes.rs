//! Cranes that confirm their jobs: each job takes its time, trucks reach them out of turn, and the quay waits for them.

use std::collections::{BTreeMap, HashMap, HashSet};

use chrono::TimeDelta;
use rand::{RngExt, SeedableRng};
use serde::Serialize;
use uuid::Uuid;

use super::fleet::Fleet;
use super::outcome::TruckWait;
use super::player::Player;
use crate::forecast::Random;
use crate::planner::crane;
use crate::terminal::{BlockState, Crane, Job, JobGroup, JobKind, Result, Terminal};
use crate::yard::{CraneWork, Lift, Quay, Queue, Time};

/// From the gate to the block.
const DRIVE_S: std::ops::Range<f64> = 60.0..crane::DRIVE_S;

/// Once all trucks have come, cranes that have begun no job for so long are stuck.
const STUCK: TimeDelta = TimeDelta::weeks(1);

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
    fleet: Option<Fleet>,
    /// By block and crane: when the job in hand will be done.
    in_hand: BTreeMap<(String, Option<String>), Time>,
    /// When a crane last began a job.
    last_start: Time,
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
    pub fn new(dispatch: Dispatch, fleet: Option<Fleet>) -> Self {
        Self {
            dispatch,
            random: Random::seed_from_u64(0),
            fleet,
            in_hand: BTreeMap::new(),
            last_start: Time::default(),
            reaches: HashMap::new(),
            steps: BTreeMap::new(),
        }
    }

    /// Sends a truck on its way to the block.
    pub fn expect_truck(&mut self, jobs: impl IntoIterator<Item = Uuid>, at_gate: Time) {
        let reaches = after(at_gate, self.random.random_range(DRIVE_S));
        self.reaches.extend(jobs.into_iter().map(|job| (job, reaches)));
    }

    /// Works until `end`, or until there is nothing left to do.
    pub fn work_until(&mut self, player: &mut Player, end: Time) -> Result<()> {
        loop {
            self.follow_ships(player, None);
            self.fleet.iter_mut().try_for_each(|fleet| fleet.move_on(player))?;
            self.start_jobs(player)?;
            self.help_out(player)?;
            let now = player.terminal.now;
            let goes_on = end < Time::MAX_UTC
                || (player.terminal.open_jobs().any(Job::is_awaited) && now - self.last_start < STUCK);
            let of_fleet = self.fleet.as_ref().filter(|_| goes_on).map(Fleet::next_time);
            let coming =
                self.reaches.values().chain(self.steps.values().map(|open| &open.since)).filter(|&&at| at > now);
            let next = coming.chain(self.in_hand.values()).chain(&of_fleet).min().copied().filter(|&next| next <= end);
            let Some(next) = next else {
                player.terminal.now = if end < Time::MAX_UTC { end } else { now };
                return Ok(());
            };
            player.terminal.now = next;
            for ((block, crane), _) in Vec::from_iter(self.in_hand.extract_if(.., |_, done| *done == next)) {
                confirm(player, &block, crane.as_ref())?;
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

    /// The first job of each group that is ready, best first, with the time since which it has been.
    fn next_jobs(&self, terminal: &Terminal, block: &str, crane: Option<&String>) -> Result<Vec<(Time, Job)>> {
        let mut groups = HashSet::new();
        let mut ready = Vec::new();
        for listed in terminal.job_list_of(block, crane)?.jobs {
            if listed.kind == JobKind::Gantry {
                return Ok(vec![(terminal.now, terminal.listed_gantry_job(block, listed.id)?)]);
            }
            // A ship's queues each go at their own pace.
            let job = open_job(terminal, listed.id).filter(|job| groups.insert((&job.group, job.queue())));
            ready.extend(
                job.and_then(|job| Some((self.ready(job).filter(|&since| since <= terminal.now)?, job.clone()))),
            );
        }
        if self.dispatch == Dispatch::FirstComeFirstServed {
            ready.sort_by_key(|(since, _)| *since);
        }
        Ok(ready)
    }

    /// Gives each idle crane a job, if one is ready.
    fn start_jobs(&mut self, player: &mut Player) -> Result<()> {
        let now = player.terminal.now;
        let has_work = |block: &&BlockState| {
            block.jobs.iter().any(|job| !job.is_in_hand() && self.ready(job).is_some_and(|since| since <= now))
        };
        let mut idle = Vec::new();
        for BlockState { record, .. } in player.terminal.blocks.values().filter(has_work) {
            let cranes = record
                .cranes()
                .into_iter()
                .filter(|crane| !self.in_hand.contains_key(&(record.id.clone(), crane.name.clone())));
            idle.extend(cranes.map(|crane| (record.id.clone(), crane)));
        }
        for (block, Crane { name, bay, .. }) in idle {
            // A job further down the list may be too near another crane.
            let mut ready = self.next_jobs(&player.terminal, &block, name.as_ref())?.into_iter();
            let started = ready
                .find_map(|(since, job)| Some((since, player.terminal.start_job(&job, name.as_deref(), None).ok()?)));
            let Some((since, job)) = started else { continue };
            let rates = player.rates(&block);
            let waited_s = (now - since).as_seconds_f64();
            let busy_s = match job.kind {
                JobKind::Gantry => job.stops().iter().map(|&to| rates.travel_s(bay, to)).sum(),
                _ => rates.busy_s(bay, Lift::between(job.from, job.to.filter(|_| job.to_block.is_none())).as_slice()),
            };
            if self.reaches.remove(&job.id).is_some() {
                player.outcome.truck_waits.push(TruckWait { seconds: waited_s, while_loading: !self.steps.is_empty() });
            } else if job.kind == JobKind::Receive && job.is_for_import {
                player.outcome.charge_discharge(rates, CraneWork::default(), rates.discharge_waiting_s(waited_s));
            }
            player.finish()?;
            self.in_hand.insert((block, name), after(now, busy_s));
            self.last_start = now;
        }
        Ok(())
    }

    /// A crane can be spared if nothing in its block can be done, even once the trucks on their way have come.
    fn help_out(&mut self, player: &mut Player) -> Result<()> {
        let mut waiting = Vec::new();
        let mut idle = Vec::new();
        for block in player.terminal.blocks.values().filter(|_| self.fleet.is_some()) {
            let since = block.jobs.iter().filter(|job| job.is_awaited()).filter_map(|job| self.ready(job)).min();
            match since {
                Some(since) if block.record.working_cranes() == 0 => waiting.push((since, block.record.id.clone())),
                Some(_) => {}
                None => idle.extend(block.record.fleet.named.iter().filter_map(|crane| crane.name.clone())),
            }
        }
        let Some(fleet) = &mut self.fleet else { return Ok(()) };
        fleet.help_out(&player.terminal, waiting, idle);
        fleet.move_on(player)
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
fn confirm(player: &mut Player, block: &str, crane: Option<&String>) -> Result<()> {
    let Some(job) = player.terminal.block(block)?.in_hand_of(crane).cloned() else { return Ok(()) };
    let call = player.terminal.containers.get(&job.container).and_then(|record| record.call.clone());
    let (done, _) = player.terminal.confirm(&job, job.crane.as_deref(), None, None)?;
    let rates = player.terminal.block(&job.block)?.record.layout.costs;
    if let Some((crane, lift)) = done.made.and_then(|made| Some((made.crane, made.lift()?))) {
        let work = CraneWork::of(crane, &[lift]);
        match &job.group {
            _ if job.kind == JobKind::Gantry => player.outcome.cost.total_s += rates.travel_s(crane, lift.bays()[1]),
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
