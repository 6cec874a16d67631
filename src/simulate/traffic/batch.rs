//! The paper's traffic: each customer brings all its boxes at once, and some swap places from week to week.

use std::ops::{Range, RangeInclusive};

use rand::RngExt;
use rand::seq::SliceRandom;

use super::{TIERS, WEEK, any_short_box, block_for, lone_call, stream, time};
use crate::forecast::{Hours, PastArrival, Random};
use crate::simulate::{Arrival, Case, Container, PastVoyage};
use crate::terminal::Terms;

/// Appointments are spread evenly over three days.
const RECEIVING: Hours = 72.0;
/// The orders that a run keeps coming back to.
const POPULAR_ORDERS: usize = 6;
/// The share of weeks in which a run comes in an order of pure chance.
const ODD_WEEKS: f64 = 0.2;
/// The chance that a popular order is followed by its usual successor.
const HABIT: f64 = 0.7;

#[derive(Debug, Clone, PartialEq)]
pub struct Batches {
    pub customers: usize,
    /// The boxes of one customer.
    pub boxes: RangeInclusive<u32>,
    /// Stretches of neighbouring customers whose order varies.
    pub runs: usize,
    /// The customers of all runs together, shared evenly among them.
    pub unpunctual: usize,
    pub past_calls: usize,
}

impl Batches {
    pub const FOREIGN: Self = Self { customers: 40, boxes: 4..=30, runs: 2, unpunctual: 16, past_calls: 30 };
    pub const MIXED: Self = Self { customers: 70, boxes: 1..=12, runs: 3, unpunctual: 24, past_calls: 30 };
    pub const DOMESTIC: Self = Self { customers: 120, boxes: 1..=4, runs: 4, unpunctual: 32, past_calls: 30 };

    /// One call, in a block with little more than a stack to spare.
    pub fn generate(&self, seed: u64) -> Case {
        let random = &mut stream("batches", seed);
        let customer = |index: usize| format!("C{index:03}");
        let appointment = |place: usize, weeks_ago: usize| {
            time(RECEIVING * place as f64 / self.customers as f64 - WEEK * weeks_ago as f64)
        };
        let mut call = lone_call();
        for index in 0..self.customers {
            let facts = any_short_box(&call.rotation, random);
            call.bookings.push(Terms {
                customer: Some(customer(index)),

                count: random.random_range(self.boxes.clone()),
                expected_at: Some(appointment(index, 0)),
                ..Terms::new(format!("B{index:03}"), facts.port, facts.cargo, facts.weight)
            });
        }

        let mut runs: Vec<Run> = (0..self.runs).map(|run| Run::new(self.places(run, random), random)).collect();
        let mut next_order = || {
            let mut order: Vec<usize> = (0..self.customers).collect();
            runs.iter_mut().for_each(|run| order[run.places.clone()].copy_from_slice(&run.next_week(random)));
            order.into_iter().enumerate()
        };
        let past_call = |weeks_ago| {
            let arrival = |(place, index)| PastArrival {
                customer: customer(index),
                expected_at: Some(appointment(index, weeks_ago)),
                expected_until: None,
                arrived_at: appointment(place, weeks_ago),
            };
            let arrivals = next_order().map(arrival).collect();
            PastVoyage { service: String::new(), voyage: format!("H{weeks_ago:02}"), arrivals }
        };
        let history = (1..=self.past_calls).rev().map(past_call).collect();
        let arrival = |(place, index): (usize, usize)| Arrival {
            call: call.id.clone(),
            booking: Some(call.bookings[index].reference.clone()),
            arrived_at: appointment(place, 0),
            containers: vec![Container::default(); call.bookings[index].count as usize],
        };
        let arrivals = next_order().map(arrival).collect();
        let block = block_for(call.bookings.iter().map(|entry| entry.count).sum::<u32>() + u32::from(TIERS));
        Case { family: "batch".into(), blocks: vec![block], calls: vec![call], history, arrivals, ..Case::default() }
    }

    /// Each run lies in its own stretch of the order, short of its end so that two runs do not merge.
    fn places(&self, run: usize, random: &mut Random) -> Range<usize> {
        let share = |total: usize| total * run / self.runs..total * (run + 1) / self.runs;
        let stretch = share(self.customers);
        let length = share(self.unpunctual).len().min(stretch.len());
        let start = stretch.start + random.random_range(0..(stretch.len() - length).max(1));
        start..start + length
    }
}

/// Neighbouring customers whose order follows a Markov chain.
struct Run {
    places: Range<usize>,
    /// Each popular order, with the index of the one that usually follows it.
    popular: Vec<(Vec<usize>, usize)>,
    state: usize,
}

impl Run {
    fn new(places: Range<usize>, random: &mut Random) -> Self {
        let order = |_| (shuffled(places.clone(), random), random.random_range(0..POPULAR_ORDERS));
        Self { popular: (0..POPULAR_ORDERS).map(order).collect(), places, state: 0 }
    }

    fn next_week(&mut self, random: &mut Random) -> Vec<usize> {
        let usual = self.popular[self.state].1;
        self.state = if random.random_bool(HABIT) { usual } else { random.random_range(0..POPULAR_ORDERS) };
        match random.random_bool(ODD_WEEKS) {
            true => shuffled(self.places.clone(), random),
            false => self.popular[self.state].0.clone(),
        }
    }
}

fn shuffled(places: Range<usize>, random: &mut Random) -> Vec<usize> {
    let mut order: Vec<usize> = places.collect();
    order.shuffle(random);
    order
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn only_the_unpunctual_customers_ever_miss_their_appointment() {
        for (runs, unpunctual) in [(2, 6), (1, 16), (6, 16), (0, 0)] {
            let case = Batches { runs, unpunctual, ..Batches::FOREIGN }.generate(1);
            let past = case.history.iter().flat_map(|call| &call.arrivals);
            let late = past.filter(|arrival| arrival.expected_at != Some(arrival.arrived_at));

            assert_eq!(late.map(|arrival| &arrival.customer).collect::<HashSet<_>>().len(), unpunctual);
        }
    }
}
