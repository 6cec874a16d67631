//! A quick estimate of what a call will cost to load, in one drawn order. It stands in for the loader's own search.

use super::site::{Kind, Site};
use super::stacks::Stacks;
use crate::forecast::Stowing;
use crate::yard::{Block, LoadingOrder, Quay};

/// A box counts this much more if taking it uncovers another kind.
const UNCOVERING: f32 = 0.5;
/// In bays: added to each trip when bays are compared by boxes a second, so that the crane's own is not always first.
const NEAR_BAYS: f32 = 0.5;
/// Rounds of sharing a step's lifts among the blocks, and the bays that a crane typically travels in one step.
const SHARINGS: usize = 3;
const STEP_BAYS: usize = 4;
/// The bays of a trip for another box, which spares a rehandle.
const DETOUR_BAYS: usize = 6;
/// What the loader's own search makes of this estimate's travel, as measured, and of a rehandle with its travel.
const TRAVEL: f32 = 0.7;
const REHANDLE: f32 = 1.5;
/// What a rehandle counts for while the weights are fitted. Rehandles are few, so at their true price the fit would
/// trade many for a little travel, and lose wherever the loader does not choose the boxes.
const CAUTIOUS_REHANDLE: f32 = 2.0;
const NAMED_REHANDLE: f32 = 5.0;

/// Who chooses the box for each slot.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Loader {
    Own,
    /// The same, with rehandles priced cautiously.
    Cautious,
    /// A terminal system that names the nearest box on top, and never thinks of what it leaves buried.
    Simple,
}

/// The call's boxes in one stack, from the ground up.
#[derive(Clone, Copy)]
struct Pile {
    kinds: [Kind; Block::MOST_TIERS as usize],
    height: usize,
    bay: usize,
}

struct Loading<'a> {
    site: &'a Site<'a>,
    quay: Quay,
    loader: Loader,
    piles: Vec<Pile>,
    /// By kind: the piles that it tops, and how many the step still wants.
    tops: Vec<Vec<usize>>,
    wanted: Vec<u16>,
    /// By kind: boxes loaded from piles where they covered nothing. A better loader could have taken others instead.
    spared: Vec<u16>,
    /// By kind and block: the boxes at the start.
    stock: Vec<f32>,
    /// By bay, while bays are compared.
    gains: Vec<f32>,
    /// By block.
    cranes: &'a mut [usize],
    busy_s: Vec<f32>,
    spent_s: &'a mut [f32],
}

/// Adds the seconds to each block's, and leaves the cranes where they end.
pub fn load(site: &Site, stacks: &mut Stacks, call: usize, order: &[Kind], loader: Loader, spent_s: &mut [f32]) {
    let spec = site.calls[call].facts;
    let step_s = (spec.quay_cranes > 1).then_some(Stowing::STEP_S);
    let mut loading = Loading {
        site,
        loader,
        quay: Quay { cranes: spec.quay_cranes, step_s },
        piles: Vec::new(),
        tops: vec![Vec::new(); site.kinds()],
        wanted: vec![0; site.kinds()],
        spared: vec![0; site.kinds()],
        stock: vec![0.0; site.kinds() * site.blocks.len()],
        gains: vec![0.0; site.bays()],
        cranes: &mut stacks.cranes,
        busy_s: vec![0.0; site.blocks.len()],
        spent_s,
    };
    for bay in (0..site.bays()).filter(|bay| stacks.of_call[call * site.bays() + bay] > 0) {
        for stack in &stacks.stacks[site.blocks[site.block_of[bay]].stacks_in(bay)] {
            loading.add_pile(bay, call, &stack.kinds[..stack.height.into()]);
        }
    }
    let rank = |kind: Kind| (site.groups[site.group_of(kind)].port, usize::from(kind) % site.classes);
    match spec.loading_order {
        LoadingOrder::ByPort => order.chunk_by(|&a, &b| rank(a) == rank(b)).for_each(|step| loading.step(step, false)),
        LoadingOrder::StowPlan => order
            .chunks(Stowing::boxes_a_step(spec.quay_cranes))
            .for_each(|step| loading.step(step, spec.quay_cranes > 1)),
    }
}

