//! Puts new booking entries in place of old ones, disturbing as little as it can.

use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};
use std::hash::Hash;

use crate::terminal::state::matching::best_entry;
use crate::terminal::{BookingRecord, CallState, EventKind, Result, Terminal, Terms};
use crate::yard::{ContainerNumber, Length, counted, quoted, spelt};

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
    pub warnings: Vec<String>,
    added_boxes: u32,
}

/// For each new entry, the old one of its reference that it carries on: the same in all, else for the same cargo and
/// port, else of the same length.
fn predecessors<'a>(old: &[&'a BookingRecord], new: &[Terms]) -> Vec<Option<&'a BookingRecord>> {
    fn pair<'a, K: Hash + Eq>(
        old: &mut [Option<&'a BookingRecord>],
        new: &[Terms],
        found: &mut [Option<&'a BookingRecord>],
        key: fn(&Terms) -> K,
    ) {
        let mut free: HashMap<(String, K), VecDeque<usize>> = HashMap::new();
        for (index, booking) in old.iter().enumerate().filter_map(|(index, booking)| Some((index, (*booking)?))) {
            free.entry((booking.terms.reference.clone(), key(&booking.terms))).or_default().push_back(index);
        }
        for (terms, found) in new.iter().zip(found).filter(|(_, found)| found.is_none()) {
            let index = free.get_mut(&(terms.reference.clone(), key(terms))).and_then(VecDeque::pop_front);
            *found = index.and_then(|index| old[index].take());
        }
    }
    let (mut old, mut found): (Vec<_>, _) = (old.iter().copied().map(Some).collect(), vec![None; new.len()]);
    pair(&mut old, new, &mut found, Terms::clone);
    pair(&mut old, new, &mut found, |terms| (terms.cargo, terms.port.clone(), terms.weight_kg));
    pair(&mut old, new, &mut found, |terms| (terms.cargo, terms.port.clone()));
    pair(&mut old, new, &mut found, |terms| terms.cargo.length);
    found
}

/// The references by their upper case, so that each can be looked up in any.
fn by_upper_case<'a>(references: impl Iterator<Item = &'a str>) -> impl Fn(&str) -> Option<&'a str> {
    let mut alike: HashMap<String, BTreeSet<&str>> = HashMap::new();
    references.for_each(|reference| _ = alike.entry(reference.to_ascii_uppercase()).or_default().insert(reference));
    move |name| spelt(name, alike.get(&name.to_ascii_uppercase())?.iter().copied())
}

impl CallState {
    /// Writes each reference as the call has it, unless the list itself tells two spellings apart.
    fn respell(&self, new: &mut [Terms], warnings: &mut Vec<String>) {
        let known = by_upper_case(self.bookings.iter().map(|booking| &*booking.terms.reference));
        let listed: BTreeSet<String> = new.iter().map(|terms| terms.reference.clone()).collect();
        let (in_list, mut respelt) = (by_upper_case(listed.iter().map(String::as_str)), BTreeSet::new());
        for terms in new {
            if let Some(own) =
                known(&terms.reference).filter(|&own| own != terms.reference && in_list(own) == Some(&terms.reference))
            {
                respelt.insert(format!("booking {} is taken to be {}", quoted(&terms.reference), quoted(own)));
                terms.reference = own.to_owned();
            }
        }
        warnings.extend(respelt);
    }

