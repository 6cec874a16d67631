//! The ground that no rule for imports may take while there is other: special bays, and the other length's last pairs.

use super::rule::ImportBlock;
use crate::yard::{Bay, Cargo, StackId, Yard};

/// In seconds, beyond any rule's own scores.
const STARVING: f32 = 1e5;
const SPECIAL: f32 = 1e4;
/// Beyond what is listed, a length keeps room for this share of its boxes in the yard, and for so many more.
const SPARE_SHARE: f32 = 0.25;
const SPARE_BOXES: f32 = 10.0;

fn pairs(yard: &Yard) -> impl Iterator<Item = Bay> + use<> {
    (1..=yard.block().bays).step_by(2).map(Bay)
}

fn is_fresh(yard: &Yard, bay: Bay) -> bool {
    !yard.pair_holds(bay, true) && !yard.pair_holds(bay, false)
}

/// Whether a box of this length may begin a pair of bays, and still leave the other length room in these blocks.
pub fn can_spare_pair(blocks: &[ImportBlock], due: [f32; 2], is_long: bool) -> bool {
    let mut spare = -SPARE_BOXES;
    let mut largest_pair: f32 = 0.0;
    for yard in blocks.iter().map(|block| &block.yard).filter(|yard| yard.block().receiving) {
        spare -= due[usize::from(!is_long)];
        for bay in pairs(yard).filter(|&bay| !yard.pair_holds(bay, is_long)) {
            let bays = (bay.0..=yard.block().bays.min(bay.0 + 1)).map(Bay);
            let free_teu: f32 = bays.map(|bay| f32::from(yard.free_slots(bay))).sum();
            let slots = if is_long { free_teu } else { free_teu / 2.0 };
            let standing: usize = yard.stacks_in_pair(bay).map(|stack| yard.boxes(stack).len()).sum();
            spare += slots - SPARE_SHARE * standing as f32;
            largest_pair = largest_pair.max(if standing == 0 { slots } else { 0.0 });
        }
    }
    spare >= largest_pair
}

/// The same for a move within one block, which does not see the others: it leaves the block's last fresh pair alone.
pub fn has_pairs_to_spare(yard: &Yard) -> bool {
    pairs(yard).filter(|&bay| is_fresh(yard, bay)).count() > 1
}

pub fn penalty_s(yard: &Yard, cargo: Cargo, stack: StackId, can_spare_pair: bool) -> f32 {
    let bay = yard.bay(stack);
    let layout = yard.block();
    let starves = !can_spare_pair && is_fresh(yard, bay);
    let is_special = layout.is_special(bay) && !layout.needs_special_bay(cargo);
    STARVING * f32::from(starves) + SPECIAL * f32::from(is_special)
}
