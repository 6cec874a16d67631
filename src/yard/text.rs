//! Someone else's text, matched and made safe to show.

use std::collections::BTreeSet;

use super::Invalid;

/// The longest id or name.
pub const NAME_CHARS: usize = 128;

/// An id or a name that can be kept, without the spaces around it.
pub fn checked_name(text: &str) -> Result<&str, Invalid> {
    let trimmed = text.trim();
    if (1..=NAME_CHARS).contains(&trimmed.chars().count()) && !trimmed.contains(char::is_control) {
        return Ok(trimmed);
    }
    let remedy = format!("give 1 to {NAME_CHARS} characters, with no line breaks or other control characters");
    Err(Invalid(format!("{} cannot be an id or a name; {remedy}", quoted(text))))
}

/// Quoted, and cut short enough for a message.
pub fn quoted(text: &str) -> String {
    const LONGEST: usize = 40;
    let mut short: String = text.chars().take(LONGEST).collect();
    if short.len() < text.len() {
        short.push('…');
    }
    format!("{short:?}")
}

/// As in `1 box` and `2 boxes`.
pub fn counted(count: impl std::fmt::Display, one: &str, many: &str) -> String {
    let count = count.to_string();
    format!("{count} {}", if count == "1" { one } else { many })
}

/// As a CSV field that a spreadsheet keeps as text.
pub fn csv_text(text: &str) -> String {
    /// What opens a formula, also in the full-width forms that some versions of Excel take.
    const FORMULA: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
    // Where the locale's separator is a semicolon, Excel starts a new cell after one, whatever the quotes.
    let guard = |part: &str| match part.trim_start_matches([' ', '"']).starts_with(FORMULA) {
        true => format!("'{part}"),
        false => part.to_owned(),
    };
    let text = text.split(';').map(guard).collect::<Vec<_>>().join(";");
    if text.contains([',', ';', '"', '\r', '\n']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}

/// The name among `known` that `name` stands for: itself, or else the only one that differs in letter case alone.
pub fn spelt<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let alike: BTreeSet<&str> = known.into_iter().filter(|known| known.eq_ignore_ascii_case(name)).collect();
    alike.get(name).or(alike.first().filter(|_| alike.len() == 1)).copied()
}
