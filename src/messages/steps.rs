//! Turns parsed messages into steps of work, and settles those that need none.

use super::facts::numbered;
use super::receipt::{Done, NO_SEGMENT, Receipt, Refused, Verdict};
use crate::import::edifact::{BoxFacts, Dated, Function, MessageType, Note, Order, Stated, Transmission};
use crate::import::{CallIdentity, dcsa, edifact};
use crate::terminal::doubts;
use crate::yard::{ContainerNumber, Time, checked_name, checked_time};

/// Two 20 ft boxes fill a chassis.
const BOXES_PER_TRUCK: usize = 2;

/// How a file of messages was sent.
pub struct Sending {
    /// The sender's role, if that may not send bookings and load lists.
    pub lesser_role: Option<String>,
    pub dry_run: bool,
    pub now: Time,
}

/// What is applied whole or not at all: a message, or one truck of a CODECO.
pub struct Step {
    /// Its message's place in the receipt.
    pub message: usize,
    pub fingerprint: String,
    pub issued_at: Option<Dated>,
    /// Of a DCSA event that has an id.
    pub version: Option<dcsa::Version>,
    pub work: Work,
}

pub enum Work {
    Book(Box<Order>),
    Weigh(Box<Order>),
    LoadList(Box<Order>),
    /// `corrects` if it replaces or changes an earlier report.
    GateIn {
        boxes: Vec<BoxFacts>,
        corrects: bool,
    },
    /// Withdraws the arrival of an earlier DCSA event, if there is one. `unless` is why it is skipped otherwise.
    Retract {
        unless: Option<String>,
    },
    Handover(Box<Handover>),
}

/// Work on imports, which is no part of a batch.
pub enum Handover {
    List(Box<Order>),
    /// A box that leaves by truck has come, off a ship or through the gate.
    In {
        number: ContainerNumber,
        facts: BoxFacts,
        is_by_ship: bool,
    },
    Out {
        number: ContainerNumber,
        facts: BoxFacts,
    },
    /// Such a report is cancelled.
    NotIn {
        number: ContainerNumber,
        facts: BoxFacts,
        is_by_ship: bool,
    },
    NotOut(ContainerNumber),
}

fn handovers(order: &Order, boxes: &[BoxFacts]) -> Vec<Work> {
    let one = |(number, facts): (&ContainerNumber, &BoxFacts)| {
        let number = number.clone();
        let facts = facts.clone();
        match (order.message_type, order.function.value.removes()) {
            (MessageType::GateOut, true) => Handover::NotOut(number),
            (MessageType::GateOut, false) => Handover::Out { number, facts },
            (kind, true) => Handover::NotIn { number, facts, is_by_ship: kind == MessageType::Coarri },
            (kind, false) => Handover::In { number, facts, is_by_ship: kind == MessageType::Coarri },
        }
    };
    numbered(boxes).map(|one_box| Work::Handover(Box::new(one(one_box)))).collect()
}

/// What a message says about the call that it is for.
#[derive(Clone, Copy)]
pub struct Address<'a> {
    pub call: Option<&'a Stated<CallIdentity>>,
    pub booking: Option<&'a Stated<String>>,
    /// The box, which a booking may have announced.
    pub number: Option<&'a ContainerNumber>,
}

impl<'a> Address<'a> {
    pub fn of_box(facts: &'a BoxFacts) -> Self {
        Self { call: facts.call.as_ref(), booking: facts.booking.as_ref(), number: facts.number.as_ref() }
    }

    pub fn of_order(order: &'a Order) -> Self {
        Self { call: order.call.as_ref(), booking: order.booking.as_ref(), number: None }
    }

    pub fn voyage(self) -> Option<&'a Stated<CallIdentity>> {
        self.call.filter(|call| call.value.voyage.is_some())
    }
}

impl Work {
    /// Whether it takes time in proportion to the yard, not to the message.
    pub fn is_slow(&self) -> bool {
        matches!(self, Work::GateIn { .. } | Work::LoadList(_))
    }

    pub fn boxes(&self) -> &[BoxFacts] {
        match self {
            Work::Book(order) | Work::Weigh(order) | Work::LoadList(order) => &order.boxes,
            Work::GateIn { boxes, .. } => boxes,
            Work::Retract { .. } | Work::Handover(_) => &[],
        }
    }

