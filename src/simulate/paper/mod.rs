//! The experiments of Shao and others, on generated traffic: `simulate --preset paper`.

mod game;
mod plots;
mod report;
mod results;
mod weeks;

use rayon::prelude::*;

use super::{Batches, Stopped};
use crate::planner::{Budget, Strategy};
use game::Game;
use results::{PaperResults, Setting};

/// The paper's three scales of route, from few large customers to many small ones.
const ROUTES: [(&str, Batches); 3] =
    [("foreign", Batches::FOREIGN), ("mixed", Batches::MIXED), ("domestic", Batches::DOMESTIC)];
/// The weeks on which the paper tries each route.
const WEEKS: usize = 5;
/// Its six levels of disorder, as unpunctual customers in `USUAL_RUNS` runs.
const UNPUNCTUAL: [usize; 6] = [6, 8, 10, 12, 14, MOST_UNPUNCTUAL];
const MOST_UNPUNCTUAL: usize = 16;
/// Its six degrees of scatter, as runs among which `MOST_UNPUNCTUAL` customers are shared.
const RUNS: [usize; 6] = [1, USUAL_RUNS, 3, 4, 5, 6];
const USUAL_RUNS: usize = 2;
/// `paper` is first in both, since the others are measured against it.
const AGAINST_PRACTICE: [Strategy; 3] = [Strategy::Paper, Strategy::Reserving, Strategy::Category];
const AGAINST_RULES: [Strategy; 3] = [Strategy::Paper, Strategy::Static, Strategy::Greedy];

/// Cases are played on the current rayon pool. Equal input gives equal results on any number of threads.
#[derive(Debug, Clone)]
pub struct PaperPreset {
    /// One for each repeat. There must be at least one.
    pub seeds: Vec<u64>,
    /// As in `Budget`.
    pub effort: f64,
}

impl PaperPreset {
    /// How often `run` reports progress.
    pub fn cases(&self) -> usize {
        self.seeds.len() * (ROUTES.len() * WEEKS + UNPUNCTUAL.len() + RUNS.len()) + WEEKS
    }

    /// `progress` is called as each case ends.
    pub fn run(&self, progress: &(dyn Fn() + Sync)) -> Result<PaperResults, Stopped> {
        self.run_on(&ROUTES, progress)
    }

    /// Disorder and convergence are studied on the first route.
    fn run_on(&self, routes: &[(&str, Batches); 3], progress: &(dyn Fn() + Sync)) -> Result<PaperResults, Stopped> {
        let studied = &routes[0].1;
        let budget = &Budget { effort: self.effort, ..Budget::FULL };
        let setting = |name: String, batches: &Batches, weeks: usize, strategies: &[Strategy]| {
            let repeat = |&seed: &u64| -> Result<Vec<Vec<Game>>, Stopped> {
                let play = |case| game::play_each(case, strategies, budget).inspect(|_| progress());
                weeks::consecutive(batches, weeks, seed).iter().map(play).collect()
            };
            let repeats: Vec<_> = self.seeds.par_iter().map(repeat).collect::<Result<_, _>>()?;
            Ok::<_, Stopped>(Setting::new(name, batches, &repeats))
        };
        let disorder = |name: usize, unpunctual, runs| {
            setting(name.to_string(), &Batches { unpunctual, runs, ..studied.clone() }, 1, &AGAINST_RULES)
        };
        let routes = routes.iter().map(|(name, batches)| setting((*name).into(), batches, WEEKS, &AGAINST_PRACTICE));
        let unpunctual = UNPUNCTUAL.into_iter().map(|count| disorder(count, count, USUAL_RUNS));
        let runs = RUNS.into_iter().map(|runs| disorder(runs, MOST_UNPUNCTUAL, runs));
        let watched = weeks::consecutive(studied, WEEKS, self.seeds[0]);
        let (annealing, local_search) = game::watch_searches(&watched, budget, progress)?;
        Ok(PaperResults {
            seeds: self.seeds.clone(),
            effort: self.effort,
            routes: routes.collect::<Result<_, _>>()?,
            unpunctual: unpunctual.collect::<Result<_, _>>()?,
            runs: runs.collect::<Result<_, _>>()?,
            annealing,
            local_search,
        })
    }
}

#[cfg(test)]
mod tests;
