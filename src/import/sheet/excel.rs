//! XLSX and XLS workbooks, through calamine.

use std::collections::HashMap;
use std::io::Cursor;

use calamine::{Data, Dimensions, ExcelDateTime, Reader, SheetType, SheetVisible, Xls, XlsError, XlsOptions, Xlsx};

use super::extras::{self, Book, Extras, Place};
use super::{Cell, Grid, archive, damaged, xls_budget, xml};
use crate::import::ImportError;
use crate::import::limits::{MAX_CELLS, MAX_TEXT_BYTES, at_most};

/// Streams the cells, since a whole range would allocate the gap up to a far-away one.
pub fn read_xlsx(bytes: &[u8]) -> Result<Grid, ImportError> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut grid, mut visited, mut text_bytes) = (Grid::default(), 0, 0);
    let paths = sheet_paths(bytes)?;
    let book = Book::read(bytes)?;
    for (_, name, hidden) in worksheets(workbook.sheets_metadata()) {
        grid.add_sheet(Some(&name), hidden)?;
        let extras = paths.get(&name).map(|path| book.sheet(&archive::part(bytes, path)?));
        let mut extras = extras.transpose()?.unwrap_or_default();
        let mut cells = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
        while let Some(found) = cells.next_cell().map_err(damaged)? {
            let (row, column) = found.get_position();
            let value = Data::from(found.get_value().clone());
            // Blank cells and blank text never reach the grid's count, but reading them takes time.
            visited += 1;
            text_bytes += if let Data::String(text) = &value { text.len() } else { 0 };
            at_most(visited, 2 * MAX_CELLS, "cells, with the empty ones")?;
            at_most(text_bytes, MAX_TEXT_BYTES, "bytes of text")?;
            let place = (row as usize, column as usize);
            if !put_unsolved(&mut grid, &mut extras, place)? {
                grid.put(place.0, place.1, cell(&value).shown_in(extras.units.get(&place).copied()))?;
            }
        }
        drop(cells);
        put_unsolved(&mut grid, &mut extras, (usize::MAX, usize::MAX))?;
        merge(&mut grid, workbook.merge_cells_by_sheet_name(&name).map_err(damaged)?)?;
        hide_rows(&mut grid, &extras)?;
    }
    Ok(grid)
}

/// By the sheet's name. Calamine keeps these to itself.
fn sheet_paths(bytes: &[u8]) -> Result<HashMap<String, String>, ImportError> {
    let listed = |path, element: &str, [key, value]: [&str; 2]| {
        let (part, mut pairs) = (archive::part(bytes, path)?, HashMap::new());
        let mut xml = xml::reader(&part);
        while let Some(tag) = xml::next_tag(&mut xml)? {
            if tag.local_name().as_ref() == element {
                pairs.extend(xml::attribute(&tag, key).zip(xml::attribute(&tag, value)));
            }
        }
        Ok::<_, ImportError>(pairs)
    };
    let targets = listed("workbook.xml.rels", "Relationship", ["Id", "Target"])?;
    let sheets = listed("workbook.xml", "sheet", ["name", "id"])?;
    Ok(sheets.into_iter().filter_map(|(name, id)| Some((name, targets.get(&id)?.clone()))).collect())
}

fn hide_rows(grid: &mut Grid, extras: &Extras) -> Result<(), ImportError> {
    extras.hidden_rows.iter().try_for_each(|&row| grid.hide(row..row.saturating_add(1)))
}

/// Puts in the formulas with no result up to this place, since the grid takes cells in their order. Says whether the
/// place itself has one.
fn put_unsolved(grid: &mut Grid, extras: &mut Extras, up_to: Place) -> Result<bool, ImportError> {
    let mut last = None;
    while let Some(&(row, column)) = extras.unsolved.first().filter(|&&place| place <= up_to) {
        last = extras.unsolved.pop_first();
        grid.put(row, column, Cell::unsolved())?;
    }
    Ok(last == Some(up_to))
}

fn merge(grid: &mut Grid, areas: Vec<Dimensions>) -> Result<(), ImportError> {
    areas
        .iter()
        .try_for_each(|Dimensions { start, end }| grid.merge(start.0 as usize..end.0 as usize + 1, start.1 as usize))
}

pub fn read_xls(bytes: &[u8]) -> Result<Grid, ImportError> {
    let mut extras = extras::of_xls(&xls_budget::check(bytes)?);
    let mut options = XlsOptions::default();
    options.max_cells = MAX_CELLS;
    let mut workbook = Xls::new_with_options(Cursor::new(bytes), options).map_err(|error| match error {
        XlsError::CellLimitExceeded { requested, .. } => {
            at_most(requested, MAX_CELLS, "cells up to its last value").err().unwrap_or_else(|| damaged(error))
        }
        error => damaged(error),
    })?;
    let mut grid = Grid::default();
    for (place, name, hidden) in worksheets(workbook.sheets_metadata()) {
        grid.add_sheet(Some(&name), hidden)?;
        let range = workbook.worksheet_range(&name).map_err(damaged)?;
        let extras = extras.get_mut(place).map(std::mem::take).unwrap_or_default();
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            let place = (top as usize + row, left as usize + column);
            grid.put(place.0, place.1, cell(value).shown_in(extras.units.get(&place).copied()))?;
        }
        merge(&mut grid, workbook.merge_cells_by_sheet_name(&name).map_err(damaged)?)?;
        hide_rows(&mut grid, &extras)?;
    }
    Ok(grid)
}

/// The place and name of each sheet that is not a chart or a macro, and whether it is hidden.
fn worksheets(sheets: &[calamine::Sheet]) -> Vec<(usize, String, bool)> {
    let with_cells = sheets.iter().enumerate().filter(|(_, sheet)| sheet.typ == SheetType::WorkSheet);
    with_cells.map(|(place, sheet)| (place, sheet.name.clone(), sheet.visible != SheetVisible::Visible)).collect()
}

fn cell(value: &Data) -> Cell {
    match value {
        Data::Empty => Cell::default(),
        Data::Int(number) => Cell::number(*number as f64),
        Data::Float(number) => Cell::number(*number),
        Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => Cell::text(text),
        Data::Bool(flag) => Cell::text(&flag.to_string()),
        Data::DateTime(time) => moment(time),
        Data::Error(error) => Cell::text(&error.to_string()),
    }
}

fn moment(time: &ExcelDateTime) -> Cell {
    /// The serial of the last day of the year 9999.
    const LAST_DAY: f64 = 2_958_465.0;
    let serial = time.as_f64();
    if (0.0..1.0).contains(&serial) {
        let seconds = (serial * 86_400.0).round() as u32;
        return Cell::text(&format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60));
    }
    if !(1.0..LAST_DAY).contains(&serial) {
        return Cell::number(serial);
    }
    let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
    Cell::text(&format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}.{milli:03}"))
}