    pub fn addresses(&self) -> Vec<Address<'_>> {
        match self {
            Work::Book(order) if order.boxes.is_empty() => vec![Address::of_order(order)],
            _ => self.boxes().iter().map(Address::of_box).collect(),
        }
    }
}

/// Refuses what the database could not hold, so that later code need not ask.
fn check(boxes: &[BoxFacts], booking: Option<&Stated<String>>) -> Result<(), Note> {
    let fault = |text: &String| checked_name(text).err().map(|invalid| invalid.0);
    let mut bookings = boxes.iter().flat_map(|facts| &facts.booking).chain(booking);
    let in_box = |facts: &BoxFacts| {
        let in_time = || Some(checked_time(facts.gate_at?).err()?.0);
        [&facts.customer, &facts.truck, &facts.consignee, &facts.bill, &facts.line, &facts.onward_voyage]
            .into_iter()
            .flatten()
            .find_map(fault)
            .or_else(in_time)
            .map(|why| facts.note(why))
    };
    let note = bookings.find_map(|booking| Some(booking.note(fault(&booking.value)?)));
    note.or_else(|| boxes.iter().find_map(in_box)).map_or(Ok(()), Err)
}

fn trucks(boxes: &[BoxFacts], corrects: bool) -> Vec<Work> {
    fn key(facts: &BoxFacts) -> impl PartialEq {
        let voyage = Address::of_box(facts).voyage().map(|call| &call.value);
        let booking = facts.booking.as_ref().filter(|_| voyage.is_none()).map(|booking| &booking.value);
        (facts.gate_at, &facts.truck, voyage, booking)
    }
    let loads = boxes.chunk_by(|one, next| key(one) == key(next)).flat_map(|alike| alike.chunks(BOXES_PER_TRUCK));
    loads.map(|boxes| Work::GateIn { boxes: boxes.to_vec(), corrects }).collect()
}

/// The work that an order asks for, or why it is skipped.
fn work_of(order: Box<Order>, sending: &Sending) -> Result<Result<Vec<Work>, &'static str>, Refused> {
    let function = order.function.value;
    if let Some(role) = &sending.lesser_role
        && matches!(order.message_type, MessageType::Coparn | MessageType::Coprar | MessageType::DischargeList)
    {
        let detail = format!("this key has the role {role}; send bookings and load lists with the role planner");
        return Err(Refused { detail, segment: None });
    }
    check(&order.boxes, order.booking.as_ref())?;
    let (for_trucks, for_ships): (Vec<_>, Vec<_>) = order.boxes.iter().cloned().partition(BoxFacts::leaves_by_road);
    Ok(match order.message_type {
        MessageType::DischargeList if order.boxes.is_empty() => {
            Err("it names no box; withdraw the call's discharge list")
        }
        MessageType::DischargeList => Ok(vec![Work::Handover(Box::new(Handover::List(order)))]),
        MessageType::Coarri | MessageType::GateOut => Ok(handovers(&order, &order.boxes)),
        MessageType::Codeco if function.removes() && for_ships.is_empty() => Ok(handovers(&order, &for_trucks)),
        MessageType::Coparn => Ok(vec![Work::Book(order)]),
        MessageType::Vermas => Ok(vec![Work::Weigh(order)]),
        MessageType::Coprar if function.removes() => {
            Err("it takes boxes off a load list, which moves none in the yard")
        }
        MessageType::Coprar => Ok(vec![Work::LoadList(order)]),
        MessageType::Codeco if function.removes() => {
            Err("it cancels a gate-in; if the box never came, withdraw its arrival")
        }
        MessageType::Codeco => {
            let mut work = trucks(&for_ships, matches!(function, Function::Replace | Function::Change));
            work.extend(handovers(&order, &for_trucks));
            Ok(work)
        }
    })
}

