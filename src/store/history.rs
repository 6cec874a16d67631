//! The past calls of liner services.

use serde::{Deserialize, Serialize};
use sqlx::query;
use sqlx::types::Json;
use utoipa::ToSchema;

use super::{Db, Result, all, run};
use crate::forecast::{PastCall, REMEMBERED_CALLS};

/// A past call in brief.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
pub struct Voyage {
    pub voyage: String,
    pub arrivals: u32,
}

/// Adds calls by voyage, oldest first. A voyage that is there keeps its place, and what was learnt of its conduct.
/// Returns whether any differed from what was there.
pub async fn add(db: &mut Db, service: &str, calls: &[(String, PastCall)]) -> Result<bool> {
    let sql = "INSERT INTO services VALUES ($1, 1) ON CONFLICT (id) DO UPDATE SET version = services.version + 1";
    run(db, query(sql).bind(service)).await?;
    let sql = "INSERT INTO past_calls (service, voyage, arrivals, conduct) VALUES ($1, $2, $3::json, $4)
               ON CONFLICT (service, voyage) DO UPDATE
               SET arrivals = excluded.arrivals, conduct = coalesce(excluded.conduct, past_calls.conduct)
               WHERE past_calls.arrivals::text <> excluded.arrivals::text OR excluded.conduct IS NOT NULL";
    let mut written = 0;
    for (voyage, call) in calls {
        let conduct = (call.conduct != Default::default()).then_some(Json(call.conduct));
        written += run(db, query(sql).bind(service).bind(voyage).bind(Json(&call.arrivals)).bind(conduct)).await?;
    }
    Ok(written > 0)
}

/// Those that have any history.
pub async fn services(db: &mut Db) -> Result<Vec<String>> {
    sqlx::query_scalar("SELECT id FROM services").fetch_all(db).await
}

/// The versions of those services that have any history.
pub async fn versions(db: &mut Db, services: &[&str]) -> Result<Vec<(String, i64)>> {
    sqlx::query_as("SELECT id, version FROM services WHERE id = ANY($1)").bind(services).fetch_all(db).await
}

macro_rules! remembered {
    ($columns:literal) => {
        concat!(
            "SELECT json_build_object('voyage', voyage, ",
            $columns,
            ") FROM (SELECT * FROM past_calls WHERE service = $1 ORDER BY serial DESC LIMIT $2) p ORDER BY serial"
        )
    };
}

/// The calls that the forecast learns from, oldest first.
pub async fn remembered(db: &mut Db, service: &str) -> Result<Vec<PastCall>> {
    let sql = remembered!("'arrivals', arrivals, 'conduct', coalesce(conduct, '{}')");
    all(db, query(sql).bind(service).bind(REMEMBERED_CALLS as i64)).await
}

pub async fn voyages(db: &mut Db, service: &str) -> Result<Vec<Voyage>> {
    let sql = remembered!("'arrivals', json_array_length(arrivals)");
    all(db, query(sql).bind(service).bind(REMEMBERED_CALLS as i64)).await
}
