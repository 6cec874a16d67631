//! Someone else's text, matched and made safe to show.

use std::collections::BTreeSet;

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
