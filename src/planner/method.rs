//! What a strategy has to provide. Whatever it proposes, settling makes the answer legal.

use super::filling::Filling;
use super::problem::{Draft, JobId, Problem};
use super::{Answer, Budget, Incoming, NoRoom, Plan, Situation};
use crate::yard::StackId;

pub trait Method {
    /// The situation as this strategy foresees it.
    fn problem<'a>(&self, situation: &'a Situation, incoming: &[Incoming]) -> Problem<'a> {
        Problem::new(situation, incoming)
    }

    /// Stacks for the problem's jobs. `old` is the stored plan on an arrival, and `None` for a plan from scratch.
    fn propose(&self, problem: &Problem, old: Option<&Plan>, budget: &Budget) -> Proposal;

    fn plan(&self, situation: &Situation, budget: &Budget) -> Plan {
        let problem = self.problem(situation, &[]);
        problem.plan(self.propose(&problem, None, budget))
    }

    fn receive(
        &self,
        situation: &Situation,
        plan: &Plan,
        incoming: &[Incoming],
        budget: &Budget,
    ) -> Result<Answer, NoRoom> {
        let problem = self.problem(situation, incoming);
        problem.answer(self.propose(&problem, Some(plan), budget))
    }
}

pub struct Proposal {
    /// Jobs with no stack, or an illegal one, are left to best fit.
    pub draft: Draft,
    /// Completes "Chosen by …" in a reason.
    pub chosen_by: &'static str,
    /// Becomes `Plan::memory`.
    pub memory: Vec<f32>,
    /// Whether the wall clock ended the search.
    pub capped: bool,
}

impl Proposal {
    pub fn new(draft: Draft, chosen_by: &'static str) -> Self {
        Self { draft, chosen_by, memory: Vec::new(), capped: false }
    }

    /// A rule places the boxes at the gate, and the old plan stands for the rest. With none, the rule places all.
    pub fn by_rule(
        problem: &Problem,
        old: Option<&Plan>,
        chosen_by: &'static str,
        choose: impl FnMut(&Filling, JobId) -> Option<StackId>,
    ) -> Self {
        let ruled = if old.is_some() { problem.present } else { problem.jobs.len() };
        let mut filling = if old.is_some() { Filling::at_gate(problem) } else { Filling::new(problem) };
        filling.fill(0..ruled, choose);
        let mut draft = old.map_or_else(|| problem.blank(), |plan| problem.recall(plan));
        draft[..ruled].copy_from_slice(&filling.draft[..ruled]);
        Self::new(draft, chosen_by)
    }
}
