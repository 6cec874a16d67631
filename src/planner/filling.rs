//! A copy of the yard that takes jobs one at a time, by the exact rules, and looks after those still to come.

use super::ground::{Claim, Region};
use super::problem::{Draft, Job, JobId, Problem};
use crate::yard::{Bay, BayRange, StackId, Yard, Zone};

/// Each range costs time on every placement. Pins beyond these are honoured, but no ground is saved for them.
const GUARDED_PINS: usize = 8;

/// Why a legal stack should be the last resort. Each outweighs any cost, and all those above it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scruple {
    None,
    /// It uses up a special bay without need.
    SpecialBay,
    /// It leaves booked boxes of another length without ground.
    Ground,
    /// It takes room that special or pinned boxes need.
    Claimed,
    OutsidePin,
}

#[derive(Clone)]
pub struct Filling<'a> {
    pub problem: &'a Problem<'a>,
    pub yard: Yard,
    pub draft: Draft,
    /// For each stack, the level of its box that loads first, or 0.
    pub tops: Vec<usize>,
    /// The whole block first.
    regions: Vec<Region>,
    /// Ground is kept for the jobs before this one.
    guarded: usize,
    /// For each stack, a bit for each `Zone` that lists it.
    zones: Vec<u8>,
    /// The 20 ft slots by which ordinary boxes outnumber the ordinary bays. So many may go in special ones.
    overflow: i64,
}

/// A bit for each listed `Zone` that a box on this stack stands in.
pub fn zones_at(yard: &Yard, stack: StackId) -> u8 {
    let lists = |zone: &Zone| yard.block().zone(*zone).is_some_and(|bays| bays.contains(&yard.bay(stack)));
    Zone::ALL.into_iter().filter(lists).map(|zone| 1 << zone as u8).sum()
}

/// A bit for each `Zone` that the job needs.
pub fn zones_of(job: &Job) -> u8 {
    Zone::ALL.into_iter().filter(|zone| zone.is_needed_by(job.unit.cargo)).map(|zone| 1 << zone as u8).sum()
}

impl<'a> Filling<'a> {
    /// Keeps ground for as many jobs as the block could hold.
    pub fn new(problem: &'a Problem<'a>) -> Self {
        Self::guarding(problem, problem.fitting)
    }

    /// For placing the boxes at the gate, which may count on departures as a plan cannot.
    pub fn at_gate(problem: &'a Problem<'a>) -> Self {
        Self::guarding(problem, problem.pressing())
    }

    /// Keeps ground for the first `guarded` jobs.
    pub fn guarding(problem: &'a Problem<'a>, guarded: usize) -> Self {
        let (yard, jobs) = (problem.yard, &problem.jobs[..guarded]);
        let mut claims = vec![Claim::All];
        let is_needed = |zone: &Zone| jobs.iter().any(|job| zone.is_needed_by(job.unit.cargo));
        claims.extend(Zone::ALL.into_iter().filter(is_needed).map(Claim::Zone));
        let most = claims.len() + GUARDED_PINS;
        for pin in jobs.iter().filter_map(|job| job.pin).map(Claim::Pin) {
            if claims.len() < most && !claims.contains(&pin) {
                claims.push(pin);
            }
        }
        let zones: Vec<u8> = yard.stacks().map(|stack| zones_at(yard, stack)).collect();
        let listed = zones.iter().fold(0, |all, zones| all | zones);
        let ordinary_bays = (1..=yard.block().bays).map(Bay).filter(|&bay| zones[yard.stacks_in(bay).start] == 0);
        let room = ordinary_bays.map(|bay| i64::from(yard.free_slots(bay).saturating_sub(yard.block().digging_slots)));
        let ordinary = jobs.iter().filter(|job| zones_of(job) & listed == 0);
        Self {
            problem,
            yard: yard.clone(),
            draft: problem.blank(),
            tops: yard.stacks().map(|stack| yard.first_to_load(stack).map_or(0, |top| problem.level(top))).collect(),
            regions: claims.into_iter().map(|claim| Region::new(claim, yard, jobs)).collect(),
            guarded,
            overflow: ordinary.map(|job| i64::from(job.unit.cargo.length.teu())).sum::<i64>() - room.sum::<i64>(),
            zones,
        }
    }

    pub fn accepts(&self, job: JobId, stack: StackId) -> bool {
        self.yard.accepts(self.problem.jobs[job].unit.cargo, stack)
    }

