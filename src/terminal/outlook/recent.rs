//! What the last weeks' lifts say of the next.

use std::collections::BTreeMap;

use chrono::TimeDelta;
use chrono_tz::Tz;

use super::rhythm::{HOURS_A_WEEK, Rhythm};
use crate::forecast::{Hours, hours};
use crate::terminal::{BoxFlow, Lifted};
use crate::yard::{LiftKind, Time};

pub const WEEK: Hours = HOURS_A_WEEK as Hours;
/// A ship with fewer lifts says little of how fast others are worked.
const FEWEST_LIFTS: usize = 20;
/// A ship that has had no lift for so long is done.
const DONE: Hours = 6.0;
/// The avoidable seconds of a lift in, a load and a pick-up in a well-run yard, and how many lifts that belief is worth.
const USUAL_S: [f64; 3] = [25.0, 25.0, 100.0];
const USUAL_LIFTS: f64 = 50.0;

#[derive(Debug, Clone)]
pub struct PastLift {
    pub at: Hours,
    pub kind: LiftKind,
    pub block: String,
    pub teu: u32,
}

/// The lifts for one call, each kind in the order of time.
#[derive(Debug, Clone, Default)]
pub struct PastShip {
    pub imports: Vec<PastLift>,
    /// Those that brought its exports and transhipments in.
    pub exports: Vec<PastLift>,
    pub loads: Vec<PastLift>,
}

/// How a ship was discharged, or loaded.
#[derive(Debug, Clone, Copy)]
pub struct Working {
    pub boxes: usize,
    pub boxes_an_hour: f64,
    /// From the call's departure to its last lift.
    pub ends_after: Hours,
}

#[derive(Debug, Clone, Default)]
pub struct Recent {
    /// By call: those that are open, and those that have a lift here.
    pub(super) departures: BTreeMap<String, Hours>,
    pub(super) ships: BTreeMap<String, PastShip>,
    /// Those that brought in a box with no call.
    pub(super) others: Vec<PastLift>,
    pub(super) trucks_in: Rhythm,
    pub(super) trucks_out: Rhythm,
    first_at: Option<Hours>,
    /// As `USUAL_S`: the lifts, and the avoidable seconds that were spent for them.
    work: [(f64, f64); 3],
    zone: Tz,
}

fn place_of(kind: LiftKind) -> usize {
    match kind {
        LiftKind::Load => 1,
        LiftKind::Deliver => 2,
        _ => 0,
    }
}

impl Recent {
    /// How far back its lifts should reach.
    pub const SPAN: TimeDelta = TimeDelta::weeks(4);

    pub fn new(zone: Tz, departures: impl IntoIterator<Item = (String, Time)>) -> Self {
        let departures = departures.into_iter().map(|(call, at)| (call, hours(at))).collect();
        Self { departures, zone, ..Self::default() }
    }

    /// Lifts come in the order of time. Restacks are left out, since they fill idle time.
    pub fn add(&mut self, lifted: &Lifted) {
        self.first_at.get_or_insert(hours(lifted.at));
        let is_export = lifted.flow == BoxFlow::Exports;
        if lifted.kind == LiftKind::Relocate {
            let purpose = if is_export { LiftKind::Load } else { LiftKind::Deliver };
            self.work[place_of(purpose)].1 += if lifted.is_restack { 0.0 } else { lifted.avoidable_s };
            return;
        }
        let (lifts, avoidable_s) = &mut self.work[place_of(lifted.kind)];
        *lifts += 1.0;
        *avoidable_s += lifted.avoidable_s;
        let local = lifted.at.with_timezone(&self.zone);
        if lifted.kind == LiftKind::Deliver {
            return self.trucks_out.add(local);
        }
        if lifted.kind == LiftKind::Receive {
            self.trucks_in.add(local);
        }
        let lift = PastLift { at: hours(lifted.at), kind: lifted.kind, block: lifted.block.clone(), teu: lifted.teu };
        let ship = lifted.call.clone().map(|call| self.ships.entry(call).or_default());
        match (ship, lifted.kind) {
            (Some(ship), LiftKind::Load) => ship.loads.push(lift),
            (Some(ship), LiftKind::Discharge) if !is_export => ship.imports.push(lift),
            (Some(ship), _) => ship.exports.push(lift),
            (None, LiftKind::Load) => {}
            (None, _) => self.others.push(lift),
        }
    }

    /// The whole weeks that it covers.
    pub(super) fn weeks(&self, now: Hours) -> u32 {
        // The first lift comes some hours after its week begins.
        self.first_at.map_or(0, |first| ((now - first + 24.0) / WEEK) as u32)
    }

    /// Travel and digging, for one lift of this kind.
    pub(super) fn avoidable_s(&self, kind: LiftKind) -> f64 {
        let (lifts, seconds) = self.work[place_of(kind)];
        (seconds + USUAL_LIFTS * USUAL_S[place_of(kind)]) / (lifts + USUAL_LIFTS)
    }

    /// How long before its ship's departure each export came, for the ships that have left. Rising.
    pub(super) fn leads(&self, now: Hours) -> Vec<Hours> {
        let mut leads = Vec::new();
        for (call, ship) in &self.ships {
            let departs = self.departures.get(call).filter(|&&departs| departs < now);
            leads
                .extend(departs.into_iter().flat_map(|departs| ship.exports.iter().map(move |lift| departs - lift.at)));
        }
        leads.sort_by(f64::total_cmp);
        leads
    }

    /// Of the ships that are done with that kind of lift.
    pub(super) fn workings(&self, now: Hours, of_kind: fn(&PastShip) -> &[PastLift]) -> Vec<Working> {
        let working = |(call, ship): (&String, &PastShip)| {
            let lifts = Some(of_kind(ship)).filter(|lifts| lifts.len() >= FEWEST_LIFTS)?;
            let last = Some(lifts.last()?.at).filter(|last| now - last > DONE)?;
            Some(Working {
                boxes: lifts.len(),
                boxes_an_hour: lifts.len() as f64 / (last - lifts[0].at).max(f64::EPSILON),
                ends_after: last - self.departures.get(call)?,
            })
        };
        self.ships.iter().filter_map(working).collect()
    }
}
