//! The boxes that stand in a block, and its crane.

use std::sync::Arc;

use super::{Bay, BayRange, Block, Cargo, Footprint, Length, Priority, Row, Slot, Spot, Team, Tier, Zone};

/// A stack's index in its yard. Stacks are numbered bay by bay, and row by row within a bay.
pub type StackId = usize;

/// A box, as the rules and the cost see it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Unit {
    /// Whatever lets the caller find the box again.
    pub id: u32,
    pub cargo: Cargo,
    pub priority: Priority,
}

/// What never changes about a stack's place.
#[derive(Debug, Clone, Copy)]
pub(super) struct StackSite {
    spot: Spot,
    pub(super) closed: bool,
    /// Whether boxes that need each `Zone` may stand here.
    pub(super) admits: [bool; 3],
}

/// One block with its boxes: the paper's `ST_n`. It is flat, so that a copy is cheap.
///
/// A long box belongs to the stack of its lower bay, and covers the stack of the next: bare ground, or 20 ft boxes.
#[derive(Debug, Clone)]
pub struct Yard {
    block: Arc<Block>,
    pub(super) sites: Arc<[StackSite]>,
    units: Vec<Unit>,
    heights: Vec<u8>,
    /// Open slots with no box, by bay from 0.
    free: Vec<u16>,
    /// By pair of bays: its short boxes, and its long ones.
    pairs: Vec<[u16; 2]>,
    pub(super) dangerous: Vec<(BayRange, Cargo)>,
    /// Where its crane stands, or the one that worked last.
    pub crane: Bay,
    pub team: Team,
}

impl Yard {
    /// An empty yard with the crane at bay 1. The block must have passed `Block::check`.
    pub fn new(block: Block) -> Self {
        let rows = usize::from(block.rows);
        let mut sites: Vec<StackSite> = (1..=block.bays)
            .map(Bay)
            .flat_map(|bay| {
                let closed = block.closed_bays.contains(&bay);
                let admits = Zone::ALL.map(|zone| block.zone(zone).is_none_or(|bays| bays.contains(&bay)));
                (1..=block.rows).map(move |row| StackSite { spot: Spot { bay, row: Row(row) }, closed, admits })
            })
            .collect();
        for spot in &block.closed_stacks {
            sites[usize::from(spot.bay.0 - 1) * rows + usize::from(spot.row.0 - 1)].closed = true;
        }
        let open_slots = |bay: &[StackSite]| bay.iter().filter(|place| !place.closed).count() as u16 * block.tiers;
        let filler = Unit { id: 0, cargo: Cargo::plain(Length::Twenty), priority: Priority::UNKNOWN };
        Self {
            units: vec![filler; sites.len() * usize::from(block.tiers)],
            heights: vec![0; sites.len()],
            free: sites.chunks(rows).map(open_slots).collect(),
            pairs: vec![[0; 2]; usize::from(block.bays).div_ceil(2)],
            dangerous: Vec::new(),
            crane: Bay(1),
            team: Team::ONE,
            sites: sites.into(),
            block: Arc::new(block),
        }
    }

    pub fn block(&self) -> &Block {
        &self.block
    }

    pub fn tiers(&self) -> usize {
        self.block.tiers.into()
    }

    pub fn stacks(&self) -> std::ops::Range<StackId> {
        0..self.heights.len()
    }

    pub fn stacks_in(&self, bay: Bay) -> std::ops::Range<StackId> {
        let rows = usize::from(self.block.rows);
        usize::from(bay.0 - 1) * rows..usize::from(bay.0) * rows
    }

    /// The stack at `spot`, or `None` outside the block.
    pub fn stack_at(&self, spot: Spot) -> Option<StackId> {
        self.block.contains(spot).then(|| self.stacks_in(spot.bay).start + usize::from(spot.row.0 - 1))
    }

    pub fn spot(&self, stack: StackId) -> Spot {
        self.sites[stack].spot
    }

    pub fn bay(&self, stack: StackId) -> Bay {
        self.spot(stack).bay
    }

    pub fn is_closed(&self, stack: StackId) -> bool {
        self.sites[stack].closed
    }

    /// The stack in the same row of the next bay, which a long box on this one would cover.
    #[inline]
    pub fn beyond(&self, stack: StackId) -> Option<StackId> {
        Some(stack + usize::from(self.block.rows)).filter(|&next| next < self.heights.len())
    }

    /// The stack whose long boxes lie over this one, if there is one.
    #[inline]
    pub fn cover(&self, stack: StackId) -> Option<StackId> {
        stack.checked_sub(self.block.rows.into()).filter(|&before| self.length(before).is_some_and(Length::is_long))
    }

    /// The stack from which the next box must be lifted, on the way down to the boxes of this one.
    #[inline]
    pub fn uppermost(&self, stack: StackId) -> StackId {
        self.cover(stack).unwrap_or(stack)
    }

    /// The other stack of its row in its pair of bays. The last of an odd number of bays has none.
    pub fn partner(&self, stack: StackId) -> Option<StackId> {
        let rows = usize::from(self.block.rows);
        let other = if self.bay(stack).is_odd() { stack + rows } else { stack - rows };
        (other < self.heights.len()).then_some(other)
    }

