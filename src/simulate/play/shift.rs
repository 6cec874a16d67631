//! Plays a case against the clock: cranes confirm their jobs, trucks reach them out of turn, and ships load meanwhile.

use std::collections::{BTreeMap, HashMap};

use chrono::TimeDelta;
use rand::{RngExt, SeedableRng};
use serde::Serialize;
use uuid::Uuid;

use super::outcome::{Objective, Stopped};
use super::player::Player;
use crate::forecast::Random;
use crate::planner::{Budget, Planner, crane};
use crate::simulate::Case;
use crate::simulate::case::Event;
use crate::terminal::{Code, JobKind, JobView, Loading, Result};
use crate::yard::{Invalid, Lift, Time};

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

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Waits {
    /// For each box, from its truck reaching the crane to the crane starting on it, and whether a ship was loading.
    pub trucks_s: Vec<(f64, bool)>,
    /// Of all the quay cranes together.
    pub quay_s: f64,
    pub relocations: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Happening {
    OfCase(Event),
    /// The call with this index begins to load.
    Berthing(usize),
}

/// The step that a ship's quay cranes are on.
struct Berth {
    step: Option<u32>,
    since: Time,
    step_s: Option<f64>,
    cranes: u16,
}

struct Shift<'a> {
    player: Player<'a>,
    dispatch: Dispatch,
    /// By block: the job in hand, and when it will be done.
    in_hand: BTreeMap<String, (Time, JobView)>,
    /// By job: when its truck reaches the crane.
    reaches: HashMap<Uuid, Time>,
    /// By call.
    berths: BTreeMap<String, Berth>,
    waits: Waits,
}

fn after(time: Time, seconds: f64) -> Time {
    time + TimeDelta::milliseconds((1e3 * seconds) as i64)
}

impl Shift<'_> {
    /// From when the job could be begun.
    fn ready(&self, job: &JobView) -> Option<Time> {
        let Some(berth) =
            job.call.as_ref().and_then(|call| self.berths.get(call)).filter(|_| job.kind != JobKind::Receive)
        else {
            return self.reaches.get(&job.id).copied();
        };
        let step = self.player.terminal.open_jobs().find(|open| open.id == job.id)?.step;
        (Some(step) == berth.step).then_some(berth.since)
    }

    /// Gives each idle crane a job, if one is ready.
    fn start_jobs(&mut self) -> Result<()> {
        let (terminal, now) = (&self.player.terminal, self.player.terminal.now);
        for (id, block) in terminal.blocks.iter().filter(|(_, block)| !block.jobs.is_empty()) {
            if self.in_hand.contains_key(id) {
                continue;
            }
            let (mut jobs, mut ships) = (terminal.job_list(id)?.jobs, Vec::new());
            jobs.retain(|job| {
                job.kind == JobKind::Receive
                    || (!ships.contains(&job.call) && {
                        ships.push(job.call.clone());
                        true
                    })
            });
            let mut ready =
                jobs.into_iter().filter_map(|job| Some((self.ready(&job).filter(|&since| since <= now)?, job)));
            let chosen =
                if self.dispatch == Dispatch::JobList { ready.next() } else { ready.min_by_key(|(since, _)| *since) };
            let Some((since, job)) = chosen else { continue };
            let lift = Lift::between(job.from, job.to.as_ref().filter(|to| to.block.is_none()).map(|to| to.slot));
            let busy_s = block.record.layout.costs.busy_s(block.record.crane_bay, lift.as_slice());
            self.waits.trucks_s.extend(
                self.reaches.remove(&job.id).map(|_| ((now - since).as_seconds_f64(), !self.berths.is_empty())),
            );
            self.waits.relocations += u32::from(job.kind == JobKind::Relocate);
            self.in_hand.insert(id.clone(), (after(now, busy_s), job));
        }
        Ok(())
    }

    /// A step lasts its `step_s`, or until its last box has left the yard.
    fn follow_ships(&mut self) {
        let terminal = &self.player.terminal;
        self.berths.retain(|call, berth| {
            let step = terminal.calls.get(call).and_then(|call| call.record.loading.as_ref()?.step());
            if step != berth.step {
                let due = after(berth.since, berth.step_s.unwrap_or(0.0));
                let late_s = berth.step_s.map_or(0.0, |_| (terminal.now - due).as_seconds_f64().max(0.0));
                self.waits.quay_s += f64::from(berth.cranes) * late_s;
                (berth.step, berth.since) = (step, due.max(terminal.now));
            }
            step.is_some()
        });
    }

    /// Lets the cranes work until `end`, or until they have nothing left to do.
    fn run_until(&mut self, end: Time) -> Result<()> {
        loop {
            self.start_jobs()?;
            let now = self.player.terminal.now;
            let coming = self
                .reaches
                .values()
                .copied()
                .chain(self.berths.values().map(|berth| berth.since))
                .filter(|&at| at > now);
            let next = coming.chain(self.in_hand.values().map(|(done, _)| *done)).min().filter(|&next| next <= end);
            self.player.terminal.now = next.unwrap_or(end);
            let Some(next) = next else { return Ok(()) };
            for (_, (_, listed)) in self.in_hand.extract_if(.., |_, (done, _)| *done == next).collect::<Vec<_>>() {
                let job = self.player.terminal.open_jobs().find(|job| job.id == listed.id).cloned();
                if let Some(job) = job {
                    self.player.terminal.confirm(&job, listed.to.clone().map(Into::into), None)?;
                    self.player.finish()?;
                }
            }
            self.follow_ships();
        }
    }

    fn start_loading(&mut self, id: &str) -> Result<()> {
        let call = self.player.terminal.call(id)?.record.clone();
        let stow_plan = self.player.stow_plan(&call)?;
        let (terminal, loading) =
            (&mut self.player.terminal, Loading { stow_plan: stow_plan.as_ref(), ..Loading::default() });
        terminal.load_out(id, loading, &mut terminal.work_list(id, loading, self.player.budget)?)?;
        if let Some(progress) = &terminal.call(id)?.record.loading {
            self.berths.insert(
                id.into(),
                Berth { step: progress.step(), since: terminal.now, step_s: progress.step_s, cranes: call.quay_cranes },
            );
        }
        self.player.finish()
    }
}

