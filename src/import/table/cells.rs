//! The small values of a cell: counts, sizes, marks and classes.

use super::names::is_among;
use super::weights::Unit;
use super::{Field, dates, position, weights};
use crate::import::limits::MAX_COUNT;
use crate::import::text::whole;
use crate::yard::{ContainerNumber, ImoClass, Invalid, SizeType, quoted};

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

/// Whether the text could be a value of the field.
pub fn fits(field: Field, text: &str, notation: Option<&str>) -> bool {
    match field {
        Field::Reference | Field::Customer | Field::Port | Field::Block | Field::Call | Field::Voyage => true,
        Field::SizeType => size(text).is_ok() || type_is_reefer(text).is_some(),
        Field::Length => size(text).is_ok(),
        Field::Vgm | Field::Weight | Field::TotalWeight | Field::MinWeight | Field::MaxWeight => {
            weights::is_amount(text)
        }
        Field::WeightUnit => Unit::named(text).is_some(),
        Field::Count => count(text).is_ok(),
        Field::Step => step(text).is_ok(),
        Field::ExpectedAt | Field::ExpectedUntil | Field::ArrivedAt | Field::DepartsAt | Field::LoadsAt => {
            dates::parse(text).is_some()
        }
        Field::Container => text.parse::<ContainerNumber>().is_ok(),
        Field::Reefer | Field::OutOfGauge => mark(text).is_ok(),
        Field::Temperature => is_temperature(text),
        Field::ImoClass => imo_classes(text).is_ok(),
        Field::Dangerous => mark(text).is_ok() || imo_classes(text).is_ok(),
        Field::Bay | Field::Row | Field::Tier => position::coordinate(text, field == Field::Row).is_ok(),
        Field::Position => position::label(text, notation).is_ok(),
        Field::Direction | Field::Category | Field::Fullness => is_export_arrival(field, text).is_some(),
    }
}

pub fn count(text: &str) -> Result<u32, Invalid> {
    let lower = text.to_lowercase();
    let units = ["x", "pcs", "box", "boxes", "units", "个"];
    let bare = units.iter().find_map(|unit| lower.strip_suffix(unit)).unwrap_or(&lower).trim();
    let in_exponent_form = || bare.parse::<f64>().ok().filter(|n| bare.contains('e') && n.fract() == 0.0);
    let count = whole(bare).parse().ok().or_else(|| in_exponent_form().map(|number| number as u32));
    count.filter(|count| (1..=MAX_COUNT).contains(count)).ok_or_else(|| {
        Invalid(format!("{} is not a quantity; write a whole number of boxes from 1 to {MAX_COUNT}", quoted(text)))
    })
}

pub fn step(text: &str) -> Result<u32, Invalid> {
    whole(text).parse().map_err(|_| Invalid(format!("{} is not a step; write a whole number, from 1", quoted(text))))
}

/// A size-type, and the quantity in `2 x 40HC` or `40HC*2`.
pub fn size(text: &str) -> Result<(SizeType, Option<u32>), Invalid> {
    let plain = |text: &str| whole(text.trim().trim_end_matches('尺')).parse::<SizeType>();
    // The sign tells `2.0E+01` from a code such as `22E1`.
    if let Some(number) = text.replace(',', ".").parse::<f64>().ok().filter(|_| text.contains("E+")) {
        return plain(&number.to_string()).map(|size| (size, None));
    }
    let counted = |size: &str, quantity: &str| Some((plain(size).ok()?, Some(count(quantity).ok()?)));
    // "20 x 40" could be either way round, and "2x20" would pass for an ISO code.
    match text.split_once(['x', 'X', '*', '×']).map(|(left, right)| (counted(right, left), counted(left, right))) {
        Some((Some(only), None) | (None, Some(only))) => Ok(only),
        _ => plain(text).map(|size| (size, None)),
    }
}

/// Whether a type with no length, such as `RF` or `G1`, needs a plug. Nothing if it is no such type.
pub fn type_is_reefer(text: &str) -> Option<bool> {
    let code: String = text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_uppercase).collect();
    if is_among(&code, "HIGHCUBE STANDARD GENERAL OPENTOP FLATRACK FLAT TANK") {
        return Some(false);
    }
    let size = format!("40{code}").parse::<SizeType>().ok();
    size.filter(|_| code.starts_with(char::is_alphabetic)).map(|size| size.reefer)
}

pub fn mark(text: &str) -> Result<bool, Invalid> {
    let word = whole(text).to_lowercase();
    if is_among(&word, "y yes x true t 1 on j ja wahr oui si sí 是 ✓ ✔ √ rf reefer oog dg imo haz") {
        Ok(true)
    } else if is_among(&word, "n no false f 0 off nein falsch nee non 否 无 dry") {
        Ok(false)
    } else {
        Err(Invalid(format!("{} is neither yes nor no; write Y or N", quoted(text))))
    }
}

pub fn is_temperature(text: &str) -> bool {
    text.trim_end_matches(['C', 'c', 'F', 'f', '°', '℃', ' ']).replace(',', ".").parse::<f32>().is_ok()
}

/// The classes in `3`, `Class 5.1` or `3 / 8`. There is at least one.
pub fn imo_classes(text: &str) -> Result<Vec<ImoClass>, Invalid> {
    let lower = text.to_lowercase().replace(", ", " ");
    let words = lower.split([' ', '/', '+', ';', '&', '(', ')']);
    let codes = words
        .map(|word| ["class", "imdg", "imo", "cl."].iter().fold(word, |word, title| word.trim_start_matches(title)));
    match codes.filter(|code| !code.is_empty()).map(|code| whole(code).parse()).collect::<Result<Vec<_>, _>>() {
        Ok(classes) if !classes.is_empty() => Ok(classes),
        _ => text.parse().map(|class| vec![class]),
    }
}

/// Whether a direction, a category or a fullness is that of a full export box coming in. Nothing if it is unknown.
pub fn is_export_arrival(field: Field, text: &str) -> Option<bool> {
    let (yes, no) = match field {
        Field::Direction => ("in i gatein gtin gi receive 进 进场", "out o gateout gtot go deliver 出 出场"),
        Field::Category => ("export exp exprt e ex transhipment transshipment ts t 出口", "import imp imprt i im 进口"),
        _ => ("full f fcl lcl laden 重 重箱", "empty e m mt mty 空 空箱"),
    };
    let word: String = text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect();
    (is_among(&word, yes) || is_among(&word, no)).then(|| is_among(&word, yes))
}
