//! Dates and times as people and spreadsheets write them.

use std::ops::RangeInclusive;

use chrono::{DateTime, Datelike, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta};

use super::clocks::{Style, with_plain_half};
use super::names::is_among;
use crate::import::DateOrder;
use crate::import::text::words;

/// Any other year is a slip, or a number that is no date.
const YEARS: RangeInclusive<i32> = 1990..=2099;
/// Bytes in the longest spelling, with a weekday and a zone.
const LONGEST_BYTES: usize = 64;

/// The starts of month names in English, German, French, Spanish and Dutch.
const MONTHS: [&str; 12] = [
    "jan ene",
    "feb fév fev",
    "mar mär mrz mrt maa",
    "apr avr abr",
    "may mai mei",
    "jun juin",
    "jul juil",
    "aug aoû aou ago",
    "sep",
    "oct okt",
    "nov",
    "dec dez déc dic",
];
const FILLERS: &str = "t st nd rd th at of h uhr mon tue tues wed thu thur thurs fri sat sun monday tuesday wednesday \
                       thursday friday saturday sunday";

/// A cell's date and time, before the file's date order and time zone apply.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Written {
    /// The date under each order. A spelling that leaves no doubt has the same one twice.
    pub day_first: Option<NaiveDate>,
    pub month_first: Option<NaiveDate>,
    /// Whether it begins with a number and has a year of two digits, which may then be either end.
    pub has_short_year: bool,
    pub year_first: Option<NaiveDate>,
    pub clock: Option<Clock>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Clock {
    /// Since midnight. `24:00` is a whole day.
    pub time: TimeDelta,
    /// The end of a window such as `08:00-12:00`.
    pub until: Option<TimeDelta>,
    /// How far it is ahead of UTC, if it says.
    pub offset: Option<TimeDelta>,
}

impl Written {
    pub fn proven_order(&self) -> Option<DateOrder> {
        match (self.day_first, self.month_first) {
            (Some(_), None) => Some(DateOrder::DayFirst),
            (None, Some(_)) => Some(DateOrder::MonthFirst),
            _ => None,
        }
    }

    fn exactly(moment: NaiveDateTime, offset: Option<TimeDelta>) -> Option<Self> {
        let (date, time) = (YEARS.contains(&moment.year()).then_some(moment.date())?, moment.time() - NaiveTime::MIN);
        let clock = (!time.is_zero() || offset.is_some()).then_some(Clock { time, until: None, offset });
        Some(Self { day_first: Some(date), month_first: Some(date), has_short_year: false, year_first: None, clock })
    }
}

/// The order in a header such as `Delivery (DD/MM/YYYY)`.
pub fn order_in_header(header: &str) -> Option<DateOrder> {
    let letters = words(header).concat();
    let patterns = [
        ("ddmmyy ddmmmyy ttmmjj", DateOrder::DayFirst),
        ("mmddyy", DateOrder::MonthFirst),
        ("yymmdd yymmmdd", DateOrder::YearFirst),
    ];
    patterns
        .into_iter()
        .find(|(patterns, _)| patterns.split(' ').any(|pattern| letters.contains(pattern)))
        .map(|(_, order)| order)
}

pub fn parse(text: &str) -> Option<Written> {
    if text.len() > LONGEST_BYTES {
        return None;
    }
    if let Some(written) = from_number(text) {
        return Some(written);
    }
    let text = text.to_lowercase().replace('년', "年").replace('월', "月").replace('일', "日");
    let with_half = || from_words(&with_plain_half(&text)?);
    from_words(&text).or_else(with_half).or_else(|| from_words(&with_colon(&text)?))
}

/// The text with `08:30` in place of a last word `0830`, `08.30` or `08h30`.
fn with_colon(text: &str) -> Option<String> {
    let (date, clock) = text.rsplit_once(' ')?;
    let (hour, minute) = clock.split_once(['.', 'h']).or_else(|| clock.split_at_checked(2))?;
    (minute.len() == 2).then(|| format!("{date} {hour}:{minute}"))
}

fn from_words(text: &str) -> Option<Written> {
    let (date, clock_text) = text.split_at(clock_start(text).unwrap_or(text.len()));
    let written = dates(date)?;
    let is_iso = date.get(4..5) == Some("-");
    let clock = if clock_text.is_empty() { None } else { Some(clock_with(clock_text, is_iso, date.ends_with('t'))?) };
    written.day_first.or(written.month_first).or(written.year_first).map(|_| Written { clock, ..written })
}

