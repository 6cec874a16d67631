//! Plays a case as the service would, telling the planner only what is known at each moment.

mod changes;
mod gate;
mod leaving;
mod ledger;
mod terminal;

use serde::Serialize;

use self::terminal::Terminal;
use super::Case;
use crate::planner::{Answer, Budget, Incoming, NoRoom, Plan, Situation, Strategy};
use crate::yard::{Cargo, Cost, Costs, Invalid, Time};

/// Whatever chooses slots: a `Strategy`, or a variant of one under study.
pub trait Planner: Sync {
    fn plan(&self, situation: &Situation, budget: &Budget) -> Plan;

    fn receive(
        &self,
        situation: &Situation,
        plan: &Plan,
        boxes: &[Incoming],
        budget: &Budget,
    ) -> Result<Answer, NoRoom>;
}

impl Planner for Strategy {
    fn plan(&self, situation: &Situation, budget: &Budget) -> Plan {
        Strategy::plan(*self, situation, budget)
    }

    fn receive(
        &self,
        situation: &Situation,
        plan: &Plan,
        boxes: &[Incoming],
        budget: &Budget,
    ) -> Result<Answer, NoRoom> {
        Strategy::receive(*self, situation, plan, boxes, budget)
    }
}

/// What is minimised and scored.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Objective {
    /// Blocking boxes, and travel at the gate and at loading.
    #[default]
    Crane,
    /// Inverted pairs, and travel at the gate.
    Paper,
}

impl Objective {
    pub fn seconds(self, cost: Cost, costs: &Costs) -> f64 {
        match self {
            Objective::Crane => cost.priced(costs).total_s,
            Objective::Paper => costs.rehandle_s * f64::from(cost.pairs) + costs.bay_s * f64::from(cost.gate_bays),
        }
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Outcome {
    /// The work of every call. `total_s` is the score, by the objective that was played.
    pub cost: Cost,
    /// The boxes that were really moved out of the way.
    pub relocations: u32,
    /// Load-outs that had nowhere in the block to dig. Each of their blocking boxes counts as one relocation.
    pub stuck: u32,
    /// The blocking boxes that stood in the yard after each arrival.
    pub blocking_after: Vec<u32>,
    /// The planner's wall-clock time for each arrival.
    pub arrival_s: Vec<f64>,
    /// The same for each registration.
    pub register_s: Vec<f64>,
}

/// Why a case was not played to its end.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Stopped {
    #[error(transparent)]
    Invalid(#[from] Invalid),
    #[error(
        "no slot is left for {} at {at}, with {free_teu} TEU free; give the block more bays that take such boxes",
        described(*.cargo)
    )]
    NoRoom { at: Time, cargo: Cargo, free_teu: u32 },
    #[error("the planner's answer at {at} is illegal: {why}")]
    Foul { at: Time, why: String },
}

fn described(Cargo { length, reefer, imo_class, out_of_gauge }: Cargo) -> String {
    let class = imo_class.map(|class| format!(" of IMO class {class}")).unwrap_or_default();
    let gauge = if out_of_gauge { " out-of-gauge" } else { "" };
    format!("a {} ft{gauge} {}{class}", length.feet(), if reefer { "reefer" } else { "box" })
}

/// In the order in which they happen at one instant, each with its index in the case.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    Register(usize),
    Arrive(usize),
    Change(usize),
}

/// Apart from the timings, equal input gives an equal outcome.
pub fn play(case: &Case, planner: &dyn Planner, objective: Objective, budget: &Budget) -> Result<Outcome, Stopped> {
    case.check()?;
    let mut events = Vec::new();
    events.extend(case.calls.iter().enumerate().map(|(index, call)| (call.opens_at, Event::Register(index))));
    events.extend(case.arrivals.iter().enumerate().map(|(index, one)| (one.arrived_at, Event::Arrive(index))));
    events.extend(case.changes.iter().enumerate().map(|(index, change)| (change.at, Event::Change(index))));
    events.sort_unstable();

    let mut terminal = Terminal::new(case, planner, objective, budget);
    for (at, event) in events {
        terminal.load_out_before(at);
        match event {
            Event::Register(index) => terminal.register(index, &case.calls[index]),
            Event::Arrive(index) => terminal.arrive(&case.arrivals[index])?,
            Event::Change(index) => {
                terminal.change(&case.changes[index].what).map_err(|why| Invalid(format!("changes[{index}]: {why}")))?
            }
        }
    }
    terminal.load_out_before(Time::MAX_UTC);
    Ok(terminal.outcome)
}

#[cfg(test)]
mod tests;
