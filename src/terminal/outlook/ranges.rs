//! The futures of a week, summed up as ranges.

use std::ops::Range;

use chrono::{NaiveDate, TimeDelta, Timelike};
use rand::SeedableRng;
use serde::Serialize;
use utoipa::ToSchema;

use super::futures::Future;
use super::proposal::{CranesAhead, Proposing};
use super::prospects::Prospects;
use super::recent::Recent;
use super::rhythm::HOURS_A_WEEK;
use super::shifts::{ShiftPattern, runs};
use crate::forecast::{Random, hours};
use crate::terminal::{Terminal, Whereabouts};
use crate::yard::Time;

/// Enough to place the ends of an 80% range within a few points.
const FUTURES: usize = 200;
/// Beyond this fill, the room for digging and the bays that keep to one length leave boxes with no slot.
const WORKABLE_FILL: f64 = 0.9;
const SECONDS_AN_HOUR: f64 = 3600.0;

/// The outcome lies from `low` to `high` four times in five, and is as likely to be above `likely` as below.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, ToSchema)]
pub struct Spread {
    pub low: f64,
    pub likely: f64,
    pub high: f64,
}

#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct DayAhead {
    #[schema(value_type = String, format = Date)]
    pub date: NaiveDate,
    /// The share of the yard's slots that is taken at the end of its fullest hour. It may be above 1.
    pub fill: Spread,
    pub trucks: Spread,
    /// The chance that the yard is then over 90% full, where boxes begin to find no slot.
    pub chance_of_no_room: f64,
}

#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct HourAhead {
    #[schema(value_type = String, format = DateTime)]
    pub from: Time,
    /// One for each box that comes or goes by road.
    pub trucks: Spread,
}

#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct BlockAhead {
    pub block: String,
    /// Lifts, travel and digging, without restacking.
    pub crane_hours: Spread,
    /// Those that it is proposed to have, with its own.
    pub cranes: u16,
}

#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct ShiftAhead {
    #[schema(value_type = String, format = DateTime)]
    pub from: Time,
    #[schema(value_type = String, format = DateTime)]
    pub until: Time,
    pub cranes: CranesAhead,
    pub blocks: Vec<BlockAhead>,
}

/// The next seven days. Its first hour, shift and day count only what is still to come.
#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct Outlook {
    /// The yard's present.
    #[schema(value_type = String, format = DateTime)]
    pub at: Time,
    /// That of its days and shifts.
    pub time_zone: String,
    /// The weeks of past lifts that stand in for ships which are not announced yet. With none, only announced ones count.
    pub past_weeks: u32,
    /// Of days on which the yard may not hold what is due.
    pub warnings: Vec<String>,
    pub days: Vec<DayAhead>,
    pub hours: Vec<HourAhead>,
    pub shifts: Vec<ShiftAhead>,
}

impl Spread {
    fn of(futures: &[Future], figure: impl Fn(&Future) -> f64) -> Self {
        let mut values = Vec::from_iter(futures.iter().map(figure));
        values.sort_by(f64::total_cmp);
        let [low, likely, high] = [1, 5, 9].map(|tenths| (1e3 * values[values.len() * tenths / 10]).round() / 1e3);
        Self { low, likely, high }
    }
}

impl DayAhead {
    fn warning(&self) -> Option<String> {
        let Spread { low, likely, high } = self.fill;
        let verb = match self.chance_of_no_room {
            0.5.. => "will probably not",
            0.1.. => "may not",
            _ => return None,
        };
        let [low, likely, high] = [low, likely, high].map(|fill| (100.0 * fill).round());
        Some(format!(
            "On {} the yard {verb} hold what is due: it should be {likely}% full, and between {low} and {high}%. Open more \
             ground, or put off boxes that come early.",
            self.date.format("%A %-d %B")
        ))
    }
}

impl Terminal {
    /// Of a terminal that is all in hand, with its discharge lists. `spare_cranes` are in service, but in no block.
    /// Equal input gives an equal outlook.
    pub fn outlook(&self, recent: &Recent, now: Time, pattern: ShiftPattern, spare_cranes: usize) -> Outlook {
        let zone = self.imports.time_zone;
        let local = now.with_timezone(&zone);
        let start =
            local.with_minute(0).and_then(|at| at.with_second(0)?.with_nanosecond(0)).map_or(now, |at| at.to_utc());
        let time = |hour: usize| start + TimeDelta::hours(hour as i64);
        let prospects = Prospects::of(self, recent, [start, now]);
        let random = &mut Random::seed_from_u64(0);
        let futures = Vec::from_iter((0..FUTURES).map(|_| prospects.draw(random)));

        let ashore = self.containers.values().filter(|one| one.whereabouts != Whereabouts::Ship);
        let used_teu = ashore.map(|one| one.cargo.length.teu()).sum::<u32>() as i32;
        let capacity_teu: u32 = self.blocks.values().map(|block| block.record.summary.capacity_teu).sum();
        let trucks =
            |hours: Range<usize>| Spread::of(&futures, |one| one.trucks[hours.clone()].iter().sum::<u32>().into());
        let day = |hours: Range<usize>| {
            let fill = |one: &Future| {
                let used = one.teu_gained[..hours.end].iter().scan(used_teu, |used, gained| {
                    *used += gained;
                    Some(*used)
                });
                f64::from(used.skip(hours.start).max().unwrap_or(0).max(0)) / f64::from(capacity_teu.max(1))
            };
            DayAhead {
                date: time(hours.start).with_timezone(&zone).date_naive(),
                fill: Spread::of(&futures, fill),
                trucks: trucks(hours.clone()),
                chance_of_no_room: futures.iter().filter(|one| fill(one) > WORKABLE_FILL).count() as f64
                    / FUTURES as f64,
            }
        };
        let move_s = 60.0 * f64::from(pattern.move_minutes);
        let mut proposing = Proposing::new(self, &futures, spare_cranes, move_s, (now - start).as_seconds_f64());
        let shift = |hours: Range<usize>| {
            let (cranes, by_block) = proposing.next_shift(&hours);
            let block = |(index, id): (usize, &String)| {
                let work_s = |one: &Future| -> f32 {
                    one.work[index][hours.clone()]
                        .iter()
                        .map(|work| work.bringing_s + work.fetching_s + work.loading_s)
                        .sum()
                };
                BlockAhead {
                    block: id.clone(),
                    cranes: by_block[index],
                    crane_hours: Spread::of(&futures, |one| f64::from(work_s(one)) / SECONDS_AN_HOUR),
                }
            };
            let blocks = self.blocks.keys().enumerate().map(block).collect();
            ShiftAhead { from: time(hours.start), until: time(hours.end), cranes, blocks }
        };
        let days = Vec::from_iter(runs(start, zone, |at| at.date()).into_iter().map(day));
        Outlook {
            at: now,
            time_zone: zone.name().into(),
            past_weeks: recent.weeks(hours(now)),
            warnings: days.iter().filter_map(DayAhead::warning).collect(),
            days,
            hours: (0..HOURS_A_WEEK)
                .map(|hour| HourAhead { from: time(hour), trucks: trucks(hour..hour + 1) })
                .collect(),
            shifts: pattern.in_week(start, zone).into_iter().map(shift).collect(),
        }
    }
}
