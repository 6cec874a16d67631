//! Plans from scratch, after a commit.

use std::collections::BTreeSet;
use std::time::Instant;

use tokio::task::block_in_place;

use super::rows::Scope;
use crate::service::Service;
use crate::terminal::Result;

impl Service {
    /// A failure is only logged.
    pub(in crate::service) async fn replan_after(&self, blocks: &BTreeSet<String>) {
        if let Err(failure) = self.replan(blocks).await {
            tracing::warn!(%failure, "blocks keep their quick plans");
        }
    }

    /// Plans from a snapshot, so that the gate carries on meanwhile.
    async fn replan(&self, blocks: &BTreeSet<String>) -> Result<()> {
        if blocks.is_empty() {
            return Ok(());
        }
        let asked = Instant::now();
        let scope = Scope { blocks: Vec::from_iter(blocks.clone()), ..Scope::default() };
        let snapshot = self.view(&scope).await?;
        for request in block_in_place(|| snapshot.to_plan(blocks))? {
            if let Some(plans) = self.engine.deep_plan(request.clone(), asked).await {
                self.adjust(&scope, |terminal| terminal.adopt_plans(&request, plans)).await?;
            }
        }
        Ok(())
    }
}
