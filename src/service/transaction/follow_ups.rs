//! What follows a commit: finding room, choosing blocks, sharing out, replanning and learning.

use std::collections::BTreeSet;
use std::time::Duration;

use tokio::task::block_in_place;

use super::locked::Transaction;
use super::rows::Scope;
use crate::forecast::Dwell;
use crate::service::Service;
use crate::service::actor::Actor;
use crate::service::cache::learn_dwell;
use crate::service::deadline::promptly;
use crate::store;
use crate::terminal::{Finished, Result, Terminal};

/// How long a truck's answer may wait for its call to be shared out again.
const GATE_PATIENCE: Duration = Duration::from_secs(1);

impl Transaction<'_> {
    pub async fn finish(self, terminal: &mut Terminal, actor: &Actor) -> Result<()> {
        let service = self.service;
        let at_gate = self.ticket.is_some();
        let finished = self.commit(terminal, actor).await?;
        service.find_room_after(&finished.short_of_room).await;
        service.share_after(terminal, &finished, at_gate).await;
        service.replan_after(&finished.to_replan).await;
        service.learn_after(&finished).await;
        Ok(())
    }
}

impl Service {
    /// For a change that needs no rows of its own. Also gives the scope as the change left it.
    pub(in crate::service) async fn change<T>(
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

/// These follow a commit, so a failure is only logged.
impl Service {
    pub(in crate::service) async fn share_after(&self, saved: &Terminal, finished: &Finished, at_gate: bool) {
        for call in &finished.to_allocate {
            self.choose_for_exports(saved, call).await;
        }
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
                self.adjust(&scope, look_again).await.map(drop)
            };
            if let Err(failure) = found.await {
                tracing::warn!(%failure, block, "no room was sought in other blocks");
            }
        }
    }

    /// Learns from the visits again, once enough boxes have left.
    async fn learn_after(&self, finished: &Finished) {
        let learnt = async {
            let (learnt_from, since) = store::visits::unlearnt(&mut *self.store.reader().await?).await?;
            if Dwell::is_outdated(learnt_from as usize, since as usize) {
                let mut tx = self.store.begin().await?;
                if store::visits::take_turn(&mut tx, false).await? {
                    learn_dwell(&mut tx).await?;
                }
                tx.commit().await?;
            }
            Result::Ok(())
        };
        if !finished.visits.is_empty()
            && let Err(failure) = learnt.await
        {
            tracing::warn!(%failure, "the forecast of pick-ups stays as it is");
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
}
