//! What a planner chooses for a loading, and the work list while it runs.

use serde_json::json;

use crate::support::{Server, booking, loaded, number, stock};

fn yard(confirms: bool) -> Server {
    let server = Server::start();
    server.block_with("A1", [4, 1, 2], json!({"confirm_jobs": confirms}));
    server.call("V1", &["A1"], json!([booking("B", "NLRTM", 1)]));
    stock(&server, "A1", &[(1, 1, 1, 1, "SGSIN"), (2, 2, 1, 1, "SGSIN"), (3, 3, 1, 1, "SGSIN")]);
    server
}

fn leave(serial: u32) -> String {
    format!("/calls/V1/load-choice/leave/{}", number(serial))
}

#[test]
fn boxes_left_behind_add_up_and_outlast_a_new_stow_plan() {
    let server = yard(false);
    for serial in [1, 2, 3] {
        server.put(&leave(serial), json!({})).ok();
    }
    server.delete(&leave(3)).ok();

    server.put("/calls/V1/stow-plan", json!({"slots": [{"step": 1, "port": "SGSIN", "count": 3}]})).ok();

    assert_eq!(server.get("/calls/V1/load-choice").ok()["leave"], json!([number(1), number(2)]));
    assert_eq!(loaded(&server.get("/calls/V1/load-out").ok()), [number(3)]);
    assert_eq!(loaded(&server.post("/calls/V1/load-out", json!({})).ok()), [number(3)]);
}

#[test]
fn a_named_order_is_followed_until_it_is_removed() {
    let server = yard(false);
    let named = [3, 1, 2].map(number);

    server.put("/calls/V1/load-choice/sequence", json!({"containers": named})).ok();
    assert_eq!(loaded(&server.get("/calls/V1/load-out").ok()), named);

    server.delete("/calls/V1/load-choice/sequence").ok();
    assert_eq!(loaded(&server.get("/calls/V1/load-out").ok()), [1, 2, 3].map(number));
}

#[test]
fn the_current_work_list_shows_what_is_done_and_takes_in_a_late_box() {
    let server = yard(true);
    server.load_in_order(&[1, 2, 3]).ok();
    server.confirm(&server.jobs("A1")[0], json!({})).ok();

    server.arrive("B", 4).ok();
    let truck = server.jobs("A1").into_iter().find(|job| job["kind"] == "receive").unwrap();
    server.confirm(&truck, json!({})).ok();

    let current = server.get("/calls/V1/load-out?current=true").ok();
    let done = current["moves"].as_array().unwrap().iter().filter(|step| step["done"] == true);
    assert_eq!(done.map(|step| step["container"].clone()).collect::<Vec<_>>(), [number(1)]);
    assert_eq!(loaded(&current), [1, 2, 3, 4].map(number));
    assert_eq!(loaded(&server.get("/calls/V1/load-out").ok()), [1, 2, 3].map(number));
}
