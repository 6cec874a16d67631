//! What happens to a yard besides arrivals and departures.

use serde::{Deserialize, Serialize};

use crate::terminal::Terms;
use crate::yard::{Bay, Port, Time, Weight};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Change {
    /// It takes effect after any arrival at this instant.
    pub at: Time,
    #[serde(flatten)]
    pub what: Disturbance,
}

/// `call`, `to` and `roll_to` are ids of calls, and `container` is the `number` of a box.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Disturbance {
    /// Replaces the nearest entry with this reference, or adds one. A count of 0 cancels it.
    Amend { call: String, entry: Terms },
    /// The vessel leaves at another time.
    Delay { call: String, departs_at: Time },
    /// The vessel visits the same ports in another order.
    Rotate { call: String, ports: Vec<Port> },
    /// The call's boxes go to `roll_to` if it visits their port, and otherwise back out of the gate.
    Cancel { call: String, roll_to: Option<String> },
    /// The box will load on another call.
    Roll { container: String, to: String },
    /// The box is found to have another weight.
    Reweigh { container: String, weight_kg: Weight },
    /// The box is dug out, and leaves by the gate.
    TakeOut { container: String },
    /// The box turns out to be on the nearest other stack that takes it. One that is already buried stays.
    Misplace { container: String },
    /// The empty stacks of these bays close, and those that an earlier change closed reopen. Blocks count from 0.
    Close { block: usize, bays: Vec<Bay> },
}
