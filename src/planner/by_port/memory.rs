//! What the strategy has learnt about a block, carried from one arrival to the next in the plan.

use super::rollout::{WEIGHTS, Weights};
use crate::planner::problem::Problem;

/// In bays of travel for each box to come. A plan is priced as if it were never changed, though it is repaired on
/// every arrival, so it may look this much dearer than the rule and still do better.
const HANDICAP: f32 = 0.15;
/// In the same unit. A greater difference says no more.
const DECISIVE: f32 = 1.0;
/// The share of the running comparison that each arrival makes up. One surprise should not change the method.
const LATEST: f32 = 0.1;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Memory {
    pub weights: Weights,
    /// How much dearer than the rule the plan has lately been, in bays for each box to come.
    excess: Option<f32>,
}

impl Memory {
    /// Any numbers will do, since another strategy may have written them.
    pub fn read(stored: &[f32]) -> Self {
        match stored.split_first_chunk::<WEIGHTS>() {
            Some((&steps, excess)) => Self {
                weights: Weights::new(steps),
                excess: excess.first().copied().filter(|excess| excess.abs() <= DECISIVE),
            },
            None => Self::default(),
        }
    }

    pub fn write(&self) -> Vec<f32> {
        self.weights.0.into_iter().chain(self.excess).collect()
    }

    /// Until the two are compared, the rule decides, since it needs nothing prepared.
    pub fn favours_plan(&self) -> bool {
        self.excess.is_some_and(|excess| excess < HANDICAP)
    }

    pub fn forget_comparisons(&mut self) {
        self.excess = None;
    }

    /// Notes what the plan and the rule cost on futures that neither was fitted to.
    pub fn compare(&mut self, problem: &Problem, plan_s: f64, rule_s: f32) {
        let excess = (plan_s as f32 - rule_s) / (problem.yard.block().costs.unit_s() * problem.items.len() as f32);
        let excess = excess.clamp(-DECISIVE, DECISIVE);
        self.excess = Some(self.excess.map_or(excess, |old| old + LATEST * (excess - old)));
    }
}
