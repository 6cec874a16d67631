//! What has come: of a service's past calls, and of each booking of this one.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Conduct, Hours, Window, hours};
use crate::yard::Time;

/// What has come of a booking.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Seen {
    pub first_at: Hours,
    pub last_at: Hours,
    /// The first arrival's place among the call's arrivals.
    pub first_arrival_no: u64,
    pub last_arrival_no: u64,
    pub boxes: u32,
}

/// A booking, as the forecast sees it.
#[derive(Debug, Clone, PartialEq)]
pub struct Expected {
    pub customer: Option<String>,
    pub window: Window,
    /// Boxes still to come.
    pub due: u32,
    pub seen: Option<Seen>,
}

impl Expected {
    /// Notes that a box of this booking came, on the arrival numbered `arrival_no`.
    #[cfg(test)]
    pub fn record(&mut self, at: Hours, arrival_no: u64) {
        let new =
            Seen { first_at: at, last_at: at, first_arrival_no: arrival_no, last_arrival_no: arrival_no, boxes: 0 };
        let seen = self.seen.get_or_insert(new);
        (seen.first_at, seen.last_at) = (seen.first_at.min(at), seen.last_at.max(at));
        (seen.first_arrival_no, seen.last_arrival_no) =
            (seen.first_arrival_no.min(arrival_no), seen.last_arrival_no.max(arrival_no));
        seen.boxes += 1;
        self.due = self.due.saturating_sub(1);
    }
}

/// A year of a weekly service. Older calls say little, and a bound keeps learning quick.
pub const REMEMBERED_CALLS: usize = 52;

/// One truck or batch of a past call.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct PastArrival {
    #[schema(example = "ACME")]
    pub customer: String,
    /// The start of its booked window.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<String>, format = DateTime)]
    pub expected_at: Option<Time>,
    /// The end of its booked window.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<String>, format = DateTime)]
    pub expected_until: Option<Time>,
    #[schema(value_type = String, format = DateTime)]
    pub arrived_at: Time,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct PastCall {
    pub arrivals: Vec<PastArrival>,
    /// All zero for an imported call, which has only times.
    pub conduct: Conduct,
}

/// The arrivals of one customer for one window: as near to a booking as history gets.
#[derive(Debug, Clone)]
pub(super) struct Delivery {
    pub customer: usize,
    pub window: Option<Window>,
    /// Never empty, and rising.
    pub times: Vec<Hours>,
}

/// The call's deliveries in the order in which they began. New customers are numbered into `customers`.
pub(super) fn deliveries(call: &PastCall, customers: &mut HashMap<String, usize>) -> Vec<Delivery> {
    let mut arrivals: Vec<&PastArrival> = call.arrivals.iter().collect();
    arrivals.sort_by_key(|arrival| arrival.arrived_at);
    let (mut found, mut index) = (Vec::<Delivery>::new(), HashMap::new());
    for arrival in arrivals {
        let next = customers.len();
        let customer = *customers.entry(arrival.customer.clone()).or_insert(next);
        let place = *index.entry((customer, arrival.expected_at, arrival.expected_until)).or_insert_with(|| {
            let window = arrival.expected_at.map(|from| Window::booked(Some(from), arrival.expected_until, from));
            found.push(Delivery { customer, window, times: Vec::new() });
            found.len() - 1
        });
        found[place].times.push(hours(arrival.arrived_at));
    }
    found
}
