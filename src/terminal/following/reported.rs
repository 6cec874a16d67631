//! A move that another system reports, and how one is known again.

use std::collections::HashMap;

use chrono::TimeDelta;

use crate::terminal::{LiftKind, Lifted, Listed, SetDown};
use crate::yard::{ContainerNumber, Time};

/// A feed of all moves also carries those that stackplan ordered, up to so much later than it recorded them.
const ECHO: TimeDelta = TimeDelta::hours(6);

#[derive(Debug, Clone)]
pub struct Reported {
    pub at: Time,
    pub kind: LiftKind,
    /// Only a box that comes in, or that the record lacks, needs more than its number.
    pub facts: Listed,
    /// That it leaves on, or of a discharge the one that brings it.
    pub call: Option<String>,
    /// With its block.
    pub to: Option<SetDown>,
    pub truck_arrived_at: Option<Time>,
}

/// The recorded lifts of some boxes.
#[derive(Debug, Default)]
pub struct PastLifts(HashMap<ContainerNumber, Vec<Lifted>>);

impl Reported {
    pub fn number(&self) -> &ContainerNumber {
        &self.facts.declared.number
    }

    fn may_echo(&self, lifted: &Lifted) -> bool {
        !lifted.is_followed && (self.at - lifted.at).abs() < ECHO
    }

    fn goes_where(&self, lifted: &Lifted) -> bool {
        let Some((said, to)) = self.to.as_ref().zip(lifted.to.as_ref()) else { return self.kind.takes_away() };
        said.block.as_ref() == Some(to.block.as_ref().unwrap_or(&lifted.block))
            && (said.bay, said.row, said.tier.unwrap_or(to.slot.tier)) == (to.slot.bay, to.slot.row, to.slot.tier)
    }
}

impl PastLifts {
    pub fn add(&mut self, lifted: Lifted) {
        self.0.entry(lifted.container.clone()).or_default().push(lifted);
    }

    fn of(&self, reported: &Reported) -> &[Lifted] {
        self.0.get(reported.number()).map_or(&[], Vec::as_slice)
    }

    pub(super) fn include(&self, reported: &Reported) -> bool {
        let is_then = |one: &Lifted| one.at == reported.at || reported.may_echo(one);
        self.of(reported).iter().any(|one| one.kind == reported.kind && is_then(one) && reported.goes_where(one))
    }

    /// If stackplan ordered this box in at about that time: whether that is still its latest lift.
    pub(super) fn ordered_elsewhere(&self, reported: &Reported) -> Option<bool> {
        let lifts = self.of(reported);
        let is_order = |one: &Lifted| one.kind == reported.kind && one.kind.brings_in() && reported.may_echo(one);
        lifts.iter().rposition(is_order).map(|index| index + 1 == lifts.len())
    }

    pub(super) fn overtake(&self, reported: &Reported) -> bool {
        self.of(reported).iter().any(|one| one.at > reported.at)
    }
}
