//! Shorthand for the simulator's tests.

use serde_json::{Value, json};

use super::{Experiment, Group, Objective, Trucks};
use crate::planner::Strategy;

/// Two boxes for the far port, which loads first, and then one for the near port.
pub fn small_case() -> Value {
    json!({
        "block": {"bays": 3, "rows": 1, "tiers": 3},
        "call": {"ports": ["SGSIN", "NLRTM"], "weight_class_limits_kg": [15000]},
        "bookings": [
            {"reference": "FAR", "customer": "A", "port": "NLRTM", "length_ft": 20, "weight_kg": 9000, "count": 2},
            {"reference": "NEAR", "customer": "B", "port": "SGSIN", "length_ft": 20, "weight_kg": 9000, "count": 1}],
        "arrivals": [
            {"booking": "FAR", "arrived_at": "2026-03-02T08:00:00Z", "containers": [{}, {}]},
            {"booking": "NEAR", "arrived_at": "2026-03-02T09:00:00Z", "containers": [{}]}]
    })
}

/// Best fit on three seeds of a small call.
pub fn small_experiment() -> Experiment {
    let case = |seed| (format!("seed {seed}"), Trucks { boxes: 70, past_calls: 0, ..Trucks::TIDY }.generate(seed));
    Experiment {
        groups: vec![Group { name: "small".into(), about: String::new(), cases: (1..=3).map(case).collect() }],
        strategies: vec![Strategy::BestFit],
        objective: Objective::Crane,
        effort: 1.0,
        jobs: 1,
        spares_category: false,
        assumptions: Vec::new(),
    }
}
