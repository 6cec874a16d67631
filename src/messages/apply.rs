//! Hands each step to the rules of its kind.

use super::batch::Batch;
use super::directory::Choices;
use super::gate_in::Gate;
use super::receipt::{Done, Outcome, Verdict};
use super::steps::{Step, Work};
use crate::terminal::{Code, Result};

impl Batch {
    /// An error is the whole batch's, where an outcome is the step's alone.
    pub fn apply(&mut self, step: &Step, choices: &mut Choices, gate: &impl Gate) -> Result<Outcome> {
        if let Some(outcome) = self.revise_event(step, choices, gate).or_else(|| self.repeat(step).map(Ok)) {
            return Ok(outcome);
        }
        let outcome = match &step.work {
            Work::Book(order) => self.book(order, step.issued_at, choices),
            Work::Weigh(order) => self.weigh(order, step.issued_at, choices),
            Work::LoadList(order) => self.check_load_list(order, step.issued_at, choices),
            Work::Retract { unless } => Ok(Done::new(Verdict::Skipped, unless.clone().unwrap_or_default())),
            Work::Handover(_) => Err(Code::Internal.because("a step about imports is in a batch").into()),
            Work::GateIn { boxes, corrects } => {
                self.flush()?;
                self.gate_in(boxes, *corrects, step.issued_at, choices, gate)
            }
        };
        Ok(outcome.inspect(|done| self.remember(step, done)))
    }
}
