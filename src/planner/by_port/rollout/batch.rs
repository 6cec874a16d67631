//! Futures side by side: step n holds the n-th box of each.

use super::block::{Kinds, RolloutBlock};
use super::demand::FARTHEST;
use crate::planner::by_port::futures::{Event, Future, LANES};

#[derive(Debug, Clone, Default)]
#[repr(align(64))]
pub struct Step {
    /// 0 where a future has no box at this step.
    pub kind: [Kinds; LANES],
    pub level: [u16; LANES],
    /// The lowest level of its call.
    pub call_base: [u16; LANES],
    pub length: [u16; LANES],
    /// As `RolloutBlock::items` has them.
    pub planned_bay: [i16; LANES],
    pub planned_stack: [u16; LANES],
}

/// The steps between two departures.
pub struct Phase {
    pub steps: Vec<Step>,
    /// The level from which boxes leave at its end.
    pub leaving: usize,
}

pub struct FutureBatch {
    /// The last one ends with every box leaving.
    pub phases: Vec<Phase>,
}

impl FutureBatch {
    /// Plays at most `FARTHEST` boxes of each future, beyond those at the gate.
    pub fn new(block: &RolloutBlock, futures: &[Future]) -> Self {
        let mut rests: Vec<&[Event]> =
            futures.iter().map(|future| &future[..future.len().min(block.problem.at_gate_count + FARTHEST)]).collect();
        let (mut phases, mut gone) = (Vec::new(), usize::MAX);
        for &(until, leaving) in block.departures.iter().chain(&[(f64::INFINITY, 1)]) {
            let mut steps: Vec<Step> = Vec::with_capacity(rests[0].len());
            for (lane, rest) in rests.iter_mut().enumerate() {
                let events = rest.split_off(..rest.partition_point(|event| event.at < until)).unwrap_or_default();
                for (position, event) in events.iter().filter(|event| event.level < gone).enumerate() {
                    if position == steps.len() {
                        steps.push(Step::default());
                    }
                    let (step, (kind, bay, stack)) = (&mut steps[position], block.items[event.item]);
                    (step.kind[lane], step.level[lane]) = (kind, event.level as u16);
                    step.call_base[lane] = block.call_bases[event.level];
                    step.length[lane] = block.problem.items[event.item].unit.cargo.length as u16;
                    (step.planned_bay[lane], step.planned_stack[lane]) =
                        if event.is_booked { (bay, stack) } else { (0, u16::MAX) };
                }
            }
            let is_last = rests.iter().all(|rest| rest.is_empty());
            phases.push(Phase { steps, leaving: if is_last { 1 } else { leaving } });
            gone = leaving;
            if is_last {
                break;
            }
        }
        Self { phases }
    }
}
