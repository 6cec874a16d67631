//! The lifts that were made, in the real yard and in its twin.

use futures_util::TryStreamExt;
use serde::de::{DeserializeOwned, IntoDeserializer};
use sqlx::postgres::PgRow;
use sqlx::types::Json;
use sqlx::{Row, query};
use uuid::Uuid;

use super::{Db, Result, all, run};
use crate::simulate::pilot::Side;
use crate::terminal::{EndedStay, Lifted};
use crate::yard::{Bay, ContainerNumber, Time};

/// From one time, and before another.
pub type Period = [Time; 2];

macro_rules! of_side {
    ($side:expr, $head:literal, $tail:expr) => {
        match $side {
            Side::Actual => concat!($head, " moves ", $tail),
            Side::Twin => concat!($head, " twin_moves ", $tail),
        }
    };
}

pub async fn add(db: &mut Db, side: Side, lifts: &[&Lifted]) -> Result<()> {
    let sql = of_side!(
        side,
        "INSERT INTO",
        r#"(id, at, kind, container, block, crane_bay, "from", "to", label, reason, call, flow, teu, needed_s, avoidable_s, waited_s,
            is_restack, is_followed, is_played, stay)
           SELECT id, at, kind, container, block, crane_bay, "from", "to", label, reason, call, flow, teu, needed_s, avoidable_s,
               waited_s, is_restack, is_followed, is_played, stay
           FROM jsonb_populate_recordset(NULL::moves, $1) WITH ORDINALITY ORDER BY ordinality"#
    );
    if lifts.is_empty() { Ok(()) } else { run(db, query(sql).bind(Json(lifts))).await.map(drop) }
}

pub async fn mark_played(db: &mut Db, ids: &[Uuid]) -> Result<()> {
    run(db, query("UPDATE moves SET is_played = true WHERE id = ANY($1)").bind(ids)).await.map(drop)
}

/// Oldest first.
pub async fn of_boxes(db: &mut Db, side: Side, numbers: &[&ContainerNumber]) -> Result<Vec<Lifted>> {
    let numbers = Vec::from_iter(numbers.iter().map(|number| number.as_str()));
    all(
        db,
        query(of_side!(side, "SELECT to_json(m) FROM", "m WHERE container = ANY($1) ORDER BY at, serial"))
            .bind(numbers),
    )
    .await
}

fn named<T: DeserializeOwned>(row: &PgRow, column: &str) -> Result<T> {
    let text: &str = row.try_get(column)?;
    T::deserialize(text.into_deserializer()).map_err(|error: serde::de::value::Error| sqlx::Error::Decode(error.into()))
}

/// Only what a ledger reads.
fn figures(row: &PgRow) -> Result<Lifted> {
    Ok(Lifted {
        id: Uuid::nil(),
        at: row.try_get("at")?,
        kind: named(row, "kind")?,
        container: named(row, "container")?,
        block: row.try_get("block")?,
        from: row.try_get::<Option<Json<_>>, _>("from")?.map(|from| from.0),
        to: row.try_get::<Option<Json<_>>, _>("to")?.map(|to| to.0),
        crane_bay: row.try_get::<Option<i32>, _>("crane_bay")?.map(|bay| Bay(bay as u16)),
        label: None,
        reason: None,
        call: row.try_get("call")?,
        flow: named(row, "flow")?,
        teu: row.try_get::<i32, _>("teu")? as u32,
        needed_s: row.try_get("needed_s")?,
        avoidable_s: row.try_get("avoidable_s")?,
        waited_s: row.try_get("waited_s")?,
        is_restack: row.try_get("is_restack")?,
        is_followed: false,
        is_played: row.try_get("is_played")?,
        stay: None,
    })
}

/// Streams the period's lifts in the order of time, since a year has millions.
pub async fn each(db: &mut Db, side: Side, [from, until]: Period, mut visit: impl FnMut(Lifted)) -> Result<()> {
    let sql = of_side!(
        side,
        r#"SELECT at, kind, container, block, crane_bay, "from", "to", call, flow, teu, needed_s, avoidable_s, waited_s, is_restack,
               is_played FROM"#,
        "WHERE at >= $1 AND at < $2 ORDER BY at, serial"
    );
    let mut rows = query(sql).bind(from).bind(until).fetch(db);
    while let Some(row) = rows.try_next().await? {
        visit(figures(&row)?);
    }
    Ok(())
}

/// The 20 ft slots that the real yard has gained since then.
pub async fn teu_gained_since(db: &mut Db, since: Time) -> Result<i64> {
    let sql = "SELECT coalesce(sum(CASE WHEN kind IN ('load', 'deliver') THEN -teu ELSE teu END), 0)
               FROM moves WHERE at >= $1 AND kind <> 'relocate'";
    sqlx::query_scalar(sql).bind(since).fetch_one(db).await
}

/// Up to so many of the stays that ended in the period, each with its last block. Bills are drawn whole.
pub async fn sample_of_stays(db: &mut Db, [from, until]: Period, limit: i64) -> Result<Vec<(String, EndedStay)>> {
    let sql = "SELECT json_build_array(block, stay) FROM moves WHERE at >= $1 AND at < $2 AND stay IS NOT NULL
               ORDER BY md5(coalesce(stay #>> '{visit,bill}', container)), serial LIMIT $3";
    all(db, query(sql).bind(from).bind(until).bind(limit)).await
}
