//! A call's stow plan, against the boxes that stand in the yard.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashSet};

use crate::planner::dig::{Candidate, Filling};
use crate::planner::{cells, dig};
use crate::terminal::{CallRecord, ContainerRecord, EventKind, Failure, Result, Terminal};
use crate::yard::{ContainerNumber, ShipCell, StowPlan, StowSlot, Stowage, Weight, counted};

/// A day, which is far beyond any step.
const LONGEST_STEP_S: f64 = 86_400.0;
/// Several times the cranes of any ship, since terminals also make a queue of each hold and each deck.
const MOST_QUEUES: usize = 200;

pub(in crate::terminal) fn fill(slots: &[StowSlot], boxes: &[&ContainerRecord]) -> Filling {
    let candidate = |record| {
        let &&ContainerRecord { ref number, ref port, cargo, weight_kg: weight, .. } = record;
        Candidate { number, port: port.as_ref(), cargo, weight }
    };
    dig::fill(slots, &boxes.iter().map(candidate).collect::<Vec<_>>())
}

/// The slots that stay empty, each with how many.
pub(in crate::terminal) fn unfilled(slots: &[StowSlot], filling: &Filling) -> Vec<StowSlot> {
    let mut slots = slots.to_vec();
    filling.slots.iter().flatten().for_each(|&slot| slots[slot].count -= 1);
    slots.retain(|slot| slot.count > 0);
    slots
}

/// The slots that the boxes aboard have left. A box takes the cell that it went into, whatever the plan now says of it,
/// or else a slot of its queue and step, or else the earliest that it fits.
pub(in crate::terminal) fn rest(slots: &[StowSlot], aboard: &[&ContainerRecord]) -> Vec<StowSlot> {
    let mut slots = slots.to_vec();
    let by_cell: BTreeMap<ShipCell, usize> =
        slots.iter().enumerate().filter_map(|(index, slot)| Some((slot.cell?, index))).collect();
    let mut loose = Vec::new();
    for &one in aboard {
        let is_own = |slot: &StowSlot| {
            slot.count > 0
                && one.loaded_as.as_ref().is_some_and(|own| (&own.queue, own.step) == (&slot.queue, slot.step))
                && slot.container.as_ref().map_or_else(
                    || slot.ask().fits(one.port.as_ref(), one.cargo, one.weight_kg),
                    |number| *number == one.number,
                )
        };
        let taken = match &one.loaded_as {
            Some(Stowage { cell: Some(cell), .. }) if !by_cell.is_empty() => {
                by_cell.get(cell).into_iter().for_each(|&index| slots[index].count = 0);
                continue;
            }
            Some(Stowage { queue: Some(_), .. }) => slots.iter().position(is_own),
            _ => None,
        };
        match taken {
            Some(index) => slots[index].count -= 1,
            None => loose.push(one),
        }
    }
    slots.retain(|slot| slot.count > 0);
    unfilled(&slots, &fill(&slots, &loose))
}

/// A slot for each box: where it was to load if a slot there takes it, and otherwise any that is free. `None` if that
/// leaves a slot empty which another choice would fill.
pub(in crate::terminal) fn mended(
    slots: &[StowSlot],
    boxes: &[(&ContainerRecord, Option<Stowage>)],
    aboard: &[&ContainerRecord],
) -> Option<Vec<Option<Stowage>>> {
    let mut alike: BTreeMap<Option<Stowage>, (Vec<StowSlot>, Vec<usize>)> = BTreeMap::new();
    for slot in slots {
        alike.entry(Some(slot.stowage())).or_default().0.push(slot.clone());
    }
    for (index, (_, stowage)) in boxes.iter().enumerate() {
        alike.entry(stowage.clone()).or_default().1.push(index);
    }
    let mut stowages = vec![None; boxes.len()];
    // Gives the slots that are left, and the boxes.
    let mut seat = |slots: Vec<StowSlot>, mut indices: Vec<usize>| {
        let filling = fill(&slots, &Vec::from_iter(indices.iter().map(|&index| boxes[index].0)));
        for (&index, slot) in indices.iter().zip(&filling.slots) {
            stowages[index] = slot.map(|slot| slots[slot].stowage());
        }
        indices.retain(|&index| stowages[index].is_none());
        (unfilled(&slots, &filling), indices)
    };
    let (free, loose): (Vec<_>, Vec<_>) = alike.into_values().map(|(slots, indices)| seat(slots, indices)).unzip();
    let (empty, _) = seat(rest(&free.concat(), aboard), loose.concat());
    // A box whose cell is known cannot give it up, and any other aboard may have taken any slot that it fits.
    let (placed, mut movable): (Vec<_>, Vec<_>) = aboard
        .iter()
        .partition(|one| one.loaded_as.as_ref().is_some_and(|own| own.cell.is_some() || own.queue.is_some()));
    movable.extend(boxes.iter().map(|&(one, _)| one));
    let open = rest(slots, &placed);
    let count = |slots: &[StowSlot]| slots.iter().map(|slot| slot.count).sum::<u32>();
    (count(&empty) <= count(&unfilled(&open, &fill(&open, &movable)))).then_some(stowages)
}

