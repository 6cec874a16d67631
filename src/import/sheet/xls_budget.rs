//! Adds up what an XLS workbook would take in memory, before calamine loads all of it at once.
//!
//! A 14-byte cell can point at a 64 KB string or a long formula, which is then copied for each such cell.

use std::collections::HashSet;
use std::io::{Cursor, Read};

use super::damaged;
use crate::import::ImportError;
use crate::import::limits::{MAX_FILE_BYTES, MAX_SHEETS, MAX_TEXT_BYTES, at_most};

const FORMULA: u16 = 0x0006;
const END: u16 = 0x000a;
const CONTINUE: u16 = 0x003c;
const SHEET: u16 = 0x0085;
const STRING_TABLE: u16 = 0x00fc;
const STRING_CELL: u16 = 0x00fd;
const ARRAY_FORMULA: u16 = 0x0221;
const SHARED_FORMULA: u16 = 0x04bc;
const BEGIN: u16 = 0x0809;

/// Bytes of formula code. Spelled out, five of them can become a name of 255 characters.
const MAX_FORMULA_BYTES: usize = 4 << 20;
/// Bytes of a formula record before its code.
const FORMULA_HEAD_BYTES: usize = 22;

/// A workbook that is within the limits.
pub struct Records {
    pub stream: Vec<u8>,
    pub sheet_starts: Vec<usize>,
}

pub fn check(bytes: &[u8]) -> Result<Records, ImportError> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).map_err(damaged)?;
    let workbook = file.open_stream("Workbook").or_else(|_| file.open_stream("Book")).map_err(damaged)?;
    let mut stream = Vec::new();
    workbook.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut stream).map_err(damaged)?;
    at_most(stream.len(), MAX_FILE_BYTES, "bytes of records")?;

    let (mut starts, mut lengths) = (Vec::new(), Vec::new());
    let mut globals = records(&stream).take_while(|&(kind, _)| kind != END).peekable();
    while let Some((kind, data)) = globals.next() {
        if kind == SHEET {
            starts.push(number(data, 0, 4));
        } else if kind == STRING_TABLE {
            let more = std::iter::from_fn(|| globals.next_if(|&(kind, _)| kind == CONTINUE)).map(|(_, data)| data);
            lengths = string_lengths(data.get(8..).unwrap_or_default(), more);
        }
    }
    at_most(starts.len(), MAX_SHEETS, "sheets")?;
    if starts.iter().collect::<HashSet<_>>().len() < starts.len() {
        return Err(damaged("two sheets share their cells"));
    }

    let (mut record_bytes, mut text_bytes, mut formula_bytes) = (0, 0, 0);
    for &start in &starts {
        let (mut depth, mut formulas, mut longest_shared) = (0, 0, 0);
        for (kind, data) in records(stream.get(start..).unwrap_or_default()) {
            record_bytes += 4 + data.len();
            match kind {
                BEGIN => depth += 1,
                END if depth <= 1 => break,
                END => depth -= 1,
                STRING_CELL => text_bytes += lengths.get(number(data, 6, 4)).copied().unwrap_or(0),
                FORMULA => {
                    formulas += 1;
                    formula_bytes += data.len().saturating_sub(FORMULA_HEAD_BYTES);
                }
                SHARED_FORMULA | ARRAY_FORMULA => longest_shared = longest_shared.max(data.len()),
                _ => {}
            }
        }
        formula_bytes += formulas * longest_shared;
        at_most(record_bytes, MAX_FILE_BYTES, "bytes of records")?;
    }
    at_most(text_bytes, MAX_TEXT_BYTES, "bytes of text")?;
    at_most(formula_bytes, MAX_FORMULA_BYTES, "bytes of formulas")?;
    drop(globals);
    Ok(Records { stream, sheet_starts: starts })
}

/// The kind and the data of each record.
pub fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    std::iter::from_fn(move || {
        let (head, rest) = stream.split_at_checked(4)?;
        let (data, rest) = rest.split_at_checked(number(head, 2, 2))?;
        stream = rest;
        Some((number(head, 0, 2) as u16, data))
    })
}

/// A little-endian number, or 0 past the end.
pub fn number(data: &[u8], start: usize, width: usize) -> usize {
    let bytes = data.get(start..start + width).unwrap_or_default();
    bytes.iter().rev().fold(0, |number, &byte| number << 8 | usize::from(byte))
}

/// The characters in each string of the shared table, which runs on from `data` through `more` records.
fn string_lengths<'a>(mut data: &'a [u8], mut more: impl Iterator<Item = &'a [u8]>) -> Vec<usize> {
    let mut lengths = Vec::new();
    loop {
        while data.is_empty() {
            let Some(next) = more.next() else { return lengths };
            data = next;
        }
        let (mut characters, mut flags) = (number(data, 0, 2), number(data, 2, 1));
        lengths.push(characters);
        let (runs_width, phonetic_width) = (if flags & 8 == 0 { 0 } else { 2 }, if flags & 4 == 0 { 0 } else { 4 });
        let mut trailing = 4 * number(data, 3, runs_width) + number(data, 3 + runs_width, phonetic_width);
        data = data.get(3 + runs_width + phonetic_width..).unwrap_or_default();
        loop {
            let width = 1 + (flags & 1);
            let here = characters.min(data.len() / width);
            (characters, data) = (characters - here, &data[here * width..]);
            if characters == 0 {
                break;
            }
            // Characters that run on into the next record say again how wide they are.
            let Some(next) = more.next() else { return lengths };
            (flags, data) = (number(next, 0, 1), next.get(1..).unwrap_or_default());
        }
        while trailing > data.len() {
            trailing -= data.len();
            let Some(next) = more.next() else { return lengths };
            data = next;
        }
        data = &data[trailing..];
    }
}
