//! Imports' past stays, and what was last learnt from them.

use serde::Deserialize;
use sqlx::query;
use sqlx::types::Json;
use uuid::Uuid;

use super::{Db, Result, all, first, run};
use crate::forecast::{Dwell, DwellBacktest, PastVisit, REMEMBERED_VISITS};

#[derive(Debug, Default, Deserialize)]
pub struct Learnt {
    pub model: Dwell,
    pub backtest: Option<DwellBacktest>,
}

/// Each comes with its id. Gives how many were not there.
pub async fn add(db: &mut Db, is_own: bool, visits: &[(String, &PastVisit)]) -> Result<u64> {
    let sql = "INSERT INTO visits (id, is_own, discharged_at, visit)
               SELECT one ->> 0, $1, (one #>> '{1,discharged_at}')::timestamptz, one -> 1
               FROM jsonb_array_elements($2) one ORDER BY 1 ON CONFLICT (id) DO NOTHING";
    if visits.is_empty() { Ok(0) } else { run(db, query(sql).bind(is_own).bind(Json(visits))).await }
}

/// Those of these pick-ups.
pub async fn withdraw_own(db: &mut Db, pickups: &[Uuid]) -> Result<()> {
    let sql = "DELETE FROM visits WHERE id = ANY($1::uuid[]::text[])";
    if pickups.is_empty() { Ok(()) } else { run(db, query(sql).bind(pickups)).await.map(drop) }
}

pub async fn withdraw_posted(db: &mut Db) -> Result<u64> {
    run(db, query("DELETE FROM visits WHERE NOT is_own")).await
}

/// The posted ones, and the service's own.
pub async fn counts(db: &mut Db) -> Result<(i64, i64)> {
    let sql = "SELECT count(*) FILTER (WHERE NOT is_own), count(*) FILTER (WHERE is_own) FROM visits";
    sqlx::query_as(sql).fetch_one(db).await
}

/// How many were last learnt from, and how many have come since.
pub async fn unlearnt(db: &mut Db) -> Result<(i64, i64)> {
    let sql = "SELECT coalesce((SELECT visits FROM dwell), 0),
                   (SELECT count(*) FROM visits WHERE serial > coalesce((SELECT last_serial FROM dwell), 0))";
    sqlx::query_as(sql).fetch_one(db).await
}

/// Takes the turn to learn, until the transaction ends. Unless it `waits`, it says whether the turn was free.
pub async fn take_turn(db: &mut Db, waits: bool) -> Result<bool> {
    let sql = match waits {
        true => "SELECT true FROM pg_advisory_xact_lock(hashtextextended('dwell', 0))",
        false => "SELECT pg_try_advisory_xact_lock(hashtextextended('dwell', 0))",
    };
    sqlx::query_scalar(sql).fetch_one(db).await
}

/// Forgets all but the latest, and gives those with the last serial.
pub async fn remembered(db: &mut Db) -> Result<(Vec<PastVisit>, i64)> {
    let sql = "DELETE FROM visits WHERE id IN (SELECT id FROM visits ORDER BY discharged_at DESC, id OFFSET $1)";
    run(db, query(sql).bind(REMEMBERED_VISITS as i64)).await?;
    let last_serial = sqlx::query_scalar("SELECT coalesce(max(serial), 0) FROM visits").fetch_one(&mut *db).await?;
    Ok((all_in_order(db).await?, last_serial))
}

pub async fn all_in_order(db: &mut Db) -> Result<Vec<PastVisit>> {
    all(db, query("SELECT visit FROM visits ORDER BY discharged_at, serial")).await
}

pub async fn revision(db: &mut Db) -> Result<Option<Uuid>> {
    sqlx::query_scalar("SELECT revision FROM dwell").fetch_optional(db).await
}

pub async fn learnt(db: &mut Db) -> Result<Learnt> {
    Ok(first(db, query("SELECT to_json(d) FROM dwell d")).await?.unwrap_or_default())
}

pub async fn keep_learnt(db: &mut Db, learnt: &Learnt, visits: usize, last_serial: i64) -> Result<()> {
    let sql =
        "INSERT INTO dwell (revision, visits, last_serial, model, backtest) VALUES ($1, $2, $3, $4::json, $5::json)
               ON CONFLICT (is_only) DO UPDATE SET revision = excluded.revision, visits = excluded.visits,
                   last_serial = excluded.last_serial, model = excluded.model, backtest = excluded.backtest";
    let counted = query(sql).bind(Uuid::now_v7()).bind(visits as i64).bind(last_serial);
    run(db, counted.bind(Json(&learnt.model)).bind(learnt.backtest.map(Json))).await.map(drop)
}