/// A time of day alone, for a date in another column.
pub fn clock(text: &str, style: Style) -> Option<Clock> {
    let text = text.to_lowercase();
    let text = with_plain_half(&text).unwrap_or_else(|| text.clone());
    style.with_colons(&text).and_then(|text| clock_with(&text, false, false)).or_else(|| plain_clock(&text))
}

/// With a colon, or as a fraction of a day.
fn plain_clock(text: &str) -> Option<Clock> {
    let fraction = text.replace(',', ".").parse().ok().filter(|days| (0.0..1.0).contains(days));
    match fraction {
        Some(days) => Some(Clock { time: of_days(days, text), until: None, offset: None }),
        None => clock_with(text.trim_start(), false, false),
    }
}

/// Whether it could be nothing but a time of day. A bare number could be a gate's.
pub fn is_plainly_a_clock(text: &str) -> bool {
    let is_bare = text.replace(',', ".").parse().is_ok_and(|number: f64| number >= 1.0);
    !is_bare && clock(text, Style::default()).is_some()
}

/// A spreadsheet serial, digits run together, or a Unix time. Their ranges do not overlap.
fn from_number(text: &str) -> Option<Written> {
    if !text.bytes().all(|byte| byte.is_ascii_digit() || matches!(byte, b'.' | b',')) {
        return None;
    }
    let number: f64 = text.replace(',', ".").parse().ok()?;
    let unix = |seconds: f64| {
        Written::exactly(DateTime::from_timestamp(seconds as i64, 0)?.naive_utc(), Some(TimeDelta::zero()))
    };
    match number {
        3e4..8e4 => Written::exactly(
            NaiveDate::from_ymd_opt(1899, 12, 30)?.and_time(NaiveTime::MIN) + of_days(number, text),
            None,
        ),
        1e9..2e9 => unix(number),
        1e12..2e12 => unix(number / 1e3),
        _ if matches!(text.len(), 8 | 12 | 14) => {
            Written::exactly(NaiveDateTime::parse_from_str(&format!("{text:0<14}"), "%Y%m%d%H%M%S").ok()?, None)
        }
        _ => None,
    }
}

/// Under six decimals of a day cannot hold a second, so they are rounded to the minute.
fn of_days(days: f64, text: &str) -> TimeDelta {
    let decimals = text.split_once(['.', ',']).map_or(0, |(_, decimals)| decimals.len());
    let step_s = if decimals < 6 { 60 } else { 1 };
    TimeDelta::seconds((days * 86_400.0 / step_s as f64).round() as i64 * step_s)
}

/// Where the hour starts: before the first colon, or before the `am` or `pm` of a bare hour.
fn clock_start(text: &str) -> Option<usize> {
    let bare_hour = || text.strip_suffix("am").or(text.strip_suffix("pm")).map(|rest| rest.trim_end().len());
    let end = text.find(':').or_else(bare_hour)?;
    Some(text[..end].trim_end_matches(|c: char| c.is_ascii_digit()).len())
}

/// The date under each order.
fn dates(text: &str) -> Option<Written> {
    let numbers: Vec<&str> = text.split(|c: char| !c.is_ascii_digit()).filter(|part| !part.is_empty()).collect();
    let names = text.split(|c: char| !c.is_alphabetic() || matches!(c, '年' | '月' | '日'));
    let mut names = names.filter(|name| !name.is_empty() && !is_among(name, FILLERS));
    let month_named =
        |name: &str| MONTHS.iter().position(|starts| starts.split(' ').any(|start| name.starts_with(start)));
    let month = match (names.next(), names.next()) {
        (None, _) => None,
        (Some(name), None) => Some(month_named(name)? as u32 + 1),
        _ => return None,
    };
    let date = |year: &str, month: u32, day: &str| {
        let century = if year.len() == 2 { 2000 } else { 0 };
        let year = year.parse::<i32>().ok()? + century;
        NaiveDate::from_ymd_opt(year, month, day.parse().ok()?).filter(|_| YEARS.contains(&year))
    };
    let has_short_year = text.starts_with(|c: char| c.is_ascii_digit())
        && !text.contains('年')
        && numbers[0].len() == 2
        && numbers.iter().all(|number| number.len() <= 2);
    let year_first = match (month, numbers.as_slice()) {
        (Some(month), &[year, day]) if has_short_year => date(year, month, day),
        (None, &[year, month, day]) if has_short_year => date(year, month.parse().ok()?, day),
        _ => None,
    };
    let written =
        |day_first, month_first| Some(Written { day_first, month_first, has_short_year, year_first, clock: None });
    let certain = match (month, numbers.as_slice()) {
        (Some(month), &[year, day]) if year.len() == 4 => date(year, month, day),
        (Some(month), &[day, year]) => date(year, month, day),
        (None, &[year, month, day]) if year.len() == 4 || text.contains('年') => date(year, month.parse().ok()?, day),
        (None, &[run]) if run.len() == 8 => date(&run[..4], run[4..6].parse().ok()?, &run[6..]),
        (None, &[one, two, year]) => {
            return written(date(year, two.parse().ok()?, one), date(year, one.parse().ok()?, two));
        }
        _ => None,
    };
    written(certain, certain)
}

