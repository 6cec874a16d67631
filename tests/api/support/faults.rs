//! Ways to catch a server at a chosen moment, to harm it, and to check what is left.

use std::io::Read;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};
use serde_json::{Value, json};
use sqlx::{AssertSqlSafe, Connection, PgConnection};
use tokio::runtime::Runtime;

use super::{Client, Database, Reply, Server, booking, number, sql, stackplan};

/// Only ends a test that would otherwise hang.
const GIVE_UP: Duration = Duration::from_secs(120);

/// Tries until there is a result.
#[track_caller]
pub fn eventually<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(result) = attempt() {
            return result;
        }
        assert!(started.elapsed() < GIVE_UP, "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(25));
    }
}

#[track_caller]
pub fn until(what: &str, mut holds: impl FnMut() -> bool) {
    eventually(what, || holds().then_some(()));
}

pub fn signal(pid: u32, signal: Signal) {
    kill_process(Pid::from_raw(pid.cast_signed()).unwrap(), signal).unwrap();
}

/// What a command prints, where it must succeed.
#[track_caller]
pub fn output_of(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// The complaint of a command that must fail. A server that starts instead is stopped.
#[track_caller]
pub fn complaint_of(command: &mut Command) -> String {
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    if child.stdout.take().unwrap().read(&mut [0]).unwrap() > 0 {
        child.kill().unwrap();
    }
    let output = child.wait_with_output().unwrap();
    let complaint = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(1), "{complaint}");
    complaint
}

/// A transaction that keeps its locks, so that a test can stop a request halfway.
pub struct Hold {
    connection: PgConnection,
    runtime: Runtime,
    url: String,
}

impl Hold {
    /// Stops each change at its last step, when all else is written but nothing is committed.
    pub fn events(database: &Database) -> Self {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
        let connection = runtime.block_on(PgConnection::connect(&database.url)).unwrap();
        let mut hold = Self { connection, runtime, url: database.url.clone() };
        hold.run("BEGIN; LOCK TABLE events");
        hold
    }

    pub fn run(&mut self, statement: &str) {
        self.runtime.block_on(sqlx::raw_sql(AssertSqlSafe(statement)).execute(&mut self.connection)).unwrap();
    }

    pub fn until_waiting(&self, requests: u64) {
        let waiting = "SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";
        until("requests wait for the lock", || sql(&self.url, waiting).unwrap() >= requests);
    }

    pub fn release(mut self) {
        self.run("COMMIT");
    }
}

impl Database {
    /// The private Postgres of the service in this data directory.
    pub fn private(dir: &Path) -> Self {
        Self { url: format!("postgres://stackplan@localhost/postgres?host={}/postgres", dir.display()) }
    }
}

impl Server {
    /// A server with a private Postgres.
    pub fn in_dir(dir: &Path) -> Self {
        Self::spawn(stackplan().args(["serve", "--data-dir"]).arg(dir))
    }
}

pub fn open_yard(flags: &[&str]) -> (Database, Server) {
    let database = Database::create();
    let server = Server::on(&database, flags);
    server.open_yard();
    (database, server)
}

/// The body of an arrival of one box.
pub fn truck(booking: &str, serial: u32) -> Value {
    json!({"booking": booking, "containers": [{"number": number(serial)}]})
}

impl Client {
    pub fn with_key(&self, secret: &str) -> Self {
        self.with("authorization", &format!("Bearer {secret}"))
    }

    /// Block A1, and the call V1 with 60 boxes on booking B1.
    pub fn open_yard(&self) {
        self.block("A1", [6, 4, 4]);
        self.call("V1", &["A1"], json!([booking("B1", "NLRTM", 60)]));
    }

    /// A box of B1, with an idempotency key that follows from its serial. `None` if no answer comes.
    pub fn try_truck(&self, serial: u32) -> Option<Reply> {
        let client = self.with("idempotency-key", &format!("truck-{serial}"));
        client.try_send("POST", "/arrivals", truck("B1", serial).to_string().as_bytes()).ok()
    }

    /// The same, sent again until it is answered, as a gate should.
    pub fn insist(&self, serial: u32) -> Value {
        eventually("the truck is answered", || self.try_truck(serial).filter(|reply| reply.status != 503)).ok()
    }

    /// Checks that A1 holds the answered slots and no others, and that each was recorded once.
    #[track_caller]
    pub fn assert_holds(&self, answers: &[Value]) {
        let slots = |boxes: Vec<Value>| {
            let mut slots: Vec<_> = boxes.iter().map(|it| format!("{} {}", it["container"], it["label"])).collect();
            slots.sort();
            slots
        };
        let answered = answers.iter().map(|answer| answer["placements"][0].clone()).collect();
        assert_eq!(slots(self.boxes("A1")), slots(answered));
        assert_eq!(self.list("/arrivals?limit=1000", "arrivals").len(), answers.len());
        let events = self.list("/events?limit=1000", "events");
        assert_eq!(events.iter().filter(|event| event["kind"] == "container.arrived").count(), answers.len());
    }
}
