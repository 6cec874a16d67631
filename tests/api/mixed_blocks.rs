//! Calls that have blocks which confirm their jobs, and blocks which do not.

use serde_json::json;

use crate::support::{Server, booking, number, stock};

/// V1 is loading from A1, whose crane confirms. B1 confirms nothing.
fn loading(plain: [u16; 3]) -> Server {
    let server = Server::start();
    server.block_with("A1", [2, 1, 1], json!({"confirm_jobs": true}));
    server.block("B1", plain);
    server.call("V1", &["A1", "B1"], json!([booking("B", "NLRTM", 2)]));
    stock(&server, "A1", &[(1, 1, 1, 1, "SGSIN"), (2, 2, 1, 1, "SGSIN")]);
    server.load_in_order(&[1, 2]).ok();
    server
}

/// A count finds box 1 in B1, under another.
fn find_buried(server: &Server) {
    let counted = [(1, 1), (9, 2)]
        .map(|(serial, tier)| json!({"number": number(serial), "bay": 1, "row": 1, "tier": tier, "length_ft": 20}));
    server.post("/blocks/B1/stock?replace=true", json!({"containers": counted})).ok();
}

#[test]
fn late_boxes_stand_and_wait_while_the_loading_is_paused() {
    let server = loading([2, 2, 3]);
    server.post("/calls/V1/load-out/pause", json!({})).ok();

    let labels = [3, 4].map(|serial| server.arrive("B", serial).ok()["placements"][0]["label"].clone());

    assert_ne!(labels[0], labels[1]);
    assert_eq!([server.label_of(3), server.label_of(4)], labels);
    assert_eq!(server.get("/calls/V1").ok()["loading"]["aboard"], 0);
}

#[test]
fn a_count_records_no_lift_and_the_digging_is_listed_for_somebody_to_confirm() {
    let server = loading([2, 2, 3]);

    find_buried(&server);

    assert_eq!([server.label_of(1), server.label_of(9)], ["B1-01-01-1", "B1-01-01-2"]);
    let kinds: Vec<_> = server.work_off("B1").iter().map(|job| job["kind"].clone()).collect();
    assert_eq!(kinds, ["relocate", "load"]);
}

#[test]
fn a_box_in_the_way_can_be_moved_to_a_block_outside_the_call() {
    let server = loading([1, 1, 2]);
    server.block("C1", [2, 1, 2]);
    find_buried(&server);

    server.post(&format!("/containers/{}/move", number(9)), json!({"block": "C1", "bay": 2, "row": 1})).ok();

    server.work_off("B1");
    server.work_off("A1");
    assert_eq!(server.get("/calls/V1").ok()["status"], "loaded");
}
