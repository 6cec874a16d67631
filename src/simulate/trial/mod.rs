//! A terminal's own log, replayed: what would each strategy have done with the same trucks and ships?
//!
//! The log becomes `voyages`, which get a `yard` at three fills. Each is played with and without bookings (`replays`),
//! the stacks that the terminal really built are loaded too (`actual`), and the `findings` put it in a manager's terms.
//! A log of moves is also played by the service's `twin`.

mod actual;
mod findings;
mod prepared;
pub mod reading;
mod replays;
mod terms;
mod twin;
mod voyages;
mod yard;

pub use findings::{AtFill, Extent, Figures, Findings};
pub use terms::{Crane, Selection, Trial};
pub use twin::trial::{Rival, TwinFindings, TwinTrial};

#[cfg(test)]
mod tests;
