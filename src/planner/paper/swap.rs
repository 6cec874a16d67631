//! The paper's two moves: boxes between stacks, and stacks between bays.

use crate::planner::layout::{Exchange, Layout, Pile};
use crate::planner::problem::{JobId, Problem};
use crate::yard::StackId;

/// An exchange between two stacks, or between the ground of two long boxes. `Layout::allows` says if it is legal.
pub enum Swap {
    Stacks([(StackId, Pile); 2]),
    Plots([(StackId, Pile); 4]),
}

impl std::ops::Deref for Swap {
    type Target = Exchange;

    fn deref(&self) -> &Exchange {
        match self {
            Self::Stacks(exchange) => exchange,
            Self::Plots(exchange) => exchange,
        }
    }
}

/// A slot of a stack, with the job that is planned there if there is one.
pub type Entry = (StackId, Option<JobId>);

impl Swap {
    /// Two entries of different stacks trade places. `None` if a pile would outgrow any stack.
    pub fn of_boxes(layout: &Layout, one: Entry, other: Entry) -> Option<Self> {
        let traded = |(stack, leaving): Entry, coming: Option<JobId>| {
            let staying = layout.pile(stack).jobs().filter(|&job| Some(job) != leaving);
            Some((stack, Pile::of(staying.chain(coming))?))
        };
        Some(Self::Stacks([traded(one, other.1)?, traded(other, one.1)?]))
    }

    /// A legal way to bring the job to another stack: into a free slot, or in place of a box that comes later.
    pub fn bringing(layout: &Layout, job: JobId, to: StackId) -> Option<Self> {
        let from = layout.draft()[job]?;
        let later = layout.pile(to).jobs().rev().take_while(|&other| other > job).map(Some);
        let swaps = [None].into_iter().chain(later).map(|other| Self::of_boxes(layout, (from, Some(job)), (to, other)));
        swaps.flatten().find(|swap| layout.allows(swap))
    }

    /// The piles of two stacks on which nothing stands trade places. A long pile needs two stacks' ground, so it
    /// trades with whatever is planned on both. `None` if that ground is the same, or not clear.
    pub fn of_stacks(problem: &Problem, layout: &Layout, one: StackId, other: StackId) -> Option<Self> {
        let yard = problem.yard;
        let is_long =
            |stack| layout.pile(stack).jobs().next().is_some_and(|job| problem.jobs[job].unit.cargo.length.is_long());
        let takes = |to, from| (to, *layout.pile(from));
        if ![one, other].into_iter().any(|stack| is_long(stack) || yard.partner(stack).is_some_and(is_long)) {
            return Some(Self::Stacks([takes(one, other), takes(other, one)]));
        }
        let plot = |stack: StackId| {
            let partner = yard.partner(stack).filter(|&partner| yard.boxes(partner).is_empty())?;
            Some((stack.min(partner), stack.max(partner)))
        };
        let (one, other) = (plot(one)?, plot(other)?);
        (one != other).then(|| {
            Self::Plots([takes(one.0, other.0), takes(one.1, other.1), takes(other.0, one.0), takes(other.1, one.1)])
        })
    }
}
