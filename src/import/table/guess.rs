//! Tells what a column holds from its cells, where its header does not. Between two that fit alike, nothing is guessed.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::columns::{Search, Table};
use super::markers::{self, CargoWord, Marked};
use super::names::{Fit, has_any, is_contrary};
use super::{cells, dates, position, rows, special, weights};
use crate::import::sheet::Row;
use crate::import::text::{self, words};
use crate::import::{Field, Options};
use crate::yard::{ContainerNumber, SizeType, Weight};

/// The rows that show what sort of values a column has.
const SAMPLED_ROWS: usize = 500;
/// One value in so many may be a slip.
const SLIPS: usize = 10;
/// No empty box weighs more, so a column that never does is of tares.
const HEAVIEST_TARE_KG: u32 = 5_500;
/// A larger number in a column with no name is more likely of packages than of boxes.
const MOST_BOXES: u32 = 99;
/// Bytes in the longest cell that is searched for words.
pub const LONGEST_REMARK: usize = 200;
/// Words in a header that make its column one about an earlier trip of the box.
const OF_ANOTHER_TRIP: &str = "pickup pick previous inbound ib old release released depot return";

/// The first values of a column that has no field yet.
struct Unread<'a> {
    index: usize,
    values: Vec<Cow<'a, str>>,
    blanks: usize,
}

impl Unread<'_> {
    fn count(&self, holds: impl Fn(&str) -> bool) -> usize {
        self.values.iter().filter(|value| holds(value)).count()
    }

    fn nearly_all(&self, holds: impl Fn(&str) -> bool) -> bool {
        self.values.len() - self.count(holds) <= self.values.len() / SLIPS
    }

    fn all(&self, holds: impl Fn(&str) -> bool) -> bool {
        self.values.iter().all(|value| holds(value))
    }

    fn any(&self, holds: impl Fn(&str) -> bool) -> bool {
        self.values.iter().any(|value| holds(value))
    }

    fn is_uniform(&self) -> bool {
        self.values.len() > 1 && self.all(|value| value == self.values[0])
    }

    /// As rows are numbered.
    fn counts_up(&self) -> bool {
        let numbers: Option<Vec<u32>> = self.values.iter().map(|value| cells::whole_number(value)).collect();
        let rises = |numbers: &Vec<u32>| numbers.windows(2).all(|pair| pair[1].checked_sub(pair[0]) == Some(1));
        numbers.filter(rises).is_some_and(|numbers| numbers.len() > 3 || (numbers.len() > 1 && numbers[0] == 1))
    }

    fn has_weights(&self) -> bool {
        // A small whole number is a count or a length sooner than it is tonnes.
        let is_weight = |value: &str| weights::kg(value).is_some_and(|kg| kg <= Weight::HIGHEST_RATING_KG);
        let is_telling = |value: &str| cells::whole_number(value).is_none_or(|number| number >= 1_000);
        self.nearly_all(is_weight)
            && self.any(is_telling)
            && self.any(|value| weights::kg(value) > Some(HEAVIEST_TARE_KG))
            && !self.counts_up()
    }

    fn has_ratings(&self) -> bool {
        (self.values.len() > 1 && self.all(weights::is_a_rating))
            || (self.is_uniform() && weights::could_be_a_rating(&self.values[0]))
    }

    fn has_lengths(&self) -> bool {
        self.all(|value| matches!(cells::whole_number(value), Some(20 | 40 | 45)))
    }

    fn has_counts(&self) -> bool {
        self.all(|value| cells::count(value).is_ok_and(|count| count <= MOST_BOXES))
            && !(self.counts_up() || self.is_uniform() || self.has_lengths())
    }

    /// The share of its values that are ports which the terminal knows, in tenths.
    fn known_ports(&self, options: &Options) -> usize {
        10 * self.count(|value| options.known_port(value).is_some()) / self.values.len()
    }

    /// Whether these are surely values of the field.
    fn holds(&self, field: Field, options: &Options) -> bool {
        let is_code = |value: &str| value.len() <= 35 && value.contains(char::is_numeric) && !value.contains(' ');
        let is_size = |value: &str| {
            cells::size(value).is_ok_and(|(_, count)| count.is_some()) || SizeType::is_unmistakable(value)
        };
        match field {
            Field::Container => self.nearly_all(|value| value.parse::<ContainerNumber>().is_ok()),
            Field::SizeType => self.nearly_all(is_size),
            Field::Length => self.has_lengths(),
            Field::Weight => self.has_weights() && !self.has_ratings(),
            Field::Count => self.has_counts(),
            Field::Port if options.known_ports().next().is_some() => self.known_ports(options) >= 5,
            Field::Port => self.all(is_like_a_locode) && !self.is_uniform(),
            Field::SecondPort => self.known_ports(options) >= 5,
            Field::Voyage => {
                let is_own = |value: &str| {
                    value.contains(char::is_alphabetic) && options.known_calls().any(|call| call.has_voyage(value))
                };
                self.nearly_all(is_code) && self.any(is_own)
            }
            Field::Position => {
                self.any(|value| position::is_telling(value, options))
                    && self.nearly_all(|value| position::is_one(value, options))
            }
            Field::Block => {
                self.nearly_all(|value| options.yard.iter().any(|block| block.id.eq_ignore_ascii_case(value)))
                    && self.any(|value| value.contains(char::is_alphabetic))
            }
            Field::Cell => {
                self.all(|value| position::cell(value).is_ok_and(|cell| cell.tier % 2 == 0))
                    && self.any(|value| value.len() > 5)
            }
            Field::ArrivedAt => self.nearly_all(|value| !is_number(value) && dates::parse(value).is_some()),
            Field::Reference => {
                let is_long_number = |value: &str| value.len() > 5 && cells::whole_number(value).is_some();
                self.blanks == 0
                    && self.nearly_all(|value| is_code(value) && (!is_a_value(value) || is_long_number(value)))
            }
            _ => false,
        }
    }

    /// Whether it has classes of dangerous goods. Figures such as 2.2 could be tares, were they in every row.
    fn has_classes(&self) -> bool {
        let has_title =
            |value: &str| has_any(&words(value), "imo imdg dg un") || value.to_lowercase().starts_with("un");
        let has_division = |value: &str| match text::in_exponent_form(value) {
            Some(number) => number.fract() != 0.0,
            None => value.len() == 3 && value.contains(['.', ',']) && !value.ends_with('0'),
        };
        let is_class = |value: &str| {
            special::hazard(value).is_ok_and(|classes| {
                classes.iter().all(|class| class.is_in_the_code()) && (!classes.is_empty() || has_title(value))
            })
        };
        self.all(is_class) && (self.any(has_title) || (self.blanks > 0 && self.any(has_division)))
    }

    /// Whether it has only this field's words, single letters too, and among them both of these.
    fn has_only(&self, field: Field, [one, other]: [&str; 2]) -> bool {
        let has = |word: &str| self.any(|value| value.eq_ignore_ascii_case(word));
        self.all(|value| markers::read(field, value).is_some()) && has(one) && has(other)
    }

    fn has_set_points(&self) -> bool {
        self.any(special::is_plainly_a_set_point)
            && self.all(|value| special::is_running(Field::Temperature, value).is_ok())
    }

    /// A word for a free box must stand beside them, since "hold" alone may be the ship's.
    fn has_holds(&self) -> bool {
        let says = |is_held: bool| self.any(|value| cells::is_held(value) == Some(is_held));
        says(true) && says(false) && self.all(|value| cells::is_held(value).is_some())
    }

    fn has_moves(&self) -> bool {
        let is_move = |value: &str| markers::read(Field::Direction, value).is_some();
        self.has_only(Field::Direction, ["d", "l"]) || (self.all(is_move) && self.any(markers::names_a_discharge))
    }
}

