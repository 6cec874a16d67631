//! Tries jobs on a copy of a block: to see whether they can be done, and what the block will then be.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use crate::planner::crane::Landing;
use crate::planner::dig::Dug;
use crate::planner::{Budget, Situation, dig};
use crate::terminal::{BlockYard, Job, JobGroup, JobKind, Result, Terminal, Whereabouts};
use crate::yard::{BayRange, Cargo, ContainerNumber, Lift, Priority, Purpose, Slot, StackId, Unit};

/// A few milliseconds, since the gate or a crane is waiting.
const DIGGING: Budget = Budget { effort: 0.003, ..Budget::FULL };

#[derive(Clone)]
pub(in crate::terminal) struct Projection {
    /// Its numbers also list the boxes on trucks.
    pub block: BlockYard,
    ids: HashMap<ContainerNumber, u32>,
    /// By `Unit::id`, for those that stand.
    stacks: Vec<Option<StackId>>,
    /// The boxes on trucks, with the slots that they were promised.
    waiting: Vec<(Unit, Slot)>,
    /// For each crane in service, the bays that it can get to. If empty, nothing limits the work.
    reach: Vec<BayRange>,
    /// What would let the cranes reach further.
    pub remedy: Arc<str>,
    /// Where `reach` limits it: what each box that is to leave does so for, by `Unit::id`.
    leaving: Arc<HashMap<u32, JobGroup>>,
}

