//! stackplan chooses the yard slot of each export container as its truck reaches the gate.
//!
//! The product is the `stackplan` command and its HTTP API. [`run`] is the library's whole public surface: the hidden
//! modules are there for the benchmarks, and may change in any release.

mod cli;
#[doc(hidden)]
pub mod forecast;
mod http;
mod import;
#[doc(hidden)]
pub mod planner;
mod service;
#[doc(hidden)]
pub mod simulate;
mod store;
#[doc(hidden)]
pub mod yard;

pub use cli::run;
