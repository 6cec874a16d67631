//! Finds a list in a workbook, and hands its rows over one by one as typed values.

mod cells;
mod claims;
mod clocks;
mod columns;
mod date_order;
mod dates;
mod doubts;
mod find;
mod guess;
mod header;
mod known;
mod markers;
mod marks;
mod names;
mod position;
mod reading;
mod record;
mod rows;
mod samples;
mod special;
mod weights;

use std::collections::BTreeMap;

use columns::{Search, Table};
use date_order::DateRule;
pub use markers::Marked;
use names::Names;
pub use position::Place;
pub use reading::{ColumnReading, Reading};
use reading::{SheetReading, SkippedRow};
pub use record::{OTHER_BLOCK, PapersRow, Record};
use record::{Remarks, Voyages};
use rows::RowKind;

use super::limits::{MAX_FAULTS, MAX_ROWS, at_most, cap_warnings};
use super::{Field, ImportError, Layout, Options, sheet};
use crate::yard::quoted;

/// Calls `visit` on each row of data. If it finds any fault, the list is refused with all of them, unless its
/// layout forgives.
pub fn read(
    bytes: &[u8],
    options: &Options,
    layout: &Layout,
    visit: impl FnMut(&mut Record),
) -> Result<Reading, ImportError> {
    let search = Search { names: Names::new(&options.aliases, layout), layout, options };
    let workbook = sheet::open(bytes, |text| search.names.knows(text))?;
    let mut warnings = workbook.warnings;
    let tables = find::tables(&workbook.sheets, &search, &mut warnings)?;
    let choices = tables.first().map(|table| reading::offer(table, layout));
    let reading = Reading {
        encoding: workbook.encoding,
        separator: workbook.separator,
        to_remember: find::to_remember(&tables, &search, &mut warnings),
        warnings,
        choices: choices.clone(),
        ..Reading::of(workbook.format)
    };
    read_rows(&tables, &search, reading, visit).map_err(|error| error.offering(choices))
}

/// Fills in the rest of the `whole` reading.
fn read_rows(
    tables: &[Table],
    search: &Search,
    mut whole: Reading,
    mut visit: impl FnMut(&mut Record),
) -> Result<Reading, ImportError> {
    let &Search { layout, options, .. } = search;
    tables.iter().try_for_each(header::check_unambiguous)?;
    let mut remarks = Remarks { warnings: std::mem::take(&mut whole.warnings), ..Remarks::default() };
    at_most(tables.iter().map(|table| table.rows.len()).sum(), MAX_ROWS, "rows in all")?;
    let dates = DateRule::of(tables, options, &mut remarks.warnings);
    let own_call = options.call.as_ref().filter(|_| layout.has(Field::Voyage));
    let voyages = own_call.map(|call| Voyages::of(call, tables, &mut remarks.warnings)).transpose()?;

    let (mut sheets, mut left_out, mut foreign) = (Vec::new(), BTreeMap::new(), BTreeMap::<_, u32>::new());
    for (place, table) in tables.iter().enumerate() {
        let mut reading = SheetReading::of(table);
        remarks.warnings.extend(doubts::of_columns(table, search));
        remarks.warnings.extend(doubts::of_sheet(table));
        for (index, row) in table.rows.iter().enumerate() {
            let mut record = Record::new(table, row, layout, options, &dates, &mut remarks);
            let kind = rows::kind(table, index, layout);
            if matches!(kind, RowKind::Data | RowKind::Skipped(rows::RULED)) {
                record.check_formulas(&search.names);
            }
            match kind {
                RowKind::Data if voyages.as_ref().is_some_and(|voyages| voyages[place].is_other(row)) => {
                    record.skip("for another voyage")
                }
                RowKind::Data => match layout.is_of_exports.then(|| record.why_no_export()).flatten() {
                    Some(reason) => record.skip(reason),
                    None => visit(&mut record),
                },
                RowKind::Skipped(reason) => record.skip(reason),
                RowKind::Note => {
                    record.warn(format!(
                        "{} was taken for a note, and skipped",
                        quoted(&row.cells[row.cells.len() - 1].text)
                    ));
                    record.skip("a note");
                }
                RowKind::Shifted => record.refuse_row(
                    "it has more fields than the header; put quotes round any value that holds the separator",
                ),
            }
            let mut skipped = record.skipped();
            if layout.is_forgiving && !remarks.is_unclear {
                forgive(&mut remarks, row.number, matches!(kind, RowKind::Shifted), &mut skipped);
            }
            if let Some(skipped) = &skipped {
                *left_out.entry(skipped.reason).or_default() += 1;
                *foreign.entry(skipped.reason).or_default() +=
                    u32::from(matches!(kind, RowKind::Data) || row.is_hidden);
            }
            reading.rows += u32::from(skipped.is_none());
            reading.skipped_rows.extend(skipped);
            if remarks.faults.len() >= MAX_FAULTS {
                return Err(ImportError::bad_rows(remarks.faults));
            }
        }
        reading.describe_values(table, &dates, (std::mem::take(&mut remarks.units), &mut remarks.warnings), options);
        sheets.push(reading);
    }
    if !remarks.faults.is_empty() {
        return Err(ImportError::bad_rows(remarks.faults));
    }
    let mut warnings = remarks.warnings;
    let counts = foreign.iter().filter(|(reason, rows)| **rows > 0 && **reason != OTHER_BLOCK && !layout.is_forgiving);
    warnings.splice(..0, counts.map(|(reason, rows)| format!("rows left out as {reason}: {rows}")));
    if sheets.iter().all(|sheet| sheet.rows == 0) {
        warnings.push(format!("the {} has a header but no entries", layout.title));
    }
    cap_warnings(&mut warnings);
    Ok(Reading { sheets, left_out, warnings, ..whole })
}

/// Turns a row's faults into why it was left out, or into warnings if it could be used all the same.
fn forgive(remarks: &mut Remarks, row: u32, is_shifted: bool, skipped: &mut Option<SkippedRow>) {
    if is_shifted {
        *skipped = Some(SkippedRow { row, reason: "having more fields than the header", detail: None });
    }
    let mut faults = remarks.faults.drain(..).map(|fault| fault.to_string());
    match skipped {
        Some(skipped) => skipped.detail = faults.next(),
        None => remarks.warnings.extend(faults.map(|fault| format!("a cell was passed over. {fault}"))),
    }
}
