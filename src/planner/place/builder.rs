//! A copy of the yard that takes items one at a time, by the exact rules, and looks after those still to come.

use super::capacity::{Claim, Region};
use super::shortlist::Shortlists;
use crate::planner::problem::{Assignment, Item, ItemId, Problem};
use crate::yard::{Bay, Footprint, StackId, Yard, Zone};

/// Each range costs time on every placement. Pins beyond these are honoured, but no ground is saved for them.
const GUARDED_PINS: usize = 8;

/// Why a legal stack should be the last resort. Each outweighs any cost, and all those above it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Penalty {
    None,
    /// It uses up a special bay without need.
    SpecialBay,
    /// It covers a box of unknown departure.
    Covering,
    /// It takes the last slots to which some length could be dug aside.
    DiggingRoom,
    /// It leaves booked boxes of another length without ground.
    Capacity,
    /// It takes room that special or pinned boxes need.
    Claimed,
    OutsidePin,
}

#[derive(Clone)]
pub struct PlanBuilder<'a> {
    pub problem: &'a Problem<'a>,
    pub yard: Yard,
    pub assignment: Assignment,
    /// For each stack, the level of its box that loads first, or 0.
    pub tops: Vec<usize>,
    /// The whole block first.
    regions: Vec<Region>,
    /// Ground is kept for the items before this one.
    guarded: usize,
    /// For each stack, a bit for each `Zone` that lists it.
    zones: Vec<u8>,
    /// The 20 ft slots by which ordinary boxes outnumber the ordinary bays. So many may go in special ones.
    overflow: i64,
    /// Whether to keep ground for each length. A planner that keeps it over all of a call's blocks says no.
    pub keeps_ground: bool,
    /// While a very large plan is filled: the stacks that the item in hand chooses from.
    shortlist: Option<Vec<StackId>>,
}

/// A bit for each listed `Zone` that a box on this stack stands in.
pub fn zones_at(yard: &Yard, stack: StackId) -> u8 {
    let lists = |zone: &Zone| yard.block().zone(*zone).is_some_and(|bays| bays.contains(&yard.bay(stack)));
    Zone::ALL.into_iter().filter(lists).map(|zone| 1 << zone as u8).sum()
}

/// A bit for each `Zone` that the item needs.
pub fn zones_of(item: &Item) -> u8 {
    Zone::ALL.into_iter().filter(|zone| zone.is_needed_by(item.unit.cargo)).map(|zone| 1 << zone as u8).sum()
}

impl<'a> PlanBuilder<'a> {
    /// Keeps ground for as many items as the block could hold.
    pub fn new(problem: &'a Problem<'a>) -> Self {
        Self::guarding(problem, problem.fit_count)
    }

    /// For placing the boxes at the gate, which may count on departures as a plan cannot.
    pub fn at_gate(problem: &'a Problem<'a>) -> Self {
        Self::guarding(problem, problem.peak_count())
    }

    /// Keeps ground for the first `guarded` items.
    pub fn guarding(problem: &'a Problem<'a>, guarded: usize) -> Self {
        let (yard, items) = (problem.yard, &problem.items[..guarded]);
        let mut claims = vec![Claim::All];
        let is_needed = |zone: &Zone| items.iter().any(|item| zone.is_needed_by(item.unit.cargo));
        claims.extend(Zone::ALL.into_iter().filter(is_needed).map(Claim::Zone));
        let most = claims.len() + GUARDED_PINS;
        for pin in items.iter().filter_map(|item| item.pin).map(Claim::Pin) {
            if claims.len() < most && !claims.contains(&pin) {
                claims.push(pin);
            }
        }
        let zones: Vec<u8> = yard.stacks().map(|stack| zones_at(yard, stack)).collect();
        let listed = zones.iter().fold(0, |all, zones| all | zones);
        let ordinary_bays = (1..=yard.block().bays).map(Bay).filter(|&bay| zones[yard.stacks_in(bay).start] == 0);
        let room = ordinary_bays.map(|bay| i64::from(yard.free_slots(bay).saturating_sub(yard.block().digging_slots)));
        let ordinary = items.iter().filter(|item| zones_of(item) & listed == 0);
        Self {
            problem,
            yard: yard.clone(),
            assignment: problem.blank(),
            tops: yard.stacks().map(|stack| yard.first_to_load(stack).map_or(0, |top| problem.level(top))).collect(),
            regions: claims.into_iter().map(|claim| Region::new(claim, yard, items)).collect(),
            guarded,
            overflow: ordinary.map(|item| i64::from(item.unit.cargo.length.teu())).sum::<i64>() - room.sum::<i64>(),
            zones,
            keeps_ground: true,
            shortlist: None,
        }
    }

    pub fn accepts(&self, item: ItemId, stack: StackId) -> bool {
        self.yard.accepts(self.problem.items[item].unit.cargo, stack)
    }

