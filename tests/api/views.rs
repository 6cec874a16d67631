//! What the dashboard's map, search and loading page ask of the API.

use serde_json::json;

use crate::support::{Server, booking, number, stock};

fn yard() -> Server {
    let server = Server::start();
    server.block("A1", [3, 2, 3]);
    server.call("V1", &["A1"], json!([]));
    stock(&server, "A1", &[(1, 1, 1, 1, "NLRTM"), (2, 1, 1, 2, "SGSIN"), (3, 1, 2, 1, "NLRTM"), (4, 3, 1, 1, "SGSIN")]);
    server
}

#[test]
fn the_map_counts_each_bays_boxes_by_call_and_port() {
    let map = yard().get("/yard").ok();

    let share = |bay: u16, port: &str, boxes: u32| json!({"bay": bay, "call": "V1", "port": port, "boxes": boxes});
    assert_eq!(map["blocks"], json!({"A1": [share(1, "NLRTM", 2), share(1, "SGSIN", 1), share(3, "SGSIN", 1)]}));
}

#[test]
fn a_search_finds_boxes_by_port_slot_and_customer() {
    let server = yard();
    let mut entry = booking("B1", "DEHAM", 1);
    entry["customer"] = "Alder Timber".into();
    server.post("/calls/V1/bookings", json!({"bookings": [entry]})).ok();
    server.arrive("B1", 5).ok();

    for (query, serials) in [("nlrtm", &[1, 3][..]), ("A1-01-01-2", &[2]), ("alder", &[5]), ("A1-02-02-3", &[])] {
        let found = server.list(&format!("/containers?q={query}"), "containers");

        let numbers: Vec<_> = found.iter().map(|one| one["container"].as_str().unwrap()).collect();
        assert_eq!(numbers, serials.iter().copied().map(number).collect::<Vec<_>>(), "{query}");
    }
}

#[test]
fn a_work_list_says_in_which_step_the_quay_would_wait() {
    let server = yard();
    let slots = json!([{"step": 1, "port": "NLRTM", "count": 2}, {"step": 2, "container": number(2)}]);
    server.put("/calls/V1/stow-plan", json!({"step_s": 300, "slots": slots})).ok();

    let list = server.post("/calls/V1/load-out", json!({"dry_run": true, "leave": [number(4)]})).ok();

    // Two loads and a rehandle of two minutes each overrun the step by one minute.
    let [first, second] = [0, 1].map(|step| &list["steps"][step]);
    let cranes = server.get("/calls/V1").ok()["quay_cranes"].as_f64().unwrap();
    assert_eq!((&first["busy_s"]["A1"], &first["waiting_s"]), (&json!(360.0), &json!(60.0 * cranes)));
    assert_eq!((&second["stow_step"], &second["waiting_s"]), (&json!(2), &json!(0.0)));
    assert!(
        list["moves"].as_array().unwrap().iter().all(|lift| lift["port"].is_string() && lift["weight_kg"].is_u64())
    );
}
