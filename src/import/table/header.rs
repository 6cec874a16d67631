//! Finds the header row, and gives each field its column.

use std::cmp::Reverse;

use super::clocks::Style;
use super::names::{Fit, Match, Names, is_among, names_a_clock, words};
use super::samples::{Sample, Samples, fits};
use super::weights::unit_in_header;
use super::{Field, Layout, cells, dates, position};
use crate::import::limits::MAX_TITLE_ROWS;
use crate::import::sheet::{Row, Sheet};
use crate::import::unit::Unit;
use crate::import::{ImportError, Origin, text};
use crate::yard::quoted;

/// What a header is held against.
pub struct Search<'a> {
    pub names: Names,
    pub layout: &'a Layout,
    pub notation: Option<&'a str>,
}

pub struct Column {
    pub index: usize,
    pub header: String,
    pub field: Field,
    pub fit: Fit,
    /// It holds only the time of day, and another column holds the date.
    pub is_clock: bool,
    pub clock_style: Style,
    pub unit: Option<Unit>,
    pub is_utc: bool,
}

/// A sheet with a header that has every required column.
pub struct Table<'a> {
    pub sheet: &'a Sheet,
    /// The rows down to the header, which is the last of them.
    pub top: &'a [Row],
    pub headers: Vec<String>,
    /// Of several for one field, the likeliest is first.
    pub columns: Vec<Column>,
    pub rows: &'a [Row],
    /// Two columns with an equal claim to a field, and different values.
    rivals: Option<(usize, usize)>,
}

impl Table<'_> {
    pub fn column(&self, field: Field) -> Option<&Column> {
        self.columns_of(field).next()
    }

    pub fn columns_of(&self, field: Field) -> impl Iterator<Item = &Column> {
        self.columns.iter().filter(move |column| column.field == field && !column.is_clock)
    }

    pub fn clock(&self, field: Field) -> Option<&Column> {
        self.columns.iter().find(|column| column.field == field && column.is_clock)
    }

    pub fn field_at(&self, index: usize) -> Option<Field> {
        self.columns.iter().find(|column| column.index == index).map(|column| column.field)
    }

    pub fn date_columns(&self) -> impl Iterator<Item = &Column> {
        self.columns.iter().filter(|column| column.field.is_time() && !column.is_clock)
    }

    pub fn header_row(&self) -> &Row {
        &self.top[self.top.len() - 1]
    }

    pub fn origin(&self, row: &Row) -> Origin {
        Origin { sheet: self.sheet.name.clone(), row: row.number }
    }

    /// The usual headers of the required columns that it lacks.
    fn missing(&self, layout: &Layout) -> Vec<&'static str> {
        let lacking = layout.required.iter().filter(|group| group.iter().all(|&field| self.column(field).is_none()));
        lacking.map(|group| group[0].usual_header()).collect()
    }
}

/// The row of a sheet that came nearest to being the header.
pub struct Miss {
    pub found: usize,
    pub cause: String,
    origin: Origin,
}

impl Miss {
    pub fn refusal(self, layout: &Layout) -> ImportError {
        let detail = format!("{}; add or rename the column, or set an alias for its name", self.cause);
        let faults = vec![self.origin.fault(None, &detail)];
        ImportError::Invalid { detail: format!("This is not a whole {}: {detail}.", layout.title), faults }
    }
}

/// The outer error refuses the file, and the inner one only says that this sheet is not the list.
pub fn find<'a>(sheet: &'a Sheet, search: &Search) -> Result<Result<Table<'a>, Miss>, ImportError> {
    let (layout, samples) = (search.layout, Samples::of(sheet));
    let assign = |last, headers| assign(sheet, &samples, last, headers, search);
    let mut nearest = None::<Table>;
    for (index, row) in sheet.rows.iter().enumerate().take(MAX_TITLE_ROWS) {
        let mut tries = vec![assign(index, headers(row, None))];
        if let Some(below) = sheet.rows.get(index + 1).filter(|below| continues_header(below, &search.names)) {
            tries.push(assign(index + 1, headers(row, Some(below))));
            tries.push(assign(index + 1, headers(below, None)));
        }
        let best = tries.into_iter().max_by_key(|table| (table.missing(layout).is_empty(), table.columns.len()));
        match best {
            Some(table) if table.missing(layout).is_empty() => return unambiguous(table).map(Ok),
            Some(table) if nearest.as_ref().is_none_or(|nearest| nearest.columns.len() < table.columns.len()) => {
                nearest = Some(table);
            }
            _ => {}
        }
    }
    let table = nearest.unwrap_or_else(|| assign(0, Vec::new()));
    let origin = table.origin(table.header_row());
    let shown: Vec<String> =
        table.headers.iter().filter(|name| !name.is_empty()).take(20).map(|name| quoted(name)).collect();
    let cause = format!(
        "no column was found for {}; the likeliest header is {origin}, with {}",
        table.missing(layout).join(", "),
        shown.join(", ")
    );
    Ok(Err(Miss { found: table.columns.len(), cause, origin }))
}

