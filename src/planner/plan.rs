//! What a planner answers.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::yard::{CraneRoute, CraneWork, Objection, Slot};

/// The caller's name for a booking entry. It is only compared for equality, so answers never depend on its value.
pub type BookingId = i64;

/// A slot for each booked box still to come that fits: the paper's `Pl_n`. It is stored as JSON.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    /// In an order in which they could be set down.
    pub reservations: Vec<Reservation>,
    /// Bookings with boxes that do not fit, and how many.
    pub unplaced: Vec<(BookingId, u32)>,
    /// Of the yard once the plan is carried out, with the gate travel still to come.
    pub cost: CraneWork,
    #[serde(flatten)]
    pub learnt: Learnt,
}

impl Plan {
    /// The seconds to come, by the method that really decides.
    pub fn expected_s(&self) -> f64 {
        self.learnt.expected_share.map_or(self.cost.total_s, |share| (f64::from(share) * self.cost.total_s).round())
    }
}

/// What a strategy has learnt about a block. Any values must do, since another strategy may have written them.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Learnt {
    /// By the search for a call that loads by port.
    pub memory: Vec<f32>,
    /// By the search for a stow plan.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fit: Option<Fit>,
    /// Where a rule decides and the reservations are only a sketch: what the rule expects to spend, as a share of `cost`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expected_share: Option<f32>,
}

/// A stacking rule, as fitted to a call's blocks together.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Fit {
    /// Rises with each change, so that the newest among the blocks can be told.
    pub revision: u32,
    /// In steps from the defaults, by name, so that weights can come and go between releases.
    pub weights: BTreeMap<String, f32>,
    /// The best variant of `practice`.
    pub variant: u16,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "(BookingId, [u16; 3])", into = "(BookingId, [u16; 3])")]
pub struct Reservation {
    pub booking: BookingId,
    pub slot: Slot,
}

// A plan is written on every arrival, so its stored form is terse.
impl From<(BookingId, [u16; 3])> for Reservation {
    fn from((booking, [bay, row, tier]): (BookingId, [u16; 3])) -> Self {
        use crate::yard::{Bay, Row, Tier};
        Self { booking, slot: Slot { bay: Bay(bay), row: Row(row), tier: Tier(tier) } }
    }
}

impl From<Reservation> for (BookingId, [u16; 3]) {
    fn from(Reservation { booking, slot }: Reservation) -> Self {
        (booking, [slot.bay.0, slot.row.0, slot.tier.0])
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Placement {
    /// The `Unit::id` of the box.
    pub id: u32,
    pub slot: Slot,
    /// For a controller: what the box stands on, how many like it are due, and why a slot that looks cheaper lost.
    pub reason: String,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Answer {
    /// In the order in which the crane sets them down.
    pub placements: Vec<Placement>,
    pub route: CraneRoute,
    /// The plan for the yard with these boxes in it.
    pub plan: Plan,
    /// Whether the wall clock ended the search.
    pub capped: bool,
    /// Whether a simple rule answered in place of the strategy.
    pub is_fallback: bool,
}

/// The arrival does not fit, however its boxes are set down.
#[derive(Debug, Clone, PartialEq)]
pub struct NoRoom {
    /// The `Unit::id` of a box that has no slot.
    pub id: u32,
    /// Why not, with the number of stacks that give each reason, most first.
    pub objections: Vec<(Objection, usize)>,
}
