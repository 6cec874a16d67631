//! What EDIFACT messages say, in the yard's words.

use serde::Serialize;
use utoipa::ToSchema;

use crate::import::{CallIdentity, Origin};
use crate::yard::{Body, ContainerNumber, ImoClass, Length, Port, Time, Weight};

/// A file's messages in the order received, over all of its interchanges.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct Transmission {
    pub messages: Vec<Message>,
    /// About the envelopes. A message's own warnings are with the message.
    pub warnings: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Message {
    /// The type as UNH names it, which may be one that is skipped.
    pub message_type: String,
    /// The message reference of UNH.
    pub reference: String,
    /// The document number of BGM.
    pub document: Option<String>,
    /// From UNB, or else from NAD+MS.
    pub sender: Option<String>,
    /// Equal for the same sender, references and content, whatever the envelope, separators and line breaks.
    pub fingerprint: String,
    /// DTM+137. An older message never undoes a newer one.
    pub issued_at: Option<Dated>,
    /// Its interchange is marked as a test.
    pub is_test: bool,
    pub warnings: Vec<Note>,
    pub outcome: Outcome,
}

/// When a message was written. A date with no time spans its whole day.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Dated {
    pub earliest: Time,
    pub latest: Time,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    Order(Box<Order>),
    /// Why it is nothing that the yard takes.
    Skipped(String),
    Failed(Note),
}

/// A remark on one segment.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, ToSchema)]
pub struct Note {
    /// The segment's place in its message, where UNH is 1.
    pub segment: u32,
    /// The start of the segment.
    pub text: String,
    pub detail: String,
}

impl Note {
    pub(super) fn origin(&self) -> Origin {
        Origin { sheet: None, row: self.segment, segment: Some(self.text.clone()) }
    }
}

impl std::fmt::Display for Note {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "segment {} ({}): {}", self.segment, self.text, self.detail)
    }
}

/// A value with the segment that states it, so that whoever refuses the value can name the segment.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct Stated<T> {
    pub value: T,
    /// The segment's place in its message, where UNH is 1.
    pub segment: u32,
    /// The start of the segment.
    pub text: String,
}

impl<T> Stated<T> {
    pub fn note(&self, detail: impl Into<String>) -> Note {
        Note { segment: self.segment, text: self.text.clone(), detail: detail.into() }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "UPPERCASE")]
pub enum MessageType {
    /// Books boxes. Each has a `booking`, and a `length` unless the function is change, delete or cancel.
    Coparn,
    /// Gate-ins. Each box has a `number`.
    Codeco,
    /// Verified weights. Each box has a `number`, and a `weight` unless the function is delete or cancel.
    Vermas,
    /// A load list. Each box has a `number`, and is listed once.
    Coprar,
    /// A COPRAR of the boxes to discharge, a COARRI of those discharged, and a CODECO of gate-outs. Each box has a `number`.
    DischargeList,
    Coarri,
    GateOut,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Function {
    Original,
    Replace,
    Change,
    Add,
    Delete,
    Cancel,
}

impl MessageType {
    /// Whether it reports moves that have been made.
    pub(super) fn is_report(self) -> bool {
        matches!(self, Self::Codeco | Self::Coarri | Self::GateOut)
    }
}

impl Function {
    pub(super) fn is_whole(self) -> bool {
        matches!(self, Function::Original | Function::Replace)
    }

    pub fn removes(self) -> bool {
        matches!(self, Function::Delete | Function::Cancel)
    }
}

/// A message that the yard should act on.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Order {
    pub message_type: MessageType,
    /// With the BGM segment.
    pub function: Stated<Function>,
    /// The document mainly releases empties, so it speaks only for the full boxes that it books itself.
    pub is_release: bool,
    /// The call and the booking that the message names above its boxes. Each box has its own copy.
    pub call: Option<Stated<CallIdentity>>,
    pub booking: Option<Stated<String>>,
    /// DTM+132 and DTM+133: the vessel's arrival and departure.
    pub arrives_at: Option<Time>,
    pub departs_at: Option<Time>,
    /// Empty only where a COPARN or a COPRAR is cancelled or deleted as a whole.
    pub boxes: Vec<BoxFacts>,
    /// The boxes that the yard does not take, each with the reason.
    pub skipped: Vec<Note>,
}

/// One EQD group, with what it inherits from the top of its message.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct BoxFacts {
    /// How many boxes it stands for, with the EQD segment. One if it has a number.
    pub count: Stated<u32>,
    /// Whether an EQN states the count.
    pub has_quantity: bool,
    pub number: Option<ContainerNumber>,
    pub length: Option<Length>,
    pub body: Option<Body>,
    pub call: Option<Stated<CallIdentity>>,
    pub booking: Option<Stated<String>>,
    pub port: Option<Stated<Port>>,
    /// The gross weight of one box.
    pub weight: Option<Weight>,
    /// Whether the weight is a VGM.
    pub verified: bool,
    pub customer: Option<String>,
    /// When it passed the gate or, in a COPARN, when it is expected there.
    pub gate_at: Option<Time>,
    pub truck: Option<String>,
    /// Whether it needs a plug, if the message says.
    pub reefer: Option<bool>,
    pub imo_classes: Vec<ImoClass>,
    pub out_of_gauge: bool,
    pub is_empty: bool,
    pub is_import: bool,
    pub is_transhipment: bool,
    pub consignee: Option<String>,
    pub bill: Option<String>,
    /// The line that operates it.
    pub line: Option<String>,
    /// Where it goes from here, if that is by ship.
    pub onward_voyage: Option<String>,
    pub next_port: Option<Port>,
}

impl BoxFacts {
    /// Boxes of which nothing else is known.
    pub fn of(count: Stated<u32>, number: Option<ContainerNumber>) -> Self {
        Self {
            count,
            has_quantity: false,
            number,
            length: None,
            body: None,
            call: None,
            booking: None,
            port: None,
            weight: None,
            verified: false,
            customer: None,
            gate_at: None,
            truck: None,
            reefer: None,
            imo_classes: Vec::new(),
            out_of_gauge: false,
            is_empty: false,
            is_import: false,
            is_transhipment: false,
            consignee: None,
            bill: None,
            line: None,
            onward_voyage: None,
            next_port: None,
        }
    }

    /// Of a box at the gate. An empty does unless it comes for a booking or a port.
    pub fn leaves_by_road(&self) -> bool {
        self.is_import || (self.is_empty && self.booking.is_none() && self.port.is_none())
    }

    /// A remark on its EQD segment.
    pub fn note(&self, detail: impl Into<String>) -> Note {
        self.count.note(detail)
    }
}
