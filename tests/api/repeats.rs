//! Changes that are previewed, sent twice, taken back, or sent on a stale reading.

use serde_json::json;

use crate::support::{Server, booking, call_body, number, stock};

fn yard() -> Server {
    let server = Server::start();
    server.block("A1", [2, 3, 3]);
    server.call("V1", &["A1"], json!([booking("B", "NLRTM", 3)]));
    stock(&server, "A1", &[(1, 1, 1, 1, "SGSIN"), (2, 1, 1, 2, "SGSIN")]);
    server
}

#[test]
fn a_gate_out_is_previewed_and_a_repeat_gets_its_moves_again() {
    let server = yard();
    let path = format!("/containers/{}/gate-out", number(1));
    let keyed = server.with("idempotency-key", "out-1");

    let preview = server.post(&format!("{path}?dry_run=true"), json!({})).ok();
    assert_eq!(server.boxes("A1").len(), 2);
    let answers = [(); 2].map(|()| keyed.post(&path, json!({})).ok());

    assert_eq!(preview["moves"].as_array().unwrap().len(), 2);
    assert_eq!([&answers[0]["moves"], &answers[1]["moves"]], [&preview["moves"]; 2]);
}

#[test]
fn a_no_show_is_taken_back_and_its_boxes_are_planned_again() {
    let server = yard();
    server.post("/calls/V1/bookings/B/no-show", json!({})).ok();

    let entry = &server.delete("/calls/V1/bookings/B/no-show").ok()["bookings"][0];

    assert_eq!([&entry["due"], &entry["no_shows"]], [3, 0]);
    assert_eq!(server.get("/blocks/A1").ok()["summary"]["planned"], 3);
}

#[test]
fn a_request_to_create_replaces_nothing() {
    let server = yard();
    let creating = server.with("if-none-match", "*");
    let layout = json!({"bays": 9, "rows": 3, "tiers": 3});

    creating.put("/blocks/A1", layout.clone()).refused(412, "precondition_failed");
    creating.put("/calls/V1", call_body("OTHER", &["A1"], json!([]))).refused(412, "precondition_failed");

    assert_eq!(creating.put("/blocks/A2", layout).status, 201);
    assert_eq!(server.get("/calls/V1").ok()["voyage"], "V1");
}

#[test]
fn a_stale_tag_refuses_a_change_of_a_box_and_a_dry_run() {
    let server = yard();
    let path = format!("/containers/{}", number(2));
    let [of_box, of_call] = [&*path, "/calls/V1"].map(|path| server.with("if-match", server.get(path).header("etag")));
    of_box.patch(&path, json!({"weight_kg": 15000})).ok();
    server.post("/calls/V1/bookings", json!({"bookings": [booking("C", "NLRTM", 1)]})).ok();

    of_box.patch(&path, json!({"weight_kg": 16000})).refused(412, "precondition_failed");
    of_call.post("/calls/V1/load-out", json!({"dry_run": true})).refused(412, "precondition_failed");
    of_call.post("/calls/V1/bookings?dry_run=true", json!({"bookings": []})).refused(412, "precondition_failed");
}

#[test]
fn a_report_is_worked_out_again_only_after_a_change_that_bears_on_it() {
    let server = yard();
    server.block("B1", [2, 2, 2]);
    server.call("V2", &["B1"], json!([booking("C", "NLRTM", 1)]));
    let worked_out = || {
        server.get("/calls/V1/report").ok();
        let metrics = server.get("/metrics").text;
        metrics.lines().find_map(|line| line.strip_prefix("stackplan_reports_total ")).unwrap().to_owned()
    };
    assert_eq!(worked_out(), "1");

    server.arrive("C", 3).ok();
    assert_eq!(worked_out(), "1");
    server.arrive("B", 4).ok();
    assert_eq!(worked_out(), "2");
}

#[test]
fn a_report_does_not_count_a_withdrawn_truck() {
    let server = yard();
    let arrivals = [3, 4].map(|serial| server.arrive("B", serial).ok());

    server.delete(&format!("/arrivals/{}", arrivals[1]["id"].as_str().unwrap())).ok();

    let report = server.get("/calls/V1/report").ok();
    assert_eq!(report["arrivals"], 1);
    assert_eq!(report["course"].as_array().unwrap().len(), 1);
}
