//! One row of data, read field by field. A bad cell is noted and gives nothing, so one pass finds every fault.

mod belonging;
mod cargo;
mod kinds;
mod papers;
mod ports;
mod times;
mod weights;

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap, HashSet};

use super::cells;
use super::columns::{Column, Table};
use super::date_order::DateRule;
use super::names::{Names, hints_at_special_cargo};
use super::reading::SkippedRow;
use crate::import::choice::letters;
use crate::import::unit::Unit;
use crate::import::{Field, Layout, Options, Origin, RowFault, sheet, text};
use crate::yard::{ContainerNumber, Invalid, Queue, quoted};

pub use belonging::{OTHER_BLOCK, Voyages};
pub use papers::PapersRow;

/// Different words of one column that get a warning, so that free text does not crowd out all others.
const MOST_WORDS: usize = 10;

/// What the rows so far have given rise to.
#[derive(Default)]
pub struct Remarks {
    pub faults: Vec<RowFault>,
    pub warnings: Vec<String>,
    pub units: BTreeSet<(Field, Unit)>,
    /// By sheet and column: the words that a warning has quoted.
    pub said: HashMap<(Option<String>, usize), HashSet<String>>,
    /// A fault that is the whole file's, which no list forgives.
    pub is_unclear: bool,
}

pub struct Record<'a> {
    table: &'a Table<'a>,
    row: &'a sheet::Row,
    layout: &'a Layout,
    options: &'a Options,
    dates: &'a DateRule,
    remarks: &'a mut Remarks,
    skipped: Option<SkippedRow>,
    /// Once `kinds` has been read: whether it is an empty, and those are included.
    is_included_empty: bool,
}

impl<'a> Record<'a> {
    pub(super) fn new(
        table: &'a Table,
        row: &'a sheet::Row,
        layout: &'a Layout,
        options: &'a Options,
        dates: &'a DateRule,
        remarks: &'a mut Remarks,
    ) -> Self {
        Self { table, row, layout, options, dates, remarks, skipped: None, is_included_empty: false }
    }

    pub fn origin(&self) -> Origin {
        self.table.origin(self.row)
    }

    pub fn refuse(&mut self, field: Field, detail: impl Into<String>) {
        let column = self.filled(field).next().or(self.table.column(field)).map(|column| column.header.as_str());
        self.remarks.faults.push(self.origin().fault(column, detail));
    }

    pub fn refuse_row(&mut self, detail: impl Into<String>) {
        self.remarks.faults.push(self.origin().fault(None, detail));
    }

    pub fn warn(&mut self, warning: impl std::fmt::Display) {
        self.remarks.warnings.push(format!("{}: {warning}", self.origin()));
    }

    pub fn skip(&mut self, reason: &'static str) {
        self.skipped = Some(SkippedRow { row: self.row.number, reason, detail: None });
    }

