//! Entity tags and `If-Match`.

use serde_json::json;

use crate::support::faults::output_of;
use crate::support::{Client, Database, Server, booking, stackplan};

fn tag_of(client: &Client, path: &str) -> String {
    client.get(path).header("etag").to_owned()
}

#[test]
fn of_two_who_read_and_change_a_block_or_a_call_the_second_is_refused() {
    let server = Server::start();
    server.open_yard();

    for (path, field) in [("/blocks/A1", "digging_slots"), ("/calls/V1", "quay_cranes")] {
        let (mut read, both) = (server.get(path).ok(), server.with("if-match", &tag_of(&server, path)));
        read[field] = 2.into();
        assert_eq!(both.put(path, read.clone()).ok()["warnings"], json!([]));
        read[field] = 3.into();

        both.put(path, read.clone()).refused(412, "precondition_failed");

        assert_eq!(server.get(path).ok()[field], 2);
        server.with("if-match", &format!("\"other\", {}", tag_of(&server, path))).put(path, read).ok();
    }
}

#[test]
fn a_calls_tag_covers_its_bookings_and_stow_plan_and_a_star_needs_something_there() {
    let server = Server::start();
    server.open_yard();
    let plan = |count: u32| json!({"slots": [{"step": 1, "port": "NLRTM", "count": count}]});
    server.put("/calls/V1/stow-plan", plan(1)).ok();
    let both = server.with("if-match", &tag_of(&server, "/calls/V1/stow-plan"));

    both.put("/calls/V1/stow-plan", plan(2)).ok();

    both.put("/calls/V1/stow-plan", plan(3)).refused(412, "precondition_failed");
    both.post("/calls/V1/bookings", json!({"bookings": [booking("B2", "SGSIN", 1)]}))
        .refused(412, "precondition_failed");
    both.delete("/calls/V1").refused(412, "precondition_failed");
    server
        .with("if-match", "*")
        .put("/blocks/NEW", json!({"bays": 2, "rows": 2, "tiers": 2}))
        .refused(412, "precondition_failed");
    server.get("/blocks/NEW").refused(404, "not_found");
    assert!(both.arrive("B1", 1).ok()["warnings"].to_string().contains("If-Match"));
}

#[test]
fn a_tag_from_before_a_restore_is_not_given_to_another_state() {
    let (lost, restored, file) = (Database::create(), Database::create(), tempfile::NamedTempFile::new().unwrap());
    let before = Server::on(&lost, &[]);
    before.open_yard();
    output_of(stackplan().arg("backup").arg(file.path()).args(["--database-url", &lost.url]));
    before.insist(1);
    output_of(stackplan().arg("restore").arg(file.path()).args(["--database-url", &restored.url]));
    let after = Server::on(&restored, &[]);

    after.insist(2);

    for path in ["/blocks/A1/state", "/blocks/A1/plan"] {
        assert_eq!(after.get(path).ok()["version"], before.get(path).ok()["version"]);
        assert_eq!(after.with("if-none-match", &tag_of(&before, path)).get(path).status, 200);
    }
}
