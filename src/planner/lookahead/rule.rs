//! What a stacking rule provides, and the search for the stack that it likes best.

use std::ops::Range;

use super::futures::Arriving;
use super::site::{Kind, Site, SiteBlock};
use super::stacks::{Stack, Stacks};
use crate::yard::Length;

/// In seconds, beyond any rule's own scores: for ground that the other length needs, and for a special bay.
const STARVING: f32 = 1e6;
const SPECIAL: f32 = 1e5;
/// Between those two: for covering a box of unknown departure.
const COVERING: f32 = 2e5;

/// The box whose stack is being chosen.
#[derive(Debug, Clone, Copy)]
pub struct NextBox {
    pub kind: Kind,
    pub group: usize,
    pub class: usize,
    pub call: usize,
    pub length: Length,
    /// 1 for a long box.
    pub long: usize,
    /// The boxes of its booking that are expected soon.
    pub following: f32,
}

impl NextBox {
    #[inline(always)]
    pub fn new(site: &Site, arriving: &Arriving) -> Self {
        let kind = arriving.kind;
        let group = site.group_of(arriving.kind);
        let call = site.groups[group].call;
        let length = site.groups[group].length;
        let class = usize::from(kind) - group * site.classes;
        let long = usize::from(length.is_long());
        Self { kind, group, class, call, length, long, following: arriving.following[1] }
    }
}

/// What a rule sees.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub site: &'a Site<'a>,
    pub stacks: &'a Stacks,
    pub next: NextBox,
}

/// A stack's score is that of its bay, plus that of being empty or of what it holds. The least wins.
pub trait Rule: Sync {
    /// For each bay of one block: its own score, and what an empty stack there adds.
    fn score_bays(&self, view: &View, block: usize, bays: &mut [f32], empties: &mut [f32]);

    fn score_stack(&self, view: &View, block: &SiteBlock, stack: &Stack) -> f32;

    /// No stack that another group tops scores less.
    fn least_on_others(&self) -> f32;

    /// For keeping a pair of bays taken for longer while ground is short. It is less than for covering an earlier call.
    fn prolonging(&self) -> f32;
}

/// What a stack that is not empty adds to the score of its bay.
#[inline(always)]
fn on_top(rule: &impl Rule, view: &View, block: &SiteBlock, stack: &Stack) -> f32 {
    rule.score_stack(view, block, stack) + COVERING * f32::from(stack.holds_unknown_departure)
}

/// A stack of the site, with its score.
#[derive(Debug, Clone, Copy)]
pub struct Rated {
    pub bay: usize,
    pub id: usize,
    pub score: f32,
}

/// Scores by bay, kept between boxes so that nothing is allocated.
pub struct Scores {
    bays: Vec<f32>,
    empties: Vec<f32>,
}

impl Scores {
    pub fn new(site: &Site) -> Self {
        Self { bays: vec![0.0; site.bays()], empties: vec![0.0; site.bays()] }
    }

    #[inline(always)]
    fn fill(&mut self, rule: &impl Rule, view: &View, block: usize) {
        let range = view.site.blocks[block].bays.clone();
        let stacks = view.stacks;
        let long = view.next.long;
        let bays = &mut self.bays[range.clone()];
        let empties = &mut self.empties[range.clone()];
        rule.score_bays(view, block, bays, empties);
        pack_lengths(view, block, rule.prolonging(), bays);
        // Holding back a pair that this length must begin later would only bury boxes, and leave the other no more.
        let is_due = view.site.blocks[block].layout().one_length_per_bay && stacks.needs_another_pair(long);
        let spare = if is_due { f32::INFINITY } else { stacks.spare(long) };
        let loss = &stacks.loss[long][range.clone()];
        let count = &stacks.empties[long][range];
        for ((empty, &loss), &count) in empties.iter_mut().zip(loss).zip(count) {
            let starving = if loss > 0.0 && loss > spare { STARVING } else { 0.0 };
            *empty = if count > 0.0 { *empty + starving } else { f32::INFINITY };
        }
    }