    /// The stack's boxes, from the ground up.
    pub fn boxes(&self, stack: StackId) -> &[Unit] {
        &self.units[stack * self.tiers()..][..self.heights[stack].into()]
    }

    /// The boxes that cannot be lifted before the one at this index of the stack.
    pub fn below(&self, stack: StackId, index: usize) -> impl Iterator<Item = &Unit> + Clone {
        let boxes = self.boxes(stack);
        let covered = self.beyond(stack).filter(|_| boxes[index].cargo.length.is_long());
        boxes[..index].iter().chain(covered.map_or(&[][..], |covered| self.boxes(covered)))
    }

    /// The boxes that must be lifted before the one at this index of the stack.
    pub fn above(&self, stack: StackId, index: usize) -> impl Iterator<Item = &Unit> + Clone {
        let boxes = self.boxes(stack);
        let covering = self.cover(stack).map_or(&[][..], |cover| &self.boxes(cover)[boxes.len()..]);
        boxes[index + 1..].iter().chain(covering)
    }

    /// Numbers the boxes from 0, stack by stack, and gives the id that each had.
    pub fn renumber(&mut self) -> Vec<u32> {
        let mut old_ids = Vec::new();
        for (units, &height) in self.units.chunks_mut(self.block.tiers.into()).zip(&self.heights) {
            for unit in &mut units[..height.into()] {
                let id = old_ids.len() as u32;
                old_ids.push(std::mem::replace(&mut unit.id, id));
            }
        }
        old_ids
    }

    /// Every box with its stack.
    pub fn all_boxes(&self) -> impl Iterator<Item = (StackId, &Unit)> {
        self.stacks().flat_map(|stack| self.boxes(stack).iter().map(move |unit| (stack, unit)))
    }

    /// The length of the stack's top box, if it has any.
    #[inline]
    pub fn length(&self, stack: StackId) -> Option<Length> {
        self.boxes(stack).last().map(|unit| unit.cargo.length)
    }

    /// The priority of the stack's box that loads first.
    pub fn first_to_load(&self, stack: StackId) -> Option<Priority> {
        self.boxes(stack).iter().map(|unit| unit.priority).max()
    }

    /// Whether the bay's pair holds a long box, or a short one.
    pub fn pair_holds(&self, bay: Bay, long: bool) -> bool {
        self.pairs[bay.pair()][usize::from(long)] > 0
    }

    /// The stacks of the bay's pair.
    pub fn stacks_in_pair(&self, bay: Bay) -> std::ops::Range<StackId> {
        let width = 2 * usize::from(self.block.rows);
        bay.pair() * width..self.heights.len().min((bay.pair() + 1) * width)
    }

    /// Open slots of the bay that hold no box, digging slots included.
    pub fn free_slots(&self, bay: Bay) -> u16 {
        self.free[usize::from(bay.0 - 1)]
    }

    /// The 20 ft slots of its open stacks.
    pub fn capacity_teu(&self) -> u32 {
        (self.stacks().filter(|&stack| !self.is_closed(stack)).count() * self.tiers()) as u32
    }

    /// The 20 ft slots that arrivals may still take.
    pub fn free_teu(&self) -> u32 {
        self.free.iter().map(|free| u32::from(free.saturating_sub(self.block.digging_slots))).sum()
    }

    /// The slot that the next box on this stack would take.
    pub fn next_slot(&self, stack: StackId) -> Slot {
        let Spot { bay, row } = self.spot(stack);
        Slot { bay, row, tier: Tier(u16::from(self.heights[stack]) + 1) }
    }

    pub(super) fn stack_up(&mut self, stack: StackId, unit: Unit) -> Slot {
        let slot = self.next_slot(stack);
        let index = stack * self.tiers() + usize::from(self.heights[stack]);
        self.units[index] = unit;
        self.heights[stack] += 1;
        let footprint = Footprint::new(slot.bay, unit.cargo.length);
        self.count(footprint, unit.cargo.length, 1);
        self.dangerous.extend(unit.cargo.imo_class.map(|_| (footprint.range(), unit.cargo)));
        slot
    }

    /// Lifts the stack's top box, unless a long box lies over it. The crane does not move.
    pub fn take(&mut self, stack: StackId) -> Option<Unit> {
        let unit = *self.boxes(stack).last().filter(|_| self.cover(stack).is_none())?;
        self.heights[stack] -= 1;
        let footprint = Footprint::new(self.bay(stack), unit.cargo.length);
        self.count(footprint, unit.cargo.length, -1);
        let entry = (footprint.range(), unit.cargo);
        if let Some(index) = unit.cargo.imo_class.and_then(|_| self.dangerous.iter().position(|&own| own == entry)) {
            self.dangerous.swap_remove(index);
        }
        Some(unit)
    }

    /// Counts a box into its bays and pairs, or with a `sign` of -1 out of them.
    #[inline]
    fn count(&mut self, footprint: Footprint, length: Length, sign: i16) {
        for pair in footprint.pairs() {
            let boxes = &mut self.pairs[pair][usize::from(length.is_long())];
            *boxes = boxes.wrapping_add_signed(sign);
        }
        for bay in footprint.bays() {
            let free = &mut self.free[usize::from(bay.0 - 1)];
            *free = free.wrapping_add_signed(-sign);
        }
    }
}
