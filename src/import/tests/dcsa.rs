//! DCSA Track & Trace events.

use serde_json::{Value, json};

use super::at;
use crate::import::dcsa::{self, Event, Outcome};
use crate::import::{FileKind, ImportError, Options, file_kind};

fn version_2() -> Value {
    json!({
        "eventID": "e1", "eventType": "EQUIPMENT", "eventClassifierCode": "Act", "equipmentEventTypeCode": "gtin",
        "eventDateTime": "2026-05-01T10:00:00+02:00", "equipmentReference": "CSQU3054383", "ISOEquipmentCode": "45R1",
        "emptyIndicatorCode": "Laden",
        "transportCall": {"exportVoyageNumber": "031E", "vessel": {"vesselIMONumber": 9321483}},
        "documentReferences": [
            {"documentReferenceType": "TRD", "documentReferenceValue": "T9"},
            {"documentReferenceType": "BKG (Booking)", "documentReferenceValue": "K1"}],
    })
}

fn version_3() -> Value {
    json!({
        "eventID": "e1", "eventDateTime": "2026-05-01T08:00:00Z",
        "eventClassification": {
            "eventTypeCode": "EQUIPMENT", "eventClassifierCode": "ACT", "equipmentEventTypeCode": "GTIN"},
        "equipmentDetails": {
            "equipmentReference": "CSQU3054383", "ISOEquipmentCode": "45R1", "emptyIndicatorCode": "LADEN"},
        "shipmentDetails": {"documentReference": {"typeCode": "BKG", "reference": "K1"}},
        "transportDetails": {"transportCall": {
            "importVoyageNumberOrReference": {"carrierVoyageNumber": "030W"},
            "exportVoyageNumberOrReference": {"carrierVoyageNumber": "031E"},
            "vesselTransport": {"vesselIMONumber": "9321483"}}},
    })
}

fn read(document: Value) -> Vec<Event> {
    dcsa::read(document.to_string().as_bytes(), &Options::default()).unwrap()
}

fn changed(field: &str, value: Value) -> Event {
    let mut event = version_2();
    event[field] = value;
    read(event).remove(0)
}

#[test]
fn both_versions_give_the_same_gate_in_however_they_are_wrapped() {
    let events = read(version_2());
    let Outcome::Moved(gate_in) = &events[0].outcome else { panic!("{events:?}") };
    assert_eq!((gate_in.booking.as_deref(), gate_in.call.voyage.as_deref()), (Some("K1"), Some("031E")));
    assert_eq!((gate_in.arrived_at, gate_in.reefer), (at("2026-05-01T08:00:00Z"), true));
    for document in [version_3(), json!([version_2()]), json!({"events": [version_3()]}), json!({"event": version_3()})]
    {
        assert_eq!(file_kind(document.to_string().as_bytes()), FileKind::Dcsa);
        assert_eq!(read(document), events);
    }
}

#[test]
fn anything_but_an_actual_laden_gate_in_is_skipped() {
    let changes = [
        ("eventClassifierCode", "PLN"),
        ("equipmentEventTypeCode", "LOAD"),
        ("emptyIndicatorCode", "empty"),
        ("eventType", "TRANSPORT"),
        ("movementType", "Import"),
        ("transportationPhase", "Import"),
    ];
    for (field, value) in changes {
        assert!(matches!(changed(field, value.into()).outcome, Outcome::Skipped(_)), "{field}");
    }
}

#[test]
fn a_gate_in_at_another_place_is_skipped_whatever_ports_its_shipment_names() {
    let is_skipped = |field: &str, code: &str| {
        let (mut event, options) = (version_3(), Options { place: "DEHAM".parse().ok(), ..Options::default() });
        event[field]["UNLocationCode"] = code.into();
        matches!(dcsa::read(event.to_string().as_bytes(), &options).unwrap()[0].outcome, Outcome::Skipped(_))
    };
    assert!(
        is_skipped("eventLocation", "NLRTM")
            && !is_skipped("eventLocation", "DEHAM")
            && !is_skipped("shipmentDetails", "NLRTM")
    );
}

#[test]
fn a_failure_names_its_field() {
    for (wrong, value) in
        [("equipmentReference", json!("X1")), ("eventDateTime", json!("noon")), ("emptyIndicatorCode", Value::Null)]
    {
        assert!(matches!(changed(wrong, value).outcome, Outcome::Failed { field, .. } if field == wrong));
    }
}

#[test]
fn an_event_with_no_id_is_known_by_its_content() {
    let mut later = version_2();
    (later["eventID"], later["eventDateTime"]) = (Value::Null, json!("2026-05-02T10:00:00Z"));
    assert_ne!(changed("eventID", Value::Null).fingerprint, read(later)[0].fingerprint);
}

#[test]
fn other_json_is_refused() {
    let refusal = |file: &str| dcsa::read(file.as_bytes(), &Options::default()).unwrap_err();
    assert!(matches!(refusal("{\"events\": ["), ImportError::Unreadable(_)));
    assert!(matches!(refusal(&"[".repeat(10_000)), ImportError::TooLarge(_)));
    assert!(matches!(refusal("{\"bookings\": []}"), ImportError::Invalid { .. }));
    assert_eq!(file_kind(b"{\"bookings\": []}"), FileKind::Json);
}

#[test]
fn only_a_gate_in_at_a_port_terminal_is_an_arrival() {
    let is_arrival = |event: Event| matches!(event.outcome, Outcome::Moved(_));
    let at = |code: &str| changed("eventLocation", json!({"facilityTypeCode": code}));

    assert_eq!(["POTE", "pote", "DEPO", "RAMP", "INTE"].map(at).map(is_arrival), [true, true, false, false, false]);
    assert!(!is_arrival(changed("transportCall", json!({"facilityTypeCode": "DEPO"}))));
}

#[test]
fn an_equipment_code_is_of_iso_6346() {
    let Outcome::Moved(gate_in) = changed("ISOEquipmentCode", json!("45HR")).outcome else { panic!() };

    assert_eq!(gate_in.length.map(crate::yard::Length::feet), Some(40));
}