impl Projection {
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
        let id = self.id(number)?;
        let BlockYard { yard, expected: order, .. } = &self.block;
        let (unit, promised) = self.waiting.iter().find(|(unit, _)| unit.id == id)?;
        let within = |reach| Landing { yard, order, waiting: &self.waiting, is_worked, reach }.stack(unit, *promised);
        // With no room in reach, the box waits for a crane.
        let stack = within(&self.reach).or_else(|| (!self.reach.is_empty()).then(|| within(&[]))?)?;
        Some(Lift::Receive { id, to: yard.next_slot(stack) })
    }

    /// By stack: whether a job takes a box from it or to it.
    pub fn worked(&self, jobs: &[Job]) -> Vec<bool> {
        let mut is_worked = vec![false; self.block.yard.stacks().len()];
        for job in jobs.iter().filter(|job| !job.is_in_hand()) {
            let to = job.to.filter(|_| job.to_block.is_none()).and_then(|to| self.block.yard.stack_at(to.spot()));
            self.stack(&job.container).into_iter().chain(to).for_each(|stack| is_worked[stack] = true);
        }
        is_worked
    }

    /// Whether the box stands here or waits on a truck.
    pub fn has(&self, number: &ContainerNumber) -> bool {
        self.stack(number).is_some() || self.is_on_truck(number)
    }

    /// The boxes that are still on trucks, the first to come first.
    pub fn trucks(&self) -> Vec<ContainerNumber> {
        self.waiting.iter().map(|(unit, _)| self.block.numbers[unit.id as usize].clone()).collect()
    }

    /// Does the job, or changes nothing if it cannot be done just so. A box for another block just leaves.
    pub fn make(&mut self, job: &Job) -> Option<Lift> {
        let to = job.to.filter(|_| job.to_block.is_none());
        let purpose = if job.is_in_hand() { Purpose::Record } else { Purpose::Dig };
        let lift = match (job.kind, to) {
            (JobKind::Receive, Some(to)) => self.landing_at(&job.container, to)?,
            (JobKind::Receive, None) => self.landing(&job.container, &[])?,
            _ => self.lift(&job.container, to, purpose)?,
        };
        self.apply(lift);
        Some(lift)
    }

    /// Whether one crane can go over all these bays.
    pub fn reaches(&self, bays: BayRange) -> bool {
        self.reach.is_empty() || self.reach.iter().any(|own| own.covers(bays))
    }

    /// Whether one crane can make a relocation just as it was planned.
    pub fn reaches_both_ends(&self, job: &Job) -> bool {
        job.from.zip(job.to).is_none_or(|(from, to)| self.reaches(BayRange::between(from.bay, to.bay)))
    }

    /// Whether the box stands where no crane can get to it.
    pub fn is_out_of_reach(&self, number: &ContainerNumber) -> bool {
        let bay = self.stack(number).map(|stack| self.block.yard.bay(stack));
        bay.is_some_and(|bay| !self.reaches(BayRange::between(bay, bay)))
    }

    /// As `make`, for a job of a box that stands. A relocation that no crane can make as planned goes to a stack in reach.
    pub fn make_in_reach(&mut self, job: &Job) -> Option<Lift> {
        let source = self.stack(&job.container).filter(|_| !self.is_out_of_reach(&job.container))?;
        let is_in_reach = |to: Slot| self.reaches(BayRange::between(self.block.yard.bay(source), to.bay));
        if job.to_block.is_some() || job.to.is_none_or(is_in_reach) {
            return self.make(job);
        }
        let to = self.slot_in_reach(job, source)?;
        self.make(&Job { to: Some(to), ..job.clone() })
    }

    /// For the top box of the `source`.
    fn slot_in_reach(&self, job: &Job, source: StackId) -> Option<Slot> {
        let yard = &self.block.yard;
        let way = |to| BayRange::between(yard.bay(source), to);
        let mut without = yard.clone();
        let unit = without.take(source)?;
        // A move that only makes room is of no use anywhere else.
        let mut below = yard.all_boxes().filter(|(_, other)| self.leaving.get(&other.id) == Some(&job.group));
        let is_on = |(stack, other): (StackId, &Unit)| {
            let tier = yard.boxes(stack).iter().position(|own| own.id == other.id).unwrap_or(0);
            yard.above(stack, tier).any(|above| above.id == unit.id)
        };
        below.any(is_on).then_some(())?;
        // Two groups that dug onto each other's boxes could do so for ever.
        let is_anothers = |below: &Unit| self.leaving.get(&below.id).is_some_and(|group| *group != job.group);
        let is_free = |&stack: &StackId| {
            !without.boxes(stack).iter().any(is_anothers)
                && stack != source
                && self.reaches(way(yard.bay(stack)))
                && without.objection(unit.cargo, stack, Purpose::Dig).is_none()
        };
        let harm = |&stack: &StackId| {
            let buries = self.block.expected.rehandle_chance(without.boxes(stack), &unit);
            ((100.0 * buries) as u8, yard.bay(stack).distance(yard.bay(source)))
        };
        Some(without.next_slot(without.stacks().filter(is_free).min_by_key(harm)?))
    }

    /// Does a group's jobs in turn, but for those whose box does not stand here, up to the first that cannot be done.
    pub fn first_impossible(&mut self, jobs: &[&Job]) -> Option<usize> {
        let mut step = 0;
        jobs.iter().position(|job| {
            self.stack(&job.container).is_some()
                && (job.step < std::mem::replace(&mut step, job.step) || self.make(job).is_none())
        })
    }

    /// Makes a lift that is possible.
    pub fn apply(&mut self, lift: Lift) {
        let yard = &mut self.block.yard;
        let [from, to] = lift.ends().map(|slot| yard.stack_at(slot?.spot()));
        let on_truck = self.waiting.iter().position(|(unit, _)| unit.id == lift.id());
        let unit = on_truck.map(|place| self.waiting.remove(place).0).or_else(|| yard.take(from?));
        if let Some((stack, unit)) = to.zip(unit) {
            yard.put(stack, unit);
        }
        yard.crane = lift.bays()[1];
        self.stacks[lift.id() as usize] = to;
    }

    /// Sets a box from another block down, and says whether it can stand there.
    pub fn add(&mut self, number: &ContainerNumber, unit: Unit, stack: StackId) -> bool {
        let is_legal = self.block.yard.objection(unit.cargo, stack, Purpose::Dig).is_none();
        if is_legal {
            self.block.put(number, unit, self.block.yard.next_slot(stack));
            self.stacks.push(Some(stack));
        }
        is_legal
    }

    /// Sets down every box on a truck that has a slot, in turn. Gives how many.
    pub fn land_all(&mut self, is_worked: &[bool]) -> usize {
        let before = self.waiting.len();
        for number in self.trucks() {
            if let Some(lift) = self.landing(&number, is_worked) {
                self.apply(lift);
            }
        }
        before - self.waiting.len()
    }

    fn landing_at(&self, number: &ContainerNumber, to: Slot) -> Option<Lift> {
        let id = self.id(number)?;
        let yard = &self.block.yard;
        let (unit, _) = self.waiting.iter().find(|(unit, _)| unit.id == id)?;
        let stack =
            yard.stack_at(to.spot()).filter(|&stack| yard.objection(unit.cargo, stack, Purpose::Record).is_none())?;
        Some(Lift::Receive { id, to: yard.next_slot(stack) })
    }

    /// The lift, if it is possible. For a record, any tier of the stack will do.
    fn lift(&mut self, number: &ContainerNumber, to: Option<Slot>, purpose: Purpose) -> Option<Lift> {
        let id = self.id(number)?;
        let source = self.stack(number)?;
        let yard = &mut self.block.yard;
        yard.boxes(source).last().filter(|top| top.id == id)?;
        let unit = yard.take(source)?;
        let from = yard.next_slot(source);
        let is_free = |&target: &StackId| {
            target != source
                && (purpose == Purpose::Record || Some(yard.next_slot(target)) == to)
                && yard.objection(unit.cargo, target, purpose).is_none()
        };
        let lift = match to {
            Some(to) => yard.stack_at(to.spot()).filter(is_free).map(|target| Lift::Relocate {
                id,
                from,
                to: yard.next_slot(target),
            }),
            None => Some(Lift::Load { id, from }),
        };
        yard.put(source, unit);
        lift
    }

    /// The lifts that take out those of the jobs' boxes which stand here, each in its step. Where a later step has
    /// nowhere to dig, only the first is dug, since the yard may have changed by then. Fails with the box that is stuck.
    pub fn digging(&self, leaving: &[&Job]) -> std::result::Result<Vec<Dug>, ContainerNumber> {
        let mut yard = self.block.yard.clone();
        let old_ids = yard.renumber();
        let old = |id: u32| old_ids[id as usize];
        let standing = leaving.iter().filter(|job| self.stack(&job.container).is_some());
        let steps: HashMap<u32, u32> = standing.filter_map(|job| Some((self.id(&job.container)?, job.step))).collect();
        let up_to = |last: u32| {
            let own = old_ids.iter().map(|id| steps.get(id).copied().filter(|&step| step <= last)).collect();
            dig::load(&[&yard], &vec![own], &DIGGING)
        };
        let found = up_to(dig::LAST).or_else(|_| up_to(steps.values().copied().min().unwrap_or(0)));
        let found = found.map_err(|(_, stuck)| self.block.numbers[old(stuck.id) as usize].clone())?;
        let renamed = |dug: Dug| Dug { lift: dug.lift.of(old(dug.lift.id())), loads: old(dug.loads), ..dug };
        Ok(found.lifts.into_iter().map(renamed).collect())
    }

    /// The block with only the boxes that stand, numbered afresh.
    pub fn into_yard(mut self) -> BlockYard {
        self.block.renumber();
        self.block
    }
}

