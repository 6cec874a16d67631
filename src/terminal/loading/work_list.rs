//! A loading's moves, with what each step takes.

use std::collections::{BTreeMap, HashMap, HashSet};

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use uuid::Uuid;

use super::seating::Seat;
use crate::terminal::jobs::transfers;
use crate::terminal::state::job::Made;
use crate::terminal::{BlockState, ContainerRecord, Destination, Job, JobGroup, Progress, Result, Terminal};
use crate::yard::{
    Block, Cargo, ContainerNumber, CraneWork, Feed, Length, Lift, Port, Quay, Queue, ShipCell, Slot, StepTime, Stowage,
    Weight,
};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum MoveKind {
    Relocate,
    Load,
    /// Onto the truck of a pick-up.
    Deliver,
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
    pub to: Option<Destination>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub to_label: Option<String>,
    /// The step of the stow plan that it counts towards.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stow_step: Option<u32>,
    /// The queue of that step, if it has a name.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<String>)]
    pub queue: Option<Queue>,
    /// For a load: the box's place in the ship, as `BBBRRTT`, if the stow plan gives cells.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<String>, example = "0140182")]
    pub cell: Option<ShipCell>,
    /// Its job, in a block with `confirm_jobs`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub job: Option<Uuid>,
    /// In a list of the current moves: whether it has been made.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub done: Option<bool>,
    /// The box's facts. Absent in a list that an earlier release stored.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub port: Option<Port>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub weight_kg: Option<Weight>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cargo: Option<Cargo>,
    /// Its step, whatever the order of loading is.
    #[serde(skip)]
    pub step: u32,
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
    /// The steps of the stow plan, in order. Empty where the call loads in another order.
    #[serde(default)]
    #[schema(required)]
    pub steps: Vec<StepWork>,
    /// Where the stow plan names boxes: what `swap_like_boxes` saves, or in a dry run without it, what it would.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub swap_saving: Option<SwapSaving>,
    /// The wall clock ended the search, so another run may find other moves.
    pub capped: bool,
    /// The moves have not been made.
    pub dry_run: bool,
    #[serde(default)]
    #[schema(required)]
    pub warnings: Vec<String>,
}

impl WorkList {
    pub(in crate::terminal) fn costing(self, cost: CraneWork) -> Self {
        Self { relocations: cost.blocking, travel_bays: cost.loading_bays, cost: Some(cost), ..self }
    }
}

/// What letting the loader choose among like boxes saves, against loading those that the stow plan names.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize, ToSchema)]
pub struct SwapSaving {
    pub total_s: f64,
    /// Under 0 if it spares more travel or waiting than it adds in rehandles.
    pub relocations: i64,
}

impl SwapSaving {
    /// Nothing, where swapping is no quicker.
    pub(in crate::terminal) fn between(named: &WorkList, swapped: &WorkList) -> Self {
        let seconds = |list: &WorkList| list.cost.map_or(0.0, |cost| cost.total_s);
        let total_s = seconds(named) - seconds(swapped);
        let relocations = i64::from(named.relocations) - i64::from(swapped.relocations);
        if total_s > 0.0 { Self { total_s, relocations } } else { Self::default() }
    }
}

/// What one step of a stow plan takes.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct StepWork {
    pub stow_step: u32,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<String>)]
    pub queue: Option<Queue>,
    /// By block: its crane's time for the step's lifts, with their travel.
    pub busy_s: BTreeMap<String, f64>,
    /// What the queue's quay cranes wait between them, for the last of its boxes.
    pub waiting_s: f64,
}

impl StepWork {
    /// `blocks` are the ids for the step's indices.
    pub(in crate::terminal) fn of(time: StepTime, blocks: &[&String]) -> Self {
        let busy_s = time.busy_s.into_iter().map(|(block, busy_s)| (blocks[block].clone(), busy_s)).collect();
        Self { stow_step: time.step, queue: time.queue.cloned(), busy_s, waiting_s: time.waiting_s }
    }
}

impl Move {
    /// `None` for a box that is received.
    fn new(
        block: &str,
        layout: &Block,
        (container, length): (&ContainerNumber, Length),
        lift: Lift,
        seat: &Seat,
    ) -> Option<Self> {
        let ([from, to], label) = (lift.ends(), |slot| layout.label(block, slot, length));
        let stowage = seat.stowage.as_ref();
        Some(Self {
            kind: if to.is_some() { MoveKind::Relocate } else { MoveKind::Load },
            container: container.clone(),
            block: block.to_owned(),
            from: from?,
            from_label: label(from?),
            to: to.map(Destination::from),
            to_label: to.map(label),
            stow_step: stowage.map(|stowage| stowage.step),
            queue: stowage.and_then(|stowage| stowage.queue.clone()),
            cell: stowage.and_then(|stowage| stowage.cell).filter(|_| to.is_none()),
            job: None,
            done: None,
            port: None,
            weight_kg: None,
            cargo: None,
            step: seat.step,
        })
    }

    pub(in crate::terminal) fn stowage(&self) -> Option<Stowage> {
        Some(Stowage { queue: self.queue.clone(), step: self.stow_step?, cell: self.cell })
    }

