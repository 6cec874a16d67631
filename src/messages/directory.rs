//! Finds the call that a message is for.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::steps::{Address, Step, Work};
use crate::import::CallIdentity;
use crate::import::edifact::{BoxFacts, Function, Note, Order, Stated};
use crate::terminal::{BookingRecord, CallRecord, holding};
use crate::yard::{ContainerNumber, quoted};

/// For each booking, the call in which the file itself last changed it.
pub type Choices = HashMap<String, String>;

pub struct Directory {
    /// The open calls.
    calls: Vec<(String, CallIdentity)>,
    /// By reference, the open calls that have the booking, and whether they still expect boxes of it.
    holders: HashMap<String, BTreeMap<String, bool>>,
    /// The open calls that have announced each box which names neither a voyage nor a booking.
    announcers: HashMap<ContainerNumber, BTreeSet<String>>,
}

/// What some steps say about their calls, before any booking is looked up.
#[derive(Default)]
pub struct Clues<'a> {
    /// Those that fit a voyage which is named.
    calls: BTreeSet<String>,
    /// The bookings whose calls must be known.
    pub references: BTreeSet<String>,
    /// Those among them that come with no voyage.
    unsettled: BTreeSet<String>,
    /// The boxes that come with neither a voyage nor a booking.
    pub nameless: BTreeSet<&'a str>,
}

impl Directory {
    pub fn new(open_calls: &[CallRecord]) -> Self {
        let listed = |call: &CallRecord| {
            let CallRecord { id, voyage, vessel, imo, call_sign, .. } = call.clone();
            (id, CallIdentity { voyage: Some(voyage), other_voyage: None, vessel: Some(vessel), imo, call_sign })
        };
        Self { calls: open_calls.iter().map(listed).collect(), holders: HashMap::new(), announcers: HashMap::new() }
    }

