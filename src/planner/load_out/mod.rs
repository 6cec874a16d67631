//! Takes a call's boxes out of a block with the fewest relocations, then the least crane travel.
//!
//! Relocations stay in their bay where they can, so each bay is searched by itself (`bay`). The crane then works
//! through the loading order on the real yard (`crane`), which has the last word on every move.

mod bay;
mod crane;
mod rescue;
mod route;
mod site;
#[cfg(test)]
mod tests;
mod work;

use crate::yard::{CraneRoute, Slot, Unit, Yard};
use bay::Crossing;
use site::Site;
use work::Clock;

/// One lift of the crane. `id` is the `Unit`'s.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Move {
    Relocate { id: u32, from: Slot, to: Slot },
    Load { id: u32, from: Slot },
}

/// A box that is in the way and has nowhere to go. `slot` is where it stands before any move.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Stuck {
    pub id: u32,
    pub slot: Slot,
}

#[derive(Debug, Clone)]
pub struct LoadOut {
    /// In working order.
    pub moves: Vec<Move>,
    /// The yard afterwards, with the crane at the bay of the last move.
    pub yard: Yard,
    /// From where the crane stood, laden or not.
    pub travel_bays: u32,
    /// The clock cut the search short. The moves are legal, but another run may find others.
    pub capped: bool,
}

impl LoadOut {
    pub fn relocations(&self) -> usize {
        self.moves.iter().filter(|step| matches!(step, Move::Relocate { .. })).count()
    }
}

/// Plans the moves that take out every box to which `order` gives a place: lower first, equal places in any order.
/// The other boxes stay, and their `priority` tells which of them belong on top.
pub fn plan(
    yard: &Yard,
    order: &dyn Fn(&Unit) -> Option<u32>,
    out_of_time: &(dyn Fn() -> bool + Sync),
) -> Result<LoadOut, Stuck> {
    let clock = Clock::new(out_of_time);
    let attempt = |crossing| crane::load_out(Site::new(yard, order), crossing, &clock);
    let site = match yard.block().bays {
        1 => attempt(Crossing::LastResort),
        // A bay's search takes room in other bays for granted, and may have counted on room that is not there.
        _ => attempt(Crossing::Dear).or_else(|_| attempt(Crossing::LastResort)),
    }?;

    let (mut after, moves) = site.finish();
    let stops = moves.iter().flat_map(|step| match *step {
        Move::Relocate { from, to, .. } => [from.bay, to.bay],
        Move::Load { from, .. } => [from.bay; 2],
    });
    let route = CraneRoute::through(yard.crane, stops);
    after.crane = route.end();
    Ok(LoadOut { moves, yard: after, travel_bays: route.distance_bays, capped: clock.has_struck() })
}
