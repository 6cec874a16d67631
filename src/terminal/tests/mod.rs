//! Seeded random shifts on very small blocks. After every step, the cranes must be able to get to the end.

mod cranes;
mod progress;
mod steps;

use std::collections::BTreeSet;

use rand::seq::{IndexedRandom, IteratorRandom};
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use self::steps::{DISTURBANCES, EVERYDAY, Step};
use super::*;
use crate::forecast::Random;
use crate::planner::Budget;
use crate::yard::{Bay, Block, ContainerNumber, Slot};

const QUICK: Budget = Budget { effort: 0.0, ..Budget::FULL };
const STEPS: usize = 50;
/// `STACKPLAN_TEST_SHIFTS` asks for more.
const SHIFTS: u64 = 150;
/// Later seeds with rare tangles, such as two jobs that undo each other.
const HARD_SHIFTS: [u64; 10] = [666, 668, 944, 1040, 1257, 1430, 1569, 1700, 2972, 4740];
const REMEDY: &str = "a remedy";

#[derive(Clone)]
struct Shift {
    terminal: Terminal,
    random: Random,
    serial: u32,
}

impl Shift {
    /// Block A confirms its jobs. B does in every other shift, so that calls have blocks of both kinds. If A `is_long`,
    /// it has room for three cranes.
    fn open(seed: u64, is_long: bool) -> Self {
        let mut random = Random::seed_from_u64(seed);
        let mut terminal = Terminal { now: "2026-03-02T08:00:00Z".parse().unwrap(), ..Terminal::default() };
        for id in ["A", "B"] {
            let bays = *[2, 2, 4].choose(&mut random).unwrap();
            let bays = if is_long && id == "A" { bays + 4 } else { bays };
            let layout = Block {
                crane_gap_bays: 2,
                own_crane: !is_long || id == "B" || seed.is_multiple_of(3),
                confirm_jobs: id == "A" || seed.is_multiple_of(2),
                one_length_per_bay: random.random_bool(0.5),
                reefer_bays: Some(vec![Bay(1), Bay(2)]),
                ..Block::plain(bays, random.random_range(1..=2), random.random_range(2..=3))
            };
            terminal.blocks.insert(id.into(), BlockState::new(BlockRecord::new(id, layout, terminal.now)));
        }
        Self { terminal, random, serial: 0 }
    }

    /// Makes a change as the service does: whole, or not at all.
    fn change<T>(&mut self, apply: impl FnOnce(&mut Terminal) -> Result<T>) -> Result<T> {
        let mut changed = self.terminal.clone();
        changed.now += chrono::TimeDelta::minutes(1);
        let outcome = apply(&mut changed).and_then(|outcome| Ok((outcome, changed.finish()?)));
        if let Err(failure) = &outcome {
            assert_ne!(failure.code, Code::Internal, "{failure}");
        }
        let (outcome, finished) = outcome?;
        assert_eq!(finished.dropped_plans, [""; 0]);
        changed.calls.retain(|_, call| call.record.status == CallStatus::Open);
        self.terminal = changed;
        self.check_gaps();
        Ok(outcome)
    }

    fn any_call(&mut self) -> Option<String> {
        self.terminal.calls.keys().choose(&mut self.random).cloned()
    }

    fn any_box(&mut self) -> Option<ContainerRecord> {
        self.terminal.containers.values().filter(|record| record.stands()).choose(&mut self.random).cloned()
    }

    fn job(&self, listed: &JobView) -> Job {
        let mut all = self.terminal.open_jobs().chain(self.terminal.blocks.values().flat_map(BlockState::in_hand));
        let open = all.find(|job| job.id == listed.id).cloned();
        open.unwrap_or_else(|| self.terminal.listed_gantry_job(&listed.block, listed.id).unwrap())
    }

    /// Each crane's, with its name.
    fn lists(&self, block: &str) -> Vec<(Option<String>, JobList)> {
        let list = |crane: Crane| (crane.name.clone(), self.terminal.job_list_of(block, crane.name.as_ref()).unwrap());
        self.terminal.blocks[block].record.cranes().into_iter().map(list).collect()
    }

    /// What stands in the blocks whose cranes confirm their jobs, or in the others.
    fn ground(&self, is_confirmed: bool) -> BTreeSet<(String, Slot, ContainerNumber)> {
        let confirms =
            |record: &&ContainerRecord| self.terminal.blocks[&record.block].record.layout.confirm_jobs == is_confirmed;
        let standing = self.terminal.containers.values().filter(|record| record.stands()).filter(confirms);
        standing.map(|record| (record.block.clone(), record.slot, record.number.clone())).collect()
    }
}

