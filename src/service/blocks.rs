//! Creating, changing and listing blocks.

use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;

use super::input::Stamp;
use super::page::Paging;
use super::workspace::{Scope, Workspace};
use super::{Code, Failure, Result, Service};
use crate::planner::Strategy;
use crate::store;
use crate::store::blocks::{BlockRecord, Summary};
use crate::yard::{Bay, Block, CraneRoute, Time, quoted};

/// A block's layout, costs and strategy. What is left out takes its default, on an update too.
#[derive(Debug, Clone, Serialize, ToSchema)]
#[schema(example = json!({"bays": 20, "rows": 6, "tiers": 5, "strategy": "lookahead", "reefer_bays": [1, 2]}))]
pub struct BlockRequest {
    #[serde(flatten)]
    pub layout: Block,
    #[serde(flatten)]
    pub choice: StrategyChoice,
}

#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize, ToSchema)]
pub struct StrategyChoice {
    pub strategy: Option<Strategy>,
}

/// A block. It can be sent back as a `BlockRequest`.
#[derive(Debug, Serialize, ToSchema)]
pub struct BlockView {
    pub id: String,
    #[serde(flatten)]
    pub layout: Block,
    pub strategy: Strategy,
    /// Rises with every change to its boxes, plan or layout.
    pub version: i64,
    pub crane_bay: Bay,
    pub last_route: Option<CraneRoute>,
    /// The planning clock: its latest `arrived_at`.
    #[schema(value_type = Option<String>, format = DateTime)]
    pub clock: Option<Time>,
    pub summary: Summary,
    pub warnings: Vec<String>,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct BlockPage {
    pub blocks: Vec<BlockView>,
    /// The `after` of the next page, if there is one.
    pub next: Option<String>,
}

impl From<BlockRecord> for BlockView {
    fn from(record: BlockRecord) -> Self {
        let BlockRecord { id, layout, strategy, version, crane_bay, last_route, clock, summary, .. } = record;
        let crowded = format!("{} booked boxes do not fit block {id} as it stands now", summary.unplaced);
        let warnings = Vec::from_iter((summary.unplaced > 0).then_some(crowded));
        Self { id, layout, strategy, version, crane_bay, last_route, clock, summary, warnings }
    }
}

impl Workspace {
    /// Names boxes that stand where the block's lists no longer admit them.
    fn stranded(&self, block: &str) -> Result<Vec<String>> {
        let ground = self.ground(block)?;
        let stranded = ground.yard.all_boxes().filter_map(|(stack, unit)| {
            let objection = ground.yard.place_objection(unit.cargo, stack)?;
            Some(format!("{} should be moved: {objection}", ground.numbers[unit.id as usize]))
        });
        Ok(stranded.collect())
    }
}

impl Service {
    /// Also says whether the block is new.
    pub async fn put_block(&self, actor: &str, id: &str, request: BlockRequest) -> Result<(BlockView, bool)> {
        let (layout, strategy) = (request.layout.clone(), request.choice.strategy.unwrap_or_default());
        layout.check().map_err(|(field, invalid)| Failure::invalid(field, invalid))?;
        let fresh = BlockRecord {
            id: id.to_owned(),
            created_at: Stamp::now().time(),
            layout: layout.clone(),
            strategy,
            version: 0,
            revision: uuid::Uuid::now_v7(),
            crane_bay: Bay(1),
            clock: None,
            busy_until: None,
            last_route: None,
            summary: Summary::default(),
        };
        let mut tx = self.store.begin().await?;
        let is_new = store::blocks::create(&mut tx, &fresh).await?;
        let mut workspace = self.lock(&mut tx, &Scope::block(id)).await?;
        let old = workspace.block(id)?.record.clone();
        if is_new || old.layout != layout || old.strategy != strategy {
            let record = &mut workspace.block_mut(id)?.record;
            record.crane_bay = record.crane_bay.min(Bay(layout.bays));
            (record.layout, record.strategy) = (layout.clone(), strategy);
            workspace.log_block(if is_new { "block.created" } else { "block.updated" }, id, json!(request));
        }
        let stranded = workspace.stranded(id)?;
        workspace.save(&mut tx).await?;
        workspace.commit(tx, actor).await?;
        self.share_out_again(&workspace).await;
        if old.strategy != strategy || old.layout.costs != layout.costs {
            self.replan(&[id.to_owned()]).await;
        }
        let mut view = self.block(id).await.unwrap_or(workspace.block(id)?.record.clone().into());
        view.warnings.extend(stranded);
        Ok((view, is_new))
    }

    pub async fn delete_block(&self, actor: &str, id: &str) -> Result<()> {
        let mut tx = self.store.begin().await?;
        let mut workspace = self.lock(&mut tx, &Scope::block(id)).await?;
        workspace.block(id)?;
        if let Some(call) = workspace.calls_in(id).first() {
            let detail =
                format!("call {} uses the block; take it off the call's blocks first", quoted(&call.record.id));
            return Err(Code::InUse.because(detail));
        }
        if let Some(number) = workspace.containers.keys().next() {
            return Err(Code::BoxesInTheWay.because(format!("{number} stands in the block; empty it first")));
        }
        store::blocks::delete(&mut tx, id).await?;
        workspace.log_block("block.deleted", id, json!({}));
        workspace.commit(tx, actor).await
    }

    pub async fn block(&self, id: &str) -> Result<BlockView> {
        let record = store::blocks::get(&mut *self.store.reader().await?, id).await?;
        record.map(BlockView::from).ok_or_else(|| Failure::not_found("block", id, "/blocks"))
    }

    pub async fn blocks(&self, paging: &Paging) -> Result<BlockPage> {
        let rows = paging.rows()?;
        let mut records = store::blocks::page(&mut *self.store.reader().await?, paging.after_text(), rows).await?;
        let next = paging.cut(&mut records, |record| record.id.clone());
        Ok(BlockPage { blocks: records.into_iter().map(BlockView::from).collect(), next })
    }

    /// Sets the gauges that are read, not counted.
    pub async fn record_gauges(&self) -> Result<()> {
        self.engine.record_queue();
        for BlockRecord { id, summary, .. } in
            store::blocks::page(&mut *self.store.reader().await?, "", i64::MAX).await?
        {
            let fill = f64::from(summary.used_teu) / f64::from(summary.capacity_teu.max(1));
            metrics::gauge!("stackplan_block_fill_ratio", "block" => id.clone()).set(fill);
            metrics::gauge!("stackplan_block_blocking_boxes", "block" => id.clone()).set(summary.blocking);
            metrics::gauge!("stackplan_block_unplaced_boxes", "block" => id).set(summary.unplaced);
        }
        Ok(())
    }
}
