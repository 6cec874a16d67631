//! A call's report, against what its baselines really do.

use serde_json::{Value, json};

use crate::support::faults::Hold;
use crate::support::{Database, Server, booking, number};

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
fn nor_do_blocks_whose_cranes_have_names() {
    let server = Server::start();
    server.block_with("A1", [8, 2, 3], json!({"strategy": "category", "own_crane": false}));
    server.block_with("A2", [8, 2, 3], json!({"strategy": "category"}));
    for (crane, bay) in [("R", 8), ("L", 1)] {
        server.put(&format!("/cranes/{crane}"), json!({"block": "A1", "bay": bay})).ok();
    }
    server.call("V1", &["A1", "A2"], json!([booking("SGSIN", "SGSIN", 15), booking("NLRTM", "NLRTM", 15)]));
    for serial in 0..30 {
        server.arrive(["NLRTM", "SGSIN"][serial as usize % 2], serial).ok();
    }

    let report = server.get("/calls/V1/report").ok();

    assert_eq!(report["cost"], report["category"]);
}

#[test]
fn the_report_compares_with_what_category_really_does_and_is_kept_at_load_out() {
    let server = Server::start();
    let rival = Server::start();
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

/// Two ships share two blocks on tyres, and the first leaves while the second is still receiving. Gives the second's report.
fn second_ship(strategy: &str, names_boxes: bool) -> Value {
    const PORTS: [&str; 3] = ["DEHAM", "NLRTM", "SGSIN"];
    let server = Server::start();
    let costs = json!({"bay_s": 3.5, "start_s": 40, "loading_weight": 2});
    for block in ["A1", "A2"] {
        server
            .put(
                &format!("/blocks/{block}"),
                json!({"bays": 4, "rows": 2, "tiers": 3, "strategy": strategy, "costs": costs}),
            )
            .ok();
    }
    let port = |serial: u32| PORTS[(serial * serial / 3) as usize % 3];
    let call = |serial: u32| if serial < 30 && serial.is_multiple_of(2) { "V1" } else { "V2" };
    for id in ["V1", "V2"] {
        server.call(id, &["A1", "A2"], json!(PORTS.map(|port| booking(&format!("{id}{port}"), port, 10))));
    }
    for serial in 0..48 {
        if serial == 30 {
            server.put("/calls/V1/stow-plan", json!({"slots": [{"step": 1, "count": 15}]})).ok();
            server.post("/calls/V1/load-out", json!({})).ok();
        }
        server.arrive(&format!("{}{}", call(serial), port(serial)), serial).ok();
    }
    let slot = |serial: u32| match names_boxes {
        true => json!({"step": serial % 7, "container": number(serial)}),
        false => json!({"step": serial % 7, "port": port(serial)}),
    };
    let slots = Vec::from_iter((0..48).filter(|&serial| call(serial) == "V2").map(slot));
    server.put("/calls/V2/stow-plan", json!({"slots": slots})).ok();
    server.post("/calls/V2/load-out", json!({})).ok();
    // On a busy machine the replay gives way to everything else.
    let mut reports = std::iter::repeat_with(|| server.get("/calls/V2/report").ok()).take(5);
    reports.find(|report| report["stale"].is_null()).unwrap()
}

#[test]
fn the_practice_of_a_report_is_what_a_yard_on_practice_really_does() {
    let [own, rival] = ["lookahead", "practice"].map(|strategy| second_ship(strategy, false));

    assert_eq!((&rival["practice"], &rival["saved_vs_practice_s"]), (&rival["cost"], &json!(0.0)));
    assert_eq!(own["practice"], rival["cost"]);
    let total_s = |report: &Value| report["cost"]["total_s"].as_f64().unwrap();
    assert_eq!(own["saved_vs_practice_s"], total_s(&rival) - total_s(&own));
    assert_ne!(total_s(&own), total_s(&rival));
}

#[test]
fn naming_the_boxes_costs_the_baseline_as_much_as_the_call() {
    let report = second_ship("practice", true);

    assert!(report["naming_s"].as_f64().unwrap() > 0.0, "{report}");
    assert_eq!(report["saved_vs_practice_s"], 0.0);
}

#[test]
fn a_reader_who_will_not_wait_gets_the_last_report_and_is_told_so() {
    let database = Database::create();
    let server = Server::on(&database, &[]);
    receive_a_call(&server, "category");
    let last = server.get("/calls/V1/report").ok();
    server.arrive("SGSIN", 21).ok();

    let mut hold = Hold::events(&database);
    hold.run("LOCK TABLE bookings");
    let hasty = server.get("/calls/V1/report?wait_s=0").ok();
    hold.release();
    let patient = server.get("/calls/V1/report").ok();

    assert_eq!((&hasty["stale"], &hasty["cost"]), (&json!(true), &last["cost"]));
    assert_eq!((&patient["stale"], &patient["boxes"]), (&Value::Null, &json!(22)));
    server.get("/calls/V1/report?wait_s=51").refused(422, "invalid_value");
}
