//! `stackplan` processes.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use tempfile::NamedTempFile;

use super::{Client, Database};

/// The binary, cut off from any settings in the environment of whoever runs the tests.
pub fn stackplan() -> Command {
    isolated(Command::new(env!("CARGO_BIN_EXE_stackplan")))
}

pub(super) fn isolated(mut command: Command) -> Command {
    let is_setting = |name: &String| name.starts_with("STACKPLAN_") || name.starts_with("PG") || name == "DATABASE_URL";
    for name in std::env::vars().map(|(name, _)| name).filter(is_setting) {
        if name != "STACKPLAN_POSTGRES_BIN" {
            command.env_remove(name);
        }
    }
    command
}

/// A running `stackplan serve`, which is killed on drop. It derefs to a client of itself.
pub struct Server {
    pub process: Child,
    client: Client,
    log: NamedTempFile,
}

impl Server {
    /// A server with an empty database of its own.
    pub fn start() -> Self {
        Self::on(&Database::create(), &[])
    }

    pub fn on(database: &Database, flags: &[&str]) -> Self {
        Self::spawn(stackplan().args(["serve", "--database-url", &database.url]).args(flags))
    }

    /// Starts a `serve` command on a free port, and waits until it listens.
    pub fn spawn(command: &mut Command) -> Self {
        let log = NamedTempFile::new().unwrap();
        command.env("STACKPLAN_LISTEN", "127.0.0.1:0").stdout(Stdio::piped()).stderr(log.reopen().unwrap());
        let mut server = Self { process: command.spawn().unwrap(), client: Client::new(""), log };
        let mut line = String::new();
        BufReader::new(server.process.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        let url = line.trim().strip_prefix("stackplan is listening on ").expect("the server did not start");
        server.client = Client::new(url);
        server
    }

    pub fn log(&self) -> String {
        std::fs::read_to_string(self.log.path()).unwrap()
    }
}

impl std::ops::Deref for Server {
    type Target = Client;

    fn deref(&self) -> &Client {
        &self.client
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
        if std::thread::panicking() {
            let log = self.log();
            let unusual: Vec<&str> = log.lines().filter(|line| !line.contains("INFO")).collect();
            eprintln!("the server's log:\n{}", unusual.join("\n"));
        }
    }
}
