//! The cells of a workbook, as every format gives them.

use serde::Serialize;
use utoipa::ToSchema;

use super::super::limits::{MAX_CELLS, MAX_COLUMNS, MAX_ROWS, MAX_SHEETS, MAX_TEXT_BYTES, at_most};
use super::super::{ImportError, text};

/// The format of a table, as told from its content.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
#[schema(as = TableFormat)]
pub enum Format {
    Csv,
    Tsv,
    Xlsx,
    Xls,
    Ods,
}

/// A tidied value. A workbook's dates are turned into ISO text.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Cell {
    pub text: String,
    /// The workbook stored a number, so a point in the text is a decimal point.
    pub is_number: bool,
}

impl Cell {
    pub fn text(text: &str) -> Self {
        Self { text: text::tidy(text), is_number: false }
    }

    pub fn number(number: f64) -> Self {
        Self { text: number.to_string(), is_number: true }
    }
}

/// A row with at least one value.
#[derive(Debug)]
pub struct Row {
    /// From 1, with blank rows counted.
    pub number: u32,
    /// Up to the last one with a value.
    pub cells: Vec<Cell>,
    /// In delimited text, its fields with the empty ones. More than the header has betray a stray separator.
    pub fields: usize,
}

impl Row {
    pub fn text(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| &cell.text)
    }
}

#[derive(Debug)]
pub struct Sheet {
    pub name: Option<String>,
    pub hidden: bool,
    pub rows: Vec<Row>,
}

pub struct Workbook {
    pub format: Format,
    pub encoding: Option<&'static str>,
    pub separator: Option<char>,
    pub sheets: Vec<Sheet>,
    pub warnings: Vec<String>,
}

pub fn damaged(cause: impl std::fmt::Display) -> ImportError {
    let cause = text::tidy(&text::shortened(&cause.to_string()));
    ImportError::Unreadable(format!(
        "the workbook cannot be read ({cause}); save it again as XLSX or CSV, with no password"
    ))
}

/// Collects cells in reading order, and is the one place that holds them to the limits.
#[derive(Default)]
pub struct Grid {
    pub sheets: Vec<Sheet>,
    cells: usize,
    text_bytes: usize,
}

impl Grid {
    pub fn add_sheet(&mut self, name: Option<&str>, hidden: bool) -> Result<(), ImportError> {
        self.sheets.push(Sheet { name: name.map(|name| text::tidy(&text::shortened(name))), hidden, rows: Vec::new() });
        at_most(self.sheets.len(), MAX_SHEETS, "sheets")
    }

    /// Puts a cell in the latest sheet. `row` and `column` count from 0.
    pub fn put(&mut self, row: usize, column: usize, cell: Cell) -> Result<(), ImportError> {
        let Some(sheet) = self.sheets.last_mut().filter(|_| !cell.text.is_empty()) else { return Ok(()) };
        at_most(row.saturating_add(1), MAX_ROWS, "rows up to its last value")?;
        at_most(column.saturating_add(1), MAX_COLUMNS, "columns up to its last value")?;
        let number = row as u32 + 1;
        match sheet.rows.last().map_or(0, |last| last.number) {
            last if last < number => sheet.rows.push(Row { number, cells: Vec::new(), fields: 0 }),
            last if last > number => return Err(damaged("its rows are out of order")),
            _ => {}
        }
        let last = sheet.rows.len() - 1;
        let cells = &mut sheet.rows[last].cells;
        self.cells += (column + 1).saturating_sub(cells.len());
        self.text_bytes += cell.text.len();
        at_most(self.cells, MAX_CELLS, "cells")?;
        at_most(self.text_bytes, MAX_TEXT_BYTES, "bytes of text")?;
        if cells.len() <= column {
            cells.resize_with(column + 1, Cell::default);
        }
        cells[column] = cell;
        Ok(())
    }
}
