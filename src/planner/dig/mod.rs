//! Takes a call's boxes out of its blocks: `assign` says which box fills which slot, `retrieve` digs them out, and
//! `restack` prepares for that in idle time.

mod assign;
mod restack;
mod retrieve;
mod steps;
#[cfg(test)]
mod tests;
mod tour;

pub use assign::choose;
pub use assign::fill::{Candidate, Filling, fill};
pub use assign::queues::merge;
pub use restack::{Series, Ship, restack};
pub use retrieve::worksite::Stuck;
pub use retrieve::{Dug, load};
pub use steps::{LAST, Steps, Stowages};