/// Each ship begins to load when the case says that it departs.
pub fn play_shift(
    case: &Case,
    planner: &dyn Planner,
    dispatch: Dispatch,
    budget: &Budget,
) -> std::result::Result<Waits, Stopped> {
    case.check()?;
    if !case.changes.is_empty() {
        return Err(Invalid("a shift is played without changes; leave them out of the case".into()).into());
    }
    let mut player = Player::new(case, planner, Objective::Crane, budget);
    player.terminal.blocks.values_mut().for_each(|block| block.record.layout.confirm_jobs = true);
    let (in_hand, reaches, berths, waits) = Default::default();
    let (mut shift, mut random) =
        (Shift { player, dispatch, in_hand, reaches, berths, waits }, Random::seed_from_u64(0));
    let mut events: Vec<_> = case.events().into_iter().map(|(at, event)| (at, Happening::OfCase(event))).collect();
    events.extend(case.calls.iter().enumerate().map(|(index, call)| (call.departs_at, Happening::Berthing(index))));
    events.sort();
    let foul = |at| move |failure: crate::terminal::Failure| Stopped::Foul { at, why: failure.detail };
    for &(at, event) in &events {
        shift.run_until(at).map_err(foul(at))?;
        match event {
            Happening::OfCase(Event::Register(index)) => shift.player.register(&case.calls[index]).map_err(foul(at))?,
            Happening::OfCase(Event::Arrive(index)) => {
                let (issued, reaches) = (shift.player.terminal.next_job, after(at, random.random_range(DRIVE_S)));
                shift.player.arrive(&case.arrivals[index])?;
                let new = shift
                    .player
                    .terminal
                    .open_jobs()
                    .filter(|job| job.kind == JobKind::Receive && job.id.as_u128() > issued);
                shift.reaches.extend(new.map(|job| (job.id, reaches)));
            }
            Happening::OfCase(Event::Change(_)) => {}
            Happening::Berthing(index) => shift.start_loading(&case.calls[index].id).map_err(foul(at))?,
        }
    }
    let at = events.last().map_or(Time::MIN_UTC, |&(at, _)| at);
    shift.run_until(Time::MAX_UTC).map_err(foul(at))?;
    match shift.player.terminal.open_jobs().next() {
        Some(job) => {
            Err(foul(at)(Code::NoRoom.because(format!("the crane of block {} is stuck; give it more room", job.block))))
        }
        None => Ok(shift.waits),
    }
}
