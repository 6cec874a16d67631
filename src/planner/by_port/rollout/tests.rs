use rand::SeedableRng;

use super::*;
use crate::forecast::Random;
use crate::planner::Situation;
use crate::planner::by_port::futures::Event;
use crate::planner::testing::{booking, due_at, situation};
use crate::yard::Length::{Forty, Twenty};
use crate::yard::testing::seeded;
use crate::yard::{Bay, Block, Cargo, CraneWork, Length, Lift};

fn on_time(problem: &Problem) -> Vec<Future> {
    let event =
        |item: usize| Event { at: problem.items[item].at, item, is_booked: true, level: problem.items[item].level };
    vec![(0..problem.items.len()).map(event).collect(); LANES]
}

/// What the default rule takes when every box comes at its booked time.
fn seconds(situation: &Situation) -> f32 {
    let problem = Problem::new(situation, &[]);
    let futures = on_time(&problem);
    let sampler = Sampler::new(&problem, false);
    Rollouts::new(&problem, &problem.blank(), &sampler, &futures, &Budget::FULL).seconds(Weights::default()).round()
}

fn one(length: Length, rank: u16, hour: f64) -> crate::planner::Booking {
    due_at(booking(Cargo::plain(length), rank, 1), hour)
}

#[test]
fn a_rollout_counts_rehandles_and_both_kinds_of_travel() {
    let falling = vec![one(Twenty, 2, 1.0), one(Twenty, 1, 2.0), one(Twenty, 0, 3.0)];
    let block = Block { closed_bays: vec![Bay(2), Bay(3)], ..Block::plain(4, 1, 2) };

    // Two stacks, three bays apart: one box blocks, and the crane crosses once at the gate and twice at loading.
    assert_eq!(seconds(&situation(block, vec![falling])), 120.0 + 3.0 * 6.0);
}

#[test]
fn a_long_box_needs_an_empty_plot_until_a_departure_clears_one() {
    let with_long_box_at = |hour| {
        let calls = vec![vec![one(Forty, 0, hour)], vec![one(Twenty, 0, 1.0)]];
        seconds(&situation(Block::plain(2, 1, 2), calls))
    };

    assert_eq!([with_long_box_at(90.0), with_long_box_at(110.0)], [120.0 * NO_ROOM as f32, 0.0]);
}

#[test]
fn tuning_improves_poor_weights_on_futures_that_it_has_not_seen() {
    let bookings = (0..12).map(|rank| booking(Cargo::plain(Twenty), rank, 4)).collect();
    let situation = situation(Block::plain(8, 2, 4), vec![bookings]);
    let (problem, random) = (Problem::new(&situation, &[]), &mut Random::seed_from_u64(1));
    let sampler = Sampler::new(&problem, true);
    let rollouts =
        Rollouts::new(&problem, &problem.blank(), &sampler, &sampler.futures(FARTHEST, random), &Budget::FULL);
    let poor = Weights::new([-3.0; WEIGHTS]);
    let tuned = rollouts.tuned(poor, Tuning::Afresh { pairs: 60 }, random);

    assert!(
        rollouts.seconds(tuned) < 0.9 * rollouts.seconds(poor),
        "{} {}",
        rollouts.seconds(tuned),
        rollouts.seconds(poor)
    );
}

proptest::proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn a_rollout_costs_what_the_cranes_clock_says(
        bays in 2..9u16,
        rows in 1..4u16,
        crane in 1..3u16,
        loading_travel: bool,
        ranks in proptest::collection::vec(0..6u16, 1..7),
    ) {
        let mut block = Block::plain(bays, rows, 3);
        block.costs.loading_travel = loading_travel;
        let bookings = ranks.iter().zip(1..).map(|(&rank, hour)| one(Twenty, rank, f64::from(hour))).collect();
        let mut situation = situation(block, vec![bookings]);
        situation.yard.crane = Bay(crane);
        let (problem, weights) = (Problem::new(&situation, &[]), Weights::default());
        let sampler = Sampler::new(&problem, false);
        let rollouts = Rollouts::new(&problem, &problem.blank(), &sampler, &on_time(&problem), &Budget::FULL);
        let (rule, mut lanes) = (rollouts.rule(weights), rollouts.start.clone());
        let (mut yard, mut lifts) = (situation.yard.clone(), Vec::new());

        lanes.look(&rollouts.block, &rule, 0);
        for (step, item) in rollouts.batch.phases[0].steps.iter().zip(&problem.items) {
            let ratings = lanes.ratings(&rollouts.block, &rule, step);
            let stack = yard.stacks().min_by_key(|&stack| ratings[stack]).unwrap();
            lanes.force(&rollouts.block, &rule, step, stack);
            lifts.push(Lift::Receive { id: 0, to: yard.put(stack, item.unit) });
            yard.crane = yard.bay(stack);
        }
        let mut work = CraneWork::of(Bay(crane), &lifts);
        work += yard.loading_cost();

        // A bay is a whole number of the rule's units, which is 0.4% short.
        let (fast, plain) = (f64::from(rollouts.seconds(weights)), yard.block().costs.seconds(work));
        proptest::prop_assert!((fast - plain).abs() <= 0.005 * plain, "{fast} against {plain}");
    }
}
