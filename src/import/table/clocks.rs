//! Brings the many ways to write a time of day to one: `15:20`, or `3:20 pm`.

/// As they are written in lower case, the longest first.
const HALVES: [(&str, &str); 2] = [
    ("am", "a. m.|a.m.|a. m|a.m|a m|am|上午|早上|凌晨|午前|오전|sáng|sa|öö"),
    ("pm", "p. m.|p.m.|p. m|p.m|p m|pm|下午|晚上|午後|오후|chiều|ch|ös"),
];

/// A text in lower case, with `am` or `pm` after its time in place of any word for them before or after it.
pub fn with_plain_half(text: &str) -> Option<String> {
    let is_letter = |c: char| c.is_ascii_alphabetic();
    let in_clock = |c: char| c.is_ascii_digit() || matches!(c, ':' | '.');
    for (plain, word) in HALVES.iter().flat_map(|(plain, words)| words.split('|').map(move |word| (plain, word))) {
        let Some((before, after)) = text.rsplit_once(word) else { continue };
        if before.ends_with(is_letter) || after.starts_with(is_letter) {
            continue;
        }
        let after = after.trim_start();
        let (clock, rest) = after.split_at(after.find(|c| !in_clock(c)).unwrap_or(after.len()));
        if clock.contains(':') {
            return Some(format!("{before} {clock} {plain}{rest}"));
        } else if before.trim_end().ends_with(|c: char| c.is_ascii_digit()) {
            return Some(format!("{} {plain} {after}", before.trim_end()));
        }
    }
    None
}

/// How a column writes its times where they have no colon. One cell can leave that open: `30` or `0.3`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Style {
    /// As in `830`, where a spreadsheet has dropped the zeros in front. Otherwise a small number is an hour.
    is_run_together: bool,
    /// As in `8.3`, where it has dropped the zero behind. Otherwise a fraction is that of a day.
    is_dotted: bool,
}

fn is_digits(text: &str, lengths: std::ops::RangeInclusive<usize>) -> bool {
    lengths.contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn dotted(text: &str) -> Option<(&str, &str)> {
    text.split_once(['.', ',']).filter(|(hour, minute)| is_digits(hour, 1..=2) && is_digits(minute, 1..=2))
}

impl Style {
    pub fn of<'a>(mut cells: impl Iterator<Item = &'a str> + Clone) -> Self {
        let is_no_fraction = |(hour, minute): (&str, &str)| hour != "0" || (minute.len() == 2 && minute.ends_with('0'));
        let is_run_together = cells.clone().any(|text| is_digits(text, 3..=6));
        Self { is_run_together, is_dotted: cells.any(|text| dotted(text).is_some_and(is_no_fraction)) }
    }

    /// A time in lower case, or a window between two, with colons.
    pub fn with_colons(self, text: &str) -> Option<String> {
        match text.split_once(['-', '~']) {
            Some((from, until)) => Some(format!("{}-{}", self.with_colon(from)?, self.with_colon(until)?)),
            None => self.with_colon(text),
        }
    }

    fn with_colon(self, text: &str) -> Option<String> {
        let text = text.trim();
        let (digits, rest) = text.split_at(text.rfind(|c: char| c.is_ascii_digit())? + 1);
        let rest = if matches!(rest.trim(), "h" | "hs" | "hr" | "hrs") { "" } else { rest };
        let clock = match (dotted(digits), digits.split_once('h'), digits.len()) {
            (Some((hour, minute)), ..) if self.is_dotted || hour != "0" => format!("{hour}:{minute:0<2}"),
            (_, Some((hour, minute)), _) => format!("{hour}:{minute}"),
            _ if !is_digits(digits, 1..=6) => return None,
            (.., 1 | 2) if !self.is_run_together => format!("{digits}:00"),
            (.., length @ 1..=6) => {
                let padded = format!("{digits:0>width$}", width = if length > 4 { 6 } else { 4 });
                format!("{}:{}:{:0>2}", &padded[..2], &padded[2..4], &padded[4..])
            }
            _ => return None,
        };
        Some(clock + rest)
    }
}
