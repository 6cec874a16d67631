//! Disturbances added to generated traffic.

use chrono::TimeDelta;
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::normal;
use crate::forecast::Random;
use crate::simulate::{Case, Change, Disturbance, Visit};
use crate::terminal::Terms;
use crate::yard::{Invalid, Length, Time, Weight, quoted};

// Shares of entries, trucks or boxes. They are chosen to make a bad week, and are not a terminal's statistics.
const AMENDED: f64 = 0.12;
const NO_SHOWS: f64 = 0.08;
const ROLLED: f64 = 0.02;
const REWEIGHED: f64 = 0.03;
const TAKEN_OUT: f64 = 0.01;
const MISPLACED: f64 = 0.02;
const REEFERS: f64 = 0.06;
const DANGEROUS: f64 = 0.02;
const FORTY_FIVES: f64 = 0.03;
const OUT_OF_GAUGE: f64 = 0.02;
/// The deviation of a second weighing from the first.
const REWEIGHING_KG: f64 = 3000.0;
/// Flammable liquids and corrosives, which by default may not share a bay.
pub(super) const IMO_CLASSES: [&str; 2] = ["3", "8"];
/// A box is reweighed or fetched back within this time of its arrival.
const AFTERTHOUGHT_S: i64 = 12 * 3600;
/// A delayed vessel leaves this long after the one that was to follow it.
const OVERTAKEN_BY: TimeDelta = TimeDelta::hours(6);

/// A kind of disturbance. They are added in this order, since the later ones build on the earlier.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Trouble {
    Special,
    NoShows,
    Cancellation,
    Delay,
    Rotation,
    Amendments,
    Rolls,
    Reweighs,
    TakeOuts,
    Misplaced,
    Closure,
}

impl Trouble {
    pub const ALL: [Trouble; 11] = [
        Self::Special,
        Self::NoShows,
        Self::Cancellation,
        Self::Delay,
        Self::Rotation,
        Self::Amendments,
        Self::Rolls,
        Self::Reweighs,
        Self::TakeOuts,
        Self::Misplaced,
        Self::Closure,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Special => "special",
            Self::NoShows => "no-shows",
            Self::Cancellation => "cancellation",
            Self::Delay => "delay",
            Self::Rotation => "rotation",
            Self::Amendments => "amendments",
            Self::Rolls => "rolls",
            Self::Reweighs => "reweighs",
            Self::TakeOuts => "take-outs",
            Self::Misplaced => "misplaced",
            Self::Closure => "closure",
        }
    }

    pub fn needs_several_calls(self) -> bool {
        matches!(self, Self::Cancellation | Self::Delay | Self::Rolls)
    }

    /// Changes the traffic. What special cargo and a closure do to the blocks is left to `Scenario`.
    pub(super) fn add_to(self, case: &mut Case, random: &mut Random) {
        match self {
            Self::Special => {
                case.calls.iter_mut().flat_map(|call| &mut call.bookings).for_each(|e| specialise(e, random))
            }
            Self::NoShows => case.arrivals.retain(|_| !random.random_bool(NO_SHOWS)),
            Self::Cancellation => {
                let change = cancellation(case);
                if let Some(Change { at, what: Disturbance::Cancel { call, .. } }) = &change {
                    case.arrivals.retain(|arrival| arrival.call != *call || arrival.arrived_at <= *at);
                }
                case.changes.extend(change);
            }
            Self::Delay => case.changes.extend(delay(case)),
            Self::Rotation => case.changes.extend(rotation(case, random)),
            Self::Amendments => (0..case.calls.len()).for_each(|call| amend(case, call, random)),
            Self::Rolls => self.pick_boxes(case, ROLLED, random),
            Self::Reweighs => self.pick_boxes(case, REWEIGHED, random),
            Self::TakeOuts => self.pick_boxes(case, TAKEN_OUT, random),
            Self::Misplaced => self.pick_boxes(case, MISPLACED, random),
            Self::Closure => {}
        }
    }

    /// Befalls a share of the boxes. Each gets a number, which also keeps a second trouble off it.
    fn pick_boxes(self, case: &mut Case, share: f64, random: &mut Random) {
        let calls: Vec<Visit> = sailing(case).cloned().collect();
        for (truck, arrival) in case.arrivals.iter_mut().enumerate() {
            let Some(call) = calls.iter().find(|call| call.id == arrival.call) else { continue };
            for (nth, picked) in arrival.containers.iter_mut().enumerate() {
                if picked.number.is_some() || !random.random_bool(share) {
                    continue;
                }
                let container = format!("T{truck}-{nth}");
                picked.number = Some(container.clone());
                let later = arrival.arrived_at + TimeDelta::seconds(random.random_range(0..AFTERTHOUGHT_S));
                let (at, what) = match self {
                    Self::Rolls => match successor(calls.iter(), call, call.departs_at) {
                        Some(next) => (call.departs_at, Disturbance::Roll { container, to: next.id.clone() }),
                        None => continue,
                    },
                    Self::Reweighs => {
                        let entry = call.bookings.iter().find(|e| Some(&e.reference) == arrival.booking.as_ref());
                        let Some(facts) = picked.facts(entry) else { continue };
                        let weight_kg = Weight::nearest(normal(random, facts.weight.kg().into(), REWEIGHING_KG));
                        (later, Disturbance::Reweigh { container, weight_kg })
                    }
                    Self::TakeOuts => (later, Disturbance::TakeOut { container }),
                    _ => (arrival.arrived_at, Disturbance::Misplace { container }),
                };
                case.changes.push(Change { at: at.min(call.departs_at), what });
            }
        }
    }
}

