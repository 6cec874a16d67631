//! Records as the yard and the planner see them.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::{CallState, Workspace};
use crate::forecast::{Expected, Forecast, Hours, Seen, Window, hours};
use crate::planner::{Booking, BookingId, Call, Situation};
use crate::service::{Code, Result};
use crate::store::bookings::BookingRecord;
use crate::store::calls::{CallRecord, CallStatus};
use crate::store::containers::ContainerRecord;
use crate::yard::{ContainerNumber, Port, Priority, Purpose, Rotation, Unit, Weight, Yard};

/// A block's yard, with the way back from a `Unit` to its record.
pub struct Ground {
    pub yard: Yard,
    /// By `Unit::id`.
    pub numbers: Vec<ContainerNumber>,
    /// By open call.
    pub turns: HashMap<String, u16>,
}

pub fn booking_id(call: &CallRecord, entry: u32) -> BookingId {
    call.serial << 32 | i64::from(entry)
}

/// Stock may lack a port or a weight. It then counts as the last to load, or the lightest for its port.
fn rank(rotation: &Rotation, port: Option<&Port>, weight: Option<Weight>) -> u16 {
    port.and_then(|port| rotation.rank(port, weight.unwrap_or(Weight::nearest(0.0)))).unwrap_or(0)
}

/// The booking as the forecast sees it, with `due` boxes to come.
fn expected(call: &CallRecord, booking: &BookingRecord, due: u32) -> Expected {
    let seen = booking.came.map(|came| Seen {
        first_at: hours(came.first_at),
        last_at: hours(came.last_at),
        first_turn: came.first_turn,
        last_turn: came.last_turn,
        boxes: came.boxes,
    });
    let window = Window::booked(booking.terms.expected_at, booking.terms.expected_until, call.departs_at);
    Expected { customer: booking.terms.customer.clone(), window, due, seen }
}

impl CallState {
    pub(super) fn for_planner(&self, booking: &BookingRecord, block: Option<&str>, due: u32) -> Booking {
        let terms = &booking.terms;
        Booking {
            id: booking_id(&self.record, booking.entry),
            rank: rank(&self.record.rotation, Some(&terms.port), Some(terms.weight_kg)),
            cargo: terms.cargo,
            weight: terms.weight_kg,
            pin: booking.pin.as_ref().filter(|pin| Some(&*pin.block) == block).map(|pin| pin.bays()),
            expected: expected(&self.record, booking, due),
        }
    }
}

impl Workspace {
    /// The block's open calls, the last to depart first.
    pub fn calls_in(&self, block: &str) -> Vec<&CallState> {
        let uses = |call: &&CallState| {
            call.record.status == CallStatus::Open && call.record.blocks.iter().any(|id| id == block)
        };
        let mut calls: Vec<&CallState> = self.calls.values().filter(uses).collect();
        calls.sort_by_key(|call| Reverse((call.record.departs_at, call.record.serial)));
        calls
    }

    pub fn priority(&self, turns: &HashMap<String, u16>, container: &ContainerRecord) -> Priority {
        let loads = container.call.as_ref().and_then(|call| Some((*turns.get(call)?, self.calls.get(call)?)));
        loads.map_or(Priority::STAYING, |(turn, call)| Priority {
            turn,
            rank: rank(&call.record.rotation, container.port.as_ref(), container.weight_kg),
        })
    }

    /// Fails if a box cannot stand where its record says, which is how changes to a block are checked.
    pub fn ground(&self, block: &str) -> Result<Ground> {
        let record = &self.block(block)?.record;
        let turns = self.calls_in(block).iter().map(|call| call.record.id.clone()).zip(1..).collect();
        let mut containers: Vec<&ContainerRecord> = self.containers_in(block).collect();
        containers.sort_by_key(|container| container.slot);
        let mut yard = Yard::new(record.layout.clone());
        yard.crane = record.crane_bay;
        for (id, container) in (0..).zip(&containers) {
            let stands = |&stack: &usize| {
                yard.objection(container.cargo, stack, Purpose::Record).is_none()
                    && yard.next_slot(stack) == container.slot
            };
            let stack = yard.stack_at(container.slot.spot()).filter(stands).ok_or_else(|| {
                let (number, slot) = (&container.number, container.slot);
                Code::BoxesInTheWay
                    .because(format!("{number} stands at {slot}, which would be closed or gone; move it first"))
            })?;
            yard.put(stack, Unit { id, cargo: container.cargo, priority: self.priority(&turns, container) });
        }
        Ok(Ground { yard, numbers: containers.iter().map(|container| container.number.clone()).collect(), turns })
    }

    pub fn situation(&self, block: &str, yard: Yard) -> Result<Situation> {
        let for_planner = |(call, turn): (&CallState, u16)| {
            let share = |booking: &BookingRecord| booking.shares.get(block).copied().unwrap_or(0);
            Call {
                turn,
                rotation: call.record.rotation.clone(),
                departs: hours(call.record.departs_at),
                habits: call.habits.clone(),
                conduct: call.record.tally.conduct,
                bookings: call
                    .bookings
                    .iter()
                    .map(|booking| call.for_planner(booking, Some(block), share(booking)))
                    .collect(),
            }
        };
        let calls = self.calls_in(block).into_iter().zip(1..).map(for_planner).collect();
        Ok(Situation { yard, now: self.block(block)?.record.clock.map(hours), calls })
    }

    pub fn situation_of(&self, block: &str) -> Result<Situation> {
        self.situation(block, self.ground(block)?.yard)
    }

    /// The latest planning clock among the call's blocks.
    pub fn clock(&self, call: &CallState) -> Option<Hours> {
        call.record.blocks.iter().filter_map(|id| self.blocks.get(id)?.record.clock).max().map(hours)
    }

    /// The forecast for the whole call. It numbers bookings as `call.bookings` does.
    pub fn forecast(&self, call: &CallState) -> Forecast {
        let all: Vec<Expected> =
            call.bookings.iter().map(|booking| expected(&call.record, booking, booking.due())).collect();
        let all: Vec<&Expected> = all.iter().collect();
        Forecast::new(&call.habits, call.habits.model, &all, self.clock(call), call.record.tally.conduct)
    }
}
