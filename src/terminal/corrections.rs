//! New facts for boxes in the yard, and arrivals that never were.

use super::bookings::unzoned;
use super::{Arrival, Code, ContainerRecord, EventKind, Result, Stated, Terminal, doubts};
use crate::yard::{Port, Weight, quoted};

/// New facts for a box. What is left out stays as it is.
#[derive(Debug, Default)]
pub struct Patch {
    pub weight_kg: Option<Weight>,
    pub port: Option<Port>,
    pub call: Option<String>,
    pub booking: Option<String>,
    pub stated: Stated,
    /// It carries no dangerous goods after all.
    pub is_harmless: bool,
}

impl Patch {
    pub(super) fn applied(&self, was: &ContainerRecord) -> Result<ContainerRecord> {
        let mut now = was.clone();
        now.weight_kg = self.weight_kg.or(now.weight_kg);
        now.port = self.port.clone().or(now.port);
        now.call = self.call.clone().or(now.call);
        let is_other = |named: &String| was.booking.as_ref().is_none_or(|own| !own.eq_ignore_ascii_case(named));
        now.booking = self.booking.clone().filter(is_other).or(now.booking);
        now.cargo = self.stated.cargo(Some(was.cargo))?;
        if self.is_harmless {
            now.cargo = now.cargo.with_classes([]);
        }
        Ok(now)
    }
}

impl Terminal {
    /// Changes nothing unless it succeeds. Returns whether anything differed.
    pub fn amend_container(
        &mut self,
        was: &ContainerRecord,
        patch: &Patch,
        warnings: &mut Vec<String>,
    ) -> Result<bool> {
        let now = patch.applied(was)?;
        if now == *was {
            return Ok(false);
        }
        was.check_ashore()?;
        if let Some(id) = &now.call {
            if now.call != was.call {
                self.named_call(id)?;
                warnings.extend(self.straying(&now));
            }
            let call = self.call(id)?;
            if let Some(reference) = patch.booking.as_ref().filter(|named| call.spelt(named).is_none()) {
                let detail = format!("call {} has no booking {}; add it first", quoted(id), quoted(reference));
                return Err(Code::UnknownReference.because(detail).at("booking"));
            }
        }
        let mut broken = Vec::new();
        if now.cargo != was.cargo {
            broken = self.check_ground(Some(now.clone()).filter(ContainerRecord::stands).as_slice())?;
            broken.extend(unzoned(&now.block, &self.block(&now.block)?.record.layout, now.cargo));
        }
        self.record_facts(was, now, warnings)?;
        warnings.extend(broken);
        Ok(true)
    }

    /// Takes new facts for a box that can stand so, and counts it against its booking.
    pub(super) fn record_facts(
        &mut self,
        was: &ContainerRecord,
        mut now: ContainerRecord,
        warnings: &mut Vec<String>,
    ) -> Result<()> {
        self.enter(Some(was), &mut now, warnings)?;
        if now.call != was.call {
            now.customer = self.customer_of(was);
            self.release_booking(was)?;
        }
        was.call.iter().for_each(|call| self.touch_call(call));
        let kind = match now.call == was.call {
            true => EventKind::Amended { was: was.into(), now: (&now).into() },
            false => EventKind::Rolled { was: was.into(), now: (&now).into() },
        };
        self.log_container(&now, kind);
        self.containers.insert(now.number.clone(), now);
        Ok(())
    }

    pub(super) fn customer_of(&self, record: &ContainerRecord) -> Option<String> {
        let booked = || self.calls.get(record.call.as_ref()?)?.booking_of(record)?.terms.customer.clone();
        booked().or_else(|| record.customer.clone())
    }

