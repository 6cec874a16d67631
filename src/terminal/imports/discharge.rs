//! Boxes off a ship: imports get their slots here, and transhipments at the gate of their onward call.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use uuid::Uuid;

use super::departures::{BlockDepartures, Numbering, ids};
use super::list::Listed;
use crate::forecast::hours;
use crate::planner::imports;
use crate::terminal::gate::arrival::Placement;
use crate::terminal::state::doubts;
use crate::terminal::{
    Arrival, BlockRecord, CallRecord, Category, Code, ContainerRecord, Declared, EventKind, Failure, JobGroup, JobKind,
    Known, ListEntry, Papers, Result, Summary, Terminal, Truck, Whereabouts,
};
use crate::yard::{
    Bay, ContainerNumber, CraneRoute, Lift, Priority, QUAY_SLACK_S, Row, Slot, Tier, Time, Unit, Weight, quoted,
};

/// Boxes that come to the yard together, on one tractor.
#[derive(Debug, Clone)]
pub struct Discharging<'a> {
    /// The id that the discharge will have.
    pub id: Uuid,
    /// `None` for boxes that come by land and leave by truck.
    pub call: Option<&'a CallRecord>,
    pub at: Time,
    /// Never empty. What each does not state comes from the call's list.
    pub boxes: &'a [Listed],
}

/// A discharge, and the answer that it got.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Discharge {
    pub id: Uuid,
    pub call: Option<String>,
    pub block: String,
    /// The block's version with these boxes in it.
    pub version: i64,
    #[schema(value_type = String, format = DateTime)]
    pub discharged_at: Time,
    /// In the order in which the crane sets them down.
    pub placements: Vec<Placement>,
    pub crane_route: CraneRoute,
    /// Of transhipments: the call that they are stacked for, which has an arrival with the same id.
    pub onward_call: Option<String>,
    pub warnings: Vec<String>,
    /// It was later withdrawn as a mistake.
    pub voided: bool,
}

/// A discharge locks and weighs at most so many of its call's blocks.
pub const BLOCKS_A_DISCHARGE: usize = 8;
/// Blocks count as equally full within so many steps of their slots, so that a crane is not sent elsewhere for each box.
const FILL_STEPS: u32 = 20;

impl CallRecord {
    /// The emptiest of its blocks for discharge whose cranes keep up, in their own order. `records` has at least those.
    pub fn likely_blocks<'a>(&self, records: impl Iterator<Item = &'a BlockRecord>, at: Time) -> Vec<String> {
        let mut blocks = self.blocks_for_discharge().to_vec();
        if blocks.len() > BLOCKS_A_DISCHARGE {
            let mut own = Vec::from_iter(records.filter(|record| blocks.contains(&record.id)));
            own.sort_by_key(|record| {
                let Summary { used_teu, planned, capacity_teu, .. } = record.summary;
                let fill = FILL_STEPS * (used_teu + planned) / capacity_teu.max(1);
                (!record.layout.is_live(), record.working_cranes() == 0, record.busy_s_after(at) > QUAY_SLACK_S, fill)
            });
            blocks.retain(|id| own.iter().take(BLOCKS_A_DISCHARGE).any(|record| record.id == *id));
        }
        blocks
    }
}

