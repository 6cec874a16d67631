//! A crane's jobs: issuing, listing, starting and confirming them, and keeping them possible.

pub mod confirming;
pub mod cranes;
pub mod dead_ends;
mod gantry;
pub mod issuing;
pub mod list;
mod logbook;
mod order;
mod precedence;
pub mod releasing;
pub mod repair;
mod sharing;
mod starting;
pub mod transfers;
pub mod view;