fn unambiguous(table: Table) -> Result<Table, ImportError> {
    let Some((one, other)) = table.rivals else { return Ok(table) };
    let detail = format!(
        "columns {} and {} name the same thing but differ; remove or rename one, or set an alias for the right one",
        letters(one),
        letters(other)
    );
    Err(ImportError::bad_rows(vec![table.origin(table.header_row()).fault(Some(&table.headers[other]), detail)]))
}

/// A column as a spreadsheet names it.
pub fn letters(index: usize) -> String {
    let letter = char::from(b'A' + (index % 26) as u8);
    if index < 26 { letter.into() } else { format!("{}{letter}", letters(index / 26 - 1)) }
}

/// A second header line has names or units in it, and none of the digits that every row of data has.
fn continues_header(row: &Row, names: &Names) -> bool {
    let texts = || row.cells.iter().map(|cell| &cell.text);
    !texts().any(|text| text.contains(char::is_numeric))
        && texts().any(|text| names.knows(text) || unit_in_header(text).is_some())
}

fn headers(row: &Row, below: Option<&Row>) -> Vec<String> {
    let width = row.cells.len().max(below.map_or(0, |below| below.cells.len()));
    let header = |index| match (row.text(index), below.map_or("", |below| below.own_text(index))) {
        (only, "") | ("", only) => text::shortened(only),
        (upper, lower) => text::shortened(&format!("{upper} ({lower})")),
    };
    (0..width).map(header).collect()
}

/// One column's claim to one field.
struct Claim {
    index: usize,
    is_clock: bool,
    name: Match,
}

fn assign<'a>(sheet: &'a Sheet, samples: &Samples, last: usize, headers: Vec<String>, search: &Search) -> Table<'a> {
    let &Search { ref names, layout, notation } = search;
    let (top, rows) = sheet.rows.split_at(last + 1);
    let mut claims = Vec::new();
    for (index, header) in headers.iter().enumerate() {
        let mut matches = names.matches(header);
        matches.retain(|name| layout.has(name.field));
        if matches.is_empty() {
            continue;
        }
        let sample = samples.under(top[last].number, index, top[last].text(index));
        matches.retain(|name| name.fit >= Fit::Known || !sample.is_empty() || rows.is_empty());
        claims.extend(resolve(index, header, matches, &sample, notation));
    }
    // A bare "Date" is the required time of a list, if it has one.
    let is_optional = |field| layout.is_optional(field);
    claims
        .sort_by_key(|claim| (claim.is_clock, Reverse(claim.name.fit), is_optional(claim.name.field), claim.name.rank));

    let mut table = Table { sheet, top, headers, columns: Vec::new(), rows, rivals: None };
    let mut ranks = Vec::new();
    for Claim { index, is_clock, name } in claims {
        if table.field_at(index).is_some() {
            continue;
        }
        let header = table.headers[index].clone();
        let field = if is_clock { clock_owner(&table, index, name) } else { Some(name.field) };
        let Some(field) = field else { continue };
        let unit = unit_in_header(&header).filter(|_| field.is_weight());
        match table.columns.iter().zip(&ranks).find(|(held, _)| held.field == field && held.is_clock == is_clock) {
            Some((held, &rank))
                if !field.may_repeat()
                    || (name.fit == Fit::Loose && matches!(field, Field::SizeType | Field::Length)) =>
            {
                let is_tie = (held.fit, rank, held.unit) == (name.fit, name.rank, unit) && name.fit > Fit::Loose;
                if is_tie && rows.iter().any(|row| row.text(held.index) != row.text(index)) {
                    table.rivals = Some((held.index, index));
                }
            }
            _ => {
                let is_utc = words(&header).iter().any(|word| word == "utc" || word == "gmt");
                let clock_style =
                    Style::of(rows.iter().take(if is_clock { rows.len() } else { 0 }).map(|row| row.text(index)));
                table.columns.push(Column { index, header, field, fit: name.fit, is_clock, clock_style, unit, is_utc });
                ranks.push(name.rank);
            }
        }
    }
    table
}

