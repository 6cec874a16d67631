//! What makes a case playable.

use std::collections::{HashMap, HashSet};

use chrono::Datelike;

use super::{Arrival, Case, Disturbance, Happening, Imports, Visit};
use crate::terminal::{LONGEST_RESTACK_S, Terms};
use crate::yard::{Block, Invalid, Port, Rotation, Time, quoted};

// Each is well above a real terminal's, and keeps a mistyped file from running for days.
const MOST_BLOCKS: usize = 100;
const MOST_CALLS: usize = 2_000;
const MOST_QUAY_CRANES: usize = 20;
const MOST_PORTS: usize = 100;
const MOST_WEIGHT_LIMITS: usize = 20;
const MOST_BOXES_A_CALL: u64 = 30_000;
const MOST_BOXES_AN_ARRIVAL: usize = 1_000;
/// An import's id becomes the seven digits of its number.
const MOST_IMPORT_ID: u32 = 9_999_999;
const YEARS: std::ops::RangeInclusive<i32> = 1960..=2200;

type Checked = Result<(), String>;

fn require(holds: bool, complaint: impl FnOnce() -> String) -> Checked {
    if holds { Ok(()) } else { Err(complaint()) }
}

fn counted(what: &str, count: usize, most: usize) -> Checked {
    require((1..=most).contains(&count), || format!("there are {count} {what}; give 1 to {most}"))
}

fn plausible(time: Time) -> Checked {
    require(YEARS.contains(&time.year()), || format!("{time} is not a time from {} to {}", YEARS.start(), YEARS.end()))
}

/// Checks each item of a list, and puts its path before a complaint.
fn each<'a, T>(list: &str, items: &'a [T], mut check: impl FnMut(&'a T) -> Checked) -> Checked {
    items.iter().enumerate().try_for_each(|(index, item)| check(item).map_err(|why| format!("{list}[{index}]: {why}")))
}

impl Case {
    /// Names the first thing that keeps the case from being played.
    pub fn check(&self) -> Result<(), Invalid> {
        self.check_parts().map_err(Invalid)
    }

    fn check_parts(&self) -> Checked {
        counted("blocks", self.blocks.len(), MOST_BLOCKS)?;
        each("blocks", &self.blocks, |block| block.check().map_err(|(field, why)| format!("{field}: {why}")))?;
        counted("calls", self.calls.len() + self.imports.ships.len(), MOST_CALLS)?;
        self.imports.check()?;
        let mut calls = Calls::new();
        for call in &self.calls {
            check_call(call).map_err(|why| format!("call {}: {why}", quoted(&call.id)))?;
            let references = call.bookings.iter().map(|entry| entry.reference.as_str()).collect();
            let is_new = calls.insert(&*call.id, Known { call, references, last_departure: call.departs_at }).is_none();
            require(is_new, || format!("two calls are named {}; rename one", quoted(&call.id)))?;
        }
        each("history", &self.history, |past| {
            each("arrivals", &past.arrivals, |arrival| {
                check_window(arrival.expected_at, arrival.expected_until).and(plausible(arrival.arrived_at))
            })
        })?;
        let containers = self.arrivals.iter().flat_map(|arrival| &arrival.containers);
        let numbers: HashSet<&str> = containers.filter_map(|container| container.number.as_deref()).collect();
        each("changes", &self.changes, |change| {
            plausible(change.at).and(self.check_change(&change.what, &mut calls, &numbers))
        })?;
        each("arrivals", &self.arrivals, |arrival| check_arrival(arrival, known(&mut calls, &arrival.call)?))
    }

