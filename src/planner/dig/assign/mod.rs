//! Which box fills which slot of a stow plan.
//!
//! `fill` matches as many boxes to slots as can be, `anneal` trades them for a quicker loading, and the quay cranes'
//! `queues` are merged into one order of work.

mod anneal;
pub mod fill;
pub mod queues;

use self::anneal::{Choosing, Loaded, Place};
use self::fill::Filling;
use super::steps::LAST;
use crate::planner::Budget;
use crate::yard::{Quay, Rounds, StackId, StowSlot, Yard};

/// Chooses the box for each slot, and gives each box's. `boxes` are the blocks and ids of those in the `filling`, by
/// block, bay, row and tier. The queues are taken to keep abreast.
pub fn choose(
    yards: &[&Yard],
    boxes: &[(usize, u32)],
    slots: &[StowSlot],
    filling: &Filling,
    quay: Quay,
    budget: &Budget,
) -> Vec<Option<usize>> {
    let filled = || filling.slots.iter().flatten().copied();
    let rounds = Rounds::of(filled().map(|slot| (slots[slot].queue.as_ref(), slots[slot].step)));
    let round = |slot: usize| rounds.round(slots[slot].queue.as_ref(), slots[slot].step);
    let mut numbers: Vec<u32> = filled().map(round).chain([LAST]).collect();
    numbers.sort_unstable();
    numbers.dedup();
    let place = |slot: &Option<usize>| {
        let step = numbers.partition_point(|&number| number < slot.map_or(LAST, round)) as u32;
        let slot_class = slot.and_then(|slot| filling.slot_classes[slot]).map(|slot_class| slot_class as u32);
        Place { step, slot_class, slot: slot.map(|slot| slot as u32) }
    };
    let stacks: Vec<Vec<usize>> = yards.iter().copied().map(stacks_by_id).collect();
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
        teams: &yards.iter().map(|yard| yard.team).collect::<Vec<_>>(),
        fitting: &filling.fitting,
        quay,
        steps: numbers.len(),
    };
    let places = choosing.improve(filling.slots.iter().map(place).collect(), budget);
    places.into_iter().map(|place| place.slot.map(|slot| slot as usize)).collect()
}

fn stacks_by_id(yard: &Yard) -> Vec<StackId> {
    let mut stacks = vec![0; yard.all_boxes().count()];
    for (stack, unit) in yard.all_boxes() {
        stacks[unit.id as usize] = stack;
    }
    stacks
}
