//! How often the outlook's ranges hold what then happens.

use std::ops::Range;

use chrono::TimeDelta;

use super::outcome::Stopped;
use super::script::{Rules, Script};
use crate::planner::{Budget, Planner};
use crate::simulate::Case;
use crate::terminal::{Lifted, Outlook, ShiftPattern, Spread};
use crate::yard::{LiftKind, Time};

/// From one outlook to the next, so that they begin at every time of day.
const BETWEEN: TimeDelta = TimeDelta::hours(29);

/// For fill by the day, trucks by the hour and a block's work by the shift: how often the outcome lay below its range,
/// within it, and above it. A range of nothing, where nothing then happens, is not counted.
#[derive(Debug, Clone, Copy, Default)]
pub struct Coverage(pub [[u32; 3]; 3]);

impl Coverage {
    fn count(&mut self, figure: usize, range: Spread, outcome: f64) {
        if range.high > 0.0 || outcome > 0.0 {
            self.0[figure][usize::from(outcome >= range.low) + usize::from(outcome > range.high)] += 1;
        }
    }

    /// `lifts` are all of the case's, in the order of time.
    fn add(&mut self, outlook: &Outlook, lifts: &[Lifted], capacity_teu: u32) {
        let before = |at: Time| &lifts[..lifts.partition_point(|one| one.at < at)];
        let between = |from: Time, until: Time| &before(until)[before(from).len()..];
        let mut used_teu: i64 = before(outlook.at).iter().map(Lifted::teu_gained).sum();
        let mut fills = Vec::new();
        for hour in &outlook.hours {
            let own = between(hour.from, hour.from + TimeDelta::hours(1));
            let trucks = own.iter().filter(|one| matches!(one.kind, LiftKind::Receive | LiftKind::Deliver));
            self.count(1, hour.trucks, trucks.count() as f64);
            used_teu += own.iter().map(Lifted::teu_gained).sum::<i64>();
            fills.push((hour.from.date_naive(), used_teu as f64 / f64::from(capacity_teu)));
        }
        for day in &outlook.days {
            self.count(0, day.fill, fills.iter().filter(|one| one.0 == day.date).map(|one| one.1).fold(0.0, f64::max));
        }
        for shift in &outlook.shifts {
            for block in &shift.blocks {
                let own =
                    between(shift.from, shift.until).iter().filter(|one| one.block == block.block && !one.is_restack);
                self.count(2, block.crane_hours, own.map(|one| one.needed_s + one.avoidable_s).sum::<f64>() / 3600.0);
            }
        }
    }
}

/// Plays the case, and looks ahead on each of these days from its first event. Its yard starts empty.
pub fn outlook_coverage(
    case: &Case,
    planner: &dyn Planner,
    days: Range<i64>,
    budget: &Budget,
) -> Result<Coverage, Stopped> {
    let first = case.events().first().map(|&(at, _)| at.date_naive().and_time(chrono::NaiveTime::MIN).and_utc());
    let [mut at, end] = [days.start, days.end].map(|day| first.unwrap_or_default() + TimeDelta::days(day));
    let mut script = Script::new(case, planner, Rules::default(), budget);
    let mut outlooks = Vec::new();
    while at < end {
        script.play_until(at, &|| {})?;
        outlooks.push(script.player.terminal.outlook(&script.player.recent(), at, ShiftPattern::USUAL, 0));
        at += BETWEEN;
    }
    script.play_until(end + TimeDelta::weeks(1), &|| {})?;
    let mut lifts = script.player.lifts;
    lifts.sort_by_key(|one| one.at);
    let capacity_teu = script.player.terminal.blocks.values().map(|block| block.record.summary.capacity_teu).sum();
    let mut coverage = Coverage::default();
    outlooks.iter().for_each(|outlook| coverage.add(outlook, &lifts, capacity_teu));
    Ok(coverage)
}
