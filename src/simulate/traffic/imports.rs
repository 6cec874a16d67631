//! Weeks of a terminal's imports, with the figures of two real logs: large ships whose boxes leave one by one, and small
//! ships whose boxes leave bill by bill.

use std::ops::RangeInclusive;

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::parts::{WEEK, normal, stream, time};
use super::ships::{Cut, Ships, TYRES, YardKind};
use crate::forecast::{Hours, PastVisit, Random};
use crate::simulate::{Case, Happening, ImportBox, ImportEvent, Imports};
use crate::yard::{Block, Length, Rates};

/// What the terminal is told of pick-ups before their trucks come.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Told {
    Nothing,
    /// Most boxes get a window, some hours ahead.
    HoursAhead,
    /// Nearly all get one before their discharge.
    BeforeDischarge,
    /// Bills and their releases, and whether a truck takes any box of its bill.
    Bills {
        any_box: bool,
    },
}

const HISTORY: Hours = 4.0 * WEEK;
/// How long before its discharge a ship's list comes, and for how long after the last ship boxes still leave.
const LIST_LEAD: Hours = 24.0;
const WINDING_DOWN: Hours = 9.0 * 24.0;
const SHORT_SHARE: f64 = 0.055;
/// Each night from this hour, for so many seconds.
const IDLE: (Hours, f64) = (4.0, 3600.0);
/// What a second of that is worth, against one for which a truck waits.
const IDLE_WEIGHT: f64 = 0.3;
/// The blocks of a terminal for large ships, and of one for small.
const LARGE_BAYS: u16 = 24;
const SMALL_BAYS: u16 = 12;
const FEWEST_BLOCKS: usize = 3;
/// Pick-ups on each day from Monday, and in each part of four hours from midnight, against the busiest.
const DAYS: [f64; 7] = [0.75, 0.2, 0.45, 0.55, 0.85, 1.0, 0.2];
const DAY_PARTS: [f64; 6] = [0.75, 0.3, 0.85, 0.6, 0.65, 0.6];

/// Large ships: three a week, with so many boxes, at so many an hour.
const LARGE_SHIPS: (Hours, RangeInclusive<usize>, RangeInclusive<f64>) = (2.0 * WEEK, 60..=750, 12.0..=20.0);
/// No box leaves within so long of its ship's last. The rest of its stay has this median and spread of logarithms.
const CLEARING: Hours = 8.0;
const STAY: (Hours, f64) = (30.0, 0.85);
/// A few boxes are cleared in the yard, and stay so many times as long.
const SLOW: (f64, f64) = (0.06, 4.0);
const WINDOW: Hours = 2.0;
const KEPT: f64 = 0.85;
/// The median and spread of logarithms of the hours by which a truck misses its window.
const LATE: (Hours, f64) = (5.0, 1.2);

/// Small ships: two a day, with so many bills, at so many boxes an hour.
const SMALL_SHIPS: (Hours, RangeInclusive<usize>, RangeInclusive<f64>) = (26.0 * 24.0, 1..=12, 12.0..=25.0);
const CONSIGNEES: usize = 90;
/// Medians and spreads of logarithms: a bill's boxes, the hours from its release to its first truck, and between trucks.
const BILL: (f64, f64) = (3.8, 0.85);
const FIRST_TRUCK: (Hours, f64) = (48.0, 0.95);
const BETWEEN_TRUCKS: (Hours, f64) = (1.3, 1.9);
const CONSIGNEE_SPREAD: f64 = 0.4;
/// Releases begin so long before the ship, and then take so long on average.
const RELEASE: (Hours, Hours) = (12.0, 23.0);

/// One box, future and all.
struct Fate {
    facts: ImportBox,
    discharged: Hours,
    released: Option<Hours>,
    left: Hours,
}

fn log_normal(random: &mut Random, (median, spread): (f64, f64)) -> f64 {
    median * normal(random, 0.0, spread).exp()
}

fn length(random: &mut Random) -> Length {
    if random.random_bool(SHORT_SHARE) { Length::Twenty } else { Length::Forty }
}

/// Draws until a time falls in working hours.
fn when_open(random: &mut Random, draw: impl Fn(&mut Random) -> Hours) -> Hours {
    loop {
        let at = draw(random);
        let hour = at.rem_euclid(WEEK) as usize;
        if random.random_bool(DAYS[hour / 24] * DAY_PARTS[hour % 24 / 4]) {
            return at;
        }
    }
}

fn large_ship(berthed: Hours, random: &mut Random) -> Vec<Fate> {
    let boxes = random.random_range(LARGE_SHIPS.1);
    let done = berthed + boxes as f64 / random.random_range(LARGE_SHIPS.2);
    let one = |_| {
        let is_slow = random.random_bool(SLOW.0);
        let stretch = if is_slow { SLOW.1 } else { 1.0 };
        let customer = Some(if is_slow { "CLEARED-IN-YARD" } else { "DIRECT" }.into());
        Fate {
            facts: ImportBox { id: 0, length_ft: length(random), customer, bill: None },
            discharged: random.random_range(berthed..done),
            released: None,
            left: when_open(random, |random| done + CLEARING + stretch * log_normal(random, STAY)),
        }
    };
    (0..boxes).map(one).collect()
}