    /// The gravest penalty against a stack that accepts the item.
    pub fn penalty(&self, id: ItemId, stack: StackId) -> Penalty {
        let item = &self.problem.items[id];
        let starves = |region: &Region| region.is_starved_by(&self.yard, item, id < self.guarded, stack);
        if !item.honours_pin(self.yard.bay(stack)) {
            Penalty::OutsidePin
        } else if self.regions[1..].iter().any(starves) {
            Penalty::Claimed
        } else if self.keeps_ground && starves(&self.regions[0]) {
            Penalty::Capacity
        } else if id < self.problem.at_gate_count && self.takes_digging_room(item, stack) {
            Penalty::DiggingRoom
        } else if self.yard.holds_unknown_departure(stack) {
            Penalty::Covering
        } else if (self.overflow <= 0 && self.uses_special_bay(item, stack)) || self.spreads_danger(item, stack) {
            Penalty::SpecialBay
        } else {
            Penalty::None
        }
    }

    /// Whether the item could stand at this place with no penalty about pins or special bays, were it empty.
    pub fn belongs(&self, item: ItemId, stack: StackId) -> bool {
        let item = &self.problem.items[item];
        self.yard.place_objection(item.unit.cargo, stack).is_none()
            && item.honours_pin(self.yard.bay(stack))
            && (self.overflow > 0 || !self.uses_special_bay(item, stack))
    }

    fn takes_digging_room(&self, item: &Item, stack: StackId) -> bool {
        let mut after = self.yard.clone();
        after.put(stack, item.unit);
        !after.has_digging_room()
    }

    fn uses_special_bay(&self, item: &Item, stack: StackId) -> bool {
        let far_end = self.yard.partner(stack).filter(|_| item.unit.cargo.length.is_long()).unwrap_or(stack);
        let zones = self.zones[stack] | self.zones[far_end];
        zones != 0 && zones & !zones_of(item) != 0
    }

    /// Each bay that a class enters is lost to the others, which matters where such bays are few.
    fn spreads_danger(&self, item: &Item, stack: StackId) -> bool {
        let class = item.unit.cargo.imo_class;
        let holds_class = |other| self.yard.boxes(other).iter().any(|unit| unit.cargo.imo_class == class);
        class.is_some() && !self.yard.stacks_in(self.yard.bay(stack)).any(holds_class)
    }

    /// The legal stack with the least penalty, and among those the lowest `score`.
    pub fn best(&self, item: ItemId, mut score: impl FnMut(StackId) -> f64) -> Option<StackId> {
        let mut best: Option<((Penalty, f64), StackId)> = None;
        let all = if self.shortlist.is_some() { 0..0 } else { self.yard.stacks() };
        for stack in all.filter(|&stack| self.accepts(item, stack)).chain(self.shortlist.iter().flatten().copied()) {
            let score = score(stack);
            // Penalties are dear to work out, and cannot help a stack that loses without any.
            if best.is_none_or(|(least, _)| (Penalty::None, score) < least) {
                let rating = (self.penalty(item, stack), score);
                best = best.filter(|&(least, _)| least <= rating).or(Some((rating, stack)));
            }
        }
        best.map(|(_, stack)| stack)
    }

    /// Sets the item on a stack that accepts it.
    pub fn put(&mut self, id: ItemId, stack: StackId) {
        let item = &self.problem.items[id];
        self.regions.iter_mut().for_each(|region| region.count(&self.yard, stack, -1));
        self.yard.put(stack, item.unit);
        for region in &mut self.regions {
            region.count(&self.yard, stack, 1);
            region.expect(item, -i32::from(id < self.guarded));
        }
        if self.uses_special_bay(item, stack) {
            self.overflow -= i64::from(item.unit.cargo.length.teu());
        }
        self.tops[stack] = self.tops[stack].max(item.level);
        self.assignment[id] = Some(stack);
    }

    /// Where the crane will stand when the item comes.
    pub fn crane_before(&self, item: ItemId) -> Bay {
        self.assignment[..item].iter().rev().flatten().next().map_or(self.yard.crane, |&stack| self.yard.bay(stack))
    }

    /// Sets each of `items` that has no stack yet where `choose` says, which is `None` only if nothing accepts it.
    pub fn fill(&mut self, items: std::ops::Range<ItemId>, mut choose: impl FnMut(&Self, ItemId) -> Option<StackId>) {
        // A yard that only fills never has room again for a cargo that it has refused.
        let mut refused = Vec::new();
        let missing = self.assignment[items.clone()].iter().filter(|stack| stack.is_none()).count();
        let mut shortlists = Shortlists::new(missing.min(self.problem.fit_count), self.yard.stacks().len());
        for item in items {
            let cargo = self.problem.items[item].unit.cargo;
            if self.assignment[item].is_none() && !refused.contains(&cargo) {
                let is_booked = item >= self.problem.at_gate_count;
                self.shortlist = shortlists
                    .as_mut()
                    .filter(|_| is_booked)
                    .map(|lists| lists.of(&self.yard, &self.problem.items[item], |stack| self.belongs(item, stack)));
                match choose(self, item) {
                    Some(stack) => self.put(item, stack),
                    None => refused.push(cargo),
                }
            }
        }
        self.shortlist = None;
    }
}

impl Item {
    pub fn honours_pin(&self, bay: Bay) -> bool {
        self.pin.is_none_or(|pin| pin.covers(Footprint::new(bay, self.unit.cargo.length).range()))
    }
}
