//! A call's blocks as another strategy would have stacked them.
//!
//! A replay starts from the stock, and sets down every box that is in those blocks now or waits there, of any call, in
//! the order in which it came. Boxes that have left meanwhile are not replayed, which leaves that strategy more room.

use std::collections::BTreeMap;

use uuid::Uuid;

use crate::forecast::{Expected, Window, hours};
use crate::planner::{BlockInput, Booking, Budget, Plan, Practice, Strategy};
use crate::terminal::state::records::GateIn;
use crate::terminal::state::situation::rank;
use crate::terminal::{
    BlockRecord, BlockState, BlockYard, CallRecord, ContainerRecord, Declared, Known, Result, Search, Tally, Terminal,
    Terms, Truck,
};
use crate::yard::{Bay, Cargo, CraneWork, Priority, Rates, Slot, Unit, Weight};

/// A box of the call at the gate: the number of its arrival, and the crane's work for it.
pub type Received = (u64, CraneWork);

pub struct Replay {
    /// Of the call's blocks, in its order.
    pub yards: Vec<BlockYard>,
    pub received: Vec<Received>,
}

type Came<'a> = (GateIn, &'a ContainerRecord);

fn received(gate: GateIn, travel_bays: u32, slot: Slot, rates: &Rates) -> Received {
    let (gate_moves, gate_rows) = (travel_bays.min(1), 2 * u32::from(slot.row.0));
    (gate.arrival_no, CraneWork { gate_bays: travel_bays, gate_moves, gate_rows, ..CraneWork::default() }.priced(rates))
}

/// A box whose call was cancelled counts as stock.
fn came(record: &ContainerRecord) -> Option<Came<'_>> {
    Some((record.gate.filter(|_| record.call.is_some())?, record))
}

fn is_one_truck(a: &Came, b: &Came) -> bool {
    (a.0.version, &a.1.block, &a.1.call) == (b.0.version, &b.1.block, &b.1.call)
}

impl Terminal {
    /// As it really was.
    pub(in crate::terminal) fn received(&self, call: &str) -> Vec<Received> {
        let rates = |record: &ContainerRecord| &self.blocks[&record.block].record.layout.costs;
        self.containers_of(call)
            .filter_map(came)
            .map(|(gate, one)| received(gate, gate.travel_bays, one.slot, rates(one)))
            .collect()
    }

