//! Seeded days of another system's moves, sent in disorder.

use std::collections::BTreeMap;

use chrono::TimeDelta;
use rand::seq::{IteratorRandom, SliceRandom};
use rand::{RngExt, SeedableRng};

use crate::forecast::Random;
use crate::terminal::*;
use crate::yard::{Block, Cargo, ContainerNumber, Length, LiftKind, Priority, Purpose, Slot, Time, Unit, Yard};

const BLOCKS: [&str; 2] = ["A", "B"];

type Ground = BTreeMap<ContainerNumber, (String, Slot)>;

fn layout() -> Block {
    Block::plain(4, 2, 3)
}

fn number(id: u32) -> ContainerNumber {
    format!("TSTU{id:07}").parse().unwrap()
}

/// Any moves that are physically possible, with the ground that they leave.
fn day(random: &mut Random) -> (Vec<Reported>, Ground) {
    let mut yards = BLOCKS.map(|_| Yard::new(layout()));
    let mut moves = Vec::new();
    for id in 0..80 {
        let from = random.random_range(0..2);
        let stack = yards[from].stacks().choose(random).filter(|_| random.random_bool(0.6));
        let lifted = stack.and_then(|stack| yards[from].take(stack));
        let length = if random.random_bool(0.4) { Length::Forty } else { Length::Twenty };
        let unit = lifted.unwrap_or(Unit { id, cargo: Cargo::plain(length), priority: Priority::UNKNOWN });
        let block = random.random_range(0..2);
        let yard = &mut yards[block];
        let free = yard.stacks().filter(|&stack| yard.objection(unit.cargo, stack, Purpose::Record).is_none());
        let stack = free.choose(random).filter(|_| lifted.is_none() || random.random_bool(0.6));
        let to = stack.map(|stack| yard.put(stack, unit));
        let kind = match (lifted, to) {
            (None, None) => continue,
            (None, _) => LiftKind::Receive,
            (_, None) => LiftKind::Deliver,
            _ => LiftKind::Relocate,
        };
        let declared =
            Declared { number: number(unit.id), booking: None, port: None, weight: None, stated: unit.cargo.into() };
        moves.push(Reported {
            at: Time::UNIX_EPOCH + TimeDelta::days(20_000) + TimeDelta::minutes(id.into()),
            kind,
            facts: Listed { declared, particulars: Particulars::default(), onward_call: None },
            call: None,
            to: to.map(|slot| Destination { slot, block: Some(BLOCKS[block].into()) }.into()),
            truck_arrived_at: None,
        });
    }
    let mut ground = Ground::new();
    for (block, yard) in BLOCKS.iter().zip(&mut yards) {
        while let Some((stack, unit)) = yard.stacks().find_map(|stack| Some((stack, yard.take(stack)?))) {
            ground.insert(number(unit.id), (block.to_string(), yard.next_slot(stack)));
        }
    }
    (moves, ground)
}

/// The record after the moves, each of which must leave one that can stand. With it come the lifts and the warnings.
fn followed(moves: &[Reported]) -> (Ground, usize, Vec<String>) {
    let mut terminal = Terminal::default();
    for id in BLOCKS {
        terminal.blocks.insert(id.into(), BlockState::new(BlockRecord::new(id, layout(), Time::default())));
    }
    let mut past = PastLifts::default();
    let mut warnings = Vec::new();
    let mut lifts = 0;
    for one in moves {
        terminal.now = terminal.now.max(one.at);
        let outcome = terminal.follow(one, &mut past, &Known::default(), &mut warnings).unwrap();
        assert!(!matches!(outcome, Followed::Refused(_)), "{outcome:?}");
        lifts += terminal.finish().unwrap().lifts.len();
        assert!(BLOCKS.iter().all(|block| terminal.yard(block).is_ok()));
    }
    (terminal.containers.into_values().map(|one| (one.number, (one.block, one.slot))).collect(), lifts, warnings)
}

#[test]
fn moves_in_order_leave_the_ground_with_no_word_of_a_missing_one() {
    for seed in 0..50 {
        let (moves, ground) = day(&mut Random::seed_from_u64(seed));

        assert_eq!(followed(&moves), (ground, moves.len(), Vec::new()), "seed {seed}");
    }
}

#[test]
fn moves_that_come_late_and_twice_count_once_and_leave_the_same_ground() {
    for seed in 0..200 {
        let random = &mut Random::seed_from_u64(seed);
        let (moves, ground) = day(random);
        let mut sent = moves.clone();
        for _ in 0..8 {
            let late = sent.remove(random.random_range(0..sent.len()));
            sent.insert(random.random_range(sent.len() / 2..=sent.len()), late);
        }
        sent.extend(moves.iter().step_by(7).cloned());

        let (record, lifts, warnings) = followed(&sent);

        // A block that seemed too full has lost a box, and has said so.
        if warnings.iter().all(|warning| !warning.contains("no room left")) {
            assert_eq!(record, ground, "seed {seed}");
        }
        assert_eq!(lifts, moves.len(), "seed {seed}");
    }
}

#[test]
fn any_part_of_the_moves_in_any_order_leaves_a_record_that_can_stand() {
    for seed in 0..100 {
        let random = &mut Random::seed_from_u64(seed);
        let (mut moves, _) = day(random);
        moves.shuffle(random);
        moves.truncate(50);

        let (_, lifts, warnings) = followed(&moves);

        assert!(lifts == moves.len() && warnings.iter().any(|warning| warning.contains("is missing")), "seed {seed}");
    }
}
