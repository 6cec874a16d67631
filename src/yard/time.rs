//! Instants.

use chrono::{DateTime, Datelike, Utc};

use super::Invalid;

/// An instant, always in UTC.
pub type Time = DateTime<Utc>;

const YEARS: std::ops::RangeInclusive<i32> = 1970..=2199;

/// The database keeps no more.
pub fn to_the_microsecond(time: Time) -> Time {
    DateTime::from_timestamp_micros(time.timestamp_micros()).unwrap_or(time)
}

/// An instant that can be kept exactly.
pub fn checked_time(time: Time) -> Result<Time, Invalid> {
    if YEARS.contains(&time.year()) {
        return Ok(to_the_microsecond(time));
    }
    let (first, last) = YEARS.into_inner();
    Err(Invalid(format!("the year {} is out of range; give a time from {first} to {last}", time.year())))
}
