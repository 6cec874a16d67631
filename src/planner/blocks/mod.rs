//! A call spread over several blocks: which blocks it gets, which bookings each block plans for, and which block serves a truck.

mod allocate;
mod choose;
mod divide;
pub(super) mod pairs;

pub use allocate::{Claim, Flow, Ground, Need, allocate, best_ground};
pub use choose::rank_blocks;
pub use divide::divide;
