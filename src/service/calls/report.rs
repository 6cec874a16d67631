//! A call's report and its work list. Each is worked out only when something that it depends on has changed.

use std::time::Duration;

use serde::Deserialize;
use tokio::task::block_in_place;
use tokio::time::timeout;
use utoipa::IntoParams;

use super::load_out::{LoadOutRequest, REPLAY_CAP};
use crate::service::Service;
use crate::service::actor::Actor;
use crate::service::cache::Worked;
use crate::service::engine::Purpose;
use crate::service::transaction::Scope;
use crate::store;
use crate::terminal::{CallStatus, Loading, Report, Result, WorkList};

/// How long a reader waits behind others before it is given the last report. With the search, it is within its deadline.
const PATIENCE: Duration = Duration::from_secs(3);

#[derive(Debug, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Moment {
    /// While the call loads: the moves made so far and those planned now, each with `done`, not those first issued.
    #[serde(default)]
    pub current: bool,
}

impl Service {
    /// `as_stale` marks an earlier value, if one will do while others are being worked out.
    async fn worked<V: Clone>(
        &self,
        cache: &Worked<V>,
        id: &str,
        as_stale: Option<fn(V) -> V>,
        work_out: impl Future<Output = Result<V>>,
    ) -> Result<V> {
        let revisions = async || store::calls::revisions(&mut *self.store.reader().await?, id).await;
        if let Some(kept) = cache.values.get(id, revisions().await?) {
            return Ok(V::clone(&kept));
        }
        let _turn = match cache.values.latest(id).zip(as_stale) {
            Some((earlier, mark)) => match timeout(PATIENCE, cache.turn.lock()).await {
                Ok(turn) => turn,
                Err(_) => return Ok(mark(V::clone(&earlier))),
            },
            None => cache.turn.lock().await,
        };
        // Read first, so that the value is never older than its stamp.
        let stamp = revisions().await?;
        match cache.values.get(id, stamp.clone()) {
            Some(kept) => Ok(V::clone(&kept)),
            None => Ok(V::clone(&cache.values.put(id, stamp, work_out.await?))),
        }
    }

    /// The report so far, or as it stood at load-out.
    pub async fn report(&self, id: &str) -> Result<Report> {
        if let Some(report) = store::calls::report(&mut *self.store.reader().await?, id).await? {
            return Ok(report);
        }
        let work_out = async {
            let terminal = self.view(&Scope::call(id)).await?;
            let stow_plan = store::calls::stow_plan(&mut *self.store.reader().await?, id).await?;
            let loading = Loading { stow_plan: stow_plan.as_ref(), ..Loading::default() };
            metrics::counter!("stackplan_reports_total").increment(1);
            self.engine.search(Purpose::Report, REPLAY_CAP, |budget| terminal.report(id, loading, None, budget))
        };
        self.worked(&self.caches.reports, id, Some(|report| Report { stale: true, ..report }), work_out).await
    }

    /// The moves that loaded the call, or for an open one those that would load it now.
    pub async fn work_list(&self, id: &str, Moment { current }: Moment) -> Result<WorkList> {
        let mut db = self.store.reader().await?;
        let call = store::calls::get(&mut db, id).await?;
        let is_loading = call.as_ref().is_some_and(|call| call.loading.is_some());
        let has_begun = is_loading || call.is_some_and(|call| call.status == CallStatus::Loaded);
        let kept = if has_begun { store::calls::work_list(&mut db, id).await? } else { None };
        drop(db);
        match kept {
            Some(issued) if is_loading && current => {
                let terminal = self.view(&Scope::call(id)).await?;
                let mut done = store::jobs::done_for_loading(&mut *self.store.reader().await?, id).await?;
                done.retain(|job| terminal.open_jobs().all(|open| open.id != job.id));
                block_in_place(|| terminal.work_in_progress(id, done, &issued))
            }
            Some(work_list) => Ok(work_list),
            None => {
                let request = LoadOutRequest { dry_run: Some(true), ..LoadOutRequest::default() };
                self.worked(&self.caches.work_lists, id, None, self.load_out(&Actor::named(""), id, &request)).await
            }
        }
    }
}
