//! Boxes that come by ship and leave by truck: their lists, discharges, news, pick-ups and restacks.

pub mod departures;
pub mod discharge;
pub mod list;
pub mod news;
pub mod pickup;
mod reason;
pub mod restack;
