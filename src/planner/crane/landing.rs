//! The stack for a box at the crane, which was promised a slot at the gate.

use crate::yard::{BayRange, ExpectedOrder, Purpose, Slot, StackId, Unit, Yard};

pub struct Landing<'a> {
    pub yard: &'a Yard,
    pub order: &'a ExpectedOrder,
    /// The boxes that are still on trucks, with the slots that they were promised.
    pub waiting: &'a [(Unit, Slot)],
    /// By stack: whether an open job takes a box from it or to it. May be empty.
    pub is_worked: &'a [bool],
    /// The bays that cranes can get to. If empty, all.
    pub reach: &'a [BayRange],
}

impl Landing<'_> {
    /// The rehandles to expect from setting the box on this stack now. Taking another truck's place counts as one.
    fn harm(&self, unit: &Unit, stack: StackId) -> f64 {
        let (yard, below) = (self.yard, self.yard.boxes(stack));
        let others = || self.waiting.iter().filter(|(other, _)| other.id != unit.id);
        let to_come = || others().filter(|(_, slot)| yard.stack_at(slot.spot()) == Some(stack)).map(|(other, _)| other);
        let added = |other: &Unit| {
            (self.order.rehandle_chance([unit], other) - self.order.rehandle_chance(below, other)).max(0.0)
        };
        let is_crowded =
            below.len() + 1 + to_come().count() > yard.tiers() || (unit.cargo.out_of_gauge && to_come().count() > 0);
        let loses_ground = |(other, slot): &(Unit, Slot)| {
            let is_near = yard.block().one_length_per_bay || slot.row == yard.spot(stack).row;
            below.is_empty()
                && other.cargo.length != unit.cargo.length
                && slot.bay.pair() == yard.bay(stack).pair()
                && is_near
        };
        let is_in_the_way = self.is_worked.get(stack) == Some(&true);
        self.order.rehandle_chance(below, unit).max(f64::from(is_in_the_way))
            + to_come().map(added).sum::<f64>()
            + f64::from(is_crowded || others().any(loses_ground))
    }

    /// The promised stack, unless it cannot be, or things have changed there and another in its bay saves a rehandle.
    /// The bay changes only if it has no legal stack, or no crane can get to it.
    pub fn stack(&self, unit: &Unit, promised: Slot) -> Option<StackId> {
        let (yard, own) = (self.yard, self.yard.stack_at(promised.spot()));
        let is_in_reach =
            |&stack: &StackId| self.reach.is_empty() || self.reach.iter().any(|bays| bays.contains(yard.bay(stack)));
        let is_as_promised = |&stack: &StackId| {
            yard.next_slot(stack) == promised
                && is_in_reach(&stack)
                && yard.objection(unit.cargo, stack, Purpose::Dig).is_none()
                && self.is_worked.get(stack) != Some(&true)
        };
        let rating = |&stack: &StackId| {
            let bays = yard.bay(stack).distance(promised.bay);
            let tenths = (10.0 * self.harm(unit, stack)) as u32;
            (
                bays > 0,
                tenths,
                bays,
                Some(stack) != own,
                yard.boxes(stack).is_empty(),
                std::cmp::Reverse(yard.first_to_load(stack)),
            )
        };
        let best = |purpose, is_in_bay: bool| {
            let stacks =
                yard.stacks().filter(|&stack| (yard.bay(stack) == promised.bay) == is_in_bay).filter(is_in_reach);
            stacks.filter(|&stack| yard.objection(unit.cargo, stack, purpose).is_none()).min_by_key(rating)
        };
        // A truck that has been let in may take a digging slot rather than wait.
        own.filter(is_as_promised)
            .or_else(|| best(Purpose::Receive, true))
            .or_else(|| best(Purpose::Receive, false))
            .or_else(|| best(Purpose::Dig, true))
            .or_else(|| best(Purpose::Dig, false))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::yard::testing::unit;
    use crate::yard::{Bay, Block, Length, LoadingOrder, Row, Tier};

    /// The stack of a box that overtakes one which was promised the ground of bay 1, row 1. The higher rank loads first.
    fn overtaking(block: Block, rank: u16, overtaken_rank: u16) -> Option<StackId> {
        let at = |tier| Slot { bay: Bay(1), row: Row(1), tier: Tier(tier) };
        let waiting = [
            (Unit { id: 1, ..unit(Length::Twenty, overtaken_rank) }, at(1)),
            (Unit { id: 2, ..unit(Length::Twenty, rank) }, at(2)),
        ];
        let order = &ExpectedOrder(vec![(LoadingOrder::ByPort, 1)]);
        Landing { yard: &Yard::new(block), order, waiting: &waiting, is_worked: &[], reach: &[] }
            .stack(&waiting[1].0, at(2))
    }

    #[test]
    fn an_overtaking_box_changes_stack_only_to_save_a_rehandle_and_bay_only_if_it_must() {
        assert_eq!(overtaking(Block::plain(2, 2, 3), 5, 5), Some(0));
        assert_eq!(overtaking(Block::plain(2, 2, 3), 5, 1), Some(1));
        assert_eq!(overtaking(Block::plain(2, 1, 3), 5, 1), Some(0));
        assert_eq!(overtaking(Block { closed_bays: vec![Bay(1)], ..Block::plain(3, 1, 3) }, 5, 1), Some(1));
    }
}