    /// Reads what the row can do without, and notes no fault for it.
    pub fn leniently<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let faults = self.remarks.faults.len();
        let value = read(self);
        self.remarks.faults.truncate(faults);
        value
    }

    pub(super) fn skipped(self) -> Option<SkippedRow> {
        self.skipped
    }

    /// Notes a fault for each required value that the row lacks.
    pub fn check_required(&mut self) {
        for group in self.layout.required {
            if group.iter().all(|&field| !self.has(field)) {
                let field = group.iter().copied().find(|&field| self.table.column(field).is_some()).unwrap_or(group[0]);
                self.refuse(field, "the cell has no value; fill it in, or remove the row");
            }
        }
    }

    /// Refuses each formula with no result where it could matter, since it would read as blank.
    pub(super) fn check_formulas(&mut self, names: &Names) {
        for (index, _) in self.row.cells.iter().enumerate().filter(|(_, cell)| cell.is_unsolved) {
            let header = self.table.headers.get(index).map_or("", String::as_str);
            let detail = || {
                let cell = format!("{}{}", letters(index), self.row.number);
                format!("cell {cell} has a formula with no stored result; open the workbook, and save it again")
            };
            let is_read = self.table.field_at(index).is_some();
            if is_read || hints_at_special_cargo(header) || names.knows(header) {
                self.remarks.faults.push(self.origin().fault(Some(header), detail()));
                self.remarks.is_unclear = true;
            } else {
                let detail = format!("column {} was not read, and {}", quoted(header), detail());
                self.warn_once(index, "", detail);
            }
        }
    }

    /// For what may hold of many rows: only the first with this `word` in the column at `index` is named.
    fn warn_once(&mut self, index: usize, word: &str, warning: impl std::fmt::Display) {
        let said = self.remarks.said.entry((self.table.sheet.name.clone(), index)).or_default();
        if said.len() > MOST_WORDS || !said.insert(word.to_owned()) {
            return;
        }
        let is_last = said.len() > MOST_WORDS;
        self.warn(format_args!("{warning}{}", if is_last { "; further such cells there are not named" } else { "" }));
    }

    pub fn is_a_column(&self, field: Field) -> bool {
        self.table.column(field).is_some()
    }

    pub fn has(&self, field: Field) -> bool {
        self.raw(field).is_some()
    }

    fn filled(&self, field: Field) -> impl Iterator<Item = &'a Column> + use<'a> {
        let row = self.row;
        self.table.columns_of(field).filter(move |column| !cells::is_blank(row.text(column.index)))
    }

    fn raw(&self, field: Field) -> Option<&'a str> {
        self.filled(field).next().map(|column| self.row.text(column.index))
    }

    /// The rows of data that a filled cell is merged over. Where all that is read is merged alike, they are one.
    fn rows_sharing(&self, column: &Column) -> u32 {
        let shared_with = self.row.cells[column.index].shared_with;
        let mut read = self.table.columns.iter().filter_map(|column| self.row.cells.get(column.index));
        if read.all(|cell| cell.text.is_empty() || cell.shared_with >= shared_with) { 1 } else { shared_with + 1 }
    }

    /// Of several columns, the likeliest that is filled.
    fn parse<T>(&mut self, field: Field, parse: impl FnOnce(&str) -> Result<T, Invalid>) -> Option<T> {
        self.parse_in(self.filled(field).next()?, parse)
    }

    fn parse_all<T>(&mut self, field: Field, parse: impl Fn(&str) -> Result<T, Invalid>) -> Vec<T> {
        self.filled(field).filter_map(|column| self.parse_in(column, &parse)).collect()
    }

    fn parse_in<T>(&mut self, column: &Column, parse: impl FnOnce(&str) -> Result<T, Invalid>) -> Option<T> {
        let (raw, field) = (self.row.text(column.index), column.field);
        // A name keeps the brackets and commas of its own script.
        let text =
            if matches!(field, Field::Customer | Field::Consignee) { Cow::Borrowed(raw) } else { text::narrow(raw) };
        let value = match cells::is_error(raw) {
            true => Err(Invalid(format!("{} is a spreadsheet error; correct the formula", quoted(raw)))),
            false => parse(&text),
        };
        value.map_err(|cause| self.remarks.faults.push(self.origin().fault(Some(&column.header), cause.0))).ok()
    }

    /// A reference, a customer, a voyage or another id.
    pub fn name(&mut self, field: Field) -> Option<String> {
        self.parse(field, |text| {
            if text::in_exponent_form(text).is_some() {
                let shown = quoted(text);
                return Err(Invalid(format!("{shown} has lost digits in a spreadsheet; format the column as text")));
            }
            text::name(text::whole(text))
        })
    }

    pub fn container(&mut self) -> Option<ContainerNumber> {
        let options = self.options;
        let (number, doubt) = self.parse(Field::Container, |text| options.container(text))?;
        doubt.into_iter().for_each(|doubt| self.warn(doubt));
        Some(number)
    }

    pub fn step(&mut self) -> Option<u32> {
        self.parse(Field::Step, cells::step)
    }

    pub fn queue(&mut self, field: Field) -> Option<Queue> {
        self.parse(field, |text| text::whole(text).parse())
    }
}