impl Terminal {
    /// The block once the jobs in hand are done, which is where all planning starts.
    pub(in crate::terminal) fn projection(&self, id: &str) -> Result<Projection> {
        let mut projection = self.standing_projection(id)?;
        for job in self.block(id)?.jobs.iter().filter(|job| job.is_in_hand()) {
            projection.make(job);
        }
        Ok(projection)
    }

    pub(in crate::terminal) fn standing_projection(&self, id: &str) -> Result<Projection> {
        let mut block = self.yard(id)?;
        let mut waiting = Vec::new();
        let trucks = self.block(id)?.jobs.iter().filter(|job| job.kind == JobKind::Receive);
        for record in trucks
            .filter_map(|job| self.containers.get(&job.container))
            .filter(|record| record.whereabouts == Whereabouts::Truck)
        {
            waiting.push((self.unit(block.numbers.len() as u32, record, &block.call_orders), record.slot));
            block.numbers.push(record.number.clone());
        }
        let mut stacks = vec![None; block.numbers.len()];
        block.yard.all_boxes().for_each(|(stack, unit)| stacks[unit.id as usize] = Some(stack));
        let runway = self.block(id)?.runway();
        let cranes = (0..runway.gantries.len()).filter(|_| runway.gantries.len() > 1);
        let reach = Vec::from_iter(cranes.filter_map(|crane| runway.reach(crane)));
        let ids: HashMap<ContainerNumber, u32> = block.numbers.iter().cloned().zip(0..).collect();
        let leaving = self.block(id)?.jobs.iter().filter(|job| job.takes_away() && !reach.is_empty());
        let leaving =
            Arc::new(leaving.filter_map(|job| Some((*ids.get(&job.container)?, job.group.clone()))).collect());
        let remedy = self.block(id)?.record.remedy_for_reach().into();
        Ok(Projection { ids, block, stacks, waiting, reach, remedy, leaving })
    }

