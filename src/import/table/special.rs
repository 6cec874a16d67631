//! Cells about special cargo: dangerous goods, reefers and overhang.

use super::marks::mark;
use super::names::{has_any, is_among};
use crate::import::Field;
use crate::import::text::{folded, in_exponent_form, whole};
use crate::yard::{ImoClass, Invalid, quoted};

/// What may stand beside a class, or before it: titles, packing groups and remarks.
const HAZARD_WORDS: &str = "class classes klasse cl imdg imo dg un no nr pg i ii iii lq mp and";
/// Over height, width and length, their sides, and units.
const OVERHANG_WORDS: &str = "oog oh ow ol owl owr olf olb ola od o h w l r f b over overheight overwidth overlength height \
                              width length left right front back rear top each side cm mm m in x y yes";

/// The classes in `3`, `Class 5.1`, `3,8` or `3/1263`. A bare UN number has none.
pub fn hazard(text: &str) -> Result<Vec<ImoClass>, Invalid> {
    let lower = in_exponent_form(text).map_or_else(|| text.to_lowercase(), |number| number.to_string());
    let mut classes = Vec::new();
    let mut has_number = false;
    let is_class = |part: &str| part.parse().is_ok_and(ImoClass::is_in_the_code);
    for word in lower.split(|c: char| !c.is_alphanumeric() && c != '.' && c != ',') {
        let code = word.trim_start_matches(char::is_alphabetic);
        let (title, code) = (&word[..word.len() - code.len()], whole(code.trim_matches(['.', ','])));
        if !title.is_empty() && !is_among(title, HAZARD_WORDS) && !is_among(title, "pgi pgii pgiii unno") {
            return text.parse().map(|class| vec![class]);
        }
        // A comma is a decimal mark only where that makes a division which exists.
        for part in code.split(|c| c == ',' && !is_class(code)).filter(|part| !part.is_empty() && title != "pg") {
            match part.len() == 4 && part.bytes().all(|byte| byte.is_ascii_digit()) {
                true => has_number = true,
                false => classes.push(part.parse().or_else(|_| text.parse())?),
            }
        }
    }
    if has_number || !classes.is_empty() { Ok(classes) } else { text.parse().map(|class| vec![class]) }
}

/// The classes in a phrase that gives a UN number or a class of dangerous goods, as in "Paint, UN 1263, cl. 3".
pub fn mentioned(text: &str) -> Option<Vec<ImoClass>> {
    let lower = text.to_lowercase();
    let mut words: Vec<String> = Vec::new();
    for word in lower.split(|c: char| !c.is_alphanumeric() && c != '.') {
        let code = word.trim_start_matches(|c: char| c.is_alphabetic() || c == '.');
        let parts = [&word[..word.len() - code.len()], code].map(|part| part.trim_matches('.'));
        words.extend(parts.into_iter().filter(|part| !part.is_empty() && !is_among(part, "no nr")).map(String::from));
    }
    let after = |titles: &'static str| {
        words.windows(2).filter(move |pair| is_among(&pair[0], titles)).map(|pair| pair[1].as_str())
    };
    let has_number = after("un unno").any(|code| code.len() == 4 && code.bytes().all(|byte| byte.is_ascii_digit()));
    let classes = after("imo imdg dg class klasse clase cl").filter_map(|code| code.parse().ok());
    let classes: Vec<ImoClass> = classes.filter(|class: &ImoClass| class.is_in_the_code()).collect();
    let has_class = !classes.is_empty() && has_any(&words, "imo imdg dg") && !has_any(&words, "non not");
    (has_number || has_class).then_some(classes)
}

/// Whether it could hardly be anything but a reefer's set point.
pub fn is_plainly_a_set_point(text: &str) -> bool {
    let is_frost =
        text.trim_end_matches(['c', 'C', ' ']).parse().is_ok_and(|degrees: f64| (-70.0..=-10.0).contains(&degrees));
    (is_frost || text.contains('°')) && is_running(Field::Temperature, text) == Ok(true)
}

/// A spreadsheet drops the zeros before the number of an explosive.
pub fn has_un_number(text: &str) -> Result<bool, Invalid> {
    let lower = whole(text).to_lowercase().replace("un", " ");
    let numbers = lower.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let numbers: Option<Vec<u16>> = numbers.map(|word| word.parse().ok().filter(|&number| number < 10_000)).collect();
    let stated = numbers.map(|numbers| numbers.iter().any(|&number| number > 0)).or(mark(text).ok());
    stated.ok_or_else(|| Invalid(format!("{} is not a UN number; write one such as 1263", quoted(text))))
}

/// Whether a box needs its plug, by a mark or a set point. Under "Temperature", 0 is a set point.
pub fn is_running(field: Field, text: &str) -> Result<bool, Invalid> {
    let word = folded(text);
    // As in `-18`, `(18)`, `18- C` and `2 to 8 deg`.
    let mut words = word.split(char::is_numeric).filter(|letters| !letters.is_empty());
    let is_unit =
        |letters: &str| is_among(letters, "c f º ºc e deg degc degf degrees cel celsius fah to cto minus plus");
    let is_set_point = word.contains(char::is_numeric) && words.all(is_unit);
    match mark(text) {
        _ if is_set_point && field == Field::Temperature => Ok(true),
        _ if is_among(&word, "nor notrunning nonoperating nonoperative inactive switchedoff ambient") => Ok(false),
        Err(_) if is_set_point || is_among(&word, "live running active operating frozen chilled") => Ok(true),
        marked => marked,
    }
}

/// A mark, or how far the cargo sticks out, as in `35`, `OH/20` or `0/0/15`.
pub fn overhangs(text: &str) -> Result<bool, Invalid> {
    let lower = text.to_lowercase();
    let mut words = lower.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    let digits = || lower.chars().filter(char::is_ascii_digit);
    match mark(text) {
        Err(_) if is_among(&lower.replace([' ', '-'], ""), "ig ingauge") => Ok(false),
        Err(_) if lower.contains(char::is_alphanumeric) && words.all(|word| is_among(word, OVERHANG_WORDS)) => {
            Ok(digits().next().is_none() || digits().any(|digit| digit != '0'))
        }
        marked => {
            marked.map_err(|_| Invalid(format!("{} is no overhang; write Y, N or its centimetres", quoted(text))))
        }
    }
}
