//! Stage 1: loose boxes trade places between mixed stacks, for the fewest inverted pairs.

use std::ops::Range;

use rand::seq::IndexedRandom;

use super::search::Stage;
use super::stacks;
use super::swap::Swap;
use crate::forecast::Random;
use crate::planner::place::piles::{Exchange, Pile, Piles};
use crate::planner::problem::Problem;
use crate::yard::{StackId, inverted_pairs};

/// A slot of a mixed stack in which no box stands yet.
struct FreeSlot {
    stack: StackId,
    /// In the stack's pile.
    place: usize,
    /// The indices of the slots for boxes of its length.
    peers: Range<usize>,
}

/// The paper's P₁, without the pairs that already stand in the yard.
pub struct Pairs<'a> {
    problem: &'a Problem<'a>,
    slots: Vec<FreeSlot>,
    /// By stack.
    pairs: Vec<u32>,
    total: u32,
    /// What the last exchange overwrote.
    replaced: Vec<(StackId, u32)>,
}

impl<'a> Pairs<'a> {
    pub fn new(problem: &'a Problem<'a>, piles: &Piles) -> Self {
        let can_swap =
            |stacks: &Vec<StackId>| stacks.len() > 1 && stacks.iter().any(|&stack| !piles.pile(stack).is_empty());
        let mut slots = Vec::new();
        for stacks in stacks::mixed(problem, piles).into_iter().filter(can_swap) {
            let peers = slots.len()..slots.len() + stacks.iter().map(|&stack| piles.room(stack)).sum::<usize>();
            for stack in stacks {
                slots.extend((0..piles.room(stack)).map(|place| FreeSlot { stack, place, peers: peers.clone() }));
            }
        }
        let pairs: Vec<u32> = problem.yard.stacks().map(|stack| count(problem, stack, piles.pile(stack))).collect();
        Self { problem, slots, total: pairs.iter().sum(), pairs, replaced: Vec::new() }
    }

    /// Returns the old count.
    fn set(&mut self, stack: StackId, pairs: u32) -> u32 {
        self.total = self.total - self.pairs[stack] + pairs;
        std::mem::replace(&mut self.pairs[stack], pairs)
    }
}

fn count(problem: &Problem, stack: StackId, pile: &Pile) -> u32 {
    let (standing, mut pairs) = (problem.yard.boxes(stack), 0);
    for (place, item) in pile.items().map(|item| &problem.items[item]).enumerate() {
        let planned = pile.items().take(place).filter(|&below| problem.items[below].level > item.level);
        pairs += inverted_pairs(standing, item.unit.priority) + planned.count() as u32;
    }
    pairs
}

impl Stage for Pairs<'_> {
    /// One more pair is kept about half the time.
    const HOT: f64 = 1.5;
    /// One more pair is kept four times in a million.
    const COLD: f64 = 0.08;

    fn entries(&self) -> usize {
        self.slots.len()
    }

    fn cost(&self) -> u32 {
        self.total
    }

    fn draw(&self, piles: &Piles, random: &mut Random) -> Option<Swap> {
        let first = self.slots.choose(random)?;
        let slots = [first, self.slots[first.peers.clone()].choose(random)?];
        let [one, other] = slots.map(|slot| (slot.stack, piles.pile(slot.stack).items().nth(slot.place)));
        let kind =
            |item: Option<usize>| item.map(|item| (self.problem.items[item].arrival, self.problem.items[item].level));
        if one.0 == other.0 || kind(one.1) == kind(other.1) {
            return None;
        }
        Swap::of_boxes(piles, one, other)
    }

    fn try_out(&mut self, exchange: &Exchange) {
        self.replaced.clear();
        for (stack, pile) in exchange {
            let old = self.set(*stack, count(self.problem, *stack, pile));
            self.replaced.push((*stack, old));
        }
    }

    fn take_back(&mut self) {
        while let Some((stack, pairs)) = self.replaced.pop() {
            self.set(stack, pairs);
        }
    }
}
