//! Every plan here is replayed on a `Yard`, which judges its moves.

mod cases;
pub(super) mod oracle;
mod properties;
mod queues;

use super::retrieve::fewest;
use super::*;
use crate::planner::Budget;
use crate::yard::{Block, Cargo, CraneWork, Length, Lift, Priority, Purpose, Slot, Unit, Yard};

#[derive(Debug)]
struct LoadOut {
    moves: Vec<Lift>,
    work: CraneWork,
}

/// The order of the call that loads. Its boxes' `rank` is their place in the loading order.
const LOADING: u16 = 9;

pub(super) fn order(unit: &Unit) -> Option<u32> {
    (unit.priority.call_order == LOADING).then_some(unit.priority.rank.into())
}

pub(super) fn loads(place: u16) -> Unit {
    Unit { id: 0, cargo: Cargo::plain(Length::Twenty), priority: Priority { call_order: LOADING, rank: place } }
}

/// A box of another call. The greater `call_order` leaves sooner.
fn stays(call_order: u16) -> Unit {
    Unit { priority: Priority { call_order, rank: 0 }, ..loads(0) }
}

/// Stacks are given in the yard's order, each from the ground up. Boxes get ids from 0 in that order.
pub(super) fn yard_of(block: Block, stacks: &[&[Unit]]) -> Yard {
    let mut yard = Yard::new(block);
    let units = stacks.iter().enumerate().flat_map(|(stack, units)| units.iter().map(move |&unit| (stack, unit)));
    for ((stack, unit), id) in units.zip(0..) {
        yard.put(stack, Unit { id, ..unit });
    }
    yard
}

/// By the search for the fewest relocations alone.
fn plan(yard: &Yard, is_late: bool) -> Result<LoadOut, Stuck> {
    fewest::plan(yard, &order, &|| is_late).map(|moves| LoadOut { work: CraneWork::of(yard.crane, &moves), moves })
}

fn audited_plan(yard: &Yard) -> Result<LoadOut, Stuck> {
    plan(yard, false).inspect(|load_out| audit(yard, load_out))
}

/// By the clock, at full effort with the other search beside it.
fn audited_loading(yard: &Yard, effort: f64) -> Result<LoadOut, Stuck> {
    let mut steps = vec![None; yard.all_boxes().map(|(_, unit)| unit.id as usize + 1).max().unwrap_or(0)];
    yard.all_boxes().for_each(|(_, unit)| steps[unit.id as usize] = order(unit));
    let loading = load(&[yard], &vec![steps], &Budget { effort, ..Budget::FULL });
    let loading = loading.map_err(|(_, stuck)| stuck)?;
    let load_out = LoadOut { moves: loading.lifts.iter().map(|dug| dug.lift).collect(), work: loading.work[0] };
    audit(yard, &load_out);
    Ok(load_out)
}

fn audit(before: &Yard, load_out: &LoadOut) {
    let (mut yard, mut travel, mut last_place) = (before.clone(), 0, 0);
    let mut drive = |yard: &mut Yard, slot: Slot| {
        travel += std::mem::replace(&mut yard.crane, slot.bay).distance(slot.bay);
        yard.stack_at(slot.spot()).unwrap()
    };
    for &step in &load_out.moves {
        let (Lift::Relocate { id, from, .. } | Lift::Load { id, from }) = step else { panic!("{step:?}") };
        let source = drive(&mut yard, from);
        let unit = yard.take(source).unwrap();
        assert_eq!((unit.id, yard.next_slot(source)), (id, from), "{step:?} does not lift the top box");
        if let Lift::Relocate { to, .. } = step {
            let target = drive(&mut yard, to);
            assert_ne!(source, target);
            assert_eq!(yard.objection(unit.cargo, target, Purpose::Dig), None, "{step:?}");
            assert_eq!(yard.put(target, unit), to);
        } else {
            let place = order(&unit).expect("a staying box was loaded");
            assert!(place >= std::mem::replace(&mut last_place, place), "{step:?} is out of turn");
        }
    }
    assert!(yard.all_boxes().all(|(_, unit)| order(unit).is_none()), "a box was left behind");

    assert_eq!(travel, load_out.work.loading_bays);
}
