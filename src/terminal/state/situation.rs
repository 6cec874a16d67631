//! Records as the yard and the planner see them.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::sync::Arc;

use crate::forecast::{Expected, Forecast, Seen, Window, hours};
use crate::planner::{Booking, BookingId, Call, Situation};
use crate::terminal::{BookingRecord, CallRecord, CallState, CallStatus, Code, ContainerRecord, Result, Terminal};
use crate::yard::{
    ContainerNumber, ExpectedOrder, Port, Priority, Purpose, Rotation, Slot, StackId, Time, Unit, Weight, Yard,
};

/// A block's yard, with the way back from a `Unit` to its record.
#[derive(Clone)]
pub struct BlockYard {
    pub yard: Yard,
    /// By `Unit::id`.
    pub numbers: Vec<ContainerNumber>,
    /// By open call.
    pub call_orders: HashMap<String, u16>,
    pub expected: ExpectedOrder,
}

impl BlockYard {
    /// Takes the stack's top box out, and gives the slot that it had.
    pub(in crate::terminal) fn take(&mut self, stack: StackId) -> Slot {
        self.yard.take(stack);
        self.renumber();
        self.yard.next_slot(stack)
    }

    /// Sets a box from elsewhere down, under an id of its own.
    pub(in crate::terminal) fn put(&mut self, number: &ContainerNumber, unit: Unit, to: Slot) {
        if let Some(stack) = self.yard.stack_at(to.spot()) {
            self.yard.put(stack, Unit { id: self.numbers.len() as u32, ..unit });
            self.numbers.push(number.clone());
        }
    }

    /// Keeps only the numbers of the boxes that stand, with ids from 0.
    pub(in crate::terminal) fn renumber(&mut self) {
        self.numbers = self.yard.renumber().into_iter().map(|id| self.numbers[id as usize].clone()).collect();
    }
}

pub fn booking_id(call: &CallRecord, entry: u32) -> BookingId {
    call.serial << 32 | i64::from(entry)
}

/// Stock may lack a port or a weight. It then counts as the last to load, or the lightest for its port.
pub(in crate::terminal) fn rank(rotation: &Rotation, port: Option<&Port>, weight: Option<Weight>) -> u16 {
    port.and_then(|port| rotation.rank(port, weight.unwrap_or(Weight::nearest(0.0)))).unwrap_or(0)
}

/// The booking as the forecast sees it, with `due` boxes to come.
fn expected(call: &CallRecord, booking: &BookingRecord, due: u32) -> Expected {
    let seen = booking.came.map(|came| Seen {
        first_at: hours(came.first_at),
        last_at: hours(came.last_at),
        first_arrival_no: came.first_arrival_no,
        last_arrival_no: came.last_arrival_no,
        boxes: came.boxes,
    });
    let window = Window::booked(booking.terms.expected_at, booking.terms.expected_until, call.departs_at);
    Expected { customer: booking.terms.customer.clone(), window, due, seen }
}

impl CallState {
    pub(in crate::terminal) fn booking_for(&self, booking: &BookingRecord, block: Option<&str>, due: u32) -> Booking {
        let terms = &booking.terms;
        Booking {
            id: booking_id(&self.record, booking.entry),
            rank: rank(&self.record.rotation, Some(&terms.port), Some(terms.weight_kg)),
            cargo: terms.cargo,
            weight: terms.weight_kg,
            pin: booking.pin.as_ref().filter(|pin| Some(&*pin.block) == block).map(|pin| pin.bays()),
            expected: expected(&self.record, booking, due),
            due_in_all: booking.due(),
            excess: 0,
        }
    }

    /// The call as the planner of one block sees it.
    pub(in crate::terminal) fn in_block(&self, block: &str, call_order: u16) -> Call {
        let share = |booking: &BookingRecord| booking.shares.get(block).copied().unwrap_or(0);
        Call {
            id: self.record.serial,
            loading_order: self.record.loading_order,
            quay_cranes: self.record.quay_cranes,
            stow_plan: self.stow_plan.clone(),
            uses_block: self.record.blocks.iter().any(|own| own == block),
            call_order,
            rotation: self.record.rotation.clone(),
            departs: hours(self.record.departs_at),
            habits: self.habits.clone(),
            conduct: self.record.tally.conduct,
            bookings: self
                .bookings
                .iter()
                .map(|booking| self.booking_for(booking, Some(block), share(booking)))
                .collect(),
            forecast: None,
        }
    }