/// The field that a column of clock times completes: a bare "Time" goes with the date to its left.
fn clock_owner(table: &Table, index: usize, name: Match) -> Option<Field> {
    let is_bare = is_among(&words(&table.headers[index]).concat(), "time zeit uhrzeit 时间");
    let left = table.date_columns().find(|column| is_bare && column.index + 1 == index);
    let dated = |field| table.column(field).is_some();
    let has_date = dated(name.field) || (name.field == Field::ExpectedUntil && dated(Field::ExpectedAt));
    left.map(|column| column.field).or(has_date.then_some(name.field))
}

/// The claims that a column's cells bear out. Failing those, a sure name stands, and its cells are refused by row.
fn resolve(index: usize, header: &str, mut matches: Vec<Match>, sample: &Sample, notation: Option<&str>) -> Vec<Claim> {
    let fitting = |field| sample.count(|text| fits(field, text, notation));
    // "Status" may be any of the markers, and the one that knows the most words has it.
    let most_known = matches.iter().filter(|name| name.field.is_marker()).map(|name| fitting(name.field)).max();
    matches.retain(|name| !name.field.is_marker() || Some(fitting(name.field)) == most_known);
    // Under "VGM" there may be only whether the box was weighed, or by which method.
    matches.retain(|name| name.field != Field::Vgm || sample.is_empty() || !sample.all(cells::is_weighing_flag));

    // Under "IMO", 1 is yes among marks, and otherwise a class.
    let is_marks = sample.all(|text| cells::mark(text).is_ok()) && !sample.all(|text| text::whole(text) == "1");
    let has_classes = !is_marks
        && matches.iter().any(|name| name.field == Field::ImoClass)
        && sample.most(|text| fits(Field::ImoClass, text, None));
    matches.retain(|name| {
        name.fit > Fit::Vague || name.field != if has_classes { Field::Dangerous } else { Field::ImoClass }
    });

    let names_a_clock = names_a_clock(header);
    let is_clock = !sample.is_empty()
        && sample.most(|text| {
            let may_be_bare =
                names_a_clock || (text.len() == 4 && matches.iter().any(|name| name.field == Field::ExpectedUntil));
            dates::is_plainly_a_clock(text)
                || (may_be_bare && dates::clock(text, Style::of([text].into_iter())).is_some())
                || (names_a_clock && text.parse().is_ok_and(|minutes: u8| minutes < 60))
        });
    let is_borne_out = |&Match { field, fit, .. }: &Match| match field {
        // Without cells, a vague name is still enough for the header of an empty list.
        _ if sample.is_empty() => fit >= Fit::Vague,
        _ if field.is_time() && is_clock => true,
        // Dates that are all misspelled must be refused, not ignored.
        _ if field.is_time() && fit == Fit::Vague && field != Field::LoadedAt => {
            sample.most(|text| text.contains(char::is_numeric))
        }
        Field::Status => true,
        _ if field.is_marker() && sample.count(|text| text.len() > 2 && fits(field, text, notation)) > 0 => true,
        // Most of a unit list may be on trucks and ships.
        Field::Position => {
            sample.count(|text| position::is_telling(text, notation)) > 0
                && sample.most(|text| fits(field, text, notation))
        }
        _ => sample.most(|text| fits(field, text, notation)),
    };
    let (mut kept, others): (Vec<Match>, Vec<Match>) = matches.into_iter().partition(is_borne_out);
    if kept.is_empty() {
        kept.extend(others.into_iter().filter(|name| name.fit >= Fit::Known));
    }
    kept.into_iter().map(|name| Claim { index, is_clock: is_clock && name.field.is_time(), name }).collect()
}
