//! The lines of a backup.
//!
//! ```text
//! stackplan backup, schema 1
//! table services (id, version)
//! (a line for each row, in the text format of COPY)
//! \.
//! sequence call_serials 12
//! sha256 (of all the lines above)
//! ```
//!
//! COPY escapes line breaks, so the reader can forgive what a trip through Windows does to them.

use std::io::{self, BufRead, Read, Write};

use sha2::{Digest, Sha256};
use sqlx::migrate::MigrateError;

use crate::store::schema;

#[derive(Debug, thiserror::Error)]
pub enum BackupError {
    #[error("the database holds no yard; check --data-dir or the database URL")]
    NoYard,
    #[error("the database is not empty (it has the table {0}); restore into a new database or a new --data-dir")]
    NotEmpty(String),
    #[error("it is not a stackplan backup; give the file as `stackplan backup` wrote it, unpacked and in UTF-8")]
    NotABackup,
    #[error("it has schema {0}, and this stackplan knows up to {known}; use a newer stackplan", known = schema::VERSION)]
    Newer(i64),
    #[error(
        "it ends after line {0} with no checksum, so it was cut short or edited; copy it again, or use another backup"
    )]
    Truncated(u64),
    #[error("it is damaged ({0}); copy it again, or use another backup")]
    Damaged(String),
    #[error("its {0} is not as its schema has it; restore it with the stackplan that wrote it")]
    Mismatch(String),
    #[error("{0}; check the path, its permissions and the free space")]
    Io(#[from] io::Error),
    #[error("Postgres failed ({0}); check the server and the rights of its user, then try again")]
    Database(#[from] sqlx::Error),
    #[error("the tables cannot be made ({0}); check that the database's user may create them")]
    Migration(#[from] MigrateError),
}

pub type Result<T> = std::result::Result<T, BackupError>;

const HEADER: &str = "stackplan backup, schema ";
/// Keeps a large file of another kind from being read as one line.
const LONGEST_HEADER: u64 = 64;
const END_OF_ROWS: &[u8] = b"\\.\n";

fn checksum_line(hash: Sha256) -> String {
    format!("sha256 {}", hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect::<String>())
}

pub struct Writer<W> {
    to: W,
    hash: Sha256,
}

impl<W: Write> Writer<W> {
    pub fn new(to: W, schema_version: i64) -> io::Result<Self> {
        let mut writer = Self { to, hash: Sha256::new() };
        writer.put(format!("{HEADER}{schema_version}\n").as_bytes()).map(|()| writer)
    }

    /// Takes whole lines.
    pub fn put(&mut self, lines: &[u8]) -> io::Result<()> {
        self.hash.update(lines);
        self.to.write_all(lines)
    }

    pub fn begin_table(&mut self, name: &str, columns: &str) -> io::Result<()> {
        self.put(format!("table {name} ({columns})\n").as_bytes())
    }

    pub fn end_table(&mut self) -> io::Result<()> {
        self.put(END_OF_ROWS)
    }

    pub fn sequence(&mut self, name: &str, value: i64) -> io::Result<()> {
        self.put(format!("sequence {name} {value}\n").as_bytes())
    }

    pub fn finish(mut self) -> io::Result<()> {
        writeln!(self.to, "{}", checksum_line(self.hash))?;
        self.to.flush()
    }
}

#[derive(Debug, PartialEq)]
pub enum Entry {
    /// Its rows follow.
    Table {
        name: String,
        columns: String,
    },
    Sequence {
        name: String,
        value: i64,
    },
}

impl Entry {
    fn parse(line: &str) -> Option<Self> {
        if let Some(table) = line.strip_prefix("table ") {
            let (name, columns) = table.strip_suffix(')')?.split_once(" (")?;
            return Some(Self::Table { name: name.into(), columns: columns.into() });
        }
        let (name, value) = line.strip_prefix("sequence ")?.rsplit_once(' ')?;
        Some(Self::Sequence { name: name.into(), value: value.parse().ok()? })
    }
}

pub struct Reader<R> {
    pub schema_version: i64,
    from: R,
    hash: Sha256,
    line: Vec<u8>,
    lines_read: u64,
    in_table: bool,
}

impl<R: BufRead> Reader<R> {
    pub fn new(mut from: R) -> Result<Self> {
        let mut line = Vec::new();
        from.by_ref().take(LONGEST_HEADER).read_until(b'\n', &mut line)?;
        let text = String::from_utf8_lossy(&line);
        let header = text.trim_start_matches('\u{feff}').trim_end();
        let version = header.strip_prefix(HEADER).and_then(|version| version.parse().ok());
        let schema_version = version.filter(|&version| version > 0).ok_or(BackupError::NotABackup)?;
        if schema_version > schema::VERSION {
            return Err(BackupError::Newer(schema_version));
        }
        let hash = Sha256::new_with_prefix(format!("{header}\n"));
        Ok(Self { schema_version, from, hash, line, lines_read: 1, in_table: false })
    }

    /// Reads a line as it was written, and says whether it had an end.
    fn advance(&mut self) -> Result<bool> {
        self.line.clear();
        self.from.read_until(b'\n', &mut self.line)?;
        if self.line.ends_with(b"\r\n") {
            self.line.remove(self.line.len() - 2);
        }
        let is_whole = self.line.ends_with(b"\n");
        self.lines_read += u64::from(is_whole);
        Ok(is_whole)
    }

    /// The next row of the table in hand, with its line break.
    pub fn row(&mut self) -> Result<Option<&[u8]>> {
        if self.in_table {
            if !self.advance()? {
                return Err(BackupError::Truncated(self.lines_read));
            }
            self.hash.update(&self.line);
            self.in_table = self.line != END_OF_ROWS;
        }
        Ok(self.in_table.then_some(&self.line))
    }

    /// Passes over any rows not yet read. `None` is the end of a file whose checksum is right.
    pub fn entry(&mut self) -> Result<Option<Entry>> {
        while self.row()?.is_some() {}
        let is_whole = self.advance()?;
        let line = String::from_utf8_lossy(self.line.trim_ascii_end());
        if line == checksum_line(self.hash.clone()) {
            return self.expect_end().map(|()| None);
        }
        if !is_whole {
            return Err(BackupError::Truncated(self.lines_read));
        }
        let damage = match line.starts_with("sha256 ") {
            true => "its checksum does not match".to_owned(),
            false => format!("line {} is neither a table nor a sequence", self.lines_read),
        };
        let entry = Entry::parse(&line).ok_or(BackupError::Damaged(damage))?;
        self.hash.update(&self.line);
        self.in_table = matches!(entry, Entry::Table { .. });
        Ok(Some(entry))
    }

    /// Two backups in one file must not pass for the first.
    fn expect_end(&mut self) -> Result<()> {
        while self.advance()? && self.line.trim_ascii().is_empty() {}
        match self.line.trim_ascii().is_empty() {
            true => Ok(()),
            false => Err(BackupError::Damaged("text follows its checksum".into())),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::check;
    use super::*;

    fn sample() -> String {
        let mut text = Vec::new();
        let mut writer = Writer::new(&mut text, 1).unwrap();
        writer.begin_table("services", "id, version").unwrap();
        writer.put("sha256 Æ\t1\n".as_bytes()).unwrap();
        writer.end_table().unwrap();
        writer.sequence("call_serials", 12).unwrap();
        writer.finish().unwrap();
        String::from_utf8(text).unwrap()
    }

    #[test]
    fn a_backup_reads_the_same_after_a_trip_through_windows() {
        let windows = format!("\u{feff}{}\r\n", sample().replace('\n', "\r\n"));
        for text in [&sample(), &windows, sample().trim_end()] {
            let mut reader = Reader::new(text.as_bytes()).unwrap();
            let table = Entry::Table { name: "services".into(), columns: "id, version".into() };
            assert_eq!(reader.entry().unwrap(), Some(table));
            assert_eq!(reader.row().unwrap(), Some("sha256 Æ\t1\n".as_bytes()));
            assert_eq!(reader.entry().unwrap(), Some(Entry::Sequence { name: "call_serials".into(), value: 12 }));
            assert_eq!(reader.entry().unwrap(), None);
        }
    }

    #[test]
    fn a_backup_cut_anywhere_after_its_header_is_called_truncated() {
        let text = sample().into_bytes();
        for length in HEADER.len() + 1..text.len() - 1 {
            assert!(matches!(check(&text[..length]), Err(BackupError::Truncated(_))), "{length}");
        }
    }

    #[test]
    fn a_change_to_any_byte_is_noticed() {
        for at in 0..sample().len() {
            let mut text = sample().into_bytes();
            text[at] ^= 4;
            assert!(check(&text[..]).is_err(), "{at}");
        }
    }

    #[test]
    fn two_backups_in_one_file_are_refused() {
        assert!(matches!(check(sample().repeat(2).as_bytes()), Err(BackupError::Damaged(_))));
    }
}
