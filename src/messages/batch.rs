//! A terminal, with what is remembered of earlier messages: all that one transaction reads and writes.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use tokio::task::block_in_place;

use super::directory::Directory;
use super::draft::Draft;
use super::receipt::{Done, Verdict};
use super::steps::{Step, Work};
use super::versions::Events;
use crate::import::edifact::Dated;
use crate::service::Service;
use crate::service::actor::Actor;
use crate::service::gate::record_metrics;
use crate::service::transaction::{Scope, Transaction};
use crate::store::messages::{Applied, Mark};
use crate::store::{self, Db};
use crate::terminal::{Arrival, Finished, Known, Reach, Result, Terminal};
use crate::yard::{ContainerNumber, Time};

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
#[derive(Default)]
pub struct Marks {
    dates: HashMap<(String, String), Option<Time>>,
    changed: BTreeSet<(String, String)>,
}

impl Marks {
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

    fn changes(&self) -> Vec<Mark> {
        let mark =
            |key: &(String, String)| Mark { call: key.0.clone(), subject: key.1.clone(), sent_at: self.dates[key] };
        self.changed.iter().map(mark).collect()
    }
}

pub struct Batch {
    pub terminal: Terminal,
    /// What is locked. The terminal also holds neighbouring calls, which may only be read.
    pub scope: Scope,
    pub directory: Directory,
    pub known: Known,
    pub marks: Marks,
    /// By call, the bookings as messages have left them. Putting each in the terminal would cost the whole call.
    pub drafts: BTreeMap<String, Draft>,
    /// The boxes whose entry in `known.weights` must be written.
    pub weighed: BTreeSet<ContainerNumber>,
    pub arrivals: Vec<Arrival>,
    pub events: Events,
    /// By fingerprint, each with the arrival that it led to.
    applied: HashMap<String, Option<Arrival>>,
    newly_applied: Vec<Applied>,
}

impl Batch {
    /// Reads after the lock is taken, so that a rival who sends the same message has finished with it.
    pub async fn open(
        service: &Service,
        db: &mut Db,
        terminal: Terminal,
        scope: Scope,
        directory: Directory,
        steps: &[Step],
    ) -> Result<Self> {
        let fingerprints: Vec<&str> = steps.iter().map(|step| &*step.fingerprint).collect();
        let numbers: Vec<_> = steps.iter().flat_map(|step| step.work.boxes()).flat_map(|facts| &facts.number).collect();
        let dates = store::messages::marks(db, &scope.calls).await?.into_iter();
        let dates = dates.map(|mark| ((mark.call, mark.subject), mark.sent_at)).collect();
        Ok(Self {
            terminal,
            scope,
            directory,
            known: service.known(db, &numbers).await?,
            marks: Marks { dates, changed: BTreeSet::new() },
            drafts: BTreeMap::new(),
            weighed: BTreeSet::new(),
            arrivals: Vec::new(),
            events: Events::read(db, steps).await?,
            applied: store::messages::applied(db, &fingerprints).await?.into_iter().collect(),
            newly_applied: Vec::new(),
        })
    }

    /// The answer to a step that was applied before.
    pub fn repeat(&self, step: &Step) -> Option<Done> {
        let arrival = self.applied.get(&step.fingerprint).filter(|_| !self.events.renews(step))?.clone();
        Some(Done { arrival, ..Done::new(Verdict::Unchanged, "it was received before") })
    }

    pub fn remember(&mut self, step: &Step, done: &Done) {
        if matches!(step.work, Work::Retract { .. }) {
            return;
        }
        step.version.iter().for_each(|version| self.events.set(version, done.arrival.clone(), false));
        let arrival = done.arrival.as_ref().map(|arrival| arrival.id);
        self.newly_applied.push(Applied { fingerprint: step.fingerprint.clone(), arrival });
        self.applied.insert(step.fingerprint.clone(), done.arrival.clone());
    }

    /// Puts the drafts in the terminal, and brings its counts and plans up to date.
    pub fn flush(&mut self) -> Result<()> {
        for (call, draft) in std::mem::take(&mut self.drafts) {
            if let Some(terms) = draft.into_changed_terms() {
                self.terminal.replace_bookings(&call, terms, Reach::WholeCall)?;
            }
        }
        self.terminal.refresh()
    }

    pub async fn commit(&mut self, mut tx: Transaction<'_>, actor: &Actor) -> Result<Finished> {
        block_in_place(|| self.flush())?;
        for arrival in &self.arrivals {
            store::arrivals::insert(&mut tx.db, arrival).await?;
        }
        self.events.save(&mut tx.db).await?;
        let weights: Vec<_> = self.weighed.iter().map(|number| &self.known.weights[number]).collect();
        store::messages::keep_weights(&mut tx.db, &weights).await?;
        store::messages::keep_marks(&mut tx.db, &self.marks.changes()).await?;
        store::messages::keep_applied(&mut tx.db, &self.newly_applied).await?;
        let finished = tx.commit(&mut self.terminal, actor).await?;
        self.arrivals.iter().for_each(record_metrics);
        Ok(finished)
    }
}
