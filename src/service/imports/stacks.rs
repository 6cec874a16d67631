//! A block's imports: when they should leave, and restacking them.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use tokio::task::block_in_place;
use utoipa::ToSchema;

use crate::planner::Budget;
use crate::service::Service;
use crate::service::actor::Actor;
use crate::service::engine::Purpose;
use crate::service::input::Stamp;
use crate::service::transaction::{ImportScope, Scope};
use crate::store;
use crate::terminal::{ExpectedDeparture, Restack, Result, Terminal, blocks_discharging_with};
use crate::yard::Time;

/// The wall-clock cap on the search for a block's restack.
const SEARCH_CAP: Duration = Duration::from_millis(1_500);

#[derive(Debug, Deserialize, ToSchema)]
#[schema(example = json!({"budget_s": 3600, "dry_run": true}))]
pub struct BlockRestackRequest {
    /// The most time that the crane may spend.
    #[schema(minimum = 0, maximum = 604800)]
    pub budget_s: f64,
    /// When it starts. The default is now.
    pub at: Option<Stamp>,
    /// Only say what the moves would be, and what they would save.
    pub dry_run: Option<bool>,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct BlockImports {
    /// The time that the forecast is for.
    #[schema(value_type = String, format = DateTime)]
    pub at: Time,
    /// The boxes that leave by truck, the soonest first.
    pub containers: Vec<ExpectedDeparture>,
}

impl Service {
    async fn with_forecast(&self, block: &str, others: Vec<String>, at: Option<Stamp>) -> Result<(Terminal, Time)> {
        let imports = Some(ImportScope { forecasts: true, ..ImportScope::default() });
        let mut scope = Scope { imports, ..Scope::block(block) };
        scope.blocks.extend(others);
        let terminal = self.view(&scope).await?;
        let present = terminal.present_in(block)?;
        Ok((terminal, at.map_or(present, Stamp::time)))
    }

    pub async fn block_imports(&self, block: &str, at: Option<Stamp>) -> Result<BlockImports> {
        let (terminal, at) = self.with_forecast(block, Vec::new(), at).await?;
        Ok(BlockImports { at, containers: block_in_place(|| terminal.expected_departures(block, at)) })
    }

    /// The search runs before the lock, so that no truck waits for it.
    pub async fn restack_block(&self, actor: &Actor, block: &str, request: &BlockRestackRequest) -> Result<Restack> {
        let aboard = store::imports::still_aboard(&mut *self.store.reader().await?).await?;
        let others = Vec::from_iter(blocks_discharging_with(&aboard, block).into_iter().map(String::from));
        let (snapshot, at) = self.with_forecast(block, others, request.at).await?;
        let plan = |budget: &Budget| snapshot.plan_block_restack(block, request.budget_s, at, budget);
        let mut planned = self.engine.search(Purpose::Moves, SEARCH_CAP, plan)?;
        planned.dry_run = request.dry_run == Some(true);
        if planned.dry_run {
            return actor.check(&snapshot).map(|()| planned);
        }
        Ok(self.change(actor, &Scope::block(block), false, |terminal| terminal.restack_block(block, planned)).await?.0)
    }
}
