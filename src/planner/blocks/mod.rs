//! A call spread over several blocks: which bookings each block plans for, and which block serves a truck.

mod choose;
mod divide;
pub(super) mod pairs;

pub use choose::rank_blocks;
pub use divide::divide;
