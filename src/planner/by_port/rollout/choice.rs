//! Stacks for the boxes at the gate: the rule names a few, and they race over rollouts until one is clearly best.

use rand::{Rng, SeedableRng};
use rayon::prelude::*;

use super::batch::FutureBatch;
use super::rule::Rule;
use super::tally::Samples;
use super::yards::{HORIZON, Yards, play};
use super::{FARTHEST, Rollouts, Weights};
use crate::forecast::Random;
use crate::planner::place::builder::PlanBuilder;
use crate::planner::problem::ItemId;
use crate::yard::StackId;

/// The rule's best stacks enter the race, and so does the best of some further bays, which loading may favour.
const BEST_STACKS: usize = 5;
const FURTHER_BAYS: usize = 6;
/// A stack that the rule rates this many rehandles worse than its favourite is not worth playing.
const HOPELESS: f32 = 0.25;
/// With more boxes than this to come, the futures of two stacks end up apart by chance far more than by merit, so
/// rollouts stop at the horizon.
const WHOLE: usize = 450;
/// Drawing futures costs about as much as playing this share of them.
const DRAWING: f64 = 1.0;
const MOST_ROUNDS: usize = 16;

/// The races of one arrival, which share their futures.
struct Races<'a> {
    rollouts: &'a Rollouts<'a>,
    rule: &'a Rule,
    horizon: usize,
    /// Two for each round, drawn when first needed.
    batches: Vec<FutureBatch>,
    random: &'a mut Random,
}

impl Rollouts<'_> {
    /// Plays at most about so many `steps`. A box that has no stack left gets `None`.
    pub fn choose(&self, weights: Weights, steps: f64, random: &mut Random) -> Vec<Option<StackId>> {
        let (block, problem, rule) = (&self.block, self.block.problem, &self.rule(weights));
        let (steps, later) = (steps / problem.at_gate_count.max(1) as f64, problem.items.len() - problem.at_gate_count);
        let affords_whole = steps >= (4 * (BEST_STACKS + FURTHER_BAYS) * problem.items.len()) as f64;
        let horizon = if later <= HORIZON || (later <= WHOLE && affords_whole) { FARTHEST } else { HORIZON };
        let mut races = Races { rollouts: self, rule, horizon, batches: Vec::new(), random };
        let (mut builder, mut yards) = (PlanBuilder::at_gate(problem), self.start.clone());
        yards.look(block, rule, 0);
        builder.fill(0..problem.at_gate_count, |builder, item| {
            let step = &self.batch.phases[0].steps[item];
            let further = if horizon == HORIZON { 0 } else { FURTHER_BAYS };
            let candidates = candidates(builder, item, &yards.ratings(block, rule, step), rule, further);
            let best = races.winner(&yards, item, candidates, steps)?;
            yards.force(block, rule, step, best);
            Some(best)
        });
        builder.assignment[..problem.at_gate_count].to_vec()
    }
}

impl Races<'_> {
    fn winner(&mut self, yards: &Yards, item: ItemId, candidates: Vec<StackId>, mut steps: f64) -> Option<StackId> {
        let (rollouts, rule, is_whole) = (self.rollouts, self.rule, self.horizon > HORIZON);
        let (block, problem) = (&rollouts.block, rollouts.block.problem);
        let length = (problem.items.len().min(problem.at_gate_count + self.horizon) - item) as f64;
        let mut runners: Vec<(StackId, Samples)> =
            candidates.into_iter().map(|stack| (stack, Samples::default())).collect();
        for round in 0..MOST_ROUNDS {
            let drawing = if self.batches.len() > 2 * round { 0.0 } else { DRAWING * problem.items.len() as f64 };
            steps -= 2.0 * (length * runners.len() as f64 + drawing);
            if runners.len() < 2 || steps < 0.0 || (rollouts.budget.out_of_time)() {
                break;
            }
            let batches = self.batches(round);
            let run = |batch: &FutureBatch, stack| {
                let mut yards = yards.clone();
                yards.force(block, rule, &batch.phases[0].steps[item], stack);
                play(&mut yards, block, rule, batch, item + 1, is_whole);
                yards.outcome(is_whole)
            };
            let outcomes: Vec<Vec<_>> =
                batches.par_iter().map(|batch| runners.iter().map(|&(stack, _)| run(batch, stack)).collect()).collect();
            for outcomes in &outcomes {
                runners.iter_mut().zip(outcomes).for_each(|((_, tally), outcome)| tally.add(outcome));
            }
            let leader = (0..runners.len()).reduce(|best, next| {
                if runners[next].1.against(&runners[best].1, rule).0 < 0.0 { next } else { best }
            })?;
            let leader = runners.remove(leader);
            runners.retain(|(_, tally)| tally.may_beat(&leader.1, rule));
            runners.insert(0, leader);
        }
        runners.first().map(|&(stack, _)| stack)
    }

    fn batches(&mut self, round: usize) -> &[FutureBatch] {
        let (rollouts, horizon) = (self.rollouts, self.horizon);
        if self.batches.len() <= 2 * round {
            let batch = |seed| {
                let futures = rollouts.sampler.futures(horizon, &mut Random::seed_from_u64(seed));
                FutureBatch::new(&rollouts.block, &futures, horizon)
            };
            self.batches.par_extend([(); 2].map(|()| self.random.next_u64()).into_par_iter().map(batch));
        }
        &self.batches[2 * round..][..2]
    }
}

/// Legal stacks that differ from each other, the rule's favourite first.
fn candidates(builder: &PlanBuilder, item: ItemId, ratings: &[i16], rule: &Rule, further: usize) -> Vec<StackId> {
    let Some(favourite) = builder.best(item, |stack| ratings[stack].into()) else { return Vec::new() };
    let (yard, penalty) = (&builder.yard, builder.penalty(item, favourite));
    let worst = ratings[favourite].saturating_add((HOPELESS * f32::from(rule.rehandle)) as i16);
    let mut others: Vec<StackId> =
        yard.stacks().filter(|&stack| ratings[stack] < worst && builder.accepts(item, stack)).collect();
    others.sort_by_key(|&stack| ratings[stack]);
    let looks = |stack| (yard.bay(stack), builder.tops[stack], yard.boxes(stack).len(), ratings[stack]);
    let mut chosen = vec![favourite];
    for stack in others {
        let is_among_best = chosen.len() < BEST_STACKS;
        let is_like = |&other: &StackId| {
            if is_among_best { looks(other) == looks(stack) } else { yard.bay(other) == yard.bay(stack) }
        };
        if chosen.len() < BEST_STACKS + further
            && !chosen.iter().any(is_like)
            && builder.penalty(item, stack) <= penalty
        {
            chosen.push(stack);
        }
    }
    chosen
}
