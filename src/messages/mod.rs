//! What EDIFACT messages and DCSA events do to the terminal. There is no SQL here, and no clock.
//!
//! A file becomes `steps`. The `directory` finds the calls that they are for, and they are applied in order to a
//! `batch`: a terminal, with what is remembered of earlier messages. A step changes the batch only if it succeeds.

mod apply;
mod batch;
mod booking;
mod coparn;
mod directory;
mod draft;
mod events;
mod facts;
mod gate_in;
mod load_list;
mod marks;
mod moves;
mod receipt;
mod steps;
#[cfg(test)]
mod tests;
mod versions;
mod weighing;

pub use batch::{Applied, Batch, Remembered};
pub use directory::{Choices, Directory};
pub use facts::stated;
pub use gate_in::Gate;
pub use marks::Mark;
pub use receipt::{Done, Outcome, Receipt, Refused, Verdict};
pub use steps::{Handover, Sending, Step, Work, of_dcsa, of_edifact};
pub use versions::{EventVersion, Events};