pub(in crate::terminal) fn passed_over(slot: &StowSlot) -> String {
    let queue = slot.queue.as_ref().map(|queue| format!(" of queue {queue}")).unwrap_or_default();
    let place = slot.cell.map_or_else(|| format!("step {}{queue}", slot.step), |cell| format!("cell {cell}"));
    if let Some(number) = &slot.container {
        return format!("{place} names {number}, which does not load with this call, so its slot is passed over");
    }
    let length = slot.length_ft.map(|length| format!(" of {} ft", length.feet())).unwrap_or_default();
    let port = slot.port.as_ref().map(|port| format!(" for {port}")).unwrap_or_default();
    match slot.cell {
        Some(_) => format!("no box{length}{port} fills {place}, so it is passed over; check the cells above it"),
        None => format!("no box fills {} of the slots{length}{port} in {place}, so they are passed over", slot.count),
    }
}

/// The warning for special cargo in a cell that the plan has not set aside for it.
pub(in crate::terminal) fn unforeseen(slot: &StowSlot, one: &ContainerRecord) -> Option<String> {
    let cell = slot.cell.filter(|_| slot.container.is_none())?;
    let is_unforeseen = (one.cargo.reefer && slot.reefer.is_none())
        || (one.cargo.imo_class.is_some() && slot.imo_classes.is_none())
        || (one.cargo.out_of_gauge && slot.out_of_gauge.is_none());
    is_unforeseen.then(|| {
        format!(
            "{} ({}) goes in cell {cell}, which is not marked for such cargo; check that it may",
            one.number, one.cargo
        )
    })
}

/// The boxes and the cells that the slots so far have named.
#[derive(Default)]
pub struct Claimed {
    boxes: HashSet<ContainerNumber>,
    cells: HashSet<ShipCell>,
}

impl CallRecord {
    pub fn check_slot(&self, slot: &StowSlot, claimed: &mut Claimed) -> Result<()> {
        let refuse =
            |holds: bool, field, detail: &str| if holds { Err(Failure::invalid(field, detail)) } else { Ok(()) };
        slot.port.iter().try_for_each(|port| self.check_port(port))?;
        let has_no_order = slot.step == StowSlot::NO_STEP && slot.cell.is_none();
        refuse(has_no_order, "step", "step is missing or too high; number the steps from 1, or give the slot's cell")?;
        refuse(slot.count == 0, "count", "count is 0; give 1 or more, or leave the slot out")?;
        let is_reversed = slot.min_weight_kg.zip(slot.max_weight_kg).is_some_and(|(least, most)| most < least);
        refuse(is_reversed, "max_weight_kg", "the greatest weight is under the least; swap or correct them")?;
        let is_tonnes = slot.max_weight_kg.is_some_and(|kg| kg < Weight::LIGHTEST_KG);
        refuse(is_tonnes, "max_weight_kg", "no box is that light; give the weights in kilograms")?;
        if let Some(cell) = slot.cell {
            refuse(slot.count > 1, "count", &format!("cell {cell} holds only one box; leave out count"))?;
            refuse(!claimed.cells.insert(cell), "cell", &format!("cell {cell} is given twice; give each cell once"))?;
        }
        let Some(number) = &slot.container else { return Ok(()) };
        refuse(slot.count > 1, "count", "a slot that names a box holds only that one; leave out count")?;
        let is_repeat = !claimed.boxes.insert(number.clone());
        refuse(is_repeat, "container", &format!("{number} is named twice; name each box once"))
    }

