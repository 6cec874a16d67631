//! A terminal's own gate log as cases. A log says what came, not what was booked, so it is replayed under two
//! assumptions: that nothing was booked, and that everything was.

use std::collections::{BTreeMap, BTreeSet};

use chrono::TimeDelta;

use super::traffic::WEIGHT_LIMITS_KG;
use super::{Arrival, Case, Container, Facts, Group, Visit};
use crate::import::GateMove;
use crate::terminal::Terms;
use crate::yard::{Block, Cargo, Invalid, Port, Rotation, Time, Weight};

/// From a voyage's last box to its departure, where the log gives none: a common cut-off.
const CUT_OFF: TimeDelta = TimeDelta::hours(12);
/// The customer of a booking that names none, so that its timing still joins the history.
const ANYONE: &str = "anyone";
/// The fill that a refusal suggests, which leaves two lengths room to pack.
const WORKABLE_FILL: f64 = 0.85;
/// Voyages that share this much of their ports are one service. A week with no box for some port is common.
const SAME_SERVICE: f64 = 0.6;
/// A longer list of ports is cut short in a message.
const MOST_PORTS_SHOWN: usize = 12;

#[derive(Debug, Clone)]
pub struct GateLog {
    pub boxes: Vec<GateMove>,
    /// At least one, all alike.
    pub blocks: Vec<Block>,
    /// The order of discharge that every voyage follows. If empty, it is taken to be alphabetical.
    pub ports: Vec<Port>,
    /// Without them, the generators' six classes are used.
    pub weight_class_limits_kg: Option<Vec<u32>>,
}

/// A call with no bookings yet, and its boxes.
struct Voyage<'a> {
    visit: Visit,
    boxes: Vec<&'a GateMove>,
    has_own_departure: bool,
}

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

impl GateLog {
    /// The two replays, and what had to be assumed for them.
    pub fn replays(&self) -> Result<(Vec<Group>, Vec<String>), Invalid> {
        if self.boxes.is_empty() {
            return Err(Invalid("the log has no full export box coming in; give a row for each".into()));
        }
        let ports = self.port_order()?;
        let voyages = self.voyages(&ports);
        let blind = self.case(&voyages, |voyage| voyage.forerunner(&voyages), false);
        let booked = self.case(&voyages, Some, true);
        booked.check()?;
        let assumptions = self.assumptions(&voyages, &ports, self.check_room(&booked)?);
        let group = |name: &str, about: &str, case| Group {
            name: name.into(),
            about: about.into(),
            cases: vec![("the log".into(), Case { family: "gate-log".into(), ..case })],
        };
        let groups = vec![
            group("without bookings", "The planner guesses what is to come from earlier voyages.", blind),
            group("with exact bookings", "The planner knows what is to come, but not when.", booked),
        ];
        Ok((groups, assumptions))
    }

    fn port_order(&self) -> Result<Vec<Port>, Invalid> {
        let logged: BTreeSet<&Port> = self.boxes.iter().map(|logged| &logged.port).collect();
        match logged.iter().find(|port| !self.ports.contains(port)) {
            _ if self.ports.is_empty() => Ok(logged.into_iter().cloned().collect()),
            Some(port) => Err(Invalid(format!("the log has boxes for {port}; add it to the order of ports"))),
            None => Ok(self.ports.clone()),
        }
    }

    fn limits(&self) -> &[u32] {
        self.weight_class_limits_kg.as_deref().unwrap_or(&WEIGHT_LIMITS_KG)
    }

