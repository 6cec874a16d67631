//! A trial's result in an operations manager's terms. Its JSON form is `trial` in the output of `simulate`.

use chrono::{NaiveDate, TimeDelta};
use serde::Serialize;

use super::actual;
use super::prepared::Prepared;
use super::voyages::Voyage;
use crate::import::Reading;
use crate::planner::{Budget, Strategy};
use crate::simulate::{Comparison, PRACTICE, Standing};
use crate::yard::{CraneWork, Rates, Time};

const SECONDS_AN_HOUR: f64 = 3600.0;
const DAYS_A_YEAR: f64 = 365.0;
/// A shorter log is taken for a week's traffic, and a longer pause in one for a gap in the file.
const WEEK: TimeDelta = TimeDelta::days(7);

#[derive(Debug, Clone, Serialize)]
pub struct Findings {
    pub file: String,
    /// The first one that was asked for, which is held against `practice`.
    pub strategy: Strategy,
    pub chosen: Extent,
    /// Less than what was chosen, where the log was sampled.
    pub played: Extent,
    pub boxes_a_year: f64,
    /// The usual yard, with exact bookings and without.
    pub usual: AtFill,
    pub without_bookings: AtFill,
    /// From roomy to tight, with exact bookings. A yard that was given has only its own.
    pub fills: Vec<AtFill>,
    pub headroom: Option<Headroom>,
    /// Of the voyages whose boxes have positions.
    pub actual: Option<Figures>,
    /// The strategy on those voyages.
    pub beside_actual: Option<Figures>,
    pub voyages: Vec<OfVoyage>,
    pub reading: Reading,
}

#[derive(Debug, Clone, Copy, Serialize)]
pub struct Extent {
    pub voyages: usize,
    pub boxes: usize,
    /// The days of the first and the last arrival.
    pub from: NaiveDate,
    pub until: NaiveDate,
}

/// A strategy that ran out of room has no figures.
#[derive(Debug, Clone, Copy, Serialize)]
pub struct AtFill {
    pub fill: f64,
    pub strategy: Option<Figures>,
    pub practice: Option<Figures>,
}

#[derive(Debug, Clone, Copy, Serialize)]
pub struct Figures {
    pub boxes: usize,
    pub rehandles_in_100: f64,
    /// By the clock: rehandles and travel for one box, and all of a year with the two lifts that each box needs.
    pub avoidable_s: f64,
    pub crane_hours_a_year: f64,
    pub quay_waiting_hours_a_year: f64,
}

/// The fill at which the strategy has the rehandles that `practice` has at the usual one.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Headroom {
    pub fill: f64,
    /// It still has fewer at the tightest fill that was played.
    pub is_at_least: bool,
}

#[derive(Debug, Clone, Serialize)]
pub struct OfVoyage {
    pub name: String,
    pub departs: NaiveDate,
    pub boxes: usize,
    pub has_own_order: bool,
    pub strategy: Option<Figures>,
    pub practice: Option<Figures>,
    pub actual: Option<Figures>,
}

fn arrivals(voyages: &[Voyage]) -> Vec<Time> {
    let mut times: Vec<Time> =
        voyages.iter().flat_map(|voyage| &voyage.boxes).map(|logged| logged.arrived_at).collect();
    times.sort_unstable();
    times
}

impl Extent {
    fn of(voyages: &[Voyage]) -> Self {
        let times = arrivals(voyages);
        Self {
            voyages: voyages.len(),
            boxes: times.len(),
            from: times[0].date_naive(),
            until: times[times.len() - 1].date_naive(),
        }
    }
}

impl Figures {
    fn new(boxes: usize, work: CraneWork, rates: &Rates, boxes_a_year: f64) -> Self {
        let (count, by_the_clock) = (boxes as f64, Rates { loading_weight: 1.0, ..*rates });
        let avoidable_s = by_the_clock.seconds(CraneWork { waiting_s: 0.0, ..work }) / count;
        let hours_a_year = |box_s: f64| box_s * boxes_a_year / SECONDS_AN_HOUR;
        Self {
            boxes,
            rehandles_in_100: 100.0 * f64::from(work.blocking) / count,
            avoidable_s,
            crane_hours_a_year: hours_a_year(2.0 * rates.rehandle_s + avoidable_s),
            quay_waiting_hours_a_year: hours_a_year(work.waiting_s / count),
        }
    }
}

