//! Tries jobs on a copy of a block: to see whether they can be done, and what the block will then be.

use std::collections::{HashMap, HashSet};

use super::{BlockYard, Errand, Job, JobKind, Result, Terminal};
use crate::planner::Situation;
use crate::planner::crane::Landing;
use crate::yard::{ContainerNumber, Lift, Purpose, Slot, StackId, Unit};

#[derive(Clone)]
pub(super) struct Rehearsal {
    /// Its numbers also list the boxes on trucks.
    pub block: BlockYard,
    ids: HashMap<ContainerNumber, u32>,
    /// By `Unit::id`, for those that stand.
    stacks: Vec<Option<StackId>>,
    /// The boxes on trucks, with the slots that they were promised.
    waiting: Vec<(Unit, Slot)>,
}

impl Rehearsal {
    pub fn id(&self, number: &ContainerNumber) -> Option<u32> {
        self.ids.get(number).copied()
    }

    pub fn stack(&self, number: &ContainerNumber) -> Option<StackId> {
        self.stacks[self.id(number)? as usize]
    }

    pub fn is_on_truck(&self, number: &ContainerNumber) -> bool {
        self.waiting.iter().any(|(unit, _)| Some(unit.id) == self.id(number))
    }

    /// Where a box on a truck would go now.
    pub fn landing(&self, number: &ContainerNumber, is_worked: &[bool]) -> Option<Lift> {
        let (id, BlockYard { yard, expected: order, .. }) = (self.id(number)?, &self.block);
        let (unit, promised) = self.waiting.iter().find(|(unit, _)| unit.id == id)?;
        let stack = Landing { yard, order, waiting: &self.waiting, is_worked }.stack(unit, *promised)?;
        Some(Lift::Receive { id, to: yard.next_slot(stack) })
    }

    /// By stack: whether a job takes a box from it or to it.
    pub fn worked(&self, jobs: &[Job]) -> Vec<bool> {
        let mut is_worked = vec![false; self.block.yard.stacks().len()];
        for job in jobs {
            let to = job.to.and_then(|to| self.block.yard.stack_at(to.spot()));
            self.stack(&job.container).into_iter().chain(to).for_each(|stack| is_worked[stack] = true);
        }
        is_worked
    }

    /// Does the job, or changes nothing if it cannot be done just so.
    pub fn make(&mut self, job: &Job) -> Option<Lift> {
        let lift = match job.kind {
            JobKind::Receive => self.receive(&job.container)?,
            _ => self.lift(&job.container, job.to)?,
        };
        self.stacks[lift.id() as usize] = lift.ends()[1].and_then(|to| self.block.yard.stack_at(to.spot()));
        self.block.yard.crane = lift.bays()[1];
        Some(lift)
    }

    fn receive(&mut self, number: &ContainerNumber) -> Option<Lift> {
        let lift = self.landing(number, &[])?;
        let (unit, _) = self.waiting.remove(self.waiting.iter().position(|(unit, _)| unit.id == lift.id())?);
        self.block.yard.put(self.block.yard.stack_at(lift.ends()[1]?.spot())?, unit);
        Some(lift)
    }

    fn lift(&mut self, number: &ContainerNumber, to: Option<Slot>) -> Option<Lift> {
        let (id, source, yard) = (self.id(number)?, self.stack(number)?, &mut self.block.yard);
        yard.boxes(source).last().filter(|top| top.id == id)?;
        let (unit, from) = (yard.take(source)?, yard.next_slot(source));
        let Some(to) = to else { return Some(Lift::Load { id, from }) };
        let is_free = |&target: &StackId| {
            yard.next_slot(target) == to && yard.objection(unit.cargo, target, Purpose::Dig).is_none()
        };
        let target = yard.stack_at(to.spot()).filter(|&target| target != source).filter(is_free);
        yard.put(target.unwrap_or(source), unit);
        target.map(|_| Lift::Relocate { id, from, to })
    }

    /// The block with only the boxes that stand, numbered afresh.
    pub fn into_yard(mut self) -> BlockYard {
        let old_ids = self.block.yard.renumber();
        let numbers = old_ids.into_iter().map(|id| self.block.numbers[id as usize].clone()).collect();
        BlockYard { numbers, ..self.block }
    }
}

impl Terminal {
    pub(super) fn rehearsal(&self, id: &str) -> Result<Rehearsal> {
        let (mut block, mut waiting) = (self.yard(id)?, Vec::new());
        let trucks = self.block(id)?.jobs.iter().filter(|job| job.kind == JobKind::Receive);
        for record in trucks.filter_map(|job| self.containers.get(&job.container)).filter(|record| !record.stands()) {
            waiting.push((self.unit(block.numbers.len() as u32, record, &block.call_orders), record.slot));
            block.numbers.push(record.number.clone());
        }
        let mut stacks = vec![None; block.numbers.len()];
        block.yard.all_boxes().for_each(|(stack, unit)| stacks[unit.id as usize] = Some(stack));
        Ok(Rehearsal { ids: block.numbers.iter().cloned().zip(0..).collect(), block, stacks, waiting })
    }

    /// The block as it will be once the jobs of these errands are done. One that another spoils is left unfinished.
    pub(super) fn projected(&self, id: &str, counts: impl Fn(&Errand) -> bool) -> Result<BlockYard> {
        let jobs: Vec<&Job> = self.block(id)?.jobs.iter().filter(|job| counts(&job.errand)).collect();
        if jobs.is_empty() {
            return self.yard(id);
        }
        let (mut rehearsal, mut spoilt, mut held) = (self.rehearsal(id)?, HashSet::new(), Vec::new());
        for job in jobs {
            if !spoilt.contains(&job.errand) && rehearsal.make(job).is_none() {
                spoilt.insert(&job.errand);
                held.extend((job.kind == JobKind::Receive).then_some(job));
            }
        }
        held.into_iter().for_each(|job| _ = rehearsal.make(job));
        Ok(rehearsal.into_yard())
    }

    /// What the gate plans on. A ship takes hours, so its boxes count as standing until each has left.
    pub(super) fn for_the_gate(&self, id: &str) -> Result<BlockYard> {
        self.projected(id, |errand| !matches!(errand, Errand::Loading(_)))
    }

    pub fn situation(&self, block: &str) -> Result<Situation> {
        let mut situation = self.situation_on(block, self.for_the_gate(block)?.yard)?;
        situation.limit_to_block();
        Ok(situation)
    }
}
