//! A call's report and its work list. Each is worked out only when something that it depends on has changed.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use serde::Deserialize;
use tokio::sync::OwnedMutexGuard;
use tokio::task::block_in_place;
use tokio::time::timeout;
use utoipa::IntoParams;
use uuid::Uuid;

use super::load_out::{LoadOutRequest, SEARCH_CAP};
use crate::planner::Budget;
use crate::service::Service;
use crate::service::actor::Actor;
use crate::service::cache::Worked;
use crate::service::deadline::promptly;
use crate::service::engine::Purpose;
use crate::service::transaction::Scope;
use crate::simulate::{Replay, Tenant};
use crate::store;
use crate::terminal::{Baselines, CallStatus, Code, Loading, Report, Result, Setting, WorkList};

/// Under the minute after which proxies give up.
const LONGEST_WAIT_S: u64 = 50;
/// The share of the loader's search for a loading that is only priced.
const PRICING_EFFORT: f64 = 0.125;
/// Enough for the baselines of about 10,000 trucks.
const REPLAY_CAP: Duration = Duration::from_secs(600);

#[derive(Debug, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Moment {
    /// While the call loads: the moves made so far and those planned now, each with `done`, not those first issued.
    #[serde(default)]
    pub current: bool,
}

#[derive(Debug, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Patience {
    /// How long to wait for a report that is being worked out. After that the answer is `stale`. The default is the most.
    #[param(maximum = 50)]
    pub wait_s: Option<u64>,
}

impl Service {
    async fn revisions(&self, id: &str) -> Result<Vec<Uuid>> {
        promptly(async { Ok(store::calls::revisions(&mut *self.store.reader().await?, id).await?) }).await
    }

    /// As it stood at load-out, or as it was last worked out if nothing has changed since.
    async fn current_report(&self, id: &str) -> Result<Option<Report>> {
        let kept =
            promptly(async { Ok(store::load_outs::report(&mut *self.store.reader().await?, id).await?) }).await?;
        match kept {
            Some(kept) => Ok(Some(kept)),
            None => Ok(self.caches.reports.values.get(id, self.revisions(id).await?).as_deref().cloned()),
        }
    }

    /// The report so far, or as it stood at load-out. Work that outlasts the reader's patience goes on for the next.
    pub async fn report(self: &Arc<Self>, id: &str, Patience { wait_s }: Patience) -> Result<Report> {
        let wait_s = wait_s.unwrap_or(LONGEST_WAIT_S);
        if wait_s > LONGEST_WAIT_S {
            return Err(Code::InvalidValue.because(format!("wait_s is {wait_s}; give {LONGEST_WAIT_S} or less")));
        }
        let earlier = match self.current_report(id).await? {
            Some(report) if !report.stale => return Ok(report),
            kept => kept.or_else(|| self.caches.reports.values.latest(id).as_deref().cloned()),
        };
        let work = async {
            let turn = self.caches.reports.turn.clone().lock_owned().await;
            let service = self.clone();
            let id = id.to_owned();
            tokio::spawn(async move { service.work_out_report(&id, turn).await }).await
        };
        match (timeout(Duration::from_secs(wait_s), work).await, earlier) {
            (Ok(done), _) => done.map_err(|_| Code::Internal.because("the report met a fault; the log says where"))?,
            (Err(_), Some(earlier)) => Ok(Report { stale: true, ..earlier }),
            (Err(_), None) => Ok(Report::clone(&self.caches.reports.values.put(
                id,
                Vec::new(),
                self.own_report(id, Purpose::Moves).await?.0,
            ))),
        }
    }

    /// Of an open call, without its baselines.
    async fn own_report(&self, id: &str, purpose: Purpose) -> Result<(Report, Setting)> {
        let read = async {
            let terminal = self.view(&Scope::call(id)).await?;
            Ok((terminal, store::calls::stow_plan(&mut *self.store.reader().await?, id).await?))
        };
        let (terminal, stow_plan) = promptly(read).await?;
        let loading = Loading { stow_plan: stow_plan.as_ref(), ..Loading::default() };
        let price = |budget: &Budget| terminal.report(id, loading, None, &Budget { effort: PRICING_EFFORT, ..*budget });
        self.engine.search(purpose, SEARCH_CAP, price)
    }

