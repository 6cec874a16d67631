//! A call's stow plan, against the boxes that stand in the yard.

use std::collections::{BTreeMap, HashSet};

use super::{CallRecord, ContainerRecord, EventKind, Failure, Result, Terminal};
use crate::planner::dig::{self, Candidate, Filling};
use crate::yard::{ContainerNumber, StowPlan, StowSlot, Weight};

/// A day, which is far beyond any step.
const LONGEST_STEP_S: f64 = 86_400.0;

pub(super) fn fill(plan: &StowPlan, boxes: &[&ContainerRecord]) -> Filling {
    let candidate = |record| {
        let &&ContainerRecord { ref number, ref port, cargo, weight_kg: weight, .. } = record;
        Candidate { number, port: port.as_ref(), cargo, weight }
    };
    dig::fill(&plan.slots, &boxes.iter().map(candidate).collect::<Vec<_>>())
}

/// The slots that stay empty, each with how many.
pub(super) fn unfilled(plan: &StowPlan, filling: &Filling) -> Vec<StowSlot> {
    let mut slots = plan.slots.clone();
    filling.slots.iter().flatten().for_each(|&slot| slots[slot].count -= 1);
    slots.retain(|slot| slot.count > 0);
    slots
}

/// The plan without the slots that these boxes have taken.
pub(super) fn rest(plan: &StowPlan, boxes: &[&ContainerRecord]) -> StowPlan {
    StowPlan { step_s: plan.step_s, slots: unfilled(plan, &fill(plan, boxes)) }
}

/// A step for each box: the one that it has if a slot there takes it, and otherwise any that is free. `None` if that
/// leaves a slot empty which another choice would fill.
pub(super) fn mended(
    plan: &StowPlan,
    boxes: &[(&ContainerRecord, u32)],
    aboard: &[&ContainerRecord],
) -> Option<Vec<u32>> {
    let mut by_step: BTreeMap<u32, (Vec<StowSlot>, Vec<usize>)> = BTreeMap::new();
    plan.slots.iter().for_each(|slot| by_step.entry(slot.step).or_default().0.push(slot.clone()));
    boxes.iter().enumerate().for_each(|(index, &(_, step))| by_step.entry(step).or_default().1.push(index));
    let mut steps = vec![dig::LAST; boxes.len()];
    // Gives the slots that are left, and the boxes.
    let mut seat = |slots: Vec<StowSlot>, mut indices: Vec<usize>| {
        let plan = StowPlan { step_s: None, slots };
        let filling = fill(&plan, &Vec::from_iter(indices.iter().map(|&index| boxes[index].0)));
        indices
            .iter()
            .zip(&filling.slots)
            .for_each(|(&index, slot)| steps[index] = slot.map_or(dig::LAST, |slot| plan.slots[slot].step));
        indices.retain(|&index| steps[index] == dig::LAST);
        (unfilled(&plan, &filling), indices)
    };
    let (free, loose): (Vec<_>, Vec<_>) = by_step.into_values().map(|(slots, indices)| seat(slots, indices)).unzip();
    let (empty, _) = seat(rest(&StowPlan { step_s: None, slots: free.concat() }, aboard).slots, loose.concat());
    let all: Vec<&ContainerRecord> = boxes.iter().map(|&(one, _)| one).chain(aboard.iter().copied()).collect();
    let count = |slots: &[StowSlot]| slots.iter().map(|slot| slot.count).sum::<u32>();
    (count(&empty) <= count(&rest(plan, &all).slots)).then_some(steps)
}

pub(super) fn passed_over(slot: &StowSlot) -> String {
    let step = slot.step;
    if let Some(number) = &slot.container {
        return format!("step {step} names {number}, which does not load with this call, so its slot is passed over");
    }
    let length = slot.length_ft.map(|length| format!(" of {} ft", length.feet())).unwrap_or_default();
    let port = slot.port.as_ref().map(|port| format!(" for {port}")).unwrap_or_default();
    format!("no box fills {} of the slots{length}{port} in step {step}, so they are passed over", slot.count)
}

impl CallRecord {
    /// `named` are the boxes that earlier slots name.
    pub fn check_slot(&self, slot: &StowSlot, named: &mut HashSet<ContainerNumber>) -> Result<()> {
        let refuse =
            |holds: bool, field, detail: &str| if holds { Err(Failure::invalid(field, detail)) } else { Ok(()) };
        slot.port.iter().try_for_each(|port| self.check_port(port))?;
        refuse(slot.step == dig::LAST, "step", "the step is too high; number the steps from 1")?;
        refuse(slot.count == 0, "count", "count is 0; give 1 or more, or leave the slot out")?;
        let is_reversed = slot.min_weight_kg.zip(slot.max_weight_kg).is_some_and(|(least, most)| most < least);
        refuse(is_reversed, "max_weight_kg", "max_weight_kg is under min_weight_kg; swap or correct them")?;
        let is_tonnes = slot.max_weight_kg.is_some_and(|kg| kg < Weight::LIGHTEST_KG);
        refuse(is_tonnes, "max_weight_kg", "no box is that light; give the weights in kilograms")?;
        let Some(number) = &slot.container else { return Ok(()) };
        refuse(slot.count > 1, "count", "a slot that names a box holds only that one; leave out count")?;
        refuse(!named.insert(number.clone()), "container", &format!("{number} is named twice; name each box once"))
    }
}

impl Terminal {
    /// Notes a plan whose slots have been checked. The caller keeps it, since only loading reads it.
    pub fn set_stow_plan(&mut self, id: &str, plan: &StowPlan) -> Result<()> {
        self.open_call(id)?;
        if plan.step_s.is_some_and(|step_s| !(step_s > 0.0 && step_s <= LONGEST_STEP_S)) {
            return Err(Failure::invalid(
                "step_s",
                format!("step_s is out of range; give over 0 and up to {LONGEST_STEP_S}"),
            ));
        }
        self.log_call(id, EventKind::StowPlanSet { slots: plan.slots.iter().map(|slot| slot.count).sum() });
        Ok(())
    }

    /// The slots that no box in the yard fills, and the call's boxes that have no slot.
    pub fn stow_gaps(&self, id: &str, plan: &StowPlan) -> (Vec<StowSlot>, Vec<ContainerNumber>) {
        let boxes: Vec<&ContainerRecord> = self.containers_of(id).collect();
        let filling = fill(plan, &boxes);
        let unslotted = boxes.iter().zip(&filling.slots).filter(|(_, slot)| slot.is_none());
        (unfilled(plan, &filling), unslotted.map(|(record, _)| record.number.clone()).collect())
    }
}
