//! Limits on what a request may hold. Each is far above real use, and bounds memory or time.

use super::{Failure, Result};

pub const BOXES_PER_ARRIVAL: usize = 500;
pub const BOXES_PER_BOOKING: usize = 5_000;
pub const BOXES_PER_CALL: usize = 200_000;
pub const ENTRIES_PER_CALL: usize = 20_000;
/// The slots of the largest block.
pub const BOXES_PER_STOCK: usize = 32_000;
/// The rows of the longest list.
pub const BOXES_PER_YARD: usize = 100_000;
pub const BLOCKS_PER_CALL: usize = 32;
pub const OPEN_CALLS_PER_BLOCK: usize = 200;
pub const CRANES: usize = 500;
pub const CRANES_PER_BLOCK: u16 = 4;
pub const QUAY_CRANES: usize = 20;
/// The boxes of the largest ship, and more.
pub const SLOTS_PER_STOW_PLAN: usize = 30_000;
pub const PORTS_PER_CALL: usize = 64;
pub const WEIGHT_CLASS_LIMITS: usize = 15;
/// The same.
pub const BOXES_PER_DISCHARGE_LIST: usize = 30_000;
pub const VISITS_PER_REQUEST: usize = 100_000;
pub const MOVES_PER_REQUEST: usize = 100_000;
pub const HOLDS_PER_BOX: usize = 20;
pub const CALLS_PER_HISTORY: usize = 500;
pub const ARRIVALS_PER_PAST_CALL: usize = 20_000;

/// Refuses a field that holds fewer than `least` or more than `most` of something.
pub fn within(field: &str, count: usize, least: usize, most: usize, what: &str) -> Result<()> {
    if (least..=most).contains(&count) {
        return Ok(());
    }
    Err(Failure::invalid(field, format!("the number of {what} is {count}; give {least} to {most}")))
}
