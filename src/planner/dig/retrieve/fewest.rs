//! Takes boxes out of a block with the fewest relocations, then the least crane travel.
//!
//! Relocations stay in their bay where they can, so each bay is searched by itself (`bay`). The crane then works
//! through the loading order on the real yard (`crane`), which has the last word on every move.

use super::bay::Crossing;
use super::crane;
use super::work::Clock;
use super::worksite::{Stuck, Worksite};
use crate::yard::{Lift, Unit, Yard};

/// Plans the moves that take out every box to which `order` gives a place: lower first, equal places in any order.
/// The other boxes stay, and their `priority` tells which of them belong on top.
pub fn plan(
    yard: &Yard,
    order: &dyn Fn(&Unit) -> Option<u32>,
    out_of_time: &(dyn Fn() -> bool + Sync),
) -> Result<Vec<Lift>, Stuck> {
    let clock = Clock::new(out_of_time);
    let attempt = |crossing| crane::load_out(Worksite::new(yard, order), crossing, &clock);
    let site = match yard.block().bays {
        1 => attempt(Crossing::LastResort),
        // A bay's search takes room in other bays for granted, and may have counted on room that is not there.
        _ => attempt(Crossing::Dear).or_else(|_| attempt(Crossing::LastResort)),
    }?;

    Ok(site.moves().to_vec())
}
