//! Each crane's lifts for boxes whose steps are known, and what they cost.
//!
//! A block is dug by the clock (`timed`) and, at full effort, also for the `fewest` relocations. The quicker is kept.

pub(super) mod bay;
mod crane;
pub(super) mod fewest;
mod rescue;
mod timed;
mod work;
pub(super) mod worksite;

use std::collections::BTreeMap;

use rayon::prelude::*;

use self::worksite::Stuck;
use super::steps::{LAST, Steps, Stowages};
use super::tour;
use crate::planner::Budget;
use crate::yard::{Bay, CraneWork, Feed, Lift, Quay, StepTime, Yard};

/// Looks at a stack that the search by the clock may spend on all blocks together: about a second.
const TIMED_WORK: f64 = 3e7;

/// One lift of a loading. A relocation counts towards the next box that its crane loads.
#[derive(Debug, Clone, Copy)]
pub struct Dug {
    pub step: u32,
    pub block: usize,
    pub lift: Lift,
    /// The id of the box that it loads, or digs for.
    pub loads: u32,
}

#[derive(Debug, Clone, Default)]
pub struct Loading {
    /// In working order.
    pub lifts: Vec<Dug>,
    /// By block.
    pub work: Vec<CraneWork>,
    /// The clock cut a search short. The lifts are legal, but another run may find others.
    pub capped: bool,
}

/// Each box's rank: step by step along the shortest way, and in each bay those that need the least digging first.
fn ranks(yard: &Yard, steps: &[Option<u32>]) -> Vec<Option<u32>> {
    let mut visits = BTreeMap::<u32, BTreeMap<Bay, Vec<_>>>::new();
    for stack in yard.stacks() {
        for (index, unit) in yard.boxes(stack).iter().enumerate() {
            let Some(step) = steps[unit.id as usize] else { continue };
            let above = yard.above(stack, index);
            let depth = above.clone().count();
            let in_the_way = above.filter(|other| steps[other.id as usize].is_none_or(|other| other > step)).count();
            visits.entry(step).or_default().entry(yard.bay(stack)).or_default().push((in_the_way, depth, unit.id));
        }
    }
    let bays: Vec<Vec<Bay>> = visits.values().map(|bays| bays.keys().copied().collect()).collect();
    let mut ranks = vec![None; steps.len()];
    let mut next = 0..;
    for (mut boxes, tour) in visits.into_values().zip(tour::shortest(&yard.block().costs, yard.crane, &bays)) {
        for mut boxes in tour.iter().filter_map(|bay| boxes.remove(bay)) {
            boxes.sort_unstable();
            boxes.into_iter().for_each(|(.., id)| ranks[id as usize] = next.next());
        }
    }
    ranks
}

/// Digs by the clock. That search has one order within a step, so it may move a box that could just as well load.
fn timed_lifts(yard: &Yard, steps: &[Option<u32>], work: u64, budget: &Budget) -> Option<Vec<Lift>> {
    let found = timed::dig(yard, &ranks(yard, steps), work, budget)?;
    let mut yard = yard.clone();
    let mut lifts = Vec::new();
    let mut is_aboard = vec![false; steps.len()];
    for digging in found.split_inclusive(|lift| matches!(lift, Lift::Load { .. })) {
        let open_step = steps[digging.last()?.id() as usize];
        for lift in digging {
            let (id, [from, to]) = (lift.id(), lift.ends().map(|end| yard.stack_at(end?.spot())));
            if is_aboard[id as usize] {
                continue;
            }
            let unit = yard.take(from?)?;
            let from = yard.next_slot(from?);
            is_aboard[id as usize] = steps[id as usize] == open_step;
            lifts.push(match to.filter(|_| !is_aboard[id as usize]) {
                Some(to) => Lift::Relocate { id, from, to: yard.put(to, unit) },
                None => Lift::Load { id, from },
            });
        }
    }
    Some(lifts)
}

