//! Loading a call, and its report.

use std::time::{Duration, Instant};

use serde::Deserialize;
use tokio::task::block_in_place;
use utoipa::ToSchema;

use crate::planner::Budget;
use crate::service::Service;
use crate::service::transaction::Scope;
use crate::store;
use crate::terminal::{Code, Loading, Report, Result, Terminal, WorkList};
use crate::yard::ContainerNumber;

/// The wall-clock caps on the search for a call's moves, and on a report's replays. Only a very large call reaches them.
const SEARCH_CAP: Duration = Duration::from_secs(6);
const REPLAY_CAP: Duration = Duration::from_secs(4);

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

fn versions(terminal: &Terminal) -> Vec<(&String, i64)> {
    terminal.blocks.iter().map(|(id, block)| (id, block.record.version)).collect()
}

impl Service {
    pub async fn load_out(&self, actor: &str, id: &str, request: &LoadOutRequest) -> Result<WorkList> {
        let scope = Scope::call(id);
        let snapshot = self.view(&scope).await?;
        let stow_plan = store::calls::stow_plan(&mut *self.store.reader().await?, id).await?;
        let loading =
            Loading { sequence: request.sequence.as_deref(), stow_plan: stow_plan.as_ref(), leave: &request.leave };
        let moves = |terminal: &Terminal| within(SEARCH_CAP, |budget| terminal.work_list(id, loading, budget));
        if request.dry_run == Some(true) {
            return Ok(WorkList { dry_run: true, ..moves(&snapshot)? });
        }
        let closing = |terminal: &Terminal| -> Result<(WorkList, Report)> {
            let work_list = moves(terminal)?;
            let report = within(REPLAY_CAP, |budget| terminal.report(id, loading, Some(&work_list), budget))?;
            Ok((work_list, report))
        };
        // The search runs before the lock, so that the gate waits for it only if a truck came meanwhile.
        let early = closing(&snapshot)?;
        let mut tx = self.begin(false).await?;
        let mut terminal = tx.lock(&scope).await?;
        if store::calls::stow_plan(&mut tx.db, id).await? != stow_plan {
            return Err(Code::Overtaken.because("another request has just changed the stow plan; send this again"));
        }
        let (work_list, report) = if versions(&terminal) == versions(&snapshot) { early } else { closing(&terminal)? };
        let call = &terminal.call(id)?.record;
        if let Some((service, past)) = call.service.as_ref().zip(terminal.past_call(id)?) {
            store::history::add(&mut tx.db, service, &[(call.voyage.clone(), past)]).await?;
        }
        terminal.load_out(id, &work_list)?;
        store::calls::keep_load_out(&mut tx.db, id, &work_list, &report).await?;
        tx.finish(&mut terminal, actor).await?;
        Ok(work_list)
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
        let kept = store::calls::work_list(&mut *self.store.reader().await?, id).await?;
        match kept {
            Some(work_list) => Ok(work_list),
            None => self.load_out("", id, &LoadOutRequest { dry_run: Some(true), ..Default::default() }).await,
        }
    }
}
