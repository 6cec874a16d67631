//! What holds under every strategy.

use rand::{RngExt, SeedableRng};

use super::Proposal;
use super::place::piles::{Pile, Piles};
use super::problem::Problem;
use super::testing::*;
use super::*;
use crate::forecast::Random;
use crate::yard::Length::{Forty, Twenty};
use crate::yard::testing::unit;
use crate::yard::{Bay, BayRange, Block, Cargo, Length, Objection, Priority, Purpose, Unit, Yard};

fn plain(length: Length, rank: u16, due: u32) -> Booking {
    booking(Cargo::plain(length), rank, due)
}

fn walk_in(unit: Unit) -> Incoming {
    Incoming { unit, booking: None }
}

/// By trying every stack and order.
fn fits(yard: &Yard, truck: &[Incoming]) -> bool {
    let first_fits = |first: usize| {
        yard.stacks().filter(|&stack| yard.accepts(truck[first].unit.cargo, stack)).any(|stack| {
            let (mut yard, mut rest) = (yard.clone(), truck.to_vec());
            yard.put(stack, rest.remove(first).unit);
            fits(&yard, &rest)
        })
    };
    truck.is_empty() || (0..truck.len()).any(first_fits)
}

#[test]
fn answers_and_plans_are_legal_and_only_a_truck_that_cannot_fit_is_refused() {
    for (strategy, seed) in Strategy::ALL.into_iter().flat_map(|strategy| (0..40).map(move |seed| (strategy, seed))) {
        let mut gate = Gate::open(strategy, awkward(seed));
        let mut trucks = trucks(&gate.situation, 2, seed);
        // One truck brings boxes of two bookings, and another brings boxes that nobody booked.
        let extra = trucks.pop().unwrap()[0];
        trucks[3].push(extra);
        trucks[1].iter_mut().for_each(|incoming| incoming.booking = None);
        for truck in trucks {
            let was_refused = gate.receive(&truck).is_err();
            assert!(!was_refused || !fits(&gate.situation.yard, &truck), "{strategy} refused on seed {seed}");
        }
    }
}

/// Fills a part of the yard with boxes that stay, wherever they can physically stand.
fn stock_real_stacks(yard: &mut Yard, seed: u64) {
    let random = &mut Random::seed_from_u64(seed);
    for id in 1000..1000 + yard.stacks().len() as u32 {
        let cargo = Cargo::plain([Twenty, Twenty, Forty, Length::FortyFive][random.random_range(0..4)]);
        let stack = random.random_range(yard.stacks());
        if yard.objection(cargo, stack, Purpose::Record).is_none() {
            yard.put(stack, Unit { id, cargo, priority: Priority::UNKNOWN });
        }
    }
}

#[test]
fn answers_and_plans_are_legal_among_real_stacks() {
    for (strategy, seed) in Strategy::ALL.into_iter().flat_map(|strategy| (0..40).map(move |seed| (strategy, seed))) {
        let mut situation = awkward(seed);
        stock_real_stacks(&mut situation.yard, seed);
        let mut gate = Gate::open(strategy, situation);
        for truck in trucks(&gate.situation, 2, seed) {
            let was_refused = gate.receive(&truck).is_err();
            assert!(!was_refused || !fits(&gate.situation.yard, &truck), "{strategy} refused on seed {seed}");
        }
    }
}

#[test]
fn a_plan_made_for_another_block_does_no_harm() {
    for (strategy, seed) in Strategy::ALL.into_iter().flat_map(|strategy| (0..12).map(move |seed| (strategy, seed))) {
        let mut gate = Gate::open(strategy, awkward(seed));
        let memory = [f32::NAN, f32::INFINITY, -1e30, 7.0].repeat(seed as usize);
        let weights = ["leaving", "on_others", "gone"].map(String::from).into_iter().zip(memory.clone()).collect();
        let fit = Some(Fit { revision: u32::MAX, weights, variant: 999 });
        gate.plan = Plan {
            learnt: Learnt { memory, fit, expected_share: Some(f32::NAN) },
            ..Strategy::BestFit.plan(&awkward(seed + 100), &QUICK)
        };
        check_plan(&gate.situation, &repair_plan(&gate.situation, &gate.plan));
        let truck = &trucks(&gate.situation, 1, seed)[0];

        assert_eq!(
            Strategy::BestFit.receive(&gate.situation, &gate.plan, truck, &QUICK).is_ok(),
            fits(&gate.situation.yard, truck)
        );
        assert_eq!(fits(&gate.situation.yard, truck), gate.receive(truck).is_ok());
    }
}

