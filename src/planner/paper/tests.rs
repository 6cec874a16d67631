use std::sync::Arc;

use rand::{RngExt, SeedableRng};

use super::search::Stage;
use super::*;
use crate::forecast::{Habits, PastArrival, PastCall, Random};
use crate::planner::testing::{Gate, QUICK, awkward, booking, due_at, situation, trucks};
use crate::planner::{Booking, Incoming, Situation, Strategy};
use crate::yard::Length::{Forty, Twenty};
use crate::yard::testing::unit;
use crate::yard::{Bay, Block, Cargo, StackId, Time};

/// 20 ft bookings as a rank and a count, due an hour apart in this order.
fn call(block: Block, bookings: &[(u16, u32)]) -> Situation {
    let due = |(&(rank, count), hour)| due_at(booking(Cargo::plain(Twenty), rank, count), f64::from(hour));
    situation(block, vec![bookings.iter().zip(1..).map(due).collect()])
}

fn random_call(block: Block, counts: &[u32], seed: u64) -> Situation {
    let random = &mut Random::seed_from_u64(seed);
    call(block, &counts.iter().map(|&count| (random.random_range(0..8), count)).collect::<Vec<_>>())
}

/// All the boxes of one booking.
fn batch(situation: &Situation, id: i64) -> Vec<Incoming> {
    trucks(situation, usize::MAX, 0).into_iter().find(|truck| truck[0].booking == Some(id)).unwrap()
}

/// The pairs that an assignment adds and its gate bays, by the yard's own reckoning.
fn recomputed(problem: &Problem, assignment: &Assignment) -> (u32, u32) {
    let (mut yard, mut bays) = (problem.yard.clone(), 0);
    let planned: Vec<_> =
        problem.items.iter().zip(assignment).filter_map(|(item, &stack)| Some((item, stack?))).collect();
    let mut piles: Vec<_> = yard.stacks().map(|stack| yard.boxes(stack).to_vec()).collect();
    let mut pairs = 0;
    for arrival in planned.chunk_by(|a, b| a.0.arrival == b.0.arrival) {
        let mut stops: Vec<Bay> = arrival.iter().map(|&(_, stack)| yard.bay(stack)).collect();
        stops.sort_unstable();
        let (distance, end) = crate::yard::sweep(yard.crane, stops[0], stops[stops.len() - 1]);
        (bays, yard.crane) = (bays + distance, end);
        for &(item, stack) in arrival {
            pairs += crate::yard::inverted_pairs(&piles[stack], item.unit.priority);
            piles[stack].push(item.unit);
        }
    }
    (pairs, bays)
}

/// Every way to give each of `items` one of `stacks`, with at most `most` to a stack.
fn assignments(items: usize, stacks: usize, most: usize) -> impl Iterator<Item = Vec<StackId>> {
    let digits = move |code: usize| (0..items).map(|item| code / stacks.pow(item as u32) % stacks).collect::<Vec<_>>();
    let fits = move |all: &Vec<StackId>| all.iter().all(|one| all.iter().filter(|&other| other == one).count() <= most);
    (0..stacks.pow(items as u32)).map(digits).filter(fits)
}

fn fewest_pairs(problem: &Problem) -> u32 {
    let all = assignments(problem.items.len(), problem.yard.stacks().len(), problem.yard.tiers());
    all.map(|stacks| recomputed(problem, &stacks.into_iter().map(Some).collect()).0).min().unwrap()
}

/// Over every order of the assignment's piles on the ground.
fn fewest_bays(problem: &Problem, assignment: &Assignment) -> u32 {
    let stacks = problem.yard.stacks().len();
    let moved = |to: Vec<StackId>| assignment.iter().map(|stack| stack.map(|stack| to[stack])).collect();
    assignments(stacks, stacks, 1).map(|to| recomputed(problem, &moved(to)).1).min().unwrap()
}

