//! Trucks at the gate.

use serde_json::{Value, json};

use crate::support::{Database, Reply, Server, booking, call_body, number, sql};

fn small_yard() -> Server {
    let server = Server::start();
    server.block("A1", [4, 2, 3]);
    server.call("V1", &["A1"], json!([booking("B1", "NLRTM", 3), booking("B2", "SGSIN", 2)]));
    server
}

fn post_box(server: &Server, arrival: Value, container: Value) -> Reply {
    let mut body = arrival;
    body["containers"] = json!([container]);
    server.post("/arrivals", body)
}

#[test]
fn an_arrival_takes_a_slot_from_the_plan_into_the_state() {
    let server = small_yard();
    assert_eq!(server.list("/blocks/A1/plan", "slots").len(), 5);

    let reply = server.arrive("B1", 1);

    assert_eq!(reply.status, 201);
    let (placement, standing) = (&reply.json["placements"][0], &server.boxes("A1")[0]);
    for field in ["container", "bay", "row", "tier", "label"] {
        assert_eq!(placement[field], standing[field]);
    }
    assert_eq!((&standing["port"], &standing["weight_kg"]), (&json!("NLRTM"), &json!(12000)));
    assert_eq!(reply.json["crane_route"]["bays"], json!([placement["bay"]]));
    assert_eq!(reply.json["warnings"], json!([]));
    assert_eq!(server.list("/blocks/A1/plan", "slots").len(), 4);
    assert_eq!(server.list("/calls/V1/bookings", "bookings")[0]["arrived"], 1);
    assert_eq!(server.get(&format!("/arrivals/{}", reply.json["id"].as_str().unwrap())).ok(), reply.json);
}