#[test]
fn mixed_lengths_fill_a_block_to_its_last_slot() {
    for (strategy, seed) in Strategy::ALL.into_iter().flat_map(|strategy| (0..3).map(move |seed| (strategy, seed))) {
        let bookings = (0..6).flat_map(|rank| [plain(Twenty, rank, 4), plain(Forty, 2 * rank, 2)]).collect();
        let mut gate = Gate::open(strategy, situation(Block::plain(8, 2, 3), vec![bookings]));
        assert_eq!(gate.plan.unplaced, [], "{strategy}");
        for truck in trucks(&gate.situation, 2, seed) {
            assert!(gate.receive(&truck).is_ok(), "{strategy}");
        }
        let refusal = gate.receive(&[walk_in(Unit { id: 77, ..unit(Twenty, 0) })]).unwrap_err();

        assert_eq!(refusal, NoRoom { id: 77, objections: vec![(Objection::Full, 12), (Objection::GroundTaken, 4)] });
    }
}

#[test]
fn a_box_that_nobody_booked_takes_a_reserved_slot() {
    for strategy in Strategy::ALL {
        let mut gate = Gate::open(strategy, situation(Block::plain(2, 1, 2), vec![vec![plain(Forty, 0, 2)]]));
        let answer = gate.receive(&[walk_in(unit(Twenty, 0))]).unwrap();

        assert_eq!(answer.plan.unplaced, [(0, 2)], "{strategy}");
    }
}

#[test]
fn special_bays_are_saved_until_ordinary_boxes_have_nowhere_else() {
    let reefer = Cargo { reefer: true, ..Cargo::plain(Twenty) };
    for (strategy, ordinary) in Strategy::ALL.into_iter().flat_map(|strategy| [(strategy, 8), (strategy, 12)]) {
        let block = Block { reefer_bays: Some(vec![Bay(1), Bay(2)]), ..Block::plain(4, 2, 2) };
        let bookings = (0..ordinary).map(|rank| plain(Twenty, rank, 1)).chain([booking(reefer, 3, 4)]).collect();
        let mut gate = Gate::open(strategy, situation(block, vec![bookings]));
        let mut trucks = trucks(&gate.situation, 1, 1);
        trucks.sort_by_key(|truck| truck[0].unit.cargo.reefer);
        let bays: Vec<Bay> = trucks.iter().map(|truck| gate.receive(truck).unwrap().placements[0].slot.bay).collect();

        let in_reefer_bays = bays[..ordinary.into()].iter().filter(|&&bay| bay <= Bay(2)).count();
        assert_eq!(in_reefer_bays, usize::from(ordinary) - 8, "{strategy}");
    }
}

#[test]
fn no_ground_is_kept_for_boxes_that_a_departure_makes_room_for() {
    let peak_count = |hour| {
        let calls = vec![vec![due_at(plain(Forty, 0, 3), hour)], vec![due_at(plain(Twenty, 0, 8), 10.0)]];
        Problem::new(&situation(Block::plain(4, 2, 2), calls), &[]).peak_count()
    };

    // The second call leaves at hour 100.
    assert_eq!([peak_count(90.0), peak_count(110.0)], [11, 8]);
}

#[test]
fn a_pin_holds_until_its_bays_are_full() {
    let pin = BayRange { from_bay: Bay(2), to_bay: Bay(2) };
    for strategy in Strategy::ALL {
        let bookings = vec![Booking { pin: Some(pin), ..plain(Twenty, 0, 5) }, plain(Twenty, 1, 6)];
        let mut gate = Gate::open(strategy, situation(Block::plain(4, 2, 2), vec![bookings]));
        let mut inside = Vec::new();
        for truck in trucks(&gate.situation, 1, 3) {
            let bay = gate.receive(&truck).unwrap().placements[0].slot.bay;
            inside.extend((truck[0].booking == Some(0)).then_some(bay == Bay(2)));
        }

        assert_eq!(inside, [true, true, true, true, false], "{strategy}");
    }
}

