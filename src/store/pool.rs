//! Connections.

use std::time::Duration;

use sqlx::pool::PoolConnection;
use sqlx::postgres::{PgConnectOptions, PgPoolOptions};
use sqlx::{ConnectOptions, Connection, Executor, PgPool, Postgres};

use super::{Db, Result};

pub type Tx = sqlx::Transaction<'static, Postgres>;

/// How long a request waits for a connection before it is told that the database is away.
const CONNECT_WAIT: Duration = Duration::from_secs(3);
/// How long a connection may take over a ping before it is given up.
const PING_WAIT: Duration = Duration::from_secs(1);
/// A connection that answered as it came back to the pool this recently is not asked again.
const JUST_USED: Duration = Duration::from_millis(50);

/// An answered slot must be on disk, whatever the server's default. A frozen replica must not keep its locks.
const SESSION: &str = "SET jit = off; SET lock_timeout = '20s'; SET idle_in_transaction_session_timeout = '60s';
    SET default_transaction_isolation = 'read committed';
    SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'";

/// The pool's own ping waits for ever, so a server that vanished in a failover would keep every connection in use.
async fn answers(db: &mut Db) -> Result<bool> {
    tokio::time::timeout(PING_WAIT, db.ping()).await.unwrap_or(Err(sqlx::Error::PoolTimedOut)).map(|()| true)
}

/// Separate pools, so that neither dashboards nor imports can take the gate's connections.
#[derive(Debug, Clone)]
pub struct Store {
    gate: PgPool,
    changes: PgPool,
    reads: PgPool,
    door: PgPool,
}

impl Store {
    pub const GATE_CONNECTIONS: u32 = 12;
    const CHANGE_CONNECTIONS: u32 = 6;
    const READ_CONNECTIONS: u32 = 8;
    const DOOR_CONNECTIONS: u32 = 4;

    /// Connects only when first used.
    pub fn new(options: PgConnectOptions) -> Self {
        let options = options.application_name("stackplan").disable_statement_logging();
        let pool = |size: u32| {
            PgPoolOptions::new()
                .max_connections(size)
                .acquire_timeout(CONNECT_WAIT)
                .after_connect(|db, _| Box::pin(async move { db.execute(SESSION).await.map(drop) }))
                .test_before_acquire(false)
                .before_acquire(|db, age| Box::pin(async move { Ok(age.idle_for < JUST_USED || answers(db).await?) }))
                .after_release(|db, _| Box::pin(answers(db)))
                .connect_lazy_with(options.clone())
        };
        Self {
            gate: pool(Self::GATE_CONNECTIONS),
            changes: pool(Self::CHANGE_CONNECTIONS),
            reads: pool(Self::READ_CONNECTIONS),
            door: pool(Self::DOOR_CONNECTIONS),
        }
    }

    pub async fn begin_arrival(&self) -> Result<Tx> {
        self.gate.begin().await
    }

    pub async fn begin(&self) -> Result<Tx> {
        self.changes.begin().await
    }

    /// A view of one instant, which takes no locks.
    pub async fn snapshot(&self) -> Result<Tx> {
        self.reads.begin_with("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY").await
    }

    /// For reads of one statement.
    pub async fn reader(&self) -> Result<PoolConnection<Postgres>> {
        self.reads.acquire().await
    }

    /// For checking keys, which every request does.
    pub async fn doorkeeper(&self) -> Result<PoolConnection<Postgres>> {
        self.door.acquire().await
    }

    /// Whether the database takes writes: a standby answers, but cannot serve the gate.
    pub async fn is_writable(&self) -> Result<bool> {
        sqlx::query_scalar("SELECT NOT pg_is_in_recovery()").fetch_one(&self.door).await
    }
}
