//! What a terminal holds, and how the yard and the planner see it.

pub mod container;
pub mod declared;
pub mod doubts;
pub mod events;
pub mod fleet;
pub mod imports;
pub mod job;
pub mod lifts;
pub mod matching;
pub mod papers;
pub mod plan_request;
pub mod progress;
pub mod projection;
pub mod queries;
pub mod records;
pub mod situation;
pub mod terminal;
