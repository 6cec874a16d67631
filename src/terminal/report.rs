//! What a call has cost, against category stacking on the same arrivals.
//!
//! The replay starts from the block's stock, and sets down every box that is in the block now, of any call, in the
//! order in which it came. Boxes that have left meanwhile are not replayed, which leaves category stacking more room.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use uuid::Uuid;

use super::records::GateIn;
use super::{
    BlockRecord, BlockState, CallRecord, ContainerRecord, Declared, Known, Result, Search, Tally, Terminal, Terms,
    Truck, WorkList,
};
use crate::planner::{Budget, Strategy};
use crate::yard::{Bay, Cargo, CraneWork, Purpose, StackId, Unit, Yard};

/// Points in the course of a call: enough for a smooth plot.
const POINTS: u64 = 60;

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Report {
    pub call: String,
    pub boxes: u32,
    pub arrivals: u64,
    /// Gate travel so far, with the blocking boxes and the travel of loading now.
    pub cost: CraneWork,
    /// Those that load-out really made. Null until then.
    pub relocations: Option<u32>,
    /// The cranes' real travel at load-out. Null until then.
    pub load_out_bays: Option<u32>,
    pub forecast: Accuracy,
    /// The same cost under category stacking. Null where that finds no room, or the replay takes too long.
    pub category: Option<CraneWork>,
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

#[derive(Debug, Clone, Copy)]
struct Replayed<'a> {
    unit: Unit,
    stack: StackId,
    record: &'a ContainerRecord,
    gate: Option<GateIn>,
}

/// One block's boxes by stack and tier, and the place there of the call in question.
struct Past<'a> {
    block: &'a BlockRecord,
    yard: Yard,
    call_order: u16,
    boxes: Vec<Replayed<'a>>,
}

impl Past<'_> {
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
            .filter(|own| own.unit.priority.call_order == self.call_order)
            .filter_map(|own| Some((own.stack, own.gate?)))
    }

    /// The block's version once the call's first `arrivals` had come.
    fn version_after(&self, arrivals: u64) -> i64 {
        self.own().filter(|(_, gate)| gate.arrival_no <= arrivals).map(|(_, gate)| gate.version).max().unwrap_or(0)
    }

    fn cost(&self, yard: &Yard, gate_bays: u32) -> CraneWork {
        CraneWork { gate_bays, ..yard.loading_cost_of(self.call_order) }.priced(&yard.block().costs)
    }

    /// The real cost at a version of the block.
    fn real(&self, version: i64) -> CraneWork {
        let mut yard = self.with(|replayed| replayed.gate.is_none_or(|gate| gate.version <= version));
        let so_far = || self.own().filter(|(_, gate)| gate.version <= version);
        let last = so_far().max_by_key(|(_, gate)| gate.version).filter(|_| version < i64::MAX);
        yard.crane = last.map_or(self.yard.crane, |(stack, _)| yard.bay(stack));
        self.cost(&yard, so_far().map(|(_, gate)| gate.travel_bays).sum())
    }

    /// The block as it was before its first arrival, under category stacking.
    fn at_the_start(&self, now: &Terminal) -> Result<Terminal> {
        let (id, mut start) = (&self.block.id, Terminal::default());
        let record = BlockRecord { crane_bay: Bay(1), clock: None, ..self.block.clone() };
        start.blocks.insert(id.clone(), BlockState { record, plan: Default::default() });
        let stock = self.with(|replayed| replayed.gate.is_none());
        for stack in stock.stacks() {
            for (unit, tier) in stock.boxes(stack).iter().zip(1..) {
                let mut record = ContainerRecord { entry: None, ..self.boxes[unit.id as usize].record.clone() };
                record.slot.tier.0 = tier;
                start.containers.insert(record.number.clone(), record);
            }
        }
        // Category stacking must keep ground for other kinds of box to come, and needs to know nothing else of them.
        let coming = || self.boxes.iter().filter(|replayed| replayed.gate.is_some()).map(|replayed| replayed.record);
        let is_mixed = coming().zip(coming().skip(1)).any(|(one, next)| one.cargo != next.cargo);
        for call in now.calls_in(id) {
            let mut kinds: BTreeMap<Cargo, Terms> = BTreeMap::new();
            for record in coming().filter(|record| is_mixed && record.call.as_ref() == Some(&call.record.id)) {
                let Some((port, weight)) = record.port.clone().zip(record.weight_kg) else { continue };
                kinds
                    .entry(record.cargo)
                    .or_insert_with(|| Terms::new(record.cargo.to_string(), port, record.cargo, weight))
                    .count += 1;
            }
            let record = CallRecord {
                blocks: vec![id.clone()],
                stray_blocks: Vec::new(),
                tally: Tally::default(),
                ..call.record.clone()
            };
            start.put_call(record, Default::default(), Some(kinds.into_values().collect()))?;
        }
        start.finish().map(|_| start)
    }

    /// The cost under category stacking at each of some rising versions.
    fn category(&self, now: &Terminal, versions: &[i64], out_of_time: &dyn Fn() -> bool) -> Option<Vec<CraneWork>> {
        let mut terminal = self.at_the_start(now).ok()?;
        let mut coming: Vec<_> = self.boxes.iter().filter_map(|own| Some((own.gate?, own))).collect();
        coming.sort_by_key(|(gate, own)| (gate.version, own.unit.priority.call_order));
        let mut trucks =
            coming.chunk_by(|a, b| (a.0.version, &a.1.record.call) == (b.0.version, &b.1.record.call)).peekable();
        let (mut gate_bays, mut costs) = (0, Vec::new());
        for &version in versions {
            while let Some(boxes) = trucks.next_if(|boxes| boxes[0].0.version <= version) {
                let (gate, first) = boxes[0];
                let declared =
                    |record: &ContainerRecord| Declared { booking: Some(record.cargo.to_string()), ..record.into() };
                let boxes = boxes.iter().map(|(_, own)| declared(own.record)).collect();
                let truck = Truck {
                    id: Uuid::nil(),
                    call: first.record.call.clone()?,
                    booking: None,
                    at: gate.at,
                    received_at: gate.at,
                    plate: None,
                    boxes,
                };
                let arrival = terminal.arrive(&truck, &Known::default(), |question| {
                    Ok((question.put_to(&Strategy::Category, &Budget::FULL)?, Search::FULL))
                });
                let route = arrival.ok().filter(|_| !out_of_time())?.crane_route;
                gate_bays += if first.unit.priority.call_order == self.call_order { route.distance_bays } else { 0 };
            }
            costs.push(self.cost(&terminal.yard(&self.block.id).ok()?.yard, gate_bays));
        }
        Some(costs)
    }
}

