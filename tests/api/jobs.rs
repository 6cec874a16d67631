//! Blocks whose crane confirms its jobs.

use serde_json::{Value, json};

use crate::support::{Server, booking, loaded, number, stock};

fn layout([bays, rows, tiers]: [u16; 3]) -> Value {
    json!({"bays": bays, "rows": rows, "tiers": tiers, "strategy": "best_fit", "confirm_jobs": true})
}

fn yard(blocks: &[&str], size: [u16; 3]) -> Server {
    let server = Server::start();
    blocks.iter().for_each(|block| _ = server.put(&format!("/blocks/{block}"), layout(size)).ok());
    server.call("V1", blocks, json!([booking("B", "NLRTM", 2)]));
    server
}

fn summary(jobs: &[Value]) -> Vec<(String, String)> {
    jobs.iter().map(|job| (job["kind"].as_str().unwrap().into(), job["container"].as_str().unwrap().into())).collect()
}

fn expected(jobs: &[(&str, u32)]) -> Vec<(String, String)> {
    jobs.iter().map(|&(kind, serial)| (kind.into(), number(serial))).collect()
}

fn named(serials: &[u32]) -> Value {
    json!({"step_s": 900, "slots": serials.iter().zip(1..).map(|(&serial, step)| json!({"step": step, "container": number(serial)})).collect::<Vec<_>>()})
}

fn start(server: &Server, plan: Value) -> Value {
    server.put("/calls/V1/stow-plan", plan).ok();
    server.post("/calls/V1/load-out", json!({})).ok()
}

#[test]
fn a_truck_that_overtakes_another_gets_the_tier_that_is_free_and_a_repeat_changes_nothing() {
    let server = yard(&["A1"], [1, 1, 3]);
    let tiers = [1, 2].map(|serial| server.arrive("B", serial).ok()["placements"][0]["tier"].clone());
    let jobs = server.jobs("A1");
    assert_eq!((tiers, server.boxes("A1").len(), &jobs[1]["to"]["tier"]), ([json!(1), json!(2)], 0, &json!(1)));
    server.arrive("B", 1).refused(409, "already_in_yard");
    server.put("/blocks/A1", json!({"bays": 1, "rows": 1, "tiers": 3})).refused(409, "in_use");
    server.confirm(&jobs[1], json!({"to": {"bay": 1, "row": 1, "tier": 2}})).refused(409, "slot_impossible");

    [1, 0, 1].into_iter().for_each(|place| _ = server.confirm(&jobs[place], json!({})).ok());

    assert_eq!(server.boxes("A1").iter().map(|one| one["container"].clone()).collect::<Vec<_>>(), [2, 1].map(number));
    assert_eq!(
        server.confirm(&jobs[0], json!({"to": {"bay": 9, "row": 1}})).ok()["warnings"].as_array().unwrap().len(),
        1
    );
    let kinds: Vec<Value> = server.list("/events", "events").iter().map(|event| event["kind"].clone()).collect();
    assert_eq!(kinds[kinds.len() - 4..], ["container.arrived", "job.issued", "job.done", "job.done"]);
    assert!(server.get("/metrics").text.contains("stackplan_truck_wait_seconds_count 2"));
}

#[test]
fn a_closed_bay_sends_its_truck_to_another_and_a_cancelled_one_is_expected_again() {
    let server = yard(&["A1"], [2, 1, 3]);
    let bay = server.arrive("B", 1).ok()["placements"][0]["bay"].as_u64().unwrap();
    let close = |bays: Value| {
        let mut block = layout([2, 1, 3]);
        block["closed_bays"] = bays;
        server.put("/blocks/A1", block).ok();
        server.get("/blocks/A1/jobs").ok()
    };

    let job = close(json!([bay]))["jobs"][0].clone();
    let held = close(json!([1, 2]));
    server.delete(&format!("/jobs/{}", job["id"].as_str().unwrap())).ok();

    assert_eq!(
        (&job["to"]["bay"], &held["jobs"], held["held"].as_array().unwrap().len()),
        (&json!(3 - bay), &json!([]), 1)
    );
    assert_eq!(server.get("/calls/V1").ok()["due"], 2);
    server.confirm(&job, json!({})).refused(409, "overtaken");
}

