//! What senders have said that their columns hold.

use sqlx::query;
use sqlx::types::Json;

use super::{Db, Result, first, run};
use crate::import::{ColumnChoice, Remembered};

/// Sets of headers for one kind of list: many times the senders of a terminal. The oldest are forgotten.
const MOST_REMEMBERED: i64 = 1_000;

pub async fn remembered(db: &mut Db, list: &str) -> Result<Remembered> {
    let sql = "SELECT coalesce(json_object_agg(headers, choices), '{}') FROM column_choices WHERE list = $1";
    Ok(first(db, query(sql).bind(list)).await?.unwrap_or_default())
}

pub async fn remember(db: &mut Db, list: &str, headers: &str, choices: &[ColumnChoice]) -> Result<()> {
    let sql = "INSERT INTO column_choices (list, headers, choices) VALUES ($1, $2, $3)
               ON CONFLICT (list, headers) DO UPDATE SET choices = excluded.choices, chosen_at = now()";
    run(db, query(sql).bind(list).bind(headers).bind(Json(choices))).await?;
    let sql = "DELETE FROM column_choices WHERE list = $1 AND headers IN
                   (SELECT headers FROM column_choices WHERE list = $1 ORDER BY chosen_at DESC OFFSET $2)";
    run(db, query(sql).bind(list).bind(MOST_REMEMBERED)).await.map(drop)
}
