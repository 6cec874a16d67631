//! Connections.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use sqlx::pool::PoolConnection;
use sqlx::postgres::{PgConnectOptions, PgPoolOptions};
use sqlx::{ConnectOptions, Connection, Executor, PgPool, Postgres, Row};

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

/// An answered slot must be on disk, whatever the server's default. A frozen replica must not keep its locks.
const SESSION: &str = "SET jit = off; SET idle_in_transaction_session_timeout = '60s';
    SET default_transaction_isolation = 'read committed'; SET extra_float_digits = 2;
    SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'";
/// A connection that was given up must not go on waiting for a lock. Postgres can notice that it has closed, but not
/// before version 14, and not on Windows.
const WATCHFUL: &str = "SET client_connection_check_interval = '100ms'";
/// Takes a new page of disk and commits, as the gate must, and leaves nothing behind.
const TRIAL_WRITE: &str = "CREATE TEMPORARY TABLE readiness ON COMMIT DROP AS SELECT 1";
/// How long that may take, and how long its success is believed.
const WRITE_WAIT: Duration = Duration::from_secs(2);
const WRITE_BELIEVED: Duration = Duration::from_secs(1);
const NOT_PERMITTED: &str = "42501";
/// For a request with the gate's deadline, a wait for a lock ends just before that does.
const PROMPT: &str = "SET lock_timeout = '7s'";
const PATIENT: &str = "SET lock_timeout = '20s'";

async fn set_up(db: &mut Db, patience: &'static str) -> Result<()> {
    db.execute(SESSION).await?;
    db.execute(WATCHFUL).await.ok();
    db.execute(patience).await.map(drop)
}

/// A connection that cannot write is not kept: after a failover it would still lead to the standby. The pool's own
/// ping would pass it, and would wait for ever on a server that has vanished.
async fn can_write(db: &mut Db) -> Result<bool> {
    let answer = tokio::time::timeout(CHECK_WAIT, db.fetch_one("SHOW transaction_read_only")).await;
    Ok(answer.unwrap_or(Err(sqlx::Error::PoolTimedOut))?.try_get::<&str, _>(0)? == "off")
}

fn named(options: PgConnectOptions) -> PgConnectOptions {
    options.application_name("stackplan").disable_statement_logging()
}

/// Separate pools, so that neither dashboards nor imports can take the gate's connections.
#[derive(Debug, Clone)]
pub struct Store {
    gate: PgPool,
    changes: PgPool,
    reads: PgPool,
    door: PgPool,
    probe: PgPool,
    last_trial_write: Arc<Mutex<Option<Instant>>>,
}

impl Store {
    pub const GATE_CONNECTIONS: u32 = 12;
    const CHANGE_CONNECTIONS: u32 = 6;
    const READ_CONNECTIONS: u32 = 7;
    const DOOR_CONNECTIONS: u32 = 4;

    /// Connects only when first used.
    pub fn new(options: PgConnectOptions) -> Self {
        let options = named(options);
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
            last_trial_write: Arc::default(),
        }
    }

    /// For the connections that are opened from now on.
    pub fn reconnect_with(&self, options: &PgConnectOptions) {
        for pool in [&self.gate, &self.changes, &self.reads, &self.door, &self.probe] {
            pool.set_connect_options(named(options.clone()));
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

    /// Whether a new connection can write. A standby or a read-only database answers, but cannot serve the gate. It fails
    /// on a full disk, and while commits wait for a synchronous standby.
    pub async fn is_writable(&self) -> Result<bool> {
        let mut db = self.probe.acquire().await?;
        let last_trial = || self.last_trial_write.lock().unwrap_or_else(PoisonError::into_inner);
        let is_believed = last_trial().is_some_and(|at| at.elapsed() < WRITE_BELIEVED);
        let can_write = can_write(&mut db).await?;
        if !can_write || is_believed {
            return Ok(can_write);
        }
        match tokio::time::timeout(WRITE_WAIT, db.execute(TRIAL_WRITE)).await {
            Ok(Err(sqlx::Error::Database(error))) if error.code().is_some_and(|code| code == NOT_PERMITTED) => {}
            Ok(written) => _ = written?,
            Err(_) => {
                // The connection is kept out of the pool until its commit ends, so that such waits cannot pile up.
                tokio::spawn(async move { db.ping().await });
                return Err(sqlx::Error::PoolTimedOut);
            }
        }
        *last_trial() = Some(Instant::now());
        Ok(true)
    }
}
