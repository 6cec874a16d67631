//! Annealing and local search, for either stage.

use rand::{RngExt, SeedableRng};
use serde::Serialize;

use super::swap::Swap;
use crate::forecast::Random;
use crate::planner::Budget;
use crate::planner::place::piles::{Exchange, Piles};
use crate::planner::problem::Problem;

/// The paper's α: each temperature as a share of the one before. It gives a stage 100 to 140 temperatures.
const COOLING: f64 = 0.97;
/// The paper's a, in moves at one temperature for each entry that can move. Twice as many gain next to nothing.
const MOVES_PER_ENTRY: f64 = 60.0;
/// Sets the paper's b: the share of those moves that the first temperature goes without, since little is kept there.
const SAVED_WHEN_HOT: f64 = 0.5;
/// In entries. Larger problems get no more moves, which holds an initial plan to a few seconds.
const MOST_ENTRIES: usize = 400;
/// The paper's β and λ, in tries without a gain: a good part of all the swaps that a call of usual size offers.
const PATIENCE: f64 = 3_000.0;
/// In tries. A local search of thousands of boxes keeps gaining for longer than a truck should wait.
const MOST_TRIES: f64 = 150_000.0;
/// In tries: well under a millisecond of work.
const BETWEEN_CLOCK_READINGS: u32 = 512;

/// A cost, and the swaps that change it.
pub trait Stage {
    /// The first temperature of an annealing, in the cost's unit.
    const HOT: f64;
    /// The last one.
    const COLD: f64;

    /// How many entries the swaps draw from.
    fn entries(&self) -> usize;
    fn cost(&self) -> u32;
    /// A random swap, which may be illegal, or `None` if the draw would change nothing.
    fn draw(&self, piles: &Piles, random: &mut Random) -> Option<Swap>;
    /// Brings the cost up to date with an exchange.
    fn try_out(&mut self, exchange: &Exchange);
    /// Forgets the last exchange that was tried out.
    fn take_back(&mut self);
}

/// A search's state after some tries.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
pub struct Step {
    pub tries: u32,
    pub cost: u32,
    /// The lowest cost so far.
    pub best: u32,
}

pub struct Search<'a> {
    budget: &'a Budget<'a>,
    pub random: Random,
    /// Whether the wall clock ended a search.
    pub capped: bool,
}

impl<'a> Search<'a> {
    pub fn new(problem: &Problem, budget: &'a Budget<'a>) -> Self {
        // The count falls with each arrival, so that no two of them try the same swaps.
        Self { budget, random: Random::seed_from_u64(problem.items.len() as u64), capped: false }
    }

    /// Leaves the piles at the best solution that it passed.
    pub fn anneal<S: Stage>(&mut self, mut stage: S, piles: &mut Piles) -> Vec<Step> {
        let most_moves = self.budget.effort * MOVES_PER_ENTRY * stage.entries().min(MOST_ENTRIES) as f64;
        let mut now = Step { tries: 0, cost: stage.cost(), best: stage.cost() };
        let (mut steps, mut remembered, mut temperature) = (vec![now], piles.clone(), S::HOT);
        while temperature >= S::COLD && self.goes_on(now) {
            let until = now.tries + (most_moves * (1.0 - SAVED_WHEN_HOT * temperature / S::HOT)).ceil() as u32;
            while now.tries < until && self.goes_on(now) {
                // A rise is kept with the chance exp(−rise / temperature).
                let bearable = |random: &mut Random| -temperature * random.random::<f64>().ln();
                self.try_swap(&mut stage, piles, bearable);
                (now.tries, now.cost) = (now.tries + 1, stage.cost());
                if now.cost < now.best {
                    now.best = now.cost;
                    remembered.clone_from(piles);
                }
            }
            steps.push(now);
            temperature *= COOLING;
        }
        *piles = remembered;
        steps
    }

    /// Keeps each swap that is no worse, until its patience runs out. Only a gain renews that.
    pub fn descend(&mut self, mut stage: impl Stage, piles: &mut Piles) -> Vec<Step> {
        let [patience, most] = [PATIENCE, MOST_TRIES].map(|tries| (tries * self.budget.effort).ceil() as u32);
        let mut now = Step { tries: 0, cost: stage.cost(), best: stage.cost() };
        let (mut steps, mut until) = (vec![now], if stage.entries() == 0 { 0 } else { patience });
        while now.tries < until.min(most) && self.goes_on(now) {
            self.try_swap(&mut stage, piles, |_| 0.0);
            now.tries += 1;
            if stage.cost() < now.best {
                (now.cost, now.best, until) = (stage.cost(), stage.cost(), now.tries + patience);
                steps.push(now);
            }
        }
        steps.push(now);
        steps.dedup();
        steps
    }

    /// At a cost of 0 there is nothing to gain, and more swaps would only unsettle the plan.
    fn goes_on(&mut self, now: Step) -> bool {
        if now.best > 0 && now.tries.is_multiple_of(BETWEEN_CLOCK_READINGS) {
            self.capped |= (self.budget.out_of_time)();
        }
        now.best > 0 && !self.capped
    }

    /// Makes one random swap, if it is legal and raises the cost by no more than is `bearable`.
    fn try_swap(&mut self, stage: &mut impl Stage, piles: &mut Piles, bearable: impl Fn(&mut Random) -> f64) {
        let Some(swap) = stage.draw(piles, &mut self.random) else { return };
        let before = stage.cost();
        stage.try_out(&swap);
        let rise = stage.cost().saturating_sub(before);
        if (rise == 0 || f64::from(rise) < bearable(&mut self.random)) && piles.allows(&swap) {
            piles.apply(&swap);
        } else {
            stage.take_back();
        }
    }
}