impl Headroom {
    /// Along straight lines between the fills that were played. `None` if nothing tighter than `usual` was.
    pub(super) fn of(usual: &AtFill, fills: &[AtFill]) -> Option<Self> {
        let (allowed, mut last) = (usual.practice?.rehandles_in_100, (usual.fill, usual.strategy?.rehandles_in_100));
        let tighter = fills.iter().filter(|other| other.fill > usual.fill);
        for (fill, rehandles) in tighter.map_while(|other| Some((other.fill, other.strategy?.rehandles_in_100))) {
            if last.1 > allowed || rehandles > allowed {
                let share = if last.1 > allowed { 0.0 } else { (allowed - last.1) / (rehandles - last.1) };
                return Some(Self { fill: last.0 + share * (fill - last.0), is_at_least: false });
            }
            last = (fill, rehandles);
        }
        (last.0 > usual.fill).then_some(Self { fill: last.0, is_at_least: true })
    }
}

impl Findings {
    /// `comparison` is that of the prepared groups.
    pub fn new(prepared: &Prepared, comparison: &Comparison) -> Self {
        let (played, rates, times) = (prepared.played(), prepared.trial.crane.rates(), arrivals(&prepared.voyages));
        let actual =
            actual::work(&prepared.log.entries, played, rates, &Budget { effort: comparison.effort, ..Budget::FULL });
        let period: TimeDelta = times.windows(2).map(|pair| (pair[1] - pair[0]).min(WEEK)).sum();
        let boxes_a_year =
            times.len() as f64 * DAYS_A_YEAR * TimeDelta::days(1).as_seconds_f64() / period.max(WEEK).as_seconds_f64();
        let strategy = comparison.groups[0]
            .rows
            .iter()
            .map(|row| row.strategy)
            .find(|&strategy| strategy != PRACTICE)
            .unwrap_or(PRACTICE);

        let figures = |parts: Vec<(usize, CraneWork)>| {
            let (boxes, mut sum) = (parts.iter().map(|(boxes, _)| boxes).sum(), CraneWork::default());
            parts.into_iter().for_each(|(_, work)| sum += work);
            (boxes > 0).then(|| Figures::new(boxes, sum, &rates, boxes_a_year))
        };
        let under = |group: &Standing, strategy, voyages: &[Voyage]| {
            let row = group.rows.iter().find(|row| row.strategy == strategy)?;
            figures(
                voyages
                    .iter()
                    .map(|voyage| Some((voyage.boxes.len(), *row.by_call.get(&voyage.visit.id)?)))
                    .collect::<Option<_>>()?,
            )
        };
        let at_fill = |(group, &fill)| AtFill {
            fill,
            strategy: under(group, strategy, played),
            practice: under(group, PRACTICE, played),
        };
        let mut fills: Vec<AtFill> = comparison.groups.iter().zip(&prepared.fills).map(at_fill).collect();
        let (without_bookings, usual) = (fills.remove(0), fills[0]);
        fills.sort_by(|a, b| a.fill.total_cmp(&b.fill));
        fills.dedup_by(|a, b| a.fill == b.fill);
        let with_positions =
            Vec::from_iter(played.iter().filter(|voyage| actual.contains_key(&voyage.visit.id)).cloned());
        let of_voyage = |voyage: &Voyage| {
            let [strategy, practice] = [strategy, PRACTICE]
                .map(|strategy| under(&comparison.groups[1], strategy, std::slice::from_ref(voyage)));
            let (name, departs) = (voyage.visit.id.clone(), voyage.visit.departs_at.date_naive());
            let actual = figures(Vec::from_iter(actual.get(&name).copied()));
            OfVoyage {
                name,
                departs,
                boxes: voyage.boxes.len(),
                has_own_order: voyage.has_own_order,
                strategy,
                practice,
                actual,
            }
        };
        Self {
            file: prepared.trial.file.clone(),
            strategy,
            chosen: Extent::of(&prepared.voyages),
            played: Extent::of(played),
            boxes_a_year,
            headroom: Headroom::of(&usual, &fills),
            usual,
            without_bookings,
            fills,
            actual: figures(actual.values().copied().collect()),
            beside_actual: under(&comparison.groups[1], strategy, &with_positions),
            voyages: played.iter().map(of_voyage).collect(),
            reading: prepared.log.reading.clone(),
        }
    }
}
