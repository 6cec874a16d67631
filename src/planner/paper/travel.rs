//! Stage 2: untouched stacks trade places between bays, for the fewest gate bays.

use rand::seq::IndexedRandom;

use super::search::Stage;
use super::stacks;
use super::swap::Swap;
use crate::forecast::Random;
use crate::planner::place::piles::{Exchange, Piles};
use crate::planner::place::sweeps::Sweeps;
use crate::planner::problem::Problem;
use crate::yard::StackId;

/// The paper's P₂, from where the crane stands.
pub struct Travel<'a> {
    problem: &'a Problem<'a>,
    untouched: Vec<StackId>,
    /// By item: its arrival's group in `sweeps`, and its bay. Those with no stack never move.
    stops: Vec<(usize, u8)>,
    sweeps: Sweeps,
    total: i32,
    /// What the last exchange added, and the bays that it overwrote.
    added: i32,
    replaced: Vec<(usize, u8)>,
}

impl<'a> Travel<'a> {
    pub fn new(problem: &'a Problem<'a>, piles: &Piles) -> Self {
        let (yard, mut stops) = (problem.yard, vec![(0, 0); problem.items.len()]);
        let (mut group, mut arrival) = (0, None);
        for (item, stack) in piles.assignment().iter().enumerate().filter_map(|(item, &stack)| Some((item, stack?))) {
            group += usize::from(arrival.replace(problem.items[item].arrival) != arrival);
            stops[item] = (group, yard.bay(stack).0 as u8);
        }
        let planned = stops.iter().copied().filter(|&(group, _)| group > 0);
        let sweeps = Sweeps::new(group + 1, yard.block().bays, planned.chain([(0, yard.crane.0 as u8)]));
        let untouched = stacks::untouched(yard).collect();
        Self { problem, untouched, stops, total: sweeps.bays(), sweeps, added: 0, replaced: Vec::new() }
    }
}

impl Stage for Travel<'_> {
    /// About the length of a block, so that any stack can go anywhere.
    const HOT: f64 = 20.0;
    /// One more bay is kept one time in 28.
    const COLD: f64 = 0.3;

    fn entries(&self) -> usize {
        self.untouched.len()
    }

    fn cost(&self) -> u32 {
        self.total as u32
    }

    fn draw(&self, piles: &Piles, random: &mut Random) -> Option<Swap> {
        let (one, other) = (*self.untouched.choose(random)?, *self.untouched.choose(random)?);
        let arrivals = |stack| piles.pile(stack).items().map(|item| self.problem.items[item].arrival);
        if self.problem.yard.bay(one) == self.problem.yard.bay(other) || arrivals(one).eq(arrivals(other)) {
            return None;
        }
        Swap::of_stacks(self.problem, piles, one, other)
    }

    fn try_out(&mut self, exchange: &Exchange) {
        self.sweeps.keep();
        self.replaced.clear();
        for (stack, pile) in exchange {
            let bay = self.problem.yard.bay(*stack).0 as u8;
            for item in pile.items() {
                let (group, was) = self.stops[item];
                self.sweeps.shift(group, was, bay);
                self.stops[item].1 = bay;
                self.replaced.push((item, was));
            }
        }
        self.added = self.sweeps.resweep();
        self.total += self.added;
    }

    fn take_back(&mut self) {
        self.sweeps.undo();
        self.total -= self.added;
        self.replaced.drain(..).for_each(|(item, bay)| self.stops[item].1 = bay);
    }
}
