//! The search that `lookahead` uses in the paper's setting, where ships load strictly by port and weight. It is frozen.
//!
//! It weighs each choice over sampled futures in two ways, and follows the one that does better.
//!
//! `anneal` anneals one plan for all the futures, which wins where the order of arrival is predictable. `rollout` has
//! a rule react to each future box by box, which wins where it is not.

mod anneal;
mod futures;
mod memory;
mod rollout;
mod work;

use rand::SeedableRng;

use self::anneal::{Annealed, anneal};
use self::futures::{Event, Future, Sampler};
use self::memory::Memory;
use self::rollout::Rollouts;
use self::work::{Stage, Work};
use super::problem::{Assignment, Problem};
use super::{BlockInput, Budget, Learnt, Part, Plan, Planner, Proposal, Situation};
use crate::forecast::Random;
use crate::yard::{LoadingOrder, StackId};

#[derive(Debug, Clone, Copy)]
pub struct ByPort {
    pub without: Option<Part>,
}

impl Planner for ByPort {
    fn propose(&self, problem: &Problem, old: Option<&Plan>, budget: &Budget) -> Proposal {
        let proposed = old.map_or_else(|| problem.blank(), |plan| problem.recall(plan));
        let assignment = match problem.make_legal(&proposed) {
            Ok(assignment) if !assignment.is_empty() && problem.priorities.len() <= rollout::MOST_LEVELS => assignment,
            _ => return Proposal::new(proposed),
        };
        // The seed changes with every arrival, so that a plan is never fitted to the same futures twice.
        let seed = (problem.yard.all_boxes().count() as u64) << 32 | problem.items.len() as u64;
        let mut search = Search {
            problem,
            budget,
            without: self.without,
            sampler: Sampler::new(problem, self.without != Some(Part::Conduct)),
            random: Random::seed_from_u64(seed),
            memory: old.map_or_else(Memory::default, |plan| Memory::read(&plan.learnt.memory)),
            rule_s: None,
        };
        let stages = if old.is_some() { &[Stage::Arrival][..] } else { &[Stage::Pilot, Stage::First] };
        let assignment = stages.iter().fold(assignment, |assignment, &stage| search.improve(assignment, stage));
        let learnt = Learnt { memory: search.memory.write(), ..Learnt::default() };
        let expected_s = search.rule_s.filter(|_| !search.follows_plan());
        let capped = (budget.out_of_time)();
        Proposal { learnt, expected_s, capped, ..Proposal::new(assignment) }
    }
}

/// Whether every call loads by port, and only bays and rehandles count. The searches here model no more than that.
pub fn suits(inputs: &[BlockInput]) -> bool {
    inputs.iter().map(|input| input.situation).all(|Situation { yard, calls, .. }| {
        let by_port = calls.iter().all(|call| call.loading_order == LoadingOrder::ByPort);
        by_port && yard.block().costs.are_linear() && !yard.block().one_length_per_bay
    })
}

/// One call of the strategy.
struct Search<'a> {
    problem: &'a Problem<'a>,
    budget: &'a Budget<'a>,
    without: Option<Part>,
    sampler: Sampler<'a>,
    random: Random,
    memory: Memory,
    /// What the rule took on the latest futures.
    rule_s: Option<f64>,
}

impl Search<'_> {
    fn follows_plan(&self) -> bool {
        match self.without {
            Some(Part::Annealing) => false,
            Some(Part::Rule) => true,
            _ => self.memory.favours_plan(),
        }
    }

    fn improve(&mut self, assignment: Assignment, stage: Stage) -> Assignment {
        let problem = self.problem;
        let follows_plan = self.follows_plan();
        let work = Work::new(problem, stage, follows_plan, self.budget.effort).without(self.without);
        let mut futures = self.sampler.futures(usize::MAX, &mut self.random);
        let Annealed { mut assignment, before_s } =
            anneal(problem, assignment, &futures, work.schedule, self.budget, &mut self.random);
        if follows_plan && !work.compares {
            return assignment;
        }
        let mut plan_s = before_s;
        if stage != Stage::Arrival {
            futures = self.sampler.futures(usize::MAX, &mut self.random);
            plan_s = anneal::seconds(problem, &assignment, &futures);
            self.memory.forget_comparisons();
        }
        let rollouts = Rollouts::new(problem, &assignment, &self.sampler, &futures, self.budget);
        self.memory.weights = rollouts.tuned(self.memory.weights, work.tuning, &mut self.random);
        if work.compares {
            let plan_s = plan_s + unforeseen_s(problem, &assignment, &futures);
            let rule_s = rollouts.seconds(self.memory.weights);
            self.memory.compare(problem, plan_s, rule_s);
            self.rule_s = Some(rule_s.into());
        }
        if !follows_plan {
            take_over(problem, &mut assignment, &rollouts.choose(self.memory.weights));
        }
        assignment
    }
}

/// What a plan's own price leaves out, and the rule's does not: the boxes for which it has no fitting slot.
fn unforeseen_s(problem: &Problem, plan: &Assignment, futures: &[Future]) -> f64 {
    /// In bays: a trip to a stack that suits a walk-in or a reweighed box, and its longer sweep at loading.
    const SURPRISE: f64 = 5.0;
    let costs = problem.yard.block().costs;
    let seconds = |event: &Event| match plan[event.item] {
        None => costs.rehandles_s(rollout::NO_ROOM.into()),
        Some(_) if event.is_booked && event.level == problem.items[event.item].level => 0.0,
        Some(_) => SURPRISE * costs.bay_s,
    };
    futures.iter().flatten().map(seconds).sum::<f64>() / futures.len() as f64
}

/// Gives the boxes at the gate their `chosen` stacks. The item that each displaces is offered the stack that it leaves.
fn take_over(problem: &Problem, assignment: &mut Assignment, chosen: &[Option<StackId>]) {
    for (item, &stack) in chosen.iter().enumerate() {
        let left = std::mem::replace(&mut assignment[item], stack);
        let Some(stack) = stack.filter(|_| stack != left) else { continue };
        let planned = assignment.iter().filter(|&&other| other == Some(stack)).count();
        if planned + problem.yard.boxes(stack).len() > problem.yard.tiers()
            && let Some(displaced) = assignment[problem.at_gate_count..].iter_mut().find(|other| **other == Some(stack))
        {
            *displaced = left;
        }
    }
}

#[cfg(test)]
mod tests;