impl Terminal {
    /// Each box's facts: those that it states, and the rest from the list.
    pub fn identify_discharged(&self, request: &Discharging, warnings: &mut Vec<String>) -> Result<Vec<ListEntry>> {
        let mut entries = Vec::new();
        for (index, one) in request.boxes.iter().enumerate() {
            let Declared { number, weight, stated, .. } = &one.declared;
            let listed = request.call.and_then(|call| self.imports.listed.get(&(call.id.clone(), number.clone())));
            let entry = match listed.map(|listed| listed.entry.clone()) {
                Some(entry) => stated.cargo(Some(entry.cargo)).map(|cargo| ListEntry {
                    cargo,
                    weight_kg: weight.or(entry.weight_kg),
                    customer: one.particulars.customer.clone().or(entry.customer.clone()),
                    papers: one.particulars.added_to(&entry.papers, cargo, entry.onward_call.is_some()),
                    ..entry
                }),
                None if stated.length().is_none() => {
                    Err(Failure::invalid("length_ft", format!("{number} is in no discharge list; state its length")))
                }
                None => one.entry(None),
            };
            let mut entry = entry.map_err(|failure| failure.at(format!("containers[{index}]")))?;
            warnings.extend(request.call.and_then(|call| match listed {
                None => Some(format!("{number} is not in the discharge list of call {}; check it", quoted(&call.id))),
                Some(listed) if listed.discharge.is_some() => Some(format!("{number} was discharged before; check it")),
                Some(listed) if listed.entry.cargo != entry.cargo => {
                    Some(format!("{number} is listed as {}, and is taken to be {}", listed.entry.cargo, entry.cargo))
                }
                Some(_) => None,
            }));
            warnings.extend(entry.weight_kg.and_then(|weight| doubts::of_weight(number, weight, Some(entry.cargo))));
            entry.papers = Papers {
                in_at: Some(request.at),
                discharge: Some(request.id),
                inbound_call: request.call.map(|call| call.id.clone()),
                ship_done_at: request.call.map(|call| call.departs_at),
                ..entry.papers
            };
            entries.push(entry);
        }
        if entries.iter().any(|entry| entry.onward_call != entries[0].onward_call) {
            let detail = "the boxes leave by different ways, and so go to different blocks; post a discharge for each";
            return Err(Failure::invalid("containers", detail));
        }
        Ok(entries)
    }

    /// Transhipments as a truck for their onward call. `None` for other boxes, and if that call cannot take them.
    pub fn onward_truck(
        &self,
        request: &Discharging,
        entries: &[ListEntry],
        warnings: &mut Vec<String>,
    ) -> Option<Truck> {
        let onward = entries[0].onward_call.as_ref()?;
        let takes =
            |call: &CallRecord| entries.iter().flat_map(|entry| &entry.port).try_for_each(|port| call.check_port(port));
        if let Err(why) = self.named_call(onward).and_then(|call| takes(&call.record)) {
            warnings.push(format!("the boxes are stacked with no call, and must be rolled to one, since {why}"));
            return None;
        }
        let mut truck = Truck {
            id: request.id,
            call: onward.clone(),
            booking: None,
            at: request.at,
            received_at: self.now,
            plate: None,
            boxes: Vec::new(),
            papers: HashMap::new(),
        };
        for (Listed { declared: Declared { number, .. }, .. }, entry) in request.boxes.iter().zip(entries) {
            let is_unweighed = entry.weight_kg.is_none() && !entry.cargo.empty;
            let weight = if is_unweighed { Some(Weight::USUAL) } else { entry.weight_kg };
            let kg = Weight::USUAL.kg();
            warnings.extend(is_unweighed.then(|| format!("{number} has no weight, so it is taken to be {kg} kg")));
            let port = entry.port.clone();
            truck.boxes.push(Declared {
                number: number.clone(),
                booking: None,
                port,
                weight,
                stated: entry.cargo.into(),
            });
            truck.papers.insert(number.clone(), entry.papers.clone());
        }
        Some(truck)
    }

