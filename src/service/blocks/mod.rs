//! Creating, changing and listing blocks.

pub mod containers;
pub mod corrections;
pub mod map;
pub mod stock;
pub mod views;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Service;
use super::cranes::CraneView;
use super::input::Stamp;
use super::page::Paging;
use super::transaction::Scope;
use crate::planner::Strategy;
use crate::service::actor::Actor;
use crate::store;
use crate::terminal::{BlockRecord, Failure, Result, Summary};
use crate::yard::{Bay, Block, CraneRoute, Time, counted};

/// A name, its meaning, and how it is read.
type Gauge = (&'static str, &'static str, fn(&Summary) -> f64);

const GAUGES: [Gauge; 5] = [
    ("stackplan_block_fill_ratio", "The share of a block's open slots that hold a box", |block| {
        f64::from(block.used_teu) / f64::from(block.capacity_teu.max(1))
    }),
    ("stackplan_block_blocking_boxes", "Boxes that stand above one that loads before them", |block| {
        block.blocking.into()
    }),
    ("stackplan_block_open_jobs", "Crane jobs that are not confirmed yet", |block| block.open_jobs.into()),
    ("stackplan_block_waiting_trucks", "Open jobs that a truck waits for", |block| block.waiting_trucks.into()),
    ("stackplan_block_unplaced_boxes", "Booked boxes that do not fit the block", |block| block.unplaced.into()),
];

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
    /// Where its own crane stands. If it has none, where the latest job ended.
    pub crane_bay: Bay,
    /// The named ones that are in it, from the first bay to the last.
    pub cranes: Vec<CraneView>,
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
        let named = record.cranes().into_iter().filter(|crane| crane.name.is_some());
        let cranes = named.map(|crane| CraneView::in_block(&record.id, crane)).collect();
        let BlockRecord { id, layout, strategy, version, crane_bay, last_route, clock, summary, .. } = record;
        let crowded = format!(
            "{} not fit the block as it stands now",
            counted(summary.unplaced, "booked box does", "booked boxes do")
        );
        let warnings = Vec::from_iter((summary.unplaced > 0).then_some(crowded));
        Self { id, layout, strategy, version, crane_bay, cranes, last_route, clock, summary, warnings }
    }
}

impl Service {
    /// Also says whether the block is new.
    pub async fn put_block(&self, actor: &Actor, id: &str, request: BlockRequest) -> Result<(BlockView, bool)> {
        let BlockRequest { layout, choice } = request;
        layout.check().map_err(|(field, invalid)| Failure::invalid(field, invalid))?;
        let mut tx = self.begin(false).await?;
        let fresh =
            BlockRecord { revision: uuid::Uuid::now_v7(), ..BlockRecord::new(id, layout.clone(), Stamp::now().time()) };
        let is_new = store::blocks::create(&mut tx.db, &fresh).await?;
        let mut terminal = tx.lock(&Scope::block(id)).await?;
        let warnings = terminal.put_block(id, layout, choice.strategy)?;
        tx.finish(&mut terminal, actor).await?;
        let mut view = self.block(id).await.unwrap_or(terminal.block(id)?.record.clone().into());
        view.warnings.extend(warnings);
        Ok((view, is_new))
    }

    pub async fn delete_block(&self, actor: &Actor, id: &str) -> Result<()> {
        let mut tx = self.begin(false).await?;
        let mut terminal = tx.lock(&Scope::block(id)).await?;
        terminal.delete_block(id, store::calls::using(&mut tx.db, id).await?.as_ref())?;
        store::blocks::delete(&mut tx.db, id).await?;
        tx.finish(&mut terminal, actor).await
    }

    pub async fn block(&self, id: &str) -> Result<BlockView> {
        let record = store::blocks::get(&mut *self.store.reader().await?, id).await?;
        record.map(BlockView::from).ok_or_else(|| Failure::not_found("block", id, "GET /blocks"))
    }

    pub async fn blocks(&self, paging: &Paging) -> Result<BlockPage> {
        let rows = paging.rows()?;
        let mut records = store::blocks::page(&mut *self.store.reader().await?, paging.after_text(), rows).await?;
        let next = paging.cut(&mut records, |record| record.id.clone());
        Ok(BlockPage { blocks: records.into_iter().map(BlockView::from).collect(), next })
    }

    /// Sets the gauges that are read, not counted, and gives the blocks' own as Prometheus's text. These are made afresh
    /// each time, so that those of a deleted block go with it.
    pub async fn gauges(&self) -> Result<String> {
        self.engine.record_queue();
        let blocks = store::blocks::page(&mut *self.store.reader().await?, "", i64::MAX).await?;
        let recorder = metrics_exporter_prometheus::PrometheusBuilder::new().build_recorder();
        metrics::with_local_recorder(&recorder, || {
            for (name, help, read) in GAUGES {
                metrics::describe_gauge!(name, help);
                blocks
                    .iter()
                    .for_each(|block| metrics::gauge!(name, "block" => block.id.clone()).set(read(&block.summary)));
            }
        });
        Ok(recorder.handle().render())
    }
}
