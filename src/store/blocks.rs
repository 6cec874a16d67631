//! Blocks and their plans.

use sqlx::types::Json;
use sqlx::{Row, query};
use uuid::Uuid;

use super::{Db, Result, all, first, run};
use crate::planner::Plan;
use crate::terminal::BlockRecord;

macro_rules! with_plans {
    ($tail:literal) => {
        concat!(
            "SELECT to_jsonb(b) - 'plan', plan FROM blocks b
             WHERE id = ANY($1 || ARRAY(SELECT unnest(blocks || stray_blocks) FROM calls WHERE id = ANY($2))) ORDER BY id",
            $tail
        )
    };
}

/// The named blocks and those of the named calls, each with its plan if that can be read.
pub async fn with_plans(
    db: &mut Db,
    ids: &[String],
    calls: &[String],
    lock: bool,
) -> Result<Vec<(BlockRecord, serde_json::Result<Plan>)>> {
    let sql = if lock { with_plans!(" FOR NO KEY UPDATE OF b") } else { with_plans!("") };
    let rows = query(sql).bind(ids).bind(calls).fetch_all(db).await?;
    let plan = |text: &str| if text.is_empty() { Ok(Plan::default()) } else { serde_json::from_str(text) };
    rows.iter().map(|row| Ok((row.try_get::<Json<BlockRecord>, _>(0)?.0, plan(row.try_get(1)?)))).collect()
}

pub async fn get(db: &mut Db, id: &str) -> Result<Option<BlockRecord>> {
    first(db, query("SELECT to_jsonb(b) - 'plan' FROM blocks b WHERE id = $1").bind(id)).await
}

pub async fn ids(db: &mut Db) -> Result<Vec<String>> {
    sqlx::query_scalar("SELECT id FROM blocks").fetch_all(db).await
}

/// Whether any of the blocks has booked boxes which do not fit.
pub async fn any_overbooked(db: &mut Db, ids: &[&str]) -> Result<bool> {
    let sql = "SELECT EXISTS (SELECT FROM blocks WHERE id = ANY($1) AND (summary ->> 'unplaced')::bigint > 0)";
    sqlx::query_scalar(sql).bind(ids).fetch_one(db).await
}

/// All that a poll needs.
pub async fn revision(db: &mut Db, id: &str) -> Result<Option<Uuid>> {
    sqlx::query_scalar("SELECT revision FROM blocks WHERE id = $1").bind(id).fetch_optional(db).await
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

pub async fn update(db: &mut Db, block: &BlockRecord, revision: Uuid, plan: &Plan) -> Result<()> {
    let sql = "UPDATE blocks b SET layout = n.layout, strategy = n.strategy, version = n.version,
                   crane_bay = n.crane_bay, fleet = n.fleet, clock = n.clock, busy_until = n.busy_until, last_route = n.last_route,
                   revision = $4, summary = n.summary, plan = $3
               FROM jsonb_populate_record(NULL::blocks, $2) n WHERE b.id = $1";
    let plan = serde_json::to_string(plan).map_err(|error| sqlx::Error::Encode(error.into()))?;
    run(db, query(sql).bind(&block.id).bind(Json(block)).bind(plan).bind(revision)).await.map(drop)
}

pub async fn delete(db: &mut Db, id: &str) -> Result<()> {
    run(db, query("DELETE FROM blocks WHERE id = $1").bind(id)).await.map(drop)
}
