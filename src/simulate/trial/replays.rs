//! Voyages as a case. A log says what came, not what was booked, so it is replayed under two assumptions: that nothing
//! was booked, and that everything was.

use std::collections::BTreeMap;

use super::voyages::Voyage;
use crate::import::GateMove;
use crate::simulate::{Arrival, Case, Container, Facts, Visit};
use crate::terminal::Terms;
use crate::yard::{Cargo, Port, Rotation, Time, Weight};

/// The customer of a booking that names none, so that its timing still joins the history.
const ANYONE: &str = "anyone";

/// What the boxes of one entry have in common.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Kind<'a> {
    port: &'a Port,
    cargo: Cargo,
    weight_class: u16,
    booking: Option<&'a str>,
    customer: Option<&'a str>,
    window: (Option<Time>, Option<Time>),
}

/// A case with no yard yet. If it is not booked, each voyage expects the boxes of its forerunner among `all`.
pub fn case(voyages: &[&Voyage], all: &[Voyage], is_booked: bool) -> Case {
    let mut case = Case { family: "gate-log".into(), ..Case::default() };
    for &voyage in voyages {
        let kind = |logged| Kind::of(logged, &voyage.visit.rotation, is_booked);
        let mut weights: BTreeMap<Kind, Vec<f64>> = BTreeMap::new();
        let modelled =
            if is_booked { &voyage.boxes[..] } else { voyage.forerunner(all).map_or(&[][..], |model| &model.boxes) };
        for &logged in modelled.iter().filter(|logged| voyage.visit.rotation.ports.contains(&logged.port)) {
            weights.entry(kind(logged)).or_default().push(logged.weight.kg().into());
        }
        let kinds: Vec<&Kind> = weights.keys().collect();
        case.arrivals.extend(voyage.boxes.iter().map(|&logged| Arrival {
            call: voyage.visit.id.clone(),
            booking: kinds.binary_search(&&kind(logged)).ok().map(|place| place.to_string()),
            arrived_at: logged.arrived_at,
            containers: vec![Container::stating(Facts {
                port: logged.port.clone(),
                cargo: logged.cargo,
                weight: logged.weight,
            })],
        }));
        let entries = weights.iter().enumerate().map(|(place, (kind, kg))| kind.entry(place, kg, &voyage.visit));
        case.calls.push(Visit { bookings: entries.collect(), ..voyage.visit.clone() });
    }
    case.arrivals.sort_by_key(|arrival| arrival.arrived_at);
    case
}

pub fn knowledge(is_booked: bool) -> &'static str {
    match is_booked {
        true => "The planner knows what is to come, but not when.",
        false => "The planner guesses what is to come from earlier voyages.",
    }
}

pub fn assumptions(voyages: &[&Voyage], all: &[Voyage]) -> Vec<String> {
    let (guessed, played) = (voyages.iter().filter(|voyage| voyage.forerunner(all).is_some()).count(), voyages.len());
    vec![
        "With exact bookings, each voyage's counts by port, size, weight class and customer are taken from the log itself \
         and known from its first box. Real bookings are less exact, so this is the hopeful figure."
            .into(),
        format!(
            "Without bookings, a voyage is expected to repeat the last one to much the same ports that had left when its \
             first box came. {guessed} of {played} voyages had one; the others are all walk-ins."
        ),
    ]
}

impl<'a> Kind<'a> {
    fn of(logged: &'a GateMove, rotation: &Rotation, is_detailed: bool) -> Self {
        let GateMove { port, cargo, weight, .. } = logged;
        Self {
            port,
            cargo: *cargo,
            weight_class: rotation.weight_class(*weight),
            booking: logged.booking.as_deref().filter(|_| is_detailed),
            customer: logged.customer.as_deref().filter(|_| is_detailed),
            window: if is_detailed { (logged.expected_at, logged.expected_until) } else { (None, None) },
        }
    }

    /// With no window in the log, boxes may come at any time while the call is open.
    fn entry(&self, place: usize, weights_kg: &[f64], visit: &Visit) -> Terms {
        let open = (Some(visit.opens_at), Some(visit.departs_at));
        let (expected_at, expected_until) = if self.window == (None, None) { open } else { self.window };
        let weight = Weight::nearest(weights_kg.iter().sum::<f64>() / weights_kg.len() as f64);
        let (customer, count) = (Some(self.customer.unwrap_or(ANYONE).into()), weights_kg.len() as u32);
        let terms = Terms::new(place.to_string(), self.port.clone(), self.cargo, weight);
        Terms { customer, count, expected_at, expected_until, ..terms }
    }
}
