//! How much searching a load-out may do. A unit of work is one look at a stack or a box.

use std::cell::Cell;

/// Shared among the bays of a block by their blocking boxes: about a quarter of a second.
const BLOCK_UNITS: u64 = 80_000_000;
/// For searching a bay again after its surroundings have changed.
const RESERVE_UNITS: u64 = BLOCK_UNITS / 2;
/// A bay may be searched again for each box that it receives, so one search gets only a part of what is left.
const RESERVE_PARTS: u64 = 64;
/// The most for one bay: a tenth of a second, which comes within 0.1% of the optima of the benchmark.
const BAY_UNITS: u64 = 30_000_000;
/// Times the cube of a bay's blocking boxes, so that a nearly sorted bay never takes long.
const CUBIC_UNITS: u64 = 8_000;
/// About a millisecond: the least to which the cube limits a bay, and the interval between looks at the clock.
const SMALL_UNITS: u64 = 200_000;

/// The wall-clock backstop. Once it has struck, it stays so.
pub struct Clock<'a> {
    out_of_time: &'a dyn Fn() -> bool,
    struck: Cell<bool>,
}

impl<'a> Clock<'a> {
    pub fn new(out_of_time: &'a dyn Fn() -> bool) -> Self {
        Self { out_of_time, struck: Cell::new(false) }
    }

    fn look(&self) -> bool {
        self.struck.set(self.struck.get() || (self.out_of_time)());
        self.struck.get()
    }
}

/// The work of a whole block.
pub struct BlockWork<'a> {
    clock: &'a Clock<'a>,
    per_blocking_box: u64,
    reserve: u64,
}

impl<'a> BlockWork<'a> {
    pub fn new(blocking_boxes: usize, clock: &'a Clock<'a>) -> Self {
        Self { clock, per_blocking_box: BLOCK_UNITS / blocking_boxes.max(1) as u64, reserve: RESERVE_UNITS }
    }

    /// Runs one bay's search on its share.
    pub fn grant<T>(&mut self, blocking_boxes: u16, again: bool, search: impl FnOnce(&mut Work) -> T) -> T {
        let blocking = u64::from(blocking_boxes);
        let useful = (CUBIC_UNITS * blocking.pow(3)).clamp(SMALL_UNITS, BAY_UNITS);
        let share = if again { self.reserve / RESERVE_PARTS } else { self.per_blocking_box * blocking };
        let mut work = Work::new(useful.min(share), self.clock);
        let found = search(&mut work);
        if again {
            self.reserve = self.reserve.saturating_sub(work.spent);
        }
        found
    }
}

/// The work of one search.
pub struct Work<'a> {
    clock: &'a Clock<'a>,
    limit: u64,
    spent: u64,
    next_look: u64,
}

impl<'a> Work<'a> {
    pub fn new(limit: u64, clock: &'a Clock<'a>) -> Self {
        Self { clock, limit, spent: 0, next_look: 0 }
    }

    pub fn spend(&mut self, units: usize) {
        self.spent += units as u64;
    }

    pub fn left(&self) -> u64 {
        self.limit.saturating_sub(self.spent)
    }

    pub fn is_over(&mut self) -> bool {
        if self.spent >= self.next_look && self.left() > 0 {
            self.next_look = self.spent + SMALL_UNITS;
            if self.clock.look() {
                self.limit = 0;
            }
        }
        self.left() == 0
    }
}
