//! A quick rule that finishes any bay. The beam judges a state by what the rule makes of it.

use super::layout::{LoadRank, NEVER};
use super::state::{Score, Stack, State, Step};
use crate::planner::dig::retrieve::work::Work;

/// Plays the bay to its end, and tells `record` each step.
pub fn finish(mut state: State, work: &mut Work, mut record: impl FnMut(Step)) -> Score {
    // The target, its refuge, a box to go first, and the loading that follows.
    const PASSES_PER_STEP: usize = 4;
    while let Some(step) = next_step(&state) {
        work.spend(PASSES_PER_STEP * state.stacks().len());
        record(step);
        state.apply(step);
    }
    state.score()
}

/// How badly a stack whose first load rank is `first` suits a box. Best is the tightest on which it blocks nothing, which
/// saves the better stacks; after those, the one on which it can stay longest.
pub fn misfit(load_rank: LoadRank, first: LoadRank) -> u16 {
    if load_rank <= first { u16::from(first - load_rank) } else { u16::from(NEVER) + u16::from(load_rank - first) }
}

fn next_step(state: &State) -> Option<Step> {
    if state.is_done() {
        return None;
    }
    let stacks = state.stacks();
    let depth = |stack: &Stack| stack.cells().iter().rev().take_while(|cell| cell.load_rank != state.due).count();
    let due = stacks.iter().enumerate().filter(|(_, stack)| stack.first == state.due);
    let (from, _) = due.reduce(|best, other| if depth(other.1) < depth(best.1) { other } else { best })?;
    let kind = state.kind(stacks[from].top()?);

    let open = (0..stacks.len()).filter(|&to| to != from && state.accepts(kind, to));
    let Some(to) = open.min_by_key(|&to| misfit(kind.load_rank, stacks[to].first)) else {
        return Some(Step::new(from, None));
    };
    let has_gap = kind.load_rank < stacks[to].first && stacks[to].height + 2 <= kind.highest_tier;
    if !has_gap {
        return Some(Step::new(from, Some(to)));
    }

    // A later box that must move anyway goes there first, or this one would shut it out.
    let fills_gap = |other: usize| {
        let top =
            stacks[other].top().filter(|top| top.load_rank > kind.load_rank && top.load_rank <= stacks[to].first)?;
        let filler = state.kind(top);
        let fits =
            state.blocks(top.load_rank, top.below) && filler.carries == Some(kind.length) && state.accepts(filler, to);
        fits.then_some((top.load_rank, other))
    };
    let first = (0..stacks.len()).filter_map(fills_gap).max().map_or(from, |(_, other)| other);
    Some(Step::new(first, Some(to)))
}
