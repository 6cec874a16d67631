//! COPRAR: corrects the boxes in the yard, and compares them with the list.

use std::collections::{BTreeSet, HashSet};

use super::batch::Batch;
use super::directory::Choices;
use super::facts::numbered;
use super::receipt::{Done, Outcome, Verdict};
use super::steps::Address;
use crate::import::edifact::{Dated, Function, Order};

impl Batch {
    pub fn check_load_list(&mut self, order: &Order, issued_at: Option<Dated>, choices: &Choices) -> Outcome {
        let (mut calls, mut listed) = (BTreeSet::new(), Vec::new());
        for (number, facts) in numbered(&order.boxes) {
            let call = self.directory.find(Address::of_box(facts), &facts.count, choices)?;
            self.terminal.open_call(&call)?;
            let standing = self.terminal.containers.get(number).filter(|record| record.call.as_ref() == Some(&call));
            if standing.is_some() {
                self.check_port(&call, facts)?;
            }
            listed.push((number, facts, standing.cloned()));
            calls.insert(call);
        }

        let (mut done, mut corrected) = (Done::default(), 0);
        for (number, facts, standing) in &listed {
            if let Some(was) = standing {
                corrected += usize::from(self.correct(was, facts, (true, issued_at), &mut done.warnings)?);
                continue;
            }
            done.missing.push((*number).clone());
            if let Some(there) = self.terminal.containers.get(*number).or(self.known.in_yard.get(*number)) {
                done.warnings.push(format!("{number} is in block {}, but not for this call; roll it", there.block));
            } else if facts.verified {
                self.verify(number, facts.weight, issued_at);
            }
        }
        // An addition or a change lists only some of the boxes.
        if matches!(order.function.value, Function::Original | Function::Replace) {
            let numbers: HashSet<_> = listed.iter().map(|(number, ..)| *number).collect();
            let standing = calls.iter().flat_map(|call| self.terminal.containers_of(call));
            done.unlisted = standing.map(|record| record.number.clone()).filter(|own| !numbers.contains(own)).collect();
        }
        let (missing, unlisted) = (done.missing.len(), done.unlisted.len());
        let detail =
            format!("{} listed, {corrected} corrected, {missing} missing, {unlisted} not listed", listed.len());
        done.add(Verdict::Applied, detail);
        Ok(done)
    }
}
