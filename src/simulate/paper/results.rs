//! What the experiments measured. Its JSON form is the preset's output with `--format json`.

use serde::Serialize;

use super::game::Game;
use crate::planner::{Convergence, Strategy};
use crate::simulate::{Batches, Estimate};

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct PaperResults {
    pub(super) seeds: Vec<u64>,
    pub(super) effort: f64,
    /// The paper's tables 2 and 3.
    pub(super) routes: Vec<Setting>,
    /// Its figures 12 and 13.
    pub(super) unpunctual: Vec<Setting>,
    /// Its figure 14.
    pub(super) runs: Vec<Setting>,
    /// Its figure 10(a).
    pub(super) annealing: Convergence,
    /// Its figure 10(b).
    pub(super) local_search: Convergence,
}

/// The strategies on one kind of traffic.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Setting {
    pub name: String,
    pub customers: usize,
    pub unpunctual: usize,
    pub runs: usize,
    /// `paper` first.
    pub scores: Vec<Score>,
}

/// Means for one call. The weeks of a repeat share their bookings, so they count as one value in a margin.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Score {
    pub strategy: Strategy,
    pub score_s: Estimate,
    pub pairs: Estimate,
    pub gate_bays: Estimate,
    /// The score of `paper` over this one.
    pub paper_ratio: Option<Estimate>,
    /// The inverted pairs in the yard, before the first arrival and after each.
    pub pairs_after: Vec<f64>,
}

impl Setting {
    /// The games are by repeat, week and strategy, and none of the three is empty.
    pub fn new(name: String, batches: &Batches, repeats: &[Vec<Vec<Game>>]) -> Self {
        let by_repeat = |place: usize, value: &dyn Fn(&Game) -> f64| -> Vec<f64> {
            let sum = |weeks: &[Vec<Game>]| weeks.iter().map(|games| value(&games[place])).sum::<f64>();
            repeats.iter().map(|weeks| sum(weeks) / weeks.len() as f64).collect()
        };
        let score = |(place, first): (usize, &Game)| {
            let estimate = |value: &dyn Fn(&Game) -> f64| Estimate::of(&by_repeat(place, value));
            let [paper, own] = [0, place].map(|place| by_repeat(place, &|game| game.cost.total_s));
            let pairs_after = |arrivals: usize| Some(estimate(&|game| game.pairs_after[arrivals].into())?.mean);
            Some(Score {
                strategy: first.strategy,
                score_s: Estimate::of(&own)?,
                pairs: estimate(&|game| game.cost.pairs.into())?,
                gate_bays: estimate(&|game| game.cost.gate_bays.into())?,
                paper_ratio: Estimate::ratio(&paper.into_iter().zip(own).collect::<Vec<_>>()).filter(|_| place > 0),
                pairs_after: (0..first.pairs_after.len()).filter_map(pairs_after).collect(),
            })
        };
        let Batches { customers, unpunctual, runs, .. } = *batches;
        Self { name, customers, unpunctual, runs, scores: repeats[0][0].iter().enumerate().filter_map(score).collect() }
    }
}

/// Each score, with its setting.
pub fn scores(settings: &[Setting]) -> impl Iterator<Item = (&Setting, &Score)> {
    settings.iter().flat_map(|setting| setting.scores.iter().map(move |score| (setting, score)))
}
