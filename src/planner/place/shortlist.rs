//! A few stacks for each box to choose from, where a plan is too large for every box to try every stack.

use std::collections::HashMap;

use crate::planner::problem::Item;
use crate::yard::{BayRange, Cargo, StackId, Yard};

/// Looks at a stack for all of one block's boxes: about 10 ms, since a change repairs its plans while trucks wait.
const MOST_LOOKS: usize = 500_000;
/// However large the plan, a box chooses among this many.
const SHORTEST: usize = 12;

/// The first stacks that take a kind of box. A yard that only fills never has room again in those that it has passed.
#[derive(Default)]
struct Frontier {
    stacks: Vec<StackId>,
    next: StackId,
}

pub struct Shortlists {
    length: usize,
    /// By cargo and pin: among the stacks where such a box belongs, and among all.
    frontiers: HashMap<(Cargo, Option<BayRange>), [Frontier; 2]>,
}

impl Shortlists {
    /// `None` if each of so many boxes can try all the stacks.
    pub fn new(boxes: usize, stacks: usize) -> Option<Self> {
        let length = (MOST_LOOKS / boxes.max(1)).max(SHORTEST);
        (length < stacks).then(|| Self { length, frontiers: HashMap::new() })
    }

    /// Empty only if no stack accepts the item.
    pub fn of(&mut self, yard: &Yard, item: &Item, belongs: impl Fn(StackId) -> bool) -> Vec<StackId> {
        let (accepts, end) = (|stack| yard.accepts(item.unit.cargo, stack), yard.stacks().end);
        let frontiers = self.frontiers.entry((item.unit.cargo, item.pin)).or_default();
        for (Frontier { stacks, next }, is_choosy) in frontiers.iter_mut().zip([true, false]) {
            stacks.retain(|&stack| accepts(stack));
            while stacks.len() < self.length && *next < end {
                let suits = accepts(*next) && (!is_choosy || belongs(*next));
                stacks.extend(suits.then_some(*next));
                *next += 1;
            }
            if !stacks.is_empty() {
                return stacks.clone();
            }
        }
        Vec::new()
    }
}
