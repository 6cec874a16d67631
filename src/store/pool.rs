//! Connections.

use std::time::Duration;

use sqlx::pool::PoolConnection;
use sqlx::postgres::{PgConnectOptions, PgPoolOptions};
use sqlx::{ConnectOptions, Executor, PgPool, Postgres, Row};

use super::{Db, Result};

pub type Tx = sqlx::Transaction<'static, Postgres>;

/// How long a request waits for a connection before it is told that the database is away.
const CONNECT_WAIT: Duration = Duration::from_secs(3);
/// How long a connection may take over its check before it is given up.
const CHECK_WAIT: Duration = Duration::from_secs(1);
/// A connection that passed its check as it came back to the pool this recently is not asked again.
const JUST_USED: Duration = Duration::from_millis(50);
/// Readiness is asked of a connection no older than this, since an old one keeps the settings that it began with.
const FRESH: Duration = Duration::from_secs(1);

/// An answered slot must be on disk, whatever the server's default. A frozen replica must not keep its locks. A
/// connection that was given up must not go on waiting for one: Postgres 14 and later can notice that it has closed.
const SESSION: &str = "SET jit = off; SET idle_in_transaction_session_timeout = '60s';
    SET default_transaction_isolation = 'read committed'; SET extra_float_digits = 2;
    SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off';
    SELECT set_config('client_connection_check_interval', '100ms', false)
    WHERE current_setting('server_version_num')::integer >= 140000";
/// For a request with the gate's deadline, a wait for a lock ends just before that does.
const PROMPT: &str = "SET lock_timeout = '7s'";
const PATIENT: &str = "SET lock_timeout = '20s'";

async fn set_up(db: &mut Db, patience: &'static str) -> Result<()> {
    db.execute(SESSION).await?;
    db.execute(patience).await.map(drop)
}

/// A connection that cannot write is not kept: after a failover it would still lead to the standby. The pool's own
/// ping would pass it, and would wait for ever on a server that has vanished.
async fn can_write(db: &mut Db) -> Result<bool> {
    let answer = tokio::time::timeout(CHECK_WAIT, db.fetch_one("SHOW transaction_read_only")).await;
    Ok(answer.unwrap_or(Err(sqlx::Error::PoolTimedOut))?.try_get::<&str, _>(0)? == "off")
}

/// Separate pools, so that neither dashboards nor imports can take the gate's connections.
#[derive(Debug, Clone)]
pub struct Store {
    gate: PgPool,
    changes: PgPool,
    reads: PgPool,
    door: PgPool,
    probe: PgPool,
}

impl Store {
    pub const GATE_CONNECTIONS: u32 = 12;
    const CHANGE_CONNECTIONS: u32 = 6;
    const READ_CONNECTIONS: u32 = 7;
    const DOOR_CONNECTIONS: u32 = 4;

    /// Connects only when first used.
    pub fn new(options: PgConnectOptions) -> Self {
        let options = options.application_name("stackplan").disable_statement_logging();
        let pool = |size: u32, patience: &'static str, lifetime: Duration| {
            PgPoolOptions::new()
                .max_connections(size)
                .acquire_timeout(CONNECT_WAIT)
                .after_connect(move |db, _| Box::pin(set_up(db, patience)))
                .test_before_acquire(false)
                .before_acquire(move |db, held| {
                    Box::pin(
                        async move { Ok(held.age < lifetime && (held.idle_for < JUST_USED || can_write(db).await?)) },
                    )
                })
                .after_release(|db, _| Box::pin(can_write(db)))
                .connect_lazy_with(options.clone())
        };
        Self {
            gate: pool(Self::GATE_CONNECTIONS, PROMPT, Duration::MAX),
            changes: pool(Self::CHANGE_CONNECTIONS, PATIENT, Duration::MAX),
            reads: pool(Self::READ_CONNECTIONS, PROMPT, Duration::MAX),
            door: pool(Self::DOOR_CONNECTIONS, PROMPT, Duration::MAX),
            probe: pool(1, PROMPT, FRESH),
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

    /// Whether a new connection can write. A standby or a read-only database answers, but cannot serve the gate.
    pub async fn is_writable(&self) -> Result<bool> {
        can_write(&mut *self.probe.acquire().await?).await
    }
}
