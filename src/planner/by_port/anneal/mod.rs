//! Annealing of one plan for many futures.

mod dice;
mod gate;
mod moves;
mod objective;
mod outline;

mod timeline;
mod travel;

use multiversion::multiversion;
use rand::{Rng, RngExt, SeedableRng};
use rand_distr::Exp1;
use rayon::prelude::*;

use self::moves::Moves;
use self::objective::Objective;
use self::outline::Outline;
use self::timeline::Timeline;
use super::futures::Future;
use crate::forecast::Random;
use crate::planner::Budget;
use crate::planner::place::piles::Piles;
use crate::planner::problem::{Assignment, Problem};

/// Independent chains. The number is fixed, so that the answer does not depend on the threads.
const CHAINS: usize = 2;
/// Moves between changes of temperature, which is also how often the clock is read.
const STAGE: usize = 128;
/// The last temperature, in bays of travel.
const COLD: f32 = 0.08;
/// The outline's first and last temperatures, in bays: from where any bay will do, to where a lot no longer moves.
const OUTLINE_HOT: f32 = 4.0;
const OUTLINE_COLD: f32 = 0.25;

/// How long and how hot to anneal.
#[derive(Debug, Clone, Copy)]
pub struct Schedule {
    /// For each chain: moves of lots between bays, and then of items between stacks.
    pub outline_moves: usize,
    pub moves: usize,
    /// The first temperature among stacks, in bays of travel.
    pub heat: f32,
}

pub struct Annealed {
    pub assignment: Assignment,
    /// What the first assignment was expected to cost. It was not fitted to these futures, so the figure is fair.
    pub before_s: f64,
}

/// What a legal assignment is expected to cost if it is never changed.
pub fn seconds(problem: &Problem, assignment: &Assignment, futures: &[Future]) -> f64 {
    Objective::new(problem, Piles::new(problem, assignment.clone()), &Timeline::new(problem, assignment, futures))
        .seconds()
}

/// `assignment` must be legal. The result is legal too, and no dearer on these futures.
pub fn anneal(
    problem: &Problem,
    assignment: Assignment,
    futures: &[Future],
    schedule: Schedule,
    budget: &Budget,
    random: &mut Random,
) -> Annealed {
    let timeline = Timeline::new(problem, &assignment, futures);
    let priced = |assignment| Objective::new(problem, Piles::new(problem, assignment), &timeline);
    let start = priced(assignment);
    let before_s = start.seconds();
    if timeline.planned.is_empty() {
        return Annealed { assignment: start.piles.assignment().clone(), before_s };
    }
    let (moves, bay_s) = (Moves::new(problem, &timeline.planned), problem.yard.block().costs.unit_s());
    let run = |seed| {
        let (mut objective, random) = (start.clone(), &mut Random::seed_from_u64(seed));
        if schedule.outline_moves > 0 {
            let mut outline = Outline::new(problem, &timeline, start.piles.assignment());
            sketch(&mut outline, schedule.outline_moves, bay_s, budget, random);
            let assignment = outline.assignment();
            if timeline.planned.iter().all(|&item| assignment[item].is_some()) {
                objective = priced(assignment);
            }
        }
        cool(&mut objective, &moves, schedule, bay_s, budget, random);
        debug_assert_eq!(objective.seconds(), priced(objective.piles.assignment().clone()).seconds());
        objective
    };
    let chains: Vec<Objective> = [(); CHAINS].map(|()| random.next_u64()).into_par_iter().map(run).collect();
    let best = chains.iter().fold(&start, |best, chain| if chain.seconds() < best.seconds() { chain } else { best });
    Annealed { assignment: best.piles.assignment().clone(), before_s }
}

/// The temperature of each stage in bays, falling geometrically, for as long as there is time.
fn heats(moves: usize, hot: f32, cold: f32, budget: &Budget) -> impl Iterator<Item = f32> {
    let stages = moves.div_ceil(STAGE);
    let in_time = (1..=stages).take_while(|_| !(budget.out_of_time)());
    in_time.map(move |stage| hot * (cold / hot).powf(stage as f32 / stages as f32))
}

#[multiversion(targets("x86_64+avx512bw+avx512vl+bmi2+popcnt", "x86_64+avx2+bmi2+popcnt"))]
fn sketch(outline: &mut Outline, moves: usize, bay_s: f32, budget: &Budget, random: &mut Random) {
    for heat in heats(moves, OUTLINE_HOT, OUTLINE_COLD, budget) {
        for _ in 0..STAGE {
            outline.attempt(bay_s * heat * random.sample::<f32, _>(Exp1), heat, random);
        }
    }
}

#[multiversion(targets("x86_64+avx512bw+avx512vl+bmi2+popcnt", "x86_64+avx2+bmi2+popcnt"))]
fn cool(
    objective: &mut Objective,
    moves: &Moves,
    schedule: Schedule,
    bay_s: f32,
    budget: &Budget,
    random: &mut Random,
) {
    let mut exchange = Vec::new();
    for heat in heats(schedule.moves, schedule.heat, COLD, budget) {
        objective.soften(heat, bay_s);
        for _ in 0..STAGE {
            if moves.draw(objective, random, &mut exchange).is_some() {
                objective.attempt(&exchange, bay_s * heat * random.sample::<f32, _>(Exp1));
            }
        }
    }
}

#[cfg(test)]
mod tests;
