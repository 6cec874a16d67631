//! The record of a box that another system has brought in, from whatever is known of it.

use std::collections::BTreeSet;

use uuid::Uuid;

use super::reported::Reported;
use crate::terminal::state::container::GateIn;
use crate::terminal::{
    BookingRecord, ContainerRecord, Discharging, Known, LiftOfBox, Lifted, ListEntry, Papers, Result, Terminal,
    Whereabouts,
};
use crate::yard::{Bay, Footprint, Length, LiftKind, Row, Slot, Tier, quoted};

impl ContainerRecord {
    /// With what it lacks taken from the same box as it was `stocked`.
    fn completed_by(self, stocked: &Self) -> Self {
        let own = self.papers().clone();
        let was = stocked.papers().clone();
        let papers = Papers {
            category: was.category.or(own.category),
            bill: own.bill.or(was.bill),
            any_of_bill: own.any_of_bill || was.any_of_bill,
            holds: BTreeSet::from_iter(own.holds.into_iter().chain(was.holds)).into_iter().collect(),
            appointment: was.appointment.or(own.appointment),
            ..own
        };
        let completed = Self {
            call: self.call.or(stocked.call.clone()),
            booking: self.booking.or(stocked.booking.clone()),
            weight_kg: self.weight_kg.or(stocked.weight_kg),
            customer: self.customer.or(stocked.customer.clone()),
            port: self.port.or(stocked.port.clone()),
            ..self
        };
        completed.with_papers(papers)
    }
}

impl Terminal {
    /// The box that the move brings in, if the record has it only from a stock list or from a later move.
    pub(super) fn stocked(&self, reported: &Reported) -> Option<&ContainerRecord> {
        let lacks_entry = |was: &&ContainerRecord| {
            let Papers { discharge, in_at, .. } = was.papers();
            was.stands() && was.gate.is_none() && discharge.is_none() && (was.seen.is_none() || in_at.is_none())
        };
        self.containers.get(reported.number()).filter(|_| reported.kind.brings_in()).filter(lacks_entry)
    }

    /// For a box whose length nothing states: that of the box under it, or else the longest that suits the bay.
    fn likely_length(&self, reported: &Reported) -> Length {
        let Some((block, to)) = reported.to.as_ref().and_then(|to| Some((to.block.as_ref()?, to))) else {
            return Length::Forty;
        };
        let below = self.containers_in(block).find(|one| (one.slot.bay, one.slot.row) == (to.bay, to.row));
        let is_last = self.blocks.get(block).is_some_and(|block| to.bay.0 >= block.record.layout.bays);
        let suits_long = Footprint::new(to.bay, Length::Forty).keeps_to_a_pair() && !is_last;
        below.map_or(if suits_long { Length::Forty } else { Length::Twenty }, |one| one.cargo.length)
    }

    /// What its discharge list or its booking says, under what the move states.
    fn entry_for(&self, reported: &Reported, id: Uuid, warnings: &mut Vec<String>) -> Result<ListEntry> {
        let call = reported.call.as_ref().and_then(|call| self.calls.get(call));
        let mut facts = reported.facts.clone();
        let declared = &mut facts.declared;
        let booked = call
            .filter(|_| reported.kind != LiftKind::Discharge)
            .and_then(|call| Some(&call.bookings[call.best_entry(declared, BookingRecord::room)?].terms));
        let is_listed = reported.kind == LiftKind::Discharge
            && call.is_some_and(|call| {
                self.imports.listed.contains_key(&(call.record.id.clone(), declared.number.clone()))
            });
        if let Some(was) = self.stocked(reported).filter(|_| booked.is_none() && !is_listed) {
            declared.stated = declared.stated.cargo(Some(was.cargo))?.into();
        }
        if declared.stated.length().is_none() && booked.is_none() && !is_listed {
            let length = self.likely_length(reported);
            let feet = length.feet();
            warnings.push(format!("nothing gives the length of {}, so it is taken to be {feet} ft", declared.number));
            declared.stated.length_ft = Some(length);
        }
        if reported.kind == LiftKind::Discharge {
            let call = call.map(|call| &call.record);
            let request = Discharging { id, call, at: reported.at, boxes: std::slice::from_ref(&facts) };
            return Ok(self.identify_discharged(&request, warnings)?.remove(0));
        }
        let cargo = declared.stated.cargo(booked.map(|terms| terms.cargo))?;
        let in_at = Some(reported.at).filter(|_| reported.kind.brings_in() && reported.call.is_none());
        Ok(ListEntry {
            cargo,
            weight_kg: declared.weight.or(booked.map(|terms| terms.weight_kg)),
            customer: facts.particulars.customer.clone(),
            onward_call: reported.call.clone(),
            port: declared.port.clone().or(booked.map(|terms| terms.port.clone())),
            papers: facts.particulars.applied(&Papers { in_at, ..Papers::default() }, cargo, reported.call.is_some()),
        })
    }

