//! The one path of every change: lock and load, apply, save, commit, then share out again and replan.
//!
//! Nothing is written until every check has passed, so a refused request changes nothing, and a dry run is the same
//! code without the save. Whoever changes a call holds all its blocks, so a block's lock also steadies its calls.

mod rows;

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use tokio::task::block_in_place;

use super::Service;
use super::deadline::promptly;
use super::engine::Ticket;
use crate::service::actor::Actor;
use crate::store::{self, Tx};
use crate::terminal::{Finished, Result, Terminal};
pub use rows::Scope;

/// How long a truck's answer may wait for its call to be shared out again.
const GATE_PATIENCE: Duration = Duration::from_secs(1);

/// The actor of what the service does by itself.
const SERVICE: &str = "stackplan";

/// A change in hand. A use case may read and write rows of its own through `db`.
pub struct Transaction<'a> {
    pub db: Tx,
    service: &'a Service,
    /// Held by a truck's or a crane's change, which also has the gate's connections.
    ticket: Option<Ticket<'a>>,
    scope: Scope,
    /// What the database holds, so that only differences are written.
    stored: Terminal,
}

impl Service {
    pub(super) async fn begin(&self, at_gate: bool) -> Result<Transaction<'_>> {
        let (ticket, db) = match at_gate {
            true => (Some(self.engine.admit().await?), self.store.begin_arrival().await?),
            false => (None, self.store.begin().await?),
        };
        Ok(Transaction { db, service: self, ticket, scope: Scope::default(), stored: Terminal::default() })
    }

    /// The scope as it stands at one instant.
    pub(super) async fn view(&self, scope: &Scope) -> Result<Terminal> {
        promptly(async {
            let mut tx = self.store.snapshot().await?;
            let terminal = rows::load(&mut tx, &self.caches, scope, false).await?;
            tx.commit().await?;
            Ok(terminal)
        })
        .await
    }

    /// The scope, with every block that takes boxes.
    pub(super) async fn view_with_room(&self, scope: &Scope) -> Result<Terminal> {
        let all = store::blocks::page(&mut *self.store.reader().await?, "", i64::MAX).await?;
        let mut wide = scope.clone();
        wide.blocks.extend(all.into_iter().filter(|block| block.layout.receiving).map(|block| block.id));
        self.view(&wide).await
    }

    /// For a change that needs no rows of its own. Also gives the scope as the change left it.
    pub(super) async fn change<T>(
        &self,
        actor: &Actor,
        scope: &Scope,
        dry_run: bool,
        apply: impl FnOnce(&mut Terminal) -> Result<T>,
    ) -> Result<(T, Terminal)> {
        if dry_run {
            let mut terminal = self.view(scope).await?;
            actor.check(&terminal)?;
            return block_in_place(|| Ok((apply(&mut terminal)?, terminal.refresh().map(|()| terminal)?)));
        }
        let mut transaction = self.begin(false).await?;
        let mut terminal = transaction.lock(scope).await?;
        let outcome = block_in_place(|| apply(&mut terminal))?;
        transaction.finish(&mut terminal, actor).await?;
        Ok((outcome, terminal))
    }
}

impl Transaction<'_> {
    /// Locks the scope and loads it. The other open calls of its blocks come too, but may only be read.
    pub async fn lock(&mut self, scope: &Scope) -> Result<Terminal> {
        store::calls::lock(&mut self.db, &scope.calls).await?;
        self.stored = rows::load(&mut self.db, &self.service.caches, scope, true).await?;
        self.scope = scope.clone();
        Ok(self.stored.clone())
    }

    pub async fn finish(self, terminal: &mut Terminal, actor: &Actor) -> Result<()> {
        let (service, at_gate) = (self.service, self.ticket.is_some());
        let finished = self.commit(terminal, actor).await?;
        service.find_room_after(&finished.short_of_room).await;
        service.share_after(terminal, &finished, at_gate).await;
        service.replan_after(&finished.to_replan).await;
        Ok(())
    }

    /// The caller follows it up with `share_after` and `replan_after`.
    pub async fn commit(mut self, terminal: &mut Terminal, actor: &Actor) -> Result<Finished> {
        actor.check(&self.stored)?;
        let mut finished = block_in_place(|| terminal.finish())?;
        if self.service.options.compact_booking_events {
            finished.events.iter_mut().for_each(|event| event.kind.compact());
        }
        rows::save(&mut self.db, &self.service.caches, &self.scope, [&self.stored, terminal], &finished).await?;
        for loaded in &finished.loaded_calls {
            rows::save_loaded(&mut self.db, terminal, loaded).await?;
        }
        if let Some(attempt) = &actor.attempt {
            attempt.take_key(&mut self.db).await?;
        }
        store::events::append(&mut self.db, &actor.name, &finished.events).await?;
        self.db.commit().await?;
        if let Some(attempt) = &actor.attempt {
            attempt.note_commit();
        }
        for (job, made) in
            finished.ended_jobs.iter().filter(|job| job.kind.serves_truck()).filter_map(|job| Some((job, job.made?)))
        {
            metrics::histogram!("stackplan_truck_wait_seconds")
                .record((made.at - job.issued_at).as_seconds_f64().max(0.0));
        }
        Ok(finished)
    }
}