fn packed<'a>(problem: &'a Problem<'a>) -> Piles<'a> {
    Piles::new(problem, packing::pack(problem, packing::lots(problem), 0))
}

#[test]
fn annealing_finds_the_fewest_pairs_and_then_the_fewest_bays() {
    for seed in 0..10 {
        let loose = random_call(Block::plain(3, 1, 3), &[2, 1, 2, 1, 1, 1], seed);
        let problem = Problem::foreseen_by(Some(Model::Chain), &loose, &[]);
        let (assignment, _) = anneal(&problem, &mut Search::new(&problem, &Budget::FULL));
        assert_eq!(recomputed(&problem, &assignment).0, fewest_pairs(&problem), "seed {seed}");

        let both = random_call(Block::plain(6, 1, 3), &[4, 2, 5, 1, 2, 2], seed);
        let problem = Problem::foreseen_by(Some(Model::Chain), &both, &[]);
        let (assignment, _) = anneal(&problem, &mut Search::new(&problem, &Budget::FULL));
        assert_eq!(recomputed(&problem, &assignment).1, fewest_bays(&problem, &assignment), "seed {seed}");
    }
}

#[test]
fn local_search_ends_where_no_swap_gains_and_mostly_at_the_optimum() {
    let mut optimal = [0, 0];
    for seed in 0..10 {
        let situation = random_call(Block::plain(4, 1, 2), &[1; 7], seed);
        let problem = Problem::foreseen_by(Some(Model::Chain), &situation, &[]);
        let mut piles = packed(&problem);
        descend(&problem, &mut piles, &mut Search::new(&problem, &Budget::FULL));
        let assignment = piles.assignment();
        let (pairs, bays) = recomputed(&problem, assignment);

        for (one, other) in (0..7).flat_map(|one| (0..one).map(move |other| (one, other))) {
            let mut boxes_swapped = assignment.clone();
            boxes_swapped.swap(one, other);
            let trade = |stack| [(one, other), (other, one)].into_iter().find(|pair| assignment[pair.0] == stack);
            let stacks_swapped =
                assignment.iter().map(|&stack| trade(stack).map_or(stack, |pair| assignment[pair.1])).collect();
            assert!(recomputed(&problem, &boxes_swapped).0 >= pairs, "seed {seed}");
            assert!(recomputed(&problem, &stacks_swapped).1 >= bays, "seed {seed}");
        }
        optimal[0] += u32::from(pairs == fewest_pairs(&problem));
        optimal[1] += u32::from(bays == fewest_bays(&problem, assignment));
    }
    assert!(optimal[0] >= 9 && optimal[1] >= 8, "{optimal:?}");
}

/// Makes or takes back random swaps, checks the stage's cost after each, and counts those that it made.
fn walk(mut stage: impl Stage, piles: &mut Piles, truth: impl Fn(&Assignment) -> u32) -> u32 {
    let (random, mut made) = (&mut Random::seed_from_u64(1), 0);
    for _ in 0..100 {
        let Some(swap) = stage.draw(piles, random) else { continue };
        stage.try_out(&swap);
        if random.random() && piles.allows(&swap) {
            piles.apply(&swap);
            made += 1;
        } else {
            stage.take_back();
        }
        assert_eq!(stage.cost(), truth(piles.assignment()));
    }
    made
}

#[test]
fn incremental_costs_equal_recomputed_ones() {
    let mut made = [0, 0];
    for seed in 0..80 {
        let mut gate = Gate::open(Strategy::Category, awkward(seed));
        let trucks = trucks(&gate.situation, 2, seed);
        trucks[..3].iter().for_each(|truck| _ = gate.receive(truck));
        let problem = Problem::foreseen_by(Some(Model::Chain), &gate.situation, &trucks[3]);
        revise(&problem, &gate.plan, |piles| {
            made[0] += walk(Pairs::new(&problem, piles), piles, |assignment| recomputed(&problem, assignment).0);
            made[1] += walk(Travel::new(&problem, piles), piles, |assignment| recomputed(&problem, assignment).1);
        });
    }
    assert!(made[0] > 200 && made[1] > 100, "{made:?}");
}

