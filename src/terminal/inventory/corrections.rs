//! New facts for boxes in the yard.

use crate::terminal::state::doubts;
use crate::terminal::state::doubts::unzoned;
use crate::terminal::{Code, ContainerRecord, EventKind, Particulars, Result, Stated, Terminal};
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
    pub particulars: Particulars,
}

impl Patch {
    pub(in crate::terminal) fn applied(&self, was: &ContainerRecord) -> Result<ContainerRecord> {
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
        now.customer = self.particulars.customer.clone().or(now.customer);
        let papers = self.particulars.applied(now.papers(), now.cargo, now.call.is_some());
        Ok(now.with_papers(papers))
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
    pub(in crate::terminal) fn record_facts(
        &mut self,
        was: &ContainerRecord,
        mut now: ContainerRecord,
        warnings: &mut Vec<String>,
    ) -> Result<()> {
        self.enter(Some(was), &mut now, warnings)?;
        if now.call != was.call {
            now.customer =
                now.customer.filter(|customer| Some(customer) != was.customer.as_ref()).or(self.customer_of(was));
            self.release_booking(was)?;
        }
        was.call.iter().for_each(|call| self.touch_call(call));
        let kind = match now.call == was.call {
            true => EventKind::Amended { was: was.into(), now: (&now).into() },
            false => EventKind::Rolled { was: was.into(), now: (&now).into() },
        };
        self.log_container(&now, kind);
        warnings.extend(now.turns_truck_away());
        if now.papers().pickup.is_some() && now.papers().bill != was.papers().bill {
            warnings.push(format!(
                "a truck waits for {} under its old bill; if it may not have the box, withdraw its pick-up",
                now.number
            ));
        }
        self.containers.insert(now.number.clone(), now);
        Ok(())
    }

    /// Checks a record that is new or changed against its call, and finds its entry there.
    pub(in crate::terminal) fn enter(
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

    pub(in crate::terminal) fn strand(&mut self, container: &ContainerRecord) {
        self.log_container(container, EventKind::Stranded {});
        let stranded =
            ContainerRecord { call: None, entry: None, customer: self.customer_of(container), ..container.clone() };
        self.containers.insert(container.number.clone(), stranded);
    }
}
