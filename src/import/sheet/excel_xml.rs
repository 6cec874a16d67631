//! Excel's XML spreadsheets of 2003, which many systems export under the name `.xls`.

use std::collections::HashMap;

use super::xml::{self, attribute};
use super::{Cell, Grid, Marks, damaged};
use crate::import::limits::{MAX_CELLS, at_most};
use crate::import::unit::Unit;
use crate::import::{ImportError, text};

/// The day on which Excel puts a time that has no date.
const NO_DATE: &str = "1899-12-31T";

pub fn is_one(bytes: &[u8]) -> bool {
    let head = text::head(bytes).to_ascii_lowercase();
    head.trim_start().starts_with('<')
        && head.contains("workbook")
        && head.contains("office:spreadsheet")
        && !head.contains("<html")
}

pub fn read(bytes: &[u8]) -> Result<Grid, ImportError> {
    let content = text::decode(bytes)?.text;
    let (mut xml, mut grid, mut marks) = (xml::reader(content.as_bytes()), Grid::default(), Marks::default());
    // The row and the column in hand, and those that come next unless an index says otherwise.
    let (mut row, mut column, mut next_row, mut next_column) = (0usize, 0usize, 0, 0);
    let mut units = HashMap::new();
    // The style that is being defined, or that of the cell in hand.
    let mut style = None;
    while let Some(tag) = xml::next_tag(&mut xml)? {
        let index = || xml::number(&tag, "Index").map(|index| index.saturating_sub(1));
        let after = |start: usize, name| start.saturating_add(xml::number(&tag, name).unwrap_or(0)).saturating_add(1);
        match tag.local_name().as_ref() {
            "Style" => style = attribute(&tag, "ID"),
            "NumberFormat" => {
                units.extend(style.take().zip(attribute(&tag, "Format").and_then(|code| Unit::in_format(&code))));
            }
            "Worksheet" => {
                marks.apply(&mut grid)?;
                grid.add_sheet(attribute(&tag, "Name").as_deref(), false)?;
                next_row = 0;
            }
            "Row" => {
                row = index().unwrap_or(next_row);
                (next_row, next_column) = (after(row, "Span"), 0);
                marks.hidden.extend(xml::is_set(&tag, "Hidden").then_some(row..next_row));
            }
            "Cell" => {
                column = index().unwrap_or(next_column);
                next_column = after(column, "MergeAcross");
                style = attribute(&tag, "StyleID");
                if attribute(&tag, "Formula").is_some() {
                    grid.put(row, column, Cell::unsolved())?;
                }
                marks.merged.extend(attribute(&tag, "MergeDown").map(|_| (row..after(row, "MergeDown"), column)));
                at_most(marks.merged.len(), MAX_CELLS, "merged cells")?;
            }
            "Data" => {
                let cell = cell(attribute(&tag, "Type").as_deref(), &xml::shown_text(&mut xml)?);
                grid.clear(row, column);
                grid.put(row, column, cell.shown_in(style.as_ref().and_then(|style| units.get(style).copied())))?;
            }
            "Comment" => _ = xml.read_to_end(tag.name()).map_err(damaged)?,
            "Visible" => {
                let hidden = xml::shown_text(&mut xml)?.contains("Hidden");
                grid.sheets.last_mut().into_iter().for_each(|sheet| sheet.hidden = hidden);
            }
            _ => {}
        }
    }
    if !content.trim_end_matches(|c: char| c != '>').ends_with("Workbook>") {
        return Err(damaged("it is cut off"));
    }
    marks.apply(&mut grid).map(|()| grid)
}

fn cell(kind: Option<&str>, text: &str) -> Cell {
    match (kind, text.trim()) {
        (Some("Number"), number) => number.parse().map_or_else(|_| Cell::text(text), Cell::number),
        (Some("Boolean"), flag) => Cell::text(&(flag == "1").to_string()),
        (Some("DateTime"), time) => Cell::text(time.trim_start_matches(NO_DATE)),
        _ => Cell::text(text),
    }
}
