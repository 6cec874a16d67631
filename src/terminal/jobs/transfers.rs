//! Relocations to another block, for a box in the way that has nowhere to go in its own.

use std::collections::HashSet;

use crate::terminal::state::projection::Projection;
use crate::terminal::{BlockYard, Job, Result, Terminal};
use crate::yard::{Bay, ContainerNumber, CraneWork, Lift, Purpose, Rates, Slot, Spot, StackId, Yard};

#[derive(Debug, Clone)]
pub(in crate::terminal) struct Transfer {
    pub number: ContainerNumber,
    pub from: Slot,
    pub to_block: String,
    pub to: Slot,
}

/// A lift and the travel in each of two blocks, given each crane's rates and bay. It counts as one relocation.
pub(in crate::terminal) fn work_of(ends: [(Rates, Bay, Slot); 2]) -> CraneWork {
    let mut work = CraneWork::default();
    for (rates, crane, slot) in ends {
        work += CraneWork::of(crane, &[Lift::Relocate { id: 0, from: slot, to: slot }]).priced(&rates);
    }
    CraneWork { blocking: 1, pairs: 1, ..work }
}

/// The stacks whose top box could make room for the `stuck` one: its own, and then those of its length.
fn sources(block: &BlockYard, stuck: &ContainerNumber) -> Vec<StackId> {
    let yard = &block.yard;
    let Some((own, unit)) = yard.all_boxes().find(|(_, unit)| block.numbers[unit.id as usize] == *stuck) else {
        return Vec::new();
    };
    let is_alike = |&stack: &StackId| yard.cover(stack).is_none() && yard.length(stack) == Some(unit.cargo.length);
    [yard.uppermost(own)].into_iter().chain(yard.stacks().filter(is_alike)).collect()
}

impl Terminal {
    /// The best stack in another block: one that no job or truck needs, and that buries the least. A `chosen` one stays
    /// so while it can.
    fn refuge_in(
        &self,
        id: &str,
        number: &ContainerNumber,
        planned: Option<&Yard>,
        chosen: Option<Spot>,
    ) -> Option<Slot> {
        let block = self
            .blocks
            .get(id)
            .filter(|block| (block.record.layout.is_live() && block.record.working_cranes() > 0) || chosen.is_some())?;
        let standing = self.projection(id).ok()?;
        let yard = planned.unwrap_or(&standing.block.yard);
        let unit = self.unit(u32::MAX, self.containers.get(number)?, &standing.block.call_orders);
        let is_worked = standing.worked(&block.jobs);
        let real = self.yard(id).ok()?.yard;
        let is_free = |&stack: &StackId| {
            // A planned yard may have boxes that are still on trucks, and none must be left to float over those.
            let is_as_it_stands = yard.boxes(stack).len() == real.boxes(stack).len();
            [yard, &real].iter().all(|yard| yard.objection(unit.cargo, stack, Purpose::Dig).is_none())
                && (is_as_it_stands || block.jobs.is_empty())
        };
        let harm = |&stack: &StackId| {
            let buries = (100.0 * standing.block.expected.rehandle_chance(yard.boxes(stack), &unit)) as u8;
            (
                Some(yard.spot(stack)) != chosen,
                is_worked[stack],
                buries,
                yard.boxes(stack).is_empty(),
                yard.bay(stack).distance(yard.crane),
            )
        };
        let mut stacks: Vec<StackId> = yard.stacks().filter(is_free).collect();
        stacks.sort_by_key(harm);
        let served = standing.clone().land_all(&is_worked);
        // A truck that waits for ground which is being freed would lose it.
        if served < standing.trucks().len() && block.jobs.iter().any(Job::takes_away) {
            return None;
        }
        let keeps_promises = |&stack: &StackId| {
            let mut after = standing.clone();
            served == 0 || (after.add(number, unit, stack) && after.land_all(&is_worked) >= served)
        };
        stacks.into_iter().find(keeps_promises).map(|stack| yard.next_slot(stack))
    }

    /// Where a job for another block sets its box down now: as it was planned, or else wherever there is room.
    pub(in crate::terminal) fn transfer_slot(&self, job: &Job) -> Option<Slot> {
        self.refuge_in(job.to_block.as_ref()?, &job.container, None, job.to.map(Slot::spot))
    }

    /// Moves one box out of `blocks[source]`, to make room for the `stuck` one. It goes to any block that is in hand, the
    /// `call`'s own first, which joins the `blocks` if it is not among them. No box that has `moved` does so again.
    pub(in crate::terminal) fn transfer(
        &self,
        blocks: &mut Vec<(String, BlockYard)>,
        source: usize,
        stuck: &ContainerNumber,
        call: Option<&str>,
        moved: &HashSet<ContainerNumber>,
    ) -> Result<Option<Transfer>> {
        let confirms = |id: &String| self.blocks.get(id).is_some_and(|block| block.record.layout.confirm_jobs);
        let is_own = |id: &String| {
            call.and_then(|call| self.calls.get(call)).is_some_and(|call| call.record.blocks.contains(id))
        };
        let mut others: Vec<&String> = self.blocks.keys().filter(|id| **id != blocks[source].0).collect();
        others.sort_by_key(|id| (!is_own(id), confirms(id) != confirms(&blocks[source].0)));
        for stack in sources(&blocks[source].1, stuck) {
            let from = &blocks[source].1;
            let Some(number) = from.yard.boxes(stack).last().map(|top| from.numbers[top.id as usize].clone()) else {
                continue;
            };
            let Some(record) =
                self.containers.get(&number).filter(|record| record.stands() && !moved.contains(&number))
            else {
                continue;
            };
            let planned = |id: &String| blocks.iter().find(|(other, _)| other == id).map(|(_, block)| &block.yard);
            let Some((id, to)) =
                others.iter().find_map(|&id| Some((id, self.refuge_in(id, &number, planned(id), None)?)))
            else {
                continue;
            };
            if planned(id).is_none() {
                blocks.push((id.clone(), self.projection(id)?.into_yard()));
            }
            let from = blocks[source].1.take(stack);
            if let Some((_, block)) = blocks.iter_mut().find(|(other, _)| other == id) {
                block.put(&number, self.unit(0, record, &block.call_orders), to);
            }
            return Ok(Some(Transfer { number, from, to_block: id.clone(), to }));
        }
        Ok(None)
    }

    /// The transfers after which the boxes of the `leaving` jobs can be dug for, if there are any such.
    pub(in crate::terminal) fn transfers_for(
        &self,
        start: &Projection,
        leaving: &[&Job],
    ) -> Result<Option<(Vec<Transfer>, Projection)>> {
        let Some(first) = leaving.first() else { return Ok(None) };
        let mut blocks = vec![(first.block.clone(), start.clone().into_yard())];
        let mut after = start.clone();
        let mut transfers = Vec::new();
        while let Err(stuck) = after.digging(leaving) {
            let call = first.group.call().map(String::as_str);
            let Some(transfer) = self.transfer(&mut blocks, 0, &stuck, call, &HashSet::new())? else { return Ok(None) };
            after.id(&transfer.number).into_iter().for_each(|id| after.apply(Lift::Load { id, from: transfer.from }));
            transfers.push(transfer);
        }
        Ok(Some((transfers, after)))
    }
}
