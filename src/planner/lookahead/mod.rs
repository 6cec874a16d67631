//! The default strategy, `lookahead`, and its baseline `practice`. Each places a box among all of a call's blocks at once.
//!
//! A `rule` gives every stack of every block one score. A `study` plays it on sampled `futures`, each with its own order
//! of loading, and keeps what costs least: for `practice` one of its variants, and for `lookahead` the `weights` of the
//! `fitted` rule. At the gate, `lookahead` tries the rule's best stacks on the `next_trucks`. The `choice` is then made
//! under the yard's exact rules. The rules for `imports` have a folder of their own.

mod choice;
mod early_plan;
mod fitted;
mod futures;
#[cfg(feature = "bench")]
pub mod hindsight;
pub mod imports;
mod loading;
mod next_trucks;
mod practice;
mod rollout;
mod rule;
mod site;
mod stacks;
mod study;
mod table;
mod weights;

use rand::{Rng, SeedableRng};
use rayon::prelude::*;

use self::choice::Choice;
use self::fitted::Fitted;
use self::futures::Sampler;
use self::practice::Variant;
use self::rule::Rule;
use self::site::Site;
use self::stacks::Stacks;
use self::study::Study;
use self::weights::Offsets;
use super::by_port::{self, ByPort};
use super::method::{plan_apart, receive_apart};
use super::simple::ByBestFit;
use super::{Answer, BlockInput, Budget, Chosen, Fit, Learnt, Part, Plan, Planner, Problem, Proposal};
use crate::forecast::Random;

/// Nanoseconds of one core: for a first fit of the weights, for choosing a variant, and for an arrival's figure for the time ahead.
const FIRST_FIT: f64 = 2.2e9;
const VARIANTS: f64 = 4e8;
const ARRIVAL: f64 = 5e6;
/// Work stops growing with the boxes to come at this many. With fewer, there is less to gain.
const FULL_SIZE: f64 = 300.0;
/// Futures on which the figure for the time ahead rests: in a first plan, and after an arrival.
const FIRST_FUTURES: f64 = 32.0;
const EXPECTED_FUTURES: usize = 2;
/// Boxes times stacks. Beyond it a sketch would take over a third of a second, and the block keeps its quick plan.
const LARGEST_SKETCH: usize = 10_000_000;

/// What is fitted to the call.
#[derive(Clone, Copy)]
enum Fitting {
    Variant,
    /// The weights too, perhaps without a part, to measure what that gains.
    Weights(Option<Part>),
}

/// The default strategy. Calls in the paper's setting go to `by_port`.
#[derive(Debug, Clone, Copy)]
pub struct Lookahead {
    pub without: Option<Part>,
}

impl Planner for Lookahead {
    fn forecasts_imports(&self) -> bool {
        true
    }

    fn propose(&self, problem: &Problem, old: Option<&Plan>, budget: &Budget) -> Proposal {
        ByPort { without: self.without }.propose(problem, old, budget)
    }

    fn plan_among(&self, inputs: &[BlockInput], budget: &Budget) -> Vec<Plan> {
        if by_port::suits(inputs) {
            return plan_apart(self, inputs, budget);
        }
        plan(Fitting::Weights(self.without), inputs, budget)
    }

    fn receive_among(&self, inputs: &[BlockInput], budget: &Budget) -> Chosen {
        if by_port::suits(inputs) {
            return receive_apart(self, inputs, budget);
        }
        receive(Fitting::Weights(self.without), inputs, budget)
    }
}

/// The strategy that a well-run yard would recognise.
pub struct Practice;

impl Planner for Practice {
    fn propose(&self, problem: &Problem, old: Option<&Plan>, budget: &Budget) -> Proposal {
        ByBestFit.propose(problem, old, budget)
    }

    fn plan_among(&self, inputs: &[BlockInput], budget: &Budget) -> Vec<Plan> {
        plan(Fitting::Variant, inputs, budget)
    }

    fn receive_among(&self, inputs: &[BlockInput], budget: &Budget) -> Chosen {
        receive(Fitting::Variant, inputs, budget)
    }
}

/// Runs `work` on a study of the blocks, with the newest fit among them. `None` if they are too large.
fn studying<T>(
    fitting: Fitting,
    inputs: &[BlockInput],
    budget: &Budget,
    work: impl FnOnce(&Study, Fit, &mut Random) -> T,
) -> Option<T> {
    let mut site = Site::new(inputs)?;
    if matches!(fitting, Fitting::Weights(_)) {
        site.read_plans();
    }
    let site = &site;
    let start = &Stacks::new(site);
    let standing = start.stacks.iter().flat_map(|stack| &stack.kinds[..stack.height.into()]).copied();
    let present: Vec<_> = standing.collect();
    // The seed changes with every arrival, so that a rule is never fitted to the same futures twice.
    let random = &mut Random::seed_from_u64((present.len() as u64) << 32 | start.group_due.iter().sum::<f32>() as u64);
    let sampler =
        &Sampler::new(site, inputs, present, !matches!(fitting, Fitting::Weights(Some(Part::Conduct))), random);
    let newest = inputs.iter().filter_map(|input| input.plan.learnt.fit.as_ref()).max_by_key(|fit| fit.revision);
    let mut fit = newest.cloned().unwrap_or_default();
    fit.revision = fit.revision.saturating_add(1);
    Some(work(&Study { site, sampler, start, budget }, fit, random))
}