impl Terminal {
    pub fn report(&self, id: &str, load_out: Option<&WorkList>, out_of_time: &dyn Fn() -> bool) -> Result<Report> {
        let call = &self.open_call(id)?.record;
        let arrivals = call.tally.arrivals;
        let mut marks: Vec<u64> = (1..=POINTS).map(|point| (arrivals * point).div_ceil(POINTS)).collect();
        marks.dedup();
        let (mut real, mut category) =
            (vec![CraneWork::default(); marks.len()], Some(vec![CraneWork::default(); marks.len()]));

        let add = |sums: &mut Vec<CraneWork>, costs: Vec<CraneWork>| {
            sums.iter_mut().zip(costs).for_each(|(sum, cost)| *sum += cost)
        };
        for block in call.all_blocks() {
            let standing = self.yard(block)?;
            let replayed = |(stack, &unit): (StackId, &Unit)| {
                let record = &self.containers[&standing.numbers[unit.id as usize]];
                // A box whose call was cancelled counts as stock.
                Replayed { unit, stack, record, gate: record.gate.filter(|_| record.call.is_some()) }
            };
            let (boxes, call_order) = (standing.yard.all_boxes().map(replayed).collect(), standing.call_orders[id]);
            let past = Past { block: &self.block(block)?.record, call_order, yard: standing.yard, boxes };
            let version = |&mark: &u64| if mark == arrivals { i64::MAX } else { past.version_after(mark) };
            let versions: Vec<i64> = marks.iter().map(version).collect();
            let costs: Vec<CraneWork> = versions.iter().map(|&version| past.real(version)).collect();
            // With no arrival of the call in the block, no strategy has made a difference.
            let replayed = if past.own().next().is_none() {
                Some(costs.clone())
            } else {
                past.category(self, &versions, out_of_time)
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
