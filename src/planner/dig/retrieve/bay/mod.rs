//! The search for one bay's relocations.
//!
//! A rule gives a first answer and a narrow beam improves it. An exact search then tries to prove it or beat it, and
//! where the bay is too large for that, ever wider beams take the rest of the work.

mod beam;
mod bound;
mod exact;
pub mod layout;
mod rule;
pub mod state;
#[cfg(test)]
mod tests;

use super::work::{BlockWork, Work};
use super::worksite::Worksite;
use crate::yard::{Bay, StackId};
use beam::Reach;
use layout::BayLayout;
pub use layout::{Crossing, Neighbours};
use state::{Solution, State};

/// The beam that runs before the exact search. It is often optimal, which leaves only the proof.
const FIRST_WIDTH: usize = 3;
/// Each beam is this many times wider than the last, so that all the earlier ones cost less than it does.
const WIDENING: usize = 3;
/// The exact search gets one part in this many of the work. Its cost is exponential, so the beams get the most.
const EXACT_PARTS: u64 = 4;

#[derive(Debug, Clone, Copy)]
pub struct Relocation {
    pub from: StackId,
    /// `None` where the bay has no room for the box.
    pub to: Option<StackId>,
}

/// The bay's relocations in working order. Between them, each box is loaded as soon as it is due and on top.
pub fn plan(site: &Worksite, bay: Bay, crossing: Crossing, budget: &mut BlockWork, again: bool) -> Vec<Relocation> {
    let layout = BayLayout::new(site, bay, crossing);
    let start = State::new(&layout);
    let best = budget.grant(start.blocking(), again, |work| search(&start, work));
    let stack = |index: u8| layout.stacks[usize::from(index)].id;
    best.steps.into_iter().map(|step| Relocation { from: stack(step.from), to: step.to.map(stack) }).collect()
}

fn search(start: &State, work: &mut Work) -> Solution {
    let mut steps = Vec::new();
    let score = rule::finish(*start, work, |step| steps.push(step));
    let mut best = Solution { steps, score };
    let floor = bound::floor(start, work);

    for (width, reach) in [(1, Reach::Digging), (1, Reach::Tidying), (FIRST_WIDTH, Reach::Tidying)] {
        if best.score > floor {
            beam::improve(start, width, reach, &mut best, work);
        }
    }
    let Some(least) = exact::improve(start, work.left() / EXACT_PARTS, &mut best, work) else { return best };
    let mut width = FIRST_WIDTH * WIDENING;
    while best.score.cost > least && beam::improve(start, width, Reach::Tidying, &mut best, work) {
        width *= WIDENING;
    }
    best
}