#[test]
fn a_booking_fills_whole_stacks_and_the_spare_is_used_only_if_the_block_has_it() {
    for (bays, mixed) in [(5, 2), (8, 3)] {
        let situation = call(Block::plain(bays, 1, 3), &[(3, 8), (2, 5), (1, 2)]);
        let problem = Problem::foreseen_by(Some(Model::Chain), &situation, &[]);
        let piles = packed(&problem);

        assert_eq!(situation.yard.stacks().filter(|&stack| stacks::is_whole(&problem, &piles, stack)).count(), 3);
        assert_eq!(stacks::mixed(&problem, &piles)[Twenty as usize].len(), mixed);
    }
}

#[test]
fn a_long_stack_trades_ground_with_two_short_ones() {
    let bookings =
        vec![due_at(booking(Cargo::plain(Forty), 0, 2), 1.0), due_at(booking(Cargo::plain(Twenty), 0, 4), 2.0)];
    let situation = situation(Block::plain(4, 1, 2), vec![bookings]);
    let problem = Problem::foreseen_by(Some(Model::Chain), &situation, &[]);
    let mut piles = Piles::new(&problem, [2, 2, 0, 0, 1, 1].map(Some).into());
    descend(&problem, &mut piles, &mut Search::new(&problem, &Budget::FULL));

    assert_eq!(piles.assignment()[..2], [Some(0); 2]);
}

#[test]
fn the_order_comes_from_the_chain_even_where_another_model_predicts_better() {
    let arrival = |(customer, hour): (&str, i64)| PastArrival {
        customer: customer.into(),
        expected_at: None,
        expected_until: None,
        arrived_at: Time::from_timestamp(hour * 3600, 0).unwrap(),
    };
    let mut habits =
        Habits::learn(&[PastCall { arrivals: [("B", 0), ("A", 1)].map(arrival).into(), ..PastCall::default() }]);
    habits.model = Model::Window;
    let mut situation = call(Block::plain(1, 1, 2), &[(0, 1), (0, 1)]);
    situation.calls[0].habits = Arc::new(habits);
    let named = |(booking, name): (&mut Booking, &str)| booking.expected.customer = Some(name.into());
    situation.calls[0].bookings.iter_mut().zip(["A", "B"]).for_each(named);
    let first = |strategy: Strategy| strategy.plan(&situation, &QUICK).reservations[0].booking;

    assert_eq!([Strategy::Paper, Strategy::Static, Strategy::Greedy, Strategy::BestFit].map(first), [1, 1, 1, 0]);
}

#[test]
fn when_the_order_changes_static_keeps_its_stacks_and_paper_avoids_the_pairs() {
    let outcome = |strategy| {
        let situation = call(Block::plain(2, 1, 2), &[(0, 1), (1, 1), (2, 1), (3, 1)]);
        let mut gate = Gate::open(strategy, situation.clone());
        gate.plan = Problem::foreseen_by(Some(Model::Chain), &situation, &[])
            .plan(Proposal::new([0, 0, 1, 1].map(Some).into()));
        gate.budget = Budget::FULL;
        let bays = [1, 0, 2, 3].map(|id| gate.receive(&batch(&situation, id)).unwrap().placements[0].slot.bay.0);
        (bays, gate.situation.yard.loading_cost().pairs)
    };

    assert_eq!(outcome(Strategy::Static), ([1, 1, 2, 2], 1));
    assert_eq!(outcome(Strategy::Paper).1, 0);
}

