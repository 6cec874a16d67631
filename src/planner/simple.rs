//! The two simplest strategies. Each is a rule for one box at a time.

use super::place::best_fit::BestFit;
use super::place::builder::PlanBuilder;
use super::problem::{ItemId, Problem};
use super::{Budget, Plan, Planner, Proposal};
use crate::yard::{Block, StackId};

/// The nearest stack topped by the same port and weight class, else the nearest empty one, else the least harmful.
pub struct Category;

impl Planner for Category {
    fn propose(&self, problem: &Problem, old: Option<&Plan>, _: &Budget) -> Proposal {
        Proposal::by_rule(problem, old, choose)
    }
}

fn choose(builder: &PlanBuilder, id: ItemId) -> Option<StackId> {
    let (yard, item, crane) = (&builder.yard, &builder.problem.items[id], builder.crane_before(id));
    builder.best(id, |stack| {
        let gap = builder.tops[stack].abs_diff(item.level);
        let preference = match yard.boxes(stack).last() {
            Some(top) if top.priority == item.unit.priority => 0,
            None => 1,
            Some(_) if builder.tops[stack] <= item.level => 2 + gap,
            Some(_) => 2 + builder.problem.priorities.len() + gap,
        };
        preference as f64 * f64::from(Block::MOST_BAYS) + f64::from(crane.distance(yard.bay(stack)))
    })
}

pub struct ByBestFit;

impl Planner for ByBestFit {
    fn propose(&self, problem: &Problem, old: Option<&Plan>, _: &Budget) -> Proposal {
        let rule = BestFit::new(problem);
        Proposal::by_rule(problem, old, |builder, item| rule.choose(builder, item))
    }
}
