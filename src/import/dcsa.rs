//! DCSA Track & Trace events, versions 2.2 and 3.0.
//!
//! The versions use nearly the same names at different depths, so a fact is looked up by name anywhere in its event.

use chrono::{DateTime, NaiveDateTime, SubsecRound};
use serde::Serialize;
use serde_json::Value;

use super::limits::{MAX_MESSAGES, at_most};
use super::{CallIdentity, ImportError, Options, json, text};
use crate::yard::{ContainerNumber, Invalid, Length, SizeType, Time, quoted};

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Event {
    /// Its `eventID`.
    pub id: Option<String>,
    /// Of the event that it is, or that it retracts.
    pub version: Option<Version>,
    /// Equal for a repeat: a digest of the id with the box, or of the whole event if it has no id.
    pub fingerprint: String,
    pub warnings: Vec<String>,
    pub outcome: Outcome,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Version {
    pub id: String,
    /// Its `eventUpdatedDateTime`.
    pub updated_at: Option<Time>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    Moved(Box<Moved>),
    Retraction,
    /// Why it is no arrival.
    Skipped(String),
    /// The field at fault, with the cause and the remedy.
    Failed {
        field: &'static str,
        detail: String,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Move {
    GateIn,
    Discharge,
    GateOut,
}

/// An actual move of a box. An export's weight and port come from its booking.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Moved {
    pub kind: Move,
    pub container: ContainerNumber,
    pub arrived_at: Time,
    pub booking: Option<String>,
    pub length: Option<Length>,
    pub reefer: bool,
    pub out_of_gauge: bool,
    pub call: CallIdentity,
    pub truck: Option<String>,
    pub is_empty: bool,
    pub is_import: bool,
    pub bill: Option<String>,
}

/// Reads one event, an array of them, or an object that holds either under `events`, `event` or `data`.
pub fn read(bytes: &[u8], options: &Options) -> Result<Vec<Event>, ImportError> {
    let document = json::parse(bytes)?;
    let events = unwrapped(&document);
    at_most(events.len(), MAX_MESSAGES, "events")?;
    if !events.is_empty() && !events.iter().any(is_event) {
        let detail = "the JSON holds no DCSA event; send a Track & Trace 2.2 or 3.0 event, or an array of them";
        return Err(ImportError::invalid(detail));
    }
    Ok(events.iter().map(|event| read_event(event, options)).collect())
}

pub(super) fn holds_events(document: &Value) -> bool {
    unwrapped(document).iter().any(is_event)
}

fn unwrapped(document: &Value) -> &[Value] {
    let inner = ["events", "event", "data"].iter().find_map(|key| member(document, key));
    match (document, inner) {
        (Value::Array(events), _) => events,
        (_, Some(inner @ (Value::Array(_) | Value::Object(_)))) => unwrapped(inner),
        _ => std::slice::from_ref(document),
    }
}

fn is_event(value: &Value) -> bool {
    let marks = ["eventClassifierCode", "equipmentEventTypeCode", "eventDateTime", "retractedEventID"];
    marks.iter().chain(&["isRetracted"]).any(|mark| find(value, mark).is_some())
}

fn member<'a>(value: &'a Value, name: &str) -> Option<&'a Value> {
    value.as_object()?.iter().find(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, value)| value)
}

fn scalar(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text::tidy(&text::shortened(text))).filter(|text| !text.is_empty()),
        Value::Number(number) => Some(number.to_string()),
        Value::Bool(flag) => Some(flag.to_string()),
        _ => None,
    }
}

/// The value of this name in an object, or else in an object inside it.
fn find(value: &Value, name: &str) -> Option<String> {
    member(value, name).and_then(scalar).or_else(|| value.as_object()?.values().find_map(|inner| find(inner, name)))
}

