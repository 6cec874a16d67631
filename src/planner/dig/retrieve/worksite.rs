//! The yard during a load-out: when each box leaves, the moves so far, and a way to take them back.

use std::cmp::Reverse;

use crate::yard::{Bay, Departure, Lift, Purpose, Slot, StackId, Tier, Unit, Yard};

/// A box that is in the way and has nowhere to go. `slot` is where it stands before any move.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Stuck {
    pub id: u32,
    pub slot: Slot,
}

#[derive(Clone, Copy)]
struct Tag {
    departure: Departure,
    origin: Slot,
}

/// How well a stack suits a box that is to be relocated. The lesser is better.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Suitability {
    /// Nothing below leaves sooner. A tight fit saves the better stacks, and bare ground, for later boxes.
    Clean { distance: u32, bare: bool, first: Option<Departure> },
    /// It will cost another call a relocation.
    Buries { distance: u32 },
    /// It will have to move again, and the later that is, the more room there will be.
    Blocks { until: Reverse<u32>, distance: u32 },
}

pub struct Worksite {
    yard: Yard,
    /// Beside each stack's boxes, since nothing requires their ids to differ.
    tags: Vec<Vec<Tag>>,
    moves: Vec<Lift>,
}

impl Worksite {
    pub fn new(yard: &Yard, order: &dyn Fn(&Unit) -> Option<u32>) -> Self {
        let tags_of = |stack| {
            let tag = |(unit, tier): (&Unit, u16)| Tag {
                departure: order(unit).map_or(Departure::by_port(unit.priority), Departure::Step),
                origin: Slot { tier: Tier(tier), ..yard.next_slot(stack) },
            };
            yard.boxes(stack).iter().zip(1..).map(tag).collect()
        };
        Self { yard: yard.clone(), tags: yard.stacks().map(tags_of).collect(), moves: Vec::new() }
    }

    pub fn yard(&self) -> &Yard {
        &self.yard
    }

    pub fn moves(&self) -> &[Lift] {
        &self.moves
    }

    pub fn bays(&self) -> impl Iterator<Item = Bay> + use<> {
        (1..=self.yard.block().bays).map(Bay)
    }

    /// From the ground up.
    pub fn departures(&self, stack: StackId) -> impl DoubleEndedIterator<Item = Departure> {
        self.tags[stack].iter().map(|tag| tag.departure)
    }

    /// The first place in the loading order that the bay still holds.
    pub fn next_place(&self, bay: Bay) -> Option<u32> {
        self.yard.stacks_in(bay).flat_map(|stack| self.departures(stack)).min()?.step()
    }

    /// How many boxes stand on the stack's highest box of this place, if it has one.
    pub fn depth_of(&self, place: u32, stack: StackId) -> Option<usize> {
        let index = self.tags[stack].iter().rposition(|tag| tag.departure == Departure::Step(place))?;
        Some(self.yard.above(stack, index).count())
    }

    /// The boxes that stand above one that loads before them.
    pub fn blocking_boxes(&self) -> usize {
        let blocks = |tags: &[Tag], tier: usize| {
            tags[..tier].iter().any(|below| below.departure.step().is_some() && below.departure < tags[tier].departure)
        };
        self.tags.iter().map(|tags| (0..tags.len()).filter(|&tier| blocks(tags, tier)).count()).sum()
    }

    /// Names the stack's top box.
    pub fn stuck(&self, stack: StackId) -> Stuck {
        let top = self.tags[stack].len() - 1;
        Stuck { id: self.yard.boxes(stack)[top].id, slot: self.tags[stack][top].origin }
    }

    pub fn load(&mut self, stack: StackId) {
        let (unit, _) = self.lift(stack);
        self.moves.push(Lift::Load { id: unit.id, from: self.yard.next_slot(stack) });
    }

    /// Moves the top box of `from`, unless it is covered or a rule forbids it.
    pub fn relocate(&mut self, from: StackId, to: StackId) -> bool {
        if !self.can_lift(from) {
            return false;
        }
        let (unit, tag) = self.lift(from);
        let legal = self.yard.objection(unit.cargo, to, Purpose::Dig).is_none();
        if legal {
            let (from, to) = (self.yard.next_slot(from), self.yard.next_slot(to));
            self.moves.push(Lift::Relocate { id: unit.id, from, to });
        }
        self.set_down(if legal { to } else { from }, unit, tag);
        legal
    }

    /// Runs `relocations`, and takes them back if it fails.
    pub fn attempt<E>(&mut self, relocations: impl FnOnce(&mut Self) -> Result<(), E>) -> Result<(), E> {
        let before = self.moves.len();
        relocations(self).inspect_err(|_| {
            for step in self.moves.split_off(before).into_iter().rev() {
                let Lift::Relocate { from, to, .. } = step else { unreachable!("an attempt loads nothing") };
                let [from, to] = [from, to].map(|slot| self.yard.stack_at(slot.spot()).expect("it is in the block"));
                let (unit, tag) = self.lift(to);
                self.set_down(from, unit, tag);
            }
        })
    }

    /// The best legal stack for the top box of `from`: in its bay if there is one, and otherwise in any.
    pub fn refuge(&mut self, from: StackId, avoiding: &[StackId]) -> Option<StackId> {
        if !self.can_lift(from) {
            return None;
        }
        let (unit, tag) = self.lift(from);
        let bay = self.yard.bay(from);
        let best_of = |stacks: std::ops::Range<StackId>| {
            stacks
                .filter(|&to| to != from && self.yard.objection(unit.cargo, to, Purpose::Dig).is_none())
                .filter(|to| !avoiding.contains(to))
                .min_by_key(|&to| self.suitability(tag.departure, to, bay.distance(self.yard.bay(to))))
        };
        let best = best_of(self.yard.stacks_in(bay)).or_else(|| best_of(self.yard.stacks()));
        self.set_down(from, unit, tag);
        best
    }

    fn suitability(&self, departure: Departure, stack: StackId, distance: u32) -> Suitability {
        match self.departures(stack).min() {
            Some(first @ Departure::Step(place)) if first < departure => {
                Suitability::Blocks { until: Reverse(place), distance }
            }
            Some(first) if first < departure => Suitability::Buries { distance },
            first => Suitability::Clean { distance, bare: first.is_none(), first },
        }
    }

    fn can_lift(&self, stack: StackId) -> bool {
        !self.tags[stack].is_empty() && self.yard.cover(stack).is_none()
    }

    fn lift(&mut self, stack: StackId) -> (Unit, Tag) {
        self.yard.take(stack).zip(self.tags[stack].pop()).expect("only a stack with boxes is lifted from")
    }

    fn set_down(&mut self, stack: StackId, unit: Unit, tag: Tag) {
        self.yard.put(stack, unit);
        self.tags[stack].push(tag);
    }
}
