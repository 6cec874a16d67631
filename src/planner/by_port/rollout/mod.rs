//! Futures played out by a rule that reacts to each box, as the planner itself will.

mod batch;
mod block;
mod demand;
mod rule;
mod tuning;
mod yards;

pub use demand::FARTHEST;
pub use rule::{WEIGHTS, Weights};
pub use tuning::Tuning;
pub use yards::NO_ROOM;

use self::batch::FutureBatch;
use self::block::RolloutBlock;
use self::rule::Rule;
use self::yards::{Yards, play};
use super::futures::{Future, LANES, Sampler};
use crate::planner::Budget;
use crate::planner::place::builder::PlanBuilder;
use crate::planner::problem::{Assignment, Problem};
use crate::yard::StackId;

/// Rollouts keep tables by level and by future. No real block comes near this many priorities.
pub const MOST_LEVELS: usize = 10_000;

pub struct Rollouts<'a> {
    block: RolloutBlock<'a>,
    start: Yards,
    /// The futures that the plan was annealed on.
    batch: FutureBatch,
    sampler: &'a Sampler<'a>,
    budget: &'a Budget<'a>,
}

impl<'a> Rollouts<'a> {
    pub fn new(
        problem: &'a Problem<'a>,
        plan: &Assignment,
        sampler: &'a Sampler,
        futures: &[Future],
        budget: &'a Budget,
    ) -> Self {
        let block = RolloutBlock::new(problem, plan, futures);
        Self { start: Yards::new(&block), batch: FutureBatch::new(&block, futures), block, sampler, budget }
    }

    /// The rule's stack for each box at the gate. One that has no stack left gets `None`.
    pub fn choose(&self, weights: Weights) -> Vec<Option<StackId>> {
        let problem = self.block.problem;
        let rule = &self.rule(weights);
        let mut builder = PlanBuilder::at_gate(problem);
        let mut yards = self.start.clone();
        yards.look(&self.block, rule, 0);
        builder.fill(0..problem.at_gate_count, |builder, item| {
            let step = &self.batch.phases[0].steps[item];
            let ratings = yards.ratings(&self.block, rule, step);
            let best = builder.best(item, |stack| ratings[stack].into())?;
            yards.force(&self.block, rule, step, best);
            Some(best)
        });
        builder.assignment[..problem.at_gate_count].to_vec()
    }

    /// The mean seconds that the rule takes to receive and load the futures.
    pub fn seconds(&self, weights: Weights) -> f32 {
        self.seconds_on(&self.batch, weights)
    }

    fn seconds_on(&self, batch: &FutureBatch, weights: Weights) -> f32 {
        let (rule, mut yards) = (self.rule(weights), self.start.clone());
        yards.look(&self.block, &rule, 0);
        play(&mut yards, &self.block, &rule, batch);
        rule.unit_s * yards.spent.iter().map(|&units| units as f32).sum::<f32>() / LANES as f32
    }

    fn rule(&self, weights: Weights) -> Rule {
        let yard = self.block.problem.yard;
        Rule::new(weights, &yard.block().costs, yard.tiers())
    }
}

#[cfg(test)]
mod tests;
