//! Named cranes. One that is in a block is part of that block's row, and the others are kept here.

use sqlx::query;

use super::{Db, Result, lock_names, run};

pub async fn lock(db: &mut Db, name: &str) -> Result<()> {
    lock_names(db, "crane", &[name.to_owned()]).await
}

pub async fn block_of(db: &mut Db, name: &str) -> Result<Option<String>> {
    let sql = "SELECT id FROM blocks WHERE fleet -> 'named' @> jsonb_build_array(jsonb_build_object('name', $1::text))";
    sqlx::query_scalar(sql).bind(name).fetch_optional(db).await
}

/// Those that are out of the yard, each with whether it is in service.
pub async fn spare(db: &mut Db) -> Result<Vec<(String, bool)>> {
    sqlx::query_as("SELECT name, in_service FROM spare_cranes").fetch_all(db).await
}

/// With no `in_service`, it is spare no more.
pub async fn keep_spare(db: &mut Db, name: &str, in_service: Option<bool>) -> Result<()> {
    run(db, query("DELETE FROM spare_cranes WHERE name = $1").bind(name)).await?;
    run(db, query("INSERT INTO spare_cranes SELECT $1, $2 WHERE $2 IS NOT NULL").bind(name).bind(in_service))
        .await
        .map(drop)
}
