//! Text with commas, semicolons, tabs or bars between its fields.
//!
//! Stricter than most CSV readers in one way: a quote that is never closed is an error, since it swallows rows.

use std::borrow::Cow;

use super::{Cell, Format, Grid, Workbook};
use crate::import::limits::{MAX_COLUMNS, MAX_TITLE_ROWS};
use crate::import::separators::edifact_start;
use crate::import::{ImportError, text};

/// Bytes in which the header is looked for to tell the separator.
const SAMPLE_BYTES: usize = 32 << 10;

pub fn read(bytes: &[u8], is_header: impl Fn(&str) -> bool) -> Result<Workbook, ImportError> {
    let decoded = refuse_other_kinds(bytes).and_then(|()| text::decode(bytes))?;
    let body = decoded.text.trim_end_matches(['\u{1a}', '\0']);
    let (separator, body, first_row) = match declared_separator(body) {
        Some((separator, rest)) => (separator, rest, 1),
        None => (likely_separator(body, is_header), body, 0),
    };
    let mut grid = Grid::default();
    grid.add_sheet(None, false)?;
    for field in Fields::new(body, separator, first_row) {
        let Field { row, column, text } = field.map_err(|row| {
            ImportError::Unreadable(format!("row {} opens a quote that is never closed; close or remove it", row + 1))
        })?;
        grid.put(row, column, Cell::text(without_formula(&text)))?;
        if let Some(last) = grid.sheets[0].rows.last_mut().filter(|last| last.number as usize == row + 1) {
            last.fields = column + 1;
        }
    }
    Ok(Workbook {
        format: if separator == '\t' { Format::Tsv } else { Format::Csv },
        encoding: Some(decoded.encoding.name()),
        separator: Some(separator),
        sheets: grid.sheets,
        warnings: decoded.warning.into_iter().collect(),
    })
}

fn refuse_other_kinds(bytes: &[u8]) -> Result<(), ImportError> {
    let head = text::head(bytes);
    let start = head.trim_start().to_ascii_lowercase();
    let controls = head.chars().filter(|&c| c < ' ' && !c.is_whitespace()).count();
    let what = match () {
        _ if text::is_json(bytes) => "JSON",
        _ if text::is_x12(bytes) => return Err(ImportError::x12()),
        _ if edifact_start(head.as_bytes()).is_some() => "EDIFACT",
        _ if bytes.trim_ascii().is_empty() => "empty",
        _ if start.starts_with("%pdf") => "a PDF",
        _ if ["<?xml", "<!doctype"].iter().any(|tag| start.starts_with(tag)) => "XML",
        _ if controls > 2 + head.len() / 32 => "not text",
        _ => return Ok(()),
    };
    Err(ImportError::Unreadable(format!("the file is {what}; send the list as CSV, TSV, XLSX, XLS or ODS")))
}

/// Excel's `sep=;` line, and the text after it.
fn declared_separator(text: &str) -> Option<(char, &str)> {
    let (line, rest) = text.split_once(['\r', '\n'])?;
    let (keyword, declared) = line.trim_start_matches('"').split_at_checked(4)?;
    let separator = declared.chars().next().filter(|c| keyword.eq_ignore_ascii_case("sep=") && *c != '"')?;
    Some((separator, if text[line.len()..].starts_with("\r\n") { &rest[1..] } else { rest }))
}

/// The separator that cuts out the most column names, or failing that the most fields.
fn likely_separator(text: &str, is_header: impl Fn(&str) -> bool) -> char {
    let sample = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
    let merit = |&separator: &char| {
        let fields = Fields::new(sample, separator, 0).map_while(Result::ok);
        let filled = fields.filter(|field| !field.text.is_empty() && field.column < MAX_COLUMNS);
        let filled: Vec<Field> = filled.collect();
        let rows = filled.chunk_by(|one, next| one.row == next.row).take(MAX_TITLE_ROWS).filter(|row| row.len() > 1);
        (rows.map(|row| row.iter().filter(|field| is_header(&field.text)).count()).max(), filled.len())
    };
    ['|', '\t', ';', ','].into_iter().filter(|&sign| sample.contains(sign)).max_by_key(merit).unwrap_or(',')
}

/// Exports write `="007"` to keep Excel from dropping the zeros.
fn without_formula(text: &str) -> &str {
    text.strip_prefix("=\"").and_then(|text| text.strip_suffix('"')).unwrap_or(text)
}

struct Field<'a> {
    row: usize,
    column: usize,
    text: Cow<'a, str>,
}

/// The fields of a text in order. An error is the row of an unclosed quote.
struct Fields<'a> {
    rest: Option<&'a str>,
    separator: char,
    row: usize,
    column: usize,
}

impl<'a> Fields<'a> {
    fn new(text: &'a str, separator: char, row: usize) -> Self {
        Self { rest: Some(text), separator, row, column: 0 }
    }

    fn split(&self, text: &'a str) -> (&'a str, &'a str) {
        text.split_at(text.find([self.separator, '\n', '\r']).unwrap_or(text.len()))
    }

    /// The field that starts after an opening quote, and the text after it.
    fn quoted(&self, text: &'a str) -> Option<(Cow<'a, str>, &'a str)> {
        let mut end = text.find('"')?;
        while text[end + 1..].starts_with('"') {
            end += 2 + text[end + 2..].find('"')?;
        }
        let (inside, (tail, rest)) = (&text[..end], self.split(&text[end + 1..]));
        // Text straight after the closing quote, lines later, means that it opened some other field.
        let swallowed = !tail.trim().is_empty() && inside.contains(['\n', '\r']);
        (!swallowed).then(|| (Cow::Owned(inside.replace("\"\"", "\"") + tail), rest))
    }
}

impl<'a> Iterator for Fields<'a> {
    type Item = Result<Field<'a>, usize>;

    fn next(&mut self) -> Option<Self::Item> {
        let start = self.rest.take()?;
        let (row, column) = (self.row, self.column);
        let (text, rest) = match start.trim_start_matches(' ').strip_prefix('"') {
            Some(inside) => match self.quoted(inside) {
                Some(field) => field,
                None => return Some(Err(row)),
            },
            None => {
                let (text, rest) = self.split(start);
                (Cow::Borrowed(text), rest)
            }
        };
        if let Some(rest) = rest.strip_prefix(self.separator) {
            (self.rest, self.column) = (Some(rest), column + 1);
        } else if !rest.is_empty() {
            (self.rest, self.row, self.column) = (Some(rest.strip_prefix("\r\n").unwrap_or(&rest[1..])), row + 1, 0);
        }
        Some(Ok(Field { row, column, text }))
    }
}
