//! Puts new booking entries in place of old ones, disturbing as little as it can.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::matching::best_entry;
use super::{BookingRecord, CallState, EventKind, Result, Terminal, Terms};

/// Which references a list speaks for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    ItsOwn,
    WholeCall,
}

/// What a list did to each reference.
#[derive(Debug, Default)]
pub struct Amended {
    pub added: Vec<String>,
    pub changed: Vec<String>,
    pub unchanged: Vec<String>,
    added_boxes: u32,
}

impl CallState {
    /// The bookings with `new` in place of the old entries of its references. An entry for the same kind of box keeps
    /// its number, and with it its reserved slots.
    fn amended(
        &self,
        new: Vec<Terms>,
        reach: Reach,
        amendment: &mut Amended,
    ) -> (Vec<BookingRecord>, BTreeSet<String>) {
        let mut old: BTreeMap<&str, Vec<&BookingRecord>> = BTreeMap::new();
        self.bookings.iter().for_each(|booking| old.entry(&booking.terms.reference).or_default().push(booking));
        let mut listed: BTreeMap<String, Vec<&Terms>> = BTreeMap::new();
        new.iter().for_each(|terms| listed.entry(terms.reference.clone()).or_default().push(terms));

        let (mut bookings, mut differing) = (Vec::new(), BTreeSet::new());
        for (reference, terms) in &listed {
            match old.get(&**reference) {
                None => amendment.added.push(reference.clone()),
                Some(was) if was.iter().map(|booking| &booking.terms).eq(terms.iter().copied()) => {
                    amendment.unchanged.push(reference.clone());
                    continue;
                }
                Some(_) => amendment.changed.push(reference.clone()),
            }
            differing.insert(reference.clone());
        }
        if reach == Reach::WholeCall {
            differing
                .extend(old.keys().filter(|reference| !listed.contains_key(**reference)).map(|text| text.to_string()));
        }
        bookings.extend(self.bookings.iter().filter(|booking| !differing.contains(&booking.terms.reference)).cloned());

        let mut next = self.bookings.last().map_or(0, |booking| booking.entry);
        let mut places: HashMap<&str, usize> = HashMap::new();
        for terms in new.iter().filter(|terms| differing.contains(&terms.reference)) {
            let (was, place) = (old.get(&*terms.reference), places.entry(&terms.reference).or_default());
            let kept = was.and_then(|was| was.get(*place));
            *place += 1;
            let same_kind = kept.filter(|kept| (kept.terms.cargo, &kept.terms.port) == (terms.cargo, &terms.port));
            next += u32::from(kept.is_none());
            amendment.added_boxes += terms.count.saturating_sub(same_kind.map_or(0, |kept| kept.terms.count));
            bookings.push(BookingRecord {
                call: self.record.id.clone(),
                entry: kept.map_or(next, |kept| kept.entry),
                terms: terms.clone(),
                pin: was.and_then(|was| was[0].pin.clone()),
                no_shows: 0,
                forecast_at: kept.filter(|kept| kept.came.is_some()).and_then(|kept| kept.forecast_at),
                came: None,
                shares: same_kind.map(|kept| kept.shares.clone()).unwrap_or_default(),
            });
        }
        bookings.sort_by_key(|booking| booking.entry);
        (bookings, differing)
    }
}

impl Terminal {
    pub fn replace_bookings(&mut self, id: &str, terms: Vec<Terms>, reach: Reach) -> Result<Amended> {
        let mut amendment = Amended::default();
        let (bookings, differing) = self.open_call(id)?.amended(terms, reach, &mut amendment);
        *self.pending.newly_booked.entry(id.to_owned()).or_default() += amendment.added_boxes;
        self.set_bookings(id, bookings, &differing)?;
        Ok(amendment)
    }

    /// Stores the call's bookings, of which the `differing` references are new, changed or gone.
    fn set_bookings(&mut self, id: &str, bookings: Vec<BookingRecord>, differing: &BTreeSet<String>) -> Result<()> {
        if differing.is_empty() {
            return Ok(());
        }
        let mut entries: BTreeMap<&str, Vec<usize>> =
            differing.iter().map(|reference| (&**reference, Vec::new())).collect();
        for (index, booking) in bookings.iter().enumerate() {
            entries.get_mut(&*booking.terms.reference).into_iter().for_each(|list| list.push(index));
        }
        for (reference, indices) in &entries {
            let entries: Vec<Terms> = indices.iter().map(|&index| bookings[index].terms.clone()).collect();
            let booking = reference.to_string();
            match entries.is_empty() {
                true => self.log_call(id, EventKind::BookingCancelled { booking, entries: Some(entries) }),
                false => self.log_call(id, EventKind::BookingSet { booking, entries }),
            }
        }
        // Boxes that have come count against the new entries, also those that came before their booking did.
        let mut room: Vec<u32> = bookings.iter().map(|booking| booking.terms.count).collect();
        for container in self.containers.values_mut().filter(|container| container.call.as_deref() == Some(id)) {
            if let Some(indices) = container.booking.as_deref().and_then(|reference| entries.get(reference)) {
                let best = best_entry(
                    &(&*container).into(),
                    indices.iter().map(|&index| (index, &bookings[index], room[index])),
                );
                best.into_iter().for_each(|index| room[index] = room[index].saturating_sub(1));
                container.entry = best.map(|index| bookings[index].entry);
            }
        }
        self.call_mut(id)?.bookings = bookings;
        Ok(())
    }
}
