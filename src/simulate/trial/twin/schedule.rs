//! The calls, bookings, stow plans and discharge lists that a log's moves imply.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use chrono::TimeDelta;

use crate::import::{GateLog, GateMove, MoveLog, MoveRow};
use crate::simulate::Visit;
use crate::simulate::trial::terms::Trial;
use crate::simulate::trial::{replays, voyages};
use crate::yard::{Cargo, ContainerNumber, Invalid, Length, LiftKind, Rotation, Weight};

/// The longest pause between two boxes off one ship, where the log names none, and where it does.
const ONE_SHIP: [TimeDelta; 2] = [TimeDelta::hours(6), TimeDelta::days(4)];

/// A call, and the places of its moves in the log.
pub struct Scheduled {
    pub visit: Visit,
    /// From its first move to its last.
    pub moves: Range<usize>,
    /// Those that it discharges.
    pub list: Vec<usize>,
    /// Where it is told its stow plan.
    pub first_load: Option<usize>,
}

#[derive(Default)]
pub struct Schedule {
    pub calls: Vec<Scheduled>,
    /// By a move's place: that of the call that its box leaves on, and that of the one that brings it.
    pub outbound: HashMap<usize, usize>,
    pub inbound: HashMap<usize, usize>,
}

/// Each box that comes for a ship, with the places of its way in and of its load. Its `origin.row` is its place here.
fn exports(moves: &[MoveRow], skipped: usize) -> Vec<(GateMove, usize, Option<usize>)> {
    let mut all: Vec<(GateMove, usize, Option<usize>)> = Vec::new();
    let mut standing: HashMap<&ContainerNumber, usize> = HashMap::new();
    for (place, one) in moves.iter().enumerate().skip(skipped).filter(|(_, one)| one.kind != LiftKind::Relocate) {
        if let Some(index) = standing.remove(&one.number).filter(|_| one.kind == LiftKind::Load) {
            let (logged, _, load) = &mut all[index];
            // It may have been rolled to a later ship.
            logged.voyage = one.voyage.as_ref().map_or(logged.voyage.clone(), |voyage| voyage.to_uppercase());
            logged.loaded_at = Some(one.at);
            *load = Some(place);
        }
        let Some((voyage, port)) = one.voyage.as_ref().zip(one.port.clone()) else { continue };
        standing.insert(&one.number, all.len());
        let cargo = one.cargo.unwrap_or(Cargo::plain(Length::Forty));
        let mut logged = GateMove::new(
            one.origin.clone(),
            one.at,
            voyage.to_uppercase(),
            port,
            cargo,
            one.weight.unwrap_or(Weight::USUAL),
        );
        logged.origin.row = all.len() as u32;
        all.push((logged, place, None));
    }
    all
}

impl Schedule {
    /// The twin hears the moves from `first` on, and is told of bookings for those alone. With no slots it knows no earlier box.
    pub fn of(log: &MoveLog, first: usize, trial: &Trial) -> Result<Self, Invalid> {
        let skipped = if log.has_slots { 0 } else { first };
        let mut schedule = Self::default();
        schedule.add_loadings(log, [skipped, first], trial)?;
        schedule.add_discharges(&log.moves, skipped);
        Ok(schedule)
    }

    fn add_loadings(&mut self, log: &MoveLog, [skipped, first]: [usize; 2], trial: &Trial) -> Result<(), Invalid> {
        let exports = exports(&log.moves, skipped);
        let gate_log = GateLog {
            entries: exports.iter().map(|(logged, ..)| logged.clone()).collect(),
            reading: log.reading.clone(),
            lacks_weights: log.moves.iter().all(|one| one.weight.is_none()),
            is_hourly: log.is_hourly,
        };
        let ports = voyages::port_order(&gate_log.entries, &trial.ports)?;
        for mut voyage in voyages::gather(&gate_log, &ports, trial.limits(&gate_log), u16::MAX) {
            let own = Vec::from_iter(voyage.boxes.iter().map(|logged| &exports[logged.origin.row as usize]));
            let places = || own.iter().flat_map(|&&(_, came, load)| [came].into_iter().chain(load));
            self.outbound.extend(places().map(|place| (place, self.calls.len())));
            voyage.boxes.retain(|logged| exports[logged.origin.row as usize].1 >= first);
            let mut visit = replays::case(&[&voyage], &[], true).calls.remove(0);
            // Otherwise the twin goes by the order of the real loads.
            visit.stow_plan.take_if(|_| voyage.has_own_order && !log.is_hourly);
            let first_load = own.iter().filter_map(|one| one.2).min();
            // One that the log does not see loaded stays open.
            let end = first_load.and(places().max()).map_or(usize::MAX, |last| last + 1);
            self.calls.push(Scheduled { visit, moves: places().min().unwrap_or(0)..end, list: Vec::new(), first_load });
        }
        Ok(())
    }

    fn add_discharges(&mut self, moves: &[MoveRow], skipped: usize) {
        let mut by_ship = BTreeMap::<Option<String>, Vec<usize>>::new();
        for (place, one) in moves.iter().enumerate().skip(skipped).filter(|(_, one)| one.kind == LiftKind::Discharge) {
            by_ship.entry(one.inbound.as_deref().map(str::to_uppercase)).or_default().push(place);
        }
        for (ship, places) in by_ship {
            let pause = ONE_SHIP[usize::from(ship.is_some())];
            for list in places.chunk_by(|&one, &next| moves[next].at - moves[one].at <= pause) {
                let [first, last] = [list[0], list[list.len() - 1]];
                let name = ship.as_deref().unwrap_or("a ship");
                let id = format!("{name}, discharged from {}", moves[first].at.format("%F %R"));
                let no_ports = Rotation { ports: Vec::new(), weight_class_limits_kg: Vec::new() };
                let visit = Visit::new(id, String::new(), [moves[first].at, moves[last].at], no_ports);
                self.inbound.extend(list.iter().map(|&place| (place, self.calls.len())));
                self.calls.push(Scheduled { visit, moves: first..last + 1, list: list.to_vec(), first_load: None });
            }
        }
    }
}
