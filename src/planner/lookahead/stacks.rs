//! The blocks while a future is played, with the counts that the rules read. Counts by bay lie side by side, so that
//! all the bays of a block are scored in a few vector operations.
//!
//! It keeps to lengths, heights, closed stacks and digging slots. The finer rules bind only the real choice.

use super::futures::Arriving;
use super::site::{Kind, Site};
use crate::planner::blocks::pairs::MARGIN;
use crate::yard::{Block, Length};

/// A box that is not expected soon counts as this share of one that is.
const LATER: f32 = 0.02;
/// Ground is kept for so many boxes beyond the margin.
const SPARE_BOXES: f32 = 6.0;
/// This share of the boxes that are expected is all but sure to come in time.
const SURE: f32 = 0.8;

#[derive(Debug, Clone, Copy, Default)]
pub struct Stack {
    pub kinds: [Kind; Block::MOST_TIERS as usize],
    pub height: u8,
    /// How many more it takes.
    pub room: u8,
    /// Of its top box.
    pub group: u16,
    /// The first of its boxes' calls to depart.
    pub first_call: u16,
    /// Its boxes of the top one's call, but of other groups.
    pub other_groups: u8,
    pub holds_unknown_departure: bool,
    is_closed: bool,
}

impl Stack {
    #[inline(always)]
    pub fn top(&self) -> Kind {
        self.kinds[usize::from(self.height) - 1]
    }
}

/// The boxes of a group or a call in one block, and the sum of their bays.
#[derive(Debug, Clone, Copy, Default)]
pub struct Tally {
    pub boxes: f32,
    pub bays: f32,
}

#[derive(Debug, Clone, Default)]
pub struct Stacks {
    pub stacks: Vec<Stack>,
    /// By block.
    pub cranes: Vec<usize>,
    /// By bay: its boxes, those of its pair, and the slots that arrivals may still take.
    pub boxes: Vec<f32>,
    pub in_pair: Vec<f32>,
    pub free: Vec<f32>,
    /// By bay: the last call to leave its pair.
    pub last_call: Vec<usize>,
    /// By short and long, then by bay: the empty stacks that take such a box, and the other length's slots that one costs.
    pub empties: [Vec<f32>; 2],
    pub loss: [Vec<f32>; 2],
    /// By group and bay: its boxes, and the stacks that it tops which have room.
    pub of_group: Vec<f32>,
    pub open: Vec<u8>,
    /// The same two by kind and bay, and the boxes by call and bay.
    pub of_kind: Vec<u8>,
    pub open_to_kind: Vec<u8>,
    pub of_call: Vec<u8>,
    /// By group and block, and by call and block.
    pub group_in: Vec<Tally>,
    pub call_in: Vec<Tally>,
    /// By group: its boxes in the yard, and its open stacks.
    pub standing: Vec<f32>,
    pub open_stacks: Vec<f32>,
    /// The boxes still booked, by kind and by group.
    pub kind_due: Vec<f32>,
    pub group_due: Vec<f32>,
    /// By group: how much of it is expected soon. By bay: the sum of that over the groups that have room there.
    pub demand: Vec<f32>,
    pub all_demand: f32,
    pub served: Vec<f32>,
    /// By short and long: the empty stacks, the slots that such boxes could still take, and those that they will need.
    pub all_empties: [f32; 2],
    pub slots: [f32; 2],
    pub needed: [f32; 2],
    /// Of those slots, the ones in pairs that go whole to the length that begins them.
    pub in_empty_pairs: [f32; 2],
}

impl Stacks {
    pub fn new(site: &Site) -> Self {
        let mut stacks = Vec::new();
        let mut kind_due = vec![0.0; site.kinds()];
        for (index, block) in site.blocks.iter().enumerate() {
            for id in block.yard.stacks() {
                let boxes = block.yard.boxes(id);
                let is_closed = block.yard.is_shut(id);
                let mut stack = Stack { height: boxes.len() as u8, is_closed, ..Stack::default() };
                stack.kinds.iter_mut().zip(boxes).for_each(|(kind, unit)| *kind = site.kind_of(index, unit));
                stacks.push(stack);
            }
        }
        site.calls
            .iter()
            .flat_map(|open_call| &open_call.bookings)
            .for_each(|&(_, due, kind)| kind_due[usize::from(kind)] += due as f32);
        let cranes = site.blocks.iter().map(|block| block.bays.start + usize::from(block.yard.crane.0 - 1)).collect();
        Self::counted(site, stacks, cranes, kind_due)
    }

