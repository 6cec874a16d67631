//! How much of each kind of search one call of the planner gets. It depends on sizes alone, never on a clock.

use super::anneal::Schedule;
use super::rollout::{FARTHEST, Tuning};
use crate::planner::Part;
use crate::planner::problem::Problem;

/// Work grows with the items up to this many, and then stays level, which bounds the time.
const FULL_SIZE: f64 = 400.0;

/// Moves for each chain, of about half a microsecond each. A first plan makes this many in its outline too.
const FIRST_MOVES: f64 = 1.5e6;
/// The share of a first plan's work that its pilot gets.
const PILOT: f64 = 0.08;
/// A batch keeps the crane busy for many minutes, so it can wait ten times as long as a truck.
const BATCH_MOVES: f64 = 2e5;
const TRUCK_MOVES: f64 = 2e4;
/// While the rule decides, the search only keeps the plan in step.
const UPKEEP_MOVES: f64 = 3e3;
/// First temperatures, in bays. A longer search can afford to loosen more of the plan that it starts from.
const FIRST_HEAT: f32 = 0.45;
const UNOUTLINED_HEAT: f32 = 3.0;
const BATCH_HEAT: f32 = 0.35;
const TRUCK_HEAT: f32 = 0.25;
const UPKEEP_HEAT: f32 = 0.1;

/// Steps of rollout, each one box in all the lanes. A step takes about 1 µs in a block of `USUAL_STACKS`.
const FIRST_TUNING_STEPS: f64 = 4e5;
const TUNING_STEPS: f64 = 2e3;
const USUAL_STACKS: f64 = 150.0;
/// Below this effort, one rollout to the end would be much of an arrival's work.
const LEAST_TO_COMPARE: f64 = 0.1;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    /// A quick plan from scratch, to learn whether the plan or the rule deserves the work.
    Pilot,
    First,
    Arrival,
}

pub struct Work {
    pub schedule: Schedule,
    pub tuning: Tuning,
    /// Whether there is time to play the rule against the plan.
    pub compares: bool,
}

impl Work {
    pub fn new(problem: &Problem, stage: Stage, follows_plan: bool, effort: f64) -> Self {
        let items = problem.items.len();
        let size = (items as f64 / FULL_SIZE).min(1.0);
        let in_batches = problem.forecasts.iter().all(|forecast| forecast.in_batches);
        let (moves, heat, tuning_steps) = match (stage, follows_plan) {
            (Stage::Pilot, _) => (PILOT * FIRST_MOVES, FIRST_HEAT, PILOT * FIRST_TUNING_STEPS),
            (Stage::First, true) => (FIRST_MOVES, FIRST_HEAT, 0.0),
            (Stage::First, false) => (PILOT * FIRST_MOVES, FIRST_HEAT, FIRST_TUNING_STEPS),
            (Stage::Arrival, true) if in_batches => (BATCH_MOVES, BATCH_HEAT, 0.0),
            (Stage::Arrival, true) => (TRUCK_MOVES, TRUCK_HEAT, 0.0),
            (Stage::Arrival, false) => (UPKEEP_MOVES, UPKEEP_HEAT, TUNING_STEPS),
        };
        let (is_arrival, moves) = (stage == Stage::Arrival, (effort * size * moves) as usize);
        let speed = effort * 2.0 / (1.0 + problem.yard.stacks().len() as f64 / USUAL_STACKS);
        let pairs = size * speed * tuning_steps / (2 * items.min(FARTHEST)) as f64;
        Self {
            schedule: Schedule { outline_moves: if is_arrival { 0 } else { moves }, moves, heat },
            tuning: if is_arrival { Tuning::Along { pairs } } else { Tuning::Afresh { pairs: pairs as usize } },
            compares: !is_arrival || effort >= LEAST_TO_COMPARE,
        }
    }

    pub fn without(mut self, part: Option<Part>) -> Self {
        match part {
            Some(Part::Annealing) => self.schedule = Schedule { outline_moves: 0, moves: 0, ..self.schedule },
            Some(Part::Outline) if self.schedule.outline_moves > 0 => {
                self.schedule = Schedule { outline_moves: 0, moves: 2 * self.schedule.moves, heat: UNOUTLINED_HEAT };
            }
            Some(Part::Rule | Part::Tuning) => self.tuning = Tuning::Along { pairs: 0.0 },
            _ => {}
        }
        self
    }
}
