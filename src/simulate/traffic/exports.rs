//! Two weeks of a terminal's exports, with the figures of a real year: lines book by totals, boxes wait for days, and
//! ships load hour by hour.
//!
//! The stow plans come from a ship's layout, and owe nothing to `Stowing`, by which the planner draws its own.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use super::parts::{WEEK, normal, rotation, stream, time};
use super::ships::{Cut, Ships, TYRES, WEIGHT_LIMITS_KG, YardKind};
use crate::forecast::{Hours, Random};
use crate::simulate::{Arrival, Case, Container, Facts, Visit};
use crate::terminal::Terms;
use crate::yard::{Cargo, Length, LoadingOrder, Rotation, StowPlan, StowSlot, Weight};

/// A liner service: its hour of the week, its calls in the case, and a call's boxes, ports and quay cranes.
struct Service {
    hour: Hours,
    calls: usize,
    boxes: RangeInclusive<usize>,
    ports: usize,
    quay_cranes: RangeInclusive<u16>,
}

const SERVICES: [Service; 3] = [
    Service { hour: 0.0, calls: 2, boxes: 1200..=1600, ports: 9, quay_cranes: 3..=4 },
    Service { hour: 48.0, calls: 2, boxes: 160..=400, ports: 1, quay_cranes: 2..=2 },
    Service { hour: 90.0, calls: 1, boxes: 160..=240, ports: 4, quay_cranes: 2..=2 },
];
const RECEIVING: Hours = 2.0 * WEEK;
const CUT_OFF: Hours = 12.0;
/// The share of boxes that come over a week before their ship. The others have this mean lead and deviation, which
/// puts the median stay near five days.
const EARLY_SHARE: f64 = 0.17;
const LEAD: (Hours, Hours) = (110.0, 30.0);
const LONG_SHARE: f64 = 0.6;
const KG: (f64, f64) = (23_000.0, 6_000.0);
/// The boxes in one of the ship's bays, and those that a quay crane loads in an hour.
const SHIP_BAY: RangeInclusive<usize> = 40..=140;
const LOADS_AN_HOUR: RangeInclusive<usize> = 5..=13;
/// How far a stow planner strays from heavy below and light above, as a deviation in kilograms.
const STRAYING_KG: f64 = 3_000.0;

/// Each service has `more_weeks` calls more than in the family.
pub fn generate(seed: u64, more_weeks: usize) -> Case {
    let random = &mut stream("exports", seed);
    let mut case = Case::default();
    for (line, service) in SERVICES.iter().enumerate() {
        for week in 0..service.calls + more_weeks {
            let departs = RECEIVING + service.hour + WEEK * week as f64;
            let rotation = Rotation { weight_class_limits_kg: WEIGHT_LIMITS_KG.to_vec(), ..rotation(service.ports) };
            let id = format!("L{line}-{week}");
            let mut visit = Visit::new(id, format!("L{line}"), [time(departs - RECEIVING), time(departs)], rotation);
            visit.loading_order = LoadingOrder::StowPlan;
            visit.quay_cranes = random.random_range(service.quay_cranes.clone());
            let boxes = cargo(&visit.rotation, random.random_range(service.boxes.clone()), random);
            visit.stow_plan = Some(stow_plan(&visit, &boxes, random));
            for one in boxes {
                case.arrivals.push(Arrival {
                    call: visit.id.clone(),
                    booking: Some(book(&mut visit, &one)),
                    arrived_at: time(departs - lead(random)),
                    containers: vec![Container { weight_kg: Some(one.weight), ..Container::default() }],
                });
            }
            case.calls.push(visit);
        }
    }
    case.arrivals.sort_by_key(|arrival| arrival.arrived_at);
    case.blocks = YardKind { cut: Cut::Bays(24), start_s: TYRES, ..Ships::ONE.yard }.blocks_for(&case);
    case
}

/// A few ports take most of the boxes.
fn cargo(rotation: &Rotation, boxes: usize, random: &mut Random) -> Vec<Facts> {
    let sizes = Vec::from_iter(rotation.ports.iter().map(|port| (port, normal(random, 0.0, 1.0).exp())));
    let one = |_| Facts {
        port: sizes.choose_weighted(random, |size| size.1).map_or(sizes[0].0, |size| size.0).clone(),
        cargo: Cargo::plain(if random.random_bool(LONG_SHARE) { Length::Forty } else { Length::Twenty }),
        weight: Weight::nearest(normal(random, KG.0, KG.1).clamp(4e3, 3e4)),
    };
    (0..boxes).map(one).collect()
}

fn lead(random: &mut Random) -> Hours {
    match random.random_bool(EARLY_SHARE) {
        true => random.random_range(WEEK..RECEIVING),
        false => normal(random, LEAD.0, LEAD.1).clamp(CUT_OFF, WEEK),
    }
}

/// Counts the box in the line's total for its port, length and weight class, and gives that booking's reference.
fn book(visit: &mut Visit, Facts { port, cargo, weight }: &Facts) -> String {
    let reference = format!("{port}-{}-{}", cargo.length.feet(), visit.rotation.weight_class(*weight));
    match visit.bookings.iter_mut().find(|entry| entry.reference == reference) {
        Some(entry) => entry.count += 1,
        None => visit.bookings.push(Terms { count: 1, ..Terms::new(reference.clone(), port.clone(), *cargo, *weight) }),
    }
    reference
}

/// The ports lie along the ship, and share a bay where they meet. A bay takes short boxes before long ones, and then the
/// farther port and the heavier box first. Each quay crane works a run of bays at its own uneven pace.
fn stow_plan(visit: &Visit, boxes: &[Facts], random: &mut Random) -> StowPlan {
    let rotation = &visit.rotation;
    let mut ports = rotation.ports.clone();
    ports.shuffle(random);
    let mut along = Vec::from_iter(boxes);
    along.sort_by_key(|one| ports.iter().position(|port| *port == one.port));
    let mut slots = BTreeMap::new();
    for run in along.chunks_mut(boxes.len().div_ceil(visit.quay_cranes.into())) {
        let mut rest = &mut *run;
        while !rest.is_empty() {
            let (bay, others) = rest.split_at_mut(random.random_range(SHIP_BAY).min(rest.len()));
            bay.sort_by_cached_key(|one| {
                let stop = rotation.ports.iter().position(|port| *port == one.port);
                (one.cargo.length, std::cmp::Reverse(stop), -normal(random, one.weight.kg().into(), STRAYING_KG) as i64)
            });
            rest = others;
        }
        let mut rest = run.iter().peekable();
        for hour in 1.. {
            for one in rest.by_ref().take(random.random_range(LOADS_AN_HOUR)) {
                let kind = (hour, &one.port, one.cargo.length, rotation.weight_class(one.weight));
                let first = StowSlot::like(hour, rotation, Some(&one.port), one.cargo.length, Some(one.weight));
                slots.entry(kind).and_modify(|slot: &mut StowSlot| slot.count += 1).or_insert(first);
            }
            if rest.peek().is_none() {
                break;
            }
        }
    }
    StowPlan { step_s: Some(3600.0), slots: slots.into_values().collect(), swap_like_boxes: false }
}