/// How long the digger's rule alone takes to load the block, if it can.
pub(super) fn quick_s(yard: &Yard, steps: &[Option<u32>]) -> Option<f64> {
    let lifts = timed_lifts(yard, steps, 0, &Budget { out_of_time: &|| true, ..Budget::FULL })?;
    Some(yard.block().costs.busy_s(yard.crane, &lifts))
}

/// The quicker of two searches: by the clock, and for the fewest relocations.
fn lifts(yard: &Yard, steps: &[Option<u32>], work: u64, budget: &Budget) -> Result<Vec<Lift>, Stuck> {
    let timed = timed_lifts(yard, steps, work, budget);
    let relocates = |lifts: &Vec<Lift>| lifts.iter().any(|lift| matches!(lift, Lift::Relocate { .. }));
    if timed.as_ref().is_some_and(|lifts| !relocates(lifts) || budget.effort < 1.0) {
        return Ok(timed.unwrap_or_default());
    }
    let seconds = |lifts: &[Lift]| yard.block().costs.busy_s(yard.crane, lifts);
    match (fewest::plan(yard, &|unit| steps[unit.id as usize], budget.out_of_time), timed) {
        (Ok(fewest), Some(timed)) if seconds(&timed) < seconds(&fewest) => Ok(timed),
        (Ok(fewest), _) => Ok(fewest),
        (Err(stuck), timed) => timed.ok_or(stuck),
    }
}

/// The lifts that load each box in its step. A failure names its block.
pub fn load(yards: &[&Yard], steps: &Steps, budget: &Budget) -> Result<Loading, (usize, Stuck)> {
    let work = (budget.effort * TIMED_WORK) as u64 / yards.len().max(1) as u64;
    let dug: Vec<_> = yards.par_iter().zip(steps).map(|(yard, steps)| lifts(yard, steps, work, budget)).collect();
    let mut loading = Loading { capped: (budget.out_of_time)(), ..Loading::default() };
    for (block, (lifts, yard)) in dug.into_iter().zip(yards).enumerate() {
        let lifts = lifts.map_err(|stuck| (block, stuck))?;
        for digging in lifts.split_inclusive(|lift| matches!(lift, Lift::Load { .. })) {
            let Some(&Lift::Load { id, .. }) = digging.last() else { continue };
            let step = steps[block][id as usize].unwrap_or(LAST);
            loading.lifts.extend(digging.iter().map(|&lift| Dug { step, block, lift, loads: id }));
        }
        loading.work.push(CraneWork::of(yard.crane, &lifts).priced(&yard.block().costs));
    }
    loading.lifts.sort_by_key(|dug| dug.step);
    Ok(loading)
}

impl Loading {
    /// Adds to each block's work the time that the quay waits for it, and gives what each step takes.
    pub fn keep_quay_waiting<'a>(&mut self, yards: &[&Yard], stowages: &Stowages<'a>, quay: Quay) -> Vec<StepTime<'a>> {
        let mut cranes: Vec<Bay> = yards.iter().map(|yard| yard.crane).collect();
        let feed = |&Dug { block, lift, loads, .. }: &Dug| {
            let from = std::mem::replace(&mut cranes[block], lift.bays()[1]);
            let stowage = stowages[block][loads as usize]??;
            let busy_s = yards[block].block().costs.busy_s(from, &[lift]);
            Some(Feed {
                queue: stowage.queue.as_ref(),
                step: stowage.step,
                block,
                team: yards[block].team,
                lift,
                busy_s,
            })
        };
        let steps = quay.play(&self.lifts.iter().filter_map(feed).collect::<Vec<_>>());
        for step in &steps {
            self.work[step.last_block].waiting_s += step.waiting_s;
        }
        for (work, yard) in self.work.iter_mut().zip(yards) {
            *work = work.priced(&yard.block().costs);
        }
        steps
    }
}
