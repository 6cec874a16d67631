//! Strategies that choose slots, and the load-out. Nothing here knows of a database, a clock or HTTP.

mod plan;
mod situation;

pub use plan::{Answer, NoRoom, Placement, Plan, Reservation};
pub use situation::{Booking, BookingId, Budget, Call, Incoming, Situation};
