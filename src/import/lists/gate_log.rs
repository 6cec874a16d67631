//! A terminal's record of its export boxes, for the simulator to replay: a gate log, a unit list or a move history.

use std::collections::{HashMap, HashSet};

use serde::Serialize;

use super::List;
use crate::import::table::{self, Field::*, Layout, Marked, Place, Record};
use crate::import::{ImportError, Options, Origin};
use crate::yard::{self, Cargo, ContainerNumber, Slot, Time, counted};

const LAYOUT: Layout = Layout {
    title: "gate log",
    required: &[&[ArrivedAt, MovedAt], &[Voyage, Call], &[Port, SecondPort], &[SizeType, Length], &[Weight, Vgm]],
    optional: &[
        Customer,
        Reference,
        Container,
        Vessel,
        DepartsAt,
        LoadedAt,
        ExpectedAt,
        ExpectedUntil,
        WeightUnit,
        Direction,
        Cancelled,
        TransitState,
        Block,
        Bay,
        Row,
        Tier,
        Position,
        FromPosition,
        ToPosition,
    ],
    guessed: &[Container, Weight],
    has_special_cargo: true,
    is_of_exports: true,
    is_forgiving: true,
};

/// With fewer boxes than this, a log that has lost most of its rows is refused.
const ENOUGH_BOXES: usize = 100;

/// One full export box coming in.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct GateMove {
    pub origin: Origin,
    pub arrived_at: Time,
    /// Spelled as in the voyage's first row, whatever the case of the others. Where ships share it, the ship's name leads.
    pub voyage: String,
    pub port: yard::Port,
    #[serde(flatten)]
    pub cargo: Cargo,
    #[serde(rename = "weight_kg")]
    pub weight: yard::Weight,
    pub customer: Option<String>,
    pub booking: Option<String>,
    pub container: Option<ContainerNumber>,
    pub departs_at: Option<Time>,
    pub expected_at: Option<Time>,
    pub expected_until: Option<Time>,
    /// When it left the yard, and where it last stood.
    pub loaded_at: Option<Time>,
    pub stood: Option<LoggedSlot>,
}

/// Its bay is as the terminal numbers it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct LoggedSlot {
    pub block: String,
    pub slot: Slot,
}

/// A move history's row for a box that goes aboard, where another row has its arrival.
struct Load {
    at: Option<Time>,
    from: Option<LoggedSlot>,
}

/// Reads a log, in order of arrival. It leaves out the rows that it cannot use, and refuses only if too few are left.
pub fn read_gate_log(bytes: &[u8], options: &Options) -> Result<List<GateMove>, ImportError> {
    let (mut entries, mut vessels, mut places, mut loads) =
        (Vec::<GateMove>::new(), Vec::new(), HashMap::new(), HashMap::new());
    let mut reading = table::read(bytes, options, &LAYOUT, |record| {
        let direction = record.marked(Direction);
        if let Some(other) = direction.filter(|&marked| marked != Marked::Loading) {
            return record.skip(other.reason());
        }
        let is_load = direction.is_some();
        let [came, moved] = [ArrivedAt, MovedAt].map(|field| record.time(field));
        // A history with one column of times has the move's own there.
        let (arrived_at, loaded_at) = match is_load {
            true => (came.filter(|_| moved.is_some()), moved.or(came)),
            false => (came.or(moved), record.time(LoadedAt)),
        };
        let (container, voyage, stood) =
            (record.container(), record.visit().or_else(|| record.name(Voyage)), stood(record));
        let Some(arrived_at) = arrived_at else {
            return match container.zip(voyage).filter(|_| is_load) {
                Some((number, voyage)) => {
                    _ = loads.insert((number, voyage.to_uppercase()), Load { at: loaded_at, from: stood })
                }
                None if record.has(ArrivedAt) || record.has(MovedAt) => record.skip("having no usable time"),
                None => record.skip(Marked::NotYetIn.reason()),
            };
        };
        let logged = match entry(record, arrived_at, voyage) {
            Ok(logged) => GateMove { container, loaded_at, stood, ..logged },
            Err(reason) => return record.skip(reason),
        };
        match logged.container.clone().map(|number| *places.entry((number, arrived_at)).or_insert(entries.len())) {
            Some(place) if place < entries.len() && is_load => entries[place] = logged,
            Some(place) if place < entries.len() && entries[place].loaded_at.is_some() && record.has(MovedAt) => {}
            Some(place) if place < entries.len() => record.skip("a repeat of an earlier row"),
            _ => {
                entries.push(logged);
                vessels.push(record.name(Vessel));
            }
        }
    })?;
    for logged in &mut entries {
        let load = logged.container.clone().and_then(|number| loads.remove(&(number, logged.voyage.to_uppercase())));
        if let Some(Load { at, from }) = load {
            (logged.loaded_at, logged.stood) = (at, from.or(logged.stood.take()));
        }
    }
    reading.left_out.extend((!loads.is_empty()).then_some(("a load with no arrival in the file", loads.len() as u32)));
    name_voyages(&mut entries, &vessels);
    entries.sort_by_key(|entry| entry.arrived_at);
    let list = List { entries, reading };
    check_enough(&list, loads.len()).map(|()| list)
}