    fn counted(site: &Site, standing: Vec<Stack>, cranes: Vec<usize>, kind_due: Vec<f32>) -> Self {
        let bays = site.bays();
        let groups = site.groups.len();
        let calls = site.calls.len() + 1;
        let blocks = site.blocks.len();
        let group_due: Vec<f32> = kind_due.chunks(site.classes).map(|classes| classes.iter().sum()).collect();
        let by_bay = || vec![0.0; bays];
        let mut all = Self {
            stacks: standing
                .iter()
                .map(|stack| Stack { height: 0, is_closed: stack.is_closed, ..Stack::default() })
                .collect(),
            cranes,
            boxes: by_bay(),
            in_pair: by_bay(),
            free: by_bay(),
            last_call: vec![0; bays],
            empties: [by_bay(), by_bay()],
            loss: [by_bay(), by_bay()],
            of_group: vec![0.0; groups * bays],
            open: vec![0; groups * bays],
            open_to_kind: vec![0; site.kinds() * bays],
            of_kind: vec![0; site.kinds() * bays],
            of_call: vec![0; calls * bays],
            group_in: vec![Tally::default(); groups * blocks],
            call_in: vec![Tally::default(); calls * blocks],
            standing: vec![0.0; groups],
            open_stacks: vec![0.0; groups],
            demand: vec![0.0; groups],
            served: by_bay(),
            kind_due,
            group_due,
            ..Self::default()
        };
        for (bay, block) in site.block_of.iter().map(|&block| &site.blocks[block]).enumerate() {
            let open = block.stacks_in(bay).filter(|&id| !block.yard.is_closed(id - block.first_stack)).count();
            all.free[bay] += (open * block.tiers) as f32 - f32::from(block.layout().digging_slots);
            for id in block.stacks_in(bay) {
                standing[id].kinds[..standing[id].height.into()]
                    .iter()
                    .for_each(|&kind| all.stack_up(site, bay, id, kind));
            }
        }
        for block in &site.blocks {
            block.bays.clone().step_by(2).for_each(|bay| all.survey_pair(site, bay));
        }
        (0..groups).for_each(|group| all.add_demand(site, group, LATER * all.group_due[group]));
        all
    }

    /// Takes a call's boxes out, and forgets those that never came.
    pub fn without(mut self, site: &Site, call: usize) -> Self {
        let is_own = |kind: Kind| site.groups[site.group_of(kind)].call == call;
        let soon: Vec<f32> =
            self.demand.iter().zip(&self.group_due).map(|(demand, due)| demand - LATER * due).collect();
        for stack in &mut self.stacks {
            let kinds = stack.kinds;
            let height = std::mem::take(&mut stack.height);
            for &kind in kinds[..height.into()].iter().filter(|&&kind| !is_own(kind)) {
                stack.kinds[usize::from(stack.height)] = kind;
                stack.height += 1;
            }
        }
        (0..).zip(&mut self.kind_due).filter(|(kind, _)| is_own(*kind)).for_each(|(_, due)| *due = 0.0);
        let mut rest = Self::counted(site, self.stacks, self.cranes, self.kind_due);
        (0..soon.len())
            .filter(|&group| site.groups[group].call != call)
            .for_each(|group| rest.add_demand(site, group, soon[group]));
        rest
    }

    /// Sets what the boxes to come need at the fullest moment, from the arrivals that are `expected` before each of the
    /// departures that are left.
    pub fn expect(&mut self, site: &Site, expected: &[[f32; 2]]) {
        let first = site.calls.len() - expected.len();
        let mut net = [0.0; 2];
        self.needed = [0.0; 2];
        for (call, arrivals) in (first..).zip(expected) {
            for long in 0..2 {
                net[long] += arrivals[long];
                self.needed[long] = self.needed[long].max(net[long]);
            }
            for (index, group) in site.groups.iter().enumerate().filter(|(_, group)| group.call == call) {
                net[usize::from(group.length.is_long())] -= self.standing[index] + self.group_due[index];
            }
        }
    }

