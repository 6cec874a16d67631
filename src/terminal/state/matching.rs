//! Which entry of a booking a box counts against.

use crate::terminal::{BookingRecord, CallState, ContainerRecord, Declared};
use crate::yard::{ContainerNumber, Length, quoted, spelt};

/// The entries that have a reference. Another letter case counts only where none has it as it is written.
pub fn holding<'a>(reference: &str, entries: impl Iterator<Item = &'a BookingRecord>) -> Vec<&'a BookingRecord> {
    let alike = entries.filter(|entry| entry.terms.reference.eq_ignore_ascii_case(reference));
    let (exact, others): (Vec<_>, Vec<_>) = alike.partition(|entry| entry.terms.reference == reference);
    if exact.is_empty() { others } else { exact }
}

/// The warning for a box whose booking is unknown, or is known but has no entry of its `length`.
pub(in crate::terminal) fn unbooked(number: &ContainerNumber, reference: &str, length: Option<Length>) -> String {
    match (quoted(reference), length.map(Length::feet)) {
        (reference, None) => format!("the call has no booking {reference}, so {number} is taken as unbooked"),
        (reference, Some(feet)) => {
            format!("{number} differs from booking {reference} in length ({feet} ft), so it is taken as unbooked")
        }
    }
}

/// The index of the entry that fits best, among `entries`, each with the number of boxes it still has room for.
pub fn best_entry<'a>(
    clues: &Declared,
    entries: impl Iterator<Item = (usize, &'a BookingRecord, u32)>,
) -> Option<usize> {
    let misfit = |&(_, booking, room): &(usize, &BookingRecord, u32)| {
        let terms = &booking.terms;
        let other_length = clues.stated.length().is_some_and(|length: Length| length != terms.cargo.length);
        let (stated, booked) = (clues.stated, terms.cargo);
        let reefer = stated.reefer.or(stated.size_type.map(|size| size.reefer));
        // Only what the box states can contradict an entry: it inherits the rest.
        let other_cargo = reefer.is_some_and(|reefer| reefer != booked.reefer)
            || stated.imo_class.is_some_and(|class| booked.imo_classes().all(|own| own != class))
            || stated.out_of_gauge.is_some_and(|out_of_gauge| out_of_gauge != booked.out_of_gauge)
            || stated.empty.is_some_and(|empty| empty != booked.empty);
        (
            other_length,
            !terms.announced.contains(&clues.number),
            room == 0,
            clues.port.as_ref().is_some_and(|port| *port != terms.port),
            other_cargo,
            clues.weight.map_or(0, |weight| weight.kg().abs_diff(terms.weight_kg.kg())),
            booked.imo_class != stated.imo_class,
        )
    };
    entries.min_by_key(misfit).map(|(index, _, _)| index)
}

impl CallState {
    /// The reference as the call has it, if it does.
    pub fn spelt(&self, reference: &str) -> Option<&str> {
        spelt(reference, self.bookings.iter().map(|booking| &*booking.terms.reference))
    }

    /// The reference that the box names, or else the one that has announced it.
    pub(in crate::terminal) fn reference_of<'a>(&'a self, declared: &'a Declared) -> Option<&'a str> {
        let announcing = || self.bookings.iter().find(|booking| booking.terms.announced.contains(&declared.number));
        declared
            .booking
            .as_deref()
            .map(|named| self.spelt(named).unwrap_or(named))
            .or_else(|| Some(&announcing()?.terms.reference))
    }

    /// The index of the entry that fits the box best, given the `room` that each has left.
    pub fn best_entry(&self, declared: &Declared, room: impl Fn(&BookingRecord) -> u32) -> Option<usize> {
        let entries = self.entries_of(self.reference_of(declared)?);
        best_entry(declared, entries.map(|(index, booking)| (index, booking, room(booking))))
    }

    /// Gives a box its booking's reference, and the entry that it counts against: never one of another length.
    /// Says so if the booking that it names has no such entry.
    pub(in crate::terminal) fn match_box(&self, container: &mut ContainerRecord) -> Option<String> {
        let declared = Declared::from(&*container);
        let nearest = self.best_entry(&declared, BookingRecord::room).map(|index| &self.bookings[index]);
        container.entry =
            nearest.filter(|booking| booking.terms.cargo.length == container.cargo.length).map(|booking| booking.entry);
        container.booking = self.reference_of(&declared).map(String::from);
        let reference = container.booking.as_deref().filter(|_| container.entry.is_none())?;
        Some(unbooked(&container.number, reference, nearest.map(|_| container.cargo.length)))
    }
}
