//! The ground that a box takes along its row.

use super::{Bay, BayRange, Length};

/// One bay under a 20 ft box, or two neighbouring ones under a long box.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Footprint {
    /// The lower of two.
    bay: Bay,
    is_long: bool,
}

impl Footprint {
    #[inline]
    pub fn new(bay: Bay, length: Length) -> Self {
        Self { bay, is_long: length.is_long() }
    }

    #[inline]
    pub fn bays(self) -> impl Iterator<Item = Bay> {
        self.range().bays()
    }

    #[inline]
    pub fn range(self) -> BayRange {
        BayRange { from_bay: self.bay, to_bay: Bay(self.bay.0.saturating_add(self.is_long.into())) }
    }

    pub fn overlaps(self, other: Footprint) -> bool {
        self.range().distance(other.range()) == 0
    }

    /// Whether it lies within one pair of bays: an odd one and the next.
    #[inline]
    pub fn keeps_to_a_pair(self) -> bool {
        !self.is_long || self.bay.is_odd()
    }

    /// The indices of the pairs of bays that it touches.
    #[inline]
    pub fn pairs(self) -> std::ops::RangeInclusive<usize> {
        self.bay.pair()..=self.range().to_bay.pair()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::yard::Length::{Forty, Twenty};

    #[test]
    fn long_boxes_that_share_one_bay_overlap() {
        let overlaps = |bay, length| Footprint::new(Bay(2), Forty).overlaps(Footprint::new(Bay(bay), length));

        assert_eq!([1, 2, 3, 4].map(|bay| overlaps(bay, Forty)), [true, true, true, false]);
        assert_eq!([1, 2, 3, 4].map(|bay| overlaps(bay, Twenty)), [false, true, true, false]);
    }
}