pub fn of_edifact(Transmission { messages, warnings }: Transmission, sending: &Sending) -> (Receipt, Vec<Step>) {
    let (mut receipt, mut steps) = (Receipt::default(), Vec::new());
    receipt.warnings = warnings;
    for message in messages {
        let mut warnings: Vec<String> = message.warnings.iter().map(Note::to_string).collect();
        let issued_at = message.issued_at.filter(|Dated { earliest, .. }| {
            // A mistyped year would overrule every later message about the same booking or box.
            let is_far = *earliest > sending.now + doubts::FAR;
            let fault = checked_time(*earliest).err().map(|invalid| invalid.0);
            let fault = fault.or_else(|| is_far.then(|| format!("{earliest} is far in the future")));
            fault.inspect(|fault| warnings.push(format!("DTM+137 was ignored: {fault}"))).is_none()
        });
        warnings.extend(
            (message.is_test && sending.dry_run)
                .then(|| "it is part of a test interchange, which only a dry run tries".into()),
        );
        let work = match message.outcome {
            _ if message.is_test && !sending.dry_run => {
                Ok(Err("it is part of a test interchange; try it in a dry run, or clear the mark in UNB".into()))
            }
            edifact::Outcome::Order(order) => {
                warnings.extend(order.skipped.iter().map(|note| format!("{note}, so it was skipped")));
                work_of(order, sending).map(|work| work.map_err(str::to_owned))
            }
            edifact::Outcome::Skipped(reason) => Ok(Err(reason)),
            edifact::Outcome::Failed(note) => Err(note.into()),
        };
        let place = receipt.open(message.message_type, Some(message.reference), warnings);
        match work {
            Ok(Ok(work)) => steps.extend(work.into_iter().enumerate().map(|(part, work)| Step {
                message: place,
                fingerprint: format!("{}/{part}", message.fingerprint),
                issued_at,
                version: None,
                work,
            })),
            Ok(Err(reason)) => receipt.record(place, Ok(Done::new(Verdict::Skipped, reason))),
            Err(refused) => receipt.record(place, Err(refused)),
        }
    }
    (receipt, steps)
}

fn in_field<T>(field: &str, value: T) -> Stated<T> {
    Stated { value, segment: NO_SEGMENT, text: field.to_owned() }
}

/// The event as a CODECO would put it.
fn facts_of(moved: dcsa::Moved) -> BoxFacts {
    BoxFacts {
        length: moved.length,
        call: Some(in_field("transportCall", moved.call)),
        booking: moved.booking.map(|booking| in_field("documentReferences", booking)),
        gate_at: Some(moved.arrived_at),
        truck: moved.truck,
        reefer: moved.reefer.then_some(true),
        out_of_gauge: moved.out_of_gauge,
        is_empty: moved.is_empty,
        is_import: moved.is_import,
        bill: moved.bill,
        ..BoxFacts::of(in_field(moved.container.as_str(), 1), Some(moved.container.clone()))
    }
}

fn work_of_event(moved: dcsa::Moved) -> Result<Work, Note> {
    let kind = moved.kind;
    let number = moved.container.clone();
    let facts = facts_of(moved);
    check(std::slice::from_ref(&facts), None)?;
    let handover = match kind {
        dcsa::Move::GateIn if !facts.leaves_by_road() => {
            return Ok(Work::GateIn { boxes: vec![facts], corrects: false });
        }
        dcsa::Move::GateIn => Handover::In { number, facts, is_by_ship: false },
        dcsa::Move::Discharge => Handover::In { number, facts, is_by_ship: true },
        dcsa::Move::GateOut => Handover::Out { number, facts },
    };
    Ok(Work::Handover(Box::new(handover)))
}

pub fn of_dcsa(events: Vec<dcsa::Event>) -> (Receipt, Vec<Step>) {
    let (mut receipt, mut steps) = (Receipt::default(), Vec::new());
    for dcsa::Event { id, version, fingerprint, warnings, outcome } in events {
        let message = receipt.open("DCSA".into(), id, warnings);
        let work = match outcome {
            dcsa::Outcome::Moved(moved) => work_of_event(*moved),
            dcsa::Outcome::Retraction => Ok(Work::Retract { unless: None }),
            // It may be the correction of an event that was a gate-in.
            dcsa::Outcome::Skipped(reason) if version.as_ref().is_some_and(|version| version.updated_at.is_some()) => {
                Ok(Work::Retract { unless: Some(reason) })
            }
            dcsa::Outcome::Skipped(reason) => {
                receipt.record(message, Ok(Done::new(Verdict::Skipped, reason)));
                continue;
            }
            dcsa::Outcome::Failed { field, detail } => Err(in_field(field, ()).note(detail)),
        };
        let updated_at = version.as_ref().and_then(|version| version.updated_at).map(checked_time).transpose();
        match updated_at.map_err(|invalid| in_field("eventUpdatedDateTime", ()).note(invalid.0)).and(work) {
            Ok(work) => steps.push(Step { message, fingerprint, issued_at: None, version, work }),
            Err(note) => receipt.record(message, Err(note.into())),
        }
    }
    (receipt, steps)
}
