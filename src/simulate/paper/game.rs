//! Cases of one call, played while looking over the planner's shoulder.

use std::sync::{Mutex, OnceLock, PoisonError};

use crate::forecast::Model;
use crate::planner::{Budget, Convergence, Plan, Planner, Problem, Proposal, Strategy};
use crate::simulate::{Case, Objective, Stopped, play};
use crate::yard::CraneWork;

/// One strategy on one case.
pub struct Game {
    pub strategy: Strategy,
    pub cost: CraneWork,
    /// The inverted pairs in the yard, before the first arrival and after each.
    pub pairs_after: Vec<u32>,
}

/// A game for each strategy.
pub fn play_each(case: &Case, strategies: &[Strategy], budget: &Budget) -> Result<Vec<Game>, Stopped> {
    // Three strategies begin with the same annealed plan, which is most of their work.
    let annealed = OnceLock::new();
    let game = |&strategy: &Strategy| {
        let is_annealed = matches!(strategy, Strategy::Paper | Strategy::Static | Strategy::Greedy);
        let plan = |problem: &Problem| match is_annealed {
            true => annealed.get_or_init(|| strategy.propose(problem, None, budget)).clone(),
            false => strategy.propose(problem, None, budget),
        };
        let pairs = |problem: &Problem, _: &Plan| problem.yard.loading_cost().pairs;
        let (cost, mut pairs_after) = observe(case, strategy, budget, &plan, &pairs)?;
        pairs_after.push(cost.pairs);
        Ok(Game { strategy, cost, pairs_after })
    };
    strategies.iter().map(game).collect()
}

/// The annealing of the first case, and the local search of the arrival that had the most pairs to undo.
pub fn watch_searches(
    cases: &[Case],
    budget: &Budget,
    progress: &dyn Fn(),
) -> Result<(Convergence, Convergence), Stopped> {
    let (annealing, mut searches) = (OnceLock::new(), Vec::new());
    let plan = |problem: &Problem| {
        annealing.get_or_init(|| Convergence::of_plan(problem, budget));
        Strategy::Paper.propose(problem, None, budget)
    };
    let search = |problem: &Problem, plan: &Plan| Convergence::of_arrival(problem, plan, budget);
    for case in cases {
        searches.extend(observe(case, Strategy::Paper, budget, &plan, &search)?.1);
        progress();
    }
    let hardest = searches.into_iter().max_by_key(|search| search.pairs.first().map(|step| step.cost));
    Ok((annealing.into_inner().unwrap_or_default(), hardest.unwrap_or_default()))
}

type Planning<'a> = &'a (dyn Fn(&Problem) -> Proposal + Sync);
type Noting<'a, T> = &'a (dyn Fn(&Problem, &Plan) -> T + Sync);

/// Plays the strategy from the initial plan that `plan` gives, and takes a `note` before each arrival.
fn observe<T: Send>(
    case: &Case,
    strategy: Strategy,
    budget: &Budget,
    plan: Planning,
    note: Noting<T>,
) -> Result<(CraneWork, Vec<T>), Stopped> {
    let observer = Observer { strategy, plan, note, notes: Mutex::default() };
    let outcome = play(case, &observer, Objective::Paper, budget)?;
    Ok((outcome.cost, observer.notes.into_inner().unwrap_or_else(PoisonError::into_inner)))
}

struct Observer<'a, T> {
    strategy: Strategy,
    plan: Planning<'a>,
    note: Noting<'a, T>,
    notes: Mutex<Vec<T>>,
}

impl<T: Send> Planner for Observer<'_, T> {
    fn propose(&self, problem: &Problem, old: Option<&Plan>, budget: &Budget) -> Proposal {
        let Some(plan) = old else { return (self.plan)(problem) };
        self.notes.lock().unwrap_or_else(PoisonError::into_inner).push((self.note)(problem, plan));
        self.strategy.propose(problem, old, budget)
    }

    fn model(&self) -> Option<Model> {
        self.strategy.model()
    }
}
