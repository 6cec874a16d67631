//! The moves that take boxes out of the yard.

use std::collections::HashSet;

use super::seating;
use super::seating::{Loading, Seat, Seats};
use super::work_list::StepWork;
use crate::planner::dig::{Dug, Stuck};
use crate::planner::{Budget, dig};
use crate::terminal::jobs::transfers;
use crate::terminal::jobs::transfers::Transfer;
use crate::terminal::{
    BlockYard, Code, Destination, Job, JobGroup, JobKind, Move, Result, SwapSaving, Terminal, WorkList,
};
use crate::yard::{CraneWork, Lift, Quay, StowPlan, quoted};

impl Terminal {
    pub(in crate::terminal) fn check_idle(&self, id: &str) -> Result<()> {
        let detail = format!("call {} is loading already; let it finish, or call it off", quoted(id));
        let busy = Code::InUse.because(detail).see("DELETE /calls/{call}/load-out");
        if self.open_call(id)?.record.loading.is_some() { Err(busy) } else { Ok(()) }
    }

    /// The moves that take each box out in its step. `blocks` are the ids of the `yards`. Where a box in the way has
    /// nowhere to go, the moves begin with transfers to other blocks that are in hand.
    pub(in crate::terminal) fn dig(
        &self,
        call: Option<&str>,
        blocks: &[&String],
        yards: &[BlockYard],
        seats: &Seats,
        quay: Quay,
        budget: &Budget,
    ) -> Result<WorkList> {
        let mut stuck = match self.dig_within(blocks, yards, seats, quay, budget) {
            Ok(list) => return Ok(list),
            Err(stuck) => stuck,
        };
        let mut blocks: Vec<(String, BlockYard)> =
            blocks.iter().map(|&id| id.clone()).zip(yards.iter().cloned()).collect();
        let mut moves = Vec::new();
        let mut cost = CraneWork::default();
        let mut moved = HashSet::new();
        loop {
            let (source, Stuck { id, slot }) = stuck;
            let number = blocks[source].1.numbers[id as usize].clone();
            let Some(transfer) = self.transfer(&mut blocks, source, &number, call, &moved)? else {
                let (name, block) = &blocks[source];
                let place = block.yard.block().place(slot, self.with_length(&number).1);
                return Err(Code::NowhereToRelocate.because(format!(
                    "{number} at block {name}, {place} is in the way, and no block has room for it; make room first"
                )));
            };
            let target = blocks.iter().position(|(id, _)| *id == transfer.to_block).unwrap_or(source);
            cost += transfers::work_of([(source, transfer.from), (target, transfer.to)].map(|(block, slot)| {
                let yard = &mut blocks[block].1.yard;
                (yard.block().costs, std::mem::replace(&mut yard.crane, slot.bay), slot)
            }));
            moves.extend(self.transfer_move(&blocks[source].0, &transfer));
            moved.insert(transfer.number);
            let (ids, yards): (Vec<&String>, Vec<BlockYard>) =
                blocks.iter().map(|(id, block)| (id, block.clone())).unzip();
            // A quick search tells whether that was enough.
            match self.dig_within(&ids, &yards, seats, quay, &Budget { effort: 0.0, ..*budget }) {
                Ok(quick) => {
                    let list = self.dig_within(&ids, &yards, seats, quay, budget).unwrap_or(quick);
                    cost += list.cost.unwrap_or_default();
                    moves.extend(list.moves);
                    return Ok(WorkList { moves, ..list }.costing(cost));
                }
                Err(again) => stuck = again,
            }
        }
    }

    fn transfer_move(&self, block: &str, Transfer { number, from, to_block, to }: &Transfer) -> Option<Move> {
        let record = self.containers.get(number)?;
        let lift = Lift::Relocate { id: 0, from: *from, to: *to };
        let within =
            Move::of(record, block, &self.blocks.get(block)?.record.layout, lift, &Seat { step: 0, stowage: None })?;
        let to_label = Some(self.blocks.get(to_block)?.record.layout.label(to_block, *to, record.cargo.length));
        Some(Move { to: Some(Destination { slot: *to, block: Some(to_block.clone()) }), to_label, ..within })
    }

