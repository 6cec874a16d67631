//! The kinds of list. Each is taken whole, or refused with every bad row; only a gate log may lose some.

mod bookings;
mod discharge_list;
mod gate_log;
mod history;
mod hourly;
mod move_log;
mod moves;
mod stock;
mod stow_plan;
mod whole_log;

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::hash::Hash;

pub use bookings::{BookingEntry, read_bookings};
pub use discharge_list::{InboundRow, read_discharge_list};
pub use gate_log::{GateMove, LoggedSlot};
pub use history::{PastArrival, PastCall, read_history};
pub use move_log::{MoveLog, MoveLogReader};
pub use moves::{MoveRow, read_moves};
use serde::Serialize;
pub use stock::{StockBox, read_stock};
pub use stow_plan::{StowRow, read_stow_plan, steps_from_times};
#[cfg(test)]
pub use whole_log::read_gate_log;
pub use whole_log::{GateLog, LogReader};

use super::{Origin, Reading};

/// The entries of a file, and how it was read.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct List<T> {
    pub entries: Vec<T>,
    pub reading: Reading,
}

/// Remembers where a key first stood, and returns that place when the key comes again.
fn earlier<K: Eq + Hash>(seen: &mut HashMap<K, Origin>, key: K, origin: Origin) -> Option<&Origin> {
    match seen.entry(key) {
        Entry::Occupied(first) => Some(first.into_mut()),
        Entry::Vacant(free) => {
            free.insert(origin);
            None
        }
    }
}
