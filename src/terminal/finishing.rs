//! How every change ends: counts and plans are brought up to date, and what should follow is named.

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use super::state::Pending;
use super::{BlockRecord, CallState, CallStatus, Finished, Result, Summary, Terminal, booking_id};
use crate::planner::{Plan, Situation, repair_plan};
use crate::yard::Yard;

/// A change that adds this share of a block's planned boxes earns a new plan. A smaller one disturbs nothing else.
const REPLANNING_SHARE: f64 = 0.2;

pub(super) fn needs_replan(added: u32, planned: u32) -> bool {
    added > 0 && f64::from(added) >= REPLANNING_SHARE * f64::from(planned)
}

fn summary(yard: &Yard, plan: &Plan) -> Summary {
    Summary {
        containers: yard.all_boxes().count() as u32,
        used_teu: yard.all_boxes().map(|(_, unit)| unit.cargo.length.teu()).sum(),
        capacity_teu: (yard.stacks().filter(|&stack| !yard.is_closed(stack)).count() * yard.tiers()) as u32,
        blocking: yard.loading_cost().blocking,
        planned: plan.reservations.len() as u32,
        unplaced: plan.unplaced.iter().map(|&(_, boxes)| boxes).sum(),
    }
}

impl Terminal {
    /// Gives the block a plan that is right for `yard`, which is the block as it now stands.
    pub(super) fn set_plan(&mut self, id: &str, yard: &Yard, plan: Plan) {
        self.raise_version(id);
        self.pending.stale.remove(id);
        if let Some(block) = self.blocks.get_mut(id) {
            (block.record.summary, block.plan) = (summary(yard, &plan), Arc::new(plan));
        }
    }

    /// Brings counts, plans and summaries in line with the records.
    pub fn refresh(&mut self) -> Result<()> {
        self.recount()?;
        while let Some(id) = self.pending.stale.pop_first() {
            let (situation, old) = (self.situation(&id)?, &self.block(&id)?.plan);
            // The record matters more than the plan, which the next arrival makes again.
            let plan = catch_unwind(AssertUnwindSafe(|| repair_plan(&situation, old)));
            self.pending.done.dropped_plans.extend(plan.is_err().then(|| id.clone()));
            self.set_plan(&id, &situation.yard, plan.unwrap_or_default());
        }
        Ok(())
    }

    pub fn finish(&mut self) -> Result<Finished> {
        self.refresh()?;
        let Pending { mut done, newly_booked, needs_sharing, .. } = std::mem::take(&mut self.pending);
        for (call, &added) in &newly_booked {
            let blocks = &self.call(call)?.record.blocks;
            let planned = blocks.iter().filter_map(|id| self.blocks.get(id)).map(|block| block.record.summary.planned);
            if needs_replan(added, planned.sum()) {
                done.to_replan.extend(blocks.iter().cloned());
            }
        }
        let calls = self.calls.values().map(|call| &call.record);
        let spread = calls.filter(|call| needs_sharing && call.status == CallStatus::Open && call.blocks.len() > 1);
        let affected = spread.filter(|call| call.blocks.iter().any(|block| done.changed_blocks.contains(block)));
        Ok(Finished { to_share: affected.map(|call| call.id.clone()).collect(), ..done })
    }

    /// The call's unpinned boxes that their block's plan cannot place: the booking's index, the block, and how many.
    fn misfits(&self, call: &CallState) -> Vec<(usize, String, u32)> {
        let free = call.bookings.iter().enumerate().filter(|(_, booking)| booking.pin.is_none());
        let indices: HashMap<_, _> =
            free.map(|(index, booking)| (booking_id(&call.record, booking.entry), index)).collect();
        let all =
            self.blocks.iter().flat_map(|(id, block)| block.plan.unplaced.iter().map(move |unplaced| (id, unplaced)));
        all.filter_map(|(block, (booking, boxes))| Some((*indices.get(booking)?, block.clone(), *boxes))).collect()
    }

    /// Offers the boxes that do not fit their block to the call's other blocks.
    pub fn share_out_again(&mut self, id: &str) -> Result<()> {
        for (index, block, boxes) in self.misfits(self.open_call(id)?) {
            let shares = &mut self.call_mut(id)?.bookings[index].shares;
            shares.entry(block).and_modify(|share| *share = share.saturating_sub(boxes));
        }

        Ok(())
    }

    /// What a plan from scratch would start from, if the block expects any box.
    pub fn to_plan(&self, block: &str) -> Result<Option<Situation>> {
        let Summary { planned, unplaced, .. } = self.block(block)?.record.summary;
        (planned + unplaced > 0).then(|| self.situation(block)).transpose()
    }

    /// Takes a plan from scratch that was begun when the block was as `before`, unless it leaves out boxes while the old one holds all.
    pub fn adopt_plan(&mut self, before: &BlockRecord, plan: Plan) -> Result<()> {
        let id = &before.id;
        let (block, situation) = (self.block(id)?, self.situation(id)?);
        let plan = if block.record.version == before.version { plan } else { repair_plan(&situation, &plan) };
        // In an overbooked block, which boxes wait for a departure is the strategy's choice.
        let loses_boxes = block.plan.unplaced.is_empty() && !plan.unplaced.is_empty();
        if block.record.strategy == before.strategy && !loses_boxes {
            self.set_plan(id, &situation.yard, plan);
        }
        Ok(())
    }
}
