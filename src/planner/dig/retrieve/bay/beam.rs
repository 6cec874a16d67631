//! Beam search: after each relocation, keep the states that the rule finishes most cheaply.

use std::collections::HashSet;

use super::state::{Score, State, Step};
use super::{Solution, bound, rule};
use crate::planner::dig::retrieve::work::Work;

/// Which relocations the beam tries.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// Those of boxes that stand on a due one.
    Digging,
    /// Also those of any other box to a stack where it blocks nothing.
    Tidying,
}

impl Reach {
    fn covers(self, state: &State, step: Step) -> bool {
        let from = &state.stacks()[usize::from(step.from)];
        let lands_well = || {
            let onto = step.to.map(|to| state.stacks()[usize::from(to)].first);
            from.top().zip(onto).is_some_and(|(top, onto)| !state.blocks(top.load_rank, onto))
        };
        from.first == state.due || (self == Reach::Tidying && lands_well())
    }
}

struct Node<'a> {
    state: State<'a>,
    path: Vec<Step>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    by_rule: Score,
    least_cost: u16,
    parent: usize,
    step: Step,
}

/// Replaces `best` with anything better that it meets. Returns whether a wider beam is worth running.
pub fn improve(start: &State, width: usize, reach: Reach, best: &mut Solution, work: &mut Work) -> bool {
    let mut beam = vec![Node { state: *start, path: Vec::new() }];
    let mut seen = HashSet::from([start.fingerprint()]);
    let mut was_too_narrow = false;
    // It ends because every step costs, and no state is kept that costs more than the best.
    while !beam.is_empty() {
        let mut candidates = Vec::new();
        for (parent, node) in beam.iter().enumerate() {
            if work.is_over() {
                return false;
            }
            node.state.for_each_step(|step| {
                if reach.covers(&node.state, step) {
                    let judged = judge(node, step, &mut seen, best, work);
                    candidates.extend(judged.map(|(by_rule, least_cost)| Candidate {
                        by_rule,
                        least_cost,
                        parent,
                        step,
                    }));
                }
            });
        }
        candidates.sort_unstable();
        was_too_narrow |= candidates.len() > width;
        let grow = |&Candidate { parent, step, .. }: &Candidate| {
            let Node { state, path } = &beam[parent];
            Node { state: state.after(step), path: [path, &[step][..]].concat() }
        };
        beam = candidates.iter().take(width).map(grow).collect();
    }
    was_too_narrow
}

/// The rule's score and the lower bound after `step`, if there is any point in going on from there.
fn judge(
    node: &Node,
    step: Step,
    seen: &mut HashSet<u64>,
    best: &mut Solution,
    work: &mut Work,
) -> Option<(Score, u16)> {
    let state = node.state.after(step);
    let least_cost = bound::least_cost(&state, best.score.cost, work);
    if least_cost > best.score.cost
        || (least_cost == best.score.cost && Score { cost: least_cost, ..state.score() } >= best.score)
    {
        return None;
    }
    work.spend(2 * state.size());
    if !seen.insert(state.fingerprint()) {
        return None;
    }
    let score = rule::finish(state, work, |_| {});
    if score < best.score {
        let mut steps = [&node.path, &[step][..]].concat();
        rule::finish(state, work, |step| steps.push(step));
        *best = Solution { steps, score };
    }
    (!state.is_done()).then_some((score, least_cost))
}