#[test]
fn cranes_keep_to_the_ships_steps_and_the_call_closes_with_its_last_box() {
    let server = yard(&["A1", "A2"], [2, 2, 3]);
    stock(&server, "A1", &[(1, 1, 1, 1, "NLRTM"), (3, 1, 1, 2, "NLRTM")]);
    stock(&server, "A2", &[(2, 2, 1, 1, "NLRTM")]);
    start(&server, named(&[1, 2, 3]));
    server.post("/calls/V1/load-out", json!({})).refused(409, "in_use");
    assert!(server.jobs("A2").is_empty());
    server.confirm(&server.jobs("A1")[1], json!({})).refused(409, "boxes_in_the_way");

    server.confirm(&server.jobs("A1")[0], json!({"to": {"bay": 2, "row": 2}})).ok();
    let done = [server.work_off("A1"), server.work_off("A2")].concat();
    let call = server.get("/calls/V1").ok();
    server.work_off("A1");

    assert_eq!(summary(&done), expected(&[("load", 1), ("load", 2)]));
    assert_eq!((&call["status"], &call["loading"]["aboard"], &call["arrived"]), (&json!("open"), &json!(2), &json!(3)));
    assert_eq!(server.get("/calls/V1").ok()["status"], "loaded");
    let (moves, report) = (server.get("/calls/V1/load-out").ok(), server.get("/calls/V1/report").ok());
    assert_eq!((loaded(&moves), &moves["moves"][0]["to"]["bay"]), ([1, 2, 3].map(number).into(), &json!(2)));
    assert_eq!((&report["load_out_bays"], &report["cost"]["total_s"]), (&json!(4), &json!(128.0)));
}

#[test]
fn a_new_stow_plan_a_late_box_and_a_box_that_stays_each_change_the_list() {
    let server = yard(&["A1"], [4, 1, 3]);
    stock(&server, "A1", &[(1, 1, 1, 1, "SGSIN"), (2, 2, 1, 1, "SGSIN"), (3, 3, 1, 1, "SGSIN")]);
    start(&server, named(&[1, 2, 3]));
    server.confirm(&server.jobs("A1")[0], json!({})).ok();

    server.put("/calls/V1/stow-plan", named(&[1, 3, 4, 2])).ok();
    server.arrive("B", 4).ok();
    let jobs = server.jobs("A1");
    assert_eq!(summary(&jobs), expected(&[("receive", 4), ("load", 3)]));
    server.delete(&format!("/jobs/{}", jobs[1]["id"].as_str().unwrap())).ok();

    assert_eq!(summary(&server.work_off("A1")), expected(&[("receive", 4), ("load", 4), ("load", 2)]));
    assert_eq!(
        (&server.boxes("A1")[0]["call"], &server.get("/calls/V1").ok()["status"]),
        (&Value::Null, &json!("loaded"))
    );
}

#[test]
fn a_loading_can_be_paused_and_called_off_and_the_next_takes_what_is_left() {
    let server = yard(&["A1"], [2, 1, 3]);
    stock(&server, "A1", &[(1, 1, 1, 1, "SGSIN"), (2, 2, 1, 1, "SGSIN")]);
    start(&server, json!({"slots": [{"step": 1}, {"step": 2}]}));
    let in_hand = server.jobs("A1").remove(0);

    server.post("/calls/V1/load-out/pause", json!({})).ok();
    assert!(server.jobs("A1").is_empty());
    server.confirm(&in_hand, json!({})).ok();
    assert_eq!(server.delete("/calls/V1/load-out").ok()["loading"], Value::Null);
    let rest = server.post("/calls/V1/load-out", json!({})).ok();
    server.work_off("A1");

    assert_eq!((&rest["moves"][0]["stow_step"], &rest["warnings"]), (&json!(2), &json!([])));
    assert_eq!(loaded(&server.get("/calls/V1/load-out").ok()), [1, 2].map(number));
}

