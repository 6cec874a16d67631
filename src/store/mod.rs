//! SQL, and the private Postgres. Each table has a file with its statements.
//!
//! Rows travel as JSON (`to_json` out, `jsonb_populate_recordset` in), so that serde maps the columns and any
//! number of rows takes one statement.
//!
//! Every transaction takes its locks in this order, which rules out deadlock: an arrival's idempotency key, the turn to follow moves, a crane, bills,
//! discharge lists, calls, blocks, a service or the turn to learn from visits, any other change's key, the event feed.
//! Several of a kind are taken sorted.

pub mod arrivals;
pub mod backup;
pub mod blocks;
pub mod bookings;
pub mod calls;
pub mod columns;
pub mod containers;
pub mod cranes;
pub mod events;
pub mod handovers;
pub mod history;
pub mod imports;
pub mod jobs;
pub mod keyed;
pub mod keys;
pub mod load_outs;
pub mod messages;
pub mod moves;
mod pool;
pub mod private;
pub mod retention;
pub mod schema;
pub mod twin;
pub mod url;
pub mod visits;

pub use pool::{Store, Tx};
use serde::de::DeserializeOwned;
use sqlx::postgres::PgArguments;
use sqlx::types::Json;
use sqlx::{Postgres, Row};

pub type Db = sqlx::PgConnection;
pub type Result<T> = sqlx::Result<T>;
type Query<'a> = sqlx::query::Query<'a, Postgres, PgArguments>;

/// The rows of a query whose one column is JSON.
async fn all<T: DeserializeOwned>(db: &mut Db, query: Query<'_>) -> Result<Vec<T>> {
    query.fetch_all(db).await?.iter().map(|row| Ok(row.try_get::<Json<T>, _>(0)?.0)).collect()
}

async fn first<T: DeserializeOwned>(db: &mut Db, query: Query<'_>) -> Result<Option<T>> {
    Ok(all(db, query).await?.into_iter().next())
}

/// Runs a statement, and counts the rows that it changed.
async fn run(db: &mut Db, query: Query<'_>) -> Result<u64> {
    Ok(query.execute(db).await?.rows_affected())
}

/// Locks names until the transaction ends. Unlike a row lock, it works for what does not exist yet.
async fn lock_names(db: &mut Db, kind: &str, names: &[String]) -> Result<()> {
    let sql = "SELECT pg_advisory_xact_lock(key) FROM
               (SELECT hashtextextended($1 || ':' || name, 0) AS key FROM unnest($2::text[]) name ORDER BY 1) sorted";
    run(db, sqlx::query(sql).bind(kind).bind(names)).await.map(drop)
}
