//! Why the private Postgres cannot be had.

use std::io;
use std::path::{Path, PathBuf};

/// The first version that can keep statement parameters out of its log.
pub const OLDEST_MAJOR: u32 = 13;

#[derive(Debug, thiserror::Error)]
pub enum PrivateError {
    #[error(
        "no Postgres {OLDEST_MAJOR} or later was found in /usr/lib/postgresql, on PATH or in stackplan's cache; run \
         scripts/ensure-postgres, install the server (on Debian and Ubuntu, `apt install postgresql`), or give \
         --database-url"
    )]
    NotInstalled,
    #[error(
        "the Postgres in {dir} cannot be used: {cause}; set STACKPLAN_POSTGRES_BIN to a directory with `initdb` and \
         `postgres`, version {OLDEST_MAJOR} or later, that user {uid} may run"
    )]
    UnusableBinaries { dir: PathBuf, cause: String, uid: u32 },
    #[error(
        "the data was written by Postgres {cluster}, but {dir} has Postgres {found}; install Postgres {cluster}, and \
         name its directory in STACKPLAN_POSTGRES_BIN if it is not under /usr/lib/postgresql"
    )]
    VersionMismatch { cluster: u32, found: u32, dir: PathBuf },
    #[error("{dir} is not a Postgres cluster; restore it from a backup, or give another --data-dir")]
    NotACluster { dir: PathBuf },
    #[error("another stackplan is using {data_dir}; stop it, or give this one its own --data-dir")]
    InUse { data_dir: PathBuf },
    #[error("a Postgres that this service cannot stop is still working in {dir}; stop it, then start again")]
    Occupied { dir: PathBuf },
    #[error("{program} failed ({outcome}); fix what it reports, then start again. From {log}:\n{last_lines}")]
    Failed { program: &'static str, outcome: String, log: PathBuf, last_lines: String },
    #[error("cannot {action} {path}: {cause}; check its owner, permissions and free space, or give another --data-dir")]
    Io { action: &'static str, path: PathBuf, cause: io::Error },
}

pub(super) trait Context<T> {
    fn context(self, action: &'static str, path: &Path) -> Result<T, PrivateError>;
}

impl<T> Context<T> for io::Result<T> {
    fn context(self, action: &'static str, path: &Path) -> Result<T, PrivateError> {
        self.map_err(|cause| PrivateError::Io { action, path: path.into(), cause })
    }
}