    fn voyages(&self, order: &[Port]) -> Vec<Voyage<'_>> {
        let mut by_name: BTreeMap<&str, Vec<&GateMove>> = BTreeMap::new();
        self.boxes.iter().for_each(|logged| by_name.entry(&logged.voyage).or_default().push(logged));
        let mut voyages = Vec::new();
        for (name, boxes) in by_name {
            let times = || boxes.iter().map(|logged| logged.arrived_at);
            let (opens_at, last) = (times().min().unwrap_or_default(), times().max().unwrap_or_default());
            let stated = boxes.iter().filter_map(|logged| logged.departs_at).max().filter(|&departs| departs >= last);
            let departs_at = stated.or(last.checked_add_signed(CUT_OFF)).unwrap_or(last);
            let visited: BTreeSet<&Port> = boxes.iter().map(|logged| &logged.port).collect();
            let ports: Vec<Port> = order.iter().filter(|port| visited.contains(port)).cloned().collect();
            let rotation = Rotation { ports, weight_class_limits_kg: self.limits().to_vec() };
            let visit = Visit::new(name.into(), name.into(), [opens_at, departs_at], rotation);
            voyages.push(Voyage { visit, boxes, has_own_departure: stated.is_some() });
        }
        voyages.sort_by_key(|voyage| voyage.visit.opens_at);
        for next in 1..voyages.len() {
            if let Some(earlier) = voyages[..next].iter().rfind(|earlier| earlier.sails_like(&voyages[next])) {
                voyages[next].visit.service = earlier.visit.service.clone();
            }
        }
        voyages
    }

    /// Each voyage is booked like the boxes of its `model`, with their customers and windows if `is_detailed`.
    fn case<'a>(
        &self,
        voyages: &'a [Voyage<'a>],
        model: impl Fn(&'a Voyage<'a>) -> Option<&'a Voyage<'a>>,
        is_detailed: bool,
    ) -> Case {
        let mut case = Case { blocks: self.blocks.clone(), ..Case::default() };
        for voyage in voyages {
            let kind = |logged| Kind::of(logged, &voyage.visit.rotation, is_detailed);
            let mut weights: BTreeMap<Kind, Vec<f64>> = BTreeMap::new();
            let modelled = model(voyage).into_iter().flat_map(|model| &model.boxes);
            for &logged in modelled.filter(|logged| voyage.visit.rotation.ports.contains(&logged.port)) {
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

    /// How full the yard gets, as a share.
    fn check_room(&self, case: &Case) -> Result<f64, Invalid> {
        let Block { bays, rows, tiers, .. } = self.blocks[0];
        let (peak, slots) = (case.peak_teu(), self.blocks.len() as u32 * u32::from(bays * rows * tiers));
        let fill = f64::from(peak) / f64::from(slots);
        if fill <= 1.0 {
            return Ok(fill);
        }
        let needed = ((fill / WORKABLE_FILL * f64::from(bays)).ceil() as u32).next_multiple_of(2);
        let remedy = match needed <= Block::MOST_BAYS.into() {
            true => format!("try a block of {needed}x{rows}x{tiers}, or more blocks"),
            false => "give more blocks, or a log of the voyages that share one".into(),
        };
        Err(Invalid(format!("the log has {peak} TEU in the yard at once, and the yard holds {slots}; {remedy}")))
    }

    fn assumptions(&self, voyages: &[Voyage], ports: &[Port], fill: f64) -> Vec<String> {
        let (all, Block { bays, rows, tiers, .. }) = (voyages.len(), &self.blocks[0]);
        let guessed = voyages.iter().filter(|voyage| voyage.forerunner(voyages).is_some()).count();
        let undated = voyages.iter().filter(|voyage| !voyage.has_own_departure).count();
        let order = listed(ports.iter());
        let is_rare = |port: &&Port| self.boxes.iter().filter(|logged| logged.port == **port).count() == 1;
        let rare = Some(listed(ports.iter().filter(is_rare))).filter(|rare| !rare.is_empty());
        let limits = self.limits().iter().map(u32::to_string).collect::<Vec<_>>().join(", ");
        let lines = [
            format!(
                "Without bookings, a voyage is expected to repeat the last one to much the same ports that had left \
                 when its first box came. {guessed} of {all} voyages had one; the others are all walk-ins."
            ),
            "With exact bookings, each voyage's counts by port, size, weight class and customer are taken from the log \
             itself and known from its first box. Real bookings are less exact, so this is the hopeful figure."
                .into(),
            match self.ports.is_empty() {
                true => format!("The log gives no rotation, so ports are discharged alphabetically: {order}."),
                false => format!("Ports are discharged in the order given: {order}."),
            },
            format!("Far ports and heavy boxes load first. Weight classes end at {limits} kg."),
            match undated {
                0 => "Vessels leave when the log says.".into(),
                _ => format!(
                    "{undated} of {all} voyages have no departure after their last box, so they leave {} hours after it.",
                    CUT_OFF.num_hours()
                ),
            },
            "A voyage's ports and departure are known from its first box, as a schedule would give them.".into(),
            format!(
                "Each row is one truck. The yard, {} × {bays}x{rows}x{tiers}, starts empty and is {:.0}% full at most.",
                self.blocks.len(),
                100.0 * fill
            ),
            "The log has no slots, so savings are against category stacking and not against what was really done.".into(),
        ];
        let doubt = rare.map(|rare| format!("Ports with only one box are taken as real, and not as misspelt: {rare}."));
        lines.into_iter().chain(doubt).collect()
    }
}

fn listed<'a>(ports: impl Iterator<Item = &'a Port>) -> String {
    let shown = |(place, port): (usize, &'a Port)| if place < MOST_PORTS_SHOWN { port.as_str() } else { "…" };
    ports.take(MOST_PORTS_SHOWN + 1).enumerate().map(shown).collect::<Vec<_>>().join(", ")
}

impl<'a> Voyage<'a> {
    fn sails_like(&self, other: &Voyage) -> bool {
        let (ours, theirs) = (&self.visit.rotation.ports, &other.visit.rotation.ports);
        let shared = ours.iter().filter(|port| theirs.contains(port)).count();
        shared as f64 >= SAME_SERVICE * ours.len().max(theirs.len()) as f64
    }

    /// The last voyage of the same service that had left when this one opened.
    fn forerunner(&self, voyages: &'a [Voyage<'a>]) -> Option<&'a Voyage<'a>> {
        let Visit { service, opens_at, .. } = &self.visit;
        let gone = voyages.iter().filter(|other| other.visit.service == *service && other.visit.departs_at < *opens_at);
        gone.max_by_key(|other| other.visit.departs_at)
    }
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::import::Origin;
    use crate::yard::Length;

    /// Each row is a voyage, a day and a port.
    fn log(rows: &[(&str, i64, &str)]) -> GateLog {
        let logged = |&(voyage, day, port): &(&str, i64, &str)| GateMove {
            arrived_at: Time::UNIX_EPOCH + TimeDelta::days(day),
            voyage: voyage.into(),
            origin: Origin { sheet: None, row: 1 },
            container: None,
            port: port.parse().unwrap(),
            cargo: Cargo::plain(Length::Twenty),
            weight: Weight::nearest(9e3),
            customer: None,
            booking: None,
            departs_at: None,
            expected_at: None,
            expected_until: None,
        };
        let boxes = rows.iter().map(logged).collect();
        GateLog { boxes, blocks: vec![Block::plain(2, 1, 3)], ports: Vec::new(), weight_class_limits_kg: None }
    }

    fn booked(group: &Group) -> Vec<u32> {
        group.cases[0].1.calls.iter().map(|call| call.bookings.iter().map(|entry| entry.count).sum()).collect()
    }

    #[test]
    fn without_bookings_a_voyage_learns_only_from_one_that_has_left() {
        let rows =
            [("1", 1, "A"), ("1", 3, "A"), ("2", 2, "A"), ("2", 5, "A"), ("2", 6, "A"), ("3", 4, "A"), ("4", 9, "B")];
        let (groups, assumptions) = log(&rows).replays().unwrap();

        assert_eq!((booked(&groups[0]), booked(&groups[1])), (vec![0, 0, 2, 0], vec![2, 3, 1, 1]));
        assert!(assumptions[0].contains("1 of 4 voyages"), "{assumptions:?}");
    }

    #[test]
    fn a_voyage_that_skips_a_port_is_still_of_its_service_and_a_lone_port_is_pointed_out() {
        let rows = [("1", 1, "A"), ("1", 1, "B"), ("1", 1, "C"), ("2", 8, "A"), ("2", 8, "B")];
        let (groups, assumptions) = log(&rows).replays().unwrap();

        assert_eq!(booked(&groups[0]), [0, 2]);
        assert!(assumptions.last().unwrap().ends_with("misspelt: C."), "{assumptions:?}");
    }

    #[test]
    fn a_stated_departure_and_order_of_ports_are_followed() {
        let mut log = log(&[("1", 1, "A"), ("1", 2, "B")]);
        let (departs_at, [a, b, c]) =
            (Time::UNIX_EPOCH + TimeDelta::days(7), ["A", "B", "C"].map(|p| p.parse().unwrap()));
        (log.boxes[0].departs_at, log.ports) = (Some(departs_at), vec![c, b, a]);
        let call = log.replays().unwrap().0[0].cases[0].1.calls[0].clone();
        assert_eq!((call.departs_at, &call.rotation.ports[..]), (departs_at, &log.ports[1..]));

        log.ports.pop();
        assert!(log.replays().unwrap_err().0.contains("boxes for A; add it"));
    }

    #[test]
    fn a_block_that_is_too_small_is_refused_with_a_size_that_would_do() {
        let refusal = log(&[("1", 1, "A"); 10]).replays().unwrap_err().0;
        assert!(refusal.contains("10 TEU") && refusal.contains("4x1x3"), "{refusal}");
    }
}
