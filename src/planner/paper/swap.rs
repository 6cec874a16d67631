//! The paper's two moves: boxes between stacks, and stacks between bays.

use crate::planner::place::piles::{Exchange, Pile, Piles};
use crate::planner::problem::{ItemId, Problem};
use crate::yard::StackId;

/// An exchange between two stacks, or between the ground of two long boxes. `Piles::allows` says if it is legal.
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

/// A slot of a stack, with the item that is planned there if there is one.
pub type Entry = (StackId, Option<ItemId>);

impl Swap {
    /// Two entries of different stacks trade places. `None` if a pile would outgrow any stack.
    pub fn of_boxes(piles: &Piles, one: Entry, other: Entry) -> Option<Self> {
        let traded = |(stack, leaving): Entry, coming: Option<ItemId>| {
            let staying = piles.pile(stack).items().filter(|&item| Some(item) != leaving);
            Some((stack, Pile::of(staying.chain(coming))?))
        };
        Some(Self::Stacks([traded(one, other.1)?, traded(other, one.1)?]))
    }

    /// A legal way to bring the item to another stack: into a free slot, or in place of a box that comes later.
    pub fn bringing(piles: &Piles, item: ItemId, to: StackId) -> Option<Self> {
        let from = piles.assignment()[item]?;
        let later = piles.pile(to).items().rev().take_while(|&other| other > item).map(Some);
        let swaps = [None].into_iter().chain(later).map(|other| Self::of_boxes(piles, (from, Some(item)), (to, other)));
        swaps.flatten().find(|swap| piles.allows(swap))
    }

    /// The piles of two stacks on which nothing stands trade places. A long pile needs two stacks' ground, so it
    /// trades with whatever is planned on both. `None` if that ground is the same, or not clear.
    pub fn of_stacks(problem: &Problem, piles: &Piles, one: StackId, other: StackId) -> Option<Self> {
        let yard = problem.yard;
        let is_long = |stack| {
            piles.pile(stack).items().next().is_some_and(|item| problem.items[item].unit.cargo.length.is_long())
        };
        let takes = |to, from| (to, *piles.pile(from));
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
