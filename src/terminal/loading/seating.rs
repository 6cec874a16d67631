//! Which slot each box of a call loads into, and in what order the yard brings them.

use std::collections::{HashMap, HashSet};

use super::stow_plan;
use crate::planner::dig::{Steps, Stowages};
use crate::planner::{Budget, dig};
use crate::terminal::state::situation::rank;
use crate::terminal::{BlockYard, Code, ContainerRecord, Failure, Progress, Result, Terminal};
use crate::yard::{ContainerNumber, Quay, StowPlan, Stowage, Yard, counted};

/// For choosing the boxes for the slots again, while the call's blocks are locked.
const CHOOSING: Budget = Budget { effort: 0.05, ..Budget::FULL };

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
    pub(in crate::terminal) fn plan(&self) -> Option<&'a StowPlan> {
        self.stow_plan.filter(|_| self.sequence.is_none())
    }
}

/// When and where one box loads.
#[derive(Debug, Clone, PartialEq)]
pub(in crate::terminal) struct Seat {
    /// In the one order that all blocks work by.
    pub step: u32,
    pub stowage: Option<Stowage>,
}

impl Seat {
    /// Of a box that has no slot.
    pub const LAST: Seat = Seat { step: dig::LAST, stowage: None };
}

/// Of every box that loads.
pub(in crate::terminal) type Seats = HashMap<ContainerNumber, Seat>;

pub(in crate::terminal) fn bare(yards: &[BlockYard]) -> Vec<&Yard> {
    yards.iter().map(|block| &block.yard).collect()
}

/// By block and `Unit::id`.
fn by_id<T>(yards: &[BlockYard], value: impl Fn(&ContainerNumber) -> T) -> Vec<Vec<T>> {
    yards.iter().map(|block| block.numbers.iter().map(&value).collect()).collect()
}

pub(in crate::terminal) fn steps(yards: &[BlockYard], seats: &Seats) -> Steps {
    by_id(yards, |number| seats.get(number).map(|seat| seat.step))
}

pub(in crate::terminal) fn stowages<'a>(yards: &[BlockYard], seats: &'a Seats) -> Stowages<'a> {
    by_id(yards, |number| seats.get(number).map(|seat| seat.stowage.as_ref()))
}

/// Gives the boxes that stand in `yards` their steps, from their slots.
fn merge_queues(yards: &[BlockYard], seats: &mut Seats, quay: Quay) {
    let steps = dig::merge(&bare(yards), &stowages(yards, seats), quay);
    for (number, step) in yards.iter().flat_map(|block| &block.numbers).zip(steps.into_iter().flatten()) {
        if let Some((seat, step)) = seats.get_mut(number).zip(step) {
            seat.step = step;
        }
    }
}

impl Terminal {
    pub(in crate::terminal) fn quay(&self, id: &str, plan: Option<&StowPlan>) -> Result<Quay> {
        Ok(Quay { cranes: self.call(id)?.record.quay_cranes, step_s: plan.and_then(|plan| plan.step_s) })
    }

    /// Each box that loads, with its place in the sequence, or in the order by port and weight.
    pub(in crate::terminal) fn loading_order(
        &self,
        id: &str,
        Loading { sequence, leave, .. }: Loading,
    ) -> Result<Seats> {
        let mut left: HashSet<&ContainerNumber> = self.to_load(id).map(|record| &record.number).collect();
        left.extend(self.held(id).map(|record| &record.number).filter(|number| leave.contains(number)));
        for (index, number) in sequence.unwrap_or_default().iter().enumerate() {
            let held = self.containers.get(number).map_or(Ok(()), ContainerRecord::check_not_held);
            held.map_err(|failure| failure.at(format!("sequence[{index}]")))?;
        }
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
        let seated = |(number, step): (&ContainerNumber, u32)| (number.clone(), Seat { step, stowage: None });
        let Some(sequence) = sequence else {
            let rotation = &self.call(id)?.record.rotation;
            let place =
                |record: &ContainerRecord| u32::from(u16::MAX - rank(rotation, record.port.as_ref(), record.weight_kg));
            return Ok(left.into_iter().map(|number| (number, place(&self.containers[number]))).map(seated).collect());
        };
        if let Some(number) = left.iter().min() {
            let detail = format!(
                "the sequence leaves out {}, such as {number}; name each, or leave it behind",
                counted(left.len(), "box", "boxes")
            );
            return Err(Failure::invalid("sequence", detail));
        }
        Ok(sequence.iter().zip(0..).map(seated).collect())
    }

