//! What an Excel sheet says of its cells that calamine does not tell.

use std::collections::{BTreeSet, HashMap};

use super::xls_budget::{Records, number, records};
use super::{archive, xml};
use crate::import::ImportError;
use crate::import::unit::Unit;

/// A row and a column, from 0.
pub type Place = (usize, usize);

#[derive(Default)]
pub struct Extras {
    pub hidden_rows: Vec<usize>,
    pub units: HashMap<Place, Unit>,
    /// Formulas whose result was never stored.
    pub unsolved: BTreeSet<Place>,
}

/// What an XLSX workbook says for all its sheets.
pub struct Book {
    /// By style.
    units: Vec<Option<Unit>>,
    /// A program that cannot calculate stores 0 for each formula, and asks for all to be worked out on opening.
    is_uncalculated: bool,
}

impl Book {
    pub fn read(bytes: &[u8]) -> Result<Self, ImportError> {
        let styles = archive::part(bytes, "styles.xml")?;
        let mut xml = xml::reader(&styles);
        let mut formats = HashMap::new();
        let mut units = Vec::new();
        let mut is_of_cells = false;
        while let Some(tag) = xml::next_tag(&mut xml)? {
            let format = || xml::number(&tag, "numFmtId");
            match tag.local_name().as_ref() {
                "numFmt" if !is_of_cells => {
                    formats.extend(
                        format().zip(xml::attribute(&tag, "formatCode").and_then(|code| Unit::in_format(&code))),
                    );
                }
                "cellXfs" => is_of_cells = true,
                "xf" if is_of_cells => units.push(format().and_then(|format| formats.get(&format).copied())),
                _ => {}
            }
        }
        let workbook = archive::part(bytes, "workbook.xml")?;
        let mut xml = xml::reader(&workbook);
        let mut is_uncalculated = false;
        while let Some(tag) = xml::next_tag(&mut xml)? {
            is_uncalculated |= xml::is_set(&tag, "fullCalcOnLoad");
        }
        Ok(Self { units, is_uncalculated })
    }

    pub fn sheet(&self, sheet: &[u8]) -> Result<Extras, ImportError> {
        let mut xml = xml::reader(sheet);
        let mut extras = Extras::default();
        let has_units = self.units.iter().any(Option::is_some);
        // Both count from 1, so 0 is before the first.
        let mut row = 0usize;
        let mut column = 0usize;
        let mut is_text = false;
        while let Some(tag) = xml::next_tag(&mut xml)? {
            let place = (row.saturating_sub(1), column.saturating_sub(1));
            match tag.local_name().as_ref() {
                "row" => {
                    row = xml::number(&tag, "r").unwrap_or(row.saturating_add(1));
                    column = 0;
                    extras.hidden_rows.extend(xml::is_set(&tag, "hidden").then_some(row.saturating_sub(1)));
                }
                "c" => {
                    column = xml::attribute(&tag, "r").map_or(column.saturating_add(1), |name| column_of(&name));
                    is_text = xml::attribute(&tag, "t").is_some_and(|kind| kind == "str");
                    let style = has_units.then(|| xml::number(&tag, "s")).flatten();
                    let unit = style.and_then(|style| *self.units.get(style)?);
                    extras.units.extend(unit.map(|unit| ((place.0, column.saturating_sub(1)), unit)));
                }
                "f" if column > 0 => _ = extras.unsolved.insert(place),
                "v" | "is" if extras.unsolved.contains(&place) => {
                    let is_stored = match xml::shown_text(&mut xml)?.trim() {
                        "" => is_text,
                        result => !(self.is_uncalculated && result == "0"),
                    };
                    if is_stored {
                        extras.unsolved.remove(&place);
                    }
                }
                _ => {}
            }
        }
        Ok(extras)
    }
}

/// The 3 of `C7`.
fn column_of(name: &str) -> usize {
    let letters = name.bytes().take_while(u8::is_ascii_alphabetic).map(|letter| letter.to_ascii_uppercase() - b'@');
    letters.fold(0usize, |column, letter| column.saturating_mul(26).saturating_add(letter.into()))
}

const FORMAT: u16 = 0x041e;
const STYLE: u16 = 0x00e0;
const ROW: u16 = 0x0208;
/// A number, a packed one, and a formula.
const ONE_NUMBER: [u16; 3] = [0x0203, 0x027e, 0x0006];
const NUMBERS: u16 = 0x00bd;
const END: u16 = 0x000a;
/// Where a row's record says that it is hidden: the byte, and its bit.
const HIDDEN: (usize, usize) = (12, 0x20);

/// By sheet. Every formula of an XLS workbook has a stored result.
pub fn of_xls(Records { stream, sheet_starts }: &Records) -> Vec<Extras> {
    let from = |start: usize| records(stream.get(start..).unwrap_or_default()).take_while(|&(kind, _)| kind != END);
    let mut formats = HashMap::new();
    let mut units = Vec::new();
    for (kind, data) in from(0) {
        match kind {
            FORMAT => formats.extend(Unit::in_format(&format_code(data)).map(|unit| (number(data, 0, 2), unit))),
            STYLE => units.push(formats.get(&number(data, 2, 2)).copied()),
            _ => {}
        }
    }
    let sheet = |&start: &usize| {
        let mut extras = Extras::default();
        for (kind, data) in from(start) {
            let row = number(data, 0, 2);
            let cells = match kind {
                ROW if number(data, HIDDEN.0, 1) & HIDDEN.1 != 0 => {
                    extras.hidden_rows.push(row);
                    0
                }
                NUMBERS => data.len().saturating_sub(6) / 6,
                _ => usize::from(ONE_NUMBER.contains(&kind)),
            };
            for cell in 0..cells {
                let unit = units.get(number(data, 4 + 6 * cell, 2)).copied().flatten();
                extras.units.extend(unit.map(|unit| ((row, number(data, 2, 2) + cell), unit)));
            }
        }
        extras
    };
    sheet_starts.iter().map(sheet).collect()
}

/// After the format's id, its length, and a flag for two bytes a character.
fn format_code(data: &[u8]) -> String {
    let width = 1 + (number(data, 4, 1) & 1);
    let characters = data.get(5..).unwrap_or_default().chunks_exact(width);
    characters.filter_map(|bytes| char::from_u32(number(bytes, 0, width) as u32)).collect()
}
