//! Taking a call's boxes out of the yard.

use std::collections::{HashMap, HashSet};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use serde_json::json;
use tokio::task::block_in_place;
use utoipa::ToSchema;

use super::report::Report;
use super::workspace::{Scope, Workspace};
use super::{Code, Failure, Result, Service};
use crate::planner::load_out::{self, Stuck};
use crate::store;
use crate::store::calls::CallStatus;
use crate::store::containers::ContainerRecord;
use crate::yard::{ContainerNumber, Slot, Unit};

/// The wall-clock cap on the search for one block's moves.
const SEARCH_CAP: Duration = Duration::from_millis(800);

#[derive(Debug, Default, Deserialize, ToSchema)]
#[schema(example = json!({"dry_run": true}))]
pub struct LoadOutRequest {
    /// All the call's boxes, in the stow plan's order. The default is by priority.
    pub sequence: Option<Vec<ContainerNumber>>,
    /// Only say what the moves would be.
    pub dry_run: Option<bool>,
}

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
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Leaving {
    ByShip,
    ByGate,
}

impl Workspace {
    /// The moves that take out of `block` each box to which `order` gives a place, lowest first.
    pub(super) fn dig(&self, block: &str, order: &dyn Fn(&ContainerRecord) -> Option<u32>) -> Result<WorkList> {
        let (ground, started) = (self.ground(block)?, Instant::now());
        let number = |id: u32| &ground.numbers[id as usize];
        let places: Vec<Option<u32>> = ground.numbers.iter().map(|number| order(&self.containers[number])).collect();
        let stuck = |Stuck { id, slot }| {
            let place = format!("{} at block {block}, {slot}", number(id));
            Code::NowhereToRelocate
                .because(format!("{place} is in the way and has nowhere to go; move it to another block first"))
        };
        let place_of = |unit: &Unit| places[unit.id as usize];
        let found = load_out::plan(&ground.yard, &place_of, &|| started.elapsed() > SEARCH_CAP).map_err(stuck)?;
        let label = |slot: Slot| ground.yard.block().label(block, slot);
        let lift = |step: &load_out::Move| {
            let (kind, id, from, to) = match *step {
                load_out::Move::Relocate { id, from, to } => (MoveKind::Relocate, id, from, Some(to)),
                load_out::Move::Load { id, from } => (MoveKind::Load, id, from, None),
            };
            Move {
                kind,
                container: number(id).clone(),
                block: block.to_owned(),
                from,
                from_label: label(from),
                to,
                to_label: to.map(label),
            }
        };
        Ok(WorkList {
            moves: found.moves.iter().map(lift).collect(),
            relocations: found.relocations() as u32,
            travel_bays: found.travel_bays,
            capped: found.capped,
            dry_run: false,
        })
    }

    pub(super) fn carry_out(&mut self, moves: &[Move], leaving: Leaving) -> Result<()> {
        for step in moves {
            let record = &mut self.block_mut(&step.block)?.record;
            (record.crane_bay, record.last_route) = (step.to.unwrap_or(step.from).bay, None);
            let Some(container) = self.containers.remove(&step.container) else { continue };
            if let Some(slot) = step.to {
                let moved = ContainerRecord { slot, ..container };
                self.log_move("container.relocated", &moved, &step.block, step.from)?;
                self.containers.insert(moved.number.clone(), moved);
            } else {
                let kind = match leaving {
                    Leaving::ByShip => "container.loaded",
                    Leaving::ByGate => "container.gated_out",
                };
                self.log_container(kind, &container, json!({"from": step.from}));
                self.departed.push(container.number);
            }
        }
        Ok(())
    }

