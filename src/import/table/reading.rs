//! The report of how a list was read, for a dry run and for the answer.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;
use utoipa::ToSchema;

use super::columns::{Column, Table};
use super::date_order::DateRule;
use super::names::Fit;
use crate::import::choice::{self, ColumnChoice, letters};
use crate::import::offer::{ColumnOffer, OfferedColumn};
use crate::import::unit::Unit;
use crate::import::{Field, Format, Layout, Options, text};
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
    /// The sheets that hold the list. Delimited text has one, and EDIFACT none.
    pub sheets: Vec<SheetReading>,
    /// How many rows or cells were left out, by their reason.
    #[schema(value_type = BTreeMap<String, u32>, example = json!({"an import": 12}))]
    pub left_out: BTreeMap<&'static str, u32>,
    pub warnings: Vec<String>,
    /// Of the first sheet that holds the list.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub choices: Option<ColumnOffer>,
    /// By the key of each header that the sender has spoken of: all that is now chosen for it.
    #[serde(skip)]
    pub to_remember: BTreeMap<String, Vec<ColumnChoice>>,
}

impl Reading {
    /// Before anything has been read.
    pub(in crate::import) fn of(format: Format) -> Self {
        Self {
            format,
            encoding: None,
            separator: None,
            sheets: Vec::new(),
            left_out: BTreeMap::new(),
            warnings: Vec::new(),
            choices: None,
            to_remember: BTreeMap::new(),
        }
    }
}

/// The values that show a person what a column holds.
const EXAMPLES: usize = 3;

pub(super) fn offer(table: &Table, layout: &Layout) -> ColumnOffer {
    let offered = |(index, name): (usize, String)| {
        let column = table.columns.iter().find(|column| column.index == index);
        let examples: Vec<String> = table.values(index).take(EXAMPLES).map(text::shortened).collect();
        let is_guess = column.is_some_and(|column| column.fit <= Fit::Loose);
        let is_blank = examples.is_empty() && table.header(index).is_empty();
        (!is_blank).then(|| OfferedColumn { name, examples, field: column.map(|column| column.field), is_guess })
    };
    let names = choice::names(&table.headers, table.width());
    ColumnOffer { columns: names.into_iter().enumerate().filter_map(offered).collect(), fields: layout.fields() }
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
    pub(super) fn of(table: &Table) -> Self {
        let read = |column: &Column| ColumnReading {
            column: letters(column.index),
            header: column.header.clone(),
            field: column.field,
            read_as: None,
        };
        let columns = table.columns.iter().map(read).collect();
        let unused = (0..table.width()).filter(|&index| table.field_at(index).is_none());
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
