//! What a strategy has to provide. Whatever it proposes, the answer is made legal.

use super::blocks::{pairs, rank_blocks};
use super::place::answer::Proposal;
use super::problem::Problem;
use super::{Answer, Budget, NoRoom, Offer, Plan};
use crate::forecast::Model;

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
