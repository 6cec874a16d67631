//! Places in a ship.

use serde::{Deserialize, Serialize};

use super::{Invalid, quoted};

/// A place in a ship, written `BBBRRTT`. An odd bay holds a 20 ft box, and an even one a long box over both its
/// neighbours. Tiers rise from the bottom of the hold to the top of the deck.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct ShipCell {
    pub bay: u16,
    pub row: u8,
    pub tier: u8,
}

impl ShipCell {
    pub fn new(bay: u32, row: u32, tier: u32) -> Option<Self> {
        let is_one = (1..=999).contains(&bay) && row <= 99 && (1..=99).contains(&tier);
        is_one.then_some(Self { bay: bay as u16, row: row as u8, tier: tier as u8 })
    }

    pub fn is_for_a_long_box(self) -> bool {
        self.bay.is_multiple_of(2)
    }

    /// The odd bays that it takes.
    pub fn odd_bays(self) -> impl Iterator<Item = u16> {
        let reach = u16::from(self.is_for_a_long_box());
        (self.bay - reach..=self.bay + reach).step_by(2)
    }
}

impl std::str::FromStr for ShipCell {
    type Err = Invalid;

    /// Lists also write the bay with two digits, with one where a spreadsheet has dropped its zero, or apart.
    fn from_str(text: &str) -> Result<Self, Invalid> {
        let parts: Vec<&str> = text.trim().split(['-', '.', '/', ' ']).collect();
        let is_digits = |part: &&str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
        let numbers = parts.iter().map(|part| part.parse::<u32>().ok().filter(|_| is_digits(part)));
        let cell = match numbers.collect::<Option<Vec<u32>>>().as_deref() {
            Some(&[run]) if (5..=7).contains(&parts[0].len()) => Self::new(run / 10_000, run / 100 % 100, run % 100),
            Some(&[bay, row, tier]) => Self::new(bay, row, tier),
            _ => None,
        };
        cell.ok_or_else(|| {
            Invalid(format!("{} is not a ship's cell; write its bay, row and tier, as in 0140182", quoted(text)))
        })
    }
}

impl TryFrom<String> for ShipCell {
    type Error = Invalid;

    fn try_from(text: String) -> Result<Self, Invalid> {
        text.parse()
    }
}

impl From<ShipCell> for String {
    fn from(cell: ShipCell) -> String {
        cell.to_string()
    }
}

impl std::fmt::Display for ShipCell {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:03}{:02}{:02}", self.bay, self.row, self.tier)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_a_cell_is_written_back_with_seven_digits() {
        for text in ["0020182", "020182", "20182", "02-01-82", "2 1 82", "002.01.82"] {
            assert_eq!(text.parse::<ShipCell>().unwrap().to_string(), "0020182", "{text}");
        }
        for text in ["", "182", "0000182", "0140100", "00140182", "A1-03-02", "+20182", "14-100-82"] {
            assert!(text.parse::<ShipCell>().is_err(), "{text}");
        }
    }
}
