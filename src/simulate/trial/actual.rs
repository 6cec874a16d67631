//! What the terminal really did: its own stacks, by the boxes' last positions, loaded by the same loader.

use std::collections::{BTreeMap, HashMap, HashSet};

use rayon::prelude::*;

use super::voyages::{MOSTLY, Voyage, loaded_at};
use super::yard::{bay_and_length, bay_numbers};
use crate::import::GateMove;
use crate::planner::Budget;
use crate::terminal::{BlockRecord, BlockState, ContainerRecord, Loading, Terminal};
use crate::yard::{Block, ContainerNumber, CraneWork, Lift, Priority, Purpose, Rates, Slot, Time, Unit, Yard};

/// A box whose position can be modelled.
struct Stood<'a> {
    logged: &'a GateMove,
    block: &'a str,
    slot: Slot,
}

/// The log's rows are told apart by where they lie in memory.
type Row = *const GateMove;

/// For each voyage most of whose boxes have a position: how many these are, and the work for them.
pub fn work(
    log: &[GateMove],
    voyages: &[Voyage],
    costs: Rates,
    budget: &Budget,
) -> BTreeMap<String, (usize, CraneWork)> {
    let numbers = bay_numbers(log.iter().filter_map(bay_and_length));
    let stood: Vec<Stood> = log
        .iter()
        .filter_map(|logged| {
            let stood = logged.stood.as_ref()?;
            let slot = Slot { bay: numbers.bay(stood.slot.bay.0, logged.cargo.length).ok()?, ..stood.slot };
            let fits =
                slot.bay.0 < Block::MOST_BAYS && slot.row.0 <= Block::MOST_ROWS && slot.tier.0 <= Block::MOST_TIERS;
            fits.then_some(Stood { logged, block: &stood.block, slot })
        })
        .collect();
    let mut blocks: BTreeMap<&str, Block> = BTreeMap::new();
    for Stood { block, slot, .. } in &stood {
        let own = blocks.entry(block).or_insert(Block { costs, ..Block::plain(2, 2, 2) });
        (own.bays, own.rows, own.tiers) =
            (own.bays.max((slot.bay.0 + 1).next_multiple_of(2)), own.rows.max(slot.row.0), own.tiers.max(slot.tier.0));
    }
    let scored = |voyage: &Voyage| Some((voyage.visit.id.clone(), load(voyage, voyages, &stood, &blocks, budget)?));
    voyages.par_iter().filter_map(scored).collect()
}

/// The voyage's blocks as it began to load: its own boxes, and those of the others that had come and not left.
fn load(
    voyage: &Voyage,
    all: &[Voyage],
    stood: &[Stood],
    blocks: &BTreeMap<&str, Block>,
    budget: &Budget,
) -> Option<(usize, CraneWork)> {
    let (visit, order) = (&voyage.visit, voyage.in_loading_order());
    let turns: HashMap<Row, usize> = order.iter().map(|&logged| std::ptr::from_ref(logged)).zip(0..).collect();
    let turn = |one: &Stood| turns.get(&std::ptr::from_ref(one.logged)).copied();
    let begins = loaded_at(order[0]).filter(|_| voyage.has_own_order).unwrap_or(visit.departs_at);
    let later = all.iter().filter(|other| other.visit.departs_at > visit.departs_at);
    let others: HashSet<Row> =
        later.flat_map(|other| other.standing_at(begins)).map(|&logged| std::ptr::from_ref(logged)).collect();

    let (mut work, mut cranes, mut yards) = (CraneWork::default(), HashMap::new(), BTreeMap::new());
    for one in stood {
        let crane = cranes.insert(one.block, one.slot.bay).unwrap_or(one.slot.bay);
        if turn(one).is_some() {
            work += CraneWork::of(crane, &[Lift::Receive { id: 0, to: one.slot }]);
            yards.entry(one.block).or_insert_with(|| Yard::new(blocks[one.block].clone()));
        }
    }
    // Last positions are of different moments, so stacks are closed up, and the voyage's own boxes have the first claim.
    let mut standing: Vec<&Stood> = stood.iter().filter(|one| turn(one).is_some()).collect();
    let taken: HashSet<_> = standing.iter().map(|one| (one.block, one.slot)).collect();
    standing.extend(
        stood
            .iter()
            .filter(|one| others.contains(&std::ptr::from_ref(one.logged)) && !taken.contains(&(one.block, one.slot))),
    );
    standing.sort_by_key(|one| (one.slot.tier, std::cmp::Reverse(turn(one))));
    let (mut terminal, mut sequence) = (Terminal::default(), Vec::new());
    for (one, id) in standing.into_iter().zip(0..) {
        let (GateMove { cargo, port, weight, .. }, Some(yard)) = (one.logged, yards.get_mut(one.block)) else {
            continue;
        };
        let stack =
            yard.stack_at(one.slot.spot()).filter(|&stack| yard.objection(*cargo, stack, Purpose::Record).is_none());
        let Some(stack) = stack else { continue };
        let number: ContainerNumber = format!("LOGU{id:07}").parse().ok()?;
        sequence.extend(turn(one).map(|turn| (turn, number.clone())));
        let slot = yard.put(stack, Unit { id, cargo: *cargo, priority: Priority::UNKNOWN });
        let record = ContainerRecord {
            call: turn(one).map(|_| visit.id.clone()),
            port: Some(port.clone()),
            weight_kg: Some(*weight),
            ..ContainerRecord::new(number.clone(), one.block.into(), slot, *cargo)
        };
        terminal.containers.insert(number, record);
    }
    if (sequence.len() as f64) < MOSTLY * order.len() as f64 {
        return None;
    }
    for (&id, yard) in &yards {
        terminal.blocks.insert(id.into(), BlockState::new(BlockRecord::new(id, yard.block().clone(), Time::default())));
    }
    terminal.put_call(visit.record(1, terminal.blocks.keys().cloned().collect()), Default::default(), None).ok()?;
    sequence.sort_unstable();
    let sequence: Vec<ContainerNumber> = sequence.into_iter().map(|(_, number)| number).collect();
    let loading = Loading {
        sequence: voyage.has_own_order.then_some(&sequence),
        stow_plan: visit.stow_plan.as_ref(),
        leave: &[],
    };
    work += terminal.work_list(&visit.id, loading, budget).ok()?.cost?;
    Some((sequence.len(), work))
}
