//! Setting boxes down by the exact rules, which every strategy builds on.

pub mod answer;
pub mod best_fit;
pub mod builder;
mod capacity;
pub mod piles;
mod reason;
mod repair;
mod shortlist;
pub mod sweeps;