fn stood(record: &mut Record) -> Option<LoggedSlot> {
    let places = [record.labelled(FromPosition), record.place(), record.labelled(ToPosition)];
    places.into_iter().flatten().find_map(|place| match place {
        Place::Stack(block, slot) => Some(LoggedSlot { block: block.unwrap_or_default().to_uppercase(), slot }),
        Place::Elsewhere => None,
    })
}

/// Fails with why the row is left out.
fn entry(record: &mut Record, arrived_at: Time, voyage: Option<String>) -> Result<GateMove, &'static str> {
    let voyage = voyage.ok_or("having no voyage")?;
    let port = record.port().ok_or("having no usable port")?;
    let weight = record.weight(1).ok_or("having no usable weight")?;
    let cargo = record.cargo().ok_or("having no usable size")?;
    let (expected_at, expected_until) = record.window();
    Ok(GateMove {
        origin: record.origin(),
        arrived_at,
        voyage,
        port,
        cargo,
        weight,
        customer: record.name(Customer),
        booking: record.name(Reference),
        container: None,
        departs_at: record.time(DepartsAt),
        expected_at,
        expected_until: expected_until.filter(|&until| expected_at.is_none_or(|from| from <= until)),
        loaded_at: None,
        stood: None,
    })
}

/// Lines number their voyages alike, so a number that several ships have gets each ship's name.
fn name_voyages(entries: &mut [GateMove], vessels: &[Option<String>]) {
    let (mut ships, mut spellings) = (HashMap::<_, HashSet<_>>::new(), HashMap::new());
    for (logged, vessel) in entries.iter().zip(vessels) {
        ships.entry(logged.voyage.to_uppercase()).or_default().extend(vessel.as_deref().map(str::to_uppercase));
    }
    for (logged, vessel) in entries.iter_mut().zip(vessels) {
        let vessel = vessel.as_ref().filter(|_| ships[&logged.voyage.to_uppercase()].len() > 1);
        let name = vessel.map_or(logged.voyage.clone(), |vessel| format!("{vessel} {}", logged.voyage));
        logged.voyage = spellings.entry(name.to_uppercase()).or_insert(name).clone();
    }
}

fn check_enough(List { entries, reading }: &List<GateMove>, lone_loads: usize) -> Result<(), ImportError> {
    let skipped = reading.sheets.iter().flat_map(|sheet| &sheet.skipped_rows);
    let lost = lone_loads + skipped.clone().filter(|row| row.reason.starts_with("having")).count();
    if !entries.is_empty() && entries.len() >= lost.min(ENOUGH_BOXES) {
        return Ok(());
    }
    let mut detail =
        format!("Too little of the log can be used: {}.", counted(entries.len(), "export box", "export boxes"));
    for (reason, rows) in &reading.left_out {
        let example = skipped.clone().find(|row| row.reason == *reason).and_then(|row| row.detail.as_ref());
        detail +=
            &format!(" Rows left out as {reason}: {rows}.{}", example.map_or(String::new(), |why| format!(" {why}.")));
    }
    Err(ImportError::invalid(detail + " Give a row for each full export box, with the time at which it came."))
}
