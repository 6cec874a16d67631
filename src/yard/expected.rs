//! Which of two boxes in a stack is expected to load first, before a stow plan says.

use std::cmp::Ordering;

use super::{LoadingOrder, Unit};

/// When a box loads, against one above it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Loads {
    NoEarlier,
    /// The stow plan decides: it is of the same port and heavier, or of another port.
    LikelyEarlier,
    EitherWay,
    Earlier,
}

impl Loads {
    /// Of a rehandle. Slots take any box that fits, so the loader avoids some.
    pub fn chance(self) -> f64 {
        [0.0, 0.35, 0.5, 1.0][self as usize]
    }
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

    pub fn loads(&self, below: &Unit, above: &Unit) -> Loads {
        let is_by_plan = below.priority.call_order == above.priority.call_order
            && self.of(above).is_some_and(|(order, _)| order == LoadingOrder::StowPlan);
        match below.priority.urgency().cmp(&above.priority.urgency()) {
            _ if is_by_plan && !self.is_one_group(below, above) => Loads::EitherWay,
            Ordering::Greater if is_by_plan => Loads::LikelyEarlier,
            Ordering::Greater => Loads::Earlier,
            _ => Loads::NoEarlier,
        }
    }

    /// The worst that any of the boxes `below` does to this one.
    pub fn worst(&self, below: &[Unit], above: &Unit) -> Loads {
        below.iter().map(|below| self.loads(below, above)).max().unwrap_or(Loads::NoEarlier)
    }
}
