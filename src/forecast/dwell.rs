//! When an import will leave: what its signs say, and the chance that it is still there at a later time.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::survival::Curve;
use super::{Hours, Window};

/// A ship that stays longer than this after a box's discharge is loading, which does not hold the box up.
pub(super) const LONGEST_DISCHARGE: Hours = 72.0;
/// Of the trucks that miss their window, three in four have come so long after it.
const LATE: Hours = 8.0;
/// No stay is forecast to last longer, and halving it so often leaves a few minutes.
const FARTHEST: Hours = 2048.0;
const HALVINGS: usize = 14;

/// What is known of one import.
#[derive(Debug, Clone, Copy, Default)]
pub struct Signs<'a> {
    pub customer: Option<&'a str>,
    pub discharged: Hours,
    /// When its ship leaves.
    pub ship_done: Option<Hours>,
    pub released: Option<Hours>,
    /// When the first box of its bill left.
    pub bill_began: Option<Hours>,
    pub appointment: Option<Window>,
}

/// How far an import has got. Each stage has a curve of its own, which starts with it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Stage {
    Discharged,
    Released,
    BillBegun,
}

/// When a box leaves. Its times are whole minutes since 1970, so that like boxes have equal stays.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Stay {
    /// In a window, or late for it.
    Booked { from: i32, until: i32 },
    /// Along its stage's curve, which is stretched to so many percent.
    Open { stage: Stage, since: i32, percent: u16 },
}

fn minutes(at: Hours) -> i32 {
    (60.0 * at).round() as i32
}

fn in_hours(minutes: i32) -> Hours {
    f64::from(minutes) / 60.0
}

impl Stay {
    pub fn booked(window: Window) -> Self {
        let from = minutes(window.from);
        Self::Booked { from, until: minutes(window.until).max(from.saturating_add(1)) }
    }

    pub fn window(self) -> Option<Window> {
        let Self::Booked { from, until } = self else { return None };
        Some(Window { from: in_hours(from), until: in_hours(until) })
    }
}

/// Which signs a forecast goes by.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Uses {
    /// Whether its curves come from past visits, rather than being the usual ones.
    pub visits: bool,
    pub customers: bool,
    /// Releases, and the first pick-up of a bill.
    pub bills: bool,
    /// Whether a stay counts from the end of the ship's discharge, rather than from the box's own.
    pub ships: bool,
}

/// What appointments are worth at this terminal.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Punctuality {
    /// The share of trucks that keep their window.
    pub kept: f32,
    /// The share of boxes that get a window while they stand in the yard, and how long ahead. A box that has none is so
    /// much less likely to leave within that time.
    pub announced: f32,
    #[serde(rename = "notice_h")]
    #[schema(value_type = f64)]
    pub notice: Hours,
}

/// How long imports stay at this terminal.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Dwell {
    pub uses: Uses,
    /// By `Stage`.
    pub(super) curves: [Curve; 3],
    /// How long each customer's boxes stay, in percent of the usual.
    pub(super) customers: BTreeMap<String, u16>,
    pub punctuality: Punctuality,
    /// The most of the visits that were in the yard at one time.
    #[serde(default)]
    pub most_boxes: u32,
}

impl Default for Dwell {
    /// With no history: a median stay of under three days, as in the public logs.
    fn default() -> Self {
        Self {
            uses: Uses { visits: false, customers: false, bills: true, ships: true },
            curves: [Curve::log_logistic(60.0, 2.2), Curve::log_logistic(60.0, 2.0), Curve::log_logistic(12.0, 1.0)],
            customers: BTreeMap::new(),
            punctuality: Punctuality { kept: 0.85, announced: 0.0, notice: 0.0 },
            most_boxes: 0,
        }
    }
}

impl Uses {
    /// The box's stage, and when that began.
    pub(super) fn stage(self, signs: &Signs) -> (Stage, Hours) {
        let ship_done = signs.ship_done.filter(|_| self.ships).unwrap_or(signs.discharged);
        let ready = ship_done.clamp(signs.discharged, signs.discharged + LONGEST_DISCHARGE);
        match (signs.bill_began, signs.released) {
            (Some(began), _) if self.bills => (Stage::BillBegun, began.max(signs.discharged)),
            (_, Some(released)) if self.bills => (Stage::Released, released.max(ready)),
            _ => (Stage::Discharged, ready),
        }
    }
}

impl Dwell {
    /// An appointment overrules every other sign.
    pub fn stay(&self, signs: &Signs) -> Stay {
        if let Some(window) = signs.appointment {
            return Stay::booked(window);
        }
        let (stage, since) = self.uses.stage(signs);
        Stay::Open { stage, since: minutes(since.floor()), percent: self.percent(stage, signs.customer) }
    }

    pub(super) fn percent(&self, stage: Stage, customer: Option<&str>) -> u16 {
        let own = customer.filter(|_| stage != Stage::BillBegun).and_then(|customer| self.customers.get(customer));
        own.copied().unwrap_or(100)
    }

    /// For each of so many hours `ahead`: the chance that a box which is here `now` is still here then.
    pub fn staying<const N: usize>(&self, stay: Stay, now: Hours, ahead: [f32; N]) -> [f32; N] {
        let Punctuality { kept, announced, notice } = self.punctuality;
        match stay {
            Stay::Booked { from, until } => {
                let length = (in_hours(until) - in_hours(from)) as f32;
                let left = (in_hours(until) - now) as f32;
                let staying = |hours: f32| {
                    let late = 1.0 + (hours - left).max(0.0) / LATE as f32;
                    kept * ((left - hours) / length).clamp(0.0, 1.0) + (1.0 - kept) / (late * late)
                };
                given_now(staying, ahead)
            }
            Stay::Open { stage, since, percent } => {
                let age = (now - in_hours(since)) as f32;
                let pace = 100.0 / f32::from(percent);
                let curve = &self.curves[stage as usize];
                let unaware = |hours: f32| curve.staying(pace * (age + hours));
                let at_notice = unaware(notice as f32);
                let staying = |hours: f32| {
                    let staying = unaware(hours);
                    (1.0 - announced) * staying + announced * staying.min(at_notice)
                };
                given_now(staying, ahead)
            }
        }
    }

    /// For each of the `shares`: the hours from now by which the box has left with that chance.
    pub fn quantiles<const N: usize>(&self, stay: Stay, now: Hours, shares: [f32; N]) -> [f32; N] {
        let mut step = FARTHEST as f32 / 2.0;
        let mut ahead = [step; N];
        for _ in 0..HALVINGS {
            step /= 2.0;
            let staying = self.staying(stay, now, ahead);
            for index in 0..N {
                ahead[index] += if 1.0 - staying[index] < shares[index] { step } else { -step };
            }
        }
        ahead
    }
}

#[inline(always)]
fn given_now<const N: usize>(staying: impl Fn(f32) -> f32, mut ahead: [f32; N]) -> [f32; N] {
    let scale = 1.0 / staying(0.0).max(f32::MIN_POSITIVE);
    for hours in &mut ahead {
        *hours = scale * staying(hours.max(0.0));
    }
    ahead
}
