//! What a call has cost, against what `practice` and `category` would have cost with the same trucks and the same loader.

use rand::SeedableRng;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::replay::{Received, Replay};
use crate::forecast::{Random, Stowing};
use crate::planner::Budget;
use crate::terminal::{CallRecord, Loading, Result, Tally, Terminal, WorkList};
use crate::yard::{ContainerNumber, CraneWork, LoadingOrder, StowPlan, StowSlot};

/// Points in the course of a call: enough for a smooth plot.
const POINTS: u64 = 60;
/// The share of the loader's search for a loading that is only priced.
const EFFORT: f64 = 0.25;

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Report {
    pub call: String,
    pub boxes: u32,
    pub arrivals: u64,
    /// Of the moves at the gate and at load-out. For an open call, of the moves that would load it now.
    pub cost: CraneWork,
    /// Those that load-out really made. Null until then.
    pub relocations: Option<u32>,
    /// The cranes' real travel at load-out. Null until then.
    pub load_out_bays: Option<u32>,
    /// Relocations that were made for it in idle time. Their seconds are part of the `total_s` of `cost`.
    #[serde(default)]
    #[schema(required)]
    pub restacks: u32,
    #[serde(default)]
    #[schema(required)]
    pub restack_s: f64,
    /// The call has no stow plan yet, so a likely one was drawn.
    #[serde(default)]
    #[schema(required)]
    pub stow_plan_drawn: bool,
    pub forecast: Accuracy,
    /// The same cost under `practice`. Null where that finds no room, or the replay takes too long.
    #[serde(default)]
    pub practice: Option<CraneWork>,
    /// The `total_s` of `practice`, less the call's own.
    #[serde(default)]
    pub saved_vs_practice_s: Option<f64>,
    /// The same cost under category stacking. Null where that finds no room, or the replay takes too long.
    pub category: Option<CraneWork>,
    /// Category stacking's `total_s` less the call's own.
    pub saved_s: Option<f64>,
    /// How the costs grew: travel at the gate so far, and a share of the loading for each box.
    pub course: Vec<CoursePoint>,
    /// It is from before the latest change, since other reports were being worked out. Ask again shortly.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub stale: bool,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize, ToSchema)]
pub struct CoursePoint {
    /// After this many of the call's arrivals.
    pub arrivals: u64,
    pub total_s: f64,
    #[serde(default)]
    pub practice_s: Option<f64>,
    pub category_s: Option<f64>,
}

/// How the forecast has done in this call.
#[derive(Debug, Clone, Copy, Serialize, Deserialize, ToSchema)]
pub struct Accuracy {
    /// Arrivals whose booking was in the forecast.
    pub arrivals: u32,
    /// Those whose booking stood first.
    pub hits: u32,
    /// How far down the forecast their booking stood, on average. 0 is perfect.
    pub mean_places_off: Option<f64>,
}

impl From<Tally> for Accuracy {
    fn from(Tally { forecasts, forecast_hits, forecast_places_off, .. }: Tally) -> Self {
        let mean_places_off = (forecasts > 0).then(|| forecast_places_off as f64 / f64::from(forecasts));
        Self { arrivals: forecasts, hits: forecast_hits, mean_places_off }
    }
}

impl Report {
    /// With the moves that were really `made`, in place of those that were `planned`.
    pub fn with_moves(mut self, planned: &WorkList, made: &WorkList) -> Self {
        let Some((planned, cost)) = planned.cost.zip(made.cost) else { return self };
        let CraneWork { pairs, gate_bays, gate_moves, gate_rows, total_s, .. } = self.cost;
        let more_s = cost.total_s - planned.total_s;
        self.cost = CraneWork { pairs, gate_bays, gate_moves, gate_rows, total_s: total_s + more_s, ..cost };
        (self.relocations, self.load_out_bays) = (Some(made.relocations), Some(made.travel_bays));
        self.saved_s.iter_mut().chain(&mut self.saved_vs_practice_s).for_each(|saved_s| *saved_s -= more_s);
        let arrivals = self.arrivals.max(1) as f64;
        self.course.iter_mut().for_each(|point| point.total_s += more_s * point.arrivals as f64 / arrivals);
        self
    }
}

/// One way of stacking the call, from the gate to the ship.
struct Account {
    received: Vec<Received>,
    loading: CraneWork,
}

impl Account {
    fn cost(&self) -> CraneWork {
        let mut cost = self.loading;
        self.received.iter().for_each(|&(_, work)| cost += work);
        cost
    }

    fn seconds_after(&self, arrivals: u64) -> f64 {
        let so_far = || self.received.iter().filter(|(arrival_no, _)| *arrival_no <= arrivals);
        let share = if self.received.is_empty() { 1.0 } else { so_far().count() as f64 / self.received.len() as f64 };
        so_far().map(|(_, work)| work.total_s).sum::<f64>() + share * self.loading.total_s
    }
}

impl Terminal {
    /// A likely stow plan for the boxes that are in the yard.
    fn drawn_stow_plan(&self, call: &CallRecord) -> StowPlan {
        let facts =
            self.containers_of(&call.id).filter_map(|one| Some((one.port.as_ref()?, one.cargo.length, one.weight_kg?)));
        let random = &mut Random::seed_from_u64(0);
        Stowing::usual(call.quay_cranes, random).plan(&call.rotation, &facts.collect::<Vec<_>>(), random)
    }

    /// The loading with any like box in place of each that it names, since those were chosen for the yard as it stands.
    fn unnamed(&self, call: &CallRecord, Loading { sequence, stow_plan, .. }: Loading) -> Option<StowPlan> {
        let like = |number: &ContainerNumber, step| {
            let one = self.containers.get(number).filter(|one| one.call.as_ref() == Some(&call.id))?;
            Some(StowSlot::like(step, &call.rotation, one.port.as_ref(), one.cargo.length, one.weight_kg))
        };
        if let Some(sequence) = sequence {
            let slots = sequence.iter().zip(0..).filter_map(|(number, step)| like(number, step)).collect();
            return Some(StowPlan { slots, ..StowPlan::default() });
        }
        let unnamed = |slot: &StowSlot| match &slot.container {
            Some(number) => Some(StowSlot { queue: slot.queue.clone(), cell: slot.cell, ..like(number, slot.step)? }),
            None => Some(slot.clone()),
        };
        stow_plan.map(|plan| StowPlan { slots: plan.slots.iter().filter_map(unnamed).collect(), ..*plan })
    }

    /// `done` is the work list that loads the call as `loading` says, if it is loading now.
    pub fn report(&self, id: &str, loading: Loading, done: Option<&WorkList>, budget: &Budget) -> Result<Report> {
        let (call, budget) = (&self.open_call(id)?.record, &Budget { effort: EFFORT * budget.effort, ..*budget });
        let is_drawn = done.is_none() && loading.stow_plan.is_none() && call.loading_order == LoadingOrder::StowPlan;
        let drawn = is_drawn.then(|| self.drawn_stow_plan(call));
        let loading = Loading { stow_plan: loading.stow_plan.or(drawn.as_ref()), ..loading };
        let mut own = Account { received: self.received(id), loading: CraneWork::default() };
        for block in self.yards_to_load(id)? {
            own.loading += block.yard.loading_cost_of(block.call_orders[id]);
        }
        // Where no moves can load it, the count of its blocking boxes is still worth having.
        let moves = done.map_or_else(|| self.work_list(id, loading, budget).ok()?.cost, |done| done.cost);
        own.loading = moves.map_or(own.loading, |moves| CraneWork { pairs: own.loading.pairs, ..moves });

        let unnamed = self.unnamed(call, loading);
        let account = |replay: Option<Replay>| {
            let Replay { yards, received } = replay?;
            let loading = Loading { sequence: None, stow_plan: unnamed.as_ref(), ..loading };
            let moves = self.work_list_from(id, &yards, loading, budget).ok().filter(|list| !list.capped)?.cost?;
            let pairs = yards.iter().map(|block| block.yard.loading_cost_of(block.call_orders[id]).pairs).sum();
            Some(Account { received, loading: CraneWork { pairs, ..moves } })
        };
        // With no arrival, no strategy has made a difference.
        let same = || Some(Account { received: Vec::new(), loading: own.loading });
        let (practice, category) = match own.received.is_empty() {
            true => (same(), same()),
            false => rayon::join(
                || account(self.under_practice(call, budget)),
                || account(self.under_category(call, budget)),
            ),
        };
        own.loading.total_s += call.tally.restack_s;
        let trucks = call.tally.arrivals.saturating_sub(call.tally.withdrawn);
        let mut marks: Vec<u64> = (1..=POINTS).map(|point| (trucks * point).div_ceil(POINTS)).collect();
        marks.dedup();
        // A box that was rolled here keeps the number that its arrival had in its first call.
        let number = |mark: u64| if mark == trucks { u64::MAX } else { mark * call.tally.arrivals / trucks };
        let after = |account: &Account, mark| account.seconds_after(number(mark));
        let point = |&arrivals: &u64| CoursePoint {
            arrivals,
            total_s: after(&own, arrivals),
            practice_s: practice.as_ref().map(|account| after(account, arrivals)),
            category_s: category.as_ref().map(|account| after(account, arrivals)),
        };
        let (cost, course) = (own.cost(), marks.iter().map(point).collect());
        let [practice, category] = [practice, category].map(|account| account.as_ref().map(Account::cost));
        Ok(Report {
            call: id.to_owned(),
            boxes: call.tally.boxes,
            arrivals: trucks,
            cost,
            relocations: done.map(|list| list.relocations),
            load_out_bays: done.map(|list| list.travel_bays),
            restacks: call.tally.restacks,
            restack_s: call.tally.restack_s,
            stow_plan_drawn: is_drawn,
            forecast: call.tally.into(),
            practice,
            saved_vs_practice_s: practice.map(|rival| rival.total_s - cost.total_s),
            category,
            saved_s: category.map(|rival| rival.total_s - cost.total_s),
            course,
            stale: false,
        })
    }
}
