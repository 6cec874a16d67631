//! Chooses the block and the slots for an arrival, and records them in the workspace.

use std::sync::Arc;

use serde_json::json;
use tokio::task::block_in_place;
use uuid::Uuid;

use super::arrivals::ArrivalRequest;
use super::bookings::unzoned;
use super::identifying::{Identified, Known};
use super::input::Stamp;
use super::workspace::{CallState, Workspace, booking_id};
use super::{Code, Failure, Result, Service};
use crate::forecast::hours;
use crate::planner::spread::{Offer, backlog_s, busy_until, rank_blocks};
use crate::planner::{self, Answer, Budget, Incoming, NoRoom, Situation};
use crate::store::arrivals::{Arrival, Placement, Search};
use crate::store::containers::{ContainerRecord, GateIn};
use crate::yard::{Priority, Time, Unit};

/// The boxes of one arrival.
struct Truck<'a> {
    call: &'a str,
    at: Time,
    /// Its place among the call's arrivals.
    turn: u64,
    boxes: Vec<Identified>,
}

/// One block as it would be with the truck at its gate.
struct Candidate {
    block: String,
    situation: Arc<Situation>,
    incoming: Vec<Incoming>,
    /// The `Unit::id` of the truck's first box.
    first_id: u32,
}

impl Workspace {
    fn candidate(&self, block: &str, truck: &Truck) -> Result<Candidate> {
        let (call, ground) = (self.call(truck.call)?, self.ground(block)?);
        let (turn, first_id) = (ground.turns[truck.call], ground.numbers.len() as u32);
        let mut situation = self.situation(block, ground.yard)?;
        let at = hours(truck.at);
        situation.now = Some(situation.now.map_or(at, |now| now.max(at)));
        let planned = &mut situation.calls[usize::from(turn) - 1];
        let mut incoming = Vec::new();
        for (id, arriving) in (first_id..).zip(&truck.boxes) {
            let booking = arriving.booking.map(|index| &call.bookings[index]);
            planned.conduct.record(booking.map(|booking| booking.terms.weight_kg), arriving.weight);
            arriving.booking.into_iter().for_each(|index| planned.bookings[index].expected.record(at, truck.turn));
            let rank = call.record.rotation.rank(&arriving.port, arriving.weight).unwrap_or(0);
            let unit = Unit { id, cargo: arriving.cargo, priority: Priority { turn, rank } };
            incoming.push(Incoming { unit, booking: booking.map(|booking| booking_id(&call.record, booking.entry)) });
        }
        Ok(Candidate { block: block.to_owned(), situation: Arc::new(situation), incoming, first_id })
    }

    /// The call's blocks, best first. A pin names the first.
    fn candidates(&self, call: &CallState, truck: &Truck) -> Result<Vec<Candidate>> {
        let all = call.record.blocks.iter().map(|block| self.candidate(block, truck)).collect::<Result<Vec<_>>>()?;
        if all.len() == 1 {
            return Ok(all);
        }
        let offer = |candidate| {
            let Candidate { block, situation, .. }: &Candidate = candidate;
            let state = self.block(block)?;
            let backlog_s = backlog_s(state.record.busy_until, hours(truck.at));
            Ok(Offer { situation, plan: &state.plan, backlog_s })
        };
        let offers = all.iter().map(offer).collect::<Result<Vec<_>>>()?;
        let order = rank_blocks(&offers, &all.iter().map(|candidate| &candidate.incoming[..]).collect::<Vec<_>>());
        let pinned =
            truck.boxes.iter().find_map(|arriving| Some(&call.bookings[arriving.booking?].pin.as_ref()?.block));
        let mut ranked: Vec<(usize, Candidate)> = all.into_iter().enumerate().collect();
        ranked.sort_by_key(|(index, candidate)| {
            (Some(&candidate.block) != pinned, order.iter().position(|other| other == index))
        });
        Ok(ranked.into_iter().map(|(_, candidate)| candidate).collect())
    }

    /// How far down the forecast the truck's booking stands.
    fn places_off(&self, call: &CallState, truck: &Truck) -> Option<u32> {
        let booking = truck.boxes.iter().find_map(|arriving| arriving.booking)? as u32;
        self.forecast(call).sequence().iter().position(|coming| coming.booking == booking).map(|place| place as u32)
    }

    /// Sets the boxes down as `answer` says, and gives their placements and the block's new version.
    fn set_down(
        &mut self,
        id: Uuid,
        truck: &Truck,
        chosen: &Candidate,
        answer: Answer,
    ) -> Result<(Vec<Placement>, i64)> {
        let name = &chosen.block;
        let record = &mut self.block_mut(name)?.record;
        let (version, layout, mut crane) = (record.version, record.layout.clone(), record.crane_bay);
        let travel = answer.route.distance_bays;
        record.busy_until =
            Some(busy_until(record.busy_until, hours(truck.at), truck.boxes.len(), travel, &layout.costs));
        record.clock = record.clock.max(Some(truck.at));
        (record.crane_bay, record.last_route) = (answer.route.end(), Some(answer.route));

        let mut placements = Vec::new();
        for planner::Placement { id: unit, slot, reason } in answer.placements {
            let arriving = &truck.boxes[(unit - chosen.first_id) as usize];
            let travel_bays = std::mem::replace(&mut crane, slot.bay).distance(slot.bay);
            let call =
                self.calls.get_mut(truck.call).ok_or_else(|| Failure::not_found("call", truck.call, "/calls"))?;
            let container = ContainerRecord {
                number: arriving.number.clone(),
                block: name.clone(),
                slot,
                cargo: arriving.cargo,
                call: Some(truck.call.to_owned()),
                booking: arriving.reference.clone(),
                entry: arriving.booking.map(|index| call.bookings[index].entry),
                port: Some(arriving.port.clone()),
                weight_kg: Some(arriving.weight),
                gate: Some(GateIn { arrival: id, at: truck.at, turn: truck.turn, version, travel_bays }),
            };
            call.count_in(&container);
            let label = layout.label(name, slot);
            let detail = json!({"arrival": id, "arrived_at": truck.at, "booking": container.booking, "port": container.port,
                "weight_kg": container.weight_kg, "length_ft": container.cargo.length, "to": slot, "label": label, "reason": reason});
            self.log_container("container.arrived", &container, detail);
            placements.push(Placement { container: container.number.clone(), slot, label, reason });
            self.containers.insert(container.number.clone(), container);
        }
        self.set_plan(name, answer.plan)?;
        Ok((placements, version))
    }

