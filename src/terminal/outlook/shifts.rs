//! How a terminal's days are cut into shifts.

use std::ops::Range;

use chrono::{TimeDelta, Timelike};
use chrono_tz::Tz;

use super::rhythm::HOURS_A_WEEK;
use crate::terminal::{Failure, Result, limits};
use crate::yard::Time;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ShiftPattern {
    /// The hour of the day at which one begins.
    pub starts_at: u32,
    pub hours: u32,
    /// What a crane takes to change its block.
    pub move_minutes: u32,
}

/// The shortest shift.
const LONGEST_MOVE_MINUTES: u32 = 240;

/// The week's hours from `start`, in runs that have one key by the local clock.
pub(super) fn runs<K: PartialEq>(start: Time, zone: Tz, key: impl Fn(chrono::NaiveDateTime) -> K) -> Vec<Range<usize>> {
    let key = |&hour: &usize| key((start + TimeDelta::hours(hour as i64)).with_timezone(&zone).naive_local());
    let hours = Vec::from_iter(0..HOURS_A_WEEK);
    hours.chunk_by(|one, next| key(one) == key(next)).map(|run| run[0]..run[0] + run.len()).collect()
}

impl ShiftPattern {
    pub const USUAL: Self = Self { starts_at: 6, hours: 8, move_minutes: 20 };

    pub fn check(self) -> Result<Self> {
        let Self { starts_at, hours, move_minutes } = self;
        limits::within("move_minutes", move_minutes as usize, 0, LONGEST_MOVE_MINUTES as usize, "minutes")?;
        if starts_at >= 24 {
            return Err(Failure::invalid("shift_starts", "that is no hour of the day; give 0 to 23"));
        }
        if ![4, 6, 8, 12].contains(&hours) {
            return Err(Failure::invalid("shift_hours", "such shifts do not make up a day; give 4, 6, 8 or 12"));
        }
        Ok(self)
    }

    /// The first and the last may be cut short.
    pub(super) fn in_week(self, start: Time, zone: Tz) -> Vec<Range<usize>> {
        runs(start, zone, |at| (at.hour() + 24 - self.starts_at) % 24 / self.hours)
    }
}
