//! Futures played out by a rule that reacts to each box, as the planner itself will.

mod choice;
mod field;
mod outlook;
mod rule;
mod script;
mod tally;
mod tuning;
mod yards;

pub use outlook::FARTHEST;
pub use rule::{WEIGHTS, Weights};
pub use tuning::Tuning;
pub use yards::NO_ROOM;

use self::field::Field;
use self::rule::Rule;
use self::script::Script;
use self::yards::{Yards, play};
use super::futures::{Future, LANES, Sampler};
use crate::planner::Budget;
use crate::planner::problem::{Draft, Problem};

/// Playouts keep tables by level and by future. No real block comes near this many priorities.
pub const MOST_LEVELS: usize = 10_000;

pub struct Playouts<'a> {
    field: Field<'a>,
    start: Yards,
    /// The futures that the plan was annealed on.
    script: Script,
    sampler: &'a Sampler<'a>,
    budget: &'a Budget<'a>,
}

impl<'a> Playouts<'a> {
    pub fn new(
        problem: &'a Problem<'a>,
        plan: &Draft,
        sampler: &'a Sampler,
        futures: &[Future],
        budget: &'a Budget,
    ) -> Self {
        let field = Field::new(problem, plan, futures);
        Self { start: Yards::new(&field), script: Script::new(&field, futures, FARTHEST), field, sampler, budget }
    }

    /// The mean seconds that the rule takes to receive and load the futures.
    pub fn seconds(&self, weights: Weights) -> f32 {
        self.seconds_on(&self.script, weights)
    }

    fn seconds_on(&self, script: &Script, weights: Weights) -> f32 {
        let (rule, mut yards) = (self.rule(weights), self.start.clone());
        yards.look(&self.field, &rule, 0);
        play(&mut yards, &self.field, &rule, script, 0, true);
        rule.unit_s * yards.spent.iter().map(|&units| units as f32).sum::<f32>() / LANES as f32
    }

    fn rule(&self, weights: Weights) -> Rule {
        let yard = self.field.problem.yard;
        Rule::new(weights, &yard.block().costs, yard.tiers())
    }
}

#[cfg(test)]
mod tests;
