//! What people are told of doubtful bookings, and the words in which they are refused.

use serde_json::{Value, json};

use crate::support::{Server, booking, number};

fn yard(bookings: Value) -> Server {
    let server = Server::start();
    server.block_with("A1", [6, 2, 2], json!({"dangerous_bays": [5, 6], "bay_numbers": "odd_even"}));
    server.call("V1", &["A1"], bookings);
    server
}

fn dangerous(mut entry: Value) -> Value {
    entry["imo_class"] = "3".into();
    entry
}

#[track_caller]
fn assert_warns(answer: Value, words: &str) {
    assert!(answer["warnings"].to_string().contains(words), "{}", answer["warnings"]);
}

#[test]
fn every_guess_between_plain_and_dangerous_boxes_is_said() {
    let server = yard(json!([booking("B", "NLRTM", 2), dangerous(booking("B", "NLRTM", 1))]));

    for serial in 1..=3 {
        assert_warns(server.arrive("B", serial).ok(), "check its placards");
    }
}

#[test]
fn a_dangerous_box_on_a_plain_booking_is_doubted_at_the_gate_and_when_corrected() {
    let server = yard(json!([booking("B", "NLRTM", 2)]));
    server.arrive("B", 1).ok();

    let truck = json!({"booking": "B", "containers": [{"number": number(2), "imo_class": "3"}]});

    assert_warns(server.post("/arrivals", truck).ok(), "declares none");
    assert_warns(server.patch(&format!("/containers/{}", number(1)), json!({"imo_class": "3"})).ok(), "declares none");
}

#[test]
fn a_booking_that_is_cut_below_what_has_come_is_doubted() {
    let server = yard(json!([booking("B", "NLRTM", 3)]));
    server.arrive("B", 1).ok();
    server.arrive("B", 2).ok();

    let answer = server.post("/calls/V1/bookings", json!({"bookings": [booking("B", "NLRTM", 1)]})).ok();

    assert_warns(answer, "is now for 1 box, but 2 have come");
}

#[test]
fn a_pin_to_bays_that_cannot_take_the_booking_is_doubted() {
    let server = yard(json!([dangerous(booking("B", "NLRTM", 2))]));
    let pin = |bay: u16| server.put("/calls/V1/bookings/B/pin", json!({"from_bay": bay, "to_bay": bay})).ok();

    assert_warns(pin(1), "room for 0 of the 2 boxes");
    assert_eq!(pin(5)["warnings"], Value::Null);
}

#[test]
fn refusals_use_no_word_of_a_program_and_give_routes_apart() {
    let server = yard(json!([booking("B", "NLRTM", 2)]));
    let mut named = booking("C", "NLRTM", 1);
    named["announced"] = json!([number(1), number(2)]);
    let refusals = [
        server.put("/blocks/A2", json!({"bays": "ten", "rows": 2, "tiers": 2})),
        server.put("/blocks/A2", json!({"bays": 2, "rows": 2, "tiers": 2, "costs": {"bay_s": -1}})),
        server.put("/blocks/A2", json!({"bays": 2, "rows": 2, "tiers": 2, "reefer_bays": [3]})),
        server.get("/jobs/not-an-id"),
        server.get("/blocks/NOWHERE"),
        server.get("/blocks?limit=many"),
        server.post("/calls/V1/restack", json!({"budget_s": 1e9})),
        server.post("/calls/V1/load-out/pause", json!({})),
        server.post("/calls/V1/bookings", json!({"bookings": [named]})),
        server.post("/arrivals", json!({"call": "V1", "containers": [{"number": number(3), "port": "NLRTM"}]})),
        server.post("/arrivals", json!({"containers": [{"number": number(3)}]})),
    ];

    for refusal in &refusals {
        let detail = refusal.json["detail"].as_str().unwrap();
        let words = ["_", "`", "/", "UUID", "expected", "65535", "seconds", "invalid", " makes "];
        assert!(detail.contains("; ") && !words.iter().any(|word| detail.contains(word)), "{detail}");
    }
    assert_eq!(refusals[4].json["see"], "GET /blocks");
}

#[test]
fn refusals_name_bays_as_the_labels_do() {
    let server = yard(json!([booking("B", "NLRTM", 2)]));
    let long = |serial| json!({"number": number(serial), "bay": 3, "row": 1, "tier": 1, "length_ft": 40});

    let taken = server.post("/blocks/A1/stock", json!({"containers": [long(1), long(2)]}));
    let outside = server.put("/calls/V1/bookings/B/pin", json!({"from_bay": 1, "to_bay": 7}));

    assert!(taken.text.contains("bay 6, row 1, tier 1"), "{}", taken.text);
    assert!(outside.text.contains("named 11"), "{}", outside.text);
}
