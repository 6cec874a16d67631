//! Answered arrivals, and the idempotency keys that lead back to them.

use serde::Deserialize;
use sqlx::query;
use sqlx::types::Json;
use uuid::Uuid;

use super::{Db, Result, all, first, lock_names, run};
use crate::terminal::Arrival;

#[derive(Debug, Deserialize)]
pub struct Listed {
    pub serial: i64,
    #[serde(flatten)]
    pub arrival: Arrival,
}

pub async fn insert(db: &mut Db, arrival: &Arrival) -> Result<()> {
    let sql = "INSERT INTO arrivals SELECT * FROM jsonb_populate_record(NULL::arrivals,
                   $1 || jsonb_build_object('serial', nextval('arrivals_serial_seq')))";
    run(db, query(sql).bind(Json(arrival))).await.map(drop)
}

pub async fn get(db: &mut Db, id: Uuid) -> Result<Option<Arrival>> {
    first(db, query("SELECT to_json(a) FROM arrivals a WHERE id = $1").bind(id)).await
}

/// The latest first.
pub async fn page(
    db: &mut Db,
    call: Option<&str>,
    block: Option<&str>,
    before: i64,
    limit: i64,
) -> Result<Vec<Listed>> {
    let sql = "SELECT to_json(a) FROM arrivals a
               WHERE ($1::text IS NULL OR call = $1) AND ($2::text IS NULL OR block = $2) AND serial < $3
               ORDER BY serial DESC LIMIT $4";
    // Planned afresh each time, since the best index depends on which filters are given.
    all(db, query(sql).persistent(false).bind(call).bind(block).bind(before).bind(limit)).await
}

pub async fn void(db: &mut Db, id: Uuid) -> Result<()> {
    run(db, query("UPDATE arrivals SET voided = true WHERE id = $1").bind(id)).await.map(drop)
}

/// Waits for any request that holds the key, then gives the body's hash and the arrival that it led to, if any.
pub async fn claim_key(db: &mut Db, key: &str) -> Result<Option<(Vec<u8>, Uuid)>> {
    lock_names(db, "idempotency", &[key.to_owned()]).await?;
    let sql = "SELECT body_sha256, arrival FROM idempotency_keys WHERE key = $1";
    sqlx::query_as(sql).bind(key).fetch_optional(db).await
}

pub async fn keep_key(db: &mut Db, key: &str, body_sha256: &[u8], arrival: Uuid) -> Result<()> {
    let sql = "INSERT INTO idempotency_keys (key, body_sha256, arrival) VALUES ($1, $2, $3)";
    run(db, query(sql).bind(key).bind(body_sha256).bind(arrival)).await.map(drop)
}

pub async fn expire_keys(db: &mut Db, hours: u32) -> Result<u64> {
    let sql = "DELETE FROM idempotency_keys WHERE key IN (SELECT key FROM idempotency_keys
                   WHERE created_at < now() - $1 * interval '1 hour' FOR UPDATE SKIP LOCKED)";
    run(db, query(sql).bind(f64::from(hours))).await
}
