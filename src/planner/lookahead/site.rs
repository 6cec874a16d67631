//! What does not change while futures are played: the blocks, laid end to end, and the kinds of box.

use std::collections::HashMap;
use std::ops::Range;

use super::early_plan::EarlyPlan;
use crate::planner::place::builder::zones_at;
use crate::planner::{BlockInput, Booking, Call};
use crate::yard::{Bay, Block, Length, Rates, Unit, Yard};

/// Counts are kept by kind and bay. No real yard comes near this many.
const MOST_CELLS: usize = 1 << 24;

/// A group's weight class: `group * Site::classes + class`.
pub type Kind = u16;

/// One call's boxes of one port and length.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Group {
    /// Its index in `Site::calls`. Boxes with no call have the one after the last.
    pub call: usize,
    pub port: u16,
    pub length: Length,
}

/// One of the blocks.
pub struct SiteBlock<'a> {
    pub yard: &'a Yard,
    pub rates: Rates,
    /// Among those of all the blocks.
    pub bays: Range<usize>,
    pub first_stack: usize,
    pub rows: usize,
    pub tiers: usize,
    /// By call.
    pub serves: Vec<bool>,
    /// By `Priority::call_order`.
    calls: Vec<usize>,
}

impl SiteBlock<'_> {
    pub fn stacks_in(&self, bay: usize) -> Range<usize> {
        let first = self.first_stack + (bay - self.bays.start) * self.rows;
        first..first + self.rows
    }

    /// Between two of its bays.
    #[inline(always)]
    pub fn travel_s(&self, from: usize, to: usize) -> f32 {
        self.rates.moving_s(u32::from(from != to), from.abs_diff(to) as u32, 0) as f32
    }

    pub fn layout(&self) -> &Block {
        self.yard.block()
    }
}

/// One of the open calls.
pub struct SiteCall<'a> {
    pub facts: &'a Call,
    /// Each booking with the boxes that these blocks expect of it. Those that need special bays are left out.
    pub bookings: Vec<(&'a Booking, u32, Kind)>,
    pub early_plan: Option<EarlyPlan>,
}

pub struct Site<'a> {
    pub blocks: Vec<SiteBlock<'a>>,
    /// The first to depart first.
    pub calls: Vec<SiteCall<'a>>,
    pub groups: Vec<Group>,
    /// The most that any call has.
    pub classes: usize,
    /// By bay: its block, its number there, and whether ordinary boxes should keep out.
    pub block_of: Vec<usize>,
    pub numbers: Vec<f32>,
    pub is_special: Vec<bool>,
    /// By the kind below and the kind above: `EarlyPlan::lead`. Empty unless some call has such a plan.
    pub leads: Vec<f32>,
    indices: HashMap<Group, usize>,
}

