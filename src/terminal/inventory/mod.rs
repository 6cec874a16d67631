//! Blocks, and making the record of their boxes match the ground.

pub mod blocks;
pub mod corrections;
pub mod known;
pub mod positions;
pub mod stock;
