//! A truck at the gate: counts its boxes in, has them placed, and records them.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use uuid::Uuid;

use super::identifying::Identified;
use crate::forecast::Forecast;
use crate::planner::blocks::Flow;
use crate::planner::{self, Chosen};
use crate::terminal::placing::{Newcomer, Placed, Placing, Search};
use crate::terminal::state::container::GateIn;
use crate::terminal::state::doubts;
use crate::terminal::state::doubts::unzoned;
use crate::terminal::state::plan_request::{BlockRequest, PlanRequest};
use crate::terminal::state::situation::rank;
use crate::terminal::{
    CallState, ContainerRecord, EventKind, Failure, JobGroup, JobKind, Known, Result, Shortage, Terminal, Truck,
    Whereabouts,
};
use crate::yard::{Cargo, ContainerNumber, CraneRoute, Slot, Time};

/// A truck's arrival, and the answer that it got.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Arrival {
    pub id: Uuid,
    #[schema(example = "EVG-0412W")]
    pub call: String,
    #[schema(example = "A1")]
    pub block: String,
    /// The block's version with these boxes in it.
    pub version: i64,
    pub booking: Option<String>,
    pub truck: Option<String>,
    #[schema(value_type = String, format = DateTime)]
    pub arrived_at: Time,
    /// In the order in which the crane sets them down.
    pub placements: Vec<Placement>,
    pub crane_route: CraneRoute,
    pub warnings: Vec<String>,
    pub search: Search,
    /// How far down the forecast its booking stood. 0 is first.
    pub forecast_places_off: Option<u32>,
    /// It was later withdrawn as a mistake.
    pub voided: bool,
}

/// Where one box goes.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Placement {
    pub container: ContainerNumber,
    #[serde(flatten)]
    pub slot: Slot,
    /// The address as a driver reads it.
    #[schema(example = "A1-03-02-4")]
    pub label: String,
    /// What the box stands on, how many like it are due, and why a slot that looks cheaper lost.
    pub reason: String,
    /// Its job, in a block with `confirm_jobs`. The slot is then what the planner expects.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub job: Option<Uuid>,
    /// What the box is taken to be. Older arrivals lack it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cargo: Option<Cargo>,
}

/// A truck whose boxes are identified and counted, but not yet set down.
struct AtGate<'a> {
    truck: &'a Truck,
    boxes: Vec<Identified>,
    /// Its call with the boxes counted in, but with the blocks' shares as they were.
    counted: CallState,
    /// What is planned with in place of a time that cannot be right.
    counted_at: Option<Time>,
    /// The call's, with the truck counted.
    clock: Time,
    forecast: Arc<Forecast>,
}

impl Terminal {
    /// Changes nothing unless it succeeds. `ask` has a block's planner answer.
    pub fn arrive(
        &mut self,
        truck: &Truck,
        known: &Known,
        ask: impl FnMut(&PlanRequest) -> (Chosen, Search),
    ) -> Result<Arrival> {
        self.recount()?;
        let call = self.named_call(&truck.call)?;
        let mut warnings = Vec::new();
        let boxes = self.identify(call, truck, known, &mut warnings)?;
        let places_off = self.places_off(call, &boxes);
        let at_gate = self.count_truck(call, truck, boxes, places_off, &mut warnings);
        let boxes = at_gate.boxes.iter().map(|one| Newcomer {
            number: &one.number,
            cargo: one.cargo,
            rank: rank(&call.record.rotation, Some(&one.port), Some(one.weight)),
            booking: one.booking,
        });
        let placing = Placing {
            call: &at_gate.counted,
            forecast: &at_gate.forecast,
            at: at_gate.counted_at.unwrap_or(truck.at),
            boxes: boxes.collect(),
        };
        let Placed { block, route, search, waits_for_ship, recorded: placements } =
            self.place(&placing, ask, |terminal, asked, placed| terminal.set_down(&at_gate, asked, placed))?;
        warnings.extend(
            waits_for_ship.then(|| "the yard is full, so the truck must wait until a ship's boxes have left".into()),
        );
        warnings.extend(self.placement_warnings(&at_gate, &block, &placements)?);
        warnings.extend(search.fallback.then(|| "the strategy failed, so a simple rule chose a legal slot".into()));
        warnings.extend(search.capped.then(|| "the search reached its time cap, and gave the best slot so far".into()));
        Ok(Arrival {
            id: truck.id,
            call: truck.call.clone(),
            version: self.block(&block)?.record.version,
            block,
            booking: at_gate.boxes[0].reference.clone(),
            truck: truck.plate.clone(),
            arrived_at: truck.at,
            placements,
            crane_route: route,
            warnings,
            search,
            forecast_places_off: places_off,
            voided: false,
        })
    }

    /// For a truck that has been refused. `None` if a planner chose its call's blocks.
    pub fn shortage(&self, truck: &Truck, known: &Known) -> Option<Shortage> {
        let call = self.calls.get(&truck.call).filter(|call| call.record.blocks_chosen)?;
        let boxes = self.identify(call, truck, known, &mut Vec::new()).ok()?;
        Some(Shortage {
            call: truck.call.clone(),
            flow: Flow::Exports,
            boxes: boxes.iter().map(|one| one.cargo).collect(),
        })
    }

    /// How far down the forecast the truck's booking stands.
    fn places_off(&self, call: &CallState, boxes: &[Identified]) -> Option<u32> {
        let booking = boxes.iter().find_map(|arriving| arriving.booking)? as u32;
        self.forecast(call).sequence().iter().position(|coming| coming.booking == booking).map(|place| place as u32)
    }

