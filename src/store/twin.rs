//! The twin yard, and the news that it has yet to hear.

use sqlx::query;
use uuid::Uuid;

use super::{Db, Result, all, run};
use crate::terminal::News;
use crate::yard::Time;

/// Another replica takes the twin over if its player has not been heard of for so long.
const LEASE_S: f64 = 10.0;

/// How far one life of the twin has come.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Position {
    pub generation: Uuid,
    pub heard: i64,
}

/// `None` if there is no twin, and false until the yard has been copied. Under the feed's lock it holds until the commit.
pub async fn is_started(db: &mut Db) -> Result<Option<bool>> {
    sqlx::query_scalar("SELECT state IS NOT NULL FROM twin").fetch_optional(db).await
}

/// Under the feed's lock, so that serials rise in the order of commit.
pub async fn tell(db: &mut Db, news: &[News]) -> Result<()> {
    let sql = "INSERT INTO twin_news (at, news) SELECT (one ->> 0)::timestamptz, one -> 1
               FROM json_array_elements($1::json) WITH ORDINALITY AS told (one, turn) ORDER BY turn";
    let rows = Vec::from_iter(news.iter().map(|one| (one.at(), one)));
    let rows = serde_json::to_string(&rows).map_err(|error| sqlx::Error::Encode(error.into()))?;
    if news.is_empty() { Ok(()) } else { run(db, query(sql).bind(rows)).await.map(drop) }
}

/// Takes the turn to follow moves, or to start or stop the twin, until the transaction ends.
pub async fn take_turn(db: &mut Db) -> Result<()> {
    run(db, query("SELECT pg_advisory_xact_lock(hashtextextended('twin', 0))")).await.map(drop)
}

/// From its commit on, news are kept. A twin that was there ends.
pub async fn begin_life(db: &mut Db) -> Result<()> {
    run(db, query("DELETE FROM twin")).await?;
    run(db, query("INSERT INTO twin (generation) VALUES ($1)").bind(Uuid::now_v7())).await.map(drop)
}

pub async fn end_life(db: &mut Db) -> Result<()> {
    run(db, query("DELETE FROM twin")).await?;
    run(db, query("DELETE FROM twin_news")).await.map(drop)
}

/// The generation that waits for its copy of the yard, and the last news that such a copy would hold.
pub async fn unborn(db: &mut Db) -> Result<Option<Position>> {
    let sql = "SELECT generation, coalesce((SELECT max(serial) FROM twin_news), 0) FROM twin WHERE state IS NULL";
    Ok(sqlx::query_as(sql).fetch_optional(db).await?.map(|(generation, heard)| Position { generation, heard }))
}

pub async fn keep_first_state(db: &mut Db, at: Position, state: &str) -> Result<()> {
    let sql = "UPDATE twin SET state = $3, heard = $2, saved = $2 WHERE generation = $1 AND state IS NULL";
    run(db, query(sql).bind(at.generation).bind(at.heard).bind(state)).await.map(drop)
}

/// Gives this replica the twin for a while, if it has news to hear and no other is playing it.
pub async fn lease(db: &mut Db, player: Uuid) -> Result<Option<Position>> {
    let sql = "UPDATE twin SET player = $1, leased_until = now() + $2 * interval '1 second'
               WHERE state IS NOT NULL AND (player IS NULL OR player = $1 OR leased_until < now())
                   AND EXISTS (SELECT FROM twin_news WHERE serial > heard)
               RETURNING generation, heard";
    let row = sqlx::query_as(sql).bind(player).bind(LEASE_S).fetch_optional(db).await?;
    Ok(row.map(|(generation, heard)| Position { generation, heard }))
}

pub async fn state(db: &mut Db) -> Result<Option<(Position, String)>> {
    let row =
        sqlx::query_as("SELECT generation, saved, state FROM twin WHERE state IS NOT NULL").fetch_optional(db).await?;
    Ok(row.map(|(generation, heard, state)| (Position { generation, heard }, state)))
}

/// The last news that the stored state has heard.
pub async fn saved(db: &mut Db) -> Result<Option<i64>> {
    sqlx::query_scalar("SELECT saved FROM twin").fetch_optional(db).await
}

/// With their serials.
pub async fn news_between(db: &mut Db, [after, last]: [i64; 2], limit: i64) -> Result<Vec<(i64, News)>> {
    let sql = "SELECT json_build_array(serial, news) FROM twin_news WHERE serial > $1 AND serial <= $2 ORDER BY serial LIMIT $3";
    all(db, query(sql).bind(after).bind(last).bind(limit)).await
}

/// Says whether the twin still stood at `from`. If not, another replica has stored the same lifts.
pub async fn advance(db: &mut Db, from: Position, heard: i64) -> Result<bool> {
    let sql = "UPDATE twin SET heard = $3 WHERE generation = $1 AND heard = $2";
    Ok(run(db, query(sql).bind(from.generation).bind(from.heard).bind(heard)).await? == 1)
}

/// After `advance`, in its transaction.
pub async fn keep_state(db: &mut Db, state: &str) -> Result<()> {
    run(db, query("UPDATE twin SET state = $1, saved = heard").bind(state)).await?;
    run(db, query("DELETE FROM twin_news WHERE serial <= (SELECT saved FROM twin)")).await.map(drop)
}

/// When it started, the last news that it has heard, and the last that it must hear for all moves before `until`.
pub async fn progress(db: &mut Db, until: Time) -> Result<Option<(Time, i64, i64)>> {
    let sql = "SELECT started_at, heard, greatest(heard, coalesce(
                   (SELECT min(serial) - 1 FROM twin_news WHERE at IS NOT NULL
                        AND serial > coalesce((SELECT max(serial) FROM twin_news WHERE at < $1), 0)),
                   (SELECT max(serial) FROM twin_news))) FROM twin";
    sqlx::query_as(sql).bind(until).fetch_optional(db).await
}
