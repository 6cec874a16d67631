//! A first draft: whole stacks for each booking, and the loose boxes on as few stacks as will hold them.

use std::ops::Range;

use crate::planner::filling::{Filling, Scruple};
use crate::planner::problem::{Draft, JobId, Problem};
use crate::yard::{StackId, inverted_pairs};

/// The jobs of each booking, in their order of arrival. The chain brings a booking's boxes together.
pub fn lots(problem: &Problem) -> Vec<Range<JobId>> {
    let mut end = 0;
    let lot = |jobs: &[_]| {
        end += jobs.len();
        end - jobs.len()..end
    };
    problem.jobs.chunk_by(|a, b| a.arrival == b.arrival).map(lot).collect()
}

/// Lays the lots along the block from bay 1. A lot's loose boxes get a stack to themselves while the slots left empty
/// above them come to no more than `spare_teu`.
pub fn pack(problem: &Problem, lots: Vec<Range<JobId>>, mut spare_teu: usize) -> Draft {
    let (mut filling, tiers) = (Filling::new(problem), problem.yard.tiers());
    // By length, the mixed stack that is being filled.
    let mut shared = [None; 3];
    for lot in lots {
        let cargo = problem.jobs[lot.start].unit.cargo;
        let loose = if cargo.out_of_gauge { lot.len() } else { lot.len() % tiers };
        let waste_teu = (tiers - loose % tiers) % tiers * cargo.length.teu() as usize;
        let stands_alone = waste_teu <= spare_teu && !cargo.out_of_gauge;
        let first_shared = if stands_alone { lot.end } else { lot.end - loose };
        spare_teu -= if stands_alone { waste_teu } else { 0 };
        let mut own = None;
        for job in lot {
            let begun = if job < first_shared { &mut own } else { &mut shared[cargo.length as usize] };
            let Some(stack) = choose(&filling, job, *begun) else { break };
            filling.put(job, stack);
            *begun = Some(stack);
        }
    }
    filling.draft
}

/// The stack that is `begun`, else the first empty one, else the least harmful.
fn choose(filling: &Filling, job: JobId, begun: Option<StackId>) -> Option<StackId> {
    let priority = filling.problem.jobs[job].unit.priority;
    let suits = |&stack: &StackId| filling.accepts(job, stack) && filling.scruple(job, stack) == Scruple::None;
    begun.filter(suits).or_else(|| {
        filling.best(job, |stack| match filling.yard.boxes(stack) {
            _ if Some(stack) == begun => 0.0,
            [] => 1.0,
            boxes => 2.0 + f64::from(inverted_pairs(boxes, priority)),
        })
    })
}
