//! Strategies that choose slots, and the digging that takes boxes out. Nothing here knows of a database or a clock.
//!
//! A `Situation` becomes a `Problem`: a list of items to place. A `Planner` proposes a stack for each, built with a
//! `PlanBuilder` or searched in `Piles`. `place` then makes the proposal legal, and writes the answer.

pub mod blocks;
mod by_port;
pub mod cells;
pub mod crane;
pub mod dig;
mod lookahead;
mod method;
mod paper;
mod place;
mod plan;
mod problem;
mod simple;
mod situation;
mod strategy;

#[cfg(feature = "bench")]
pub use lookahead::Lookahead;
#[cfg(feature = "bench")]
pub use lookahead::hindsight::{Foresight, worth_of_foresight};
pub use lookahead::imports;
pub use method::{Chosen, Planner};
pub use paper::{Convergence, Step};
pub use place::answer::Proposal;
pub use plan::{Answer, BookingId, Fit, Learnt, NoRoom, Placement, Plan, Reservation};
pub use problem::Problem;
pub use situation::{BlockInput, Booking, Budget, Call, Incoming, Part, Situation};
pub use strategy::{Strategy, repair_plan};

#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