    /// The bookings with `new` in place of the old entries of its references. An entry keeps the number of its predecessor,
    /// and with it its reserved slots and its no-shows.
    fn amended(
        &self,
        mut new: Vec<Terms>,
        reach: Reach,
        amendment: &mut Amended,
    ) -> (Vec<BookingRecord>, BTreeSet<String>) {
        self.respell(&mut new, &mut amendment.warnings);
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
                Some(was) => {
                    amendment.changed.push(reference.clone());
                    let come: u32 = was.iter().map(|booking| booking.arrived()).sum();
                    let booked: u32 = terms.iter().map(|terms| terms.count).sum();
                    if booked < come {
                        let reference = quoted(reference);
                        let boxes = counted(booked, "box", "boxes");
                        amendment.warnings.push(format!(
                            "booking {reference} is now for {boxes}, but {come} have come; roll the others, or take them out"
                        ));
                    }
                }
            }
            differing.insert(reference.clone());
        }
        if reach == Reach::WholeCall {
            differing
                .extend(old.keys().filter(|reference| !listed.contains_key(**reference)).map(|text| text.to_string()));
        }
        bookings.extend(self.bookings.iter().filter(|booking| !differing.contains(&booking.terms.reference)).cloned());

        new.retain(|terms| differing.contains(&terms.reference));
        let replaced: Vec<_> =
            self.bookings.iter().filter(|booking| differing.contains(&booking.terms.reference)).collect();
        let kept = predecessors(&replaced, &new);
        // No-shows that their own entry no longer holds pass to new boxes of their length, as when an entry is split.
        let own_no_shows =
            |terms: &Terms, kept: &BookingRecord| kept.no_shows.min(terms.count.saturating_sub(kept.arrived()));
        let mut loose: HashMap<(&str, Length), u32> = HashMap::new();
        for BookingRecord { terms, no_shows, .. } in &replaced {
            *loose.entry((&terms.reference, terms.cargo.length)).or_default() += no_shows;
        }
        for (terms, kept) in new.iter().zip(&kept).filter_map(|(terms, kept)| Some((terms, (*kept)?))) {
            *loose.entry((&terms.reference, terms.cargo.length)).or_default() -= own_no_shows(terms, kept);
        }

        let mut next = self.bookings.last().map_or(0, |booking| booking.entry);
        for (terms, kept) in new.iter().zip(kept) {
            let same_kind = kept.filter(|kept| (kept.terms.cargo, &kept.terms.port) == (terms.cargo, &terms.port));
            let loose = loose.entry((&terms.reference, terms.cargo.length)).or_default();
            let passed = terms.count.saturating_sub(kept.map_or(0, |kept| kept.terms.count)).min(*loose);
            *loose -= passed;
            next += u32::from(kept.is_none());
            amendment.added_boxes += terms.count.saturating_sub(passed + same_kind.map_or(0, |kept| kept.terms.count));
            bookings.push(BookingRecord {
                call: self.record.id.clone(),
                entry: kept.map_or(next, |kept| kept.entry),
                terms: terms.clone(),
                pin: old.get(&*terms.reference).and_then(|was| was[0].pin.clone()),
                no_shows: passed + kept.map_or(0, |kept| own_no_shows(terms, kept)),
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
        let mut before: HashMap<&str, Vec<Terms>> = HashMap::new();
        for BookingRecord { terms, .. } in &self.call(id)?.bookings {
            if let Some(reference) = differing.get(&terms.reference) {
                before.entry(reference).or_default().push(terms.clone());
            }
        }
        for (reference, indices) in &entries {
            let entries: Vec<Terms> = indices.iter().map(|&index| bookings[index].terms.clone()).collect();
            let (booking, was) = (reference.to_string(), before.remove(reference).unwrap_or_default());
            match entries.is_empty() {
                true => self.log_call(id, EventKind::BookingCancelled { booking, entries: Some(entries) }),
                false => self.log_call(id, EventKind::BookingSet { booking, entries, was }),
            }
        }
        // Boxes that have come count against the new entries, also those that came before their booking did.
        let mut room: Vec<u32> = bookings.iter().map(|booking| booking.terms.count).collect();
        let known = by_upper_case(
            differing.iter().map(String::as_str).chain(bookings.iter().map(|booking| &*booking.terms.reference)),
        );
        let announced: HashMap<&ContainerNumber, &str> = bookings
            .iter()
            .flat_map(|booking| booking.terms.announced.iter().map(|number| (number, &*booking.terms.reference)))
            .collect();
        let mut boxes: Vec<_> =
            self.containers.values_mut().filter(|container| container.call.as_deref() == Some(id)).collect();
        boxes.sort_by_key(|container| container.gate.map(|gate| gate.arrival_no));
        for container in boxes {
            let reference = container.booking.as_deref().map_or(announced.get(&container.number).copied(), &known);
            let Some((reference, indices)) = reference.and_then(|reference| entries.get_key_value(reference)) else {
                continue;
            };
            let fitting = indices.iter().filter(|&&index| bookings[index].terms.cargo.length == container.cargo.length);
            let best = best_entry(&(&*container).into(), fitting.map(|&index| (index, &bookings[index], room[index])));
            best.into_iter().for_each(|index| room[index] = room[index].saturating_sub(1));
            (container.booking, container.entry) =
                (Some(reference.to_string()), best.map(|index| bookings[index].entry));
        }
        drop(known);
        self.call_mut(id)?.bookings = bookings;
        Ok(())
    }
}
