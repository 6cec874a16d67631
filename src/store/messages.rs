//! What must be remembered of messages, since they come twice, early and out of order.

use sqlx::query;
use sqlx::types::Json;

use super::{Db, Result, all, run};
use crate::messages::{Applied, EventVersion, Mark};
use crate::terminal::{Arrival, VerifiedWeight};
use crate::yard::ContainerNumber;

/// A box that has not come in this many days is on another trip, with another weight.
const WEIGHT_KEPT_DAYS: f64 = 60.0;

pub async fn events(db: &mut Db, ids: &[&str]) -> Result<Vec<(EventVersion, Option<Arrival>)>> {
    let sql = "SELECT json_build_array(to_json(e), (SELECT to_json(a) FROM arrivals a WHERE a.id = e.arrival))
               FROM dcsa_events e WHERE id = ANY($1)";
    all(db, query(sql).bind(ids)).await
}

/// `events` are sorted by id, so that rival writers cannot deadlock.
pub async fn keep_events(db: &mut Db, events: &[&EventVersion]) -> Result<()> {
    let sql = "INSERT INTO dcsa_events (id, updated_at, arrival, retracted)
               SELECT id, updated_at, arrival, retracted FROM jsonb_populate_recordset(NULL::dcsa_events, $1)
               ON CONFLICT (id) DO UPDATE SET updated_at = excluded.updated_at, arrival = excluded.arrival,
                   retracted = excluded.retracted, stored_at = now()";
    if events.is_empty() { Ok(()) } else { run(db, query(sql).bind(Json(events))).await.map(drop) }
}

/// Those of the fingerprints that have been applied, each with the arrival that it led to.
pub async fn applied(db: &mut Db, fingerprints: &[&str]) -> Result<Vec<(String, Option<Arrival>)>> {
    let sql = "SELECT json_build_array(fingerprint, (SELECT to_json(a) FROM arrivals a WHERE a.id = m.arrival))
               FROM unnest($1::text[]) fingerprint JOIN applied_messages m USING (fingerprint)";
    all(db, query(sql).bind(fingerprints)).await
}

/// In sorted order, so that rival writers cannot deadlock.
pub async fn keep_applied(db: &mut Db, applied: &[Applied]) -> Result<()> {
    let sql = "INSERT INTO applied_messages (fingerprint, arrival)
               SELECT fingerprint, arrival FROM jsonb_populate_recordset(NULL::applied_messages, $1) ORDER BY 1
               ON CONFLICT DO NOTHING";
    run(db, query(sql).bind(Json(applied))).await.map(drop)
}

pub async fn marks(db: &mut Db, calls: &[String]) -> Result<Vec<Mark>> {
    all(db, query("SELECT to_json(d) FROM message_dates d WHERE call = ANY($1)").bind(calls)).await
}

pub async fn keep_marks(db: &mut Db, marks: &[Mark]) -> Result<()> {
    let sql = "INSERT INTO message_dates SELECT * FROM jsonb_populate_recordset(NULL::message_dates, $1)
               ON CONFLICT (call, subject) DO UPDATE SET sent_at = excluded.sent_at";
    run(db, query(sql).bind(Json(marks))).await.map(drop)
}

pub async fn weights(db: &mut Db, numbers: &[&ContainerNumber]) -> Result<Vec<VerifiedWeight>> {
    let numbers: Vec<&str> = numbers.iter().map(|number| number.as_str()).collect();
    let sql = "SELECT to_json(w) FROM verified_weights w
               WHERE number = ANY($1) AND stored_at > now() - $2 * interval '1 day'";
    all(db, query(sql).bind(numbers).bind(WEIGHT_KEPT_DAYS)).await
}

/// `weights` are sorted by number. No lock covers a box that no call knows, so the dates are compared here too.
pub async fn keep_weights(db: &mut Db, weights: &[&VerifiedWeight]) -> Result<()> {
    let sql = "INSERT INTO verified_weights AS w (number, weight_kg, sent_at)
               SELECT number, weight_kg, sent_at FROM jsonb_populate_recordset(NULL::verified_weights, $1)
               ON CONFLICT (number) DO UPDATE
               SET weight_kg = excluded.weight_kg, sent_at = excluded.sent_at, stored_at = now()
               WHERE (excluded.sent_at < w.sent_at) IS NOT TRUE OR w.stored_at <= now() - $2 * interval '1 day'";
    run(db, query(sql).bind(Json(weights)).bind(WEIGHT_KEPT_DAYS)).await.map(drop)
}

/// For boxes that have left, and will weigh something else when they come again.
pub async fn forget_weights(db: &mut Db, numbers: &[ContainerNumber]) -> Result<()> {
    if numbers.is_empty() {
        return Ok(());
    }
    let numbers: Vec<&str> = numbers.iter().map(|number| number.as_str()).collect();
    run(db, query("DELETE FROM verified_weights WHERE number = ANY($1)").bind(numbers)).await.map(drop)
}

pub async fn expire_weights(db: &mut Db) -> Result<()> {
    let sql = "DELETE FROM verified_weights WHERE number IN (SELECT number FROM verified_weights
                   WHERE stored_at <= now() - $1 * interval '1 day' FOR UPDATE SKIP LOCKED)";
    run(db, query(sql).bind(WEIGHT_KEPT_DAYS)).await.map(drop)
}
