use rand::SeedableRng;

use super::*;
use crate::planner::testing::{Gate, QUICK, booking, due_at, situation, trucks};
use crate::planner::{Booking, Incoming, Situation, Strategy};
use crate::yard::{Block, Cargo, Length, Weight};

const STEADY: Budget = Budget { effort: 0.1, ..Budget::FULL };

/// Sixty boxes in a scrambled order of loading.
fn bookings() -> impl Iterator<Item = Booking> {
    (0..20).map(|index| booking(Cargo::plain(Length::Twenty), index * 7 % 12, 3))
}

fn by_appointment() -> Situation {
    let bookings = bookings().zip(1..).map(|(booking, position)| due_at(booking, f64::from(position) / 10.0));
    situation(Block::plain(8, 3, 3), vec![bookings.collect()])
}

fn at_any_time() -> Situation {
    situation(Block::plain(8, 3, 3), vec![bookings().collect()])
}

fn seconds(strategy: Strategy, situation: Situation, trucks: &[Vec<Incoming>]) -> f64 {
    let mut gate = Gate::open_with(strategy, situation, STEADY);
    trucks.iter().for_each(|truck| _ = gate.receive(truck).unwrap());
    gate.situation.yard.loading_cost().total_s + 2.0 * f64::from(gate.gate_bays)
}

#[test]
fn the_plan_is_followed_only_where_the_order_is_predictable() {
    let favours_plan =
        |situation| Memory::read(&Strategy::Lookahead.plan(&situation, &STEADY).learnt.memory).favours_plan();

    assert_eq!([favours_plan(by_appointment()), favours_plan(at_any_time())], [true, false]);
}

#[test]
fn it_beats_best_fit_when_appointments_are_kept() {
    let mut trucks = trucks(&by_appointment(), 3, 0);
    trucks.sort_by_key(|truck| truck[0].booking);
    let [own, simple] =
        [Strategy::Lookahead, Strategy::BestFit].map(|strategy| seconds(strategy, by_appointment(), &trucks));

    assert!(own < 0.9 * simple, "{own} {simple}");
}

#[test]
fn it_beats_best_fit_when_trucks_come_in_any_order() {
    let total =
        |strategy| (0..4).map(|seed| seconds(strategy, at_any_time(), &trucks(&at_any_time(), 1, seed))).sum::<f64>();
    let [own, simple] = [Strategy::Lookahead, Strategy::BestFit].map(total);

    assert!(own < simple, "{own} {simple}");
}

#[test]
fn out_of_time_it_still_answers_and_says_so() {
    for situation in [by_appointment(), at_any_time()] {
        let mut gate = Gate::open(Strategy::Lookahead, situation);
        let trucks = trucks(&gate.situation, 3, 0);
        assert!(!gate.receive(&trucks[0]).unwrap().capped);
        gate.budget = Budget { out_of_time: &|| true, ..QUICK };

        assert!(gate.receive(&trucks[1]).unwrap().capped);
    }
}

#[test]
fn futures_have_the_no_shows_walk_ins_and_weights_that_the_call_has_shown() {
    let mut situation = situation(Block::plain(20, 6, 5), vec![vec![booking(Cargo::plain(Length::Twenty), 1, 100)]]);
    let conduct = &mut situation.calls[0].conduct;
    for kg in [10_000.0, 20_000.0].repeat(390) {
        conduct.record(Some(Weight::nearest(15_000.0)), Weight::nearest(kg));
    }
    (conduct.no_shows, conduct.walk_ins) = (200.0, 100.0);
    let problem = Problem::new(&situation, &[]);
    let events = Sampler::new(&problem, true).futures(usize::MAX, &mut Random::seed_from_u64(1)).concat();
    let mean = |test: &dyn Fn(&Event) -> bool| events.iter().filter(|event| test(event)).count() / futures::LANES;

    assert!((77..=83).contains(&mean(&|event| event.is_booked)));
    assert!((9..=10).contains(&mean(&|event| !event.is_booked)));
    // A class reaches one standard deviation either side of the booked weight, so about a third fall outside.
    assert!((22..=28).contains(&mean(&|event| event.level != problem.items[0].level)));
}
