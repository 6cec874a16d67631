//! Calls that leave their blocks to the service.

use serde_json::{Value, json};

use super::{MONDAY, listed};
use crate::support::{Server, booking, call_body, number};

fn yard(blocks: u32, shape: [u16; 3]) -> Server {
    let server = Server::start();
    (1..=blocks).for_each(|index| server.block_with(&format!("Y{index:02}"), shape, json!({"strategy": "category"})));
    server
}

fn unnamed(voyage: &str, bookings: Value) -> Value {
    let mut body = call_body(voyage, &[], bookings);
    body["blocks"].take();
    body
}

fn only_discharging(server: &Server) -> Value {
    server.put("/calls/IN", json!({"vessel": "NORDIC STAR", "voyage": "IN", "departs_at": MONDAY})).ok()
}

fn ids(blocks: &Value) -> Vec<&str> {
    blocks.as_array().unwrap().iter().map(|block| block.as_str().unwrap()).collect()
}

#[test]
fn a_call_gets_a_few_receiving_blocks_and_the_flows_keep_apart() {
    let server = yard(12, [4, 3, 3]);
    server.block_with("Y01", [4, 3, 3], json!({"receiving": false}));

    let exports = server.put("/calls/V1", unnamed("V1", json!([booking("B1", "NLRTM", 40)]))).ok();
    let inbound = only_discharging(&server);
    let imports = server.put_list(Vec::from_iter((1..=40).map(|serial| listed(serial, "B"))).into());

    let [ours, theirs] = [&exports, &imports].map(|answer| ids(&answer["blocks"]));
    assert!((2..=8).contains(&ours.len()) && !ours.contains(&"Y01") && exports["blocks_chosen"] == true, "{exports}");
    assert!(theirs.iter().all(|block| !ours.contains(block)), "{ours:?} {theirs:?}");
    assert!(inbound["ports"] == json!([]) && !ids(&inbound["blocks"]).is_empty(), "{inbound}");
    server.delete(&format!("/blocks/{}", theirs[0])).refused(409, "in_use");
}

#[test]
fn a_planner_can_send_the_choice_back_overrule_it_and_hand_it_back() {
    let server = yard(6, [4, 3, 3]);
    let mut call = server.put("/calls/V1", unnamed("V1", json!([]))).ok();
    assert_eq!(server.put("/calls/V1", call.clone()).ok(), call);

    call["blocks"] = json!(["Y06"]);
    let overruled = server.put("/calls/V1", call).ok();
    server.post("/calls/V1/bookings", json!({"bookings": [booking("B1", "NLRTM", 100)]})).ok();

    assert_eq!(
        (&overruled["blocks_chosen"], &server.get("/calls/V1").ok()["blocks"]),
        (&json!(false), &json!(["Y06"]))
    );
    assert!(ids(&server.put("/calls/V1", unnamed("V1", Value::Null)).ok()["blocks"]).len() > 2);
}

#[test]
fn bookings_that_come_later_bring_more_blocks() {
    let server = yard(10, [2, 2, 2]);
    let first = ids(&server.put("/calls/V1", unnamed("V1", json!([]))).ok()["blocks"]).len();

    let amended = server.post("/calls/V1/bookings", json!({"bookings": [booking("B1", "NLRTM", 50)]})).ok();

    assert!(first * 8 < 50 && ids(&server.get("/calls/V1").ok()["blocks"]).len() * 8 >= 50);
    assert_eq!(amended["warnings"], json!([]));
}

#[test]
fn no_box_is_refused_while_any_block_has_room() {
    let server = yard(12, [1, 1, 1]);
    server.put("/calls/V1", unnamed("V1", json!([]))).ok();
    only_discharging(&server);
    let walk_in = |serial| json!({"number": number(serial), "length_ft": 20, "port": "NLRTM", "weight_kg": 9000});

    for serial in 1..=6 {
        server.post("/arrivals", json!({"call": "V1", "containers": [walk_in(serial)]})).ok();
        server.post("/discharges", json!({"call": "IN", "containers": [listed(10 + serial, "B")]})).ok();
    }

    server.post("/discharges", json!({"call": "IN", "containers": [listed(99, "B")]})).refused(409, "no_room");
}

#[test]
fn a_call_that_only_discharges_takes_no_export_and_closes_like_any_other() {
    let server = yard(1, [4, 3, 3]);
    only_discharging(&server);
    let export = json!({"number": number(1), "length_ft": 20, "port": "NLRTM", "weight_kg": 9000});

    server.post("/arrivals", json!({"call": "IN", "containers": [export]})).refused(422, "unknown_reference");
    for part in ["forecast", "report", "bookings", "load-out"] {
        server.get(&format!("/calls/IN/{part}")).ok();
    }
    server.post("/calls/IN/load-out", json!({})).ok();

    assert_eq!(server.get("/calls/IN").ok()["status"], "loaded");
    server.post("/discharges", json!({"call": "IN", "containers": [listed(2, "B")]})).ok();
}

#[test]
fn a_discharge_weighs_only_the_emptiest_few_of_many_blocks_but_finds_the_one_with_plugs() {
    let server = Server::start();
    let ids = ["A", "B", "C", "D", "E", "F", "G", "H", "I", "J"];
    for id in ids {
        server.block_with(id, [1, 2, 2], json!({"reefer_bays": if id == "A" { vec![1] } else { vec![] }}));
    }
    server.stand_imports(&[(9, 1, 1, "ONE")]);
    server.inbound(&ids);
    server.put_list(json!([listed(1, "ONE"), {"number": number(2), "size_type": "22R1"}]));

    let [plain, reefer] = [1, 2].map(|serial| server.discharge(serial).ok()["block"].take());

    assert!(plain != "A" && reefer == "A", "{plain} {reefer}");
}
