//! A block's cranes: where they stand, and what they have in hand.

use crate::terminal::limits::CRANES_PER_BLOCK;
use crate::terminal::{BlockRecord, BlockState, Code, Crane, Failure, Job, JobKind, Result};
use crate::yard::{Bay, BayRange, Gantry, Runway, Team, counted, quoted};

/// A crane in a sentence.
pub fn crane_in_words(name: Option<&String>) -> String {
    name.map_or("the block's own crane".into(), |name| format!("crane {}", quoted(name)))
}

impl BlockRecord {
    /// From the first bay to the last.
    pub fn cranes(&self) -> Vec<Crane> {
        let own = self.layout.own_crane.then_some(Crane {
            name: None,
            bay: self.crane_bay,
            in_service: true,
            stranded_in: None,
        });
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

    pub(in crate::terminal) fn check_room_for_cranes(&self, more: usize) -> Result<()> {
        let cranes = self.cranes().len() + more;
        let room = usize::from(self.room_for_cranes());
        if cranes <= room {
            return Ok(());
        }
        Err(Code::NoRoom.because(format!(
            "block {} has room for {}, and would have {cranes}; take one out, or give it a smaller gap",
            self.id,
            counted(room, "crane", "cranes")
        )))
    }

    /// One that is out of service, and so bars the way.
    pub fn broken_crane(&self) -> Option<&Crane> {
        self.fleet.named.iter().find(|crane| !crane.in_service)
    }

    /// For work that is beyond every crane's reach.
    pub(in crate::terminal) fn remedy_for_reach(&self) -> String {
        let Some(Crane { name, stranded_in, .. }) = self.broken_crane() else {
            return "take a crane out of the block, so that the others reach further".into();
        };
        let first = if stranded_in.is_some() { "give its bay, " } else { "" };
        format!("{} is out of service, so {first}mend it or take it away", crane_in_words(name.as_ref()))
    }

    pub fn team(&self) -> Team {
        Team { cranes: self.working_cranes().max(1), gap: self.layout.crane_gap_bays }
    }

    /// Gives where it stood. The planners take `crane_bay` for the crane's place, so with no own crane that follows the
    /// latest lift.
    pub(in crate::terminal) fn take_crane_to(&mut self, name: Option<&String>, bay: Option<Bay>) -> Bay {
        let named = self.fleet.named.iter_mut().find(|crane| crane.name.as_ref() == name);
        let before = named.as_ref().map_or(self.crane_bay, |crane| crane.bay);
        if let Some((crane, bay)) = named.zip(bay) {
            crane.bay = bay;
            crane.stranded_in = None;
        }
        let bay = bay.unwrap_or(before);
        if name.is_none() || !self.layout.own_crane {
            self.crane_bay = bay;
        }
        before
    }

    /// The crane that a request about a job stands for: the one `named`, or else the block's own, its only one, or the
    /// `likely` one.
    pub(in crate::terminal) fn acting_crane(
        &self,
        named: Option<&str>,
        likely: Option<&String>,
    ) -> Result<Option<String>> {
        let block = quoted(&self.id);
        match (named, &self.fleet.named[..]) {
            (Some(name), _) => Ok(Some(name.into())),
            (None, _) if self.layout.own_crane => Ok(None),
            (None, [only]) => Ok(only.name.clone()),
            (None, _) if likely.is_some() => Ok(likely.cloned()),
            (None, []) => Err(Failure::invalid("crane", format!("block {block} has no crane; put one there"))),
            (None, _) => Err(Failure::invalid("crane", format!("block {block} has several cranes; say which this is"))),
        }
    }

    /// Warnings if its cranes cannot work as they are recorded.
    pub(in crate::terminal) fn doubts_about_cranes(&self) -> Vec<String> {
        let cranes = self.cranes();
        let is_near = |pair: &&[Crane]| pair[0].bay.distance(pair[1].bay) < self.layout.crane_gap_bays.into();
        let mut doubts = Vec::new();
        for pair in cranes.windows(2).filter(is_near) {
            let [one, other] = [0, 1].map(|side| crane_in_words(pair[side].name.as_ref()));
            doubts.push(format!("{one} is now within the gap of {other}; check where both are"));
        }
        if !self.layout.confirm_jobs && (!self.layout.own_crane || !self.fleet.named.is_empty()) {
            doubts
                .push(format!("block {} confirms no jobs, so a named crane gets none; set its confirm_jobs", self.id));
        }
        doubts
    }

    /// A warning for the boxes that are sent to it, if its cranes may not get to their slots.
    pub(in crate::terminal) fn short_of_cranes(&self) -> Option<String> {
        let block = &self.id;
        if self.working_cranes() == 0 {
            return Some(format!("block {block} has no crane in service, so the box must wait for one"));
        }
        let broken = crane_in_words(self.broken_crane()?.name.as_ref());
        Some(format!("{broken} is out of service in block {block}, so the box's job may give it another slot"))
    }
}

impl Job {
    /// Refuses a job that another crane has in hand, or that makes another give way.
    pub(in crate::terminal) fn check_is_for(&self, crane: Option<&String>) -> Result<()> {
        if self.crane.as_ref() == crane || !(self.is_in_hand() || self.kind == JobKind::Gantry) {
            return Ok(());
        }
        let own = crane_in_words(self.crane.as_ref());
        Err(Code::InUse.because(format!("the job is that of {own}; list the jobs again")))
    }
}

impl BlockState {
    pub fn in_hand(&self) -> impl Iterator<Item = &Job> {
        self.jobs.iter().filter(|job| job.is_in_hand()).chain(&self.record.fleet.making_way)
    }