impl Loading<'_> {
    fn add_pile(&mut self, bay: usize, call: usize, kinds: &[Kind]) {
        let mut pile = Pile { kinds: Default::default(), height: 0, bay };
        for &kind in kinds {
            if self.site.groups[self.site.group_of(kind)].call == call {
                pile.kinds[pile.height] = kind;
                self.stock[usize::from(kind) * self.site.blocks.len() + self.site.block_of[bay]] += 1.0;
                pile.height += 1;
            } else if pile.height > 0 {
                self.rehandle(bay);
            }
        }
        self.push(pile);
    }

    fn push(&mut self, pile: Pile) {
        if pile.height > 0 {
            self.tops[usize::from(pile.kinds[pile.height - 1])].push(self.piles.len());
            self.piles.push(pile);
        }
    }

    fn rehandle(&mut self, bay: usize) {
        let block = self.site.block_of[bay];
        let rates = &self.site.blocks[self.site.block_of[bay]].rates;
        let price = match self.loader {
            Loader::Own => REHANDLE,
            Loader::Cautious => CAUTIOUS_REHANDLE,
            Loader::Simple => NAMED_REHANDLE,
        };
        self.spent_s[block] += price * rates.rehandles_s(1.0) as f32;
        self.busy_s[block] += rates.rehandle_s as f32;
    }

    fn travel(&mut self, block: usize, seconds: f32) {
        let rates = &self.site.blocks[block].rates;
        self.spent_s[block] += TRAVEL * f32::from(rates.loading_travel) * rates.loading_weight as f32 * seconds;
        self.busy_s[block] += seconds;
    }

    fn go(&mut self, bay: usize) {
        let block = self.site.block_of[bay];
        let from = std::mem::replace(&mut self.cranes[block], bay);
        self.travel(block, self.site.blocks[block].travel_s(from, bay));
    }

    /// What the quay would wait for one more lift in the block.
    fn delay_s(&self, block: usize, is_timed: bool) -> f32 {
        let [busy_s, lift_s] = [f64::from(self.busy_s[block]), self.site.blocks[block].rates.rehandle_s];
        if is_timed {
            self.quay.waiting_s((busy_s + lift_s) / f64::from(self.site.blocks[block].yard.team.cranes)) as f32
        } else {
            0.0
        }
    }

    fn step(&mut self, boxes: &[Kind], is_timed: bool) {
        let mut kinds: Vec<usize> = Vec::with_capacity(boxes.len());
        for kind in boxes.iter().map(|&kind| usize::from(kind)) {
            kinds.extend((self.wanted[kind] == 0).then_some(kind));
            self.wanted[kind] += 1;
        }
        if is_timed {
            self.wait(&kinds);
        }
        self.busy_s.fill(0.0);
        while let Some(&first) = kinds.first() {
            match self.best_bay(&kinds, is_timed) {
                Some(bay) => self.work(bay, &kinds, is_timed),
                None => self.dig(first),
            }
            kinds.retain(|&kind| self.wanted[kind] > 0);
        }
    }

    /// Charges the step's waiting. Each kind is taken from the blocks in proportion to their stock of it, and then less
    /// and less from those that are overloaded. Picking box by box would wait far longer than the loader does.
    fn wait(&mut self, kinds: &[usize]) {
        let blocks = &self.site.blocks;
        let mut ease = vec![1.0; blocks.len()];
        let mut busiest = (0, 0.0);
        for _ in 0..SHARINGS {
            self.busy_s.fill(0.0);
            for &kind in kinds {
                let stock = &self.stock[kind * blocks.len()..][..blocks.len()];
                let each = f32::from(self.wanted[kind])
                    / stock.iter().zip(&ease).map(|(stock, ease)| stock * ease).sum::<f32>().max(1e-6);
                self.busy_s
                    .iter_mut()
                    .zip(stock.iter().zip(&ease))
                    .for_each(|(lifts, (stock, ease))| *lifts += each * stock * ease);
            }
            busiest = (0, 0.0);
            for (index, (block, lifts)) in blocks.iter().zip(&self.busy_s).enumerate() {
                let busy_s = block.rates.rehandle_s as f32 * lifts / f32::from(block.yard.team.cranes)
                    + block.travel_s(0, STEP_BAYS);
                ease[index] *= (Stowing::STEP_S as f32 / busy_s).min(1.0).powi(3).max(0.1);
                busiest = if busy_s > busiest.1 { (index, busy_s) } else { busiest };
            }
            if self.quay.waiting_s(busiest.1.into()) == 0.0 {
                return;
            }
        }
        let waiting_s = self.quay.waiting_s(busiest.1.into());
        self.spent_s[busiest.0] += (blocks[busiest.0].rates.loading_weight * waiting_s) as f32;
    }

    /// The bay that gives the most wanted boxes for its travel, without digging.
    fn best_bay(&mut self, kinds: &[usize], is_timed: bool) -> Option<usize> {
        let mut best = (0.0, None);
        for &kind in kinds {
            for pile in self.tops[kind].iter().map(|&pile| &self.piles[pile]) {
                let alike =
                    pile.kinds[..pile.height].iter().rev().take_while(|&&other| usize::from(other) == kind).count();
                let uncovers =
                    if alike < pile.height && self.loader != Loader::Simple { 1.0 + UNCOVERING } else { 1.0 };
                self.gains[pile.bay] += uncovers * alike.min(self.wanted[kind].into()) as f32;
            }
        }
        for &pile in kinds.iter().flat_map(|&kind| &self.tops[kind]) {
            let bay = self.piles[pile].bay;
            let gain = std::mem::take(&mut self.gains[bay]);
            let index = self.site.block_of[bay];
            let block = &self.site.blocks[index];
            let near_s = NEAR_BAYS * block.rates.bay_s as f32 + f32::EPSILON;
            let worth = gain / (near_s + block.travel_s(self.cranes[index], bay) + self.delay_s(index, is_timed));
            best = if worth > best.0 { (worth, Some(bay)) } else { best };
        }
        best.1
    }

    /// Loads what is wanted and on top in the bay, until its crane would keep the quay waiting.
    fn work(&mut self, bay: usize, kinds: &[usize], is_timed: bool) {
        let block = self.site.block_of[bay];
        let mut taken = 0;
        self.go(bay);
        for &kind in kinds {
            while self.wanted[kind] > 0 && (taken == 0 || self.delay_s(block, is_timed) == 0.0) {
                let here = self.tops[kind].iter().enumerate().filter(|&(_, &pile)| self.piles[pile].bay == bay);
                let is_alike = |pile: &Pile| usize::from(pile.kinds[0]) == kind;
                let is_simple = self.loader == Loader::Simple;
                let turn = |pile: usize| if is_simple { pile } else { is_alike(&self.piles[pile]).into() };
                let Some((place, &index)) = here.min_by_key(|&(_, &pile)| turn(pile)) else { break };
                self.spared[kind] += u16::from(!is_simple && is_alike(&self.piles[index]));
                self.wanted[kind] -= 1;
                self.busy_s[block] += self.site.blocks[block].rates.rehandle_s as f32;
                self.lift(kind, place);
                taken += 1;
            }
        }
    }

    fn lift(&mut self, kind: usize, place: usize) {
        let index = self.tops[kind].swap_remove(place);
        let pile = &mut self.piles[index];
        pile.height -= 1;
        if pile.height > 0 {
            self.tops[usize::from(pile.kinds[pile.height - 1])].push(index);
        }
    }

    /// Uncovers a box of this kind. Those above it are taken to find a place in their bay where they block nothing.
    fn dig(&mut self, kind: usize) {
        let price = |(index, pile): (usize, &Pile)| {
            let tier = pile.kinds[..pile.height].iter().rposition(|&other| usize::from(other) == kind)?;
            let above = &pile.kinds[tier + 1..pile.height];
            Some((above.iter().filter(|&&other| self.spared[usize::from(other)] == 0).count(), above.len(), index))
        };
        let Some((_, depth, index)) = self.piles.iter().enumerate().filter_map(price).min() else {
            // It found no room at the gate.
            self.wanted[kind] = 0;
            return;
        };
        let bay = self.piles[index].bay;
        let mut is_detour = false;
        for _ in 0..depth {
            let top = self.piles[index].kinds[self.piles[index].height - 1];
            let place = self.tops[usize::from(top)].iter().position(|&pile| pile == index).unwrap_or_default();
            self.lift(top.into(), place);
            self.push(Pile { kinds: [top; _], height: 1, bay });
            match self.spared[usize::from(top)].checked_sub(1) {
                Some(fewer) => (self.spared[usize::from(top)], is_detour) = (fewer, true),
                None => self.rehandle(bay),
            }
        }
        let block = self.site.block_of[bay];
        self.travel(block, f32::from(is_detour) * self.site.blocks[block].travel_s(0, DETOUR_BAYS));
    }
}
