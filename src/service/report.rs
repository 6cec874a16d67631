//! What a call has cost, against category stacking on the same arrivals.
//!
//! The replay starts from the block's stock, and sets down every box that is in the block now, of any call, in the
//! order in which it came. Boxes that have left meanwhile are not replayed, which leaves category stacking more room.

use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::forecast::Accuracy;
use super::load_out::WorkList;
use super::workspace::{Scope, Workspace};
use super::{Result, Service};
use crate::forecast::{Expected, Window};
use crate::planner::{Booking, Budget, Call, Incoming, Plan, Situation, Strategy};
use crate::store;
use crate::store::containers::GateIn;
use crate::yard::{Cargo, Cost, Purpose, StackId, Unit, Weight, Yard};

/// Points in the course of a call: enough for a smooth plot.
const POINTS: u64 = 60;
/// The wall-clock cap on the replay, which only a very large block reaches.
const REPLAY_CAP: Duration = Duration::from_secs(3);

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Report {
    pub call: String,
    pub boxes: u32,
    pub arrivals: u64,
    /// Gate travel so far, with the blocking boxes and the travel of loading now.
    pub cost: Cost,
    /// Those that load-out really made. Null until then.
    pub relocations: Option<u32>,
    /// The cranes' real travel at load-out. Null until then.
    pub load_out_bays: Option<u32>,
    pub forecast: Accuracy,
    /// The same cost under category stacking. Null where that finds no room, or the replay takes too long.
    pub category: Option<Cost>,
    /// Category stacking's `total_s` less the call's own.
    pub saved_s: Option<f64>,
    /// How both costs grew.
    pub course: Vec<CoursePoint>,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize, ToSchema)]
pub struct CoursePoint {
    /// After this many of the call's arrivals.
    pub arrivals: u64,
    pub total_s: f64,
    pub category_s: Option<f64>,
}

#[derive(Debug, Clone, Copy)]
struct Replayed {
    unit: Unit,
    stack: StackId,
    gate: Option<GateIn>,
}

/// One block's boxes by stack and tier, and the turn there of the call in question.
struct Past {
    yard: Yard,
    turn: u16,
    boxes: Vec<Replayed>,
}

impl Past {
    /// The yard with only some of its boxes, in their stacks.
    fn with(&self, keep: impl Fn(&Replayed) -> bool) -> Yard {
        let mut yard = Yard::new(self.yard.block().clone());
        for kept in self.boxes.iter().filter(|replayed| keep(replayed)) {
            if yard.objection(kept.unit.cargo, kept.stack, Purpose::Record).is_none() {
                yard.put(kept.stack, kept.unit);
            }
        }
        yard
    }

    fn own(&self) -> impl Iterator<Item = (StackId, GateIn)> {
        self.boxes
            .iter()
            .filter(|own| own.unit.priority.turn == self.turn)
            .filter_map(|own| Some((own.stack, own.gate?)))
    }

    /// The block's version once the call's first `arrivals` had come.
    fn version_after(&self, arrivals: u64) -> i64 {
        self.own().filter(|(_, gate)| gate.turn <= arrivals).map(|(_, gate)| gate.version).max().unwrap_or(0)
    }

    fn cost(&self, yard: &Yard, gate_bays: u32) -> Cost {
        Cost { gate_bays, ..yard.loading_cost_of(self.turn) }.priced(&yard.block().costs)
    }

    /// The real cost at a version of the block.
    fn real(&self, version: i64) -> Cost {
        let mut yard = self.with(|replayed| replayed.gate.is_none_or(|gate| gate.version <= version));
        let so_far = || self.own().filter(|(_, gate)| gate.version <= version);
        let last = so_far().max_by_key(|(_, gate)| gate.version).filter(|_| version < i64::MAX);
        yard.crane = last.map_or(self.yard.crane, |(stack, _)| yard.bay(stack));
        self.cost(&yard, so_far().map(|(_, gate)| gate.travel_bays).sum())
    }

