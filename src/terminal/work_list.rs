//! A loading's moves, with what each step takes.

use std::collections::{BTreeMap, HashMap};

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use uuid::Uuid;

use super::{BlockState, ContainerRecord, Job, Progress, Result, Terminal};
use crate::planner::dig;
use crate::yard::{Block, Cargo, ContainerNumber, CraneWork, Length, Lift, Port, Quay, Slot, Weight};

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
    /// The box's facts. Absent in a list that an earlier release stored.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub port: Option<Port>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub weight_kg: Option<Weight>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cargo: Option<Cargo>,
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
    /// The steps of the stow plan, in order. Empty where the call loads in another order.
    #[serde(default)]
    #[schema(required)]
    pub steps: Vec<StepWork>,
    /// The wall clock ended the search, so another run may find other moves.
    pub capped: bool,
    /// The moves have not been made.
    pub dry_run: bool,
    #[serde(default)]
    #[schema(required)]
    pub warnings: Vec<String>,
}

/// What one step of a stow plan takes.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct StepWork {
    pub stow_step: u32,
    /// By block: its crane's time for the step's lifts, with their travel.
    pub busy_s: BTreeMap<String, f64>,
    /// What the quay cranes wait between them, for the busiest of those.
    pub waiting_s: f64,
}

impl StepWork {
    /// Each of `lifts` is a step, a block, and the seconds of one lift there.
    pub(super) fn list<'a>(lifts: impl Iterator<Item = (u32, &'a String, f64)>, quay: Quay) -> Vec<Self> {
        let mut steps = BTreeMap::<u32, BTreeMap<String, f64>>::new();
        for (step, block, busy_s) in lifts.filter(|&(step, ..)| step != dig::LAST) {
            *steps.entry(step).or_default().entry(block.clone()).or_default() += busy_s;
        }
        let step = |(stow_step, busy_s): (u32, BTreeMap<String, f64>)| {
            let waiting_s = quay.waiting_s(busy_s.values().copied().fold(0.0, f64::max));
            Self { stow_step, busy_s, waiting_s }
        };
        steps.into_iter().map(step).collect()
    }
}

impl Move {
    /// `None` for a box that is received.
    fn new(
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
            port: None,
            weight_kg: None,
            cargo: None,
            turn,
        })
    }

    /// Of a box that the terminal still has, with its facts.
    pub(super) fn of(record: &ContainerRecord, block: &str, layout: &Block, lift: Lift, turn: u32) -> Option<Self> {
        let bare = Self::new(block, layout, (&record.number, record.cargo.length), lift, turn)?;
        Some(Self { port: record.port.clone(), weight_kg: record.weight_kg, cargo: Some(record.cargo), ..bare })
    }
}

impl Terminal {
    /// The work list of a loading that is over, from its jobs in the order in which they were done. Its boxes have left,
    /// so their facts come from the list that was `planned`.
    pub fn work_done(&self, id: &str, progress: &Progress, jobs: &[Job], planned: &WorkList) -> Result<WorkList> {
        let facts: HashMap<&ContainerNumber, &Move> =
            planned.moves.iter().map(|lift| (&lift.container, lift)).collect();
        let (mut moves, mut cost, mut lifts) = (Vec::new(), CraneWork::default(), Vec::new());
        for (job, made) in jobs.iter().filter_map(|job| Some((job, job.made?))) {
            let (Some(BlockState { record, .. }), Some(lift)) = (self.blocks.get(&job.block), made.lift()) else {
                continue;
            };
            let known = facts.get(&job.container);
            let done = Move::new(&job.block, &record.layout, (&job.container, job.length_ft), lift, job.step);
            moves.extend(done.map(|done| Move {
                job: Some(job.id),
                stow_step: progress.stow_step(job.step),
                port: known.and_then(|known| known.port.clone()),
                weight_kg: known.and_then(|known| known.weight_kg),
                cargo: known.and_then(|known| known.cargo),
                ..done
            }));
            cost += CraneWork::of(made.crane, &[lift]).priced(&record.layout.costs);
            lifts.push((job.step, &job.block, record.layout.costs.busy_s(made.crane, &[lift])));
        }
        let quay = Quay { cranes: self.call(id)?.record.quay_cranes, step_s: progress.step_s };
        let steps = if progress.stow_plans > 0 { StepWork::list(lifts.into_iter(), quay) } else { Vec::new() };
        for StepWork { busy_s, waiting_s, .. } in &steps {
            let Some((busiest, _)) = busy_s.iter().max_by(|a, b| a.1.total_cmp(b.1)) else { continue };
            let waiting = CraneWork { waiting_s: *waiting_s, ..CraneWork::default() };
            cost += waiting.priced(&self.block(busiest)?.record.layout.costs);
        }
        Ok(WorkList {
            moves,
            relocations: cost.blocking,
            travel_bays: cost.loading_bays,
            cost: Some(cost),
            steps,
            warnings: planned.warnings.clone(),
            ..WorkList::default()
        })
    }
}
