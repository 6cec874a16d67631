//! Loading a call, and its report.

use std::time::{Duration, Instant};

use serde::Deserialize;
use tokio::task::block_in_place;
use utoipa::ToSchema;

use crate::service::Service;
use crate::service::transaction::Scope;
use crate::store;
use crate::terminal::{Loading, Report, Result, Terminal, WorkList};
use crate::yard::ContainerNumber;

/// The wall-clock cap on the search for one block's moves.
const SEARCH_CAP: Duration = Duration::from_millis(800);
/// The same on a report's replay, which only a very large block reaches.
const REPLAY_CAP: Duration = Duration::from_secs(3);

#[derive(Debug, Default, Deserialize, ToSchema)]
#[schema(example = json!({"dry_run": true}))]
pub struct LoadOutRequest {
    /// All the boxes that load, in the stow plan's order. The default is by priority.
    pub sequence: Option<Vec<ContainerNumber>>,
    /// Boxes that stay behind, with no call until they are rolled.
    #[serde(default)]
    pub leave: Vec<ContainerNumber>,
    /// Only say what the moves would be.
    pub dry_run: Option<bool>,
}

/// Says whether `cap` has passed since now.
fn timer(cap: Duration) -> impl Fn() -> bool + Sync {
    let started = Instant::now();
    move || started.elapsed() > cap
}

pub fn search_cap() -> Box<dyn Fn() -> bool + Sync> {
    Box::new(timer(SEARCH_CAP))
}

fn versions(terminal: &Terminal) -> Vec<(&String, i64)> {
    terminal.blocks.iter().map(|(id, block)| (id, block.record.version)).collect()
}

impl Service {
    pub async fn load_out(&self, actor: &str, id: &str, request: &LoadOutRequest) -> Result<WorkList> {
        let scope = Scope::call(id);
        let snapshot = self.view(&scope).await?;
        let loading = Loading { sequence: request.sequence.as_deref(), leave: &request.leave };
        let moves = |terminal: &Terminal| block_in_place(|| terminal.work_list(id, loading, &search_cap));
        if request.dry_run == Some(true) {
            return Ok(WorkList { dry_run: true, ..moves(&snapshot)? });
        }
        let closing = |terminal: &Terminal| -> Result<(WorkList, Report)> {
            let work_list = moves(terminal)?;
            let report = block_in_place(|| terminal.report(id, Some(&work_list), &timer(REPLAY_CAP)))?;
            Ok((work_list, report))
        };
        // The search runs before the lock, so that the gate waits for it only if a truck came meanwhile.
        let early = closing(&snapshot)?;
        let mut tx = self.begin(false).await?;
        let mut terminal = tx.lock(&scope).await?;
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
        block_in_place(|| terminal.report(id, None, &timer(REPLAY_CAP)))
    }

    /// The moves that loaded the call, or for an open one those that would load it by priority.
    pub async fn work_list(&self, id: &str) -> Result<WorkList> {
        let kept = store::calls::work_list(&mut *self.store.reader().await?, id).await?;
        match kept {
            Some(work_list) => Ok(work_list),
            None => self.load_out("", id, &LoadOutRequest { dry_run: Some(true), ..Default::default() }).await,
        }
    }
}
