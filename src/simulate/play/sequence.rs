//! The order in which a simple terminal system would name a call's boxes, were it to fill the stow plan itself.

use crate::terminal::{ContainerRecord, Terminal};
use crate::yard::{Bay, ContainerNumber, StowPlan, StowSlot};

/// It turns to a less busy block once a crane has made this many more lifts in a step.
const LIFTS_AT_A_TIME: u32 = 6;

/// A box that has not been named yet.
struct Standing<'a> {
    record: &'a ContainerRecord,
    /// Its index among the terminal's.
    block: usize,
    /// The boxes above it that have not been named either.
    depth: usize,
}

fn is_under(lower: &ContainerRecord, upper: &ContainerRecord) -> bool {
    lower.slot.tier < upper.slot.tier && lower.slot.spot() == upper.slot.spot() && lower.block == upper.block
}

fn takes(slot: &StowSlot, record: &ContainerRecord) -> bool {
    let fits = || slot.ask().fits(record.port.as_ref(), record.cargo, record.weight_kg);
    slot.count > 0 && slot.container.as_ref().map_or_else(fits, |named| *named == record.number)
}

/// In each step: the box that lies highest, then in the least busy block, then nearest. Boxes with no slot come last.
pub(super) fn simple_sequence(terminal: &Terminal, call: &str, plan: &StowPlan) -> Vec<ContainerNumber> {
    let standing = |record| Standing {
        record,
        block: terminal.blocks.keys().take_while(|id| **id != record.block).count(),
        depth: terminal.containers.values().filter(|other| is_under(record, other)).count(),
    };
    let mut left: Vec<Standing> = terminal.containers_of(call).map(standing).collect();
    let mut cranes: Vec<Bay> = terminal.blocks.values().map(|block| block.record.crane_bay).collect();
    let (mut slots, mut sequence) = (plan.slots.clone(), Vec::new());
    slots.sort_by_key(|slot| (slot.step, slot.container.is_none()));
    for step in slots.chunk_by_mut(|a, b| a.step == b.step) {
        let mut lifts = vec![0; cranes.len()];
        loop {
            let rating = |(index, one): (usize, &Standing)| {
                let slot = step.iter().position(|slot| takes(slot, one.record))?;
                let distance = cranes[one.block].distance(one.record.slot.bay);
                Some((one.depth, lifts[one.block] / LIFTS_AT_A_TIME, distance, index, slot))
            };
            let Some((.., index, slot)) = left.iter().enumerate().filter_map(rating).min() else { break };
            let Standing { record, block, .. } = left.remove(index);
            left.iter_mut().filter(|other| is_under(other.record, record)).for_each(|other| other.depth -= 1);
            step[slot].count -= 1;
            lifts[block] += 1;
            cranes[block] = record.slot.bay;
            sequence.push(record.number.clone());
        }
    }
    left.sort_by_key(|one| one.depth);
    sequence.extend(left.iter().map(|one| one.record.number.clone()));
    sequence
}
