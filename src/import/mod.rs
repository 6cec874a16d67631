//! Reads the terminal's own files: bytes in, commands out. Nothing here knows a database, HTTP or the clock.
//!
//! A list passes through three stages: `sheet` turns any format into cells, `table` finds what the columns mean,
//! and `lists` builds the entries. EDIFACT and DCSA files give an outcome for each message or event.

mod choice;
pub mod dcsa;
pub mod edifact;
mod error;
mod field;
mod include;
mod json;
mod kind;
pub mod limits;
mod lists;
mod offer;
mod options;
mod separators;
mod sheet;
mod table;
mod text;
mod unit;
mod vessel;

pub use choice::{ColumnChoice, Remembered};
pub use edifact::read_ship_plan;
pub use error::{ImportError, Origin, RowFault};
pub use field::Field;
use field::Layout;
pub use include::Include;
pub use kind::{FileKind, file_kind};
#[cfg(test)]
pub use lists::read_gate_log;
pub use lists::{
    BookingEntry, GateLog, GateMove, InboundRow, List, LogReader, LoggedSlot, MoveLog, MoveLogReader, MoveRow,
    PastArrival, PastCall, StockBox, StowRow, read_bookings, read_discharge_list, read_history, read_moves, read_stock,
    read_stow_plan, steps_from_times,
};
pub use offer::ColumnOffer;
pub use options::{DateOrder, Options, OwnBlock};
pub use sheet::Format;
pub use table::{ColumnReading, Marked, OTHER_BLOCK, PapersRow, Reading};
pub use text::is_json;
pub use vessel::{CallIdentity, OwnCall};

#[cfg(test)]
mod tests;