fn is_number(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_digit()) && weights::is_amount(text)
}

fn is_like_a_locode(text: &str) -> bool {
    text.len() == 5 && text.bytes().all(|byte| byte.is_ascii_uppercase()) && !markers::is_understood(text)
}

/// Whether it is a number, a date, a size or a box's number, as no header is.
pub fn is_a_value(text: &str) -> bool {
    is_number(text)
        || SizeType::is_unmistakable(text)
        || text.parse::<ContainerNumber>().is_ok()
        || dates::parse(text).is_some()
}

fn unread<'a>(table: &Table<'a>, search: &Search) -> Vec<Unread<'a>> {
    let rows: Vec<_> = table.rows.iter().filter(|row| rows::looks_like_data(table, row)).take(SAMPLED_ROWS).collect();
    let column = |index: usize| {
        let texts = rows.iter().map(|row| row.text(index)).filter(|text| !cells::is_blank(text));
        let values: Vec<_> = texts.map(|text| text::narrow(&text[..text.floor_char_boundary(80)])).collect();
        Unread { index, blanks: rows.len() - values.len(), values }
    };
    table.unread(search).into_iter().map(column).filter(|column| !column.values.is_empty()).collect()
}

/// Gives fields to the columns that their names left without one. `is_foreign` says that the names did not even give
/// the required ones, so that a column which is taken for nothing would more likely be a loss than a harmless extra.
pub fn by_cells(table: &mut Table, search: &Search, is_foreign: bool) {
    let mut columns = unread(table, search);
    set_apart(table, search, &columns);
    // A header that is known to mean something else is believed.
    let is_spoken_for =
        |header: &str| is_contrary(header) || search.names.matches(header).iter().any(|name| name.fit >= Fit::Known);
    columns.retain(|column| !is_spoken_for(table.header(column.index)) && !table.ratings.contains(&column.index));
    // The surest first, since each takes its column away from the others.
    for field in [
        Field::Container,
        Field::SizeType,
        Field::Voyage,
        Field::Port,
        Field::SecondPort,
        Field::Position,
        Field::Block,
        Field::Cell,
        Field::ArrivedAt,
        Field::Length,
        Field::Weight,
        Field::Count,
        Field::Reference,
    ] {
        if !is_wanted(table, search, field, is_foreign) {
            continue;
        }
        columns.retain(|column| table.field_at(column.index).is_none());
        if field == Field::Weight {
            table.ratings.extend(columns.iter().filter(|column| column.has_ratings()).map(|column| column.index));
        }
        let mut fitting: Vec<&Unread> = columns.iter().filter(|column| column.holds(field, search.options)).collect();
        if field == Field::Port {
            let most = fitting.iter().map(|column| column.known_ports(search.options)).max();
            fitting.retain(|column| Some(column.known_ports(search.options)) == most);
        }
        let Some(first) = fitting.first() else { continue };
        // Columns of sizes are checked against each other, row by row.
        if field == Field::SizeType || fitting.iter().all(|other| other.values == first.values) {
            table.columns.retain(|column| column.field != field || field.may_repeat());
            table.add(first.index, field, Fit::Guessed, false);
            if field.is_time() && has_times_of_day(table, search, first.index + 1) {
                table.add(first.index + 1, field, Fit::Guessed, true);
            }
        }
    }
}

