//! A lower bound on the relocations that a bay still needs.
//!
//! Each blocking box moves at least once. Beyond that, take one box from each stack as a layer. If none of them can
//! load while the rest stand, then one is relocated first, with the rest still in place. If that box was not blocking,
//! or must block wherever it lands, the layer costs one more relocation. Layers that share no box add up.

use super::layout::NEVER;
use super::state::{MOST_STACKS, Score, Stack, State};
use crate::planner::dig::retrieve::work::Work;

/// The least cost at which the bay can be finished. The search for layers stops once that exceeds `enough`.
pub fn least_cost(state: &State, enough: u16, work: &mut Work) -> u16 {
    work.spend(state.size());
    let mut least = state.cost + state.blocking();
    if least > enough || state.is_done() {
        return least;
    }
    let mut copy = [state.stacks()[0]; MOST_STACKS];
    let stacks = &mut copy[..state.stacks().len()];
    stacks.copy_from_slice(state.stacks());
    while least <= enough && lower_to_costly_layer(state, stacks, work) {
        least += 1;
        for stack in stacks.iter_mut() {
            stack.pop();
        }
    }
    least
}

/// A score that is not worth trying to beat.
pub fn floor(state: &State, work: &mut Work) -> Score {
    Score { cost: least_cost(state, u16::MAX, work), ..state.score() }
}

/// Strips boxes that might go at no extra cost until the tops form a costly layer, if they ever do.
fn lower_to_costly_layer(state: &State, stacks: &mut [Stack], work: &mut Work) -> bool {
    loop {
        work.spend(2 * stacks.len());
        let (mut due, mut roomiest) = (NEVER, 0);
        for stack in stacks.iter() {
            // A stack with nothing left to load takes any box.
            if stack.first >= state.layout.staying {
                return false;
            }
            due = due.min(stack.first);
            if stack.height < state.layout.tiers {
                roomiest = roomiest.max(stack.first);
            }
        }
        let mut stripped = false;
        for stack in stacks.iter_mut() {
            while stack
                .top()
                .is_some_and(|top| top.load_rank == due || (top.below < top.load_rank && top.load_rank <= roomiest))
            {
                stack.pop();
                stripped = true;
            }
        }
        if !stripped {
            return true;
        }
    }
}
