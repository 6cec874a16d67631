//! A situation as a list of boxes to place.

use std::collections::HashMap;

use super::{Booking, BookingId, Call, Incoming, Plan, Situation};
use crate::forecast::{Forecast, Hours, Model};
use crate::yard::{BayRange, Priority, StackId, Unit, Yard};

/// An item's index in its problem.
pub type ItemId = usize;

/// A stack for each item, or `None`. Tiers follow from `Problem::laying_key`.
pub type Assignment = Vec<Option<StackId>>;

/// A booking's place in the situation. Searches use this, so that they cannot depend on a `BookingId`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Source {
    pub call: usize,
    pub booking: usize,
}

/// One box, at the gate or still to come.
#[derive(Debug, Clone, Copy)]
pub struct Item {
    pub unit: Unit,
    /// Its priority's index in `Problem::priorities`.
    pub level: usize,
    /// `None` if nobody booked it.
    pub source: Option<Source>,
    pub pin: Option<BayRange>,
    /// When it typically comes.
    pub at: Hours,
    /// Neighbours with one number come together. The boxes at the gate have 0.
    pub arrival: usize,
}

pub struct Problem<'a> {
    pub situation: &'a Situation,
    pub yard: &'a Yard,
    /// One for each call.
    pub forecasts: Vec<Forecast>,
    /// The boxes at the gate, then those still booked in their likeliest order: the paper's Q′.
    pub items: Vec<Item>,
    /// How many items are at the gate.
    pub at_gate_count: usize,
    /// How many items, from the first, the block's free slots could hold.
    pub fit_count: usize,
    /// Every priority in the yard or that an item may turn out to have, rising. The first is `Priority::UNKNOWN`.
    pub priorities: Vec<Priority>,
    sources: HashMap<BookingId, Source>,
}

impl<'a> Problem<'a> {
    pub fn new(situation: &'a Situation, incoming: &[Incoming]) -> Self {
        Self::foreseen_by(None, situation, incoming)
    }

    /// With `model` in place of the one that each call's history favours.
    pub fn foreseen_by(model: Option<Model>, situation: &'a Situation, incoming: &[Incoming]) -> Self {
        let (mut sources, mut forecasts) = (HashMap::new(), Vec::new());
        for (index, call) in situation.calls.iter().enumerate() {
            let places = call.bookings.iter().enumerate();
            sources.extend(places.map(|(booking, entry)| (entry.id, Source { call: index, booking })));
            let expected: Vec<_> = call.bookings.iter().map(|booking| &booking.expected).collect();
            let model = model.unwrap_or(call.habits.model);
            forecasts.push(match call.forecast.as_ref().filter(|made| made.model == model) {
                Some(made) => made.limited_to(expected.iter().map(|booking| booking.due).collect()),
                None => Forecast::new(&call.habits, model, &expected, situation.now, call.conduct),
            });
        }
        let (yard, at_gate_count) = (&situation.yard, incoming.len());
        let mut problem = Self {
            situation,
            yard,
            forecasts,
            items: Vec::new(),
            at_gate_count,
            fit_count: 0,
            priorities: Vec::new(),
            sources,
        };
        problem.add_at_gate(incoming);
        problem.add_booked();
        problem.number_levels();
        problem.fit_count = problem.items_within(yard.free_teu());
        problem
    }

    /// How many items, from the first, take at most so many 20 ft slots. Those at the gate always count.
    fn items_within(&self, teu: u32) -> usize {
        let mut taken = 0;
        let fits = |item: &&Item| {
            taken += item.unit.cargo.length.teu();
            taken <= teu
        };
        self.items.iter().take_while(fits).count().max(self.at_gate_count)
    }

