//! What a sender says that a column holds.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::Field;
use super::text::{self, words};
use crate::yard::{Invalid, quoted};

/// It is written `Header=field`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct ColumnChoice {
    /// For a column that has none of its own, `column C`.
    pub header: String,
    /// `None` leaves it to the reader again.
    pub field: Option<Field>,
}

/// Earlier choices, by the `key_of` the headers that they were made for.
pub type Remembered = HashMap<String, Vec<ColumnChoice>>;

impl std::str::FromStr for ColumnChoice {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let (header, name) =
            text.rsplit_once('=').filter(|(header, _)| !text::tidy(header).is_empty()).ok_or_else(|| {
                Invalid(format!(
                    "{} names no column; write its header, then =, then the field, as in Ziel=port",
                    quoted(text)
                ))
            })?;
        let field = match name.trim().to_lowercase().as_str() {
            "auto" => None,
            name => Some(serde_json::from_value(name.into()).map_err(|_| {
                Invalid(format!("{} is no field; give one such as reference, port or weight, or ignore", quoted(name)))
            })?),
        };
        Ok(Self { header: text::name(header)?, field })
    }
}

impl std::fmt::Display for ColumnChoice {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}={}", self.header, self.field.map_or_else(|| "auto".into(), Field::name))
    }
}

/// A column as a spreadsheet names it.
pub fn letters(index: usize) -> String {
    let letter = char::from(b'A' + (index % 26) as u8);
    if index < 26 { letter.into() } else { format!("{}{letter}", letters(index / 26 - 1)) }
}

/// Without its case, spaces and signs, unless it has nothing else.
fn bare(header: &str) -> String {
    Some(words(header).concat()).filter(|bare| !bare.is_empty()).unwrap_or_else(|| header.to_owned())
}

/// Equal for files with the same headers, in any order.
pub fn key_of(headers: &[String]) -> String {
    let mut bare: Vec<String> = headers.iter().map(|header| bare(header)).collect();
    bare.sort_unstable();
    text::fingerprint(bare.iter().map(String::as_str))
}

/// What a choice calls each of so many columns: its header, or its letter where that is blank or not its alone.
pub fn names(headers: &[String], columns: usize) -> Vec<String> {
    let bare: Vec<String> = headers.iter().map(|header| bare(header)).collect();
    let is_own =
        |index: &usize| bare.iter().filter(|other| **other == bare[*index]).count() == 1 && !bare[*index].is_empty();
    let name =
        |index| Some(index).filter(|&index| index < headers.len()).filter(is_own).map(|index| headers[index].clone());
    (0..columns.max(headers.len()))
        .map(|index| name(index).unwrap_or_else(|| format!("column {}", letters(index))))
        .collect()
}

impl ColumnChoice {
    /// The index of its column among these `names`. One that is written just so wins.
    pub(super) fn place(&self, names: &[String]) -> Option<usize> {
        let own = bare(&self.header);
        names.iter().position(|name| *name == self.header).or_else(|| names.iter().position(|name| bare(name) == own))
    }
}

/// The choices that hold for these columns, each with its index. A `fresh` one replaces an `earlier` one for the same
/// column, or for a field that only one column can have.
pub fn in_force(names: &[String], earlier: &[ColumnChoice], fresh: &[ColumnChoice]) -> Vec<(usize, Field)> {
    let mut chosen: Vec<(usize, Field)> = Vec::new();
    for choices in [earlier, fresh] {
        let placed: Vec<_> = choices.iter().filter_map(|choice| Some((choice.place(names)?, choice.field))).collect();
        let is_alone = |field: Field| !field.may_repeat() && !field.is_time() && field != Field::Ignore;
        chosen.retain(|&(_, field)| !is_alone(field) || placed.iter().all(|&(_, other)| other != Some(field)));
        for (index, field) in placed {
            chosen.retain(|&(other, _)| other != index);
            chosen.extend(field.map(|field| (index, field)));
        }
    }
    chosen
}