    /// The forecast for the whole call. It numbers bookings as `self.bookings` does.
    pub(in crate::terminal) fn forecast_at(&self, clock: Option<Time>) -> Forecast {
        let all: Vec<Expected> =
            self.bookings.iter().map(|booking| expected(&self.record, booking, booking.due())).collect();
        let all: Vec<&Expected> = all.iter().collect();
        Forecast::new(&self.habits, self.habits.model, &all, clock.map(hours), self.record.tally.conduct)
    }
}

impl Terminal {
    /// The block's open calls, the last to depart first.
    pub fn calls_in(&self, block: &str) -> Vec<&CallState> {
        let uses = |call: &&CallState| {
            call.record.status == CallStatus::Open && call.record.all_blocks().any(|id| id == block)
        };
        let mut calls: Vec<&CallState> = self.calls.values().filter(uses).collect();
        calls.sort_by_key(|call| Reverse((call.record.departs_at, call.record.serial)));
        calls
    }

    /// As it stands. Fails if a box cannot stand where its record says, which is how changes to a block are checked.
    pub fn yard(&self, block: &str) -> Result<BlockYard> {
        let record = &self.block(block)?.record;
        let calls = self.calls_in(block);
        let call_orders: HashMap<String, u16> = calls.iter().map(|call| call.record.id.clone()).zip(1..).collect();
        let mut containers: Vec<&ContainerRecord> = self.containers_in(block).collect();
        containers.sort_by_key(|container| container.slot);
        let mut yard = Yard::new(record.layout.clone());
        yard.crane = record.crane_bay;
        yard.team = record.team();
        let mut from_the_ground: Vec<(u32, &&ContainerRecord)> = (0..).zip(&containers).collect();
        from_the_ground.sort_by_key(|(_, container)| container.slot.tier);
        for (id, container) in from_the_ground {
            let stands = |&stack: &usize| {
                yard.objection(container.cargo, stack, Purpose::Record).is_none()
                    && yard.next_slot(stack) == container.slot
            };
            let stack = yard.stack_at(container.slot.spot()).filter(stands).ok_or_else(|| {
                let (number, place) = (&container.number, record.layout.place(container.slot, container.cargo.length));
                Code::BoxesInTheWay
                    .because(format!("{number} stands at {place}, which would be closed or gone; move it first"))
            })?;
            yard.put(stack, self.unit(id, container, &call_orders));
        }
        Ok(BlockYard {
            yard,
            numbers: containers.iter().map(|container| container.number.clone()).collect(),
            call_orders,
            expected: ExpectedOrder(
                calls.iter().map(|call| (call.record.loading_order, call.record.rotation.weight_classes())).collect(),
            ),
        })
    }

    pub(in crate::terminal) fn unit(
        &self,
        id: u32,
        container: &ContainerRecord,
        call_orders: &HashMap<String, u16>,
    ) -> Unit {
        let priority = container.call.as_ref().and_then(|call| {
            let rotation = &self.calls.get(call)?.record.rotation;
            Some(Priority {
                call_order: *call_orders.get(call)?,
                rank: rank(rotation, container.port.as_ref(), container.weight_kg),
            })
        });
        Unit { id, cargo: container.cargo, priority: priority.unwrap_or(Priority::UNKNOWN) }
    }

    pub(in crate::terminal) fn situation_on(&self, block: &str, yard: Yard) -> Result<Situation> {
        let calls =
            self.calls_in(block).into_iter().zip(1..).map(|(call, order)| call.in_block(block, order)).collect();
        Ok(Situation { yard, now: self.block(block)?.record.clock.map(hours), calls })
    }

    /// The latest planning clock among the call's blocks.
    pub(in crate::terminal) fn clock(&self, call: &CallState) -> Option<Time> {
        call.record.blocks.iter().filter_map(|id| self.blocks.get(id)?.record.clock).max()
    }

    pub fn forecast(&self, call: &CallState) -> Arc<Forecast> {
        match &call.forecast {
            Some((at, kept)) if Some(*at) == self.clock(call) && kept.is_of(&call.habits) => kept.clone(),
            _ => Arc::new(call.forecast_at(self.clock(call))),
        }
    }
}
