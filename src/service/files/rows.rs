//! Checks a list's rows as the API checks JSON, and says what is wrong in the file's own terms.

use std::collections::HashSet;

use crate::import::{Field, ImportError, Origin, Reading};
use crate::service::input::{Stamp, Text};
use crate::terminal::{Code, Failure, Result};
use crate::yard::{ContainerNumber, Time};

pub fn text(field: &str, value: &str) -> Result<String> {
    Text::try_from(value.to_owned()).map(String::from).map_err(|invalid| Failure::invalid(field, invalid))
}

pub fn stamp(field: &str, time: Time) -> Result<Time> {
    Stamp::try_from(time).map(Stamp::time).map_err(|invalid| Failure::invalid(field, invalid))
}

/// One refusal for all the bad rows, with the code of the first. A field of the API is traced back to its column.
pub fn refusal(reading: &Reading, mut faults: Vec<(&Origin, Failure)>) -> Failure {
    faults.sort_by_key(|&(origin, _)| (&origin.sheet, origin.row));
    let code = faults.first().map_or(Code::InvalidValue, |(_, failure)| failure.code);
    let in_file = |(origin, failure): (&Origin, Failure)| {
        let field: Option<Field> = failure.field.and_then(|field| serde_json::from_value(field.into()).ok());
        let sheets = reading.sheets.iter().filter(|sheet| sheet.name == origin.sheet || reading.sheets.len() == 1);
        let column = sheets.flat_map(|sheet| &sheet.columns).find(|column| Some(column.field) == field);
        origin.fault(column.map(|column| &*column.header), failure.detail)
    };
    let error = ImportError::bad_rows(faults.into_iter().map(in_file).collect());
    Failure { code, ..error.offering(reading.choices.clone()).into() }
}

/// The values of all rows, unless any is bad.
pub fn all_rows<'a, T>(reading: &Reading, rows: impl Iterator<Item = (&'a Origin, Result<T>)>) -> Result<Vec<T>> {
    let mut values = Vec::new();
    let mut faults = Vec::new();
    for (origin, row) in rows {
        match row {
            Ok(value) => values.push(value),
            Err(failure) => faults.push((origin, failure)),
        }
    }
    if faults.is_empty() { Ok(values) } else { Err(refusal(reading, faults)) }
}

/// Drops the doubts about numbers, which the reading has already, with their rows.
pub fn once_only<'a>(warnings: &mut Vec<String>, numbers: impl Iterator<Item = &'a ContainerNumber>) {
    let doubts: HashSet<String> = numbers.filter_map(ContainerNumber::doubt).collect();
    warnings.retain(|warning| !doubts.contains(warning));
}
