//! A call's stow plan, against the boxes that stand in the yard.

use std::collections::HashSet;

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
