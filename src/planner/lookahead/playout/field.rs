//! The block as playouts see it. They keep to lengths, heights, closed stacks, special bays and pins. The finer rules
//! would change their averages little, and bind only the real choice.

use super::outlook::Outlook;
use crate::forecast::Hours;
use crate::planner::filling::Filling;
use crate::planner::lookahead::futures::Future;
use crate::planner::problem::{Draft, JobId, Problem};
use crate::yard::{Length, Priority, StackId};

/// Jobs that may stand in the same places are of one kind, and each kind is a bit. The first three are the lengths.
pub type Kinds = u16;
/// The last bit marks a stack on an empty plot.
pub const EMPTY_PLOT: Kinds = 1 << 15;
const MOST_KINDS: usize = 15;
/// Ground is scarce once less than this share of it is empty.
const PLENTY: f32 = 0.35;

#[derive(Debug, Clone, Copy)]
pub struct Place {
    pub bay: i16,
    pub partner: Option<StackId>,
    pub admits: Kinds,
}

pub struct Field<'a> {
    pub problem: &'a Problem<'a>,
    pub outlook: Outlook,
    /// By stack.
    pub places: Vec<Place>,
    /// By job: its kind, and its bay and stack in the plan, or 0 and no stack's number.
    pub jobs: Vec<(Kinds, i16, u16)>,
    /// By length.
    pub kinds: [Kinds; 3],
    /// By level: the lowest level of its call.
    pub floors: Vec<u16>,
    /// With fewer empty stacks than this, they are scarce. A lone call may use them all.
    pub plenty: f32,
    /// When each call but the last leaves, soonest first, and the level from which boxes go with it.
    pub departures: Vec<(Hours, usize)>,
}

impl<'a> Field<'a> {
    pub fn new(problem: &'a Problem<'a>, plan: &Draft, futures: &[Future]) -> Self {
        let (yard, filling) = (problem.yard, Filling::at_gate(problem));
        let mut examples: Vec<Option<JobId>> = vec![None; Length::ALL.len()];
        let mut kind = |id: JobId| {
            let job = &problem.jobs[id];
            let length = job.unit.cargo.length as usize;
            if job.unit.cargo.is_plain() && job.pin.is_none() {
                examples[length] = Some(id);
                return length;
            }
            let is_like =
                |&other: &JobId| (problem.jobs[other].unit.cargo, problem.jobs[other].pin) == (job.unit.cargo, job.pin);
            examples.iter().position(|example| example.as_ref().is_some_and(is_like)).unwrap_or_else(|| {
                if examples.len() == MOST_KINDS {
                    examples[length].get_or_insert(id);
                    return length;
                }
                examples.push(Some(id));
                examples.len() - 1
            })
        };
        let planned =
            |stack: Option<StackId>| stack.map_or((0, u16::MAX), |stack| (yard.bay(stack).0 as i16, stack as u16));
        let jobs =
            plan.iter().enumerate().map(|(job, &stack)| (1 << kind(job), planned(stack).0, planned(stack).1)).collect();
        let those = |test: &dyn Fn(JobId) -> bool| {
            examples.iter().enumerate().filter(|(_, job)| job.is_some_and(test)).map(|(bit, _)| 1 << bit).sum::<Kinds>()
        };
        let place = |stack| Place {
            bay: yard.bay(stack).0 as i16,
            partner: yard.partner(stack),
            admits: those(&|job| filling.belongs(job, stack)),
        };

        let first_level = |turn| problem.level(Priority { turn, rank: 0 });
        let departures: Vec<_> =
            problem.departures().iter().map(|call| (call.departs, first_level(call.turn))).collect();
        Self {
            problem,
            outlook: Outlook::new(problem, futures),
            places: yard.stacks().map(place).collect(),
            kinds: Length::ALL.map(|length| those(&|job| problem.jobs[job].unit.cargo.length == length)),
            jobs,
            plenty: if departures.is_empty() { 0.0 } else { PLENTY * yard.stacks().len() as f32 },
            departures,
            floors: problem.priorities.iter().map(|priority| first_level(priority.turn) as u16).collect(),
        }
    }
}
