//! What is kept of a call from its load-out on.

use sqlx::query;
use sqlx::types::Json;

use super::{Db, Result, first, run};
use crate::terminal::{Baselines, Report, Setting, WorkList};

pub async fn keep(db: &mut Db, id: &str, work_list: &WorkList, report: &Report) -> Result<()> {
    let sql = "INSERT INTO load_outs VALUES ($1, $2::json, $3::json)
               ON CONFLICT (call) DO UPDATE SET work_list = excluded.work_list, report = excluded.report";
    run(db, query(sql).bind(id).bind(Json(work_list)).bind(Json(report))).await.map(drop)
}

pub async fn keep_setting(db: &mut Db, id: &str, setting: &Setting) -> Result<()> {
    run(db, query("UPDATE load_outs SET setting = $2::json WHERE call = $1").bind(id).bind(Json(setting)))
        .await
        .map(drop)
}

/// Unless the loading has been called off and begun again since that `setting`.
pub async fn keep_baselines(db: &mut Db, id: &str, setting: &Setting, baselines: &Baselines) -> Result<()> {
    let sql = "UPDATE load_outs SET baselines = $3::json WHERE call = $1 AND (setting ->> 'at')::timestamptz = $2";
    run(db, query(sql).bind(id).bind(setting.at).bind(Json(baselines))).await.map(drop)
}

pub async fn forget(db: &mut Db, id: &str) -> Result<()> {
    run(db, query("DELETE FROM load_outs WHERE call = $1").bind(id)).await.map(drop)
}

pub async fn work_list(db: &mut Db, id: &str) -> Result<Option<WorkList>> {
    first(db, query("SELECT work_list FROM load_outs WHERE call = $1").bind(id)).await
}

/// It is `stale` until its baselines have been played.
pub async fn report(db: &mut Db, id: &str) -> Result<Option<Report>> {
    let sql = "SELECT json_build_array(report, baselines) FROM load_outs WHERE call = $1";
    let kept: Option<(Report, Option<Baselines>)> = first(db, query(sql).bind(id)).await?;
    Ok(kept.map(|(report, baselines)| baselines.iter().fold(report, Report::against)))
}

pub async fn setting(db: &mut Db, id: &str) -> Result<Option<Setting>> {
    first(db, query("SELECT setting FROM load_outs WHERE call = $1 AND setting IS NOT NULL").bind(id)).await
}
