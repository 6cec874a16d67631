//! The default planner is good, and its fast copies of the yard and of the loader agree with the real ones.

use rand::RngExt;

use super::futures::Arriving;
use super::loading::Loader;
use super::rollout::Rollout;
use super::rule::{NextBox, Scores, View};
use super::site::Kind;
use super::*;
use crate::planner::testing::{Gate, booking, due_at, situation, trucks};
use crate::planner::{Booking, Incoming, Situation, Strategy, dig};
use crate::yard::testing::unit;
use crate::yard::{
    Bay, Block, Cargo, Length, LoadingOrder, Priority, Quay, Rates, StowPlan, StowSlot, Unit, Weight, Yard,
};

const STEADY: Budget = Budget { effort: 0.1, ..Budget::FULL };
const SHIPS: u64 = 6;
const TYRES: Rates = Rates {
    rehandle_s: 120.0,
    bay_s: 3.5,
    start_s: 40.0,
    row_s: 0.0,
    loading_weight: 2.0,
    idle_weight: 1.0,
    loading_travel: true,
};

/// 96 boxes of four ports, three weight classes and two lengths, which fill 70% of the block.
fn ship() -> Situation {
    let one = |index: u16| {
        booking(Cargo::plain(if index.is_multiple_of(4) { Length::Forty } else { Length::Twenty }), index * 5 % 12, 4)
    };
    let block = Block { one_length_per_bay: true, costs: TYRES, ..Block::plain(14, 3, 4) };
    let mut situation = situation(block, vec![(0..24).map(one).collect()]);
    situation.calls[0].loading_order = LoadingOrder::StowPlan;
    situation
}

fn study_of<T>(situation: &Situation, work: impl FnOnce(&Study, &Fitted, &mut Random) -> T) -> T {
    let inputs = [BlockInput { situation, plan: &Plan::default(), boxes: &[], backlog_s: 0.0 }];
    let with_rule =
        |study: &Study, fit, random: &mut Random| work(study, &Fitted::new(study.site, &Offsets::read(&fit)), random);
    studying(Fitting::Weights(None), &inputs, &Budget::FULL, with_rule).unwrap()
}

fn unit_of(site: &Site, kind: Kind, id: u32) -> Unit {
    let group = site.groups[site.group_of(kind)];
    let rank = 3 * group.port + kind % 3;
    Unit { id, cargo: Cargo::plain(group.length), priority: Priority { call_order: 1, rank } }
}

/// A slot for each box, eight to a step.
fn stow_plan(situation: &Situation, order: &[Unit]) -> StowPlan {
    let rotation = &situation.calls[0].rotation;
    let slot = |(unit, place): (&Unit, u32)| {
        let port = &rotation.ports[usize::from(unit.priority.rank / 3)];
        StowSlot::like(place / 8, rotation, Some(port), unit.cargo.length, Some(weight(unit)))
    };
    StowPlan { slots: order.iter().zip(0..).map(slot).collect(), ..StowPlan::default() }
}

fn weight(unit: &Unit) -> Weight {
    Weight::nearest(f64::from(5_000 + 10_000 * u32::from(unit.priority.rank % 3)))
}

/// By the real loader.
fn loading_s(situation: &Situation, plan: &StowPlan) -> f64 {
    let yard = &situation.yard;
    let number = "CSQU3054383".parse().unwrap();
    let candidate = |(_, unit): (_, &Unit)| {
        let port = situation.calls[0].rotation.ports.get(usize::from(unit.priority.rank / 3));
        dig::Candidate { number: &number, port, cargo: unit.cargo, weight: Some(weight(unit)) }
    };
    let filling = dig::fill(&plan.slots, &Vec::from_iter(yard.all_boxes().map(candidate)));
    let boxes = Vec::from_iter(yard.all_boxes().map(|(_, unit)| (0, unit.id)));
    let slots = dig::choose(&[yard], &boxes, &plan.slots, &filling, Quay { cranes: 1, step_s: None }, &STEADY);
    let mut steps = vec![None; boxes.len()];
    for ((_, id), slot) in boxes.into_iter().zip(slots) {
        steps[id as usize] = slot.map(|slot| plan.slots[slot].step);
    }
    dig::load(&[yard], &vec![steps], &STEADY).unwrap().work[0].total_s
}

/// Of receiving and loading a few ships. Each one's stow plan is drawn, and shown to the gate if it `is_early`.
fn seconds(strategy: Strategy, is_early: bool) -> f64 {
    let one = |seed| {
        let mut situation = ship();
        let order = study_of(&situation, |study, _, _| {
            let all = study.site.calls[0]
                .bookings
                .iter()
                .flat_map(|&(_, due, kind)| vec![Arriving::of(kind, 0.0); due as usize]);
            let order = study.sampler.loading_orders(&Vec::from_iter(all), &mut Random::seed_from_u64(seed)).remove(0);
            Vec::from_iter(order.into_iter().map(|kind| unit_of(study.site, kind, 0)))
        });
        let plan = stow_plan(&situation, &order);
        situation.calls[0].stow_plan = is_early.then(|| plan.clone().into());
        let mut gate = Gate::open_with(strategy, situation, STEADY);
        let mut gate_s = 0.0;
        for truck in trucks(&gate.situation, 1, seed) {
            let route = gate.receive(&truck).unwrap().route;
            gate_s += TYRES.moving_s(route.moves(), route.distance_bays, 0);
        }
        gate_s + loading_s(&gate.situation, &plan)
    };
    (0..SHIPS).into_par_iter().map(one).sum()
}

