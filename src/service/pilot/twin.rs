//! Starts the twin, and plays it behind the gate's work.
//!
//! Its lifts are stored with the serial of the last news that it heard, and its state less often. It is deterministic,
//! so after a restart it hears the news since its state again, and stores nothing twice.

use std::time::{Duration, Instant};

use metrics::counter;
use tokio::task::block_in_place;
use uuid::Uuid;

use crate::planner::Budget;
use crate::service::Service;
use crate::service::actor::Actor;
use crate::service::engine::Purpose;
use crate::simulate::pilot::{Heard, Side, Twin};
use crate::store::twin::Position;
use crate::store::{self, Tx};
use crate::terminal::{Code, EventKind, Failure, Result};

/// How often a replica looks for news that another has taken in.
const POLL: Duration = Duration::from_secs(2);
/// News are heard in batches of at most so many, and so long.
const BATCH: i64 = 200;
const BATCH_TIME: Duration = Duration::from_secs(1);
/// A restart repeats no more work than this.
const UNSAVED: Duration = Duration::from_secs(15);

/// The twin in this replica's memory.
struct InHand {
    twin: Twin,
    at: Position,
    /// The work since its state was stored.
    unsaved: Duration,
}

fn internal(error: serde_json::Error) -> Failure {
    Code::Internal
        .because(format!("the twin's state cannot be read or written ({error}); start it again"))
        .see("POST /twin")
}

impl Service {
    pub(super) async fn ensure_twin(&self, actor: &Actor) -> Result<()> {
        if store::twin::is_started(&mut *self.store.reader().await?).await? == Some(true) {
            return Ok(());
        }
        let mut tx = self.store.begin().await?;
        store::twin::take_turn(&mut tx).await?;
        match store::twin::is_started(&mut tx).await? {
            None => self.begin_twin(tx, &Actor::named(&actor.name)).await,
            Some(_) => {
                drop(tx);
                self.copy_yard().await
            }
        }
    }

    /// From the real yard as it stands. The figures so far are kept.
    pub async fn start_twin(&self, actor: &Actor) -> Result<()> {
        let mut tx = self.store.begin().await?;
        store::twin::take_turn(&mut tx).await?;
        self.begin_twin(tx, actor).await
    }

    /// Until the next move that is followed.
    pub async fn stop_twin(&self, actor: &Actor) -> Result<()> {
        let mut tx = self.store.begin().await?;
        store::twin::take_turn(&mut tx).await?;
        if store::twin::is_started(&mut tx).await?.is_some() {
            store::events::append(&mut tx, &actor.name, &[EventKind::TwinStopped {}.into()]).await?;
            store::twin::end_life(&mut tx).await?;
        }
        Ok(tx.commit().await?)
    }

    /// The event takes the feed's lock, so every change is either in the copy or in the news after it.
    async fn begin_twin(&self, mut tx: Tx, actor: &Actor) -> Result<()> {
        store::twin::begin_life(&mut tx).await?;
        store::events::append(&mut tx, &actor.name, &[EventKind::TwinStarted {}.into()]).await?;
        tx.commit().await?;
        self.copy_yard().await
    }

    async fn copy_yard(&self) -> Result<()> {
        let mut tx = self.store.snapshot().await?;
        let Some(at) = store::twin::unborn(&mut tx).await? else { return Ok(()) };
        let terminal = self.whole_yard(&mut tx).await?;
        let past = self.whole_past(&mut tx).await?;
        drop(tx);
        let state = block_in_place(|| serde_json::to_string(&Twin::of(terminal, past)?).map_err(internal))?;
        Ok(store::twin::keep_first_state(&mut *self.store.reader().await?, at, &state).await?)
    }

    /// Never ends.
    pub async fn play_twin(&self) {
        let player = Uuid::now_v7();
        let mut in_hand = None;
        loop {
            match self.play_batch(player, &mut in_hand).await {
                Ok(true) => continue,
                Ok(false) => {}
                Err(failure) if failure.code == Code::Internal => tracing::error!(%failure, "the twin stands still"),
                // An outage has been logged where it arose.
                Err(_) => {}
            }
            tokio::time::timeout(POLL, self.twin_bell.notified()).await.ok();
        }
    }

    /// Says whether there may be more to do. After a failure the twin is read again.
    async fn play_batch(&self, player: Uuid, in_hand: &mut Option<InHand>) -> Result<bool> {
        let mut db = self.store.reader().await?;
        match store::twin::is_started(&mut db).await? {
            Some(true) => {}
            started => {
                *in_hand = None;
                drop(db);
                return if started.is_some() { self.copy_yard().await.map(|()| false) } else { Ok(false) };
            }
        }
        let Some(stored) = store::twin::lease(&mut db, player).await? else { return Ok(false) };
        let mut own = match in_hand.take().filter(|own| own.at.generation == stored.generation) {
            Some(own) => own,
            None => {
                let Some((at, state)) = store::twin::state(&mut db).await? else { return Ok(false) };
                InHand {
                    twin: block_in_place(|| serde_json::from_str(&state)).map_err(internal)?,
                    at,
                    unsaved: Duration::ZERO,
                }
            }
        };
        let is_repeat = own.at.heard < stored.heard;
        let last = if is_repeat { stored.heard } else { i64::MAX };
        let news = store::twin::news_between(&mut db, [own.at.heard, last], BATCH).await?;
        // Another replica may have stored a later state, and deleted the news before it.
        if news.is_empty() || store::twin::saved(&mut db).await? > Some(own.at.heard) {
            return Ok(false);
        }
        drop(db);
        let from = own.at;
        let started = Instant::now();
        let in_time = news.into_iter().enumerate().take_while(|&(turn, _)| turn == 0 || started.elapsed() < BATCH_TIME);
        let heard = self.engine.search(Purpose::Twin, Duration::MAX, |_| {
            own.twin.hear(
                in_time.map(|(_, (serial, one))| {
                    own.at.heard = serial;
                    one
                }),
                &Budget::FULL,
            )
        });
        own.unsaved += started.elapsed();
        if is_repeat || self.keep(from, &mut own, heard).await? {
            *in_hand = Some(own);
        }
        Ok(true)
    }

    /// Says whether it was the first to store this batch.
    async fn keep(&self, from: Position, own: &mut InHand, heard: Heard) -> Result<bool> {
        let is_due = own.unsaved > UNSAVED;
        let write = |_: &Budget| serde_json::to_string(&own.twin).map_err(internal);
        let state = is_due.then(|| self.engine.search(Purpose::Twin, Duration::MAX, write)).transpose()?;
        let mut tx = self.store.begin().await?;
        if !store::twin::advance(&mut tx, from, own.at.heard).await? {
            return Ok(false);
        }
        store::moves::add(&mut tx, Side::Twin, &Vec::from_iter(&heard.lifts)).await?;
        store::moves::mark_played(&mut tx, &heard.played).await?;
        if let Some(state) = state {
            store::twin::keep_state(&mut tx, &state).await?;
            own.unsaved = Duration::ZERO;
        }
        tx.commit().await?;
        counter!("stackplan_twin_moves_total").increment(heard.played.len() as u64);
        for failure in heard.failures {
            tracing::info!(%failure, "the twin passed over some news");
        }
        Ok(true)
    }
}
