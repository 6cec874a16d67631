//! What a planner is told. It holds nothing of the future but bookings, stow plans and habits.

use std::sync::Arc;

use super::{BookingId, Plan};
use crate::forecast::{Conduct, Expected, Forecast, Habits, Hours};
use crate::yard::{BayRange, Cargo, LoadingOrder, Rotation, StowPlan, Unit, Weight, Yard};

/// One block, and the open calls that use it.
#[derive(Debug, Clone)]
pub struct Situation {
    pub yard: Yard,
    /// The block's planning clock. `None` is a time before every window.
    pub now: Option<Hours>,
    pub calls: Vec<Call>,
}

impl Situation {
    /// Cuts the largest bookings down to one size, until little more is due than the block could hold. A planner's work
    /// then grows with the block, whatever is booked, and it still sees every kind of box.
    pub fn limit_to_block(&mut self) {
        /// Beyond the block's slots: room for the calls that come once others have left.
        const SPARE_BOXES: u64 = 5_000;
        let allowed = (self.yard.stacks().len() * self.yard.tiers()) as u64 + SPARE_BOXES;
        let dues = || self.calls.iter().flat_map(|call| &call.bookings).map(|booking| booking.expected.due);
        let due_up_to = |most: u32| dues().map(|due| u64::from(due.min(most))).sum::<u64>();
        if due_up_to(u32::MAX) <= allowed {
            return;
        }
        let sizes = Vec::from_iter(1..=dues().max().unwrap_or(1));
        let most = sizes.partition_point(|&most| due_up_to(most) <= allowed).max(1) as u32;
        for booking in self.calls.iter_mut().flat_map(|call| &mut call.bookings) {
            booking.excess += booking.expected.due.saturating_sub(most);
            booking.expected.due = booking.expected.due.min(most);
        }
    }
}

#[derive(Debug, Clone)]
pub struct Call {
    /// Tells it from other calls, and is the same in each of its blocks.
    pub id: i64,
    pub loading_order: LoadingOrder,
    pub quay_cranes: u16,
    /// If it has come already.
    pub stow_plan: Option<Arc<StowPlan>>,
    /// False where the block only holds a stray box of it.
    pub uses_block: bool,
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
    /// The boxes still to come to any block.
    pub due_in_all: u32,
    /// Boxes for this block that `due` leaves out, since they are far more than it could hold.
    pub excess: u32,
}

/// A box at the gate.
#[derive(Debug, Clone, Copy)]
pub struct Incoming {
    /// Its real facts, which may differ from its booking's.
    pub unit: Unit,
    /// `None` if nobody booked it.
    pub booking: Option<BookingId>,
}

/// A block that could serve an arrival. The situation's clock and bookings count the boxes, but its yard does not hold
/// them yet.
#[derive(Debug, Clone, Copy)]
pub struct BlockInput<'a> {
    pub situation: &'a Situation,
    /// From before the arrival, so that it still holds the arriving boxes' reservations. It may be stale in any way.
    pub plan: &'a Plan,
    /// The arriving boxes, with their priorities in this block.
    pub boxes: &'a [Incoming],
    /// How long its crane is still busy.
    pub backlog_s: f64,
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

/// Something that `Lookahead` can do without, to measure what it contributes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(not(feature = "bench"), allow(dead_code))]
pub enum Part {
    /// The annealed plan: the rule always decides.
    Annealing,
    /// Settling bays before stacks: a first plan is annealed among stacks from the start.
    Outline,
    /// The rule: the plan always decides.
    Rule,
    /// For a stow plan: trying the rule's best bays on the next trucks.
    Rollouts,
    /// Fitting the rule's weights: the defaults stand.
    Tuning,
    /// No-shows, walk-ins and weight drift in the futures.
    Conduct,
}
