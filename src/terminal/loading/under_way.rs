//! A loading from its first job to its last, while the yard and the stow plan may change.

use std::collections::BTreeMap;
use std::sync::Arc;

use uuid::Uuid;

use super::seating::Seat;
use crate::terminal::{Code, EventKind, Job, JobGroup, JobKind, Loading, Progress, Result, Terminal, WorkList};
use crate::yard::{StowPlan, quoted};

impl Terminal {
    fn progress_mut(&mut self, id: &str) -> Result<&mut Progress> {
        self.open_call(id)?;
        let idle = || {
            Code::InUse
                .because(format!("call {} is not loading; start its loading first", quoted(id)))
                .see("POST /calls/{call}/load-out")
        };
        self.calls.get_mut(id).and_then(|call| call.record.loading.as_mut()).ok_or_else(idle)
    }

    /// Issues the moves of the call's `work_list`, and gives them their jobs. Where no crane has to confirm any, the call
    /// closes. The plans of the calls that remain are only repaired, since planning afresh would discard what was learnt.
    pub fn load_out(&mut self, id: &str, loading: Loading, work_list: &mut WorkList) -> Result<()> {
        self.check_idle(id)?;
        let is_first = self.aboard(id).next().is_none();
        let plan = loading.plan();
        let progress = Progress {
            stow_plans: plan.is_some().into(),
            step_s: plan.and_then(|plan| plan.step_s),
            relocations: self.call(id)?.record.tally.relocations,
            ..Progress::default()
        };
        let call = self.call_mut(id)?;
        call.record.loading = Some(progress);
        call.stow_plan = loading.stow_plan.cloned().map(Arc::new);
        self.drop_jobs(|job| job.group == JobGroup::Restack(Some(id.into())))?;
        self.issue_moves(&JobGroup::Loading(id.into()), &mut work_list.moves)?;
        for left in loading.leave.iter().filter_map(|number| self.containers.get(number).cloned()).collect::<Vec<_>>() {
            self.strand(&left);
        }
        self.restow(id, false)?;
        match self.call(id)?.record.loading.as_ref().map(|progress| progress.to_load) {
            Some(boxes) => self.log_call(id, EventKind::LoadingStarted { boxes }),
            None => self.pending.done.ended_jobs.retain(|job| !is_first || job.group != JobGroup::Loading(id.into())),
        }
        Ok(())
    }

    pub fn pause_loading(&mut self, id: &str, is_paused: bool) -> Result<()> {
        let now = self.now;
        let progress = self.progress_mut(id)?;
        if std::mem::replace(&mut progress.is_paused, is_paused) != is_paused {
            progress.restart(now);
            self.touch_call(id);
            self.log_call(id, if is_paused { EventKind::LoadingPaused {} } else { EventKind::LoadingResumed {} });
        }
        Ok(())
    }

    /// The boxes that are aboard stay so, and the next load-out takes the others.
    pub fn call_off_loading(&mut self, id: &str) -> Result<()> {
        let call = self.call_mut(id)?;
        let Some(Progress { aboard, relocations, .. }) = call.record.loading.take() else { return Ok(()) };
        call.record.tally.relocations = relocations;
        self.log_call(id, EventKind::LoadingCalledOff { aboard });
        self.drop_jobs(|job| job.group == JobGroup::Loading(id.into()))
    }

    /// The gate stacks for this plan from now on, and a call that is loading goes on by it.
    pub fn follow_stow_plan(&mut self, id: &str, plan: &StowPlan) -> Result<()> {
        self.calls.entry(id.into()).and_modify(|call| call.stow_plan = Some(Arc::new(plan.clone())));
        let Ok(progress) = self.progress_mut(id) else { return Ok(()) };
        progress.stow_plans += 1;
        progress.step_s = plan.step_s;
        self.touch_call(id);
        self.pending.restowed.insert(id.into(), true);
        Ok(())
    }

    /// Gives each box of a call that is loading one load job, in its block and in a step that it suits.
    pub(in crate::terminal) fn restow(&mut self, id: &str, is_new: bool) -> Result<()> {
        let Some(progress) = self.calls.get(id).and_then(|call| call.record.loading.clone()) else { return Ok(()) };
        let mut seats = self.seats_now(id, &progress, is_new)?;
        let group = JobGroup::Loading(id.into());
        let is_own = |job: &Job| job.loads_for(id) && !job.is_in_hand();
        let is_foreign =
            |job: &&Job| self.containers.get(&job.container).is_none_or(|record| record.call.as_deref() != Some(id));
        let unwanted: Vec<Uuid> =
            self.open_jobs().filter(|job| job.loads_for(id)).filter(is_foreign).map(|job| job.id).collect();
        self.drop_jobs(|job| job.is_in_hand() && unwanted.contains(&job.id))?;
        let is_stale =
            |job: &&Job| !seats.contains_key(&job.container) || self.containers[&job.container].block != job.block;
        let stale: Vec<Job> = self.open_jobs().filter(|job| is_own(job)).filter(is_stale).cloned().collect();
        self.drop_jobs(|job| stale.iter().any(|gone| gone.id == job.id))?;
        for block in Vec::from_iter(
            self.blocks.iter().filter(|(_, block)| block.jobs.iter().any(is_own)).map(|(id, _)| id.clone()),
        ) {
            let mut is_changed = stale.iter().any(|job| job.block == block);
            for job in self.jobs_mut(&block)?.iter_mut().filter(|job| is_own(job)) {
                let Seat { step, stowage } = seats.remove(&job.container).unwrap_or(Seat::LAST);
                is_changed |= job.step != step || job.queue() != stowage.as_ref().and_then(|own| own.queue.as_ref());
                job.step = step;
                job.stowage = stowage;
            }
            if is_changed {
                self.outdate_plan(&block);
                self.pending.to_dig.insert((block, group.clone()));
            }
        }
        for (number, Seat { step, stowage }) in seats.into_iter().collect::<BTreeMap<_, _>>() {
            let block = self.containers[&number].block.clone();
            let job = self.job(&block, group.clone(), JobKind::Load, &number);
            self.outdate_plan(&block);
            self.list_new(Job { step, stowage, ..job })?;
        }
        self.note_progress(id)
    }

    /// Closes the call with its last box, unless it is paused: more may be awaited.
    pub(in crate::terminal) fn note_progress(&mut self, id: &str) -> Result<()> {
        let Some(mut progress) = self.calls.get(id).and_then(|call| call.record.loading.clone()) else { return Ok(()) };
        let loads = self.open_jobs().filter(|job| job.loads_for(id));
        progress.follow(&Vec::from_iter(loads.map(|job| (job.queue(), &job.block, job.step_in_queue()))), self.now);
        let aboard = self.aboard(id).count() as u32;
        progress.aboard = aboard;
        *self.progress_mut(id)? = progress.clone();
        if progress.to_load > 0 || progress.is_paused {
            return Ok(());
        }
        self.close_loaded(id, progress)
    }
}
