//! The strategies by name, and the repair of a plan.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::lookahead::{Lookahead, Practice};
use super::paper::Variant;
use super::problem::Problem;
use super::simple::{ByBestFit, Category};
use super::{BlockInput, Budget, Chosen, Plan, Planner, Proposal, Situation};
use crate::forecast::Model;
use crate::yard::{Invalid, quoted};

/// How a block chooses slots.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Strategy {
    #[default]
    Lookahead,
    Paper,
    Static,
    Greedy,
    Category,
    Reserving,
    BestFit,
    Practice,
}

impl Strategy {
    pub const ALL: [Strategy; 8] = [
        Self::Lookahead,
        Self::Paper,
        Self::Static,
        Self::Greedy,
        Self::Category,
        Self::Reserving,
        Self::BestFit,
        Self::Practice,
    ];

    fn name(self) -> &'static str {
        ["lookahead", "paper", "static", "greedy", "category", "reserving", "best_fit", "practice"][self as usize]
    }

    /// In a line, for a reader who does not know the method.
    pub fn about(self) -> &'static str {
        match self {
            Self::Lookahead => {
                "stackplan's default. It forecasts the trucks and the loading, and puts each box where it should cost the least crane time."
            }
            Self::Paper => "the method of Shao and others (2015), for ships that load strictly by port and weight.",
            Self::Static => "the paper's first plan, kept whatever comes.",
            Self::Greedy => "the paper's first plan, with each box put where it buries the fewest.",
            Self::Category => "a simple rule. Like goes on like, or else on the nearest empty stack.",
            Self::Reserving => "stacks are reserved ahead for each customer.",
            Self::BestFit => "the stack that costs least now and shuts out the fewest booked boxes.",
            Self::Practice => {
                "a well-run yard. It stacks by port, length and weight class, spreads a ship over the blocks, and is tuned to each call."
            }
        }
    }

    fn planner(self) -> &'static dyn Planner {
        match self {
            Self::Lookahead => &Lookahead { without: None },
            Self::Category => &Category,
            Self::Practice => &Practice,
            Self::BestFit => &ByBestFit,
            Self::Paper => &Variant::Searching,
            Self::Static => &Variant::Static,
            Self::Greedy => &Variant::Greedy,
            Self::Reserving => &Variant::Reserving,
        }
    }
}

impl Planner for Strategy {
    fn propose(&self, problem: &Problem, old: Option<&Plan>, budget: &Budget) -> Proposal {
        self.planner().propose(problem, old, budget)
    }

    fn plan_among(&self, inputs: &[BlockInput], budget: &Budget) -> Vec<Plan> {
        self.planner().plan_among(inputs, budget)
    }

    fn receive_among(&self, inputs: &[BlockInput], budget: &Budget) -> Chosen {
        self.planner().receive_among(inputs, budget)
    }

    fn model(&self) -> Option<Model> {
        self.planner().model()
    }

    fn forecasts_imports(&self) -> bool {
        self.planner().forecasts_imports()
    }
}

/// The plan after a change: reservations that are still legal keep their stacks, and best fit places the rest.
pub fn repair_plan(situation: &Situation, plan: &Plan) -> Plan {
    let problem = Problem::new(situation, &[]);
    problem.plan(Proposal { learnt: plan.learnt.clone(), ..Proposal::new(problem.recall(plan)) })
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
