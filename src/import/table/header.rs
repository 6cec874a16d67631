//! Finds the header row of a sheet.

use std::cmp::Reverse;

use super::claims::assign;
use super::columns::{Search, Table};
use super::guess;
use super::names::Names;
use super::samples::Samples;
use super::weights::unit_in_header;
use crate::import::choice::letters;
use crate::import::limits::MAX_TITLE_ROWS;
use crate::import::sheet::{Row, Sheet};
use crate::import::{ImportError, text};
use crate::yard::quoted;

/// The first header whose names give every required column, or else the one that comes nearest.
pub fn by_names<'a>(sheet: &'a Sheet, search: &Search) -> Table<'a> {
    let samples = Samples::of(sheet);
    let assign = |last, headers| assign(sheet, &samples, last, headers, search);
    let is_whole = |table: &Table| table.missing(search.layout).is_empty();
    let mut nearest = None::<Table>;
    for (index, row) in sheet.rows.iter().enumerate().take(MAX_TITLE_ROWS) {
        let mut tries = vec![assign(index, headers(row, None))];
        if let Some(below) = sheet.rows.get(index + 1).filter(|below| continues_header(below, &search.names)) {
            tries.push(assign(index + 1, headers(row, Some(below))));
            tries.push(assign(index + 1, headers(below, None)));
        }
        match tries.into_iter().max_by_key(|table| (is_whole(table), table.columns.len())) {
            Some(table) if is_whole(&table) => return table,
            Some(table) if nearest.as_ref().is_none_or(|nearest| nearest.columns.len() < table.columns.len()) => {
                nearest = Some(table);
            }
            _ => {}
        }
    }
    nearest.unwrap_or_else(|| assign(0, Vec::new()))
}

/// The header by its looks: the first of the fullest rows that hold words and no values.
pub fn by_looks<'a>(sheet: &'a Sheet, search: &Search) -> Option<Table<'a>> {
    let filled = |row: &Row| row.cells.iter().filter(|cell| !cell.text.is_empty() && !cell.is_copy).count();
    let has_only_words = |row: &Row| filled(row) > 1 && !row.cells.iter().any(|cell| guess::is_a_value(&cell.text));
    let rows = sheet.rows.iter().enumerate().take(MAX_TITLE_ROWS);
    let (index, row) = rows.filter(|(_, row)| has_only_words(row)).min_by_key(|(_, row)| Reverse(filled(row)))?;
    let below = sheet.rows.get(index + 1).filter(|below| filled(below) > 1 && !has_digits(below));
    let last = index + usize::from(below.is_some());
    Some(assign(sheet, &Samples::of(sheet), last, headers(row, below), search))
}

/// Why the table is not the list.
pub fn shortfall(table: &Table, search: &Search) -> String {
    let shown: Vec<String> =
        table.headers.iter().filter(|name| !name.is_empty()).take(20).map(|name| quoted(name)).collect();
    let rating =
        table.ratings.first().map(|&index| format!(" ({} holds a rating, not a weight)", quoted(table.header(index))));
    format!(
        "no column was found for {}{}; the likeliest header is {}, with {}",
        table.missing(search.layout).join(", "),
        rating.unwrap_or_default(),
        table.origin(table.header_row()),
        shown.join(", ")
    )
}

pub fn check_unambiguous(table: &Table) -> Result<(), ImportError> {
    let Some((one, other)) = table.rivals else { return Ok(()) };
    let detail = format!(
        "columns {} and {} name the same thing but differ; remove or rename one, or say which to read with column=Header=field",
        letters(one),
        letters(other)
    );
    Err(ImportError::bad_rows(vec![table.origin(table.header_row()).fault(Some(table.header(other)), detail)]))
}

/// Every row of data has some.
fn has_digits(row: &Row) -> bool {
    row.cells.iter().any(|cell| cell.text.contains(char::is_numeric))
}

/// A second header line has names or units in it.
fn continues_header(row: &Row, names: &Names) -> bool {
    !has_digits(row) && row.cells.iter().any(|cell| names.knows(&cell.text) || unit_in_header(&cell.text).is_some())
}

fn headers(row: &Row, below: Option<&Row>) -> Vec<String> {
    let width = row.cells.len().max(below.map_or(0, |below| below.cells.len()));
    let header = |index| match (row.text(index), below.map_or("", |below| below.own_text(index))) {
        (only, "") | ("", only) => text::shortened(only),
        (upper, lower) => text::shortened(&format!("{upper} ({lower})")),
    };
    (0..width).map(header).collect()
}
