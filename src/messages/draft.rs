//! A call's bookings while messages revise them.

use std::collections::HashMap;
use std::sync::Arc;

use super::booking::Booking;
use crate::terminal::{CallState, Terms};
use crate::yard::spelt;

/// A call's bookings by reference, so that a message costs only as much as its own booking.
#[derive(Default)]
pub struct Draft {
    /// In the order in which they were first booked.
    references: Vec<String>,
    /// The same, by their upper case.
    spellings: HashMap<String, Vec<String>>,
    pub bookings: HashMap<String, Booking>,
    /// What a cancellation leaves: the boxes that have come.
    pub arrived: HashMap<String, Booking>,
    pub entries: usize,
    pub boxes: usize,
    pub changed: bool,
}

impl Draft {
    pub fn of(call: &CallState) -> Self {
        let mut draft = Self { entries: call.bookings.len(), ..Self::default() };
        for booking in &call.bookings {
            let terms = &booking.terms;
            draft.boxes += terms.count as usize;
            draft.booking_mut(&terms.reference).0.push(Arc::new(terms.clone()));
            if booking.arrived() > 0 {
                let came = Terms { count: terms.count.min(booking.arrived()), announced: Vec::new(), ..terms.clone() };
                draft.arrived.entry(terms.reference.clone()).or_default().0.push(Arc::new(came));
            }
        }
        draft
    }

    /// The reference as the call has it, or as it is written if the call has none like it.
    pub fn spelt(&self, reference: &str) -> String {
        let alike = self.spellings.get(&reference.to_ascii_uppercase()).into_iter().flatten();
        spelt(reference, alike.map(String::as_str)).unwrap_or(reference).to_owned()
    }

    pub fn booking_mut(&mut self, reference: &str) -> &mut Booking {
        self.bookings.entry(reference.to_owned()).or_insert_with(|| {
            self.references.push(reference.to_owned());
            self.spellings.entry(reference.to_ascii_uppercase()).or_default().push(reference.to_owned());
            Booking::default()
        })
    }

    /// All the call's entries, if any has changed.
    pub fn into_changed_terms(mut self) -> Option<Vec<Terms>> {
        let entries = self.references.iter().filter_map(|reference| self.bookings.remove(reference));
        self.changed.then(|| entries.flat_map(|booking| booking.0).map(Arc::unwrap_or_clone).collect())
    }
}
