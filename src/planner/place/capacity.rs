//! Whether the ground that is left can hold the boxes still to come, length by length.
//!
//! A plot is the ground under one long box: two stacks, side by side along the block. With `one_length_per_bay`, the
//! first box in a pair of bays settles the length of all its plots, so ground is given out by the pair.

use crate::planner::problem::Item;
use crate::yard::{BayRange, Footprint, Length, StackId, Yard, Zone};

/// What some plots offer.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Supply {
    /// Free slots on the stacks that are begun, by length.
    pub room: [i32; 3],
    /// Empty plots that any length can use, and those that only a long box can.
    pub plots: i32,
    pub long_plots: i32,
    /// Empty stacks that only a 20 ft box can use.
    pub halves: i32,
}

impl Supply {
    fn add(&mut self, other: Supply, sign: i32) {
        (0..3).for_each(|length| self.room[length] += sign * other.room[length]);
        self.plots += sign * other.plots;
        self.long_plots += sign * other.long_plots;
        self.halves += sign * other.halves;
    }

    /// The empty plots that `demand`, in boxes of each length, needs beyond those there are. They go `together` at a time.
    fn shortfall(&self, demand: [i32; 3], tiers: i32, together: i32) -> i32 {
        let stacks = |length: usize| ((demand[length] - self.room[length]).max(0) + tiers - 1) / tiers;
        let whole = |plots: i32| (plots.max(0) + together - 1) / together * together;
        (whole(stacks(1) + stacks(2) - self.long_plots) + whole((stacks(0) - self.halves + 1) / 2) - self.plots).max(0)
    }
}

/// The boxes that have a claim on some bays.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Claim {
    /// Every box, on the whole block.
    All,
    Zone(Zone),
    Pin(BayRange),
}

/// Some bays, and the account of their ground against the boxes that can stand nowhere else.
#[derive(Debug, Clone)]
pub struct Region {
    claim: Claim,
    /// By stack. Closed stacks are outside.
    inside: Vec<bool>,
    tiers: i32,
    /// The plots that are given out together.
    together: i32,
    pub supply: Supply,
    pub demand: [i32; 3],
}

impl Region {
    pub fn new(claim: Claim, yard: &Yard, items: &[Item]) -> Self {
        let block = yard.block();
        let covers = |stack| match claim {
            Claim::All => true,
            Claim::Zone(zone) => block.zone(zone).is_none_or(|bays| bays.contains(&yard.bay(stack))),
            Claim::Pin(pin) => pin.contains(yard.bay(stack)),
        };
        let tiers = block.reefer_tiers.filter(|_| claim == Claim::Zone(Zone::Reefer)).unwrap_or(block.tiers).into();
        let inside = yard.stacks().map(|stack| covers(stack) && !yard.is_closed(stack)).collect();
        let together = if block.one_length_per_bay { block.rows.into() } else { 1 };
        let mut region = Self { claim, inside, tiers, together, supply: Supply::default(), demand: [0; 3] };
        yard.stacks()
            .filter(|&stack| yard.bay(stack).is_odd())
            .step_by(together as usize)
            .for_each(|stack| region.count(yard, stack, 1));
        items.iter().for_each(|item| region.expect(item, 1));
        region.expect_digging(yard);
        region
    }

    /// Digging slots look like room, so they count as boxes, shared between the lengths as the real ones are.
    fn expect_digging(&mut self, yard: &Yard) {
        let block = yard.block();
        let stacks = self.inside.iter().filter(|&&inside| inside).count() as i32;
        let kept = i32::from(block.digging_slots) * stacks / i32::from(block.rows);
        if kept == 0 || self.tiers < block.tiers.into() {
            return;
        }
        let mut boxes = self.demand;
        let standing = yard.all_boxes().filter(|&(stack, _)| self.inside[stack]);
        standing.for_each(|(_, unit)| boxes[unit.cargo.length as usize] += 1);
        let teu = (boxes[0] + 2 * (boxes[1] + boxes[2])).max(1);
        for (demand, boxes) in self.demand.iter_mut().zip(boxes).filter(|(demand, _)| **demand > 0) {
            *demand += kept * boxes / teu;
        }
    }