    async fn work_out_report(&self, id: &str, _turn: OwnedMutexGuard<()>) -> Result<Report> {
        // Read first, so that the report is never older than its stamp.
        let stamp = self.revisions(id).await?;
        let current = match self.current_report(id).await? {
            Some(report) if !report.stale => return Ok(report),
            current => current,
        };
        metrics::counter!("stackplan_reports_total").increment(1);
        let setting =
            promptly(async { Ok(store::load_outs::setting(&mut *self.store.reader().await?, id).await?) }).await?;
        if let Some((report, setting)) = current.zip(setting) {
            let baselines = self.baselines(&report, &setting).await?;
            let keep = async {
                let mut tx = self.store.begin().await?;
                store::load_outs::keep_baselines(&mut tx, id, &setting, &baselines).await?;
                Ok(tx.commit().await?)
            };
            promptly(keep).await?;
            return Ok(report.against(&baselines));
        }
        let (report, setting) = self.own_report(id, Purpose::Report).await?;
        let baselines = self.baselines(&report, &setting).await?;
        Ok(Report::clone(&self.caches.reports.values.put(id, stamp, report.against(&baselines))))
    }

    async fn baselines(&self, report: &Report, setting: &Setting) -> Result<Baselines> {
        let replay = promptly(self.replay(report, setting)).await?;
        Ok(self.engine.search(Purpose::Report, REPLAY_CAP, |budget| replay.baselines(budget)))
    }

    async fn replay<'a>(&self, report: &'a Report, setting: &'a Setting) -> Result<Replay<'a>> {
        let blocks = Vec::from_iter(setting.blocks.iter().map(|block| block.id.as_str()));
        let mut replay = Replay { report, setting, tenants: Vec::new(), histories: HashMap::new() };
        let mut db = self.store.snapshot().await?;
        for (record, registered_at, loaded_at) in
            store::calls::sharing(&mut db, &report.call, &blocks, setting.at).await?
        {
            let mut containers = match loaded_at {
                _ if record.id == report.call => setting.containers.clone(),
                Some(_) => {
                    store::load_outs::setting(&mut db, &record.id).await?.map_or(Vec::new(), |own| own.containers)
                }
                None => store::containers::of_call(&mut db, &record.id).await?,
            };
            containers.retain(|one| one.call.as_ref() == Some(&record.id) && blocks.contains(&&*one.block));
            if let Some(service) = record.service.as_ref().filter(|&service| !replay.histories.contains_key(service)) {
                replay.histories.insert(service.clone(), store::history::remembered(&mut db, service).await?);
            }
            let bookings = store::bookings::page(&mut db, &record.id, 0, i64::MAX).await?;
            let left_at = loaded_at.filter(|&at| at < setting.at && record.id != report.call);
            replay.tenants.push(Tenant { record, registered_at, left_at, bookings, containers });
        }
        db.commit().await?;
        Ok(replay)
    }

    async fn likely_work_list(&self, id: &str) -> Result<WorkList> {
        let Worked { values, turn } = &self.caches.work_lists;
        if let Some(kept) = values.get(id, self.revisions(id).await?) {
            return Ok(WorkList::clone(&kept));
        }
        let _turn = turn.lock().await;
        let stamp = self.revisions(id).await?;
        let request = LoadOutRequest { dry_run: Some(true), ..LoadOutRequest::default() };
        let list = match values.get(id, stamp.clone()) {
            Some(kept) => kept,
            None => values.put(id, stamp, self.load_out(&Actor::named(""), id, &request).await?),
        };
        Ok(WorkList::clone(&list))
    }

    /// The moves that loaded the call, or for an open one those that would load it now.
    pub async fn work_list(&self, id: &str, Moment { current }: Moment) -> Result<WorkList> {
        let mut db = self.store.reader().await?;
        let call = store::calls::get(&mut db, id).await?;
        let is_loading = call.as_ref().is_some_and(|call| call.loading.is_some());
        let has_begun = is_loading || call.is_some_and(|call| call.status == CallStatus::Loaded);
        let kept = if has_begun { store::load_outs::work_list(&mut db, id).await? } else { None };
        drop(db);
        match kept {
            Some(issued) if is_loading && current => {
                let terminal = self.view(&Scope::call(id)).await?;
                let mut done = store::jobs::done_for_loading(&mut *self.store.reader().await?, id).await?;
                done.retain(|job| terminal.open_jobs().all(|open| open.id != job.id));
                block_in_place(|| terminal.work_in_progress(id, done, &issued))
            }
            Some(work_list) => Ok(work_list),
            None => self.likely_work_list(id).await,
        }
    }
}
