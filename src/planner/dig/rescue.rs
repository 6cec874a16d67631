//! Digging on the real yard without a search, for when a bay's own plan cannot be followed.

use super::Stuck;
use super::site::Site;
use crate::yard::StackId;

/// Looks at a stack that one load-out may spend on making room. It bounds the time taken to refuse a jammed block.
pub const ROOM_UNITS: usize = 20_000_000;

/// Moves the top `depth` boxes off a stack, or none. While `room_units` last, other boxes may move to make room.
pub fn uncover(site: &mut Site, stack: StackId, depth: usize, room_units: &mut usize) -> Result<(), Stuck> {
    site.attempt(|site| {
        for _ in 0..depth {
            let stack = site.yard().uppermost(stack);
            let moved = site.refuge(stack, &[]).is_some_and(|to| site.relocate(stack, to));
            if !moved && !make_room(site, stack, room_units) {
                return Err(site.stuck(stack));
            }
        }
        Ok(())
    })
}

/// Lowers some other stack until it takes the top box of `from`, and sets the box there. This frees a plug for a
/// reefer, or ground for another length.
fn make_room(site: &mut Site, from: StackId, units: &mut usize) -> bool {
    let yard = site.yard();
    let Some(cargo) = yard.boxes(from).last().map(|unit| unit.cargo).filter(|_| *units > 0) else { return false };
    let scan = yard.stacks().len();
    *units = units.saturating_sub(scan);
    let shares_ground = |to: StackId| {
        let long = |other: &StackId| cargo.length.is_long() || yard.length(*other).is_some_and(|it| it.is_long());
        [to, yard.partner(to).filter(long).unwrap_or(to)]
    };
    let mut candidates: Vec<_> = (yard.stacks().filter(|&to| yard.place_objection(cargo, to).is_none()))
        .map(shares_ground)
        .filter(|ground| !ground.contains(&from))
        .collect();
    candidates.sort_by_cached_key(|&[to, other]| {
        let beside = if other == to { 0 } else { yard.boxes(other).len() };
        let lifts = if yard.length(to) == Some(cargo.length) { 1 } else { yard.boxes(to).len() + beside };
        (lifts, yard.bay(from).distance(yard.bay(to)))
    });

    candidates.into_iter().any(|[to, other]| {
        let lower = |site: &mut Site| {
            while !site.relocate(from, to) {
                *units = units.checked_sub(scan).ok_or(())?;
                let lowered = [to, other].into_iter().find(|&stack| !site.yard().boxes(stack).is_empty()).ok_or(())?;
                let aside = site.refuge(lowered, &[from, to, other]).ok_or(())?;
                site.relocate(lowered, aside);
            }
            Ok::<(), ()>(())
        };
        site.attempt(lower).is_ok()
    })
}
