//! Changes to blocks, calls and bookings while boxes are coming.

use serde_json::{Value, json};

use crate::support::{Server, booking, call_body, number};

fn planned(server: &Server, block: &str, reference: &str) -> Vec<Value> {
    let slots = server.list(&format!("/blocks/{block}/plan"), "slots");
    slots.into_iter().filter(|slot| slot["booking"] == reference).collect()
}

fn stacks(slots: &[Value]) -> Vec<(u64, u64)> {
    let mut stacks: Vec<_> =
        slots.iter().map(|slot| (slot["bay"].as_u64().unwrap(), slot["row"].as_u64().unwrap())).collect();
    stacks.sort();
    stacks
}

fn yard() -> Server {
    let server = Server::start();
    server.block("A1", [6, 3, 3]);
    server.call("V1", &["A1"], json!([booking("B1", "NLRTM", 4), booking("B2", "SGSIN", 18)]));
    server
}

fn stock(serial: u32, [bay, row, tier]: [u16; 3], call: &str, port: &str) -> Value {
    json!({"number": number(serial), "bay": bay, "row": row, "tier": tier, "length_ft": 20, "call": call, "port": port, "weight_kg": 9000})
}

#[test]
fn a_put_creates_then_updates_and_what_it_answers_can_be_sent_back() {
    let server = Server::start();
    let call = call_body("V1", &["A1"], json!([booking("B1", "NLRTM", 2)]));
    for (path, body) in [("/blocks/A1", json!({"bays": 2, "rows": 2, "tiers": 2})), ("/calls/V1", call)] {
        let created = server.put(path, body);
        let again = server.put(path, created.json.clone());
        assert_eq!((created.status, again.status), (201, 200));
        assert_eq!(again.json, created.json);
    }
    assert_eq!(server.get("/blocks/A1").ok()["strategy"], "lookahead");
    assert_eq!(server.list("/calls/V1/bookings", "bookings").len(), 1);
}

#[test]
fn a_call_with_a_bad_booking_or_block_is_not_registered() {
    let server = yard();
    let problem = server
        .put("/calls/V2", call_body("V2", &["A1"], json!([booking("B", "USNYC", 1)])))
        .refused(422, "unknown_reference");
    assert_eq!(problem["field"], "bookings[0].port");
    let problem = server.put("/calls/V2", call_body("V2", &["A1", "Z9"], json!([]))).refused(422, "unknown_reference");
    assert_eq!(problem["field"], "blocks[1]");
    server.get("/calls/V2").refused(404, "not_found");
}

#[test]
fn a_small_amendment_leaves_other_bookings_in_their_stacks() {
    let server = yard();
    server.arrive("B1", 1).ok();
    let before = planned(&server, "A1", "B2");

    let answer = server.post("/calls/V1/bookings", json!({"bookings": [booking("B1", "NLRTM", 5)]})).ok();

    assert_eq!((&answer["changed"], &answer["bookings"][0]["arrived"]), (&json!(["B1"]), &json!(1)));
    assert_eq!(planned(&server, "A1", "B1").len(), 4);
    assert_eq!(stacks(&planned(&server, "A1", "B2")), stacks(&before));
}

#[test]
fn a_dry_run_or_the_same_list_again_changes_nothing() {
    let server = yard();
    let before = server.get("/blocks/A1/plan").ok();

    let dry = server.post("/calls/V1/bookings?dry_run=true", json!({"bookings": [booking("B3", "DEHAM", 99)]})).ok();
    let same = server.post("/calls/V1/bookings", json!({"bookings": [booking("B1", "NLRTM", 4)]})).ok();

    assert_eq!((&dry["added"], &same["unchanged"]), (&json!(["B3"]), &json!(["B1"])));
    assert!(dry["warnings"][0].as_str().unwrap().contains("do not fit"));
    assert_eq!(server.get("/blocks/A1/plan").ok(), before);
}

#[test]
fn a_box_that_came_before_its_booking_counts_against_it() {
    let server = yard();
    let container = json!({"number": number(1), "port": "DEHAM", "length_ft": 20, "weight_kg": 9000});
    let early = server.post("/arrivals", json!({"call": "V1", "booking": "B3", "containers": [container]})).ok();
    assert_eq!(early["warnings"].as_array().unwrap().len(), 1);

    server.post("/calls/V1/bookings", json!({"bookings": [booking("B3", "DEHAM", 2)]})).ok();

    assert_eq!(planned(&server, "A1", "B3").len(), 1);
}

