//! Trucks of one or two boxes, from customers who each have their own lateness.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::{WEEK, any_short_box, block_for, lone_call, normal, stream, time};
use crate::forecast::{Hours, PastArrival, Random};
use crate::simulate::{Arrival, Case, Container, PastVoyage};
use crate::terminal::Terms;
use crate::yard::{Rotation, Time, Weight};

/// Windows open over four days.
const RECEIVING: Hours = 96.0;
/// A window is this long, and longer for each box.
const WINDOW: Hours = 2.0;
const WINDOW_A_BOX: Hours = 0.6;
/// A booking's size is log-normal: half have three boxes or fewer, and a few have dozens.
const LOG_SIZE: (f64, f64) = (1.05, 1.1);
const LARGEST_BOOKING: u32 = 40;
/// The deviation of the customers' mean lateness.
const LATENESS: Hours = 3.5;
/// How far a booking strays from its customer's mean, for the steady customers and for the others.
const STEADY: Hours = 1.0;
const ERRATIC: Hours = 8.0;
const STEADY_SHARE: f64 = 0.65;
/// Of the trucks that have a second box to bring. It makes about 15% of all trucks.
const TWO_BOXES: f64 = 0.18;
/// Slots for each booked box, which leaves the block nearly 90% full.
const ROOM: f64 = 1.12;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Trucks {
    /// Booked, all 20 ft.
    pub boxes: u32,
    pub customers: usize,
    pub past_calls: usize,
    /// The share of booked boxes that never come.
    pub no_shows: f64,
    /// Boxes that nobody booked.
    pub walk_ins: u32,
    /// The deviation of real from booked weight.
    pub weight_noise_kg: f64,
}

struct Customer {
    name: String,
    lateness: Hours,
    spread: Hours,
}

/// A booking, with the time and the number of boxes of each of its trucks.
type Delivery = (Terms, Vec<(Time, u32)>);

impl Trucks {
    pub const TIDY: Self =
        Self { boxes: 400, customers: 40, past_calls: 6, no_shows: 0.0, walk_ins: 0, weight_noise_kg: 0.0 };
    pub const MESSY: Self = Self { no_shows: 0.08, walk_ins: 20, weight_noise_kg: 1500.0, ..Self::TIDY };

    pub fn generate(&self, seed: u64) -> Case {
        let random = &mut stream("trucks", seed);
        let customer = |index| Customer {
            name: format!("C{index:03}"),
            lateness: normal(random, 0.0, LATENESS),
            spread: if random.random_bool(STEADY_SHARE) { STEADY } else { ERRATIC },
        };
        let customers: Vec<Customer> = (0..self.customers.max(1)).map(customer).collect();
        let mut call = lone_call();
        let past_call = |weeks_ago| remembered(weeks_ago, &self.week(weeks_ago, &customers, &call.rotation, random));
        let history = (1..=self.past_calls).rev().map(past_call).collect();

        let mut arrivals = Vec::new();
        for (entry, trucks) in self.week(0, &customers, &call.rotation, random) {
            for (arrived_at, boxes) in trucks {
                let weighed = |_| {
                    let kg = normal(random, entry.weight_kg.kg().into(), self.weight_noise_kg);
                    Container { weight_kg: Some(Weight::nearest(kg)), ..Container::default() }
                };
                let (booking, containers) = (Some(entry.reference.clone()), (0..boxes).map(weighed).collect());
                arrivals.push(Arrival { call: call.id.clone(), booking, arrived_at, containers });
            }
            call.bookings.push(entry);
        }
        arrivals.extend((0..self.walk_ins).map(|_| Arrival {
            call: call.id.clone(),
            booking: None,
            arrived_at: time(random.random_range(0.0..RECEIVING)),
            containers: vec![Container::stating(any_short_box(&call.rotation, random))],
        }));
        arrivals.sort_by_key(|arrival| arrival.arrived_at);
        let block = block_for(((f64::from(self.boxes) * ROOM) as u32).max(self.boxes + self.walk_ins));
        Case { family: "trucks".into(), blocks: vec![block], calls: vec![call], history, arrivals, ..Case::default() }
    }

    fn week(
        &self,
        weeks_ago: usize,
        customers: &[Customer],
        rotation: &Rotation,
        random: &mut Random,
    ) -> Vec<Delivery> {
        let (mut deliveries, mut unbooked) = (Vec::new(), self.boxes);
        while let Some(customer) = customers.choose(random).filter(|_| unbooked > 0) {
            let size = normal(random, LOG_SIZE.0, LOG_SIZE.1).exp().round() as u32;
            let count = size.clamp(1, LARGEST_BOOKING).min(unbooked);
            unbooked -= count;
            let from = random.random_range(0.0..RECEIVING) - WEEK * weeks_ago as f64;
            let until = from + WINDOW + WINDOW_A_BOX * f64::from(count);
            let late = normal(random, customer.lateness, customer.spread);
            let mut coming = (0..count).filter(|_| !random.random_bool(self.no_shows)).count() as u32;
            let mut trucks = Vec::new();
            while coming > 0 {
                let boxes = coming.min(1 + u32::from(random.random_bool(TWO_BOXES)));
                trucks.push((time(late + random.random_range(from..until)), boxes));
                coming -= boxes;
            }
            let facts = any_short_box(rotation, random);
            let entry = Terms {
                customer: Some(customer.name.clone()),

                count,
                expected_at: Some(time(from)),
                expected_until: Some(time(until)),
                ..Terms::new(format!("B{:03}", deliveries.len()), facts.port, facts.cargo, facts.weight)
            };
            deliveries.push((entry, trucks));
        }
        deliveries
    }
}

fn remembered(weeks_ago: usize, deliveries: &[Delivery]) -> PastVoyage {
    let mut arrivals = Vec::new();
    for (entry, trucks) in deliveries {
        arrivals.extend(trucks.iter().map(|&(arrived_at, _)| entry.remembered(arrived_at)));
    }
    arrivals.sort_by_key(|arrival: &PastArrival| arrival.arrived_at);
    PastVoyage { service: String::new(), voyage: format!("H{weeks_ago:02}"), arrivals }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tidy_traffic_brings_what_was_booked_and_messy_traffic_does_not() {
        let (tidy, messy) = (Trucks::TIDY.generate(1), Trucks::MESSY.generate(1));
        let walk_ins = messy.arrivals.iter().filter(|arrival| arrival.booking.is_none()).count();

        assert_eq!((tidy.boxes(), tidy.blocks[0].bays, walk_ins), (400, 15, 20));
        assert!((350..385).contains(&(messy.boxes() - walk_ins)));
    }
}
