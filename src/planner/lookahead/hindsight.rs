//! What knowing the future would be worth, for a benchmark. Each box's best few bays are played to the end of the truth.
//!
//! The quick loader prices the result, and a search that sees the true stow plan also exploits that estimate's faults.
//! So the figures are upper bounds for this search.

use rand::SeedableRng;
use rayon::prelude::*;

use super::fitted::Fitted;
use super::futures::Future;
use super::loading::{self, Loader};
use super::next_trucks::candidates;
use super::rollout::Rollout;
use super::rule::{Rated, Scores};
use super::site::Kind;
use super::study::Study;
use super::weights::Offsets;
use super::{Fitting, studying};
use crate::forecast::Random;
use crate::planner::{BlockInput, Budget};

/// The stow plans that are drawn where the true one is not known.
const DRAWN_PLANS: usize = 2;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Foresight {
    None,
    Trucks,
    TrucksAndStowPlan,
}

/// The seconds of so many futures of the first call to depart, summed.
pub fn worth_of_foresight(inputs: &[BlockInput], foresight: Foresight, futures: u64) -> Option<f64> {
    studying(Fitting::Weights(None), inputs, &Budget::FULL, |study, fit, _| {
        let rule = Fitted::new(study.site, &Offsets::read(&fit));
        let one = |seed| {
            let random = &mut Random::seed_from_u64(seed);
            let truth = study.sampler.future(random);
            let plans = match foresight {
                Foresight::None => Vec::new(),
                Foresight::Trucks => {
                    (0..DRAWN_PLANS).map(|_| study.sampler.loading_orders(&truth.boxes, random).remove(0)).collect()
                }
                Foresight::TrucksAndStowPlan => vec![truth.loadings[0].1.clone()],
            };
            f64::from(search(study, &rule, &truth, &plans))
        };
        (0..futures).into_par_iter().map(one).sum()
    })
}

fn search(study: &Study, rule: &Fitted, truth: &Future, plans: &[Vec<Kind>]) -> f32 {
    let site = study.site;
    let (end, true_plan) = &truth.loadings[0];
    let loaded_s = |mut rollout: Rollout, plan: &[Kind]| {
        loading::load(site, &mut rollout.stacks, 0, plan, Loader::Own, &mut rollout.spent_s);
        rollout.spent_s.iter().sum::<f32>()
    };
    let mut scores = Scores::new(site);
    let mut real = Rollout::of(site, study.start, truth);
    real.stacks.expect(site, &study.sampler.expected);
    for (index, arriving) in truth.boxes[..*end].iter().enumerate() {
        let mut counted = real.clone();
        counted.stacks.count_in(site, arriving);
        let tried = if plans.is_empty() || arriving.is_second {
            Vec::new()
        } else {
            candidates(site, &counted.stacks, rule, arriving)
        };
        let played = |&candidate: &Rated| {
            let mut trial = counted.clone();
            trial.put(arriving, candidate);
            for later in &truth.boxes[index + 1..*end] {
                trial.receive(rule, &mut scores, later);
            }
            (plans.iter().map(|plan| loaded_s(trial.clone(), plan)).sum::<f32>(), candidate)
        };
        match tried.iter().map(played).min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((_, best)) => {
                counted.put(arriving, best);
                real = counted;
            }
            None => _ = real.receive(rule, &mut scores, arriving),
        }
    }
    loaded_s(real, true_plan)
}
