//! What stackplan would have done in a yard that another system runs.
//!
//! A `Twin` hears the real yard's news and makes its own choices. A `Ledger` adds up the lifts of both, and gives a
//! `PilotReport`.

mod checkpoint;
mod ledger;
mod loading;
mod moves;
mod report;
mod twin;
mod worth;

pub use ledger::{Ledger, Side};
pub use moves::Heard;
pub use report::{Part, PilotReport, ReportTerms};
pub use twin::Twin;
pub use worth::{MOST_STAYS, PerHundred, Worth, blocks_like};

#[cfg(test)]
mod tests;
