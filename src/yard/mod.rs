//! Blocks, boxes, stacking rules, and the crane's clock. Every rule of the yard exists once, here.

mod address;
mod block;
mod cargo;
mod cell;
mod crane;
mod departure;
mod footprint;
mod imo;
mod loading;
mod number;
mod quay;
mod rotation;
mod rounds;
mod route;
mod rules;
mod runway;
mod size;
mod stacks;
mod stow;
mod text;
mod time;

pub use address::{Bay, BayNumbers, BayRange, Row, Slot, Spot, Tier};
pub use block::{Block, Zone};
pub use cargo::{Cargo, Weight};
pub use cell::ShipCell;
pub use crane::{CraneWork, Lift, LiftKind, QUAY_SLACK_S, Rates};
pub use departure::{Departure, ExpectedOrder};
pub use footprint::Footprint;
pub use imo::{ImoClass, ImoClasses};
pub use loading::inverted_pairs;
pub use number::ContainerNumber;
pub use quay::{Feed, Quay, StepTime};
pub use rotation::{Port, Priority, Rotation};
pub use rounds::Rounds;
pub use route::{CraneRoute, sweep, sweeps};
pub use rules::{Objection, Purpose};
pub use runway::{Gantry, Runway, Team};
pub use size::{Body, Length, SizeType};
pub use stacks::{StackId, Unit, Yard};
pub use stow::{Ask, LoadingOrder, Queue, StowPlan, StowSlot, Stowage};
pub use text::{NAME_CHARS, checked_name, counted, csv_text, quoted, spelt};
pub use time::{Time, checked_time, to_the_microsecond};

/// A value that the yard cannot accept. The text names the cause and the remedy.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Invalid(pub String);

#[cfg(test)]
pub mod testing;
