//! The default strategy. It weighs each choice over sampled futures, in two ways, and follows the one that does better.
//!
//! `search` anneals one plan for all the futures, which wins where the order of arrival is predictable. `playout` has
//! a rule react to each future box by box, which wins where it is not.

mod futures;
mod memory;
mod playout;
mod search;
mod work;

use rand::SeedableRng;

use self::futures::{Event, Future, Sampler};
use self::memory::Memory;
use self::playout::Playouts;
use self::search::{Annealed, anneal};
use self::work::{Stage, Work};
use super::method::{Method, Proposal};
use super::problem::{Draft, Problem};
use super::{Answer, Budget, Incoming, NoRoom, Plan, Situation};
use crate::forecast::Random;
use crate::yard::StackId;

/// Something that `Lookahead` can do without, to measure what it contributes.
#[doc(hidden)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Part {
    /// The annealed plan: the rule always decides.
    Annealing,
    /// Settling bays before stacks: a first plan is annealed among stacks from the start.
    Outline,
    /// The rule: the plan always decides.
    Rule,
    /// Playing the rule's best stacks out: its favourite stands.
    Playouts,
    /// Fitting the rule's weights: the defaults stand.
    Tuning,
    /// No-shows, walk-ins and weight drift in the futures.
    Conduct,
}

#[doc(hidden)]
#[derive(Debug, Clone, Copy)]
pub struct Lookahead {
    pub without: Option<Part>,
}

impl Lookahead {
    /// As `Strategy::plan`.
    pub fn plan(&self, situation: &Situation, budget: &Budget) -> Plan {
        Method::plan(self, situation, budget)
    }

    /// As `Strategy::receive`.
    pub fn receive(
        &self,
        situation: &Situation,
        plan: &Plan,
        incoming: &[Incoming],
        budget: &Budget,
    ) -> Result<Answer, NoRoom> {
        Method::receive(self, situation, plan, incoming, budget)
    }
}

impl Method for Lookahead {
    fn propose(&self, problem: &Problem, old: Option<&Plan>, budget: &Budget) -> Proposal {
        let wishes = old.map_or_else(|| problem.blank(), |plan| problem.recall(plan));
        let draft = match problem.settled(&wishes) {
            Ok(draft) if !draft.is_empty() && problem.priorities.len() <= playout::MOST_LEVELS => draft,
            _ => return Proposal::new(wishes, "best fit"),
        };
        // The seed changes with every arrival, so that a plan is never fitted to the same futures twice.
        let seed = (problem.yard.all_boxes().count() as u64) << 32 | problem.jobs.len() as u64;
        let mut study = Study {
            problem,
            budget,
            without: self.without,
            sampler: Sampler::new(problem, self.without != Some(Part::Conduct)),
            random: Random::seed_from_u64(seed),
            memory: old.map_or_else(Memory::default, |plan| Memory::read(&plan.memory)),
        };
        let chosen_by = match study.follows_plan() {
            true => "the plan that costs least over the sampled futures",
            false => "the rule that is fitted to the sampled futures",
        };
        let stages = if old.is_some() { &[Stage::Arrival][..] } else { &[Stage::Pilot, Stage::First] };
        let draft = stages.iter().fold(draft, |draft, &stage| study.improve(draft, stage));
        Proposal { draft, chosen_by, memory: study.memory.write(), capped: (budget.out_of_time)() }
    }
}

/// One call of the strategy.
struct Study<'a> {
    problem: &'a Problem<'a>,
    budget: &'a Budget<'a>,
    without: Option<Part>,
    sampler: Sampler<'a>,
    random: Random,
    memory: Memory,
}

impl Study<'_> {
    fn follows_plan(&self) -> bool {
        match self.without {
            Some(Part::Annealing) => false,
            Some(Part::Rule) => true,
            _ => self.memory.favours_plan(),
        }
    }

    fn improve(&mut self, draft: Draft, stage: Stage) -> Draft {
        let (problem, follows_plan) = (self.problem, self.follows_plan());
        let work = Work::new(problem, stage, follows_plan, self.budget.effort).without(self.without);
        let mut futures = self.sampler.futures(usize::MAX, &mut self.random);
        let Annealed { mut draft, before_s } =
            anneal(problem, draft, &futures, work.schedule, self.budget, &mut self.random);
        if follows_plan && !work.compares {
            return draft;
        }
        let mut plan_s = before_s;
        if stage != Stage::Arrival {
            futures = self.sampler.futures(usize::MAX, &mut self.random);
            plan_s = search::seconds(problem, &draft, &futures);
            self.memory.forget_comparisons();
        }
        let playouts = Playouts::new(problem, &draft, &self.sampler, &futures, self.budget);
        self.memory.weights = playouts.tuned(self.memory.weights, work.tuning, &mut self.random);
        if work.compares {
            self.memory.compare(
                problem,
                plan_s + unforeseen_s(problem, &draft, &futures),
                playouts.seconds(self.memory.weights),
            );
        }
        if !follows_plan {
            take_over(problem, &mut draft, &playouts.choose(self.memory.weights, work.choosing, &mut self.random));
        }
        draft
    }
}

/// What a plan's own price leaves out, and the rule's does not: the boxes for which it has no fitting slot.
fn unforeseen_s(problem: &Problem, plan: &Draft, futures: &[Future]) -> f64 {
    /// In bays: a trip to a stack that suits a walk-in or a reweighed box, and its longer sweep at loading.
    const SURPRISE: f64 = 5.0;
    let costs = problem.yard.block().costs;
    let seconds = |event: &Event| match plan[event.job] {
        None => f64::from(playout::NO_ROOM) * costs.rehandle_s,
        Some(_) if event.is_booked && event.level == problem.jobs[event.job].level => 0.0,
        Some(_) => SURPRISE * costs.bay_s,
    };
    futures.iter().flatten().map(seconds).sum::<f64>() / futures.len() as f64
}

/// Gives the boxes at the gate their `chosen` stacks. The job that each displaces is offered the stack that it leaves.
fn take_over(problem: &Problem, draft: &mut Draft, chosen: &[Option<StackId>]) {
    for (job, &stack) in chosen.iter().enumerate() {
        let left = std::mem::replace(&mut draft[job], stack);
        let Some(stack) = stack.filter(|_| stack != left) else { continue };
        let planned = draft.iter().filter(|&&other| other == Some(stack)).count();
        if planned + problem.yard.boxes(stack).len() > problem.yard.tiers()
            && let Some(displaced) = draft[problem.present..].iter_mut().find(|other| **other == Some(stack))
        {
            *displaced = left;
        }
    }
}

#[cfg(test)]
mod tests;
