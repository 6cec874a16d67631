//! The boxes in the yard.

use sqlx::query;
use sqlx::types::Json;

use super::{Db, Result, all, run};
use crate::terminal::ContainerRecord;
use crate::yard::ContainerNumber;

pub async fn in_block(db: &mut Db, block: &str) -> Result<Vec<ContainerRecord>> {
    all(db, query("SELECT to_json(c) FROM containers c WHERE block = $1").bind(block)).await
}

pub async fn numbered(db: &mut Db, numbers: &[&ContainerNumber]) -> Result<Vec<ContainerRecord>> {
    let numbers: Vec<&str> = numbers.iter().map(|number| number.as_str()).collect();
    all(db, query("SELECT to_json(c) FROM containers c WHERE number = ANY($1)").bind(numbers)).await
}

/// Boxes whose number, booking or truck contains `text`, ignoring case, spaces and hyphens.
pub async fn search(db: &mut Db, text: &str, after: &str, limit: i64) -> Result<Vec<ContainerRecord>> {
    let sql = "SELECT to_json(c) FROM containers c LEFT JOIN arrivals a ON a.id = (c.gate ->> 'arrival')::uuid
               WHERE whereabouts = 'stack' AND number > $2 AND strpos(upper(translate(concat_ws(E'\\n', number, c.booking, a.truck), ' -', '')),
                                            upper(translate($1, ' -', ''))) > 0
               ORDER BY number LIMIT $3";
    all(db, query(sql).bind(text).bind(after).bind(limit)).await
}

/// Deletes `old`, then inserts `new`. Both are sorted by number, so that rival writers cannot deadlock.
pub async fn replace(db: &mut Db, old: &[&str], new: &[&ContainerRecord]) -> Result<()> {
    if !old.is_empty() {
        run(db, query("DELETE FROM containers WHERE number = ANY($1)").bind(old)).await?;
    }
    if !new.is_empty() {
        let sql = "INSERT INTO containers SELECT * FROM jsonb_populate_recordset(NULL::containers, $1)";
        run(db, query(sql).bind(Json(new))).await?;
    }
    Ok(())
}
