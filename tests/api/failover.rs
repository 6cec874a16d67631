//! A database that is there, but cannot serve the gate: read-only, locked, or in the wrong encoding.

use std::thread::scope;

use serde_json::json;

use crate::support::edifact::{codeco, interchange};
use crate::support::faults::{Hold, complaint_of, open_yard, output_of, until};
use crate::support::{Database, Server, booking, call_body, number, sql, stackplan};

#[test]
fn connections_that_were_made_while_the_database_was_read_only_do_not_outlast_that() {
    let (database, server) = open_yard(&[]);
    let first = server.insist(1);
    let set_read_only = |is_on: bool| {
        Database::administer(&format!("ALTER DATABASE {} SET default_transaction_read_only = {is_on}", database.name()))
    };
    set_read_only(true);
    until("readiness notices, on no word from the connections that it has", || server.get("/readyz").status == 503);
    database.evict();
    until("the gate is refused", || server.try_truck(2).unwrap().text.contains("read-only"));
    scope(|scope| (2..8).for_each(|_| _ = scope.spawn(|| server.try_truck(2).unwrap().refused(503, "database_away"))));
    assert_eq!(server.boxes("A1").len(), 1);

    set_read_only(false);

    server.get("/readyz").ok();
    let answers = (2..8).map(|serial| server.try_truck(serial).unwrap().ok());
    server.assert_holds(&Vec::from_iter(answers.chain([first])));
}

#[test]
fn whatever_a_gate_sends_gives_up_with_an_arrival_and_leaves_no_connection_waiting() {
    let (database, server) = open_yard(&[]);
    let first = server.insist(1);
    let (server, hold, one) = (&server, Hold::events(&database), format!("/containers/{}", number(1)));
    let gate_in = interchange(&[codeco(2, "")]);
    let requests = [
        ("POST", "/edi".to_owned(), gate_in),
        ("POST", format!("{one}/move"), json!({"bay": 6, "row": 4}).to_string()),
        ("POST", format!("{one}/gate-out"), String::new()),
        ("PATCH", one, json!({"weight_kg": 9000}).to_string()),
        ("DELETE", format!("/arrivals/{}", first["id"].as_str().unwrap()), String::new()),
    ];

    scope(|scope| {
        // It holds the block, and succeeds only if the gates have given up before its own longer patience ends.
        let ordinary = scope.spawn(|| server.put("/blocks/A1", json!({"bays": 8, "rows": 4, "tiers": 4})));
        hold.until_waiting(1);
        let gates =
            requests.iter().map(|(method, path, body)| scope.spawn(|| server.send(method, path, body.as_bytes())));
        for gate in Vec::from_iter(gates) {
            gate.join().unwrap().refused(503, "overloaded");
        }
        let waiting = "SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";
        until("the gates' connections wait no more", || sql(&database.url, waiting).unwrap() <= 1);
        hold.release();
        ordinary.join().unwrap().ok();
    });
}

#[test]
fn a_new_yard_needs_an_encoding_for_every_name_but_an_old_one_still_opens() {
    let database = Database::encoded("LATIN1");
    let complaint =
        complaint_of(stackplan().args(["serve", "--listen", "127.0.0.1:0", "--database-url", &database.url]));
    assert!(complaint.contains("LATIN1") && complaint.contains("UTF8"), "{complaint}");

    sql(&database.url, include_str!("../backups/schema-1-planned.sql")).unwrap();
    let listing = output_of(stackplan().args(["keys", "list", "--database-url", &database.url]));
    let server = Server::on(&database, &[]);

    assert!(listing.contains("ROLE") && server.log().contains("LATIN1"));
    server.block("Z9", [2, 2, 2]);
    server.put("/calls/Z", call_body("Z", &["Z9"], json!([booking("上海", "NLRTM", 1)]))).refused(422, "invalid_value");
}

#[test]
fn a_stream_that_cannot_be_served_ends_with_a_time_to_retry() {
    let (database, server) = open_yard(&[]);
    Database::administer(&format!("ALTER DATABASE {} ALLOW_CONNECTIONS false", database.name()));
    database.evict();

    let reply = server.with("accept", "text/event-stream").get("/events/stream");

    assert_eq!((reply.status, reply.text.trim()), (200, "retry: 1000"));
}

#[test]
fn the_service_is_not_ready_while_commits_wait_for_a_standby() {
    let dir = tempfile::tempdir().unwrap();
    let server = Server::in_dir(dir.path());
    let url = Database::private(dir.path()).url;
    let await_standby = |names: &str| {
        sql(&url, &format!("ALTER SYSTEM SET synchronous_standby_names = '{names}'")).unwrap();
        sql(&url, "SELECT pg_reload_conf()").unwrap();
    };
    assert_eq!(server.get("/readyz").status, 200);

    await_standby("absent");
    until("it is not ready", || server.get("/readyz").status == 503);
    await_standby("");

    until("it is ready again", || server.get("/readyz").status == 200);
}

#[test]
fn the_service_is_not_ready_while_a_write_fails() {
    let (database, server) = open_yard(&[]);
    let full_disk = "CREATE FUNCTION full_disk() RETURNS event_trigger LANGUAGE plpgsql
                     AS $$ BEGIN RAISE disk_full; END $$;
                     CREATE EVENT TRIGGER full_disk ON ddl_command_start EXECUTE FUNCTION full_disk()";

    sql(&database.url, full_disk).unwrap();

    until("it is not ready", || server.get("/readyz").status == 503);
}

#[test]
#[cfg(target_os = "linux")]
fn the_service_uses_no_huge_pages() {
    let server = Server::start();

    let status = std::fs::read_to_string(format!("/proc/{}/status", server.process.id())).unwrap();

    // Old kernels and some sandboxes do not say.
    assert!(!status.contains("THP_enabled:\t1"), "{status}");
}
