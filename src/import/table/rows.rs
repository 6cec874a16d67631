//! Tells rows of data from the totals, repeated headers and notes among them.

use super::header::Table;
use super::names::is_among;
use super::{Field, Layout, cells};
use crate::import::sheet::Row;

pub enum RowKind {
    Data,
    Skipped(&'static str),
    /// One sentence on a line of its own.
    Note,
    /// A separator inside a value has moved its cells to the right.
    Shifted,
}

const TOTALS: &str = "total totals subtotal subtotals sum summe gesamt gesamtsumme zwischensumme totaal totale 合计 \
                      总计 小计 共计 合計 總計";

pub fn kind(table: &Table, index: usize, layout: &Layout) -> RowKind {
    let row = &table.rows[index];
    let filled = || row.cells.iter().enumerate().filter(|(_, cell)| cell.text.contains(char::is_alphanumeric));
    let Some((first, cell)) = filled().next() else { return RowKind::Skipped("a ruled line") };
    if table.top.iter().any(|top| repeats(row, top)) {
        return RowKind::Skipped("a repeated header");
    }
    let field_at = |index| table.columns.iter().find(|column| column.index == index).map(|column| column.field);
    let has = |group: &[Field]| {
        group.iter().filter_map(|&field| table.column(field)).any(|column| !cells::is_blank(row.text(column.index)))
    };
    let is_whole = layout.required.iter().all(|group| has(group));
    let is_total = match field_at(first) {
        // Total is also the name of a shipper.
        Some(Field::Customer) => !has(layout.required[0]) && names_total(&cell.text),
        _ if is_whole => is_among(cell.text.trim_end_matches(':').to_lowercase().as_str(), TOTALS),
        _ => names_total(&cell.text),
    };
    let is_summed = |field: Field| field.is_weight() || field == Field::Count;
    let is_bare_sum =
        || index > 0 && index + 1 == table.rows.len() && filled().all(|(at, _)| field_at(at).is_none_or(is_summed));
    if is_total || (!is_whole && is_bare_sum()) {
        return RowKind::Skipped("a total");
    }
    let is_sentence = cell.text.starts_with('#') || cell.text.contains([' ', ':', '：']);
    if filled().count() == 1
        && first + 1 == row.cells.len()
        && is_sentence
        && !cells::fits(Field::Container, &cell.text)
    {
        return RowKind::Note;
    }
    if is_shifted(table, row) { RowKind::Shifted } else { RowKind::Data }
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
