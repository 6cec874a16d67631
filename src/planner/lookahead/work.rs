//! How much of each kind of search one call of the planner gets. It depends on sizes alone, never on a clock.

use super::Part;
use super::playout::{FARTHEST, Tuning};
use super::search::Schedule;
use crate::planner::problem::Problem;
use crate::yard::Costs;

/// Work grows with the jobs up to this many, and then stays level, which bounds the time.
const FULL_SIZE: usize = 400;

/// Moves for each chain, and the first temperature in bays. A move takes about 0.3 µs.
const FIRST_MOVES: f64 = 5e6;
const FIRST_HEAT: f32 = 5.0;
/// A batch keeps the crane busy for many minutes, so it can wait ten times as long as a truck.
const BATCH_MOVES: f64 = 5e5;
const BATCH_HEAT: f32 = 0.8;
const TRUCK_MOVES: f64 = 3e4;
const TRUCK_HEAT: f32 = 0.5;
/// While the rule decides, the search only keeps the plan in step.
const UPKEEP_MOVES: f64 = 5e3;

/// Steps of playout, each one box in all the lanes. A step takes about 1 µs in a block of `USUAL_STACKS`.
const FIRST_TUNING_STEPS: f64 = 4e5;
const TUNING_STEPS: f64 = 2e3;
const CHOOSING_STEPS: f64 = 2.5e4;
const USUAL_STACKS: f64 = 150.0;

pub struct Work {
    pub follows_plan: bool,
    pub schedule: Schedule,
    pub tuning: Tuning,
    /// Steps of playout for choosing stacks.
    pub choosing: f64,
    /// Whether there is time to play the rule against the plan.
    pub compares: bool,
}

impl Work {
    pub fn new(problem: &Problem, is_first: bool, follows_plan: bool, effort: f64) -> Self {
        let jobs = problem.jobs.len();
        let share = effort * jobs.min(FULL_SIZE) as f64 / FULL_SIZE as f64;
        let in_batches = problem.forecasts.iter().all(|forecast| forecast.in_batches);
        let (moves, heat) = match (is_first, follows_plan, in_batches) {
            (true, ..) => (FIRST_MOVES * (jobs as f64 / FULL_SIZE as f64).min(1.0), FIRST_HEAT),
            (_, true, true) => (BATCH_MOVES, BATCH_HEAT),
            (_, true, false) => (TRUCK_MOVES, TRUCK_HEAT),
            (_, false, _) => (UPKEEP_MOVES, TRUCK_HEAT),
        };
        let speed = 2.0 / (1.0 + problem.yard.stacks().len() as f64 / USUAL_STACKS);
        let pairs = |steps: f64| share * speed * steps / (2 * jobs.min(FARTHEST)) as f64;
        let tuning = match (is_first, follows_plan) {
            (true, _) => Tuning::Afresh { pairs: pairs(FIRST_TUNING_STEPS) as usize },
            (_, true) => Tuning::Along { pairs: 0.0 },
            (_, false) => Tuning::Along { pairs: pairs(TUNING_STEPS) },
        };
        Self {
            follows_plan,
            schedule: Schedule { moves: (share * moves) as usize, heat },
            tuning,
            choosing: effort * speed * CHOOSING_STEPS,
            compares: is_first || effort >= 0.1,
        }
    }

    pub fn without(mut self, part: Option<Part>) -> Self {
        match part {
            Some(Part::Annealing) => self.schedule.moves = 0,
            Some(Part::Rule | Part::Tuning) => self.tuning = Tuning::Along { pairs: 0.0 },
            Some(Part::Playouts) => self.choosing = 0.0,
            Some(Part::Conduct) | None => {}
        }
        self
    }
}

/// The seconds by which temperatures and margins are measured: a bay of travel, or its usual worth where it is free.
pub fn bay_s(costs: &Costs) -> f32 {
    let usual = Costs::default();
    (if costs.bay_s > 0.0 { costs.bay_s } else { costs.rehandle_s.max(1.0) * usual.bay_s / usual.rehandle_s }) as f32
}
