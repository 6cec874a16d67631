//! The next seven days. Many futures are drawn from what is booked and listed, and from the `Recent` weeks for the rest.

mod futures;
mod proposal;
mod prospects;
pub(super) mod ranges;
pub(super) mod recent;
mod rhythm;
pub(super) mod shifts;
