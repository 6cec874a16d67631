//! Finds a list in a workbook, and hands its rows over one by one as typed values.

mod cells;
mod dates;
mod field;
mod header;
mod names;
mod position;
mod reading;
mod record;
mod rows;
mod weights;

pub use field::{Field, Layout};
use header::{Search, Table};
use names::Names;
pub use reading::Reading;
use reading::{SheetReading, SkippedRow};
pub use record::Record;
use record::{DateRule, Remarks};
use rows::RowKind;

use super::limits::{MAX_FAULTS, MAX_ROWS, MAX_WARNINGS, at_most};
use super::sheet::{self, Sheet};
use super::{DateOrder, ImportError, Options, text};
use crate::yard::quoted;

/// Calls `visit` on each row of data. If it finds any fault, the list is refused with all of them.
pub fn read(
    bytes: &[u8],
    options: &Options,
    layout: &Layout,
    mut visit: impl FnMut(&mut Record),
) -> Result<Reading, ImportError> {
    let search = Search { names: Names::new(&options.aliases), layout, notation: options.notation.as_deref() };
    let workbook = sheet::open(bytes, |text| search.names.knows(text))?;
    let mut remarks = Remarks { warnings: workbook.warnings, ..Remarks::default() };
    let tables = find_tables(&workbook.sheets, &search, options, &mut remarks.warnings)?;
    at_most(tables.iter().map(|table| table.rows.len()).sum(), MAX_ROWS, "rows in all")?;
    let dates = date_rule(&tables, options, &mut remarks.warnings);

    let mut sheets = Vec::new();
    for table in &tables {
        let mut reading = SheetReading::of(table, &mut remarks.warnings);
        for (index, row) in table.rows.iter().enumerate() {
            let mut record = Record::new(table, row, layout, options, &dates, &mut remarks);
            match rows::kind(table, index, layout) {
                RowKind::Data => visit(&mut record),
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
            match record.skipped() {
                Some(reason) => reading.skipped_rows.push(SkippedRow { row: row.number, reason }),
                None => reading.rows += 1,
            }
            if remarks.faults.len() >= MAX_FAULTS {
                return Err(ImportError::bad_rows(remarks.faults));
            }
        }
        reading.describe_values(table, &dates, &mut remarks, options);
        sheets.push(reading);
    }
    if !remarks.faults.is_empty() {
        return Err(ImportError::bad_rows(remarks.faults));
    }
    let mut warnings = remarks.warnings;
    if sheets.iter().all(|sheet| sheet.rows == 0) {
        warnings.push(format!("the {} has a header but no entries", layout.title));
    }
    if warnings.len() > MAX_WARNINGS {
        let more = warnings.split_off(MAX_WARNINGS).len();
        warnings.push(format!("{more} more warnings are not shown"));
    }
    Ok(Reading {
        format: workbook.format,
        encoding: workbook.encoding,
        separator: workbook.separator,
        sheets,
        warnings,
    })
}

fn find_tables<'a>(
    sheets: &'a [Sheet],
    search: &Search,
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<Vec<Table<'a>>, ImportError> {
    let (mut tables, mut nearest) = (Vec::new(), None::<header::Miss>);
    for sheet in sheets.iter().filter(|sheet| !sheet.rows.is_empty()) {
        let name = quoted(sheet.name.as_deref().unwrap_or_default());
        match (&options.sheet, &sheet.name) {
            (Some(wanted), Some(own)) if text::tidy(wanted).to_lowercase() != own.to_lowercase() => continue,
            (None, _) if sheet.hidden => {
                warnings.push(format!("sheet {name} is hidden, and was not read"));
                continue;
            }
            _ => {}
        }
        match header::find(sheet, search)? {
            Ok(table) => tables.push(table),
            Err(miss) => {
                warnings.push(format!("sheet {name} was not read: {}", miss.cause));
                nearest = nearest.filter(|nearest| nearest.found >= miss.found).or(Some(miss));
            }
        }
    }
    if !tables.is_empty() {
        return Ok(tables);
    }
    Err(match (nearest, &options.sheet) {
        (Some(miss), _) => miss.refusal(search.layout),
        (None, Some(wanted)) => ImportError::invalid(format!("no sheet {} has any rows; name another", quoted(wanted))),
        (None, None) => {
            ImportError::invalid(format!("the file shows no rows; send a {} with a header", search.layout.title))
        }
    })
}

/// The file's own dates settle their order, then a pattern in a header, and only then the options.
fn date_rule(tables: &[Table], options: &Options, warnings: &mut Vec<String>) -> DateRule {
    let columns = || tables.iter().flat_map(|table| table.date_columns().map(move |column| (table, column)));
    let mut cells = columns().flat_map(|(table, column)| table.rows.iter().map(move |row| (table, row, column.index)));
    let proof = cells.find_map(|(table, row, index)| {
        let order = dates::parse(&text::narrow(row.text(index)))?.proven_order()?;
        Some((order, format!("{} in {}", quoted(row.text(index)), table.origin(row))))
    });
    let of_header = || columns().find_map(|(_, column)| dates::order_in_header(&column.header));
    match proof {
        Some((order, proof)) => {
            if options.date_order.is_some_and(|given| given != order) {
                let first = if order == DateOrder::DayFirst { "day" } else { "month" };
                warnings.push(format!("dates were read {first} first, against the given order, because of {proof}"));
            }
            DateRule { order: Some(order), proof }
        }
        None => DateRule { order: of_header().or(options.date_order), proof: String::new() },
    }
}
