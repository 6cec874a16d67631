//! Finding the Postgres programs.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};

use super::error::{OLDEST_MAJOR, PrivateError};
use super::process::Account;

/// Where Debian and Ubuntu keep each major version, off `PATH`.
const PACKAGED: &str = "/usr/lib/postgresql";

/// The directory to run Postgres from. `wanted` is the major version of the cluster, if there is one.
pub(super) fn find(setting: Option<&Path>, wanted: Option<u32>, account: Account) -> Result<PathBuf, PrivateError> {
    match setting {
        Some(dir) => first_usable(vec![dir.into()], wanted, account),
        None => first_usable(installed(), wanted, account),
    }
}

/// Packaged versions, newest first, then those on `PATH`.
fn installed() -> Vec<PathBuf> {
    let mut versions: Vec<_> = std::fs::read_dir(PACKAGED).into_iter().flatten().flatten().collect();
    versions.sort_by_key(|entry| Reverse(leading_number(&entry.file_name().to_string_lossy())));
    let path = std::env::var_os("PATH").unwrap_or_default();
    let dirs = versions.iter().map(|entry| entry.path().join("bin")).chain(std::env::split_paths(&path));
    dirs.filter(|dir| dir.join("postgres").is_file()).collect()
}

pub(super) fn first_usable(dirs: Vec<PathBuf>, wanted: Option<u32>, account: Account) -> Result<PathBuf, PrivateError> {
    let mut first_error = None;
    for dir in dirs {
        let dir = std::path::absolute(&dir).unwrap_or(dir);
        let error = match (major_version(&dir, account), wanted) {
            (Ok(found), Some(cluster)) if found != cluster => PrivateError::VersionMismatch { cluster, found, dir },
            (Ok(_), _) => return Ok(dir),
            (Err(cause), _) => PrivateError::UnusableBinaries { dir, cause, uid: account.uid() },
        };
        first_error.get_or_insert(error);
    }
    Err(first_error.unwrap_or(PrivateError::NotInstalled))
}

/// Asks as the account that will run the server, which may be unable to reach what root can.
fn major_version(dir: &Path, account: Account) -> Result<u32, String> {
    if let Some(missing) = ["postgres", "initdb"].into_iter().find(|program| !dir.join(program).is_file()) {
        return Err(format!("it has no `{missing}`"));
    }
    let output = account.command(dir.join("postgres")).arg("--version").output().map_err(|error| error.to_string())?;
    match String::from_utf8_lossy(&output.stdout).split_whitespace().find_map(leading_number) {
        Some(major) if major >= OLDEST_MAJOR => Ok(major),
        Some(major) => Err(format!("it is version {major}")),
        None => Err(format!("it reports no version ({})", String::from_utf8_lossy(&output.stderr).trim())),
    }
}

/// The 18 of `18.1` or `18beta2`.
pub(super) fn leading_number(text: &str) -> Option<u32> {
    text.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}
