//! What a planner is asked, and the check of its answer.

use std::sync::Arc;

use crate::planner::{Answer, BlockInput, Budget, Chosen, Incoming, Plan, Planner, Situation, Strategy};
use crate::terminal::{Code, Result};
use crate::yard::{Cargo, Purpose, Yard};

/// Some blocks of one strategy, to be planned or to take a truck. It owns its parts, so that it can be answered on
/// another thread.
#[derive(Clone)]
pub struct PlanRequest {
    pub strategy: Strategy,
    pub(in crate::terminal) blocks: Arc<[BlockRequest]>,
}

#[derive(Clone)]
pub(in crate::terminal) struct BlockRequest {
    pub block: String,
    pub version: i64,
    pub situation: Situation,
    pub plan: Arc<Plan>,
    /// In the truck's order, with rising ids.
    pub incoming: Vec<Incoming>,
    pub backlog_s: f64,
}

impl PlanRequest {
    fn inputs(&self) -> Vec<BlockInput<'_>> {
        self.blocks.iter().map(BlockRequest::input).collect()
    }

    /// Of its other blocks, if it has any.
    pub(in crate::terminal) fn without(&self, index: usize) -> Option<PlanRequest> {
        let mut others = self.blocks.to_vec();
        others.remove(index);
        (!others.is_empty()).then(|| PlanRequest { strategy: self.strategy, blocks: others.into() })
    }

    pub fn put_to(&self, planner: &dyn Planner, budget: &Budget) -> Chosen {
        planner.receive_among(&self.inputs(), budget)
    }

    pub fn plans_of(&self, planner: &dyn Planner, budget: &Budget) -> Vec<Plan> {
        planner.plan_among(&self.inputs(), budget)
    }

    /// Of the box with this `Unit::id` in the block at this index.
    pub fn cargo(&self, block: usize, id: u32) -> Cargo {
        self.blocks[block].incoming[self.blocks[block].index(id)].unit.cargo
    }
}

impl BlockRequest {
    pub fn input(&self) -> BlockInput<'_> {
        BlockInput { situation: &self.situation, plan: &self.plan, boxes: &self.incoming, backlog_s: self.backlog_s }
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

/// A change that adds this share of a block's planned boxes earns a new plan. A smaller one disturbs nothing else.
const REPLANNING_SHARE: f64 = 0.2;

pub(in crate::terminal) fn needs_replan(added: u32, planned: u32) -> bool {
    added > 0 && f64::from(added) >= REPLANNING_SHARE * f64::from(planned)
}
