//! A DCSA event that retracts or replaces an earlier one.

use super::batch::Batch;
use super::directory::Choices;
use super::facts::numbered;
use super::gate_in::Gate;
use super::receipt::{Done, Outcome, Verdict};
use super::steps::{Address, Step, Work};
use crate::import::dcsa::Version;
use crate::import::edifact::BoxFacts;
use crate::terminal::Arrival;
use crate::yard::quoted;

impl Batch {
    /// `None` if the step bears on no earlier event, and is to be taken as any other.
    pub fn revise_event(&mut self, step: &Step, choices: &Choices, gate: &impl Gate) -> Option<Outcome> {
        let version = step.version.as_ref()?;
        let (known, arrival) =
            self.events.get(version).map(|(known, arrival)| (known.clone(), arrival.cloned())).unzip();
        let (arrival, event) = (arrival.flatten(), quoted(&version.id));
        let order = known
            .as_ref()
            .and_then(|known| known.updated_at)
            .zip(version.updated_at)
            .map(|(known, own)| own.cmp(&known));
        let is_retracted = known.is_some_and(|known| known.retracted) && order.is_none_or(std::cmp::Ordering::is_le);
        let done = |verdict, detail| Some(Ok(Done::new(verdict, detail)));
        match (&step.work, arrival) {
            (Work::Retract { unless: None }, _) if is_retracted => {
                done(Verdict::Unchanged, format!("event {event} is retracted already"))
            }
            _ if is_retracted => done(Verdict::Skipped, format!("event {event} has been retracted")),
            _ if order.is_some_and(std::cmp::Ordering::is_lt) => {
                done(Verdict::Skipped, format!("a newer version of event {event} has been applied"))
            }
            (Work::Retract { unless }, Some(arrival)) if unless.is_none() || self.events.renews(step) => {
                Some(self.withdraw(version, &arrival))
            }
            (Work::Retract { unless: None }, None) => {
                self.events.set(version, None, true);
                done(Verdict::Skipped, format!("it retracts event {event}, which has made no arrival"))
            }
            (Work::GateIn { boxes, .. }, Some(arrival)) if self.events.renews(step) => {
                Some(self.replace(&arrival, boxes, choices, gate).inspect(|done| self.remember(step, done)))
            }
            _ => None,
        }
    }

    fn withdraw(&mut self, version: &Version, arrival: &Arrival) -> Outcome {
        let warnings = self.terminal.void_arrival(arrival)?;
        self.forget(arrival);
        self.events.set(version, None, true);
        let boxes: Vec<&str> = arrival.placements.iter().map(|placed| placed.container.as_str()).collect();
        Ok(Done {
            warnings,
            ..Done::new(Verdict::Applied, format!("the arrival of {} is withdrawn", boxes.join(" and ")))
        })
    }

    fn forget(&mut self, arrival: &Arrival) {
        self.events.voided.push(arrival.id);
        arrival.placements.iter().for_each(|placed| _ = self.known.in_yard.remove(&placed.container));
    }

    fn replace(&mut self, old: &Arrival, boxes: &[BoxFacts], choices: &Choices, gate: &impl Gate) -> Outcome {
        let call = self.directory.find(Address::of_box(&boxes[0]), &boxes[0].count, choices)?;
        self.terminal.open_call(&call)?;
        let (truck, known) =
            self.truck(gate.arrival_id(), &call, &Vec::from_iter(numbered(boxes)), None, &mut Vec::new());
        let Some(arrival) = self.terminal.replace_arrival(old, &truck, &known)? else {
            return Ok(Done {
                arrival: Some(old.clone()),
                ..Done::new(Verdict::Unchanged, "the new version changes nothing here")
            });
        };
        self.forget(old);
        self.arrivals.push(arrival.clone());
        let detail = format!(
            "the arrival is corrected, and {} keeps {}",
            arrival.placements[0].container, arrival.placements[0].label
        );
        Ok(Done { warnings: arrival.warnings.clone(), arrival: Some(arrival), ..Done::new(Verdict::Applied, detail) })
    }
}
