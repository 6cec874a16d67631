//! A terminal, with what is remembered of earlier messages: all that one transaction reads and writes.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use serde::Serialize;
use uuid::Uuid;

use super::directory::Directory;
use super::draft::Draft;
use super::marks::{Mark, Marks};
use super::receipt::{Done, Verdict};
use super::steps::{Step, Work};
use super::versions::Events;
use crate::terminal::{Arrival, Known, Reach, Result, Terminal, VerifiedWeight};
use crate::yard::ContainerNumber;

/// A step that has taken effect, so that a repeat is known for one.
#[derive(Debug, Serialize)]
pub struct Applied {
    pub fingerprint: String,
    pub arrival: Option<Uuid>,
}

/// What earlier messages have left that bears on some steps.
#[derive(Default)]
pub struct Remembered {
    pub known: Known,
    pub marks: Vec<Mark>,
    pub events: Events,
    /// By fingerprint, each with the arrival that it led to.
    pub applied: HashMap<String, Option<Arrival>>,
}

pub struct Batch {
    pub terminal: Terminal,
    /// The calls that may be changed. The terminal also holds their neighbours, which may only be read.
    pub(super) held_calls: Vec<String>,
    pub(super) directory: Directory,
    pub(super) known: Known,
    pub(super) marks: Marks,
    /// By call, the bookings as messages have left them. Putting each in the terminal would cost the whole call.
    pub(super) drafts: BTreeMap<String, Draft>,
    /// The boxes whose entry in `known.weights` has changed.
    pub(super) weighed: BTreeSet<ContainerNumber>,
    pub arrivals: Vec<Arrival>,
    pub events: Events,
    applied: HashMap<String, Option<Arrival>>,
    pub newly_applied: Vec<Applied>,
}

impl Batch {
    pub fn new(terminal: Terminal, held_calls: Vec<String>, directory: Directory, remembered: Remembered) -> Self {
        Self {
            terminal,
            held_calls,
            directory,
            known: remembered.known,
            marks: Marks::new(remembered.marks),
            drafts: BTreeMap::new(),
            weighed: BTreeSet::new(),
            arrivals: Vec::new(),
            events: remembered.events,
            applied: remembered.applied,
            newly_applied: Vec::new(),
        }
    }

    /// The answer to a step that was applied before.
    pub(super) fn repeat(&self, step: &Step) -> Option<Done> {
        let arrival = self.applied.get(&step.fingerprint).filter(|_| !self.events.renews(step))?.clone();
        Some(Done { arrival, ..Done::new(Verdict::Unchanged, "it was received before") })
    }

    pub(super) fn remember(&mut self, step: &Step, done: &Done) {
        if matches!(step.work, Work::Retract { .. }) {
            return;
        }
        step.version.iter().for_each(|version| self.events.set(version, done.arrival.clone(), false));
        let arrival = done.arrival.as_ref().map(|arrival| arrival.id);
        self.newly_applied.push(Applied { fingerprint: step.fingerprint.clone(), arrival });
        self.applied.insert(step.fingerprint.clone(), done.arrival.clone());
    }

    /// Puts the drafts in the terminal, and brings its counts and plans up to date.
    pub fn flush(&mut self) -> Result<()> {
        for (call, draft) in std::mem::take(&mut self.drafts) {
            if let Some(terms) = draft.into_changed_terms() {
                self.terminal.replace_bookings(&call, terms, Reach::WholeCall)?;
            }
        }
        self.terminal.refresh()
    }

    pub fn changed_weights(&self) -> Vec<&VerifiedWeight> {
        self.weighed.iter().map(|number| &self.known.weights[number]).collect()
    }

    pub fn changed_marks(&self) -> Vec<Mark> {
        self.marks.changes()
    }
}
