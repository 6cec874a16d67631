//! Places in a block, as separate coordinates or as one label.

use crate::import::text::whole;
use crate::yard::{Bay, Invalid, Row, Slot, Tier, quoted};

/// A bay, a row or a tier. Rows may be lettered from A.
pub fn coordinate(text: &str, may_be_letter: bool) -> Result<u16, Invalid> {
    let number = match text.as_bytes() {
        [letter] if may_be_letter && letter.is_ascii_alphabetic() => {
            Some(u16::from(letter.to_ascii_uppercase() - b'@'))
        }
        _ => whole(text).parse().ok().filter(|&number| number > 0),
    };
    number.ok_or_else(|| {
        Invalid(format!("{} is not a place in a block; count bays, rows and tiers from 1", quoted(text)))
    })
}

/// The block, if named, and the slot of a label: in the block's own notation, or else as in `A1-03-02-4`.
pub fn label(text: &str, notation: Option<&str>) -> Result<(Option<String>, Slot), Invalid> {
    let in_notation = |notation| {
        let mut parts = Parts::default();
        (text.len() <= LONGEST_BYTES && parts.fill(notation, text)).then_some(parts)
    };
    let parts = notation.and_then(in_notation).or_else(|| usual_parts(text));
    parts.and_then(Parts::slot).ok_or_else(|| {
        Invalid(format!("{} is not a position; write block, bay, row and tier, as in A1-03-02-4", quoted(text)))
    })
}

/// Bytes in the longest label, which bounds the search for a match.
const LONGEST_BYTES: usize = 80;

#[derive(Default)]
struct Parts<'a> {
    block: &'a str,
    bay: &'a str,
    row: &'a str,
    tier: &'a str,
}

fn usual_parts(text: &str) -> Option<Parts<'_>> {
    let mut parts = text.rsplitn(4, ['-', '.', '/', ' ', '_', ':']);
    let (tier, row, bay) = (parts.next()?, parts.next()?, parts.next()?);
    (text.len() <= LONGEST_BYTES).then(|| Parts { block: parts.next().unwrap_or_default(), bay, row, tier })
}

impl<'a> Parts<'a> {
    /// Matches a text to a notation. Numbers take their usual width if the rest then fits.
    fn fill(&mut self, notation: &str, text: &'a str) -> bool {
        let Some((name, after)) = notation.strip_prefix('{').and_then(|rest| rest.split_once('}')) else {
            let (mut wanted, mut found) = (notation.chars(), text.chars());
            return match (wanted.next(), found.next()) {
                (Some(a), Some(b)) => a.eq_ignore_ascii_case(&b) && self.fill(wanted.as_str(), found.as_str()),
                (a, b) => a == b,
            };
        };
        let widths: Vec<usize> = match name {
            "block" => (1..=text.len()).rev().collect(),
            "bay" | "row" => vec![2, 3],
            _ => vec![1, 2],
        };
        widths.into_iter().filter_map(|width| text.split_at_checked(width)).any(|(part, rest)| {
            match name {
                "block" => self.block = part,
                "bay" => self.bay = part,
                "tier" => self.tier = part,
                _ => self.row = part,
            }
            (name == "block" || coordinate(part, name == "row_letter").is_ok()) && self.fill(after, rest)
        })
    }

    fn slot(self) -> Option<(Option<String>, Slot)> {
        let number = |text, may_be_letter| coordinate(text, may_be_letter).ok();
        let (bay, row, tier) = (number(self.bay, false)?, number(self.row, true)?, number(self.tier, false)?);
        let block = (!self.block.is_empty()).then(|| self.block.to_owned());
        Some((block, Slot { bay: Bay(bay), row: Row(row), tier: Tier(tier) }))
    }
}
