//! Starting, watching and stopping the server.

use std::io::ErrorKind;
use std::path::Path;
use std::process::ExitStatus;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::thread::sleep;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};

use super::cluster::Cluster;
use super::error::Context;
use super::process::{CLUSTER_PATH, POLL, Tethered, claim};
use super::{PORT, PrivateError};

/// Given on the command line, where no file of the cluster can override them.
const SETTINGS: [&str; 14] = [
    "listen_addresses=",
    "unix_socket_permissions=0700",
    "max_connections=200",
    "fsync=on",
    "synchronous_commit=on",
    "full_page_writes=on",
    "logging_collector=off",
    "log_destination=stderr",
    "log_statement=none",
    "log_min_error_statement=panic",
    "log_parameter_max_length=0",
    "log_parameter_max_length_on_error=0",
    // An error's detail quotes the row at fault.
    "log_error_verbosity=terse",
    "cluster_name=stackplan",
];

/// Time to replay a full write-ahead log from a slow disk.
const LONGEST_START: Duration = Duration::from_secs(600);
/// Time for the last checkpoint. Cutting it short loses nothing, but the next start has to replay the log.
const LONGEST_STOP: Duration = Duration::from_secs(30);
/// How soon a dead server is noticed.
const CHECK_EVERY: Duration = Duration::from_millis(100);
/// The least time between restarts, so that a server that cannot start does not spin.
const RESTART_EVERY: Duration = Duration::from_secs(1);

/// What the server says of itself in `postmaster.pid`.
pub(super) struct PidFile {
    pub pid: u32,
    ready: bool,
}

impl PidFile {
    const NAME: &str = "postmaster.pid";
    /// From 0. `pg_ctl` waits on the same line.
    const STATUS_LINE: usize = 7;

    pub fn read(cluster_dir: &Path) -> Option<Self> {
        let text = std::fs::read_to_string(cluster_dir.join(Self::NAME)).ok()?;
        let ready = text.lines().nth(Self::STATUS_LINE).is_some_and(|status| status.trim() == "ready");
        // A server in single-user mode writes its id negated.
        Some(Self { pid: text.lines().next()?.parse::<i32>().ok()?.unsigned_abs(), ready })
    }
}

/// A server process, which gets a fast shutdown on drop.
pub(super) struct Server(Tethered);

impl Server {
    pub fn spawn(cluster: &Cluster) -> Result<Self, PrivateError> {
        let claim = claim(&cluster.dir, cluster.account)?;
        remove_stale_locks(cluster)?;
        let port = PORT.to_string();
        let place = ["-D", CLUSTER_PATH, "-k", CLUSTER_PATH, "-p", &port];
        let args = place.into_iter().chain(SETTINGS.into_iter().flat_map(|setting| ["-c", setting]));
        Tethered::spawn((&cluster.bin_dir, &cluster.log, cluster.account), "postgres", args, claim).map(Self)
    }

    pub fn wait_until_ready(&mut self, cluster: &Cluster) -> Result<(), PrivateError> {
        let deadline = Instant::now() + LONGEST_START;
        while !PidFile::read(&cluster.dir).is_some_and(|file| file.ready) {
            if let Some(status) = self.exit_status() {
                return Err(self.0.failure(status));
            }
            if Instant::now() > deadline {
                self.stop();
                return Err(self.0.failure(format!("not ready after {} s", LONGEST_START.as_secs())));
            }
            sleep(POLL);
        }
        Ok(())
    }

    fn exit_status(&mut self) -> Option<ExitStatus> {
        self.0.child.try_wait().ok().flatten()
    }

    fn stop(&mut self) {
        let deadline = Instant::now() + LONGEST_STOP;
        // Repeated, because a server that has only just been spawned may still be ignoring the signal.
        while self.exit_status().is_none() && Instant::now() < deadline {
            kill_process(Pid::from_child(&self.0.child), Signal::INT).ok();
            sleep(POLL);
        }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.stop();
    }
}

/// Postgres honours a lock file while any process has its id, even a zombie or a stranger after a reboot. The claim
/// proves that no server of ours is left; one that was started by hand is known by its working directory.
fn remove_stale_locks(cluster: &Cluster) -> Result<(), PrivateError> {
    if let Some(PidFile { pid, .. }) = PidFile::read(&cluster.dir) {
        let mut works_there = cluster.account.shell(&format!("[ /proc/{pid}/cwd -ef /proc/self/fd/0 ]"));
        let status = std::fs::File::open(&cluster.dir).and_then(|dir| works_there.stdin(dir).status());
        if status.context("inspect", &cluster.dir)?.success() {
            return Err(PrivateError::Occupied { dir: cluster.dir.clone() });
        }
    }
    for path in [PidFile::NAME, &format!(".s.PGSQL.{PORT}.lock")].map(|name| cluster.dir.join(name)) {
        match std::fs::remove_file(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => {}
            removed => removed.context("remove", &path)?,
        }
    }
    Ok(())
}

/// Keeps a server running until `stop` gets a message or loses its sender.
pub(super) fn supervise(server: Server, cluster: &Cluster, stop: &Receiver<()>) {
    let (mut running, mut next_restart) = (Some(server), Instant::now());
    while stop.recv_timeout(CHECK_EVERY) == Err(RecvTimeoutError::Timeout) {
        if let Some(status) = running.as_mut().and_then(Server::exit_status) {
            tracing::error!(%status, log = %cluster.log.display(), "private Postgres has stopped; restarting it");
            running = None;
        }
        if running.is_none() && Instant::now() >= next_restart {
            next_restart = Instant::now() + RESTART_EVERY;
            running = Server::spawn(cluster).inspect_err(|error| tracing::error!(%error, "restart failed")).ok();
        }
    }
}
