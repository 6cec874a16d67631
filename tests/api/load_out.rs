//! Load-out, the report, and what a closed call teaches.

use serde_json::{Value, json};

use crate::support::{Server, loaded, number, stock};

fn yard(size: [u16; 3]) -> Server {
    let server = Server::start();
    server.block("A1", size);
    server.call("V1", &["A1"], json!([]));
    server
}

#[test]
fn a_dry_run_gives_the_moves_that_then_close_the_call() {
    let server = yard([2, 2, 3]);
    stock(&server, "A1", &[(1, 2, 1, 1, "DEHAM"), (2, 2, 1, 2, "SGSIN"), (3, 1, 1, 1, "")]);

    let dry = server.post("/calls/V1/load-out", json!({"dry_run": true})).ok();
    assert_eq!(server.boxes("A1").len(), 3);
    let real = server.post("/calls/V1/load-out", json!({})).ok();

    assert_eq!((&dry["moves"], &real["relocations"]), (&real["moves"], &json!(1)));
    assert_eq!(real["moves"][0]["to"], json!({"bay": 2, "row": 2, "tier": 1}));
    assert_eq!(loaded(&real), [number(1), number(2)]);
    assert_eq!((server.boxes("A1").len(), &server.get("/blocks/A1/state").ok()["crane_bay"]), (1, &json!(2)));
    assert_eq!(server.get("/calls/V1/load-out").ok(), real);
    server.post("/calls/V1/load-out", json!({})).refused(409, "call_closed");
}

#[test]
fn a_sequence_is_followed_across_blocks_and_must_name_each_box_once() {
    let server = yard([1, 2, 3]);
    server.block("A2", [1, 2, 3]);
    server.call("V1", &["A1", "A2"], json!([]));
    stock(&server, "A1", &[(1, 1, 1, 1, "SGSIN"), (3, 1, 1, 2, "DEHAM")]);
    stock(&server, "A2", &[(2, 1, 1, 1, "SGSIN"), (4, 1, 2, 1, "DEHAM")]);
    let load = |serials: &[u32]| {
        server.post(
            "/calls/V1/load-out",
            json!({"sequence": serials.iter().map(|&serial| number(serial)).collect::<Vec<_>>()}),
        )
    };

    load(&[1, 2, 3]).refused(422, "invalid_value");
    load(&[1, 2, 3, 4, 4]).refused(422, "invalid_value");
    load(&[1, 2, 3, 4, 5]).refused(422, "unknown_reference");

    assert_eq!(loaded(&load(&[1, 2, 3, 4]).ok()), [1, 2, 3, 4].map(number));
}

#[test]
fn a_relocation_with_nowhere_to_go_is_named_and_nothing_changes() {
    let server = yard([1, 1, 2]);
    stock(&server, "A1", &[(1, 1, 1, 1, "DEHAM"), (2, 1, 1, 2, "")]);

    let problem = server.post("/calls/V1/load-out", json!({})).refused(409, "nowhere_to_relocate");

    assert!(problem["detail"].as_str().unwrap().contains(&number(2)));
    assert_eq!((server.boxes("A1").len(), &server.get("/calls/V1").ok()["status"]), (2, &json!("open")));
}

#[test]
fn history_moves_a_customer_who_is_always_late_down_the_forecast() {
    let server = yard([4, 2, 3]);
    let at = |day: u32, hour: u32| format!("2026-03-{day:02}T{hour:02}:00:00Z");
    let entry = |customer: &str, hour| json!({"reference": customer, "customer": customer, "port": "SGSIN", "length_ft": 20, "weight_kg": 9000, "count": 1, "expected_at": at(18, hour)});
    server.call("V1", &["A1"], json!([entry("SLOW", 8), entry("PROMPT", 9)]));
    let next = || server.list("/calls/V1/forecast", "sequence")[0]["customer"].clone();
    assert_eq!(next(), "SLOW");

    let came = |customer: &str, day, due, hour| json!({"customer": customer, "expected_at": at(day, due), "arrived_at": at(day, hour)});
    let past: Vec<Value> = (1..=6).map(|day| json!({"voyage": format!("P{day}"), "arrivals": [came("SLOW", day, 8, 14), came("PROMPT", day, 9, 9)]})).collect();
    server.post("/services/AEX/history", json!({"calls": past})).ok();
    server.post("/services/AEX/history", json!({"calls": [past[0]]})).ok();

    assert_eq!(next(), "PROMPT");
    assert_eq!(server.get("/calls/V1/forecast").ok()["past_calls"], 6);
}
