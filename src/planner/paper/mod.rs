//! The method of Shao, Xu, Bian and Jin (2015), and the three strategies that they compare it with.
//!
//! Stage 1 (`pairs`) shares the loose boxes among the mixed stacks, and stage 2 (`travel`) shares the stacks among
//! the bays. An initial plan anneals both, and an arrival runs a local search on both.

mod greedy;
mod packing;
mod pairs;
mod reserving;
mod search;
mod stacks;
mod swap;
mod travel;

use serde::Serialize;

pub use search::Step;

use super::layout::Layout;
use super::method::{Method, Proposal};
use super::problem::{Draft, Problem};
use super::{Budget, Incoming, Plan, Situation};
use crate::forecast::Model;
use pairs::Pairs;
use search::Search;
use travel::Travel;

/// The strategies of the paper.
#[derive(Clone, Copy)]
pub(super) enum Variant {
    /// Its own method.
    Searching,
    /// Its strategy 1.
    Static,
    /// Its strategy 2.
    Greedy,
    /// The yard practice that it describes.
    Reserving,
}

impl Method for Variant {
    fn problem<'a>(&self, situation: &'a Situation, incoming: &[Incoming]) -> Problem<'a> {
        Problem::foreseen_by(Some(Model::Chain), situation, incoming)
    }

    fn propose(&self, problem: &Problem, old: Option<&Plan>, budget: &Budget) -> Proposal {
        let search = &mut Search::new(problem, budget);
        let draft = match (self, old) {
            (Self::Reserving, None) => reserving::reserve(problem),
            (_, None) => anneal(problem, search).0,
            (Self::Static, Some(plan)) => problem.recall(plan),
            (Self::Searching, Some(plan)) => revise(problem, plan, |layout| _ = descend(problem, layout, search)),
            (Self::Greedy, Some(plan)) => revise(problem, plan, |layout| greedy::receive(problem, layout, search)),
            (Self::Reserving, Some(plan)) => revise(problem, plan, |layout| reserving::receive(problem, layout)),
        };
        let chosen_by = match self {
            Self::Searching => "the paper's local search",
            Self::Static => "the initial plan",
            Self::Greedy => "the greedy rule",
            Self::Reserving => "reserving practice",
        };
        Proposal { capped: search.capped, ..Proposal::new(draft, chosen_by) }
    }
}

/// How the two stages of one search went.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct Convergence {
    /// Stage 1, in the inverted pairs that the boxes still to be set down will make.
    pub pairs: Vec<Step>,
    /// Stage 2, in the gate bays still to be travelled.
    pub gate_bays: Vec<Step>,
}

impl Convergence {
    /// Of the annealing behind `Strategy::Paper.plan`, with a step for each temperature.
    pub fn of_plan(situation: &Situation, budget: &Budget) -> Self {
        let problem = Variant::Searching.problem(situation, &[]);
        anneal(&problem, &mut Search::new(&problem, budget)).1
    }

    /// Of the local searches behind `Strategy::Paper.receive`, with a step for each gain.
    pub fn of_arrival(situation: &Situation, plan: &Plan, incoming: &[Incoming], budget: &Budget) -> Self {
        let (problem, mut convergence) = (Variant::Searching.problem(situation, incoming), Self::default());
        revise(&problem, plan, |layout| convergence = descend(&problem, layout, &mut Search::new(&problem, budget)));
        convergence
    }
}

/// The initial plan: the paper's `Pl_1`.
fn anneal(problem: &Problem, search: &mut Search) -> (Draft, Convergence) {
    let layout = &mut Layout::new(problem, packing::pack(problem, packing::lots(problem), 0));
    let pairs = search.anneal(Pairs::new(problem, layout), layout);
    let gate_bays = search.anneal(Travel::new(problem, layout), layout);
    (layout.draft().clone(), Convergence { pairs, gate_bays })
}

fn descend(problem: &Problem, layout: &mut Layout, search: &mut Search) -> Convergence {
    let pairs = search.descend(Pairs::new(problem, layout), layout);
    let gate_bays = search.descend(Travel::new(problem, layout), layout);
    Convergence { pairs, gate_bays }
}

/// The stored plan, made legal and then changed. Its piles are in the order of Q′, since the jobs are.
fn revise<'a>(problem: &'a Problem<'a>, plan: &Plan, change: impl FnOnce(&mut Layout<'a>)) -> Draft {
    // An arrival that does not fit is refused, with its reasons, when the proposal is answered.
    let Ok(draft) = problem.settled(&problem.recall(plan)) else { return problem.blank() };
    let mut layout = Layout::new(problem, draft);
    change(&mut layout);
    layout.draft().clone()
}

#[cfg(test)]
mod tests;
