//! One yard for each future, laid out so that scoring a stack in all of them is a dozen vector operations.

use std::array::from_fn;

use multiversion::multiversion;

use super::batch::{FutureBatch, Step};
use super::block::{EMPTY_PLOT, Kinds, RolloutBlock};
use super::demand::STRETCH;
use super::rule::{Rule, high};
use crate::planner::by_port::futures::LANES;
use crate::yard::{Bay, Length, StackId, sweep};

/// In rehandles: the price of a box that finds no slot.
pub const NO_ROOM: i32 = 2;

/// The boxes for which the rule keeps its first view of what is to come.
const HORIZON: usize = 32;
const NO_STACK: u16 = u16::MAX;

#[derive(Debug, Clone, Default)]
#[repr(align(64))]
struct Stack {
    /// The kinds of box that it takes now.
    takes: [Kinds; LANES],
    /// The level of its box that loads first.
    top: [u16; LANES],
    openness: [i16; LANES],
    /// A box that leaves it with openness x uses up `base - slope · x` of its worth.
    base: [i16; LANES],
    slope: [i16; LANES],
    height: [u8; LANES],
    length: [u8; LANES],
}

/// What is known of a stack across the futures, to skip work.
#[derive(Debug, Clone, Copy, Default)]
struct Summary {
    /// The futures in which it takes anything.
    taking: u8,
    /// Whether its plot may differ between futures, or holds a box.
    is_used: bool,
}

#[derive(Debug, Clone)]
pub struct Yards {
    stacks: Vec<Stack>,
    summaries: Vec<Summary>,
    /// By stack and tier: `top` as it was at that height. It is empty if no call leaves before the end.
    tops: Vec<[u16; LANES]>,
    /// By level: its lowest and highest bay, or 0.
    spans: Vec<[[u8; 2]; LANES]>,
    crane: [i16; LANES],
    /// The stacks of ground that nothing stands on.
    empties: [i16; LANES],
    /// The openness of each length and level.
    view: Vec<i16>,
    /// In the rule's units: the crane's work.
    pub spent: [i32; LANES],
}

/// The box of one step, as the rule sees it.
struct NextBox<'a> {
    step: &'a Step,
    openness: [i16; LANES],
    low: [i16; LANES],
    high: [i16; LANES],
    spread: [i16; LANES],
    straying: [i16; LANES],
    replanning: [i16; LANES],
    splitting: [i16; LANES],
    beginning: [i16; LANES],
}

impl Yards {
    pub fn new(block: &RolloutBlock) -> Self {
        let (problem, yard) = (block.problem, block.problem.yard);
        let mut yards = Self {
            stacks: vec![Stack::default(); block.places.len()],
            summaries: vec![Summary::default(); block.places.len()],
            tops: vec![[0; LANES]; if block.departures.is_empty() { 0 } else { block.places.len() * yard.tiers() }],
            spans: vec![[[0; 2]; LANES]; problem.priorities.len()],
            crane: [yard.crane.0 as i16; LANES],
            empties: [yard.stacks().filter(|&id| !yard.is_closed(id)).count() as i16; LANES],
            view: vec![0; 2 * problem.priorities.len()],
            spent: [0; LANES],
        };
        for (id, stack) in yards.stacks.iter_mut().enumerate() {
            for (tier, unit) in yard.boxes(id).iter().enumerate() {
                let level = problem.level(unit.priority);
                stack.top = [stack.top[0].max(level as u16); LANES];
                stack.height = [if yard.is_shut(id) { yard.tiers() } else { tier + 1 } as u8; LANES];
                stack.length = [unit.cargo.length as u8; LANES];
                yards
                    .tops
                    .iter_mut()
                    .skip(id * yard.tiers() + tier)
                    .take(yard.tiers() - tier)
                    .for_each(|top| *top = stack.top);
                yards.spans[level] = [widened(yards.spans[level][0], yard.bay(id).0 as u8); LANES];
            }
        }
        for (id, place) in block.places.iter().enumerate() {
            let covered = yard.length(id).map_or(0, Length::teu) as i16;
            yards.empties.iter_mut().for_each(|empties| *empties -= covered);
            let takes = yards.takes(block, id, 0);
            yards.stacks[id].takes = [takes; LANES];
            let is_used = [Some(id), place.partner].into_iter().flatten().any(|id| yards.stacks[id].height[0] > 0);
            yards.summaries[id] = Summary { taking: if takes == 0 { 0 } else { LANES as u8 }, is_used };
        }
        yards
    }

