//! Taking boxes out of the yard, by ship or by the gate.

use std::collections::HashSet;

use super::seating::{self, Loading, Seat, Seats};
use super::work_list::StepWork;
use super::{
    BlockYard, Code, ContainerRecord, Errand, Job, JobKind, Move, Result, SwapSaving, Terminal, Whereabouts, WorkList,
};
use crate::planner::Budget;
use crate::planner::dig::{self, Dug, Stuck};
use crate::yard::{ContainerNumber, CraneWork, Length, Quay, StowPlan, quoted};

impl Terminal {
    pub(super) fn with_length<'a>(&self, number: &'a ContainerNumber) -> (&'a ContainerNumber, Length) {
        (number, self.containers.get(number).map_or(Length::Twenty, |record| record.cargo.length))
    }

    pub(super) fn aboard<'a>(&'a self, call: &'a str) -> impl Iterator<Item = &'a ContainerRecord> {
        self.containers_of(call).filter(|record| record.whereabouts == Whereabouts::Ship)
    }

    /// The call's boxes that are neither aboard nor about to leave by the gate.
    pub(super) fn to_load<'a>(&'a self, call: &'a str) -> impl Iterator<Item = &'a ContainerRecord> {
        let leaving: HashSet<_> =
            self.open_jobs().filter(|job| job.kind == JobKind::Deliver).map(|job| &job.container).collect();
        self.containers_of(call)
            .filter(move |record| record.whereabouts != Whereabouts::Ship && !leaving.contains(&record.number))
    }

    /// The call's blocks once the trucks have been served.
    pub(super) fn yards_to_load(&self, id: &str) -> Result<Vec<BlockYard>> {
        self.open_call(id)?
            .record
            .all_blocks()
            .map(|block| self.projected(block, |errand| errand.call().is_none()))
            .collect()
    }

    pub(super) fn check_idle(&self, id: &str) -> Result<()> {
        let detail = format!("call {} is loading already; GET its load-out, or DELETE that to call it off", quoted(id));
        if self.open_call(id)?.record.loading.is_some() { Err(Code::InUse.because(detail)) } else { Ok(()) }
    }

    /// The moves that take each box out in its step. `blocks` are the ids of the `yards`.
    fn dig(
        &self,
        blocks: &[&String],
        yards: &[BlockYard],
        seats: &Seats,
        quay: Quay,
        budget: &Budget,
    ) -> Result<WorkList> {
        let number = |block: usize, id: u32| &yards[block].numbers[id as usize];
        let stuck = |(block, Stuck { id, slot })| {
            let (number, length) = self.with_length(number(block, id));
            let (name, place) = (blocks[block], yards[block].yard.block().place(slot, length));
            Code::NowhereToRelocate.because(format!(
                "{number} at block {name}, {place} is in the way and has nowhere to go; move it to another block first"
            ))
        };
        let bare = seating::bare(yards);
        let mut found = dig::load(&bare, &seating::steps(yards, seats), budget).map_err(stuck)?;
        let steps = found.keep_quay_waiting(&bare, &seating::stowages(yards, seats), quay);
        let as_move = |&Dug { block, lift, loads, .. }: &Dug| {
            let record = self.containers.get(number(block, lift.id()))?;
            Move::of(record, blocks[block], bare[block].block(), lift, seats.get(number(block, loads))?)
        };
        let mut cost = CraneWork::default();
        found.work.iter().for_each(|&work| cost += work);
        Ok(WorkList {
            moves: found.lifts.iter().filter_map(as_move).collect(),
            relocations: cost.blocking,
            travel_bays: cost.loading_bays,
            cost: Some(cost),
            steps: steps.into_iter().map(|step| StepWork::of(step, blocks)).collect(),
            capped: found.capped,
            ..WorkList::default()
        })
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
    pub(super) fn work_list_from(
        &self,
        id: &str,
        yards: &[BlockYard],
        loading: Loading,
        budget: &Budget,
    ) -> Result<WorkList> {
        let (seats, mut warnings) = self.seats(id, yards, loading, budget)?;
        let stays = |number| format!("{number} stays in the yard with no call; roll it to another, or take it out");
        warnings.extend(loading.leave.iter().map(stays));
        let blocks: Vec<&String> = self.call(id)?.record.all_blocks().collect();
        let work_list = self.dig(&blocks, yards, &seats, self.quay(id, loading.plan())?, budget)?;
        Ok(WorkList { warnings, ..work_list })
    }

    /// Digs a box out, and takes it back through the gate. One that is still on its truck needs no crane.
    pub fn gate_out(&mut self, was: &ContainerRecord, budget: &Budget) -> Result<WorkList> {
        was.check_ashore()?;
        let errand = Errand::GateOut(was.number.clone());
        if self.open_jobs().any(|job| job.errand == errand) {
            let detail = format!("{} has its gate-out already; see the jobs of block {}", was.number, was.block);
            return Err(Code::InUse.because(detail));
        }
        if !was.stands() {
            self.hand_over(was);
            return Ok(WorkList::default());
        }
        let block = self.yard(&was.block)?;
        let seats = Seats::from([(was.number.clone(), Seat::LAST)]);
        let mut work_list = self.dig(&[&was.block], &[block], &seats, Quay { cranes: 0, step_s: None }, budget)?;
        for lift in &mut work_list.moves {
            let kind = if lift.to.is_some() { JobKind::Relocate } else { JobKind::Deliver };
            let job = self.job(&was.block, errand.clone(), kind, &lift.container);
            lift.job = self.issue(Job { to: lift.to, ..job }, lift.to)?;
        }
        self.touch_block(&was.block);
        was.call.iter().for_each(|call| self.touch_call(call));
        Ok(work_list)
    }
}
