//! Tells rows of data from the totals, repeated headers and notes among them.

use super::cells;
use super::columns::Table;
use super::names::is_among;
use crate::import::sheet::{Cell, Row};
use crate::import::{Field, Layout};
use crate::yard::ContainerNumber;

pub enum RowKind {
    Data,
    Skipped(&'static str),
    /// One sentence on a line of its own.
    Note,
    /// A separator inside a value has moved its cells to the right.
    Shifted,
}

/// Of a row with no letter or digit.
pub const RULED: &str = "a ruled line";

const TOTALS: &str = "total totals subtotal subtotals sum summe gesamt gesamtsumme zwischensumme totaal totale 合计 \
                      总计 小计 共计 合計 總計";

pub fn kind(table: &Table, index: usize, layout: &Layout) -> RowKind {
    let row = &table.rows[index];
    let Some((first, cell)) = filled(row).next() else { return RowKind::Skipped(RULED) };
    if table.top.iter().any(|top| repeats(row, top)) {
        return RowKind::Skipped("a repeated header");
    }
    if row.is_hidden && layout.is_of_exports {
        return RowKind::Skipped("hidden");
    }
    let mut used = table
        .columns
        .iter()
        .filter_map(|column| row.cells.get(column.index))
        .filter(|cell| !cell.text.is_empty())
        .peekable();
    if used.peek().is_some() && used.all(|cell| cell.is_copy) && !is_total(table, index, layout) {
        return RowKind::Skipped("merged with the row above");
    }
    if is_total(table, index, layout) {
        return RowKind::Skipped("a total");
    }
    let is_sentence = cell.text.starts_with('#') || cell.text.contains([' ', ':', '：']);
    let is_lone = filled(row).count() == 1 && row.cells.iter().all(|cell| !cell.is_copy);
    if is_lone && first + 1 == row.cells.len() && is_sentence && cell.text.parse::<ContainerNumber>().is_err() {
        return RowKind::Note;
    }
    // Templates number their rows in advance.
    if is_lone && table.field_at(first).is_none() && cell.text.parse::<u32>().is_ok() {
        return RowKind::Skipped("only a row number");
    }
    if is_shifted(table, row) { RowKind::Shifted } else { RowKind::Data }
}

/// As far as can be told before the columns are known.
pub fn looks_like_data(table: &Table, row: &Row) -> bool {
    let first = filled(row).next().map_or("", |(_, cell)| &cell.text);
    filled(row).nth(1).is_some() && !names_total(first) && !repeats(row, table.header_row())
}

/// The cells with a letter or a digit, and their columns.
fn filled(row: &Row) -> impl Iterator<Item = (usize, &Cell)> {
    row.cells.iter().enumerate().filter(|(_, cell)| !cell.is_copy && cell.text.contains(char::is_alphanumeric))
}

fn is_total(table: &Table, index: usize, layout: &Layout) -> bool {
    let row = &table.rows[index];
    let has = |group: &&[Field]| {
        group.iter().filter_map(|&field| table.column(field)).any(|column| !cells::is_blank(row.text(column.index)))
    };
    // Total is also the name of a shipper, and a word in remarks.
    let is_label = |column| table.field_at(column).is_some_and(|field| field != Field::Customer);
    if layout.required.iter().all(has) {
        let is_bare_label = |cell: &Cell| is_among(&cell.text.trim_end_matches(':').to_lowercase(), TOTALS);
        return filled(row).next().is_some_and(|(column, cell)| is_label(column) && is_bare_label(cell));
    }
    let is_nameless = !layout.required.iter().filter(|group| **group != [Field::Customer]).take(2).any(has);
    let is_summed = |column| table.field_at(column).is_none_or(|field| field.is_weight() || field == Field::Count);
    filled(row).any(|(column, cell)| (is_nameless || is_label(column)) && names_total(&cell.text))
        || (index > 0 && index + 1 == table.rows.len() && filled(row).all(|(column, _)| is_summed(column)))
}

fn repeats(row: &Row, top: &Row) -> bool {
    row.cells.len() == top.cells.len()
        && row.cells.iter().zip(&top.cells).all(|(ours, theirs)| ours.text.eq_ignore_ascii_case(&theirs.text))
}

fn names_total(label: &str) -> bool {
    label.to_lowercase().split(|c: char| !c.is_alphanumeric()).any(|word| !word.is_empty() && is_among(word, TOTALS))
}

/// An unquoted `18,500` would otherwise be read as 18 tonnes and 500 boxes.
fn is_shifted(table: &Table, row: &Row) -> bool {
    let width = table.header_row().fields.max(table.headers.len());
    if row.fields <= width {
        return false;
    }
    let is_digits = |index| (1..=3).contains(&row.text(index).len()) && row.text(index).parse::<u16>().is_ok();
    let is_split = |index| is_digits(index) && is_digits(index + 1);
    let weights = || table.columns.iter().filter(|column| column.field.is_weight());
    row.cells.len() > width || weights().any(|column| is_split(column.index))
}
