//! When the customers of a service's past calls were expected, and when they came.

use std::collections::HashMap;

use serde::Serialize;

use super::List;
use crate::import::Field::*;
use crate::import::{ImportError, Layout, Options, Origin, table};
use crate::yard::Time;

const LAYOUT: Layout = Layout {
    title: "service history",
    required: &[&[Voyage, Call], &[Customer], &[ArrivedAt]],
    optional: &[ExpectedAt, ExpectedUntil, Direction, Cancelled],
    guessed: &[],
    has_special_cargo: false,
    is_of_exports: true,
    is_forgiving: false,
};

#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct PastCall {
    pub voyage: String,
    /// In order of arrival. There is at least one.
    pub arrivals: Vec<PastArrival>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct PastArrival {
    pub origin: Origin,
    pub customer: String,
    pub expected_at: Option<Time>,
    pub expected_until: Option<Time>,
    pub arrived_at: Time,
}

/// Reads past arrivals and groups them by voyage, the call with the oldest first arrival first.
pub fn read_history(bytes: &[u8], options: &Options) -> Result<List<PastCall>, ImportError> {
    let mut arrivals = Vec::new();
    let reading = table::read(bytes, options, &LAYOUT, |record| {
        if let Some(other) = record.marked(Direction) {
            return record.skip(other.reason());
        }
        record.check_required();
        let (voyage, customer) = (record.name(Voyage).or_else(|| record.name(Call)), record.name(Customer));
        let ((expected_at, expected_until), arrived_at) = (record.window(), record.time(ArrivedAt));
        if let (Some(voyage), Some(customer), Some(arrived_at)) = (voyage, customer, arrived_at) {
            arrivals.push((
                voyage,
                PastArrival { origin: record.origin(), customer, expected_at, expected_until, arrived_at },
            ));
        }
    })?;
    arrivals.sort_by_key(|(_, arrival)| arrival.arrived_at);
    let (mut entries, mut places) = (Vec::<PastCall>::new(), HashMap::new());
    for (voyage, arrival) in arrivals {
        let place = *places.entry(voyage.to_uppercase()).or_insert(entries.len());
        match entries.get_mut(place) {
            Some(call) => call.arrivals.push(arrival),
            None => entries.push(PastCall { voyage, arrivals: vec![arrival] }),
        }
    }
    Ok(List { entries, reading })
}
