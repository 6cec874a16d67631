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

use super::place::piles::Piles;
use super::problem::{Assignment, Problem};
use super::{Budget, Plan};
use super::{Planner, Proposal};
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

impl Planner for Variant {
    fn model(&self) -> Option<Model> {
        Some(Model::Chain)
    }

    fn propose(&self, problem: &Problem, old: Option<&Plan>, budget: &Budget) -> Proposal {
        let search = &mut Search::new(problem, budget);
        let assignment = match (self, old) {
            (Self::Reserving, None) => reserving::reserve(problem),
            (_, None) => anneal(problem, search).0,
            (Self::Static, Some(plan)) => problem.recall(plan),
            (Self::Searching, Some(plan)) => revise(problem, plan, |piles| _ = descend(problem, piles, search)),
            (Self::Greedy, Some(plan)) => revise(problem, plan, |piles| greedy::receive(problem, piles, search)),
            (Self::Reserving, Some(plan)) => revise(problem, plan, |piles| reserving::receive(problem, piles)),
        };
        Proposal { capped: search.capped, ..Proposal::new(assignment) }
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
    pub fn of_plan(problem: &Problem, budget: &Budget) -> Self {
        anneal(problem, &mut Search::new(problem, budget)).1
    }

    /// Of the local searches behind `Strategy::Paper.receive`, with a step for each gain.
    pub fn of_arrival(problem: &Problem, plan: &Plan, budget: &Budget) -> Self {
        let mut convergence = Self::default();
        revise(problem, plan, |piles| convergence = descend(problem, piles, &mut Search::new(problem, budget)));
        convergence
    }
}

/// The initial plan: the paper's `Pl_1`.
fn anneal(problem: &Problem, search: &mut Search) -> (Assignment, Convergence) {
    let piles = &mut Piles::new(problem, packing::pack(problem, packing::lots(problem), 0));
    let pairs = search.anneal(Pairs::new(problem, piles), piles);
    let gate_bays = search.anneal(Travel::new(problem, piles), piles);
    (piles.assignment().clone(), Convergence { pairs, gate_bays })
}

fn descend(problem: &Problem, piles: &mut Piles, search: &mut Search) -> Convergence {
    let pairs = search.descend(Pairs::new(problem, piles), piles);
    let gate_bays = search.descend(Travel::new(problem, piles), piles);
    Convergence { pairs, gate_bays }
}

/// The stored plan, made legal and then changed. Its piles are in the order of Q′, since the items are.
fn revise<'a>(problem: &'a Problem<'a>, plan: &Plan, change: impl FnOnce(&mut Piles<'a>)) -> Assignment {
    // An arrival that does not fit is refused, with its reasons, when the proposal is answered.
    let Ok(assignment) = problem.make_legal(&problem.recall(plan)) else { return problem.blank() };
    let mut piles = Piles::new(problem, assignment);
    change(&mut piles);
    piles.assignment().clone()
}

#[cfg(test)]
mod tests;
