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

use self::futures::Sampler;
use self::memory::Memory;
use self::playout::Playouts;
use self::search::anneal;
use self::work::Work;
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
        let mut memory = old.map_or_else(Memory::default, |plan| Memory::read(&plan.memory));
        let follows_plan = |memory: &Memory| match self.without {
            Some(Part::Annealing) => false,
            Some(Part::Rule) => true,
            _ => memory.favours_plan(),
        };
        let work = Work::new(problem, old.is_none(), follows_plan(&memory), budget.effort).without(self.without);
        // The seed changes with every arrival, so that a plan is never fitted to the same futures twice.
        let seed = (problem.yard.all_boxes().count() as u64) << 32 | problem.jobs.len() as u64;
        let random = &mut Random::seed_from_u64(seed);
        let sampler = Sampler::new(problem, self.without != Some(Part::Conduct));
        let futures = sampler.futures(usize::MAX, random);

        let mut annealed = anneal(problem, draft, &futures, work.schedule, budget, random);
        let playouts = Playouts::new(problem, &annealed.draft, &sampler, &futures, budget);
        memory.weights = playouts.tuned(memory.weights, work.tuning, random);
        let plan_s = match old {
            Some(_) => annealed.before_s,
            None => search::seconds(problem, &annealed.draft, &sampler.futures(usize::MAX, random)),
        };
        if work.compares {
            memory.compare(problem, &annealed.draft, plan_s, playouts.seconds(memory.weights));
        }

        let mut chosen_by = "the plan that costs least over the sampled futures";
        if old.is_some() && !work.follows_plan {
            chosen_by = "playing the sampled futures out";
            take_over(problem, &mut annealed.draft, &playouts.choose(memory.weights, work.choosing, random));
        }
        Proposal { draft: annealed.draft, chosen_by, memory: memory.write(), capped: (budget.out_of_time)() }
    }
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
