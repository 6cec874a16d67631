//! Adds each piece of crane work to a player's outcome.

use super::outcome::Objective;
use super::player::Player;
use crate::yard::{CraneWork, Rates};

/// The seconds of all the work's travel, whatever it was for.
fn travel_s(rates: &Rates, work: CraneWork) -> f64 {
    rates.moving_s(
        work.gate_moves + work.loading_moves,
        work.gate_bays + work.loading_bays,
        work.gate_rows + work.loading_rows,
    )
}

impl Player<'_> {
    /// Work for a truck. Digging a box out for one counts as travel at the gate too.
    pub(super) fn charge_gate(&mut self, block: &str, call: Option<&String>, made: CraneWork) {
        let work = CraneWork {
            blocking: made.blocking,
            pairs: made.blocking,
            gate_bays: made.gate_bays + made.loading_bays,
            gate_moves: made.gate_moves + made.loading_moves,
            gate_rows: made.gate_rows + made.loading_rows,
            ..CraneWork::default()
        };
        let total_s = self.objective.seconds(work, &self.terminal.blocks[block].record.layout.costs);
        self.outcome.relocations += work.blocking;
        self.outcome.cost += CraneWork { total_s, ..work };
        if let Some(call) = call {
            *self.outcome.by_call.entry(call.clone()).or_default() += work;
        }
    }

    /// Work for a ship, which is priced already.
    pub(super) fn charge_loading(&mut self, call: &str, made: CraneWork) {
        self.outcome.relocations += made.blocking;
        *self.outcome.by_call.entry(call.into()).or_default() += made;
        if self.objective == Objective::Crane {
            self.outcome.cost += CraneWork { blocking: 0, pairs: 0, ..made };
        }
    }

    fn rates(&self, block: &str) -> Rates {
        self.terminal.blocks[block].record.layout.costs
    }

    fn charge_imports(&mut self, parts_s: [f64; 4], plain_s: f64) {
        let imports = &mut self.outcome.imports;
        imports.parts_s = std::array::from_fn(|part| imports.parts_s[part] + parts_s[part]);
        imports.plain_s += plain_s;
        self.outcome.cost.total_s += parts_s.iter().sum::<f64>();
    }

    /// A ship waits for it, so it counts as loading does.
    pub(super) fn charge_discharge(&mut self, block: &str, work: CraneWork, waiting_s: f64) {
        let rates = self.rates(block);
        let travel_s = travel_s(&rates, work);
        self.charge_imports([0.0, 0.0, rates.loading_weight * travel_s, rates.loading_weight * waiting_s], travel_s);
    }

    pub(super) fn charge_pickup(&mut self, block: &str, work: CraneWork) {
        let rates = self.rates(block);
        let digging_s = rates.rehandle_s * f64::from(work.blocking);
        let travel_s = travel_s(&rates, work);
        self.outcome.imports.relocations += work.blocking;
        self.charge_imports([digging_s, travel_s, 0.0, 0.0], digging_s + travel_s);
    }

    /// For a block's restack.
    pub(super) fn charge_idle(&mut self, block: &str, moves: u32, busy_s: f64) {
        self.outcome.imports.restacks += moves;
        self.charge_imports([self.rates(block).idle_weight * busy_s, 0.0, 0.0, 0.0], busy_s);
    }
}