    /// Of a box that the terminal still has, with its facts.
    pub(in crate::terminal) fn of(
        record: &ContainerRecord,
        block: &str,
        layout: &Block,
        lift: Lift,
        seat: &Seat,
    ) -> Option<Self> {
        let bare = Self::new(block, layout, (&record.number, record.cargo.length), lift, seat)?;
        Some(Self { port: record.port.clone(), weight_kg: record.weight_kg, cargo: Some(record.cargo), ..bare })
    }
}

impl Terminal {
    /// A loading under way: the jobs that are `done`, and then the open ones as they are planned now.
    pub fn work_in_progress(&self, id: &str, done: Vec<Job>, planned: &WorkList) -> Result<WorkList> {
        let call = &self.call(id)?.record;
        let mut open = Vec::new();
        for block in call.all_blocks() {
            let mut projection = self.projection(block)?;
            let jobs = self.block(block)?.jobs.iter().filter(|job| job.group == JobGroup::Loading(id.into()));
            for job in jobs {
                let crane = projection.block.yard.crane;
                let lifted =
                    if job.is_in_hand() { job.from } else { projection.make(job).and_then(|lift| lift.ends()[0]) };
                let from = lifted.or(self.containers.get(&job.container).map(|record| record.slot));
                let other_crane = job.to_block.as_ref().and(job.to).map(|to| to.bay);
                open.push(Job {
                    made: Some(Made { at: self.now, crane, from, to: job.to, other_crane }),
                    ..job.clone()
                });
            }
        }
        open.sort_by_key(|job| job.step);
        let is_done: HashSet<Uuid> = done.iter().map(|job| job.id).collect();
        let mut list =
            self.work_done(id, &call.loading.clone().unwrap_or_default(), &[done, open].concat(), planned)?;
        for lift in &mut list.moves {
            lift.done = Some(lift.job.is_some_and(|job| is_done.contains(&job)));
            if let Some(record) = self.containers.get(&lift.container) {
                (lift.port, lift.weight_kg, lift.cargo) = (record.port.clone(), record.weight_kg, Some(record.cargo));
            }
        }
        Ok(WorkList { warnings: Vec::new(), ..list })
    }

    /// The work list of a loading that is over, from its jobs in the order in which they were done. Its boxes have left,
    /// so their facts come from the list that was `planned`.
    pub fn work_done(&self, id: &str, progress: &Progress, jobs: &[Job], planned: &WorkList) -> Result<WorkList> {
        let facts: HashMap<&ContainerNumber, &Move> =
            planned.moves.iter().map(|lift| (&lift.container, lift)).collect();
        let blocks: Vec<&String> = self.blocks.keys().collect();
        let mut moves = Vec::new();
        let mut cost = CraneWork::default();
        let mut feeds = Vec::new();
        for (job, made) in jobs.iter().filter_map(|job| Some((job, job.made?))) {
            let (Some(BlockState { record, .. }), Some(lift)) = (self.blocks.get(&job.block), made.lift()) else {
                continue;
            };
            let known = facts.get(&job.container);
            let seat = Seat { step: job.step, stowage: job.stowage_in(progress) };
            let whole = Lift::between(made.from, made.to).unwrap_or(lift);
            let done = Move::new(&job.block, &record.layout, (&job.container, job.length_ft), whole, &seat);
            let to = made.to.map(|slot| Destination { slot, block: job.to_block.clone() });
            moves.extend(done.map(|done| Move {
                job: Some(job.id),
                to_label: to.as_ref().map(|to| self.label_of(job, to)),
                to,
                port: known.and_then(|known| known.port.clone()),
                weight_kg: known.and_then(|known| known.weight_kg),
                cargo: known.and_then(|known| known.cargo),
                ..done
            }));
            let rates = record.layout.costs;
            cost += match (made.from, made.to, made.other_crane) {
                (Some(from), Some(to), Some(other_crane)) => {
                    let other = job.to_block.as_ref().and_then(|id| self.blocks.get(id));
                    let other_rates = other.map_or(rates, |block| block.record.layout.costs);
                    transfers::work_of([(rates, made.crane, from), (other_rates, other_crane, to)])
                }
                _ => CraneWork::of(made.crane, &[lift]).priced(&rates),
            };
            let block = blocks.partition_point(|&other| *other < job.block);
            let busy_s = record.layout.costs.busy_s(made.crane, &[lift]);
            feeds.extend(seat.stowage.map(|own| Feed {
                queue: job.queue(),
                step: own.step,
                block,
                team: record.team(),
                lift,
                busy_s,
            }));
        }
        let times = Quay { cranes: self.call(id)?.record.quay_cranes, step_s: progress.step_s }.play(&feeds);
        for time in &times {
            let waiting = CraneWork { waiting_s: time.waiting_s, ..CraneWork::default() };
            cost += waiting.priced(&self.block(blocks[time.last_block])?.record.layout.costs);
        }
        let list = WorkList {
            moves,
            steps: times.into_iter().map(|time| StepWork::of(time, &blocks)).collect(),
            swap_saving: planned.swap_saving,
            warnings: planned.warnings.clone(),
            ..WorkList::default()
        };
        Ok(list.costing(cost))
    }
}
