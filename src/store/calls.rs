//! Vessel calls, with their stow plans.

use sqlx::query;
use sqlx::types::Json;

use super::{Db, Result, all, first, lock_names, run};
use crate::terminal::{CallRecord, CallStatus, LoadChoice};
use crate::yard::{StowPlan, Time};

pub async fn lock(db: &mut Db, ids: &[String]) -> Result<()> {
    if ids.is_empty() { Ok(()) } else { lock_names(db, "call", ids).await }
}

pub async fn next_serial(db: &mut Db) -> Result<i64> {
    sqlx::query_scalar("SELECT nextval('call_serials')").fetch_one(db).await
}

/// The named calls, and the open ones that load from any of the blocks.
pub async fn around(db: &mut Db, ids: &[String], blocks: &[String]) -> Result<Vec<CallRecord>> {
    let sql = "SELECT to_json(c) FROM calls c WHERE id = ANY($1)
               UNION ALL SELECT to_json(c) FROM calls c
               WHERE status = 'open' AND (blocks || stray_blocks) && $2 AND id <> ALL($1)
                   AND (ports <> '{}' OR (tally ->> 'boxes')::bigint > 0)";
    all(db, query(sql).bind(ids).bind(blocks)).await
}

pub async fn get(db: &mut Db, id: &str) -> Result<Option<CallRecord>> {
    first(db, query("SELECT to_json(c) FROM calls c WHERE id = $1").bind(id)).await
}

/// `id` and the ids of the open calls, from which another letter case may be put right.
pub async fn ids_beside(db: &mut Db, id: &str) -> Result<Vec<String>> {
    let sql = "SELECT id FROM calls WHERE id = $1 UNION SELECT id FROM calls WHERE status = 'open'";
    sqlx::query_scalar(sql).bind(id).fetch_all(db).await
}

pub async fn open(db: &mut Db) -> Result<Vec<CallRecord>> {
    all(db, query("SELECT to_json(c) FROM calls c WHERE status = 'open' ORDER BY id")).await
}

/// Of the calls that are open, or that left since then.
pub async fn departures(db: &mut Db, since: Time) -> Result<Vec<(String, Time)>> {
    let sql = "SELECT id, departs_at FROM calls WHERE status = 'open' OR departs_at >= $1";
    sqlx::query_as(sql).bind(since).fetch_all(db).await
}

/// An open call that has the block, for loading or for its discharge.
pub async fn using(db: &mut Db, block: &str) -> Result<Option<String>> {
    let sql = "SELECT min(id) FROM calls WHERE status = 'open' AND $1 = ANY(blocks || discharge_blocks)";
    sqlx::query_scalar(sql).bind(block).fetch_one(db).await
}

/// The open calls that only discharge, and that had departed and were last changed before that time.
pub async fn discharged_before(db: &mut Db, time: Time) -> Result<Vec<String>> {
    let sql = "SELECT id FROM calls WHERE status = 'open' AND ports = '{}' AND greatest(departs_at, changed_at) < $1";
    sqlx::query_scalar(sql).bind(time).fetch_all(db).await
}

/// The call, and the others that used any of the blocks between its registration and `until`. With each comes when it
/// was registered, and when it had loaded.
pub async fn sharing(
    db: &mut Db,
    id: &str,
    blocks: &[&str],
    until: Time,
) -> Result<Vec<(CallRecord, Time, Option<Time>)>> {
    let sql = "SELECT json_build_array(c, c.registered_at, CASE WHEN c.status = 'loaded' THEN c.changed_at END)
               FROM calls c JOIN calls own ON own.id = $1
               WHERE c.id = $1 OR (c.blocks || c.stray_blocks) && $2 AND c.registered_at <= $3 AND c.ports <> '{}'
                   AND (c.status = 'open' OR c.status = 'loaded' AND c.changed_at > own.registered_at)
               ORDER BY c.serial";
    all(db, query(sql).bind(id).bind(blocks).bind(until)).await
}

/// The latest registered first.
pub async fn page(db: &mut Db, status: Option<CallStatus>, before: i64, limit: i64) -> Result<Vec<CallRecord>> {
    let sql = if status == Some(CallStatus::Open) {
        "SELECT to_json(c) FROM calls c WHERE status = 'open' AND $1 IS NOT NULL AND serial < $2
         ORDER BY serial DESC LIMIT $3"
    } else {
        "SELECT to_json(c) FROM calls c WHERE status = coalesce($1 #>> '{}', status) AND serial < $2
         ORDER BY serial DESC LIMIT $3"
    };
    all(db, query(sql).bind(Json(status)).bind(before).bind(limit)).await
}

pub async fn put(db: &mut Db, call: &CallRecord) -> Result<()> {
    let sql = "INSERT INTO calls SELECT * FROM jsonb_populate_record(NULL::calls,
                   $1 || jsonb_build_object('registered_at', now(), 'changed_at', now()))
               ON CONFLICT (id) DO UPDATE SET status = excluded.status, vessel = excluded.vessel,
                   voyage = excluded.voyage, service = excluded.service, imo = excluded.imo,
                   call_sign = excluded.call_sign, departs_at = excluded.departs_at, blocks = excluded.blocks,
                   ports = excluded.ports, weight_class_limits_kg = excluded.weight_class_limits_kg,
                   revision = excluded.revision, tally = excluded.tally, stray_blocks = excluded.stray_blocks,
                   loading_order = excluded.loading_order, quay_cranes = excluded.quay_cranes,
                   discharge_blocks = excluded.discharge_blocks, blocks_chosen = excluded.blocks_chosen,
                   loading = excluded.loading, changed_at = excluded.changed_at";
    run(db, query(sql).bind(Json(call))).await.map(drop)
}

pub async fn keep_stow_plan(db: &mut Db, id: &str, plan: &StowPlan) -> Result<()> {
    let sql = "INSERT INTO stow_plans VALUES ($1, $2::json) ON CONFLICT (call) DO UPDATE SET plan = excluded.plan";
    run(db, query(sql).bind(id).bind(Json(plan))).await.map(drop)
}

pub async fn has_stow_plan(db: &mut Db, id: &str) -> Result<bool> {
    sqlx::query_scalar("SELECT EXISTS (SELECT FROM stow_plans WHERE call = $1)").bind(id).fetch_one(db).await
}

pub async fn stow_plan(db: &mut Db, id: &str) -> Result<Option<StowPlan>> {
    first(db, query("SELECT plan FROM stow_plans WHERE call = $1").bind(id)).await
}

/// The call's revision and those of its blocks, which change with all that its report or its work list depends on.
pub async fn revisions(db: &mut Db, id: &str) -> Result<Vec<uuid::Uuid>> {
    let sql = "SELECT revision FROM calls WHERE id = $1 UNION ALL SELECT b.revision FROM calls c
               JOIN blocks b ON b.id = ANY(c.blocks || c.stray_blocks) WHERE c.id = $1 ORDER BY 1";
    sqlx::query_scalar(sql).bind(id).fetch_all(db).await
}

pub async fn load_choice(db: &mut Db, id: &str) -> Result<LoadChoice> {
    Ok(first(db, query("SELECT choice FROM load_choices WHERE call = $1").bind(id)).await?.unwrap_or_default())
}

pub async fn keep_load_choice(db: &mut Db, id: &str, choice: &LoadChoice) -> Result<()> {
    let sql = "INSERT INTO load_choices VALUES ($1, $2) ON CONFLICT (call) DO UPDATE SET choice = excluded.choice";
    run(db, query(sql).bind(id).bind(Json(choice))).await.map(drop)
}
