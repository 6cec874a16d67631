//! What a strategy has to provide. Whatever it proposes, the answer is made legal.

use super::blocks::{pairs, rank_blocks};
use super::place::builder::PlanBuilder;
use super::problem::{Assignment, ItemId, Problem};
use super::{Answer, Budget, Learnt, NoRoom, Offer, Plan};
use crate::forecast::Model;
use crate::yard::StackId;

#[derive(Clone)]
pub struct Proposal {
    /// Items with no stack, or an illegal one, are left to best fit.
    pub assignment: Assignment,

    pub learnt: Learnt,
    /// The seconds to come, where a rule decides and the assignment is only a sketch.
    pub expected_s: Option<f64>,
    /// Whether ground has been kept for each length already, over all the blocks.
    pub has_kept_ground: bool,
    /// Whether the wall clock ended the search.
    pub capped: bool,
}

impl Proposal {
    pub fn new(assignment: Assignment) -> Self {
        Self { assignment, learnt: Learnt::default(), expected_s: None, has_kept_ground: false, capped: false }
    }

    /// A rule places the boxes at the gate, and the old plan stands for the rest. With none, the rule places all.
    pub fn by_rule(
        problem: &Problem,
        old: Option<&Plan>,

        choose: impl FnMut(&PlanBuilder, ItemId) -> Option<StackId>,
    ) -> Self {
        let ruled = if old.is_some() { problem.at_gate_count } else { problem.items.len() };
        let mut builder = if old.is_some() { PlanBuilder::at_gate(problem) } else { PlanBuilder::new(problem) };
        builder.fill(0..ruled, choose);
        let mut assignment = old.map_or_else(|| problem.blank(), |plan| problem.recall(plan));
        assignment[..ruled].copy_from_slice(&builder.assignment[..ruled]);
        Self::new(assignment)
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

    /// A plan from scratch for each block, on whatever stands there.
    fn plan_among(&self, offers: &[Offer], budget: &Budget) -> Vec<Plan> {
        plan_apart(self, offers, budget)
    }

    /// The index of the block that takes one arrival, and the slots there. A refusal is each block's.
    fn receive_among(&self, offers: &[Offer], budget: &Budget) -> Chosen {
        receive_apart(self, offers, budget)
    }
}

pub type Chosen = Result<(usize, Answer), Vec<(usize, NoRoom)>>;

/// The blocks that get a whole search each. More share that much work, so that a wide call registers as quickly.
const WHOLE_SEARCHES: f64 = 2.0;

/// Plans each block by itself.
pub(super) fn plan_apart(planner: &(impl Planner + ?Sized), offers: &[Offer], budget: &Budget) -> Vec<Plan> {
    let budget = Budget { effort: budget.effort * (WHOLE_SEARCHES / offers.len() as f64).min(1.0), ..*budget };
    let plan = |offer: &Offer| {
        let problem = Problem::foreseen_by(planner.model(), offer.situation, &[]);
        problem.plan(planner.propose(&problem, None, &budget))
    };
    offers.iter().map(plan).collect()
}

/// Ranks the blocks by a quick estimate, and takes the first in which the planner finds room.
pub(super) fn receive_apart(planner: &(impl Planner + ?Sized), offers: &[Offer], budget: &Budget) -> Chosen {
    let ranked = if offers.len() == 1 { vec![0] } else { rank_blocks(offers) };
    let mut refusals = Vec::new();
    for &index in &ranked {
        let problem = Problem::foreseen_by(planner.model(), offers[index].situation, offers[index].boxes);
        match problem.answer(planner.propose(&problem, Some(offers[index].plan), budget)) {
            Ok(answer) if offers.len() > 1 && pairs::takes_needed_pair(offers, index, &answer) => {
                let sparing = ranked.iter().find_map(|&other| Some((other, sparing_pairs(&offers[other])?)));
                return Ok(sparing.unwrap_or((index, answer)));
            }
            Ok(answer) => return Ok((index, answer)),
            Err(refusal) => refusals.push((index, refusal)),
        }
    }
    Err(refusals)
}

/// An answer that begins no pair of bays, if there is one.
fn sparing_pairs(offer: &Offer) -> Option<Answer> {
    let problem = Problem::new(offer.situation, offer.boxes);
    let proposal = Proposal::new(pairs::in_begun_pairs(&problem, offer.plan)?);
    problem.answer(Proposal { learnt: offer.plan.learnt.clone(), has_kept_ground: true, ..proposal }).ok()
}
