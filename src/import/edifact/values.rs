//! Times, weights and vessels as segments write them.

use std::ops::RangeInclusive;

use chrono::{NaiveDate, NaiveDateTime, TimeDelta};

use super::syntax::Segment;
use super::{Dated, Note, Stated};
use crate::import::unit::Unit;
use crate::import::{CallIdentity, Options, text};
use crate::yard::{Invalid, SizeType, Time, Weight, quoted};

/// A segment with its place in the message.
pub struct Line<'a> {
    pub number: u32,
    pub tag: &'a str,
    pub segment: &'a Segment,
}

impl<'a> Line<'a> {
    pub fn new(number: u32, segment: &'a Segment) -> Self {
        Self { number, tag: segment.tag(), segment }
    }

    pub fn get(&self, element: usize, component: usize) -> &'a str {
        self.segment.get(element, component)
    }

    pub fn has_no_tag(&self) -> bool {
        self.tag.len() != 3 || !self.tag.bytes().all(|byte| byte.is_ascii_uppercase())
    }

    /// A component that is kept as text, if it is there.
    pub fn name(&self, element: usize, component: usize) -> Result<Option<String>, Note> {
        let name = text::name(self.get(element, component)).map_err(|cause| self.note(cause.0))?;
        Ok((!name.is_empty()).then_some(name))
    }

    pub fn note(&self, detail: impl Into<String>) -> Note {
        Note { segment: self.number, text: self.segment.excerpt(), detail: detail.into() }
    }

    pub fn states<T>(&self, value: T) -> Stated<T> {
        Stated { value, segment: self.number, text: self.segment.excerpt() }
    }
}

/// From a light 20 ft dry box to a 40 ft flat rack, in kilograms.
const BELIEVABLE_TARE_KG: RangeInclusive<f64> = 1_500.0..=7_000.0;
/// What most boxes are rated to.
const USUAL_RATING_KG: f64 = 32_500.0;
/// Minutes ahead of UTC, for the zones whose short names mean one thing at sea ports. CST and IST, for two, do not.
const ZONES: &[(i64, &str)] = &[
    (-480, "PST"),
    (-420, "PDT"),
    (-300, "EST CDT COT PET"),
    (-240, "EDT"),
    (-180, "BRT ART UYT"),
    (0, "Z UT UTC GMT WET"),
    (60, "CET MEZ WEST WAT"),
    (120, "CEST MESZ EET SAST"),
    (180, "EEST MSK TRT EAT"),
    (300, "PKT"),
    (420, "ICT WIB"),
    (480, "SGT HKT MYT PHT AWST"),
    (540, "JST KST"),
    (570, "ACST"),
    (600, "AEST"),
    (630, "ACDT"),
    (660, "AEDT"),
    (720, "NZST"),
    (780, "NZDT"),
];

/// The time of a DTM. Senders mislabel the format, so the number of digits decides where it can.
pub fn time(line: &Line, options: &Options, warnings: &mut Vec<Note>) -> Result<Time, Note> {
    let (value, format) = (line.get(1, 1), line.get(1, 2));
    let wrong = || line.note(format!("{} is not a time; write it as CCYYMMDDHHMM, format 203", quoted(value)));
    let (digits, zone) = value.split_at(value.bytes().take_while(u8::is_ascii_digit).count());
    let two_digit_year = matches!(digits.len(), 6 | 10) && !digits.starts_with("202") || format == "202";
    let local = local_time(&format!("{}{digits}", if two_digit_year { "20" } else { "" })).ok_or_else(wrong)?;
    let zone = zone.trim().to_ascii_uppercase();
    // Zones far apart share a name, as Manila and Los Angeles do.
    let is_own = |time: Time| time.with_timezone(&options.time_zone).offset().to_string() == zone;
    let own = options.instant(local).ok().filter(|(time, twice)| twice.is_none() && is_own(*time));
    if let Some((time, _)) = own {
        return Ok(time);
    } else if let Some(offset) = offset(&zone) {
        return Ok((local - offset).and_utc());
    } else if !zone.bytes().all(|byte| byte.is_ascii_alphabetic()) {
        return Err(wrong());
    }
    let (time, twice) = options.instant(local).map_err(|cause| line.note(cause.0))?;
    warnings.extend(twice.map(|twice| line.note(twice)));
    if !zone.is_empty() && !is_own(time) {
        let own = options.time_zone;
        warnings.push(line.note(format!(
            "the zone {} is unknown or names several, so the time was taken to be in {own}",
            quoted(&zone)
        )));
    }
    Ok(time)
}

/// When a message was written.
pub fn dated(line: &Line, options: &Options, warnings: &mut Vec<Note>) -> Option<Dated> {
    let (earliest, digits) =
        (optional_time(line, options, warnings)?, line.get(1, 1).bytes().take_while(u8::is_ascii_digit).count());
    let rest_of_day = if digits <= 8 { TimeDelta::days(1) - TimeDelta::seconds(1) } else { TimeDelta::zero() };
    Some(Dated { earliest, latest: earliest + rest_of_day })
}

/// A time that the message can do without.
pub fn optional_time(line: &Line, options: &Options, warnings: &mut Vec<Note>) -> Option<Time> {
    time(line, options, warnings).map_err(|note| warnings.push(note)).ok()
}