#[test]
fn a_cancellation_and_a_no_show_free_their_slots_and_only_the_no_show_teaches() {
    let server = yard();
    server.arrive("B1", 1).ok();
    let rate = || server.get("/calls/V1/forecast").ok()["rates"]["no_show_rate"].as_f64().unwrap();

    let left = server.delete("/calls/V1/bookings/B1").ok();
    server.post("/calls/V1/bookings/B2/no-show", json!({})).ok();

    assert_eq!((&left["bookings"][0]["count"], &left["bookings"][0]["arrived"]), (&json!(1), &json!(1)));
    assert_eq!(server.list("/blocks/A1/plan", "slots").len(), 0);
    assert!(rate() > 0.4);
    assert_eq!(server.arrive("B2", 2).ok()["warnings"], json!([]));
    assert_eq!(server.list("/calls/V1/bookings", "bookings")[1]["no_shows"], 17);
    server.delete("/calls/V1/bookings/B9").refused(404, "not_found");
}

#[test]
fn a_delay_swaps_the_loading_order_of_two_calls() {
    let server = yard();
    let departing = |at: &str| {
        let mut body = call_body("V2", &["A1"], Value::Null);
        body["departs_at"] = at.into();
        server.put("/calls/V2", body).ok();
    };
    departing("2026-03-19T00:00:00Z");
    server
        .post(
            "/blocks/A1/stock",
            json!({"containers": [stock(1, [1, 1, 1], "V1", "SGSIN"), stock(2, [1, 1, 2], "V2", "SGSIN")]}),
        )
        .ok();
    assert_eq!(server.boxes("A1")[1]["blocking"], false);

    departing("2026-03-25T00:00:00Z");

    assert_eq!(server.boxes("A1")[1]["blocking"], true);
    assert_eq!(server.get("/blocks/A1").ok()["summary"]["blocking"], 1);
}

#[test]
fn a_rotation_may_change_order_but_not_drop_a_port_in_use() {
    let server = yard();
    server
        .post(
            "/blocks/A1/stock",
            json!({"containers": [stock(1, [1, 1, 1], "V1", "SGSIN"), stock(2, [1, 1, 2], "V1", "DEHAM")]}),
        )
        .ok();
    let rotating = |ports: Value| {
        let mut body = call_body("V1", &["A1"], Value::Null);
        body["ports"] = ports;
        server.put("/calls/V1", body)
    };

    rotating(json!(["SGSIN", "NLRTM"])).refused(409, "in_use");
    rotating(json!(["SGSIN", "DEHAM"])).refused(409, "in_use");
    rotating(json!(["DEHAM", "NLRTM", "SGSIN"])).ok();

    assert_eq!(server.boxes("A1")[1]["blocking"], true);
}

#[test]
fn a_cancelled_call_leaves_its_boxes_to_be_rolled() {
    let server = yard();
    server.arrive("B1", 1).ok();
    server.call("V2", &["A1"], json!([booking("R1", "NLRTM", 2)]));

    assert_eq!(server.delete("/calls/V1").ok()["status"], "cancelled");

    assert_eq!(server.boxes("A1")[0]["call"], Value::Null);
    server
        .post("/arrivals", json!({"call": "V1", "booking": "B1", "containers": [{"number": number(2)}]}))
        .refused(409, "call_closed");
    server.patch(&format!("/containers/{}", number(1)), json!({"call": "V2", "booking": "R1"})).ok();
    assert_eq!(server.list("/blocks/A1/plan", "slots").len(), 1);
}

#[test]
fn a_block_shrinks_or_closes_only_where_no_box_stands() {
    let server = yard();
    server
        .post(
            "/blocks/A1/stock",
            json!({"containers": [stock(1, [5, 3, 1], "V1", "SGSIN"), stock(2, [5, 3, 2], "V1", "SGSIN")]}),
        )
        .ok();
    let change = |field: &str, value: Value| {
        let mut body = json!({"bays": 6, "rows": 3, "tiers": 3, "strategy": "best_fit"});
        body[field] = value;
        server.put("/blocks/A1", body)
    };

    let in_the_way = [
        ("bays", json!(4)),
        ("rows", json!(2)),
        ("tiers", json!(1)),
        ("closed_bays", json!([5])),
        ("closed_stacks", json!([{"bay": 5, "row": 3}])),
    ];
    for (field, value) in in_the_way {
        change(field, value).refused(409, "boxes_in_the_way");
    }
    server.delete("/blocks/A1").refused(409, "in_use");
    change("closed_bays", json!([1, 2, 3])).ok();

    let slots = server.list("/blocks/A1/plan", "slots");
    assert_eq!((slots.len(), stacks(&slots)[0].0), (22, 4));
}

