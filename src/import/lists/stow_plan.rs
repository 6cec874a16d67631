//! Stow plans: a row for each slot, or for several that are alike.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use super::List;
use crate::import::Field::*;
use crate::import::table::{self, Marked, Record};
use crate::import::{ImportError, Layout, Options, Origin, text};
use crate::yard::{self, StowSlot, Time, quoted};

const LAYOUT: Layout = Layout {
    title: "stow plan",
    required: &[
        &[Step, LoadsAt, Cell, ShipTier],
        &[Container, Port, SecondPort, SizeType, Length, MinWeight, MaxWeight, Weight, Vgm],
    ],
    optional: &[Count, WeightUnit, Direction, Queue, WorkQueue, LoadPort, ShipBay, ShipRow],
    guessed: &[Container, Port],
    has_special_cargo: true,
    is_of_exports: false,
    is_forgiving: false,
};

#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct StowRow {
    pub origin: Origin,
    #[serde(flatten)]
    pub slot: StowSlot,
    /// Where the plan has times in place of steps. `steps_from_times` then numbers them.
    pub loads_at: Option<Time>,
    /// One weight in place of a range. It stands for its class.
    #[serde(rename = "weight_kg")]
    pub weight: Option<yard::Weight>,
}

/// Reads a stow plan, in the file's order. Only boxes that load are its slots, and empties only if included.
/// In a row that names a box, the other columns only describe that box.
pub fn read_stow_plan(bytes: &[u8], options: &Options) -> Result<List<StowRow>, ImportError> {
    let mut entries = Vec::new();
    let mut work_queues = Vec::new();
    let mut load_ports = BTreeSet::new();
    let mut has_steps = None;
    let mut reading = table::read(bytes, options, &LAYOUT, |record| {
        let load_port = record.name(LoadPort);
        if let Some(reason) = why_no_slot(record, load_port.as_deref(), options) {
            return record.skip(reason);
        }
        record.check_required();
        let is_timed = !record.has(Step) && record.has(LoadsAt);
        if (record.has(Step) || is_timed) && *has_steps.get_or_insert(!is_timed) == is_timed {
            record.refuse_row("some rows give a step and others only a time; give every row a step, or none");
        }
        let work_queue = record.queue(WorkQueue);
        let mut row = row(record, is_timed);
        row.slot.queue = record.queue(Queue).or(work_queue.clone());
        entries.push(row);
        work_queues.push(work_queue);
        load_ports.extend(load_port.map(|port| quoted(&port.to_uppercase())));
    })?;
    if load_ports.len() > 1 && options.place.is_none() {
        let ports = Vec::from_iter(load_ports.into_iter().take(2)).join(" and ");
        let remedy = "give this terminal's code in the setting place";
        reading.warnings.push(format!("the rows load at several ports, such as {ports}, and all were taken; {remedy}"));
    }
    if has_steps == Some(true) && chain_work_queues(&mut entries, &work_queues) {
        reading.warnings.push("each crane's work queues were taken to follow each other in the file's order".into());
    }
    Ok(List { entries, reading })
}

fn why_no_slot(record: &mut Record, load_port: Option<&str>, options: &Options) -> Option<&'static str> {
    // A move history serves as a plan, by its loads.
    if (record.has(Direction) && record.marked(Direction) != Some(Marked::Loading)) || record.is_of_a_discharge() {
        return Some("no move to a ship");
    } else if options.place.as_ref().zip(load_port).is_some_and(|(own, port)| !text::is_same_port(own.as_str(), port)) {
        return Some("a box from another port");
    }
    let is_other = |kind: &Marked| matches!(kind, Marked::Empty | Marked::Import | Marked::Cancelled);
    record.kinds().into_iter().find(is_other).map(Marked::reason)
}

fn row(record: &mut Record, is_timed: bool) -> StowRow {
    let origin = record.origin();
    let loads_at = if is_timed { record.time(LoadsAt) } else { None };
    let mut slot = StowSlot { cell: record.cell(), ..StowSlot::any(record.step().unwrap_or(StowSlot::NO_STEP)) };
    if record.has(Container) {
        slot.container = record.container();
        return StowRow { origin, slot, loads_at, weight: None };
    }
    let size = record.size();
    slot.empty = record.is_included_empty();
    slot.port = record.port();
    slot.length_ft = size.map(|size| size.length);
    slot.count = record.count().unwrap_or(1);
    slot.reefer = record.is_running().or(size.filter(|size| size.reefer).map(|_| true));
    // A blank in a column for special cargo denies it. With no such column, any box will do.
    let classes = record.imo_classes();
    let marks_danger =
        !classes.is_empty() || [ImoClass, Dangerous, UnNumber].iter().any(|&field| record.is_a_column(field));
    slot.imo_classes = marks_danger.then(|| classes.into_iter().collect());
    let overhangs = record.overhangs() || size.is_some_and(|size| size.is_platform);
    slot.out_of_gauge = (overhangs || record.is_a_column(OutOfGauge)).then_some(overhangs);
    [slot.min_weight_kg, slot.max_weight_kg] = record.weight_range();
    let weight = if record.has(MinWeight) || record.has(MaxWeight) { None } else { record.weight(1) };
    StowRow { origin, loads_at, weight: weight.filter(|_| !slot.empty), slot }
}

/// Where a crane's steps begin again in each of its work queues, numbers them on through these. Says whether any did.
fn chain_work_queues(rows: &mut [StowRow], work_queues: &[Option<yard::Queue>]) -> bool {
    let mut first_rows = BTreeMap::new();
    // By crane: each step, after the first row of its work queue.
    let mut cranes = BTreeMap::<_, BTreeMap<(usize, u32), Vec<usize>>>::new();
    for (index, row) in rows.iter().enumerate().filter(|(_, row)| row.slot.step != StowSlot::NO_STEP) {
        let first = *first_rows.entry((&row.slot.queue, &work_queues[index])).or_insert(index);
        cranes.entry(row.slot.queue.clone()).or_default().entry((first, row.slot.step)).or_default().push(index);
    }
    cranes.retain(|_, steps| BTreeSet::from_iter(steps.keys().map(|&(_, step)| step)).len() < steps.len());
    for (indices, step) in cranes.values().flat_map(|steps| steps.values().zip(1..)) {
        for &index in indices {
            rows[index].slot.step = step;
        }
    }
    !cranes.is_empty()
}

/// Gathers planned times into steps of `step_s`, from the first. Says whether the plan has times.
pub fn steps_from_times(rows: &mut [StowRow], step_s: f64) -> bool {
    let Some(first) = rows.iter().filter_map(|row| row.loads_at).min() else { return false };
    for row in rows {
        let Some(at) = row.loads_at else { continue };
        row.slot.step = (((at - first).as_seconds_f64() / step_s) as u32).saturating_add(1);
    }
    true
}
