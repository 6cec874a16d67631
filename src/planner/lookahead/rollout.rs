//! Plays one future to its end under a rule.

use multiversion::multiversion;

use super::futures::{Future, Sampler};
use super::loading::{self, Loader};
use super::rule::{NextBox, Rule, Scores, View};
use super::site::Site;
use super::stacks::Stacks;

/// In rehandles: the price of a box that finds no slot.
const NO_ROOM: f64 = 5.0;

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
    let (mut stacks, mut scores) = (start.clone(), Scores::new(site));
    let (mut spent_s, mut come, mut block) = (vec![0.0; site.blocks.len()], 0, 0);
    future.following.iter().enumerate().for_each(|(group, &soon)| stacks.add_demand(site, group, soon));
    for (call, (end, order)) in future.loadings.iter().enumerate() {
        stacks.expect(site, &sampler.expected[call..]);
        for arriving in &future.boxes[come..*end] {
            stacks.count_in(site, arriving);
            let view = View { site, stacks: &stacks, next: NextBox::new(site, arriving) };
            let blocks = if arriving.is_second { block..block + 1 } else { 0..site.blocks.len() };
            let Some((bay, id)) = scores.best(rule, &view, blocks) else {
                spent_s[block] += site.blocks[block].rates.rehandles_s(NO_ROOM) as f32;
                continue;
            };
            block = site.block_of[bay];
            spent_s[block] += site.blocks[block].travel_s(stacks.cranes[block], bay);
            stacks.put(site, bay, id, arriving.kind);
        }
        come = *end;
        loading::load(site, &mut stacks, call, order, loader, &mut spent_s);
        if call + 1 < future.loadings.len() {
            stacks = stacks.without(site, call);
        }
    }
    spent_s
}
