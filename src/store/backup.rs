//! A whole yard as one text file, and back. It needs no `pg_dump`, whose version would have to suit both servers.

mod catalogue;
mod file;

use std::io::{BufRead, Write};

use futures_util::TryStreamExt;
use sqlx::migrate::Migrate;
use sqlx::{AssertSqlSafe, Connection, Executor};

use super::keys::{self, Key};
use super::{Db, schema};
use catalogue::Table;
pub use file::BackupError;
use file::{Entry, Reader, Result, Writer};

/// Rows go to Postgres in pieces of about this size, so that memory does not grow with the yard.
const PIECE_BYTES: usize = 256 << 10;
/// Limits that suit a server's other work would cut a large backup short.
const UNHURRIED: &str = "SET statement_timeout = 0; SET idle_in_transaction_session_timeout = 0";
/// A server may be set to round them.
const EXACT_FLOATS: &str = "SET extra_float_digits = 2";

/// What a restore did.
#[derive(Debug, Default)]
pub struct Restored {
    pub rows: u64,
    /// Tables and sequences that someone had added beside stackplan's own.
    pub passed_over: Vec<String>,
    /// Those that were live when the backup was made.
    pub keys: Vec<Key>,
}

/// Writes the yard as it stands at one instant, without holding up the gate. Returns the number of rows.
pub async fn write(db: &mut Db, to: impl Write) -> Result<u64> {
    db.execute(UNHURRIED).await?;
    db.execute(EXACT_FLOATS).await?;
    let mut tx = db.begin_with("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY").await?;
    let version = schema::version(&mut tx).await?.ok_or(BackupError::NoYard)?;
    let (mut file, mut rows) = (Writer::new(to, version)?, 0);
    for Table { name, columns } in catalogue::tables(&mut tx).await? {
        file.begin_table(&name, &columns)?;
        let mut copy = tx.copy_out_raw(&format!("COPY {name} ({columns}) TO STDOUT")).await?;
        while let Some(row) = copy.try_next().await? {
            file.put(&row)?;
            rows += 1;
        }
        file.end_table()?;
    }
    // Sequences ignore snapshots, so these values are at least as high as any in the rows.
    for (name, value) in catalogue::sequences(&mut tx).await? {
        value.map(|value| file.sequence(&name, value)).transpose()?;
    }
    tx.commit().await?;
    file.finish()?;
    Ok(rows)
}

/// Reads a backup to its end, so that damage is named as such and not as the bad row that it makes.
pub fn check(from: impl BufRead) -> Result<()> {
    let mut file = Reader::new(from)?;
    while file.entry()?.is_some() {}
    Ok(())
}

/// Loads a backup into an empty database and brings it up to today's schema, whole or not at all.
pub async fn restore(mut db: Db, from: impl BufRead) -> Result<Restored> {
    let mut file = Reader::new(from)?;
    db.execute(UNHURRIED).await?;
    // A service that starts meanwhile waits, as it does for a migration, until this connection closes.
    db.lock().await?;
    let mut tx = db.begin().await?;
    if let Some(table) = catalogue::tables(&mut tx).await?.pop() {
        return Err(BackupError::NotEmpty(table.name));
    }
    schema::migrate(&mut tx, file.schema_version).await?;
    // Without its foreign keys a schema can be loaded in any order. Putting them back checks every row.
    let foreign_keys = catalogue::foreign_keys(&mut tx).await?;
    for (drop, _) in &foreign_keys {
        tx.execute(AssertSqlSafe(drop.as_str())).await?;
    }
    let restored = load(&mut tx, &mut file).await?;
    for (_, add) in &foreign_keys {
        tx.execute(AssertSqlSafe(add.as_str())).await?;
    }
    schema::migrate(&mut tx, schema::VERSION).await?;
    for table in catalogue::tables(&mut tx).await? {
        tx.execute(AssertSqlSafe(format!("ANALYZE {}", table.name))).await?;
    }
    let keys = keys::list(&mut tx).await?.into_iter().filter(|key| key.revoked_at.is_none()).collect();
    tx.commit().await?;
    Ok(Restored { keys, ..restored })
}

/// Only names that the catalogue has too reach a statement, so a file cannot bring SQL of its own.
async fn load(db: &mut Db, file: &mut Reader<impl BufRead>) -> Result<Restored> {
    let (mut missing, sequences) = (catalogue::tables(db).await?, catalogue::sequences(db).await?);
    let mut restored = Restored::default();
    while let Some(entry) = file.entry()? {
        match entry {
            Entry::Table { name, columns } => match missing.iter().position(|table| table.name == name) {
                Some(at) if missing[at].columns == columns => {
                    restored.rows += copy(db, &missing.remove(at), file).await?
                }
                Some(_) => return Err(BackupError::Mismatch(format!("table {name}"))),
                None => restored.passed_over.push(name),
            },
            Entry::Sequence { name, value } if sequences.iter().any(|(known, _)| *known == name) => {
                sqlx::query("SELECT setval($1::regclass, $2)").bind(name).bind(value).execute(&mut *db).await?;
            }
            Entry::Sequence { name, .. } => restored.passed_over.push(name),
        }
    }
    missing.pop().map_or(Ok(restored), |table| Err(BackupError::Mismatch(format!("table {}", table.name))))
}

async fn copy(db: &mut Db, Table { name, columns }: &Table, file: &mut Reader<impl BufRead>) -> Result<u64> {
    let mut copy = db.copy_in_raw(&format!("COPY {name} ({columns}) FROM STDIN")).await?;
    let mut piece = Vec::new();
    while let Some(row) = file.row()? {
        piece.extend_from_slice(row);
        if piece.len() >= PIECE_BYTES {
            copy.send(std::mem::take(&mut piece)).await?;
        }
    }
    copy.send(piece).await?;
    Ok(copy.finish().await?)
}
