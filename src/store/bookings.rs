//! Booking entries.

use std::collections::HashMap;

use sqlx::query;
use sqlx::types::Json;

use super::{Db, Result, all, run};
use crate::terminal::BookingRecord;

pub async fn page(db: &mut Db, call: &str, after: i64, limit: i64) -> Result<Vec<BookingRecord>> {
    let sql = "SELECT to_json(b) FROM bookings b WHERE call = $1 AND entry > $2 ORDER BY entry LIMIT $3";
    all(db, query(sql).bind(call).bind(after).bind(limit)).await
}

/// The entries of open calls that have one of these references in any letter case, or announce one of these boxes.
pub async fn open_with(db: &mut Db, references: &[String], numbers: &[&str]) -> Result<Vec<BookingRecord>> {
    let sql = r#"SELECT to_json(b) FROM calls c, LATERAL (
                     SELECT * FROM bookings WHERE call = c.id
                         AND upper(reference COLLATE "C") = ANY(ARRAY(SELECT upper(r COLLATE "C") FROM unnest($1::text[]) r))
                     UNION ALL SELECT * FROM bookings WHERE $2::text[] <> '{}' AND call = c.id AND announced && $2) b
                 WHERE c.status = 'open'"#;
    all(db, query(sql).bind(references).bind(numbers)).await
}

/// By open call that has bookings: the 20 ft slots that its average box takes.
pub async fn teu_a_box(db: &mut Db) -> Result<HashMap<String, f64>> {
    let sql = "SELECT b.call, sum(count * (1 + (length_ft > 20)::integer))::float8 / greatest(sum(count), 1)::float8
               FROM calls c JOIN bookings b ON b.call = c.id WHERE c.status = 'open' GROUP BY 1";
    Ok(sqlx::query_as(sql).fetch_all(db).await?.into_iter().collect())
}

/// Deletes the call's entries numbered `old`, then inserts `new`.
pub async fn replace(db: &mut Db, call: &str, old: &[i64], new: &[&&BookingRecord]) -> Result<()> {
    if !old.is_empty() {
        // With `= ANY`, Postgres may read the whole list again for each row.
        let sql = "DELETE FROM bookings WHERE ctid = ANY(ARRAY(
                       SELECT (SELECT ctid FROM bookings WHERE call = $1 AND entry = old) FROM unnest($2::int8[]) old))";
        run(db, query(sql).bind(call).bind(old)).await?;
    }
    if !new.is_empty() {
        let sql = "INSERT INTO bookings SELECT * FROM jsonb_populate_recordset(NULL::bookings, $1)";
        run(db, query(sql).bind(Json(new))).await?;
    }
    Ok(())
}
