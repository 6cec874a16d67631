//! Best fit: the stack where a box costs least now, and shuts out the fewest of the boxes still booked.

use super::filling::Filling;
use super::method::{Method, Proposal};
use super::problem::{JobId, Problem};
use super::{Budget, Plan};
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
        for job in &problem.jobs[problem.present..problem.fitting] {
            below[job.unit.cargo.length as usize][job.level] += 1.0;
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
    pub fn score(&self, filling: &Filling, job: JobId, stack: StackId, crane: Bay) -> f64 {
        let (yard, job) = (&filling.yard, &filling.problem.jobs[job]);
        let (below, top) = (&self.below[job.unit.cargo.length as usize], filling.tops[stack]);
        let (tiers, height) = (yard.tiers() as f64, yard.boxes(stack).len() as f64);
        let fit = match top > job.level {
            true => 1.0 + SHUTTING_OUT * (1.0 - below[top]) / tiers,
            false => SHUTTING_OUT * (below[job.level] - below[top]) * (tiers - height) / tiers,
        };
        let beginning = if height == 0.0 { BEGINNING } else { 0.0 };
        let lost = if job.unit.cargo.out_of_gauge { LOST_SLOT * (tiers - height - 1.0) } else { 0.0 };
        let costs = &yard.block().costs;
        costs.rehandle_s * (fit + beginning + lost) + costs.bay_s * f64::from(crane.distance(yard.bay(stack)))
    }

    pub fn choose(&self, filling: &Filling, job: JobId) -> Option<StackId> {
        let crane = filling.crane_before(job);
        filling.best(job, |stack| self.score(filling, job, stack, crane))
    }
}

/// The strategy that follows the rule.
pub struct ByBestFit;

impl Method for ByBestFit {
    fn propose(&self, problem: &Problem, old: Option<&Plan>, _: &Budget) -> Proposal {
        let rule = BestFit::new(problem);
        Proposal::by_rule(problem, old, "best fit", |filling, job| rule.choose(filling, job))
    }
}
