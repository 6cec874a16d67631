//! Trucks that bring boxes and fetch them.

pub mod arrival;
pub mod gate_out;
pub mod identifying;
pub mod mistakes;