/// These follow a commit, so a failure is only logged.
impl Service {
    pub(super) async fn share_after(&self, saved: &Terminal, finished: &Finished, at_gate: bool) {
        let patience = if at_gate { GATE_PATIENCE } else { Duration::MAX };
        let shared = tokio::time::timeout(patience, self.share_out_again(saved, &finished.to_share)).await;
        if !matches!(shared, Ok(Ok(()))) {
            tracing::warn!(?shared, "calls keep their division among blocks");
        }
    }

    /// Looks through the whole yard for room for the boxes that are stuck in these blocks, but locks only where it finds some.
    async fn find_room_after(&self, blocks: &BTreeSet<String>) {
        for block in blocks {
            let found = async {
                let mut scope = Scope::block(block);
                let mut trial = self.view_with_room(&scope).await?;
                trial.look_for_room(block);
                block_in_place(|| trial.refresh())?;
                scope.blocks.extend(trial.block(block)?.jobs.iter().filter_map(|job| job.to_block.clone()));
                if scope.blocks.len() == 1 {
                    return Ok(());
                }
                let look_again = |terminal: &mut Terminal| {
                    terminal.look_for_room(block);
                    Ok(())
                };
                self.adjust(&scope, look_again).await
            };
            if let Err(failure) = found.await {
                tracing::warn!(%failure, block, "no room was sought in other blocks");
            }
        }
    }

    pub(super) async fn replan_after(&self, blocks: &BTreeSet<String>) {
        if let Err(failure) = self.replan(blocks).await {
            tracing::warn!(%failure, "blocks keep their quick plans");
        }
    }

    async fn share_out_again(&self, saved: &Terminal, calls: &[String]) -> Result<()> {
        for id in calls {
            let blocks: Vec<&str> = saved.call(id)?.record.blocks.iter().map(String::as_str).collect();
            let is_overbooked =
                async { Ok(store::blocks::any_overbooked(&mut *self.store.reader().await?, &blocks).await?) };
            if promptly(is_overbooked).await? {
                self.adjust(&Scope::call(id), |terminal| terminal.share_out_again(id)).await?;
            }
        }
        Ok(())
    }

    /// Plans from a snapshot, so that the gate carries on meanwhile.
    async fn replan(&self, blocks: &BTreeSet<String>) -> Result<()> {
        if blocks.is_empty() {
            return Ok(());
        }
        let (asked, scope) = (Instant::now(), Scope { blocks: Vec::from_iter(blocks.clone()), ..Scope::default() });
        let snapshot = self.view(&scope).await?;
        for request in block_in_place(|| snapshot.to_plan(blocks))? {
            if let Some(plans) = self.engine.deep_plan(request.clone(), asked).await {
                self.adjust(&scope, |terminal| terminal.adopt_plans(&request, plans)).await?;
            }
        }
        Ok(())
    }

    async fn adjust(&self, scope: &Scope, apply: impl FnOnce(&mut Terminal) -> Result<()>) -> Result<()> {
        promptly(async {
            let mut transaction = self.begin(false).await?;
            let mut terminal = transaction.lock(scope).await?;
            block_in_place(|| apply(&mut terminal))?;
            transaction.commit(&mut terminal, &Actor::named(SERVICE)).await.map(drop)
        })
        .await
    }
}
