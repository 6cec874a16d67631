//! Restacking in idle time.

use serde_json::{Value, json};

use crate::support::{Server, number, stock};

/// Two boxes for SGSIN stand on one for DEHAM, beside an empty stack.
fn yard(loading_weight: f64, confirm_jobs: bool) -> Server {
    let server = Server::start();
    let costs = json!({"loading_weight": loading_weight});
    server
        .put("/blocks/A1", json!({"bays": 1, "rows": 2, "tiers": 3, "costs": costs, "confirm_jobs": confirm_jobs}))
        .ok();
    server.call("V1", &["A1"], json!([]));
    stock(&server, "A1", &[(1, 1, 1, 1, "DEHAM"), (2, 1, 1, 2, "SGSIN"), (3, 1, 1, 3, "SGSIN")]);
    server
}

fn with_plan(server: Server) -> Server {
    let slots = json!([{"step": 1, "port": "DEHAM"}, {"step": 2, "port": "SGSIN", "count": 2}]);
    server.put("/calls/V1/stow-plan", json!({"slots": slots})).ok();
    server
}

fn dry(server: &Server, budget_s: u32) -> Value {
    server.post("/calls/V1/restack?dry_run=true", json!({"budget_s": budget_s})).ok()
}

fn moves(restack: &Value) -> usize {
    restack["moves"].as_array().unwrap().len()
}

#[test]
fn it_keeps_to_its_budget_says_what_it_saves_and_counts_in_the_report() {
    let server = with_plan(yard(2.0, false));
    let (before, preview) = (server.boxes("A1"), dry(&server, 3600));
    assert_eq!([0, 239].map(|budget_s| moves(&dry(&server, budget_s))), [0, 1]);
    assert_eq!((&preview["saving_s"], &preview["cost_s"], server.boxes("A1")), (&json!(240.0), &json!(240.0), before));

    assert_eq!(server.post("/calls/V1/restack", json!({"budget_s": 3600})).ok()["moves"], preview["moves"]);

    assert_eq!(server.post("/calls/V1/load-out", json!({})).ok()["relocations"], 0);
    let report = server.get("/calls/V1/report").ok();
    assert_eq!((&report["restacks"], &report["cost"]["total_s"]), (&json!(2), &json!(240.0)));
    server.post("/calls/V1/restack", json!({"budget_s": -1})).refused(422, "invalid_value");
}

#[test]
fn a_move_is_made_only_if_it_pays_and_with_no_stow_plan_it_saves_only_the_chance_of_a_rehandle() {
    let made = |server: Server| moves(&dry(&server, 3600));

    assert_eq!([made(with_plan(yard(0.9, false))), made(yard(1.5, false)), made(yard(3.0, false))], [0, 0, 2]);
}

#[test]
fn its_jobs_end_where_the_yard_has_changed_under_them() {
    let server = with_plan(yard(2.0, true));
    server.post("/calls/V1/restack", json!({"budget_s": 3600})).ok();
    assert_eq!(server.jobs("A1").len(), 2);

    server.post(&format!("/containers/{}/move", number(3)), json!({"bay": 1, "row": 2})).ok();

    assert!(server.jobs("A1").is_empty());
}
