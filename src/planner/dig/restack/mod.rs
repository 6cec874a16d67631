//! Moves boxes in idle time, so that a ship loads with fewer rehandles.
//!
//! Each bay offers a series of moves: the top of one stack goes wherever it blocks least, or the bay is sorted within
//! itself. Where the order of loading is known, the digger has the last word on whether a series pays.

mod sorting;

use self::sorting::Limits;
use super::retrieve::quick_s;
use super::retrieve::worksite::Worksite;
use crate::planner::Budget;
use crate::yard::{Bay, Departure, ExpectedOrder, Lift, Priority, Purpose, StackId, Unit, Yard};

/// States that sorting may look at: in one bay, which takes under a second, and in all of a block's together.
const BAY_WORK: f64 = 2e6;
const BLOCK_WORK: f64 = 4e6;

/// The call that is to load, in one block.
#[derive(Clone, Copy)]
pub struct Ship<'a> {
    pub call_order: u16,
    pub expected: &'a ExpectedOrder,
    /// By `Unit::id`, once they are known.
    pub steps: Option<&'a [Option<u32>]>,
}

/// Relocations that pay together.
#[derive(Debug, Clone)]
pub struct Series {
    pub lifts: Vec<Lift>,
    pub cost_s: f64,
    /// Of the crane's time at loading.
    pub saving_s: f64,
    /// The rehandles that it should spare.
    pub rehandles: f64,
}

/// A series while it is tried.
#[derive(Clone)]
struct Trial {
    yard: Yard,
    series: Series,
}

impl Ship<'_> {
    fn step(&self, unit: &Unit) -> Option<u32> {
        self.steps?[unit.id as usize]
    }

    /// That a box on these will be rehandled.
    fn chance<'b>(&self, below: impl IntoIterator<Item = &'b Unit>, above: &Unit) -> f64 {
        let one = |below: &Unit| match self.step(below).zip(self.step(above)) {
            Some((below, above)) => Departure::Step(below).chance_before(Departure::Step(above)),
            None => self.expected.rehandle_chance([below], above),
        };
        below.into_iter().map(one).fold(0.0, f64::max)
    }

    fn is_blocked(&self, yard: &Yard, stack: StackId) -> bool {
        let blocks = |(index, above): (usize, &Unit)| {
            let own = yard.below(stack, index).filter(|below| below.priority.call_order == self.call_order);
            self.chance(own, above) > 0.0
        };
        yard.boxes(stack).iter().enumerate().any(blocks)
    }

    /// The travel that loading gains if a box from this bay stands in that one, where the crane has no other reason to be.
    fn detour_s(&self, yard: &Yard, unit: &Unit, [from, to]: [Bay; 2]) -> f64 {
        let goes_along = |other: &Unit| match self.steps {
            Some(_) => self.step(other) == self.step(unit),
            None => self.expected.is_one_group(other, unit),
        };
        let is_alone = || !yard.stacks_in(to).flat_map(|stack| yard.boxes(stack)).any(goes_along);
        if from != to && unit.priority.call_order == self.call_order && is_alone() {
            2.0 * yard.block().costs.travel_s(from, to)
        } else {
            0.0
        }
    }

    /// The digging slots of another bay stay free.
    fn allows(yard: &Yard, unit: &Unit, (from, to): (StackId, StackId)) -> bool {
        let purpose = if yard.bay(from) == yard.bay(to) { Purpose::Dig } else { Purpose::Receive };
        from != to && yard.objection(unit.cargo, to, purpose).is_none()
    }

    /// `None` if a rule forbids it, and the trial is then spoilt.
    fn shift(&self, Trial { yard, series }: &mut Trial, (from, to): (StackId, StackId)) -> Option<()> {
        let rates = yard.block().costs;
        let top = yard.boxes(from).len().checked_sub(1)?;
        let chance_before = self.chance(yard.below(from, top), &yard.boxes(from)[top]);
        let unit = yard.take(from)?;
        Self::allows(yard, &unit, (from, to)).then_some(())?;
        let spared = chance_before - self.chance(yard.boxes(to), &unit);
        series.rehandles += spared;
        series.saving_s += rates.rehandle_s * spared - self.detour_s(yard, &unit, [yard.bay(from), yard.bay(to)]);
        let lift = Lift::Relocate { id: unit.id, from: yard.next_slot(from), to: yard.put(to, unit) };
        series.cost_s += rates.busy_s(std::mem::replace(&mut yard.crane, lift.bays()[1]), &[lift]);
        series.lifts.push(lift);
        Some(())
    }

    /// Every series that takes the top boxes of this stack, each to where it does best.
    fn unstackings(&self, mut trial: Trial, from: StackId) -> Vec<Trial> {
        let (mut trials, rates) = (Vec::new(), trial.yard.block().costs);
        while self.is_blocked(&trial.yard, from) {
            let (yard, here) = (&trial.yard, trial.yard.bay(from));
            let Some(unit) = yard.boxes(from).last() else { break };
            let price = |&to: &StackId| {
                let later_s = rates.rehandle_s * self.chance(yard.boxes(to), unit)
                    + self.detour_s(yard, unit, [here, yard.bay(to)]);
                // Bare ground suits any box, so it is kept for one that has nowhere else.
                2.0 * rates.idle_weight * rates.travel_s(here, yard.bay(to))
                    + rates.loading_weight * later_s
                    + f64::from(yard.boxes(to).is_empty())
            };
            let legal = yard.stacks().filter(|&to| Self::allows(yard, unit, (from, to)));
            let best = legal.map(|to| (price(&to), to)).min_by(|a, b| a.0.total_cmp(&b.0));
            let Some(()) = best.and_then(|(_, to)| self.shift(&mut trial, (from, to))) else { break };
            trials.push(trial.clone());
        }
        trials
    }

    fn sorting(&self, mut trial: Trial, bay: Bay, limits: Limits, budget: &Budget) -> Option<Trial> {
        let own = Departure::by_port(Priority { call_order: self.call_order, rank: 0 });
        // Boxes that leave earlier must not be covered either.
        let order = |unit: &Unit| {
            self.step(unit)
                .map(|step| step.saturating_add(1))
                .or((Departure::by_port(unit.priority).calls_before() < own.calls_before()).then_some(0))
        };
        let shifts = sorting::sort(&Worksite::new(&trial.yard, &order), bay, limits, budget.out_of_time);
        shifts.into_iter().try_for_each(|shift| self.shift(&mut trial, shift))?;
        Some(trial)
    }
}