    pub fn in_hand_of(&self, crane: Option<&String>) -> Option<&Job> {
        self.in_hand().find(|job| job.crane.as_ref() == crane)
    }

    /// The bay for a crane that is not in the block yet: the one `wanted`, or the farthest from the others.
    pub fn bay_to_enter(&self, wanted: Option<Bay>) -> Result<Bay> {
        let block = &self.record.id;
        let runway = self.runway();
        wanted.map(|bay| self.check_bay(bay)).transpose().map_err(|failure| failure.at("bay"))?;
        let room = |bay: &Bay| runway.gantries.iter().map(|other| other.bay.distance(*bay)).min();
        let is_free = |&bay: &Bay| runway.has_room_at(bay) && wanted.is_none_or(|own| own == bay);
        (1..=runway.bays).rev().map(Bay).filter(is_free).max_by_key(room).ok_or_else(|| {
            let place = if wanted.is_some() { "that bay" } else { "every bay" };
            let detail = format!("{place} of block {block} is within {} bays of another crane or its job", runway.gap);
            Code::InUse.because(format!("{detail}; choose another bay, or move that crane first")).at("bay")
        })
    }

    pub(in crate::terminal) fn check_bay(&self, bay: Bay) -> Result<()> {
        let BlockRecord { id, layout, .. } = &self.record;
        if (1..=layout.bays).contains(&bay.0) {
            return Ok(());
        }
        Err(Code::InvalidValue.because(format!("block {id} has no such bay; give 1 to {}", layout.bays)))
    }

    /// Its gantries are in the order of the record's `cranes`.
    pub fn runway(&self) -> Runway {
        let gantry = |Crane { name, bay, in_service, stranded_in }| {
            let stops = self.in_hand_of(name.as_ref()).map(Job::stops);
            let over = |stops: &Vec<Bay>| stops.iter().fold(BayRange::between(bay, bay), |all, &stop| all.and(stop));
            let last = stops.as_ref().and_then(|stops| stops.last().copied());
            Gantry { bay: last.unwrap_or(bay), works_over: stops.as_ref().map(over).or(stranded_in), in_service }
        };
        let layout = &self.record.layout;
        Runway {
            bays: layout.bays,
            gap: layout.crane_gap_bays,
            gantries: self.record.cranes().into_iter().map(gantry).collect(),
        }
    }
}
