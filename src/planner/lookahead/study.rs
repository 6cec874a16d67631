//! Fits a rule to sampled futures: the variant of `practice` by trying each, and the weights by an evolution strategy.

use rand::{Rng, RngExt, SeedableRng};
use rayon::prelude::*;

use super::fitted::Fitted;
use super::futures::Sampler;
use super::loading::Loader;
use super::practice::Variant;
use super::rollout::play;
use super::rule::Rule;
use super::site::Site;
use super::stacks::Stacks;
use super::weights::{COUNT, Offsets};
use crate::forecast::Random;
use crate::planner::Budget;

/// In steps: how far a trial strays in each weight.
const TRIAL: f32 = 0.6;
/// In steps: the most that one pair of trials moves a weight, at the start and at the end.
const RATES: [f32; 2] = [0.12, 0.01];
/// For each step that a pair could move a weight, it returns this share of the way to its default. Otherwise the
/// weights that hardly matter to these futures wander until they do.
const PULL: f32 = 0.01;
/// Pairs of trials that share one future, and futures whose trials start from the same weights.
const PAIRS_A_FUTURE: usize = 2;
const FUTURES_A_GENERATION: usize = 8;

pub struct Study<'a> {
    pub site: &'a Site<'a>,
    pub sampler: &'a Sampler<'a>,
    pub start: &'a Stacks,
    pub budget: &'a Budget<'a>,
}

impl Study<'_> {
    /// How many rollouts take about so many nanoseconds of one core, at the budget's effort.
    pub fn rollouts_in(&self, nanoseconds: f64) -> f64 {
        let site = self.site;
        let standing = self.start.standing.iter().sum::<f32>();
        let receiving = self.sampler.boxes_to_come() * (500 + 6 * site.bays() + 80 * site.blocks.len());
        let loading = f64::from(standing) * (200 + 40 * site.calls.len()) as f64;
        let copying = (site.calls.len() * site.kinds() * site.bays()) as f64 / 8.0;
        self.budget.effort * nanoseconds / (20_000.0 + receiving as f64 + loading + copying)
    }

    /// Each rule's mean seconds by block, on the same fresh futures.
    pub fn seconds<R: Rule>(&self, rules: &[R], futures: usize, seed: u64) -> Vec<Vec<f32>> {
        let one = |index: usize| {
            let future = self.sampler.future(&mut Random::seed_from_u64(seed.wrapping_add(index as u64)));
            rules
                .iter()
                .map(|rule| play(self.site, self.sampler, self.start, rule, &future, Loader::Own))
                .collect::<Vec<_>>()
        };
        let mut means = vec![vec![0.0; self.site.blocks.len()]; rules.len()];
        for outcomes in (0..futures).into_par_iter().map(one).collect::<Vec<_>>() {
            means
                .iter_mut()
                .flatten()
                .zip(outcomes.iter().flatten())
                .for_each(|(mean, spent)| *mean += spent / futures as f32);
        }
        means
    }

    /// The best variant, by rounds that each drop the worse half. `None` if so few `rollouts` cannot try them all.
    pub fn best_variant(&self, rollouts: f64, random: &mut Random) -> Option<u16> {
        let mut left: Vec<(u16, f32)> =
            (0..Variant::count(self.site.blocks.len())).map(|number| (number, 0.0)).collect();
        let rounds = left.len().ilog2() + 1;
        (rollouts >= left.len() as f64).then_some(())?;
        while left.len() > 1 && !(self.budget.out_of_time)() {
            let futures = (rollouts as usize / rounds as usize / left.len()).max(1);
            let variants: Vec<Variant> = left.iter().map(|&(number, _)| Variant::numbered(number)).collect();
            for ((_, sum), by_block) in left.iter_mut().zip(self.seconds(&variants, futures, random.next_u64())) {
                *sum += futures as f32 * by_block.iter().sum::<f32>();
            }
            left.sort_by(|a, b| a.1.total_cmp(&b.1));
            left.truncate(left.len() / 2);
        }
        Some(left[0].0)
    }

    /// Moves the weights towards the cheaper of each pair of mirrored trials.
    pub fn improved(&self, mut offsets: Offsets, rollouts: f64, random: &mut Random) -> Offsets {
        let futures = (rollouts / (2 * PAIRS_A_FUTURE) as f64) as usize;
        let seeds: Vec<u64> = (0..futures).map(|_| random.next_u64()).collect();
        let generations = seeds.chunks(FUTURES_A_GENERATION).enumerate().take_while(|_| !(self.budget.out_of_time)());
        for (generation, seeds) in generations {
            let rate = RATES[0] + (RATES[1] - RATES[0]) * (generation * FUTURES_A_GENERATION) as f32 / futures as f32;
            let trials: Vec<_> = seeds.par_iter().flat_map_iter(|&seed| self.trials(offsets, seed)).collect();
            for (way, gain) in trials {
                let moved = |index: usize| offsets.0[index] * (1.0 - PULL * rate) + rate * gain * way[index];
                offsets = Offsets::new(std::array::from_fn(moved));
            }
        }
        offsets
    }

    /// Ways to move the weights, each with how much better it did than its opposite on one future, from -1 to 1.
    fn trials(&self, offsets: Offsets, seed: u64) -> [([f32; COUNT], f32); PAIRS_A_FUTURE] {
        /// A trial that is this share cheaper than its mirror moves the weights half as far as one can.
        const CLEAR_GAIN: f32 = 0.08;
        let random = &mut Random::seed_from_u64(seed);
        let future = self.sampler.future(random);
        // Nobody says at the gate whether the terminal system will name the boxes, so the weights must suit both.
        let loader = if random.random() { Loader::Cautious } else { Loader::Simple };
        std::array::from_fn(|_| {
            let way: [f32; COUNT] = std::array::from_fn(|_| if random.random() { 1.0 } else { -1.0 });
            let [forth, back] = [TRIAL, -TRIAL].map(|far| {
                let trial = Offsets::new(std::array::from_fn(|index| offsets.0[index] + far * way[index]));
                play(self.site, self.sampler, self.start, &Fitted::new(self.site, &trial), &future, loader)
                    .iter()
                    .sum::<f32>()
            });
            let gain = (back - forth) / forth.midpoint(back).max(1.0);
            (way, gain / (gain.abs() + CLEAR_GAIN))
        })
    }
}
