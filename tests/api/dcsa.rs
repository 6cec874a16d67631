//! `POST /dcsa/events`.

use serde_json::{Value, json};

use crate::support::edifact::{codeco, outcomes};
use crate::support::{Server, booking, number};

fn terminal() -> Server {
    let server = Server::start();
    server.block("A", [6, 3, 3]);
    server.call("V1", &["A"], json!([booking("B1", "DEHAM", 3)]));
    server
}

fn gate_in(serial: u32, booking: &str) -> Value {
    json!({"eventID": format!("e{serial}"), "eventType": "EQUIPMENT", "eventClassifierCode": "ACT",
        "eventDateTime": "2026-03-02T09:14:00+01:00", "equipmentEventTypeCode": "gtin", "emptyIndicatorCode": "Laden",
        "equipmentReference": number(serial), "ISOEquipmentCode": "22G1",
        "documentReferences": [{"documentReferenceType": "BKG", "documentReferenceValue": booking}]})
}

fn with(mut event: Value, field: &str, value: Value) -> Value {
    event[field] = value;
    event
}

#[test]
fn a_laden_gate_in_arrives_once_with_the_port_and_weight_of_its_booking() {
    let server = terminal();

    let answers = [(); 2].map(|()| server.post("/dcsa/events", gate_in(1, "B1")).ok());

    assert_eq!(answers.each_ref().map(outcomes), [["applied"], ["unchanged"]]);
    let [standing] = &server.boxes("A")[..] else { panic!("not one box") };
    assert_eq!([&standing["port"], &standing["arrived_at"]], ["DEHAM", "2026-03-02T08:14:00Z"]);
    assert_eq!(standing["weight_kg"], 12000);
}

#[test]
fn each_event_is_taken_skipped_or_failed_alone() {
    let server = terminal();
    let events = json!([
        with(gate_in(1, "B1"), "emptyIndicatorCode", "EMPTY".into()),
        with(gate_in(2, "B1"), "eventClassifierCode", "EST".into()),
        gate_in(3, "B9"),
        with(gate_in(4, "B1"), "transportCall", json!({"exportVoyageNumber": "V9"})),
        with(gate_in(5, "B1"), "eventDateTime", "0001-01-01T00:00:00Z".into()),
        gate_in(6, "B1"),
    ]);

    let answer = server.post("/dcsa/events", events).ok();

    assert_eq!(outcomes(&answer), ["skipped", "skipped", "failed", "failed", "failed", "applied"]);
    let unbooked = &answer["messages"][2];
    assert_eq!([&unbooked["reference"], &unbooked["segment"]], [&json!("e3"), &Value::Null]);
    assert!(unbooked["detail"].as_str().unwrap().starts_with("documentReferences: no open call has booking \"B9\""));
    assert_eq!(server.boxes("A").len(), 1);
}

#[test]
fn a_box_that_a_codeco_has_reported_is_not_placed_again() {
    let server = terminal();
    server.edi(&[codeco(1, "")]);
    assert_eq!(outcomes(&server.post("/dcsa/events", gate_in(1, "B1")).ok()), ["unchanged"]);
}

#[test]
fn json_with_no_event_is_refused() {
    terminal().post("/dcsa/events", json!({"bookings": []})).refused(422, "invalid_value");
}

fn version(serial: u32, minute: u32) -> Value {
    with(
        with(gate_in(serial, "B1"), "eventID", "e".into()),
        "eventUpdatedDateTime",
        format!("2026-03-02T09:{minute}:00Z").into(),
    )
}

fn places(server: &Server) -> Vec<[Value; 2]> {
    server.boxes("A").iter().map(|standing| [standing["container"].clone(), standing["label"].clone()]).collect()
}

#[test]
fn a_corrected_number_takes_the_first_ones_slot_and_an_older_version_changes_nothing() {
    let server = terminal();
    let first = server.post("/dcsa/events", json!([version(1, 10), gate_in(7, "B1")])).ok();
    let mut expected = places(&server);
    expected.iter_mut().filter(|place| place[0] == number(1)).for_each(|place| place[0] = number(2).into());

    let answer =
        server.post("/dcsa/events", json!([version(2, 20), version(2, 20), version(1, 10), version(2, 30)])).ok();

    assert_eq!((outcomes(&answer), places(&server)), (vec!["applied", "unchanged", "skipped", "unchanged"], expected));
    let arrival = first["messages"][0]["arrival"]["id"].as_str().unwrap();
    assert_eq!(server.get(&format!("/arrivals/{arrival}")).ok()["voided"], true);
    assert_eq!(server.list("/calls/V1/bookings", "bookings")[0]["arrived"], 2);
}

#[test]
fn a_retraction_withdraws_the_arrival_whichever_of_them_comes_first() {
    let retractions = [
        json!({"eventID": "e", "isRetracted": true}),
        json!({"eventID": "other", "retractedEventID": "e"}),
        with(version(1, 20), "emptyIndicatorCode", "EMPTY".into()),
    ];
    for retraction in &retractions {
        let server = terminal();
        server.post("/dcsa/events", version(1, 10)).ok();
        assert_eq!(
            outcomes(&server.post("/dcsa/events", json!([retraction, version(1, 10)])).ok()),
            ["applied", "skipped"]
        );
        assert!(server.boxes("A").is_empty(), "{retraction}");
    }
    let answer = terminal().post("/dcsa/events", json!([retractions[0], version(1, 10)])).ok();
    assert_eq!(outcomes(&answer), ["skipped", "skipped"]);
}
