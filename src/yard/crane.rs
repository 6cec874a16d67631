//! The crane's clock: its lifts, the work that they make, and the seconds that work takes. Nothing else sets a price.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Bay, BayRange, Slot};

/// The bays of a typical gantry move.
const USUAL_BAYS: u32 = 3;
/// How long a discharged box can wait for its yard crane before the quay runs out of tractors.
pub const QUAY_SLACK_S: f64 = 900.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum LiftKind {
    /// From a truck to a stack.
    Receive,
    /// From a ship to a stack.
    Discharge,
    Relocate,
    /// From a stack to a ship.
    Load,
    /// From a stack to a truck.
    Deliver,
}

impl LiftKind {
    pub fn brings_in(self) -> bool {
        matches!(self, Self::Receive | Self::Discharge)
    }

    pub fn takes_away(self) -> bool {
        matches!(self, Self::Load | Self::Deliver)
    }
}

/// One lift of the crane. `id` is the `Unit`'s.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Lift {
    Receive { id: u32, to: Slot },
    Relocate { id: u32, from: Slot, to: Slot },
    Load { id: u32, from: Slot },
}

impl Lift {
    /// The rows at which the trolley takes the box and lets it go. Trucks stand at 0.
    fn rows(self) -> [u16; 2] {
        match self {
            Lift::Receive { to, .. } => [0, to.row.0],
            Lift::Relocate { from, to, .. } => [from.row.0, to.row.0],
            Lift::Load { from, .. } => [from.row.0, 0],
        }
    }

    /// Of a box whose id does not matter.
    pub fn between(from: Option<Slot>, to: Option<Slot>) -> Option<Self> {
        match (from, to) {
            (Some(from), Some(to)) => Some(Lift::Relocate { id: 0, from, to }),
            _ => from.map(|from| Lift::Load { id: 0, from }).or(to.map(|to| Lift::Receive { id: 0, to })),
        }
    }

    /// The slots that the box leaves and takes.
    pub fn ends(self) -> [Option<Slot>; 2] {
        match self {
            Lift::Receive { to, .. } => [None, Some(to)],
            Lift::Relocate { from, to, .. } => [Some(from), Some(to)],
            Lift::Load { from, .. } => [Some(from), None],
        }
    }

    /// The same lift of the box with this id.
    pub fn of(self, id: u32) -> Self {
        match self {
            Lift::Receive { to, .. } => Lift::Receive { id, to },
            Lift::Relocate { from, to, .. } => Lift::Relocate { id, from, to },
            Lift::Load { from, .. } => Lift::Load { id, from },
        }
    }

    pub fn id(self) -> u32 {
        let (Lift::Receive { id, .. } | Lift::Relocate { id, .. } | Lift::Load { id, .. }) = self;
        id
    }

    /// The bays that the crane goes over while it has the box.
    pub fn span(self) -> BayRange {
        let [from, to] = self.bays();
        BayRange::between(from, to)
    }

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
    /// One lift, such as moving a box out of the way.
    #[schema(default = 120)]
    pub rehandle_s: f64,
    /// Travelling one bay.
    #[schema(default = 2)]
    pub bay_s: f64,
    /// Starting and stopping the gantry, once for each change of bay.
    #[schema(default = 0)]
    pub start_s: f64,
    /// Moving the trolley one row. Trucks stand at row 0.
    #[schema(default = 0)]
    pub row_s: f64,
    /// What a second is worth while a ship loads or discharges, against one at any other time.
    #[schema(default = 1)]
    pub loading_weight: f64,
    /// What a second of restacking in idle time is worth.
    #[schema(default = 1)]
    pub idle_weight: f64,
    /// Whether travel at loading counts, as well as travel at the gate.
    #[schema(default = true)]
    pub loading_travel: bool,
}

impl Default for Rates {
    fn default() -> Self {
        Self {
            rehandle_s: 120.0,
            bay_s: 2.0,
            start_s: 0.0,
            row_s: 0.0,
            loading_weight: 1.0,
            idle_weight: 1.0,
            loading_travel: true,
        }
    }
}

impl Rates {
    #[inline]
    pub fn travel_s(&self, from: Bay, to: Bay) -> f64 {
        self.moving_s(u32::from(from != to), from.distance(to), 0)
    }

    /// So many changes of bay, over so many bays in all, with so many rows of trolley travel.
    #[inline]
    pub fn moving_s(&self, moves: u32, bays: u32, rows: u32) -> f64 {
        self.start_s * f64::from(moves) + self.bay_s * f64::from(bays) + self.row_s * f64::from(rows)
    }

    /// Whether these are the paper's kind of rates, by which only bays and rehandles count.
    pub fn are_linear(&self) -> bool {
        (self.start_s, self.row_s, self.loading_weight) == (0.0, 0.0, 1.0)
    }

