//! The ground that no rule for imports may take while there is other: special bays, and the other length's last pairs.

use super::rule::ImportBlock;
use crate::yard::{Bay, Cargo, Length, StackId, Yard};

/// In seconds, beyond any rule's own scores.
const STARVING: f32 = 1e5;
const SPECIAL: f32 = 1e4;
/// Beyond what is listed, a length keeps room for this share of its boxes in the yard, and for so many more.
const SPARE_SHARE: f32 = 0.25;
const SPARE_BOXES: f32 = 10.0;

pub fn pairs(yard: &Yard) -> impl Iterator<Item = Bay> + use<> {
    (1..=yard.block().bays).step_by(2).map(Bay)
}

pub fn is_fresh(yard: &Yard, bay: Bay) -> bool {
    !yard.pair_holds(bay, true) && !yard.pair_holds(bay, false)
}

fn bays_of_pair(yard: &Yard, first: Bay) -> impl Iterator<Item = Bay> + use<> {
    (first.0..=yard.block().bays.min(first.0 + 1)).map(Bay)
}

/// Whether a box of this length may begin a pair of bays, and still leave the other length room in these blocks.
pub fn can_spare_pair(blocks: &[ImportBlock], due: [f32; 2], is_long: bool) -> bool {
    let mut spare = -SPARE_BOXES;
    let mut largest_pair: f32 = 0.0;
    for yard in blocks.iter().map(|block| &block.yard).filter(|yard| yard.block().receiving) {
        spare -= due[usize::from(!is_long)];
        for bay in pairs(yard).filter(|&bay| !yard.pair_holds(bay, is_long)) {
            let free_teu: f32 = bays_of_pair(yard, bay).map(|bay| f32::from(yard.free_slots(bay))).sum();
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

/// The length whose boxes that are `due` do not fit into these blocks, if the other can do without a pair of bays.
pub fn length_without_room(yards: &[Yard], due: [f32; 2]) -> Option<Length> {
    // In TEU, beyond what is due: the room that is kept for short boxes and for long ones, and that open to both.
    let mut kept = [-due[0], -2.0 * due[1]];
    let mut open = 0.0;
    let mut largest_pair: f32 = 0.0;
    for yard in yards.iter().filter(|yard| yard.block().receiving) {
        let layout = yard.block();
        largest_pair = largest_pair.max(2.0 * f32::from(layout.rows) * yard.tiers() as f32);
        for bay in pairs(yard) {
            let free = |bay: Bay| f32::from(yard.free_slots(bay).saturating_sub(layout.digging_slots));
            let free_teu: f32 = bays_of_pair(yard, bay).map(free).sum();
            match [false, true].map(|is_long| layout.one_length_per_bay && yard.pair_holds(bay, is_long)) {
                [false, false] => open += free_teu,
                [true, false] => kept[0] += free_teu,
                [false, true] => kept[1] += free_teu,
                [true, true] => {}
            }
        }
    }
    let lacks_room = |long: usize| kept[long] + open < 0.0 && kept[1 - long] >= largest_pair;
    [Length::Twenty, Length::Forty].into_iter().find(|length| lacks_room(length.is_long().into()))
}

pub fn penalty_s(yard: &Yard, cargo: Cargo, stack: StackId, can_spare_pair: bool) -> f32 {
    let bay = yard.bay(stack);
    let layout = yard.block();
    let starves = !can_spare_pair && is_fresh(yard, bay);
    let is_special = layout.is_special(bay) && !layout.needs_special_bay(cargo);
    STARVING * f32::from(starves) + SPECIAL * f32::from(is_special)
}
