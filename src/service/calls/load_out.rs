//! Loading a call, and its report.

use std::time::{Duration, Instant};

use serde::Deserialize;
use tokio::task::block_in_place;
use utoipa::ToSchema;

use crate::planner::Budget;
use crate::service::Service;
use crate::service::actor::Actor;
use crate::service::transaction::Scope;
use crate::store;
use crate::terminal::{CallStatus, Code, Loading, Report, Restack, Result, Terminal, WorkList};
use crate::yard::ContainerNumber;

/// The wall-clock caps on the search for a call's moves, and on a report's replays. Only a very large call reaches them.
const SEARCH_CAP: Duration = Duration::from_secs(6);
const REPLAY_CAP: Duration = Duration::from_secs(4);

/// A search's share of the full effort, and its cap.
type Pace = (f64, Duration);

/// For a search that is run again under the lock, while trucks wait.
const HURRIED: Pace = (0.1, Duration::from_millis(500));

#[derive(Debug, Deserialize, ToSchema)]
#[schema(example = json!({"budget_s": 3600, "dry_run": true}))]
pub struct RestackRequest {
    /// The most time that each block's crane may spend.
    #[schema(minimum = 0, maximum = 604800)]
    pub budget_s: f64,
    /// Only say what the moves would be, and what they would save.
    pub dry_run: Option<bool>,
}

#[derive(Debug, Default, Deserialize, ToSchema)]
#[schema(example = json!({"dry_run": true}))]
pub struct LoadOutRequest {
    /// All the boxes that load, in order. The default is the stow plan, or with none by port and weight.
    pub sequence: Option<Vec<ContainerNumber>>,
    /// Boxes that stay behind, with no call until they are rolled.
    #[serde(default)]
    pub leave: Vec<ContainerNumber>,
    /// Only say what the moves would be.
    pub dry_run: Option<bool>,
}

/// Runs a search at full effort, off the async threads, until `cap` has passed.
pub fn within<T>(cap: Duration, search: impl FnOnce(&Budget) -> T) -> T {
    let started = Instant::now();
    block_in_place(|| search(&Budget { effort: 1.0, out_of_time: &|| started.elapsed() > cap }))
}

/// The work list of a dry run, which also says what swapping like boxes would save.
pub(super) fn try_out(terminal: &Terminal, id: &str, loading: Loading) -> Result<WorkList> {
    let list = within(SEARCH_CAP, |budget| terminal.work_list(id, loading, budget))?;
    let would_save = || within(SEARCH_CAP, |budget| terminal.swap_saving(id, loading, &list, budget));
    Ok(WorkList { dry_run: true, swap_saving: list.swap_saving.or_else(would_save), ..list })
}

fn versions(terminal: &Terminal) -> Vec<(&String, i64)> {
    terminal.blocks.iter().map(|(id, block)| (id, block.record.version)).collect()
}

