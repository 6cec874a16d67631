//! Stacks for the boxes at the gate: the rule names a few, and they race over playouts until one is clearly best.

use rand::{Rng, SeedableRng};
use rayon::prelude::*;

use super::rule::Rule;
use super::script::Script;
use super::tally::Tally;
use super::yards::{HORIZON, Yards, play};
use super::{FARTHEST, Playouts, Weights};
use crate::forecast::Random;
use crate::planner::filling::Filling;
use crate::planner::problem::JobId;
use crate::yard::StackId;

/// The rule's best stacks enter the race, and so does the best of some further bays, which loading may favour.
const BEST_STACKS: usize = 5;
const FURTHER_BAYS: usize = 6;
/// A stack that the rule rates this many rehandles worse than its favourite is not worth playing.
const HOPELESS: f32 = 0.25;
/// With more boxes than this to come, the futures of two stacks end up apart by chance far more than by merit, so
/// playouts stop at the horizon.
const WHOLE: usize = 450;
/// Drawing futures costs about as much as playing this share of them.
const DRAWING: f64 = 1.0;
const MOST_ROUNDS: usize = 16;

/// The races of one arrival, which share their futures.
struct Races<'a> {
    playouts: &'a Playouts<'a>,
    rule: &'a Rule,
    horizon: usize,
    /// Two for each round, drawn when first needed.
    scripts: Vec<Script>,
    random: &'a mut Random,
}

impl Playouts<'_> {
    /// Plays at most about so many `steps`. A box that has no stack left gets `None`.
    pub fn choose(&self, weights: Weights, steps: f64, random: &mut Random) -> Vec<Option<StackId>> {
        let (field, problem, rule) = (&self.field, self.field.problem, &self.rule(weights));
        let (steps, later) = (steps / problem.present.max(1) as f64, problem.jobs.len() - problem.present);
        let affords_whole = steps >= (4 * (BEST_STACKS + FURTHER_BAYS) * problem.jobs.len()) as f64;
        let horizon = if later <= HORIZON || (later <= WHOLE && affords_whole) { FARTHEST } else { HORIZON };
        let mut races = Races { playouts: self, rule, horizon, scripts: Vec::new(), random };
        let (mut filling, mut yards) = (Filling::at_gate(problem), self.start.clone());
        yards.look(field, rule, 0);
        filling.fill(0..problem.present, |filling, job| {
            let step = &self.script.acts[0].steps[job];
            let further = if horizon == HORIZON { 0 } else { FURTHER_BAYS };
            let candidates = candidates(filling, job, &yards.ratings(field, rule, step), rule, further);
            let best = races.winner(&yards, job, candidates, steps)?;
            yards.force(field, rule, step, best);
            Some(best)
        });
        filling.draft[..problem.present].to_vec()
    }
}

impl Races<'_> {
    fn winner(&mut self, yards: &Yards, job: JobId, candidates: Vec<StackId>, mut steps: f64) -> Option<StackId> {
        let (playouts, rule, is_whole) = (self.playouts, self.rule, self.horizon > HORIZON);
        let (field, problem) = (&playouts.field, playouts.field.problem);
        let length = (problem.jobs.len().min(problem.present + self.horizon) - job) as f64;
        let mut runners: Vec<(StackId, Tally)> =
            candidates.into_iter().map(|stack| (stack, Tally::default())).collect();
        for round in 0..MOST_ROUNDS {
            let drawing = if self.scripts.len() > 2 * round { 0.0 } else { DRAWING * problem.jobs.len() as f64 };
            steps -= 2.0 * (length * runners.len() as f64 + drawing);
            if runners.len() < 2 || steps < 0.0 || (playouts.budget.out_of_time)() {
                break;
            }
            let scripts = self.scripts(round);
            let run = |script: &Script, stack| {
                let mut yards = yards.clone();
                yards.force(field, rule, &script.acts[0].steps[job], stack);
                play(&mut yards, field, rule, script, job + 1, is_whole);
                yards.outcome(is_whole)
            };
            let outcomes: Vec<Vec<_>> = scripts
                .par_iter()
                .map(|script| runners.iter().map(|&(stack, _)| run(script, stack)).collect())
                .collect();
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

    fn scripts(&mut self, round: usize) -> &[Script] {
        let (playouts, horizon) = (self.playouts, self.horizon);
        if self.scripts.len() <= 2 * round {
            let script = |seed| {
                let futures = playouts.sampler.futures(horizon, &mut Random::seed_from_u64(seed));
                Script::new(&playouts.field, &futures, horizon)
            };
            self.scripts.par_extend([(); 2].map(|()| self.random.next_u64()).into_par_iter().map(script));
        }
        &self.scripts[2 * round..][..2]
    }
}

/// Legal stacks that differ from each other, the rule's favourite first.
fn candidates(filling: &Filling, job: JobId, ratings: &[i16], rule: &Rule, further: usize) -> Vec<StackId> {
    let Some(favourite) = filling.best(job, |stack| ratings[stack].into()) else { return Vec::new() };
    let (yard, scruple) = (&filling.yard, filling.scruple(job, favourite));
    let worst = ratings[favourite].saturating_add((HOPELESS * f32::from(rule.rehandle)) as i16);
    let mut others: Vec<StackId> =
        yard.stacks().filter(|&stack| ratings[stack] < worst && filling.accepts(job, stack)).collect();
    others.sort_by_key(|&stack| ratings[stack]);
    let looks = |stack| (yard.bay(stack), filling.tops[stack], yard.boxes(stack).len(), ratings[stack]);
    let mut chosen = vec![favourite];
    for stack in others {
        let is_among_best = chosen.len() < BEST_STACKS;
        let is_like = |&other: &StackId| {
            if is_among_best { looks(other) == looks(stack) } else { yard.bay(other) == yard.bay(stack) }
        };
        if chosen.len() < BEST_STACKS + further && !chosen.iter().any(is_like) && filling.scruple(job, stack) <= scruple
        {
            chosen.push(stack);
        }
    }
    chosen
}
