//! Which block serves a truck.

use super::divide;
use crate::planner::BlockInput;
use crate::yard::StackId;

/// In rehandles. A box with no reservation spoils a stack that was meant for others about every other time.
const UNPLANNED: f64 = 0.5;
/// In rehandles. An ordinary box in a special bay may turn a later truck away, which is worse than digging.
const SPECIAL_BAY: f64 = 2.0;
/// The crane seconds that a truck's second of waiting is worth. At a quarter, a truck leaves its planned block for
/// a free one once more than two lifts are ahead of it.
const WAITING: f64 = 0.25;

/// The indices of the inputs, best first.
///
/// Blocks where a quick try finds no room come last, but are listed: their planner may still find a way.
pub fn rank_blocks(inputs: &[BlockInput]) -> Vec<usize> {
    let price = |input: &BlockInput| match input.stacking_s() {
        Some(stacking_s) => stacking_s + input.unplanned_s() + WAITING * input.backlog_s,
        None => f64::INFINITY,
    };
    let prices: Vec<f64> = inputs.iter().map(price).collect();
    let mut order: Vec<usize> = (0..prices.len()).collect();
    order.sort_by(|&a, &b| prices[a].total_cmp(&prices[b]));
    order
}

impl BlockInput<'_> {
    /// The cost of setting each box on its cheapest stack, last to load first. `None` if one has no stack.
    fn stacking_s(&self) -> Option<f64> {
        let mut yard = self.situation.yard.clone();
        let costs = yard.block().costs;
        let mut units: Vec<_> = self.boxes.iter().map(|incoming| incoming.unit).collect();
        units.sort_by_key(|unit| unit.priority);
        let mut total_s = 0.0;
        for unit in units {
            let is_ordinary = !yard.block().needs_special_bay(unit.cargo);
            let priced = |stack: StackId| {
                let uses_special_bay = is_ordinary && yard.block().is_special(yard.bay(stack));
                let penalty_s = costs.rehandles_s(SPECIAL_BAY * f64::from(uses_special_bay));
                (yard.placing_s(yard.crane, stack, unit.priority) + penalty_s, stack)
            };
            let legal = yard.stacks().filter(|&stack| yard.accepts(unit.cargo, stack));
            let (cost_s, stack) = legal.map(priced).min_by(|a, b| a.0.total_cmp(&b.0))?;
            yard.crane = yard.put(stack, unit).bay;
            total_s += cost_s;
        }
        Some(total_s)
    }

    /// The harm that boxes with no reservation here do to the plan. It doubles as the plan fills the free slots.
    fn unplanned_s(&self) -> f64 {
        let mut bookings: Vec<_> = self.boxes.iter().map(|incoming| incoming.booking).collect();
        for reservation in &self.plan.reservations {
            if let Some(index) = bookings.iter().position(|&booking| booking == Some(reservation.booking)) {
                bookings.swap_remove(index);
            }
        }
        let yard = &self.situation.yard;
        let crowding = (f64::from(divide::due_teu(self.situation)) / f64::from(yard.free_teu().max(1))).min(1.0);
        yard.block().costs.rehandles_s(bookings.len() as f64 * UNPLANNED * (1.0 + crowding))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planner::{Incoming, Plan, Reservation, Situation};
    use crate::yard::testing::unit;
    use crate::yard::{Block, Length, Yard};

    /// One stack, three high, with boxes of these ranks.
    fn stack_of(ranks: &[u16]) -> Situation {
        let mut yard = Yard::new(Block::plain(1, 1, 3));
        ranks.iter().for_each(|&rank| _ = yard.put(0, unit(Length::Twenty, rank)));
        Situation { yard, now: None, calls: Vec::new() }
    }

    /// Each block is its boxes' ranks, whether the arriving box of rank 5 is planned there, and its backlog.
    fn ranked(blocks: &[(&[u16], bool, f64)]) -> Vec<usize> {
        let plans =
            [Plan::default(), Plan { reservations: vec![Reservation::from((7, [1, 1, 1]))], ..Plan::default() }];
        let situations: Vec<Situation> = blocks.iter().map(|block| stack_of(block.0)).collect();
        let boxes = &[Incoming { unit: unit(Length::Twenty, 5), booking: Some(7) }];
        let inputs: Vec<BlockInput> = (blocks.iter().zip(&situations))
            .map(|(&(_, planned, backlog_s), situation)| BlockInput {
                situation,
                plan: &plans[usize::from(planned)],
                boxes,
                backlog_s,
            })
            .collect();

        rank_blocks(&inputs)
    }

    #[test]
    fn a_truck_goes_where_it_is_planned_unless_that_crane_is_far_behind() {
        assert_eq!(ranked(&[(&[], false, 0.0), (&[], true, 120.0)]), [1, 0]);
        assert_eq!(ranked(&[(&[], false, 0.0), (&[], true, 600.0)]), [0, 1]);
    }

    #[test]
    fn a_block_where_the_box_would_bury_another_comes_later_and_a_full_one_last() {
        assert_eq!(ranked(&[(&[1, 1, 1], true, 0.0), (&[9], false, 0.0), (&[2], false, 0.0)]), [2, 1, 0]);
    }
}
