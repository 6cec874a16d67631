//! A terminal's record of the boxes that came through its gate, for the simulator to replay.

use std::collections::HashMap;

use serde::Serialize;

use super::{List, earlier};
use crate::import::table::{self, Field::*, Layout, Record};
use crate::import::{ImportError, Options, Origin};
use crate::yard::{self, Cargo, ContainerNumber, Time};

const LAYOUT: Layout = Layout {
    title: "gate log",
    required: &[&[ArrivedAt], &[Voyage, Call], &[Port], &[SizeType, Length], &[Weight, Vgm]],
    optional: &[
        Customer,
        Reference,
        Container,
        DepartsAt,
        ExpectedAt,
        ExpectedUntil,
        WeightUnit,
        Reefer,
        Temperature,
        ImoClass,
        Dangerous,
        OutOfGauge,
        Direction,
        Category,
        Fullness,
    ],
};

/// One full export box coming in.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct GateMove {
    pub origin: Origin,
    pub arrived_at: Time,
    /// Spelled as in the voyage's first row, whatever the case of the others.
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
}

/// Reads a gate log, in order of arrival. Rows marked as gate-outs, imports or empties are skipped.
pub fn read_gate_log(bytes: &[u8], options: &Options) -> Result<List<GateMove>, ImportError> {
    let (mut entries, mut spellings, mut seen) = (Vec::new(), HashMap::new(), HashMap::new());
    let reading = table::read(bytes, options, &LAYOUT, |record| {
        if let Some(reason) = record.other_move() {
            return record.skip(reason);
        }
        let Some(mut entry) = entry(record) else { return };
        entry.voyage = spellings.entry(entry.voyage.to_uppercase()).or_insert(entry.voyage).clone();
        if let Some(number) = &entry.container
            && let Some(first) = earlier(&mut seen, (number.clone(), entry.arrived_at), record.origin())
        {
            record.refuse(Container, format!("{number} arrives at the same time in {first}; list each move once"));
        }
        entries.push(entry);
    })?;
    entries.sort_by_key(|entry| entry.arrived_at);
    Ok(List { entries, reading })
}

fn entry(record: &mut Record) -> Option<GateMove> {
    record.check_required();
    let (arrived_at, voyage) = (record.time(ArrivedAt), record.name(Voyage).or_else(|| record.name(Call)));
    let (port, cargo, weight) = (record.port(), record.cargo(), record.weight(1));
    let (customer, booking, container) = (record.name(Customer), record.name(Reference), record.container());
    let (departs_at, (expected_at, expected_until)) = (record.time(DepartsAt), record.window());
    Some(GateMove {
        origin: record.origin(),
        arrived_at: arrived_at?,
        voyage: voyage?,
        port: port?,
        cargo: cargo?,
        weight: weight?,
        customer,
        booking,
        container,
        departs_at,
        expected_at,
        expected_until,
    })
}
