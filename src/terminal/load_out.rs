//! Taking boxes out of the yard, by ship or by the gate.

use std::collections::{BTreeMap, HashMap, HashSet};

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use uuid::Uuid;

use super::situation::rank;
use super::stow;
use super::{
    BlockState, BlockYard, Code, ContainerRecord, Errand, Failure, Job, JobKind, Progress, Result, Terminal,
    Whereabouts,
};
use crate::planner::Budget;
use crate::planner::dig::{self, Steps, Stuck};
use crate::yard::{Block, ContainerNumber, CraneWork, Length, Lift, Quay, Slot, StowPlan, Yard, quoted};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum MoveKind {
    Relocate,
    Load,
}

/// One lift of the crane.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Move {
    pub kind: MoveKind,
    pub container: ContainerNumber,
    pub block: String,
    pub from: Slot,
    pub from_label: String,
    /// For a relocation.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub to: Option<Slot>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub to_label: Option<String>,
    /// The step of the stow plan that it counts towards.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stow_step: Option<u32>,
    /// Its job, in a block with `confirm_jobs`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub job: Option<Uuid>,
    /// Its step, whatever the order of loading is.
    #[serde(skip)]
    pub turn: u32,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize, ToSchema)]
pub struct WorkList {
    /// In working order.
    pub moves: Vec<Move>,
    pub relocations: u32,
    /// The cranes' travel for these moves.
    pub travel_bays: u32,
    /// What the moves cost, with the time that the quay waits. Null for a call that an earlier release loaded.
    #[serde(default)]
    pub cost: Option<CraneWork>,
    /// The wall clock ended the search, so another run may find other moves.
    pub capped: bool,
    /// The moves have not been made.
    pub dry_run: bool,
    #[serde(default)]
    #[schema(required)]
    pub warnings: Vec<String>,
}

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

impl Move {
    /// `None` for a box that is received.
    pub(super) fn new(
        block: &str,
        layout: &Block,
        (container, length): (&ContainerNumber, Length),
        lift: Lift,
        turn: u32,
    ) -> Option<Self> {
        let ([from, to], label) = (lift.ends(), |slot| layout.label(block, slot, length));
        Some(Self {
            kind: if to.is_some() { MoveKind::Relocate } else { MoveKind::Load },
            container: container.clone(),
            block: block.to_owned(),
            from: from?,
            from_label: label(from?),
            to,
            to_label: to.map(label),
            stow_step: (turn != dig::LAST).then_some(turn),
            job: None,
            turn,
        })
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
            let place = format!("{} at block {}, {slot}", number(block, id), blocks[block]);
            Code::NowhereToRelocate
                .because(format!("{place} is in the way and has nowhere to go; move it to another block first"))
        };
        let found = dig::load(&yards.iter().map(|block| &block.yard).collect::<Vec<_>>(), steps, quay, budget)
            .map_err(stuck)?;
        let as_move = |&(step, index, lift): &(u32, usize, Lift)| {
            Move::new(blocks[index], yards[index].yard.block(), self.with_length(number(index, lift.id())), lift, step)
        };
        let mut cost = CraneWork::default();
        found.work.iter().for_each(|&work| cost += work);
        Ok(WorkList {
            moves: found.lifts.iter().filter_map(as_move).collect(),
            relocations: cost.blocking,
            travel_bays: cost.loading_bays,
            cost: Some(cost),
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
            let detail =
                format!("the sequence leaves out {} boxes, such as {number}; list them here or in `leave`", left.len());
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
        work_list.moves.iter_mut().filter(|_| plan.is_none()).for_each(|step| step.stow_step = None);
        Ok(WorkList { warnings, ..work_list })
    }

    /// The work list of a loading that is over, from its jobs in the order in which they were done.
    pub fn work_done(&self, id: &str, progress: &Progress, jobs: &[Job]) -> Result<WorkList> {
        let (mut moves, mut cost, mut busy) =
            (Vec::new(), CraneWork::default(), BTreeMap::<u32, BTreeMap<&String, f64>>::new());
        for (job, made) in jobs.iter().filter_map(|job| Some((job, job.made?))) {
            let (Some(BlockState { record, .. }), Some(lift)) = (self.blocks.get(&job.block), made.lift()) else {
                continue;
            };
            let done = Move::new(&job.block, &record.layout, (&job.container, job.length_ft), lift, job.step);
            moves.extend(done.map(|done| Move {
                job: Some(job.id),
                stow_step: done.stow_step.filter(|_| progress.stow_plans > 0),
                ..done
            }));
            cost += CraneWork::of(made.crane, &[lift]).priced(&record.layout.costs);
            *busy.entry(job.step).or_default().entry(&job.block).or_default() +=
                record.layout.costs.busy_s(made.crane, &[lift]);
        }
        let quay = Quay { cranes: self.call(id)?.record.quay_cranes, step_s: progress.step_s };
        busy.remove(&dig::LAST);
        for (block, busy_s) in
            busy.into_values().filter_map(|blocks| blocks.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)))
        {
            cost += CraneWork { waiting_s: quay.waiting_s(busy_s), ..CraneWork::default() }
                .priced(&self.block(block)?.record.layout.costs);
        }
        Ok(WorkList {
            moves,
            relocations: cost.blocking,
            travel_bays: cost.loading_bays,
            cost: Some(cost),
            ..WorkList::default()
        })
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