    /// Marks the boxes as discharged in their call's list, or with no `discharge` as aboard again.
    pub fn mark_listed<'a>(
        &mut self,
        call: &str,
        numbers: impl Iterator<Item = &'a ContainerNumber>,
        discharge: Option<Uuid>,
    ) {
        for number in numbers {
            let Some(listed) = self.imports.listed.get_mut(&(call.to_owned(), number.clone())) else { continue };
            let was_aboard = std::mem::replace(&mut listed.discharge, discharge).is_none();
            let sign = i32::from(discharge.is_none()) - i32::from(was_aboard);
            listed.count(self.imports.aboard.entry(call.to_owned()).or_default(), sign);
        }
    }

    /// Gives boxes that leave by truck their slots, in the best of these blocks. It changes nothing unless it succeeds.
    pub fn discharge(
        &mut self,
        request: &Discharging,
        entries: &[ListEntry],
        blocks: &[String],
        known: &Known,
    ) -> Result<Discharge> {
        let mut records = Vec::new();
        for (index, (one, entry)) in request.boxes.iter().zip(entries).enumerate() {
            let number = &one.declared.number;
            self.check_absent(known, number).map_err(|failure| failure.at(format!("containers[{index}]")))?;
            let anywhere = Slot { bay: Bay(1), row: Row(1), tier: Tier(1) };
            let ListEntry { cargo, weight_kg, customer, port, papers, .. } = entry.clone();
            let bare = ContainerRecord::new(number.clone(), String::new(), anywhere, cargo).with_papers(papers);
            records.push(ContainerRecord { weight_kg, customer, port, whereabouts: Whereabouts::Truck, ..bare });
        }
        let mut surveyed = Vec::new();
        for id in self.in_charge_among(blocks)?.into_iter().filter(|id| self.blocks.contains_key(*id)) {
            let names = &mut Numbering::default();
            let mut departures = self.departures_in(id, self.for_the_gate(id)?, request.at, names)?;
            departures.leaving.extend(records.iter().map(|record| self.leaving(record, hours(request.at), names)));
            surveyed.push(departures);
        }
        // A block where no crane can get to a slot takes boxes only if no other can.
        let is_served = |own: &BlockDepartures| self.can_serve(&own.id, records.iter().map(|record| record.cargo));
        let mut craneless = Vec::from_iter(surveyed.extract_if(.., |own| !is_served(own).unwrap_or(false)));
        let coming =
            request.call.map(|call| self.coming(&call.id, call.departs_at, hours(request.at))).unwrap_or_default();
        loop {
            let units = |departures: &BlockDepartures| {
                let unit = |(record, id): (&ContainerRecord, u32)| Unit {
                    id,
                    cargo: record.cargo,
                    priority: Priority::UNKNOWN,
                };
                Vec::from_iter(records.iter().zip(departures.standing.numbers.len() as u32..).map(unit))
            };
            let found = imports::discharge(
                &*self.rule(&surveyed, &coming, request.at),
                &Vec::from_iter(surveyed.iter().map(BlockDepartures::for_planner)),
                &Vec::from_iter(surveyed.iter().map(units)),
                self.due(&ids(&surveyed)),
            );
            if found.is_none() && !craneless.is_empty() {
                surveyed = std::mem::take(&mut craneless);
                continue;
            }
            let work = found.ok_or_else(|| no_room(&records, blocks))?;
            let departures = surveyed.remove(work.block);
            let set_down =
                |terminal: &mut Terminal| terminal.set_down_imports(request, &records, &departures, &work.lifts);
            if let Some(discharge) = self.admit(&departures.id, set_down)? {
                return Ok(discharge);
            }
        }
    }

    fn set_down_imports(
        &mut self,
        request: &Discharging,
        records: &[ContainerRecord],
        departures: &BlockDepartures,
        lifts: &[Lift],
    ) -> Result<Discharge> {
        let block = &departures.id;
        let mut yard = departures.standing.yard.clone();
        let crane_route = CraneRoute::through(yard.crane, lifts.iter().map(|lift| lift.bays()[1]));
        let call = request.call.map(|call| call.id.clone());
        let mut warnings = Vec::from_iter(self.advance_clock(block, request.at));
        let at = if warnings.is_empty() { request.at } else { self.present_in(block)? };
        self.block_mut(block)?.record.give_work(at, &crane_route, lifts);
        let mut placements = Vec::new();
        for (record, lift) in records.iter().zip(lifts) {
            let place = lift.ends()[1].and_then(|slot| Some((slot, yard.stack_at(slot.spot())?)));
            let (slot, stack) = place.ok_or_else(|| Code::Internal.because("the planner's answer has no slot"))?;
            let ContainerRecord { number, cargo, .. } = record.clone();
            let own = &departures.leaving[lift.id() as usize];
            let reason = self.imports.explain(&yard, &departures.leaving, own, stack, hours(at));
            let label = yard.block().label(block, slot, cargo.length);
            yard.put(stack, Unit { id: lift.id(), cargo, priority: Priority::UNKNOWN });
            warnings.extend(doubts::unzoned(block, yard.block(), cargo));
            let record = ContainerRecord { block: block.clone(), slot, ..record.clone() };
            let discharged = EventKind::Discharged {
                discharge: request.id,
                discharged_at: request.at,
                inbound_call: call.clone(),
                length_ft: cargo.length,
                to: slot,
                label: label.clone(),
                reason: reason.clone(),
            };
            self.log_container(&ContainerRecord { call: call.clone(), ..record.clone() }, discharged);
            self.containers.insert(number.clone(), record);
            let job = self.job(block, JobGroup::Receive(number.clone()), JobKind::Receive, &number);
            let job = self.issue(job, Some(slot))?;
            placements.push(Placement { container: number, slot, label, reason, job, cargo: Some(cargo) });
        }
        warnings.dedup();
        warnings.extend(self.block(block)?.record.short_of_cranes());
        if let Some(call) = &call {
            self.mark_listed(call, records.iter().map(|record| &record.number), Some(request.id));
        }
        Ok(Discharge {
            id: request.id,
            call,
            block: block.clone(),
            version: self.block(block)?.record.version,
            discharged_at: request.at,
            placements,
            crane_route,
            onward_call: None,
            warnings,
            voided: false,
        })
    }

    /// Tells the feed and the list of transhipments that have arrived for their onward call.
    pub fn note_transhipped(&mut self, request: &Discharging, arrival: &Arrival) -> Discharge {
        let Arrival { id, call, block, version, placements, crane_route, warnings, .. } = arrival.clone();
        let discharge = Discharge {
            id,
            call: request.call.map(|call| call.id.clone()),
            block,
            version,
            discharged_at: request.at,
            placements,
            crane_route,
            onward_call: Some(call),
            warnings,
            voided: false,
        };
        for Placement { container, slot, label, reason, .. } in discharge.placements.iter().cloned() {
            let Some(record) = self.containers.get(&container).cloned() else { continue };
            let discharged = EventKind::Discharged {
                discharge: discharge.id,
                discharged_at: discharge.discharged_at,
                inbound_call: discharge.call.clone(),
                length_ft: record.cargo.length,
                to: slot,
                label,
                reason,
            };
            self.log_container(&ContainerRecord { call: discharge.call.clone(), ..record }, discharged);
        }
        if let Some(call) = &discharge.call {
            self.mark_listed(call, discharge.placements.iter().map(|placed| &placed.container), Some(discharge.id));
        }
        discharge
    }

    /// Withdraws a discharge that was posted by mistake: its boxes are still aboard. Gives warnings.
    pub fn void_discharge(&mut self, discharge: &Discharge) -> Result<Vec<String>> {
        let is_own =
            |one: &&ContainerRecord| one.papers().discharge == Some(discharge.id) && one.check_ashore().is_ok();
        let mut own = Vec::from_iter(
            self.containers.values().filter(is_own).filter(|one| one.papers().pickup.is_none()).cloned(),
        );
        if own.len() < discharge.placements.len() {
            return Err(Code::Overtaken.because("a box of this discharge has left the yard, or its truck has come"));
        }
        own.sort_by_key(|record| std::cmp::Reverse(record.slot.tier));
        let mut warnings = Vec::new();
        for was in &own {
            let struck = self.strike(&was.number, &mut warnings)?;
            self.log_container(&struck, EventKind::DischargeWithdrawn { discharge: discharge.id, from: struck.slot });
        }
        let is_transhipment = |one: &ContainerRecord| one.papers().category == Some(Category::Transhipment);
        if let Some(call) = discharge.onward_call.as_ref().and_then(|call| self.calls.get_mut(call)) {
            call.record.tally.withdrawn += u64::from(own.iter().any(is_transhipment));
        }
        if let Some(call) = &discharge.call {
            self.mark_listed(call, own.iter().map(|record| &record.number), None);
        }
        // News that came after the discharge is still true of the box.
        for was in &own {
            let key = discharge.call.clone().map(|call| (call, was.number.clone()));
            if let Some(listed) = key.and_then(|key| self.imports.listed.get_mut(&key)) {
                listed.entry.papers.holds.clone_from(&was.papers().holds);
                listed.entry.papers.appointment = was.papers().appointment;
            } else if was.is_held() {
                warnings
                    .push(format!("{} is in no list, so its holds are forgotten; set them when it comes", was.number));
            }
        }
        Ok(warnings)
    }
}

fn no_room(records: &[ContainerRecord], blocks: &[String]) -> Failure {
    let boxes =
        Vec::from_iter(records.iter().map(|record| format!("{} ({})", record.number, record.cargo))).join(" and ");
    let blocks = if blocks.is_empty() {
        "no block takes boxes".into()
    } else {
        format!("blocks {} have none", blocks.join(", "))
    };
    Code::NoRoom.because(format!("there is no slot for {boxes}: {blocks}; give the call another block, or make room"))
}