fn read_event(event: &Value, options: &Options) -> Event {
    let id = find(event, "eventID");
    // Ids are only unique for each sender, and an event does not say who sent it.
    let identity = match &id {
        Some(id) => [id.clone(), find(event, "equipmentReference").unwrap_or_default()],
        None => [String::new(), event.to_string()],
    };
    let mut warnings = Vec::new();
    let retracted = find(event, "retractedEventID");
    let is_retracted = find(event, "isRetracted").is_some_and(|flag| flag.eq_ignore_ascii_case("true"));
    let updated_at = find(event, "eventUpdatedDateTime").map(|text| time(&text, options)).transpose();
    let outcome = match (why_skipped(event, options), &updated_at) {
        _ if retracted.is_some() || (is_retracted && id.is_some()) => Outcome::Retraction,
        _ if is_retracted => {
            Outcome::Skipped("it is retracted, and has no eventID to say which event that withdraws".into())
        }
        (Some(reason), _) => Outcome::Skipped(reason),
        (None, Err(Invalid(detail))) => Outcome::Failed { field: "eventUpdatedDateTime", detail: detail.clone() },
        (None, Ok(_)) => match moved(event, options, &mut warnings) {
            Ok(moved) => Outcome::Moved(Box::new(moved)),
            Err((field, Invalid(detail))) => Outcome::Failed { field, detail },
        },
    };
    // The database keeps microseconds, and a repeat must not seem newer than what was kept.
    let updated_at = updated_at.ok().flatten().map(|(at, _)| at.trunc_subsecs(6));
    let version = retracted.or(id.clone()).map(|id| Version { id, updated_at });
    Event { id, version, fingerprint: text::fingerprint(identity.iter().map(String::as_str)), warnings, outcome }
}

/// Any other code counts as a gate-in, for whoever asks to refuse it.
fn kind_of(event: &Value) -> Move {
    match find(event, "equipmentEventTypeCode").map(|code| code.to_ascii_uppercase()).as_deref() {
        Some("DISC") => Move::Discharge,
        Some("GTOT") => Move::GateOut,
        _ => Move::GateIn,
    }
}

fn is_in_phase(event: &Value, phase: &str) -> bool {
    let names = ["movementType", "transportationPhase"];
    names.into_iter().any(|name| find(event, name).is_some_and(|code| code.eq_ignore_ascii_case(phase)))
}

fn why_skipped(event: &Value, options: &Options) -> Option<String> {
    let code = |name| find(event, name).map(|code| code.to_ascii_uppercase());
    let unless = |name, wanted: &str| code(name).filter(|code| code != wanted).map(|code| quoted(&code));

    if let Some(kind) = unless("eventType", "EQUIPMENT").or_else(|| unless("eventTypeCode", "EQUIPMENT")) {
        return Some(format!("its type is {kind}, not EQUIPMENT"));
    }
    let include = options.include;
    if let Some(kind) =
        unless("equipmentEventTypeCode", "GTIN").filter(|_| !include.is_any() || kind_of(event) == Move::GateIn)
    {
        return Some(format!("its move is {kind}, not a gate-in"));
    }
    let other_kinds = ["transportEventTypeCode", "shipmentEventTypeCode"];
    if code("equipmentEventTypeCode").is_none() && other_kinds.iter().any(|name| code(name).is_some()) {
        return Some("it is not an equipment event".into());
    }
    if let Some(classifier) = unless("eventClassifierCode", "ACT") {
        return Some(format!("the gate-in is {classifier}, not actual"));
    }
    let is_empty = code("emptyIndicatorCode").is_some_and(|code| code == "EMPTY");
    if is_empty && !include.empties {
        return Some("the box is empty".into());
    }
    if !is_empty && !include.imports && (is_in_phase(event, "IMPORT") || kind_of(event) != Move::GateIn) {
        return Some("the box is an import".into());
    }
    if !is_empty && kind_of(event) == Move::GateOut && is_in_phase(event, "EXPORT") {
        return Some("the box is an export that leaves by the gate".into());
    }
    let is_ours = |facility: &String| options.facility_types().any(|own| own.eq_ignore_ascii_case(facility));
    if let Some(facility) = of_place(event, "facilityTypeCode").filter(|facility| !is_ours(facility)) {
        let remedy = "if this terminal is one, add that to the setting facility_types";
        return Some(format!("it is at a facility of type {}; {remedy}", quoted(&facility)));
    }
    options.elsewhere(&of_place(event, "UNLocationCode")?)
}

/// A fact about where the event happened. The places of its shipment are others.
fn of_place(value: &Value, fact: &str) -> Option<String> {
    let within = |name| member(value, name).and_then(|inner| find(inner, fact));
    let own =
        within("eventLocation").or_else(|| member(value, fact).and_then(scalar)).or_else(|| within("transportCall"));
    own.or_else(|| ["payload", "transportDetails"].into_iter().find_map(|name| of_place(member(value, name)?, fact)))
}

