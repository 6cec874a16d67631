//! A change between its lock and its commit.

use serde::Serialize;
use tokio::task::block_in_place;

use super::rows::{self, Scope};
use crate::service::Service;
use crate::service::actor::Actor;
use crate::service::deadline::promptly;
use crate::service::engine::Ticket;
use crate::simulate::pilot::Side;
use crate::store::keyed::Answer;
use crate::store::{self, Tx};
use crate::terminal::{Finished, News, Result, Terminal};

/// The actor of what the service does by itself.
const SERVICE: &str = "stackplan";

/// A change in hand. A use case may read and write rows of its own through `db`.
pub struct Transaction<'a> {
    pub db: Tx,
    pub(super) service: &'a Service,
    /// Held by a truck's or a crane's change, which also has the gate's connections.
    pub(super) ticket: Option<Ticket<'a>>,
    /// For the twin, beside what the change to the terminal shows.
    pub news: Vec<News>,
    scope: Scope,
    /// What the database holds, so that only differences are written.
    stored: Terminal,
    /// For the idempotency key, if it is known before the commit.
    answer: Option<Answer>,
}

impl Service {
    pub(in crate::service) async fn begin(&self, at_gate: bool) -> Result<Transaction<'_>> {
        let (ticket, db) = match at_gate {
            true => (Some(self.engine.admit().await?), self.store.begin_arrival().await?),
            false => (None, self.store.begin().await?),
        };
        Ok(Transaction {
            db,
            service: self,
            ticket,
            news: Vec::new(),
            scope: Scope::default(),
            stored: Terminal::default(),
            answer: None,
        })
    }

    /// The scope as it stands at one instant.
    pub(in crate::service) async fn view(&self, scope: &Scope) -> Result<Terminal> {
        promptly(async {
            let mut tx = self.store.snapshot().await?;
            let terminal = rows::load(&mut tx, &self.caches, scope, false).await?;
            tx.commit().await?;
            Ok(terminal)
        })
        .await
    }

    /// The scope, with every block that takes boxes.
    pub(in crate::service) async fn view_with_room(&self, scope: &Scope) -> Result<Terminal> {
        let all = store::blocks::page(&mut *self.store.reader().await?, "", i64::MAX).await?;
        let mut wide = scope.clone();
        wide.blocks.extend(all.into_iter().filter(|block| block.layout.is_live()).map(|block| block.id));
        self.view(&wide).await
    }

    /// For a change that the service makes by itself. Nothing follows it.
    pub(in crate::service) async fn adjust(
        &self,
        scope: &Scope,
        apply: impl FnOnce(&mut Terminal) -> Result<()>,
    ) -> Result<Finished> {
        promptly(async {
            let mut transaction = self.begin(false).await?;
            let mut terminal = transaction.lock(scope).await?;
            block_in_place(|| apply(&mut terminal))?;
            transaction.commit(&mut terminal, &Actor::named(SERVICE)).await
        })
        .await
    }
}

impl Transaction<'_> {
    /// Locks the scope and loads it. The other open calls of its blocks come too, but may only be read.
    pub async fn lock(&mut self, scope: &Scope) -> Result<Terminal> {
        store::calls::lock(&mut self.db, &scope.calls).await?;
        self.stored = rows::load(&mut self.db, &self.service.caches, scope, true).await?;
        self.stored.imports.time_zone = self.service.options.time_zone;
        self.scope = Scope { calls: scope.calls.clone(), ..Scope::default() };
        Ok(self.stored.clone())
    }

    /// Commits the answer of a creation with its idempotency key, so that a repeat gets it even if the service dies now.
    pub fn answering(self, created: &impl Serialize) -> Self {
        let answer = |body| Answer { status: 201, media_type: "application/json".into(), body };
        Self { answer: serde_json::to_vec(created).ok().map(answer), ..self }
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
            attempt.take_key(&mut self.db, self.answer.as_ref()).await?;
        }
        store::moves::add(&mut self.db, Side::Actual, &Vec::from_iter(finished.lifts.iter().map(|one| &one.lifted)))
            .await?;
        store::events::append(&mut self.db, &actor.name, &finished.events).await?;
        if !finished.events.is_empty() && store::twin::is_started(&mut self.db).await?.is_some() {
            self.news.extend(block_in_place(|| News::between([&self.stored, terminal], &finished.lifts)));
            store::twin::tell(&mut self.db, &self.news).await?;
        }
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
