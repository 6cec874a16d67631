//! The strategies by name, and the planner's entry points.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::best_fit::ByBestFit;
use super::category::Category;
use super::lookahead::Lookahead;
use super::method::{Method, Proposal};
use super::paper::Variant;
use super::problem::Problem;
use super::{Answer, Budget, Incoming, NoRoom, Plan, Situation};
use crate::yard::{Invalid, quoted};

/// How a block chooses slots.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Strategy {
    /// Weighs each choice over sampled futures, in crane seconds.
    #[default]
    Lookahead,
    /// The method of Shao and others: an annealed plan, and local search on each arrival.
    Paper,
    /// The paper's initial plan, kept whatever comes.
    Static,
    /// The paper's initial plan, with each box put where it adds the fewest inverted pairs.
    Greedy,
    /// Yard practice: like on like, else the nearest empty stack.
    Category,
    /// The practice that the paper compares with: stacks reserved ahead for each customer.
    Reserving,
    /// The stack that costs least now and shuts out the fewest booked boxes.
    BestFit,
}

impl Strategy {
    pub const ALL: [Strategy; 7] =
        [Self::Lookahead, Self::Paper, Self::Static, Self::Greedy, Self::Category, Self::Reserving, Self::BestFit];

    fn name(self) -> &'static str {
        ["lookahead", "paper", "static", "greedy", "category", "reserving", "best_fit"][self as usize]
    }

    fn method(self) -> &'static dyn Method {
        match self {
            Self::Lookahead => &Lookahead { without: None },
            Self::Category => &Category,
            Self::BestFit => &ByBestFit,
            Self::Paper => &Variant::Searching,
            Self::Static => &Variant::Static,
            Self::Greedy => &Variant::Greedy,
            Self::Reserving => &Variant::Reserving,
        }
    }

    /// A plan from scratch, on whatever stands in the yard.
    pub fn plan(self, situation: &Situation, budget: &Budget) -> Plan {
        self.method().plan(situation, budget)
    }

    /// Slots for one arrival. The situation's clock and bookings count its boxes, but the yard does not hold them yet.
    /// `plan` may be stale in any way.
    pub fn receive(
        self,
        situation: &Situation,
        plan: &Plan,
        incoming: &[Incoming],
        budget: &Budget,
    ) -> Result<Answer, NoRoom> {
        self.method().receive(situation, plan, incoming, budget)
    }
}

/// The plan after a change: reservations that are still legal keep their stacks, and best fit places the rest.
pub fn settle(situation: &Situation, plan: &Plan) -> Plan {
    let problem = Problem::new(situation, &[]);
    problem.plan(Proposal { memory: plan.memory.clone(), ..Proposal::new(problem.recall(plan), "the plan") })
}

/// A legal answer with no search, for when a strategy has failed.
pub fn fallback(situation: &Situation, plan: &Plan, incoming: &[Incoming]) -> Result<Answer, NoRoom> {
    Strategy::BestFit.receive(situation, plan, incoming, &Budget::FULL)
}

impl std::fmt::Display for Strategy {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(self.name())
    }
}

impl std::str::FromStr for Strategy {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        Self::ALL.into_iter().find(|strategy| strategy.name() == text).ok_or_else(|| {
            let names = Self::ALL.map(Self::name).join(", ");
            Invalid(format!("{} is not a strategy; use one of {names}", quoted(text)))
        })
    }
}