    /// The same with no box leaving its block. Fails with the block's index and the box that has nowhere to go.
    fn dig_within(
        &self,
        blocks: &[&String],
        yards: &[BlockYard],
        seats: &Seats,
        quay: Quay,
        budget: &Budget,
    ) -> std::result::Result<WorkList, (usize, Stuck)> {
        let number = |block: usize, id: u32| &yards[block].numbers[id as usize];
        let bare = seating::bare(yards);
        let mut found = dig::load(&bare, &seating::steps(yards, seats), budget)?;
        let steps = found.keep_quay_waiting(&bare, &seating::stowages(yards, seats), quay);
        let as_move = |&Dug { block, lift, loads, .. }: &Dug| {
            let record = self.containers.get(number(block, lift.id()))?;
            Move::of(record, blocks[block], bare[block].block(), lift, seats.get(number(block, loads))?)
        };
        let mut cost = CraneWork::default();
        found.work.iter().for_each(|&work| cost += work);
        let list = WorkList {
            moves: found.lifts.iter().filter_map(as_move).collect(),
            steps: steps.into_iter().map(|step| StepWork::of(step, blocks)).collect(),
            capped: found.capped,
            ..WorkList::default()
        };
        Ok(list.costing(cost))
    }

    /// Issues the moves as jobs of the group, and gives them their ids. A block that confirms nothing makes them at once,
    /// unless it must wait for a box from one that does.
    pub(in crate::terminal) fn issue_moves(&mut self, group: &JobGroup, moves: &mut [Move]) -> Result<()> {
        let mut waiting = HashSet::new();
        for lift in moves {
            let kind = match (&lift.to, group) {
                (Some(_), _) => JobKind::Relocate,
                (None, JobGroup::GateOut(_)) => JobKind::Deliver,
                (None, _) => JobKind::Load,
            };
            let to = lift.to.as_ref().map(|to| to.slot);
            let job = Job {
                step: if matches!(group, JobGroup::GateOut(_)) { 0 } else { lift.step },
                stowage: lift.stowage(),
                from: to.map(|_| lift.from),
                to,
                to_block: lift.to.as_ref().and_then(|to| to.block.clone()),
                ..self.job(&lift.block, group.clone(), kind, &lift.container)
            };
            let id = job.id;
            let to_block = job.to_block.clone();
            lift.job = if waiting.contains(&lift.block) {
                self.list_new(job).map(|()| Some(id))?
            } else {
                self.issue(job, to)?
            };
            waiting.extend(to_block.filter(|_| lift.job.is_some()));
        }
        Ok(())
    }

    /// The moves of all the call's blocks, in working order. Boxes are swapped only where that is quicker.
    pub fn work_list(&self, id: &str, loading: Loading, budget: &Budget) -> Result<WorkList> {
        self.check_idle(id)?;
        let yards = self.yards_to_load(id)?;
        let Some(plan) = loading.plan().filter(|plan| plan.swap_like_boxes && plan.names_boxes()) else {
            return self.work_list_from(id, &yards, loading, budget);
        };
        let as_named = StowPlan { swap_like_boxes: false, ..plan.clone() };
        let named = self.work_list_from(id, &yards, Loading { stow_plan: Some(&as_named), ..loading }, budget);
        match (named, self.work_list_from(id, &yards, loading, budget)) {
            (Ok(named), Ok(swapped)) => {
                let saving = SwapSaving::between(&named, &swapped);
                Ok(WorkList { swap_saving: Some(saving), ..if saving.total_s > 0.0 { swapped } else { named } })
            }
            (named, swapped) => swapped.or(named),
        }
    }

    /// What `swap_like_boxes` would save on the `named` work list of a plan that lacks it, if the plan names boxes.
    pub fn swap_saving(&self, id: &str, loading: Loading, named: &WorkList, budget: &Budget) -> Option<SwapSaving> {
        let plan = loading.plan().filter(|plan| !plan.swap_like_boxes && plan.names_boxes())?;
        let swapping = StowPlan { swap_like_boxes: true, ..plan.clone() };
        let loading = Loading { stow_plan: Some(&swapping), ..loading };
        let swapped = self.work_list_from(id, &self.yards_to_load(id).ok()?, loading, budget).ok()?;
        Some(SwapSaving::between(named, &swapped))
    }

    /// The call's work list, were its blocks as in `yards`.
    pub(in crate::terminal) fn work_list_from(
        &self,
        id: &str,
        yards: &[BlockYard],
        loading: Loading,
        budget: &Budget,
    ) -> Result<WorkList> {
        let (seats, mut warnings) = self.seats(id, yards, loading, budget)?;
        let stays = |number| format!("{number} stays in the yard with no call; roll it to another, or take it out");
        warnings.extend(loading.leave.iter().map(stays));
        warnings.extend(
            self.held(id).filter_map(|one| Some(format!("{}, or it stays behind", one.check_not_held().err()?))),
        );
        let blocks: Vec<&String> = self.call(id)?.record.all_blocks().collect();
        let work_list = self.dig(Some(id), &blocks, yards, &seats, self.quay(id, loading.plan())?, budget)?;
        Ok(WorkList { warnings, ..work_list })
    }
}
