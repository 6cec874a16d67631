//! Stow plans: a row for each slot, or for several that are alike.

use serde::Serialize;

use super::List;
use crate::import::table::{self, Field::*, Layout, Marked};
use crate::import::{ImportError, Options, Origin};
use crate::yard::{self, StowSlot, Time};

const LAYOUT: Layout = Layout {
    title: "stow plan",
    required: &[
        &[Step, LoadsAt, Cell, ShipTier],
        &[Container, Port, SecondPort, SizeType, Length, MinWeight, MaxWeight, Weight, Vgm],
    ],
    optional: &[Count, WeightUnit, Reefer, Direction, Queue, ShipBay, ShipRow],
    guessed: &[Container, Port],
    has_special_cargo: false,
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

/// Reads a stow plan, in the file's order. Only full boxes that load are its slots.
/// In a row that names a box, the other columns only describe that box.
pub fn read_stow_plan(bytes: &[u8], options: &Options) -> Result<List<StowRow>, ImportError> {
    let (mut entries, mut has_steps) = (Vec::new(), None);
    let reading = table::read(bytes, options, &LAYOUT, |record| {
        // A move history serves as a plan, by its loads.
        if record.has(Direction) && record.marked(Direction) != Some(Marked::Loading) {
            return record.skip("no move to a ship");
        }
        if let Some(other) =
            record.kinds().into_iter().find(|kind| matches!(kind, Marked::Empty | Marked::Import | Marked::Cancelled))
        {
            return record.skip(other.reason());
        }
        record.check_required();
        let is_timed = !record.has(Step) && record.has(LoadsAt);
        if (record.has(Step) || is_timed) && *has_steps.get_or_insert(!is_timed) == is_timed {
            record.refuse_row("some rows give a step and others only a time; give every row a step, or none");
        }
        let loads_at = if is_timed { record.time(LoadsAt) } else { None };
        let step = record.step().unwrap_or(StowSlot::NO_STEP);
        let mut slot = StowSlot { queue: record.queue(), cell: record.cell(), ..StowSlot::any(step) };
        let mut weight = None;
        if record.has(Container) {
            slot.container = record.container();
        } else {
            let size = record.size();
            (slot.port, slot.length_ft, slot.count) =
                (record.port(), size.map(|size| size.length), record.count().unwrap_or(1));
            slot.reefer = record.mark(Reefer).or(size.filter(|size| size.reefer).map(|_| true));
            [slot.min_weight_kg, slot.max_weight_kg] = record.weight_range();
            weight = if record.has(MinWeight) || record.has(MaxWeight) { None } else { record.weight(1) };
        }
        entries.push(StowRow { origin: record.origin(), slot, loads_at, weight });
    })?;
    Ok(List { entries, reading })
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
