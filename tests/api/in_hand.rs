//! A job that a crane has in hand, and confirming only what it was shown.

use serde_json::{Value, json};

use crate::support::{Server, booking, loaded, number, stock};

fn yard(size: [u16; 3]) -> Server {
    let server = Server::start();
    server.block_with("A1", size, json!({"confirm_jobs": true}));
    server.call("V1", &["A1"], json!([booking("B", "NLRTM", 4)]));
    server
}

fn path_of(job: &Value) -> String {
    format!("/jobs/{}", job["id"].as_str().unwrap())
}

#[test]
fn a_job_in_hand_stays_first_with_its_slot_and_the_crane_takes_no_second() {
    let server = yard([1, 3, 3]);
    stock(&server, "A1", &[(1, 1, 1, 1, "SGSIN")]);
    server.arrive("B", 2).ok();
    let shown = server.jobs("A1").remove(0);
    server.start_job(&shown).ok();

    server.post(&format!("/containers/{}/gate-out", number(1)), json!({})).ok();
    server.arrive("B", 3).ok();

    let jobs = server.jobs("A1");
    assert_eq!([&jobs[0]["id"], &jobs[0]["to"]], [&shown["id"], &shown["to"]]);
    server.start_job(&jobs[1]).refused(409, "in_use");
    let done = server.confirm(&shown, json!({"done_at": "2026-03-02T09:30:00Z"})).ok();
    assert_eq!([&done["to"], &done["done_at"]], [&shown["to"], &json!("2026-03-02T09:30:00Z")]);
}

#[test]
fn a_job_is_not_started_for_another_slot_than_the_list_now_gives() {
    let server = yard([2, 1, 3]);
    server.arrive("B", 1).ok();
    let shown = server.jobs("A1").remove(0);

    server.block_with("A1", [2, 1, 3], json!({"confirm_jobs": true, "closed_bays": [shown["to"]["bay"]]}));

    server.start_job(&shown).refused(409, "overtaken");
}

#[test]
fn a_load_in_hand_is_confirmed_after_a_pause_or_a_call_off() {
    for (method, path, why) in [("POST", "/pause", "paused"), ("DELETE", "", "called off")] {
        let server = yard([2, 1, 2]);
        stock(&server, "A1", &[(1, 1, 1, 1, "SGSIN"), (2, 2, 1, 1, "SGSIN")]);
        server.load_in_order(&[1, 2]).ok();
        let job = server.start_job(&server.jobs("A1")[0]).ok();

        server.send(method, &format!("/calls/V1/load-out{path}"), b"").ok();

        let listed = server.jobs("A1");
        assert_eq!(listed.len(), 1);
        assert!(listed[0]["no_longer_wanted"].as_str().unwrap().contains(why));
        server.confirm(&job, json!({})).ok();
        assert_eq!([server.label_of(1), server.label_of(2)], [Value::Null, json!("A1-02-01-1")]);
    }
}

#[test]
fn a_withdrawn_trucks_job_ends_when_it_is_put_back_and_its_box_is_recorded_if_it_was_lifted() {
    let server = yard([2, 1, 2]);
    let withdrawn_in_hand = |serial| {
        let arrival = server.arrive("B", serial).ok();
        let job = server.start_job(&server.jobs("A1")[0]).ok();
        server.delete(&format!("/arrivals/{}", arrival["id"].as_str().unwrap())).ok();
        job
    };

    let put_back = server.delete(&(path_of(&withdrawn_in_hand(1)) + "/start")).ok();
    let lifted = server.confirm(&withdrawn_in_hand(2), json!({})).ok();

    assert_eq!(put_back["status"], "cancelled");
    assert_eq!([server.label_of(1), server.label_of(2)], [Value::Null, lifted["to_label"].clone()]);
    assert!(lifted["warnings"].to_string().contains("had it in hand"));
}

#[test]
fn a_confirmation_with_no_slot_warns_if_the_slot_has_changed_since_the_gate() {
    let server = yard([1, 3, 3]);
    stock(&server, "A1", &[(1, 1, 1, 1, "NLRTM")]);
    server.arrive("B", 2).ok();
    let shown = server.jobs("A1").remove(0);
    server.post(&format!("/containers/{}/gate-out", number(1)), json!({})).ok();

    let done = server.confirm(&shown, json!({})).ok();

    assert_ne!(done["to"], shown["to"]);
    assert!(done["warnings"][0].as_str().unwrap().contains(done["to_label"].as_str().unwrap()));
}

#[test]
fn a_box_is_recorded_in_the_block_where_it_was_set_down() {
    let server = yard([2, 1, 2]);
    server.block("B1", [2, 2, 2]);
    server.arrive("B", 1).ok();

    server.confirm(&server.jobs("A1")[0], json!({"to": {"block": "b1", "bay": 2, "row": 2}})).ok();

    assert_eq!(server.label_of(1), "B1-02-02-1");
}

#[test]
fn a_cancelled_relocation_is_refused_once_its_box_has_moved() {
    let server = yard([2, 3, 3]);
    stock(&server, "A1", &[(1, 1, 1, 1, "SGSIN"), (2, 1, 1, 2, "SGSIN")]);
    server.post(&format!("/containers/{}/gate-out", number(1)), json!({})).ok();
    let job = server.jobs("A1").remove(0);
    server.delete(&path_of(&job)).ok();
    server.post(&format!("/containers/{}/move", number(2)), json!({"bay": 2, "row": 3})).ok();

    server.confirm(&job, json!({})).refused(409, "overtaken");

    assert_eq!(server.label_of(2), "A1-02-03-1");
}

#[test]
fn a_load_that_was_confirmed_by_mistake_is_listed_once() {
    let server = yard([2, 1, 2]);
    stock(&server, "A1", &[(1, 1, 1, 1, "SGSIN"), (2, 2, 1, 1, "SGSIN")]);
    server.load_in_order(&[1, 2]).ok();
    server.confirm(&server.jobs("A1")[0], json!({})).ok();

    server.post(&format!("/containers/{}/move", number(1)), json!({"bay": 1, "row": 1})).ok();
    server.work_off("A1");

    assert_eq!(loaded(&server.get("/calls/V1/load-out").ok()), [1, 2].map(number));
}

#[test]
fn a_paused_loading_keeps_its_call_open_when_its_last_box_leaves_by_the_gate() {
    let server = yard([2, 1, 2]);
    stock(&server, "A1", &[(1, 1, 1, 1, "SGSIN")]);
    server.load_in_order(&[1]).ok();
    server.post("/calls/V1/load-out/pause", json!({})).ok();

    server.post(&format!("/containers/{}/gate-out", number(1)), json!({})).ok();
    server.work_off("A1");

    assert_eq!(server.get("/calls/V1").ok()["status"], "open");
    server.arrive("B", 2).ok();
}

#[test]
fn a_waiting_box_that_turns_out_to_be_long_gets_a_slot_that_suits_it() {
    let server = Server::start();
    server.block_with("A1", [4, 1, 2], json!({"confirm_jobs": true, "closed_bays": [1]}));
    server.call("V1", &["A1"], json!([booking("B", "NLRTM", 1)]));
    assert_eq!(server.arrive("B", 1).ok()["placements"][0]["bay"], 2);

    server.patch(&format!("/containers/{}", number(1)), json!({"length_ft": 40})).ok();

    assert_eq!(server.work_off("A1")[0]["to"]["bay"], 3);
}
