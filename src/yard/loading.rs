//! What the boxes that stand in a yard will cost to load.

use std::collections::BTreeMap;

use super::{Bay, CraneWork, Departure, Priority, StackId, Unit, Yard, sweep};

/// The pairs that a box of this priority makes when set on `below`.
pub fn inverted_pairs(below: &[Unit], priority: Priority) -> u32 {
    below.iter().filter(|unit| unit.priority > priority).count() as u32
}

fn leaves_before(one: Priority, other: Priority) -> bool {
    Departure::by_port(one) < Departure::by_port(other)
}

impl Yard {
    /// Whether a box of this priority would bury one that leaves before it.
    pub fn would_block(&self, stack: StackId, priority: Priority) -> bool {
        self.boxes(stack).iter().any(|below| leaves_before(below.priority, priority))
    }

    pub fn holds_unknown_departure(&self, stack: StackId) -> bool {
        self.boxes(stack).iter().any(|unit| unit.priority == Priority::UNKNOWN)
    }

    /// The seconds of going to a stack from `crane`, and of the rehandle that a box of this priority would make there.
    pub fn placing_s(&self, crane: Bay, stack: StackId, priority: Priority) -> f64 {
        let rates = &self.block().costs;
        rates.travel_s(crane, self.bay(stack))
            + rates.moving_s(0, 0, self.spot(stack).row.0.into())
            + rates.rehandles_s(self.would_block(stack, priority).into())
    }

    /// What loading every call would cost, from where the crane stands. A box with no call is taken to leave first.
    pub fn loading_cost(&self) -> CraneWork {
        self.cost_of_loading(|priority| priority != Priority::UNKNOWN, |above, below| leaves_before(below, above))
    }

    /// What loading one call now would cost. Any other call's box above one of its own is in the way.
    pub fn loading_cost_of(&self, call_order: u16) -> CraneWork {
        self.cost_of_loading(
            |priority| priority.call_order == call_order,
            |above, below| below.call_order == call_order && (above.call_order != call_order || below > above),
        )
    }

    fn cost_of_loading(
        &self,
        loads: impl Fn(Priority) -> bool,
        buries: impl Fn(Priority, Priority) -> bool,
    ) -> CraneWork {
        let mut cost = CraneWork::default();
        // By priority: its lowest and highest bay, and how many bays it stands in.
        let mut spans: BTreeMap<Priority, (Bay, Bay, u32)> = BTreeMap::new();
        for stack in self.stacks() {
            let (boxes, bay) = (self.boxes(stack), self.bay(stack));
            for (tier, unit) in boxes.iter().enumerate() {
                let is_buried = |below: &&Unit| buries(unit.priority, below.priority);
                let buried = self.below(stack, tier).filter(is_buried).count() as u32;
                cost.pairs += buried;
                cost.blocking += u32::from(buried > 0);
                if loads(unit.priority) {
                    let (_, high, bays) = spans.entry(unit.priority).or_insert((bay, bay, 1));
                    *bays += u32::from(std::mem::replace(high, bay) != bay);
                    cost.loading_rows += 2 * u32::from(self.spot(stack).row.0);
                }
            }
        }
        let mut crane = self.crane;
        for (low, high, bays) in spans.into_values().rev() {
            cost.loading_moves += bays - u32::from(crane == low || crane == high);
            let (distance, end) = sweep(crane, low, high);
            (cost.loading_bays, crane) = (cost.loading_bays + distance, end);
        }
        cost.priced(&self.block().costs)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::yard::testing::unit;
    use crate::yard::{Block, Length};

    #[test]
    fn blocking_counts_boxes_and_pairs_count_what_they_bury() {
        let mut yard = Yard::new(Block::plain(4, 1, 4));
        for (stack, rank) in [(0, 3), (0, 2), (0, 1), (0, 3), (3, 2)] {
            yard.put(stack, unit(Length::Twenty, rank));
        }

        let expected = CraneWork {
            blocking: 2,
            pairs: 3,
            loading_bays: 6,
            loading_moves: 2,
            loading_rows: 10,
            total_s: 252.0,
            ..CraneWork::default()
        };
        assert_eq!(yard.loading_cost(), expected);
    }

    #[test]
    fn a_long_box_blocks_a_box_under_either_of_its_ends() {
        let mut yard = Yard::new(Block::plain(2, 1, 2));
        for (stack, length, rank) in [(0, Length::Twenty, 1), (1, Length::Twenty, 3), (0, Length::Forty, 2)] {
            yard.put(stack, unit(length, rank));
        }

        assert_eq!(yard.loading_cost().blocking, 1);
    }

    #[test]
    fn another_calls_box_is_in_the_way_of_a_call_that_loads_out_of_turn() {
        let mut yard = Yard::new(Block::plain(1, 1, 2));
        yard.put(0, unit(Length::Twenty, 0));
        yard.put(0, Unit { priority: Priority { call_order: 2, rank: 0 }, ..unit(Length::Twenty, 0) });

        assert_eq!([yard.loading_cost().blocking, yard.loading_cost_of(1).blocking], [0, 1]);
    }
}
