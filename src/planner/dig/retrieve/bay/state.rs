//! One bay part of the way through a load-out, small enough to copy for every move that is tried.

use super::layout::{BayLayout, Handling, LoadRank, NEVER};
use crate::yard::Block;

/// The best way found to empty a bay of its leaving boxes.
pub struct Solution {
    pub steps: Vec<Step>,
    pub score: Score,
}

pub const MOST_STACKS: usize = Block::MOST_ROWS as usize;
const MOST_TIERS: usize = Block::MOST_TIERS as usize;

/// A relocation between stacks of the layout. With no `to`, the box leaves for another bay and is forgotten.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Step {
    pub from: u8,
    pub to: Option<u8>,
}

impl Step {
    pub fn new(from: usize, to: Option<usize>) -> Self {
        Self { from: from as u8, to: to.map(|to| to as u8) }
    }
}

/// What a finished bay has cost, weightiest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Score {
    /// Relocations, with those to another bay at their price.
    pub cost: u16,
    pub crossings: u8,
    /// Staying boxes that are left above one that leaves before them.
    pub buried: u8,
}

#[derive(Clone, Copy)]
pub struct Cell {
    kind: u8,
    pub load_rank: LoadRank,
    /// The first load rank among the boxes below.
    pub below: LoadRank,
}

#[derive(Clone, Copy)]
pub struct Stack {
    cells: [Cell; MOST_TIERS],
    pub height: u8,
    /// The first load rank among its boxes.
    pub first: LoadRank,
}

impl Stack {
    const BARE: Stack =
        Stack { cells: [Cell { kind: 0, load_rank: 0, below: 0 }; MOST_TIERS], height: 0, first: NEVER };

    pub fn cells(&self) -> &[Cell] {
        &self.cells[..self.height.into()]
    }

    pub fn top(&self) -> Option<Cell> {
        self.cells.get(usize::from(self.height).wrapping_sub(1)).copied()
    }

    pub fn pop(&mut self) -> Cell {
        self.height -= 1;
        let cell = self.cells[usize::from(self.height)];
        self.first = cell.below;
        cell
    }

    fn push(&mut self, kind: u8, load_rank: LoadRank) {
        self.cells[usize::from(self.height)] = Cell { kind, load_rank, below: self.first };
        self.height += 1;
        self.first = self.first.min(load_rank);
    }
}

/// No box in it is both due and on top: loading one at once never costs a relocation.
#[derive(Clone, Copy)]
pub struct State<'a> {
    pub layout: &'a BayLayout,
    stacks: [Stack; MOST_STACKS],
    /// The load rank that loads next.
    pub due: LoadRank,
    pub cost: u16,
    crossings: u8,
}

impl<'a> State<'a> {
    pub fn new(layout: &'a BayLayout) -> Self {
        let mut state = Self { layout, stacks: [Stack::BARE; MOST_STACKS], due: 0, cost: 0, crossings: 0 };
        for (stack, column) in state.stacks.iter_mut().zip(&layout.stacks) {
            column.kinds.iter().for_each(|&kind| stack.push(kind, layout.kinds[usize::from(kind)].load_rank));
        }
        state.load_what_is_free();
        state
    }

    pub fn stacks(&self) -> &[Stack] {
        &self.stacks[..self.layout.stacks.len()]
    }

    pub fn is_done(&self) -> bool {
        self.due >= self.layout.staying
    }

    pub fn kind(&self, cell: Cell) -> Handling {
        self.layout.kinds[usize::from(cell.kind)]
    }

    /// Whether a box of this load rank would have to move off a stack whose first load rank is `first`.
    pub fn blocks(&self, load_rank: LoadRank, first: LoadRank) -> bool {
        first < load_rank.min(self.layout.staying)
    }

    pub fn blocking(&self) -> u16 {
        self.stacks().iter().flat_map(Stack::cells).filter(|cell| self.blocks(cell.load_rank, cell.below)).count()
            as u16
    }

    pub fn accepts(&self, kind: Handling, to: usize) -> bool {
        let stack = &self.stacks[to];
        stack.height < kind.highest_tier
            && kind.stacks >> to & 1 == 1
            && stack.top().is_none_or(|top| self.kind(top).carries == Some(kind.length))
    }

    /// Every legal relocation. Only a box that is in the way of a due one, and has no room here, may leave the bay.
    pub fn for_each_step(&self, mut visit: impl FnMut(Step)) {
        for (from, stack) in self.stacks().iter().enumerate() {
            let Some(kind) = stack.top().map(|top| self.kind(top)) else { continue };
            let mut has_room = false;
            for to in (0..self.stacks().len()).filter(|&to| to != from && self.accepts(kind, to)) {
                has_room = true;
                visit(Step::new(from, Some(to)));
            }
            if !has_room && stack.first == self.due {
                visit(Step::new(from, None));
            }
        }
    }

    pub fn apply(&mut self, step: Step) {
        let from = &mut self.stacks[usize::from(step.from)];
        let cell = from.pop();
        let uncovered = from.top().is_some_and(|top| top.load_rank == self.due);
        if let Some(to) = step.to {
            self.stacks[usize::from(to)].push(cell.kind, cell.load_rank);
            self.cost += 1;
        } else {
            self.cost += self.layout.crossing;
            self.crossings += 1;
        }
        if uncovered {
            self.load_what_is_free();
        }
    }

    pub fn after(mut self, step: Step) -> Self {
        self.apply(step);
        self
    }

    fn load_what_is_free(&mut self) {
        let stacks = &mut self.stacks[..self.layout.stacks.len()];
        loop {
            let mut next = NEVER;
            for stack in stacks.iter_mut() {
                while stack.first == self.due
                    && self.due < self.layout.staying
                    && stack.top().is_some_and(|top| top.load_rank == self.due)
                {
                    stack.pop();
                }
                next = next.min(stack.first);
            }
            if std::mem::replace(&mut self.due, next) == next {
                return;
            }
        }
    }

    /// The score so far. `buried` counts only boxes with nothing below them that is still to load.
    pub fn score(&self) -> Score {
        let is_buried = |cell: &&Cell| (self.layout.staying..cell.load_rank).contains(&cell.below);
        let buried = self.stacks().iter().flat_map(Stack::cells).filter(is_buried).count() as u8;
        Score { cost: self.cost, crossings: self.crossings, buried }
    }

    /// Equal for states that differ only in the order of like stacks.
    pub fn fingerprint(&self) -> u64 {
        // An odd constant with well-spread bits: 2^64 over the golden ratio.
        const SPREAD: u64 = 0x9E37_79B9_7F4A_7C15;
        let mix = |hash: u64, byte: u8| {
            let product = (hash ^ u64::from(byte)).wrapping_mul(SPREAD);
            product ^ product >> 29
        };
        let hashes = self.stacks().iter().zip(&self.layout.stacks).map(|(stack, column)| {
            mix(stack.cells().iter().fold(mix(SPREAD, column.class), |hash, cell| mix(hash, cell.kind)), NEVER)
        });
        hashes.fold(0, u64::wrapping_add)
    }

    /// The work of one pass over the bay.
    pub fn size(&self) -> usize {
        self.stacks().iter().map(|stack| usize::from(stack.height) + 1).sum()
    }
}
