//! What a planner is asked, and the check of its answer.

use std::sync::Arc;

use super::{Code, Result};
use crate::planner::{Answer, Budget, Chosen, Incoming, Offer, Plan, Planner, Situation, Strategy};
use crate::yard::{Cargo, Purpose, Yard};

/// Some blocks of one strategy, to be planned or to take a truck. It owns its parts, so that it can be answered on
/// another thread.
#[derive(Clone)]
pub struct Question {
    pub strategy: Strategy,
    pub(super) blocks: Arc<[Asked]>,
}

#[derive(Clone)]
pub(super) struct Asked {
    pub block: String,
    pub version: i64,
    pub situation: Situation,
    pub plan: Arc<Plan>,
    /// In the truck's order, with rising ids.
    pub incoming: Vec<Incoming>,
    pub backlog_s: f64,
}

impl Question {
    fn offers(&self) -> Vec<Offer<'_>> {
        self.blocks.iter().map(Asked::offer).collect()
    }

    /// Of its other blocks, if it has any.
    pub(super) fn without(&self, index: usize) -> Option<Question> {
        let mut others = self.blocks.to_vec();
        others.remove(index);
        (!others.is_empty()).then(|| Question { strategy: self.strategy, blocks: others.into() })
    }

    pub fn put_to(&self, planner: &dyn Planner, budget: &Budget) -> Chosen {
        planner.receive_among(&self.offers(), budget)
    }

    pub fn plans_of(&self, planner: &dyn Planner, budget: &Budget) -> Vec<Plan> {
        planner.plan_among(&self.offers(), budget)
    }

    /// Of the box with this `Unit::id` in the block at this index.
    pub fn cargo(&self, block: usize, id: u32) -> Cargo {
        self.blocks[block].incoming[self.blocks[block].index(id)].unit.cargo
    }
}

impl Asked {
    pub fn offer(&self) -> Offer<'_> {
        Offer { situation: &self.situation, plan: &self.plan, boxes: &self.incoming, backlog_s: self.backlog_s }
    }

    /// The place on the truck of the box with this `Unit::id`.
    pub fn index(&self, id: u32) -> usize {
        (id - self.incoming[0].unit.id) as usize
    }

    /// The yard once the answer is carried out, believing none of it.
    pub fn after(&self, answer: &Answer) -> Result<Yard> {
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