    /// The seconds by which searches measure their margins: a bay of travel, or its usual worth where it is free.
    pub fn unit_s(&self) -> f32 {
        let usual = Self::default();
        (if self.bay_s > 0.0 { self.bay_s } else { self.rehandle_s.max(1.0) * usual.bay_s / usual.rehandle_s }) as f32
    }

    /// The seconds of a typical gantry move.
    pub fn usual_move_s(&self) -> f64 {
        self.moving_s(1, USUAL_BAYS, 0).max(self.unit_s().into())
    }

    /// How long a quay crane is held by a box that it has discharged, for a yard crane that is so far behind.
    pub fn discharge_waiting_s(&self, backlog_s: f64) -> f64 {
        (backlog_s - QUAY_SLACK_S).clamp(0.0, self.rehandle_s)
    }

    /// Rehandles at loading. They may be an expectation, or a penalty that is stated in them.
    pub fn rehandles_s(&self, rehandles: f64) -> f64 {
        self.loading_weight * self.rehandle_s * rehandles
    }

    /// The avoidable seconds, without the lifts that every box needs: rehandles, travel at the gate, travel at loading, and
    /// waiting quay cranes.
    pub fn parts_s(&self, work: CraneWork) -> [f64; 4] {
        let loading_s = if self.loading_travel {
            self.moving_s(work.loading_moves, work.loading_bays, work.loading_rows)
        } else {
            0.0
        };
        let gate_s = self.moving_s(work.gate_moves, work.gate_bays, work.gate_rows);
        [
            self.rehandles_s(work.blocking.into()),
            gate_s,
            self.loading_weight * loading_s,
            self.loading_weight * work.waiting_s,
        ]
    }

    pub fn seconds(&self, work: CraneWork) -> f64 {
        self.parts_s(work).iter().sum()
    }

    /// The paper's objective: inverted pairs, and bays travelled at the gate.
    pub fn paper_seconds(&self, work: CraneWork) -> f64 {
        self.rehandle_s * f64::from(work.pairs) + self.moving_s(0, work.gate_bays, 0)
    }

    /// How long the lifts keep the crane busy. Any lift lasts as long as a rehandle.
    pub fn busy_s(&self, crane: Bay, lifts: &[Lift]) -> f64 {
        let work = CraneWork::of(crane, lifts);
        self.rehandle_s * lifts.len() as f64
            + self.moving_s(
                work.gate_moves + work.loading_moves,
                work.gate_bays + work.loading_bays,
                work.gate_rows + work.loading_rows,
            )
    }
}

/// The crane's work, and what it comes to.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = Cost)]
pub struct CraneWork {
    /// Boxes that stand above one that loads before them. Of work that is done, the relocations that were made.
    pub blocking: u32,
    /// Pairs of boxes in one stack that are in the wrong order.
    pub pairs: u32,
    /// Travel while receiving.
    pub gate_bays: u32,
    /// Travel while loading.
    pub loading_bays: u32,
    /// Changes of bay while receiving, and while loading.
    #[serde(default)]
    pub gate_moves: u32,
    #[serde(default)]
    pub loading_moves: u32,
    /// Trolley travel while receiving, and while loading.
    #[serde(default)]
    pub gate_rows: u32,
    #[serde(default)]
    pub loading_rows: u32,
    /// How long quay cranes wait for the yard, each counted.
    #[serde(default)]
    pub waiting_s: f64,
    #[serde(default)]
    #[schema(required)]
    pub total_s: f64,
}

impl CraneWork {
    /// The work of making these lifts in order, from `crane`. Each relocation counts as one blocking box and one pair.
    pub fn of(mut crane: Bay, lifts: &[Lift]) -> Self {
        let (mut work, mut row) = (Self::default(), 0);
        for &lift in lifts {
            let (mut moves, mut bays, mut rows) = (0, 0, 0);
            for (to_bay, to_row) in lift.bays().into_iter().zip(lift.rows()) {
                moves += u32::from(to_bay != crane);
                bays += std::mem::replace(&mut crane, to_bay).distance(to_bay);
                rows += u32::from(std::mem::replace(&mut row, to_row).abs_diff(to_row));
            }
            let blocking = u32::from(matches!(lift, Lift::Relocate { .. }));
            work += match lift {
                Lift::Receive { .. } => Self { gate_moves: moves, gate_bays: bays, gate_rows: rows, ..Self::default() },
                _ => Self { blocking, loading_moves: moves, loading_bays: bays, loading_rows: rows, ..Self::default() },
            };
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
        self.gate_moves += other.gate_moves;
        self.loading_moves += other.loading_moves;
        self.gate_rows += other.gate_rows;
        self.loading_rows += other.loading_rows;
        self.waiting_s += other.waiting_s;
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
        let real = Rates { start_s: 40.0, row_s: 1.0, loading_weight: 2.0, ..rates };
        assert_eq!(real.parts_s(CraneWork { waiting_s: 5.0, ..work }), [240.0, 47.0, 178.0, 10.0]);
    }
}
