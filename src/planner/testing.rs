//! Small situations for tests, and a gate that checks every answer against the yard's rules.

use std::collections::HashMap;

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};

use super::*;
use crate::forecast::{Conduct, Expected, Hours, Random, Window};
use crate::yard::{
    Bay, BayRange, Block, Cargo, CraneRoute, Length, LoadingOrder, Priority, Rotation, Row, Spot, Unit, Weight, Yard,
};

/// Enough to run every part of a search.
pub const QUICK: Budget = Budget { effort: 0.02, ..Budget::FULL };

/// Due at some time in the first hundred hours. `situation` gives it an id.
pub fn booking(cargo: Cargo, rank: u16, due: u32) -> Booking {
    let expected = Expected { customer: None, window: Window { from: 0.0, until: 100.0 }, due, seen: None };
    Booking { id: 0, rank, cargo, weight: Weight::nearest(15_000.0), pin: None, expected, due_in_all: due, excess: 0 }
}

pub fn due_at(mut booking: Booking, hour: Hours) -> Booking {
    booking.expected.window = Window { from: hour, until: hour };
    booking
}

/// An empty block. Calls are listed from the last to depart, and bookings are numbered from 0 across them.
pub fn situation(block: Block, calls: Vec<Vec<Booking>>) -> Situation {
    let ports = ["SGSIN", "AEJEA", "NLRTM", "DEHAM"].map(|port| port.parse().unwrap()).into();
    let rotation = Rotation { ports, weight_class_limits_kg: vec![10_000, 20_000] };
    let mut ids = 0..;
    let call = |(bookings, call_order): (Vec<Booking>, u16)| Call {
        id: call_order.into(),
        loading_order: LoadingOrder::ByPort,
        quay_cranes: 1,
        stow_plan: None,
        uses_block: true,
        call_order,
        rotation: rotation.clone(),
        departs: 200.0 - 50.0 * f64::from(call_order),
        habits: Default::default(),
        conduct: Conduct::default(),
        forecast: None,
        bookings: bookings.into_iter().map(|booking| Booking { id: ids.next().unwrap(), ..booking }).collect(),
    };
    Situation { yard: Yard::new(block), now: None, calls: calls.into_iter().zip(1..).map(call).collect() }
}

/// Two calls of every kind of cargo, in a block with some of every rule, which they may overfill.
pub fn awkward(seed: u64) -> Situation {
    let random = &mut Random::seed_from_u64(seed);
    let mut block = Block::plain(random.random_range(1..=9), random.random_range(1..=3), random.random_range(1..=4));
    let mut some_bays = |chance| {
        random.random_bool(chance).then(|| (1..=block.bays).filter(|_| random.random_bool(0.5)).map(Bay).collect())
    };
    (block.reefer_bays, block.dangerous_bays, block.overhang_bays) = (some_bays(0.4), some_bays(0.4), some_bays(0.4));
    block.closed_bays = some_bays(0.1).unwrap_or_default();
    block.closed_stacks.extend(random.random_bool(0.3).then_some(Spot { bay: Bay(block.bays), row: Row(1) }));
    block.reefer_tiers = random.random_bool(0.4).then(|| random.random_range(1..=block.tiers));
    block.digging_slots = if random.random_bool(0.3) { random.random_range(0..block.tiers) } else { 0 };
    block.costs.loading_travel = random.random_bool(0.8);
    block.costs.start_s = if seed % 5 == 4 { 40.0 } else { 0.0 };
    let special = if random.random_bool(0.7) { 0.15 } else { 0.0 };
    let mut any_booking = |_| {
        let cargo = Cargo {
            length: *[Length::Twenty, Length::Twenty, Length::Forty, Length::FortyFive].choose(random).unwrap(),
            reefer: random.random_bool(special),
            imo_class: random.random_bool(special).then(|| ["3", "8"].choose(random).unwrap().parse().unwrap()),
            other_imo_classes: Default::default(),
            out_of_gauge: random.random_bool(special),
            empty: false,
        };
        let from = random.random_range(1..=block.bays);
        let pin = random.random_bool(special).then_some(BayRange { from_bay: Bay(from), to_bay: Bay(from + 2) });
        let booking = Booking { pin, ..booking(cargo, random.random_range(0..12), random.random_range(1..=5)) };
        if seed.is_multiple_of(2) { due_at(booking, random.random_range(0.0..100.0)) } else { booking }
    };
    let calls = vec![(0..5).map(&mut any_booking).collect(), (0..4).map(&mut any_booking).collect()];
    let mut situation = situation(Block { one_length_per_bay: seed % 4 == 1, ..block }, calls);
    if !seed.is_multiple_of(3) {
        situation.calls[0].loading_order = LoadingOrder::StowPlan;
        situation.calls[0].quay_cranes = (seed % 3) as u16;
    }
    situation
}