    pub fn clues<'a>(&self, steps: &'a [Step]) -> Clues<'a> {
        let mut clues = Clues::default();
        for step in steps {
            let may_roll = matches!(&step.work, Work::Book(order) if matches!(order.function.value, Function::Replace | Function::Change));
            for address in step.work.addresses() {
                let sailing = address.voyage().map(|voyage| self.sailing(&voyage.value));
                let reference = address.booking.map(|booking| booking.value.clone());
                if may_roll || sailing.as_ref().is_none_or(|sailing| sailing.len() > 1) {
                    clues.references.extend(reference.clone());
                }
                match sailing {
                    Some(sailing) => clues.calls.extend(sailing.into_iter().map(str::to_owned)),
                    None if reference.is_none() => clues.nameless.extend(address.number.map(ContainerNumber::as_str)),
                    None => clues.unsettled.extend(reference),
                }
            }
        }
        clues
    }

    /// Takes in the open bookings that were `found` for the clues, and gives every call that the steps may be for.
    pub fn learn(&mut self, clues: Clues, found: &[BookingRecord]) -> BTreeSet<String> {
        let Clues { mut calls, references, unsettled, nameless } = clues;
        let mut alike: HashMap<String, Vec<&BookingRecord>> = HashMap::new();
        for booking in found {
            alike.entry(booking.terms.reference.to_ascii_uppercase()).or_default().push(booking);
            for number in booking.terms.announced.iter().filter(|number| nameless.contains(number.as_str())) {
                self.announcers.entry(number.clone()).or_default().insert(booking.call.clone());
                calls.insert(booking.call.clone());
            }
        }
        for reference in references {
            let entries = alike.get(&reference.to_ascii_uppercase()).into_iter().flatten().copied();
            for booking in holding(&reference, entries) {
                calls.extend(unsettled.contains(&reference).then(|| booking.call.clone()));
                let holders = self.holders.entry(reference.clone()).or_default();
                *holders.entry(booking.call.clone()).or_default() |= booking.due() > 0;
            }
        }
        calls
    }

    fn sailing(&self, stated: &CallIdentity) -> Vec<&str> {
        let ids = self.calls.iter().filter(|(_, call)| stated.matches(call)).map(|(id, _)| &**id);
        match (ids.collect::<Vec<_>>(), stated.by_other_voyage()) {
            (none, Some(other)) if none.is_empty() => self.sailing(&other),
            (ids, _) => ids,
        }
    }

    /// The calls that have the booking, on the vessel if one is named. Those that still expect boxes of it win.
    fn holding(&self, address: Address) -> Vec<&str> {
        let Some(holders) = address.booking.and_then(|booking| self.holders.get(&booking.value)) else {
            return Vec::new();
        };
        let fits = |call: &CallIdentity| {
            address.call.is_none_or(|Stated { value, .. }| {
                CallIdentity { voyage: value.voyage.clone().or(call.voyage.clone()), ..value.clone() }.matches(call)
                    || value.by_other_voyage().is_some_and(|other| other.matches(call))
            })
        };
        let held: Vec<_> = self.calls.iter().filter(|(id, call)| holders.contains_key(id) && fits(call)).collect();
        let any_due = held.iter().any(|(id, _)| holders[id]);
        held.into_iter().filter(|(id, _)| !any_due || holders[id]).map(|(id, _)| &**id).collect()
    }

    /// The one open call that the address fits. A fault that no segment states is put down to `place`.
    pub fn find<T>(&self, address: Address, place: &Stated<T>, choices: &Choices) -> std::result::Result<String, Note> {
        let sailing = address.voyage().map(|voyage| self.sailing(&voyage.value));
        match (address.voyage(), sailing.as_deref()) {
            (_, Some([only])) => return Ok((*only).to_owned()),
            (Some(voyage), Some([])) => {
                let remedy = "check it, or register the call and send this again";
                return Err(voyage.note(format!("no open call is {}; {remedy}", voyage.value)));
            }
            _ => {}
        }
        let holding = self.holding(address);
        let chosen =
            address.booking.and_then(|booking| choices.get(&booking.value)).filter(|id| holding.contains(&&***id));
        match (chosen, &holding[..], address.voyage().zip(sailing), address.booking) {
            (Some(chosen), ..) => Ok(chosen.clone()),
            (_, [only], ..) => Ok((*only).to_owned()),
            (_, _, Some((voyage, sailing)), _) => {
                Err(voyage.note(format!("calls {} all fit {}; name the vessel", sailing.join(", "), voyage.value)))
            }
            (_, [], _, Some(booking)) => Err(booking.note(format!(
                "no open call has booking {}, and no voyage is named; name it, or add the booking and send this again",
                quoted(&booking.value)
            ))),
            (_, several, _, Some(booking)) => Err(booking.note(format!(
                "booking {} is in calls {}; name the voyage",
                quoted(&booking.value),
                several.join(", ")
            ))),
            (.., None) => {
                match address.number.and_then(|number| self.announcers.get(number)).map(Vec::from_iter).as_deref() {
                    Some([only]) => Ok((*only).clone()),
                    _ => Err(place.note("nothing says which vessel it is for; name the voyage or the booking")),
                }
            }
        }
    }

    /// By its voyage alone.
    pub fn of_order(&self, order: &Order) -> std::result::Result<String, Note> {
        self.find(Address { booking: None, ..Address::of_order(order) }, &order.function, &Choices::default())
    }

    /// The same.
    pub fn of_box(&self, facts: &BoxFacts) -> std::result::Result<String, Note> {
        self.find(Address { booking: None, ..Address::of_box(facts) }, &facts.count, &Choices::default())
    }

    /// Another open call that still expects boxes of the booking.
    pub fn other_holder(&self, reference: &str, call: &str) -> Option<&str> {
        self.holders.get(reference)?.iter().find(|&(id, &is_due)| is_due && id != call).map(|(id, _)| &**id)
    }

    pub fn note_booking(&mut self, reference: &str, call: &str, is_due: bool) {
        self.holders.entry(reference.to_owned()).or_default().insert(call.to_owned(), is_due);
    }
}