#[test]
fn a_pinned_booking_goes_to_its_bays_until_they_are_full() {
    let server = yard();
    server.put("/calls/V1/bookings/B2/pin", json!({"from_bay": 5, "to_bay": 9})).refused(422, "invalid_value");
    server.put("/calls/V1/bookings/B2/pin", json!({"from_bay": 6, "to_bay": 6})).ok();

    let answers: Vec<Value> = (0..10).map(|serial| server.arrive("B2", serial).ok()).collect();

    assert!(answers[..9].iter().all(|answer| answer["placements"][0]["bay"] == 6 && answer["warnings"] == json!([])));
    assert!(answers[9]["warnings"][0].as_str().unwrap().contains("pinned"));
    assert_eq!(server.delete("/calls/V1/bookings/B2/pin").ok()["bookings"][0]["pin"], Value::Null);
}

#[test]
fn special_boxes_go_to_their_bays_or_anywhere_with_a_warning() {
    let server = Server::start();
    server.put("/blocks/A1", json!({"bays": 6, "rows": 1, "tiers": 2, "reefer_bays": [3], "reefer_tiers": 1})).ok();
    server.call("V1", &["A1"], json!([booking("B1", "NLRTM", 9)]));
    let special = |serial, field: &str, value: Value| {
        server.post("/arrivals", json!({"booking": "B1", "containers": [{"number": number(serial), field: value}]}))
    };

    assert_eq!(special(1, "reefer", json!(true)).ok()["placements"][0]["bay"], 3);
    assert!(special(2, "reefer", json!(true)).refused(409, "no_room")["detail"].as_str().unwrap().contains("no plug"));
    assert!(special(3, "imo_class", json!("3")).ok()["warnings"].to_string().contains("dangerous goods bays"));
}

#[test]
fn a_call_over_two_blocks_is_planned_once_and_fills_both() {
    let server = Server::start();
    ["A1", "A2"].iter().for_each(|block| server.block(block, [2, 2, 2]));
    server.call("V1", &["A1", "A2"], json!([booking("B1", "NLRTM", 10), booking("B2", "SGSIN", 6)]));
    let to_come = || server.list("/blocks/A1/plan", "slots").len() + server.list("/blocks/A2/plan", "slots").len();
    assert_eq!(to_come(), 16);

    (0..16).for_each(|serial| drop(server.arrive(if serial < 10 { "B1" } else { "B2" }, serial).ok()));

    assert_eq!((to_come(), server.boxes("A1").len(), server.boxes("A2").len()), (0, 8, 8));
    server.put("/calls/V1", call_body("V1", &["A1"], Value::Null)).refused(409, "boxes_in_the_way");
}

#[test]
fn trucks_that_come_together_are_spread_over_the_cranes() {
    let server = Server::start();
    ["A1", "A2"].iter().for_each(|block| server.block(block, [10, 4, 4]));
    server.call("V1", &["A1", "A2"], json!([booking("B1", "NLRTM", 12)]));

    for serial in 0..12 {
        server.post("/arrivals", json!({"booking": "B1", "arrived_at": "2026-03-18T08:00:00Z", "containers": [{"number": number(serial)}]})).ok();
    }

    assert!(server.boxes("A1").len() >= 3 && server.boxes("A2").len() >= 3);
}

#[test]
fn boxes_that_do_not_fit_one_block_are_planned_in_another() {
    let server = Server::start();
    server.block("A1", [1, 1, 2]);
    server.block("A2", [4, 2, 3]);
    server.call("V1", &["A1"], json!([booking("B1", "NLRTM", 10)]));
    let shares = || ["A1", "A2"].map(|block| planned(&server, block, "B1").len());

    server.put("/calls/V1", call_body("V1", &["A1", "A2"], Value::Null)).ok();
    assert_eq!(shares(), [2, 8]);

    server
        .put("/blocks/A1", json!({"bays": 1, "rows": 1, "tiers": 2, "strategy": "best_fit", "closed_bays": [1]}))
        .ok();
    assert_eq!(shares(), [0, 10]);
}
