//! A well-run yard's rule. Stacks are preferred by what they are, and among equals by travel and by spread over blocks.

use super::rule::{Rule, View};
use super::site::SiteBlock;
use super::stacks::Stack;

/// In seconds: what one place in the order of preference outweighs.
const PLACE: f32 = 2e3;

/// The places of a fresh bay, the group's next lighter class, a still lighter one, and an empty stack in any bay.
/// A stack of the same kind has place 0, and an empty one in the group's own bays has 2.
const ORDERS: [[f32; 4]; 10] = [
    [3.0, 4.0, 5.0, 6.0],
    [3.0, 4.0, 4.0, 6.0],
    [3.0, 5.0, 5.0, 4.0],
    [3.0, 4.0, 6.0, 5.0],
    [3.0, 1.0, 4.0, 5.0],
    [4.0, 1.0, 3.0, 5.0],
    [5.0, 3.0, 4.0, 6.0],
    [4.0, 3.0, 5.0, 6.0],
    [2.0, 4.0, 4.0, 2.0],
    [2.0, 1.0, 4.0, 2.0],
];
/// The places of what is left: later calls, the group's heavier boxes, the call's other groups, and earlier calls.
const ON_LATER: f32 = 8.0;
const ON_HEAVIER: f32 = 9.0;
const ON_OTHERS: f32 = 11.0;
const ON_EARLIER: f32 = 22.0;
/// The places that a stack loses if the box would keep its pair of bays taken for longer.
const PROLONGING: f32 = 5.0;
/// A group with fewer boxes than this to come shares a bay before it begins one.
const SMALL_GROUPS: [f32; 3] = [0.0, 8.0, 16.0];
/// In seconds of travel: for each box that the block has of the group, and of the call.
const SPREADS: [[f32; 2]; 2] = [[3.0, 0.5], [0.6, 0.1]];

pub struct Variant {
    order: [f32; 4],
    small_group: f32,
    spread: [f32; 2],
}

impl Variant {
    /// How many differ in a yard of so many blocks.
    pub fn count(blocks: usize) -> u16 {
        (ORDERS.len() * SMALL_GROUPS.len() * SPREADS.len().min(blocks)) as u16
    }

    /// Any number will do.
    pub fn numbered(number: u16) -> Self {
        let order = usize::from(number) % ORDERS.len();
        let rest = usize::from(number) / ORDERS.len();
        let small_group = SMALL_GROUPS[rest % SMALL_GROUPS.len()];
        let spread = SPREADS[rest / SMALL_GROUPS.len() % SPREADS.len()];
        Self { order: ORDERS[order], small_group, spread }
    }
}

impl Rule for Variant {
    #[inline(always)]
    fn score_bays(&self, &View { site, stacks, next }: &View, index: usize, bays: &mut [f32], empties: &mut [f32]) {
        let block = &site.blocks[index];
        let blocks = site.blocks.len();
        let [fresh, .., shared] = self.order;
        let held = [stacks.group_in[next.group * blocks + index], stacks.call_in[next.call * blocks + index]];
        let spread = self.spread[0] * held[0].boxes + self.spread[1] * held[1].boxes;
        let fresh = if stacks.group_due[next.group] < self.small_group { shared + 0.5 } else { fresh };
        for ((bay, score), empty) in block.bays.clone().zip(bays).zip(empties) {
            *score = spread + block.travel_s(stacks.cranes[index], bay);
            let is_own = stacks.of_group[next.group * site.bays() + bay] > 0.0;
            *empty = PLACE
                * if is_own {
                    2.0
                } else if stacks.boxes[bay] == 0.0 {
                    fresh
                } else {
                    shared
                };
        }
    }

    #[inline(always)]
    fn score_stack(&self, &View { site, next, .. }: &View, _: &SiteBlock, stack: &Stack) -> f32 {
        let gap = f32::from(next.kind) - f32::from(stack.top());
        let place = match usize::from(stack.first_call).cmp(&next.call) {
            std::cmp::Ordering::Less => ON_EARLIER,
            std::cmp::Ordering::Greater => ON_LATER,
            _ if usize::from(stack.group) != next.group => {
                let is_own = |&&kind: &&u16| site.groups[site.group_of(kind)].call == next.call;
                ON_OTHERS + stack.kinds[..stack.height.into()].iter().filter(is_own).count() as f32
            }
            _ if gap == 0.0 => 0.0,
            _ if gap == 1.0 => self.order[1],
            _ if gap > 0.0 => self.order[2] + 0.05 * gap,
            _ => ON_HEAVIER - 0.05 * gap,
        };
        PLACE * place
    }

    fn least_on_others(&self) -> f32 {
        PLACE * ON_LATER
    }

    fn prolonging(&self) -> f32 {
        PLACE * PROLONGING
    }
}