    /// The cost under category stacking at each of some rising versions.
    fn category(&self, template: &Call, versions: &[i64], deadline: Instant) -> Option<Vec<Cost>> {
        let mut coming: Vec<(i64, Unit)> =
            self.boxes.iter().filter_map(|own| Some((own.gate?.version, own.unit))).collect();
        coming.sort_by_key(|&(version, _)| version);
        // Category stacking must keep ground for what is to come, and needs to know nothing else of it.
        let mut kinds: Vec<Cargo> = coming.iter().map(|(_, unit)| unit.cargo).collect();
        kinds.sort();
        kinds.dedup();
        let booking = |(id, &cargo): (i64, &Cargo)| {
            let due =
                if kinds.len() > 1 { coming.iter().filter(|(_, unit)| unit.cargo == cargo).count() as u32 } else { 0 };
            let expected = Expected { customer: None, window: Window { from: 0.0, until: 0.0 }, due, seen: None };
            Booking { id, rank: 0, cargo, weight: Weight::nearest(0.0), pin: None, expected }
        };
        let call =
            Call { bookings: (0..).zip(&kinds).map(booking).collect(), habits: Default::default(), ..template.clone() };
        let yard = self.with(|replayed| replayed.gate.is_none());
        let (mut situation, mut plan) = (Situation { yard, now: None, calls: vec![call] }, Plan::default());

        let (mut trucks, mut gate_bays, mut costs) = (coming.chunk_by(|a, b| a.0 == b.0).peekable(), 0, Vec::new());
        for &version in versions {
            while let Some(truck) = trucks.next_if(|truck| truck[0].0 <= version) {
                let mut incoming = Vec::new();
                for &(_, unit) in truck {
                    let booking = &mut situation.calls[0].bookings[kinds.binary_search(&unit.cargo).ok()?];
                    booking.expected.due = booking.expected.due.saturating_sub(1);
                    incoming.push(Incoming { unit, booking: Some(booking.id) });
                }
                let answer = Strategy::Category.receive(&situation, &plan, &incoming, &Budget::FULL).ok();
                let answer = answer.filter(|_| Instant::now() < deadline)?;
                for placement in &answer.placements {
                    let stack = situation.yard.stack_at(placement.slot.spot())?;
                    situation.yard.put(stack, truck.iter().find(|(_, unit)| unit.id == placement.id)?.1);
                }
                gate_bays += if truck[0].1.priority.turn == self.turn { answer.route.distance_bays } else { 0 };
                (situation.yard.crane, plan) = (answer.route.end(), answer.plan);
            }
            costs.push(self.cost(&situation.yard, gate_bays));
        }
        Some(costs)
    }
}

impl Workspace {
    pub(super) fn report(&self, id: &str, load_out: Option<&WorkList>) -> Result<Report> {
        let call = &self.open_call(id)?.record;
        let arrivals = call.tally.arrivals;
        let mut marks: Vec<u64> = (1..=POINTS).map(|point| (arrivals * point).div_ceil(POINTS)).collect();
        marks.dedup();
        let (mut real, mut category) = (vec![Cost::default(); marks.len()], Some(vec![Cost::default(); marks.len()]));
        let deadline = Instant::now() + REPLAY_CAP;
        let add =
            |sums: &mut Vec<Cost>, costs: Vec<Cost>| sums.iter_mut().zip(costs).for_each(|(sum, cost)| *sum += cost);
        for block in &call.blocks {
            let ground = self.ground(block)?;
            let gate = |unit: &Unit| self.containers[&ground.numbers[unit.id as usize]].gate;
            let boxes =
                ground.yard.all_boxes().map(|(stack, &unit)| Replayed { unit, stack, gate: gate(&unit) }).collect();
            let template =
                self.situation(block, ground.yard.clone())?.calls.swap_remove(usize::from(ground.turns[id]) - 1);
            let past = Past { turn: template.turn, yard: ground.yard, boxes };
            let version = |&mark: &u64| if mark == arrivals { i64::MAX } else { past.version_after(mark) };
            let versions: Vec<i64> = marks.iter().map(version).collect();
            let costs: Vec<Cost> = versions.iter().map(|&version| past.real(version)).collect();
            // With no arrival of the call in the block, no strategy has made a difference.
            let replayed = if past.own().next().is_none() {
                Some(costs.clone())
            } else {
                past.category(&template, &versions, deadline)
            };
            add(&mut real, costs);
            category = category.zip(replayed).map(|(mut sums, costs)| {
                add(&mut sums, costs);
                sums
            });
        }
        let point = |(index, &arrivals): (usize, &u64)| CoursePoint {
            arrivals,
            total_s: real[index].total_s,
            category_s: category.as_ref().map(|costs| costs[index].total_s),
        };
        let (cost, rival) = (real[marks.len() - 1], category.as_ref().map(|costs| costs[marks.len() - 1]));
        Ok(Report {
            call: id.to_owned(),
            boxes: call.tally.boxes,
            arrivals,
            cost,
            relocations: load_out.map(|list| list.relocations),
            load_out_bays: load_out.map(|list| list.travel_bays),
            forecast: call.tally.into(),
            category: rival,
            saved_s: rival.map(|rival| rival.total_s - cost.total_s),
            course: marks.iter().enumerate().map(point).collect(),
        })
    }
}

impl Service {
    /// The report so far, or as it stood at load-out.
    pub async fn report(&self, id: &str) -> Result<Report> {
        if let Some(report) = store::calls::report(&mut *self.store.reader().await?, id).await? {
            return Ok(report);
        }
        let workspace = self.view(&Scope::call(id)).await?;
        tokio::task::block_in_place(|| workspace.report(id, None))
    }
}
