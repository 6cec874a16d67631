//! Learns how long imports stay from past visits, and keeps only what a backtest supports.

use std::collections::{BTreeMap, HashMap};

use rand::{RngExt, SeedableRng};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::dwell::{Dwell, LONGEST_DISCHARGE, Punctuality, Signs, Stage, Uses};
use super::survival::Spell;
use super::{Hours, Random, Window, hours};
use crate::yard::Time;

/// The latest so many are learnt from: a few weeks of a large terminal.
pub const REMEMBERED_VISITS: usize = 20_000;
/// With fewer that have left, a backtest would tell nothing.
const FEWEST_VISITS: usize = 100;
/// The backtest learns from this share of the visits, and is tried on so many pairs of the later ones.
const LEARNING_SHARE: f64 = 0.7;
const PAIRS: usize = 3_000;
/// A sign must take this much off the backtest's error. Less is noise.
const CLEAR_GAIN: f64 = 0.001;
/// A pause this long between two discharges means another ship.
const BETWEEN_SHIPS: Hours = 3.0;
/// A customer is taken to be like the others as firmly as so many bills would show.
const PRIOR_BILLS: f64 = 3.0;
/// The same for trucks and their windows.
const PRIOR_TRUCKS: f32 = 20.0;

/// A truck's window, and when it was made known.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Appointment {
    #[schema(value_type = String, format = DateTime)]
    pub from: Time,
    #[schema(value_type = String, format = DateTime)]
    pub until: Time,
    #[schema(value_type = String, format = DateTime)]
    pub at: Time,
}

impl Appointment {
    pub fn window(self) -> Window {
        Window { from: hours(self.from), until: hours(self.until) }
    }
}

/// One import's stay in the yard.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct PastVisit {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub customer: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bill: Option<String>,
    pub discharged_at: Time,
    /// Known only of the service's own visits, as are their appointments.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ship_done_at: Option<Time>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub released_at: Option<Time>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub appointment: Option<Appointment>,
    /// `None` while it is in the yard.
    pub left_at: Option<Time>,
}

/// How often a forecast puts two boxes in the wrong order, as a Brier score. A coin gets 0.25.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct DwellBacktest {
    /// Of the forecast that is used.
    pub error: f64,
    /// Of the one that a terminal with no history gets.
    pub error_without_history: f64,
}

/// A visit, with all the signs that it ever showed.
#[derive(Clone, Copy)]
struct Watched<'a> {
    signs: Signs<'a>,
    left: Option<Hours>,
    /// Its share of its bill, whose boxes are one piece of evidence about the customer.
    weight: f64,
}

impl<'a> Watched<'a> {
    fn signs_at(&self, now: Hours) -> Signs<'a> {
        let known = |at: Option<Hours>| at.filter(|&at| at <= now);
        Signs { released: known(self.signs.released), bill_began: known(self.signs.bill_began), ..self.signs }
    }
}

/// In the order of their discharge.
fn watched(visits: &[PastVisit]) -> Vec<Watched<'_>> {
    let mut bills = HashMap::<&str, (u32, Hours)>::new();
    for (bill, visit) in visits.iter().filter_map(|visit| Some((visit.bill.as_deref()?, visit))) {
        let (boxes, began) = bills.entry(bill).or_insert((0, f64::INFINITY));
        *boxes += 1;
        *began = visit.left_at.map_or(*began, |left| began.min(hours(left)));
    }
    let one = |visit| {
        let PastVisit { customer, bill, discharged_at, ship_done_at, released_at, left_at, .. }: &PastVisit = visit;
        let (boxes, began) = bill.as_deref().and_then(|bill| bills.get(bill)).copied().unwrap_or((1, f64::INFINITY));
        let left = left_at.map(hours);
        let signs = Signs {
            customer: customer.as_deref(),
            discharged: hours(*discharged_at),
            ship_done: ship_done_at.map(hours),
            released: released_at.map(hours).filter(|&at| left.is_none_or(|left| at < left)),
            bill_began: Some(began).filter(|&at| at < left.unwrap_or(f64::INFINITY)),
            appointment: None,
        };
        Watched { signs, left, weight: 1.0 / f64::from(boxes) }
    };
    let mut all = Vec::from_iter(visits.iter().map(one));
    all.sort_by(|a, b| a.signs.discharged.total_cmp(&b.signs.discharged));
    for ship in all.chunk_by_mut(|a, b| b.signs.discharged - a.signs.discharged < BETWEEN_SHIPS) {
        let done = ship[ship.len() - 1].signs.discharged;
        for one in ship {
            one.signs.ship_done.get_or_insert(done.min(one.signs.discharged + LONGEST_DISCHARGE));
        }
    }
    all
}

