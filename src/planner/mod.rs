//! Strategies that choose slots, and the load-out. Nothing here knows of a database, a clock or HTTP.
//!
//! A `Situation` becomes a `Problem`: a list of jobs. A strategy's `Method` proposes a stack for each, built with a
//! `Filling` or searched in a `Layout`. Settling then makes the proposal legal, and answering writes it out.

mod answering;
mod best_fit;
mod category;
mod filling;
mod ground;
mod layout;
pub mod load_out;
mod lookahead;
mod method;
mod paper;
mod plan;
mod problem;
mod reason;
mod settling;
mod situation;
pub mod spread;
mod strategy;

#[doc(hidden)]
pub use lookahead::{Lookahead, Part};
pub use paper::{Convergence, Step};
pub use plan::{Answer, NoRoom, Placement, Plan, Reservation};
pub use situation::{Booking, BookingId, Budget, Call, Incoming, Situation};
pub use strategy::{Strategy, fallback, settle};

#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