    fn tally_arrival(&mut self, truck: &Truck, places_off: Option<u32>) {
        let Some(call) = self.calls.get_mut(truck.call) else { return };
        let tally = &mut call.record.tally;
        tally.arrivals = truck.turn;
        tally.forecasts += u32::from(places_off.is_some());
        tally.forecast_hits += u32::from(places_off == Some(0));
        tally.forecast_places_off += u64::from(places_off.unwrap_or(0));
        // A box that was planned for another block frees its slot there.
        call.add_up().iter().for_each(|block| self.touch_block(block));
    }

    fn placement_warnings(&self, truck: &Truck, block: &str, placements: &[Placement]) -> Result<Vec<String>> {
        let (call, layout) = (self.call(truck.call)?, &self.block(block)?.record.layout);
        let mut warnings: Vec<String> =
            truck.boxes.iter().flat_map(|arriving| unzoned(block, layout, arriving.cargo)).collect();
        warnings.sort();
        warnings.dedup();
        for Placement { container, slot, .. } in placements {
            let pin = call.booking_of(&self.containers[container]).and_then(|booking| booking.pin.as_ref());
            if pin.is_some_and(|pin| pin.block != block || !(pin.from_bay..=pin.to_bay).contains(&slot.bay)) {
                warnings.push(format!("{container} goes outside its booking's pinned bays, which have no slot for it"));
            }
        }
        Ok(warnings)
    }
}

fn no_room(truck: &Truck, refusals: &[(&Candidate, NoRoom)]) -> Failure {
    let explain = |(candidate, NoRoom { id, objections }): &(&Candidate, NoRoom)| {
        let arriving = &truck.boxes[(id - candidate.first_id) as usize];
        let reasons: Vec<String> =
            objections.iter().map(|(objection, stacks)| format!("{objection} ({stacks} stacks)")).collect();
        let (block, feet) = (&candidate.block, arriving.cargo.length.feet());
        format!("block {block} has no slot for {} ({feet} ft): {}", arriving.number, reasons.join(", "))
    };
    let causes: Vec<String> = refusals.iter().map(explain).collect();
    Code::NoRoom.because(format!("{}; give the call another block, or make room", causes.join("; ")))
}

impl Service {
    /// Changes the workspace only if it succeeds.
    pub(super) async fn receive(
        &self,
        workspace: &mut Workspace,
        call: &str,
        request: &ArrivalRequest,
        known: &Known,
    ) -> Result<Arrival> {
        let mut warnings = self.check_numbers(&request.numbers())?;
        let (truck, candidates, places_off) = block_in_place(|| {
            workspace.recount()?;
            let state = workspace.named_call(call)?;
            let boxes = workspace.identify(state, request, known, &mut warnings)?;
            let at = request.arrived_at.unwrap_or_else(Stamp::now).time();
            let truck = Truck { call, at, turn: state.record.tally.arrivals + 1, boxes };
            let (candidates, places_off) = (workspace.candidates(state, &truck)?, workspace.places_off(state, &truck));
            Ok::<_, Failure>((truck, candidates, places_off))
        })?;

        let mut refusals = Vec::new();
        for candidate in &candidates {
            let (answer, search) = match self.ask(workspace, candidate).await? {
                Ok(found) => found,
                Err(refusal) => {
                    refusals.push((candidate, refusal));
                    continue;
                }
            };
            let (id, crane_route) = (Uuid::now_v7(), answer.route.clone());
            let (placements, version) = workspace.set_down(id, &truck, candidate, answer)?;
            workspace.tally_arrival(&truck, places_off);
            warnings.extend(workspace.placement_warnings(&truck, &candidate.block, &placements)?);
            warnings.extend(search.fallback.then(|| "the strategy failed, so a simple rule chose a legal slot".into()));
            warnings
                .extend(search.capped.then(|| "the search reached its time cap, and gave the best slot so far".into()));
            return Ok(Arrival {
                id,
                call: call.to_owned(),
                block: candidate.block.clone(),
                version,
                booking: truck.boxes[0].reference.clone(),
                truck: request.truck.clone().map(String::from),
                arrived_at: truck.at,
                placements,
                crane_route,
                warnings,
                search,
                forecast_places_off: places_off,
                voided: false,
            });
        }
        Err(no_room(&truck, &refusals))
    }

    async fn ask(
        &self,
        workspace: &Workspace,
        candidate: &Candidate,
    ) -> Result<std::result::Result<(Answer, Search), NoRoom>> {
        let block = workspace.block(&candidate.block)?;
        let (strategy, plan) = (block.record.strategy, block.plan.clone());
        let (situation, incoming) = (candidate.situation.clone(), candidate.incoming.clone());
        let search = move |budget: &Budget| strategy.receive(&situation, &plan, &incoming, budget);
        Ok(self
            .engine
            .answer(search, || planner::fallback(&candidate.situation, &block.plan, &candidate.incoming))
            .await)
    }
}
