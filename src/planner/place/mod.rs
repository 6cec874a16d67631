//! Setting boxes down by the exact rules: what every strategy builds on, and the two simplest ones.

mod answer;
pub mod best_fit;
pub mod builder;
mod capacity;
pub mod category;
pub mod piles;
mod reason;
mod repair;
mod shortlist;
pub mod sweeps;
