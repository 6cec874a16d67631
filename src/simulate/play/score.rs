//! Adds the cranes' work on imports to an outcome.

use super::outcome::Outcome;
use crate::yard::{CraneWork, Rates};

/// The seconds of all the work's travel, whatever it was for.
fn travel_s(rates: &Rates, work: CraneWork) -> f64 {
    rates.moving_s(
        work.gate_moves + work.loading_moves,
        work.gate_bays + work.loading_bays,
        work.gate_rows + work.loading_rows,
    )
}

impl Outcome {
    pub fn quay_wait_s(&self) -> f64 {
        self.cost.waiting_s + self.discharge_wait_s
    }

    fn charge_imports(&mut self, parts_s: [f64; 4], plain_s: f64) {
        let imports = &mut self.imports;
        imports.parts_s = std::array::from_fn(|part| imports.parts_s[part] + parts_s[part]);
        imports.plain_s += plain_s;
        self.cost.total_s += parts_s.iter().sum::<f64>();
    }

    /// A ship waits for it, so it counts as loading does.
    pub(super) fn charge_discharge(&mut self, rates: Rates, work: CraneWork, waiting_s: f64) {
        let travel_s = travel_s(&rates, work);
        self.discharge_wait_s += waiting_s;
        self.charge_imports([0.0, 0.0, rates.loading_weight * travel_s, rates.loading_weight * waiting_s], travel_s);
    }

    pub(super) fn charge_pickup(&mut self, rates: Rates, work: CraneWork) {
        let digging_s = rates.rehandle_s * f64::from(work.blocking);
        let travel_s = travel_s(&rates, work);
        self.imports.relocations += work.blocking;
        self.charge_imports([digging_s, travel_s, 0.0, 0.0], digging_s + travel_s);
    }

    /// For a block's restack.
    pub(super) fn charge_idle(&mut self, rates: Rates, moves: u32, busy_s: f64) {
        self.imports.restacks += moves;
        self.charge_imports([rates.idle_weight * busy_s, 0.0, 0.0, 0.0], busy_s);
    }
}
