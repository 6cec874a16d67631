//! The hours of the week at which trucks come.

use chrono::{DateTime, Datelike, TimeDelta, Timelike};
use chrono_tz::Tz;
use rand::RngExt;
use rand_distr::StandardNormal;

use crate::forecast::{Hours, Random};

pub const HOURS_A_WEEK: usize = 7 * 24;
/// Before any truck is seen, each hour of the day and each day of the week is believed to have had so many.
const BELIEF: [f64; 2] = [5.0, 20.0];
/// A day with less than this share of the usual trucks is one on which the gate is closed, or nearly.
const CLOSED: f64 = 0.25;
/// How much busier or quieter than usual a day is by chance, and four hours of it, as deviations of logarithms.
const DAY_SPREAD: f64 = 0.15;
const PART_SPREAD: f64 = 0.15;
const PART_HOURS: usize = 4;

#[derive(Debug, Clone, Default)]
pub struct Rhythm {
    by_hour: [u32; 24],
    by_day: [u32; 7],
}

/// A clock that runs fast when the gate is busy. It holds the gate's hours that have passed by each real one.
pub struct GateClock(Vec<Hours>);

/// A factor around 1, whose logarithm has this deviation.
pub fn by_chance(spread: f64, random: &mut Random) -> f64 {
    (spread * random.sample::<f64, _>(StandardNormal) - spread * spread / 2.0).exp()
}

fn against_mean(counts: &[u32], index: u32, belief: f64) -> f64 {
    let mean = f64::from(counts.iter().sum::<u32>()) / counts.len() as f64;
    (f64::from(counts[index as usize]) + belief) / (mean + belief)
}

impl Rhythm {
    pub fn add(&mut self, at: DateTime<Tz>) {
        self.by_hour[at.hour() as usize] += 1;
        self.by_day[at.weekday().num_days_from_monday() as usize] += 1;
    }

    /// How busy each hour of the week from then is, against the mean. Where ships' own times explain the busy days, only
    /// closed ones count.
    pub fn week_from(&self, from: DateTime<Tz>, only_closed_days: bool) -> Vec<f64> {
        let weight = |hour: usize| {
            let at = from + TimeDelta::hours(hour as i64);
            let day = against_mean(&self.by_day, at.weekday().num_days_from_monday(), BELIEF[1]);
            let day = if only_closed_days && day > CLOSED { 1.0 } else { day };
            day * against_mean(&self.by_hour, at.hour(), BELIEF[0])
        };
        let weights = Vec::from_iter((0..HOURS_A_WEEK).map(weight));
        let mean = weights.iter().sum::<f64>() / HOURS_A_WEEK as f64;
        weights.into_iter().map(|weight| weight / mean).collect()
    }
}

impl GateClock {
    pub fn draw(week: &[f64], random: &mut Random) -> Self {
        let mut passed = vec![0.0];
        for day in week.chunks(24) {
            let of_day = by_chance(DAY_SPREAD, random);
            for part in day.chunks(PART_HOURS) {
                let factor = of_day * by_chance(PART_SPREAD, random);
                for weight in part {
                    passed.push(passed[passed.len() - 1] + factor * weight);
                }
            }
        }
        Self(passed)
    }

    /// The real time at which so many of the gate's hours have passed since `start`. Both count from the week's start, and
    /// a time beyond it is infinite.
    pub fn after(&self, start: Hours, gate_hours: Hours) -> Hours {
        let hour = start.max(0.0) as usize;
        let Some(&[before, after]) = self.0.get(hour..hour + 2) else { return Hours::INFINITY };
        let goal = before + (after - before) * start.fract().max(0.0) + gate_hours.max(0.0);
        let next = self.0.partition_point(|&passed| passed <= goal);
        let within = |&end: &Hours| next as Hours - (end - goal) / (end - self.0[next - 1]);
        self.0.get(next).map_or(Hours::INFINITY, within)
    }
}
