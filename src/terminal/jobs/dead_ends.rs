//! Whether a block's crane can still get to the end of its work. The gate and the crane's list both ask before they commit.

use std::collections::BTreeMap;

use crate::planner::dig;
use crate::terminal::state::projection::Projection;
use crate::terminal::{Job, JobGroup, JobKind, Result, Terminal};
use crate::yard::Lift;

/// A block's open work.
pub(in crate::terminal) struct OpenWork<'a> {
    /// Once the job in hand is done.
    pub start: &'a Projection,
    /// The jobs of each loading and gate-out, in turn.
    groups: Vec<Vec<&'a Job>>,
    pub is_worked: Vec<bool>,
}

impl<'a> OpenWork<'a> {
    pub fn of(start: &'a Projection, jobs: &'a [Job]) -> Self {
        let mut groups = BTreeMap::<&JobGroup, Vec<&Job>>::new();
        let digs = |job: &&Job| !job.is_in_hand() && matches!(job.group, JobGroup::Loading(_) | JobGroup::GateOut(_));
        for job in jobs.iter().filter(digs) {
            groups.entry(&job.group).or_default().push(job);
        }
        Self { start, groups: groups.into_values().collect(), is_worked: start.worked(jobs) }
    }

    pub fn can_finish(&self) -> bool {
        self.can_finish_from(self.start, None)
    }

    pub fn can_finish_after(&self, job: &Job, lift: Lift) -> bool {
        let mut after = self.start.clone();
        after.apply(lift);
        self.can_finish_from(&after, Some(job))
    }

    /// Whether every truck can be served now, with no need for ground that has yet to be freed.
    pub fn has_room_for_all(&self) -> bool {
        self.start.clone().land_all(&self.is_worked) == self.start.trucks().len()
    }

    /// Whether as many trucks have a slot after this lift as before.
    pub fn keeps_promises(&self, job: &Job, lift: Lift) -> bool {
        let mut after = self.start.clone();
        after.apply(lift);
        let served = usize::from(job.kind == JobKind::Receive);
        served + after.land_all(&self.is_worked) >= self.start.clone().land_all(&self.is_worked)
    }

    /// Tries the trucks first, and then the digging first.
    fn can_finish_from(&self, start: &Projection, made: Option<&Job>) -> bool {
        let is_left = |job: &&Job| made.is_none_or(|made| made.id != job.id);
        let groups: Vec<Vec<&Job>> =
            self.groups.iter().map(|jobs| jobs.iter().copied().filter(is_left).collect()).collect();
        let finishes = |trucks_first: bool| {
            let mut block = start.clone();
            let dig_all = |block: &mut Projection, awaits_trucks| {
                groups.iter().filter(|jobs| dig_out(block, jobs, awaits_trucks)).count() > 0
            };
            while (trucks_first && block.land_all(&self.is_worked) > 0)
                || dig_all(&mut block, true)
                || block.land_all(&self.is_worked) > 0
                || dig_all(&mut block, false)
            {}
            block.trucks().is_empty()
                && groups.iter().flatten().all(|job| !job.takes_away() || !block.has(&job.container))
        };
        finishes(true) || (!start.trucks().is_empty() && finishes(false))
    }
}

/// Takes out the group's boxes that need not wait for one on a truck, and says whether any left. Unless it
/// `awaits_trucks`, they wait only for one that has a cell, since nothing can be loaded over an empty cell.
fn dig_out(block: &mut Projection, jobs: &[&Job], awaits_trucks: bool) -> bool {
    let leaving: Vec<&Job> = jobs.iter().copied().filter(|job| job.takes_away() && block.has(&job.container)).collect();
    let awaited: Vec<&Job> = leaving.iter().copied().filter(|job| block.is_on_truck(&job.container)).collect();
    let waits = |job: &Job| {
        let is_before = |other: &Job| {
            (other.queue() == job.queue() || job.step_in_queue() == dig::LAST)
                && other.step_in_queue() < job.step_in_queue()
        };
        awaited.iter().any(|other| is_before(other) && (awaits_trucks || other.has_cell()))
    };
    let due: Vec<&Job> =
        leaving.iter().copied().filter(|job| block.stack(&job.container).is_some() && !waits(job)).collect();
    if due.is_empty() {
        return false;
    }
    if due.len() + awaited.len() == leaving.len() {
        let mut as_planned = block.clone();
        if as_planned.first_impossible(jobs).is_none() {
            *block = as_planned;
            return true;
        }
    }
    let lifts = block.digging(&due).unwrap_or_default();
    for dug in &lifts {
        block.apply(dug.lift);
    }
    !lifts.is_empty()
}

impl Terminal {
    pub(in crate::terminal) fn can_finish(&self, block: &str) -> Result<bool> {
        let jobs = &self.block(block)?.jobs;
        if jobs.is_empty() {
            return Ok(true);
        }
        let start = self.projection(block)?;
        let work = OpenWork::of(&start, jobs);
        // The room that a box needs in another block may be gone by its turn, so no truck is promised its ground.
        let is_unsure = jobs.iter().any(|job| job.to_block.is_some()) && !work.has_room_for_all();
        Ok(!is_unsure && work.can_finish())
    }
}
