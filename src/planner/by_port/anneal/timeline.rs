//! When each planned item comes in each future, and which arrivals come before and after its own.

use crate::planner::by_port::futures::{Future, LANES};
use crate::planner::problem::{Assignment, ItemId, Problem};

/// The neighbour of an arrival that has none.
pub const NEVER: u16 = u16::MAX;

/// Items that typically fail to come are kept out of the loading sweeps.
const LIKELY: usize = LANES / 2;
/// A table of hops grows with the square of the visits, and at this size takes a megabyte.
const MOST_TABLED: usize = 1024;

#[derive(Debug, Clone, Copy)]
pub struct Timed {
    pub level: u32,
    /// The futures in which it comes.
    pub shows: u16,
    /// Its arrival. Arrivals are numbered from 1 in their typical order, and 0 is the crane's start.
    pub visit: u16,
}

impl Timed {
    pub fn is_likely(&self) -> bool {
        usize::from(self.shows) >= LIKELY
    }
}

/// An item's place in the order of arrival in each future, four to a word. One addition compares two items in all four:
/// `own + lead` reaches the top bit exactly where the item with `lead` comes first. Both are 0 where it never comes.
#[derive(Debug, Clone, Copy, Default)]
#[repr(align(64))]
pub struct Positions {
    pub own: [u64; LANES / 4],
    pub lead: [u64; LANES / 4],
}

pub struct Timeline {
    /// The items that have a stack, in order.
    pub planned: Vec<ItemId>,
    /// By item.
    pub items: Vec<Timed>,
    pub positions: Vec<Positions>,
    /// By visit and future.
    pub before: Vec<[u16; LANES]>,
    pub after: Vec<[u16; LANES]>,
    /// `hops` among the first `tabled` visits.
    table: Vec<u8>,
    tabled: usize,
}

impl Timeline {
    pub fn new(problem: &Problem, assignment: &Assignment, futures: &[Future]) -> Self {
        let planned: Vec<ItemId> = (0..assignment.len()).filter(|&item| assignment[item].is_some()).collect();
        let untimed = |level: usize| Timed { level: level as u32, shows: 0, visit: 0 };
        let mut items: Vec<Timed> = problem.items.iter().map(|item| untimed(item.level)).collect();
        let mut visits = 1;
        for together in planned.chunk_by(|&a, &b| problem.items[a].arrival == problem.items[b].arrival) {
            together.iter().for_each(|&item| items[item].visit = visits);
            visits += 1;
        }
        let never = |count: usize| vec![[NEVER; LANES]; count];
        let (mut positions, mut before, mut after) =
            (vec![Positions::default(); items.len()], never(visits.into()), never(visits.into()));
        let tabled = usize::from(visits).min(MOST_TABLED);
        let mut table = vec![0; tabled * tabled];
        for (lane, future) in futures.iter().enumerate() {
            let mut last = 0;
            let events = future.iter().filter(|event| event.is_booked && assignment[event.item].is_some());
            for (event, position) in events.zip(0_u16..) {
                let item = &mut items[event.item];
                item.shows += 1;
                positions[event.item].own[lane / 4] |= u64::from(position) << (lane % 4 * 16);
                positions[event.item].lead[lane / 4] |= u64::from(0x7fff - position) << (lane % 4 * 16);
                if before[usize::from(item.visit)][lane] == NEVER {
                    before[usize::from(item.visit)][lane] = last;
                    after[usize::from(last)][lane] = item.visit;
                    if usize::from(last.max(item.visit)) < tabled {
                        table[usize::from(last) * tabled + usize::from(item.visit)] += 1;
                    }
                    last = item.visit;
                }
            }
        }
        Self { planned, items, positions, before, after, table, tabled }
    }

    /// The futures in which one visit comes straight after another.
    #[inline(always)]
    pub fn hops(&self, from: usize, to: usize) -> i32 {
        if from.max(to) < self.tabled {
            self.table[from * self.tabled + to].into()
        } else {
            self.counted_hops(from, to)
        }
    }

    #[inline(never)]
    fn counted_hops(&self, from: usize, to: usize) -> i32 {
        self.after[from].iter().filter(|&&after| usize::from(after) == to).count() as i32
    }
}