    fn is_claimed_by(&self, item: &Item) -> bool {
        match self.claim {
            Claim::All => true,
            Claim::Zone(zone) => zone.is_needed_by(item.unit.cargo),
            Claim::Pin(pin) => item.pin.is_some_and(|own| pin.covers(own)),
        }
    }

    /// Adds the item to the demand, or with a `sign` of -1 takes it off.
    pub fn expect(&mut self, item: &Item, sign: i32) {
        if self.is_claimed_by(item) {
            self.demand[item.unit.cargo.length as usize] += sign;
        }
    }

    /// Adds the stack's ground to the supply, or with a `sign` of -1 takes it off.
    pub fn count(&mut self, yard: &Yard, stack: StackId, sign: i32) {
        self.supply.add(self.ground(yard, stack, None), sign);
    }

    /// What the stack's plot offers, or its pair of bays, with `added` on the stack.
    fn ground(&self, yard: &Yard, stack: StackId, added: Option<&Item>) -> Supply {
        if !yard.block().one_length_per_bay {
            return self.plot(yard, stack, added);
        }
        let (bay, mut supply) = (yard.bay(stack), Supply::default());
        yard.stacks_in(bay).for_each(|other| supply.add(self.plot(yard, other, added.filter(|_| other == stack)), 1));
        let holds =
            |long| yard.pair_holds(bay, long) || added.is_some_and(|item| item.unit.cargo.length.is_long() == long);
        match [false, true].map(holds) {
            [false, false] => supply,
            [true, false] => Supply { plots: 0, halves: supply.halves + 2 * supply.plots, ..supply },
            [false, true] => Supply { plots: 0, long_plots: supply.plots, halves: 0, ..supply },
            [true, true] => Supply::default(),
        }
    }

    /// What the stack's plot offers, with `added` on the stack.
    fn plot(&self, yard: &Yard, stack: StackId, added: Option<&Item>) -> Supply {
        let top = |stack: StackId, added: Option<&Item>| {
            let boxes = yard.boxes(stack);
            if added.is_none() && !yard.is_closed(stack) && yard.is_shut(stack) {
                // A long box across two pairs takes only half of each plot.
                let fills_plot = |length: &Length| Footprint::new(yard.bay(stack), *length).keeps_to_a_pair();
                return Some((yard.length(stack).filter(fills_plot).unwrap_or(Length::Twenty), 0));
            }
            let top = added.map(|item| &item.unit).or(boxes.last())?;
            let room = self.tiers - boxes.len() as i32 - i32::from(added.is_some());
            Some((top.cargo.length, if top.cargo.out_of_gauge { 0 } else { room.max(0) }))
        };
        let beside = yard.partner(stack).map_or((false, None), |other| (self.inside[other], top(other, None)));
        let mut supply = Supply::default();
        match [(self.inside[stack], top(stack, added)), beside] {
            [(true, None), (true, None)] => supply.plots = 1,
            [(one, Some((length, room))), (other, _)] | [(one, _), (other, Some((length, room)))]
                if length.is_long() =>
            {
                supply.room[length as usize] = if one && other { room } else { 0 };
            }
            halves => {
                for (_, top) in halves.into_iter().filter(|&(inside, _)| inside) {
                    match top {
                        Some((_, room)) => supply.room[Length::Twenty as usize] += room,
                        None => supply.halves += 1,
                    }
                }
            }
        }
        supply
    }

    /// Whether the item on this stack leaves more boxes without ground. `expected` says that the demand counts it.
    pub fn is_starved_by(&self, yard: &Yard, item: &Item, expected: bool, stack: StackId) -> bool {
        let (mut supply, mut demand) = (self.supply, self.demand);
        supply.add(self.ground(yard, stack, None), -1);
        supply.add(self.ground(yard, stack, Some(item)), 1);
        demand[item.unit.cargo.length as usize] -= i32::from(expected && self.is_claimed_by(item));
        let before = self.supply.shortfall(self.demand, self.tiers, self.together);
        // Where ground is short already, a stranger takes a needed slot even if no further plot is missed.
        let intrudes = before > 0 && !self.is_claimed_by(item) && supply != self.supply;
        intrudes || supply.shortfall(demand, self.tiers, self.together) > before
    }
}
