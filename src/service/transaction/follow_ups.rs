//! What follows a commit: finding room, choosing blocks, sharing out, replanning and learning.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use tokio::task::block_in_place;

use super::Scope;
use crate::forecast::Dwell;
use crate::service::Service;
use crate::service::cache::learn_dwell;
use crate::service::deadline::promptly;
use crate::store;
use crate::terminal::{Finished, Result, Terminal};

/// How long a truck's answer may wait for its call to be shared out again.
const GATE_PATIENCE: Duration = Duration::from_secs(1);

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
    pub(super) async fn find_room_after(&self, blocks: &BTreeSet<String>) {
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

    pub(in crate::service) async fn replan_after(&self, blocks: &BTreeSet<String>) {
        if let Err(failure) = self.replan(blocks).await {
            tracing::warn!(%failure, "blocks keep their quick plans");
        }
    }

    /// Learns from the visits again, once enough boxes have left.
    pub(super) async fn learn_after(&self, finished: &Finished) {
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
}
