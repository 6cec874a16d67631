//! How a twin yard takes the real one's bookings and boxes, which were checked there.

use std::collections::BTreeSet;

use crate::terminal::state::container::Sighting;
use crate::terminal::{BookingRecord, ContainerRecord, Result, Terminal};
use crate::yard::Time;

impl Terminal {
    /// Entries keep their numbers, so that boxes count against the same ones in both yards.
    pub fn adopt_bookings(&mut self, id: &str, set: Vec<BookingRecord>, gone: &[u32]) -> Result<()> {
        if set.is_empty() && gone.is_empty() {
            return Ok(());
        }
        let call = self.call_mut(id)?;
        call.bookings.retain(|booking| !gone.contains(&booking.entry));
        let mut added = 0;
        for new in set {
            match call.bookings.binary_search_by_key(&new.entry, |booking| booking.entry) {
                Ok(index) => {
                    let own = &mut call.bookings[index];
                    added += new.terms.count.saturating_sub(own.terms.count);
                    *own = BookingRecord { terms: new.terms, pin: new.pin, no_shows: new.no_shows, ..own.clone() };
                }
                Err(index) => {
                    added += new.terms.count;
                    call.bookings.insert(
                        index,
                        BookingRecord { forecast_at: None, came: None, shares: Default::default(), ..new },
                    );
                }
            }
        }
        *self.pending.newly_booked.entry(id.to_owned()).or_default() += added;
        Ok(())
    }

    fn adopt(&mut self, mut record: ContainerRecord) {
        record.call.take_if(|call| self.open_call(call).is_err());
        let was = self.containers.insert(record.number.clone(), record.clone());
        let counts =
            |one: &ContainerRecord| (one.call.clone(), one.entry, one.port.clone(), one.weight_kg, one.is_held());
        if was.as_ref().is_none_or(|was| counts(was) != counts(&record) || was.cargo != record.cargo) {
            self.touch_block(&record.block);
            was.and_then(|was| was.call).iter().chain(&record.call).for_each(|call| self.touch_call(call));
        }
    }

    /// `amended` boxes stay where they are here. `found` ones go on top of the stack that they have there, or nearby.
    pub fn adopt_boxes(&mut self, found: Vec<ContainerRecord>, amended: Vec<ContainerRecord>) -> Result<()> {
        let mut unsettled = BTreeSet::new();
        for real in amended {
            let Some(own) = self.containers.get(&real.number) else { continue };
            unsettled.extend((own.cargo != real.cargo).then(|| own.block.clone()));
            self.adopt(real.in_place_of(own));
        }
        for real in found {
            if self.blocks.contains_key(&real.block) && !self.containers.contains_key(&real.number) {
                let seen =
                    Some(Sighting { at: Time::UNIX_EPOCH, slot: real.slot, recorded: real.slot, has_moved: true });
                unsettled.insert(real.block.clone());
                self.adopt(ContainerRecord { seen, ..real.in_place_of(&real) });
            }
        }
        for block in &unsettled {
            self.settle(block, &mut Vec::new())?;
        }
        for one in self.containers.values_mut().filter(|one| unsettled.contains(&one.block)) {
            one.seen = None;
        }
        Ok(())
    }
}
