//! A first assignment: whole stacks for each booking, and the loose boxes on as few stacks as will hold them.

use std::ops::Range;

use crate::planner::place::builder::{Penalty, PlanBuilder};
use crate::planner::problem::{Assignment, ItemId, Problem};
use crate::yard::{StackId, inverted_pairs};

/// The items of each booking, in their order of arrival. The chain brings a booking's boxes together.
pub fn lots(problem: &Problem) -> Vec<Range<ItemId>> {
    let mut end = 0;
    let lot = |items: &[_]| {
        end += items.len();
        end - items.len()..end
    };
    problem.items.chunk_by(|a, b| a.arrival == b.arrival).map(lot).collect()
}

/// Lays the lots along the block from bay 1. A lot's loose boxes get a stack to themselves while the slots left empty
/// above them come to no more than `spare_teu`.
pub fn pack(problem: &Problem, lots: Vec<Range<ItemId>>, mut spare_teu: usize) -> Assignment {
    let (mut builder, tiers) = (PlanBuilder::new(problem), problem.yard.tiers());
    // By length, the mixed stack that is being filled.
    let mut shared = [None; 3];
    for lot in lots {
        let cargo = problem.items[lot.start].unit.cargo;
        let loose = if cargo.out_of_gauge { lot.len() } else { lot.len() % tiers };
        let waste_teu = (tiers - loose % tiers) % tiers * cargo.length.teu() as usize;
        let stands_alone = waste_teu <= spare_teu && !cargo.out_of_gauge;
        let first_shared = if stands_alone { lot.end } else { lot.end - loose };
        spare_teu -= if stands_alone { waste_teu } else { 0 };
        let mut own = None;
        for item in lot {
            let begun = if item < first_shared { &mut own } else { &mut shared[cargo.length as usize] };
            let Some(stack) = choose(&builder, item, *begun) else { break };
            builder.put(item, stack);
            *begun = Some(stack);
        }
    }
    builder.assignment
}

/// The stack that is `begun`, else the first empty one, else the least harmful.
fn choose(builder: &PlanBuilder, item: ItemId, begun: Option<StackId>) -> Option<StackId> {
    let priority = builder.problem.items[item].unit.priority;
    let suits = |&stack: &StackId| builder.accepts(item, stack) && builder.penalty(item, stack) == Penalty::None;
    begun.filter(suits).or_else(|| {
        builder.best(item, |stack| match builder.yard.boxes(stack) {
            _ if Some(stack) == begun => 0.0,
            [] => 1.0,
            boxes => 2.0 + f64::from(inverted_pairs(boxes, priority)),
        })
    })
}
