//! The paper's strategy 2: the best slot for each box at the gate, with no thought for those to come.

use rand::RngExt;

use super::search::Search;
use super::stacks::{is_whole, move_loose_boxes, pairs_added, untouched};
use super::swap::Swap;
use crate::planner::layout::{Layout, Pile};
use crate::planner::problem::Problem;
use crate::yard::StackId;

/// Whatever loses its place to a box at the gate takes that box's place in the plan.
pub fn receive(problem: &Problem, layout: &mut Layout, search: &mut Search) {
    move_loose_boxes(problem, layout, |layout, job, stack| {
        // The paper draws among all the stacks that tie, which wrecks the plan even while its forecast holds.
        let leaves_plan = layout.draft()[job] != Some(stack);
        Some((pairs_added(problem, layout, job, stack), leaves_plan, search.random.random::<u32>()))
    });
    move_whole_stacks(problem, layout);
}

/// Each goes to the bay nearest the last one, on ground that no mixed stack has.
fn move_whole_stacks(problem: &Problem, layout: &mut Layout) {
    let (yard, mut crane) = (problem.yard, problem.yard.crane);
    let mut ground: Vec<StackId> = untouched(yard).collect();
    for job in 0..problem.present {
        let begins_whole = |&own: &StackId| {
            yard.boxes(own).is_empty() && layout.pile(own).jobs().next() == Some(job) && is_whole(problem, layout, own)
        };
        let Some(own) = layout.draft()[job].filter(begins_whole) else { continue };
        let gives_way = |(stack, _): &(StackId, Pile)| {
            let first = layout.pile(*stack).jobs().next();
            first.is_none_or(|first| first >= job && is_whole(problem, layout, *stack))
        };
        ground.sort_unstable_by_key(|&stack| (crane.distance(yard.bay(stack)), stack != own, stack));
        let nearer = ground.iter().take_while(|&&stack| stack != own);
        let mut swaps = nearer.filter_map(|&stack| Swap::of_stacks(problem, layout, own, stack));
        if let Some(swap) = swaps.find(|swap| swap.iter().all(gives_way) && layout.allows(swap)) {
            layout.apply(&swap);
        }
        let taken = layout.draft()[job].unwrap_or(own);
        ground.retain(|&stack| stack != taken);
        crane = yard.bay(taken);
    }
}
