//! Discharge lists, and news of bills.

use std::collections::BTreeMap;

use sqlx::query;
use sqlx::types::Json;

use super::{Db, Result, all, lock_names, run};
use crate::terminal::{BillNews, ListedBox, StillAboard};
use crate::yard::{ContainerNumber, Time};

/// News of a bill with no box here or to come is dropped after so many days, since lines use their numbers again.
const BILL_KEPT_DAYS: f64 = 60.0;

/// `bills` are keys, and `lists` the ids of calls.
pub async fn lock(db: &mut Db, bills: &[String], lists: &[String]) -> Result<()> {
    for (kind, names) in [("bill", bills), ("discharge list", lists)] {
        if !names.is_empty() {
            lock_names(db, kind, names).await?;
        }
    }
    Ok(())
}

/// By number.
pub async fn list(db: &mut Db, call: &str, after: &str, limit: i64) -> Result<Vec<ListedBox>> {
    let sql = "SELECT to_json(l) FROM listed_boxes l WHERE call = $1 AND number > $2 ORDER BY number LIMIT $3";
    all(db, query(sql).bind(call).bind(after).bind(limit)).await
}

/// These boxes of the call's list, and so many of its imports that are aboard, picked by their numbers' last digits.
pub async fn with_sample(db: &mut Db, call: &str, numbers: &[ContainerNumber], sample: i64) -> Result<Vec<ListedBox>> {
    let numbers = Vec::from_iter(numbers.iter().map(ContainerNumber::as_str));
    let sql = r#"SELECT to_json(l) FROM listed_boxes l WHERE call = $1 AND number = ANY($2)
                 UNION ALL (SELECT to_json(l) FROM listed_boxes l WHERE call = $1 AND discharge IS NULL AND import_teu > 0
                            ORDER BY reverse(number) COLLATE "C" LIMIT $3)"#;
    all(db, query(sql).bind(call).bind(numbers).bind(sample)).await
}

/// The box with this number, or those of the bill with this key, that open calls have still to discharge.
pub async fn aboard(db: &mut Db, number: Option<&ContainerNumber>, bill: Option<&str>) -> Result<Vec<ListedBox>> {
    let sql = "SELECT to_json(l) FROM listed_boxes l JOIN calls c ON c.id = l.call
               WHERE discharge IS NULL AND (number = $1 OR bill = $2) AND c.status = 'open'";
    all(db, query(sql).bind(number.map(ContainerNumber::as_str)).bind(bill)).await
}

/// The calls that have these boxes still to discharge at that time. A ship may load its last box before it has discharged its last.
pub async fn calls_that_list(db: &mut Db, numbers: &[&ContainerNumber], at: Time) -> Result<Vec<String>> {
    let numbers = Vec::from_iter(numbers.iter().map(|number| number.as_str()));
    let sql = "SELECT DISTINCT call FROM listed_boxes l JOIN calls c ON c.id = l.call
               WHERE discharge IS NULL AND number = ANY($1)
                 AND (c.status = 'open' OR (c.status = 'loaded' AND c.departs_at > $2 - interval '2 days'))
               ORDER BY call";
    sqlx::query_scalar(sql).bind(numbers).bind(at).fetch_all(db).await
}

/// By open call.
pub async fn still_aboard(db: &mut Db) -> Result<BTreeMap<String, StillAboard>> {
    let sql = "SELECT json_build_array(id, json_build_object('boxes', ARRAY[short, long],
                   'blocks', CASE WHEN discharge_blocks = '{}' THEN blocks ELSE discharge_blocks END))
               FROM calls c, LATERAL (
                   SELECT count(*) FILTER (WHERE import_teu = 1) AS short, count(*) FILTER (WHERE import_teu = 2) AS long
                   FROM listed_boxes WHERE call = c.id AND discharge IS NULL) counted
               WHERE status = 'open' AND short + long > 0";
    Ok(all(db, query(sql)).await?.into_iter().collect())
}

/// The boxes in the call's list, and those of them that have been discharged.
pub async fn progress(db: &mut Db, call: &str) -> Result<(i64, i64)> {
    sqlx::query_as("SELECT count(*), count(discharge) FROM listed_boxes WHERE call = $1").bind(call).fetch_one(db).await
}

/// Deletes `old`, each a call and a number, then inserts `new`.
pub async fn replace_listed(db: &mut Db, old: &[&(String, ContainerNumber)], new: &[&ListedBox]) -> Result<()> {
    if !old.is_empty() {
        let (calls, numbers): (Vec<&str>, Vec<&str>) =
            old.iter().map(|(call, number)| (&**call, number.as_str())).unzip();
        let sql = "DELETE FROM listed_boxes WHERE ctid = ANY(ARRAY(
                       SELECT (SELECT ctid FROM listed_boxes WHERE call = old.call AND number = old.number)
                       FROM unnest($1::text[], $2::text[]) old (call, number)))";
        run(db, query(sql).bind(calls).bind(numbers)).await?;
    }
    if !new.is_empty() {
        let sql = "INSERT INTO listed_boxes (call, number, entry, discharge)
                   SELECT call, number, entry, discharge FROM jsonb_populate_recordset(NULL::listed_boxes, $1)";
        run(db, query(sql).bind(Json(new))).await?;
    }
    Ok(())
}

pub async fn bills(db: &mut Db, keys: &[String]) -> Result<Vec<BillNews>> {
    all(db, query("SELECT to_json(b) FROM unnest($1::text[]) bill JOIN bills b USING (bill)").bind(keys)).await
}

pub async fn keep_bills(db: &mut Db, bills: &[&BillNews]) -> Result<()> {
    let sql = "INSERT INTO bills (bill, released_at, began_at, appointment)
               SELECT bill, released_at, began_at, appointment FROM jsonb_populate_recordset(NULL::bills, $1)
               ON CONFLICT (bill) DO UPDATE SET released_at = excluded.released_at, began_at = excluded.began_at,
                   appointment = excluded.appointment, changed_at = now()";
    if bills.is_empty() { Ok(()) } else { run(db, query(sql).bind(Json(bills))).await.map(drop) }
}

pub async fn expire_bills(db: &mut Db) -> Result<()> {
    let sql = r#"DELETE FROM bills WHERE bill IN (
                     SELECT bill FROM bills b WHERE changed_at < now() - $1 * interval '1 day'
                         AND NOT EXISTS (SELECT FROM containers
                                         WHERE papers IS NOT NULL AND upper((papers ->> 'bill') COLLATE "C") = b.bill)
                         AND NOT EXISTS (SELECT FROM listed_boxes WHERE discharge IS NULL AND bill = b.bill)
                     FOR UPDATE SKIP LOCKED)"#;
    run(db, query(sql).bind(BILL_KEPT_DAYS)).await.map(drop)
}

pub async fn bill_keys(db: &mut Db) -> Result<Vec<String>> {
    sqlx::query_scalar("SELECT bill FROM bills").fetch_all(db).await
}
