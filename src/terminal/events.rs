//! What other systems are told of each change.

use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::{ContainerRecord, JobKind, Pin, Stated, Terms};
use crate::planner::Strategy;
use crate::yard::{
    Block, ContainerNumber, ImoClass, ImoClasses, Length, LoadingOrder, Port, Rotation, Slot, Time, Weight,
};

/// An event that is not stored yet, with what it is about.
#[derive(Debug, Clone, Serialize)]
pub struct NewEvent {
    #[serde(flatten)]
    pub kind: EventKind,
    pub block: Option<String>,
    pub call: Option<String>,
    pub container: Option<ContainerNumber>,
}

impl From<EventKind> for NewEvent {
    fn from(kind: EventKind) -> Self {
        Self { kind, block: None, call: None, container: None }
    }
}

/// The `detail` of each `kind` of event. New kinds and fields may appear, and older events lack newer fields.
#[derive(Debug, Clone, Serialize, ToSchema)]
#[serde(tag = "kind", content = "detail")]
pub enum EventKind {
    #[serde(rename = "block.created")]
    BlockCreated(BlockDetail),
    #[serde(rename = "block.updated")]
    BlockUpdated(BlockDetail),
    #[serde(rename = "block.deleted")]
    BlockDeleted {},
    #[serde(rename = "call.registered")]
    CallRegistered(CallDetail),
    #[serde(rename = "call.updated")]
    CallUpdated(CallDetail),
    #[serde(rename = "call.stow_plan_set")]
    StowPlanSet { slots: u32 },
    #[serde(rename = "call.cancelled")]
    CallCancelled {},
    #[serde(rename = "call.loaded")]
    CallLoaded { boxes: usize, relocations: u32 },
    /// Its jobs have been issued to cranes that confirm them.
    #[serde(rename = "call.loading_started")]
    LoadingStarted { boxes: u32 },
    #[serde(rename = "call.loading_paused")]
    LoadingPaused {},
    #[serde(rename = "call.loading_resumed")]
    LoadingResumed {},
    #[serde(rename = "call.loading_called_off")]
    LoadingCalledOff { aboard: u32 },
    #[serde(rename = "job.issued")]
    JobIssued { job: Uuid, job_kind: JobKind },
    /// `to` is where the box now stands, if it does.
    #[serde(rename = "job.done")]
    JobDone {
        job: Uuid,
        job_kind: JobKind,
        #[serde(skip_serializing_if = "Option::is_none")]
        to: Option<Slot>,
        #[serde(skip_serializing_if = "Option::is_none")]
        label: Option<String>,
    },
    #[serde(rename = "job.cancelled")]
    JobCancelled { job: Uuid, job_kind: JobKind },
    #[serde(rename = "booking.set")]
    BookingSet { booking: String, entries: Vec<Terms> },
    #[serde(rename = "booking.cancelled")]
    BookingCancelled { booking: String, entries: Option<Vec<Terms>> },
    #[serde(rename = "booking.no_show")]
    BookingNoShow { booking: String, boxes: u32 },
    #[serde(rename = "booking.pinned")]
    BookingPinned { booking: String, pin: Option<Pin> },
    #[serde(rename = "container.arrived")]
    Arrived {
        arrival: Uuid,
        #[schema(value_type = String, format = DateTime)]
        arrived_at: Time,
        booking: Option<String>,
        port: Port,
        weight_kg: Weight,
        length_ft: Length,
        to: Slot,
        label: String,
        reason: String,
    },
    #[serde(rename = "container.stocked")]
    Stocked { to: Slot, length_ft: Length },
    #[serde(rename = "container.moved")]
    Moved(MoveDetail),
    #[serde(rename = "container.relocated")]
    Relocated(MoveDetail),
    #[serde(rename = "container.amended")]
    Amended { was: BoxDetail, now: BoxDetail },
    #[serde(rename = "container.rolled")]
    Rolled { was: BoxDetail, now: BoxDetail },
    #[serde(rename = "container.stranded")]
    Stranded {},
    #[serde(rename = "container.voided")]
    Voided { arrival: Uuid, from: Slot },
    /// An inventory did not find it.
    #[serde(rename = "container.missing")]
    Missing { from: Slot },
    #[serde(rename = "container.loaded")]
    Loaded { from: Slot },
    #[serde(rename = "container.gated_out")]
    GatedOut { from: Slot },
    #[serde(rename = "history.added")]
    HistoryAdded { service: String, voyages: Vec<String> },
    #[serde(rename = "key.created")]
    KeyCreated { name: String, role: String },
    #[serde(rename = "key.revoked")]
    KeyRevoked { name: String },
}

#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct BlockDetail {
    #[serde(flatten)]
    pub layout: Block,
    pub strategy: Option<Strategy>,
}

#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct CallDetail {
    pub vessel: String,
    pub voyage: String,
    pub service: Option<String>,
    #[schema(value_type = String, format = DateTime)]
    pub departs_at: Time,
    pub blocks: Vec<String>,
    #[serde(flatten)]
    pub rotation: Rotation,
    pub loading_order: Option<LoadingOrder>,
    pub quay_cranes: Option<u16>,
}

#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct MoveDetail {
    pub from_block: String,
    pub from: Slot,
    pub to: Slot,
    pub label: String,
}

#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct BoxDetail {
    call: Option<String>,
    booking: Option<String>,
    port: Option<Port>,
    weight_kg: Option<Weight>,
    length_ft: Option<Length>,
    reefer: Option<bool>,
    #[schema(value_type = Option<String>)]
    imo_class: Option<ImoClass>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Vec<String>>)]
    other_imo_classes: Option<ImoClasses>,
    out_of_gauge: Option<bool>,
}

impl From<&ContainerRecord> for BoxDetail {
    fn from(record: &ContainerRecord) -> Self {
        let ContainerRecord { call, booking, port, weight_kg, cargo, .. } = record.clone();
        let Stated { length_ft, reefer, imo_class, other_imo_classes, out_of_gauge, .. } = cargo.into();
        Self { call, booking, port, weight_kg, length_ft, reefer, imo_class, other_imo_classes, out_of_gauge }
    }
}
