//! Settles the order of day, month and year for a whole file.

use chrono::NaiveDate;

use super::columns::Table;
use super::dates::{self, Written};
use crate::import::{DateOrder, Options, text};
use crate::yard::{Invalid, quoted};

/// The wrong reading of a short year turns days into years. It must lie this many days out, and so many times as far.
const CLEARLY: (i64, i64) = (300, 4);
/// One date in so many may be a slip.
const SLIPS: usize = 10;

#[derive(Default)]
pub struct DateRule {
    /// Of day and month, and the cell that proved it.
    order: Option<DateOrder>,
    proof: String,
    /// Whether a year of two digits stands first.
    is_year_first: Option<bool>,
}

/// Why a date cannot be read.
pub enum Unclear {
    Cell(Invalid),
    /// Nothing in the file settles the order, so no row can be trusted.
    File(Invalid),
}

/// How many days lie between the dates, without the stray ones at either end.
fn span(mut dates: Vec<NaiveDate>) -> i64 {
    dates.sort_unstable();
    let stray = dates.len() / SLIPS;
    dates.iter().nth_back(stray).zip(dates.get(stray)).map_or(0, |(last, first)| (*last - *first).num_days())
}

fn median<T: Ord + Copy>(mut values: Vec<T>) -> Option<T> {
    values.sort_unstable();
    values.get(values.len() / 2).copied()
}

/// By the dates that are possible, then by their distance from `anchor`, and then by their span.
fn is_year_first(short: &[&Written], anchor: Option<NaiveDate>) -> Option<bool> {
    let first: Vec<NaiveDate> = short.iter().filter_map(|written| written.year_first).collect();
    let last: Vec<NaiveDate> = short.iter().filter_map(|written| written.day_first.or(written.month_first)).collect();
    if first.len().abs_diff(last.len()) > short.len() / SLIPS {
        return Some(first.len() > last.len());
    }
    let clearly = |[first, last]: [i64; 2]| {
        (first.max(last) >= CLEARLY.0.max(CLEARLY.1 * first.min(last))).then_some(first < last)
    };
    let distance = |dates: &Vec<NaiveDate>| {
        median(dates.iter().filter_map(|&date| Some((date - anchor?).num_days().abs())).collect())
    };
    let by_anchor = distance(&first).zip(distance(&last)).and_then(|distances| clearly(distances.into()));
    by_anchor.or_else(|| clearly([first, last].map(span)))
}

impl DateRule {
    /// The file's own dates settle it, then a pattern in a header, and only then the options.
    pub fn of(tables: &[Table], options: &Options, warnings: &mut Vec<String>) -> Self {
        let columns = || tables.iter().flat_map(|table| table.date_columns().map(move |column| (table, column)));
        let cells = || {
            columns().flat_map(|(table, column)| table.rows.iter().map(move |row| (table, row, row.text(column.index))))
        };
        let parse = |text| dates::parse(&text::narrow(text));
        let given = columns().find_map(|(_, column)| dates::order_in_header(&column.header)).or(options.date_order);

        let all: Vec<Written> = cells().filter_map(|(.., text)| parse(text)).collect();
        let (short, full): (Vec<&Written>, Vec<&Written>) = all.iter().partition(|written| written.has_short_year);
        let anchor = options.call.as_ref().map(|call| call.departs_at.date_naive());
        let anchor = anchor
            .or_else(|| median(full.iter().filter_map(|written| written.day_first.or(written.month_first)).collect()));
        let (found, told) = (is_year_first(&short, anchor), given.map(|order| order == DateOrder::YearFirst));
        if let Some((found, _)) = found.zip(told).filter(|(found, told)| found != told) {
            let end = if found { "first" } else { "last" };
            warnings.push(format!(
                "dates were read year {end}, against the given order, since only then do they fit together"
            ));
        }
        let (is_year_first, given) = (found.or(told), given.filter(|&order| order != DateOrder::YearFirst));

        let proof = cells().find_map(|(table, row, text)| {
            let written = parse(text).filter(|written| !(written.has_short_year && is_year_first == Some(true)))?;
            Some((written.proven_order()?, format!("{} in {}", quoted(text), table.origin(row))))
        });
        let Some((order, proof)) = proof else { return Self { order: given, proof: String::new(), is_year_first } };
        if options.date_order.is_some_and(|given| given != order && given != DateOrder::YearFirst) {
            let first = if order == DateOrder::DayFirst { "day" } else { "month" };
            warnings.push(format!("dates were read {first} first, against the given order, because of {proof}"));
        }
        Self { order: Some(order), proof, is_year_first }
    }

    pub fn date(&self, text: &str, written: Written) -> Result<NaiveDate, Unclear> {
        let fault = |cause: &str| Invalid(format!("{} {cause}", quoted(text)));
        let is_other = |date: &NaiveDate| Some(*date) != written.year_first;
        let year_last = [written.day_first, written.month_first].into_iter().flatten();
        match (self.is_year_first, written.year_first) {
            (Some(true), date) if written.has_short_year => {
                return date.ok_or_else(|| {
                    Unclear::Cell(fault("does not begin with its year as the others do; use one order"))
                });
            }
            (None, Some(_)) if year_last.clone().any(|date| is_other(&date)) => {
                return Err(Unclear::File(fault(
                    "can be read year first or year last, and no other date settles it; choose the order of dates (ymd, \
                     dmy or mdy), or write dates as in 2026-03-13",
                )));
            }
            (None, Some(date)) => return Ok(date),
            _ => {}
        }
        let date = match self.order {
            Some(DateOrder::MonthFirst) => written.month_first,
            None if written.day_first != written.month_first => {
                return Err(Unclear::File(fault(
                    "can be read day first or month first, and no other date settles it; choose the order of dates (dmy \
                     or mdy), or write dates as in 2026-03-13",
                )));
            }
            _ => written.day_first,
        };
        let others = if self.proof.is_empty() { "the other dates" } else { &self.proof };
        date.ok_or_else(|| {
            Unclear::Cell(fault(&format!("has day and month in another order than {others}; use one order")))
        })
    }

    /// For the report of a reading.
    pub fn describe(&self) -> &'static str {
        match (self.is_year_first, self.order) {
            (Some(true), _) => "year first, ",
            (_, Some(DateOrder::DayFirst)) => "day first, ",
            (_, Some(_)) => "month first, ",
            (_, None) => "",
        }
    }
}
