//! Whole, mixed and untouched stacks. They are read off the piles, so any plan will do, whoever made it.

use super::swap::Swap;
use crate::planner::place::piles::Piles;
use crate::planner::problem::{ItemId, Problem};
use crate::yard::{StackId, Yard, inverted_pairs};

/// Whether the stack will be full of one booking's boxes, all of one priority: a member of the paper's Z.
pub fn is_whole(problem: &Problem, piles: &Piles, stack: StackId) -> bool {
    let (pile, standing) = (piles.pile(stack), problem.yard.boxes(stack));
    let Some(first) = pile.items().next().map(|item| &problem.items[item]) else { return false };
    let Some(source) = first.source else { return false };
    // The yard does not know a box's booking, so it is enough that this one has brought as many before.
    let came_before = || {
        let at_gate = problem.items[..problem.at_gate_count].iter().filter(|item| item.source == first.source).count();
        problem.booking(source).expected.seen.is_some_and(|seen| seen.boxes as usize >= standing.len() + at_gate)
    };
    pile.len() == piles.room(stack)
        && pile
            .items()
            .all(|item| (problem.items[item].source, problem.items[item].level) == (first.source, first.level))
        && standing.iter().all(|unit| unit.priority == first.unit.priority)
        && (standing.is_empty() || came_before())
}

/// The stacks that loose boxes share, by length: the paper's H.
pub fn mixed(problem: &Problem, piles: &Piles) -> [Vec<StackId>; 3] {
    let mut mixed = [const { Vec::new() }; 3];
    for stack in problem.yard.stacks().filter(|&stack| piles.room(stack) > 0 && !is_whole(problem, piles, stack)) {
        let planned = piles.pile(stack).items().next().map(|item| problem.items[item].unit.cargo.length);
        if let Some(length) = problem.yard.length(stack).or(planned) {
            mixed[length as usize].push(stack);
        }
    }
    for stacks in &mut mixed {
        stacks.extend(spare(problem, piles, stacks));
    }
    mixed
}

/// The last of the paper's T stacks, where the loose boxes fill the others exactly and the block has one more.
fn spare(problem: &Problem, piles: &Piles, mixed: &[StackId]) -> Option<StackId> {
    if mixed.iter().any(|&stack| piles.pile(stack).len() < piles.room(stack)) {
        return None;
    }
    let (yard, last) = (problem.yard, *mixed.last()?);
    let item = piles.pile(last).items().next_back()?;
    let is_free = |&stack: &StackId| piles.pile(stack).is_empty() && Swap::bringing(piles, item, stack).is_some();
    untouched(yard).filter(is_free).min_by_key(|&stack| yard.bay(stack).distance(yard.bay(last)))
}

/// The open stacks on whose ground nothing stands.
pub fn untouched(yard: &Yard) -> impl Iterator<Item = StackId> {
    yard.stacks()
        .filter(move |&stack| yard.boxes(stack).is_empty() && !yard.is_closed(stack) && yard.cover(stack).is_none())
}

/// The inverted pairs that the item would make on the stack, with the boxes that are there when it comes.
pub fn pairs_added(problem: &Problem, piles: &Piles, item: ItemId, stack: StackId) -> u32 {
    let own = &problem.items[item];
    let planned = piles.pile(stack).items().filter(|&other| other < item && problem.items[other].level > own.level);
    inverted_pairs(problem.yard.boxes(stack), own.unit.priority) + planned.count() as u32
}

/// Moves each loose box at the gate to the mixed stack that can take it with the lowest `rating`. A stack rated
/// `None` is passed over.
pub fn move_loose_boxes<R: Ord>(
    problem: &Problem,
    piles: &mut Piles,
    mut rating: impl FnMut(&Piles, ItemId, StackId) -> Option<R>,
) {
    let mixed = mixed(problem, piles);
    for item in 0..problem.at_gate_count {
        let stacks = &mixed[problem.items[item].unit.cargo.length as usize];
        let Some(own) = piles.assignment()[item].filter(|own| stacks.contains(own)) else { continue };
        let mut rated: Vec<_> = stacks.iter().filter_map(|&stack| Some((rating(piles, item, stack)?, stack))).collect();
        rated.sort_unstable();
        let mut better = rated.into_iter().map(|(_, stack)| stack).take_while(|&stack| stack != own);
        if let Some(swap) = better.find_map(|stack| Swap::bringing(piles, item, stack)) {
            piles.apply(&swap);
        }
    }
}
