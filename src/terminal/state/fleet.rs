//! A block's cranes: where they stand, and what they have in hand.

use crate::terminal::limits::CRANES_PER_BLOCK;
use crate::terminal::{BlockRecord, BlockState, Crane, Job};
use crate::yard::{Bay, BayRange, Gantry, Runway, Team, quoted};

/// A crane in a sentence.
pub fn crane_in_words(name: Option<&String>) -> String {
    name.map_or("the block's own crane".into(), |name| format!("crane {}", quoted(name)))
}

impl BlockRecord {
    /// From the first bay to the last.
    pub fn cranes(&self) -> Vec<Crane> {
        let own = self.layout.own_crane.then_some(Crane { name: None, bay: self.crane_bay, in_service: true });
        let mut cranes = Vec::from_iter(own.into_iter().chain(self.fleet.named.iter().cloned()));
        cranes.sort_by_key(|crane| crane.bay);
        cranes
    }

    pub fn working_cranes(&self) -> u16 {
        u16::from(self.layout.own_crane) + self.fleet.named.iter().filter(|crane| crane.in_service).count() as u16
    }

    /// With more, some bays would be beyond every crane's reach.
    pub fn room_for_cranes(&self) -> u16 {
        (self.layout.bays / self.layout.crane_gap_bays).clamp(1, CRANES_PER_BLOCK)
    }

    pub fn team(&self) -> Team {
        Team { cranes: self.working_cranes().max(1), gap: self.layout.crane_gap_bays }
    }

    /// Gives where it stood. The planners take `crane_bay` for the crane's place, so with no own crane that follows the
    /// latest lift.
    pub(in crate::terminal) fn take_crane_to(&mut self, name: Option<&String>, bay: Option<Bay>) -> Bay {
        let named = self.fleet.named.iter_mut().find(|crane| crane.name.as_ref() == name);
        let before = named.as_ref().map_or(self.crane_bay, |crane| crane.bay);
        let bay = bay.unwrap_or(before);
        named.into_iter().for_each(|crane| crane.bay = bay);
        if name.is_none() || !self.layout.own_crane {
            self.crane_bay = bay;
        }
        before
    }
}

impl BlockState {
    pub fn in_hand(&self) -> impl Iterator<Item = &Job> {
        self.jobs.iter().filter(|job| job.is_in_hand()).chain(&self.record.fleet.making_way)
    }

    pub fn in_hand_of(&self, crane: Option<&String>) -> Option<&Job> {
        self.in_hand().find(|job| job.crane.as_ref() == crane)
    }

    /// A warning if the record of a crane that has just done a job cannot be right.
    pub(in crate::terminal) fn doubt_about(&self, name: Option<&String>) -> Option<String> {
        let cranes = self.record.cranes();
        let (own, others): (Vec<&Crane>, Vec<&Crane>) = cranes.iter().partition(|crane| crane.name.as_ref() == name);
        let Some(own) = own.first().filter(|own| own.in_service) else {
            return Some(format!(
                "{} is not recorded as working in block {}; check that",
                crane_in_words(name),
                self.record.id
            ));
        };
        let near =
            others.into_iter().find(|other| other.bay.distance(own.bay) < self.record.layout.crane_gap_bays.into())?;
        Some(format!("the crane is now within the gap of {}; check where both are", crane_in_words(near.name.as_ref())))
    }

    /// Its gantries are in the order of the record's `cranes`.
    pub fn runway(&self) -> Runway {
        let gantry = |Crane { name, bay, in_service }| {
            let stops = self.in_hand_of(name.as_ref()).map(Job::stops);
            let over = |stops: &Vec<Bay>| stops.iter().fold(BayRange::between(bay, bay), |all, &stop| all.and(stop));
            let last = stops.as_ref().and_then(|stops| stops.last().copied());
            Gantry { bay: last.unwrap_or(bay), works_over: stops.as_ref().map(over), in_service }
        };
        let layout = &self.record.layout;
        Runway {
            bays: layout.bays,
            gap: layout.crane_gap_bays,
            gantries: self.record.cranes().into_iter().map(gantry).collect(),
        }
    }
}
