//! Which entry of a booking a box counts against.

use super::input::Stated;
use crate::store::bookings::BookingRecord;
use crate::store::containers::ContainerRecord;
use crate::yard::{Cargo, ContainerNumber, Length, Port, Weight};

/// What is known of a box before its booking fills in the rest.
#[derive(Debug, Clone, Copy)]
pub struct Clues<'a> {
    pub number: &'a ContainerNumber,
    pub stated: Stated,
    pub port: Option<&'a Port>,
    pub weight: Option<Weight>,
}

impl<'a> From<&'a ContainerRecord> for Clues<'a> {
    fn from(container: &'a ContainerRecord) -> Self {
        Self {
            number: &container.number,
            stated: container.cargo.into(),
            port: container.port.as_ref(),
            weight: container.weight_kg,
        }
    }
}

impl From<Cargo> for Stated {
    fn from(Cargo { length, reefer, imo_class, out_of_gauge }: Cargo) -> Self {
        Self {
            length_ft: Some(length),
            size_type: None,
            reefer: Some(reefer),
            imo_class,
            out_of_gauge: Some(out_of_gauge),
        }
    }
}

/// The index of the entry that fits best, among `entries`, each with the number of boxes it still has room for.
pub fn best_entry<'a>(clues: Clues, entries: impl Iterator<Item = (usize, &'a BookingRecord, u32)>) -> Option<usize> {
    let misfit = |&(_, booking, room): &(usize, &BookingRecord, u32)| {
        let terms = &booking.terms;
        let other_length = clues.stated.length().is_some_and(|length: Length| length != terms.cargo.length);
        let (stated, booked) = (clues.stated, terms.cargo);
        let reefer = stated.reefer.or(stated.size_type.map(|size| size.reefer));
        // Only what the box states can contradict an entry: it inherits the rest.
        let other_cargo = reefer.is_some_and(|reefer| reefer != booked.reefer)
            || stated.imo_class.is_some_and(|class| Some(class) != booked.imo_class)
            || stated.out_of_gauge.is_some_and(|out_of_gauge| out_of_gauge != booked.out_of_gauge);
        (
            !terms.announced.contains(clues.number),
            other_length,
            room == 0,
            clues.port.is_some_and(|port| *port != terms.port),
            other_cargo,
            clues.weight.map_or(0, |weight| weight.kg().abs_diff(terms.weight_kg.kg())),
            booked.imo_class != stated.imo_class,
        )
    };
    entries.min_by_key(misfit).map(|(index, _, _)| index)
}
