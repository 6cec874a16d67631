//! What a planner answers.

use serde::{Deserialize, Serialize};

use super::BookingId;
use crate::yard::{CraneRoute, CraneWork, Objection, Slot};

/// A slot for each booked box still to come that fits: the paper's `Pl_n`. It is stored as JSON.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    /// In an order in which they could be set down.
    pub reservations: Vec<Reservation>,
    /// Bookings with boxes that do not fit, and how many.
    pub unplaced: Vec<(BookingId, u32)>,
    /// Of the yard once the plan is carried out, with the gate travel still to come.
    pub cost: CraneWork,
    /// What a strategy has learnt about the block. Any value must do, since another strategy may have written it.
    #[serde(default)]
    pub memory: Vec<f32>,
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
    /// For a controller: what the box stands on, what it costs, and the runner-up.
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
}

/// The arrival does not fit, however its boxes are set down.
#[derive(Debug, Clone, PartialEq)]
pub struct NoRoom {
    /// The `Unit::id` of a box that has no slot.
    pub id: u32,
    /// Why not, with the number of stacks that give each reason, most first.
    pub objections: Vec<(Objection, usize)>,
}
