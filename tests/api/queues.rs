//! Stow plans with a queue for each quay crane, with ship's cells, and with boxes that may be swapped.

use serde_json::{Value, json};

use crate::support::*;

fn named(queue: &str, step: u32, serial: u32) -> Value {
    json!({"queue": queue, "step": step, "container": number(serial)})
}

/// Blocks A and B, whose cranes confirm their jobs, and call V1 in both.
fn two_blocks() -> Server {
    let server = Server::start();
    for block in ["A", "B"] {
        server.put(&format!("/blocks/{block}"), json!({"bays": 6, "rows": 2, "tiers": 3, "confirm_jobs": true})).ok();
    }
    server.call("V1", &["A", "B"], json!([]));
    server
}

fn containers(jobs: &[Value]) -> Vec<&str> {
    jobs.iter().map(|job| job["container"].as_str().unwrap()).collect()
}

/// Each box that a work list loads, with its cell.
fn cells(work_list: &Value) -> Vec<(String, String)> {
    let loads = work_list["moves"].as_array().unwrap().iter().filter(|lift| lift["kind"] == "load");
    let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
    loads.map(|lift| (text(&lift["container"]), text(&lift["cell"]))).collect()
}

#[test]
fn a_late_block_holds_up_only_the_queue_that_needs_it() {
    let server = two_blocks();
    stock(&server, "A", &[(1, 1, 1, 1, "NLRTM")]);
    stock(&server, "B", &[(2, 1, 1, 1, "NLRTM"), (3, 2, 1, 1, "NLRTM"), (4, 3, 1, 1, "NLRTM"), (5, 4, 1, 1, "NLRTM")]);
    let slots = [named("QC1", 1, 1), named("QC1", 2, 2), named("QC2", 1, 3), named("QC2", 2, 4), named("QC2", 3, 5)];
    server.put("/calls/V1/stow-plan", json!({"slots": slots})).ok();
    server.post("/calls/V1/load-out", json!({})).ok();

    let done = server.work_off("B");

    assert_eq!(containers(&done), [number(3), number(4), number(5)]);
    assert!(done.iter().all(|job| job["queue"] == "QC2" && job["warnings"] == json!([])), "{done:?}");
    assert_eq!(server.list("/blocks/B/jobs", "held"), ["queue QC1 of call V1 waits for block A"]);
    assert_eq!(server.get("/calls/V1").ok()["loading"]["queues"], json!({"QC1": 1}));
    assert_eq!(containers(&[server.work_off("A"), server.work_off("B")].concat()), [number(1), number(2)]);
    assert_eq!(server.get("/calls/V1").ok()["status"], "loaded");
}

#[test]
fn only_the_queue_of_a_slow_block_is_charged_for_waiting() {
    let server = two_blocks();
    stock(&server, "A", &[(1, 1, 1, 1, "NLRTM"), (2, 1, 2, 1, "NLRTM")]);
    stock(&server, "B", &[(3, 1, 1, 1, "NLRTM")]);
    let slots = [named("QC1", 1, 1), named("QC1", 1, 2), named("QC2", 1, 3)];
    server.put("/calls/V1/stow-plan", json!({"step_s": 200, "slots": slots})).ok();

    let work_list = server.get("/calls/V1/load-out").ok();

    let waiting = work_list["steps"].as_array().unwrap().iter().map(|step| json!([step["queue"], step["waiting_s"]]));
    assert_eq!(Value::from_iter(waiting), json!([["QC1", 40.0], ["QC2", 0.0]]));
    assert_eq!(work_list["cost"]["waiting_s"], 40.0);
}

#[test]
fn steps_of_different_queues_need_no_digging_between_them() {
    let server = two_blocks();
    stock(&server, "A", &[(1, 1, 1, 1, "NLRTM"), (2, 1, 1, 2, "NLRTM"), (3, 2, 1, 1, "NLRTM")]);
    server.put("/calls/V1/stow-plan", json!({"slots": [named("2", 1, 1), named("1", 7, 2), named("1", 6, 3)]})).ok();

    let work_list = server.post("/calls/V1/load-out", json!({})).ok();

    assert_eq!((&work_list["relocations"], loaded(&work_list)), (&json!(0), [3, 2, 1].map(number).to_vec()));
    assert_eq!(containers(&server.work_off("A")), [3, 2, 1].map(number));
}

