//! Places in a block. All count from 1.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Invalid, Length};

macro_rules! coordinate {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, ToSchema)]
        #[schema(example = 1)]
        pub struct $name(pub u16);

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.0.fmt(f)
            }
        }
    };
}

coordinate! {
    /// A 20 ft position along the block, from 1. A long box is addressed at the lower of its two bays.
    Bay
}
coordinate! {
    /// A position across the block, from 1.
    Row
}
coordinate! {
    /// A height in a stack. Tier 1 is the ground.
    Tier
}

impl Bay {
    pub fn distance(self, other: Bay) -> u32 {
        self.0.abs_diff(other.0).into()
    }

    /// The index of its pair of bays, from 0.
    pub fn pair(self) -> usize {
        usize::from(self.0 - 1) / 2
    }

    pub fn is_odd(self) -> bool {
        self.0 % 2 == 1
    }
}

/// How labels, and the positions in files, number the bays.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum BayNumbers {
    /// 1, 2, 3. A long box has the first of its two.
    #[default]
    Plain,
    /// 01, 03, 05. A long box has the even number between its two.
    OddEven,
}

impl BayNumbers {
    pub fn number(self, bay: Bay, length: Length) -> u16 {
        match self {
            Self::Plain => bay.0,
            Self::OddEven => bay.0.saturating_mul(2).saturating_sub((!length.is_long()).into()),
        }
    }

    pub fn bay(self, number: u16, length: Length) -> Result<Bay, Invalid> {
        let (feet, fault) = (length.feet(), |why: String| Err(Invalid(why)));
        match (self, length.is_long(), number % 4) {
            (Self::Plain, ..) => Ok(Bay(number)),
            (_, false, 1 | 3) | (_, true, 0 | 2) => Ok(Bay(number.div_ceil(2))),
            (_, false, _) => {
                fault(format!("bay {number:02} is for long boxes, but this one is 20 ft; correct its bay or its size"))
            }
            (_, true, _) => fault(format!(
                "bay {number:02} is for 20 ft boxes, but this one is {feet} ft; correct its bay or its size"
            )),
        }
    }
}

/// Where a stack stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, ToSchema)]
pub struct Spot {
    pub bay: Bay,
    pub row: Row,
}

/// Where one box stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, ToSchema)]
pub struct Slot {
    pub bay: Bay,
    pub row: Row,
    pub tier: Tier,
}

impl Slot {
    pub fn spot(self) -> Spot {
        Spot { bay: self.bay, row: self.row }
    }
}

impl std::fmt::Display for Slot {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "bay {}, row {}, tier {}", self.bay, self.row, self.tier)
    }
}

/// Bays from one to another, both included.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, ToSchema)]
pub struct BayRange {
    pub from_bay: Bay,
    pub to_bay: Bay,
}

impl BayRange {
    pub fn between(one: Bay, other: Bay) -> Self {
        Self { from_bay: one.min(other), to_bay: one.max(other) }
    }

    /// Stretched to this bay.
    pub fn and(self, bay: Bay) -> Self {
        Self { from_bay: self.from_bay.min(bay), to_bay: self.to_bay.max(bay) }
    }

    pub fn contains(self, bay: Bay) -> bool {
        (self.from_bay..=self.to_bay).contains(&bay)
    }

    pub fn covers(self, other: BayRange) -> bool {
        self.from_bay <= other.from_bay && other.to_bay <= self.to_bay
    }

    /// The distance between the nearest bays of the two: 0 if they share one.
    pub fn distance(self, other: BayRange) -> u16 {
        let (from, to) = (self.from_bay.max(other.from_bay), self.to_bay.min(other.to_bay));
        from.0.saturating_sub(to.0)
    }

    pub fn bays(self) -> impl Iterator<Item = Bay> {
        (self.from_bay.0..=self.to_bay.0).map(Bay)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::yard::Length::{Forty, Twenty};

    #[test]
    fn odd_and_even_numbers_name_each_place_once() {
        let places = [(1, Twenty, 1), (2, Twenty, 3), (3, Twenty, 5), (1, Forty, 2), (2, Forty, 4), (3, Forty, 6)];
        for (bay, length, number) in places {
            assert_eq!(BayNumbers::OddEven.number(Bay(bay), length), number);
            assert_eq!(BayNumbers::OddEven.bay(number, length), Ok(Bay(bay)));
        }
        for (number, length) in [(2, Twenty), (3, Forty), (4, Twenty)] {
            assert!(BayNumbers::OddEven.bay(number, length).is_err(), "{number}");
        }
    }
}
