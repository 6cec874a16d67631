//! Iterative deepening with branch and bound, over every legal relocation.

use std::collections::HashMap;

use super::state::{State, Step};
use super::{Solution, bound, rule};
use crate::planner::dig::retrieve::work::Work;

/// Makes `best` optimal in cost within `units` of the work. If they run out, it returns the least cost that it has
/// not ruled out.
pub fn improve(start: &State, units: u64, best: &mut Solution, work: &mut Work) -> Option<u16> {
    let least = bound::least_cost(start, u16::MAX, work);
    let stop_at = work.left().saturating_sub(units);
    let mut search = Search { work, stop_at, path: Vec::new(), tried: HashMap::new() };
    for limit in least..best.score.cost {
        match search.descend(start, limit) {
            Outcome::Impossible => {}
            Outcome::OutOfWork => return Some(limit),
            Outcome::Found(solution) => {
                *best = solution;
                break;
            }
        }
    }
    None
}

enum Outcome {
    Found(Solution),
    Impossible,
    OutOfWork,
}

struct Search<'a, 'b> {
    work: &'a mut Work<'b>,
    /// The work that belongs to later searches.
    stop_at: u64,
    path: Vec<Step>,
    /// For each state, the most cost to spare with which it has been entered.
    tried: HashMap<u64, u16>,
}

impl Search<'_, '_> {
    fn descend(&mut self, state: &State, limit: u16) -> Outcome {
        if state.is_done() {
            return Outcome::Found(Solution { steps: self.path.clone(), score: state.score() });
        }
        if self.work.is_over() || self.work.left() <= self.stop_at {
            return Outcome::OutOfWork;
        }
        self.work.spend(2 * state.size());
        let (spare, tried) = (limit - state.cost, self.tried.entry(state.fingerprint()).or_insert(0));
        if *tried >= spare {
            return Outcome::Impossible;
        }
        *tried = spare;

        for (_, _, step) in self.promising_steps(state, limit) {
            self.path.push(step);
            match self.descend(&state.after(step), limit) {
                Outcome::Impossible => self.path.pop(),
                outcome => return outcome,
            };
        }
        Outcome::Impossible
    }

    /// The steps that may stay within the limit, by their bound and then by how well the box fits.
    fn promising_steps(&mut self, state: &State, limit: u16) -> Vec<(u16, u16, Step)> {
        let stack = |index: u8| &state.stacks()[usize::from(index)];
        let slack = limit - state.cost - state.blocking();
        let mut steps = Vec::new();
        state.for_each_step(|step| {
            let Some(top) = stack(step.from).top() else { return };
            let onto = step.to.map_or(0, |to| stack(to).first);
            // Most steps fail on the count of blocking boxes alone, which needs no copy of the state.
            let waste =
                u16::from(!state.blocks(top.load_rank, top.below)) + u16::from(state.blocks(top.load_rank, onto));
            self.work.spend(1);
            if waste <= slack {
                let least = bound::least_cost(&state.after(step), limit, self.work);
                steps.extend((least <= limit).then_some((least, rule::misfit(top.load_rank, onto), step)));
            }
        });
        steps.sort_unstable();
        steps
    }
}
