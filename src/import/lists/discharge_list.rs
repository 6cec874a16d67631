//! Lists of the boxes that a ship will discharge.

use std::collections::HashMap;

use serde::Serialize;

use super::{List, earlier};
use crate::import::Field::*;
use crate::import::table::{self, Marked, PapersRow};
use crate::import::{ImportError, Include, Layout, Options, Origin};
use crate::yard::{self, Cargo, ContainerNumber};

const LAYOUT: Layout = Layout {
    title: "discharge list",
    required: &[&[Container], &[SizeType, Length]],
    optional: &[
        Weight, Vgm, WeightUnit, Consignee, Customer, Bill, AnyOfBill, Holds, Line, OnwardCall, NextPort, Port,
        SecondPort, Voyage, Vessel, Direction, Cancelled,
    ],
    guessed: &[Weight],
    has_special_cargo: true,
    is_of_exports: false,
    is_forgiving: false,
};

/// A box to be discharged, as a list or a message has it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct InboundRow {
    pub origin: Origin,
    pub number: ContainerNumber,
    #[serde(flatten)]
    pub cargo: Cargo,
    #[serde(rename = "weight_kg")]
    pub weight: Option<yard::Weight>,
    #[serde(flatten)]
    pub papers: PapersRow,
    /// Of a transhipment: the call or the voyage that it leaves on, and its port there.
    pub onward: Option<(String, yard::Port)>,
}

/// Reads a discharge list, in the file's order. Its empties always count.
pub fn read_discharge_list(bytes: &[u8], options: &Options) -> Result<List<InboundRow>, ImportError> {
    let options = &Options { include: Include::ALL, ports: Vec::new(), ..options.clone() };
    let mut entries = Vec::new();
    let mut numbers = HashMap::new();
    let reading = table::read(bytes, options, &LAYOUT, |record| {
        if let Some(reason) = why_not_discharged(record) {
            return record.skip(reason);
        }
        record.check_required();
        let number = record.container();
        let cargo = record.cargo_of_any_length();
        let weight = record.weight_if_known();
        let papers = record.papers();
        let onward = record.onward();
        if record.leaves_by_ship() && !record.has(OnwardCall) {
            record.warn(
                "the box is to leave by ship but has no onward call, so it will be stacked as an import; give its call",
            );
        }
        let origin = record.origin();
        let Some((number, cargo)) = number.zip(cargo) else { return };
        if let Some(first) = earlier(&mut numbers, number.clone(), origin.clone()) {
            record.refuse(Container, format!("{number} is also in {first}; list each box once"));
        }
        entries.push(InboundRow { origin, number, cargo, weight, papers, onward });
    })?;
    Ok(List { entries, reading })
}

fn why_not_discharged(record: &mut table::Record) -> Option<&'static str> {
    let kinds = record.kinds();
    if kinds.contains(&Marked::Cancelled) || record.is_cancelled() {
        Some(Marked::Cancelled.reason())
    } else if kinds.contains(&Marked::Through) {
        Some(Marked::Through.reason())
    } else if record.marked(Direction) == Some(Marked::Loading) {
        Some("a box to load")
    } else {
        record.is_for_another_port().then_some("a box for another port")
    }
}