/// Each customer's stays against the usual, on a scale of logarithms.
fn customers(visits: &[Watched], uses: Uses, now: Hours) -> BTreeMap<String, u16> {
    let stay = |one: &Watched| {
        let (_, since) = uses.stage(&Signs { bill_began: None, ..one.signs_at(now) });
        Some((one.left.filter(|&left| left <= now)? - since).max(1.0).ln())
    };
    let stays = Vec::from_iter(visits.iter().filter_map(|one| Some((one, stay(one)?))));
    let bills: f64 = stays.iter().map(|(one, _)| one.weight).sum();
    let usual = stays.iter().map(|(one, stay)| one.weight * stay).sum::<f64>() / bills.max(1.0);
    let mut sums = BTreeMap::<&str, (f64, f64)>::new();
    for (customer, one, stay) in stays.iter().filter_map(|&(one, stay)| Some((one.signs.customer?, one, stay))) {
        let (bills, longer) = sums.entry(customer).or_insert((PRIOR_BILLS, 0.0));
        *bills += one.weight;
        *longer += one.weight * (stay - usual);
    }
    let percent = |(bills, longer): (f64, f64)| (100.0 * (longer / bills).exp()).clamp(10.0, 1_000.0) as u16;
    sums.into_iter().map(|(customer, sums)| (customer.to_owned(), percent(sums))).collect()
}

/// From what was known of the visits at that time.
fn fit(visits: &[Watched], uses: Uses, now: Hours) -> Dwell {
    let mut dwell = Dwell { uses, ..Dwell::default() };
    if uses.customers {
        dwell.customers = customers(visits, uses, now);
    }
    let mut spells = [const { Vec::new() }; 3];
    for one in visits.iter().filter(|one| uses.visits && one.signs.discharged <= now) {
        let latest = one.signs_at(now);
        let before_bill = Signs { bill_began: None, ..latest };
        let stages = [Signs { released: None, ..before_bill }, before_bill, latest].map(|signs| uses.stage(&signs));
        for (wanted, (stage, since)) in [Stage::Discharged, Stage::Released, Stage::BillBegun].into_iter().zip(stages) {
            let pace = 100.0 / f64::from(dwell.percent(stage, latest.customer));
            let hours = (pace * (one.left.unwrap_or(now).min(now) - since.floor())) as f32;
            let has_left = one.left.is_some_and(|left| left <= now);
            spells[stage as usize].extend((stage == wanted).then_some(Spell { hours, has_left }));
        }
    }
    for (curve, spells) in dwell.curves.iter_mut().zip(&spells).filter(|(_, spells)| !spells.is_empty()) {
        *curve = curve.fitted_to(spells);
    }
    dwell
}

/// Two boxes that stood in the yard at one time, and whether the first left first.
struct Pair<'a> {
    now: Hours,
    signs: [Signs<'a>; 2],
    is_in_order: bool,
}

/// Half are met as the second is discharged, and half later in its stay, as when it is relocated.
fn pairs<'a>(visits: &[Watched<'a>], first_unseen: usize, end: Hours) -> Vec<Pair<'a>> {
    /// Draws for each pair that is wanted, since most find that the other box has gone.
    const TRIES: usize = 20;
    let random = &mut Random::seed_from_u64(0);
    let draw = |_| {
        let second = &visits[random.random_range(first_unseen..visits.len())];
        let first = &visits[random.random_range(0..visits.len())];
        let elapsed = random.random_range(-1.0..1.0f64).max(0.0);
        let now = second.signs.discharged + elapsed * (second.left.unwrap_or(end) - second.signs.discharged).min(72.0);
        let [first_left, second_left] = [first, second].map(|one| one.left.unwrap_or(f64::INFINITY));
        let is_told = first.signs.discharged <= now && now < first_left && first_left != second_left;
        let signs = [first.signs_at(now), second.signs_at(now)];
        is_told.then_some(Pair { now, signs, is_in_order: first_left < second_left })
    };
    (0..TRIES * PAIRS).filter_map(draw).take(PAIRS).collect()
}

