//! What is remembered of DCSA events, so that a later version can replace or retract one.

use std::collections::{BTreeSet, HashMap};

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::steps::Step;
use crate::import::dcsa::Version;
use crate::terminal::Arrival;
use crate::yard::{ContainerNumber, Time};

/// The newest version of a DCSA event.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct EventVersion {
    pub id: String,
    pub updated_at: Option<Time>,
    pub arrival: Option<Uuid>,
    pub retracted: bool,
}

/// The newest version of each event that some steps name, with the arrival that it made.
#[derive(Default)]
pub struct Events {
    newest: HashMap<String, (EventVersion, Option<Arrival>)>,
    changed: BTreeSet<String>,
    pub voided: Vec<Uuid>,
}

impl Events {
    pub fn new(found: Vec<(EventVersion, Option<Arrival>)>) -> Self {
        Self { newest: found.into_iter().map(|known| (known.0.id.clone(), known)).collect(), ..Self::default() }
    }

    pub fn boxes(&self) -> impl Iterator<Item = &ContainerNumber> {
        self.newest
            .values()
            .flat_map(|(_, arrival)| arrival)
            .flat_map(|arrival| &arrival.placements)
            .map(|placed| &placed.container)
    }

    /// With its arrival, unless that has been withdrawn.
    pub fn get(&self, version: &Version) -> Option<(&EventVersion, Option<&Arrival>)> {
        let (known, arrival) = self.newest.get(&version.id)?;
        Some((known, arrival.as_ref().filter(|arrival| !arrival.voided)))
    }

    /// Whether the step is a newer version of an event that is known.
    pub fn renews(&self, step: &Step) -> bool {
        let is_newer =
            |version: &Version| self.get(version).is_some_and(|(known, _)| version.updated_at > known.updated_at);
        step.version.as_ref().is_some_and(is_newer)
    }

    pub fn set(&mut self, Version { id, updated_at }: &Version, arrival: Option<Arrival>, retracted: bool) {
        let known = EventVersion {
            id: id.clone(),
            updated_at: *updated_at,
            arrival: arrival.as_ref().map(|arrival| arrival.id),
            retracted,
        };
        self.newest.insert(id.clone(), (known, arrival));
        self.changed.insert(id.clone());
    }

    pub fn changes(&self) -> Vec<&EventVersion> {
        self.changed.iter().map(|id| &self.newest[id].0).collect()
    }
}
