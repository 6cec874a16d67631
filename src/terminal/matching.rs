//! Which entry of a booking a box counts against.

use super::{BookingRecord, CallState, ContainerRecord, Failure, Result};
use crate::yard::{Cargo, ContainerNumber, ImoClass, ImoClasses, Length, Port, SizeType, Weight, quoted, spelt};

/// What is said of a box, before its booking or its record fills in the rest.
#[derive(Debug, Clone)]
pub struct Declared {
    pub number: ContainerNumber,
    pub booking: Option<String>,
    pub port: Option<Port>,
    pub weight: Option<Weight>,
    pub stated: Stated,
}

impl From<&ContainerRecord> for Declared {
    fn from(container: &ContainerRecord) -> Self {
        let ContainerRecord { number, booking, port, weight_kg: weight, cargo, .. } = container.clone();
        Self { number, booking, port, weight, stated: cargo.into() }
    }
}

/// What is said about a box's size and special needs.
#[derive(Debug, Clone, Copy, Default)]
pub struct Stated {
    pub length_ft: Option<Length>,
    pub size_type: Option<SizeType>,
    pub reefer: Option<bool>,
    pub imo_class: Option<ImoClass>,
    pub other_imo_classes: Option<ImoClasses>,
    pub out_of_gauge: Option<bool>,
}

impl Stated {
    pub fn length(self) -> Option<Length> {
        self.length_ft.or(self.size_type.map(|size| size.length))
    }

    /// The box, with what is not stated taken from `booked`.
    pub fn cargo(self, booked: Option<Cargo>) -> Result<Cargo> {
        if let Some((length, size)) = self.length_ft.zip(self.size_type).filter(|(length, size)| *length != size.length)
        {
            let (stated, coded) = (length.feet(), size.length.feet());
            let detail = format!("the length is {stated} ft, but the size code means {coded} ft; correct one of them");
            return Err(Failure::invalid("size_type", detail));
        }
        let missing = || Failure::invalid("length_ft", "the box has no length; state its length or its size code");
        let length = self.length().or(booked.map(|cargo| cargo.length)).ok_or_else(missing)?;
        let booked = booked.unwrap_or(Cargo::plain(length));
        let cargo = Cargo {
            length,
            reefer: self.reefer.unwrap_or(booked.reefer || self.size_type.is_some_and(|size| size.reefer)),
            out_of_gauge: self
                .out_of_gauge
                .unwrap_or(booked.out_of_gauge || self.size_type.is_some_and(|size| size.is_platform)),
            ..booked
        };
        // Naming one of its classes does not deny the others.
        let is_as_booked = self.imo_class.is_none_or(|class| booked.imo_classes().any(|own| own == class));
        Ok(match self.other_imo_classes {
            None if is_as_booked => cargo,
            others => cargo
                .with_classes(self.imo_class.or(booked.imo_class).into_iter().chain(others.unwrap_or_default().iter())),
        })
    }
}

impl From<Cargo> for Stated {
    fn from(Cargo { length, reefer, imo_class, other_imo_classes, out_of_gauge }: Cargo) -> Self {
        let (reefer, out_of_gauge) = (Some(reefer), Some(out_of_gauge));
        let other_imo_classes = Some(other_imo_classes).filter(|others| !others.is_empty());
        Self { length_ft: Some(length), size_type: None, reefer, imo_class, other_imo_classes, out_of_gauge }
    }
}

/// The entries that have a reference. Another letter case counts only where none has it as it is written.
pub fn holding<'a>(reference: &str, entries: impl Iterator<Item = &'a BookingRecord>) -> Vec<&'a BookingRecord> {
    let alike = entries.filter(|entry| entry.terms.reference.eq_ignore_ascii_case(reference));
    let (exact, others): (Vec<_>, Vec<_>) = alike.partition(|entry| entry.terms.reference == reference);
    if exact.is_empty() { others } else { exact }
}

/// The warning for a box whose booking is unknown, or is known but has no entry of its `length`.
pub(super) fn unbooked(number: &ContainerNumber, reference: &str, length: Option<Length>) -> String {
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
            || stated.out_of_gauge.is_some_and(|out_of_gauge| out_of_gauge != booked.out_of_gauge);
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
    pub(super) fn reference_of<'a>(&'a self, declared: &'a Declared) -> Option<&'a str> {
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
    pub(super) fn match_box(&self, container: &mut ContainerRecord) -> Option<String> {
        let declared = Declared::from(&*container);
        let nearest = self.best_entry(&declared, BookingRecord::room).map(|index| &self.bookings[index]);
        container.entry =
            nearest.filter(|booking| booking.terms.cargo.length == container.cargo.length).map(|booking| booking.entry);
        container.booking = self.reference_of(&declared).map(String::from);
        let reference = container.booking.as_deref().filter(|_| container.entry.is_none())?;
        Some(unbooked(&container.number, reference, nearest.map(|_| container.cargo.length)))
    }
}
