//! How a log was read, in sentences.

use crate::import::{ColumnReading, Reading};
use crate::yard::counted;

/// A log can have a doubt in every row, and the first few tell what kind.
const MOST_WARNINGS: usize = 5;

/// Which column was taken for what.
pub fn columns(reading: &Reading) -> Vec<String> {
    let meaning = |column: &ColumnReading| {
        let field = column.field.name().replace('_', " ");
        let how = column.read_as.as_ref().map_or(String::new(), |how| format!(" ({how})"));
        format!("{:?} as {field}{how}", column.header)
    };
    let mut lines = Vec::new();
    // A log of many files has the same columns in each.
    for alike in reading
        .sheets
        .chunk_by(|one, next| (&one.columns, &one.ignored_columns) == (&next.columns, &next.ignored_columns))
    {
        let sheet = &alike[0];
        let others = if alike.len() > 1 { format!(" and {} more", alike.len() - 1) } else { String::new() };
        let place = sheet.name.as_ref().map_or(String::new(), |name| format!(" of sheet {name:?}{others}"));
        let meanings: Vec<String> = sheet.columns.iter().map(meaning).collect();
        lines.push(format!("Columns{place} were read so: {}.", meanings.join("; ")));
        if !sheet.ignored_columns.is_empty() {
            lines.push(format!("Columns{place} that were not used: {}.", sheet.ignored_columns.join("; ")));
        }
    }
    lines
}

/// The rows that were left out, and the reader's doubts.
pub fn doubts(reading: &Reading) -> Vec<String> {
    let mut lines = Vec::new();
    for (reason, rows) in &reading.left_out {
        let first = reading.sheets.iter().flat_map(|sheet| &sheet.skipped_rows).find(|row| row.reason == *reason);
        let example = first.map(|row| match &row.detail {
            Some(why) => format!(" For example, {why}."),
            None => format!(" The first is row {}.", row.row),
        });
        lines.push(format!("Rows left out as {reason}: {rows}.{}", example.unwrap_or_default()));
    }
    lines.extend(reading.warnings.iter().take(MOST_WARNINGS).map(|warning| format!("In the file, {warning}.")));
    if reading.warnings.len() > MOST_WARNINGS {
        lines.push(format!(
            "The file has {}.",
            counted(reading.warnings.len() - MOST_WARNINGS, "more such warning", "more such warnings")
        ));
    }
    lines
}
