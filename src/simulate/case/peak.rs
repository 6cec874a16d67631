//! How much room a case needs.

use std::collections::HashMap;

use super::{Case, Disturbance};
use crate::yard::{Length, Time};

impl Case {
    /// The most 20 ft slots that are taken at once.
    pub fn peak_teu(&self) -> u32 {
        let (departures, leaving) = self.departures();
        let entries = self.calls.iter().flat_map(|call| call.bookings.iter().map(move |entry| (call, entry)));
        let lengths: HashMap<(&str, &str), Length> =
            entries.map(|(call, entry)| ((&*call.id, &*entry.reference), entry.cargo.length)).collect();
        let mut steps = self.imports.teu_changes();
        for arrival in &self.arrivals {
            let booked = arrival.booking.as_deref().and_then(|booking| lengths.get(&(&*arrival.call, booking)));
            for container in &arrival.containers {
                let teu = i64::from(container.length_ft.or(booked.copied()).map_or(1, Length::teu));
                let own = container.number.as_deref().and_then(|number| leaving.get(number));
                steps.push((arrival.arrived_at, teu));
                steps.extend(own.or(departures.get(&*arrival.call)).map(|&leaves| (leaves, -teu)));
            }
        }
        steps.sort_unstable_by_key(|&(at, teu)| (at, -teu));
        let climb = |(now, peak): (i64, i64), &(_, teu): &(Time, i64)| (now + teu, peak.max(now + teu));
        steps.iter().fold((0, 0), climb).1 as u32
    }

    /// When each call's boxes really leave, by its id, and when single boxes leave otherwise, by their number.
    fn departures(&self) -> (HashMap<&str, Time>, HashMap<&str, Time>) {
        let mut calls: HashMap<&str, Time> = self.calls.iter().map(|call| (&*call.id, call.departs_at)).collect();
        for change in &self.changes {
            if let Disturbance::Delay { call, departs_at } = &change.what {
                calls.insert(call, *departs_at);
            }
        }
        let mut boxes = HashMap::new();
        for change in &self.changes {
            let with = |call: Option<&str>| call.and_then(|call| calls.get(call).copied()).unwrap_or(change.at);
            match &change.what {
                Disturbance::Cancel { call, roll_to } => calls.insert(call, with(roll_to.as_deref())),
                Disturbance::Roll { container, to } => boxes.insert(container.as_str(), with(Some(to))),
                Disturbance::TakeOut { container } => boxes.insert(container, change.at),
                _ => None,
            };
        }
        (calls, boxes)
    }
}
