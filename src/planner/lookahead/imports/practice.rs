//! A well-run yard's rule for imports. It knows appointments, bills and ships, and has no forecast.
//!
//! It prefers the stack whose next appointment is soonest after the box's own, then the box's own bill, then an empty
//! stack, then a low stack of its own ship. At night it uncovers the next day's appointments.

use super::rule::{ImportBlock, Leanings, Leaving, Lifted, Occasion, Rule};
use crate::forecast::Hours;
use crate::planner::lookahead::table::weights;
use crate::yard::StackId;

/// The appointments that a restack prepares for.
const NEXT_DAY: Hours = 24.0;

weights! {
    f32;
    /// In rehandles, tuned on the same weeks as `lookahead`. On a later appointment, and for each day between the two.
    before_appointment: 0.4;
    each_day_before: 0.1;
    /// On the own bill: where its trucks take any box, and where they name theirs.
    on_any_of_bill: -0.55;
    on_named_bill: 0.08;
    on_ground: 0.49;
    /// On the own ship, on another, and for each box below that has no appointment.
    on_own_ship: 0.85;
    on_other_ship: 1.02;
    each_box_below: 0.16;
    /// On a box that is due earlier, or has an appointment where this one has none.
    on_earlier: 1.43;
    /// For a bay with too few slots to dig in, for beginning a pair with a short box, and for a crane that is behind.
    no_digging_room: 0.78;
    fresh_pair_for_short: 0.36;
    backlog: 0.43;
    /// What a second of travel counts for at discharge.
    discharge_travel: 0.53;
}

/// In rehandles: for covering an export.
const ON_EXPORT: f32 = 2.0;

pub struct Practice {
    now: Hours,
    w: Weights,
}

fn due(leaving: &Leaving) -> Option<Hours> {
    leaving.stay.window().filter(|_| !leaving.is_export).map(|window| window.from)
}

impl Practice {
    pub fn new(now: Hours) -> Self {
        Self { now, w: Weights::from_table(std::array::from_fn(|index| TABLE[index].1)) }
    }

    fn preference(&self, block: &ImportBlock, own: &Leaving, stack: StackId) -> f32 {
        let w = &self.w;
        let below = || block.yard.boxes(stack).iter().map(|unit| &block.leaving[unit.id as usize]);
        let Some(top) = below().next_back() else { return w.on_ground };
        let is_swappable = |other: &&Leaving| own.any_of_bill && own.shares_bill(other);
        let next = below().filter(|other| !is_swappable(other)).filter_map(due).reduce(f64::min);
        let undated = below().filter(|other| !is_swappable(other) && due(other).is_none()).count() as f32;
        w.each_box_below * undated
            + match (next, due(own)) {
                _ if below().any(|other| other.is_export) => ON_EXPORT,
                (Some(next), Some(due)) if due <= next => {
                    w.before_appointment + w.each_day_before * ((next - due) / 24.0) as f32
                }
                (Some(_), _) => w.on_earlier,
                _ if is_swappable(&top) => w.on_any_of_bill,
                _ if own.shares_bill(top) => w.on_named_bill,
                _ if below().all(|other| other.ship.is_some() && other.ship == own.ship) => w.on_own_ship,
                _ => w.on_other_ship,
            }
    }
}

impl Rule for Practice {
    fn scores(&self, block: &ImportBlock, lifted: Lifted, stacks: &[StackId]) -> Vec<f32> {
        let yard = &block.yard;
        let score = |&stack: &StackId| {
            let bay = yard.bay(stack);
            let is_tight = usize::from(yard.free_slots(bay)) < yard.tiers() && lifted.occasion != Occasion::Relocation;
            let begins_short_pair = !lifted.cargo.length.is_long() && !yard.pair_holds(bay, false);
            let rehandles = self.preference(block, lifted.leaving, stack)
                + self.w.no_digging_room * f32::from(is_tight)
                + self.w.fresh_pair_for_short * f32::from(begins_short_pair);
            rehandles * yard.block().costs.rehandle_s as f32
        };
        stacks.iter().map(score).collect()
    }

    fn leanings(&self, block: &ImportBlock, lifted: Lifted) -> Leanings {
        let travel = if lifted.occasion == Occasion::Discharge { self.w.discharge_travel } else { 1.0 };
        Leanings {
            travel,
            backlog: self.w.backlog * block.yard.block().costs.rehandle_s as f32,
            margin: 0.0,
            relief: 0.0,
        }
    }

    fn would_restack(&self, block: &ImportBlock, stack: StackId) -> bool {
        let Some((top, below)) = block.yard.boxes(stack).split_last() else { return false };
        let own = due(&block.leaving[top.id as usize]).unwrap_or(f64::INFINITY);
        let mut others = below.iter().filter_map(|unit| due(&block.leaving[unit.id as usize]));
        others.any(|due| due < own && due < self.now + NEXT_DAY)
    }
}
