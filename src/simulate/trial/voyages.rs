//! A log's boxes as vessel calls: when each leaves, which service it is of, and in what order it loads.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::Range;

use chrono::TimeDelta;
use rand::SeedableRng;

use super::terms::{Selection, Trial};
use crate::forecast::{Random, Stowing};
use crate::import::{GateLog, GateMove};
use crate::simulate::Visit;
use crate::yard::{Invalid, LoadingOrder, Port, Rotation, Time, quoted};

/// From a voyage's last box to its departure, where the log gives none: a common cut-off.
const CUT_OFF: TimeDelta = TimeDelta::hours(12);
/// After so long with no box, the same name is another voyage.
const LONGEST_PAUSE: TimeDelta = TimeDelta::days(45);
/// Voyages that share this much of their ports are one service. A week with no box for some port is common.
const SAME_SERVICE: f64 = 0.6;
/// The share of a voyage's boxes that must have a load time or a position, for these to count.
pub const MOSTLY: f64 = 0.8;
/// A real terminal put four quay cranes on a thousand boxes.
const BOXES_A_CRANE: usize = 250;
const MOST_CRANES: usize = 6;
const HOUR_S: f64 = 3_600.0;
/// A longer list of names is cut short in a message.
const MOST_SHOWN: usize = 12;

/// A call with no bookings yet, and its boxes.
#[derive(Clone)]
pub struct Voyage<'a> {
    pub visit: Visit,
    /// In the order of their arrival.
    pub boxes: Vec<&'a GateMove>,
    pub has_own_departure: bool,
    pub has_own_order: bool,
}

impl Selection {
    pub(super) fn keep<'a>(&self, all: &[Voyage<'a>]) -> Result<Vec<Voyage<'a>>, Invalid> {
        // The voyage alone will do for one that has its ship's name before it.
        let is_called = |voyage: &Voyage, name: &str| {
            format!(" {}", voyage.boxes[0].voyage.to_uppercase()).ends_with(&format!(" {}", name.trim().to_uppercase()))
        };
        if let Some(name) = self.names.iter().find(|name| !all.iter().any(|voyage| is_called(voyage, name))) {
            let known = listed(all.iter().map(|voyage| &*voyage.visit.id));
            return Err(Invalid(format!("the log has no voyage {}; name some of {known}", quoted(name))));
        }
        let is_chosen = |voyage: &&Voyage| {
            let leaves = voyage.visit.departs_at;
            (self.names.is_empty() || self.names.iter().any(|name| is_called(voyage, name)))
                && self.from.is_none_or(|from| leaves >= from)
                && self.before.is_none_or(|before| leaves < before)
        };
        let chosen: Vec<Voyage> = all.iter().filter(is_chosen).cloned().collect();
        let [first, last] = [all.first(), all.last()]
            .map(|voyage| voyage.map(|voyage| voyage.visit.departs_at.date_naive()).unwrap_or_default());
        let none =
            || Invalid(format!("no chosen voyage leaves in that period; the log's leave from {first} to {last}"));
        if chosen.is_empty() { Err(none()) } else { Ok(chosen) }
    }
}

pub fn port_order(boxes: &[GateMove], given: &[Port]) -> Result<Vec<Port>, Invalid> {
    let logged: BTreeSet<&Port> = boxes.iter().map(|logged| &logged.port).collect();
    match logged.iter().find(|port| !given.contains(port)) {
        _ if given.is_empty() => Ok(logged.into_iter().cloned().collect()),
        Some(port) => Err(Invalid(format!("the log has boxes for {port}; add it to the order of ports"))),
        None => Ok(given.to_vec()),
    }
}

/// When the box was loaded, unless that cannot be.
pub fn loaded_at(logged: &GateMove) -> Option<Time> {
    logged.loaded_at.filter(|&at| at >= logged.arrived_at && at - logged.arrived_at <= LONGEST_PAUSE * 4)
}

