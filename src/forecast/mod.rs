//! Who comes next: a service's habits, and a call's likeliest and sampled futures. And who leaves next:
//! how long imports dwell.

mod burst;
mod call;
mod chain;
mod conduct;
mod dwell;
mod habits;
mod history;
mod lateness;
mod stowing;
mod survival;
mod timing;
mod visits;

pub use call::{Coming, Forecast};
pub use conduct::{Conduct, ConductRates};
pub use dwell::{Dwell, Punctuality, Signs, Stage, Stay, Uses};
pub use habits::{Backtest, Habits, Model};
pub use history::{Expected, PastArrival, PastCall, REMEMBERED_CALLS, Seen};
pub use stowing::Stowing;
pub use visits::{Appointment, DwellBacktest, PastVisit, REMEMBERED_VISITS};

use crate::yard::Time;

/// The generator behind every random choice. Its stream is fixed, so equal seeds give equal answers.
pub type Random = rand_xoshiro::Xoshiro256PlusPlus;

/// An instant as hours since 1970, or a length of time.
pub type Hours = f64;

pub fn hours(time: Time) -> Hours {
    time.timestamp_millis() as f64 / 3_600_000.0
}

/// When a booking's boxes are due.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Window {
    pub from: Hours,
    pub until: Hours,
}

impl Window {
    /// Terminals commonly receive for a week, so a booking with no time may come at any point of it.
    const RECEIVING: Hours = 7.0 * 24.0;

    /// The window of a booking for a vessel that leaves at `departs_at`.
    pub fn booked(expected_at: Option<Time>, expected_until: Option<Time>, departs_at: Time) -> Self {
        let until = hours(expected_until.or(expected_at).unwrap_or(departs_at));
        Self { from: expected_at.map_or(until - Self::RECEIVING, hours).min(until), until }
    }

    pub fn length(self) -> Hours {
        self.until - self.from
    }

    pub fn middle(self) -> Hours {
        self.from.midpoint(self.until)
    }
}

pub fn time_of(hours: Hours) -> Option<Time> {
    Time::from_timestamp((hours * 3600.0).round() as i64, 0)
}
