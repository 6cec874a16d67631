//! Yard practice: the nearest stack topped by the same port and weight class, else the nearest empty one, else the
//! least harmful.

use super::filling::Filling;
use super::method::{Method, Proposal};
use super::problem::{JobId, Problem};
use super::{Budget, Plan};
use crate::yard::{Block, StackId};

pub struct Category;

impl Method for Category {
    fn propose(&self, problem: &Problem, old: Option<&Plan>, _: &Budget) -> Proposal {
        Proposal::by_rule(problem, old, "category stacking", choose)
    }
}

fn choose(filling: &Filling, id: JobId) -> Option<StackId> {
    let (yard, job, crane) = (&filling.yard, &filling.problem.jobs[id], filling.crane_before(id));
    filling.best(id, |stack| {
        let gap = filling.tops[stack].abs_diff(job.level);
        let preference = match yard.boxes(stack).last() {
            Some(top) if top.priority == job.unit.priority => 0,
            None => 1,
            Some(_) if filling.tops[stack] <= job.level => 2 + gap,
            Some(_) => 2 + filling.problem.priorities.len() + gap,
        };
        preference as f64 * f64::from(Block::MOST_BAYS) + f64::from(crane.distance(yard.bay(stack)))
    })
}
