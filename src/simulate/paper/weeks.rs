//! One route, week after week.

use crate::simulate::{Arrival, Batches, Case};

/// The same customers and bookings in `weeks` calls, oldest first. Each call's history ends with the one before it.
pub fn consecutive(batches: &Batches, weeks: usize, seed: u64) -> Vec<Case> {
    let mut cases = vec![Batches { past_calls: batches.past_calls + weeks - 1, ..batches.clone() }.generate(seed)];
    while let Some(earlier) = week_before(&cases[0]).filter(|_| cases.len() < weeks) {
        cases.insert(0, earlier);
    }
    cases
}

/// The case with its last past call taken out of the history and played instead.
fn week_before(case: &Case) -> Option<Case> {
    let (past, history) = case.history.split_last()?;
    let arrival = |(customer, place): (&String, &Arrival)| {
        let entry = case.calls[0].bookings.iter().find(|entry| entry.customer.as_ref() == Some(customer))?;
        let own = case.arrivals.iter().find(|arrival| arrival.booking.as_ref() == Some(&entry.reference))?;
        Some(Arrival { arrived_at: place.arrived_at, ..own.clone() })
    };
    let customers = past.arrivals.iter().map(|arrival| &arrival.customer);
    let arrivals = customers.zip(&case.arrivals).map(arrival).collect::<Option<_>>()?;
    Some(Case { history: history.to_vec(), arrivals, ..case.clone() })
}
