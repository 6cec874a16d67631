//! The search at the gate: the rule's best few bays are each tried on the boxes that the forecast expects next.

use super::futures::Arriving;
use super::rollout::Rollout;
use super::rule::{NextBox, Rated, Rule, Scores, View};
use super::site::Site;
use super::stacks::Stacks;
use super::study::Study;
use crate::forecast::Random;

/// The bays that are tried, if they score within a gantry move of so many bays, and half as much again, of the best.
const BAYS: usize = 4;
const REACH_BAYS: usize = 4;
/// The boxes that are played after each, and what each counts against the one before it. Further on is mostly noise.
const HORIZON: usize = 8;
const DISCOUNT: f32 = 0.85;
/// With fewer futures than the least, the search does more harm than good.
const FUTURES: std::ops::RangeInclusive<usize> = 8..=32;
/// Nanoseconds of one core: for the whole search, for drawing a box of a future, and for trying a bay in one.
const WORK: f64 = 6e6;
const DRAWING: usize = 60;
const TRYING: usize = 400;

/// The best stack in each of the best few bays, for a box that has been counted in.
pub fn candidates(site: &Site, stacks: &Stacks, rule: &impl Rule, arriving: &Arriving) -> Vec<Rated> {
    let view = View { site, stacks, next: NextBox::new(site, arriving) };
    let mut scores = Scores::new(site);
    let mut found = Vec::new();
    for (index, block) in site.blocks.iter().enumerate().filter(|(_, block)| block.serves[view.next.call]) {
        let each = scores.of_each(rule, &view, index);
        for bay in block.bays.clone().filter(|&bay| !site.is_special[bay]) {
            let legal = block.stacks_in(bay).filter(|&id| stacks.takes(site, bay, id, view.next.length));
            let rated = legal.map(|id| Rated { bay, id, score: each[id - block.first_stack] });
            found.extend(rated.min_by(|a, b| a.score.total_cmp(&b.score)));
        }
    }
    found.sort_by(|a, b| a.score.total_cmp(&b.score));
    found.truncate(BAYS);
    let worst = found.first().map_or(0.0, |best| best.score + 1.5 * site.blocks[0].travel_s(0, REACH_BAYS));
    found.retain(|rated| rated.score <= worst);
    found
}

/// The candidates for the box at the gate, each with what it saves the next boxes, against the one that saves least.
pub fn savings(study: &Study, now: &Stacks, rule: &impl Rule, arriving: &Arriving, random: &mut Random) -> Vec<Rated> {
    let site = study.site;
    let each = DRAWING * study.sampler.boxes_to_come() + TRYING * site.bays();
    let futures = ((study.budget.effort * WORK) as usize / each).min(*FUTURES.end());
    let candidates = candidates(site, now, rule, arriving);
    if candidates.len() < 2 || !FUTURES.contains(&futures) {
        return Vec::new();
    }
    let mut scores = Scores::new(site);
    let mut later = vec![0.0; candidates.len()];
    for _ in 0..futures {
        let next = study.sampler.next_boxes(HORIZON, random);
        for (later, &candidate) in later.iter_mut().zip(&candidates) {
            let mut rollout = Rollout::new(site, now.clone());
            rollout.put(arriving, candidate);
            for (place, arriving) in (1..).zip(&next) {
                *later += DISCOUNT.powi(place) * rollout.receive(rule, &mut scores, arriving) / futures as f32;
            }
        }
    }
    let most = later.iter().copied().fold(f32::MIN, f32::max);
    candidates.into_iter().zip(later).map(|(rated, later)| Rated { score: most - later, ..rated }).collect()
}
