//! Keeps a block's open jobs possible, whatever has happened to it.

use std::collections::{BTreeSet, HashMap};

use super::dead_ends::OpenWork;
use crate::planner::dig::Dug;
use crate::terminal::state::projection::Projection;
use crate::terminal::{Job, JobGroup, JobKind, Result, Terminal, Whereabouts};
use crate::yard::{Lift, Slot, Stowage};

impl Terminal {
    fn has_lost_its_box(&self, job: &Job) -> bool {
        let wanted = if job.kind == JobKind::Receive {
            &[Whereabouts::Truck][..]
        } else {
            &[Whereabouts::Stack, Whereabouts::Truck]
        };
        self.containers
            .get(&job.container)
            .is_none_or(|record| record.block != job.block || !wanted.contains(&record.whereabouts))
    }

    /// Calls off the crane's work for the trucks of boxes that are now held.
    fn stop_held_boxes(&mut self, block: &str) -> Result<()> {
        let is_held = |job: &&Job| self.containers.get(&job.container).is_some_and(|record| record.is_held());
        let deliveries =
            self.block(block)?.jobs.iter().filter(|job| job.kind == JobKind::Deliver && !job.is_withdrawn());
        for job in Vec::from_iter(deliveries.filter(is_held).cloned()) {
            self.drop_jobs(|other| other.group == job.group)?;
            self.call_off_pickup(&job.container);
        }
        Ok(())
    }

    pub(in crate::terminal) fn repair_jobs(&mut self, block: &str) -> Result<()> {
        if self.block(block)?.jobs.is_empty() {
            return Ok(());
        }
        self.stop_held_boxes(block)?;
        let lost: Vec<Job> = self.block(block)?.jobs.iter().filter(|job| self.has_lost_its_box(job)).cloned().collect();
        self.drop_jobs(|job| lost.iter().any(|gone| gone.id == job.id))?;
        for job in lost.iter().filter(|job| job.kind == JobKind::Deliver && !job.is_in_hand()) {
            // The truck still wants a box that turns out to stand in another block.
            if let Some(block) =
                self.containers.get(&job.container).filter(|record| record.stands()).map(|record| record.block.clone())
            {
                let moved = self.job(&block, job.group.clone(), job.kind, &job.container);
                self.outdate_plan(&block);
                self.list_new(moved)?;
            }
        }
        let jobs = self.block(block)?.jobs.clone();
        let planned = || jobs.iter().filter(|job| job.kind != JobKind::Receive && !job.is_in_hand());
        let standing = self.projection(block)?;
        for group in planned().map(|job| &job.group).collect::<BTreeSet<_>>() {
            let own: Vec<&Job> = planned().filter(|job| job.group == *group).collect();
            let impossible = standing.clone().first_impossible(&own);
            let last = own.iter().rfind(|job| !standing.is_on_truck(&job.container));
            let is_outdated = self.pending.to_dig.remove(&(block.to_owned(), group.clone()))
                || lost.iter().any(|gone| gone.group == *group && !gone.is_in_hand())
                || last.is_some_and(|last| last.kind == JobKind::Relocate)
                || own.iter().any(|job| job.kind == JobKind::Relocate && standing.stack(&job.container).is_none());
            match group {
                JobGroup::Restack(_) => {
                    let beyond = own.iter().position(|job| !standing.reaches_both_ends(job));
                    let Some(place) = impossible.into_iter().chain(beyond).min() else { continue };
                    self.drop_jobs(|job| job.block == block && job.group == *group && job.seq >= own[place].seq)?
                }
                _ if impossible.is_some() || is_outdated => self.dig_again(&standing, &own)?,
                _ => {}
            }
        }
        Ok(())
    }

    /// Plans the relocations of one group afresh. A box that still has to move keeps its job.
    fn dig_again(&mut self, standing: &Projection, old: &[&Job]) -> Result<()> {
        let Some(Job { block, group, passed, .. }) = old.first().copied().cloned() else { return Ok(()) };
        let (mut relocations, mut leaving): (Vec<&Job>, Vec<&Job>) =
            old.iter().partition(|job| job.kind == JobKind::Relocate);
        leaving.sort_by_key(|job| job.step);
        let mut transfers = Vec::new();
        let mut lifts = standing.digging(&leaving);
        // Another block is the last resort, for when no other work here will make room.
        if lifts.is_err() && !OpenWork::of(standing, &self.block(&block)?.jobs).can_finish() {
            match self.transfers_for(standing, &leaving)? {
                Some((found, after)) => (transfers, lifts) = (found, after.digging(&leaving)),
                None => _ = self.pending.done.short_of_room.insert(block.clone()),
            }
        }
        self.jobs_mut(&block)?.retain(|job| job.group != group || job.is_in_hand());
        let first_new = self.block(&block)?.jobs.len();
        for transfer in transfers {
            let job = self.job(&block, group.clone(), JobKind::Relocate, &transfer.number);
            self.list_relocation(
                Job { to_block: Some(transfer.to_block), ..job },
                [transfer.from, transfer.to],
                &mut relocations,
            )?;
        }
        let mut unlisted: HashMap<_, &Job> = leaving.iter().map(|&job| (&job.container, job)).collect();
        for Dug { step, lift, loads, .. } in lifts.unwrap_or_default() {
            let number = &standing.block.numbers[lift.id() as usize];
            let Lift::Relocate { from, to, .. } = lift else {
                unlisted.remove(number).into_iter().try_for_each(|job| self.list(job.clone()))?;
                continue;
            };
            let dug_for = unlisted.get(&standing.block.numbers[loads as usize]).and_then(|job| job.stowage.clone());
            let stowage = dug_for.map(|stowage| Stowage { cell: None, ..stowage });
            let job = self.job(&block, group.clone(), JobKind::Relocate, number);
            self.list_relocation(Job { step, stowage, ..job }, [from, to], &mut relocations)?;
        }
        for job in leaving.iter().filter(|job| unlisted.contains_key(&job.container)) {
            self.list(Job::clone(job))?;
        }
        if let Some(first) = self.jobs_mut(&block)?.get_mut(first_new) {
            first.passed = passed;
        }
        for job in relocations {
            self.end_unmade(job.clone());
        }
        Ok(())
    }

    /// Lists a `new` relocation, as one of the `old` ones if that is of the same box.
    fn list_relocation(&mut self, new: Job, [from, to]: [Slot; 2], old: &mut Vec<&Job>) -> Result<()> {
        let new = Job { from: Some(from), to: Some(to), ..new };
        let Some(place) = old.iter().position(|job| job.container == new.container) else { return self.list_new(new) };
        let was = old.remove(place);
        let is_redirected = was.is_redirected || (was.to, &was.to_block) != (new.to, &new.to_block);
        self.list(Job { id: was.id, issued_at: was.issued_at, passed: was.passed, is_redirected, ..new })
    }

    /// Digs again with the other blocks that are now in hand.
    pub fn look_for_room(&mut self, block: &str) {
        self.outdate_plan(block);
    }
}