    #[inline(always)]
    fn takes(&self, block: &RolloutBlock, id: StackId, lane: usize) -> Kinds {
        let (stack, place) = (&self.stacks[id], &block.places[id]);
        if stack.height[lane] > 0 {
            let has_room = usize::from(stack.height[lane]) < block.problem.yard.tiers();
            return if has_room { place.admits & block.kinds[usize::from(stack.length[lane])] } else { 0 };
        }
        match place.partner.map(|other| &self.stacks[other]) {
            Some(other) if other.height[lane] == 0 && place.admits != 0 => place.admits | EMPTY_PLOT,
            Some(other) if other.length[lane] != Length::Twenty as u8 => 0,
            _ => place.admits & block.kinds[Length::Twenty as usize],
        }
    }

    #[inline(always)]
    fn reopen(&mut self, block: &RolloutBlock, id: StackId, lane: usize) {
        let takes = self.takes(block, id, lane);
        let took = std::mem::replace(&mut self.stacks[id].takes[lane], takes);
        let taking = self.summaries[id].taking + u8::from(takes != 0) - u8::from(took != 0);
        self.summaries[id] = Summary { taking, is_used: true };
    }

    #[inline(always)]
    fn value(&mut self, rule: &Rule, tiers: usize, id: StackId, lane: usize) {
        let stack = &mut self.stacks[id];
        let room = tiers - usize::from(stack.height[lane]);
        let long = usize::from(stack.length[lane] != Length::Twenty as u8);
        let openness = self.view[long * self.spans.len() + usize::from(stack.top[lane])];
        let less = room.saturating_sub(1);
        stack.openness[lane] = openness;
        stack.base[lane] = high(rule.slopes[room], openness) + rule.room_worth[room] - rule.room_worth[less];
        stack.slope[lane] = rule.slopes[less];
    }

    /// Values every stack by what is to come from this step on.
    #[inline(always)]
    pub fn look(&mut self, block: &RolloutBlock, rule: &Rule, step: usize) {
        self.view.iter_mut().zip(block.demand.shares(step)).for_each(|(seen, &shares)| *seen = rule.openness(shares));
        let tiers = block.problem.yard.tiers();
        for id in 0..self.stacks.len() {
            match self.summaries[id] {
                Summary { taking: 0, .. } => {}
                Summary { is_used: false, .. } if step > 0 => {}
                _ if step > 0 => (0..LANES).for_each(|lane| self.value(rule, tiers, id, lane)),
                _ => {
                    self.value(rule, tiers, id, 0);
                    let Stack { openness, base, slope, .. } = &mut self.stacks[id];
                    [openness, base, slope].into_iter().for_each(|lanes| *lanes = [lanes[0]; LANES]);
                }
            }
        }
    }