/// Whatever its header may mean in another kind of list.
fn has_times_of_day(table: &Table, search: &Search, index: usize) -> bool {
    let is_it = |column: &Unread| column.index == index && column.nearly_all(dates::is_plainly_a_clock);
    unread(table, search).iter().any(is_it)
}

fn is_wanted(table: &Table, search: &Search, field: Field, is_foreign: bool) -> bool {
    let is_filled = |field: Field| table.columns_of(field).any(|column| table.values(column.index).next().is_some());
    let is_chosen = table.columns_of(field).any(|column| column.fit == Fit::Chosen);
    let lacks = |group: &[Field]| !group.iter().any(|&field| is_filled(field));
    let is_required = search.layout.required.iter().any(|group| group.contains(&field) && lacks(group));
    match field {
        _ if !search.layout.has(field) || is_chosen => false,
        Field::SizeType => {
            let has_size = |row: &Row| table.columns_of(field).any(|column| !cells::is_blank(row.text(column.index)));
            table.rows.iter().any(|row| !has_size(row) && rows::looks_like_data(table, row))
        }
        Field::SecondPort => {
            let is_strange = |value| search.options.known_port(value).is_none();
            let has_strangers =
                table.column(Field::Port).is_some_and(|column| table.values(column.index).any(is_strange));
            has_strangers && lacks(&[field]) && !search.options.ports.is_empty()
        }
        _ if is_required => true,
        _ if !search.layout.guessed.contains(&field) => false,
        Field::Count => is_foreign && lacks(&[field, Field::Container]),
        Field::Voyage => lacks(&[field, Field::Call]),
        Field::Port => lacks(&[field, Field::SecondPort]),
        Field::Weight => lacks(&[field, Field::Vgm]),
        _ => lacks(&[field]),
    }
}

/// Finds the columns that set a box apart. To miss one is the greater harm, so every row is looked at.
fn set_apart(table: &mut Table, search: &Search, sampled: &[Unread]) {
    for index in table.unread(search) {
        if has_any(&words(table.header(index)), OF_ANOTHER_TRIP) {
            continue;
        }
        let distinct: BTreeSet<&str> = table.values(index).filter(|value| value.len() <= LONGEST_REMARK).collect();
        let values = distinct.into_iter().map(text::narrow).collect();
        let blanks = sampled.iter().find(|column| column.index == index).map_or(1, |column| column.blanks);
        let column = Unread { index, values, blanks };
        let is_free = |field| search.layout.has(field) && table.column(field).is_none();
        let field = match () {
            () if column.values.is_empty() => continue,
            () if is_free(Field::Direction) && column.has_moves() => Field::Direction,
            () if is_free(Field::Category) && column.has_only(Field::Category, ["ex", "im"]) => Field::Category,
            () if search.layout.has(Field::Holds) && column.has_holds() => Field::Holds,
            () if says_what_kind(&column) => Field::Kind,
            () if search.layout.has(Field::ImoClass) && column.has_classes() => Field::ImoClass,
            () if is_free(Field::Temperature) && column.has_set_points() => Field::Temperature,
            () if is_free(Field::Fullness) && column.has_only(Field::Fullness, ["e", "f"]) => Field::Fullness,
            () if is_free(Field::Category) && column.has_only(Field::Category, ["e", "i"]) => Field::Category,
            () => continue,
        };
        table.add(index, field, Fit::Guessed, false);
    }
}

/// Whether the word alone would change how a box is booked.
pub fn matters(text: &str) -> bool {
    let is_special = || markers::cargo_words(text).iter().any(|&word| word != CargoWord::Ordinary);
    text.contains(char::is_alphabetic)
        && (matches!(markers::read_anywhere(text), Some(Marked::Empty | Marked::Import | Marked::Cancelled))
            || is_special())
}

/// A whole word is enough. A code must stand among its like, and `MT` in every row may be metric tons.
fn says_what_kind(column: &Unread) -> bool {
    let is_code = |value: &str| value.len() <= 3 && value.is_ascii();
    let is_a_unit = column.blanks == 0 && column.all(|value| value.eq_ignore_ascii_case("mt"));
    column.any(|value| !is_code(value) && matters(value))
        || (column.any(matters) && !is_a_unit && 2 * column.count(markers::is_understood) > column.values.len())
}
