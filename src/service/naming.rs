//! The ids and references that a body names, put right where they differ in letter case alone.

use crate::store::{self, Db};
use crate::terminal::{BookingRecord, Result};
use crate::yard::spelt;

/// An id that stands for none is left as it is, for the use case to refuse.
pub fn among(id: &str, known: &[String]) -> String {
    spelt(id, known.iter().map(String::as_str)).unwrap_or(id).to_owned()
}

pub async fn call(db: &mut Db, id: &str) -> Result<String> {
    Ok(among(id, &store::calls::ids_beside(db, id).await?))
}

pub async fn block(db: &mut Db, id: &str) -> Result<String> {
    Ok(among(id, &store::blocks::ids(db).await?))
}

/// The entries that have a reference. Another letter case counts only where none has it as it is written.
pub fn holding<'a>(reference: &str, entries: impl Iterator<Item = &'a BookingRecord>) -> Vec<&'a BookingRecord> {
    let alike = entries.filter(|entry| entry.terms.reference.eq_ignore_ascii_case(reference));
    let (exact, others): (Vec<_>, Vec<_>) = alike.partition(|entry| entry.terms.reference == reference);
    if exact.is_empty() { others } else { exact }
}
