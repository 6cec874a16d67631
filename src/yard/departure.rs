//! When a box leaves, and how likely it is to leave before another.

use std::cmp::Reverse;

use super::{Length, LoadingOrder, Priority, Unit};

/// That a stow plan wants a heavier box before a lighter one of its group. A hold loads from heavy to light, but a slot
/// takes any box that fits, so the loader avoids most such rehandles.
const HEAVIER_FIRST: f64 = 0.35;
/// That it wants one group before another, which nobody knows at the gate.
const EITHER_WAY: f64 = 0.5;

/// When a box leaves, as far as that is known. The lesser is expected to leave first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Departure {
    /// In this step of the loading that is being planned.
    Step(u32),
    /// By road, at any time from one minute to another, counted from now. That is taken to be before any ship.
    Time { from: u32, until: u32 },
    /// With its call, by its port and weight class.
    Class {
        priority: Reverse<Priority>,
        /// Its port and length, if the call is known to load by stow plan.
        group: Option<(u16, Length)>,
    },
}

impl Departure {
    /// Of a box with no call. Those are mostly imports, whose trucks may come at once.
    pub const UNKNOWN: Self = Self::Time { from: 0, until: 0 };

    /// Were every call to load strictly by port and weight.
    pub fn by_port(priority: Priority) -> Self {
        match priority {
            Priority::UNKNOWN => Self::UNKNOWN,
            _ => Self::Class { priority: Reverse(priority), group: None },
        }
    }

    pub fn step(self) -> Option<u32> {
        if let Self::Step(step) = self { Some(step) } else { None }
    }

    /// Rises with the calls that leave before it. A box that has no call, or is loading, has 0.
    pub fn calls_before(self) -> u16 {
        if let Self::Class { priority, .. } = self { u16::MAX - priority.0.call_order } else { 0 }
    }

    /// The chance that it leaves first, so that the other would be rehandled if it stood on top.
    pub fn chance_before(self, other: Self) -> f64 {
        match (self, other) {
            (Self::Class { priority, group: Some(group) }, Self::Class { priority: others, group: other_group })
                if priority.0.call_order == others.0.call_order =>
            {
                if Some(group) == other_group {
                    HEAVIER_FIRST * f64::from(priority < others)
                } else {
                    EITHER_WAY
                }
            }
            (Self::Time { from, until }, Self::Time { from: other_from, until: other_until }) => {
                earlier_minute([from, until], [other_from, other_until])
            }
            _ => f64::from(self < other),
        }
    }
}

/// The chance that a minute drawn from one window is before one drawn from the other.
fn earlier_minute(one: [u32; 2], other: [u32; 2]) -> f64 {
    let pairs_up_to = |last: f64, other_last: f64| {
        let apart = (other_last - last).max(0.0);
        apart * (apart + 1.0) / 2.0
    };
    let [from, until] = one.map(f64::from);
    let [other_from, other_until] = other.map(f64::from);
    let earlier =
        pairs_up_to(from, other_until) - pairs_up_to(until + 1.0, other_until) - pairs_up_to(from, other_from - 1.0)
            + pairs_up_to(until + 1.0, other_from - 1.0);
    earlier / ((until - from + 1.0) * (other_until - other_from + 1.0))
}

/// By `Priority::call_order`, from 1: how each of a block's calls loads, and its number of weight classes.
#[derive(Debug, Clone, Default)]
pub struct ExpectedOrder(pub Vec<(LoadingOrder, u16)>);

impl ExpectedOrder {
    fn of(&self, unit: &Unit) -> Option<(LoadingOrder, u16)> {
        self.0.get(usize::from(unit.priority.call_order.checked_sub(1)?)).copied()
    }

    /// The index of its port in its call's rotation.
    pub fn port(&self, unit: &Unit) -> Option<u16> {
        self.of(unit).map(|(_, classes)| unit.priority.rank / classes)
    }

    /// Whether they are of one call, port and length.
    pub fn is_one_group(&self, one: &Unit, other: &Unit) -> bool {
        let group = |unit: &Unit| Some((unit.priority.call_order, self.port(unit)?, unit.cargo.length));
        group(one).is_some() && group(one) == group(other)
    }

    pub fn departure(&self, unit: &Unit) -> Departure {
        let Some((LoadingOrder::StowPlan, _)) = self.of(unit) else { return Departure::by_port(unit.priority) };
        Departure::Class { priority: Reverse(unit.priority), group: self.port(unit).zip(Some(unit.cargo.length)) }
    }

    /// The chance that a box is rehandled for the likeliest of those `below` it.
    pub fn rehandle_chance<'a>(&self, below: impl IntoIterator<Item = &'a Unit>, above: &Unit) -> f64 {
        let above = self.departure(above);
        below.into_iter().map(|below| self.departure(below).chance_before(above)).fold(0.0, f64::max)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::yard::testing::unit;

    #[test]
    fn a_stow_plan_leaves_in_doubt_what_loading_by_port_makes_sure() {
        let chances = |order| {
            let expected = ExpectedOrder(vec![(order, 3)]);
            [0, 1, 2, 3].map(|rank| expected.rehandle_chance([&unit(Length::Twenty, rank)], &unit(Length::Twenty, 1)))
        };

        assert_eq!(chances(LoadingOrder::ByPort), [0.0, 0.0, 1.0, 1.0]);
        assert_eq!(chances(LoadingOrder::StowPlan), [0.0, 0.0, HEAVIER_FIRST, EITHER_WAY]);
    }

    #[test]
    fn windows_compare_as_all_their_pairs_of_minutes_do() {
        let windows = || (0..5).flat_map(|from| (from..5).map(move |until| (from, until)));
        for (one, other) in windows().flat_map(|one| windows().map(move |other| (one, other))) {
            let pairs = Vec::from_iter((one.0..=one.1).flat_map(|a| (other.0..=other.1).map(move |b| a < b)));
            let share = pairs.iter().filter(|&&is_earlier| is_earlier).count() as f64 / pairs.len() as f64;
            let [one, other] = [one, other].map(|(from, until)| Departure::Time { from, until });

            assert_eq!(one.chance_before(other), share, "{one:?} {other:?}");
        }
    }
}
