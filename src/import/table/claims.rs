//! Gives each field the column whose name claims it best, as far as its cells bear that out.

use std::cmp::Reverse;

use super::clocks::Style;
use super::columns::{Search, Table};
use super::names::{Fit, Match, is_among, names_a_clock};
use super::samples::{Sample, Samples, fits};
use super::weights::{self, unit_in_header};
use super::{cells, dates, markers, position};
use crate::import::sheet::Sheet;
use crate::import::text::{self, words};
use crate::import::{Field, Options, choice};

/// No yard stacks so high, and every ship's deck begins higher.
const OVER_ANY_STACK: u32 = 10;

/// One column's claim to one field.
struct Claim {
    index: usize,
    is_clock: bool,
    name: Match,
}

/// The table whose header is the sheet's row at `last`, by the names of its columns alone.
pub fn assign<'a>(
    sheet: &'a Sheet,
    samples: &Samples,
    last: usize,
    headers: Vec<String>,
    search: &Search,
) -> Table<'a> {
    let &Search { ref names, layout, options } = search;
    let (top, rows) = sheet.rows.split_at(last + 1);
    let mut table =
        Table { sheet, top, headers, columns: Vec::new(), rows, rivals: None, chosen: Vec::new(), ratings: Vec::new() };
    // A title is no header, though each of its blank columns has a letter.
    if table.headers.iter().filter(|header| !header.is_empty()).count() > 1 {
        let earlier =
            (!options.remembered.is_empty()).then(|| options.remembered.get(&choice::key_of(&table.headers))).flatten();
        if earlier.is_some() || !options.columns.is_empty() {
            let names = choice::names(&table.headers, samples.width());
            table.chosen = choice::in_force(&names, earlier.map_or(&[], Vec::as_slice), &options.columns);
        }
    }
    let mut claims = Vec::new();
    for index in 0..samples.width() {
        let mut matches = match table.chosen.iter().find(|&&(chosen, _)| chosen == index) {
            Some(&(_, field)) => vec![Match { field, fit: Fit::Chosen, rank: 0 }],
            None => names.matches(table.header(index)),
        };
        if let Some(field) = markers::named_by_pair(table.header(index)).filter(|_| matches.is_empty()) {
            matches.push(Match { field, fit: Fit::Known, rank: 0 });
        }
        matches.retain(|name| layout.has(name.field));
        if matches.is_empty() {
            continue;
        }
        let sample = samples.under(top[last].number, index, top[last].text(index));
        matches.retain(|name| name.fit >= Fit::Known || !sample.is_empty() || rows.is_empty());
        if matches.iter().any(|name| is_rating(name, &sample)) {
            table.ratings.push(index);
            continue;
        }
        claims.extend(resolve(index, table.header(index), matches, &sample, options));
    }
    // A bare "Date" is the required time of a list, if it has one.
    let is_optional = |field| layout.is_optional(field);
    claims
        .sort_by_key(|claim| (claim.is_clock, Reverse(claim.name.fit), is_optional(claim.name.field), claim.name.rank));

    let mut ranks = Vec::new();
    for Claim { index, is_clock, name } in claims {
        if table.field_at(index).is_some() {
            continue;
        }
        let field = if is_clock { clock_owner(&table, index, name) } else { Some(name.field) };
        let Some(field) = field else { continue };
        let unit = unit_in_header(table.header(index)).filter(|_| field.is_weight());
        match table.columns.iter().zip(&ranks).find(|(held, _)| held.field == field && held.is_clock == is_clock) {
            Some((held, &rank))
                if !field.may_repeat()
                    || (name.fit == Fit::Loose && matches!(field, Field::SizeType | Field::Length)) =>
            {
                let is_tie = (held.fit, rank, held.unit) == (name.fit, name.rank, unit) && name.fit > Fit::Loose;
                if is_tie && rows.iter().any(|row| row.text(held.index) != row.text(index)) {
                    table.rivals = Some((held.index, index));
                }
            }
            _ => {
                table.add(index, field, name.fit, is_clock);
                ranks.push(name.rank);
            }
        }
    }
    if !has_ships_cells(&table) {
        table.columns.retain(|column| !matches!(column.field, Field::ShipBay | Field::ShipRow | Field::ShipTier));
    }
    table
}

/// Under a plain name for a weight, only the figures that boxes are really rated to count as a rating.
fn is_rating(name: &Match, sample: &Sample) -> bool {
    let is_uniform = || sample.only().is_some_and(weights::could_be_a_rating);
    name.field == Field::Weight
        && name.fit <= Fit::Known
        && sample.count(|_| true) > 1
        && (sample.all(weights::is_a_rating) || (name.fit < Fit::Known && is_uniform()))
}

