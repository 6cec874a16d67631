//! Best fit: the stack where a box costs least now, and shuts out the fewest of the boxes still booked.

use super::builder::PlanBuilder;
use crate::planner::problem::{ItemId, Problem};
use crate::yard::{Bay, StackId};

/// In rehandles: the price of closing a whole stack to every box still booked.
const SHUTTING_OUT: f64 = 0.6;
/// In rehandles: the price of beginning a stack, since an empty one is the only kind that suits any box.
const BEGINNING: f64 = 0.05;
/// In rehandles: the price of each slot that an out-of-gauge box leaves unusable above it.
const LOST_SLOT: f64 = 0.5;

pub struct BestFit {
    /// By length and level: the share of the booked boxes that load later, and so would block it.
    below: [Vec<f64>; 3],
}

impl BestFit {
    pub fn new(problem: &Problem) -> Self {
        // A little of every level keeps closer fits better where nothing is booked.
        const UNBOOKED: f64 = 0.1;
        let mut below = [(); 3].map(|()| vec![UNBOOKED; problem.priorities.len()]);
        for item in &problem.items[problem.at_gate_count..problem.fit_count] {
            below[item.unit.cargo.length as usize][item.level] += 1.0;
        }
        for counts in &mut below {
            let (total, mut sum) = (counts.iter().sum::<f64>(), 0.0);
            for count in counts {
                (*count, sum) = (sum / total, sum + *count);
            }
        }
        Self { below }
    }

    /// In seconds, with the crane at `crane`.
    pub fn score(&self, builder: &PlanBuilder, item: ItemId, stack: StackId, crane: Bay) -> f64 {
        let (yard, item) = (&builder.yard, &builder.problem.items[item]);
        let (below, top) = (&self.below[item.unit.cargo.length as usize], builder.tops[stack]);
        let (tiers, height) = (yard.tiers() as f64, yard.boxes(stack).len() as f64);
        let fit = match top > item.level {
            true => 1.0 + SHUTTING_OUT * (1.0 - below[top]) / tiers,
            false => SHUTTING_OUT * (below[item.level] - below[top]) * (tiers - height) / tiers,
        };
        let beginning = if height == 0.0 { BEGINNING } else { 0.0 };
        let lost = if item.unit.cargo.out_of_gauge { LOST_SLOT * (tiers - height - 1.0) } else { 0.0 };
        let costs = &yard.block().costs;
        costs.rehandles_s(fit + beginning + lost) + costs.travel_s(crane, yard.bay(stack))
    }

    pub fn choose(&self, builder: &PlanBuilder, item: ItemId) -> Option<StackId> {
        let crane = builder.crane_before(item);
        builder.best(item, |stack| self.score(builder, item, stack, crane))
    }
}