    /// The stack that the rule likes best in these blocks.
    #[inline(always)]
    pub fn best(&mut self, rule: &impl Rule, view: &View, blocks: Range<usize>) -> Option<Rated> {
        let View { site, stacks, next } = *view;
        let blocks = || blocks.clone().filter(|&block| site.blocks[block].serves[next.call]);
        let open = &stacks.open[next.group * site.bays()..][..site.bays()];
        let mut least = f32::INFINITY;
        let mut best = None;
        for index in blocks() {
            self.fill(rule, view, index);
            let block = &site.blocks[index];
            for bay in block.bays.clone() {
                let closed = if stacks.free[bay] > 0.0 { 0.0 } else { f32::INFINITY };
                self.bays[bay] += closed + SPECIAL * f32::from(site.is_special[bay]);
                if self.bays[bay] + self.empties[bay] < least {
                    (least, best) = (self.bays[bay] + self.empties[bay], Some((bay, None)));
                }
                for id in block.stacks_in(bay).take(if open[bay] > 0 { block.rows } else { 0 }) {
                    let stack = &stacks.stacks[id];
                    if stack.room > 0 && usize::from(stack.group) == next.group {
                        let score = self.bays[bay] + on_top(rule, view, block, stack);
                        (least, best) = if score < least { (score, Some((bay, Some(id)))) } else { (least, best) };
                    }
                }
            }
        }
        let bound = rule.least_on_others();
        for block in blocks().map(|index| &site.blocks[index]) {
            for bay in block.bays.clone() {
                if self.bays[bay] + bound >= least || stacks.boxes[bay] == 0.0 {
                    continue;
                }
                for (id, stack) in block.stacks_in(bay).map(|id| (id, &stacks.stacks[id])) {
                    let group = usize::from(stack.group);
                    if stack.room > 0 && group != next.group && site.groups[group].length == next.length {
                        let score = self.bays[bay] + on_top(rule, view, block, stack);
                        (least, best) = if score < least { (score, Some((bay, Some(id)))) } else { (least, best) };
                    }
                }
            }
        }
        let (bay, id) = best?;
        Some(Rated { bay, id: id.or_else(|| first_empty(view, bay))?, score: least })
    }

    /// The score of each of one block's stacks, for the real choice, which sees to legality and to special bays itself.
    pub fn of_each(&mut self, rule: &impl Rule, view: &View, index: usize) -> Vec<f32> {
        self.fill(rule, view, index);
        let block = &view.site.blocks[index];
        let score = |bay: usize, id: usize| {
            let stack = &view.stacks.stacks[id];
            self.bays[bay]
                + match stack.height {
                    0 => self.empties[bay] + f32::from(first_empty(view, bay) != Some(id)),
                    _ => on_top(rule, view, block, stack),
                }
        };
        block
            .bays
            .clone()
            .flat_map(|bay| block.stacks_in(bay).map(move |id| (bay, id)))
            .map(|(bay, id)| score(bay, id))
            .collect()
    }
}

/// The one nearest the trucks. A short box first takes ground that no long box could.
#[inline(always)]
fn first_empty(&View { site, stacks, next }: &View, bay: usize) -> Option<usize> {
    let block = &site.blocks[site.block_of[bay]];
    let mut bare = block.stacks_in(bay).filter(|&id| stacks.is_bare(site, bay, id, next.long == 1));
    if next.long == 1 || block.layout().one_length_per_bay {
        return bare.next();
    }
    let half = (bay - block.bays.start) % 2;
    bare.min_by_key(|&id| stacks.is_bare(site, bay - half, id - half * block.rows, true))
}

/// Once the other length has less than a pair to spare, marks down each pair that this box would keep taken for longer.
/// Pairs then come free as ships leave.
#[inline(always)]
fn pack_lengths(&View { site, stacks, next }: &View, block: usize, price: f32, scores: &mut [f32]) {
    let block = &site.blocks[block];
    let other_slots_in_pair = (block.rows * block.tiers * (1 + next.long)) as f32;
    if next.call == 0 || !block.layout().one_length_per_bay || stacks.spare(next.long) > other_slots_in_pair {
        return;
    }
    for (bay, score) in block.bays.clone().zip(scores) {
        if stacks.in_pair[bay] > 0.0 && stacks.last_call[bay] < next.call {
            *score += price;
        }
    }
}