#[test]
fn cells_with_no_steps_get_an_order_and_each_box_keeps_its_cell_while_the_yard_changes() {
    let server = two_blocks();
    server
        .put("/calls/V1", {
            let mut call = call_body("V1", &["A", "B"], json!([]));
            call["quay_cranes"] = json!(2);
            call
        })
        .ok();
    stock(&server, "A", &[(1, 1, 1, 1, "NLRTM"), (2, 1, 1, 2, "NLRTM")]);
    stock(&server, "B", &[(3, 1, 1, 1, "NLRTM"), (4, 1, 1, 2, "NLRTM")]);
    let slots =
        ["0010182", "0010102", "0210102", "0210104", "0210106"].map(|cell| json!({"cell": cell, "port": "NLRTM"}));

    let stored = server.put("/calls/V1/stow-plan", json!({"slots": slots})).ok();

    assert!(stored["warnings"][0].as_str().unwrap().contains("one was made"), "{stored}");
    let order =
        stored["slots"].as_array().unwrap().iter().map(|slot| json!([slot["queue"], slot["step"], slot["cell"]]));
    assert_eq!(
        Value::from_iter(order.take(3)),
        json!([["QC1", 1, "0010102"], ["QC1", 2, "0010182"], ["QC2", 1, "0210102"]])
    );
    let mut planned = cells(&server.post("/calls/V1/load-out", json!({})).ok());
    let first = server.jobs("A").into_iter().chain(server.jobs("B")).next().unwrap();
    server.confirm(&first, json!({})).ok();
    stock(&server, "B", &[(5, 5, 1, 1, "NLRTM")]);
    while !(server.work_off("A").is_empty() & server.work_off("B").is_empty()) {}

    let mut done = cells(&server.get("/calls/V1/load-out").ok());
    planned.push((number(5), "0210106".into()));
    planned.sort();
    done.sort();
    assert_eq!(done, planned);
    let csv = server.get("/calls/V1/load-out?format=csv").text;
    assert!(csv.lines().next().unwrap().ends_with(",to_label,queue,stow_step,cell,port,weight_kg"), "{csv}");
    assert!(csv.lines().any(|line| line.contains(&number(5)) && line.contains(",QC2,3,0210106,")), "{csv}");
}

#[test]
fn a_cell_is_given_once_and_either_every_slot_has_a_step_or_none() {
    let server = two_blocks();
    let put = |slots: Value| server.put("/calls/V1/stow-plan", json!({"slots": slots})).refused(422, "invalid_value");

    assert_eq!(put(json!([{"cell": "0010102"}, {"cell": "10102"}]))["field"], "slots[1].cell");
    assert_eq!(put(json!([{"cell": "0010102"}, {"cell": "0010104", "step": 1}]))["field"], "slots");
    assert_eq!(put(json!([{"port": "NLRTM"}]))["field"], "slots[0].step");
    assert_eq!(put(json!([{"cell": "deck", "step": 1}]))["field"], "slots[0].cell");
}

#[test]
fn like_boxes_are_swapped_only_if_the_plan_allows_it_and_a_dry_run_says_what_that_saves() {
    let server = two_blocks();
    stock(&server, "A", &[(1, 1, 1, 1, "NLRTM"), (2, 1, 1, 2, "NLRTM"), (3, 1, 2, 1, "NLRTM"), (4, 1, 2, 2, "NLRTM")]);
    server.patch(&format!("/containers/{}", number(4)), json!({"imo_class": "3"})).ok();
    let slot = |step: u32| json!({"step": step, "cell": format!("00101{:02}", 2 * step), "container": number(step)});
    let mut plan = json!({"slots": [slot(1), slot(2), slot(3), slot(4)]});

    let tried = server.put("/calls/V1/stow-plan?dry_run=true", plan.clone()).ok();
    server.put("/calls/V1/stow-plan", plan.clone()).ok();
    let named = server.post("/calls/V1/load-out", json!({"dry_run": true})).ok();
    plan["swap_like_boxes"] = json!(true);
    server.put("/calls/V1/stow-plan", plan).ok();
    let swapped = server.post("/calls/V1/load-out", json!({})).ok();

    assert_eq!((loaded(&named), &named["relocations"]), ([1, 2, 3, 4].map(number).to_vec(), &json!(2)));
    assert_eq!(swapped["relocations"], 1);
    let saved_s = named["cost"]["total_s"].as_f64().unwrap() - swapped["cost"]["total_s"].as_f64().unwrap();
    for answer in [&tried, &named, &swapped] {
        assert_eq!(answer["swap_saving"], json!({"total_s": saved_s, "relocations": 1}));
    }
    assert_eq!(cells(&swapped)[3], (number(4), "0010108".into()));
}
