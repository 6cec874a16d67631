use rand::SeedableRng;

use super::*;
use crate::planner::Proposal;
use crate::planner::by_port::futures::{Event, LANES, Sampler};
use crate::planner::testing::{awkward, booking, due_at, situation};
use crate::yard::{Block, Cargo, Length};

/// The typical order in every lane.
fn certain(problem: &Problem) -> Vec<Future> {
    let event =
        |item: usize| Event { at: problem.items[item].at, item, is_booked: true, level: problem.items[item].level };
    vec![(0..problem.items.len()).map(event).collect(); LANES]
}

#[test]
fn an_exchange_adds_what_it_was_priced_at() {
    let (random, mut made) = (&mut Random::seed_from_u64(1), 0);
    for situation in (0..30).map(awkward) {
        let problem = Problem::new(&situation, &[]);
        let assignment = problem.make_legal(&problem.blank()).unwrap();
        let futures = Sampler::new(&problem, true).futures(usize::MAX, random);
        let timeline = Timeline::new(&problem, &assignment, &futures);
        let (moves, mut exchange) = (Moves::new(&problem, &timeline.planned), Vec::new());
        let mut objective = Objective::new(&problem, Piles::new(&problem, assignment), &timeline);
        for _ in 0..timeline.planned.len() * 10 {
            let before = objective.seconds();
            if moves.draw(&objective, random, &mut exchange).is_some() {
                let added = objective.attempt(&exchange, 6.0);
                made += usize::from(added.is_some());
                let after = seconds(&problem, objective.piles.assignment(), &futures);
                assert!((after - before - f64::from(added.unwrap_or(0.0))).abs() < 0.01, "{before} {added:?} {after}");
            }
        }
    }
    assert!(made > 300, "{made}");
}

#[test]
fn with_one_certain_future_the_objective_is_the_yards_own_cost() {
    for situation in (0..40).map(awkward).filter(|situation| situation.yard.block().costs.are_linear()) {
        let problem = Problem::new(&situation, &[]);
        // Such boxes are laid out of their order of arrival.
        if problem.items.iter().all(|item| !item.unit.cargo.reefer && !item.unit.cargo.out_of_gauge) {
            let assignment = problem.make_legal(&problem.blank()).unwrap();
            let expected = seconds(&problem, &assignment, &certain(&problem));

            assert_eq!(expected, problem.plan(Proposal::new(assignment)).cost.total_s);
        }
    }
}

#[test]
fn annealing_finds_the_optimum_of_a_small_block() {
    let ranks = [4, 1, 5, 0, 3, 2];
    let bookings = ranks
        .into_iter()
        .zip(0..)
        .map(|(rank, hour)| due_at(booking(Cargo::plain(Length::Twenty), rank, 1), hour.into()));
    let situation = situation(Block::plain(4, 1, 2), vec![bookings.collect()]);
    let problem = Problem::new(&situation, &[]);
    let futures = certain(&problem);
    let assignments =
        (0..1 << 12).map(|code: usize| (0..6).map(|item| Some(code >> (2 * item) & 3)).collect::<Assignment>());
    let legal = assignments
        .filter(|assignment| (0..4).all(|stack| assignment.iter().filter(|&&own| own == Some(stack)).count() <= 2));
    let optimum = legal.map(|assignment| seconds(&problem, &assignment, &futures)).fold(f64::MAX, f64::min);

    let start = problem.make_legal(&problem.blank()).unwrap();
    let schedule = Schedule { outline_moves: 2_000, moves: 5_000, heat: 1.0 };
    let annealed = anneal(&problem, start, &futures, schedule, &Budget::FULL, &mut Random::seed_from_u64(1));
    assert_eq!(seconds(&problem, &annealed.assignment, &futures), optimum);
}
