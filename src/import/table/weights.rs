//! Weights, whatever their separators and unit.
//!
//! `18,500` is 18500 or 18.5. The two lie a thousandfold apart, so in any one unit at most one is a box's weight.

use super::names::has_any;
use crate::import::text::words;
use crate::import::unit::Unit;
use crate::yard::{Invalid, Weight, quoted};

/// The most that a number with no unit is believed, in kilograms. Boxes are rated to 36 t, so a greater number
/// is as likely to be pounds, or several boxes together.
const HEAVIEST_UNSTATED_KG: f64 = 45_000.0;

pub fn unit_in_header(header: &str) -> Option<Unit> {
    let words = words(header);
    match words.iter().rev().find_map(|word| Unit::named(word)) {
        Some(Unit::Tonnes) if has_any(&words, "short us") => Some(Unit::ShortTons),
        None if header.ends_with('#') || header.ends_with("(#)") => Some(Unit::Pounds),
        unit => unit,
    }
}

pub fn is_amount(text: &str) -> bool {
    amount(text, false).is_some()
}

/// The weight of one of `boxes` boxes, and the unit that it was read in. A unit in the cell wins over `stated`.
pub fn parse(text: &str, is_number: bool, stated: Option<Unit>, boxes: u32) -> Result<(Weight, Unit), Invalid> {
    let shown = || quoted(text);
    let (numbers, own) = amount(text, is_number)
        .ok_or_else(|| Invalid(format!("{} is not a weight; write it as 18500 or 18.5 t", shown())))?;
    let read_in = |unit: Unit| {
        let mut weights = numbers.iter().map(|number| Weight::try_from(number * unit.kg() / f64::from(boxes)));
        weights.find_map(Result::ok).map(|weight| (weight, unit))
    };
    if let Some(unit) = own.or(stated) {
        return read_in(unit).ok_or_else(|| {
            Invalid(format!(
                "no box weighs {} {}; give one box's gross weight, or correct the unit",
                shown(),
                unit.name()
            ))
        });
    }
    match read_in(Unit::Kilograms).or_else(|| read_in(Unit::Tonnes)) {
        Some(read) if f64::from(read.0.kg()) <= HEAVIEST_UNSTATED_KG => Ok(read),
        Some(_) => Err(Invalid(format!(
            "{} is more than a loaded box usually weighs; give one box's weight, with its unit (kg, t or lb)",
            shown()
        ))),
        None => Err(Invalid(format!("no box weighs {}, in kilograms or tonnes; give one box's gross weight", shown()))),
    }
}

/// One end of a range of weights. Plans write an open end as 0, or as nines.
pub fn bound(text: &str, is_number: bool, stated: Option<Unit>) -> Result<Option<(Weight, Unit)>, Invalid> {
    let is_open = |number: &f64| {
        *number == 0.0
            || (*number >= 99.0 && number.to_string().chars().all(|c| "9.".contains(c)) && *number != 9_999.0)
    };
    match amount(text, is_number) {
        Some((numbers, _)) if numbers.iter().all(is_open) => Ok(None),
        _ => parse(text, is_number, stated, 1).map(Some),
    }
}

/// Every number that the text can mean, and its unit.
fn amount(text: &str, is_number: bool) -> Option<(Vec<f64>, Option<Unit>)> {
    let digits = text.trim_end_matches(|c: char| !c.is_ascii_digit());
    let unit = match text[digits.len()..].trim() {
        "" => None,
        word => Some(Unit::named(word)?),
    };
    if is_number || digits.contains(['e', 'E']) {
        return Some((vec![digits.replace(',', ".").parse().ok()?], unit));
    }
    let numbers: Vec<f64> = ['.', ','].into_iter().filter_map(|mark| with_decimal_mark(digits, mark)).collect();
    (!numbers.is_empty()).then_some((numbers, unit))
}

/// The number, if `mark` is its decimal mark and any other sign stands between groups of three digits.
fn with_decimal_mark(text: &str, mark: char) -> Option<f64> {
    let (whole, fraction) = text.split_once(mark).unwrap_or((text, ""));
    let groups: Vec<&str> = whole.split(['.', ',', ' ', '\'', '’']).collect();
    let is_grouped = groups.len() == 1
        || ((1..=3).contains(&groups[0].len())
            && !groups[0].starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3));
    let is_digits = groups.iter().chain([&fraction]).all(|part| part.bytes().all(|byte| byte.is_ascii_digit()));
    (is_grouped && is_digits).then(|| format!("{}.{fraction}", groups.concat()).parse().ok())?
}

/// A weight in kilograms or tonnes, of a column that is known by nothing else.
pub fn kg(text: &str) -> Option<u32> {
    parse(text, false, None, 1).ok().map(|(weight, _)| weight.kg())
}

/// Whether it is one of the gross masses that boxes are rated to, and that hardly any load comes to exactly.
pub fn is_a_rating(text: &str) -> bool {
    kg(text).is_some_and(|kg| [30_400, 30_480, 32_500, 34_000].contains(&kg))
}

/// For a figure that stands in every row. The least rating is that of an old 20 ft box.
pub fn could_be_a_rating(text: &str) -> bool {
    kg(text).is_some_and(|kg| kg >= 24_000 && kg.is_multiple_of(10))
}
