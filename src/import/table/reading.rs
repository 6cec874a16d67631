//! The report of how a list was read, for a dry run and for the answer.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;
use utoipa::ToSchema;

use super::date_order::DateRule;
use super::header::{Table, letters};
use super::names::{Fit, hints_at_special_cargo};
use super::{Field, Layout, cells};
use crate::import::unit::Unit;
use crate::import::{Format, Options};
use crate::yard::quoted;

/// How a file was read.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, ToSchema)]
pub struct Reading {
    pub format: Format,
    /// The encoding of delimited text.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<String>, example = "UTF-8")]
    pub encoding: Option<&'static str>,
    /// The separator of delimited text.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<String>, example = ";")]
    pub separator: Option<char>,
    /// The sheets that hold the list. Delimited text has one.
    pub sheets: Vec<SheetReading>,
    /// How many rows were left out, by their reason.
    #[schema(value_type = BTreeMap<String, u32>, example = json!({"an import": 12}))]
    pub left_out: BTreeMap<&'static str, u32>,
    pub warnings: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, ToSchema)]
pub struct SheetReading {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The row of the header, from 1.
    pub header_row: u32,
    /// How many rows were taken as data.
    pub rows: u32,
    pub columns: Vec<ColumnReading>,
    /// The headers of the columns that were not used.
    pub ignored_columns: Vec<String>,
    pub skipped_rows: Vec<SkippedRow>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, ToSchema)]
pub struct ColumnReading {
    /// As a spreadsheet names it.
    #[schema(example = "E")]
    pub column: String,
    #[schema(example = "Gross Weight (t)")]
    pub header: String,
    pub field: Field,
    /// The unit of weights, or the order and zone of dates.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = "tonnes")]
    pub read_as: Option<String>,
}

/// A row under the header that is not data.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, ToSchema)]
pub struct SkippedRow {
    pub row: u32,
    #[schema(value_type = String, example = "a total")]
    pub reason: &'static str,
    /// What was wrong with it, or the block that it is for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub detail: Option<String>,
}

impl SheetReading {
    /// The columns of a table, with a warning for each that was a guess.
    pub(super) fn of(table: &Table, layout: &Layout, warnings: &mut Vec<String>) -> Self {
        let mut columns = Vec::new();
        for column in &table.columns {
            if column.fit <= Fit::Loose && !column.is_clock {
                let (header, field) = (quoted(&column.header), serde_json::json!(column.field));
                warnings.push(format!("column {header} was read as {field}; rename it if it holds something else"));
            }
            let (header, field) = (column.header.clone(), column.field);
            columns.push(ColumnReading { column: letters(column.index), header, field, read_as: None });
        }
        let width = table.rows.iter().map(|row| row.cells.len()).fold(table.headers.len(), usize::max);
        let unused = (0..width).filter(|&index| table.field_at(index).is_none());
        for index in unused.clone().filter(|_| layout.has(Field::ImoClass)) {
            let hinting = table.headers.get(index).filter(|header| hints_at_special_cargo(header));
            let header = hinting.filter(|_| table.rows.iter().any(|row| !cells::is_blank(row.text(index))));
            warnings.extend(header.map(|header| {
                format!("column {} was not read, but may be about dangerous goods, reefers or overhang; if it is, rename it or set an alias", quoted(header))
            }));
        }
        let name = |index: usize| match table.headers.get(index).filter(|header| !header.is_empty()) {
            Some(header) => Some(header.clone()),
            None => {
                table.rows.iter().any(|row| !row.text(index).is_empty()).then(|| format!("column {}", letters(index)))
            }
        };
        Self {
            name: table.sheet.name.clone(),
            header_row: table.header_row().number,
            rows: 0,
            columns,
            ignored_columns: unused.filter_map(name).collect(),
            skipped_rows: Vec::new(),
        }
    }

    /// Adds the units and date order that the rows turned out to have.
    pub(super) fn describe_values(
        &mut self,
        table: &Table,
        dates: &DateRule,
        (units, warnings): (BTreeSet<(Field, Unit)>, &mut Vec<String>),
        options: &Options,
    ) {
        for (column, reading) in table.columns.iter().zip(&mut self.columns) {
            let used: Vec<&str> =
                units.iter().filter(|(field, _)| *field == column.field).map(|(_, unit)| unit.name()).collect();
            if used.len() > 1 {
                warnings.push(format!("column {} mixes {}", quoted(&column.header), used.join(" and ")));
            }
            let zone = if column.is_utc { "UTC" } else { options.time_zone.name() };
            let order = dates.describe();
            reading.read_as = match column.field.is_time() {
                true if column.is_clock => Some("the time of day".into()),
                true => Some(format!("{order}in {zone} where no zone is given")),
                false => (!used.is_empty()).then(|| used.join(" and ")),
            };
        }
        self.columns.sort_by(|a, b| (a.column.len(), &a.column).cmp(&(b.column.len(), &b.column)));
    }
}
