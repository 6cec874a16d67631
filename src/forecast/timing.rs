//! When one booking's remaining boxes will come, given its customer's habit and what has come so far.
//!
//! The whole window slides by an unknown shift, and boxes scatter inside it. The shift's posterior is kept
//! on a grid, so that a first truck, or a long silence, moves the forecast.

use rand::RngExt;

use super::lateness::{Lateness, Profile};
use super::{Expected, Hours, Random};

const GRID: usize = 24;
/// The grid reaches this many spreads either side of the mean.
const REACH: f64 = 4.0;
/// The chance that a box ignores its window altogether and simply turns up later.
const STRAGGLER: f64 = 0.003;
/// A straggler comes within this many hours.
pub(super) const STRAGGLING: Hours = 24.0;
/// A window has at least this length, so that shares of it are defined.
const INSTANT: Hours = 0.01;

#[derive(Debug, Clone, Copy)]
struct Shift {
    start: Hours,
    /// The running total of the posterior.
    cumulative: f64,
    /// The share of boxes that should have come by now.
    come: f64,
}

#[derive(Debug, Clone)]
pub(super) struct Timing {
    shifts: Vec<Shift>,
    step: Hours,
    length: Hours,
    now: Hours,
    /// The chance that a remaining box still comes.
    pub shows: f64,
}

impl Timing {
    /// `draws` is the number of separate trucks still due.
    pub fn new(booking: &Expected, draws: u32, habit: Lateness, profile: &Profile, now: Hours, no_shows: f64) -> Self {
        let (mut length, centre) = (booking.window.length().max(INSTANT), booking.window.from + habit.mean);
        let (mut earliest, mut latest) = (centre - REACH * habit.spread, centre + REACH * habit.spread);
        if let Some(seen) = booking.seen.filter(|_| habit.spread > 0.0) {
            length = length.max(seen.last_at - seen.first_at);
            (earliest, latest) = (seen.last_at - length, seen.first_at);
        }
        let points = if latest > earliest { GRID } else { 1 };
        let step = (latest - earliest) / points as f64;
        let (mut shifts, mut total, mut shows) = (Vec::with_capacity(points), 0.0, 0.0);
        for point in 0..points {
            let start = earliest + step * (point as f64 + 0.5);
            let come = profile.come_by((now - start) / length);
            let pending = (1.0 - no_shows) * (1.0 - come + STRAGGLER);
            // Student's t with five degrees of freedom, since customers surprise more than a bell curve allows.
            let prior = (1.0 + ((start - centre) / habit.spread.max(INSTANT)).powi(2) / 5.0).powi(-3);
            let weight = (prior * (no_shows + pending).powi(draws.min(50) as i32)).max(1e-200);
            total += weight;
            shows += weight * pending / (no_shows + pending);
            // Times are drawn for boxes that do come, so each shift counts by its chance of that.
            shifts.push(Shift { start, cumulative: shows, come });
        }
        shifts.iter_mut().for_each(|shift| shift.cumulative /= shows);
        Self { shifts, step, length, now, shows: shows / total }
    }

    fn shift_at(&self, quantile: f64) -> Shift {
        let found = self.shifts.partition_point(|shift| shift.cumulative < quantile);
        self.shifts[found.min(self.shifts.len() - 1)]
    }

    fn time(&self, shift: Shift, quantile: f64, profile: &Profile) -> Hours {
        let come = shift.come + quantile * (1.0 - shift.come + STRAGGLER);
        let time = shift.start + self.length * profile.time_at(come.min(1.0));
        time.max(self.now) + STRAGGLING * (come - 1.0).max(0.0) / STRAGGLER
    }

    /// The time by which this share of the remaining boxes has typically come.
    pub fn typical(&self, quantile: f64, profile: &Profile) -> Hours {
        self.time(self.shift_at(0.5), quantile, profile)
    }

    /// Draws one shift, and returns a function that draws trucks' times under it.
    pub fn sampler<'a>(&'a self, profile: &'a Profile, random: &mut Random) -> impl Fn(&mut Random) -> Hours + use<'a> {
        let mut shift = self.shift_at(random.random());
        shift.start += self.step * (random.random::<f64>() - 0.5);
        move |random| self.time(shift, random.random(), profile)
    }
}