    /// Makes the steps of a plan that has only cells. Gives what its sender should know of its order.
    pub fn complete_order(&self, slots: &mut [StowSlot]) -> Result<Vec<String>> {
        let queues = |slots: &[StowSlot]| BTreeSet::from_iter(slots.iter().map(|slot| &slot.queue)).len();
        if queues(slots) > MOST_QUEUES {
            let detail = format!("the plan has over {MOST_QUEUES} queues; give one for each quay crane");
            return Err(Failure::invalid("slots", detail));
        }
        let mut warnings = Vec::new();
        let unordered = slots.iter().filter(|slot| slot.step == StowSlot::NO_STEP).count();
        if unordered == slots.len() {
            cells::order_cells(slots, self.quay_cranes);
            warnings.push(format!(
                "the plan gives no order, so one was made: bay by bay and tier by tier, each hold before its deck, in {}",
                counted(queues(slots), "queue", "queues")
            ));
        } else if unordered > 0 {
            let detail = "some slots have a step and others only a cell; give every slot a step, or none";
            return Err(Failure::invalid("slots", detail));
        }
        let doubtful = cells::out_of_order(slots);
        warnings.extend(doubtful.first().map(|(over, under)| {
            let cells = doubtful.len();
            format!("cells that overlap another, or may load before the one under them, such as {over} with {under}: {cells}")
        }));
        Ok(warnings)
    }
}

impl Terminal {
    /// Notes a plan whose slots have been checked. The caller keeps it, since only loading reads it.
    pub fn set_stow_plan(&mut self, id: &str, plan: &StowPlan) -> Result<()> {
        self.open_call(id)?;
        if plan.step_s.is_some_and(|step_s| !(step_s > 0.0 && step_s <= LONGEST_STEP_S)) {
            return Err(Failure::invalid("step_s", "the time for a step is out of range; give over 0, up to a day"));
        }
        self.log_call(id, EventKind::StowPlanSet { slots: plan.slots.iter().map(|slot| slot.count).sum() });
        Ok(())
    }

    /// The plan's slots as the loader may fill them. Under `swap_like_boxes`, one that names a box asks for any like it,
    /// if that box is here and its port and weight are known.
    pub(in crate::terminal) fn open_slots<'a>(&self, id: &str, plan: &'a StowPlan) -> Cow<'a, [StowSlot]> {
        let like = |slot: &StowSlot| {
            let one = self.containers.get(slot.container.as_ref()?).filter(|one| one.call.as_deref() == Some(id))?;
            let rotation = &self.calls.get(id)?.record.rotation;
            let like =
                StowSlot::like(slot.step, rotation, Some(one.port.as_ref()?), one.cargo.length, Some(one.weight_kg?));
            Some(StowSlot { queue: slot.queue.clone(), cell: slot.cell, ..like.only_for(one.cargo) })
        };
        match plan.swap_like_boxes {
            true => plan.slots.iter().map(|slot| like(slot).unwrap_or_else(|| slot.clone())).collect(),
            false => Cow::Borrowed(&plan.slots),
        }
    }

    /// The slots that no box in the yard fills, and the call's boxes that have no slot.
    pub fn stow_gaps(&self, id: &str, plan: &StowPlan) -> (Vec<StowSlot>, Vec<ContainerNumber>) {
        let boxes: Vec<&ContainerRecord> = self.containers_of(id).collect();
        let filling = fill(&plan.slots, &boxes);
        let unslotted = boxes.iter().zip(&filling.slots).filter(|(_, slot)| slot.is_none());
        (unfilled(&plan.slots, &filling), unslotted.map(|(record, _)| record.number.clone()).collect())
    }
}
