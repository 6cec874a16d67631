//! A truck at the gate: chooses the block and the slots, and records the boxes there.

use std::collections::VecDeque;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use uuid::Uuid;

use super::identifying::Identified;
use crate::forecast::{Forecast, hours};
use crate::planner::blocks::rank_blocks;
use crate::planner::{Answer, Chosen, Incoming, NoRoom};
use crate::terminal::state::doubts;
use crate::terminal::state::doubts::unzoned;
use crate::terminal::state::plan_request::{BlockRequest, PlanRequest};
use crate::terminal::state::records::GateIn;
use crate::terminal::state::situation::rank;
use crate::terminal::{
    CallState, Code, ContainerRecord, EventKind, Failure, JobGroup, JobKind, Known, Result, Terminal, Truck,
    Whereabouts, booking_id,
};
use crate::yard::{Cargo, ContainerNumber, CraneRoute, Lift, Priority, Slot, Time, Unit, counted};

const SECONDS_AN_HOUR: f64 = 3600.0;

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

/// How the answer was found. With full effort and neither flag, equal input gives an equal answer.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Search {
    /// The share of the full search that was run. It falls under load.
    pub effort: f64,
    /// The wall clock ended the search.
    pub capped: bool,
    /// The strategy failed, and a simple rule chose a legal slot.
    pub fallback: bool,
}

impl Search {
    pub const FULL: Self = Self { effort: 1.0, capped: false, fallback: false };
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

impl AtGate<'_> {
    fn at(&self) -> Time {
        self.counted_at.unwrap_or(self.truck.at)
    }
}

