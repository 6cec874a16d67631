//! The cells of a workbook, as every format gives them.

use std::ops::Range;

use serde::Serialize;
use utoipa::ToSchema;

use super::super::limits::{MAX_CELLS, MAX_COLUMNS, MAX_ROWS, MAX_SHEETS, MAX_TEXT_BYTES, at_most};
use super::super::unit::Unit;
use super::super::{ImportError, text};

/// The format of a list, as told from its content.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
#[schema(as = TableFormat)]
pub enum Format {
    Csv,
    Tsv,
    Xlsx,
    Xls,
    Ods,
    /// Excel's XML of 2003.
    Xml,
    /// A table in a web page, which reports often are under the name `.xls`.
    Html,
    /// A ship's plan in EDIFACT.
    Baplie,
    Coprar,
    Movins,
}

/// A tidied value. A workbook's dates are turned into ISO text.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Cell {
    pub text: String,
    /// The workbook stored a number, so a point in the text is a decimal point.
    pub is_number: bool,
    /// How many other rows share it, where cells are merged.
    pub shared_with: u32,
    /// It is merged with the cell above.
    pub is_copy: bool,
    /// The unit that its format shows.
    pub unit: Option<Unit>,
    /// It holds a formula whose result was never stored.
    pub is_unsolved: bool,
}

impl Cell {
    pub fn text(text: &str) -> Self {
        Self { text: text::tidy(text), ..Self::default() }
    }

    /// It reads as blank.
    pub fn unsolved() -> Self {
        Self { text: "?".into(), is_unsolved: true, ..Self::default() }
    }

    /// Only a number has a unit.
    pub fn shown_in(self, unit: Option<Unit>) -> Self {
        Self { unit: unit.filter(|_| self.is_number), ..self }
    }

    pub fn number(number: f64) -> Self {
        Self { text: number.to_string(), is_number: true, ..Self::default() }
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
    pub is_hidden: bool,
}

impl Row {
    pub fn text(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| &cell.text)
    }

    /// Without what is merged into it from above.
    pub fn own_text(&self, column: usize) -> &str {
        self.cells.get(column).filter(|cell| !cell.is_copy).map_or("", |cell| &cell.text)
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
    visits: usize,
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
            last if last < number => sheet.rows.push(Row { number, cells: Vec::new(), fields: 0, is_hidden: false }),
            last if last > number => return Err(damaged("its rows are out of order")),
            _ => {}
        }
        let last = sheet.rows.len() - 1;
        self.set(last, column, cell)
    }

    /// Takes back the cell that was just put, if that was here.
    pub fn clear(&mut self, row: usize, column: usize) {
        let Some(rows) = self.sheets.last_mut().map(|sheet| &mut sheet.rows) else { return };
        let is_here =
            |last: &&mut Row| last.number as usize - 1 == row && last.cells.len().checked_sub(1) == Some(column);
        let Some(last) = rows.last_mut().filter(is_here) else { return };
        let kept = last.cells[..column].iter().rposition(|cell| !cell.text.is_empty()).map_or(0, |last| last + 1);
        last.cells.truncate(kept);
        rows.pop_if(|last| last.cells.is_empty());
    }

    /// Marks rows of the latest sheet, once its cells are in. They count from 0.
    pub fn hide(&mut self, rows: Range<usize>) -> Result<(), ImportError> {
        let places = self.places(rows)?;
        self.rows()[places].iter_mut().for_each(|row| row.is_hidden = true);
        Ok(())
    }

    /// Gives the first cell's value to the others of these rows that have values of their own.
    pub fn merge(&mut self, rows: Range<usize>, column: usize) -> Result<(), ImportError> {
        let (number, mut places) = (rows.start.saturating_add(1), self.places(rows)?);
        let top = places.next().map(|top| &mut self.rows()[top]).filter(|top| top.number as usize == number);
        let Some(cell) = top.and_then(|top| top.cells.get_mut(column)).filter(|cell| !cell.text.is_empty()) else {
            return Ok(());
        };
        cell.shared_with = places.len() as u32;
        let copy = Cell { is_copy: true, ..cell.clone() };
        places.try_for_each(|place| self.set(place, column, copy.clone()))
    }

    fn rows(&mut self) -> &mut [Row] {
        self.sheets.last_mut().map_or(&mut [], |sheet| &mut sheet.rows)
    }

    /// Where these rows are among those with a value. Ranges may overlap without end, so each visit is counted.
    fn places(&mut self, rows: Range<usize>) -> Result<Range<usize>, ImportError> {
        let [start, end] =
            [rows.start, rows.end].map(|bound| self.rows().partition_point(|row| row.number as usize <= bound));
        self.visits += end.saturating_sub(start);
        at_most(self.visits, MAX_CELLS, "merged or hidden cells").map(|()| start..end.max(start))
    }

    fn set(&mut self, place: usize, column: usize, cell: Cell) -> Result<(), ImportError> {
        let Some(Row { cells, .. }) = self.sheets.last_mut().map(|sheet| &mut sheet.rows[place]) else { return Ok(()) };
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

/// What a sheet says about its rows, for a format that says it before their cells. Rows and columns count from 0.
#[derive(Default)]
pub struct Marks {
    pub hidden: Vec<Range<usize>>,
    pub merged: Vec<(Range<usize>, usize)>,
}

impl Marks {
    pub fn apply(&mut self, grid: &mut Grid) -> Result<(), ImportError> {
        self.hidden.drain(..).try_for_each(|rows| grid.hide(rows))?;
        self.merged.drain(..).try_for_each(|(rows, column)| grid.merge(rows, column))
    }
}
