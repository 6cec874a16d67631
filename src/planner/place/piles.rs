//! A legal assignment as piles of items, for searches that exchange them between stacks.

use std::ops::Range;

use super::builder::{zones_at, zones_of};
use crate::planner::problem::{Assignment, ItemId, Problem};
use crate::yard::{Block, Footprint, Length, StackId};

const MOST_ITEMS: usize = Block::MOST_TIERS as usize;
/// Leaving a pin is worse than all the boxes of an exchange standing in special bays.
const OUTSIDE_PIN: u32 = 1_000;

/// The items planned for one stack, in their order of arrival.
#[derive(Debug, Clone, Copy, Default)]
pub struct Pile {
    items: [u32; MOST_ITEMS],
    len: u8,
}

impl Pile {
    /// `None` if no stack could hold so many.
    #[inline]
    pub fn of(items: impl IntoIterator<Item = ItemId>) -> Option<Self> {
        let mut pile = Self::default();
        items.into_iter().all(|item| pile.insert(item)).then_some(pile)
    }

    /// Says whether there was room.
    #[inline]
    pub fn insert(&mut self, item: ItemId) -> bool {
        let mut place = self.len();
        if place == MOST_ITEMS {
            return false;
        }
        while place > 0 && self.items[place - 1] > item as u32 {
            self.items[place] = self.items[place - 1];
            place -= 1;
        }
        self.items[place] = item as u32;
        self.len += 1;
        true
    }

    /// This pile with the items at places `given` replaced by those at places `taken` of `other`, as far as they fit.
    #[inline]
    pub fn spliced(&self, given: Range<usize>, other: &Pile, taken: Range<usize>) -> Self {
        let mut pile = Self { len: given.start as u8, ..*self };
        for &item in other.items[taken].iter().chain(&self.items[given.end..self.len()]) {
            pile.insert(item as ItemId);
        }
        pile
    }

    /// The item at this place from the bottom.
    #[inline]
    pub fn get(&self, place: usize) -> Option<ItemId> {
        self.items[..self.len()].get(place).map(|&item| item as ItemId)
    }

    #[inline]
    pub fn items(&self) -> impl DoubleEndedIterator<Item = ItemId> + Clone + '_ {
        self.items[..self.len()].iter().map(|&item| item as ItemId)
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.len.into()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }
}

/// New piles for some stacks, each named once, which between them hold the same items as before.
pub type Exchange = [(StackId, Pile)];

/// What exchanges cannot change about a stack.
#[derive(Debug, Clone, Copy)]
struct Base {
    room: usize,
    length: Option<Length>,
    partner: Option<StackId>,
    takes_long: bool,
    zones: u8,
}

#[derive(Clone)]
pub struct Piles<'a> {
    problem: &'a Problem<'a>,
    bases: Vec<Base>,
    lengths: Vec<Length>,
    piles: Vec<Pile>,
    assignment: Assignment,
    /// Whether any rule but those of length and height can bind.
    is_special: bool,
}

impl<'a> Piles<'a> {
    /// `assignment` must be legal, as one from `Problem::make_legal` or a `PlanBuilder` is.
    pub fn new(problem: &'a Problem<'a>, assignment: Assignment) -> Self {
        let yard = problem.yard;
        let base = |stack| {
            let partner = yard.partner(stack);
            Base {
                room: if yard.is_shut(stack) { 0 } else { yard.tiers() - yard.boxes(stack).len() },
                length: yard.length(stack),
                partner,
                takes_long: partner.is_some_and(|other| other > stack && !yard.is_closed(other)),
                zones: zones_at(yard, stack),
            }
        };
        let bases: Vec<Base> = yard.stacks().map(base).collect();
        let mut piles = vec![Pile::default(); bases.len()];
        for (item, stack) in problem.laid(&assignment) {
            piles[stack].insert(item);
        }
        let is_special = bases.iter().any(|base| base.zones != 0)
            || problem
                .items
                .iter()
                .any(|item| item.pin.is_some() || zones_of(item) != 0 || item.unit.cargo.out_of_gauge);
        let lengths = problem.items.iter().map(|item| item.unit.cargo.length).collect();
        Self { problem, bases, lengths, piles, assignment, is_special }
    }

    #[inline]
    pub fn pile(&self, stack: StackId) -> &Pile {
        &self.piles[stack]
    }

    /// How many items the stack can hold above the boxes that stand there.
    #[inline]
    pub fn room(&self, stack: StackId) -> usize {
        self.bases[stack].room
    }

    #[inline]
    pub fn assignment(&self) -> &Assignment {
        &self.assignment
    }

    /// Whether the assignment stays legal, with no more boxes outside their pins or needlessly in special bays.
    /// Dangerous goods keep their bays, which keeps them apart.
    #[inline]
    pub fn allows(&self, exchange: &Exchange) -> bool {
        exchange.iter().all(|(stack, pile)| self.stands(*stack, pile, exchange))
            && (!self.is_special || self.suits_cargo(exchange))
            && (self.problem.yard.block().digging_slots == 0 || self.leaves_digging_slots(exchange))
            && (!self.problem.yard.block().one_length_per_bay || self.keeps_one_length(exchange))
    }

