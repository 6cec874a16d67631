//! Two groups of jobs that dug onto each other's boxes could do so for ever, so the later one gives way.

use super::releasing::Released;
use crate::terminal::state::projection::Projection;
use crate::terminal::{Job, JobGroup, JobKind};
use crate::yard::Lift;

pub(super) struct Precedence<'a> {
    standing: &'a Projection,
    /// The next job of each group that can go on, the foremost group first. A restack yields to all.
    next_jobs: Vec<&'a Job>,
}

impl<'a> Precedence<'a> {
    pub fn of(standing: &'a Projection, groups: &[Vec<&Job>], next_jobs: impl Iterator<Item = &'a Job>) -> Self {
        let mut next_jobs = Vec::from_iter(next_jobs.filter(|job| !matches!(job.group, JobGroup::Restack(_))));
        next_jobs.sort_by_cached_key(|job| groups.iter().position(|jobs| jobs[0].group == job.group));
        Self { standing, next_jobs }
    }

    /// The next job of a group ahead of this relocation's, if it would cover that job's box.
    pub fn covered_by(&self, job: &Job, lift: Lift) -> Option<&'a Job> {
        let to = lift.ends()[1].filter(|_| job.kind == JobKind::Relocate)?;
        let stack = self.standing.block.yard.stack_at(to.spot())?;
        let mut ahead = self.next_jobs.iter().copied().take_while(|next| next.group != job.group);
        ahead.find(|next| self.standing.stack(&next.container) == Some(stack))
    }

    /// Ends each group's `jobs` where one would cover the box of a job that is listed after it, and says why. The first
    /// job stays, since it may be the only way out of a dead end.
    pub fn give_way(&self, jobs: &mut Released) -> Vec<String> {
        let mut reasons = Vec::new();
        let mut stopped = Vec::new();
        let listed = std::mem::take(jobs);
        for (place, &(job, lift)) in listed.iter().enumerate() {
            if stopped.contains(&&job.group) {
                continue;
            }
            let comes_later = |next: &&Job| place > 0 && listed[place..].iter().any(|(later, _)| later.id == next.id);
            match self.covered_by(job, lift).filter(comes_later) {
                Some(next) => {
                    reasons.push(format!("{} waits until {} is lifted", job.container, next.container));
                    stopped.push(&job.group);
                }
                None => jobs.push((job, lift)),
            }
        }
        reasons
    }
}