    #[inline(always)]
    fn next_box<'a>(&self, block: &RolloutBlock, rule: &Rule, step: &'a Step, step_no: usize) -> NextBox<'a> {
        let rarities = block.demand.rarities(step_no);
        let (mut openness, mut low, mut top, mut rarity) = ([0; LANES], [0; LANES], [0; LANES], [0; LANES]);
        for lane in 0..LANES {
            let (level, long) =
                (usize::from(step.level[lane]), usize::from(step.length[lane] != Length::Twenty as u16));
            openness[lane] = self.view[long * self.spans.len() + level];
            [low[lane], top[lane]] = self.spans[level][lane].map(i16::from);
            rarity[lane] = rarities[level];
        }
        let if_planned = |weight| from_fn(|lane| if step.planned_bay[lane] > 0 { weight } else { 0 });
        NextBox {
            step,
            openness,
            low,
            high: top,
            spread: from_fn(|lane| {
                if top[lane] > 0 { high(2 * (rule.spread - rule.gathering), rarity[lane]) + rule.gathering } else { 0 }
            }),
            straying: if_planned(rule.straying),
            replanning: if_planned(rule.replanning),
            beginning: from_fn(|lane| {
                (rule.scarcity * (block.plenty - f32::from(self.empties[lane])).max(0.0) / block.plenty.max(1.0)) as i16
            }),
            splitting: from_fn(|lane| if step.length[lane] == Length::Twenty as u16 { rule.splitting } else { 0 }),
        }
    }

    /// The part of a score that all the stacks of a bay share.
    #[inline(always)]
    fn pulls(&self, rule: &Rule, next: &NextBox, bay: i16) -> [i16; LANES] {
        let (drift, mut pulls) = ((rule.drift * f32::from(bay)) as i16, [0; LANES]);
        for (lane, pull) in pulls.iter_mut().enumerate() {
            let travel = (bay - self.crane[lane]).abs();
            let widening = (next.low[lane] - bay).max(bay - next.high[lane]).max(0);
            *pull = (drift + if travel > 0 { rule.leaving } else { 0 })
                .saturating_add(rule.bay * travel)
                .saturating_add(next.spread[lane] * widening)
                .saturating_add(next.straying[lane] * (bay - next.step.planned_bay[lane]).abs());
        }
        pulls
    }

    /// `i16::MAX` where the stack does not take the box.
    #[inline(always)]
    fn scores(&self, rule: &Rule, next: &NextBox, pulls: &[i16; LANES], id: StackId) -> [i16; LANES] {
        let (stack, step, mut scores) = (&self.stacks[id], next.step, [0; LANES]);
        for (lane, score) in scores.iter_mut().enumerate() {
            let when = |holds: bool, price: i16| price & -i16::from(holds);
            let fit = stack.base[lane] - high(stack.slope[lane], stack.openness[lane].min(next.openness[lane]))
                + when(stack.top[lane] > step.level[lane], rule.blocking)
                + when(stack.top[lane].wrapping_sub(1) < step.call_base[lane].wrapping_sub(1), rule.mixing)
                + when(stack.top[lane] == 0, next.beginning[lane])
                + when(stack.takes[lane] & EMPTY_PLOT != 0, next.splitting[lane])
                + when(step.planned_stack[lane] != id as u16, next.replanning[lane]);
            let total = fit.saturating_add(pulls[lane]);
            *score = if stack.takes[lane] & step.kind[lane] != 0 { total } else { i16::MAX };
        }
        scores
    }

    #[inline(always)]
    fn choose(&self, block: &RolloutBlock, rule: &Rule, next: &NextBox) -> [u16; LANES] {
        let (mut least, mut best) = ([i16::MAX; LANES], [NO_STACK; LANES]);
        let rows = usize::from(block.problem.yard.block().rows);
        for (index, summaries) in self.summaries.chunks_exact(rows).enumerate() {
            if summaries.iter().all(|summary| summary.taking == 0) {
                continue;
            }
            let pulls = self.pulls(rule, next, index as i16 + 1);
            // The unused stacks of a bay are alike, unless the plan tells them apart.
            let mut wants_unused = true;
            for (id, summary) in (index * rows..).zip(summaries) {
                if summary.taking == 0 || !(summary.is_used || wants_unused) {
                    continue;
                }
                wants_unused &= summary.is_used || rule.replanning > 0;
                let scores = self.scores(rule, next, &pulls, id);
                for lane in 0..LANES {
                    best[lane] = if scores[lane] < least[lane] { id as u16 } else { best[lane] };
                    least[lane] = least[lane].min(scores[lane]);
                }
            }
        }
        best
    }

    #[inline(always)]
    fn put(&mut self, block: &RolloutBlock, rule: &Rule, step: &Step, stacks: [u16; LANES]) {
        let tiers = block.problem.yard.tiers();
        for lane in (0..LANES).filter(|&lane| step.kind[lane] != 0) {
            let (id, level) = (usize::from(stacks[lane]), step.level[lane]);
            let Some(stack) = self.stacks.get_mut(id) else {
                self.spent[lane] += NO_ROOM * i32::from(rule.rehandle);
                continue;
            };
            let (place, height) = (&block.places[id], usize::from(stack.height[lane]));
            let travel = (place.bay - std::mem::replace(&mut self.crane[lane], place.bay)).abs();
            self.spent[lane] +=
                i32::from(rule.bay * travel) + i32::from(rule.rehandle) * i32::from(stack.top[lane] > level);
            stack.top[lane] = stack.top[lane].max(level);
            (stack.height[lane], stack.length[lane]) = (height as u8 + 1, step.length[lane] as u8);
            if let Some(tops) = self.tops.get_mut(id * tiers + height) {
                tops[lane] = stack.top[lane];
            }
            let span = &mut self.spans[usize::from(level)][lane];
            *span = widened(*span, place.bay as u8);
            self.value(rule, tiers, id, lane);
            if height == 0 || height + 1 == tiers {
                self.reopen(block, id, lane);
            }
            if height == 0 {
                self.empties[lane] -= teu(step.length[lane] as u8);
                place.partner.into_iter().for_each(|other| self.reopen(block, other, lane));
            }
        }
    }

    /// Sweeps the levels from `leaving` up.
    fn load(&mut self, block: &RolloutBlock, rule: &Rule, leaving: usize) {
        let bay = if block.problem.yard.block().costs.loading_travel { rule.bay.into() } else { 0 };
        for spans in self.spans.iter_mut().skip(leaving).rev() {
            for (lane, [low, high]) in std::mem::take(spans).into_iter().enumerate().filter(|(_, span)| span[1] > 0) {
                let (bays, end) = sweep(Bay(self.crane[lane] as u16), Bay(low.into()), Bay(high.into()));
                self.spent[lane] += bay * bays as i32;
                self.crane[lane] = end.0 as i16;
            }
        }
    }

    /// Takes away the boxes from level `leaving` up, and any that stand on them.
    fn clear(&mut self, block: &RolloutBlock, leaving: usize) {
        for (stack, tops) in self.stacks.iter_mut().zip(self.tops.chunks(block.problem.yard.tiers())) {
            for lane in 0..LANES {
                let staying = tops[..stack.height[lane].into()].partition_point(|top| usize::from(top[lane]) < leaving);
                if staying == 0 && stack.height[lane] > 0 {
                    self.empties[lane] += teu(stack.length[lane]);
                }
                stack.height[lane] = staying as u8;
                stack.top[lane] = staying.checked_sub(1).map_or(0, |tier| tops[tier][lane]);
            }
        }
        (0..self.stacks.len()).for_each(|id| (0..LANES).for_each(|lane| self.reopen(block, id, lane)));
    }

    /// What the rule makes of each stack for a box that is the same in every future. It must have looked.
    pub fn ratings(&self, block: &RolloutBlock, rule: &Rule, step: &Step) -> Vec<i16> {
        let next = self.next_box(block, rule, step, 0);
        let rate = |id: StackId| self.scores(rule, &next, &self.pulls(rule, &next, block.places[id].bay), id)[0];
        (0..self.stacks.len()).map(rate).collect()
    }

    /// Sets a box that is the same in every future on this stack, whatever the rule thinks.
    pub fn force(&mut self, block: &RolloutBlock, rule: &Rule, step: &Step, id: StackId) {
        self.put(block, rule, step, [id as u16; LANES]);
    }
}

