//! Boxes that come by ship and leave by truck.

pub mod discharges;
pub mod list;
pub mod news;
pub mod pickups;
pub mod stacks;
pub mod visits;