impl std::fmt::Display for Shift {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        for (id, block) in &self.terminal.blocks {
            let Block { bays, rows, tiers, one_length_per_bay, confirm_jobs, .. } = block.record.layout;
            writeln!(f, "{id}: {bays} x {rows} x {tiers}, one length {one_length_per_bay}, confirms {confirm_jobs}")?;
            writeln!(f, "  {:?}", block.runway())?;
            for one in self.terminal.containers.values().filter(|one| one.block == *id) {
                writeln!(f, "  {} {:?} {}, {}, {:?}", one.number, one.whereabouts, one.slot, one.cargo, one.call)?;
            }
            for job in block.jobs.iter() {
                let Job { kind, container, step, to, to_block, .. } = job;
                writeln!(
                    f,
                    "  {kind:?} {container}, step {step}, to {to_block:?} {to:?}, in hand {}",
                    job.is_in_hand()
                )?;
            }
        }
        Ok(())
    }
}

/// Gives the steps that ever succeeded. `is_allowed` judges each remedy that the cranes need.
fn play(
    seed: u64,
    steps: &[Step],
    is_allowed: fn(&str) -> bool,
) -> std::result::Result<BTreeSet<&'static str>, String> {
    let mut shift = Shift::open(seed, steps.iter().any(|step| step.name == cranes::STEPS[0].name));
    let mut done = BTreeSet::new();
    for _ in 0..STEPS {
        let step = steps.choose_weighted(&mut shift.random, |step| step.weight).unwrap();
        let before = shift.clone();
        if (step.make)(&mut shift).is_none() {
            continue;
        }
        let fault =
            |why: String| format!("seed {seed}: {why}. It was\n{before}and after {:?} it is\n{shift}", step.name);
        // A block that confirms nothing may have been told to send a box over.
        let mut ground = shift.ground(true);
        ground.retain(|(_, _, number)| before.ground(false).iter().all(|(_, _, other)| other != number));
        if !step.moves_boxes && ground != before.ground(true) {
            return Err(fault("a box has moved unasked".into()));
        }
        let remedies = shift.clone().finish_all_work().map_err(fault)?;
        done.insert(step.name);
        done.extend((!remedies.is_empty()).then_some(REMEDY));
        if let Some(remedy) = remedies.into_iter().find(|remedy| !is_allowed(remedy)) {
            return Err(fault(remedy));
        }
    }
    Ok(done)
}

/// Gives whether any remedy was needed.
fn play_all(steps: &[Step], is_allowed: fn(&str) -> bool) -> bool {
    let shifts = std::env::var("STACKPLAN_TEST_SHIFTS").map_or(SHIFTS, |count| count.parse().unwrap());
    let seeds = BTreeSet::from_iter((0..shifts).chain(HARD_SHIFTS));
    let outcomes: Vec<_> = seeds.par_iter().map(|&seed| play(seed, steps, is_allowed)).collect();
    let faults: Vec<&str> = outcomes.iter().filter_map(|outcome| outcome.as_ref().err().map(String::as_str)).collect();
    assert!(faults.is_empty(), "{} of {} shifts:\n{}", faults.len(), seeds.len(), faults.join("\n"));
    let mut done: BTreeSet<_> = outcomes.into_iter().flatten().flatten().collect();
    let needed_remedy = done.remove(REMEDY);
    assert_eq!(done.len(), steps.len(), "only {done:?} ever succeeded");
    needed_remedy
}

#[test]
fn on_an_everyday_shift_no_truck_loses_its_slot() {
    play_all(&EVERYDAY, |remedy| !remedy.contains("no slot is free"));
}

#[test]
fn whatever_happens_the_cranes_finish_or_the_list_names_a_remedy_that_works() {
    let needed_remedy = play_all(&[&EVERYDAY[..], &DISTURBANCES[..]].concat(), |_| true);

    assert!(needed_remedy, "no shift was hard enough to need a remedy");
}

#[test]
fn cranes_that_share_move_and_fail_keep_their_gap_and_finish_the_work() {
    let needed_remedy = play_all(&[&EVERYDAY[..], &DISTURBANCES[..], &cranes::STEPS[..]].concat(), |_| true);

    assert!(needed_remedy, "no shift was hard enough to need a remedy");
}
