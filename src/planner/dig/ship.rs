//! Loads a call from all its blocks: which box goes in which step, then each crane's lifts, then what they cost.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::choose::{Choosing, Loaded, Place};
use super::fill::Filling;
use super::site::Stuck;
use super::{fewest, timed, tour};
use crate::planner::Budget;
use crate::yard::{Bay, CraneWork, Lift, Quay, StowSlot, Unit, Yard};

/// Looks at a stack that the search by the clock may spend on all blocks together: about a second.
const TIMED_WORK: f64 = 3e7;

/// By block, then by `Unit::id`, which must count from 0: the step of each box that loads.
pub type Steps = Vec<Vec<Option<u32>>>;

#[derive(Debug, Clone, Default)]
pub struct Loading {
    /// In working order, each with its step and its block. A relocation counts towards the next box that its crane loads.
    pub lifts: Vec<(u32, usize, Lift)>,
    /// By block. The waiting of a step goes to its busiest one.
    pub work: Vec<CraneWork>,
    /// The clock cut a search short. The lifts are legal, but another run may find others.
    pub capped: bool,
}

/// The step of a box that has no slot.
pub const LAST: u32 = u32::MAX;

/// Chooses the box for each slot. `boxes` are the blocks and ids of those in the `filling`, by block, bay, row and tier.
pub fn choose(
    yards: &[&Yard],
    boxes: &[(usize, u32)],
    slots: &[StowSlot],
    filling: &Filling,
    quay: Quay,
    budget: &Budget,
) -> Steps {
    let mut numbers: Vec<u32> = filling.slots.iter().flatten().map(|&slot| slots[slot].step).chain([LAST]).collect();
    numbers.sort_unstable();
    numbers.dedup();
    let place = |slot: &Option<usize>| {
        let step = numbers.partition_point(|&number| number < slot.map_or(LAST, |slot| slots[slot].step)) as u32;
        Place { step, sort: slot.and_then(|slot| filling.sorts[slot]).map(|sort| sort as u32) }
    };
    let stacks: Vec<Vec<usize>> = yards.iter().map(|yard| by_id(yard, |stack, _| stack)).collect();
    let stack_of = |&(block, id): &(usize, u32)| (block, stacks[block][id as usize]);
    let bay_of = |one: &(usize, u32)| (one.0, yards[one.0].bay(stack_of(one).1));
    let loaded = |(one, &kind): (&(usize, u32), &Option<usize>)| Loaded {
        block: one.0,
        bay: bay_of(one).1,
        stack: boxes.partition_point(|other| stack_of(other) < stack_of(one))
            ..boxes.partition_point(|other| stack_of(other) <= stack_of(one)),
        neighbours: boxes.partition_point(|other| bay_of(other) < bay_of(one))
            ..boxes.partition_point(|other| bay_of(other) <= bay_of(one)),
        kind,
    };
    let choosing = Choosing {
        boxes: &boxes.iter().zip(&filling.kinds).map(loaded).collect::<Vec<_>>(),
        cranes: &yards.iter().map(|yard| (yard.block().costs, yard.crane)).collect::<Vec<_>>(),
        fitting: &filling.fitting,
        quay,
        steps: numbers.len(),
    };
    let mut steps: Steps = stacks.iter().map(|stacks| vec![None; stacks.len()]).collect();
    for (&(block, id), place) in boxes.iter().zip(choosing.improve(filling.slots.iter().map(place).collect(), budget)) {
        steps[block][id as usize] = Some(numbers[place.step as usize]);
    }
    steps
}

fn by_id<T: Clone + Default>(yard: &Yard, value: impl Fn(usize, &Unit) -> T) -> Vec<T> {
    let mut values = vec![T::default(); yard.all_boxes().count()];
    yard.all_boxes().for_each(|(stack, unit)| values[unit.id as usize] = value(stack, unit));
    values
}

/// Each box's turn: step by step along the shortest way, and in each bay those that need the least digging first.
fn turns(yard: &Yard, steps: &[Option<u32>]) -> Vec<Option<u32>> {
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
    let (mut turns, mut next) = (vec![None; steps.len()], 0..);
    for (mut boxes, tour) in visits.into_values().zip(tour::shortest(&yard.block().costs, yard.crane, &bays)) {
        for mut boxes in tour.iter().filter_map(|bay| boxes.remove(bay)) {
            boxes.sort_unstable();
            boxes.into_iter().for_each(|(.., id)| turns[id as usize] = next.next());
        }
    }
    turns
}

/// Digs by the clock. That search has one order within a step, so it may move a box that could just as well load.
fn timed_lifts(yard: &Yard, steps: &[Option<u32>], work: u64, budget: &Budget) -> Option<Vec<Lift>> {
    let found = timed::dig(yard, &turns(yard, steps), work, budget)?;
    let (mut yard, mut lifts, mut is_aboard) = (yard.clone(), Vec::new(), vec![false; steps.len()]);
    for digging in found.split_inclusive(|lift| matches!(lift, Lift::Load { .. })) {
        let open_step = steps[digging.last()?.id() as usize];
        for lift in digging {
            let (id, [from, to]) = (lift.id(), lift.ends().map(|end| yard.stack_at(end?.spot())));
            if is_aboard[id as usize] {
                continue;
            }
            let (unit, from) = (yard.take(from?)?, yard.next_slot(from?));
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
pub fn load(yards: &[&Yard], steps: &Steps, quay: Quay, budget: &Budget) -> Result<Loading, (usize, Stuck)> {
    let work = (budget.effort * TIMED_WORK) as u64 / yards.len().max(1) as u64;
    let dug: Vec<_> = yards.par_iter().zip(steps).map(|(yard, steps)| lifts(yard, steps, work, budget)).collect();
    let (mut loading, mut busiest) =
        (Loading { capped: (budget.out_of_time)(), ..Loading::default() }, BTreeMap::new());
    for (block, (lifts, yard)) in dug.into_iter().zip(yards).enumerate() {
        let (lifts, first, mut crane) = (lifts.map_err(|stuck| (block, stuck))?, loading.lifts.len(), yard.crane);
        for digging in lifts.split_inclusive(|lift| matches!(lift, Lift::Load { .. })) {
            let Some(&Lift::Load { id, .. }) = digging.last() else { continue };
            loading.lifts.extend(digging.iter().map(|&lift| (steps[block][id as usize].unwrap_or(LAST), block, lift)));
        }
        for in_step in loading.lifts[first..].chunk_by(|a, b| a.0 == b.0) {
            let own: Vec<Lift> = in_step.iter().map(|&(.., lift)| lift).collect();
            let busy_s = yard.block().costs.busy_s(std::mem::replace(&mut crane, own[own.len() - 1].bays()[1]), &own);
            let most = busiest.entry(in_step[0].0).or_insert((busy_s, block));
            *most = if busy_s > most.0 { (busy_s, block) } else { *most };
        }
        loading.work.push(CraneWork::of(yard.crane, &lifts));
    }
    busiest.remove(&LAST);
    busiest.into_values().for_each(|(busy_s, block)| loading.work[block].waiting_s += quay.waiting_s(busy_s));
    loading.work.iter_mut().zip(yards).for_each(|(work, yard)| *work = work.priced(&yard.block().costs));
    loading.lifts.sort_by_key(|&(step, ..)| step);
    Ok(loading)
}