/// Every booked box, in trucks of up to `most`, in a random order.
pub fn trucks(situation: &Situation, most: usize, seed: u64) -> Vec<Vec<Incoming>> {
    let mut trucks = Vec::new();
    let mut ids = 0..;
    for call in &situation.calls {
        for booking in &call.bookings {
            let priority = Priority { call_order: call.call_order, rank: booking.rank };
            let one = |id| Incoming { unit: Unit { id, cargo: booking.cargo, priority }, booking: Some(booking.id) };
            let boxes: Vec<Incoming> = ids.by_ref().take(booking.expected.due as usize).map(one).collect();
            trucks.extend(boxes.chunks(most).map(<[_]>::to_vec));
        }
    }
    trucks.shuffle(&mut Random::seed_from_u64(seed));
    trucks
}

impl Strategy {
    pub fn plan(self, situation: &Situation, budget: &Budget) -> Plan {
        self.plan_among(&[BlockInput { situation, plan: &Plan::default(), boxes: &[], backlog_s: 0.0 }], budget)
            .remove(0)
    }

    pub fn receive(
        self,
        situation: &Situation,
        plan: &Plan,
        boxes: &[Incoming],
        budget: &Budget,
    ) -> Result<Answer, NoRoom> {
        let chosen = self.receive_among(&[BlockInput { situation, plan, boxes, backlog_s: 0.0 }], budget);
        chosen.map(|(_, answer)| answer).map_err(|mut refusals| refusals.remove(0).1)
    }
}

pub struct Gate {
    pub situation: Situation,
    pub plan: Plan,
    pub budget: Budget<'static>,
    pub gate_bays: u32,
    strategy: Strategy,
    arrival_no: u64,
}

impl Gate {
    pub fn open(strategy: Strategy, situation: Situation) -> Self {
        Self::open_with(strategy, situation, QUICK)
    }

    pub fn open_with(strategy: Strategy, situation: Situation, budget: Budget<'static>) -> Self {
        let plan = strategy.plan(&situation, &budget);
        check_plan(&situation, &plan);
        Self { situation, plan, budget, gate_bays: 0, strategy, arrival_no: 0 }
    }

    pub fn receive(&mut self, truck: &[Incoming]) -> Result<Answer, NoRoom> {
        let mut after = self.situation.clone();
        self.arrival_no += 1;
        let now = self.arrival_no as Hours / 10.0;
        after.now = Some(now);
        for booking in after.calls.iter_mut().flat_map(|call| &mut call.bookings) {
            let own = truck.iter().filter(|incoming| incoming.booking == Some(booking.id));
            own.for_each(|_| booking.expected.record(now, self.arrival_no));
            booking.due_in_all = booking.expected.due;
        }
        let answer = self.strategy.receive(&after, &self.plan, truck, &self.budget)?;

        let mut waiting: HashMap<u32, Unit> = truck.iter().map(|incoming| (incoming.unit.id, incoming.unit)).collect();
        for placement in &answer.placements {
            let unit = waiting.remove(&placement.id).expect("each box is placed once");
            set_down(&mut after.yard, unit, placement.slot);
        }
        assert!(waiting.is_empty(), "a box was lost");
        let bays = answer.placements.iter().map(|placement| placement.slot.bay);
        assert_eq!(answer.route, CraneRoute::through(after.yard.crane, bays));
        after.yard.crane = answer.route.end();
        check_plan(&after, &answer.plan);
        self.gate_bays += answer.route.distance_bays;
        (self.situation, self.plan) = (after, answer.plan.clone());
        Ok(answer)
    }
}

fn set_down(yard: &mut Yard, unit: Unit, slot: crate::yard::Slot) {
    let stack = yard.stack_at(slot.spot()).expect("the slot is in the block");
    assert_eq!(yard.objection(unit.cargo, stack, crate::yard::Purpose::Receive), None, "{unit:?} at {slot}");
    assert_eq!(yard.put(stack, unit), slot);
}

/// The plan can be carried out in its order, accounts for each booked box once, and states its true rehandles.
pub fn check_plan(situation: &Situation, plan: &Plan) {
    let (mut yard, mut due) = (situation.yard.clone(), HashMap::new());
    for call in &situation.calls {
        for booking in &call.bookings {
            let unit = Unit {
                id: 0,
                cargo: booking.cargo,
                priority: Priority { call_order: call.call_order, rank: booking.rank },
            };
            due.insert(booking.id, (unit, booking.expected.due));
        }
    }
    for reservation in &plan.reservations {
        let (unit, left) = due.get_mut(&reservation.booking).unwrap();
        *left -= 1;
        set_down(&mut yard, *unit, reservation.slot);
    }
    plan.unplaced.iter().for_each(|(booking, count)| due.get_mut(booking).unwrap().1 -= count);
    assert!(due.values().all(|&(_, left)| left == 0), "a booked box is neither planned nor listed as unplaced");
    // A box with no call leaves before any other.
    let leaves = |unit: &Unit| (unit.priority == Priority::UNKNOWN, unit.priority);
    let blocks =
        |stack, (tier, unit): (usize, &Unit)| yard.below(stack, tier).any(|below| leaves(below) > leaves(unit));
    let blocking =
        yard.stacks().map(|stack| yard.boxes(stack).iter().enumerate().filter(|&one| blocks(stack, one)).count());
    assert_eq!(plan.cost.blocking as usize, blocking.sum::<usize>());
}
