//! Load-out, the report, and what a closed call teaches.

use serde_json::{Value, json};

use crate::support::{Server, booking, loaded, number, stock};

fn yard(size: [u16; 3]) -> Server {
    let server = Server::start();
    server.block("A1", size);
    server.call("V1", &["A1"], json!([]));
    server
}

#[test]
fn a_dry_run_gives_the_moves_that_then_close_the_call() {
    let server = yard([2, 2, 3]);
    stock(&server, "A1", &[(1, 2, 1, 1, "DEHAM"), (2, 2, 1, 2, "SGSIN"), (3, 1, 1, 1, "")]);

    let dry = server.post("/calls/V1/load-out", json!({"dry_run": true})).ok();
    assert_eq!(server.boxes("A1").len(), 3);
    let real = server.post("/calls/V1/load-out", json!({})).ok();

    assert_eq!((&dry["moves"], &real["relocations"]), (&real["moves"], &json!(1)));
    assert_eq!(real["moves"][0]["to"], json!({"bay": 2, "row": 2, "tier": 1}));
    assert_eq!(loaded(&real), [number(1), number(2)]);
    assert_eq!((server.boxes("A1").len(), &server.get("/blocks/A1/state").ok()["crane_bay"]), (1, &json!(2)));
    assert_eq!(server.get("/calls/V1/load-out").ok(), real);
    server.post("/calls/V1/load-out", json!({})).refused(409, "call_closed");
}

#[test]
fn a_sequence_is_followed_across_blocks_and_must_name_each_box_once() {
    let server = yard([1, 2, 3]);
    server.block("A2", [1, 2, 3]);
    server.call("V1", &["A1", "A2"], json!([]));
    stock(&server, "A1", &[(1, 1, 1, 1, "SGSIN"), (3, 1, 1, 2, "DEHAM")]);
    stock(&server, "A2", &[(2, 1, 1, 1, "SGSIN"), (4, 1, 2, 1, "DEHAM")]);
    let load = |serials: &[u32]| {
        server.post(
            "/calls/V1/load-out",
            json!({"sequence": serials.iter().map(|&serial| number(serial)).collect::<Vec<_>>()}),
        )
    };

    load(&[1, 2, 3]).refused(422, "invalid_value");
    load(&[1, 2, 3, 4, 4]).refused(422, "invalid_value");
    load(&[1, 2, 3, 4, 5]).refused(422, "unknown_reference");

    assert_eq!(loaded(&load(&[1, 2, 3, 4]).ok()), [1, 2, 3, 4].map(number));
}

#[test]
fn a_relocation_with_nowhere_to_go_is_named_and_nothing_changes() {
    let server = yard([1, 1, 2]);
    stock(&server, "A1", &[(1, 1, 1, 1, "DEHAM"), (2, 1, 1, 2, "")]);

    let problem = server.post("/calls/V1/load-out", json!({})).refused(409, "nowhere_to_relocate");

    assert!(problem["detail"].as_str().unwrap().contains(&number(2)));
    assert_eq!((server.boxes("A1").len(), &server.get("/calls/V1").ok()["status"]), (2, &json!("open")));
}

fn receive_a_call(server: &Server, strategy: &str) -> u64 {
    server.put("/blocks/A1", json!({"bays": 4, "rows": 2, "tiers": 3, "strategy": strategy})).ok();
    server.call(
        "V1",
        &["A1"],
        json!([booking("SGSIN", "SGSIN", 8), booking("NLRTM", "NLRTM", 7), booking("DEHAM", "DEHAM", 7)]),
    );
    let travel = |serial: u32| {
        server.arrive(["DEHAM", "NLRTM", "SGSIN"][serial as usize % 3], serial).ok()["crane_route"]["distance_bays"]
            .as_u64()
    };
    (0..21).filter_map(travel).sum()
}

#[test]
fn a_block_on_category_saves_nothing_against_category() {
    let server = Server::start();
    let gate_bays = receive_a_call(&server, "category");

    let report = server.get("/calls/V1/report").ok();

    assert_eq!((&report["boxes"], &report["cost"]["gate_bays"]), (&json!(21), &json!(gate_bays)));
    assert_eq!((&report["cost"], &report["saved_s"]), (&report["category"], &json!(0.0)));
    assert_eq!(report["course"][20]["total_s"], report["cost"]["total_s"]);
}

#[test]
fn the_report_compares_with_what_category_really_does_and_is_kept_at_load_out() {
    let (server, rival) = (Server::start(), Server::start());
    receive_a_call(&server, "best_fit");
    receive_a_call(&rival, "category");
    server
        .put(
            "/calls/V1/stow-plan",
            json!({"slots": [{"step": 1, "port": "SGSIN", "count": 7}, {"step": 2, "count": 14}]}),
        )
        .ok();
    rival.put("/calls/V1/stow-plan", server.get("/calls/V1/stow-plan").ok()).ok();
    let open = server.get("/calls/V1/report").ok();

    let work_list = server.post("/calls/V1/load-out", json!({})).ok();

    let kept = server.get("/calls/V1/report").ok();
    assert_eq!(kept["category"], rival.get("/calls/V1/report").ok()["cost"]);
    assert_eq!(
        (&kept["cost"], &kept["relocations"], &open["relocations"]),
        (&open["cost"], &work_list["relocations"], &Value::Null)
    );
    assert_eq!(kept["forecast"]["arrivals"], 21);
    assert_eq!(server.list("/services/AEX/history", "calls"), [json!({"voyage": "V1", "arrivals": 21})]);
}

#[test]
fn history_moves_a_customer_who_is_always_late_down_the_forecast() {
    let server = yard([4, 2, 3]);
    let at = |day: u32, hour: u32| format!("2026-03-{day:02}T{hour:02}:00:00Z");
    let entry = |customer: &str, hour| json!({"reference": customer, "customer": customer, "port": "SGSIN", "length_ft": 20, "weight_kg": 9000, "count": 1, "expected_at": at(18, hour)});
    server.call("V1", &["A1"], json!([entry("SLOW", 8), entry("PROMPT", 9)]));
    let next = || server.list("/calls/V1/forecast", "sequence")[0]["customer"].clone();
    assert_eq!(next(), "SLOW");

    let came = |customer: &str, day, due, hour| json!({"customer": customer, "expected_at": at(day, due), "arrived_at": at(day, hour)});
    let past: Vec<Value> = (1..=6).map(|day| json!({"voyage": format!("P{day}"), "arrivals": [came("SLOW", day, 8, 14), came("PROMPT", day, 9, 9)]})).collect();
    server.post("/services/AEX/history", json!({"calls": past})).ok();
    server.post("/services/AEX/history", json!({"calls": [past[0]]})).ok();

    assert_eq!(next(), "PROMPT");
    assert_eq!(server.get("/calls/V1/forecast").ok()["past_calls"], 6);
}
