//! stackplan plans the yard of a container terminal: the slot for each box, and the jobs of each crane.
//!
//! The product is the `stackplan` command and its HTTP API. [`run`] is the library's whole public surface.

mod cli;
mod forecast;
mod http;
mod import;
mod messages;
mod planner;
mod service;
mod simulate;
mod store;
mod terminal;
mod yard;

pub use cli::run;

/// What the benchmarks need. It may change in any release.
#[cfg(feature = "bench")]
pub mod bench {
    pub use crate::planner::{
        BlockInput, Budget, Chosen, Foresight, Incoming, Lookahead, Part, Plan, Planner, Problem, Proposal, Situation,
        Strategy, worth_of_foresight,
    };
    pub use crate::simulate::{
        Batches, Case, Coverage, Cut, Estimate, Family, Happening, Objective, Rules, Ships, Stopped, Told, Trucks,
        both_flows, outlook_coverage, play,
    };
}
