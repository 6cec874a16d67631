//! One Postgres cluster for the test process, and a database in it for each test.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU32, Ordering};

use sqlx::{AssertSqlSafe, Connection, PgConnection};

/// Hosts the cluster in a `stackplan serve`. A static is never dropped, so the shell cleans up when its input closes.
const HOST: &str =
    r#""$0" serve --data-dir "$1" --listen 127.0.0.1:0 --log error & exec >&-; read -r _; kill $!; wait; rm -rf "$1""#;

static CLUSTER: LazyLock<(Child, String)> = LazyLock::new(|| {
    let dir = tempfile::tempdir().unwrap().keep();
    let mut shell = super::server::isolated(Command::new("sh"));
    shell.args(["-c", HOST, env!("CARGO_BIN_EXE_stackplan")]).arg(&dir).stdin(Stdio::piped()).stdout(Stdio::piped());
    let (mut host, mut line) = (shell.spawn().unwrap(), String::new());
    BufReader::new(host.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
    assert!(line.contains("listening"), "Postgres did not start; scripts/test installs it where there is none");
    (host, dir.join("postgres").display().to_string())
});

pub struct Database {
    pub url: String,
}

fn url_of(name: &str) -> String {
    format!("postgres://stackplan@localhost/{name}?host={}", CLUSTER.1)
}

/// Runs a statement, and counts the rows that it changed or found.
pub fn sql(url: &str, statement: &str) -> sqlx::Result<u64> {
    tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap().block_on(async {
        let mut connection = PgConnection::connect(url).await?;
        Ok(sqlx::raw_sql(AssertSqlSafe(statement)).execute(&mut connection).await?.rows_affected())
    })
}

impl Database {
    pub fn create() -> Self {
        Self::encoded("UTF8")
    }

    pub fn name(&self) -> &str {
        self.url.split(['/', '?']).nth(3).unwrap()
    }

    /// Runs a statement from outside the database.
    pub fn administer(statement: &str) -> u64 {
        sql(&url_of("postgres"), statement).unwrap()
    }

    /// Ends its connections.
    pub fn evict(&self) {
        let evict = format!("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = '{}'", self.name());
        super::faults::until("its connections are gone", || Self::administer(&evict) == 0);
    }

    pub fn encoded(encoding: &str) -> Self {
        static CREATED: AtomicU32 = AtomicU32::new(0);
        let name = format!("test_{}", CREATED.fetch_add(1, Ordering::Relaxed));
        Self::administer(&format!("CREATE DATABASE {name} TEMPLATE template0 ENCODING '{encoding}'"));
        Self { url: url_of(&name) }
    }
}
