//! A pilot beside a terminal's own system: its moves, the twin yard, and the report that compares them.

pub mod moves;
pub mod report;
mod twin;
