//! Strategies played on generated or recorded gate traffic, with the same planners as the service and no database.
//!
//! A `Case` comes from a file, a `Scenario` or a `GateLog`. `play` runs one planner through it, an `Experiment` runs
//! several through many, and `report` shows the `Comparison`.

mod case;
mod comparison;
mod estimate;
mod experiment;
mod gate_log;
mod paper;
mod play;
pub mod report;
mod traffic;

pub use case::{Arrival, Case, Change, Container, Disturbance, Entry, Facts, PastVisit, Visit};
pub use comparison::{Comparison, Row, Scores, Standing};
pub use estimate::Estimate;
pub use experiment::{BASELINE, Experiment, Group};
pub use gate_log::{GateLog, LoggedBox};
pub use paper::PaperPreset;
pub use play::{Objective, Outcome, Planner, Stopped, play};
pub use traffic::{Batches, Family, Scenario, Trouble, Trucks};

#[cfg(test)]
mod testing;
