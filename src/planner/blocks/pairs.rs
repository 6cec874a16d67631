//! Keeps empty pairs of bays for the other length, over all of a call's blocks.
//!
//! A block keeps ground only for its own share of the bookings, and shares are counted in slots, not in pairs. So each
//! of many small blocks could begin a pair of short boxes, until the long ones have none.

use crate::planner::place::best_fit::BestFit;
use crate::planner::place::builder::{Penalty, PlanBuilder};
use crate::planner::problem::Assignment;
use crate::planner::{Answer, BlockInput, Plan, Problem};
use crate::yard::{Bay, Yard};

/// Ground is kept for this many more boxes than are booked: those that nobody booked.
pub const MARGIN: f32 = 1.08;

fn is_empty_pair(yard: &Yard, bay: Bay) -> bool {
    yard.block().one_length_per_bay && !yard.pair_holds(bay, false) && !yard.pair_holds(bay, true)
}

/// Whether the answer, which is for the block `chosen`, begins a pair that boxes of the other length will need.
pub fn takes_needed_pair(inputs: &[BlockInput], chosen: usize, answer: &Answer) -> bool {
    let yard = &inputs[chosen].situation.yard;
    let boxes = inputs[chosen].boxes;
    let Some(placed) = answer.placements.iter().find(|placed| is_empty_pair(yard, placed.slot.bay)) else {
        return false;
    };
    let other_is_long = boxes.iter().any(|one| one.unit.id == placed.id && !one.unit.cargo.length.is_long());
    let per_pair = |yard: &Yard| usize::from(yard.block().rows) * yard.tiers() * if other_is_long { 1 } else { 2 };
    let (mut slots, mut due) = (0, 0);
    for BlockInput { situation, .. } in inputs {
        let yard = &situation.yard;
        let takes_other = |&stack: &usize| {
            let bay = yard.bay(stack);
            !yard.is_shut(stack) && !yard.pair_holds(bay, !other_is_long) && (bay.is_odd() || !other_is_long)
        };
        slots += yard.stacks().filter(takes_other).map(|stack| yard.tiers() - yard.boxes(stack).len()).sum::<usize>();
        let problem = Problem::new(situation, &[]);
        let items = &problem.items[..problem.peak_count()];
        due += items.iter().filter(|item| item.unit.cargo.length.is_long() == other_is_long).count();
    }
    (slots.saturating_sub(per_pair(yard)) as f32) < MARGIN * due as f32
}

/// The old plan, with the best fit among the pairs that are begun for each box at the gate, if these take them all.
pub fn in_begun_pairs(problem: &Problem, old: &Plan) -> Option<Assignment> {
    let (rule, mut builder) = (BestFit::new(problem), PlanBuilder::at_gate(problem));
    builder.keeps_ground = false;
    builder.fill(0..problem.at_gate_count, |builder, item| {
        let is_begun = |stack| !is_empty_pair(&builder.yard, builder.yard.bay(stack));
        let score = |stack| match is_begun(stack) {
            true => rule.score(builder, item, stack, builder.crane_before(item)),
            false => f64::INFINITY,
        };
        builder.best(item, score).filter(|&stack| is_begun(stack) && builder.penalty(item, stack) == Penalty::None)
    });
    let mut assignment = problem.recall(old);
    for (stack, chosen) in assignment.iter_mut().zip(&builder.assignment[..problem.at_gate_count]) {
        *stack = Some((*chosen)?);
    }
    Some(assignment)
}