#[test]
fn it_beats_practice_on_a_small_ship_and_gains_more_from_an_early_stow_plan() {
    let practice = seconds(Strategy::Practice, false);
    let [own, early] = [false, true].map(|is_early| seconds(Strategy::Lookahead, is_early));

    assert!(own < 0.97 * practice && early < own, "{early} {own} {practice}");
}

#[test]
fn a_first_plan_expects_about_what_the_ship_then_takes() {
    for strategy in [Strategy::Lookahead, Strategy::Practice] {
        let expected_s = strategy.plan(&ship(), &STEADY).expected_s();

        let taken_s = seconds(strategy, false) / SHIPS as f64;

        assert!((0.75..1.25).contains(&(expected_s / taken_s)), "{expected_s} {taken_s}");
    }
}

/// For short boxes and for long ones, in the pairs of bays that either length may still begin.
fn slots_in_empty_pairs(yard: &Yard) -> [f32; 2] {
    let mut slots = [0.0; 2];
    for bay in (1..=yard.block().bays).step_by(2).map(Bay).filter(|_| yard.block().one_length_per_bay) {
        let ground = |length| yard.stacks_in_pair(bay).filter(|&id| yard.accepts(Cargo::plain(length), id)).count();
        let own = [Length::Twenty, Length::Forty].map(|length| (ground(length) * yard.tiers()) as f32);
        if !own.contains(&0.0) {
            slots = [slots[0] + own[0], slots[1] + own[1]];
        }
    }
    slots
}

#[test]
fn the_fast_stacks_take_what_the_yard_does_and_the_best_score_is_the_least_of_all() {
    for seed in 0..12 {
        let mut situation = ship();
        let layout = Block {
            one_length_per_bay: seed % 2 == 0,
            closed_bays: vec![Bay(seed + 1)],
            ..situation.yard.block().clone()
        };
        situation.yard = Yard::new(layout);
        study_of(&situation, |&Study { site, sampler, start, .. }, rule, random| {
            let mut yard = situation.yard.clone();
            let mut stacks = start.clone();
            for arriving in sampler.future(random).boxes {
                stacks.count_in(site, &arriving);
                let unit = unit_of(site, arriving.kind, 0);
                let legal = Vec::from_iter(yard.stacks().filter(|&stack| yard.accepts(unit.cargo, stack)));
                assert!(
                    yard.stacks().filter(|&id| stacks.takes(site, id / 3, id, unit.cargo.length)).eq(legal.clone())
                );
                assert_eq!(stacks.in_empty_pairs, slots_in_empty_pairs(&yard));
                let view = View { site, stacks: &stacks, next: NextBox::new(site, &arriving) };
                let each = Scores::new(site).of_each(rule, &view, 0);
                let best = Scores::new(site).best(rule, &view, 0..1);
                assert_eq!(best.map(|best| each[best.id]), legal.iter().map(|&id| each[id]).reduce(f32::min));
                let Some(best) = best else { continue };
                let id = if random.random_bool(0.2) { legal[random.random_range(0..legal.len())] } else { best.id };
                stacks.put(site, id / 3, id, arriving.kind);
                yard.put(id, unit);
            }
        });
    }
}

#[test]
fn the_quick_loader_stays_near_the_real_one() {
    let situation = ship();
    let [quick, real] = study_of(&situation, |&Study { site, sampler, start, .. }, rule, random| {
        let mut sums = [0.0; 2];
        for _ in 0..8 {
            let future = sampler.future(random);
            let mut rollout = Rollout::of(site, start, &future);
            for arriving in &future.boxes {
                rollout.receive(rule, &mut Scores::new(site), arriving);
            }
            let mut stacked = situation.clone();
            for (id, stack) in rollout.stacks.stacks.iter().enumerate() {
                for &kind in &stack.kinds[..stack.height.into()] {
                    stacked.yard.put(id, unit_of(site, kind, stacked.yard.all_boxes().count() as u32));
                }
            }
            stacked.yard.crane.0 = 1 + rollout.stacks.cranes[0] as u16;
            let order = &future.loadings[0].1;
            let mut quick = [0.0];
            loading::load(site, &mut rollout.stacks, 0, order, Loader::Own, &mut quick);
            let plan = stow_plan(&situation, &Vec::from_iter(order.iter().map(|&kind| unit_of(site, kind, 0))));
            sums = [sums[0] + f64::from(quick[0]), sums[1] + loading_s(&stacked, &plan)];
        }
        sums
    });

    assert!((0.75..1.25).contains(&(quick / real)), "{quick} {real}");
}

