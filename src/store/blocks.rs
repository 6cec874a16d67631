//! Blocks and their plans.

use serde::{Deserialize, Serialize};
use sqlx::types::Json;
use sqlx::{Row, query};
use utoipa::ToSchema;
use uuid::Uuid;

use super::{Db, Result, all, first, run};
use crate::forecast::Hours;
use crate::planner::{Plan, Strategy};
use crate::yard::{Bay, Block, CraneRoute, Time};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct BlockRecord {
    pub id: String,
    pub created_at: Time,
    pub layout: Block,
    pub strategy: Strategy,
    pub version: i64,
    pub revision: Uuid,
    pub crane_bay: Bay,
    pub clock: Option<Time>,
    pub busy_until: Option<Hours>,
    pub last_route: Option<CraneRoute>,
    pub summary: Summary,
}

/// A block in figures.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Summary {
    pub containers: u32,
    pub used_teu: u32,
    /// The 20 ft slots of its open stacks.
    pub capacity_teu: u32,
    /// Boxes that stand above one that loads before them.
    pub blocking: u32,
    /// Boxes still to come that have a slot in the plan.
    pub planned: u32,
    /// Boxes still to come that do not fit.
    pub unplaced: u32,
}

macro_rules! with_plans {
    ($tail:literal) => {
        concat!(
            "SELECT to_jsonb(b) - 'plan', plan FROM blocks b
             WHERE id = ANY($1 || ARRAY(SELECT unnest(blocks) FROM calls WHERE id = ANY($2))) ORDER BY id",
            $tail
        )
    };
}

/// The named blocks and those of the named calls, each with its plan.
pub async fn with_plans(db: &mut Db, ids: &[String], calls: &[String], lock: bool) -> Result<Vec<(BlockRecord, Plan)>> {
    let sql = if lock { with_plans!(" FOR NO KEY UPDATE OF b") } else { with_plans!("") };
    let rows = query(sql).bind(ids).bind(calls).fetch_all(db).await?;
    // A plan can always be made again, so one that cannot be read must not stop the gate.
    let plan = |text: &str| serde_json::from_str(text).unwrap_or_default();
    rows.iter().map(|row| Ok((row.try_get::<Json<BlockRecord>, _>(0)?.0, plan(row.try_get(1)?)))).collect()
}

pub async fn get(db: &mut Db, id: &str) -> Result<Option<BlockRecord>> {
    first(db, query("SELECT to_jsonb(b) - 'plan' FROM blocks b WHERE id = $1").bind(id)).await
}

/// When the block was created, and its version: all that a poll needs.
pub async fn stamp(db: &mut Db, id: &str) -> Result<Option<(Time, i64)>> {
    sqlx::query_as("SELECT created_at, version FROM blocks WHERE id = $1").bind(id).fetch_optional(db).await
}

pub async fn page(db: &mut Db, after: &str, limit: i64) -> Result<Vec<BlockRecord>> {
    let sql = "SELECT to_jsonb(b) - 'plan' FROM blocks b WHERE id > $1 ORDER BY id LIMIT $2";
    all(db, query(sql).bind(after).bind(limit)).await
}

/// Returns false if the block exists.
pub async fn create(db: &mut Db, block: &BlockRecord) -> Result<bool> {
    let sql = "INSERT INTO blocks SELECT * FROM jsonb_populate_record(NULL::blocks, $1 || '{\"plan\": \"\"}')
               ON CONFLICT DO NOTHING";
    Ok(run(db, query(sql).bind(Json(block))).await? == 1)
}

pub async fn update(db: &mut Db, block: &BlockRecord, plan: &Plan) -> Result<()> {
    let sql = "UPDATE blocks b SET layout = n.layout, strategy = n.strategy, version = n.version,
                   crane_bay = n.crane_bay, clock = n.clock, busy_until = n.busy_until, last_route = n.last_route,
                   revision = n.revision, summary = n.summary, plan = $3
               FROM jsonb_populate_record(NULL::blocks, $2) n WHERE b.id = $1";
    let plan = serde_json::to_string(plan).map_err(|error| sqlx::Error::Encode(error.into()))?;
    run(db, query(sql).bind(&block.id).bind(Json(block)).bind(plan)).await.map(drop)
}

pub async fn delete(db: &mut Db, id: &str) -> Result<()> {
    run(db, query("DELETE FROM blocks WHERE id = $1").bind(id)).await.map(drop)
}