    /// Checks a record that is new or changed against its call, and finds its entry there.
    pub(super) fn enter(
        &mut self,
        was: Option<&ContainerRecord>,
        now: &mut ContainerRecord,
        warnings: &mut Vec<String>,
    ) -> Result<()> {
        let is_rebooked =
            was.is_none_or(|was| (&was.call, &was.booking, was.cargo) != (&now.call, &now.booking, now.cargo));
        if let Some(id) = now.call.clone() {
            let call = self.named_call(&id)?;
            now.port.iter().try_for_each(|port| call.record.check_port(port))?;
            let call = self.call_mut(&id)?;
            // The counts are made afresh later, but the next box of this change must see this one.
            if is_rebooked {
                let old = was.filter(|was| was.call == now.call).and_then(|was| call.entry(was.entry?));
                old.and_then(|index| call.bookings[index].came.as_mut())
                    .into_iter()
                    .for_each(|came| came.boxes = came.boxes.saturating_sub(1));
                warnings.extend(call.match_box(now));
                let booked = call.booking_of(now).map(|booking| &booking.terms);
                warnings.extend(booked.and_then(|terms| doubts::of_danger(&now.number, now.cargo, terms)));
                call.count_in(now.entry, None, None);
            }
        } else if let Some(reference) =
            now.booking.as_ref().filter(|_| was.is_none_or(|was| was.booking != now.booking))
        {
            warnings.push(format!(
                "{} has no call, so it does not count against booking {}",
                now.number,
                quoted(reference)
            ));
        }
        let weight =
            now.weight_kg.filter(|_| was.is_none_or(|was| (was.weight_kg, was.cargo) != (now.weight_kg, now.cargo)));
        warnings.extend(weight.and_then(|weight| doubts::of_weight(&now.number, weight, Some(now.cargo))));
        self.touch_block(&now.block);
        Ok(())
    }

    /// Withdraws an arrival that was posted by mistake: its boxes were never there. Gives warnings.
    pub fn void_arrival(&mut self, arrival: &Arrival) -> Result<Vec<String>> {
        let is_own = |record: &&ContainerRecord| record.gate.is_some_and(|gate| gate.arrival == arrival.id);
        let mut own: Vec<ContainerRecord> = self.containers.values().filter(is_own).cloned().collect();
        if own.iter().filter(|record| record.check_ashore().is_ok()).count() < arrival.placements.len() {
            return Err(
                Code::Overtaken.because("a box of this arrival has left the yard; take out the others one by one")
            );
        }
        // From the top down, so that the arrival's own boxes are not reported as lowered.
        own.sort_by_key(|record| std::cmp::Reverse(record.slot.tier));
        let mut warnings = Vec::new();
        for was in &own {
            let struck = self.strike(&was.number, &mut warnings)?;
            self.log_container(&struck, EventKind::Voided { arrival: arrival.id, from: struck.slot });
        }
        if let Some(call) = self.calls.get_mut(&arrival.call) {
            call.record.tally.withdrawn += 1;
        }
        // A mistyped time must not leave the block's clock in the future.
        if self.blocks.get(&arrival.block).is_some_and(|block| block.record.clock == Some(arrival.arrived_at)) {
            let latest = self
                .in_or_at(&arrival.block)
                .filter_map(|record| record.gate.filter(|gate| gate.counted_at.is_none()))
                .map(|gate| gate.at)
                .max();
            let record = &mut self.block_mut(&arrival.block)?.record;
            (record.clock, record.busy_until) = (latest, None);
        }
        Ok(warnings)
    }

    /// A rolled box takes its place in the booking with it, or the old call would wait for another.
    fn release_booking(&mut self, rolled: &ContainerRecord) -> Result<()> {
        let Some((call, entry)) = rolled.call.as_ref().zip(rolled.entry) else { return Ok(()) };
        let call = self.call_mut(call)?;
        if let Some(index) =
            call.entry(entry).filter(|&index| call.bookings[index].arrived() <= call.bookings[index].terms.count)
        {
            call.bookings[index].terms.count -= 1;
            call.bookings[index].terms.announced.retain(|number| *number != rolled.number);
        }
        call.bookings.retain(|booking| booking.terms.count > 0);
        Ok(())
    }
}