impl std::fmt::Display for Trouble {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(self.name())
    }
}

impl std::str::FromStr for Trouble {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        Self::ALL.into_iter().find(|trouble| trouble.name() == text).ok_or_else(|| {
            Invalid(format!("{} is not a disturbance; use {}", quoted(text), Self::ALL.map(Self::name).join(", ")))
        })
    }
}

fn specialise(entry: &mut Terms, random: &mut Random) {
    if random.random_bool(REEFERS) {
        entry.cargo.reefer = true;
    } else if random.random_bool(DANGEROUS) {
        entry.cargo.imo_class = IMO_CLASSES.choose(random).and_then(|class| class.parse().ok());
    } else if entry.cargo.length.is_long() && random.random_bool(FORTY_FIVES) {
        entry.cargo.length = Length::FortyFive;
    } else if entry.count == 1 {
        entry.cargo.out_of_gauge = random.random_bool(OUT_OF_GAUGE);
    }
}

/// The calls that are not cancelled.
fn sailing(case: &Case) -> impl Iterator<Item = &Visit> {
    let cancels = |change: &Change, id: &str| matches!(&change.what, Disturbance::Cancel { call, .. } if call == id);
    case.calls.iter().filter(move |call| !case.changes.iter().any(|change| cancels(change, &call.id)))
}

/// The next call of the same service that is open at `at`.
fn successor<'a>(calls: impl Iterator<Item = &'a Visit>, call: &Visit, at: Time) -> Option<&'a Visit> {
    let later = calls.filter(|next| next.service == call.service && next.departs_at > call.departs_at);
    later.filter(|next| next.opens_at <= at).min_by_key(|next| next.departs_at)
}

fn arrival_times(case: &Case, call: &Visit) -> Vec<Time> {
    case.arrivals.iter().filter(|arrival| arrival.call == call.id).map(|arrival| arrival.arrived_at).collect()
}

/// When half of the call's trucks have come: late enough to hurt, and early enough to react.
fn midway(case: &Case, call: &Visit) -> Option<Time> {
    let times = arrival_times(case, call);
    times.get(times.len() / 2).copied()
}

/// A call of the first service is cancelled, and its boxes wait for the next.
fn cancellation(case: &Case) -> Option<Change> {
    let service = &case.calls.first()?.service;
    case.calls.iter().rev().filter(|call| call.service == *service).find_map(|call| {
        let at = midway(case, call)?;
        let roll_to = Some(successor(case.calls.iter(), call, at)?.id.clone());
        Some(Change { at, what: Disturbance::Cancel { call: call.id.clone(), roll_to } })
    })
}

/// The first vessel leaves after the second.
fn delay(case: &Case) -> Option<Change> {
    let mut calls: Vec<&Visit> = sailing(case).collect();
    calls.sort_by_key(|call| call.departs_at);
    let [first, second, ..] = calls[..] else { return None };
    let what = Disturbance::Delay { call: first.id.clone(), departs_at: second.departs_at + OVERTAKEN_BY };
    Some(Change { at: midway(case, first)?, what })
}

/// Two neighbouring ports of the last call swap places.
fn rotation(case: &Case, random: &mut Random) -> Option<Change> {
    let call = sailing(case).filter(|call| call.rotation.ports.len() > 1).last()?;
    let mut ports = call.rotation.ports.clone();
    let second = random.random_range(1..ports.len());
    ports.swap(second - 1, second);
    Some(Change { at: midway(case, call)?, what: Disturbance::Rotate { call: call.id.clone(), ports } })
}

/// Some entries are first booked too large, too small or twice, and put right before their first truck comes.
fn amend(case: &mut Case, call: usize, random: &mut Random) {
    let mut times = arrival_times(case, &case.calls[call]);
    // A cancelled call closes with its last truck.
    times.dedup();
    times.pop();
    let Visit { id, bookings, .. } = &mut case.calls[call];
    for index in 0..bookings.len() {
        let mut entry = bookings[index].clone();
        let first = case.arrivals.iter().find(|one| one.call == *id && one.booking.as_ref() == Some(&entry.reference));
        let earlier = times.partition_point(|&time| first.is_none_or(|first| time < first.arrived_at));
        let Some(&at) = times[..earlier].choose(random).filter(|_| random.random_bool(AMENDED)) else { continue };
        match random.random_range(0..3) {
            0 => bookings[index].count *= 2,
            1 => bookings[index].count /= 2,
            _ => {
                entry.reference.push('X');
                bookings.push(entry.clone());
                entry.count = 0;
            }
        }
        case.changes.push(Change { at, what: Disturbance::Amend { call: id.clone(), entry } });
    }
}