    /// The gravest scruple against a stack that accepts the job.
    pub fn scruple(&self, id: JobId, stack: StackId) -> Scruple {
        let job = &self.problem.jobs[id];
        let starves = |region: &Region| region.is_starved_by(&self.yard, job, id < self.guarded, stack);
        if !job.honours_pin(self.yard.bay(stack)) {
            Scruple::OutsidePin
        } else if self.regions[1..].iter().any(starves) {
            Scruple::Claimed
        } else if starves(&self.regions[0]) {
            Scruple::Ground
        } else if (self.overflow <= 0 && self.trespasses(job, stack)) || self.spreads_danger(job, stack) {
            Scruple::SpecialBay
        } else {
            Scruple::None
        }
    }

    /// Whether the job could stand at this place with no scruple about pins or special bays, were it empty.
    pub fn belongs(&self, job: JobId, stack: StackId) -> bool {
        let job = &self.problem.jobs[job];
        self.yard.place_objection(job.unit.cargo, stack).is_none()
            && job.honours_pin(self.yard.bay(stack))
            && (self.overflow > 0 || !self.trespasses(job, stack))
    }

    fn trespasses(&self, job: &Job, stack: StackId) -> bool {
        let far_end = self.yard.partner(stack).filter(|_| job.unit.cargo.length.is_long()).unwrap_or(stack);
        let zones = self.zones[stack] | self.zones[far_end];
        zones != 0 && zones & !zones_of(job) != 0
    }

    /// Each bay that a class enters is lost to the others, which matters where such bays are few.
    fn spreads_danger(&self, job: &Job, stack: StackId) -> bool {
        let class = job.unit.cargo.imo_class;
        let holds_class = |other| self.yard.boxes(other).iter().any(|unit| unit.cargo.imo_class == class);
        class.is_some() && !self.yard.stacks_in(self.yard.bay(stack)).any(holds_class)
    }

    /// The legal stack with the least scruple, and among those the lowest `score`.
    pub fn best(&self, job: JobId, mut score: impl FnMut(StackId) -> f64) -> Option<StackId> {
        let mut best: Option<((Scruple, f64), StackId)> = None;
        for stack in self.yard.stacks().filter(|&stack| self.accepts(job, stack)) {
            let score = score(stack);
            // Scruples are dear to work out, and cannot help a stack that loses without any.
            if best.is_none_or(|(least, _)| (Scruple::None, score) < least) {
                let rating = (self.scruple(job, stack), score);
                best = best.filter(|&(least, _)| least <= rating).or(Some((rating, stack)));
            }
        }
        best.map(|(_, stack)| stack)
    }

    /// Sets the job on a stack that accepts it.
    pub fn put(&mut self, id: JobId, stack: StackId) {
        let job = &self.problem.jobs[id];
        self.regions.iter_mut().for_each(|region| region.count(&self.yard, stack, -1));
        self.yard.put(stack, job.unit);
        for region in &mut self.regions {
            region.count(&self.yard, stack, 1);
            region.expect(job, -i32::from(id < self.guarded));
        }
        if self.trespasses(job, stack) {
            self.overflow -= i64::from(job.unit.cargo.length.teu());
        }
        self.tops[stack] = self.tops[stack].max(job.level);
        self.draft[id] = Some(stack);
    }

    /// Where the crane will stand when the job comes.
    pub fn crane_before(&self, job: JobId) -> Bay {
        self.draft[..job].iter().rev().flatten().next().map_or(self.yard.crane, |&stack| self.yard.bay(stack))
    }

    /// Sets each of `jobs` that has no stack yet where `choose` says, which is `None` only if nothing accepts it.
    pub fn fill(&mut self, jobs: std::ops::Range<JobId>, mut choose: impl FnMut(&Self, JobId) -> Option<StackId>) {
        // A yard that only fills never has room again for a cargo that it has refused.
        let mut refused = Vec::new();
        for job in jobs {
            let cargo = self.problem.jobs[job].unit.cargo;
            if self.draft[job].is_none() && !refused.contains(&cargo) {
                match choose(self, job) {
                    Some(stack) => self.put(job, stack),
                    None => refused.push(cargo),
                }
            }
        }
    }
}

impl Job {
    pub fn honours_pin(&self, bay: Bay) -> bool {
        self.pin.is_none_or(|pin| pin.covers(BayRange::under(bay, self.unit.cargo.length.is_long())))
    }
}