    /// The other length's slots that a box of this one may cost without leaving any of them short.
    #[inline(always)]
    pub fn spare(&self, long: usize) -> f32 {
        self.slots[1 - long] - MARGIN * self.needed[1 - long].max(0.0) - SPARE_BOXES
    }

    /// Whether the boxes of this length that are sure to come outnumber the slots in the pairs that it has begun.
    #[inline(always)]
    pub fn needs_another_pair(&self, long: usize) -> bool {
        self.slots[long] - self.in_empty_pairs[long] < SURE * self.needed[long]
    }

    #[inline(always)]
    pub fn add_demand(&mut self, site: &Site, group: usize, more: f32) {
        self.demand[group] += more;
        self.all_demand += more;
        let open = &self.open[group * site.bays()..][..site.bays()];
        self.served.iter_mut().zip(open).for_each(|(served, &open)| *served += if open > 0 { more } else { 0.0 });
    }

    /// Counts a box as come, before its stack is chosen.
    #[inline(always)]
    pub fn count_in(&mut self, site: &Site, arriving: &Arriving) {
        let Some(booked) = arriving.booked else { return };
        let group = site.group_of(booked);
        let [before, after] = arriving.following;
        self.kind_due[usize::from(booked)] -= 1.0;
        self.group_due[group] -= 1.0;
        self.needed[usize::from(site.groups[group].length.is_long())] -= 1.0;
        self.add_demand(site, group, after - before - LATER);
    }

    /// Counts one more box of this kind as still to come.
    pub fn count_out(&mut self, site: &Site, kind: Kind) {
        let group = site.group_of(kind);
        self.kind_due[usize::from(kind)] += 1.0;
        self.group_due[group] += 1.0;
        self.needed[usize::from(site.groups[group].length.is_long())] += 1.0;
        self.add_demand(site, group, LATER);
    }

    /// Sets a box down, and takes the crane there.
    #[inline(always)]
    pub fn put(&mut self, site: &Site, bay: usize, id: usize, kind: Kind) {
        self.stack_up(site, bay, id, kind);
        self.cranes[site.block_of[bay]] = bay;
        if self.stacks[id].height == 1 {
            self.survey_pair(site, bay);
        }
    }

    #[inline(always)]
    fn stack_up(&mut self, site: &Site, bay: usize, id: usize, kind: Kind) {
        let block_index = site.block_of[bay];
        let index = site.group_of(kind);
        let bays = site.bays();
        let block = &site.blocks[block_index];
        let group = site.groups[index];
        let was = self.stacks[id];
        let long = usize::from(group.length.is_long());
        if was.room > 0 {
            self.set_open(site, was.group.into(), bay, -1);
            self.open_to_kind[usize::from(was.top()) * bays + bay] -= 1;
        }
        let stack = &mut self.stacks[id];
        stack.kinds[usize::from(was.height)] = kind;
        stack.height += 1;
        stack.room = if was.is_closed { 0 } else { (block.tiers as u8).saturating_sub(stack.height) };
        stack.group = index as u16;
        stack.holds_unknown_departure |= group.call == site.calls.len();
        stack.first_call = if was.height == 0 { group.call as u16 } else { was.first_call.min(group.call as u16) };
        if was.group != stack.group {
            let below = was.kinds[..was.height.into()].iter().map(|&other| site.group_of(other));
            stack.other_groups =
                below.filter(|&other| other != index && site.groups[other].call == group.call).count() as u8;
        }
        self.slots[long] += f32::from(stack.room) - f32::from(was.room);
        if stack.room > 0 {
            self.set_open(site, index, bay, 1);
            self.open_to_kind[usize::from(kind) * bays + bay] += 1;
        }
        let first = bay - (bay - block.bays.start) % 2;
        for bay in first..block.bays.end.min(first + 2) {
            self.in_pair[bay] += 1.0;
            self.last_call[bay] = self.last_call[bay].max(group.call);
        }
        self.free[bay..=bay + long].iter_mut().for_each(|free| *free -= 1.0);
        self.boxes[bay] += 1.0;
        self.standing[index] += 1.0;
        self.of_group[index * bays + bay] += 1.0;
        self.of_kind[usize::from(kind) * bays + bay] += 1;
        self.of_call[group.call * bays + bay] += 1;
        let blocks = site.blocks.len();
        for tally in
            [&mut self.group_in[index * blocks + block_index], &mut self.call_in[group.call * blocks + block_index]]
        {
            (tally.boxes, tally.bays) = (tally.boxes + 1.0, tally.bays + site.numbers[bay]);
        }
    }

