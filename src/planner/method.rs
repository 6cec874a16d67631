//! What a strategy has to provide. Whatever it proposes, the answer is made legal.

use super::blocks::{pairs, rank_blocks};
use super::place::answer::Proposal;
use super::problem::Problem;
use super::{Answer, BlockInput, Budget, NoRoom, Plan};
use crate::forecast::Model;

/// Whatever chooses slots.
pub trait Planner: Sync {
    /// Stacks for the problem's items. `old` is the stored plan on an arrival, and `None` for a plan from scratch.
    fn propose(&self, problem: &Problem, old: Option<&Plan>, budget: &Budget) -> Proposal;

    /// The forecast model that it insists on, in place of the one that each call's history favours.
    fn model(&self) -> Option<Model> {
        None
    }

    /// Whether it stacks imports by a forecast. The others stack them as `practice` does.
    fn forecasts_imports(&self) -> bool {
        false
    }

    /// A plan from scratch for each block, on whatever stands there.
    fn plan_among(&self, inputs: &[BlockInput], budget: &Budget) -> Vec<Plan> {
        plan_apart(self, inputs, budget)
    }

    /// The index of the block that takes one arrival, and the slots there. A refusal is each block's.
    fn receive_among(&self, inputs: &[BlockInput], budget: &Budget) -> Chosen {
        receive_apart(self, inputs, budget)
    }
}

pub type Chosen = Result<(usize, Answer), Vec<(usize, NoRoom)>>;

/// The blocks that get a whole search each. More share that much work, so that a wide call registers as quickly.
const WHOLE_SEARCHES: f64 = 2.0;

/// Plans each block by itself.
pub(super) fn plan_apart(planner: &(impl Planner + ?Sized), inputs: &[BlockInput], budget: &Budget) -> Vec<Plan> {
    let budget = Budget { effort: budget.effort * (WHOLE_SEARCHES / inputs.len() as f64).min(1.0), ..*budget };
    let plan = |input: &BlockInput| {
        let problem = Problem::foreseen_by(planner.model(), input.situation, &[]);
        problem.plan(planner.propose(&problem, None, &budget))
    };
    inputs.iter().map(plan).collect()
}

/// Ranks the blocks by a quick estimate, and takes the first in which the planner finds room.
pub(super) fn receive_apart(planner: &(impl Planner + ?Sized), inputs: &[BlockInput], budget: &Budget) -> Chosen {
    let ranked = if inputs.len() == 1 { vec![0] } else { rank_blocks(inputs) };
    let mut refusals = Vec::new();
    for &index in &ranked {
        let problem = Problem::foreseen_by(planner.model(), inputs[index].situation, inputs[index].boxes);
        match problem.answer(planner.propose(&problem, Some(inputs[index].plan), budget)) {
            Ok(answer) if inputs.len() > 1 && pairs::takes_needed_pair(inputs, index, &answer) => {
                let sparing = ranked.iter().find_map(|&other| Some((other, sparing_pairs(&inputs[other])?)));
                return Ok(sparing.unwrap_or((index, answer)));
            }
            Ok(answer) => return Ok((index, answer)),
            Err(refusal) => refusals.push((index, refusal)),
        }
    }
    Err(refusals)
}

/// An answer that begins no pair of bays, if there is one.
fn sparing_pairs(input: &BlockInput) -> Option<Answer> {
    let problem = Problem::new(input.situation, input.boxes);
    let proposal = Proposal::new(pairs::in_begun_pairs(&problem, input.plan)?);
    problem.answer(Proposal { learnt: input.plan.learnt.clone(), has_kept_ground: true, ..proposal }).ok()
}
