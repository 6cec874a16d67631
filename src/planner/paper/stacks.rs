//! Whole, mixed and untouched stacks. They are read off the layout, so any plan will do, whoever made it.

use super::swap::Swap;
use crate::planner::layout::Layout;
use crate::planner::problem::{JobId, Problem};
use crate::yard::{Length, StackId, Yard, inverted_pairs};

/// Whether the stack will be full of one booking's boxes, all of one priority: a member of the paper's Z.
pub fn is_whole(problem: &Problem, layout: &Layout, stack: StackId) -> bool {
    let (pile, standing) = (layout.pile(stack), problem.yard.boxes(stack));
    let Some(first) = pile.jobs().next().map(|job| &problem.jobs[job]) else { return false };
    let Some(source) = first.source else { return false };
    // The yard does not know a box's booking, so it is enough that this one has brought as many before.
    let came_before = || {
        let at_gate = problem.jobs[..problem.present].iter().filter(|job| job.source == first.source).count();
        problem.booking(source).expected.seen.is_some_and(|seen| seen.boxes as usize >= standing.len() + at_gate)
    };
    pile.len() == layout.room(stack)
        && pile.jobs().all(|job| (problem.jobs[job].source, problem.jobs[job].level) == (first.source, first.level))
        && standing.iter().all(|unit| unit.priority == first.unit.priority)
        && (standing.is_empty() || came_before())
}

/// The stacks that loose boxes share, by length: the paper's H.
pub fn mixed(problem: &Problem, layout: &Layout) -> [Vec<StackId>; 3] {
    let mut mixed = [const { Vec::new() }; 3];
    for stack in problem.yard.stacks().filter(|&stack| layout.room(stack) > 0 && !is_whole(problem, layout, stack)) {
        let planned = layout.pile(stack).jobs().next().map(|job| problem.jobs[job].unit.cargo.length);
        if let Some(length) = problem.yard.length(stack).or(planned) {
            mixed[length as usize].push(stack);
        }
    }
    for stacks in &mut mixed {
        stacks.extend(spare(problem, layout, stacks));
    }
    mixed
}

/// The last of the paper's T stacks, where the loose boxes fill the others exactly and the block has one more.
fn spare(problem: &Problem, layout: &Layout, mixed: &[StackId]) -> Option<StackId> {
    if mixed.iter().any(|&stack| layout.pile(stack).len() < layout.room(stack)) {
        return None;
    }
    let (yard, last) = (problem.yard, *mixed.last()?);
    let job = layout.pile(last).jobs().next_back()?;
    let is_free = |&stack: &StackId| layout.pile(stack).is_empty() && Swap::bringing(layout, job, stack).is_some();
    untouched(yard).filter(is_free).min_by_key(|&stack| yard.bay(stack).distance(yard.bay(last)))
}

/// The open stacks on whose ground nothing stands.
pub fn untouched(yard: &Yard) -> impl Iterator<Item = StackId> {
    let is_covered = |stack| yard.partner(stack).and_then(|other| yard.length(other)).is_some_and(Length::is_long);
    yard.stacks().filter(move |&stack| yard.boxes(stack).is_empty() && !yard.is_closed(stack) && !is_covered(stack))
}

/// The inverted pairs that the job would make on the stack, with the boxes that are there when it comes.
pub fn pairs_added(problem: &Problem, layout: &Layout, job: JobId, stack: StackId) -> u32 {
    let own = &problem.jobs[job];
    let planned = layout.pile(stack).jobs().filter(|&other| other < job && problem.jobs[other].level > own.level);
    inverted_pairs(problem.yard.boxes(stack), own.unit.priority) + planned.count() as u32
}

/// Moves each loose box at the gate to the mixed stack that can take it with the lowest `rating`. A stack rated
/// `None` is passed over.
pub fn move_loose_boxes<R: Ord>(
    problem: &Problem,
    layout: &mut Layout,
    mut rating: impl FnMut(&Layout, JobId, StackId) -> Option<R>,
) {
    let mixed = mixed(problem, layout);
    for job in 0..problem.present {
        let stacks = &mixed[problem.jobs[job].unit.cargo.length as usize];
        let Some(own) = layout.draft()[job].filter(|own| stacks.contains(own)) else { continue };
        let mut rated: Vec<_> = stacks.iter().filter_map(|&stack| Some((rating(layout, job, stack)?, stack))).collect();
        rated.sort_unstable();
        let mut better = rated.into_iter().map(|(_, stack)| stack).take_while(|&stack| stack != own);
        if let Some(swap) = better.find_map(|stack| Swap::bringing(layout, job, stack)) {
            layout.apply(&swap);
        }
    }
}
