//! The readers, tried through their public functions on files that the tests write.

mod bookings;
mod dcsa;
mod edifact;
mod files;
mod lists;
mod savings;
mod syntax;
mod workbooks;

use super::{BookingEntry, ImportError, Options, RowFault, read_bookings};
use crate::yard::Time;

fn at(time: &str) -> Time {
    time.parse().unwrap()
}

fn bookings(file: impl AsRef<[u8]>) -> Vec<BookingEntry> {
    read_bookings(file.as_ref(), &Options::default()).unwrap().entries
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
