//! Figures as a manager reads them.

/// The size of a whole number, with its thousands set off.
pub fn grouped(number: f64) -> String {
    let digits = format!("{:.0}", number.abs());
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

pub fn percent(share: f64) -> String {
    format!("{:.0}%", 100.0 * share)
}