#[test]
fn a_gate_out_digs_job_by_job_and_a_full_yard_takes_a_truck_once_the_ship_has_made_room() {
    let server = yard(&["A1"], [1, 2, 2]);
    stock(&server, "A1", &[(1, 1, 1, 1, ""), (2, 1, 1, 2, "SGSIN"), (3, 1, 2, 1, "SGSIN")]);
    server.post(&format!("/containers/{}/gate-out", number(1)), json!({})).ok();
    assert_eq!(summary(&server.work_off("A1")), expected(&[("relocate", 2), ("deliver", 1)]));
    stock(&server, "A1", &[(4, 1, 1, 1, ""), (5, 1, 1, 2, "")]);
    server.call("V2", &["A1"], json!([booking("NEXT", "SGSIN", 1)]));
    server.arrive("NEXT", 6).refused(409, "no_room");

    start(&server, named(&[2, 3]));
    assert!(server.arrive("NEXT", 6).ok()["warnings"].to_string().contains("must wait"));

    assert_eq!(summary(&server.jobs("A1")), expected(&[("load", 2), ("load", 3)]));
    server.work_off("A1");
    assert_eq!(server.boxes("A1").len(), 3);
}

#[test]
fn a_call_may_have_blocks_of_both_kinds() {
    let server = yard(&["A1", "A2"], [1, 2, 3]);
    server.block("A2", [1, 2, 3]);
    stock(&server, "A1", &[(1, 1, 1, 1, "NLRTM"), (3, 1, 2, 1, "NLRTM")]);
    stock(&server, "A2", &[(2, 1, 1, 1, "NLRTM")]);
    start(&server, named(&[2, 1, 3]));

    server.post(&format!("/containers/{}/move", number(3)), json!({"block": "A2", "bay": 1, "row": 1})).ok();
    server.work_off("A1");
    assert_eq!(server.boxes("A2").len(), 1, "nobody has been told to lift it");
    server.work_off("A2");

    assert_eq!(loaded(&server.get("/calls/V1/load-out").ok()), [2, 1, 3].map(number));
}

#[test]
fn a_report_is_the_same_whether_the_crane_confirms_its_jobs_or_trucks_still_wait() {
    let costs = |confirms: bool, served: u32| {
        let (server, mut block) = (Server::start(), layout([3, 1, 3]));
        block["confirm_jobs"] = confirms.into();
        server.put("/blocks/A1", block).ok();
        server.call("V1", &["A1"], json!([booking("FAR", "NLRTM", 3), booking("NEAR", "SGSIN", 3)]));
        for serial in 0..6 {
            server.arrive(["FAR", "NEAR"][serial as usize % 2], serial).ok();
            if serial < served {
                server.work_off("A1");
            }
        }
        let report = server.get("/calls/V1/report").ok();
        ["cost", "practice", "category"].map(|name| report[name].clone())
    };

    let plain = costs(false, 0);

    assert!(plain.iter().all(|cost| cost["loading_bays"].as_u64() > Some(0)), "{plain:?}");
    [6, 3, 0].into_iter().for_each(|served| assert_eq!(costs(true, served), plain, "{served} served"));
}

#[test]
fn a_withdrawn_arrival_winds_the_clock_back_to_a_truck_that_still_waits() {
    let server = yard(&["A1"], [1, 1, 3]);
    let arrive = |serial: u32| {
        let at = format!("2026-03-0{serial}T08:00:00Z");
        server
            .post("/arrivals", json!({"booking": "B", "arrived_at": at, "containers": [{"number": number(serial)}]}))
            .ok()
    };
    let [first, second] = [1, 2].map(arrive);

    server.delete(&format!("/arrivals/{}", second["id"].as_str().unwrap())).ok();

    assert_eq!(server.get("/blocks/A1").ok()["clock"], first["arrived_at"]);
}
