//! Logs whose times are cut to the hour.

use std::collections::HashSet;

use chrono::{TimeDelta, Timelike};

use crate::import::text;
use crate::yard::Time;

/// Fewer times that are all on the hour may be those of a small example.
const ENOUGH_TIMES: usize = 50;
const HOUR_S: i64 = 3_600;

/// In some zones the hours begin at half past. A log of dates alone is not hourly.
pub fn are_hourly(times: impl ExactSizeIterator<Item = Time> + Clone) -> bool {
    let past_the_hour: HashSet<i64> = times.clone().map(|time| time.timestamp() % HOUR_S).collect();
    let hours: HashSet<u32> = times.clone().map(|time| time.hour()).collect();
    // Dates alone give two hours of UTC where the clocks change.
    times.len() >= ENOUGH_TIMES && past_the_hour.len() == 1 && hours.len() > 2
}

/// The order of the rows within an hour is that of some database, and would make runs of trucks that never came. The
/// draw depends on the box's `name` and the hour alone, so that the order of the files does not matter.
pub fn within_the_hour(name: &str, hour: Time) -> Time {
    let hash = text::fingerprint([name, &hour.to_rfc3339()]);
    let draw = i64::from_str_radix(&hash[..8], 16).unwrap_or_default();
    hour.checked_add_signed(TimeDelta::seconds(draw % HOUR_S)).unwrap_or(hour)
}

pub fn end_of(hour: Time) -> Time {
    hour.checked_add_signed(TimeDelta::seconds(HOUR_S - 1)).unwrap_or(hour)
}
