//! The small values of a cell: counts, sizes, marks and classes.

pub use super::marks::mark;
use super::names::is_among;
use super::{dates, markers};
use crate::import::Field;
use crate::import::limits::MAX_COUNT;
use crate::import::text::{folded, in_exponent_form, whole};
use crate::yard::{Invalid, SizeType, quoted};

/// Empty, or what people and exports write for "nothing".
pub fn is_blank(text: &str) -> bool {
    const NOTHING: [&str; 15] =
        ["", "-", "--", "–", "—", "?", "/", "n/a", "na", "n.a.", "null", "none", "nan", "tba", "tbn"];
    text.len() <= 4 && NOTHING.iter().any(|nothing| nothing.eq_ignore_ascii_case(text))
}

/// What a spreadsheet shows where a formula failed.
pub fn is_error(text: &str) -> bool {
    text.starts_with('#') && (text.ends_with(['!', '?', '#']) || text == "#N/A" || text == "#NV")
}

/// As in `12`, `12.0` or `1,2E+01`.
pub fn whole_number(text: &str) -> Option<u32> {
    let is_whole = |number: &f64| number.fract() == 0.0 && (0.0..=u32::MAX.into()).contains(number);
    let with_exponent = || text.replace(',', ".").parse().ok().filter(|_| text.contains(['e', 'E'])).filter(is_whole);
    whole(text).parse().ok().or_else(|| with_exponent().map(|number| number as u32))
}

pub fn count(text: &str) -> Result<u32, Invalid> {
    let lower = text.to_lowercase();
    let units = ["x", "pcs", "box", "boxes", "units", "个"];
    let bare = units.iter().find_map(|unit| lower.strip_suffix(unit)).unwrap_or(&lower).trim();
    whole_number(bare).filter(|count| (1..=MAX_COUNT).contains(count)).ok_or_else(|| {
        Invalid(format!("{} is not a quantity; write a whole number of boxes from 1 to {MAX_COUNT}", quoted(text)))
    })
}

pub fn step(text: &str) -> Result<u32, Invalid> {
    whole_number(text).ok_or_else(|| Invalid(format!("{} is not a step; write a whole number, from 1", quoted(text))))
}

/// A size-type, and the quantity in `2 x 40HC` or `40HC*2`.
pub fn size(text: &str) -> Result<(SizeType, Option<u32>), Invalid> {
    let plain = |text: &str| {
        let text = whole(text.trim().trim_end_matches('尺'));
        text.parse::<SizeType>()
            .or_else(|invalid| in_a_lines_code(text).or_else(|| before_its_cargo(text)).ok_or(invalid))
    };
    if let Some(number) = in_exponent_form(text) {
        return plain(&number.to_string()).map(|size| (size, None));
    }
    let counted = |size: &str, quantity: &str| Some((plain(size).ok()?, Some(count(quantity).ok()?)));
    // "20 x 40" could be either way round, and "2x20" would pass for an ISO code.
    match text.split_once(['x', 'X', '*', '×']).map(|(left, right)| (counted(right, left), counted(left, right))) {
        Some((Some(only), None) | (None, Some(only))) => Ok(only),
        _ => plain(text).map(|size| (size, None)),
    }
}

/// Lines put the type first, and the length in feet or as one figure: `D40H`, `R5`.
fn in_a_lines_code(text: &str) -> Option<SizeType> {
    let code = text.to_ascii_uppercase();
    let (kind, length) = code.split_at_checked(1)?;
    let name = match kind {
        "D" if length.ends_with('H') || length == "5" => "HC",
        "D" => "DV",
        "R" => "RF",
        "O" => "OT",
        "F" => "FR",
        "T" => "TK",
        _ => return None,
    };
    let feet = match length.trim_end_matches('H') {
        "2" | "20" => "20",
        "4" | "5" | "40" => "40",
        "7" | "45" => "45",
        _ => return None,
    };
    format!("{feet}{name}").parse().ok()
}

/// As in `20GP(DG)` and `40FR OOG`.
fn before_its_cargo(text: &str) -> Option<SizeType> {
    let (size, rest) = text.split_once([' ', '(', '/'])?;
    size.parse().ok().filter(|_| markers::cargo_word(rest).is_some())
}

/// For a box of 10 or 30 ft: the length whose slot it takes.
pub fn next_length_up(text: &str) -> Option<SizeType> {
    let is_iso = text.len() == 4 && text.as_bytes()[2].is_ascii_uppercase();
    let rest = text.get(if is_iso { 1 } else { 2 }..).filter(|_| is_iso || text.get(1..2) == Some("0"))?;
    let first = [("1", "2"), ("3", "4")].into_iter().find(|(odd, _)| text.starts_with(odd))?.1;
    format!("{first}{}{rest}", if is_iso { "" } else { "0" }).parse().ok()
}

/// A type with no length, such as `RF` or `G1`, as that of a 40 ft box.
pub fn bare_type(text: &str) -> Option<SizeType> {
    let code = folded(text);
    format!("40{code}").parse().ok().filter(|_| code.starts_with(char::is_alphabetic))
}

/// Yes or no, or the method of weighing: 1 or 2.
pub fn is_weighing_flag(text: &str) -> bool {
    let lower = text.to_lowercase();
    let method = lower.trim_start_matches(|c: char| c.is_alphabetic() || c == ' ');
    mark(text).is_ok() || method.replace(',', ".").parse().is_ok_and(|number: f64| [0.0, 1.0, 2.0].contains(&number))
}

/// Whether the words say that a box is held, or that it is free.
pub fn is_held(text: &str) -> Option<bool> {
    let word = folded(text);
    let is_held = is_among(&word, "hold onhold held blocked stopped detained notreleased notcleared uncleared");
    let is_free = is_among(&word, "released cleared clear free ok none nohold noholds notheld");
    (is_held || is_free).then_some(is_held)
}

/// A mark, the word itself, or the day on which it happened.
pub fn is_cancelled(text: &str) -> Result<bool, Invalid> {
    let is_said =
        markers::read(Field::Status, text) == Some(markers::Marked::Cancelled) || dates::parse(text).is_some();
    if is_said { Ok(true) } else { mark(text) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_whole_number_may_be_written_as_a_spreadsheet_shows_it() {
        assert_eq!(["12", "12.0", "1.2E+01", "1,2e1"].map(whole_number), [Some(12); 4]);
        assert_eq!(["1.5", "1.25E+01", "-1E+00", "1E+30", "12.000"].map(whole_number), [None; 5]);
    }
}
