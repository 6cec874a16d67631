//! What each box at the gate is: its own facts, with the rest from its booking.

use std::collections::HashMap;

use uuid::Uuid;

use crate::terminal::state::doubts;
use crate::terminal::state::matching::unbooked;
use crate::terminal::{BookingRecord, CallState, Code, Declared, Failure, Known, Papers, Result, Terminal};
use crate::yard::{Cargo, ContainerNumber, Port, Time, Weight, quoted};

/// One truck at the gate, or a customer's whole batch.
#[derive(Debug, Clone)]
pub struct Truck {
    /// The id that its arrival will have.
    pub id: Uuid,
    pub call: String,
    /// For the boxes that name none.
    pub booking: Option<String>,
    pub at: Time,
    /// When it was reported, by the wall clock. An `at` near this is always believed.
    pub received_at: Time,
    pub plate: Option<String>,
    /// Never empty.
    pub boxes: Vec<Declared>,
    /// For those of them that have any.
    pub papers: HashMap<ContainerNumber, Papers>,
}

/// A box at the gate with all its facts.
#[derive(Debug)]
pub struct Identified {
    pub number: ContainerNumber,
    pub reference: Option<String>,
    /// The index of its entry among the call's bookings.
    pub booking: Option<usize>,
    pub port: Port,
    pub cargo: Cargo,
    pub weight: Weight,
}

impl Terminal {
    pub(in crate::terminal) fn identify(
        &self,
        call: &CallState,
        truck: &Truck,
        known: &Known,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Identified>> {
        let mut boxes = Vec::new();
        for (index, container) in truck.boxes.iter().enumerate() {
            let at = |failure: Failure| match failure.field.as_deref() {
                Some("booking") if container.booking.is_none() => failure,
                _ => failure.at(format!("containers[{index}]")),
            };
            self.check_absent(known, &container.number).map_err(at)?;
            let verified = known.weights.get(&container.number).and_then(|verified| verified.weight_kg);
            if let Some((verified, stated)) =
                verified.zip(container.weight).filter(|(verified, stated)| verified != stated)
            {
                let (number, verified, stated) = (&container.number, verified.kg(), stated.kg());
                warnings.push(format!("{number} has a verified weight of {verified} kg, which overrules {stated} kg"));
            }
            let booking = container.booking.clone().or_else(|| truck.booking.clone());
            let declared = Declared { booking, weight: verified.or(container.weight), ..container.clone() };
            boxes.push(identify_one(call, &declared, &boxes, warnings).map_err(at)?);
        }
        Ok(boxes)
    }
}

fn identify_one(
    call: &CallState,
    clues: &Declared,
    before: &[Identified],
    warnings: &mut Vec<String>,
) -> Result<Identified> {
    let (number, reference) = (&clues.number, call.reference_of(clues));
    let room = |booking: &BookingRecord| {
        let taken = before
            .iter()
            .filter(|earlier| earlier.booking.is_some_and(|index| call.bookings[index].entry == booking.entry));
        booking.room().saturating_sub(taken.count() as u32)
    };
    let booking = call.best_entry(clues, room);
    let terms = booking.map(|index| &call.bookings[index].terms);

    let missing = |field: &str, fact: &str| match reference {
        Some(reference) => Code::UnknownReference
            .because(format!("the call has no booking {}; check it, or state the box's {fact}", quoted(reference)))
            .at("booking"),
        None => Failure::invalid(field, format!("{number} has no booking; give one, or state its {fact}")),
    };
    let port = clues.port.as_ref().or(terms.map(|terms| &terms.port)).ok_or_else(|| missing("port", "port"))?;
    let tare = clues.stated.length().filter(|_| clues.stated.empty == Some(true)).map(Weight::tare);
    let weight =
        clues.weight.or(terms.map(|terms| terms.weight_kg)).or(tare).ok_or_else(|| missing("weight_kg", "weight"))?;
    clues.stated.length().or(terms.map(|terms| terms.cargo.length)).ok_or_else(|| missing("length_ft", "length"))?;
    let cargo = clues.stated.cargo(terms.map(|terms| terms.cargo))?;
    call.record.check_port(port)?;

    let booking = booking.filter(|&index| call.bookings[index].terms.cargo.length == cargo.length);
    let doubt = match (reference.map(quoted), booking.zip(terms)) {
        (None, _) | (_, None) => reference.map(|reference| unbooked(number, reference, terms.map(|_| cargo.length))),
        (Some(reference), Some((index, _))) if room(&call.bookings[index]) == 0 => {
            Some(format!("{number} is one more than booking {reference} holds"))
        }
        (Some(reference), Some((_, terms))) if *port != terms.port => {
            Some(format!("{number} differs from booking {reference} in its port"))
        }
        (Some(reference), Some((_, terms))) => {
            let would_differ = |(_, other): (usize, &BookingRecord)| {
                let as_that = clues.stated.cargo(Some(other.terms.cargo));
                room(other) > 0 && as_that.is_ok_and(|as_that| as_that != cargo && as_that == other.terms.cargo)
            };
            let is_known = terms.announced.contains(number);
            let is_guess = !is_known && call.entries_of(&terms.reference).any(would_differ);
            // An earlier guess may have been wrong, so entries that have come in full count too.
            let differs_in_danger = |(_, other): (usize, &BookingRecord)| {
                let as_that = clues.stated.cargo(Some(other.terms.cargo));
                as_that.is_ok_and(|as_that| as_that == other.terms.cargo && as_that.imo_class != cargo.imo_class)
            };
            if !is_known && call.entries_of(&terms.reference).any(differs_in_danger) {
                let taken = cargo.imo_class.map_or("harmless".into(), |class| format!("of IMO class {class}"));
                Some(format!(
                    "booking {reference} has several kinds of box, some with dangerous goods; {number} is taken to be \
                     {taken}, and stacked so; check its placards, and correct it if that is wrong"
                ))
            } else {
                is_guess
                    .then(|| format!("booking {reference} has several kinds of box; {number} is taken to be {cargo}"))
            }
        }
    };
    warnings.extend(terms.and_then(|terms| doubts::of_danger(number, cargo, terms)));
    warnings.extend(doubt.into_iter().chain(doubts::of_weight(number, weight, Some(cargo))));
    let (number, reference) = (number.clone(), reference.map(String::from));
    Ok(Identified { number, reference, booking, port: port.clone(), cargo, weight })
}