/// The stacks of ground under a box of this length.
#[inline(always)]
fn teu(length: u8) -> i16 {
    1 + i16::from(length != Length::Twenty as u8)
}

#[inline(always)]
fn widened([low, high]: [u8; 2], bay: u8) -> [u8; 2] {
    [if high == 0 { bay } else { low.min(bay) }, high.max(bay)]
}

/// Plays the batch and its loading, on yards that have looked.
#[multiversion(targets("x86_64+avx512bw+avx512vl+bmi2+popcnt", "x86_64+avx2+bmi2+popcnt"))]
pub fn play(yards: &mut Yards, block: &RolloutBlock, rule: &Rule, batch: &FutureBatch) {
    let mut step_no = 0;
    for (index, phase) in batch.phases.iter().enumerate() {
        for step in &phase.steps {
            if step_no % STRETCH == 0 && step_no >= HORIZON {
                yards.look(block, rule, step_no);
            }
            let next = yards.next_box(block, rule, step, step_no);
            let stacks = yards.choose(block, rule, &next);
            yards.put(block, rule, step, stacks);
            step_no += 1;
        }
        yards.load(block, rule, phase.leaving);
        if index + 1 < batch.phases.len() {
            yards.clear(block, phase.leaving);
            yards.look(block, rule, step_no.max(1));
        }
    }
}