impl Trial {
    fn on(yard: &Yard) -> Self {
        Self { yard: yard.clone(), series: Series { lifts: Vec::new(), cost_s: 0.0, saving_s: 0.0, rehandles: 0.0 } }
    }

    fn gain_s(&self) -> f64 {
        let rates = &self.yard.block().costs;
        rates.loading_weight * self.series.saving_s - rates.idle_weight * self.series.cost_s
    }
}

/// Series in working order that cost at most `budget_s` in all, and each of which pays, by `idle_weight` and `loading_weight`.
/// With them comes the yard that they leave.
pub fn restack(yard: &Yard, ship: Ship, mut budget_s: f64, budget: &Budget) -> (Vec<Series>, Yard) {
    let (mut yard, mut made, rates) = (yard.clone(), Vec::new(), yard.block().costs);
    let loading_s = |yard: &Yard| ship.steps.map(|steps| quick_s(yard, steps));
    let (mut before_s, mut work) = (loading_s(&yard), budget.effort * BLOCK_WORK);
    let unstackings = |yard: &Yard, bay: Bay| {
        let blocked = yard.stacks_in(bay).filter(|&stack| ship.is_blocked(yard, stack));
        blocked.flat_map(|stack| ship.unstackings(Trial::on(yard), stack)).collect::<Vec<_>>()
    };
    let mut bays: Vec<Bay> = (1..=yard.block().bays).map(Bay).collect();
    // A bay comes again for as long as it offers a series that pays.
    while !bays.is_empty() && !(budget.out_of_time)() {
        bays.retain(|&bay| yard.stacks_in(bay).any(|stack| ship.is_blocked(&yard, stack)));
        let promise = |&bay: &Bay| {
            let best = unstackings(&yard, bay)
                .iter()
                .map(|trial| trial.series.saving_s / trial.series.cost_s.max(1.0))
                .fold(0.0, f64::max);
            // In coarse grades, so that bays of like promise are worked in one sweep.
            std::cmp::Reverse((3.0 * best) as u32)
        };
        bays.sort_unstable();
        bays.sort_by_cached_key(promise);
        let share = (0.5 * work / bays.len() as f64).min(BAY_WORK);
        work /= 2.0;
        bays.retain(|&bay| {
            if budget_s < rates.rehandle_s || (budget.out_of_time)() {
                return false;
            }
            let most = (budget_s / rates.rehandle_s) as usize;
            let mut trials = unstackings(&yard, bay);
            let limits = Limits {
                worth: rates.loading_weight / rates.idle_weight.max(f64::EPSILON),
                most,
                work: share as usize,
            };
            trials.extend(ship.steps.and_then(|_| ship.sorting(Trial::on(&yard), bay, limits, budget)));
            trials.retain(|trial| {
                trial.series.saving_s > 0.0 && trial.gain_s() >= 0.0 && trial.series.cost_s <= budget_s
            });
            trials.sort_by(|a, b| b.gain_s().total_cmp(&a.gain_s()));
            let judged = |mut trial: Trial| {
                let after_s = loading_s(&trial.yard);
                // Where no way to load is found, the estimate stands.
                if let Some((before_s, after_s)) = before_s.flatten().zip(after_s.flatten()) {
                    trial.series.saving_s = before_s - after_s;
                }
                let is_stuck = before_s.flatten().is_some() && after_s.flatten().is_none();
                (!is_stuck && trial.gain_s() >= 0.0).then_some((trial, after_s))
            };
            let Some((trial, after_s)) = trials.into_iter().find_map(judged) else { return false };
            (yard, before_s, budget_s) = (trial.yard, after_s, budget_s - trial.series.cost_s);
            made.push(trial.series);
            true
        });
    }
    (made, yard)
}
