//! A stretch of a yard's life: its blocks, its calls, and every truck that came.

mod change;
mod check;
mod file;
mod imports;
mod peak;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

pub use change::{Change, Disturbance};
pub use imports::{Happening, ImportBox, ImportEvent, Imports};

use crate::forecast::PastArrival;
use crate::terminal::{CallRecord, CallStatus, Stated, Tally, Terms};
use crate::yard::{
    Block, Cargo, CraneWork, ImoClass, ImoClasses, Length, LoadingOrder, Port, Rotation, StowPlan, Time, Weight,
};

/// Everything that happens, future included. Only the player sees all of it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "file::CaseFile", into = "file::CaseFile")]
pub struct Case {
    /// The kind of traffic. Cases of one family are averaged together.
    pub family: String,
    pub blocks: Vec<Block>,
    /// Whether calls leave their blocks to the service, as they always do beside imports. Otherwise each names them all.
    pub choose_blocks: bool,
    pub calls: Vec<Visit>,
    /// Calls that closed before the case begins, oldest first.
    pub history: Vec<PastVoyage>,
    pub arrivals: Vec<Arrival>,
    pub changes: Vec<Change>,
    pub imports: Imports,
    /// The idle time that each crane may spend on restacking before each ship.
    pub restack_s: f64,
    /// The hours before each departure from which the planner sees the stow plan.
    pub plan_ahead_h: f64,
    /// Whether a simple terminal system names the boxes that fill each stow plan, in place of the loader.
    pub sequence: bool,
    /// What others scored on this case, by their name.
    pub reference: BTreeMap<String, Reference>,
}

/// One call of a vessel.
#[derive(Debug, Clone, PartialEq)]
pub struct Visit {
    pub id: String,
    /// Calls of one service share a history.
    pub service: String,
    /// When it is registered, with its bookings.
    pub opens_at: Time,
    pub departs_at: Time,
    pub rotation: Rotation,
    pub bookings: Vec<Terms>,
    pub loading_order: LoadingOrder,
    pub quay_cranes: u16,
    /// With none, the call loads by port.
    pub stow_plan: Option<StowPlan>,
}

impl Visit {
    /// A call that loads by port, and has no bookings yet.
    pub fn new(id: String, service: String, [opens_at, departs_at]: [Time; 2], rotation: Rotation) -> Self {
        let (bookings, loading_order) = (Vec::new(), LoadingOrder::ByPort);
        Self { id, service, opens_at, departs_at, rotation, bookings, loading_order, quay_cranes: 1, stow_plan: None }
    }

    /// As a terminal keeps it.
    pub fn record(&self, serial: i64, blocks: Vec<String>) -> CallRecord {
        CallRecord {
            id: self.id.clone(),
            serial,
            revision: uuid::Uuid::nil(),
            status: CallStatus::Open,
            vessel: self.id.clone(),
            voyage: self.id.clone(),
            service: Some(self.service.clone()),
            imo: None,
            call_sign: None,
            departs_at: self.departs_at,
            blocks,
            rotation: self.rotation.clone(),
            loading_order: self.loading_order,
            quay_cranes: self.quay_cranes,
            stray_blocks: Vec::new(),
            discharge_blocks: Vec::new(),
            blocks_chosen: false,
            tally: Tally::default(),
            loading: None,
        }
    }
}

/// What another strategy scored on a case: as counts of work, as seconds, or as a score.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(
    untagged,
    expecting = "blocking, pairs, gate_bays and loading_bays, or gate_s, loading_s and waiting_s, or score_s"
)]
pub enum Reference {
    Work(CraneWork),
    Seconds { gate_s: f64, loading_s: f64, waiting_s: f64 },
    Score { score_s: f64 },
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct PastVoyage {
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub service: String,
    #[serde(default)]
    pub voyage: String,
    pub arrivals: Vec<PastArrival>,
}

/// One truck, or a customer's whole batch.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Arrival {
    /// The id of its call. A file with one call may leave it out.
    #[serde(default)]
    pub call: String,
    /// The reference of its booking.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub booking: Option<String>,
    pub arrived_at: Time,
    pub containers: Vec<Container>,
}

/// What a box states at the gate. It inherits the rest from its booking.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Container {
    /// Any text, needed only where a change names the box.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub number: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub port: Option<Port>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub length_ft: Option<Length>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weight_kg: Option<Weight>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reefer: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub imo_class: Option<ImoClass>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub other_imo_classes: Option<ImoClasses>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub out_of_gauge: Option<bool>,
}

/// All that the yard needs to know of one box.
#[derive(Debug, Clone, PartialEq)]
pub struct Facts {
    pub port: Port,
    pub cargo: Cargo,
    pub weight: Weight,
}

impl Container {
    /// A box that states everything itself.
    pub fn stating(Facts { port, cargo, weight }: Facts) -> Self {
        Self {
            number: None,
            port: Some(port),
            length_ft: Some(cargo.length),
            weight_kg: Some(weight),
            reefer: cargo.reefer.then_some(true),
            imo_class: cargo.imo_class,
            other_imo_classes: Stated::from(cargo).other_imo_classes,
            out_of_gauge: cargo.out_of_gauge.then_some(true),
        }
    }

    pub fn stated(&self) -> Stated {
        let Self { length_ft, reefer, imo_class, other_imo_classes, out_of_gauge, .. } = *self;
        Stated { length_ft, size_type: None, reefer, imo_class, other_imo_classes, out_of_gauge, empty: None }
    }

    /// `None` if a box with no booking leaves out its port, length or weight.
    pub fn facts(&self, entry: Option<&Terms>) -> Option<Facts> {
        let cargo = self.stated().cargo(entry.map(|entry| entry.cargo)).ok()?;
        let port = self.port.as_ref().or(entry.map(|entry| &entry.port))?.clone();
        Some(Facts { port, cargo, weight: self.weight_kg.or(entry.map(|entry| entry.weight_kg))? })
    }
}

/// In the order in which they happen at one instant, each with its index in the case.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Event {
    Register(usize),
    Arrive(usize),
    Change(usize),
    OfImports(usize),
}

impl Case {
    pub fn events(&self) -> Vec<(Time, Event)> {
        let mut events = Vec::new();
        events.extend(self.calls.iter().enumerate().map(|(index, call)| (call.opens_at, Event::Register(index))));
        events.extend(self.arrivals.iter().enumerate().map(|(index, one)| (one.arrived_at, Event::Arrive(index))));
        events.extend(self.changes.iter().enumerate().map(|(index, change)| (change.at, Event::Change(index))));
        events.extend(self.imports.events.iter().enumerate().map(|(index, one)| (one.at, Event::OfImports(index))));
        events.sort_unstable();
        events
    }

    /// The boxes that come through the gate, or off a ship.
    pub fn boxes(&self) -> usize {
        self.arrivals.iter().map(|arrival| arrival.containers.len()).sum::<usize>() + self.imports.discharges()
    }

    /// Its trucks with exports, and its discharges.
    pub fn placings(&self) -> usize {
        self.arrivals.len() + self.imports.discharges()
    }
}