    #[inline]
    pub fn apply(&mut self, exchange: &Exchange) {
        for &(stack, pile) in exchange {
            pile.items().for_each(|item| self.assignment[item] = Some(stack));
            self.piles[stack] = pile;
        }
    }

    #[inline]
    fn length(&self, stack: StackId, pile: &Pile) -> Option<Length> {
        self.bases[stack].length.or_else(|| pile.items().next().map(|item| self.lengths[item]))
    }

    #[inline]
    fn stands(&self, stack: StackId, pile: &Pile, exchange: &Exchange) -> bool {
        let base = &self.bases[stack];
        let Some(length) = self.length(stack, pile).filter(|_| !pile.is_empty()) else { return true };
        let beside = base.partner.and_then(|other| {
            let changed = exchange.iter().find(|(stack, _)| *stack == other);
            self.length(other, changed.map_or(&self.piles[other], |(_, pile)| pile))
        });
        pile.len() <= base.room
            && pile.items().all(|item| self.lengths[item] == length)
            && if length.is_long() { base.takes_long && beside.is_none() } else { !beside.is_some_and(Length::is_long) }
    }

    fn keeps_one_length(&self, exchange: &Exchange) -> bool {
        let yard = self.problem.yard;
        let is_long = |stack: StackId| {
            let changed = exchange.iter().find(|(other, _)| *other == stack);
            self.length(stack, changed.map_or(&self.piles[stack], |(_, pile)| pile)).map(Length::is_long)
        };
        let is_alike =
            |stack| yard.stacks_in_pair(yard.bay(stack)).filter_map(is_long).all(|long| Some(long) == is_long(stack));
        exchange.iter().all(|(stack, pile)| pile.is_empty() || is_alike(*stack))
    }

    fn suits_cargo(&self, exchange: &Exchange) -> bool {
        let (yard, mut before, mut after) = (self.problem.yard, 0, 0);
        for &(stack, ref pile) in exchange {
            for item in pile.items() {
                let (cargo, was) = (self.problem.items[item].unit.cargo, self.assignment[item].unwrap_or(stack));
                let is_under = |other: &ItemId| self.problem.laying_key(*other) < self.problem.laying_key(item);
                let under = || pile.items().filter(is_under).count();
                let lacks_plug = |highest: u16| yard.boxes(stack).len() + under() >= highest.into();
                if yard.place_objection(cargo, stack).is_some()
                    || (cargo.imo_class.is_some() && yard.bay(was) != yard.bay(stack))
                    || (cargo.out_of_gauge && under() + 1 < pile.len())
                    || (cargo.reefer && yard.block().reefer_tiers.is_some_and(lacks_plug))
                {
                    return false;
                }
                // A box at the gate may not hand its place in a pin to one that is only booked.
                let in_pin = |stack| self.problem.items[item].honours_pin(yard.bay(stack));
                if item < self.problem.at_gate_count && in_pin(was) && !in_pin(stack) {
                    return false;
                }
                before += self.misplacement(item, was);
                after += self.misplacement(item, stack);
            }
        }
        after <= before
    }

    fn misplacement(&self, item: ItemId, stack: StackId) -> u32 {
        let (item, base) = (&self.problem.items[item], &self.bases[stack]);
        let far_end = base.partner.filter(|_| item.unit.cargo.length.is_long()).unwrap_or(stack);
        let uses_special_bay = (base.zones | self.bases[far_end].zones) & !zones_of(item) != 0;
        u32::from(uses_special_bay) + OUTSIDE_PIN * u32::from(!item.honours_pin(self.problem.yard.bay(stack)))
    }

    fn leaves_digging_slots(&self, exchange: &Exchange) -> bool {
        let yard = self.problem.yard;
        let under = |stack, pile: &Pile| {
            Footprint::new(yard.bay(stack), self.length(stack, pile).unwrap_or(Length::Twenty)).range()
        };
        exchange.iter().filter(|(_, pile)| !pile.is_empty()).flat_map(|(stack, pile)| under(*stack, pile).bays()).all(
            |bay| {
                let taken = |stack| {
                    let changed = exchange.iter().find(|(other, _)| *other == stack);
                    let pile = changed.map_or(&self.piles[stack], |(_, pile)| pile);
                    if under(stack, pile).contains(bay) { pile.len() } else { 0 }
                };
                let stacks = yard.stacks_in(bay).flat_map(|stack| [Some(stack), self.bases[stack].partner]).flatten();
                stacks.map(taken).sum::<usize>() + usize::from(yard.block().digging_slots)
                    <= yard.free_slots(bay).into()
            },
        )
    }
}
