//! What each box at the gate is: its own facts, with the rest from its booking.

use std::collections::HashMap;

use super::arrivals::{ArrivalRequest, BoxAtGate};
use super::matching::{Clues, best_entry};
use super::workspace::{CallState, Workspace};
use super::{Code, Failure, Result, Service};
use crate::store::bookings::BookingRecord;
use crate::store::containers::ContainerRecord;
use crate::store::messages::VerifiedWeight;
use crate::store::{self, Db};
use crate::yard::{Cargo, ContainerNumber, Port, Weight, quoted};

/// What the rest of the database says about some boxes.
#[derive(Debug, Default)]
pub struct Known {
    pub in_yard: HashMap<ContainerNumber, ContainerRecord>,
    pub weights: HashMap<ContainerNumber, VerifiedWeight>,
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

impl Service {
    pub(super) async fn known(&self, db: &mut Db, numbers: &[&ContainerNumber]) -> Result<Known> {
        let in_yard = store::containers::numbered(db, numbers).await?;
        let weights = store::messages::weights(db, numbers).await?;
        Ok(Known {
            in_yard: in_yard.into_iter().map(|record| (record.number.clone(), record)).collect(),
            weights: weights.into_iter().map(|weight| (weight.number.clone(), weight)).collect(),
        })
    }
}

impl Workspace {
    /// Refuses a box that is in this or any other block.
    pub fn check_absent(&self, known: &Known, number: &ContainerNumber) -> Result<()> {
        let Some(there) = self.containers.get(number).or(known.in_yard.get(number)) else { return Ok(()) };
        let place = format!("block {}, {}", there.block, there.slot);
        let detail = format!("{number} is already in the yard, at {place}; check the number, or correct its record");
        Err(Code::AlreadyInYard.because(detail).at("number"))
    }

    pub fn identify(
        &self,
        call: &CallState,
        request: &ArrivalRequest,
        known: &Known,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Identified>> {
        let mut boxes = Vec::new();
        for (index, container) in request.containers.iter().enumerate() {
            let at = |failure: Failure| match failure.field.as_deref() {
                Some("booking") if container.booking.is_none() => failure,
                _ => failure.at(format!("containers[{index}]")),
            };
            self.check_absent(known, &container.number).map_err(at)?;
            let reference = container.booking.as_deref().or(request.booking.as_deref());
            let verified = known.weights.get(&container.number).and_then(|verified| verified.weight_kg);
            let identified = identify_one(call, container, reference, verified, &boxes, warnings).map_err(at)?;
            boxes.push(identified);
        }
        Ok(boxes)
    }
}

fn identify_one(
    call: &CallState,
    container: &BoxAtGate,
    reference: Option<&str>,
    verified: Option<Weight>,
    before: &[Identified],
    warnings: &mut Vec<String>,
) -> Result<Identified> {
    let number = &container.number;
    if let Some((verified, stated)) = verified.zip(container.weight_kg).filter(|(verified, stated)| verified != stated)
    {
        warnings.push(format!(
            "{number} has a verified weight of {} kg, which overrules {} kg",
            verified.kg(),
            stated.kg()
        ));
    }
    let announcing = || call.bookings.iter().find(|booking| booking.terms.announced.contains(number));
    let reference = reference.or_else(|| Some(&announcing()?.terms.reference));
    let clues = Clues {
        number,
        stated: container.stated(),
        port: container.port.as_ref(),
        weight: verified.or(container.weight_kg),
    };
    let room = |index: usize| {
        let taken = before.iter().filter(|earlier| earlier.booking == Some(index)).count() as u32;
        call.bookings[index].terms.count.saturating_sub(call.bookings[index].arrived() + taken)
    };
    let entries = || reference.into_iter().flat_map(|reference| call.entries_of(reference));
    let booking = best_entry(clues, entries().map(|(index, booking)| (index, booking, room(index))));
    let terms = booking.map(|index| &call.bookings[index].terms);

    let missing = |field: &str| match reference {
        Some(reference) => Code::UnknownReference
            .because(format!("the call has no booking {}; check it, or state the box's {field}", quoted(reference)))
            .at("booking"),
        None => Failure::invalid(field, format!("{number} has no booking, so it must state its {field}")),
    };
    let port = clues.port.or(terms.map(|terms| &terms.port)).ok_or_else(|| missing("port"))?;
    let weight = clues.weight.or(terms.map(|terms| terms.weight_kg)).ok_or_else(|| missing("weight_kg"))?;
    clues.stated.length().or(terms.map(|terms| terms.cargo.length)).ok_or_else(|| missing("length_ft"))?;
    let cargo = clues.stated.cargo(terms.map(|terms| terms.cargo))?;
    call.check_port(port)?;

    let doubt = match (reference.map(quoted), booking.zip(terms)) {
        (None, _) => None,
        (Some(reference), None) => {
            Some(format!("the call has no booking {reference}, so {number} is taken as unbooked"))
        }
        (Some(reference), Some((index, _))) if room(index) == 0 => {
            Some(format!("{number} is one more than booking {reference} holds"))
        }
        (Some(reference), Some((_, terms))) if (cargo.length, port) != (terms.cargo.length, &terms.port) => {
            Some(format!("{number} differs from booking {reference} in length or port"))
        }
        (Some(reference), Some((_, terms))) => {
            let would_differ = |(index, other): (usize, &BookingRecord)| {
                let as_that = clues.stated.cargo(Some(other.terms.cargo));
                room(index) > 0 && as_that.is_ok_and(|as_that| as_that != cargo && as_that == other.terms.cargo)
            };
            let is_guess = !terms.announced.contains(number) && entries().any(would_differ);
            is_guess.then(|| format!("booking {reference} has several kinds of box; {number} is taken to be {cargo}"))
        }
    };
    warnings.extend(doubt);
    Ok(Identified {
        number: number.clone(),
        reference: reference.map(String::from),
        booking,
        port: port.clone(),
        cargo,
        weight,
    })
}