    fn check_change<'a>(&self, what: &'a Disturbance, calls: &mut Calls<'a>, numbers: &HashSet<&str>) -> Checked {
        let came = |number: &str| {
            require(numbers.contains(number), || format!("no box has the number {}; give it one", quoted(number)))
        };
        match what {
            Disturbance::Amend { call, entry } => {
                let known = known(calls, call)?;
                known.references.insert(&entry.reference);
                check_entries(std::slice::from_ref(entry), known.call)
            }
            Disturbance::Delay { call, departs_at } => {
                let known = known(calls, call)?;
                known.last_departure = known.last_departure.max(*departs_at);
                plausible(*departs_at)
            }
            Disturbance::Rotate { call, ports } => {
                let before = &known(calls, call)?.call.rotation.ports;
                let are_same = before.len() == ports.len() && before.iter().all(|port| ports.contains(port));
                require(are_same, || "list each of the call's ports once, in the new order".into())
            }
            Disturbance::Cancel { call, roll_to } => {
                require(Some(call) != roll_to.as_ref(), || "roll_to must name another call".into())?;
                roll_to.iter().chain([call]).try_for_each(|id| known(calls, id).map(drop))
            }
            Disturbance::Roll { container, to } => came(container).and(known(calls, to).map(drop)),
            Disturbance::Reweigh { container, .. }
            | Disturbance::TakeOut { container }
            | Disturbance::Misplace { container } => came(container),
            Disturbance::Close { block, bays } => {
                let has = |block: &Block| bays.iter().all(|bay| (1..=block.bays).contains(&bay.0));
                require(self.blocks.get(*block).is_some_and(has), || {
                    format!("block {block} has no such bays; count blocks from 0 and bays from 1")
                })
            }
        }
    }
}

impl Imports {
    fn check(&self) -> Checked {
        let boxes = self.boxes();
        require(boxes.len() == self.ships.values().map(Vec::len).sum::<usize>(), || {
            "ships: two boxes share an id; renumber one".into()
        })?;
        require(boxes.keys().all(|&id| id <= MOST_IMPORT_ID), || {
            format!("ships: a box's id is over {MOST_IMPORT_ID}; renumber it")
        })?;
        each("past_visits", &self.past_visits, |visit| {
            [Some(visit.discharged_at), visit.released_at, visit.left_at].into_iter().flatten().try_for_each(plausible)
        })?;
        let mut in_order = Vec::from_iter(self.events.iter().enumerate());
        in_order.sort_by_key(|(_, event)| event.at);
        let mut listed = HashSet::new();
        let mut discharged = HashSet::new();
        let mut fetched = HashSet::new();
        for (index, event) in in_order {
            let is_listed = |id: &u32| {
                require(boxes.get(id).is_some_and(|(ship, _)| listed.contains(ship)), || {
                    format!("box {id} is in no list yet")
                })
            };
            let checked = match &event.what {
                Happening::List { ship } => require(self.ships.contains_key(ship) && listed.insert(ship), || {
                    "name one of `ships`, and list it once".into()
                }),
                Happening::Release { .. } => Ok(()),
                Happening::Appointment { id, from, until } => {
                    is_listed(id).and(check_window(Some(*from), Some(*until)))
                }
                Happening::Discharge { id } => {
                    is_listed(id).and(require(discharged.insert(id), || format!("box {id} is discharged twice")))
                }
                Happening::Pickup { id } => require(discharged.contains(id) && fetched.insert(id), || {
                    format!("box {id} is not in the yard then")
                }),
                Happening::Idle { budget_s } => {
                    require((0.0..=f64::from(LONGEST_RESTACK_S)).contains(budget_s), || {
                        "give a budget_s from 0 up to a week".into()
                    })
                }
            };
            plausible(event.at).and(checked).map_err(|why| format!("events[{index}]: {why}"))?;
        }
        Ok(())
    }
}

/// A call, with what its changes add to it.
struct Known<'a> {
    call: &'a Visit,
    references: HashSet<&'a str>,
    last_departure: Time,
}

type Calls<'a> = HashMap<&'a str, Known<'a>>;

fn known<'a, 'b>(calls: &'b mut Calls<'a>, id: &str) -> Result<&'b mut Known<'a>, String> {
    calls.get_mut(id).ok_or_else(|| format!("there is no call {}; name one of `calls`", quoted(id)))
}