/// In the order in which they leave.
pub fn gather<'a>(log: &'a GateLog, order: &[Port], limits_kg: &[u32], most_cranes: u16) -> Vec<Voyage<'a>> {
    let mut by_name: BTreeMap<&str, Vec<&GateMove>> = BTreeMap::new();
    for logged in &log.entries {
        by_name.entry(&logged.voyage).or_default().push(logged);
    }
    let mut voyages = Vec::new();
    for (name, boxes) in by_name {
        for (boxes, turn) in boxes.chunk_by(|one, next| next.arrived_at - one.arrived_at <= LONGEST_PAUSE).zip(1..) {
            let visited: BTreeSet<&Port> = boxes.iter().map(|logged| &logged.port).collect();
            let ports: Vec<Port> = order.iter().filter(|port| visited.contains(port)).cloned().collect();
            let name = if turn > 1 { format!("{name} ({turn})") } else { name.to_owned() };
            voyages.push(Voyage::new(
                name,
                boxes,
                Rotation { ports, weight_class_limits_kg: limits_kg.to_vec() },
                most_cranes,
                log.is_hourly,
            ));
        }
    }
    voyages.sort_by_key(|voyage| voyage.visit.opens_at);
    for next in 1..voyages.len() {
        if let Some(earlier) = voyages[..next].iter().rfind(|earlier| earlier.sails_like(&voyages[next])) {
            voyages[next].visit.service = earlier.visit.service.clone();
        }
    }
    voyages.sort_by_key(|voyage| voyage.visit.departs_at);
    voyages
}

/// Voyages that leave one after another in the middle of the log, whose ends may cut some short.
pub fn sample(voyages: &[Voyage], most_boxes: usize) -> Range<usize> {
    let (mut kept, mut boxes) = (0..voyages.len(), voyages.iter().map(|voyage| voyage.boxes.len()).sum::<usize>());
    while boxes > most_boxes && kept.len() > 1 {
        let dropped = if kept.len() % 2 == 0 { kept.next() } else { kept.next_back() };
        boxes -= dropped.map_or(0, |dropped| voyages[dropped].boxes.len());
    }
    kept
}

impl<'a> Voyage<'a> {
    fn new(name: String, boxes: &[&'a GateMove], rotation: Rotation, most_cranes: u16, is_hourly: bool) -> Self {
        let (opens_at, last) = (boxes[0].arrived_at, boxes[boxes.len() - 1].arrived_at);
        let mut loads: Vec<Time> = boxes.iter().filter_map(|logged| loaded_at(logged)).collect();
        loads.sort_unstable();
        let is_loaded = loads.len() as f64 >= MOSTLY * boxes.len() as f64;
        // Some systems give every box its ship's departure.
        let most_at_once = if is_hourly { loads.len().saturating_sub(1) } else { loads.len() / 3 };
        let has_own_order = is_loaded && loads.chunk_by(Time::eq).all(|at_once| at_once.len() <= most_at_once);
        let stated = boxes.iter().filter_map(|logged| logged.departs_at).max().filter(|&departs| departs >= last);
        let stated = loads.get(loads.len() / 2).filter(|_| is_loaded).map(|&loading| loading.max(last)).or(stated);
        let departs_at = stated.or(last.checked_add_signed(CUT_OFF)).unwrap_or(last);
        let mut visit = Visit::new(name.clone(), name, [opens_at, departs_at], rotation);
        visit.loading_order = LoadingOrder::StowPlan;
        visit.quay_cranes = (boxes.len().div_ceil(BOXES_A_CRANE).min(MOST_CRANES) as u16).min(most_cranes);
        let mut voyage = Self { visit, boxes: boxes.to_vec(), has_own_departure: stated.is_some(), has_own_order };

        // Seeded by what the voyage is, so that neither its name nor the choice of others changes its plan.
        let random = &mut Random::seed_from_u64(opens_at.timestamp() as u64);
        let (stowing, rotation) = (Stowing::usual(voyage.visit.quay_cranes, random), &voyage.visit.rotation);
        let order = voyage.in_loading_order();
        let kind = |logged: &&'a GateMove| (&logged.port, logged.cargo.length, logged.weight);
        let kinds: Vec<_> = order.iter().map(kind).collect();
        voyage.visit.stow_plan = Some(if has_own_order && is_hourly {
            let hours = order.chunk_by(|one, next| loaded_at(one) == loaded_at(next));
            let steps: Vec<Vec<_>> = hours.map(|boxes| boxes.iter().map(kind).collect()).collect();
            Stowing::plan_in_steps(rotation, steps.iter().map(Vec::as_slice), Some(HOUR_S))
        } else if has_own_order {
            stowing.plan_in_order(rotation, &kinds)
        } else {
            stowing.plan(rotation, &kinds, random)
        });
        voyage
    }

    /// Boxes with no load time come last.
    pub fn in_loading_order(&self) -> Vec<&'a GateMove> {
        let mut boxes = self.boxes.clone();
        boxes.sort_by_key(|logged| loaded_at(logged).unwrap_or(Time::MAX_UTC));
        boxes
    }

