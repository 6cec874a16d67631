//! A move that another system reports, and how one is known again.

use std::collections::HashMap;

use chrono::TimeDelta;

use crate::terminal::{ContainerRecord, Destination, Lifted, Listed, SetDown};
use crate::yard::{ContainerNumber, LiftKind, Slot, Time};

/// A feed of all moves also carries those that stackplan ordered, up to so much later than it recorded them.
const ECHO: TimeDelta = TimeDelta::hours(6);

/// A rehandle is made within its pick-up or its ship's step. One that goes elsewhere after longer is another.
const REHANDLE_ECHO: TimeDelta = TimeDelta::minutes(30);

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

    /// Whether it sets its box down where that is recorded.
    pub(super) fn ends_at(&self, was: &ContainerRecord) -> bool {
        self.goes_to(&was.block, was.slot)
    }

    fn goes_to(&self, block: &String, Slot { bay, row, tier }: Slot) -> bool {
        let is_there = |to: &SetDown| (to.bay, to.row, to.tier.unwrap_or(tier)) == (bay, row, tier);
        self.to.as_ref().is_some_and(|to| to.block.as_ref() == Some(block) && is_there(to))
    }

    fn goes_where(&self, lifted: &Lifted) -> bool {
        let is_there = |to: &Destination| self.goes_to(to.block.as_ref().unwrap_or(&lifted.block), to.slot);
        self.kind.takes_away() || lifted.to.as_ref().is_some_and(is_there)
    }
}

impl PastLifts {
    pub fn add(&mut self, lifted: Lifted) {
        self.0.entry(lifted.container.clone()).or_default().push(lifted);
    }

    fn of(&self, reported: &Reported) -> &[Lifted] {
        self.0.get(reported.number()).map_or(&[], Vec::as_slice)
    }

    /// Whether stackplan ordered that lift at about the time of the move, and no followed move lies between them.
    fn may_echo(&self, reported: &Reported, order: &Lifted, within: TimeDelta) -> bool {
        let is_between = |one: &Lifted| one.is_followed && order.at < one.at && one.at < reported.at;
        !order.is_followed && (reported.at - order.at).abs() < within && !self.of(reported).iter().any(is_between)
    }

    pub(super) fn include(&self, reported: &Reported) -> bool {
        let is_then = |one: &Lifted| one.at == reported.at || self.may_echo(reported, one, ECHO);
        self.of(reported).iter().any(|one| one.kind == reported.kind && is_then(one) && reported.goes_where(one))
    }

    /// If the move's lift has been counted with another slot: whether that is still its box's latest.
    pub(super) fn counted_elsewhere(&self, reported: &Reported) -> Option<bool> {
        let lifts = self.of(reported);
        let is_same = |one: &Lifted| match reported.kind {
            kind if kind != one.kind || kind.takes_away() => false,
            LiftKind::Relocate => self.may_echo(reported, one, REHANDLE_ECHO),
            _ => one.at == reported.at || self.may_echo(reported, one, ECHO),
        };
        lifts.iter().rposition(is_same).map(|index| index + 1 == lifts.len())
    }

    pub(super) fn overtake(&self, reported: &Reported) -> bool {
        self.of(reported).iter().any(|one| one.at > reported.at)
    }
}