impl<'a> Site<'a> {
    /// `None` if it would be too large to play.
    pub fn new(inputs: &[BlockInput<'a>]) -> Option<Self> {
        let mut calls: Vec<&Call> = inputs.iter().flat_map(|input| &input.situation.calls).collect();
        calls.sort_by(|a, b| a.departs.total_cmp(&b.departs).then(a.id.cmp(&b.id)));
        calls.dedup_by_key(|call| call.id);
        let mut site = Self {
            blocks: Vec::new(),
            classes: calls.iter().map(|call| call.rotation.weight_classes().into()).max().unwrap_or(1),
            calls: calls.into_iter().map(|facts| SiteCall { facts, bookings: Vec::new(), early_plan: None }).collect(),
            groups: Vec::new(),
            block_of: Vec::new(),
            numbers: Vec::new(),
            is_special: Vec::new(),
            leads: Vec::new(),
            indices: HashMap::new(),
        };
        inputs.iter().for_each(|input| site.add_block(input));
        let kinds = site.groups.len() * site.classes;
        (kinds < Kind::MAX.into() && kinds * site.bays() <= MOST_CELLS).then_some(site)
    }

    /// Takes in the stow plans that have come already.
    pub fn read_plans(&mut self) {
        let kinds = self.kinds();
        for call in (0..self.calls.len()).filter(|_| kinds * kinds <= MOST_CELLS) {
            let Call { stow_plan: Some(plan), rotation, .. } = self.calls[call].facts else { continue };
            let own = self.groups.iter().enumerate().filter(|(_, group)| group.call == call);
            let groups = Vec::from_iter(own.map(|(index, group)| (group.port, group.length, index * self.classes)));
            let Some(plan) = EarlyPlan::new(plan, rotation, &groups, kinds) else { continue };
            self.leads.resize(kinds * kinds, 0.0);
            let own = || groups.iter().flat_map(|&(.., first)| first..first + self.classes);
            for (below, above) in own().flat_map(|below| own().map(move |above| (below, above))) {
                self.leads[below * kinds + above] = plan.lead(below, above);
            }
            self.calls[call].early_plan = Some(plan);
        }
    }

    fn add_block(&mut self, input: &BlockInput<'a>) {
        let yard = &input.situation.yard;
        let block = self.blocks.len();
        let layout = yard.block();
        let mut calls = vec![self.calls.len()];
        let mut serves = vec![false; self.calls.len()];
        for call in &input.situation.calls {
            let index = self.calls.iter().position(|open_call| open_call.facts.id == call.id).unwrap_or_default();
            calls.push(index);
            serves[index] = call.uses_block;
            for (place, booking) in call.bookings.iter().enumerate() {
                let kind = self.number(index, booking.rank, booking.cargo.length);
                let bookings = &mut self.calls[index].bookings;
                bookings.extend((place == bookings.len()).then_some((booking, 0, kind)));
                bookings[place].1 += if layout.needs_special_bay(booking.cargo) { 0 } else { booking.expected.due };
            }
        }
        for unit in yard.all_boxes().map(|(_, unit)| unit).chain(input.boxes.iter().map(|incoming| &incoming.unit)) {
            self.number(calls[usize::from(unit.priority.call_order)], unit.priority.rank, unit.cargo.length);
        }
        let first_stack = self.blocks.last().map_or(0, |last| last.first_stack + last.yard.stacks().len());
        let bays = self.bays()..self.bays() + usize::from(layout.bays);
        for bay in (1..=layout.bays).map(Bay) {
            self.block_of.push(block);
            self.numbers.push(bay.0.into());
            self.is_special.push(zones_at(yard, yard.stacks_in(bay).start) != 0);
        }
        let rates = layout.costs;
        let rows = layout.rows.into();
        let tiers = yard.tiers();
        self.blocks.push(SiteBlock { yard, rates, bays, first_stack, rows, tiers, serves, calls });
    }

    fn split(&self, call: usize, rank: u16, length: Length) -> (Group, usize) {
        let classes = self.calls.get(call).map_or(1, |open_call| open_call.facts.rotation.weight_classes());
        (Group { call, port: rank / classes, length }, (rank % classes).into())
    }

    fn number(&mut self, call: usize, rank: u16, length: Length) -> Kind {
        let (group, class) = self.split(call, rank, length);
        let index = *self.indices.entry(group).or_insert_with(|| {
            self.groups.push(group);
            self.groups.len() - 1
        });
        (index * self.classes + class) as Kind
    }

    /// Of a box that stands in the block, or is booked or at its gate.
    pub fn kind_of(&self, block: usize, unit: &Unit) -> Kind {
        let call = self.blocks[block].calls[usize::from(unit.priority.call_order)];
        let (group, class) = self.split(call, unit.priority.rank, unit.cargo.length);
        (self.indices[&group] * self.classes + class) as Kind
    }

    #[inline(always)]
    pub fn group_of(&self, kind: Kind) -> usize {
        usize::from(kind / self.classes as Kind)
    }

    pub fn bays(&self) -> usize {
        self.numbers.len()
    }

    pub fn kinds(&self) -> usize {
        self.groups.len() * self.classes
    }
}