    /// On its truck, in no block yet. It changes nothing.
    pub(super) fn newcomer(
        &self,
        reported: &Reported,
        id: Uuid,
        known: &Known,
        warnings: &mut Vec<String>,
    ) -> Result<ContainerRecord> {
        let number = reported.number();
        let ListEntry { cargo, weight_kg, customer, onward_call, port, papers } =
            self.entry_for(reported, id, warnings)?;
        if let Some(call) = reported
            .call
            .as_ref()
            .filter(|call| reported.kind == LiftKind::Discharge && !self.calls.contains_key(*call))
        {
            warnings.push(format!("there is no call {}, so {number} is recorded as from no ship", quoted(call)));
        }
        let takes = |call: &String| {
            port.iter()
                .try_for_each(|port| self.named_call(call)?.record.check_port(port))
                .and(self.named_call(call).map(drop))
        };
        let refusal = onward_call.as_ref().and_then(|call| takes(call).err());
        warnings.extend(refusal.as_ref().map(|why| format!("{number} is recorded with no call, since {why}")));
        let anywhere = Slot { bay: Bay(1), row: Row(1), tier: Tier(1) };
        let record = ContainerRecord {
            call: onward_call.filter(|_| refusal.is_none()),
            booking: reported.facts.declared.booking.clone(),
            weight_kg: known.weights.get(number).and_then(|verified| verified.weight_kg).or(weight_kg),
            customer,
            port,
            whereabouts: Whereabouts::Truck,
            ..ContainerRecord::new(number.clone(), String::new(), anywhere, cargo).with_papers(papers)
        };
        Ok(self.stocked(reported).into_iter().fold(record, ContainerRecord::completed_by))
    }

    /// For a twin, of a move to or from a slot that nobody knows. `was` is the box that leaves.
    pub fn lift_with_no_slot(&self, reported: &Reported, id: Uuid, was: Option<ContainerRecord>) -> Result<LiftOfBox> {
        let record = was.map_or_else(|| self.newcomer(reported, id, &Known::default(), &mut Vec::new()), Ok)?;
        Ok(LiftOfBox { lifted: Lifted::of(id, reported.at, reported.kind, &record), record, is_late: false })
    }

    /// Counts it for its call, as the gate would have.
    pub(super) fn take_in(
        &mut self,
        mut record: ContainerRecord,
        reported: &Reported,
        id: Uuid,
        warnings: &mut Vec<String>,
    ) -> Result<()> {
        if let Some(call) = record.call.as_ref().filter(|_| reported.kind.brings_in()) {
            let version = self.block(&record.block)?.record.version;
            let tally = &mut self.call_mut(call)?.record.tally;
            tally.arrivals += 1;
            let arrival_no = tally.arrivals;
            record.gate =
                Some(GateIn { arrival: id, at: reported.at, counted_at: None, arrival_no, version, travel_bays: 0 });
        }
        self.enter(None, &mut record, warnings)?;
        self.containers.insert(record.number.clone(), record);
        Ok(())
    }
}
