//! Better plans after a change, made while the gate carries on.

use std::collections::HashMap;
use std::time::Instant;

use super::workspace::{CallState, Scope, Workspace, booking_id};
use super::{Result, Service};

/// A change that adds this share of a block's planned boxes earns a new plan. A smaller one disturbs nothing else.
const SWEEPING_SHARE: f64 = 0.2;

pub fn is_sweeping(added: u32, planned: u32) -> bool {
    added > 0 && f64::from(added) >= SWEEPING_SHARE * f64::from(planned)
}

impl Workspace {
    /// The call's unpinned boxes that their block's plan cannot place: the booking's index, the block, and how many.
    fn misfits(&self, call: &CallState) -> Vec<(usize, String, u32)> {
        let free = call.bookings.iter().enumerate().filter(|(_, booking)| booking.pin.is_none());
        let indices: HashMap<_, _> =
            free.map(|(index, booking)| (booking_id(&call.record, booking.entry), index)).collect();
        let all =
            self.blocks.iter().flat_map(|(id, block)| block.plan.unplaced.iter().map(move |unplaced| (id, unplaced)));
        all.filter_map(|(block, (booking, boxes))| Some((*indices.get(booking)?, block.clone(), *boxes))).collect()
    }

    /// The call's blocks that deserve a plan from scratch, now that `added` boxes have been booked.
    pub fn swept_blocks(&self, call: &str, added: u32) -> Vec<String> {
        let blocks = self.calls.get(call).map(|call| call.record.blocks.clone()).unwrap_or_default();
        let planned: u32 =
            blocks.iter().filter_map(|id| self.blocks.get(id)).map(|block| block.record.summary.planned).sum();
        if is_sweeping(added, planned) { blocks } else { Vec::new() }
    }
}

impl Service {
    /// Offers boxes that no longer fit their block to their call's other blocks. Like `replan`, it follows a commit.
    pub(super) async fn share_out_again(&self, saved: &Workspace) {
        let is_crowded = |call: &&CallState| call.record.blocks.len() > 1 && !saved.misfits(call).is_empty();
        for id in saved.calls.values().filter(is_crowded).map(|call| &call.record.id) {
            let release = |workspace: &mut Workspace| {
                let misfits = workspace.misfits(workspace.call(id)?);
                let call = workspace.call_mut(id)?;
                for (index, block, boxes) in misfits {
                    call.bookings[index].shares.entry(block).and_modify(|share| *share = share.saturating_sub(boxes));
                }
                Ok(())
            };
            if let Err(failure) = self.change("", &Scope::call(id), false, release).await {
                tracing::warn!(%failure, "a call keeps its division among blocks");
            }
        }
    }

    /// Improves the plans of blocks whose change is already committed, so a failure here is only logged.
    pub(super) async fn replan(&self, blocks: &[String]) {
        let asked = Instant::now();
        for (done, block) in blocks.iter().enumerate() {
            if let Err(failure) = self.replan_block(block, asked).await {
                tracing::warn!(%failure, left = blocks.len() - done, "blocks keep their quick plans");
                return;
            }
        }
    }

    async fn replan_block(&self, id: &str, asked: Instant) -> Result<()> {
        let scope = Scope::block(id);
        let snapshot = self.view(&scope).await?;
        let before = &snapshot.block(id)?.record;
        if before.summary.planned + before.summary.unplaced == 0 {
            return Ok(());
        }
        let Some(plan) = self.engine.deep_plan(before.strategy, snapshot.situation_of(id)?, asked).await else {
            return Ok(());
        };
        let adopt = |workspace: &mut Workspace| {
            let now = workspace.block(id)?;
            let plan = match now.record.version == before.version {
                true => plan,
                false => crate::planner::settle(&workspace.situation_of(id)?, &plan),
            };
            // In an overbooked block, which boxes wait for a departure is the strategy's choice.
            let loses_boxes = now.plan.unplaced.is_empty() && !plan.unplaced.is_empty();
            if now.record.strategy == before.strategy && !loses_boxes {
                workspace.set_plan(id, plan)?;
            }
            Ok(())
        };
        // No event is logged, so no actor is needed.
        self.change("", &scope, false, adopt).await.map(drop)
    }
}
