//! A placement in a controller's words. Every figure is read off the yard, so it is true under any strategy.

use super::problem::Job;
use crate::yard::{StackId, Yard, inverted_pairs};

/// `yard` is as the crane finds it when it sets this box down.
pub fn explain(yard: &Yard, job: &Job, stack: StackId, chosen_by: &str) -> String {
    let pin = match job.pin {
        Some(_) if job.honours_pin(yard.bay(stack)) => " within its pinned bays",
        Some(_) => ", since its pinned bays have no slot for it",
        None => "",
    };
    let (footing, cost, other) = (footing(yard, job, stack), cost(yard, job, stack), runner_up(yard, job, stack));
    format!("{footing}. Costs {cost}. Chosen by {chosen_by}{pin}. {other}.")
}

fn counted(count: u32, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

fn footing(yard: &Yard, job: &Job, stack: StackId) -> String {
    let (below, priority) = (yard.boxes(stack), job.unit.priority);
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

fn seconds(yard: &Yard, job: &Job, stack: StackId) -> f64 {
    let costs = &yard.block().costs;
    costs.bay_s * f64::from(yard.crane.distance(yard.bay(stack)))
        + if yard.would_block(stack, job.unit.priority) { costs.rehandle_s } else { 0.0 }
}

fn cost(yard: &Yard, job: &Job, stack: StackId) -> String {
    let travel = match yard.crane.distance(yard.bay(stack)) {
        0 => "no travel".into(),
        bays => counted(bays, "bay of travel", "bays of travel"),
    };
    let rehandle = if yard.would_block(stack, job.unit.priority) { "a rehandle" } else { "no rehandle" };
    format!("{} s ({travel}, {rehandle})", (seconds(yard, job, stack) * 10.0).round() / 10.0)
}

/// The other legal slot that costs least now, and among those the closest fit.
fn runner_up(yard: &Yard, job: &Job, chosen: StackId) -> String {
    let others = yard.stacks().filter(|&stack| stack != chosen && yard.accepts(job.unit.cargo, stack));
    let rated = others.map(|stack| {
        let outside_pin = !job.honours_pin(yard.bay(stack));
        (outside_pin, seconds(yard, job, stack), std::cmp::Reverse(yard.first_to_load(stack)), stack)
    });
    match rated.reduce(|best, next| if next < best { next } else { best }) {
        Some((.., stack)) => {
            format!("Runner-up, leaving later boxes aside: {}, at {}", yard.next_slot(stack), cost(yard, job, stack))
        }
        None => "No other slot is legal".into(),
    }
}
