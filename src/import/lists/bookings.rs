//! Booking lists, with a row for each booking or for each box.

use std::collections::HashMap;

use serde::Serialize;

use super::{List, earlier};
use crate::import::Field::*;
use crate::import::table::{self, Record};
use crate::import::{ImportError, Layout, Options, Origin};
use crate::yard::{self, Cargo, ContainerNumber, Time, quoted};

const LAYOUT: Layout = Layout {
    title: "booking list",
    required: &[&[Reference], &[Port, SecondPort], &[SizeType, Length], &[Weight, Vgm, TotalWeight]],
    optional: &[Customer, Count, WeightUnit, ExpectedAt, ExpectedUntil, Container, Call, Voyage, Vessel, Cancelled],
    guessed: &[Container, Count, Voyage],
    has_special_cargo: true,
    is_of_exports: true,
    is_forgiving: false,
};

/// Boxes of one booking that are alike in everything. Entries may share a reference.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct BookingEntry {
    /// The first of its rows.
    pub origin: Origin,
    pub reference: String,
    pub customer: Option<String>,
    pub port: yard::Port,
    #[serde(flatten)]
    pub cargo: Cargo,
    /// Of one box.
    #[serde(rename = "weight_kg")]
    pub weight: yard::Weight,
    pub count: u32,
    pub expected_at: Option<Time>,
    pub expected_until: Option<Time>,
    /// The numbers that the list gives, at most `count`.
    pub containers: Vec<ContainerNumber>,
}

/// Reads a booking list. Rows that differ only in their container number or quantity add up to one entry.
pub fn read_bookings(bytes: &[u8], options: &Options) -> Result<List<BookingEntry>, ImportError> {
    let mut entries = Vec::<BookingEntry>::new();
    let (mut places, mut numbers, mut sheets) = (HashMap::new(), HashMap::new(), HashMap::new());
    let mut reading = table::read(bytes, options, &LAYOUT, |record| {
        let Some(entry) = entry(record) else { return };
        if let Some(number) = entry.containers.first() {
            if let Some(first) = earlier(&mut numbers, number.clone(), record.origin()) {
                record.refuse(Container, format!("{number} is also in {first}; list each box once"));
            }
        } else if entry.origin.sheet.is_some() {
            // A second sheet may continue the list, or be an older copy of it.
            let key = (entry.reference.clone(), entry.cargo.length);
            if let Some(first) =
                earlier(&mut sheets, key, record.origin()).filter(|first| first.sheet != entry.origin.sheet)
            {
                let reference = quoted(&entry.reference);
                record.refuse(
                    Reference,
                    format!("{reference} is also in {first}; name the sheet to read, or remove one"),
                );
            }
        }
        let BookingEntry { cargo, weight, expected_at, expected_until, .. } = entry;
        let key = (
            entry.reference.clone(),
            entry.customer.clone(),
            entry.port.clone(),
            cargo,
            weight,
            expected_at,
            expected_until,
        );
        let place = *places.entry(key).or_insert(entries.len());
        match entries.get_mut(place) {
            Some(alike) => {
                if record.has(Count) && entry.containers.is_empty() {
                    record.warn(format!("the booking is the same as in {}; the quantities were added", alike.origin));
                }
                alike.count += entry.count;
                alike.containers.extend(entry.containers);
            }
            None => entries.push(entry),
        }
    })?;
    let mut columns = reading.sheets.iter().flat_map(|sheet| &sheet.columns);
    let rows: u32 = reading.sheets.iter().map(|sheet| sheet.rows).sum();
    let boxes: u32 = entries.iter().map(|entry| entry.count).sum();
    if rows > 0 && boxes == rows && !columns.any(|column| matches!(column.field, Count | Container)) {
        reading.warnings.push("no column gives a quantity, so each row was taken as one box; if one does, say so with column=Header=count".into());
    }
    Ok(List { entries, reading })
}

fn entry(record: &mut Record) -> Option<BookingEntry> {
    record.check_required();
    let (reference, customer, port) = (record.name(Reference), record.name(Customer), record.port());
    let (cargo, count, container) = (record.cargo(), record.count(), record.container());
    let weight = record.weight(count.unwrap_or(1));
    let (expected_at, expected_until) = record.window();
    if container.is_some() && count.is_some_and(|count| count > 1) {
        record.refuse(Count, "a row with a container number is one box; give each box its row, or remove the number");
    }
    Some(BookingEntry {
        origin: record.origin(),
        reference: reference?,
        customer,
        port: port?,
        cargo: cargo?,
        weight: weight?,
        count: count?,
        expected_at,
        expected_until,
        containers: container.into_iter().collect(),
    })
}
