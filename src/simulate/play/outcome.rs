//! What comes of playing a case.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::yard::{Cargo, CraneWork, Invalid, Rates, Slot, Time};

/// What is minimised and scored.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Objective {
    /// Rehandles, travel at the gate and at loading, and waiting quay cranes.
    #[default]
    Crane,
    /// Inverted pairs, and travel at the gate.
    Paper,
}

impl Objective {
    pub fn seconds(self, cost: CraneWork, costs: &Rates) -> f64 {
        match self {
            Objective::Crane => costs.seconds(cost),
            Objective::Paper => costs.paper_seconds(cost),
        }
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Outcome {
    /// The work of every call, with `blocking` and `pairs` as they stood by port and weight. `total_s` is the score, by the objective that was played.
    pub cost: CraneWork,
    /// The same for each call, but with the relocations that were made as its `blocking`.
    pub by_call: BTreeMap<String, CraneWork>,
    /// The boxes that were really moved out of the way.
    pub relocations: u32,
    /// Its score is part of `cost.total_s`, and nothing else here counts it.
    pub imports: ImportWork,
    /// Load-outs that had nowhere in the block to dig. Each of their blocking boxes counts as one relocation.
    pub stuck: u32,
    /// Trucks that found no room.
    pub turned_away: u32,
    /// For each box that came by truck, and against the clock each that left by one.
    pub truck_waits: Vec<TruckWait>,
    /// What quay cranes waited for boxes that they had discharged. Their waiting at loading is in `cost`.
    pub discharge_wait_s: f64,
    /// How often a crane changed its block.
    pub crane_moves: u32,
    /// The blocking boxes that stood in the yard after each arrival.
    pub blocking_after: Vec<u32>,
    /// The planner's wall-clock time for each arrival, discharge and pick-up.
    pub arrival_s: Vec<f64>,
    /// The same for each registration.
    pub register_s: Vec<f64>,
    /// Where each box was set down, in the order of arrival.
    pub slots: Vec<Placed>,
}

/// The cranes' work on imports, without the two lifts that each needs.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct ImportWork {
    /// Boxes moved aside while a truck waited, and those moved in idle time.
    pub relocations: u32,
    pub restacks: u32,
    /// The score: of both kinds of move, travel at pick-ups, travel at discharge, and waiting quay cranes.
    pub parts_s: [f64; 4],
    /// The yard cranes' seconds, with no weights.
    pub plain_s: f64,
}

/// From a truck reaching the crane, to the crane starting on its box.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct TruckWait {
    pub seconds: f64,
    pub while_loading: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Placed {
    /// Its index in the case.
    pub block: usize,
    pub slot: Slot,
}

/// Why a case was not played to its end.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Stopped {
    #[error(transparent)]
    Invalid(#[from] Invalid),
    #[error(
        "no slot is left for a box ({cargo}) at {at}, with {free_teu} TEU free; give the block more bays that take such boxes"
    )]
    NoRoom { at: Time, cargo: Cargo, free_teu: u32 },
    #[error("at {at}, {why}")]
    Foul { at: Time, why: String },
}
