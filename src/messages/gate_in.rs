//! A CODECO or a DCSA gate-in as an arrival.

use std::collections::HashMap;

use uuid::Uuid;

use super::batch::Batch;
use super::directory::Choices;
use super::facts::{assumed_weight, numbered, stated};
use super::marks::{Subject, is_older};
use super::receipt::{Done, Outcome, Refused, Verdict};
use super::steps::Address;
use crate::import::edifact::{BoxFacts, Dated};
use crate::terminal::{Arrival, Declared, Failure, Known, Result, Terminal, Truck};
use crate::yard::{ContainerNumber, checked_time};

/// Gives trucks their slots.
pub trait Gate {
    fn arrival_id(&self) -> Uuid;

    /// Changes nothing unless it succeeds.
    fn receive(&self, terminal: &mut Terminal, truck: &Truck, known: &Known) -> Result<Arrival>;
}

type Listed<'a> = (&'a ContainerNumber, &'a BoxFacts);

/// Puts a refusal down to the segment of the box that it names.
fn blame(boxes: &[Listed], failure: Failure) -> Refused {
    let field = failure.field.unwrap_or_default();
    let place = (0..boxes.len()).find(|place| field.starts_with(&format!("containers[{place}]")));
    let (_, facts) = boxes[place.unwrap_or(0)];
    let booking = facts.booking.as_ref().filter(|_| field.ends_with("booking"));
    booking.map_or_else(|| facts.note(&failure.detail), |booking| booking.note(&failure.detail)).into()
}

impl Batch {
    /// The truck with these boxes, and what bears on it. A stored weight is left out where the message has a newer one.
    pub(super) fn truck(
        &self,
        id: Uuid,
        call: &str,
        boxes: &[Listed],
        at: Option<Dated>,
        warnings: &mut Vec<String>,
    ) -> (Truck, Known) {
        let (mut containers, mut known) = (Vec::new(), Known::default());
        for &(number, facts) in boxes {
            let booking = facts.booking.as_ref().map(|booking| booking.value.clone());
            let stored =
                self.known.weights.get(number).filter(|stored| !facts.verified || is_older(at, stored.sent_at));
            known.weights.extend(stored.map(|stored| (number.clone(), stored.clone())));
            known.in_yard.extend(self.known.in_yard.get(number).map(|there| (number.clone(), there.clone())));
            let is_booked = || {
                self.terminal.calls[call].bookings.iter().any(|entry| match &booking {
                    Some(reference) => entry.terms.reference.eq_ignore_ascii_case(reference),
                    None => entry.terms.announced.contains(number),
                })
            };
            // The box is in the yard all the same, and a VERMAS will follow.
            let is_unweighed = facts.weight.or(self.verified(number)).is_none() && facts.port.is_some() && !is_booked();
            let weight = if is_unweighed { Some(assumed_weight(facts, warnings)) } else { facts.weight };
            let port = facts.port.as_ref().map(|port| port.value.clone());
            containers.push(Declared { number: number.clone(), booking, port, weight, stated: stated(facts) });
        }
        let (_, first) = boxes[0];
        let received_at = self.terminal.now;
        let undated = || {
            first.note("nothing gives the time of the gate-in, so the time of import is taken; add DTM+7").to_string()
        };
        warnings.extend(first.gate_at.is_none().then(undated));
        let at = first.gate_at.and_then(|time| checked_time(time).ok()).unwrap_or(received_at);
        (
            Truck {
                id,
                call: call.into(),
                booking: None,
                at,
                received_at,
                plate: first.truck.clone(),
                boxes: containers,
                papers: HashMap::new(),
            },
            known,
        )
    }

    fn note_arrival(&mut self, arrival: &Arrival, boxes: &[Listed], issued_at: Option<Dated>) {
        for &(number, facts) in boxes {
            if issued_at.is_some() {
                self.marks.set(&arrival.call, Subject::Standing(number), issued_at);
            }
            if facts.verified {
                self.verify(number, facts.weight, issued_at);
            }
        }
        self.arrivals.push(arrival.clone());
    }

    /// The boxes of one truck. One that the gate has reported already, by any route, is not placed again.
    pub(super) fn gate_in(
        &mut self,
        boxes: &[BoxFacts],
        corrects: bool,
        issued_at: Option<Dated>,
        choices: &Choices,
        gate: &impl Gate,
    ) -> Outcome {
        let call = self.directory.find(Address::of_box(&boxes[0]), &boxes[0].count, choices)?;
        self.terminal.open_call(&call)?;
        boxes.iter().try_for_each(|facts| self.check_port(&call, facts))?;
        let (mut done, mut standing, mut coming) = (Done::default(), Vec::new(), Vec::new());
        for (number, facts) in numbered(boxes) {
            match self.terminal.containers.get(number).filter(|record| record.call.as_ref() == Some(&call)) {
                Some(record) => standing.push((record.clone(), facts)),
                None => coming.push((number, facts)),
            }
        }
        if !coming.is_empty() {
            let (truck, known) = self.truck(gate.arrival_id(), &call, &coming, issued_at, &mut done.warnings);
            let arrival = gate.receive(&mut self.terminal, &truck, &known);
            let arrival = arrival.map_err(|failure| blame(&coming, failure))?;
            self.note_arrival(&arrival, &coming, issued_at);
            // The reader has already warned of a doubtful number.
            let is_new = |warning: &&String| coming.iter().all(|(number, _)| number.doubt().as_ref() != Some(warning));
            done.warnings.extend(arrival.warnings.iter().filter(is_new).cloned());
            let slots: Vec<_> =
                arrival.placements.iter().map(|at| format!("{} goes to {}", at.container, at.label)).collect();
            done.add(Verdict::Applied, slots.join(", and "));
            done.arrival = Some(arrival);
        }
        for (was, facts) in standing {
            match self.correct(&was, facts, (corrects, issued_at), &mut done.warnings)? {
                true => done.add(Verdict::Applied, format!("{} is corrected", was.number)),
                false => done.add(Verdict::Unchanged, format!("{} is already in block {}", was.number, was.block)),
            }
        }
        Ok(done)
    }
}
