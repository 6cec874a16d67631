//! What a sender should know about a list's columns: those that were guessed, and those not read that may matter.

use std::collections::BTreeSet;

use super::columns::{Search, Table};
use super::names::{Fit, hints_at_special_cargo, names_a_clock};
use super::{cells, dates, guess, markers};
use crate::import::{Field, choice, text};
use crate::yard::quoted;

const REMEDY: &str = "say so with column=Header=field";

pub fn of_columns(table: &Table, search: &Search) -> Vec<String> {
    let names = choice::names(&table.headers, table.width());
    let mut warnings = Vec::new();
    for column in table.columns.iter().filter(|column| column.fit <= Fit::Loose && !column.is_clock) {
        let how = if column.fit == Fit::Guessed { " by its cells" } else { "" };
        let name = quoted(&names[column.index]);
        warnings.push(format!(
            "column {name} was read as {:?}{how}; if it holds something else, {REMEDY}",
            column.field.name()
        ));
    }
    for &(index, field) in
        table.chosen.iter().filter(|&&(index, field)| field != Field::Ignore && table.field_at(index).is_none())
    {
        let title = search.layout.title;
        warnings.push(format!("column {} cannot be read as {:?} in this {title}", quoted(&names[index]), field.name()));
    }
    for index in table.unread(search) {
        let doubt = of_unread(table, search, index);
        warnings.extend(
            doubt.map(|doubt| {
                format!("column {} was not read, {doubt}; if it matters, {REMEDY}", quoted(&names[index]))
            }),
        );
    }
    warnings
}

/// Some senders give each kind of box a sheet, and say nothing of it in the rows.
pub fn of_sheet(table: &Table) -> Option<String> {
    let name = table.sheet.name.as_deref().filter(|name| guess::matters(name) || markers::may_matter(name))?;
    let remedy = "if it holds other boxes than its rows say, add a column that does, or name the sheet to read";
    Some(format!("sheet {} was read by its rows alone, whatever its name; {remedy}", quoted(name)))
}

fn of_unread(table: &Table, search: &Search, index: usize) -> Option<String> {
    let header = table.header(index);
    let first = quoted(table.values(index).next()?);
    let mut claimed = search.names.matches(header).into_iter().filter(|name| search.layout.has(name.field));
    let is_for_words = |field: Field| field.is_flag() || matches!(field, Field::Category | Field::Fullness);
    let is_odd_clock =
        || names_a_clock(header) && table.values(index).all(|value| dates::parse(&text::narrow(value)).is_none());
    let may_matter = |value: &str| {
        (search.layout.has_special_cargo && markers::may_matter(value))
            || (search.layout.has(Field::Holds) && cells::is_held(value) == Some(true))
    };
    let is_alarming =
        |value: &&str| value.len() <= guess::LONGEST_REMARK && (guess::matters(value) || may_matter(value));
    if table.ratings.contains(&index) {
        Some(format!("since {first} looks like a box's rating, not its weight"))
    } else if search.layout.has_special_cargo && hints_at_special_cargo(header) {
        Some(format!("but may be about dangerous goods, reefers or overhang, and says {first}"))
    } else if claimed.any(|name| is_for_words(name.field) || (name.field.is_time() && is_odd_clock())) {
        Some(format!("since {first} is not understood there, or another column has its field"))
    } else {
        let distinct: BTreeSet<&str> = table.values(index).collect();
        distinct.into_iter().find(is_alarming).map(|value| format!("but says {}", quoted(value)))
    }
}
