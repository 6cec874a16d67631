//! OpenDocument spreadsheets.
//!
//! These are read here because calamine expands repeat counts into as many as 100 million cells before it returns.

use std::collections::HashSet;

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};

use super::{Cell, Grid, damaged};
use crate::import::ImportError;
use crate::import::limits::{MAX_COLUMNS, at_most};

type Xml<'a> = quick_xml::Reader<&'a [u8]>;

pub fn read(content: &[u8]) -> Result<Grid, ImportError> {
    let mut xml = Xml::from_reader(content);
    xml.config_mut().expand_empty_elements = true;
    let (mut grid, mut row, mut hiding_styles, mut style) = (Grid::default(), 0usize, HashSet::new(), None);
    loop {
        let tag = match xml.read_event().map_err(damaged)? {
            Event::Start(tag) => tag,
            Event::Eof => return Ok(grid),
            _ => continue,
        };
        match tag.local_name().as_ref() {
            "style" => style = attribute(&tag, "name"),
            "table-properties" if attribute(&tag, "display").is_some_and(|shown| shown == "false") => {
                hiding_styles.extend(style.take());
            }
            "table" => {
                let hidden = attribute(&tag, "style-name").is_some_and(|style| hiding_styles.contains(&style));
                grid.add_sheet(attribute(&tag, "name").as_deref(), hidden)?;
                row = 0;
            }
            "table-row" if !grid.sheets.is_empty() => {
                let end = row.saturating_add(repeats(&tag, "number-rows-repeated"));
                let cells = read_row(&mut xml)?;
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
}

/// The values of a row, each with the columns that it fills.
fn read_row(xml: &mut Xml) -> Result<Vec<(std::ops::Range<usize>, Cell)>, ImportError> {
    let (mut cells, mut column) = (Vec::new(), 0usize);
    loop {
        match xml.read_event().map_err(damaged)? {
            Event::Start(tag) => {
                let end = column.saturating_add(repeats(&tag, "number-columns-repeated"));
                let cell = cell(&tag, &shown_text(xml)?);
                if !cell.text.is_empty() {
                    at_most(end, MAX_COLUMNS, "columns up to its last value")?;
                    cells.push((column..end, cell));
                }
                column = end;
            }
            Event::End(_) => return Ok(cells),
            Event::Eof => return Err(damaged("it ends inside a row")),
            _ => {}
        }
    }
}

/// The text of the cell that was just opened, without its comment.
fn shown_text(xml: &mut Xml) -> Result<String, ImportError> {
    let (mut text, mut depth) = (String::new(), 0);
    loop {
        match xml.read_event().map_err(damaged)? {
            Event::Start(tag) if tag.local_name().as_ref() == "annotation" => {
                xml.read_to_end(tag.name()).map_err(damaged)?;
            }
            Event::Start(tag) => {
                depth += 1;
                if matches!(tag.local_name().as_ref(), "p" | "s" | "tab" | "line-break") {
                    text.push(' ');
                }
            }
            Event::Text(piece) => text.push_str(&piece.xml10_content()),
            Event::CData(piece) => text.push_str(&piece.xml10_content()),
            Event::GeneralRef(entity) => {
                let entity = format!("&{};", entity.xml10_content());
                text.push_str(&quick_xml::escape::unescape(&entity).map_err(damaged)?);
            }
            Event::End(_) if depth == 0 => return Ok(text),
            Event::End(_) => depth -= 1,
            Event::Eof => return Err(damaged("it ends inside a cell")),
            _ => {}
        }
    }
}

fn cell(tag: &BytesStart, shown: &str) -> Cell {
    let stored = match attribute(tag, "value-type").as_deref() {
        Some("float" | "percentage" | "currency") => {
            attribute(tag, "value").and_then(|value| value.parse().ok()).map(Cell::number)
        }
        Some("date") => attribute(tag, "date-value").map(|date| Cell::text(&date)),
        Some("boolean") => attribute(tag, "boolean-value").map(|flag| Cell::text(&flag)),
        // PT08H30M00S
        Some("time") => attribute(tag, "time-value")
            .map(|time| Cell::text(time.trim_matches(['P', 'T', 'S']).replace(['H', 'M'], ":").trim_end_matches(':'))),
        _ => attribute(tag, "string-value").filter(|text| !text.is_empty()).map(|text| Cell::text(&text)),
    };
    stored.unwrap_or_else(|| Cell::text(shown))
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let mut attributes = tag.attributes();
    let found =
        attributes.with_checks(false).map_while(Result::ok).find(|one| one.key.local_name().as_ref() == name)?;
    Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
}

/// A count too large to parse is as good as endless.
fn repeats(tag: &BytesStart, name: &str) -> usize {
    attribute(tag, name).map_or(1, |count| count.parse().unwrap_or(usize::MAX).max(1))
}
