//! VERMAS, and the rule that every message follows: the newest verified weight of a box wins.

use super::batch::Batch;
use super::directory::Choices;
use super::facts::{numbered, stated};
use super::marks::{Subject, is_older};
use super::receipt::{Done, Outcome, Verdict};
use super::steps::Address;
use crate::import::edifact::{BoxFacts, Dated, Note, Order};
use crate::terminal::doubts;
use crate::terminal::{Code, ContainerRecord, Patch, Result, Stated, VerifiedWeight};
use crate::yard::{ContainerNumber, Weight};

impl Batch {
    /// Keeps a verified weight, or with `None` withdraws it. Returns false if a newer message has spoken.
    pub fn verify(&mut self, number: &ContainerNumber, weight_kg: Option<Weight>, issued_at: Option<Dated>) -> bool {
        let newest = self.known.weights.get(number).and_then(|known| known.sent_at);
        if is_older(issued_at, newest) {
            return false;
        }
        let verified =
            VerifiedWeight { number: number.clone(), weight_kg, sent_at: issued_at.map(|at| at.earliest).max(newest) };
        self.known.weights.insert(number.clone(), verified);
        self.weighed.insert(number.clone());
        true
    }

    pub fn verified(&self, number: &ContainerNumber) -> Option<Weight> {
        self.known.weights.get(number)?.weight_kg
    }

    /// Refuses a port that the call does not visit.
    pub fn check_port(&self, call: &str, facts: &BoxFacts) -> std::result::Result<(), Note> {
        let Some(port) = &facts.port else { return Ok(()) };
        self.terminal
            .call(call)
            .and_then(|call| call.record.check_port(&port.value))
            .map_err(|why| port.note(why.detail))
    }

    /// Gives a box of the call the verified weight and special cargo of a message and, if it `corrects`, its port and any other weight.
    pub fn correct(
        &mut self,
        was: &ContainerRecord,
        facts: &BoxFacts,
        (corrects, issued_at): (bool, Option<Dated>),
        warnings: &mut Vec<String>,
    ) -> Result<bool> {
        let (number, call, mut patch) = (&was.number, was.call.as_deref().unwrap_or_default(), Patch::default());
        let is_late = self.marks.has_newer(call, Subject::Standing(number), issued_at);
        if corrects && !is_late {
            self.marks.set(call, Subject::Standing(number), issued_at);
            patch.port = facts.port.as_ref().map(|port| port.value.clone());
            patch.weight_kg = facts.weight.filter(|_| self.verified(number).is_none());
        }
        if facts.verified {
            patch.weight_kg = facts.weight.filter(|_| self.verify(number, facts.weight, issued_at));
        }
        // Special cargo is taken from any message that is not too late, since to miss it is the greater harm.
        if !is_late {
            patch.stated = Stated { length_ft: None, ..stated(facts) };
        }
        if let Some(length) = facts.length.filter(|&length| length != was.cargo.length) {
            let (stated, recorded) = (length.feet(), was.cargo.length.feet());
            warnings.push(format!(
                "{number} is {stated} ft here but stands as {recorded} ft; check it, and correct its record"
            ));
        }
        let other_port =
            patch.port.is_none() && facts.port.as_ref().is_some_and(|port| Some(&port.value) != was.port.as_ref());
        let other_weight =
            patch.weight_kg.is_none() && facts.weight.is_some_and(|weight| Some(weight) != was.weight_kg);
        if other_port || other_weight {
            let why = match (corrects, is_late || facts.verified) {
                (false, _) => "only a replacement corrects a gate-in",
                (true, true) => "a newer message overrules this one",
                (true, false) => "its weight is verified",
            };
            let kept = if other_port { "port and weight" } else { "weight" };
            warnings.push(format!("{number} keeps its {kept}, since {why}"));
        }
        match self.terminal.amend_container(was, &patch, warnings) {
            // One box that cannot stand as described must not undo the message for the others.
            Err(failure) if failure.code == Code::SlotImpossible => {
                warnings.push(format!("{number} is not recorded as out of gauge: {failure}"));
                patch.stated.out_of_gauge = None;
                self.terminal.amend_container(was, &patch, warnings)
            }
            outcome => outcome,
        }
    }

    pub fn weigh(&mut self, order: &Order, issued_at: Option<Dated>, choices: &Choices) -> Outcome {
        for (number, facts) in numbered(&order.boxes) {
            if Address::of_box(facts).voyage().is_some() {
                self.directory.find(Address::of_box(facts), &facts.count, choices)?;
            }
            let is_held = match self.terminal.containers.get(number) {
                Some(record) => record.call.as_ref().is_none_or(|call| self.held_calls.contains(call)),
                None => !self.known.in_yard.contains_key(number),
            };
            if !is_held {
                return Err(facts.note(format!("another request has just changed {number}; send this again")).into());
            }
        }
        let mut done = Done::default();
        for (number, facts) in numbered(&order.boxes) {
            let (weight, before) = (facts.weight.filter(|_| !order.function.value.removes()), self.verified(number));
            if !self.verify(number, weight, issued_at) {
                let late = format!("a newer message has given the verified weight of {number}");
                done.warnings.extend((order.boxes.len() > 1).then(|| late.clone()));
                done.add(Verdict::Skipped, late);
                continue;
            }
            let standing = self.terminal.containers.get(number).cloned();
            let patch = Patch { weight_kg: weight, ..Patch::default() };
            let amended = standing
                .as_ref()
                .map(|was| self.terminal.amend_container(was, &patch, &mut done.warnings))
                .transpose()?;
            done.warnings.extend(
                weight.filter(|_| standing.is_none()).and_then(|weight| doubts::of_weight(number, weight, None)),
            );
            let detail = match (weight, standing) {
                (Some(weight), Some(_)) => format!("{number} weighs {} kg", weight.kg()),
                (Some(weight), None) => format!("{number} will count as {} kg when it comes", weight.kg()),
                (None, _) => format!("{number} has no verified weight any more"),
            };
            done.add(
                if amended == Some(true) || before != weight { Verdict::Applied } else { Verdict::Unchanged },
                detail,
            );
        }
        Ok(done)
    }
}
