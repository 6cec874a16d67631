//! OpenDocument spreadsheets.
//!
//! These are read here because calamine expands repeat counts into as many as 100 million cells before it returns.

use std::collections::HashSet;

use quick_xml::events::{BytesStart, Event};

use super::xml::{self, Xml, attribute, shown_text};
use super::{Cell, Grid, Marks, damaged};
use crate::import::ImportError;
use crate::import::limits::{MAX_COLUMNS, at_most};
use crate::import::unit::Unit;

pub fn read(content: &[u8]) -> Result<Grid, ImportError> {
    let (mut xml, mut marks) = (xml::reader(content), Marks::default());
    let (mut grid, mut row, mut hiding_styles, mut style) = (Grid::default(), 0usize, HashSet::new(), None);
    while let Some(tag) = xml::next_tag(&mut xml)? {
        match tag.local_name().as_ref() {
            "style" => style = attribute(&tag, "name"),
            "table-properties" if attribute(&tag, "display").is_some_and(|shown| shown == "false") => {
                hiding_styles.extend(style.take());
            }
            "table" => {
                let hidden = attribute(&tag, "style-name").is_some_and(|style| hiding_styles.contains(&style));
                marks.apply(&mut grid)?;
                grid.add_sheet(attribute(&tag, "name").as_deref(), hidden)?;
                row = 0;
            }
            "table-row" if !grid.sheets.is_empty() => {
                let end = row.saturating_add(repeats(&tag, "number-rows-repeated"));
                let cells = read_row(&mut xml, row, &mut marks)?;
                if attribute(&tag, "visibility").is_some_and(|shown| shown != "visible") {
                    marks.hidden.push(row..end);
                }
                // Sheets end in a blank row repeated a million times, which must cost nothing.
                if !cells.is_empty() {
                    for row in row..end {
                        for (columns, cell) in &cells {
                            columns.clone().try_for_each(|column| grid.put(row, column, cell.clone()))?;
                        }
                    }
                }
                row = end;
            }
            _ => {}
        }
    }
    marks.apply(&mut grid).map(|()| grid)
}

/// The values of a row, each with the columns that it fills.
fn read_row(xml: &mut Xml, row: usize, marks: &mut Marks) -> Result<Vec<(std::ops::Range<usize>, Cell)>, ImportError> {
    let (mut cells, mut column) = (Vec::new(), 0usize);
    loop {
        match xml.read_event().map_err(damaged)? {
            Event::Start(tag) => {
                let end = column.saturating_add(repeats(&tag, "number-columns-repeated"));
                let cell = cell(&tag, &shown_text(xml)?);
                if !cell.text.is_empty() {
                    at_most(end, MAX_COLUMNS, "columns up to its last value")?;
                    cells.push((column..end, cell));
                    marks.merged.extend(
                        xml::number(&tag, "number-rows-spanned").map(|rows| (row..row.saturating_add(rows), column)),
                    );
                }
                column = end;
            }
            Event::End(_) => return Ok(cells),
            Event::Eof => return Err(damaged("it ends inside a row")),
            _ => {}
        }
    }
}

fn cell(tag: &BytesStart, shown: &str) -> Cell {
    // An empty result has an empty paragraph, which `shown` has as a space.
    let has_text = !shown.is_empty();
    let stored = match attribute(tag, "value-type").as_deref() {
        Some("float" | "percentage" | "currency") => {
            let stored = attribute(tag, "value").and_then(|value| value.parse().ok());
            stored.map(|number| Cell::number(number).shown_in(unit_shown(number, shown)))
        }
        None if !has_text && attribute(tag, "formula").is_some() => Some(Cell::unsolved()),
        Some("date") => attribute(tag, "date-value").map(|date| Cell::text(&date)),
        Some("boolean") => attribute(tag, "boolean-value").map(|flag| Cell::text(&flag)),
        // PT08H30M00S
        Some("time") => attribute(tag, "time-value")
            .map(|time| Cell::text(time.trim_matches(['P', 'T', 'S']).replace(['H', 'M'], ":").trim_end_matches(':'))),
        _ => attribute(tag, "string-value").filter(|text| !text.is_empty()).map(|text| Cell::text(&text)),
    };
    stored.unwrap_or_else(|| Cell::text(shown))
}

/// The unit after a number, unless its format shows thousands: then what is shown has fewer digits.
fn unit_shown(number: f64, shown: &str) -> Option<Unit> {
    let digits = shown.trim_end_matches(|c: char| !c.is_ascii_digit());
    let unit = Unit::named(shown[digits.len()..].trim())?;
    let is_scaled = unit == Unit::Tonnes && number >= 1_000.0 && digits.bytes().filter(u8::is_ascii_digit).count() < 5;
    (!is_scaled).then_some(unit)
}

fn repeats(tag: &BytesStart, name: &str) -> usize {
    xml::number(tag, name).unwrap_or(1).max(1)
}
