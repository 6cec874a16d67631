//! Deletes the past, a little at a time. It keeps all that an open call, a box in the yard or the forecast needs.

use sqlx::{Executor, query};

use super::{Db, Result, run};
use crate::forecast::REMEMBERED_CALLS;
use crate::yard::Time;

/// What one round deletes at most, so that it ends within a second or so.
const MOST_CALLS: i64 = 5;
const MOST_ROWS: i64 = 10_000;

/// Each takes the ids of some closed calls. A row goes before those that it refers to.
const OF_CALLS: [&str; 10] = [
    "DELETE FROM applied_messages WHERE arrival IN (SELECT id FROM arrivals WHERE call = ANY($1))",
    "DELETE FROM dcsa_events WHERE arrival IN (SELECT id FROM arrivals WHERE call = ANY($1))",
    "DELETE FROM arrivals WHERE call = ANY($1)",
    "DELETE FROM bookings WHERE call = ANY($1)",
    "DELETE FROM message_dates WHERE call = ANY($1)",
    "DELETE FROM load_outs WHERE call = ANY($1)",
    "DELETE FROM load_choices WHERE call = ANY($1)",
    "DELETE FROM stow_plans WHERE call = ANY($1)",
    "DELETE FROM listed_boxes WHERE call = ANY($1)",
    "DELETE FROM calls WHERE id = ANY($1)",
];

/// Each takes a time and a number of rows. These rows name no call, so any that is younger than an open call may be of it.
const OF_NO_CALL: [&str; 6] = [
    "DELETE FROM moves WHERE serial IN (SELECT serial FROM moves WHERE stored_at < $1 LIMIT $2)",
    "DELETE FROM twin_moves WHERE serial IN (SELECT serial FROM twin_moves WHERE stored_at < $1 LIMIT $2)",
    "DELETE FROM handovers WHERE id IN (SELECT id FROM handovers h WHERE stored_at < $1
         AND NOT EXISTS (SELECT FROM containers WHERE number = ANY(h.containers)) LIMIT $2)",
    "DELETE FROM applied_messages WHERE fingerprint IN
         (SELECT fingerprint FROM applied_messages WHERE applied_at < $1 AND arrival IS NULL LIMIT $2)",
    "DELETE FROM dcsa_events WHERE id IN (SELECT id FROM dcsa_events WHERE stored_at < $1 AND arrival IS NULL LIMIT $2)",
    "DELETE FROM crane_jobs WHERE id IN (SELECT id FROM crane_jobs WHERE issued_at < $1 AND status <> 'open' LIMIT $2)",
];

/// One round, inside a transaction. A replica that finds another at it does nothing.
pub async fn prune(db: &mut Db, before: Time) -> Result<()> {
    let sql = "SELECT pg_try_advisory_xact_lock(hashtextextended('retention', 0))";
    if !sqlx::query_scalar(sql).fetch_one(&mut *db).await? {
        return Ok(());
    }
    prune_calls(db, before).await?;
    prune_events(db, before).await?;
    let sql = "SELECT least($1, min(registered_at)) FROM calls WHERE status = 'open'";
    let before_open_calls: Time = sqlx::query_scalar(sql).bind(before).fetch_one(&mut *db).await?;
    for sql in OF_NO_CALL {
        run(db, query(sql).bind(before_open_calls).bind(MOST_ROWS)).await?;
    }
    let sql = "DELETE FROM past_calls p WHERE serial <=
                   (SELECT serial FROM past_calls WHERE service = p.service ORDER BY serial DESC OFFSET $1 LIMIT 1)";
    run(db, query(sql).bind(REMEMBERED_CALLS as i64)).await.map(drop)
}

/// A call stays while a gate may still repeat one of its arrivals.
async fn prune_calls(db: &mut Db, before: Time) -> Result<()> {
    let sql = "SELECT id FROM calls c WHERE status <> 'open' AND changed_at < $1
                   AND NOT EXISTS (SELECT FROM arrivals a JOIN idempotency_keys k ON k.arrival = a.id WHERE a.call = c.id)
               ORDER BY changed_at LIMIT $2";
    let ids: Vec<String> = sqlx::query_scalar(sql).bind(before).bind(MOST_CALLS).fetch_all(&mut *db).await?;
    for sql in OF_CALLS.into_iter().filter(|_| !ids.is_empty()) {
        run(db, query(sql).bind(&ids)).await?;
    }
    Ok(())
}

async fn prune_events(db: &mut Db, before: Time) -> Result<()> {
    db.execute("SET LOCAL stackplan.pruning = on").await?;
    let sql = "WITH gone AS (
                   DELETE FROM events WHERE id IN (
                       SELECT id FROM events e WHERE at < $1
                           AND NOT EXISTS (SELECT FROM calls WHERE id = e.call AND (status = 'open' OR changed_at >= $1))
                           AND NOT EXISTS (SELECT FROM containers WHERE number = e.container)
                       ORDER BY at LIMIT $2)
                   RETURNING id)
               INSERT INTO pruned_events (last_id) SELECT max(id) FROM gone HAVING count(*) > 0
               ON CONFLICT (is_only) DO UPDATE SET last_id = greatest(pruned_events.last_id, excluded.last_id)";
    run(db, query(sql).bind(before).bind(MOST_ROWS)).await.map(drop)
}
