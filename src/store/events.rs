//! The append-only log of changes, which is also the feed for other systems.

use serde::{Deserialize, Serialize};
use serde_json::Value;
use sqlx::query;
use sqlx::types::Json;
use utoipa::ToSchema;

use super::{Db, Result, all, lock_names, run};
use crate::terminal::NewEvent;
use crate::yard::{ContainerNumber, Time};

/// What happened, as it was stored. Another release may have written it, so its kind is only text.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Change {
    /// Such as `container.arrived` or `call.updated`. New kinds may appear.
    #[schema(example = "container.arrived")]
    pub kind: String,
    pub block: Option<String>,
    pub call: Option<String>,
    pub container: Option<ContainerNumber>,
    /// The facts, which depend on the kind. The schema `EventKind` has them.
    #[schema(value_type = Object)]
    pub detail: Value,
}

/// A change, with who made it and when.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Event {
    /// The cursor. Ids rise in the order of commit, with gaps.
    pub id: i64,
    #[schema(value_type = String, format = DateTime)]
    pub at: Time,
    /// The name of the key, or `local` where there are none.
    pub actor: String,
    #[serde(flatten)]
    pub change: Change,
}

/// The last step before a commit. Its lock makes ids rise in commit order, so that a cursor never skips one.
pub async fn append(db: &mut Db, actor: &str, changes: &[NewEvent]) -> Result<()> {
    if changes.is_empty() {
        return Ok(());
    }
    lock_names(db, "feed", &[String::new()]).await?;
    let sql = "INSERT INTO events (at, actor, kind, block, call, container, detail)
               SELECT statement_timestamp(), $1, kind, block, call, container, detail
               FROM jsonb_populate_recordset(NULL::events, $2) WITH ORDINALITY ORDER BY ordinality";
    run(db, query(sql).bind(actor).bind(Json(changes))).await.map(drop)
}

pub async fn after(db: &mut Db, cursor: i64, limit: i64) -> Result<Vec<Event>> {
    all(db, query("SELECT to_json(e) FROM events e WHERE id > $1 ORDER BY id LIMIT $2").bind(cursor).bind(limit)).await
}

/// The id of the newest event that retention has deleted, and of the newest of all. Each is 0 if there is none.
pub async fn span(db: &mut Db) -> Result<(i64, i64)> {
    let sql = "SELECT pruned, greatest(pruned, (SELECT max(id) FROM events))
               FROM coalesce((SELECT last_id FROM pruned_events), 0) pruned";
    sqlx::query_as(sql).fetch_one(db).await
}

/// The box's latest events, oldest first.
pub async fn of_container(db: &mut Db, number: &ContainerNumber, limit: i64) -> Result<Vec<Event>> {
    let sql =
        "SELECT to_json(e) FROM (SELECT * FROM events WHERE container = $1 ORDER BY id DESC LIMIT $2) e ORDER BY id";
    all(db, query(sql).bind(number.as_str()).bind(limit)).await
}