    /// Whether a crane in service could set these boxes down in the block, after those that wait there.
    pub(in crate::terminal) fn can_serve(&self, id: &str, cargos: impl Iterator<Item = Cargo>) -> Result<bool> {
        let record = &self.block(id)?.record;
        if record.working_cranes() == 0 || record.broken_crane().is_none() {
            return Ok(record.working_cranes() > 0);
        }
        let mut projection = self.projection(id)?;
        projection.land_all(&[]);
        for cargo in cargos {
            let yard = &projection.block.yard;
            let is_in_reach = |stack| projection.reaches(BayRange::between(yard.bay(stack), yard.bay(stack)));
            let Some(stack) = yard.stacks().find(|&stack| is_in_reach(stack) && yard.accepts(cargo, stack)) else {
                return Ok(false);
            };
            projection.block.yard.put(stack, Unit { id: 0, cargo, priority: Priority::UNKNOWN });
        }
        Ok(true)
    }

    /// The block as it will be once the jobs of these groups are done. One that another spoils is left unfinished.
    /// A block that confirms nothing makes each new move at once, and so on the yard as it stands.
    pub(in crate::terminal) fn projected(&self, id: &str, counts: impl Fn(&JobGroup) -> bool) -> Result<BlockYard> {
        let block = self.block(id)?;
        if block.jobs.is_empty() || !block.record.layout.confirm_jobs {
            return self.yard(id);
        }
        let jobs = block.jobs.iter().filter(|job| counts(&job.group) && !job.is_in_hand());
        let mut projection = self.projection(id)?;
        let mut spoilt = HashSet::new();
        let mut held = Vec::new();
        for job in jobs {
            if !spoilt.contains(&job.group) && projection.has(&job.container) && projection.make(job).is_none() {
                spoilt.insert(&job.group);
                held.extend((job.kind == JobKind::Receive).then_some(job));
            }
        }
        held.into_iter().for_each(|job| _ = projection.make(job));
        Ok(projection.into_yard())
    }

    /// What the gate plans on. A ship takes hours, so its boxes count as standing until each has left.
    pub(in crate::terminal) fn for_the_gate(&self, id: &str) -> Result<BlockYard> {
        self.projected(id, |group| !matches!(group, JobGroup::Loading(_)))
    }

    pub fn situation(&self, block: &str) -> Result<Situation> {
        let mut situation = self.situation_on(block, self.for_the_gate(block)?.yard)?;
        situation.limit_to_block();
        Ok(situation)
    }
}
