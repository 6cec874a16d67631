//! Where room is short, and boxes of unknown departure stand.

use serde_json::json;

use crate::support::{Server, booking, loaded, number, stock};

#[test]
fn a_ship_is_refused_only_while_no_block_at_all_takes_the_box_in_its_way() {
    let server = Server::start();
    server.block("A1", [1, 1, 2]);
    server.block_with("B1", [1, 1, 2], json!({"receiving": false}));
    server.call("V1", &["A1"], json!([]));
    stock(&server, "A1", &[(1, 1, 1, 1, "SGSIN"), (2, 1, 1, 2, "SGSIN")]);
    server.load_in_order(&[1, 2]).refused(409, "nowhere_to_relocate");

    server.block("B1", [1, 1, 2]);
    let list = server.load_in_order(&[1, 2]).ok();

    assert_eq!(list["moves"][0]["to"]["block"], "B1");
    assert_eq!(loaded(&list), [1, 2].map(number));
}

#[test]
fn where_its_length_has_no_slot_left_a_pair_of_the_other_is_cleared_for_it() {
    let server = Server::start();
    server.block_with("A1", [6, 1, 2], json!({"one_length_per_bay": true}));
    server.call("V1", &["A1"], json!([]));
    stock(&server, "A1", &[(3, 3, 1, 1, ""), (4, 4, 1, 1, ""), (5, 5, 1, 1, "")]);
    let long = [1, 2].map(|tier| {
        json!({"number": number(tier), "bay": 1, "row": 1, "tier": tier, "length_ft": 40, "call": "V1", "port": "SGSIN"})
    });
    server.post("/blocks/A1/stock", json!({"containers": long})).ok();

    let list = server.load_in_order(&[1, 2]).ok();

    assert_eq!(
        [&list["moves"][0]["container"], &list["moves"][1]["to_label"]],
        [&json!(number(5)), &json!("A1-05-01-1")]
    );
}

#[test]
fn a_block_that_is_not_receiving_gets_no_box_and_no_plan_but_still_loads() {
    let server = Server::start();
    server.block_with("A1", [4, 2, 3], json!({"receiving": false, "strategy": "lookahead"}));
    server.block_with("B1", [2, 1, 3], json!({"strategy": "lookahead"}));
    server.call("V1", &["A1", "B1"], json!([booking("B", "NLRTM", 3)]));
    stock(&server, "A1", &[(1, 1, 1, 1, "NLRTM")]);
    assert_eq!(server.get("/blocks/B1").ok()["summary"]["planned"], 3);

    let blocks = [2, 3, 4].map(|serial| server.arrive("B", serial).ok()["block"].clone());

    assert_eq!(blocks, ["B1"; 3]);
    assert_eq!(loaded(&server.post("/calls/V1/load-out", json!({})).ok()).len(), 4);
}

#[test]
fn no_strategy_covers_a_box_with_no_call_while_ground_is_free_and_covering_counts_as_a_rehandle() {
    for strategy in ["lookahead", "practice", "category", "best_fit", "paper", "static", "greedy", "reserving"] {
        let server = Server::start();
        server.block_with("A1", [3, 1, 2], json!({"strategy": strategy}));
        stock(&server, "A1", &[(1, 1, 1, 1, ""), (2, 2, 1, 1, "")]);
        server.call("V1", &["A1"], json!([booking("B", "NLRTM", 3)]));

        let placed = [3, 4, 5].map(|serial| server.arrive("B", serial).ok()["placements"][0].clone());

        assert_eq!([&placed[0]["bay"], &placed[1]["bay"]], [3, 3], "{strategy}");
        assert!(placed[2]["reason"].as_str().unwrap().contains("no call"), "{strategy}");
        assert_eq!(server.get("/blocks/A1").ok()["summary"]["blocking"], 1, "{strategy}");
    }
}

#[test]
fn a_box_is_dug_aside_onto_free_ground_and_not_onto_one_with_no_call() {
    let server = Server::start();
    server.block("A1", [1, 3, 3]);
    server.call("V1", &["A1"], json!([]));
    stock(&server, "A1", &[(1, 1, 1, 1, "SGSIN"), (2, 1, 1, 2, "SGSIN"), (3, 1, 2, 1, "")]);

    let moves = server.post(&format!("/containers/{}/gate-out", number(1)), json!({})).ok()["moves"].clone();

    assert_eq!(moves[0]["to_label"], "A1-01-03-1");
}

#[test]
fn the_gate_leaves_a_block_room_to_dig_while_another_has_slots() {
    let server = Server::start();
    for block in ["A1", "B1"] {
        server.block_with(block, [1, 2, 3], json!({"strategy": "lookahead"}));
    }
    server.call("V1", &["A1", "B1"], json!([booking("B", "NLRTM", 12)]));

    let fill = |serials: std::ops::Range<u32>| {
        for serial in serials {
            server.arrive("B", serial).ok();
        }
        ["A1", "B1"].map(|block| server.boxes(block).len())
    };

    assert_eq!(fill(0..8), [4, 4]);
    assert_eq!(fill(8..12), [6, 6]);
}
