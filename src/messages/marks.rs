//! What messages have spoken about and when, so that an older one never undoes a newer.

use std::collections::{BTreeSet, HashMap};

use serde::{Deserialize, Serialize};

use crate::import::edifact::Dated;
use crate::yard::{ContainerNumber, Time};

/// That messages have spoken about a subject, and the date of the newest that had one.
#[derive(Debug, Serialize, Deserialize)]
pub struct Mark {
    pub call: String,
    pub subject: String,
    pub sent_at: Option<Time>,
}

/// What a message can have spoken about, within one call.
#[derive(Clone, Copy)]
pub enum Subject<'a> {
    /// All of a booking.
    Whole(&'a str),
    /// New facts for a part of it.
    Part(&'a str),
    /// More or fewer boxes, which come to the same in any order.
    Quantity(&'a str),
    /// That it was added up from one original for each box.
    BoxByBox(&'a str),
    /// That a release order booked it.
    Released(&'a str),
    /// One numbered box of it.
    Announced(&'a str, &'a ContainerNumber),
    /// The port and weight of a box in the yard.
    Standing(&'a ContainerNumber),
}

impl Subject<'_> {
    fn key(self, call: &str) -> (String, String) {
        let subject = match self {
            Subject::Whole(reference) => format!("whole {reference}"),
            Subject::Part(reference) => format!("part {reference}"),
            Subject::Quantity(reference) => format!("quantity {reference}"),
            Subject::BoxByBox(reference) => format!("box-by-box {reference}"),
            Subject::Released(reference) => format!("released {reference}"),
            Subject::Announced(reference, number) => format!("announced {number} {reference}"),
            Subject::Standing(number) => format!("standing {number}"),
        };
        (call.to_owned(), subject)
    }
}

/// Whether a message of this date comes too late. One with no date takes effect in the order received.
pub fn is_older(issued_at: Option<Dated>, newest: Option<Time>) -> bool {
    issued_at.zip(newest).is_some_and(|(issued_at, newest)| issued_at.latest < newest)
}

/// The subjects that messages have spoken about, each with the date of the newest.
pub struct Marks {
    dates: HashMap<(String, String), Option<Time>>,
    changed: BTreeSet<(String, String)>,
}

impl Marks {
    pub fn new(marks: Vec<Mark>) -> Self {
        let dates = marks.into_iter().map(|mark| ((mark.call, mark.subject), mark.sent_at)).collect();
        Self { dates, changed: BTreeSet::new() }
    }

    pub fn has(&self, call: &str, subject: Subject) -> bool {
        self.dates.contains_key(&subject.key(call))
    }

    pub fn has_newer(&self, call: &str, subject: Subject, issued_at: Option<Dated>) -> bool {
        issued_at.is_some() && is_older(issued_at, self.dates.get(&subject.key(call)).copied().flatten())
    }

    pub fn set(&mut self, call: &str, subject: Subject, issued_at: Option<Dated>) {
        let newest = self.dates.entry(subject.key(call)).or_default();
        *newest = issued_at.map(|at| at.earliest).max(*newest);
        self.changed.insert(subject.key(call));
    }

    pub fn changes(&self) -> Vec<Mark> {
        let mark =
            |key: &(String, String)| Mark { call: key.0.clone(), subject: key.1.clone(), sent_at: self.dates[key] };
        self.changed.iter().map(mark).collect()
    }
}
