//! Taking boxes out of the yard, by ship or by the gate.

use std::collections::{HashMap, HashSet};

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::situation::rank;
use super::{CallStatus, Code, ContainerRecord, EventKind, Failure, Result, Terminal};
use crate::planner::dig::{self, Stuck};
use crate::yard::{ContainerNumber, Lift, Slot, Unit};

/// The wall-clock cap on a search. It is asked for anew for each block.
pub type Cap<'a> = &'a dyn Fn() -> Box<dyn Fn() -> bool + Sync>;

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
}

#[derive(Debug, Clone, Default, Serialize, Deserialize, ToSchema)]
pub struct WorkList {
    /// In working order.
    pub moves: Vec<Move>,
    pub relocations: u32,
    /// The cranes' travel for these moves.
    pub travel_bays: u32,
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
    /// Every box that loads, in order. The default is by priority.
    pub sequence: Option<&'a [ContainerNumber]>,
    /// Boxes that stay behind.
    pub leave: &'a [ContainerNumber],
}

impl Terminal {
    /// The moves that take out of `block` each box to which `order` gives a place, lowest first.
    fn dig(&self, block: &str, order: &dyn Fn(&ContainerRecord) -> Option<u32>, cap: Cap) -> Result<WorkList> {
        let standing = self.yard(block)?;
        let number = |id: u32| &standing.numbers[id as usize];
        let places: Vec<Option<u32>> = standing.numbers.iter().map(|number| order(&self.containers[number])).collect();
        let stuck = |Stuck { id, slot }| {
            let place = format!("{} at block {block}, {slot}", number(id));
            Code::NowhereToRelocate
                .because(format!("{place} is in the way and has nowhere to go; move it to another block first"))
        };
        let place_of = |unit: &Unit| places[unit.id as usize];
        let found = dig::plan(&standing.yard, &place_of, &*cap()).map_err(stuck)?;
        let label = |slot: Slot| standing.yard.block().label(block, slot);
        let lift = |step: &Lift| {
            let (kind, id, from, to) = match *step {
                Lift::Relocate { id, from, to } => (MoveKind::Relocate, id, from, Some(to)),
                Lift::Load { id, from } => (MoveKind::Load, id, from, None),
                Lift::Receive { .. } => return None,
            };
            Some(Move {
                kind,
                container: number(id).clone(),
                block: block.to_owned(),
                from,
                from_label: label(from),
                to,
                to_label: to.map(label),
            })
        };
        Ok(WorkList {
            moves: found.moves.iter().filter_map(lift).collect(),
            relocations: found.work.blocking,
            travel_bays: found.work.loading_bays,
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
    fn loading_order(&self, id: &str, Loading { sequence, leave }: Loading) -> Result<HashMap<ContainerNumber, u32>> {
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

    /// The moves of all the call's blocks, merged so that the boxes load in order.
    pub fn work_list(&self, id: &str, loading: Loading, cap: Cap) -> Result<WorkList> {
        let blocks = self.open_call(id)?.record.all_blocks();
        let order = self.loading_order(id, loading)?;
        let (mut all, mut timed) = (WorkList::default(), Vec::new());
        for block in blocks {
            let own = self.dig(block, &|record| order.get(&record.number).copied(), cap)?;
            (all.relocations, all.travel_bays) = (all.relocations + own.relocations, all.travel_bays + own.travel_bays);
            all.capped |= own.capped;
            // A relocation is made just before the load that it frees.
            for digging in own.moves.split_inclusive(|step| step.kind == MoveKind::Load) {
                let place = digging.last().and_then(|step| order.get(&step.container));
                timed.extend(digging.iter().map(|step| (place, step.clone())));
            }
        }
        let stays = |number| format!("{number} stays in the yard with no call; roll it to another, or take it out");
        all.warnings.extend(loading.leave.iter().map(stays));
        timed.sort_by_key(|&(place, _)| place);
        Ok(WorkList { moves: timed.into_iter().map(|(_, step)| step).collect(), ..all })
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
    pub fn gate_out(&mut self, was: &ContainerRecord, cap: Cap) -> Result<WorkList> {
        let work_list = self.dig(&was.block, &|container| (container.number == was.number).then_some(0), cap)?;
        self.carry_out(&work_list.moves, |from| EventKind::GatedOut { from })?;
        was.call.iter().for_each(|call| self.touch_call(call));
        Ok(work_list)
    }
}
