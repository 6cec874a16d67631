//! What an open call has booked, and what has come of it.

use std::sync::Arc;

use crate::forecast::{Conduct, Expected, Habits, PastArrival, PastCall, Window, hours};
use crate::planner::{Booking, BookingId, Call};
use crate::simulate::{Container, Entry, Facts, Visit};
use crate::yard::{Priority, Rotation, Time};

pub(super) struct Ledger<'a> {
    /// The call's place in the case.
    pub index: usize,
    /// As it was registered. The fields below follow its changes.
    pub visit: &'a Visit,
    pub departs_at: Time,
    pub rotation: Rotation,
    pub turn: u16,
    pub lines: Vec<Line>,
    pub habits: Arc<Habits>,
    pub conduct: Conduct,
    pub arrivals: u64,
    pub remembered: Vec<PastArrival>,
}

pub(super) struct Line {
    pub entry: Entry,
    pub expected: Expected,
    /// `expected.due`, shared among the blocks.
    pub shares: Vec<u32>,
}

impl<'a> Ledger<'a> {
    pub fn new(index: usize, visit: &'a Visit, habits: Arc<Habits>) -> Self {
        Self {
            index,
            visit,
            departs_at: visit.departs_at,
            rotation: visit.rotation.clone(),
            turn: 0,
            lines: Vec::new(),
            habits,
            conduct: Conduct::default(),
            arrivals: 0,
            remembered: Vec::new(),
        }
    }

    /// A line for the entry, with no share in any of the `blocks` yet.
    pub fn line_for(&self, entry: &Entry, blocks: usize) -> Line {
        let window = Window::booked(entry.expected_at, entry.expected_until, self.departs_at);
        let expected = Expected { customer: entry.customer.clone(), window, due: entry.count, seen: None };
        Line { entry: entry.clone(), expected, shares: vec![0; blocks] }
    }

    /// The line of this reference that fits the box best, among those that `qualify`.
    pub fn best_line(&self, reference: &str, container: &Container, qualify: fn(&Line) -> bool) -> Option<usize> {
        let lines = self.lines.iter().enumerate();
        let candidates = lines.filter(|(_, line)| line.entry.reference == reference && qualify(line));
        candidates.min_by_key(|(_, line)| container.misfit(&line.entry)).map(|(index, _)| index)
    }

    pub fn visits(&self, facts: &Facts) -> bool {
        self.rotation.ports.contains(&facts.port)
    }

    /// `Case::check` and the changes see to it that the vessel `visits` the port of each of its boxes.
    pub fn priority(&self, facts: &Facts) -> Priority {
        Priority { turn: self.turn, rank: self.rotation.rank(&facts.port, facts.weight).unwrap_or_default() }
    }

    pub fn booking_id(&self, line: usize) -> BookingId {
        (self.index as BookingId) << 32 | line as BookingId
    }

    /// The line as a planner sees it, with `due` boxes to come.
    pub fn booking(&self, line: usize, due: u32) -> Booking {
        let Line { entry, expected, .. } = &self.lines[line];
        Booking {
            id: self.booking_id(line),
            rank: self.rotation.rank(&entry.port, entry.weight_kg).unwrap_or_default(),
            cargo: entry.cargo,
            weight: entry.weight_kg,
            pin: None,
            expected: Expected { due, ..expected.clone() },
        }
    }

    /// The call as the planner of one block sees it.
    pub fn call(&self, block: usize) -> Call {
        let booking = |(index, line): (usize, &Line)| self.booking(index, line.shares[block]);
        Call {
            turn: self.turn,
            rotation: self.rotation.clone(),
            departs: hours(self.departs_at),
            habits: self.habits.clone(),
            conduct: self.conduct,
            bookings: self.lines.iter().enumerate().map(booking).collect(),
        }
    }

    /// What the call teaches its service. Whatever is still due never came.
    pub fn close(self) -> PastCall {
        let no_shows = self.lines.iter().map(|line| f64::from(line.expected.due)).sum();
        PastCall { arrivals: self.remembered, conduct: Conduct { no_shows, ..self.conduct } }
    }
}