impl Terminal {
    /// Changes nothing unless it succeeds. `ask` has a block's planner answer.
    pub fn arrive(
        &mut self,
        truck: &Truck,
        known: &Known,
        mut ask: impl FnMut(&PlanRequest) -> (Chosen, Search),
    ) -> Result<Arrival> {
        self.recount()?;
        let (call, mut warnings) = (self.named_call(&truck.call)?, Vec::new());
        let boxes = self.identify(call, truck, known, &mut warnings)?;
        let places_off = self.places_off(call, &boxes);
        let at_gate = self.count_truck(call, truck, boxes, places_off, &mut warnings);
        let mut refusals = Vec::new();
        let is_loading = self.open_jobs().any(|job| matches!(job.group, JobGroup::Loading(_)));
        let mut requests = VecDeque::from(self.requests(&at_gate, false)?);
        // If no block has room now, the truck may wait for a ship's jobs to make some.
        let mut may_wait = is_loading;
        while let Some(request) = requests.pop_front() {
            let (chosen, search) = ask(&request);
            let mut served = None;
            match chosen {
                Ok((index, answer)) => {
                    let crane_route = answer.route.clone();
                    let asked = &request.blocks[index];
                    served = self.admit(&at_gate, asked, answer)?.map(|placements| (asked, crane_route, placements));
                    if served.is_none() {
                        refusals
                            .push(format!("the room in block {} is promised to trucks that wait there", asked.block));
                        request.without(index).into_iter().for_each(|rest| requests.push_front(rest));
                    }
                }
                Err(all) => {
                    refusals.extend(all.into_iter().map(|(index, why)| no_room(&at_gate, &request.blocks[index], why)))
                }
            }
            let Some((request, crane_route, placements)) = served else {
                if requests.is_empty() && std::mem::take(&mut may_wait) {
                    (requests, refusals) = (self.requests(&at_gate, true)?.into(), Vec::new());
                }
                continue;
            };
            if is_loading && !may_wait {
                self.outdate_plan(&request.block);
                warnings.push("the yard is full, so the truck must wait until a ship's boxes have left".into());
            }
            warnings.extend(self.placement_warnings(&at_gate, &request.block, &placements)?);
            warnings.extend(search.fallback.then(|| "the strategy failed, so a simple rule chose a legal slot".into()));
            warnings
                .extend(search.capped.then(|| "the search reached its time cap, and gave the best slot so far".into()));
            return Ok(Arrival {
                id: truck.id,
                call: truck.call.clone(),
                version: self.block(&request.block)?.record.version,
                block: request.block.clone(),
                booking: at_gate.boxes[0].reference.clone(),
                truck: truck.plate.clone(),
                arrived_at: truck.at,
                placements,
                crane_route,
                warnings,
                search,
                forecast_places_off: places_off,
                voided: false,
            });
        }
        Err(Code::NoRoom.because(format!("{}; give the call another block, or make room", refusals.join("; "))))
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

    fn asked(&self, id: &str, at_gate: &AtGate, after_ships: bool) -> Result<BlockRequest> {
        let standing = if after_ships { self.projected(id, |_| true)? } else { self.for_the_gate(id)? };
        let (block, call) = (self.block(id)?, &at_gate.counted);
        let (call_order, first_id) = (standing.call_orders[&call.record.id], standing.numbers.len() as u32);
        let mut situation = self.situation_on(id, standing.yard)?;
        situation.now = block.record.clock.max(Some(at_gate.at())).map(hours);
        let planned = &mut situation.calls[usize::from(call_order) - 1];
        *planned = call.in_block(id, call_order);
        planned.forecast = Some(at_gate.forecast.clone());
        let mut incoming = Vec::new();
        for (id, arriving) in (first_id..).zip(&at_gate.boxes) {
            if let Some(index) = arriving.booking {
                let due = &mut planned.bookings[index].expected.due;
                *due = due.saturating_sub(1);
            }
            let rank = rank(&call.record.rotation, Some(&arriving.port), Some(arriving.weight));
            let booking = arriving.booking.map(|index| booking_id(&call.record, call.bookings[index].entry));
            incoming.push(Incoming {
                unit: Unit { id, cargo: arriving.cargo, priority: Priority { call_order, rank } },
                booking,
            });
        }
        situation.limit_to_block();
        let busy_hours = block.record.busy_until.map_or(0.0, |until| until - hours(at_gate.at()));
        let backlog_s = (busy_hours * SECONDS_AN_HOUR).max(self.pressing_work_s(block));
        let (version, plan) = (block.record.version, block.plan.clone());
        Ok(BlockRequest { block: id.to_owned(), version, situation, plan, incoming, backlog_s })
    }

    /// In the order in which to ask them. A pin names the first block, and blocks of one strategy are asked together.
    fn requests(&self, at_gate: &AtGate, after_ships: bool) -> Result<Vec<PlanRequest>> {
        let call = &at_gate.counted;
        let mut all = call
            .record
            .blocks
            .iter()
            .map(|block| self.asked(block, at_gate, after_ships))
            .collect::<Result<Vec<_>>>()?;
        let strategy = |asked: &BlockRequest| self.blocks[&asked.block].record.strategy;
        let pinned =
            at_gate.boxes.iter().find_map(|arriving| Some(&call.bookings[arriving.booking?].pin.as_ref()?.block));
        let mut groups = vec![all.extract_if(.., |asked| Some(&asked.block) == pinned).collect::<Vec<_>>()];
        // While its ship loads, a box needs a crane that is told when to load it.
        let is_untold = |asked: &mut BlockRequest| {
            call.record.loading.is_some() && !self.blocks[&asked.block].record.layout.confirm_jobs
        };
        let untold: Vec<BlockRequest> = all.extract_if(.., is_untold).collect();
        if all.iter().all(|asked| strategy(asked) == strategy(&all[0])) {
            groups.push(all);
        } else {
            groups.extend(
                rank_blocks(&all.iter().map(BlockRequest::input).collect::<Vec<_>>())
                    .into_iter()
                    .map(|index| vec![all[index].clone()]),
            );
        }
        groups.extend(untold.into_iter().map(|asked| vec![asked]));
        let request = |blocks: Vec<BlockRequest>| {
            Some(PlanRequest { strategy: strategy(blocks.first()?), blocks: blocks.into() })
        };
        Ok(groups.into_iter().filter_map(request).collect())
    }

    /// Sets the boxes down, unless that leaves a crane with work which it cannot finish.
    fn admit(&mut self, at_gate: &AtGate, asked: &BlockRequest, answer: Answer) -> Result<Option<Vec<Placement>>> {
        let block = self.block(&asked.block)?;
        let has_digging = block.jobs.iter().any(|job| job.takes_away());
        if !block.record.layout.confirm_jobs || !has_digging {
            return self.set_down(at_gate, asked, answer).map(Some);
        }
        let mut trial = self.clone();
        let placements = trial.set_down(at_gate, asked, answer)?;
        trial.refresh()?;
        if !trial.can_finish(&asked.block)? && self.can_finish(&asked.block)? {
            return Ok(None);
        }
        *self = trial;
        Ok(Some(placements))
    }

    fn set_down(&mut self, at_gate: &AtGate, asked: &BlockRequest, answer: Answer) -> Result<Vec<Placement>> {
        let (truck, name, yard) = (at_gate.truck, &asked.block, asked.after(&answer)?);
        // Sharing out repairs every plan, so a block that was overbooked already does not ask again with each truck.
        let did_fit = self.block(name)?.record.summary.unplaced == 0;
        // The order of arrivals is told from their versions, so each has its own even within one change.
        self.pending.done.changed_blocks.remove(name);
        self.set_plan(name, &yard, answer.plan);
        let record =
            &mut self.blocks.get_mut(name).ok_or_else(|| Failure::not_found("block", name, "GET /blocks"))?.record;
        self.pending.needs_sharing |= did_fit && record.summary.unplaced > 0;
        let lifts: Vec<Lift> =
            answer.placements.iter().map(|placed| Lift::Receive { id: placed.id, to: placed.slot }).collect();
        let begins = record.busy_until.unwrap_or(f64::MIN).max(hours(at_gate.at()));
        record.busy_until = Some(begins + record.layout.costs.busy_s(answer.route.from_bay, &lifts) / SECONDS_AN_HOUR);
        record.clock = record.clock.max(Some(truck.at).filter(|_| at_gate.counted_at.is_none()));
        let (version, mut crane) = (record.version, answer.route.from_bay);
        record.last_route = Some(answer.route);

        let (mut call, mut placements) = (at_gate.counted.clone(), Vec::new());
        for placed in answer.placements {
            let (arriving, slot, reason) = (&at_gate.boxes[asked.index(placed.id)], placed.slot, placed.reason);
            let travel_bays = std::mem::replace(&mut crane, slot.bay).distance(slot.bay);
            let arrival_no = call.record.tally.arrivals;
            let container = ContainerRecord {
                number: arriving.number.clone(),
                block: name.clone(),
                slot,
                cargo: arriving.cargo,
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
                loaded_as: None,
                customer: None,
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
        let (call, layout) = (&at_gate.counted, &self.block(block)?.record.layout);
        let mut warnings: Vec<String> =
            at_gate.boxes.iter().flat_map(|arriving| unzoned(block, layout, arriving.cargo)).collect();
        warnings.sort();
        warnings.dedup();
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

fn no_room(at_gate: &AtGate, asked: &BlockRequest, NoRoom { id, objections }: NoRoom) -> String {
    let arriving = &at_gate.boxes[asked.index(id)];
    let reasons: Vec<String> = objections
        .iter()
        .map(|(objection, stacks)| format!("{objection} ({})", counted(stacks, "stack", "stacks")))
        .collect();
    let (block, feet) = (&asked.block, arriving.cargo.length.feet());
    format!("block {block} has no slot for {} ({feet} ft): {}", arriving.number, reasons.join(", "))
}
