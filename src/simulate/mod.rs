//! Strategies played on generated or recorded gate traffic, on the service's own `terminal` and with no database.
//!
//! A `Case` comes from a file, a `Scenario` or the `Trial` of a log. `play` runs one planner through it, an `Experiment` runs
//! several through many, and `report` shows the `Comparison`.

mod baselines;
mod case;
mod comparison;
mod estimate;
mod experiment;
mod fleets;
mod paper;
pub mod pilot;
mod play;
pub mod report;
mod shifts;
mod traffic;
mod trial;

pub use baselines::{Replay, Tenant};
pub use case::{
    Arrival, Case, Change, Container, Disturbance, Facts, Happening, ImportBox, ImportEvent, Imports, PastVoyage,
    Reference, Visit,
};
pub use comparison::{BASELINE, Comparison, Group, PRACTICE, Row, Scores, Standing};
pub use estimate::Estimate;
pub use experiment::Experiment;
pub use fleets::Fleets;
pub use paper::PaperPreset;
#[cfg(feature = "bench")]
pub use play::coverage::{Coverage, outlook_coverage};
pub use play::{Objective, Outcome, Past, Placed, Rules, Stopped, play, play_watched};
pub use shifts::Shifts;
pub use traffic::{Batches, Family, Scenario, Trouble, Trucks};
#[cfg(feature = "bench")]
pub use traffic::{Cut, Ships, Told, both_flows};
pub use trial::{Crane, Findings, Selection, Trial, TwinFindings, TwinTrial};

#[cfg(test)]
mod testing;
