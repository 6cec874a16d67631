//! What it would be worth to be told more of pick-ups: the same stays, played again with that news.

use std::collections::BTreeMap;

use chrono::{DurationRound, TimeDelta};
use serde::Serialize;
use utoipa::ToSchema;

use crate::planner::{Budget, Strategy};
use crate::simulate::{Case, Happening, ImportBox, ImportEvent, Imports, Objective, play};
use crate::terminal::EndedStay;
use crate::yard::{Block, Time};

/// So many are played three times in a few seconds.
pub const MOST_STAYS: usize = 1_000;
const FEWEST_STAYS: usize = 100;
/// Of the yard that they are played in, at its fullest.
const FILL: f64 = 0.75;
const WINDOW: TimeDelta = TimeDelta::hours(2);
/// The longest pause between two boxes of one ship.
const ONE_SHIP: TimeDelta = TimeDelta::hours(6);

/// The cranes' avoidable work on 100 imports.
#[derive(Debug, Clone, Copy, Serialize, ToSchema)]
pub struct PerHundred {
    pub relocations: f64,
    pub avoidable_s: f64,
}

/// stackplan on a sample of the period's imports, in blocks like the one that held most of them.
#[derive(Debug, Clone, Default, Serialize, ToSchema)]
pub struct Worth {
    pub boxes: usize,
    /// With the releases and the appointments that there were. Null if the sample is too small to tell.
    pub as_told: Option<PerHundred>,
    /// Had every truck booked a window of two hours before its ship discharged, and kept it.
    pub with_windows: Option<PerHundred>,
    /// Had every truck taken any box of its bill. Null if no two boxes share one.
    pub with_any_of_bill: Option<PerHundred>,
}

#[derive(Clone, Copy, PartialEq)]
enum Told {
    AsItWas,
    Windows,
    AnyOfBill,
}

fn imports(stays: &[&EndedStay], told: Told) -> Imports {
    let takes_any = 2 * stays.iter().filter(|stay| stay.any_of_bill).count() > stays.len();
    let mut imports = Imports { any_of_bill: takes_any || told == Told::AnyOfBill, ..Imports::default() };
    let mut events: Vec<(Time, Happening)> = Vec::new();
    let mut releases = BTreeMap::new();
    let mut ids = 0..;
    for (boxes, turn) in stays.chunk_by(|a, b| b.visit.discharged_at - a.visit.discharged_at < ONE_SHIP).zip(0..) {
        let ship = format!("{turn:04}");
        let listed_at = boxes[0].visit.discharged_at;
        events.push((listed_at, Happening::List { ship: ship.clone() }));
        for (EndedStay { visit, length_ft, .. }, id) in boxes.iter().zip(&mut ids) {
            let left_at = visit.left_at.unwrap_or(visit.discharged_at);
            let from = left_at.duration_trunc(WINDOW).unwrap_or(left_at);
            let window = match visit.appointment {
                _ if told == Told::Windows => Some((listed_at, from, from + WINDOW)),
                real => real.map(|real| (real.at.max(listed_at), real.from, real.until)),
            };
            events.extend(window.map(|(at, from, until)| (at, Happening::Appointment { id, from, until })));
            events.extend([(visit.discharged_at, Happening::Discharge { id }), (left_at, Happening::Pickup { id })]);
            releases.extend(visit.bill.clone().zip(visit.released_at));
            let one =
                ImportBox { id, length_ft: *length_ft, customer: visit.customer.clone(), bill: visit.bill.clone() };
            imports.ships.entry(ship.clone()).or_default().push(one);
        }
    }
    events.extend(releases.into_iter().map(|(bill, at)| (at, Happening::Release { bill })));
    events.sort_by_key(|(at, what)| (*at, !matches!(what, Happening::List { .. } | Happening::Appointment { .. })));
    Imports { events: events.into_iter().map(|(at, what)| ImportEvent { at, what }).collect(), ..imports }
}

/// Blocks of the model's rows, tiers and costs, no longer than it.
pub fn blocks_like(model: &Block, peak_teu: u32) -> Vec<Block> {
    let pairs = (f64::from(peak_teu) / FILL / f64::from(2 * model.rows * model.tiers)).ceil() as u16 + 1;
    let count = pairs.div_ceil((model.bays / 2).max(1));
    let plain = Block::plain(2 * pairs.div_ceil(count), model.rows, model.tiers);
    vec![Block { costs: model.costs, one_length_per_bay: model.one_length_per_bay, ..plain }; count.into()]
}

impl Worth {
    pub fn of(stays: &[EndedStay], model: &Block, budget: &Budget) -> Self {
        let mut stays = Vec::from_iter(stays);
        stays.sort_by_key(|stay| stay.visit.discharged_at);
        let played = |told: Told| {
            let mut case = Case { imports: imports(&stays, told), choose_blocks: true, ..Case::default() };
            case.blocks = blocks_like(model, case.peak_teu());
            let work = play(&case, &Strategy::Lookahead, Objective::Crane, budget).ok()?.imports;
            let scale = 100.0 / stays.len() as f64;
            Some(PerHundred { relocations: scale * f64::from(work.relocations), avoidable_s: scale * work.plain_s })
        };
        if stays.len() < FEWEST_STAYS {
            return Self { boxes: stays.len(), ..Self::default() };
        }
        let mut bills = Vec::from_iter(stays.iter().filter_map(|stay| stay.visit.bill.as_ref()));
        bills.sort_unstable();
        let shares_bills = bills.windows(2).any(|pair| pair[0] == pair[1]);
        Self {
            boxes: stays.len(),
            as_told: played(Told::AsItWas),
            with_windows: played(Told::Windows),
            with_any_of_bill: shares_bills.then(|| played(Told::AnyOfBill)).flatten(),
        }
    }
}
