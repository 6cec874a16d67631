//! How every change ends: counts and plans are brought up to date, and what should follow is named.

use std::collections::{BTreeSet, HashMap};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use super::state::plan_request::{BlockRequest, PlanRequest, needs_replan};
use super::state::terminal::Pending;
use super::{BlockState, CallRecord, CallState, CallStatus, Finished, Job, Result, Summary, Terminal, booking_id};
use crate::planner::{Plan, Strategy, repair_plan};
use crate::yard::Yard;

/// Imports come and go all day, and sharing an overbooked call out again repairs the plans of all its blocks. So their lifts
/// lead to that only at every so many changes of a block.
const SHARING_EVERY: i64 = 31;

fn summary(yard: &Yard, plan: &Plan, jobs: &[Job]) -> Summary {
    Summary {
        containers: yard.all_boxes().count() as u32,
        used_teu: yard.all_boxes().map(|(_, unit)| unit.cargo.length.teu()).sum(),
        capacity_teu: yard.capacity_teu(),
        blocking: yard.loading_cost().blocking,
        planned: plan.reservations.len() as u32,
        unplaced: plan.unplaced.iter().map(|&(_, boxes)| boxes).sum(),
        open_jobs: jobs.len() as u32,
        waiting_trucks: jobs.iter().filter(|job| job.kind.serves_truck()).count() as u32,
    }
}

impl Terminal {
    /// Gives the block a plan that is right for `yard`, which is the block as the gate now sees it.
    pub(super) fn set_plan(&mut self, id: &str, yard: &Yard, plan: Plan) {
        self.raise_version(id);
        self.pending.stale.remove(id);
        if let Some(block) = self.blocks.get_mut(id) {
            (block.record.summary, block.plan) = (summary(yard, &plan, &block.jobs), Arc::new(plan));
        }
    }

    /// Brings counts, jobs, plans and summaries in line with the records.
    pub fn refresh(&mut self) -> Result<()> {
        while let Some(call) = self.pending.progressed.pop_first() {
            self.note_progress(&call)?;
        }
        while !(self.pending.stale.is_empty() && self.pending.restowed.is_empty() && self.pending.uncounted.is_empty())
        {
            self.recount()?;
            while let Some((call, is_new)) = self.pending.restowed.pop_first() {
                self.restow(&call, is_new)?;
            }
            let Some(id) = self.pending.stale.first().cloned() else { continue };
            self.repair_jobs(&id)?;
            self.recount()?;
            let (situation, old) = (self.situation(&id)?, &self.block(&id)?.plan);
            // The record matters more than the plan, which the next arrival makes again.
            let plan = catch_unwind(AssertUnwindSafe(|| repair_plan(&situation, old)));
            self.pending.done.dropped_plans.extend(plan.is_err().then(|| id.clone()));
            self.set_plan(&id, &situation.yard, plan.unwrap_or_default());
        }
        // A summary counts what stands.
        for id in self.pending.done.changed_blocks.clone() {
            let Some(block) = self.blocks.get(&id).filter(|block| !block.jobs.is_empty()) else { continue };
            let summary = summary(&self.yard(&id)?.yard, &block.plan, &block.jobs);
            self.blocks.entry(id).and_modify(|block| block.record.summary = summary);
        }
        Ok(())
    }

    pub fn finish(&mut self) -> Result<Finished> {
        self.refresh()?;
        let Pending { mut done, newly_booked, needs_sharing, .. } = std::mem::take(&mut self.pending);
        for (call, &added) in &newly_booked {
            let CallRecord { blocks, blocks_chosen, .. } = &self.call(call)?.record;
            done.to_allocate.extend((*blocks_chosen && added > 0).then(|| call.clone()));
            let planned = blocks.iter().filter_map(|id| self.blocks.get(id)).map(|block| block.record.summary.planned);
            if needs_replan(added, planned.sum()) {
                done.to_replan.extend(blocks.iter().cloned());
            }
        }
        let is_of_imports = !done.lifts.is_empty() && done.lifts.iter().all(|lift| lift.record.call.is_none());
        let is_due = |id: &String| self.blocks.get(id).is_some_and(|block| block.record.version % SHARING_EVERY == 0);
        let needs_sharing = needs_sharing && (!is_of_imports || done.changed_blocks.iter().any(is_due));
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

    /// The plans from scratch to ask for: one request for the blocks of each strategy that expect any box.
    pub fn to_plan(&self, blocks: &BTreeSet<String>) -> Result<Vec<PlanRequest>> {
        let mut requests = Vec::new();
        for strategy in Strategy::ALL {
            let own: Vec<_> = blocks
                .iter()
                .filter_map(|id| self.blocks.get(id))
                .filter(|block| block.record.strategy == strategy)
                .collect();
            let asked = |BlockState { record, plan, .. }: &BlockState| {
                let (block, situation) = (record.id.clone(), self.situation(&record.id)?);
                Ok(BlockRequest {
                    block,
                    version: record.version,
                    situation,
                    plan: plan.clone(),
                    incoming: Vec::new(),
                    backlog_s: 0.0,
                })
            };
            if own.iter().any(|block| block.record.summary.planned + block.record.summary.unplaced > 0) {
                requests.push(PlanRequest { strategy, blocks: own.into_iter().map(asked).collect::<Result<_>>()? });
            }
        }
        Ok(requests)
    }

    /// Takes the plans that answer a request, repaired for whatever has come since it was asked.
    pub fn adopt_plans(&mut self, request: &PlanRequest, plans: Vec<Plan>) -> Result<()> {
        for (BlockRequest { block: id, version, .. }, plan) in request.blocks.iter().zip(plans) {
            let Some(block) = self.blocks.get(id).filter(|block| block.record.strategy == request.strategy) else {
                continue;
            };
            let situation = self.situation(id)?;
            let mut plan = if block.record.version == *version { plan } else { repair_plan(&situation, &plan) };
            // In an overbooked block, which boxes wait for a departure is the strategy's choice. Otherwise none may lose its slot.
            if block.plan.unplaced.is_empty() && !plan.unplaced.is_empty() {
                plan = Plan { learnt: plan.learnt, ..Plan::clone(&block.plan) };
            }
            self.set_plan(id, &situation.yard, plan);
        }
        Ok(())
    }
}