#[test]
fn the_search_at_the_gate_favours_the_bay_that_the_next_trucks_need() {
    let plain = |rank, due| booking(Cargo::plain(Length::Twenty), rank, due);
    let saves_most_in = |soon: u16| {
        let bookings = [0, 3].map(|rank| due_at(plain(rank, 3), if rank == soon { 1.0 } else { 90.0 }));
        let mut situation =
            situation(Block { costs: TYRES, ..Block::plain(5, 2, 5) }, vec![[&bookings[..], &[plain(6, 0)]].concat()]);
        situation.calls[0].loading_order = LoadingOrder::StowPlan;
        situation.yard.crane.0 = 3;
        for (stack, rank) in [(2, 0), (3, 6), (6, 3), (7, 6)] {
            situation.yard.put(stack, unit(Length::Twenty, rank));
        }
        study_of(&situation, |study, rule, random| {
            let arriving = Arriving::of(study.site.calls[0].bookings[2].2, 0.0);
            let savings = next_trucks::savings(study, &Choice::new(study).now, rule, &arriving, random);
            savings.into_iter().max_by(|a, b| a.score.total_cmp(&b.score)).unwrap().bay + 1
        })
    };

    assert_eq!([0, 3].map(saves_most_in), [2, 4]);
}

/// The bay of a truck with one short box of the later call, in a block of 2 rows and 3 tiers that holds `standing`.
/// So many short and long boxes of that call are booked.
fn bay_in_a_tight_block(strategy: Strategy, bays: u16, standing: &[(usize, u16, u16)], due: [u32; 2]) -> u16 {
    let block = Block { one_length_per_bay: true, ..Block::plain(bays, 2, 3) };
    let booked = |length, due| due_at(booking(Cargo::plain(length), 0, due), 1.0);
    let later = vec![booked(Length::Twenty, due[0]), booked(Length::Forty, due[1])];
    let mut situation = situation(block, vec![later, vec![booked(Length::Twenty, 0)]]);
    for call in &mut situation.calls {
        call.loading_order = LoadingOrder::StowPlan;
    }
    for (&(stack, call_order, rank), id) in standing.iter().zip(100..) {
        let priority = Priority { call_order, rank };
        situation.yard.put(stack, Unit { id, cargo: Cargo::plain(Length::Twenty), priority });
    }
    let is_short = |truck: &Vec<Incoming>| truck[0].unit.cargo.length == Length::Twenty;
    let truck = trucks(&situation, 1, 0).into_iter().find(is_short).unwrap();
    strategy.receive(&situation, &Plan::default(), &truck, &STEADY).unwrap().placements[0].slot.bay.0
}

#[test]
fn packing_a_length_is_not_worth_a_certain_rehandle() {
    // Every stack of the first pair holds the earlier call, and one the later too. The second pair has bare ground.
    let standing = [(0, 1, 0), (0, 2, 0), (1, 2, 0), (2, 2, 0), (3, 2, 0), (4, 2, 0)];

    for strategy in [Strategy::Lookahead, Strategy::Practice] {
        let bay = bay_in_a_tight_block(strategy, 6, &standing, [1, 6]);
        assert!([3, 4].contains(&bay), "{strategy:?} chose bay {bay}");
    }
}

#[test]
fn a_length_begins_a_pair_that_it_will_need_anyway_before_it_covers_an_earlier_call() {
    // The first pair has eight slots left, all over the earlier call. The long boxes could fill both empty pairs.
    let standing = [(0, 2, 0), (1, 2, 0), (2, 2, 0), (3, 2, 0)];

    for strategy in [Strategy::Lookahead, Strategy::Practice] {
        assert!(bay_in_a_tight_block(strategy, 6, &standing, [16, 12]) > 2, "{strategy:?}");
        assert!(bay_in_a_tight_block(strategy, 6, &standing, [4, 12]) <= 2, "{strategy:?}");
    }
}

#[test]
fn where_the_rule_finds_no_way_best_fit_answers_and_says_so() {
    let mut situation = situation(
        Block { costs: TYRES, ..Block::plain(2, 1, 2) },
        vec![vec![booking(Cargo::plain(Length::Twenty), 0, 1)]],
    );
    let truck = trucks(&situation, 1, 0).remove(0);
    let is_fallback = |situation: &Situation| {
        Strategy::Lookahead.receive(situation, &Plan::default(), &truck, &STEADY).unwrap().is_fallback
    };
    assert!(!is_fallback(&situation));

    // More kinds of box than a site can number.
    situation.calls[0].rotation.weight_class_limits_kg = (0..40_000).collect();
    situation.calls[0].bookings.push(Booking { id: 1, ..booking(Cargo::plain(Length::Forty), 0, 0) });

    assert!(is_fallback(&situation));
}
