//! Adds up what a call has cost, in its own yard or in one that another strategy has stacked.

use rand::SeedableRng;
use serde::{Deserialize, Serialize};

use super::figures::{Baseline, CoursePoint, Report};
use crate::forecast::{Random, Stowing};
use crate::planner::Budget;
use crate::terminal::{BlockRecord, CallRecord, ContainerRecord, Loading, Result, Terminal, WorkList};
use crate::yard::{ContainerNumber, CraneWork, LoadingOrder, StowPlan, StowSlot, Time};

/// Points in the course of a call: enough for a smooth plot.
const POINTS: u64 = 60;

/// What a call's baselines need of the moment of its report.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Setting {
    pub at: Time,
    pub blocks: Vec<BlockRecord>,
    /// The call's, and those with no call.
    pub containers: Vec<ContainerRecord>,
    /// It names no box. With none, the call loads by port.
    stow_plan: Option<StowPlan>,
    leave: Vec<ContainerNumber>,
    /// That of the search for the call's own moves.
    effort: f64,
}

/// One way of stacking the call, from the gate to the ship.
struct Account {
    /// For each box: the number of its arrival, and the crane's work for it.
    received: Vec<(u64, CraneWork)>,
    /// The last such number. Trucks that were withdrawn have used some up.
    arrivals: u64,
    loading: CraneWork,
}

impl Account {
    fn cost(&self) -> CraneWork {
        let mut cost = self.loading;
        for &(_, work) in &self.received {
            cost += work;
        }
        cost
    }

    /// After so many of all the call's `trucks`.
    fn seconds_after(&self, come: u64, trucks: u64) -> f64 {
        // A box that was rolled here keeps the number that its arrival had in its first call.
        let last = if come == trucks { u64::MAX } else { come * self.arrivals / trucks };
        let so_far = || self.received.iter().filter(|(arrival_no, _)| *arrival_no <= last);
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
            let slot = StowSlot::like(step, &call.rotation, one.port.as_ref(), one.cargo.length, one.weight_kg);
            Some(StowSlot { empty: one.cargo.empty, ..slot })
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

    /// With the `moves` that load it. Where there are none, the count of its blocking boxes is still worth having.
    fn account(&self, id: &str, moves: Option<CraneWork>) -> Result<Account> {
        let mut standing = CraneWork::default();
        for block in self.yards_to_load(id)? {
            standing += block.yard.loading_cost_of(block.call_orders[id]);
        }
        let received = |one: &ContainerRecord| {
            let gate = one.gate?;
            let work = CraneWork {
                gate_bays: gate.travel_bays,
                gate_moves: gate.travel_bays.min(1),
                gate_rows: 2 * u32::from(one.slot.row.0),
                ..CraneWork::default()
            };
            Some((gate.arrival_no, work.priced(&self.blocks[&one.block].record.layout.costs)))
        };
        Ok(Account {
            received: self.containers_of(id).filter_map(received).collect(),
            arrivals: self.call(id)?.record.tally.arrivals,
            loading: moves.map_or(standing, |moves| CraneWork { pairs: standing.pairs, ..moves }),
        })
    }

    fn loading_cost(&self, id: &str, loading: Loading, budget: &Budget) -> Option<CraneWork> {
        self.work_list(id, loading, budget).ok()?.cost
    }

    /// Without its baselines. `done` is the work list that loads the call as `loading` says, if it is loading now. It
    /// must have been found at this budget's effort.
    pub fn report(
        &self,
        id: &str,
        loading: Loading,
        done: Option<&WorkList>,
        budget: &Budget,
    ) -> Result<(Report, Setting)> {
        let call = &self.open_call(id)?.record;
        let is_drawn = done.is_none() && loading.stow_plan.is_none() && call.loading_order == LoadingOrder::StowPlan;
        let drawn = is_drawn.then(|| self.drawn_stow_plan(call));
        let loading = Loading { stow_plan: loading.stow_plan.or(drawn.as_ref()), ..loading };
        let moves = done.map_or_else(|| self.loading_cost(id, loading, budget), |done| done.cost);
        let mut own = self.account(id, moves)?;
        let is_kept = |one: &&ContainerRecord| one.call.as_deref().is_none_or(|call| call == id);
        let blocks = call.all_blocks().filter_map(|block| self.blocks.get(block));
        let setting = Setting {
            at: self.now,
            blocks: blocks.map(|block| block.record.clone()).collect(),
            containers: call.all_blocks().flat_map(|block| self.in_or_at(block)).filter(is_kept).cloned().collect(),
            stow_plan: self.unnamed(call, loading),
            leave: loading.leave.iter().chain(self.held(id).map(|one| &one.number)).cloned().collect(),
            effort: budget.effort,
        };
        let names_boxes = loading.sequence.is_some() || loading.stow_plan.is_some_and(StowPlan::names_boxes);
        let naming_s = moves
            .filter(|_| names_boxes && !own.received.is_empty())
            .and_then(|named| Some(named.total_s - self.loading_cost(id, setting.loading(), budget)?.total_s));
        own.loading.total_s += call.tally.restack_s;
        let trucks = call.tally.arrivals.saturating_sub(call.tally.withdrawn);
        let mut marks: Vec<u64> = (1..=POINTS).map(|point| (trucks * point).div_ceil(POINTS)).collect();
        marks.dedup();
        let point = |arrivals| CoursePoint {
            arrivals,
            total_s: own.seconds_after(arrivals, trucks),
            practice_s: None,
            category_s: None,
        };
        let report = Report {
            call: id.to_owned(),
            boxes: call.tally.boxes,
            arrivals: trucks,
            cost: own.cost(),
            relocations: done.map(|list| list.relocations),
            load_out_bays: done.map(|list| list.travel_bays),
            restacks: call.tally.restacks,
            restack_s: call.tally.restack_s,
            stow_plan_drawn: is_drawn,
            forecast: call.tally.into(),
            practice: None,
            saved_vs_practice_s: None,
            category: None,
            saved_s: None,
            course: marks.into_iter().map(point).collect(),
            naming_s: naming_s.unwrap_or(0.0),
            stale: true,
        };
        Ok((report, setting))
    }

    /// What the call of this report costs here, where another strategy has received the same trucks.
    pub fn baseline(&self, report: &Report, setting: &Setting, budget: &Budget) -> Option<Baseline> {
        let moves =
            self.loading_cost(&report.call, setting.loading(), &Budget { effort: setting.effort, ..*budget })?;
        let account =
            self.account(&report.call, Some(CraneWork { total_s: moves.total_s + report.naming_s, ..moves })).ok()?;
        let course_s = report.course.iter().map(|point| account.seconds_after(point.arrivals, report.arrivals));
        Some(Baseline { cost: account.cost(), course_s: course_s.collect() })
    }
}

impl Setting {
    fn loading(&self) -> Loading<'_> {
        Loading { sequence: None, stow_plan: self.stow_plan.as_ref(), leave: &self.leave }
    }
}
