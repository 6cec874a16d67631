//! Several strategies on the same cases.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::comparison::{BASELINE, Comparison, Group, PRACTICE, Standing};
use super::{Objective, Outcome, Stopped, play_watched};
use crate::planner::{Budget, Strategy};
use crate::yard::Invalid;

#[derive(Debug, Clone)]
pub struct Experiment {
    pub groups: Vec<Group>,
    /// `practice` is played too, whether or not it is listed, and so is `category` unless it is spared.
    pub strategies: Vec<Strategy>,
    pub spares_category: bool,
    pub objective: Objective,
    /// As in `Budget`.
    pub effort: f64,
    /// Cases in play at once. More than one is quicker, but stretches the timings.
    pub jobs: usize,
    /// What had to be assumed to make the cases, for the reader.
    pub assumptions: Vec<String>,
}

/// Told of each arrival as it is played.
pub type Progress<'a> = &'a (dyn Fn(Strategy) + Sync);

impl Experiment {
    /// The default strategy and the paper's, at full effort and one case at a time.
    pub fn of(groups: Vec<Group>) -> Self {
        Self {
            groups,
            strategies: vec![Strategy::Lookahead, Strategy::Paper],
            objective: Objective::Crane,
            effort: 1.0,
            jobs: 1,
            spares_category: false,
            assumptions: Vec::new(),
        }
    }

    /// How often `run` reports progress, if no case stops early.
    pub fn arrivals(&self) -> usize {
        let cases = self.groups.iter().flat_map(|group| &group.cases);
        cases.map(|(_, case)| case.placings()).sum::<usize>() * self.entrants().len()
    }

    /// A strategy that runs out of room is noted in its row. It is an error only if no case at all was finished.
    pub fn run(&self, progress: Progress) -> Result<Comparison, Invalid> {
        let (entrants, mut standings, mut first_failure) = (self.entrants(), Vec::new(), None);
        let mut results = self.play_all(&entrants, progress).into_iter();
        for group in &self.groups {
            let results: Vec<(Strategy, Vec<_>)> = entrants
                .iter()
                .map(|&strategy| (strategy, results.by_ref().take(group.cases.len()).collect()))
                .collect();
            for ((label, _), result) in results.iter().flat_map(|(_, results)| group.cases.iter().zip(results)) {
                match result {
                    Err(Stopped::Invalid(why)) => return Err(Invalid(format!("{label}: {why}"))),
                    Err(why) => first_failure = first_failure.or_else(|| Some(Invalid(format!("{label}: {why}")))),
                    Ok(_) => {}
                }
            }
            standings.push(Standing::new(group, &results, self.objective));
        }
        let Self { objective, effort, .. } = *self;
        let comparison = Comparison { objective, effort, assumptions: self.assumptions.clone(), groups: standings };
        let is_empty = comparison.groups.iter().flat_map(|group| &group.rows).all(|row| row.scores.is_none());
        first_failure.filter(|_| is_empty).map_or(Ok(comparison), Err)
    }

    pub fn entrants(&self) -> Vec<Strategy> {
        let mut entrants = Vec::new();
        for &strategy in self
            .strategies
            .iter()
            .chain((!self.spares_category).then_some(&BASELINE))
            .chain((self.objective == Objective::Crane).then_some(&PRACTICE))
        {
            if !entrants.contains(&strategy) {
                entrants.push(strategy);
            }
        }
        entrants
    }

    /// By group, strategy and case. The workers are plain threads, because a planner that waited inside
    /// rayon's pool could pick up a whole other case, and have it counted as its own latency.
    fn play_all(&self, entrants: &[Strategy], progress: Progress) -> Vec<Result<Outcome, Stopped>> {
        let (mut games, next) = (Vec::new(), AtomicUsize::new(0));
        for group in &self.groups {
            games.extend(
                entrants.iter().flat_map(|&strategy| group.cases.iter().map(move |(_, case)| (strategy, case))),
            );
        }
        let budget = Budget { effort: self.effort, ..Budget::FULL };
        let game = |index: usize| {
            let (strategy, case) = games[index];
            (index, play_watched(case, &strategy, self.objective.into(), &budget, &|| progress(strategy)))
        };
        let claim = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&index| index < games.len());
        let work = || std::iter::from_fn(claim).map(game).collect::<Vec<_>>();
        let mut results: Vec<_> = std::thread::scope(|scope| {
            let workers: Vec<_> = (0..self.jobs.max(1)).map(|_| scope.spawn(work)).collect();
            let joined = workers.into_iter().map(|worker| worker.join());
            joined.flat_map(|games| games.unwrap_or_else(|panic| std::panic::resume_unwind(panic))).collect()
        });
        results.sort_by_key(|&(index, _)| index);
        results.into_iter().map(|(_, result)| result).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simulate::testing::small_experiment;
    use crate::yard::Block;

    #[test]
    fn the_baseline_is_always_played_and_scores_do_not_depend_on_the_jobs() {
        let scores = |jobs| {
            let (experiment, ticks) = (Experiment { jobs, ..small_experiment() }, AtomicUsize::new(0));
            let comparison = experiment.run(&|_| _ = ticks.fetch_add(1, Ordering::Relaxed)).unwrap();
            assert_eq!(ticks.into_inner(), experiment.arrivals());
            let rows = comparison.groups[0].rows.iter();
            rows.map(|row| (row.strategy, row.scores.as_ref().unwrap().score_s)).collect::<Vec<_>>()
        };

        assert_eq!(scores(1).iter().map(|row| row.0).collect::<Vec<_>>(), [Strategy::BestFit, BASELINE, PRACTICE]);
        assert_eq!(scores(1), scores(3));
    }

    #[test]
    fn a_case_that_does_not_fit_is_noted_and_is_an_error_if_none_does() {
        let mut experiment = small_experiment();
        experiment.groups[0].cases[0].1.blocks = vec![Block::plain(1, 1, 1)];
        let row = experiment.run(&|_| {}).unwrap().groups.remove(0).rows.remove(0);
        assert_eq!((row.finished, row.failures.len()), (2, 1));

        experiment.groups[0].cases.truncate(1);
        let refusal = experiment.run(&|_| {}).unwrap_err().0;
        assert!(refusal.starts_with("seed 1: no slot is left") && refusal.contains("more bays"), "{refusal}");
    }
}
