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
        let own = clues.stated.cargo(Some(Cargo::plain(terms.cargo.length)));
        (
            !terms.announced.contains(clues.number),
            other_length,
            room == 0,
            clues.port.is_some_and(|port| *port != terms.port),
            own.is_ok_and(|own| own != terms.cargo),
            clues.weight.map_or(0, |weight| weight.kg().abs_diff(terms.weight_kg.kg())),
        )
    };
    entries.min_by_key(misfit).map(|(index, _, _)| index)
}
