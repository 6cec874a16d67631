//! What a planner is told. It holds nothing of the future but bookings and habits.

use std::sync::Arc;

use crate::forecast::{Conduct, Expected, Forecast, Habits, Hours};
use crate::yard::{BayRange, Cargo, Rotation, Unit, Weight, Yard};

/// The caller's name for a booking entry. It is only compared for equality, so answers never depend on its value.
pub type BookingId = i64;

/// One block, and the open calls that use it.
#[derive(Debug, Clone)]
pub struct Situation {
    pub yard: Yard,
    /// The block's planning clock. `None` is a time before every window.
    pub now: Option<Hours>,
    pub calls: Vec<Call>,
}

#[derive(Debug, Clone)]
pub struct Call {
    /// The `Priority::call_order` of its boxes: 1 for the last to depart, and one more for each that goes earlier.
    pub call_order: u16,
    pub rotation: Rotation,
    pub departs: Hours,
    pub habits: Arc<Habits>,
    /// What this call's boxes have done so far.
    pub conduct: Conduct,
    /// Those that are complete are listed too, since the forecast learns from them.
    pub bookings: Vec<Booking>,
    /// The forecast for all the call's blocks, if the caller has made it already.
    pub forecast: Option<Arc<Forecast>>,
}

#[derive(Debug, Clone)]
pub struct Booking {
    pub id: BookingId,
    pub rank: u16,
    pub cargo: Cargo,
    pub weight: Weight,
    /// A controller's wish, which gives way only when no slot in the range is legal.
    pub pin: Option<BayRange>,
    /// `due` counts the boxes still to come to this block.
    pub expected: Expected,
}

/// A box at the gate.
#[derive(Debug, Clone, Copy)]
pub struct Incoming {
    /// Its real facts, which may differ from its booking's.
    pub unit: Unit,
    /// `None` if nobody booked it.
    pub booking: Option<BookingId>,
}

/// How hard to search.
#[derive(Clone, Copy)]
pub struct Budget<'a> {
    /// The share of the full work to do, above 0 and up to 1.
    pub effort: f64,
    /// The wall-clock cap. Once it says yes, the search ends with the best answer so far.
    pub out_of_time: &'a (dyn Fn() -> bool + Sync),
}

impl Budget<'static> {
    pub const FULL: Self = Self { effort: 1.0, out_of_time: &|| false };
}