    /// The calls that are due to leave while a later one is still receiving, soonest first.
    pub fn departures(&self) -> Vec<&'a Call> {
        let Situation { calls, now, .. } = self.situation;
        let last = calls.iter().map(|call| call.call_order).min();
        let leaves = |call: &&Call| Some(call.call_order) != last && now.is_none_or(|now| now < call.departs);
        let mut leaving: Vec<&Call> = calls.iter().filter(leaves).collect();
        leaving.sort_by_key(|call| std::cmp::Reverse(call.call_order));
        leaving
    }

    /// How many items, from the first, need as much ground as the block will at its fullest. That is fewer than
    /// `fit_count` where a departure makes room for the rest.
    pub fn peak_count(&self) -> usize {
        let teu = |unit: &Unit| unit.cargo.length.teu();
        let standing: u32 = self.yard.all_boxes().map(|(_, unit)| teu(unit)).sum();
        let (mut gone, mut peak) = (u16::MAX, 0);
        let ends =
            self.departures().into_iter().map(|call| (call.departs, call.call_order)).chain([(f64::INFINITY, 0)]);
        for (until, call_order) in ends {
            let come = self
                .items
                .iter()
                .filter(|item| item.at < until || item.unit.priority.call_order >= call_order)
                .map(|item| &item.unit);
            let units = self.yard.all_boxes().map(|(_, unit)| unit).chain(come);
            peak = units.filter(|unit| unit.priority.call_order < gone).map(teu).sum::<u32>().max(peak);
            gone = call_order;
        }
        self.items_within(peak.saturating_sub(standing)).min(self.fit_count)
    }

    fn add_at_gate(&mut self, incoming: &[Incoming]) {
        let item = |incoming: &Incoming| {
            let source = incoming.booking.and_then(|id| self.sources.get(&id).copied());
            let pin = source.and_then(|source| self.booking(source).pin);
            Item { unit: incoming.unit, level: 0, source, pin, at: self.situation.now.unwrap_or(f64::MIN), arrival: 0 }
        };
        let mut items: Vec<Item> = incoming.iter().map(item).collect();
        // What loads last goes down first, so that one truck's boxes do not bury each other.
        items.sort_by_key(|item| (self.layer(item), item.unit.priority));
        self.items = items;
    }

    fn add_booked(&mut self) {
        let (mut booked, mut boxes) = (Vec::new(), Vec::new());
        for (call, forecast) in self.forecasts.iter().enumerate() {
            forecast.typical(&mut boxes);
            booked.extend(boxes.drain(..).map(|coming| (coming.at, Source { call, booking: coming.booking as usize })));
        }
        booked.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (index, together) in booked.chunk_by(|a, b| a == b).enumerate() {
            let (at, source) = together[0];
            let booking = self.booking(source);
            let priority = Priority { call_order: self.situation.calls[source.call].call_order, rank: booking.rank };
            let unit = Unit { id: 0, cargo: booking.cargo, priority };
            let item = Item { unit, level: 0, source: Some(source), pin: booking.pin, at, arrival: index + 1 };
            self.items.extend(std::iter::repeat_n(item, together.len()));
        }
    }

    fn number_levels(&mut self) {
        let units = self.items.iter().map(|item| &item.unit).chain(self.yard.all_boxes().map(|(_, unit)| unit));
        self.priorities = units.map(|unit| unit.priority).chain([Priority::UNKNOWN]).collect();
        for (call, forecast) in self.situation.calls.iter().zip(&self.forecasts) {
            let classes = call.rotation.weight_classes();
            for booking in call.bookings.iter().filter(|_| forecast.rates.weights_drift()) {
                let ranks = (0..classes).map(|class| booking.rank - booking.rank % classes + class);
                self.priorities.extend(ranks.map(|rank| Priority { call_order: call.call_order, rank }));
            }
        }
        self.priorities.sort_unstable();
        self.priorities.dedup();
        for item in 0..self.items.len() {
            self.items[item].level = self.level(self.items[item].unit.priority);
        }
    }

    /// The index in `priorities` of a priority that is among them.
    pub fn level(&self, priority: Priority) -> usize {
        self.priorities.partition_point(|&other| other < priority)
    }

    pub fn booking(&self, source: Source) -> &'a Booking {
        &self.situation.calls[source.call].bookings[source.booking]
    }

    /// Reefers go low where high tiers have no plug, and out-of-gauge boxes on top.
    fn layer(&self, item: &Item) -> u8 {
        let needs_low_tier = item.unit.cargo.reefer && self.yard.block().reefer_tiers.is_some();
        if item.unit.cargo.out_of_gauge { 2 } else { u8::from(!needs_low_tier) }
    }

    /// Orders the items of one stack from the ground up. If any order that begins with the boxes at the gate is
    /// legal, this one is. For ordinary cargo it is the order of arrival.
    pub fn laying_key(&self, item: ItemId) -> (bool, u8, ItemId) {
        (item >= self.at_gate_count, self.layer(&self.items[item]), item)
    }

    /// A stored plan as an assignment, which may be illegal by now. A booking's stacks go to its items in order.
    pub fn recall(&self, plan: &Plan) -> Assignment {
        let mut reserved: Vec<Vec<Vec<StackId>>> =
            self.situation.calls.iter().map(|call| vec![Vec::new(); call.bookings.len()]).collect();
        for reservation in plan.reservations.iter().rev() {
            if let Some(source) = self.sources.get(&reservation.booking) {
                reserved[source.call][source.booking].extend(self.yard.stack_at(reservation.slot.spot()));
            }
        }
        self.items
            .iter()
            .map(|item| item.source.and_then(|source| reserved[source.call][source.booking].pop()))
            .collect()
    }

    pub fn blank(&self) -> Assignment {
        vec![None; self.items.len()]
    }
}
