//! What a controller does to one booking, and should know about a call's bookings.

use std::collections::BTreeSet;

use crate::terminal::state::doubts;
use crate::terminal::state::doubts::unzoned;
use crate::terminal::{BookingRecord, CallState, Code, EventKind, Failure, Pin, Result, Terminal, booking_id};
use crate::yard::{Bay, BayRange, Footprint, counted, quoted, spelt};

impl CallState {
    fn entries_mut<'a>(&'a mut self, reference: &'a str) -> impl Iterator<Item = &'a mut BookingRecord> {
        self.bookings.iter_mut().filter(move |booking| booking.terms.reference == reference)
    }

    /// The reference that a path names, as the call has it.
    pub fn named_booking(&self, reference: &str) -> Result<String> {
        let unknown = || Failure::not_found("booking", reference, "GET /calls/{call}/bookings");
        self.spelt(reference).map(String::from).ok_or_else(unknown)
    }
}

impl Terminal {
    /// Cancels the boxes still to come. Those that have come stay booked.
    pub fn cancel_booking(&mut self, id: &str, reference: &str) -> Result<()> {
        let call = self.call_mut(id)?;
        for booking in call.entries_mut(reference) {
            booking.terms.count = booking.terms.count.min(booking.arrived());
            booking.terms.announced.clear();
        }
        call.bookings.retain(|booking| booking.terms.count > 0);
        let entries = Some(call.entries_of(reference).map(|(_, booking)| booking.terms.clone()).collect());
        self.log_call(id, EventKind::BookingCancelled { booking: reference.into(), entries });
        Ok(())
    }

    /// Frees the slots of the boxes still to come. Unlike a cancellation, it teaches the forecast.
    pub fn no_show(&mut self, id: &str, reference: &str) -> Result<()> {
        let mut boxes = 0;
        for booking in self.call_mut(id)?.entries_mut(reference) {
            boxes += booking.due();
            booking.no_shows += booking.due();
        }
        self.log_call(id, EventKind::BookingNoShow { booking: reference.into(), boxes });
        Ok(())
    }

    /// Expects the booking's boxes again.
    pub fn take_no_show_back(&mut self, id: &str, reference: &str) -> Result<()> {
        let entries = self.call_mut(id)?.entries_mut(reference);
        let boxes = entries.map(|booking| std::mem::take(&mut booking.no_shows)).sum();
        if boxes > 0 {
            *self.pending.newly_booked.entry(id.to_owned()).or_default() += boxes;
            self.log_call(id, EventKind::BookingExpectedAgain { booking: reference.into(), boxes });
        }
        Ok(())
    }

    /// `None` lifts the pin.
    pub fn pin(&mut self, id: &str, reference: &str, pin: Option<Pin>) -> Result<()> {
        self.call_mut(id)?.entries_mut(reference).for_each(|booking| booking.pin = pin.clone());
        self.log_call(id, EventKind::BookingPinned { booking: reference.into(), pin });
        Ok(())
    }

    /// A pin on these bays of one of the call's blocks. A call with one block need not name it.
    pub fn pin_for(&self, call: &str, block: Option<String>, BayRange { from_bay, to_bay }: BayRange) -> Result<Pin> {
        let blocks = &self.open_call(call)?.record.blocks;
        let block = match (block, &blocks[..]) {
            (Some(block), _) if let Some(own) = spelt(&block, blocks.iter().map(String::as_str)) => own.to_owned(),
            (None, [only]) => only.clone(),
            (block, _) => {
                let detail = format!(
                    "{} is not a block of the call; name one of {}",
                    quoted(&block.unwrap_or_default()),
                    blocks.join(", ")
                );
                return Err(Code::UnknownReference.because(detail).at("block"));
            }
        };
        let layout = &self.block(&block)?.record.layout;
        if !(Bay(1) <= from_bay && from_bay <= to_bay && to_bay <= Bay(layout.bays)) {
            let last = layout.last_bay_name();
            let detail = format!("these are not bays of the block, whose last is named {last}; give a rising range");
            return Err(Failure::invalid("to_bay", detail));
        }
        Ok(Pin { block, from_bay, to_bay })
    }

    /// For each entry of a pinned booking whose bays have too few slots for its boxes to come.
    pub fn pin_warnings(&self, id: &str, reference: &str) -> Result<Vec<String>> {
        let mut warnings = Vec::new();
        for (_, booking) in self.call(id)?.entries_of(reference) {
            let Some(Pin { block, from_bay, to_bay }) = &booking.pin else { continue };
            let pinned = BayRange { from_bay: *from_bay, to_bay: *to_bay };
            let yard = self.yard(block)?.yard;
            let cargo = booking.terms.cargo;
            let mut slots = 0;
            for stack in yard.stacks().filter(|&stack| yard.accepts(cargo, stack)) {
                if pinned.covers(Footprint::new(yard.bay(stack), cargo.length).range()) {
                    slots += (yard.tiers() - yard.boxes(stack).len()) as u32;
                }
            }
            if slots < booking.due() {
                let boxes = counted(booking.due(), "box", "boxes");
                warnings.push(format!(
                    "the pinned bays have room for {slots} of the {boxes} to come ({cargo}), so the rest will go elsewhere"
                ));
            }
        }
        Ok(warnings)
    }

    /// What a planner should know about the call's bookings.
    pub fn booking_warnings(&self, id: &str) -> Result<Vec<String>> {
        let (call, mut warnings) = (self.call(id)?, BTreeSet::new());
        let ids: BTreeSet<_> = call.bookings.iter().map(|booking| booking_id(&call.record, booking.entry)).collect();
        for name in &call.record.blocks {
            let block = self.block(name)?;
            let own = block.plan.unplaced.iter().filter(|(booking, _)| ids.contains(booking));
            let unplaced: u32 = own.map(|&(_, boxes)| boxes).sum();
            warnings.extend((unplaced > 0).then(|| {
                format!(
                    "{} not fit block {name} as it stands now",
                    counted(unplaced, "of the call's boxes does", "of the call's boxes do")
                )
            }));
            let due = call.bookings.iter().filter(|booking| booking.shares.contains_key(name));
            warnings.extend(due.flat_map(|booking| unzoned(name, &block.record.layout, booking.terms.cargo)));
        }
        for container in self.containers_of(id) {
            let differs =
                |booking: &&BookingRecord| !booking.terms.cargo.is_plain() && booking.terms.cargo != container.cargo;
            if let Some(booking) = call.booking_of(container).filter(differs) {
                let (number, recorded, booked) = (&container.number, container.cargo, booking.terms.cargo);
                warnings.insert(format!("{number} is recorded as {recorded} but booked as {booked}; check the box"));
            }
        }
        warnings.extend(doubts::of_bookings(call));
        Ok(warnings.into_iter().collect())
    }
}