#[test]
fn answers_depend_on_neither_threads_nor_ids() {
    let slots = |strategy, seed, threads, renamed: fn(i64) -> i64| {
        let mut situation = awkward(seed);
        situation.calls.iter_mut().flat_map(|call| &mut call.bookings).for_each(|entry| entry.id = renamed(entry.id));
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let (mut gate, mut slots) = (Gate::open(strategy, situation), Vec::new());
            for mut truck in trucks(&gate.situation, 3, seed) {
                truck.iter_mut().for_each(|incoming| incoming.unit.id = renamed(incoming.unit.id.into()) as u32);
                slots.extend(gate.receive(&truck).iter().flat_map(|answer| &answer.placements).map(|put| put.slot));
                slots.extend(gate.plan.reservations.iter().map(|reservation| reservation.slot));
            }
            slots
        })
    };
    for (strategy, seed) in Strategy::ALL.into_iter().flat_map(|strategy| (0..4).map(move |seed| (strategy, seed))) {
        assert_eq!(slots(strategy, seed, 1, |id| id), slots(strategy, seed, 3, |id| 900 - 7 * id), "{strategy}");
    }
}

#[test]
fn settling_moves_only_the_reservations_of_a_bay_that_closed() {
    let bookings = (0..4).map(|rank| due_at(plain(Twenty, rank, 3), rank.into())).collect();
    let mut situation = situation(Block::plain(5, 1, 3), vec![bookings]);
    let before = Strategy::Category.plan(&situation, &QUICK);
    situation.yard = Yard::new(Block { closed_bays: vec![Bay(2)], ..Block::plain(5, 1, 3) });
    let after = repair_plan(&situation, &before);

    let moved: Vec<_> = after.reservations.iter().filter(|kept| !before.reservations.contains(kept)).collect();
    assert!(moved.len() == 3 && moved.iter().all(|moved| moved.booking == 1 && moved.slot.bay == Bay(5)), "{moved:?}");
}

#[test]
fn every_exchange_that_a_layout_allows_is_legal() {
    let (random, mut allowed) = (&mut Random::seed_from_u64(1), 0);
    for situation in (0..150).map(awkward) {
        let problem = Problem::new(&situation, &[]);
        let mut piles = Piles::new(&problem, problem.make_legal(&problem.blank()).unwrap());
        for _ in 0..200 {
            let [one, other] = [(); 2].map(|()| random.random_range(situation.yard.stacks()));
            let items = piles.pile(one).items().chain(piles.pile(other).items());
            let (left, right): (Vec<_>, Vec<_>) = items.partition(|_| random.random());
            let exchange = [(one, Pile::of(left).unwrap()), (other, Pile::of(right).unwrap())];
            if one != other && piles.allows(&exchange) {
                piles.apply(&exchange);
                allowed += 1;
            }
        }
        let mut yard = situation.yard.clone();
        for (item, stack) in problem.laid(piles.assignment()) {
            assert!(yard.accepts(problem.items[item].unit.cargo, stack));
            yard.put(stack, problem.items[item].unit);
        }
        check_plan(&situation, &problem.plan(Proposal::new(piles.assignment().clone())));
    }
    assert!(allowed > 2000, "{allowed}");
}

#[test]
fn a_strategy_has_one_name_in_text_and_json() {
    for strategy in Strategy::ALL {
        assert_eq!(strategy.to_string().parse(), Ok(strategy));
        assert_eq!(serde_json::to_value(strategy).unwrap(), strategy.to_string());
    }
}

#[test]
fn a_plan_too_large_to_try_every_stack_still_gives_each_box_a_legal_slot() {
    let bookings = (0..12).map(|rank| booking(Cargo::plain([Twenty, Forty][usize::from(rank) % 2]), rank, 150));
    let situation = situation(Block::plain(60, 10, 5), vec![bookings.collect()]);

    let plan = repair_plan(&situation, &Plan::default());

    check_plan(&situation, &plan);
    assert_eq!((plan.reservations.len(), plan.unplaced.len()), (1800, 0));
}