    fn sails_like(&self, other: &Voyage) -> bool {
        let (ours, theirs) = (&self.visit.rotation.ports, &other.visit.rotation.ports);
        let shared = ours.iter().filter(|port| theirs.contains(port)).count();
        shared as f64 >= SAME_SERVICE * ours.len().max(theirs.len()) as f64
    }

    /// The last voyage of the same service that had left when this one opened.
    pub fn forerunner<'b>(&self, voyages: &'b [Voyage<'b>]) -> Option<&'b Voyage<'b>> {
        let Visit { service, opens_at, .. } = &self.visit;
        voyages.iter().rfind(|other| other.visit.service == *service && other.visit.departs_at < *opens_at)
    }

    /// Its boxes that are in the yard at this time.
    pub fn standing_at(&self, at: Time) -> &[&'a GateMove] {
        let come = self.boxes.partition_point(|logged| logged.arrived_at <= at);
        if at <= self.visit.departs_at { &self.boxes[..come] } else { &[] }
    }
}

pub fn assumptions(trial: &Trial, log: &GateLog, voyages: &[&Voyage], ports: &[Port]) -> Vec<String> {
    let count = |holds: fn(&Voyage) -> bool| voyages.iter().filter(|voyage| holds(voyage)).count();
    let (all, undated, drawn) =
        (voyages.len(), count(|voyage| !voyage.has_own_departure), count(|voyage| !voyage.has_own_order));
    let mut boxes_for = HashMap::<_, u32>::new();
    log.entries.iter().for_each(|logged| *boxes_for.entry(&logged.port).or_default() += 1);
    let rare = listed(ports.iter().filter(|port| boxes_for.get(port) == Some(&1)).map(Port::as_str));
    let limits = trial.limits(log).iter().map(u32::to_string).collect::<Vec<_>>().join(", ");
    let classes = match log.lacks_weights {
        true => "The log has no weights, so all boxes are of one class, which makes loading easier than it was.".into(),
        false => format!("Classes end at {limits} kg."),
    };
    let order = listed(ports.iter().map(Port::as_str));
    let lines = [
        (drawn < all).then(|| format!("{} of {all} voyages load in the order of the log's load times.", all - drawn)),
        (drawn > 0).then(|| {
            format!(
                "{drawn} of {all} voyages have no load times, so their stow plans were drawn at random: each quay crane \
                 works a hold of one port and length, roughly from heavy to light, and the cranes interleave."
            )
        }),
        log.is_hourly.then(|| {
            "The log's times are cut to the hour, so each truck was given a time at random within its hour, and the \
             boxes that load in one hour may do so in any order."
                .into()
        }),
        Some(format!(
            "A slot on the ship takes any box of its port, length and weight class. {classes} A ship \
             has a quay crane for each {BOXES_A_CRANE} boxes, and its stow plan is seen only after its last truck."
        )),
        Some(match trial.ports.is_empty() {
            true => format!("The log gives no rotation, so ports are taken to be discharged alphabetically: {order}."),
            false => format!("Ports are discharged in the order given: {order}."),
        }),
        Some(match undated {
            0 => "Vessels leave when the log says.".into(),
            _ => format!("{undated} of {all} voyages have no departure after their last box, so they leave {} hours after it.", CUT_OFF.num_hours()),
        }),
        Some("Each row is one truck. A voyage's ports and departure are known from its first box, as a schedule gives them.".into()),
        (!rare.is_empty()).then(|| format!("Ports with only one box are taken as real, and not as misspelt: {rare}.")),
    ];
    lines.into_iter().flatten().collect()
}

fn listed<'a>(names: impl Iterator<Item = &'a str>) -> String {
    let shown = |(place, name): (usize, &'a str)| if place < MOST_SHOWN { name } else { "…" };
    names.take(MOST_SHOWN + 1).enumerate().map(shown).collect::<Vec<_>>().join(", ")
}
