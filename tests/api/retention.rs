//! What is deleted with age, and what never is.

use serde_json::{Value, json};

use crate::support::faults::until;
use crate::support::{Database, Server, booking, number, sql};

/// Makes all that is stored a hundred days older.
const AGE: &str = "SET session_replication_role = replica;
    UPDATE events SET at = at - interval '100 days';
    UPDATE calls SET registered_at = registered_at - interval '100 days', changed_at = changed_at - interval '100 days';
    UPDATE idempotency_keys SET created_at = created_at - interval '100 days';
    UPDATE verified_weights SET stored_at = stored_at - interval '100 days'";

/// OLD has loaded and left box 2 behind, and V1 is open with box 3. All of it was long ago.
fn old_yard() -> (Database, Server) {
    let database = Database::create();
    let server = Server::on(&database, &[]);
    server.open_yard();
    server.call("OLD", &["A1"], json!([booking("B0", "NLRTM", 2)]));
    for serial in [1, 2] {
        let truck = json!({"booking": "B0", "truck": "HH-AB 123", "containers": [{"number": number(serial)}]});
        server.with("idempotency-key", &format!("old-{serial}")).post("/arrivals", truck).ok();
    }
    server.put("/calls/OLD/stow-plan", json!({"slots": [{"step": 1, "port": "NLRTM"}]})).ok();
    server.post("/calls/OLD/load-out", json!({"leave": [number(2)]})).ok();
    server.insist(3);
    sql(&database.url, "INSERT INTO verified_weights (number, weight_kg) VALUES ('TSTU0000090', 9000)").unwrap();
    sql(&database.url, AGE).unwrap();
    (database, server)
}

fn rows(database: &Database, table: &str) -> u64 {
    sql(&database.url, &format!("SELECT FROM {table}")).unwrap()
}

#[test]
fn by_default_only_what_the_manual_says_expires_is_deleted() {
    let (database, server) = old_yard();
    let events = rows(&database, "events");

    let _replica = Server::on(&database, &[]);

    until("the replica has tidied", || rows(&database, "verified_weights") + rows(&database, "idempotency_keys") == 0);
    assert_eq!((rows(&database, "events"), rows(&database, "arrivals")), (events, 3));
    server.get("/calls/OLD/report").ok();
    assert!(sql(&database.url, "DELETE FROM events").unwrap_err().to_string().contains("append-only"));
}

#[test]
fn retention_deletes_old_closed_calls_and_keeps_open_ones_the_yard_and_the_forecast() {
    let (database, server) = old_yard();
    server.call("RECENT", &["A1"], json!([]));
    server.delete("/calls/RECENT").ok();
    let standing = format!("/containers/{}", number(2));
    let kept = || {
        [
            "/blocks/A1/state",
            "/calls/V1/forecast",
            "/calls/V1/bookings",
            "/arrivals?call=V1",
            "/calls/RECENT",
            &standing,
        ]
        .map(|path| server.get(path).ok())
    };
    let before: [Value; 6] = kept();

    let _replica = Server::on(&database, &["--retention-days", "30"]);

    until("the old call is gone", || server.get("/calls/OLD").status == 404);
    assert_eq!(kept(), before);
    assert_eq!((before[1]["past_calls"].as_u64(), rows(&database, "arrivals WHERE truck IS NOT NULL")), (Some(1), 0));
    assert_eq!(rows(&database, &format!("events WHERE container = '{}'", number(1))), 0);
    assert!(server.get("/events?after=1").ok()["warnings"][0].as_str().unwrap().contains("retention"));
    assert_eq!(server.get("/events?after=latest").ok()["warnings"], Value::Null);
    server.insist(4);
}