impl Service {
    pub async fn load_out(&self, actor: &Actor, id: &str, request: &LoadOutRequest) -> Result<WorkList> {
        let scope = Scope::call(id);
        let snapshot = self.view(&scope).await?;
        let stow_plan = store::calls::stow_plan(&mut *self.store.reader().await?, id).await?;
        let loading =
            Loading { sequence: request.sequence.as_deref(), stow_plan: stow_plan.as_ref(), leave: &request.leave };
        let moves = |terminal: &Terminal, (effort, cap): Pace| {
            within(cap, |budget| terminal.work_list(id, loading, &Budget { effort, ..*budget }))
        };
        if request.dry_run == Some(true) {
            return try_out(&snapshot, id, loading);
        }
        let report = |terminal: &Terminal, done: &WorkList, (effort, cap): Pace| {
            within(cap, |budget| terminal.report(id, loading, Some(done), &Budget { effort, ..*budget }))
        };
        // The search runs before the lock. If a truck comes meanwhile, the gate waits only for a short one.
        let mut work_list = moves(&snapshot, (1.0, SEARCH_CAP))?;
        let mut kept = (report(&snapshot, &work_list, (1.0, REPLAY_CAP))?, work_list.clone());
        let mut tx = self.begin(false).await?;
        let mut terminal = tx.lock(&scope).await?;
        if store::calls::stow_plan(&mut tx.db, id).await? != stow_plan {
            return Err(Code::Overtaken.because("another request has just changed the stow plan; send this again"));
        }
        if versions(&terminal) != versions(&snapshot) {
            work_list = moves(&terminal, HURRIED)?;
            if terminal.call(id)?.record.tally != snapshot.call(id)?.record.tally {
                kept = (report(&terminal, &work_list, HURRIED)?, work_list.clone());
            }
        }
        // A loading that was called off has been compared with the other strategies already, when all its boxes stood.
        let earlier = store::calls::report(&mut tx.db, id).await?.zip(store::calls::work_list(&mut tx.db, id).await?);
        let (report, priced) = earlier.unwrap_or(kept);
        block_in_place(|| terminal.load_out(id, loading, &mut work_list))?;
        store::calls::keep_load_out(&mut tx.db, id, &work_list, report.with_moves(&priced, &work_list)).await?;
        tx.finish(&mut terminal, actor).await?;
        Ok(work_list)
    }

    pub async fn pause_loading(&self, actor: &Actor, id: &str, is_paused: bool) -> Result<Terminal> {
        Ok(self.change(actor, &Scope::call(id), false, |terminal| terminal.pause_loading(id, is_paused)).await?.1)
    }

    pub async fn call_off_loading(&self, actor: &Actor, id: &str) -> Result<Terminal> {
        let mut tx = self.begin(false).await?;
        let mut terminal = tx.lock(&Scope::call(id)).await?;
        if terminal.open_call(id)?.record.loading.as_ref().is_some_and(|progress| progress.aboard == 0) {
            store::calls::forget_load_out(&mut tx.db, id).await?;
        }
        terminal.call_off_loading(id)?;
        tx.finish(&mut terminal, actor).await.map(|()| terminal)
    }

    /// The search runs before the lock, so that the gate never waits for it.
    pub async fn restack(&self, actor: &Actor, id: &str, request: &RestackRequest) -> Result<Restack> {
        let snapshot = self.view(&Scope::call(id)).await?;
        let stow_plan = store::calls::stow_plan(&mut *self.store.reader().await?, id).await?;
        let mut planned =
            within(SEARCH_CAP, |budget| snapshot.plan_restack(id, stow_plan.as_ref(), request.budget_s, budget))?;
        planned.dry_run = request.dry_run == Some(true);
        if planned.dry_run {
            return Ok(planned);
        }
        Ok(self.change(actor, &Scope::call(id), false, |terminal| terminal.restack(id, planned)).await?.0)
    }

    /// The report so far, or as it stood at load-out.
    pub async fn report(&self, id: &str) -> Result<Report> {
        if let Some(report) = store::calls::report(&mut *self.store.reader().await?, id).await? {
            return Ok(report);
        }
        let terminal = self.view(&Scope::call(id)).await?;
        let stow_plan = store::calls::stow_plan(&mut *self.store.reader().await?, id).await?;
        let loading = Loading { stow_plan: stow_plan.as_ref(), ..Loading::default() };
        within(REPLAY_CAP, |budget| terminal.report(id, loading, None, budget))
    }

    /// The moves that loaded the call, or for an open one those that would load it now.
    pub async fn work_list(&self, id: &str) -> Result<WorkList> {
        let mut db = self.store.reader().await?;
        let is_idle = store::calls::get(&mut db, id)
            .await?
            .is_none_or(|call| call.status != CallStatus::Loaded && call.loading.is_none());
        let kept = store::calls::work_list(&mut db, id).await?.filter(|_| !is_idle);
        drop(db);
        match kept {
            Some(work_list) => Ok(work_list),
            None => {
                self.load_out(&Actor::named(""), id, &LoadOutRequest { dry_run: Some(true), ..Default::default() })
                    .await
            }
        }
    }
}
