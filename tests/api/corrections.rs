//! The record follows the ground.

use serde_json::{Value, json};

use crate::support::{Reply, Server, booking, number};

/// Boxes 1, 2 and 3 have arrived, and stand in that order in bay 1, row 1. Gives their arrivals too.
fn one_stack() -> (Server, Vec<Value>) {
    let server = Server::start();
    server.block("A1", [1, 1, 4]);
    server.call("V1", &["A1"], json!([booking("B1", "NLRTM", 4)]));
    let arrive = |serial: u32| {
        let at = format!("2026-03-1{serial}T08:00:00Z");
        server.post("/arrivals", json!({"booking": "B1", "arrived_at": at, "truck": format!("HH-AB {serial}"), "containers": [{"number": number(serial)}]})).ok()
    };
    let arrivals = (1..=3).map(arrive).collect();
    server.put("/blocks/A1", json!({"bays": 2, "rows": 2, "tiers": 4, "strategy": "best_fit", "reefer_bays": []})).ok();
    (server, arrivals)
}

fn path(serial: u32, action: &str) -> String {
    format!("/containers/{}{action}", number(serial))
}

fn label(server: &Server, serial: u32) -> Value {
    server.get(&path(serial, "")).ok()["in_yard"]["label"].clone()
}

fn history(server: &Server, serial: u32) -> Vec<Value> {
    server.list(&path(serial, ""), "history").iter().map(|event| event["kind"].clone()).collect()
}

#[test]
fn a_box_set_down_elsewhere_lets_those_above_it_drop() {
    let (server, _) = one_stack();

    let answer = server.post(&path(2, "/move"), json!({"bay": 2, "row": 2})).ok();

    assert_eq!((label(&server, 2), label(&server, 3)), (json!("A1-02-02-1"), json!("A1-01-01-2")));
    assert!(answer["warnings"][0].as_str().unwrap().contains(&number(3)));
    assert_eq!(history(&server, 2), ["container.arrived", "container.moved"]);
}

#[test]
fn an_impossible_position_is_refused_and_changes_nothing() {
    let (server, _) = one_stack();
    let before = server.get("/blocks/A1/state").ok();

    server.post(&path(1, "/move"), json!({"bay": 2, "row": 1, "tier": 2})).refused(409, "slot_impossible");
    server.post(&path(1, "/move"), json!({"bay": 1, "row": 1, "tier": 4})).refused(409, "slot_impossible");
    server.post(&path(1, "/move"), json!({"bay": 0, "row": 1})).refused(422, "invalid_value");
    server.post(&path(1, "/move"), json!({"block": "Z", "bay": 1, "row": 1})).refused(422, "unknown_reference");
    server.post(&path(9, "/move"), json!({"bay": 1, "row": 1})).refused(404, "not_found");

    assert_eq!(server.get("/blocks/A1/state").ok(), before);
}

#[test]
fn messages_name_a_slot_as_the_blocks_labels_do() {
    let server = Server::start();
    let mut layout = json!({"bays": 2, "rows": 2, "tiers": 2, "strategy": "best_fit", "bay_numbers": "odd_even",
        "notation": "{block}{bay}{row_letter}{tier}"});
    server.put("/blocks/A1", layout.clone()).ok();
    server.call("V1", &["A1"], json!([booking("B1", "NLRTM", 3)]));
    let arrive =
        |serial| server.post("/arrivals", json!({"booking": "B1", "containers": [{"number": number(serial)}]}));
    let shift = |serial, to: Value| server.post(&path(serial, "/move"), to);
    let says = |reply: Reply, words: &str| assert!(reply.text.contains(words), "{}", reply.text);
    for serial in [1, 2] {
        arrive(serial).ok();
        shift(serial, json!({"bay": 2, "row": 2})).ok();
    }

    says(arrive(1), "at block A1, bay 3, row B, tier 1");
    says(shift(1, json!({"bay": 2, "row": 1, "tier": 2})), "cannot stand at bay 3, row A, tier 2");
    says(shift(1, json!({"bay": 3, "row": 1})), "last slot is bay 3, row B, tier 2");
    says(shift(1, json!({"bay": 2, "row": 2, "tier": 2})), "is now at block A1, bay 3, row B, tier 1");
    layout["closed_bays"] = json!([2]);
    says(server.put("/blocks/A1", layout.clone()), "stands at bay 3, row B, tier 1");
    (layout["closed_bays"], layout["closed_stacks"]) = (json!([1]), json!([{"bay": 2, "row": 1}]));
    server.put("/blocks/A1", layout).ok();
    let load = server.post("/calls/V1/load-out", json!({"sequence": [number(2), number(1)]}));
    says(load, "at block A1, bay 3, row B, tier 2 is in the way");
}

