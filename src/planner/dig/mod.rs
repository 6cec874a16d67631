//! Takes a call's boxes out of its blocks.
//!
//! `fill` matches boxes to a stow plan's slots, `choose` improves that, and the `queues` are merged. `ship` then has
//! each block dug twice, by the clock (`timed`) and for the `fewest` relocations, and keeps the quicker. `restack`
//! prepares for all that.

mod bay;
mod choose;
mod crane;
mod fewest;
mod fill;
mod queues;
mod rescue;
mod restack;
mod rounds;
mod route;
mod ship;
mod site;
#[cfg(test)]
mod tests;
mod timed;
mod tour;
mod work;

pub use fill::{Candidate, Filling, fill};
pub use queues::merge;
pub use restack::{Series, Ship, restack};
pub use rounds::Stowages;
pub use ship::{Dug, LAST, Steps, choose, load};
pub use site::Stuck;
