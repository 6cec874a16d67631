//! Digging on the real yard without a search, for when a bay's own plan cannot be followed.

use super::worksite::{Stuck, Worksite};
use crate::yard::{StackId, Yard};

/// Looks at a stack that one load-out may spend on making room. It bounds the time taken to refuse a jammed block.
pub const ROOM_UNITS: usize = 20_000_000;

/// Moves the top `depth` boxes off a stack, or none. While `room_units` last, other boxes may move to make room.
pub fn uncover(site: &mut Worksite, stack: StackId, depth: usize, room_units: &mut usize) -> Result<(), Stuck> {
    site.attempt(|site| {
        for _ in 0..depth {
            let stack = site.yard().uppermost(stack);
            let moved = site.refuge(stack, &[]).is_some_and(|to| site.relocate(stack, to));
            if !moved && !make_room(site, stack, room_units) && !clear_a_pair(site, stack, room_units) {
                return Err(site.stuck(stack));
            }
        }
        Ok(())
    })
}

/// Lowers some other stack until it takes the top box of `from`, and sets the box there. This frees a plug for a
/// reefer, or ground for another length.
fn make_room(site: &mut Worksite, from: StackId, units: &mut usize) -> bool {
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
        let lower = |site: &mut Worksite| {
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

/// Where each pair of bays keeps to one length: packs the emptiest pair of the other length into the rest, and sets the
/// top box of `from` there.
fn clear_a_pair(site: &mut Worksite, from: StackId, units: &mut usize) -> bool {
    let yard = site.yard();
    let Some(cargo) = yard.boxes(from).last().map(|unit| unit.cargo).filter(|_| *units > 0) else { return false };
    let scan = yard.stacks().len();
    let suits = |&to: &StackId| yard.mixes_lengths(cargo.length, to) && yard.place_objection(cargo, to).is_none();
    let mut targets: Vec<StackId> = yard.stacks().filter(suits).collect();
    targets.dedup_by_key(|to| yard.bay(*to).pair());
    let pair_of = |yard: &Yard, to: StackId| yard.stacks_in_pair(yard.bay(to));
    targets.sort_by_cached_key(|&to| pair_of(yard, to).map(|stack| yard.boxes(stack).len()).sum::<usize>());

    targets.into_iter().any(|to| {
        let pair: Vec<StackId> = pair_of(site.yard(), to).collect();
        let clear = |site: &mut Worksite| {
            while let Some(&stack) = pair.iter().find(|&&stack| !site.yard().boxes(stack).is_empty()) {
                *units = units.checked_sub(scan).ok_or(())?;
                let top = site.yard().uppermost(stack);
                let aside = site.refuge(top, &pair).ok_or(())?;
                site.relocate(top, aside).then_some(()).ok_or(())?;
            }
            site.relocate(from, to).then_some(()).ok_or(())
        };
        !pair.contains(&from) && site.attempt(clear).is_ok()
    })
}
