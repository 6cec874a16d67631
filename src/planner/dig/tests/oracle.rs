//! Random yards, and answers by brute force that share nothing with the planner.

use std::collections::{HashSet, VecDeque};

use proptest::prelude::*;

use super::{loads, order, stays};
use crate::yard::{Bay, Block, Cargo, Length, Purpose, Row, Spot, Unit, Yard};

/// A block with plugs in its first half, and perhaps a closed stack.
pub fn block(bays: u16, rows: u16, tiers: u16) -> impl Strategy<Value = Block> {
    (1..=tiers, proptest::bool::weighted(0.2)).prop_map(move |(plugs, closed)| Block {
        reefer_bays: Some((1..=bays.div_ceil(2)).map(Bay).collect()),
        reefer_tiers: Some(plugs),
        closed_stacks: closed.then_some(Spot { bay: Bay(bays), row: Row(rows) }).into_iter().collect(),
        ..Block::plain(bays, rows, tiers)
    })
}

fn unit() -> impl Strategy<Value = Unit> {
    let departure = prop_oneof![4 => (0..7u16).prop_map(loads), 1 => (0..3u16).prop_map(stays)];
    let length = prop_oneof![6 => Just(Length::Twenty), 3 => Just(Length::Forty), 1 => Just(Length::FortyFive)];
    (departure, length, 0..24usize).prop_map(|(unit, length, special)| {
        let imo_class = ["3", "8"].get(special).map(|class| class.parse().unwrap());
        Unit {
            cargo: Cargo {
                imo_class,
                reefer: matches!(special, 2 | 3),
                out_of_gauge: special == 4,
                ..Cargo::plain(length)
            },
            ..unit
        }
    })
}

/// Up to `boxes` of every sort, in stacks of one length. They break other rules, as recorded stock may.
pub fn yard(block: impl Strategy<Value = Block>, boxes: usize) -> impl Strategy<Value = Yard> {
    stacked(block, boxes, true)
}

/// Up to `boxes` of every sort, wherever they can physically stand.
pub fn real_yard(block: impl Strategy<Value = Block>, boxes: usize) -> impl Strategy<Value = Yard> {
    stacked(block, boxes, false)
}

fn stacked(block: impl Strategy<Value = Block>, boxes: usize, is_regular: bool) -> impl Strategy<Value = Yard> {
    let arrivals = proptest::collection::vec((unit(), any::<prop::sample::Index>()), boxes / 2..=boxes);
    (block, arrivals, any::<prop::sample::Index>()).prop_map(move |(block, arrivals, crane)| {
        let mut yard = Yard::new(block);
        yard.crane = Bay(1 + crane.index(yard.block().bays.into()) as u16);
        for (unit, choice) in arrivals {
            let id = yard.all_boxes().count() as u32;
            let fits = |&stack: &usize| {
                yard.objection(unit.cargo, stack, Purpose::Record).is_none()
                    && !(is_regular && yard.pattern_objection(unit.cargo.length, stack).is_some())
            };
            let open: Vec<_> = yard.stacks().filter(fits).collect();
            if !open.is_empty() {
                yard.put(*choice.get(&open), Unit { id, ..unit });
            }
        }
        yard
    })
}

/// The stacks whose top box may load now, or `None` once all have loaded.
fn free_to_load(yard: &Yard) -> Option<Vec<usize>> {
    let due = yard.all_boxes().filter_map(|(_, unit)| order(unit)).min()?;
    Some(yard.stacks().filter(|&stack| yard.boxes(stack).last().and_then(order) == Some(due)).collect())
}

/// Breadth first over every legal move. `None` if the boxes cannot be got out.
pub fn fewest_relocations(yard: &Yard) -> Option<usize> {
    let (mut queue, mut seen) = (VecDeque::from([(yard.clone(), 0)]), HashSet::new());
    while let Some((mut yard, relocations)) = queue.pop_front() {
        let boxes: Vec<_> = yard.all_boxes().map(|(stack, unit)| (stack, unit.cargo, order(unit))).collect();
        if !seen.insert(boxes) {
            continue;
        }
        let Some(free) = free_to_load(&yard) else { return Some(relocations) };
        for from in yard.stacks() {
            let Some(unit) = yard.take(from) else { continue };
            if free.contains(&from) {
                queue.push_front((yard.clone(), relocations));
            }
            for to in yard.stacks().filter(|&to| to != from && yard.objection(unit.cargo, to, Purpose::Dig).is_none()) {
                let mut next = yard.clone();
                next.put(to, unit);
                queue.push_back((next, relocations + 1));
            }
            yard.put(from, unit);
        }
    }
    None
}

/// The shortest travel over every order of loading, for a yard in which no box blocks another.
pub fn least_travel(yard: &Yard) -> u32 {
    let starting_with = |stack| {
        let mut next = yard.clone();
        next.take(stack);
        next.crane = yard.bay(stack);
        yard.crane.distance(next.crane) + least_travel(&next)
    };
    free_to_load(yard).into_iter().flatten().map(starting_with).min().unwrap_or(0)
}
