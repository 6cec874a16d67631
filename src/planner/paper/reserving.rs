//! The practice that the paper compares with: ground reserved ahead by port and customer, and like put on like.

use super::packing::{lots, pack};
use super::stacks::{move_loose_boxes, pairs_added, untouched};
use crate::planner::place::piles::Piles;
use crate::planner::problem::{Assignment, Problem};
use crate::yard::Priority;

/// Bookings lie along the block by call, port and weight, so that a port has neighbouring bays. Each has its own
/// stacks as far as the ground goes, and after that shares its last one with its neighbours.
pub fn reserve(problem: &Problem) -> Assignment {
    let mut lots = lots(problem);
    // An overbooked block is kept for the boxes that come first.
    lots.sort_by_key(|lot| (lot.start >= problem.fit_count, problem.items[lot.start].level));
    let booked_teu: usize = problem.items.iter().map(|item| item.unit.cargo.length.teu() as usize).sum();
    let ground_teu = (untouched(problem.yard).count() * problem.yard.tiers()).min(problem.yard.free_teu() as usize);
    pack(problem, lots, ground_teu.saturating_sub(booked_teu))
}

/// A loose box keeps its reservation unless it would bury a box there. Then it goes to the nearest stack that is
/// topped by its port or its weight class and where it buries none, if there is one.
pub fn receive(problem: &Problem, piles: &mut Piles) {
    let yard = problem.yard;
    move_loose_boxes(problem, piles, |piles, item, stack| {
        let (reserved, priority) = (piles.assignment()[item]?, problem.items[item].unit.priority);
        let buries = pairs_added(problem, piles, item, stack) > 0;
        if stack == reserved {
            return Some((buries, 0));
        }
        let at_gate = piles.pile(stack).items().rfind(|&other| other < item).map(|other| &problem.items[other].unit);
        let top = at_gate.or(yard.boxes(stack).last())?;
        let distance = yard.bay(reserved).distance(yard.bay(stack));
        (!buries && are_alike(problem, top.priority, priority)).then_some((false, 1 + distance))
    });
}

/// Whether two boxes are for one call, and share a port or a weight class.
fn are_alike(problem: &Problem, one: Priority, other: Priority) -> bool {
    let call = problem
        .situation
        .calls
        .iter()
        .find(|call| call.call_order == one.call_order && call.call_order == other.call_order);
    call.is_some_and(|call| {
        let classes = call.rotation.weight_class_limits_kg.len() as u16 + 1;
        one.rank / classes == other.rank / classes || one.rank % classes == other.rank % classes
    })
}
