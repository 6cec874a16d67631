//! Plays a future under a rule.

use multiversion::multiversion;

use super::futures::{Arriving, Future, Sampler};
use super::loading::{self, Loader};
use super::rule::{NextBox, Rated, Rule, Scores, View};
use super::site::Site;
use super::stacks::Stacks;

/// In rehandles: the price of a box that finds no slot.
const NO_ROOM: f64 = 5.0;

/// The blocks in the course of one future.
#[derive(Clone)]
pub struct Rollout<'a> {
    site: &'a Site<'a>,
    pub stacks: Stacks,
    /// The avoidable seconds so far, by block.
    pub spent_s: Vec<f32>,
    /// The one that took the last box.
    block: usize,
}

impl<'a> Rollout<'a> {
    pub fn new(site: &'a Site<'a>, stacks: Stacks) -> Self {
        Self { site, stacks, spent_s: vec![0.0; site.blocks.len()], block: 0 }
    }

    /// Before the first box of a future.
    pub fn of(site: &'a Site<'a>, start: &Stacks, future: &Future) -> Self {
        let mut stacks = start.clone();
        for (group, &soon) in future.following.iter().enumerate() {
            stacks.add_demand(site, group, soon);
        }
        Self::new(site, stacks)
    }

    /// For a box that has been counted in.
    #[inline(always)]
    pub fn put(&mut self, arriving: &Arriving, Rated { bay, id, .. }: Rated) {
        self.block = self.site.block_of[bay];
        self.spent_s[self.block] += self.site.blocks[self.block].travel_s(self.stacks.cranes[self.block], bay);
        self.stacks.put(self.site, bay, id, arriving.kind);
    }

    /// Sets the box down where the rule says, and gives the score there, up to the price of finding no slot.
    #[inline(always)]
    pub fn receive(&mut self, rule: &impl Rule, scores: &mut Scores, arriving: &Arriving) -> f32 {
        let site = self.site;
        self.stacks.count_in(site, arriving);
        let view = View { site, stacks: &self.stacks, next: NextBox::new(site, arriving) };
        let blocks = if arriving.is_second { self.block..self.block + 1 } else { 0..site.blocks.len() };
        let no_room_s = site.blocks[self.block].rates.rehandles_s(NO_ROOM) as f32;
        let Some(best) = scores.best(rule, &view, blocks) else {
            self.spent_s[self.block] += no_room_s;
            return no_room_s;
        };
        self.put(arriving, best);
        best.score.min(no_room_s)
    }
}

/// The avoidable seconds in each block, from `start` until every call has loaded.
#[multiversion(targets("x86_64+avx2+bmi2+popcnt"))]
pub fn play<R: Rule>(
    site: &Site,
    sampler: &Sampler,
    start: &Stacks,
    rule: &R,
    future: &Future,
    loader: Loader,
) -> Vec<f32> {
    let mut rollout = Rollout::of(site, start, future);
    let mut scores = Scores::new(site);
    let mut come = 0;
    for (call, (end, order)) in future.loadings.iter().enumerate() {
        rollout.stacks.expect(site, &sampler.expected[call..]);
        for arriving in &future.boxes[come..*end] {
            rollout.receive(rule, &mut scores, arriving);
        }
        come = *end;
        loading::load(site, &mut rollout.stacks, call, order, loader, &mut rollout.spent_s);
        if call + 1 < future.loadings.len() {
            rollout.stacks = rollout.stacks.without(site, call);
        }
    }
    rollout.spent_s
}
