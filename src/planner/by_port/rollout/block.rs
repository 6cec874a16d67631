//! The block as rollouts see it. They keep to lengths, heights, closed stacks, special bays and pins. The finer rules
//! would change their averages little, and bind only the real choice.

use super::demand::Demand;
use crate::forecast::Hours;
use crate::planner::by_port::futures::Future;
use crate::planner::place::builder::PlanBuilder;
use crate::planner::problem::{Assignment, ItemId, Problem};
use crate::yard::{Length, Priority, StackId};

/// Items that may stand in the same places are of one kind, and each kind is a bit. The first three are the lengths.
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

pub struct RolloutBlock<'a> {
    pub problem: &'a Problem<'a>,
    pub demand: Demand,
    /// By stack.
    pub places: Vec<Place>,
    /// By item: its kind, and its bay and stack in the plan, or 0 and no stack's number.
    pub items: Vec<(Kinds, i16, u16)>,
    /// By length.
    pub kinds: [Kinds; 3],
    /// By level: the lowest level of its call.
    pub call_bases: Vec<u16>,
    /// With fewer empty stacks than this, they are scarce. A lone call may use them all.
    pub plenty: f32,
    /// When each call but the last leaves, soonest first, and the level from which boxes go with it.
    pub departures: Vec<(Hours, usize)>,
}

impl<'a> RolloutBlock<'a> {
    pub fn new(problem: &'a Problem<'a>, plan: &Assignment, futures: &[Future]) -> Self {
        let (yard, builder) = (problem.yard, PlanBuilder::at_gate(problem));
        let mut examples: Vec<Option<ItemId>> = vec![None; Length::ALL.len()];
        let mut kind = |id: ItemId| {
            let item = &problem.items[id];
            let length = item.unit.cargo.length as usize;
            if item.unit.cargo.is_plain() && item.pin.is_none() {
                examples[length] = Some(id);
                return length;
            }
            let is_like = |&other: &ItemId| {
                (problem.items[other].unit.cargo, problem.items[other].pin) == (item.unit.cargo, item.pin)
            };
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
        let items = plan
            .iter()
            .enumerate()
            .map(|(item, &stack)| (1 << kind(item), planned(stack).0, planned(stack).1))
            .collect();
        let those = |test: &dyn Fn(ItemId) -> bool| {
            examples
                .iter()
                .enumerate()
                .filter(|(_, item)| item.is_some_and(test))
                .map(|(bit, _)| 1 << bit)
                .sum::<Kinds>()
        };
        let place = |stack| Place {
            bay: yard.bay(stack).0 as i16,
            partner: yard.partner(stack),
            admits: those(&|item| !yard.is_shut(stack) && builder.belongs(item, stack)),
        };

        let first_level = |call_order| problem.level(Priority { call_order, rank: 0 });
        let departures: Vec<_> =
            problem.departures().iter().map(|call| (call.departs, first_level(call.call_order))).collect();
        Self {
            problem,
            demand: Demand::new(problem, futures),
            places: yard.stacks().map(place).collect(),
            kinds: Length::ALL.map(|length| those(&|item| problem.items[item].unit.cargo.length == length)),
            items,
            plenty: if departures.is_empty() { 0.0 } else { PLENTY * yard.stacks().len() as f32 },
            departures,
            call_bases: problem.priorities.iter().map(|priority| first_level(priority.call_order) as u16).collect(),
        }
    }
}
