//! The crane's travel along the bays.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Bay;

/// Travel from `at` to the nearer of `low` and `high`, then to the other: the distance, and where it ends.
/// On a tie the lower bay comes first.
#[inline]
pub fn sweep(at: Bay, low: Bay, high: Bay) -> (u32, Bay) {
    let (to_low, to_high) = (at.distance(low), at.distance(high));
    (to_low.min(to_high) + low.distance(high), if to_low <= to_high { high } else { low })
}

/// One `sweep` of each span in order: the distance, and where it ends.
pub fn sweeps(from: Bay, spans: impl IntoIterator<Item = (Bay, Bay)>) -> (u32, Bay) {
    spans.into_iter().fold((0, from), |(bays, at), (low, high)| {
        let (distance, end) = sweep(at, low, high);
        (bays + distance, end)
    })
}

/// The crane's stops for one arrival.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct CraneRoute {
    /// Where the crane stood.
    pub from_bay: Bay,
    /// Its stops, in order.
    pub bays: Vec<Bay>,
    pub distance_bays: u32,
}

impl CraneRoute {
    /// The route that works at `bays` in this order.
    pub fn through(from_bay: Bay, bays: impl IntoIterator<Item = Bay>) -> Self {
        let mut route = Self { from_bay, bays: Vec::new(), distance_bays: 0 };
        for bay in bays {
            route.distance_bays += route.end().distance(bay);
            if route.bays.last() != Some(&bay) {
                route.bays.push(bay);
            }
        }
        route
    }

    /// Its changes of bay.
    pub fn moves(&self) -> u32 {
        self.bays.len() as u32 - u32::from(self.bays.first() == Some(&self.from_bay))
    }

    pub fn end(&self) -> Bay {
        self.bays.last().copied().unwrap_or(self.from_bay)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sweep_starts_at_the_nearer_end_and_the_lower_on_a_tie() {
        assert_eq!(sweep(Bay(1), Bay(3), Bay(7)), (6, Bay(7)));
        assert_eq!(sweep(Bay(6), Bay(3), Bay(7)), (5, Bay(3)));
        assert_eq!(sweep(Bay(5), Bay(3), Bay(7)), (6, Bay(7)));
    }

    #[test]
    fn a_route_lists_each_stop_once_in_a_row() {
        let route = CraneRoute::through(Bay(2), [2, 2, 5, 5, 4].map(Bay));
        assert_eq!((route.bays, route.distance_bays), ([2, 5, 4].map(Bay).to_vec(), 4));
    }
}
