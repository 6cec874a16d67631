//! `stackplan backup` and `stackplan restore`.

use std::fs::{self, File};
use std::io::{self, BufReader, BufWriter, Seek};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use super::Result;
use super::database::Database;
use super::settings::{Location, Overrides, Settings};
use crate::store::backup::{self, BackupError};
use crate::yard::counted;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The backup file
    file: PathBuf,
    #[command(flatten)]
    location: Location,
}

/// A file that takes its real name only once it is whole and on disk, so that a failure spares the last backup.
struct Draft {
    file: File,
    path: PathBuf,
}

impl Draft {
    fn beside(target: &Path) -> io::Result<Self> {
        // Renaming would replace a device or a link, not write to it.
        if fs::symlink_metadata(target).is_ok_and(|found| !found.is_file()) {
            return Err(io::Error::other("it is not a plain file"));
        }
        let path = std::path::absolute(target)?.with_added_extension(format!("{}.part", uuid::Uuid::now_v7().simple()));
        Ok(Self { file: File::options().write(true).create_new(true).mode(0o600).open(&path)?, path })
    }

    fn keep_as(self, target: &Path) -> io::Result<()> {
        self.file.sync_all()?;
        fs::rename(&self.path, target)?;
        self.path.parent().map_or(Ok(()), |dir| File::open(dir)?.sync_all())
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        fs::remove_file(&self.path).ok();
    }
}

pub fn back_up(Args { file, location }: &Args) -> Result<()> {
    let settings = Settings::load(location, &Overrides::default())?;
    let failed = |error: BackupError| format!("cannot back up to {}: {error}", file.display());
    let draft = Draft::beside(file).map_err(|error| failed(error.into()))?;
    let database = Database::existing(&settings)?;
    let runtime = tokio::runtime::Runtime::new()?;
    let mut db = runtime.block_on(database.connect())?;
    let rows = runtime.block_on(backup::write(&mut db, BufWriter::new(&draft.file))).map_err(failed)?;
    draft.keep_as(file).map_err(|error| failed(error.into()))?;
    println!("Backed up {} to {}.", counted(rows, "row", "rows"), file.display());
    Ok(())
}

/// The file at its start, once it is known to be whole.
fn checked(path: &Path) -> std::result::Result<BufReader<File>, BackupError> {
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not a plain file").into());
    }
    let mut file = BufReader::new(File::open(path)?);
    backup::check(&mut file)?;
    file.rewind()?;
    Ok(file)
}

pub fn restore(Args { file, location }: &Args) -> Result<()> {
    let settings = Settings::load(location, &Overrides::default())?;
    let failed = |error: BackupError| format!("cannot restore {}: {error}", file.display());
    let source = checked(file).map_err(failed)?;
    let database = Database::shared(&settings)?;
    let runtime = tokio::runtime::Runtime::new()?;
    let db = runtime.block_on(database.connect_to_store())?;
    let restored = runtime.block_on(backup::restore(db, source)).map_err(failed)?;
    for name in &restored.passed_over {
        eprintln!("stackplan: {name} is not stackplan's own, and was left out");
    }
    println!("Restored {}.", counted(restored.rows, "row", "rows"));
    if restored.keys.is_empty() {
        println!("The backup has no live key. Any that was made after it is gone: see `stackplan keys create`.");
    } else {
        println!(
            "These keys are live, even if they were revoked after the backup. Check them before you serve, and use"
        );
        println!("`stackplan keys revoke NAME` on any that should not be. Keys made after the backup are gone.");
        restored.keys.iter().for_each(|key| println!("  {:8} {}", key.role.to_string(), key.name));
    }
    Ok(())
}
