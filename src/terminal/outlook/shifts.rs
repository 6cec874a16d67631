//! How a terminal's days are cut into shifts.

use std::ops::Range;

use chrono::{TimeDelta, Timelike};
use chrono_tz::Tz;

use super::rhythm::HOURS_A_WEEK;
use crate::terminal::{Failure, Result};
use crate::yard::Time;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ShiftPattern {
    /// The hour of the day at which one begins.
    starts_at: u32,
    hours: u32,
}

impl Default for ShiftPattern {
    fn default() -> Self {
        Self { starts_at: 6, hours: 8 }
    }
}

/// The week's hours from `start`, in runs that have one key by the local clock.
pub(super) fn runs<K: PartialEq>(start: Time, zone: Tz, key: impl Fn(chrono::NaiveDateTime) -> K) -> Vec<Range<usize>> {
    let key = |&hour: &usize| key((start + TimeDelta::hours(hour as i64)).with_timezone(&zone).naive_local());
    let hours = Vec::from_iter(0..HOURS_A_WEEK);
    hours.chunk_by(|one, next| key(one) == key(next)).map(|run| run[0]..run[0] + run.len()).collect()
}

impl ShiftPattern {
    pub fn new(starts_at: Option<u32>, hours: Option<u32>) -> Result<Self> {
        let starts_at = starts_at.unwrap_or(Self::default().starts_at);
        let hours = hours.unwrap_or(Self::default().hours);
        if starts_at >= 24 {
            return Err(Failure::invalid("shift_starts", "that is no hour of the day; give 0 to 23"));
        }
        if ![4, 6, 8, 12].contains(&hours) {
            return Err(Failure::invalid("shift_hours", "such shifts do not make up a day; give 4, 6, 8 or 12"));
        }
        Ok(Self { starts_at, hours })
    }

    /// The first and the last may be cut short.
    pub(super) fn in_week(self, start: Time, zone: Tz) -> Vec<Range<usize>> {
        runs(start, zone, |at| (at.hour() + 24 - self.starts_at) % 24 / self.hours)
    }
}
