//! Taking boxes out of the yard, by ship or by the gate.

use std::collections::{HashMap, HashSet};

use super::situation::rank;
use super::work_list::StepWork;
use super::{
    BlockYard, Code, ContainerRecord, Errand, Failure, Job, JobKind, Move, Result, Terminal, Whereabouts, WorkList,
    stow,
};
use crate::planner::Budget;
use crate::planner::dig::{self, Steps, Stuck};
use crate::yard::{Bay, ContainerNumber, CraneWork, Length, Lift, Quay, StowPlan, Yard, counted, quoted};

/// How a call is to load.
#[derive(Debug, Clone, Copy, Default)]
pub struct Loading<'a> {
    /// Every box that loads, in order. It overrules the stow plan, and with neither the call loads by port and weight.
    pub sequence: Option<&'a [ContainerNumber]>,
    pub stow_plan: Option<&'a StowPlan>,
    /// Boxes that stay behind.
    pub leave: &'a [ContainerNumber],
}

impl<'a> Loading<'a> {
    /// The stow plan, unless a sequence overrules it.
    pub(super) fn plan(&self) -> Option<&'a StowPlan> {
        self.stow_plan.filter(|_| self.sequence.is_none())
    }
}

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
        steps: &Steps,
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
        let found = dig::load(&yards.iter().map(|block| &block.yard).collect::<Vec<_>>(), steps, quay, budget)
            .map_err(stuck)?;
        let as_move = |&(step, index, lift): &(u32, usize, Lift)| {
            Move::of(
                self.containers.get(number(index, lift.id()))?,
                blocks[index],
                yards[index].yard.block(),
                lift,
                step,
            )
        };
        let mut cranes: Vec<Bay> = yards.iter().map(|block| block.yard.crane).collect();
        let timed = |&(step, index, lift): &(u32, usize, Lift)| {
            let from = std::mem::replace(&mut cranes[index], lift.bays()[1]);
            (step, blocks[index], yards[index].yard.block().costs.busy_s(from, &[lift]))
        };
        let mut cost = CraneWork::default();
        found.work.iter().for_each(|&work| cost += work);
        Ok(WorkList {
            moves: found.lifts.iter().filter_map(as_move).collect(),
            relocations: cost.blocking,
            travel_bays: cost.loading_bays,
            cost: Some(cost),
            steps: StepWork::list(found.lifts.iter().map(timed), quay),
            capped: found.capped,
            ..WorkList::default()
        })
    }

    /// Each box that loads, with its place in the loading order.
    fn loading_order(
        &self,
        id: &str,
        Loading { sequence, leave, .. }: Loading,
    ) -> Result<HashMap<ContainerNumber, u32>> {
        let mut left: HashSet<&ContainerNumber> = self.to_load(id).map(|record| &record.number).collect();
        for (field, list) in [("leave", leave), ("sequence", sequence.unwrap_or_default())] {
            if let Some((index, number)) = list.iter().enumerate().find(|(_, number)| !left.remove(number)) {
                let failure = match self.to_load(id).any(|record| record.number == *number) {
                    true => Code::InvalidValue.because(format!("{number} is listed twice; list each box once")),
                    false => Code::UnknownReference
                        .because(format!("{number} is not in the yard for this call; take it off the list")),
                };
                return Err(failure.at(format!("{field}[{index}]")));
            }
        }
        let Some(sequence) = sequence else {
            let rotation = &self.call(id)?.record.rotation;
            let place =
                |record: &ContainerRecord| u32::from(u16::MAX - rank(rotation, record.port.as_ref(), record.weight_kg));
            return Ok(left.into_iter().map(|number| (number.clone(), place(&self.containers[number]))).collect());
        };
        if let Some(number) = left.iter().min() {
            let detail = format!(
                "the sequence leaves out {}, such as {number}; list each here or in `leave`",
                counted(left.len(), "box", "boxes")
            );
            return Err(Failure::invalid("sequence", detail));
        }
        Ok(sequence.iter().cloned().zip(0..).collect())
    }

    /// The moves of all the call's blocks, in working order.
    pub fn work_list(&self, id: &str, loading: Loading, budget: &Budget) -> Result<WorkList> {
        self.check_idle(id)?;
        self.work_list_from(id, &self.yards_to_load(id)?, loading, budget)
    }

    /// The step of each box in `yards`, which are the call's blocks, and the warnings that these deserve.
    pub(super) fn steps(
        &self,
        id: &str,
        yards: &[BlockYard],
        loading: Loading,
        budget: &Budget,
    ) -> Result<(Steps, Vec<String>)> {
        let (call, order) = (&self.open_call(id)?.record, self.loading_order(id, loading)?);
        let plan = loading.plan().map(|plan| stow::rest(plan, &Vec::from_iter(self.aboard(id))));
        let plan = plan.as_ref();
        let quay = Quay { cranes: call.quay_cranes, step_s: plan.and_then(|plan| plan.step_s) };
        let mut steps: Steps =
            yards.iter().map(|block| block.numbers.iter().map(|number| order.get(number).copied()).collect()).collect();
        let mut warnings = Vec::new();
        if let Some(plan) = plan {
            let own = |(index, block): (usize, &BlockYard)| {
                block.yard.all_boxes().map(|(_, unit)| (index, unit.id)).collect::<Vec<_>>()
            };
            let boxes: Vec<_> = yards
                .iter()
                .enumerate()
                .flat_map(own)
                .filter(|&(block, id)| steps[block][id as usize].is_some())
                .collect();
            let records: Vec<_> =
                boxes.iter().map(|&(block, id)| &self.containers[&yards[block].numbers[id as usize]]).collect();
            let filling = stow::fill(plan, &records);
            let bare: Vec<&Yard> = yards.iter().map(|block| &block.yard).collect();
            steps = dig::choose(&bare, &boxes, &plan.slots, &filling, quay, budget);
            let unslotted =
                boxes.iter().zip(&records).filter(|&(&(block, id), _)| steps[block][id as usize] == Some(dig::LAST));
            warnings.extend(
                unslotted
                    .map(|(_, record)| format!("{} has no slot in the stow plan, so it loads last", record.number)),
            );
            warnings.extend(stow::unfilled(plan, &filling).iter().map(stow::passed_over));
        }
        Ok((steps, warnings))
    }

    /// The call's work list, were its blocks as in `yards`.
    pub(super) fn work_list_from(
        &self,
        id: &str,
        yards: &[BlockYard],
        loading: Loading,
        budget: &Budget,
    ) -> Result<WorkList> {
        let (call, plan) = (&self.open_call(id)?.record, loading.plan());
        let (steps, mut warnings) = self.steps(id, yards, loading, budget)?;
        let quay = Quay { cranes: call.quay_cranes, step_s: plan.and_then(|plan| plan.step_s) };
        let stays = |number| format!("{number} stays in the yard with no call; roll it to another, or take it out");
        warnings.extend(loading.leave.iter().map(stays));
        let mut work_list = self.dig(&call.all_blocks().collect::<Vec<_>>(), yards, &steps, quay, budget)?;
        if plan.is_none() {
            work_list.steps.clear();
            work_list.moves.iter_mut().for_each(|lift| lift.stow_step = None);
        }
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
        let steps = vec![block.numbers.iter().map(|number| (*number == was.number).then_some(dig::LAST)).collect()];
        let mut work_list = self.dig(&[&was.block], &[block], &steps, Quay { cranes: 0, step_s: None }, budget)?;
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
