//! Fits the rule's weights to the futures, by an evolution strategy with mirrored trials.

use rand::RngExt;
use rayon::prelude::*;

use super::batch::FutureBatch;
use super::{FARTHEST, Rollouts, WEIGHTS, Weights};
use crate::forecast::Random;

/// In steps: how far a trial strays in each weight.
const TRIAL: f32 = 0.6;
/// A trial that is this share cheaper than its mirror moves the weights half as far as one can.
const CLEAR_GAIN: f32 = 0.04;
/// In steps: the most that one pair of trials moves each weight, at the start of a fit and on an arrival.
const FIRST_RATE: f32 = 0.3;
const RATE: f32 = 0.1;
/// For each step that a pair could move a weight, it returns this share of the way to its default. Otherwise the
/// weights that hardly matter to these futures wander until they do.
const PULL: f32 = 0.04;
/// Pairs that share one set of futures.
const GENERATION: usize = 4;

/// How many pairs of trials to play.
#[derive(Debug, Clone, Copy)]
pub enum Tuning {
    Afresh {
        pairs: usize,
    },
    /// A fraction is the chance of one more pair.
    Along {
        pairs: f64,
    },
}

impl Rollouts<'_> {
    pub fn tuned(&self, weights: Weights, tuning: Tuning, random: &mut Random) -> Weights {
        match tuning {
            Tuning::Along { pairs } => {
                self.improved(&self.batch, weights, (pairs + random.random::<f64>()) as usize, RATE, random)
            }
            Tuning::Afresh { pairs } => {
                let generations = pairs / GENERATION;
                (0..generations).take_while(|_| !(self.budget.out_of_time)()).fold(weights, |weights, done| {
                    let batch = FutureBatch::new(&self.block, &self.sampler.futures(FARTHEST, random));
                    let rate = FIRST_RATE + (RATE / 2.0 - FIRST_RATE) * done as f32 / generations as f32;
                    self.improved(&batch, weights, GENERATION, rate, random)
                })
            }
        }
    }

    fn improved(&self, batch: &FutureBatch, weights: Weights, pairs: usize, rate: f32, random: &mut Random) -> Weights {
        if pairs == 0 || (self.budget.out_of_time)() {
            return weights;
        }
        let moved = |from: Weights, way: &[f32; WEIGHTS], far: f32| {
            Weights::new(std::array::from_fn(|index| from.0[index] + far * way[index]))
        };
        let mut way = || std::array::from_fn(|_| if random.random() { 1.0 } else { -1.0 });
        let ways: Vec<[f32; WEIGHTS]> = (0..pairs).map(|_| way()).collect();
        let trials: Vec<Weights> =
            ways.iter().flat_map(|way| [TRIAL, -TRIAL].map(|far| moved(weights, way, far))).collect();
        let costs: Vec<f32> = trials.into_par_iter().map(|trial| self.seconds_on(batch, trial)).collect();
        ways.iter().zip(costs.chunks(2)).fold(weights, |weights, (way, costs)| {
            let gain = (costs[1] - costs[0]) / costs[0].midpoint(costs[1]).max(1.0);
            moved(
                Weights(weights.0.map(|steps| steps * (1.0 - PULL * rate))),
                way,
                rate * gain / (gain.abs() + CLEAR_GAIN),
            )
        })
    }
}
