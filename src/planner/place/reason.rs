//! A placement in a controller's words. Every figure is read off the yard, so it is true under any strategy.

use crate::planner::problem::Item;
use crate::yard::{StackId, Yard, inverted_pairs};

/// `yard` is as the crane finds it when it sets this box down.
pub fn explain(yard: &Yard, item: &Item, stack: StackId, chosen_by: &str) -> String {
    let pin = match item.pin {
        Some(_) if item.honours_pin(yard.bay(stack)) => " within its pinned bays",
        Some(_) => ", since its pinned bays have no slot for it",
        None => "",
    };
    let (footing, cost, other) = (footing(yard, item, stack), cost(yard, item, stack), runner_up(yard, item, stack));
    format!("{footing}. Costs {cost}. Chosen by {chosen_by}{pin}. {other}.")
}

fn counted(count: u32, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

fn footing(yard: &Yard, item: &Item, stack: StackId) -> String {
    let (below, priority) = (yard.boxes(stack), item.unit.priority);
    let boxes = below.len() as u32;
    match inverted_pairs(below, priority) {
        0 if below.is_empty() => "On the ground".into(),
        0 if below.iter().all(|unit| unit.priority == priority) => {
            format!("On {} of the same port and weight class", counted(boxes, "box", "boxes"))
        }
        0 => format!("On {} no earlier than it", counted(boxes, "box that loads", "boxes that load")),
        buried => format!("Buries {} before it", counted(buried, "box that loads", "boxes that load")),
    }
}

fn cost(yard: &Yard, item: &Item, stack: StackId) -> String {
    let travel = match yard.crane.distance(yard.bay(stack)) {
        0 => "no travel".into(),
        bays => counted(bays, "bay of travel", "bays of travel"),
    };
    let rehandle = if yard.would_block(stack, item.unit.priority) { "a rehandle" } else { "no rehandle" };
    format!(
        "{} s ({travel}, {rehandle})",
        (yard.placing_s(yard.crane, stack, item.unit.priority) * 10.0).round() / 10.0
    )
}

/// The other legal slot that costs least now, and among those the closest fit.
fn runner_up(yard: &Yard, item: &Item, chosen: StackId) -> String {
    let others = yard.stacks().filter(|&stack| stack != chosen && yard.accepts(item.unit.cargo, stack));
    let rated = others.map(|stack| {
        let outside_pin = !item.honours_pin(yard.bay(stack));
        (
            outside_pin,
            yard.placing_s(yard.crane, stack, item.unit.priority),
            std::cmp::Reverse(yard.first_to_load(stack)),
            stack,
        )
    });
    match rated.reduce(|best, next| if next < best { next } else { best }) {
        Some((.., stack)) => {
            format!("Runner-up, leaving later boxes aside: {}, at {}", yard.next_slot(stack), cost(yard, item, stack))
        }
        None => "No other slot is legal".into(),
    }
}
