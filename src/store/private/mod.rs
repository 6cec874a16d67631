//! The Postgres that `serve` runs for itself when it has no database URL. Linux only, since it leans on `/proc`.
//!
//! The data directory holds the cluster (`postgres/`) and its log (`postgres.log`). The only socket is inside the
//! cluster, whose mode of 0700 is what keeps other users out. Server and clients both reach the cluster through a
//! file descriptor, so neither a closed parent directory nor the 107 bytes of a socket path matter.

mod binaries;
mod cluster;
mod error;
mod log;
mod process;
mod server;
#[cfg(test)]
mod tests;

use std::fs::{DirBuilder, File};
use std::io::ErrorKind;
use std::os::fd::AsRawFd;
use std::os::unix::fs::DirBuilderExt;
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use cluster::Cluster;
use error::Context;
pub use error::PrivateError;
pub use process::{PORT, USER};
use server::Server;

/// Long enough for a service that was just killed to let go of its data directory.
const PREDECESSOR_EXIT: Duration = Duration::from_secs(2);

/// A running Postgres, which is restarted if it dies and shut down on drop. Clients use its database `postgres`.
#[derive(Debug)]
pub struct PrivatePostgres {
    socket: Socket,
    stop: mpsc::Sender<()>,
    supervisor: Option<JoinHandle<()>>,
    _data_dir_lock: File,
}

impl PrivatePostgres {
    /// Creates the cluster if there is none, and blocks until it accepts connections.
    pub fn start(data_dir: &Path, bin_dir: Option<&Path>) -> Result<Self, PrivateError> {
        let data_dir = &std::path::absolute(data_dir).context("find", data_dir)?;
        DirBuilder::new().recursive(true).mode(0o700).create(data_dir).context("create", data_dir)?;
        let lock = File::open(data_dir).context("open", data_dir)?;
        if !process::lock_within(&lock, PREDECESSOR_EXIT).context("lock", data_dir)? {
            return Err(PrivateError::InUse { data_dir: data_dir.clone() });
        }

        let cluster = Cluster::open_or_create(data_dir, bin_dir)?;
        let socket = Socket::open(&cluster.dir).context("open", &cluster.dir)?;
        let mut server = Server::spawn(&cluster)?;
        server.wait_until_ready(&cluster)?;
        tracing::info!(data_dir = %data_dir.display(), binaries = %cluster.bin_dir.display(), "private Postgres is up");

        let (stop, stopped) = mpsc::channel();
        let supervisor = thread::Builder::new()
            .name("postgres-watch".into())
            .spawn(move || server::supervise(server, &cluster, &stopped))
            .context("start a thread for", data_dir)?;
        Ok(Self { socket, stop, supervisor: Some(supervisor), _data_dir_lock: lock })
    }

    /// What a client gives as its host. It stays the same when Postgres is restarted.
    pub fn socket_dir(&self) -> &Path {
        self.socket.dir()
    }
}

impl Drop for PrivatePostgres {
    fn drop(&mut self) {
        // Either fails only if the supervisor panicked, and then its server has already been stopped.
        self.stop.send(()).ok();
        self.supervisor.take().map(JoinHandle::join);
    }
}

/// A short path to a cluster's socket, good for this process and its children while the value lives.
#[derive(Debug)]
pub struct Socket {
    dir: PathBuf,
    _cluster: File,
}

impl Socket {
    fn open(cluster_dir: &Path) -> std::io::Result<Self> {
        let cluster = File::open(cluster_dir)?;
        Ok(Self { dir: format!("/proc/{}/fd/{}", std::process::id(), cluster.as_raw_fd()).into(), _cluster: cluster })
    }

    /// What a client gives as its host.
    pub fn dir(&self) -> &Path {
        &self.dir
    }
}

/// False only where `start` would create one. A directory that cannot be read is for `start` to explain.
pub fn has_cluster(data_dir: &Path) -> bool {
    cluster::dir_in(data_dir).try_exists().unwrap_or(true)
}

/// The socket of the Postgres that some service runs in `data_dir`, or `None` if none is listening.
pub fn socket_of_running(data_dir: &Path) -> Result<Option<Socket>, PrivateError> {
    let dir = cluster::dir_in(data_dir);
    let listening = |socket: Socket| UnixStream::connect(socket.dir.join(format!(".s.PGSQL.{PORT}"))).map(|_| socket);
    match Socket::open(&dir).and_then(listening) {
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::ConnectionRefused) => Ok(None),
        outcome => outcome.map(Some).context("reach the Postgres in", &dir),
    }
}

/// The process id that the cluster's server last recorded. After a crash it is stale until the restart.
#[cfg(test)]
fn postmaster_pid(data_dir: &Path) -> Option<u32> {
    server::PidFile::read(&cluster::dir_in(data_dir)).map(|file| file.pid)
}