    /// Each of the call's boxes with its place in the loading order.
    fn loading_order(&self, id: &str, sequence: Option<&[ContainerNumber]>) -> Result<HashMap<ContainerNumber, u32>> {
        let Some(sequence) = sequence else {
            let turns = HashMap::from([(id.to_owned(), 1)]);
            let place = |record: &ContainerRecord| u32::from(u16::MAX - self.priority(&turns, record).rank);
            return Ok(self.containers_of(id).map(|record| (record.number.clone(), place(record))).collect());
        };
        let mut left: HashSet<&ContainerNumber> = self.containers_of(id).map(|record| &record.number).collect();
        if let Some((index, number)) = sequence.iter().enumerate().find(|(_, number)| !left.remove(number)) {
            let failure = match sequence[..index].contains(number) {
                true => Code::InvalidValue.because(format!("{number} is listed twice; list each box once")),
                false => Code::UnknownReference
                    .because(format!("{number} is not in the yard for this call; take it off the list")),
            };
            return Err(failure.at(format!("sequence[{index}]")));
        }
        if let Some(number) = left.iter().min() {
            let detail = format!(
                "the sequence leaves out {} boxes, such as {number}; list them, or roll them first",
                left.len()
            );
            return Err(Failure::invalid("sequence", detail));
        }
        Ok(sequence.iter().cloned().zip(0..).collect())
    }

    /// The moves of all the call's blocks, merged so that the boxes load in order.
    fn work_list(&self, id: &str, request: &LoadOutRequest) -> Result<WorkList> {
        let blocks = &self.open_call(id)?.record.blocks;
        let order = self.loading_order(id, request.sequence.as_deref())?;
        let (mut all, mut timed) = (WorkList::default(), Vec::new());
        for block in blocks {
            let own = self.dig(block, &|record| order.get(&record.number).copied())?;
            (all.relocations, all.travel_bays) = (all.relocations + own.relocations, all.travel_bays + own.travel_bays);
            all.capped |= own.capped;
            // A relocation is made just before the load that it frees.
            for digging in own.moves.split_inclusive(|step| step.kind == MoveKind::Load) {
                let place = digging.last().and_then(|step| order.get(&step.container));
                timed.extend(digging.iter().map(|step| (place, step.clone())));
            }
        }
        timed.sort_by_key(|&(place, _)| place);
        Ok(WorkList { moves: timed.into_iter().map(|(_, step)| step).collect(), ..all })
    }

    fn closing(&self, id: &str, request: &LoadOutRequest) -> Result<(WorkList, Report)> {
        block_in_place(|| {
            let work_list = self.work_list(id, request)?;
            let report = self.report(id, Some(&work_list))?;
            Ok((work_list, report))
        })
    }

    fn versions(&self) -> Vec<(&String, i64)> {
        self.blocks.iter().map(|(id, block)| (id, block.record.version)).collect()
    }
}

impl Service {
    pub async fn load_out(&self, actor: &str, id: &str, request: &LoadOutRequest) -> Result<WorkList> {
        let scope = Scope::call(id);
        let snapshot = self.view(&scope).await?;
        if request.dry_run == Some(true) {
            return Ok(WorkList { dry_run: true, ..block_in_place(|| snapshot.work_list(id, request))? });
        }
        // The search runs before the lock, so that the gate waits for it only if a truck came meanwhile.
        let early = snapshot.closing(id, request)?;
        let mut tx = self.store.begin().await?;
        let mut workspace = self.lock(&mut tx, &scope).await?;
        let (work_list, report) =
            if workspace.versions() == snapshot.versions() { early } else { workspace.closing(id, request)? };
        let past = workspace.past_call(id)?;
        let loaded = workspace.containers_of(id).count();
        workspace.carry_out(&work_list.moves, Leaving::ByShip)?;
        workspace.call_mut(id)?.record.status = CallStatus::Loaded;
        workspace.log_call("call.loaded", id, json!({"boxes": loaded, "relocations": work_list.relocations}));
        workspace.save(&mut tx).await?;
        store::calls::keep_load_out(&mut tx, id, &work_list, &report).await?;
        if let Some((service, past)) = past {
            store::history::add(&mut tx, &service, &[past]).await?;
        }
        workspace.commit(tx, actor).await?;
        // The calls that remain have new ground. Planning them afresh would discard what the strategy has learnt.
        self.share_out_again(&workspace).await;
        Ok(work_list)
    }

    /// The moves that loaded the call, or for an open one those that would load it by priority.
    pub async fn work_list(&self, id: &str) -> Result<WorkList> {
        let kept = store::calls::work_list(&mut *self.store.reader().await?, id).await?;
        match kept {
            Some(work_list) => Ok(work_list),
            None => self.load_out("", id, &LoadOutRequest { sequence: None, dry_run: Some(true) }).await,
        }
    }
}
