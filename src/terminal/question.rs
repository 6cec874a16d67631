//! What a block's planner is asked on an arrival, and the check of its answer.

use std::sync::Arc;

use super::{Code, Result};
use crate::planner::{Answer, Budget, Incoming, NoRoom, Plan, Planner, Situation, Strategy};
use crate::yard::{Cargo, Purpose, Yard};

pub type Reply<T> = std::result::Result<T, NoRoom>;

/// What one block's planner is asked. It owns its parts, so that it can be answered on another thread.
#[derive(Clone)]
pub struct Question {
    pub(super) block: String,
    pub strategy: Strategy,
    pub(super) situation: Arc<Situation>,
    pub(super) plan: Arc<Plan>,
    /// In the truck's order, with rising ids.
    pub(super) incoming: Vec<Incoming>,
}

impl Question {
    pub fn put_to(&self, planner: &dyn Planner, budget: &Budget) -> Reply<Answer> {
        planner.receive(&self.situation, &self.plan, &self.incoming, budget)
    }

    /// The place on the truck of the box with this `Unit::id`.
    pub(super) fn index(&self, id: u32) -> usize {
        (id - self.incoming[0].unit.id) as usize
    }

    pub fn cargo(&self, id: u32) -> Cargo {
        self.incoming[self.index(id)].unit.cargo
    }

    /// The yard once the answer is carried out, believing none of it.
    pub(super) fn after(&self, answer: &Answer) -> Result<Yard> {
        let (mut yard, mut waiting) = (self.situation.yard.clone(), self.incoming.clone());
        let illegal = |why: String| Code::Internal.because(format!("the planner's answer is illegal: {why}"));
        for placement in &answer.placements {
            let slot = placement.slot;
            let index = waiting.iter().position(|incoming| incoming.unit.id == placement.id);
            let unit =
                waiting.swap_remove(index.ok_or_else(|| illegal("it places a box that did not come".into()))?).unit;
            let stack = yard.stack_at(slot.spot()).filter(|&stack| yard.next_slot(stack) == slot);
            let stack = stack.ok_or_else(|| illegal(format!("{slot} is not the top of a stack")))?;
            if let Some(objection) = yard.objection(unit.cargo, stack, Purpose::Receive) {
                return Err(illegal(format!("at {slot}, {objection}")));
            }
            yard.crane = yard.put(stack, unit).bay;
        }
        if waiting.is_empty() { Ok(yard) } else { Err(illegal("it leaves a box on the truck".into())) }
    }
}
