//! What other systems are told of each change.

use std::collections::{HashMap, HashSet};

use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::forecast::Appointment;
use crate::planner::Strategy;
use crate::terminal::{Category, ContainerRecord, JobKind, Papers, Pin, Stated, Terms};
use crate::yard::{
    Bay, Block, ContainerNumber, ImoClass, ImoClasses, Length, LiftKind, LoadingOrder, Port, Rotation, Slot, Time,
    Weight,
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
    /// How many boxes are now to be left behind, and how many are named in an order.
    #[serde(rename = "call.load_choice_set")]
    LoadChoiceSet { leave: usize, sequence: usize },
    /// The event's `block` is the one that it is now in, if any.
    #[serde(rename = "crane.set")]
    CraneSet { crane: String, bay: Option<Bay>, in_service: bool, from_block: Option<String> },
    #[serde(rename = "crane.removed")]
    CraneRemoved { crane: String },
    #[serde(rename = "job.issued")]
    JobIssued { job: Uuid, job_kind: JobKind },
    #[serde(rename = "job.started")]
    JobStarted {
        job: Uuid,
        job_kind: JobKind,
        #[serde(skip_serializing_if = "Option::is_none")]
        crane: Option<String>,
    },
    #[serde(rename = "job.put_back")]
    JobPutBack { job: Uuid, job_kind: JobKind },
    /// `to` is where the box now stands, if it does.
    #[serde(rename = "job.done")]
    JobDone {
        job: Uuid,
        job_kind: JobKind,
        #[serde(skip_serializing_if = "Option::is_none")]
        crane: Option<String>,
        #[serde(skip_serializing_if = "Option::is_none")]
        to: Option<Slot>,
        #[serde(skip_serializing_if = "Option::is_none")]
        label: Option<String>,
    },
    #[serde(rename = "job.cancelled")]
    JobCancelled { job: Uuid, job_kind: JobKind },
    #[serde(rename = "booking.set")]
    BookingSet {
        booking: String,
        entries: Vec<Terms>,
        #[serde(skip)]
        was: Vec<Terms>,
    },
    /// In place of `booking.set`, with the setting `compact_booking_events`. Each entry holds only the `count` and the
    /// `announced` numbers that it has lost or gained.
    #[serde(rename = "booking.changed")]
    BookingChanged { booking: String, removed: Vec<Terms>, added: Vec<Terms> },
    #[serde(rename = "booking.cancelled")]
    BookingCancelled { booking: String, entries: Option<Vec<Terms>> },
    #[serde(rename = "booking.no_show")]
    BookingNoShow { booking: String, boxes: u32 },
    #[serde(rename = "booking.expected_again")]
    BookingExpectedAgain { booking: String, boxes: u32 },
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
    /// A box off a ship, or with no `inbound_call` one that came by land and leaves by truck.
    #[serde(rename = "container.discharged")]
    Discharged {
        discharge: Uuid,
        #[schema(value_type = String, format = DateTime)]
        discharged_at: Time,
        inbound_call: Option<String>,
        length_ft: Length,
        to: Slot,
        label: String,
        reason: String,
    },
    #[serde(rename = "container.discharge_withdrawn")]
    DischargeWithdrawn { discharge: Uuid, from: Slot },
    /// Its truck has come. `container.gated_out` follows once the crane has delivered it.
    #[serde(rename = "container.picked_up")]
    PickedUp {
        pickup: Uuid,
        #[schema(value_type = String, format = DateTime)]
        arrived_at: Time,
        bill: Option<String>,
    },
    #[serde(rename = "container.pickup_withdrawn")]
    PickupWithdrawn { pickup: Uuid },
    /// All the holds that it now has.
    #[serde(rename = "container.holds_set")]
    HoldsSet { holds: Vec<String> },
    /// For the event's box, or for a bill. With no `appointment` it is withdrawn.
    #[serde(rename = "appointment.set")]
    AppointmentSet { bill: Option<String>, appointment: Option<Appointment> },
    /// With no `released_at` the release is withdrawn.
    #[serde(rename = "bill.released")]
    BillReleased {
        bill: String,
        #[schema(value_type = Option<String>, format = DateTime)]
        released_at: Option<Time>,
    },
    #[serde(rename = "call.discharge_list_set")]
    DischargeListSet { boxes: u32, added: u32, corrected: u32, removed: u32 },
    /// A call that only discharges has closed.
    #[serde(rename = "call.discharged")]
    CallDischarged {},
    #[serde(rename = "visits.added")]
    VisitsAdded { visits: u64 },
    #[serde(rename = "visits.withdrawn")]
    VisitsWithdrawn { visits: u64 },
    /// Another system has reported a move of it. The events before this one say what that did to the record.
    #[serde(rename = "container.followed")]
    Followed {
        move_kind: LiftKind,
        #[schema(value_type = String, format = DateTime)]
        moved_at: Time,
        label: Option<String>,
    },
    #[serde(rename = "twin.started")]
    TwinStarted {},
    #[serde(rename = "twin.stopped")]
    TwinStopped {},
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

impl EventKind {
    /// Leaves out of a booking's event all that has not changed.
    pub fn compact(&mut self) {
        if let Self::BookingSet { booking, entries, was } = self {
            let (removed, added) = (surplus(was, entries), surplus(entries, was));
            *self = Self::BookingChanged { booking: std::mem::take(booking), removed, added };
        }
    }
}

/// The boxes and the announced numbers that `ours` have beyond `theirs`, among entries that are otherwise alike.
fn surplus(ours: &[Terms], theirs: &[Terms]) -> Vec<Terms> {
    let bare = |terms: &Terms| Terms { count: 0, announced: Vec::new(), ..terms.clone() };
    let mut held: HashMap<Terms, (u32, HashSet<&ContainerNumber>)> = HashMap::new();
    for terms in theirs {
        let (count, numbers) = held.entry(bare(terms)).or_default();
        *count += terms.count;
        numbers.extend(&terms.announced);
    }
    let beyond = |terms: &Terms| {
        let (count, numbers) = held.entry(bare(terms)).or_default();
        let shared = terms.count.min(*count);
        *count -= shared;
        let announced = terms.announced.iter().filter(|number| !numbers.contains(number)).cloned().collect();
        Terms { count: terms.count - shared, announced, ..bare(terms) }
    };
    ours.iter().map(beyond).filter(|terms| terms.count > 0 || !terms.announced.is_empty()).collect()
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
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub discharge_blocks: Vec<String>,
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
    #[serde(skip_serializing_if = "Option::is_none")]
    empty: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    bill: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    category: Option<Category>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    holds: Vec<String>,
}

impl From<&ContainerRecord> for BoxDetail {
    fn from(record: &ContainerRecord) -> Self {
        let ContainerRecord { call, booking, port, weight_kg, cargo, .. } = record.clone();
        let Stated { length_ft, reefer, imo_class, other_imo_classes, out_of_gauge, .. } = cargo.into();
        let Papers { bill, category, holds, .. } = record.papers().clone();
        let empty = cargo.empty.then_some(true);
        Self {
            call,
            booking,
            port,
            weight_kg,
            length_ft,
            reefer,
            imo_class,
            other_imo_classes,
            out_of_gauge,
            empty,
            bill,
            category,
            holds,
        }
    }
}
