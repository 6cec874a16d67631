//! Changes that came with an idempotency key, and their answers.

use sqlx::query;

use super::{Db, Result, run};

/// A key counts only on the method and path that it was sent to.
#[derive(Debug, Clone)]
pub struct Key {
    pub route: String,
    pub key: String,
}

#[derive(Debug, Clone)]
pub struct Answer {
    pub status: u16,
    pub media_type: String,
    pub body: Vec<u8>,
}

pub struct Earlier {
    pub request_sha256: Vec<u8>,
    /// `None` until it has been given, and for ever if the service died first.
    pub answer: Option<Answer>,
}

/// Waits for a transaction that has taken the key, and says whether it was free.
pub async fn take(db: &mut Db, Key { route, key }: &Key, request_sha256: &[u8]) -> Result<bool> {
    let sql = "INSERT INTO keyed_changes (route, key, request_sha256) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING";
    Ok(run(db, query(sql).bind(route).bind(key).bind(request_sha256)).await? == 1)
}

pub async fn keep_answer(db: &mut Db, Key { route, key }: &Key, answer: &Answer) -> Result<()> {
    let sql = "UPDATE keyed_changes SET status = $3, media_type = $4, answer = $5 WHERE route = $1 AND key = $2";
    let status = i32::from(answer.status);
    run(db, query(sql).bind(route).bind(key).bind(status).bind(&answer.media_type).bind(&answer.body)).await.map(drop)
}

pub async fn earlier(db: &mut Db, Key { route, key }: &Key) -> Result<Option<Earlier>> {
    type Row = (Vec<u8>, Option<i32>, Option<String>, Option<Vec<u8>>);
    let sql = "SELECT request_sha256, status, media_type, answer FROM keyed_changes WHERE route = $1 AND key = $2";
    let row: Option<Row> = sqlx::query_as(sql).bind(route).bind(key).fetch_optional(db).await?;
    Ok(row.map(|(request_sha256, status, media_type, body)| {
        let answer = || Some(Answer { status: status?.try_into().ok()?, media_type: media_type?, body: body? });
        Earlier { request_sha256, answer: answer() }
    }))
}

pub async fn expire(db: &mut Db, hours: u32) -> Result<u64> {
    let sql = "DELETE FROM keyed_changes WHERE (route, key) IN (SELECT route, key FROM keyed_changes
                   WHERE created_at < now() - $1 * interval '1 hour' FOR UPDATE SKIP LOCKED)";
    run(db, query(sql).bind(f64::from(hours))).await
}
