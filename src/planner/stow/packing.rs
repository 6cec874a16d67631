//! Packs each length into few pairs of bays as ground gets short, so that pairs come free as ships leave.

use super::rule::View;

/// In seconds: more than any rule's own scores, and less than beginning a pair that the other length needs.
const PROLONGING: f32 = 1e4;

/// Once the other length has less than a pair to spare, marks down each pair that this box would keep taken for longer.
#[inline(always)]
pub fn score_bays(&View { site, stacks, next }: &View, area: usize, scores: &mut [f32]) {
    let area = &site.areas[area];
    let other_slots_in_pair = (area.rows * area.tiers * (1 + next.long)) as f32;
    if next.call == 0 || !area.block().one_length_per_bay || stacks.spare(next.long) > other_slots_in_pair {
        return;
    }
    for (bay, score) in area.bays.clone().zip(scores) {
        if stacks.in_pair[bay] > 0.0 && stacks.last_call[bay] < next.call {
            *score += PROLONGING;
        }
    }
}