fn error(dwell: &Dwell, pairs: &[Pair]) -> f64 {
    let one = |Pair { now, signs, is_in_order }: &Pair| {
        let leaves = dwell.quantiles(dwell.stay(&signs[1]), *now, [0.125, 0.375, 0.625, 0.875]);
        let is_later = dwell.staying(dwell.stay(&signs[0]), *now, leaves).iter().sum::<f32>() / 4.0;
        f64::from(1.0 - is_later - f32::from(*is_in_order)).powi(2)
    };
    pairs.iter().map(one).sum::<f64>() / pairs.len().max(1) as f64
}

fn punctuality(visits: &[PastVisit]) -> Punctuality {
    let usual = Dwell::default().punctuality;
    let own = Vec::from_iter(visits.iter().filter(|visit| visit.ship_done_at.is_some() && visit.left_at.is_some()));
    let booked = || own.iter().filter_map(|visit| Some((visit, visit.appointment?)));
    let kept = booked().filter(|(visit, window)| (Some(window.from)..=Some(window.until)).contains(&visit.left_at));
    let told_in_yard = booked().filter(|(visit, window)| window.at > visit.discharged_at);
    let notices = Vec::from_iter(told_in_yard.map(|(_, window)| (hours(window.from) - hours(window.at)).max(0.0)));
    Punctuality {
        kept: (kept.count() as f32 + PRIOR_TRUCKS * usual.kept) / (booked().count() as f32 + PRIOR_TRUCKS),
        announced: notices.len() as f32 / (own.len() as f32 + PRIOR_TRUCKS),
        notice: notices.iter().sum::<Hours>() / notices.len().max(1) as f64,
    }
}

fn most_at_once(visits: &[PastVisit]) -> u32 {
    let ends = |visit: &PastVisit| [Some((visit.discharged_at, 1)), visit.left_at.map(|left| (left, -1))];
    let mut changes = Vec::from_iter(visits.iter().flat_map(ends).flatten());
    changes.sort_unstable();
    let mut boxes = 0;
    let mut most = 0;
    for (_, change) in changes {
        boxes += change;
        most = boxes.max(most);
    }
    most as u32
}

impl Dwell {
    /// Whether so many more visits are worth learning again for, which takes up to a second.
    pub fn is_outdated(learnt_from: usize, since: usize) -> bool {
        since >= (learnt_from / 20).clamp(50, 500)
    }

    /// Each way of using the visits is learnt from the earlier ones, and kept if it orders the later ones better.
    pub fn learn(visits: &[PastVisit]) -> (Self, Option<DwellBacktest>) {
        let all = watched(visits);
        let punctuality = punctuality(visits);
        let most_boxes = most_at_once(visits);
        if all.iter().filter(|one| one.left.is_some()).count() < FEWEST_VISITS {
            return (Self { punctuality, most_boxes, ..Self::default() }, None);
        }
        let end = all.iter().map(|one| one.left.unwrap_or(one.signs.discharged)).fold(f64::MIN, f64::max);
        let first_unseen = (LEARNING_SHARE * all.len() as f64) as usize;
        let pairs = pairs(&all, first_unseen, end);
        let tried = |uses: Uses| error(&fit(&all, uses, all[first_unseen].signs.discharged), &pairs);
        let mut uses = Self::default().uses;
        let error_without_history = tried(uses);
        let mut least = error_without_history;
        let changes: [fn(Uses) -> Uses; 4] = [
            |uses| Uses { visits: true, ..uses },
            |uses| Uses { visits: true, customers: true, ..uses },
            |uses| Uses { ships: false, ..uses },
            |uses| Uses { bills: false, ..uses },
        ];
        for change in changes {
            let error = tried(change(uses));
            if error < least - CLEAR_GAIN {
                uses = change(uses);
                least = error;
            }
        }
        (
            Self { punctuality, most_boxes, ..fit(&all, uses, end) },
            Some(DwellBacktest { error: least, error_without_history }),
        )
    }
}
