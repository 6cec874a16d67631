//! A sheet's header, and the field of each of its columns.

use super::cells;
use super::clocks::Style;
use super::names::{Fit, Names};
use super::weights::unit_in_header;
use crate::import::sheet::{Row, Sheet};
use crate::import::text::words;
use crate::import::unit::Unit;
use crate::import::{Field, Layout, Options, Origin};

/// What a header is held against.
pub struct Search<'a> {
    pub names: Names,
    pub layout: &'a Layout,
    pub options: &'a Options,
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

pub struct Table<'a> {
    pub sheet: &'a Sheet,
    /// The rows down to the header, which is the last of them.
    pub top: &'a [Row],
    pub headers: Vec<String>,
    /// Of several for one field, the likeliest is first.
    pub columns: Vec<Column>,
    pub rows: &'a [Row],
    /// Two columns with an equal claim to a field, and different values.
    pub rivals: Option<(usize, usize)>,
    /// What the sender has said of columns, now or for an earlier file.
    pub chosen: Vec<(usize, Field)>,
    /// Columns that would pass for weights, but hold what a box is rated to.
    pub ratings: Vec<usize>,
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

    /// With those that have values but no header.
    pub fn width(&self) -> usize {
        self.rows.iter().map(|row| row.cells.len()).fold(self.headers.len(), usize::max)
    }

    pub fn header(&self, index: usize) -> &str {
        self.headers.get(index).map_or("", String::as_str)
    }

    /// The columns that have no field, and that nobody has said to ignore.
    pub fn unread(&self, search: &Search) -> Vec<usize> {
        let is_ignored = |index: usize| {
            let by_alias = search.names.matches(self.header(index)).iter().any(|name| name.field == Field::Ignore);
            by_alias || self.chosen.contains(&(index, Field::Ignore))
        };
        (0..self.width()).filter(|&index| self.field_at(index).is_none() && !is_ignored(index)).collect()
    }

    /// A column's values, without the blank ones and a repeat of its header.
    pub fn values(&self, index: usize) -> impl Iterator<Item = &str> + Clone {
        let texts = self.rows.iter().map(move |row| row.text(index));
        texts.filter(move |&text| !cells::is_blank(text) && text != self.header_row().text(index))
    }

    pub fn add(&mut self, index: usize, field: Field, fit: Fit, is_clock: bool) {
        let header = self.header(index).to_owned();
        let unit = unit_in_header(&header).filter(|_| field.is_weight());
        let is_utc = words(&header).iter().any(|word| word == "utc" || word == "gmt");
        let clock_style = if is_clock { Style::of(self.values(index)) } else { Style::default() };
        self.columns.push(Column { index, header, field, fit, is_clock, clock_style, unit, is_utc });
    }

    pub fn date_columns(&self) -> impl Iterator<Item = &Column> {
        self.columns.iter().filter(|column| column.field.is_time() && !column.is_clock)
    }

    pub fn header_row(&self) -> &Row {
        &self.top[self.top.len() - 1]
    }

    pub fn origin(&self, row: &Row) -> Origin {
        Origin { sheet: self.sheet.name.clone(), row: row.number, segment: None }
    }

    /// The usual headers of the required columns that it lacks.
    pub fn missing(&self, layout: &Layout) -> Vec<&'static str> {
        let lacking = layout.required.iter().filter(|group| group.iter().all(|&field| self.column(field).is_none()));
        lacking.map(|group| group[0].usual_header()).collect()
    }
}