/// A bill's boxes lie near each other in the ship. `paces` are the consignees'.
fn small_ship(berthed: Hours, paces: &[(usize, f64)], random: &mut Random) -> Vec<Fate> {
    let a_box = 1.0 / random.random_range(SMALL_SHIPS.2);
    let mut fates = Vec::new();
    for bill in 0..random.random_range(SMALL_SHIPS.1) {
        let &(consignee, pace) = paces.choose_weighted(random, |one| 1.0 / (2.0 + one.0 as f64)).unwrap_or(&paces[0]);
        let facts = ImportBox {
            id: 0,
            length_ft: length(random),
            customer: Some(format!("C{consignee}")),
            bill: Some(format!("B{:.0}-{bill}", berthed + HISTORY)),
        };
        let boxes = log_normal(random, BILL).round().clamp(1.0, 40.0) as usize;
        let first = berthed + a_box * fates.len() as f64;
        let last = first + a_box * 2.5 * boxes as f64;
        let released = berthed - RELEASE.0 - RELEASE.1 * random.random::<f64>().ln();
        let mut left = (released + pace * log_normal(random, FIRST_TRUCK)).max(last + CLEARING);
        for _ in 0..boxes {
            let discharged = random.random_range(first..last);
            fates.push(Fate { facts: facts.clone(), discharged, released: Some(released), left });
            left += log_normal(random, BETWEEN_TRUCKS).min(WEEK);
        }
    }
    fates
}

/// A window that the box's truck mostly keeps, and when it is made known.
fn appointment(fate: &Fate, told: Told, listed: Hours, random: &mut Random) -> Option<(Hours, Happening)> {
    let late = if random.random_bool(KEPT) { 0.0 } else { 1.0 + log_normal(random, LATE) };
    let from = (fate.left - late - random.random_range(0.0..1.0)).max(fate.discharged).floor();
    let at = match told {
        Told::HoursAhead if random.random_bool(0.75) => (from - random.random_range(4.0..30.0)).max(listed + 1.0),
        Told::BeforeDischarge if random.random_bool(0.9) => listed + 1.0,
        _ => return None,
    };
    Some((at, Happening::Appointment { id: fate.facts.id, from: time(from), until: time(from + WINDOW) }))
}

/// The case with imports, in a yard that is sized for all its boxes.
pub fn added_to(case: Case, told: Told, seed: u64, more_weeks: usize) -> Case {
    let mut case = Case { imports: generate(told, seed, more_weeks), choose_blocks: true, ..case };
    let bays = if matches!(told, Told::Bills { .. }) { SMALL_BAYS } else { LARGE_BAYS };
    let blocks = YardKind { cut: Cut::Bays(bays), start_s: TYRES, ..Ships::ONE.yard }.blocks_for(&case);
    let block = Block { costs: Rates { idle_weight: IDLE_WEIGHT, ..blocks[0].costs }, ..blocks[0].clone() };
    case.blocks = vec![block; blocks.len().max(FEWEST_BLOCKS)];
    case
}

fn generate(told: Told, seed: u64, more_weeks: usize) -> Imports {
    let has_bills = matches!(told, Told::Bills { .. });
    // Families that differ only in what they are told have the same boxes.
    let random = &mut stream(if has_bills { "bills" } else { "imports" }, seed);
    let windows = &mut stream("windows", seed);
    let paces = Vec::from_iter((0..CONSIGNEES).map(|index| (index, log_normal(random, (1.0, CONSIGNEE_SPREAD)))));
    let (span, between_ships) = if has_bills { (SMALL_SHIPS.0, 12.0) } else { (LARGE_SHIPS.0, WEEK / 3.0) };
    let span = span + WEEK * more_weeks as f64;
    let mut imports = Imports { any_of_bill: told == Told::Bills { any_box: true }, ..Imports::default() };
    let mut events = Vec::new();
    let mut ids = 0..;
    for ship in 0..((HISTORY + span) / between_ships) as u32 {
        let berthed = (f64::from(ship) + random.random_range(0.0..0.8)) * between_ships - HISTORY;
        let mut fates = if has_bills { small_ship(berthed, &paces, random) } else { large_ship(berthed, random) };
        if berthed < 0.0 {
            let past = fates.into_iter().filter(|fate| fate.left < -LIST_LEAD).map(|fate| PastVisit {
                customer: fate.facts.customer,
                bill: fate.facts.bill,
                discharged_at: time(fate.discharged),
                released_at: fate.released.map(time),
                left_at: Some(time(fate.left)),
                ..PastVisit::default()
            });
            imports.past_visits.extend(past);
            continue;
        }
        let name = format!("S{:02}", imports.ships.len() + 1);
        let listed = berthed - LIST_LEAD;
        events.push((listed, Happening::List { ship: name.clone() }));
        for (fate, id) in fates.iter_mut().zip(&mut ids) {
            fate.facts.id = id;
            events.extend([(fate.discharged, Happening::Discharge { id }), (fate.left, Happening::Pickup { id })]);
            events.extend(appointment(fate, told, listed, windows));
        }
        for Fate { facts, released, .. } in fates.chunk_by(|a, b| a.facts.bill == b.facts.bill).map(|bill| &bill[0]) {
            events.extend(released.zip(facts.bill.clone().map(|bill| Happening::Release { bill })));
        }
        imports.ships.insert(name, fates.into_iter().map(|fate| fate.facts).collect());
    }
    let end = span + WINDING_DOWN;
    events.extend(
        (1..=(end / 24.0) as u32).map(|day| (24.0 * f64::from(day) + IDLE.0, Happening::Idle { budget_s: IDLE.1 })),
    );
    events.retain(|&(at, _)| at < end);
    events.sort_by(|a, b| a.0.total_cmp(&b.0));
    imports.events = events.into_iter().map(|(at, what)| ImportEvent { at: time(at), what }).collect();
    imports
}