    /// Seats the boxes in `yards`, which are the call's blocks. Also gives the warnings that this deserves.
    pub(in crate::terminal) fn seats(
        &self,
        id: &str,
        yards: &[BlockYard],
        loading: Loading,
        budget: &Budget,
    ) -> Result<(Seats, Vec<String>)> {
        self.open_call(id)?;
        let order = self.loading_order(id, loading)?;
        let Some(plan) = loading.plan() else { return Ok((order, Vec::new())) };
        let slots = stow_plan::rest(&self.open_slots(id, plan), &self.bound_for_the_ship(id));
        let quay = self.quay(id, Some(plan))?;
        let number = |&(block, id): &(usize, u32)| &yards[block].numbers[id as usize];
        let standing = yards.iter().enumerate();
        let mut boxes: Vec<(usize, u32)> =
            standing.flat_map(|(index, block)| block.yard.all_boxes().map(move |(_, unit)| (index, unit.id))).collect();
        boxes.retain(|one| order.contains_key(number(one)));
        let records: Vec<_> = boxes.iter().map(|one| &self.containers[number(one)]).collect();
        let filling = stow_plan::fill(&slots, &records);
        let chosen = dig::choose(&bare(yards), &boxes, &slots, &filling, quay, budget);

        let mut seats = Seats::new();
        // A cell that stays empty matters most, since those above it cannot be loaded.
        let mut warnings: Vec<_> = stow_plan::unfilled(&slots, &filling).iter().map(stow_plan::passed_over).collect();
        for (record, slot) in records.into_iter().zip(chosen) {
            let slot = slot.map(|slot| &slots[slot]);
            warnings.extend(match slot {
                Some(slot) => stow_plan::unforeseen(slot, record),
                None => Some(format!("{} has no slot in the stow plan, so it loads last", record.number)),
            });
            seats.insert(record.number.clone(), Seat { stowage: slot.map(|slot| slot.stowage()), ..Seat::LAST });
        }
        merge_queues(yards, &mut seats, quay);
        Ok((seats, warnings))
    }

    /// Of a call that is loading. As many boxes as can keep their seats, unless the plan `is_new`.
    pub(in crate::terminal) fn seats_now(&self, id: &str, progress: &Progress, is_new: bool) -> Result<Seats> {
        let loads = self.open_jobs().filter(|job| job.loads_for(id));
        let had: HashMap<_, _> =
            loads.map(|job| (&job.container, Seat { step: job.step, stowage: job.stowage_in(progress) })).collect();
        let seat = |one: &ContainerRecord| had.get(&one.number).cloned().unwrap_or(Seat::LAST);
        let mut seats: Seats = self.to_load(id).map(|one| (one.number.clone(), seat(one))).collect();
        let Some(plan) = self.call(id)?.stow_plan.as_deref().filter(|_| progress.stow_plans > 0 && !seats.is_empty())
        else {
            return Ok(seats);
        };

        let boxes: Vec<_> = self.to_load(id).map(|one| (one, seat(one).stowage)).collect();
        let mend = || stow_plan::mended(&self.open_slots(id, plan), &boxes, &self.bound_for_the_ship(id));
        let Some(mended) = (!is_new).then(mend).flatten() else {
            let loading = Loading { stow_plan: Some(plan), ..Loading::default() };
            seats.values_mut().for_each(|seat| *seat = Seat::LAST);
            seats.extend(self.seats(id, &self.yards_to_load(id)?, loading, &CHOOSING)?.0);
            return Ok(seats);
        };
        let mut is_changed = false;
        for ((one, was), stowage) in boxes.iter().zip(mended) {
            if *was != stowage {
                is_changed = true;
                seats.insert(
                    one.number.clone(),
                    Seat { step: stowage.as_ref().map_or(dig::LAST, |own| own.step), stowage },
                );
            }
        }
        if is_changed && plan.slots.iter().any(|slot| slot.queue.is_some()) {
            merge_queues(&self.yards_to_load(id)?, &mut seats, self.quay(id, Some(plan))?);
        }
        Ok(seats)
    }

    /// The call's blocks once the trucks have been served.
    pub(in crate::terminal) fn yards_to_load(&self, id: &str) -> Result<Vec<BlockYard>> {
        self.open_call(id)?
            .record
            .all_blocks()
            .map(|block| self.projected(block, |group| group.call().is_none()))
            .collect()
    }
}
