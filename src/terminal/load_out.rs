//! Taking boxes out of the yard, by ship or by the gate.

use std::collections::{HashMap, HashSet};

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::situation::rank;
use super::stow;
use super::{BlockYard, CallStatus, Code, ContainerRecord, EventKind, Failure, Result, Terminal};
use crate::planner::Budget;
use crate::planner::dig::{self, Steps, Stuck};
use crate::yard::{ContainerNumber, CraneWork, Lift, Quay, Slot, StowPlan, Yard};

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

impl Terminal {
    /// The moves that take each box out in its step. `blocks` are the ids of the `yards`.
    fn dig(blocks: &[&String], yards: &[BlockYard], steps: &Steps, quay: Quay, budget: &Budget) -> Result<WorkList> {
        let number = |block: usize, id: u32| &yards[block].numbers[id as usize];
        let stuck = |(block, Stuck { id, slot })| {
            let place = format!("{} at block {}, {slot}", number(block, id), blocks[block]);
            Code::NowhereToRelocate
                .because(format!("{place} is in the way and has nowhere to go; move it to another block first"))
        };
        let found = dig::load(&yards.iter().map(|block| &block.yard).collect::<Vec<_>>(), steps, quay, budget)
            .map_err(stuck)?;
        let as_move = |&(step, index, lift): &(u32, usize, Lift)| {
            let (kind, id, from, to) = match lift {
                Lift::Relocate { id, from, to } => (MoveKind::Relocate, id, from, Some(to)),
                Lift::Load { id, from } => (MoveKind::Load, id, from, None),
                Lift::Receive { .. } => return None,
            };
            let label = |slot: Slot| yards[index].yard.block().label(blocks[index], slot);
            let (container, block, stow_step) =
                (number(index, id).clone(), blocks[index].clone(), (step != dig::LAST).then_some(step));
            Some(Move { kind, container, block, from, from_label: label(from), to, to_label: to.map(label), stow_step })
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

    fn carry_out(&mut self, moves: &[Move], leaving: fn(Slot) -> EventKind) -> Result<()> {
        for step in moves {
            let record = &mut self.block_mut(&step.block)?.record;
            (record.crane_bay, record.last_route) = (step.to.unwrap_or(step.from).bay, None);
            let Some(container) = self.containers.get(&step.container).cloned() else { continue };
            if let Some(slot) = step.to {
                self.shift(ContainerRecord { slot, ..container }, EventKind::Relocated)?;
            } else {
                self.containers.remove(&step.container);
                self.log_container(&container, leaving(step.from));
                self.pending.done.departed.push(container.number);
            }
        }
        Ok(())
    }

    /// Each box that loads, with its place in the loading order.
    fn loading_order(
        &self,
        id: &str,
        Loading { sequence, leave, .. }: Loading,
    ) -> Result<HashMap<ContainerNumber, u32>> {
        let mut left: HashSet<&ContainerNumber> = self.containers_of(id).map(|record| &record.number).collect();
        for (field, list) in [("leave", leave), ("sequence", sequence.unwrap_or_default())] {
            if let Some((index, number)) = list.iter().enumerate().find(|(_, number)| !left.remove(number)) {
                let failure = match self.containers_of(id).any(|record| record.number == *number) {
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
        let yards =
            self.open_call(id)?.record.all_blocks().map(|block| self.yard(block)).collect::<Result<Vec<_>>>()?;
        self.work_list_from(id, &yards, loading, budget)
    }

    /// The same, were the call's blocks as in `yards`.
    pub(super) fn work_list_from(
        &self,
        id: &str,
        yards: &[BlockYard],
        loading: Loading,
        budget: &Budget,
    ) -> Result<WorkList> {
        let (call, order) = (&self.open_call(id)?.record, self.loading_order(id, loading)?);
        let plan = loading.stow_plan.filter(|_| loading.sequence.is_none());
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
        let stays = |number| format!("{number} stays in the yard with no call; roll it to another, or take it out");
        warnings.extend(loading.leave.iter().map(stays));
        let mut work_list = Self::dig(&call.all_blocks().collect::<Vec<_>>(), yards, &steps, quay, budget)?;
        work_list.moves.iter_mut().filter(|_| plan.is_none()).for_each(|step| step.stow_step = None);
        Ok(WorkList { warnings, ..work_list })
    }

    /// Makes the moves of the call's `work_list`, and closes it. The plans of the calls that remain are only repaired,
    /// since planning afresh would discard what the strategy has learnt.
    pub fn load_out(&mut self, id: &str, work_list: &WorkList) -> Result<()> {
        let boxes = work_list.moves.iter().filter(|step| step.kind == MoveKind::Load).count();
        self.carry_out(&work_list.moves, |from| EventKind::Loaded { from })?;
        self.containers_of(id).cloned().collect::<Vec<_>>().iter().for_each(|left| self.strand(left));
        self.call_mut(id)?.record.status = CallStatus::Loaded;
        self.log_call(id, EventKind::CallLoaded { boxes, relocations: work_list.relocations });
        Ok(())
    }

    /// Digs a box out, and takes it back through the gate. Its booking expects another in its place.
    pub fn gate_out(&mut self, was: &ContainerRecord, budget: &Budget) -> Result<WorkList> {
        let block = self.yard(&was.block)?;
        let steps = vec![block.numbers.iter().map(|number| (*number == was.number).then_some(dig::LAST)).collect()];
        let work_list = Self::dig(&[&was.block], &[block], &steps, Quay { cranes: 0, step_s: None }, budget)?;
        self.carry_out(&work_list.moves, |from| EventKind::GatedOut { from })?;
        was.call.iter().for_each(|call| self.touch_call(call));
        Ok(work_list)
    }
}
