//! The paper's strategy 2: the best slot for each box at the gate, with no thought for those to come.

use rand::RngExt;

use super::search::Search;
use super::stacks::{is_whole, move_loose_boxes, pairs_added, untouched};
use super::swap::Swap;
use crate::planner::place::piles::{Pile, Piles};
use crate::planner::problem::Problem;
use crate::yard::StackId;

/// Whatever loses its place to a box at the gate takes that box's place in the plan.
pub fn receive(problem: &Problem, piles: &mut Piles, search: &mut Search) {
    move_loose_boxes(problem, piles, |piles, item, stack| {
        // The paper draws among all the stacks that tie, which wrecks the plan even while its forecast holds.
        let leaves_plan = piles.assignment()[item] != Some(stack);
        Some((pairs_added(problem, piles, item, stack), leaves_plan, search.random.random::<u32>()))
    });
    move_whole_stacks(problem, piles);
}

/// Each goes to the bay nearest the last one, on ground that no mixed stack has.
fn move_whole_stacks(problem: &Problem, piles: &mut Piles) {
    let (yard, mut crane) = (problem.yard, problem.yard.crane);
    let mut ground: Vec<StackId> = untouched(yard).collect();
    for item in 0..problem.at_gate_count {
        let begins_whole = |&own: &StackId| {
            yard.boxes(own).is_empty() && piles.pile(own).items().next() == Some(item) && is_whole(problem, piles, own)
        };
        let Some(own) = piles.assignment()[item].filter(begins_whole) else { continue };
        let gives_way = |(stack, _): &(StackId, Pile)| {
            let first = piles.pile(*stack).items().next();
            first.is_none_or(|first| first >= item && is_whole(problem, piles, *stack))
        };
        ground.sort_unstable_by_key(|&stack| (crane.distance(yard.bay(stack)), stack != own, stack));
        let nearer = ground.iter().take_while(|&&stack| stack != own);
        let mut swaps = nearer.filter_map(|&stack| Swap::of_stacks(problem, piles, own, stack));
        if let Some(swap) = swaps.find(|swap| swap.iter().all(gives_way) && piles.allows(swap)) {
            piles.apply(&swap);
        }
        let taken = piles.assignment()[item].unwrap_or(own);
        ground.retain(|&stack| stack != taken);
        crane = yard.bay(taken);
    }
}