fn rollouts(study: &Study, nanoseconds: f64) -> f64 {
    study.rollouts_in(nanoseconds * (study.sampler.boxes_to_come() as f64 / FULL_SIZE).min(1.0).powi(2))
}

/// A plan for each block, with a rule that is fitted to them all.
fn plan(fitting: Fitting, inputs: &[BlockInput], budget: &Budget) -> Vec<Plan> {
    let plans = studying(fitting, inputs, budget, |study, mut fit, random| match fitting {
        Fitting::Variant => {
            // Every variant needs a few trials, or `practice` would be an untuned baseline wherever the effort is low.
            let work = rollouts(study, VARIANTS) / budget.effort.sqrt();
            fit.variant = study.best_variant(work, random).unwrap_or(fit.variant);
            sketches(study, inputs, &Variant::numbered(fit.variant), &fit, random)
        }
        Fitting::Weights(without) => {
            let work = if without == Some(Part::Tuning) { 0.0 } else { rollouts(study, FIRST_FIT) };
            let offsets = study.improved(Offsets::read(&fit), work, random);
            offsets.write(&mut fit);
            sketches(study, inputs, &Fitted::new(study.site, &offsets), &fit, random)
        }
    });
    plans.unwrap_or_else(|| plan_apart(&ByBestFit, inputs, budget))
}

/// Each block's share of the bookings, as the rule would place it if it came in its likeliest order.
fn sketches(study: &Study, inputs: &[BlockInput], rule: &impl Rule, fit: &Fit, random: &mut Random) -> Vec<Plan> {
    let futures = study.rollouts_in(VARIANTS).clamp(1.0, FIRST_FUTURES) as usize;
    let expected_s = study.seconds(std::slice::from_ref(rule), futures, random.next_u64()).remove(0);
    let choice = Choice::new(study);
    let sketch = |(block, input): (usize, &BlockInput)| {
        let problem = Problem::new(input.situation, &[]);
        let has_time =
            problem.fit_count * problem.yard.stacks().len() <= LARGEST_SKETCH && !(study.budget.out_of_time)();
        let sketched = has_time.then(|| choice.fill(rule, block, &problem, problem.fit_count)).flatten();
        let assignment = sketched.map_or_else(|| problem.recall(input.plan), |found| found.2);
        problem.plan(proposal(assignment, fit.clone(), expected_s.get(block)))
    };
    inputs.par_iter().enumerate().map(sketch).collect()
}

fn proposal(assignment: super::problem::Assignment, fit: Fit, expected_s: Option<&f32>) -> Proposal {
    let learnt = Learnt { fit: Some(fit), ..Learnt::default() };
    let expected_s = expected_s.map(|&seconds| seconds.into());
    Proposal { learnt, expected_s, has_kept_ground: true, ..Proposal::new(assignment) }
}

/// The block and the slots for one arrival. Where the rule finds none, best fit answers and says so.
fn receive(fitting: Fitting, inputs: &[BlockInput], budget: &Budget) -> Chosen {
    let answer = studying(fitting, inputs, budget, |study, fit, random| {
        let mut choice = Choice::new(study);
        let Fitting::Weights(without) = fitting else {
            return follow(study, &choice, inputs, &Variant::numbered(fit.variant), fit, random);
        };
        let rule = Fitted::new(study.site, &Offsets::read(&fit));
        // On a truck with more, each box's best stack depends on the others'.
        if inputs[0].boxes.len() == 1 && without != Some(Part::Rollouts) {
            choice.savings = next_trucks::savings(study, &choice.now, &rule, &choice.arriving(0, &inputs[0])?, random);
        }
        follow(study, &choice, inputs, &rule, fit, random)
    });
    let by_best_fit = || {
        let (block, answer) = receive_apart(&ByBestFit, inputs, budget)?;
        Ok((block, Answer { is_fallback: true, ..answer }))
    };
    answer.flatten().map_or_else(by_best_fit, Ok)
}

fn follow<R: Rule>(
    study: &Study,
    choice: &Choice,
    inputs: &[BlockInput],
    rule: &R,
    fit: Fit,
    random: &mut Random,
) -> Option<(usize, Answer)> {
    let (block, problem, chosen) = choice.among(rule, inputs)?;
    let mut assignment = problem.recall(inputs[block].plan);
    assignment[..problem.at_gate_count].copy_from_slice(&chosen[..problem.at_gate_count]);
    let has_time = study.rollouts_in(ARRIVAL) >= EXPECTED_FUTURES as f64;
    let expected_s =
        study.seconds(std::slice::from_ref(rule), if has_time { EXPECTED_FUTURES } else { 0 }, random.next_u64());
    let mut proposal = proposal(assignment, fit, expected_s[0].get(block).filter(|_| has_time));
    proposal.learnt.expected_share = inputs[block].plan.learnt.expected_share;
    proposal.capped = (study.budget.out_of_time)();
    Some((block, problem.answer(proposal).ok()?))
}

#[cfg(test)]
mod tests;