#[test]
fn a_repeat_gets_the_first_answer_and_another_body_is_refused() {
    let server = small_yard();
    let once = server.with("Idempotency-Key", "k1");
    let first = once.arrive("B1", 1);

    let reordered = format!(r#"{{ "containers": [{{"number": "{}"}}], "booking": "B1" }}"#, number(1));
    let again = once.send("POST", "/arrivals", reordered.as_bytes());

    assert_eq!((again.status, again.text), (201, first.text));
    once.arrive("B1", 2).refused(422, "idempotency_key_reused");
    assert_eq!(server.boxes("A1").len(), 1);
}

#[test]
fn a_refused_arrival_changes_nothing_and_frees_its_key() {
    let server = small_yard();
    server.arrive("B1", 1).ok();
    let (before, once) = (server.get("/blocks/A1/state").ok(), server.with("Idempotency-Key", "k"));

    let two = json!({"booking": "B1", "containers": [{"number": number(2)}, {"number": number(1)}]});
    let problem = once.post("/arrivals", two).refused(409, "already_in_yard");

    assert_eq!(problem["field"], "containers[1].number");
    assert_eq!(server.get("/blocks/A1/state").ok(), before);
    once.arrive("B1", 2).ok();
}

#[test]
fn a_preview_gives_the_real_answer_and_changes_nothing() {
    let server = small_yard();
    let before = server.get("/blocks/A1/plan").ok();
    let body = json!({"booking": "B2", "arrived_at": "2026-03-18T08:00:00Z", "containers": [{"number": number(1)}]});

    let preview = server.post("/arrivals/preview", body.clone()).ok();

    assert_eq!(server.get("/blocks/A1/plan").ok(), before);
    assert_eq!(preview["placements"], server.post("/arrivals", body).ok()["placements"]);
}

#[test]
fn the_booking_settles_the_call_unless_two_calls_expect_it() {
    let server = small_yard();
    server.call("V2", &["A1"], json!([booking("B2", "SGSIN", 1)]));

    server.arrive("B2", 1).refused(422, "ambiguous_reference");
    server.arrive("B9", 1).refused(422, "unknown_reference");
    post_box(&server, json!({"call": "V9"}), json!({"number": number(1)})).refused(422, "unknown_reference");
    post_box(&server, json!({"call": "V2", "booking": "B2"}), json!({"number": number(1)})).ok();

    assert_eq!(server.arrive("B2", 2).ok()["call"], "V1");
}

#[test]
fn a_box_with_no_booking_must_state_its_facts() {
    let server = small_yard();
    let mut container = json!({"number": number(1)});
    for (field, value) in [("port", json!("DEHAM")), ("weight_kg", json!(9000)), ("length_ft", json!(40))] {
        let problem = post_box(&server, json!({"call": "V1"}), container.clone()).refused(422, "invalid_value");
        assert_eq!(problem["field"], format!("containers[0].{field}"));
        container[field] = value;
    }
    let answer = post_box(&server, json!({"call": "V1"}), container).ok();
    assert_eq!(answer["placements"][0]["bay"].as_u64().unwrap() % 2, 1);
}

#[test]
fn a_box_counts_against_the_entry_that_fits_it_best() {
    let server = small_yard();
    let entry = |size: &str, kg: u32| json!({"reference": "M", "port": "DEHAM", "size_type": size, "weight_kg": kg, "count": 1});
    server
        .post(
            "/calls/V1/bookings",
            json!({"bookings": [entry("22G1", 6000), entry("22G1", 20000), entry("45G1", 20000)]}),
        )
        .ok();

    post_box(&server, json!({"booking": "M"}), json!({"number": number(1), "size_type": "20DV", "weight_kg": 19000}))
        .ok();

    let arrived: Vec<Value> =
        server.list("/calls/V1/bookings", "bookings").iter().map(|entry| entry["arrived"].clone()).collect();
    assert_eq!(arrived, [0, 0, 0, 1, 0]);
}

#[test]
fn a_doubtful_number_gets_a_warning_or_with_the_setting_a_refusal() {
    let database = Database::create();
    let (lenient, strict) = (Server::on(&database, &[]), Server::on(&database, &["--strict-numbers"]));
    lenient.block("A1", [2, 2, 2]);
    lenient.call("V1", &["A1"], json!([booking("B1", "NLRTM", 3)]));
    let wrong = json!({"number": "csqu 305438-4"});

    post_box(&strict, json!({"booking": "B1"}), wrong.clone()).refused(422, "invalid_value");
    let answer = post_box(&lenient, json!({"booking": "B1"}), wrong).ok();

    assert_eq!(answer["placements"][0]["container"], "CSQU3054384");
    assert_eq!(answer["warnings"].as_array().unwrap().len(), 1);
    assert!(sql(&database.url, "DELETE FROM events").is_err());
}

#[test]
fn under_every_strategy_a_block_fills_to_its_last_slot_whatever_was_reserved() {
    let server = Server::start();
    for (index, strategy) in (0..).zip(["lookahead", "paper", "static", "greedy", "category", "reserving", "best_fit"])
    {
        server
            .put(&format!("/blocks/{strategy}"), json!({"bays": 2, "rows": 2, "tiers": 2, "strategy": strategy}))
            .ok();
        let long = json!({"reference": "L", "port": "DEHAM", "length_ft": 40, "weight_kg": 20000, "count": 4});
        server.put(&format!("/calls/{strategy}"), call_body(strategy, &[strategy], json!([long]))).ok();
        let walk_in = |serial: u32| {
            let container =
                json!({"number": number(index * 10 + serial), "port": "SGSIN", "length_ft": 20, "weight_kg": 9000});
            post_box(&server, json!({"call": strategy}), container)
        };

        (0..8).for_each(|serial| drop(walk_in(serial).ok()));

        let problem = walk_in(8).refused(409, "no_room");
        assert!(problem["detail"].as_str().unwrap().contains("the stack is full"), "{problem}");
        assert_eq!(server.list(&format!("/blocks/{strategy}/plan"), "unplaced")[0]["count"], 4);
    }
}

#[test]
fn state_and_plan_answer_304_until_the_block_changes() {
    let server = small_yard();
    for (serial, path) in (0..).zip(["/blocks/A1/state", "/blocks/A1/plan"]) {
        let poll = server.with("If-None-Match", server.get(path).header("etag"));
        assert_eq!(poll.get(path).status, 304);
        server.arrive("B1", serial).ok();
        assert_eq!(poll.get(path).status, 200);
    }
}

#[test]
fn arrivals_are_listed_latest_first_in_pages() {
    let server = small_yard();
    let ids: Vec<Value> = (0..3).map(|serial| server.arrive("B1", serial).ok()["id"].clone()).collect();

    let first = server.get("/arrivals?call=V1&limit=2").ok();
    let second = server.get(&format!("/arrivals?call=V1&limit=2&after={}", first["next"].as_str().unwrap())).ok();

    let listed = [&first["arrivals"][0]["id"], &first["arrivals"][1]["id"], &second["arrivals"][0]["id"]];
    assert_eq!(listed, [&ids[2], &ids[1], &ids[0]]);
    assert_eq!(second["next"], Value::Null);
}

#[test]
fn a_box_that_states_only_its_weight_inherits_special_cargo_with_a_warning() {
    let server = small_yard();
    let entry = |reefer: bool, kg: u32| json!({"reference": "M", "port": "DEHAM", "length_ft": 20, "reefer": reefer, "weight_kg": kg, "count": 2});
    server.post("/calls/V1/bookings", json!({"bookings": [entry(true, 25000), entry(false, 8000)]})).ok();

    let answer = post_box(&server, json!({"booking": "M"}), json!({"number": number(1), "weight_kg": 25000})).ok();

    assert_eq!(server.boxes("A1")[0]["reefer"], true);
    assert!(answer["warnings"][0].as_str().unwrap().ends_with("is taken to be 20 ft reefer"));
}

#[test]
fn a_truck_with_boxes_of_two_calls_is_refused() {
    let server = small_yard();
    server.call("V2", &["A1"], json!([booking("C1", "SGSIN", 1)]));
    let other = json!({"number": number(2), "booking": "C1", "port": "SGSIN", "length_ft": 20, "weight_kg": 9000});

    let reply = server.post("/arrivals", json!({"booking": "B1", "containers": [{"number": number(1)}, other]}));

    reply.refused(422, "ambiguous_reference");
}

#[test]
fn an_announced_box_counts_against_its_booking_at_the_gate_or_as_stock() {
    let server = small_yard();
    let mut entry = booking("N", "DEHAM", 2);
    entry["announced"] = json!([number(1), number(2)]);
    server.post("/calls/V1/bookings", json!({"bookings": [entry]})).ok();
    let stock =
        json!({"number": number(2), "call": "V1", "port": "DEHAM", "bay": 4, "row": 1, "tier": 1, "length_ft": 20});

    server.post("/blocks/A1/stock", json!({"containers": [stock]})).ok();
    let answer = post_box(&server, json!({}), json!({"number": number(1)})).ok();

    assert_eq!((&answer["call"], &answer["booking"]), (&json!("V1"), &json!("N")));
    assert_eq!(server.list("/calls/V1/bookings", "bookings")[2]["arrived"], 2);
}

#[test]
fn null_and_empty_fields_are_taken_as_absent() {
    let server = small_yard();
    server.put("/blocks/A2", json!({"bays": 1, "rows": 1, "tiers": 1, "costs": null, "closed_bays": null})).ok();
    let arrival = json!({"booking": "B1", "arrived_at": "", "truck": "\"x\": null"});

    let answer =
        post_box(&server, arrival, json!({"number": number(1), "port": "", "size_type": "", "imo_class": null}));

    assert_eq!(answer.ok()["truck"], "\"x\": null");
}