/// A time with what may follow it. After an ISO date, `-05:00` is an offset or the end of a window.
fn clock_with(text: &str, is_iso: bool, has_t: bool) -> Option<Clock> {
    let (time, rest) = time_of_day(text)?;
    let plain = Clock { time, until: None, offset: None };
    let zone = rest.trim();
    if matches!(zone, "" | "h" | "uhr" | "lt") {
        return Some(plain);
    }
    let end = ["-", "~", "to", "bis"].iter().find_map(|sign| zone.strip_prefix(sign)).map(str::trim_start);
    let until = end.and_then(time_of_day).filter(|(_, rest)| rest.trim().is_empty()).map(|(until, _)| until);
    let has_seconds = text[..text.len() - rest.len()].matches(':').count() == 2;
    match (until, offset(zone)) {
        (Some(until), Some(_)) if !is_iso => (until > time).then_some(Clock { until: Some(until), ..plain }),
        (Some(until), Some(_)) if !has_t && !has_seconds && until > time => None,
        (_, Some(offset)) => Some(Clock { offset: Some(offset), ..plain }),
        (Some(until), None) => Some(Clock { until: Some(until), ..plain }),
        (None, None) => None,
    }
}

/// The time at the start of a text, to the nearest second, and the rest of the text.
fn time_of_day(text: &str) -> Option<(TimeDelta, &str)> {
    let (digits, rest) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit() && !":.,".contains(c)).unwrap_or(text.len()));
    let halves = [("am", 0), ("a.m.", 0), ("pm", 12), ("p.m.", 12)];
    let half = halves.iter().find_map(|(name, hours)| Some((*hours, rest.trim_start().strip_prefix(name)?)));
    let mut parts = digits.split(':');
    let hour: u8 = parts.next()?.parse().ok()?;
    let minute: u8 = match parts.next() {
        Some(minute) => minute.parse().ok()?,
        None => half.map(|_| 0)?,
    };
    let second: f64 = parts.next().map_or(Some(0.0), |second| second.replace(',', ".").parse().ok())?;
    let (hour, rest) = match half {
        Some((half, rest)) => ((1..=12).contains(&hour).then_some(hour % 12 + half)?, rest),
        None => (hour, rest),
    };
    if minute >= 60 || second > 60.0 || parts.next().is_some() {
        return None;
    }
    let seconds = i64::from(hour) * 3600 + i64::from(minute) * 60 + second.round() as i64;
    (seconds <= 86_400).then(|| (TimeDelta::seconds(seconds), rest))
}

fn offset(zone: &str) -> Option<TimeDelta> {
    let signed = ["utc", "gmt", "z"].iter().find_map(|name| zone.strip_prefix(name)).unwrap_or(zone).trim();
    if signed.is_empty() {
        return Some(TimeDelta::zero());
    }
    let (sign, digits) = signed.split_at_checked(1)?;
    let digits = digits.replace(':', "");
    let number = i64::from(digits.parse::<u16>().ok()?);
    let minutes = if digits.len() <= 2 { number * 60 } else { number / 100 * 60 + number % 100 };
    // No port lies further from UTC than these.
    match sign {
        "+" if minutes <= 14 * 60 => Some(TimeDelta::minutes(minutes)),
        "-" if minutes <= 11 * 60 => Some(TimeDelta::minutes(-minutes)),
        _ => None,
    }
}