fn local_time(digits: &str) -> Option<NaiveDateTime> {
    if !matches!(digits.len(), 8 | 10 | 12 | 14) {
        return None;
    }
    let pair = |start: usize| digits.get(start..start + 2).and_then(|pair| pair.parse().ok()).unwrap_or(0);
    let date = NaiveDate::from_ymd_opt(digits[..4].parse().ok()?, pair(4), pair(6))?;
    match (pair(8), pair(10), pair(12)) {
        (24, 0, 0) => date.succ_opt()?.and_hms_opt(0, 0, 0),
        (hour, minute, second) => date.and_hms_opt(hour, minute, second),
    }
}

fn offset(zone: &str) -> Option<TimeDelta> {
    let minutes = match zone {
        _ if !zone.starts_with(['+', '-']) => {
            let (minutes, _) = ZONES.iter().find(|(_, names)| names.split(' ').any(|name| name == zone))?;
            *minutes
        }
        _ if zone.len() <= 3 => i64::from(zone.parse::<i8>().ok()?) * 60,
        _ => zone.parse::<i16>().ok().map(|clock| i64::from(clock / 100 * 60 + clock % 100))?,
    };
    (minutes.abs() <= 14 * 60).then(|| TimeDelta::minutes(minutes))
}

/// A number with either decimal mark, whatever UNA says. EDIFACT has no thousands separator.
pub fn number(text: &str) -> Option<f64> {
    text.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite())
}

pub fn kilograms(line: &Line) -> Result<f64, Note> {
    let per_unit = match line.get(3, 0).to_ascii_uppercase().as_str() {
        "KGM" | "KG" | "" => 1.0,
        "LBR" => Unit::Pounds.kg(),
        "TNE" => 1_000.0,
        unit => return Err(line.note(format!("{} is not a unit of weight; use KGM, LBR or TNE", quoted(unit)))),
    };
    let value = line.get(3, 1);
    let number = number(value).ok_or_else(|| line.note(format!("{} is not a number; correct it", quoted(value))))?;
    Ok(number * per_unit)
}

/// The gross weight that a box's MEA segments give, and whether it is verified. A weight that no box can have
/// gives way to the next best with a warning, and a number that cannot be read is an error if nothing else serves.
/// `of_goods` is the weight of its goods, which serves if the box has none.
pub fn weight(
    measures: &[&Line],
    of_goods: Option<(&Line, f64)>,
    warnings: &mut Vec<Note>,
) -> Result<Option<(Weight, bool)>, Note> {
    let find = |code: &str| measures.iter().find(|line| line.get(2, 0) == code || line.get(1, 0) == code);
    let mut unreadable = None;
    for code in ["VGM", "EGW", "AET", "G", "WT"] {
        let Some(line) = find(code).filter(|line| code != "WT" || line.get(2, 0).is_empty()) else { continue };
        let mut kg = match kilograms(line) {
            Ok(kg) => kg,
            Err(note) => {
                warnings.push(note.clone());
                unreadable = unreadable.or((!line.get(3, 1).is_empty()).then_some(note));
                continue;
            }
        };
        if code == "G" {
            kg = with_tare(kg, find("T").copied(), warnings);
        }
        match Weight::try_from(kg) {
            Ok(weight) => return Ok(Some((weight, code == "VGM"))),
            Err(cause) => warnings.push(line.note(format!("the weight was ignored: {cause}"))),
        }
    }
    if let Some((line, kg)) = of_goods.filter(|_| unreadable.is_none())
        && let Ok(weight) = Weight::try_from(with_tare(kg, find("T").copied(), warnings))
    {
        warnings.push(
            line.note(format!("the box has no weight of its own, so it is taken from its goods: {} kg", weight.kg())),
        );
        return Ok(Some((weight, false)));
    }
    unreadable.map_or(Ok(None), Err)
}

/// By the code list, G leaves the box itself out. Some senders include it all the same.
fn with_tare(kg: f64, tare: Option<&Line>, warnings: &mut Vec<Note>) -> f64 {
    let Some(tare) = tare.filter(|_| kg > 0.0) else { return kg };
    let Some(sum) = kilograms(tare).ok().filter(|tare| BELIEVABLE_TARE_KG.contains(tare)).map(|tare| kg + tare) else {
        warnings.push(tare.note("no box has this tare, so G was taken as the gross weight"));
        return kg;
    };
    if sum > USUAL_RATING_KG {
        warnings.push(tare.note(format!(
            "G and the tare come to {sum:.0} kg, more than such a box may weigh; check whether G includes the tare"
        )));
    }
    sum
}

/// The size and type that an EQD states.
pub fn size(eqd: &Line) -> Result<SizeType, Invalid> {
    let is_iso = eqd.get(3, 1) == "6346" || eqd.get(3, 2) == "5";
    if is_iso { SizeType::from_declared_iso(eqd.get(3, 0)) } else { eqd.get(3, 0).parse() }
}

/// The call that a TDT names.
pub fn call(line: &Line) -> Result<CallIdentity, Note> {
    let (id, code_list) = (line.name(8, 0)?, line.get(8, 1));
    // Code list 146 marks an IMO number and 103 a call sign, but the shape is the safer guide.
    let is_imo = |id: &String| {
        let digits = id.trim_start_matches("IMO").trim();
        digits.len() == 7 && digits.bytes().all(|byte| byte.is_ascii_digit())
    };
    let (imo, call_sign) = match id {
        Some(id) if is_imo(&id) => (Some(id.trim_start_matches("IMO").trim().to_owned()), None),
        Some(_) if !matches!(code_list, "" | "103" | "146") => (None, None),
        id => (None, id),
    };
    Ok(CallIdentity { voyage: line.name(2, 0)?, other_voyage: None, vessel: line.name(8, 3)?, imo, call_sign })
}