fn check_call(call: &Visit) -> Checked {
    plausible(call.opens_at).and(plausible(call.departs_at))?;
    require(call.opens_at <= call.departs_at, || "it departs before it opens; correct opens_at or departs_at".into())?;
    let Rotation { ports, weight_class_limits_kg: limits } = &call.rotation;
    counted("ports", ports.len(), MOST_PORTS)?;
    counted("weight classes", limits.len() + 1, MOST_WEIGHT_LIMITS + 1)?;
    call.rotation.check().map_err(|(field, why)| format!("{field}: {why}"))?;
    counted("quay_cranes", call.quay_cranes.into(), MOST_QUAY_CRANES)?;
    check_entries(&call.bookings, call)
}

fn check_entries(entries: &[Terms], call: &Visit) -> Checked {
    let booked: u64 = entries.iter().map(|entry| u64::from(entry.count)).sum();
    require(booked <= MOST_BOXES_A_CALL, || format!("{booked} boxes are booked; book at most {MOST_BOXES_A_CALL}"))?;
    each("bookings", entries, |entry| {
        check_port(&entry.port, call).and(check_window(entry.expected_at, entry.expected_until))
    })
}

fn check_port(port: &Port, call: &Visit) -> Checked {
    require(call.rotation.ports.contains(port), || format!("the vessel does not visit {port}; add it to `ports`"))
}

fn check_window(from: Option<Time>, until: Option<Time>) -> Checked {
    from.into_iter().chain(until).try_for_each(plausible)?;
    require(from.zip(until).is_none_or(|(from, until)| from <= until), || {
        "expected_until is before expected_at; correct one of them".into()
    })
}

fn check_arrival(arrival: &Arrival, Known { call, references, last_departure }: &Known) -> Checked {
    let (at, opens, departs) = (arrival.arrived_at, call.opens_at, *last_departure);
    require((opens..=departs).contains(&at), || {
        format!("it comes at {at}, but its call is open from {opens} to {departs}; correct one of these times")
    })?;
    if let Some(booking) = arrival.booking.as_deref() {
        require(references.contains(booking), || format!("its call has no booking {}; add it", quoted(booking)))?;
    }
    counted("containers", arrival.containers.len(), MOST_BOXES_AN_ARRIVAL)?;
    each("containers", &arrival.containers, |container| {
        require(arrival.booking.is_some() || container.facts(None).is_some(), || {
            "a box with no booking must state its port, length_ft and weight_kg".into()
        })?;
        container.port.iter().try_for_each(|port| check_port(port, call))
    })
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::simulate::testing::small_case;

    #[test]
    fn an_absurd_case_is_refused_with_the_place_at_fault() {
        let faults = [
            ("/block/tiers", json!(0), "blocks[0]: tiers: the number of tiers is 0"),
            ("/block/bays", json!(-1), "block.bays: invalid value"),
            ("/block", json!(null), "either `block` or `blocks`"),
            ("/call/ports", json!([]), "there are 0 ports"),
            ("/call/weight_class_limits_kg", json!([9000, 8000]), "must rise"),
            ("/bookings/0/count", json!(u32::MAX), "boxes are booked"),
            ("/bookings/1/port", json!("USLAX"), "bookings[1]: the vessel does not visit USLAX"),
            ("/bookings/0/weight_kg", json!(18.5), "no box weighs 18.5 kg"),
            ("/arrivals/1/booking", json!("X"), "arrivals[1]: its call has no booking \"X\""),
            ("/arrivals/1/booking", json!(null), "containers[0]: a box with no booking"),
            ("/arrivals/0/containers", json!([]), "there are 0 containers"),
            ("/arrivals/0/arrived_at", json!("9999-01-01T00:00:00Z"), "not a time from 1960"),
        ];
        for (field, value, complaint) in faults {
            let mut file = small_case();
            *file.pointer_mut(field).unwrap() = value;
            let refusal = Case::from_json(&file.to_string()).unwrap_err().0;
            assert!(refusal.contains(complaint), "{field}: {refusal}");
        }
    }
}
