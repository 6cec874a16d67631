//! What must be remembered of messages, since they come twice, early and out of order.

use serde::{Deserialize, Serialize};
use sqlx::query;
use sqlx::types::Json;

use super::{Db, Result, all, lock_names, run};
use crate::yard::{ContainerNumber, Time, Weight};

/// A box that has not come in this many days is on another trip, with another weight.
const WEIGHT_KEPT_DAYS: f64 = 60.0;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct MessageDate {
    pub call: String,
    pub subject: String,
    pub sent_at: Time,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct VerifiedWeight {
    pub number: ContainerNumber,
    pub weight_kg: Weight,
    pub sent_at: Option<Time>,
}

/// Makes batches of messages take turns. It stands where an arrival's idempotency key does in the lock order.
pub async fn lock(db: &mut Db) -> Result<()> {
    lock_names(db, "messages", &[String::new()]).await
}

/// Those of the fingerprints that have been applied.
pub async fn applied(db: &mut Db, fingerprints: &[&str]) -> Result<Vec<String>> {
    let sql = "SELECT fingerprint FROM applied_messages WHERE fingerprint = ANY($1)";
    sqlx::query_scalar(sql).bind(fingerprints).fetch_all(db).await
}

pub async fn mark_applied(db: &mut Db, fingerprints: &[String]) -> Result<()> {
    let sql = "INSERT INTO applied_messages (fingerprint) SELECT unnest($1::text[]) ON CONFLICT DO NOTHING";
    run(db, query(sql).bind(fingerprints)).await.map(drop)
}

pub async fn dates(db: &mut Db, calls: &[String]) -> Result<Vec<MessageDate>> {
    all(db, query("SELECT to_json(d) FROM message_dates d WHERE call = ANY($1)").bind(calls)).await
}

pub async fn keep_dates(db: &mut Db, dates: &[MessageDate]) -> Result<()> {
    let sql = "INSERT INTO message_dates SELECT * FROM jsonb_populate_recordset(NULL::message_dates, $1)
               ON CONFLICT (call, subject) DO UPDATE SET sent_at = excluded.sent_at";
    run(db, query(sql).bind(Json(dates))).await.map(drop)
}

pub async fn weights(db: &mut Db, numbers: &[&ContainerNumber]) -> Result<Vec<VerifiedWeight>> {
    let numbers: Vec<&str> = numbers.iter().map(|number| number.as_str()).collect();
    let sql = "SELECT to_json(w) FROM verified_weights w
               WHERE number = ANY($1) AND stored_at > now() - $2 * interval '1 day'";
    all(db, query(sql).bind(numbers).bind(WEIGHT_KEPT_DAYS)).await
}

pub async fn keep_weights(db: &mut Db, weights: &[&VerifiedWeight]) -> Result<()> {
    let sql = "INSERT INTO verified_weights (number, weight_kg, sent_at)
               SELECT number, weight_kg, sent_at FROM jsonb_populate_recordset(NULL::verified_weights, $1)
               ON CONFLICT (number) DO UPDATE
               SET weight_kg = excluded.weight_kg, sent_at = excluded.sent_at, stored_at = now()";
    run(db, query(sql).bind(Json(weights))).await.map(drop)
}

/// For boxes that have left, and will weigh something else when they come again.
pub async fn forget_weights(db: &mut Db, numbers: &[&ContainerNumber]) -> Result<()> {
    let numbers: Vec<&str> = numbers.iter().map(|number| number.as_str()).collect();
    run(db, query("DELETE FROM verified_weights WHERE number = ANY($1)").bind(numbers)).await.map(drop)
}
