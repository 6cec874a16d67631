//! One file of a terminal's record of its export boxes: a gate log, a unit list or a move history.

use std::collections::{HashMap, HashSet};

use serde::Serialize;

use crate::import::Field::*;
use crate::import::table::{self, Marked, Place, Record};
use crate::import::{ImportError, Layout, Options, Origin, Reading};
use crate::yard::{self, Cargo, ContainerNumber, Slot, Time};

const LAYOUT: Layout = Layout {
    title: "gate log",
    required: &[&[ArrivedAt, MovedAt], &[Voyage, Call], &[Port, SecondPort], &[SizeType, Length]],
    optional: &[
        Weight,
        Vgm,
        Visit,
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

/// What every box weighs in a log with no weights. It is near the mean of real exports.
const NOMINAL_KG: f64 = 20_000.0;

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

impl GateMove {
    /// With nothing else known of it.
    pub fn new(
        origin: Origin,
        arrived_at: Time,
        voyage: String,
        port: yard::Port,
        cargo: Cargo,
        weight: yard::Weight,
    ) -> Self {
        Self {
            origin,
            arrived_at,
            voyage,
            port,
            cargo,
            weight,
            customer: None,
            booking: None,
            container: None,
            departs_at: None,
            expected_at: None,
            expected_until: None,
            loaded_at: None,
            stood: None,
        }
    }
}

/// Its bay is as the terminal numbers it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct LoggedSlot {
    pub block: String,
    pub slot: Slot,
}

/// What ties the rows of one stay of one box together.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Stay {
    /// By the terminal system's own number for it.
    Visit(String),
    /// By the box, and its voyage in capitals.
    Sailing(ContainerNumber, String),
}

/// A box that came in, with what its row says beside.
pub struct Arrival {
    pub logged: GateMove,
    pub vessel: Option<String>,
    pub stay: Option<Stay>,
}

/// A move history's row for a box that goes aboard, where another row has its arrival.
pub struct Load {
    pub at: Option<Time>,
    pub from: Option<LoggedSlot>,
    pub voyage: Option<String>,
}

/// What the files so far hold.
#[derive(Default)]
pub struct Rows {
    pub arrivals: Vec<Arrival>,
    pub loads: HashMap<Stay, Load>,
    /// The stays that ended with a truck or a train.
    pub taken_back: HashSet<Stay>,
    pub lacks_weights: bool,
    /// The place in `arrivals` of each box that came at some time.
    places: HashMap<(Stay, Time), usize>,
}

impl Rows {
    /// Leaves out the rows that it cannot use.
    pub fn read(&mut self, bytes: &[u8], options: &Options) -> Result<Reading, ImportError> {
        table::read(bytes, options, &LAYOUT, |record| self.add(record))
    }

    fn add(&mut self, record: &mut Record) {
        let direction = record.marked(Direction);
        let visit = record.name(Visit).map(Stay::Visit);
        if let Some(other) = direction.filter(|&marked| marked != Marked::Loading) {
            self.taken_back.extend(visit.filter(|_| other == Marked::GateOut));
            return record.skip(other.reason());
        }
        let is_load = direction.is_some();
        let [came, moved] = [ArrivedAt, MovedAt].map(|field| record.time(field));
        // A history with one column of times has the move's own there.
        let (arrived_at, loaded_at) = match is_load {
            true => (came.filter(|_| moved.is_some()), moved.or(came)),
            false => (came.or(moved), record.time(LoadedAt)),
        };
        let container = record.container();
        let voyage = record.visit().or_else(|| record.name(Voyage));
        let stood = stood(record);
        let sailing = || Some(Stay::Sailing(container.clone()?, voyage.as_ref()?.to_uppercase()));
        let stay = visit.or_else(sailing);
        let Some(arrived_at) = arrived_at else {
            return match stay.filter(|_| is_load) {
                Some(stay) => _ = self.loads.insert(stay, Load { at: loaded_at, from: stood, voyage }),
                None if record.has(ArrivedAt) || record.has(MovedAt) => record.skip("having no usable time"),
                None => record.skip(Marked::NotYetIn.reason()),
            };
        };
        let has_weights = record.is_a_column(Weight) || record.is_a_column(Vgm);
        self.lacks_weights |= !has_weights;
        let logged = match entry(record, arrived_at, voyage, has_weights) {
            Ok(logged) => GateMove { container, loaded_at, stood, ..logged },
            Err(reason) => return record.skip(reason),
        };
        // A box that is rolled to another voyage has still come only once.
        let of_any_voyage = logged.container.clone().map(|number| Stay::Sailing(number, String::new()));
        let next = self.arrivals.len();
        let place =
            of_any_voyage.or(stay.clone()).map_or(next, |one| *self.places.entry((one, arrived_at)).or_insert(next));
        match self.arrivals.get_mut(place) {
            None => self.arrivals.push(Arrival { logged, vessel: record.name(Vessel), stay }),
            Some(earlier) if is_load => (earlier.logged, earlier.stay) = (logged, stay),
            Some(earlier) if earlier.logged.loaded_at.is_some() && record.has(MovedAt) => {}
            Some(_) => record.skip("a repeat of an earlier row"),
        }
    }
}

fn stood(record: &mut Record) -> Option<LoggedSlot> {
    let places = [record.labelled(FromPosition), record.place(), record.labelled(ToPosition)];
    places.into_iter().flatten().find_map(|place| match place {
        Place::Stack(block, slot) => Some(LoggedSlot { block: block.unwrap_or_default().to_uppercase(), slot }),
        Place::Elsewhere => None,
    })
}

/// Fails with why the row is left out.
fn entry(
    record: &mut Record,
    arrived_at: Time,
    voyage: Option<String>,
    has_weights: bool,
) -> Result<GateMove, &'static str> {
    let voyage = voyage.ok_or("having no voyage")?;
    let port = record.port().ok_or("having no usable port")?;
    let weight = if has_weights { record.weight(1) } else { NOMINAL_KG.try_into().ok() };
    let weight = weight.ok_or("having no usable weight")?;
    let cargo = record.cargo().ok_or("having no usable size")?;
    let (expected_at, expected_until) = record.window();
    Ok(GateMove {
        customer: record.name(Customer),
        booking: record.name(Reference),
        departs_at: record.time(DepartsAt),
        expected_at,
        expected_until: expected_until.filter(|&until| expected_at.is_none_or(|from| from <= until)),
        ..GateMove::new(record.origin(), arrived_at, voyage, port, cargo, weight)
    })
}
