//! Places in a block, as separate coordinates or as one label.

use std::collections::BTreeSet;

use super::cells::whole_number;
use crate::import::{Options, OwnBlock, text};
use crate::yard::{Bay, Invalid, Row, ShipCell, Slot, Tier, quoted};

/// A bay, a row or a tier. Rows may be lettered from A.
pub fn coordinate(text: &str, may_be_letter: bool) -> Result<u16, Invalid> {
    let number = match text.as_bytes() {
        [letter] if may_be_letter && letter.is_ascii_alphabetic() => {
            Some(u16::from(letter.to_ascii_uppercase() - b'@'))
        }
        _ => whole_number(text).and_then(|number| number.try_into().ok()).filter(|&number| number > 0),
    };
    number.ok_or_else(|| {
        Invalid(format!("{} is not a place in a block; count bays, rows and tiers from 1", quoted(text)))
    })
}

/// Where a label says that a box is. Its bay is as the yard numbers it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Place {
    /// With the block, if that is named.
    Stack(Option<String>, Slot),
    /// On a truck, a train or a ship, or in an area that has no stacks.
    Elsewhere,
}

/// Reads a label in the notation of the `own` block, or else as in `A1-03-02-4`, `Y-TRM-A1.03.02.4` or `Y-TRM-A10302.4`.
fn label(text: &str, notation: Option<&str>, own: Option<&str>) -> Result<Place, Invalid> {
    let is_own = |block: &str| own.is_some_and(|own| own.eq_ignore_ascii_case(block));
    let in_notation = |text: &str, notation: &str| {
        let mut parts = Parts::default();
        parts.fill(notation, text).then_some(parts)?.slot()
    };
    let read = |text: &str| {
        let in_own = notation.and_then(|notation| in_notation(text, notation));
        in_own.or_else(|| usual_parts(text)?.slot()).or_else(|| packed_parts(text)?.slot())
    };
    let fault =
        || Invalid(format!("{} is not a position; write block, bay, row and tier, as in A1-03-02-4", quoted(text)));
    if text.len() > LONGEST_BYTES {
        return Err(fault());
    }
    let whole = read(text);
    if let Some((block, slot)) = whole.clone().filter(|(block, _)| block.as_deref().is_some_and(is_own)) {
        return Ok(Place::Stack(block, slot));
    }
    // A terminal system begins with the kind of place, and for the yard goes on with the terminal's own name.
    let in_yard = text.strip_prefix("Y-").and_then(|rest| rest.split_once('-')).map(|(_, rest)| rest);
    let found = in_yard.and_then(read).filter(|(block, _)| block.is_some()).or(whole);
    let name = in_yard.unwrap_or(text);
    let mut numbers = name.split(|c: char| !c.is_ascii_digit()).filter(|number| !number.is_empty());
    let is_area = (in_yard.is_some() || name.contains(char::is_alphabetic))
        && numbers.next().is_none_or(|first| first.len() <= 2)
        && numbers.next().is_none();
    match found {
        _ if is_on_carrier(text) && !is_own(&text[..1]) => Ok(Place::Elsewhere),
        Some((block, slot)) => Ok(Place::Stack(block, slot)),
        None if is_on_carrier(text) || (is_area && !name.split(['-', '.', ' ']).next().is_some_and(is_own)) => {
            Ok(Place::Elsewhere)
        }
        None => Err(fault()),
    }
}

/// On a truck or a vessel, or on a train whose place does not read as a slot.
fn is_on_carrier(text: &str) -> bool {
    text.starts_with("T-")
        || text.starts_with("V-")
        || (text.starts_with("R-") && usual_parts(text).and_then(Parts::slot).is_none())
}

/// Reads a label of the block that a list is sent to, or of any block of the yard. `block` is the one that its row names.
pub fn read(text: &str, options: &Options, block: Option<&str>) -> Result<Place, Invalid> {
    let in_text =
        |id: &str| text.as_bytes().windows(id.len().max(1)).any(|part| part.eq_ignore_ascii_case(id.as_bytes()));
    let is_likely = |own: &&OwnBlock| {
        block.map_or_else(|| options.yard.len() == 1 || in_text(&own.id), |block| block.eq_ignore_ascii_case(&own.id))
    };
    let in_block = |own: &OwnBlock| match label(text, own.notation.as_deref(), Some(&own.id)).ok()? {
        Place::Stack(Some(named), _) if !named.eq_ignore_ascii_case(&own.id) => None,
        Place::Stack(None, _) if block.is_none() && options.yard.len() > 1 => None,
        place => Some(place).filter(|place| *place != Place::Elsewhere),
    };
    let in_the_yard = options.yard.iter().filter(|_| text.len() <= LONGEST_BYTES).filter(is_likely).find_map(in_block);
    in_the_yard.map_or_else(|| label(text, options.notation.as_deref(), options.block.as_deref()), Ok)
}

fn in_any_notation<'a>(text: &'a str, options: &'a Options) -> impl Iterator<Item = Place> {
    let notations: BTreeSet<_> = options.yard.iter().map(|block| &block.notation).chain([&options.notation]).collect();
    notations.into_iter().filter_map(move |notation| label(text, notation.as_deref(), None).ok())
}

pub fn is_one(text: &str, options: &Options) -> bool {
    in_any_notation(text, options).next().is_some()
}

/// Whether it could only stand in a column of positions. Any word might name an area.
pub fn is_telling(text: &str, options: &Options) -> bool {
    is_on_carrier(text)
        || text.starts_with("Y-")
        || in_any_notation(text, options).any(|place| place != Place::Elsewhere)
}

/// A place in a ship, also after the `V-` and the visit that a terminal system puts before it.
pub fn cell(text: &str) -> Result<ShipCell, Invalid> {
    let on_board = text.strip_prefix("V-").and_then(|rest| rest.rsplit_once('-')).map(|(_, cell)| cell);
    text::whole(on_board.unwrap_or(text)).parse()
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
    Some(Parts { block: parts.next().unwrap_or_default(), bay, row, tier })
}

/// The block, two digits of bay and the row run together, and then the tier.
fn packed_parts(text: &str) -> Option<Parts<'_>> {
    let (head, tier) = text.rsplit_once(['.', '-'])?;
    let row_width = if head.ends_with(char::is_alphabetic) { 1 } else { 2 };
    let (rest, row) = head.split_at_checked(head.len().checked_sub(row_width)?)?;
    let (block, bay) = rest.split_at_checked(rest.len().checked_sub(2)?)?;
    Some(Parts { block: block.trim_end_matches(['-', '.', ' ']), bay, row, tier })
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