/// Whether its bays, rows and tiers are a ship's. Beside an order of loading, they are more often the yard's.
fn has_ships_cells(table: &Table) -> bool {
    let [Some(_), Some(_), Some(tier)] =
        [Field::ShipBay, Field::ShipRow, Field::ShipTier].map(|field| table.column(field))
    else {
        return false;
    };
    let has_order = table.column(Field::Step).or(table.column(Field::LoadsAt)).is_some();
    let is_high = |text| cells::whole_number(text).is_some_and(|tier| tier > OVER_ANY_STACK);
    !has_order || tier.fit >= Fit::Known || table.values(tier.index).any(is_high)
}

/// The field that a column of clock times completes: a bare "Time" goes with the date to its left.
fn clock_owner(table: &Table, index: usize, name: Match) -> Option<Field> {
    let is_bare = is_among(&words(table.header(index)).concat(), "time zeit uhrzeit 时间");
    let left = table.date_columns().find(|column| is_bare && column.index + 1 == index);
    let dated = |field| table.column(field).is_some();
    let has_date = dated(name.field) || (name.field == Field::ExpectedUntil && dated(Field::ExpectedAt));
    left.map(|column| column.field).or(has_date.then_some(name.field))
}

/// The claims that a column's cells bear out. Failing those, a sure name stands, and its cells are refused by row.
fn resolve(index: usize, header: &str, mut matches: Vec<Match>, sample: &Sample, options: &Options) -> Vec<Claim> {
    let fitting = |field| sample.count(|text| fits(field, text, options));
    // "Status" may be any of the markers, and the one that knows the most words has it.
    let most_known = matches.iter().filter(|name| name.field.is_marker()).map(|name| fitting(name.field)).max();
    matches.retain(|name| !name.field.is_marker() || Some(fitting(name.field)) == most_known);
    // Under "VGM" there may be only whether the box was weighed, or by which method.
    matches.retain(|name| {
        name.field != Field::Vgm || name.fit == Fit::Chosen || sample.is_empty() || !sample.all(cells::is_weighing_flag)
    });

    // Under "IMO", 1 is yes among marks, and otherwise a class.
    let is_marks = sample.all(|text| cells::mark(text).is_ok()) && !sample.all(|text| text::whole(text) == "1");
    let has_classes = !is_marks
        && matches.iter().any(|name| name.field == Field::ImoClass)
        && sample.most(|text| fits(Field::ImoClass, text, options));
    matches.retain(|name| {
        name.fit > Fit::Vague || name.field != if has_classes { Field::Dangerous } else { Field::ImoClass }
    });

    let names_a_clock = names_a_clock(header);
    let is_clock = !sample.is_empty()
        && sample.most(|text| {
            let may_be_bare =
                names_a_clock || (text.len() == 4 && matches.iter().any(|name| name.field == Field::ExpectedUntil));
            dates::is_plainly_a_clock(text)
                || (may_be_bare && dates::clock(text, Style::of([text].into_iter())).is_some())
                || (names_a_clock && text.parse().is_ok_and(|minutes: u8| minutes < 60))
        });
    let is_borne_out = |&Match { field, fit, .. }: &Match| match field {
        // Without cells, a vague name is still enough for the header of an empty list.
        _ if sample.is_empty() => fit >= Fit::Vague,
        _ if field.is_time() && is_clock => true,
        // Dates that are all misspelled must be refused, not ignored.
        _ if field.is_time() && fit == Fit::Vague && field != Field::LoadedAt => {
            sample.most(|text| text.contains(char::is_numeric))
        }
        Field::Status => true,
        _ if field.is_marker() && sample.count(|text| text.len() > 2 && fits(field, text, options)) > 0 => true,
        // Most of a unit list may be on trucks and ships.
        Field::Position => {
            sample.count(|text| position::is_telling(text, options)) > 0
                && sample.most(|text| fits(field, text, options))
        }
        // A place in the yard can look like one in a ship, but for its odd tiers.
        Field::ShipTier => {
            sample.count(|text| cells::whole_number(text).is_some_and(|tier| tier % 2 == 1)) == 0
                && sample.most(|text| fits(field, text, options))
        }
        Field::Cell => {
            sample.count(|text| position::cell(text).is_ok_and(|cell| cell.tier % 2 == 1)) == 0
                && sample.most(|text| fits(field, text, options))
        }
        _ => sample.most(|text| fits(field, text, options)),
    };
    let (mut kept, others): (Vec<Match>, Vec<Match>) = matches.into_iter().partition(is_borne_out);
    if kept.is_empty() {
        kept.extend(others.into_iter().filter(|name| name.fit >= Fit::Known));
    }
    kept.into_iter().map(|name| Claim { index, is_clock: is_clock && name.field.is_time(), name }).collect()
}
