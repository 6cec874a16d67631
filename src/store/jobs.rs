//! The cranes' jobs.

use sqlx::query;
use sqlx::types::Json;
use uuid::Uuid;

use super::{Db, Result, all, first, run};
use crate::terminal::Job;
use crate::yard::ContainerNumber;

pub async fn get(db: &mut Db, id: Uuid) -> Result<Option<Job>> {
    first(db, query("SELECT to_json(j) FROM crane_jobs j WHERE id = $1").bind(id)).await
}

pub async fn open_in(db: &mut Db, block: &str) -> Result<Vec<Job>> {
    let sql =
        "SELECT to_json(j) FROM crane_jobs j WHERE block = $1 AND status = 'open' AND kind <> 'gantry' ORDER BY turn";
    all(db, query(sql).bind(block)).await
}

/// The open job that a `gantry` job with this id makes way for. Their ids differ only in the first eight digits.
pub async fn made_way_for(db: &mut Db, id: Uuid) -> Result<Option<Job>> {
    let sql = "SELECT to_json(j) FROM crane_jobs j
               WHERE status = 'open' AND kind <> 'gantry' AND substr(id::text, 9) = substr($1::text, 9)";
    first(db, query(sql).bind(id)).await
}

/// In the order in which they were done.
pub async fn done_for_loading(db: &mut Db, call: &str) -> Result<Vec<Job>> {
    let sql =
        "SELECT to_json(j) FROM crane_jobs j WHERE errand ->> 'loading' = $1 AND status = 'done' AND kind <> 'gantry'
               ORDER BY (made ->> 'at')::timestamptz, id";
    all(db, query(sql).bind(call)).await
}

/// Takes back a load that was confirmed by mistake, so that the work list does not have it.
pub async fn unload(db: &mut Db, call: &str, number: &ContainerNumber) -> Result<()> {
    let sql = "UPDATE crane_jobs SET status = 'cancelled', made = NULL, in_hand = NULL
               WHERE errand ->> 'loading' = $1 AND status = 'done' AND kind = 'load' AND container = $2";
    run(db, query(sql).bind(call).bind(number.as_str())).await.map(drop)
}

pub async fn put(db: &mut Db, jobs: &[&Job]) -> Result<()> {
    let sql = "INSERT INTO crane_jobs SELECT * FROM jsonb_populate_recordset(NULL::crane_jobs, $1)
               ON CONFLICT (id) DO UPDATE SET container = excluded.container, errand = excluded.errand,
                   turn = excluded.turn, step = excluded.step, stowage = excluded.stowage, \"to\" = excluded.\"to\",
                   passed = excluded.passed, status = excluded.status, made = excluded.made, \"from\" = excluded.\"from\",
                   to_block = excluded.to_block, is_redirected = excluded.is_redirected, in_hand = excluded.in_hand,
                   crane = excluded.crane";
    if jobs.is_empty() { Ok(()) } else { run(db, query(sql).bind(Json(jobs))).await.map(drop) }
}
