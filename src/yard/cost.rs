//! Cost, in crane seconds.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Bay, Costs, Priority, StackId, Unit, Yard, sweep};

/// The crane's work, and what it comes to.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Cost {
    /// Boxes that stand above one that loads before them.
    pub blocking: u32,
    /// Pairs of boxes in one stack that are in the wrong order.
    pub pairs: u32,
    /// Travel while receiving.
    pub gate_bays: u32,
    /// Travel while loading, at one sweep for each priority.
    pub loading_bays: u32,
    pub total_s: f64,
}

impl Cost {
    /// The same work with `total_s` worked out.
    pub fn priced(self, costs: &Costs) -> Self {
        let bays = self.gate_bays + if costs.loading_travel { self.loading_bays } else { 0 };
        Self { total_s: costs.rehandle_s * f64::from(self.blocking) + costs.bay_s * f64::from(bays), ..self }
    }
}

impl std::ops::AddAssign for Cost {
    fn add_assign(&mut self, other: Cost) {
        self.blocking += other.blocking;
        self.pairs += other.pairs;
        self.gate_bays += other.gate_bays;
        self.loading_bays += other.loading_bays;
        self.total_s += other.total_s;
    }
}

/// The pairs that a box of this priority makes when set on `below`.
pub fn inverted_pairs(below: &[Unit], priority: Priority) -> u32 {
    below.iter().filter(|unit| unit.priority > priority).count() as u32
}

impl Yard {
    /// Whether a box of this priority would bury one that loads before it.
    pub fn would_block(&self, stack: StackId, priority: Priority) -> bool {
        self.first_to_load(stack).is_some_and(|first| first > priority)
    }

    /// What loading every call would cost, from where the crane stands.
    pub fn loading_cost(&self) -> Cost {
        self.cost_of_loading(|priority| priority != Priority::STAYING, |above, below| below > above)
    }

    /// What loading one call now would cost. Any other call's box above one of its own is in the way.
    pub fn loading_cost_of(&self, turn: u16) -> Cost {
        self.cost_of_loading(|priority| priority.turn == turn, |above, below| above.turn != turn || below > above)
    }

    fn cost_of_loading(&self, loads: impl Fn(Priority) -> bool, buries: impl Fn(Priority, Priority) -> bool) -> Cost {
        let mut cost = Cost::default();
        let mut spans: BTreeMap<Priority, (Bay, Bay)> = BTreeMap::new();
        for stack in self.stacks() {
            let (boxes, bay) = (self.boxes(stack), self.bay(stack));
            for (tier, unit) in boxes.iter().enumerate() {
                let is_buried = |below: &&Unit| loads(below.priority) && buries(unit.priority, below.priority);
                let buried = boxes[..tier].iter().filter(is_buried).count() as u32;
                cost.pairs += buried;
                cost.blocking += u32::from(buried > 0);
                if loads(unit.priority) {
                    spans.entry(unit.priority).or_insert((bay, bay)).1 = bay;
                }
            }
        }
        let mut at = self.crane;
        for &(low, high) in spans.values().rev() {
            let (distance, end) = sweep(at, low, high);
            cost.loading_bays += distance;
            at = end;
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

        let expected = Cost { blocking: 2, pairs: 3, gate_bays: 0, loading_bays: 6, total_s: 252.0 };
        assert_eq!(yard.loading_cost(), expected);
    }

    #[test]
    fn another_calls_box_is_in_the_way_of_a_call_that_loads_out_of_turn() {
        let mut yard = Yard::new(Block::plain(1, 1, 2));
        yard.put(0, unit(Length::Twenty, 0));
        yard.put(0, Unit { priority: Priority { turn: 2, rank: 0 }, ..unit(Length::Twenty, 0) });

        assert_eq!([yard.loading_cost().blocking, yard.loading_cost_of(1).blocking], [0, 1]);
    }
}