#[test]
fn a_withdrawn_arrival_is_expected_again_and_winds_the_clock_back() {
    let (server, arrivals) = one_stack();
    let withdraw = || server.delete(&format!("/arrivals/{}", arrivals[2]["id"].as_str().unwrap())).ok();

    assert_eq!(withdraw()["voided"], true);

    assert_eq!(server.list("/blocks/A1/plan", "slots").len(), 2);
    assert_eq!(server.get("/blocks/A1").ok()["clock"], "2026-03-12T08:00:00Z");
    server.arrive("B1", 3).ok();
    withdraw();
    assert_eq!(server.boxes("A1").len(), 3);
}

#[test]
fn a_buried_box_is_dug_out_for_the_gate_and_may_come_again() {
    let (server, _) = one_stack();

    let moves = server.post(&path(1, "/gate-out"), json!({})).ok()["moves"].clone();

    let kinds: Vec<&Value> = moves.as_array().unwrap().iter().map(|step| &step["kind"]).collect();
    assert_eq!(kinds, ["relocate", "relocate", "load"]);
    assert_eq!(label(&server, 1), Value::Null);
    assert_eq!(server.get("/calls/V1").ok()["due"], 2);
    server.arrive("B1", 1).ok();
    assert_eq!(history(&server, 1), ["container.arrived", "container.gated_out", "container.arrived"]);
}

#[test]
fn a_reweighed_box_changes_its_place_in_the_loading_order() {
    let (server, _) = one_stack();

    server.patch(&path(1, ""), json!({"weight_kg": 25000})).ok();

    assert_eq!(server.get("/blocks/A1").ok()["summary"]["blocking"], 2);
    server.patch(&path(1, ""), json!({"port": "USNYC"})).refused(422, "unknown_reference");
}

#[test]
fn a_rolled_box_comes_off_its_old_booking() {
    let (server, _) = one_stack();
    server.call("V2", &["A1"], json!([]));

    server.patch(&path(1, ""), json!({"call": "V2"})).ok();

    let (old, new) = (server.get("/calls/V1").ok(), server.get("/calls/V2").ok());
    assert_eq!([&old["booked"], &old["arrived"], &old["due"], &new["arrived"]], [3, 2, 1, 1]);
    assert_eq!(history(&server, 1), ["container.arrived", "container.rolled"]);
}

#[test]
fn boxes_are_found_by_number_booking_or_truck() {
    let (server, _) = one_stack();
    let found = |text: &str| server.list(&format!("/containers?q={text}"), "containers").len();
    assert_eq!([found("tstu%20000002"), found("b1"), found("hhab3"), found("%25")], [1, 3, 1, 0]);
}

#[test]
fn stock_is_taken_whole_in_any_order_and_only_once() {
    let (server, _) = one_stack();
    let stock =
        |serial, tier: u16| json!({"number": number(serial), "bay": 2, "row": 1, "tier": tier, "size_type": "22R1"});
    let post = |boxes: Value| server.post("/blocks/A1/stock", json!({"containers": boxes}));

    let problem = post(json!([stock(7, 1), stock(8, 3)])).refused(409, "slot_impossible");
    assert_eq!(problem["field"], "containers[1].tier");
    post(json!([stock(1, 1)])).refused(409, "already_in_yard");
    assert_eq!(server.boxes("A1").len(), 3);

    let first = post(json!([stock(8, 2), stock(7, 1)])).ok();
    let again = post(json!([stock(8, 2), stock(7, 1)])).ok();

    assert_eq!([&first["added"], &again["added"], &again["unchanged"]], [2, 0, 2]);
    assert!(first["warnings"][0].as_str().unwrap().contains("reefer bays"));
}
