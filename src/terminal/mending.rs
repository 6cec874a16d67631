//! Keeps a block's open jobs possible, whatever has happened to it.

use std::collections::{BTreeSet, HashMap};

use super::rehearsal::Rehearsal;
use super::{Errand, Job, JobKind, Result, Terminal, Whereabouts};
use crate::planner::Budget;
use crate::planner::dig::{self, Dug};
use crate::yard::{Lift, Stowage};

/// A few milliseconds, since the gate or a crane is waiting.
const DIGGING: Budget = Budget { effort: 0.003, ..Budget::FULL };

/// The place of the first of an errand's jobs that cannot be done in its turn.
fn first_impossible(mut rehearsal: Rehearsal, jobs: &[Job]) -> Option<usize> {
    let mut step = 0;
    jobs.iter().position(|job| {
        !rehearsal.is_on_truck(&job.container)
            && (job.step < std::mem::replace(&mut step, job.step) || rehearsal.make(job).is_none())
    })
}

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

    pub(super) fn mend_jobs(&mut self, block: &str) -> Result<()> {
        if self.block(block)?.jobs.is_empty() {
            return Ok(());
        }
        let lost: Vec<Job> = self.block(block)?.jobs.iter().filter(|job| self.has_lost_its_box(job)).cloned().collect();
        self.drop_jobs(|job| lost.iter().any(|gone| gone.id == job.id))?;
        for job in lost.iter().filter(|job| job.kind == JobKind::Deliver) {
            // The truck still wants a box that turns out to stand in another block.
            if let Some(block) =
                self.containers.get(&job.container).filter(|record| record.stands()).map(|record| record.block.clone())
            {
                let moved = self.job(&block, job.errand.clone(), job.kind, &job.container);
                self.outdate_plan(&block);
                self.list_new(moved)?;
            }
        }
        let jobs = self.block(block)?.jobs.clone();
        let errands: BTreeSet<&Errand> =
            jobs.iter().filter(|job| job.kind != JobKind::Receive).map(|job| &job.errand).collect();
        let standing = self.rehearsal(block)?;
        for errand in errands {
            let own: Vec<Job> = jobs.iter().filter(|job| job.errand == *errand).cloned().collect();
            let impossible = first_impossible(standing.clone(), &own);
            let digs_for_nothing = own
                .iter()
                .rfind(|job| !standing.is_on_truck(&job.container))
                .is_some_and(|last| last.kind == JobKind::Relocate);
            let is_outdated = self.pending.to_dig.remove(&(block.to_owned(), errand.clone()))
                || lost.iter().any(|gone| gone.errand == *errand);
            match (errand, impossible) {
                (Errand::Restack(_), Some(place)) => {
                    self.drop_jobs(|job| job.block == block && job.errand == *errand && job.turn >= own[place].turn)?
                }
                (Errand::Restack(_), None) => {}
                _ if impossible.is_some() || digs_for_nothing || is_outdated => self.dig_again(&standing, own)?,
                _ => {}
            }
        }
        Ok(())
    }

    /// Plans the relocations of one errand afresh. A box that still has to move keeps its job.
    fn dig_again(&mut self, standing: &Rehearsal, old: Vec<Job>) -> Result<()> {
        let Some(Job { block, errand, .. }) = old.first().cloned() else { return Ok(()) };
        let (mut relocations, mut leaving): (Vec<Job>, Vec<Job>) =
            old.into_iter().partition(|job| job.kind == JobKind::Relocate);
        leaving.sort_by_key(|job| job.step);
        let lifts_up_to = |last: u32| {
            let mut steps = vec![None; standing.block.yard.all_boxes().count()];
            for job in leaving.iter().filter(|job| job.step <= last) {
                standing
                    .id(&job.container)
                    .and_then(|id| steps.get_mut(id as usize))
                    .into_iter()
                    .for_each(|step| *step = Some(job.step));
            }
            dig::load(&[&standing.block.yard], &vec![steps], &DIGGING).ok()
        };
        // Where a later step has nowhere to dig, the first can still be loaded, and the yard may have changed by then.
        let found = lifts_up_to(dig::LAST).or_else(|| lifts_up_to(leaving.first()?.step)).unwrap_or_default();
        let places: HashMap<_, _> = leaving.iter().map(|job| job.container.clone()).zip(0..).collect();
        let stowages: Vec<_> = leaving.iter().map(|job| job.stowage.clone()).collect();
        let mut leaving: Vec<Option<Job>> = leaving.into_iter().map(Some).collect();
        let passed = self.block(&block)?.jobs.iter().find(|job| job.errand == errand).map_or(0, |first| first.passed);
        self.jobs_mut(&block)?.retain(|job| job.errand != errand);
        for Dug { step, lift, loads, .. } in found.lifts {
            let number = &standing.block.numbers[lift.id() as usize];
            let Lift::Relocate { to, .. } = lift else {
                places
                    .get(number)
                    .and_then(|&place: &usize| leaving[place].take())
                    .into_iter()
                    .try_for_each(|job| self.list(job))?;
                continue;
            };
            let dug_for =
                places.get(&standing.block.numbers[loads as usize]).and_then(|&place| stowages[place].clone());
            let stowage = dug_for.map(|stowage| Stowage { cell: None, ..stowage });
            match relocations.iter().position(|job| job.container == *number) {
                Some(place) => self.list(Job { step, stowage, to: Some(to), ..relocations.remove(place) })?,
                None => {
                    let job = self.job(&block, errand.clone(), JobKind::Relocate, number);
                    self.list_new(Job { step, stowage, to: Some(to), ..job })?;
                }
            }
        }
        leaving.into_iter().flatten().try_for_each(|job| self.list(job))?;
        self.jobs_mut(&block)?
            .iter_mut()
            .filter(|job| job.errand == errand)
            .take(1)
            .for_each(|first| first.passed = passed);
        relocations.into_iter().for_each(|job| self.end_unmade(job));
        Ok(())
    }

    /// Does the jobs that a correction has brought to a block whose crane confirms none.
    pub(super) fn work_off(&mut self, block: &str) -> Result<()> {
        while !self.block(block)?.record.layout.confirm_jobs
            && let Some(job) = self.block(block)?.jobs.first().cloned()
            && self.confirm(&job, None).is_ok()
        {}
        Ok(())
    }
}
