//! The cluster's files: creating them, and who owns them.

use std::fs::{self, File, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt, lchown};
use std::path::{Path, PathBuf};

use super::error::Context;
use super::process::{Account, CLUSTER_PATH, Tethered, claim};
use super::{PrivateError, USER, binaries};

pub(super) fn dir_in(data_dir: &Path) -> PathBuf {
    data_dir.join("postgres")
}

/// A cluster on disk, and what runs it.
pub(super) struct Cluster {
    pub dir: PathBuf,
    pub bin_dir: PathBuf,
    pub log: PathBuf,
    pub account: Account,
}

impl Cluster {
    /// The caller holds the data directory's lock.
    pub fn open_or_create(data_dir: &Path, bin_dir: Option<&Path>) -> Result<Self, PrivateError> {
        let dir = dir_in(data_dir);
        let owner = match fs::metadata(&dir) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            found => Some(found.context("open", &dir)?),
        };
        let version = owner.as_ref().map(|_| major_version(&dir)).transpose()?;
        let account = Account::for_files_of(owner.as_ref());
        let bin_dir = binaries::find(bin_dir, version, account)?;
        let cluster = Self { dir, bin_dir, log: data_dir.join("postgres.log"), account };
        match owner {
            None => cluster.create(data_dir)?,
            // A cluster that root has copied or unpacked belongs to root.
            Some(owner) if owner.uid() == 0 => cluster.hand_over(&cluster.dir)?,
            Some(_) => close_to_others(&cluster.dir)?,
        }
        Ok(cluster)
    }

    /// Builds it under another name, so that an interrupted `initdb` is never taken for a cluster.
    fn create(&self, data_dir: &Path) -> Result<(), PrivateError> {
        let draft = self.dir.with_extension("new");
        if draft.exists() {
            claim(&draft, self.account)?;
            fs::remove_dir_all(&draft).context("remove", &draft)?;
        }
        fs::create_dir(&draft).context("create", &draft)?;
        self.hand_over(&draft)?;

        let args = ["--pgdata", CLUSTER_PATH, "--username", USER, "--encoding=UTF8", "--locale=C", "--data-checksums"];
        let args = args.into_iter().chain(["--auth-local=trust", "--auth-host=reject"]);
        let mut initdb =
            Tethered::spawn((&self.bin_dir, &self.log, self.account), "initdb", args, claim(&draft, self.account)?)?;
        let status = initdb.child.wait().context("wait for initdb in", &draft)?;
        if !status.success() {
            return Err(initdb.failure(status));
        }
        fs::rename(&draft, &self.dir).context("create", &self.dir)?;
        File::open(data_dir).and_then(|dir| dir.sync_all()).context("flush", data_dir)
    }

    fn hand_over(&self, dir: &Path) -> Result<(), PrivateError> {
        close_to_others(dir)?;
        match self.account {
            Account::Own => Ok(()),
            Account::Other { uid, gid } => chown_tree(dir, uid, gid).context("change the owner of", dir),
        }
    }
}

fn close_to_others(dir: &Path) -> Result<(), PrivateError> {
    fs::set_permissions(dir, Permissions::from_mode(0o700)).context("set the mode of", dir)
}

/// The directory itself comes last, so that an interrupted run is repeated.
fn chown_tree(dir: &Path, uid: u32, gid: u32) -> io::Result<()> {
    for entry in fs::read_dir(dir)? {
        let entry = entry?;
        match entry.file_type()?.is_dir() {
            true => chown_tree(&entry.path(), uid, gid)?,
            false => lchown(entry.path(), Some(uid), Some(gid))?,
        }
    }
    std::os::unix::fs::chown(dir, Some(uid), Some(gid))
}

fn major_version(dir: &Path) -> Result<u32, PrivateError> {
    let text = match fs::read_to_string(dir.join("PG_VERSION")) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => String::new(),
        read => read.context("read", dir)?,
    };
    binaries::leading_number(&text).ok_or_else(|| PrivateError::NotACluster { dir: dir.into() })
}
