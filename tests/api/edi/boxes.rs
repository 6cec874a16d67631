//! CODECO, VERMAS and COPRAR.

use serde_json::{Value, json};

use super::terminal;
use crate::support::edifact::{at, codeco, interchange, message, named, outcomes, vermas};
use crate::support::{Server, booking, number};

fn booked() -> Server {
    terminal(json!([booking("B1", "NLRTM", 5)]))
}

fn standing(server: &Server, serial: u32) -> Value {
    server.get(&format!("/containers/{}", number(serial))).ok()["in_yard"].clone()
}

fn weight(server: &Server, serial: u32) -> Value {
    standing(server, serial)["weight_kg"].clone()
}

#[test]
fn a_gate_in_is_an_arrival_and_its_repeat_gets_the_same_slot() {
    let server = booked();
    let file = interchange(&[codeco(1, "")]);
    let send = || server.send("POST", "/edi?time_zone=Asia/Singapore", file.as_bytes()).ok()["messages"][0].clone();

    let (first, again) = (send(), send());

    assert_eq!([&first["outcome"], &again["outcome"]], ["applied", "unchanged"]);
    assert_eq!(first["arrival"], again["arrival"]);
    assert_eq!(first["arrival"]["arrived_at"], "2026-03-02T00:14:00Z");
    assert_eq!(first["arrival"]["placements"][0]["label"], standing(&server, 1)["label"]);
    assert_eq!(server.list("/calls/V1/bookings", "bookings")[0]["arrived"], 1);
}

#[test]
fn a_gate_in_with_an_unknown_booking_is_taken_with_a_warning() {
    let server = terminal(json!([]));

    let answer =
        server.edi(&[codeco(1, "LOC+11+DEHAM'MEA+AAE+G+KGM:9000'"), codeco(2, "LOC+11+DEHAM'"), codeco(3, "")]);

    assert_eq!(outcomes(&answer), ["applied", "applied", "failed"]);
    assert!(answer["messages"][0]["warnings"][0].as_str().unwrap().contains("no booking \"B1\""));
    assert_eq!(answer["messages"][2]["segment"], 5);
}

#[test]
fn gate_outs_imports_empties_and_cancellations_place_nothing() {
    let server = booked();
    let changes = [("BGM+34", "BGM+36"), ("++2+5", "++3+5"), ("++2+5", "++2+4"), ("D1+9", "D1+1")];

    assert_eq!(server.edi(&changes.map(|(from, to)| codeco(1, "").replace(from, to)))["skipped"], 4);
    assert!(server.boxes("A").is_empty());
}

#[test]
fn a_box_that_the_gate_has_posted_is_not_placed_again_and_only_a_replacement_corrects_it() {
    let server = booked();
    server.arrive("B1", 1).ok();
    let report = codeco(1, "LOC+11+DEHAM'");

    assert_eq!(outcomes(&server.edi(&[report.clone(), report.replace("D1+9", "D1+5")])), ["unchanged", "applied"]);
    assert_eq!((server.boxes("A").len(), &standing(&server, 1)["port"]), (1, &json!("DEHAM")));
}

#[test]
fn a_report_of_several_trucks_places_those_that_it_can_and_the_rest_when_it_comes_again() {
    let server = booked();
    let truck = |serial, booking| named(serial, &format!("RFF+BN:{booking}'DTM+7:20260302081{serial}:203'"));
    let file = [message("CODECO", ("34", 9), "V1", &[truck(1, "B1"), truck(2, "B2"), truck(3, "B1")].concat())];
    assert_eq!((outcomes(&server.edi(&file)), server.boxes("A").len()), (vec!["failed"], 2));

    server.post("/calls/V1/bookings", json!({"bookings": [booking("B2", "SGSIN", 1)]})).ok();
    let again = server.edi(&file);

    assert_eq!((outcomes(&again), server.boxes("A").len()), (vec!["applied"], 3));
    assert_eq!(again["messages"][0]["further_arrivals"].as_array().unwrap().len(), 2);
}

#[test]
fn a_long_file_of_gate_ins_is_committed_in_parts_and_keeps_its_order() {
    let server = terminal(json!([booking("B1", "NLRTM", 70)]));

    let answer = server.edi(&Vec::from_iter((1..=70).map(|serial| codeco(serial, ""))));

    assert_eq!((&answer["applied"], server.boxes("A").len()), (&json!(70), 70));
    let versions = answer["messages"].as_array().unwrap().iter().map(|message| message["arrival"]["version"].as_i64());
    assert!(versions.is_sorted_by(|one, next| one < next));
    let events = server.list("/events?limit=200", "events");
    assert_ne!(events[events.len() - 70]["at"], events[events.len() - 1]["at"]);
}

#[test]
fn a_verified_weight_counts_whether_it_comes_before_or_after_the_box() {
    let server = booked();
    server.edi(&[vermas(1, 21000), vermas(2, 22000), codeco(2, "MEA+AAE+G+KGM:9000'")]);
    server.arrive("B1", 1).ok();
    server.arrive("B1", 3).ok();
    server.edi(&[vermas(3, 23000)]);

    assert_eq!([1, 2, 3].map(|serial| weight(&server, serial)), [21000, 22000, 23000]);
}

#[test]
fn the_newest_verified_weight_wins_whichever_message_carries_it() {
    let server = booked();
    let weighed_in = |serial| at(10, &codeco(serial, "MEA+AAE+VGM+KGM:20000'"));
    server.edi(&[at(9, &vermas(1, 19000)), at(11, &vermas(2, 21000))]);
    server.edi(&[weighed_in(1), weighed_in(2), weighed_in(3)]);

    assert_eq!(outcomes(&server.edi(&[at(9, &vermas(3, 19000))])), ["skipped"]);
    assert_eq!([1, 2, 3].map(|serial| weight(&server, serial)), [20000, 21000, 20000]);
}

#[test]
fn a_weight_is_forgotten_when_it_is_cancelled_or_its_box_leaves_by_the_gate() {
    let server = booked();
    server.edi(&[vermas(1, 21000), vermas(1, 21000).replace("D1+9", "D1+1"), codeco(2, ""), vermas(2, 22000)]);
    server.post(&format!("/containers/{}/gate-out", number(2)), json!({})).ok();
    server.arrive("B1", 1).ok();
    server.arrive("B1", 2).ok();

    assert_eq!([1, 2].map(|serial| weight(&server, serial)), [12000, 12000]);
}

#[test]
fn a_load_list_corrects_boxes_and_names_the_missing_and_the_unlisted() {
    let server = booked();
    server.edi(&[codeco(1, ""), codeco(2, "MEA+AAE+VGM+KGM:20000'"), codeco(3, "")]);
    let list = |port: &str| {
        let boxes = [1, 2, 4].map(|serial| named(serial, &format!("LOC+11+{port}'MEA+AAE+G+KGM:17000'")));
        message("COPRAR", ("45", 9), "V1", &boxes.concat())
    };

    let answer = server.edi(&[at(10, &list("DEHAM")), at(9, &list("SGSIN")), at(11, &list("USLAX"))]);

    let report = &answer["messages"][0];
    assert_eq!([&report["missing"], &report["unlisted"]], [&json!([number(4)]), &json!([number(3)])]);
    assert_eq!(answer["messages"][2]["outcome"], "failed");
    assert_eq!([1, 2].map(|serial| standing(&server, serial)["port"].clone()), ["DEHAM", "DEHAM"]);
    assert_eq!([1, 2].map(|serial| weight(&server, serial)), [17000, 20000], "only a verified weight stays");
}
