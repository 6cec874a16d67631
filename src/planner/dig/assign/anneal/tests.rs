//! The running cost against a plain count.

use std::collections::BTreeSet;

use super::*;

const STEPS: usize = 6;
const QUAY: Quay = Quay { cranes: 2, step_s: Some(700.0) };

/// Two blocks of four bays, each with two stacks of three boxes of three kinds.
fn boxes(random: &mut Random) -> Vec<Loaded> {
    let one = |index: usize| Loaded {
        block: index / 24,
        bay: Bay(1 + (index % 24 / 6) as u16),
        stack: index / 3 * 3..index / 3 * 3 + 3,
        neighbours: index / 6 * 6..index / 6 * 6 + 6,
        kind: Some(random.random_range(0..3)),
    };
    (0..48).map(one).collect()
}

/// The seconds of travel and waiting, and the rehandles, from the places and the chosen exits alone.
fn recount(chain: &Chain) -> (f64, i32) {
    let boxes = chain.of.boxes;
    let step = |index: usize| chain.places[index].step as usize;
    let dug_in = |index: usize| (boxes[index].stack.start..index).map(step).min().filter(|&first| first < step(index));
    let mut cranes = Vec::from_iter(chain.of.cranes.iter().map(|crane| crane.1));
    let mut worked = vec![Vec::new(); cranes.len()];
    let mut seconds = 0.0;
    for now in 0..STEPS {
        let mut busiest_s: f64 = 0.0;
        for (block, (rates, _)) in chain.of.cranes.iter().enumerate() {
            let own = || (0..boxes.len()).filter(|&index| boxes[index].block == block);
            let loads = || own().filter(|&index| step(index) == now);
            let bays = Vec::from_iter(BTreeSet::from_iter(loads().map(|index| boxes[index].bay)));
            let exit = Bay(chain.legs[block * STEPS + now].timing.exit);
            let team = chain.of.teams[block];
            let counts =
                Vec::from_iter(bays.iter().map(|&bay| loads().filter(|&index| boxes[index].bay == bay).count() as u16));
            let going_s = if bays.is_empty() {
                0.0
            } else if team.cranes > 1 {
                shared_travel_s(rates, team.cranes, &std::mem::replace(&mut worked[block], bays.clone()), &bays)
            } else {
                travel_s(rates, std::mem::replace(&mut cranes[block], exit), &bays, exit)
            };
            let lifts = loads().count() + own().filter(|&index| dug_in(index) == Some(now)).count();
            busiest_s =
                busiest_s.max((going_s + rates.rehandle_s * lifts as f64) * team.share_of_busiest(&bays, &counts));
            seconds += going_s;
        }
        seconds += if now + 1 < STEPS { QUAY.waiting_s(busiest_s) } else { 0.0 };
    }
    (seconds, (0..boxes.len()).filter_map(dug_in).count() as i32)
}

#[test]
fn the_running_cost_is_the_plain_one_after_every_trade_kept_or_undone() {
    trade_and_recount([Team::ONE; 2], 0.0);
}

#[test]
fn so_it_is_where_cranes_share_a_block() {
    trade_and_recount([Team { cranes: 2, gap: 2 }, Team::ONE], 1e-6);
}

/// A share of a step's work is no round number, so its sums are right only `within` some seconds.
fn trade_and_recount(teams: [Team; 2], within: f64) {
    let random = &mut Random::seed_from_u64(1);
    let boxes = boxes(random);
    let cranes = [(Rates { start_s: 40.0, ..Rates::default() }, Bay(1)), (Rates::default(), Bay(3))];
    let choosing = Choosing {
        boxes: &boxes,
        cranes: &cranes,
        teams: &teams,
        fitting: &[vec![0], vec![1], vec![2]],
        quay: QUAY,
        steps: STEPS,
    };
    let place = |one: &Loaded| Place {
        step: random.random_range(0..STEPS as u32),
        slot_class: one.kind.map(|kind| kind as u32),
        slot: None,
    };
    let mut chain = Chain::new(&choosing, boxes.iter().map(place).collect());
    let takers =
        [0, 1, 2].map(|kind| Vec::from_iter((0..48).filter(|&index| boxes[index as usize].kind == Some(kind))));
    let mut changes = 0;

    for _ in 0..3000 {
        let before = chain.places.clone();
        if chain.draw(&Vec::from_iter(0..48), &takers, random).is_some() {
            chain.attempt(100.0, 50.0, 300.0);
        }
        changes += u32::from(chain.places != before);
        let (seconds, rehandles) = recount(&chain);
        assert!(
            (chain.seconds - seconds).abs() <= within && chain.rehandles == rehandles,
            "{} {seconds}",
            chain.seconds
        );
    }

    assert!((100..2000).contains(&changes), "{changes}");
}
