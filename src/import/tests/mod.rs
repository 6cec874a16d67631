//! The readers, tried through their public functions on files that the tests write.

mod bookings;
mod columns;
mod dcsa;
mod edifact;
mod exports;
mod files;
mod lists;
mod meanings;
mod move_history;
mod savings;
mod ships;
mod spellings;
mod syntax;
mod wordings;
mod workbooks;

use super::{BookingEntry, ImportError, Options, OwnCall, RowFault, read_bookings};
use crate::yard::Time;

fn at(time: &str) -> Time {
    time.parse().unwrap()
}

fn bookings(file: impl AsRef<[u8]>) -> Vec<BookingEntry> {
    read_bookings(file.as_ref(), &for_call()).unwrap().entries
}

fn for_call() -> Options {
    let call = OwnCall {
        id: "NW-1".into(),
        voyage: "031E".into(),
        vessel: "North Wind".into(),
        departs_at: at("2026-05-28T18:00:00Z"),
    };
    Options { call: Some(call), ..Options::default() }
}

fn refusal(file: impl AsRef<[u8]>) -> ImportError {
    read_bookings(file.as_ref(), &Options::default()).unwrap_err()
}

fn faults(error: ImportError) -> Vec<RowFault> {
    match error {
        ImportError::Invalid { faults, .. } => faults,
        other => panic!("not a refusal of rows: {other:?}"),
    }
}
