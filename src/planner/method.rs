//! What a strategy has to provide. Whatever it proposes, the answer is made legal.

use super::place::builder::PlanBuilder;
use super::problem::{Assignment, ItemId, Problem};
use super::{Answer, Budget, Incoming, NoRoom, Plan, Situation};
use crate::forecast::Model;
use crate::yard::StackId;

#[derive(Clone)]
pub struct Proposal {
    /// Items with no stack, or an illegal one, are left to best fit.
    pub assignment: Assignment,
    /// Completes "Chosen by …" in a reason.
    pub chosen_by: &'static str,
    /// Becomes `Plan::memory`.
    pub memory: Vec<f32>,
    /// Whether the wall clock ended the search.
    pub capped: bool,
}

impl Proposal {
    pub fn new(assignment: Assignment, chosen_by: &'static str) -> Self {
        Self { assignment, chosen_by, memory: Vec::new(), capped: false }
    }

    /// A rule places the boxes at the gate, and the old plan stands for the rest. With none, the rule places all.
    pub fn by_rule(
        problem: &Problem,
        old: Option<&Plan>,
        chosen_by: &'static str,
        choose: impl FnMut(&PlanBuilder, ItemId) -> Option<StackId>,
    ) -> Self {
        let ruled = if old.is_some() { problem.at_gate_count } else { problem.items.len() };
        let mut builder = if old.is_some() { PlanBuilder::at_gate(problem) } else { PlanBuilder::new(problem) };
        builder.fill(0..ruled, choose);
        let mut assignment = old.map_or_else(|| problem.blank(), |plan| problem.recall(plan));
        assignment[..ruled].copy_from_slice(&builder.assignment[..ruled]);
        Self::new(assignment, chosen_by)
    }
}

/// Whatever chooses slots.
pub trait Planner: Sync {
    /// Stacks for the problem's items. `old` is the stored plan on an arrival, and `None` for a plan from scratch.
    fn propose(&self, problem: &Problem, old: Option<&Plan>, budget: &Budget) -> Proposal;

    /// The forecast model that it insists on, in place of the one that each call's history favours.
    fn model(&self) -> Option<Model> {
        None
    }

    /// A plan from scratch, on whatever stands in the yard.
    fn plan(&self, situation: &Situation, budget: &Budget) -> Plan {
        let problem = Problem::foreseen_by(self.model(), situation, &[]);
        problem.plan(self.propose(&problem, None, budget))
    }

    /// Slots for one arrival. The situation's clock and bookings count its boxes, but the yard does not hold them yet.
    /// `plan` may be stale in any way.
    fn receive(
        &self,
        situation: &Situation,
        plan: &Plan,
        boxes: &[Incoming],
        budget: &Budget,
    ) -> Result<Answer, NoRoom> {
        let problem = Problem::foreseen_by(self.model(), situation, boxes);
        problem.answer(self.propose(&problem, Some(plan), budget))
    }
}