    /// The blocks as they were before their first arrival, with no calls yet.
    fn at_the_start<'a>(&self, blocks: impl Iterator<Item = &'a String>) -> Terminal {
        let mut start = Terminal::default();
        for id in blocks {
            let mut record = BlockRecord { crane_bay: Bay(1), clock: None, ..self.blocks[id].record.clone() };
            // No crane would confirm a replay's jobs.
            record.layout.confirm_jobs = false;
            start.blocks.insert(id.clone(), BlockState::new(record));
            let mut stock: Vec<_> = self.containers_in(id).filter(|record| came(record).is_none()).cloned().collect();
            stock.sort_by_key(|record| record.slot);
            for (mut record, tier) in
                stock.chunk_by(|a, b| a.slot.spot() == b.slot.spot()).flat_map(|stack| stack.iter().cloned().zip(1..))
            {
                (record.slot.tier.0, record.entry) = (tier, None);
                start.containers.insert(record.number.clone(), record);
            }
        }
        start
    }

    /// Each box stays in its block, since category stacking has no way of its own to choose one.
    pub(in crate::terminal) fn under_category(&self, call: &CallRecord, budget: &Budget) -> Option<Replay> {
        let mut replay = Replay { yards: Vec::new(), received: Vec::new() };
        for block in call.all_blocks() {
            let mut coming: Vec<Came> = self.in_or_at(block).filter_map(came).collect();
            coming.sort_by_key(|&(gate, one)| (gate.version, &one.call));
            let mut terminal = self.booked_by_cargo(block, &coming).ok()?;
            for boxes in coming.chunk_by(is_one_truck) {
                let (gate, first) = boxes[0];
                let declared = |&(_, one): &Came| Declared { booking: Some(one.cargo.to_string()), ..one.into() };
                let (id, boxes) = (first.call.clone()?, boxes.iter().map(declared).collect());
                let truck = Truck {
                    id: Uuid::nil(),
                    call: id,
                    booking: None,
                    at: gate.at,
                    received_at: gate.at,
                    plate: None,
                    boxes,
                };
                let arrival = terminal.arrive(&truck, &Known::default(), |request| {
                    (request.put_to(&Strategy::Category, budget), Search::FULL)
                });
                arrival.ok().filter(|_| !(budget.out_of_time)())?;
                let placed = truck
                    .boxes
                    .iter()
                    .filter(|_| truck.call == call.id)
                    .filter_map(|one| came(&terminal.containers[&one.number]));
                let rates = &self.blocks[block].record.layout.costs;
                replay.received.extend(placed.map(|(now, one)| received(gate, now.travel_bays, one.slot, rates)));
            }
            replay.yards.push(terminal.yard(block).ok()?);
        }
        Some(replay)
    }

    /// One block at the start. Category stacking must keep ground for other kinds of box, and needs no more of a booking.
    fn booked_by_cargo(&self, block: &String, coming: &[Came]) -> Result<Terminal> {
        let mut start = self.at_the_start([block].into_iter());
        let is_mixed = coming.windows(2).any(|pair| pair[0].1.cargo != pair[1].1.cargo);
        for call in self.calls_in(block) {
            let mut kinds: BTreeMap<Cargo, Terms> = BTreeMap::new();
            for (_, one) in coming.iter().filter(|(_, one)| is_mixed && one.call.as_ref() == Some(&call.record.id)) {
                let Some((port, weight)) = one.port.clone().zip(one.weight_kg) else { continue };
                kinds
                    .entry(one.cargo)
                    .or_insert_with(|| Terms::new(one.cargo.to_string(), port, one.cargo, weight))
                    .count += 1;
            }
            let (blocks, stray_blocks, tally) = (vec![block.clone()], Vec::new(), Tally::default());
            let record = CallRecord { blocks, stray_blocks, tally, loading: None, ..call.record.clone() };
            start.put_call(record, Default::default(), Some(kinds.into_values().collect()))?;
        }
        start.finish().map(|_| start)
    }

    /// It chooses the blocks too, and knows how many boxes of each kind will come.
    pub(in crate::terminal) fn under_practice(&self, call: &CallRecord, budget: &Budget) -> Option<Replay> {
        let blocks: Vec<&String> = call.all_blocks().collect();
        let start = Terminal { calls: self.calls.clone(), ..self.at_the_start(blocks.iter().copied()) };
        let mut coming: Vec<Came> = blocks.iter().flat_map(|block| self.in_or_at(block)).filter_map(came).collect();
        coming.sort_by_key(|&(gate, one)| (gate.believed_at(), gate.version, &one.block, &one.call, one.slot));
        let kind = |one: &ContainerRecord| {
            let call = &self.calls[one.call.as_deref().unwrap_or_default()].record;
            (call.serial, rank(&call.rotation, one.port.as_ref(), one.weight_kg), one.cargo)
        };
        let mut kinds = BTreeMap::new();
        coming.iter().for_each(|(_, one)| kinds.entry(kind(one)).or_insert((0, 0, &one.block)).1 += 1);
        kinds.values_mut().zip(0..).for_each(|(booked, id)| booked.0 = id);
        let window =
            Window { from: hours(coming.first()?.0.believed_at()), until: hours(coming.last()?.0.believed_at()) };

        let mut yards = blocks.iter().map(|block| start.yard(block).ok()).collect::<Option<Vec<_>>>()?;
        let mut situations = Vec::new();
        for (&block, standing) in blocks.iter().zip(&yards) {
            let mut situation = start.situation_on(block, standing.yard.clone()).ok()?;
            for planned in &mut situation.calls {
                let booking = |(&(_, rank, cargo), &(id, count, home)): (&(i64, u16, Cargo), &(i64, u32, &String))| {
                    let expected =
                        Expected { customer: None, window, due: if home == block { count } else { 0 }, seen: None };
                    Booking {
                        id,
                        rank,
                        cargo,
                        weight: Weight::nearest(0.0),
                        pin: None,
                        expected,
                        due_in_all: count,
                        excess: 0,
                    }
                };
                planned.bookings = kinds.iter().filter(|(kind, _)| kind.0 == planned.id).map(booking).collect();
                (planned.habits, planned.conduct) = Default::default();
            }
            situations.push(situation);
        }
        let plan = &Plan::default();
        let inputs: Vec<BlockInput> =
            situations.iter().map(|situation| BlockInput { situation, plan, boxes: &[], backlog_s: 0.0 }).collect();
        let trucks: Vec<Vec<_>> = coming
            .chunk_by(is_one_truck)
            .map(|boxes| boxes.iter().map(|(_, one)| kinds[&kind(one)].0).collect())
            .collect();

        let mut own = Vec::new();
        for (&(gate, one), (block, stack)) in coming.iter().zip(Practice::replay(&inputs, &trucks, budget)?) {
            let BlockYard { yard, numbers, call_orders, .. } = &mut yards[block];
            let priority = Priority { call_order: call_orders[one.call.as_ref()?], rank: kind(one).1 };
            let slot = yard.put(stack, Unit { id: numbers.len() as u32, cargo: one.cargo, priority });
            let travel_bays = std::mem::replace(&mut yard.crane, slot.bay).distance(slot.bay);
            numbers.push(one.number.clone());
            own.extend(
                (one.call.as_ref() == Some(&call.id)).then(|| received(gate, travel_bays, slot, &yard.block().costs)),
            );
        }
        Some(Replay { yards, received: own })
    }
}