fn moved(event: &Value, options: &Options, warnings: &mut Vec<String>) -> Result<Moved, (&'static str, Invalid)> {
    let required = |field: &'static str| {
        find(event, field).ok_or_else(|| (field, Invalid(format!("the event has no {field}; a gate-in needs one"))))
    };
    required("equipmentEventTypeCode")?;
    required("eventClassifierCode")?;
    let fullness = required("emptyIndicatorCode")?;
    let is_empty = fullness.eq_ignore_ascii_case("EMPTY");
    if !is_empty && !fullness.eq_ignore_ascii_case("LADEN") {
        return Err(("emptyIndicatorCode", Invalid(format!("{} is unknown; send LADEN or EMPTY", quoted(&fullness)))));
    }
    let (container, doubt) =
        options.container(&required("equipmentReference")?).map_err(|cause| ("equipmentReference", cause))?;
    let (arrived_at, twice) = time(&required("eventDateTime")?, options).map_err(|cause| ("eventDateTime", cause))?;
    let size = find(event, "ISOEquipmentCode").map(|code| SizeType::from_declared_iso(&code));
    let size = size.transpose().map_err(|cause| ("ISOEquipmentCode", cause))?;

    let mut bookings = Vec::new();
    // A booking request's reference serves only until the booking has its own.
    for kind in ["BKG", "CBR"] {
        if bookings.is_empty() {
            references(event, kind, &mut bookings);
        }
    }
    let booking = bookings.first().cloned().or_else(|| find(event, "carrierBookingReference"));
    if bookings.iter().any(|other| Some(other) != booking.as_ref()) {
        warnings.push(format!("the event names several bookings; {} was taken", quoted(&bookings[0])));
    }
    warnings.extend(doubt.into_iter().chain(twice));
    let mut bills = Vec::new();
    references(event, "TRD", &mut bills);
    let kind = kind_of(event);
    let inbound = ["importVoyageNumber", "carrierImportVoyageNumber"].iter().find_map(|name| find(event, name));
    let outbound = call(event);
    let voyage = inbound.filter(|_| kind == Move::Discharge);
    Ok(Moved {
        kind,
        is_empty,
        is_import: is_in_phase(event, "IMPORT"),
        bill: bills.into_iter().next().filter(|_| options.include.is_any()),
        container,
        arrived_at,
        booking,
        length: size.map(|size| size.length),
        reefer: size.is_some_and(|size| size.reefer),
        out_of_gauge: size.is_some_and(|size| size.is_platform),
        call: match voyage {
            Some(_) => CallIdentity { voyage, other_voyage: outbound.voyage.clone(), ..outbound },
            None => outbound,
        },
        truck: find(event, "licencePlate").or_else(|| find(event, "licensePlate")),
    })
}

fn time(text: &str, options: &Options) -> Result<(Time, Option<String>), Invalid> {
    let zoned =
        DateTime::parse_from_rfc3339(text).or_else(|_| DateTime::parse_from_str(text, "%Y-%m-%dT%H:%M:%S%.f%#z"));
    match (zoned.or_else(|_| DateTime::parse_from_str(text, "%Y-%m-%dT%H:%M%#z")), text.parse::<NaiveDateTime>()) {
        (Ok(time), _) => Ok((time.to_utc(), None)),
        (_, Ok(local)) => options.instant(local),
        _ => Err(Invalid(format!("{} is not a time; write it as in 2026-03-02T08:14:00Z", quoted(text)))),
    }
}

/// Collects the document references of one kind, a main one before those in lists.
fn references(value: &Value, kind: &str, found: &mut Vec<String>) {
    let first = |names: [&str; 3]| names.iter().find_map(|name| member(value, name).and_then(scalar));
    // Version 2.2 also spells the kind "BKG (Booking)".
    if first(["documentReferenceType", "type", "typeCode"]).is_some_and(|code| code.to_uppercase().starts_with(kind)) {
        found.extend(first(["documentReferenceValue", "value", "reference"]));
    }
    let members = || value.as_object().into_iter().flat_map(|object| object.values());
    for inner in members().filter(|inner| inner.is_object()).chain(members().filter_map(Value::as_array).flatten()) {
        references(inner, kind, found);
    }
}

fn call(event: &Value) -> CallIdentity {
    fn export_voyage(value: &Value) -> Option<String> {
        match member(value, "exportVoyageNumberOrReference") {
            Some(voyage) => find(voyage, "carrierVoyageNumber"),
            None => value.as_object()?.values().find_map(export_voyage),
        }
    }
    let first = |names: &[&str]| names.iter().find_map(|name| find(event, name));
    let of_version_2 = || scalar(member(member(event, "transportCall")?, "carrierVoyageNumber")?);
    CallIdentity {
        voyage: (first(&["exportVoyageNumber", "carrierExportVoyageNumber"]))
            .or_else(|| export_voyage(event))
            .or_else(of_version_2),
        other_voyage: None,
        vessel: first(&["vesselName"]),
        imo: first(&["vesselIMONumber"]),
        call_sign: first(&["vesselCallSign", "vesselCallSignNumber", "callSign"]),
    }
}