    #[inline(always)]
    fn set_open(&mut self, site: &Site, group: usize, bay: usize, change: i8) {
        let open = &mut self.open[group * site.bays() + bay];
        let was = std::mem::replace(open, open.wrapping_add_signed(change));
        self.open_stacks[group] += f32::from(change);
        if was.min(*open) == 0 {
            self.served[bay] += f32::from(change) * self.demand[group];
        }
    }

    #[inline(always)]
    fn length(&self, site: &Site, id: usize) -> Option<Length> {
        (self.stacks[id].height > 0).then(|| site.groups[usize::from(self.stacks[id].group)].length)
    }

    /// Whether the ground of this stack and its partner takes a first box, whatever else the pair of bays holds.
    #[inline(always)]
    pub fn is_bare(&self, site: &Site, bay: usize, id: usize, long: bool) -> bool {
        let block = &site.blocks[site.block_of[bay]];
        let is_empty = |id: usize| self.stacks[id].height == 0 && !self.stacks[id].is_closed;
        is_empty(id)
            && match ((bay - block.bays.start) % 2, long) {
                (0, true) => bay + 1 < block.bays.end && is_empty(id + block.rows),
                (0, false) => true,
                (_, true) => false,
                (_, false) => !self.length(site, id - block.rows).is_some_and(Length::is_long),
            }
    }

    /// Whether a box of this length may be received there.
    pub fn takes(&self, site: &Site, bay: usize, id: usize, length: Length) -> bool {
        let is_long = length.is_long();
        self.free[bay] > 0.0
            && match self.length(site, id) {
                Some(own) => own == length && self.stacks[id].room > 0,
                None => self.empties[usize::from(is_long)][bay] > 0.0 && self.is_bare(site, bay, id, is_long),
            }
    }

    fn survey_pair(&mut self, site: &Site, bay: usize) {
        let block = &site.blocks[site.block_of[bay]];
        let first = bay - (bay - block.bays.start) % 2;
        let pair = first..block.bays.end.min(first + 2);
        let tiers = block.tiers as f32;
        let is_kept = block.layout().one_length_per_bay;
        let mut holds = [false; 2];
        for length in pair.clone().flat_map(|bay| block.stacks_in(bay)).filter_map(|id| self.length(site, id)) {
            holds[usize::from(length.is_long())] = true;
        }
        let mut in_pair = [0.0; 2];
        for (bay, long) in pair.clone().flat_map(|bay| [(bay, 0), (bay, 1)]) {
            let is_allowed = !(is_kept && holds[1 - long]);
            let empties =
                block.stacks_in(bay).filter(|&id| is_allowed && self.is_bare(site, bay, id, long == 1)).count() as f32;
            let more = empties - std::mem::replace(&mut self.empties[long][bay], empties);
            in_pair[long] += empties;
            if !site.is_special[bay] {
                self.all_empties[long] += more;
                self.slots[long] += more * tiers;
            }
        }
        let open_to_both = |slots: [f32; 2]| if is_kept && slots[0].min(slots[1]) > 0.0 { slots } else { [0.0; 2] };
        if !site.is_special[first] {
            let was = open_to_both([self.loss[1][first], self.loss[0][first]]);
            let now = open_to_both(in_pair.map(|empties| empties * tiers));
            self.in_empty_pairs = [0, 1].map(|long| self.in_empty_pairs[long] + now[long] - was[long]);
        }
        for bay in pair {
            // Without the rule, a short box costs a plot only if the bay has no stack beside another short one.
            let splits_plot = f32::from(self.empties[0][bay] <= in_pair[1]);
            self.loss[0][bay] = tiers * if is_kept { in_pair[1] } else { splits_plot };
            self.loss[1][bay] = tiers * if is_kept { in_pair[0] } else { 2.0 };
        }
    }
}
