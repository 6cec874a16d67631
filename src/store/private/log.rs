//! Postgres's log, kept to a bounded size.

use std::collections::VecDeque;
use std::fs::{self, OpenOptions};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::sync::mpsc;

/// Weeks of checkpoint lines. One older file of the same size is kept.
pub(super) const FILE_BYTES: u64 = 1 << 20;
/// Longer lines are written in pieces, which bounds the memory used.
const LINE_BYTES: u64 = 4096;
/// Enough for a fatal error and what led to it.
const LINES_QUOTED: usize = 6;

/// Copies `output` to the file until it ends, and then sends its last lines.
pub(super) fn record(output: impl Read + Send + 'static, path: PathBuf) -> io::Result<mpsc::Receiver<String>> {
    let (sender, receiver) = mpsc::channel();
    std::thread::Builder::new().name("postgres-log".into()).spawn(move || {
        let (mut output, mut line, mut last) = (BufReader::new(output), Vec::new(), VecDeque::new());
        while output.by_ref().take(LINE_BYTES).read_until(b'\n', &mut line).is_ok_and(|bytes| bytes > 0) {
            // Reading goes on whatever happens, or a full pipe would stop the database.
            if let Err(error) = append(&path, &line) {
                tracing::warn!(%error, path = %path.display(), "a line of Postgres's log was lost");
            }
            if last.len() == LINES_QUOTED {
                last.pop_front();
            }
            last.push_back(String::from_utf8_lossy(&line).trim_end().to_owned());
            line.clear();
        }
        sender.send(last.make_contiguous().join("\n")).ok();
    })?;
    Ok(receiver)
}

fn append(path: &Path, line: &[u8]) -> io::Result<()> {
    if fs::metadata(path).is_ok_and(|file| file.len() + line.len() as u64 > FILE_BYTES) {
        fs::rename(path, path.with_extension("log.1"))?;
    }
    OpenOptions::new().append(true).create(true).mode(0o600).open(path)?.write_all(line)
}
