//! Running Postgres's programs so that none outlives the service.

use std::ffi::OsStr;
use std::fs::{File, Metadata, TryLockError};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use super::error::Context;
use super::{PrivateError, log};

/// The superuser, who needs no password.
pub const USER: &str = "stackplan";

/// It only names the socket's file: nothing listens on TCP.
pub const PORT: u16 = 5432;

/// The cluster as its own processes see it. Each of them inherits descriptor 9, and with it the lock of `claim`.
pub(super) const CLUSTER_PATH: &str = "/proc/self/fd/9";

/// Moves the cluster from standard output, where `Command` can put it without unsafe code, to descriptor 9.
const LAUNCH: &str = r#"exec "$@" 9<&1 1>&2"#;

/// Waits for the end of a pipe that only the service holds, then ends its own process group. The parent-death signal
/// cannot do this job, since it fires when the spawning thread ends. QUIT is Postgres's immediate shutdown; TERM is
/// for a program that was started with QUIT ignored, as in a shell's background job.
const WATCHDOG: &str = "trap '' QUIT TERM; read -r line; kill -s QUIT 0; kill -s TERM 0";

/// Kills the processes whose descriptor 9 is the directory on standard input, and which are Postgres's. It runs as
/// their user because root in a container may not look at another user's descriptors.
const SWEEP: &str = r#"for p in /proc/[0-9]*; do
    [ "$p/fd/9" -ef /proc/self/fd/0 ] && read -r name < "$p/comm" &&
        case $name in postgres | initdb) kill -s KILL "${p#/proc/}" ;; esac
done"#;

/// Short enough to add nothing that a person would notice to a start or a stop.
pub(super) const POLL: Duration = Duration::from_millis(10);
/// Idle processes of a dead server leave by themselves within this; busy ones do not notice, and are killed.
const LINGER: Duration = Duration::from_millis(250);
/// With `LINGER`, ten seconds: time for a killed process to come out of a slow write.
const MOST_SWEEPS: u32 = 40;
/// How long a failed program's last words may take to come through the pipe.
const LAST_WORDS: Duration = Duration::from_secs(2);
/// The user and group `nobody`.
const NOBODY: u32 = 65534;

/// Who runs Postgres, which refuses to be root.
#[derive(Debug, Clone, Copy)]
pub(super) enum Account {
    Own,
    Other { uid: u32, gid: u32 },
}

impl Account {
    /// Root runs a cluster as its owner, so that it does not take one away from the user who made it.
    pub fn for_files_of(cluster: Option<&Metadata>) -> Self {
        match cluster {
            _ if !rustix::process::geteuid().is_root() => Self::Own,
            Some(owner) if owner.uid() != 0 => Self::Other { uid: owner.uid(), gid: owner.gid() },
            _ => Self::Other { uid: NOBODY, gid: NOBODY },
        }
    }

    pub fn uid(self) -> u32 {
        match self {
            Self::Own => rustix::process::geteuid().as_raw(),
            Self::Other { uid, .. } => uid,
        }
    }

    /// A command that sees neither the service's secrets nor any `PG*` variable, and no Ctrl-C from its terminal.
    pub fn command(self, program: impl AsRef<OsStr>) -> Command {
        let kept = ["PATH", "LD_LIBRARY_PATH"].into_iter().filter_map(|name| Some((name, std::env::var_os(name)?)));
        let mut command = Command::new(program);
        command.env_clear().envs(kept).env("TZ", "UTC").current_dir("/").process_group(0);
        if let Self::Other { uid, gid } = self {
            command.uid(uid).gid(gid);
        }
        command
    }

    pub fn shell(self, script: &str) -> Command {
        let mut command = self.command("/bin/sh");
        command.args(["-c", script, "stackplan-postgres"]);
        command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
        command
    }
}

/// Whether the file's lock could be taken in time.
pub(super) fn lock_within(file: &File, patience: Duration) -> io::Result<bool> {
    let deadline = Instant::now() + patience;
    loop {
        match file.try_lock() {
            Ok(()) => return Ok(true),
            Err(TryLockError::WouldBlock) if Instant::now() < deadline => std::thread::sleep(POLL),
            Err(TryLockError::WouldBlock) => return Ok(false),
            Err(TryLockError::Error(error)) => return Err(error),
        }
    }
}

/// Opens and locks a cluster's directory. The lock is free only once every process of an earlier run has gone,
/// which no pid file can prove.
pub(super) fn claim(dir: &Path, account: Account) -> Result<File, PrivateError> {
    let claim = File::open(dir).context("open", dir)?;
    for _ in 0..MOST_SWEEPS {
        if lock_within(&claim, LINGER).context("lock", dir)? {
            return Ok(claim);
        }
        File::open(dir).and_then(|dir| account.shell(SWEEP).stdin(dir).status()).context("clear", dir)?;
    }
    Err(PrivateError::Occupied { dir: dir.into() })
}

/// A Postgres program that ends when this value is dropped or the service dies.
pub(super) struct Tethered {
    pub child: Child,
    watchdog: Child,
    program: &'static str,
    log: PathBuf,
    last_lines: Receiver<String>,
}

impl Tethered {
    /// Runs `program` with the directory of `claim` at `CLUSTER_PATH`.
    pub fn spawn(
        (bin_dir, log, account): (&Path, &Path, Account),
        program: &'static str,
        args: impl IntoIterator<Item = impl AsRef<OsStr>>,
        claim: File,
    ) -> Result<Self, PrivateError> {
        let spawn = || {
            let (output, input) = io::pipe()?;
            let last_lines = log::record(output, log.into())?;
            // The watchdog comes first, so that the program is never without one.
            let mut watchdog = account.shell(WATCHDOG).stdin(Stdio::piped()).spawn()?;
            let mut launch = account.shell(LAUNCH);
            launch.arg(bin_dir.join(program)).args(args).stdout(claim).stderr(input);
            let child = launch.process_group(watchdog.id().cast_signed()).spawn().inspect_err(|_| {
                watchdog.wait().ok();
            })?;
            Ok(Self { child, watchdog, program, log: log.into(), last_lines })
        };
        spawn().context("start Postgres from", bin_dir)
    }

    /// The error for a program that has ended badly.
    pub fn failure(&self, outcome: impl ToString) -> PrivateError {
        let last_lines = self.last_lines.recv_timeout(LAST_WORDS).unwrap_or_default();
        PrivateError::Failed { program: self.program, outcome: outcome.to_string(), log: self.log.clone(), last_lines }
    }
}

impl Drop for Tethered {
    fn drop(&mut self) {
        // Waiting closes the watchdog's pipe, which sets it off.
        self.watchdog.wait().ok();
        self.child.kill().ok();
        self.child.wait().ok();
    }
}
