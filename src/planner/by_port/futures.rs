//! Sampled futures: the booked boxes in a drawn order, less no-shows, with walk-ins and real weights.

use rand::RngExt;
use rand_distr::StandardNormal;

use crate::forecast::{Coming, Hours, Random};
use crate::planner::problem::{ItemId, Problem, Source};
use crate::yard::{Priority, Weight};

/// Futures that are weighed together: as many 16-bit numbers as one 512-bit register holds.
pub const LANES: usize = 32;

/// Times are sorted as integers, in steps far finer than any forecast, with the booking in the low bits.
const TICKS_AN_HOUR: f64 = 1_048_576.0;
const BOOKING_BITS: u32 = 24;
/// Ticks count from this long before the first booked box, so that none is negative.
const LEAD: Hours = 10_000.0;

/// One box of a future.
#[derive(Debug, Clone, Copy)]
pub struct Event {
    pub at: Hours,
    /// The k-th box of a booking to come is its k-th item. A walk-in has the cargo of this item.
    pub item: ItemId,
    pub is_booked: bool,
    /// By its real weight.
    pub level: usize,
}

/// It begins with the boxes at the gate.
pub type Future = Vec<Event>;

pub struct Sampler<'a> {
    problem: &'a Problem<'a>,
    /// Every booking of every call, with its items in order.
    bookings: Vec<(Source, Vec<ItemId>)>,
    /// Where each call's bookings begin.
    starts: Vec<usize>,
    origin: Hours,
    /// Whether there are no-shows, walk-ins and weight drift.
    is_messy: bool,
}

impl<'a> Sampler<'a> {
    pub fn new(problem: &'a Problem<'a>, is_messy: bool) -> Self {
        let mut bookings = Vec::new();
        let mut starts = Vec::new();
        for (call, entry) in problem.situation.calls.iter().enumerate() {
            starts.push(bookings.len());
            bookings.extend((0..entry.bookings.len()).map(|booking| (Source { call, booking }, Vec::new())));
        }
        for (id, item) in problem.items.iter().enumerate().skip(problem.at_gate_count) {
            if let Some(source) = item.source {
                bookings[starts[source.call] + source.booking].1.push(id);
            }
        }
        let origin = problem.items.get(problem.at_gate_count).map_or(0.0, |first| first.at - LEAD);
        Self { problem, bookings, starts, origin, is_messy }
    }

    /// `LANES` futures, each cut off after `horizon` boxes beyond those at the gate.
    pub fn futures(&self, horizon: usize, random: &mut Random) -> Vec<Future> {
        let mut boxes = Vec::new();
        let mut keys = Vec::new();
        let future = |_| {
            keys.clear();
            (0..self.starts.len()).for_each(|call| self.draw(call, &mut boxes, &mut keys, random));
            if horizon < keys.len() {
                keys.select_nth_unstable(horizon);
                keys.truncate(horizon);
            }
            keys.sort_unstable();
            self.events(&keys, random)
        };
        (0..LANES).map(future).collect()
    }

    /// Adds a sort key for each box of the call that comes. A walk-in's booking is counted from the end of the list.
    fn draw(&self, call: usize, boxes: &mut Vec<Coming>, keys: &mut Vec<u64>, random: &mut Random) {
        let forecast = &self.problem.forecasts[call];
        let key = |at: Hours, booking: usize| {
            (((at - self.origin) * TICKS_AN_HOUR) as u64).min(u64::MAX >> BOOKING_BITS) << BOOKING_BITS | booking as u64
        };
        boxes.clear();
        forecast.sample(random, boxes);
        for together in boxes.chunk_by(|a, b| a == b) {
            let Coming { at, booking } = together[0];
            if !self.is_messy || random.random::<f64>() < forecast.shows(booking) {
                keys.extend(together.iter().map(|_| key(at, self.starts[call] + booking as usize)));
            }
        }
        let walk_ins = forecast.rates.walk_in_rate.min(1.0) * boxes.len() as f64 + random.random::<f64>();
        for _ in 0..if self.is_messy { walk_ins as usize } else { 0 } {
            let [when, like] = [(); 2].map(|()| boxes[random.random_range(0..boxes.len())]);
            keys.push(key(when.at, self.bookings.len() + self.starts[call] + like.booking as usize));
        }
    }

    fn events(&self, keys: &[u64], random: &mut Random) -> Future {
        let items = &self.problem.items;
        let mut events = Vec::with_capacity(self.problem.at_gate_count + keys.len());
        let present = |item: ItemId| Event { at: f64::MIN, item, is_booked: true, level: items[item].level };
        events.extend((0..self.problem.at_gate_count).map(present));
        let mut come = vec![0; self.bookings.len()];
        events.extend(keys.iter().map(|key| {
            let at = self.origin + (key >> BOOKING_BITS) as f64 / TICKS_AN_HOUR;
            let booking = (key & ((1 << BOOKING_BITS) - 1)) as usize;
            let Some((source, own)) = self.bookings.get(booking) else {
                let item = self.bookings[booking - self.bookings.len()].1[0];
                return Event { at, item, is_booked: false, level: items[item].level };
            };
            let item = own[come[booking]];
            come[booking] += 1;
            Event { at, item, is_booked: true, level: self.weighed(item, *source, random) }
        }));
        events
    }

    fn weighed(&self, item: ItemId, source: Source, random: &mut Random) -> usize {
        let item = &self.problem.items[item];
        let rates = self.problem.forecasts[source.call].rates;
        if !(self.is_messy && rates.weights_drift()) {
            return item.level;
        }
        let drift = rates.weight_drift_kg + rates.weight_spread_kg * random.sample::<f64, _>(StandardNormal);
        let weight = Weight::nearest(f64::from(self.problem.booking(source).weight.kg()) + drift);
        let rank = self.problem.situation.calls[source.call].rotation.reweighed(item.unit.priority.rank, weight);
        if rank == item.unit.priority.rank {
            item.level
        } else {
            self.problem.level(Priority { rank, ..item.unit.priority })
        }
    }
}
