//! A crane's jobs: issuing, listing, starting and confirming them, and keeping them possible.

pub mod confirming;
pub mod dead_ends;
pub mod issuing;
pub mod list;
mod logbook;
pub mod releasing;
pub mod repair;
pub mod transfers;
pub mod view;