#[test]
fn greedy_takes_the_harmless_mixed_stack_and_the_nearest_free_bay() {
    let mut situation = call(Block::plain(6, 1, 2), &[(3, 3)]);
    [(0, 5), (1, 1)].into_iter().for_each(|(stack, rank)| _ = situation.yard.put(stack, unit(Twenty, rank)));
    situation.yard.crane = Bay(5);
    let problem = Problem::foreseen_by(Some(Model::Chain), &situation, &[]);
    let plan = problem.plan(Proposal::new([2, 2, 0].map(Some).into()));
    let mut gate = Gate::open(Strategy::Greedy, situation.clone());
    gate.plan = plan;
    let answer = gate.receive(&batch(&situation, 0)).unwrap();

    assert_eq!(answer.placements.iter().map(|put| put.slot.bay.0).collect::<Vec<_>>(), [5, 5, 2]);
}

#[test]
fn reserving_keeps_a_port_together_and_shares_stacks_only_when_ground_is_short() {
    let bays_by_booking = |bays| {
        let plan =
            Strategy::Reserving.plan(&call(Block::plain(bays, 1, 3), &[(9, 1), (0, 4), (10, 2), (1, 2)]), &QUICK);
        let of = |id| plan.reservations.iter().filter(|kept| kept.booking == id).map(|kept| kept.slot.bay.0).collect();
        [0, 1, 2, 3].map::<_, Vec<_>>(of)
    };

    assert_eq!(bays_by_booking(5), [vec![4], vec![1, 1, 1, 2], vec![5, 5], vec![3, 3]]);
    assert_eq!(bays_by_booking(3), [vec![3], vec![1, 1, 1, 2], vec![3, 3], vec![2, 2]]);
}

#[test]
fn reserving_leaves_its_stack_for_a_like_one_rather_than_bury_a_box() {
    let bay_taken = |reserved_on| {
        let mut situation = call(Block::plain(3, 1, 2), &[(4, 1)]);
        // With three weight classes, rank 3 shares the port of rank 4, and rank 2 shares nothing.
        for (stack, rank) in [reserved_on, 2, 3].into_iter().enumerate() {
            situation.yard.put(stack, unit(Twenty, rank));
        }
        let mut gate = Gate::open(Strategy::Reserving, situation.clone());
        gate.plan = Problem::foreseen_by(Some(Model::Chain), &situation, &[]).plan(Proposal::new(vec![Some(0)]));
        gate.receive(&batch(&situation, 0)).unwrap().placements[0].slot.bay.0
    };

    assert_eq!([0, 9].map(bay_taken), [1, 3]);
}

#[test]
fn work_follows_the_effort_and_stops_at_the_wall_clock() {
    let situation = random_call(Block::plain(6, 2, 3), &[4, 2, 5, 1, 2, 2, 7, 4], 1);
    let tries = |budget| {
        Convergence::of_plan(&Problem::foreseen_by(Some(Model::Chain), &situation, &[]), &budget)
            .gate_bays
            .last()
            .unwrap()
            .tries
    };
    let late = Budget { out_of_time: &|| true, ..Budget::FULL };
    assert!((9..=10).contains(&(tries(Budget::FULL) / tries(Budget { effort: 0.1, ..Budget::FULL }))));
    assert_eq!(tries(late), 0);

    let mut gate = Gate::open(Strategy::Paper, situation.clone());
    assert!(!gate.receive(&batch(&situation, 0)).unwrap().capped);
    gate.budget = late;
    assert!(gate.receive(&batch(&situation, 1)).unwrap().capped);
}

#[test]
fn annealing_returns_the_best_solution_that_it_passed() {
    let situation = random_call(Block::plain(12, 2, 3), &[2; 30], 3);
    let steps = Convergence::of_plan(&Problem::foreseen_by(Some(Model::Chain), &situation, &[]), &QUICK);
    let cost = Strategy::Paper.plan(&situation, &QUICK).cost;

    assert!(steps.gate_bays.iter().any(|step| step.cost > step.best));
    assert_eq!([cost.pairs, cost.gate_bays], [steps.pairs, steps.gate_bays].map(|steps| steps.last().unwrap().best));
}
