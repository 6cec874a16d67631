//! The crane's clock: its lifts, the work that they make, and the seconds that work takes. Nothing else sets a price.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Bay, CraneRoute, Slot};

/// One lift of the crane. `id` is the `Unit`'s.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Lift {
    Receive { id: u32, to: Slot },
    Relocate { id: u32, from: Slot, to: Slot },
    Load { id: u32, from: Slot },
}

impl Lift {
    /// Where the crane begins and ends it.
    pub fn bays(self) -> [Bay; 2] {
        match self {
            Lift::Receive { to, .. } => [to.bay; 2],
            Lift::Relocate { from, to, .. } => [from.bay, to.bay],
            Lift::Load { from, .. } => [from.bay; 2],
        }
    }
}

/// What the crane's work costs, in seconds.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(default)]
#[schema(as = Costs)]
pub struct Rates {
    /// Moving one box out of the way.
    #[schema(default = 120)]
    pub rehandle_s: f64,
    /// Travelling one bay.
    #[schema(default = 2)]
    pub bay_s: f64,
    /// Whether travel at loading counts, as well as travel at the gate.
    #[schema(default = true)]
    pub loading_travel: bool,
}

impl Default for Rates {
    fn default() -> Self {
        Self { rehandle_s: 120.0, bay_s: 2.0, loading_travel: true }
    }
}

impl Rates {
    pub fn travel_s(&self, from: Bay, to: Bay) -> f64 {
        self.seconds(CraneWork { gate_bays: from.distance(to), ..CraneWork::default() })
    }

    /// The seconds by which searches measure their margins: a bay of travel, or its usual worth where it is free.
    pub fn unit_s(&self) -> f32 {
        let usual = Self::default();
        (if self.bay_s > 0.0 { self.bay_s } else { self.rehandle_s.max(1.0) * usual.bay_s / usual.rehandle_s }) as f32
    }

    /// `rehandles` may be an expectation, or a penalty that is stated in them.
    pub fn rehandles_s(&self, rehandles: f64) -> f64 {
        self.rehandle_s * rehandles
    }

    /// The avoidable seconds: rehandles and travel, without the lifts that every box needs.
    pub fn seconds(&self, work: CraneWork) -> f64 {
        let bays = work.gate_bays + if self.loading_travel { work.loading_bays } else { 0 };
        self.rehandles_s(work.blocking.into()) + self.bay_s * f64::from(bays)
    }

    /// The paper's objective: inverted pairs, and travel at the gate.
    pub fn paper_seconds(&self, work: CraneWork) -> f64 {
        self.seconds(CraneWork { blocking: work.pairs, loading_bays: 0, ..work })
    }

    /// How long the lifts keep the crane busy. Any lift lasts as long as a rehandle.
    pub fn busy_s(&self, crane: Bay, lifts: &[Lift]) -> f64 {
        let CraneWork { gate_bays, loading_bays, .. } = CraneWork::of(crane, lifts);
        self.rehandles_s(lifts.len() as f64) + self.bay_s * f64::from(gate_bays + loading_bays)
    }
}

/// The crane's work, and what it comes to.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = Cost)]
pub struct CraneWork {
    /// Boxes that stand above one that loads before them.
    pub blocking: u32,
    /// Pairs of boxes in one stack that are in the wrong order.
    pub pairs: u32,
    /// Travel while receiving.
    pub gate_bays: u32,
    /// Travel while loading, at one sweep for each priority.
    pub loading_bays: u32,
    #[serde(default)]
    #[schema(required)]
    pub total_s: f64,
}

impl CraneWork {
    /// The work of making these lifts in order, from `crane`. Each relocation counts as one blocking box and one pair.
    pub fn of(mut crane: Bay, lifts: &[Lift]) -> Self {
        let mut work = Self::default();
        for lift in lifts {
            let route = CraneRoute::through(crane, lift.bays());
            match lift {
                Lift::Receive { .. } => work.gate_bays += route.distance_bays,
                Lift::Relocate { .. } | Lift::Load { .. } => work.loading_bays += route.distance_bays,
            }
            work.blocking += u32::from(matches!(lift, Lift::Relocate { .. }));
            crane = route.end();
        }
        Self { pairs: work.blocking, ..work }
    }

    /// The same work with `total_s` worked out.
    pub fn priced(self, rates: &Rates) -> Self {
        Self { total_s: rates.seconds(self), ..self }
    }
}

impl std::ops::AddAssign for CraneWork {
    fn add_assign(&mut self, other: CraneWork) {
        self.blocking += other.blocking;
        self.pairs += other.pairs;
        self.gate_bays += other.gate_bays;
        self.loading_bays += other.loading_bays;
        self.total_s += other.total_s;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::yard::{Row, Tier};

    #[test]
    fn lifts_cost_their_travel_laden_or_not_and_their_relocations() {
        let at = |bay| Slot { bay: Bay(bay), row: Row(1), tier: Tier(1) };
        let lifts = [
            Lift::Receive { id: 0, to: at(4) },
            Lift::Relocate { id: 0, from: at(4), to: at(6) },
            Lift::Load { id: 1, from: at(4) },
        ];

        let (work, rates) = (CraneWork::of(Bay(1), &lifts), Rates::default());

        assert_eq!((work.gate_bays, work.loading_bays, work.blocking), (3, 4, 1));
        assert_eq!([rates.seconds(work), rates.paper_seconds(work)], [134.0, 126.0]);
        assert_eq!(Rates { loading_travel: false, ..rates }.busy_s(Bay(1), &lifts), 374.0);
    }
}
