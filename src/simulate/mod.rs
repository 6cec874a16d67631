//! Strategies played on generated or recorded gate traffic, with the same planners as the service and no database.

mod case;
mod play;
mod traffic;

pub use case::{Arrival, Case, Change, Container, Disturbance, Entry, Facts, PastVisit, Visit};
pub use play::{Objective, Outcome, Planner, Stopped, play};
pub use traffic::{Batches, Family, Flow, Trucks};

#[cfg(test)]
mod testing;