    fn count_truck<'a>(
        &self,
        call: &CallState,
        truck: &'a Truck,
        boxes: Vec<Identified>,
        off: Option<u32>,
        warnings: &mut Vec<String>,
    ) -> AtGate<'a> {
        let (doubt, counted_at) = doubts::of_arrival([truck.at, truck.received_at], call, self.clock(call));
        let at = counted_at.unwrap_or(truck.at);
        warnings.extend(doubt);
        let mut counted = call.clone();
        let tally = &mut counted.record.tally;
        tally.arrivals += 1;
        tally.forecasts += u32::from(off.is_some());
        tally.forecast_hits += u32::from(off == Some(0));
        tally.forecast_places_off += u64::from(off.unwrap_or(0));
        let gate = Some((at, tally.arrivals));
        for arriving in &boxes {
            counted.count_in(arriving.booking.map(|index| call.bookings[index].entry), Some(arriving.weight), gate);
        }
        counted.add_up();
        let clock = self.clock(call).map_or(at, |clock| clock.max(at));
        AtGate { truck, boxes, forecast: Arc::new(counted.forecast_at(Some(clock))), counted, counted_at, clock }
    }

    fn set_down(
        &mut self,
        at_gate: &AtGate,
        asked: &BlockRequest,
        slots: &[planner::Placement],
    ) -> Result<Vec<Placement>> {
        let truck = at_gate.truck;
        let name = &asked.block;
        let block = self.blocks.get_mut(name).ok_or_else(|| Failure::not_found("block", name, "GET /blocks"))?;
        block.record.clock = block.record.clock.max(Some(truck.at).filter(|_| at_gate.counted_at.is_none()));
        let version = block.record.version;
        let yard = &asked.situation.yard;
        let mut crane = yard.crane;
        let mut call = at_gate.counted.clone();
        let mut placements = Vec::new();
        for planner::Placement { id, slot, reason } in slots.iter().cloned() {
            let arriving = &at_gate.boxes[asked.index(id)];
            let travel_bays = std::mem::replace(&mut crane, slot.bay).distance(slot.bay);
            let arrival_no = call.record.tally.arrivals;
            let container = ContainerRecord {
                call: Some(truck.call.clone()),
                booking: arriving.reference.clone(),
                entry: arriving.booking.map(|index| call.bookings[index].entry),
                port: Some(arriving.port.clone()),
                weight_kg: Some(arriving.weight),
                gate: Some(GateIn {
                    arrival: truck.id,
                    at: truck.at,
                    counted_at: at_gate.counted_at,
                    arrival_no,
                    version,
                    travel_bays,
                }),
                whereabouts: Whereabouts::Truck,
                ..ContainerRecord::new(arriving.number.clone(), name.clone(), slot, arriving.cargo)
                    .with_papers(truck.papers.get(&arriving.number).cloned().unwrap_or_default())
            };
            if let Some(share) = arriving.booking.and_then(|index| call.bookings[index].shares.get_mut(name)) {
                *share = share.saturating_sub(1);
            }
            let label = yard.block().label(name, slot, arriving.cargo.length);
            let arrived = EventKind::Arrived {
                arrival: truck.id,
                arrived_at: truck.at,
                booking: arriving.reference.clone(),
                port: arriving.port.clone(),
                weight_kg: arriving.weight,
                length_ft: arriving.cargo.length,
                to: slot,
                label: label.clone(),
                reason: reason.clone(),
            };
            self.log_container(&container, arrived);
            self.containers.insert(container.number.clone(), container);
            let job = self.job(name, JobGroup::Receive(arriving.number.clone()), JobKind::Receive, &arriving.number);
            placements.push(Placement {
                container: arriving.number.clone(),
                cargo: Some(arriving.cargo),
                slot,
                label,
                reason,
                job: self.issue(job, Some(slot))?,
            });
        }
        // A box that was planned for another block frees its slot there.
        call.trim_shares().iter().for_each(|block| self.outdate_plan(block));
        call.forecast = Some((at_gate.clock, at_gate.forecast.clone()));
        self.pending.restowed.extend(call.record.loading.as_ref().map(|_| (truck.call.clone(), false)));
        self.calls.insert(truck.call.clone(), call);
        Ok(placements)
    }

    fn placement_warnings(&self, at_gate: &AtGate, block: &str, placements: &[Placement]) -> Result<Vec<String>> {
        let call = &at_gate.counted;
        let layout = &self.block(block)?.record.layout;
        let mut warnings: Vec<String> =
            at_gate.boxes.iter().flat_map(|arriving| unzoned(block, layout, arriving.cargo)).collect();
        warnings.sort();
        warnings.dedup();
        warnings.extend(self.block(block)?.record.short_of_cranes());
        if call.record.loading.is_some() && !layout.confirm_jobs {
            warnings.push(format!(
                "the ship is loading, so the box gets a job in block {block}, which someone must confirm"
            ));
        }
        for Placement { container, slot, .. } in placements {
            let pin = call.booking_of(&self.containers[container]).and_then(|booking| booking.pin.as_ref());
            if pin.is_some_and(|pin| pin.block != block || !(pin.from_bay..=pin.to_bay).contains(&slot.bay)) {
                warnings.push(format!("{container} goes outside its booking's pinned bays, which have no slot for it"));
            }
        }
        Ok(warnings)
    }
}
