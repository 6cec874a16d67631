//! The entries of one booking, and the changes that a COPARN can make to them.

use std::sync::Arc;

use super::facts::{assumed_weight, stated};
use crate::import::edifact::{BoxFacts, Note};
use crate::terminal::{CallState, Terms};
use crate::yard::{Cargo, ContainerNumber, Length};

/// Entries are shared, so that a message can work on a copy and leave the booking alone if it fails.
#[derive(Clone, Default, PartialEq)]
pub struct Booking(pub Vec<Arc<Terms>>);

fn unnamed(terms: &Terms) -> u32 {
    terms.count.saturating_sub(terms.announced.len() as u32)
}

fn has_length(terms: &Terms, length: Option<Length>) -> bool {
    length.is_none_or(|length| length == terms.cargo.length)
}

/// The terms of an EQD group. What it leaves out comes from `like`, and its special needs too if it only `amends`.
pub fn terms_of(
    call: &CallState,
    reference: &str,
    facts: &BoxFacts,
    (like, amends): (Option<&Terms>, bool),
    warnings: &mut Vec<String>,
) -> Result<Terms, Note> {
    let port = match (&facts.port, like, &call.record.rotation.ports[..]) {
        (Some(port), ..) => {
            call.record.check_port(&port.value).map(|()| &port.value).map_err(|why| port.note(why.detail))?
        }
        (None, Some(Terms { port, .. }), _) | (None, None, [port]) => port,
        _ => return Err(facts.note("the box has no port of discharge; add LOC+11")),
    };
    let length = facts.length.or(like.map(|like| like.cargo.length));
    let length = length.ok_or_else(|| facts.note("the box has no size-type; add one such as 22G1"))?;
    let was = like.filter(|_| amends).map_or(Cargo::plain(length), |like| like.cargo);
    let (expected_at, expected_until) = match (facts.gate_at, like) {
        (None, Some(like)) => (like.expected_at, like.expected_until),
        (stated, _) => (stated, None),
    };
    Ok(Terms {
        reference: reference.to_owned(),
        customer: facts.customer.clone().or_else(|| like?.customer.clone()),
        port: port.clone(),
        cargo: stated(facts).cargo(Some(was)).map_err(|why| facts.note(why.detail))?,
        weight_kg: facts.weight.or(like.map(|like| like.weight_kg)).unwrap_or_else(|| assumed_weight(facts, warnings)),
        count: facts.count.value,
        expected_at,
        expected_until,
        announced: Vec::from_iter(facts.number.clone()),
    })
}

impl Booking {
    pub fn boxes(&self) -> usize {
        self.0.iter().map(|terms| terms.count as usize).sum()
    }

    pub fn numbers(&self) -> impl Iterator<Item = &ContainerNumber> {
        self.0.iter().flat_map(|terms| &terms.announced)
    }

    pub fn has_length(&self, length: Option<Length>) -> bool {
        self.0.iter().any(|terms| has_length(terms, length))
    }

    fn place_of(&self, number: Option<&ContainerNumber>) -> Option<usize> {
        number.and_then(|number| self.0.iter().position(|terms| terms.announced.contains(number)))
    }

    /// The entry that has the box, or else the first of its length, or else the first.
    pub fn most_like(&self, facts: &BoxFacts) -> Option<&Terms> {
        let own = self.place_of(facts.number.as_ref()).map(|place| &self.0[place]);
        own.or_else(|| self.0.iter().find(|terms| has_length(terms, facts.length))).or(self.0.first()).map(|own| &**own)
    }

    /// Adds boxes, to an entry that is alike in all else if there is one.
    pub fn add(&mut self, new: Terms) {
        fn key(terms: &Terms) -> impl PartialEq {
            (terms.weight_kg, terms.cargo, terms.expected_at, terms.expected_until, &terms.port, &terms.customer)
        }
        match self.0.iter_mut().find(|terms| key(terms) == key(&new)) {
            Some(alike) => {
                let alike = Arc::make_mut(alike);
                alike.count += new.count;
                alike.announced.extend(new.announced);
                alike.announced.sort();
            }
            None => self.0.push(Arc::new(new)),
        }
    }

    /// Takes out the box with this number, and says whether it was there.
    pub fn remove_named(&mut self, number: Option<&ContainerNumber>) -> bool {
        let Some(place) = self.place_of(number) else { return false };
        let terms = Arc::make_mut(&mut self.0[place]);
        terms.count = terms.count.saturating_sub(1);
        terms.announced.retain(|other| Some(other) != number);
        true
    }

    /// Takes out up to `count` boxes that have no number, those for the same port first. Gives how many there were not.
    pub fn remove_unnamed(&mut self, facts: &BoxFacts, mut count: u32) -> u32 {
        for same_port in [true, false] {
            let fits = |terms: &Terms| {
                has_length(terms, facts.length)
                    && facts.port.as_ref().is_none_or(|port| port.value == terms.port) == same_port
            };
            for terms in self.0.iter_mut().filter(|terms| unnamed(terms) > 0 && fits(terms)) {
                let taken = count.min(unnamed(terms));
                Arc::make_mut(terms).count -= taken;
                count -= taken;
            }
        }
        count
    }

    /// Takes out the entries of this length, or all if there is none, and gives them.
    pub fn remove_length(&mut self, length: Option<Length>) -> Vec<Arc<Terms>> {
        self.0.extract_if(.., |terms| has_length(terms, length)).collect()
    }

    /// Drops the entries that have no box left. Until then they keep their place, so that a box put back changes nothing.
    pub fn tidied(mut self) -> Self {
        self.0.retain(|terms| terms.count > 0);
        self
    }
}
