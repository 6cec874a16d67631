//! `POST /edi`: what holds for every message. Bookings and boxes have a file each.

mod bookings;
mod boxes;

use serde_json::json;

use crate::support::edifact::{codeco, coparn, interchange, lot, message, outcomes, vermas};
use crate::support::{Database, Server, booking, call_body};

/// Call V1 in block A, with these bookings.
fn terminal(bookings: serde_json::Value) -> Server {
    let server = Server::start();
    server.block("A", [10, 4, 4]);
    server.call("V1", &["A"], bookings);
    server
}

#[test]
fn a_message_that_fails_names_its_segment_spares_the_others_and_may_come_again() {
    let server = terminal(json!([]));
    let early = message("COPARN", ("11", 9), "V2", &format!("RFF+BN:B2'{}", lot(1, "22G1")));
    let half_wrong = coparn(9, "B3", &(lot(1, "22G1") + &lot(1, "45G1").replace("NLRTM", "USLAX")));
    let file = [early, coparn(9, "B1", &lot(2, "22G1")), half_wrong, message("BAPLIE", ("", 9), "V1", "")];

    let answer = server.edi(&file);

    assert_eq!(outcomes(&answer), ["failed", "applied", "failed", "skipped"]);
    assert_eq!([&answer["applied"], &answer["failed"], &answer["skipped"]], [1, 2, 1]);
    assert_eq!([&answer["messages"][0]["segment"], &answer["messages"][2]["segment"]], [3, 12]);
    assert!(answer["messages"][2]["detail"].as_str().unwrap().contains("USLAX"));
    assert_eq!(server.list("/calls/V1/bookings", "bookings").len(), 1);
    server.call("V2", &["A"], json!([]));
    assert_eq!(outcomes(&server.edi(&file)), ["applied", "unchanged", "failed", "skipped"]);
}

#[test]
fn the_voyage_and_the_vessel_must_match_and_without_a_voyage_the_booking_settles_the_call() {
    let server = terminal(json!([booking("B1", "NLRTM", 1), booking("BOTH", "NLRTM", 1)]));
    let mut sister = call_body("V1", &["A"], json!([booking("BOTH", "NLRTM", 1)]));
    sister["vessel"] = "NORDIC MOON".into();
    server.put("/calls/MOON", sister).ok();
    let on = |vessel| coparn(9, "B2", &lot(1, "22G1")).replace("NORDIC STAR", vessel);
    let unaddressed = |booking| message("COPARN", ("11", 5), "", &format!("RFF+BN:{booking}'{}", lot(4, "22G1")));

    let answer = server.edi(&[on("Nordic Moon"), on("NORDIC SUN"), on(""), unaddressed("B1"), unaddressed("BOTH")]);

    assert_eq!(outcomes(&answer), ["applied", "failed", "unchanged", "applied", "failed"], "{answer}");
    assert_eq!([&server.get("/calls/V1").ok()["booked"], &server.get("/calls/MOON").ok()["booked"]], [5, 2]);
}

#[test]
fn a_dry_run_follows_the_whole_file_and_keeps_nothing() {
    let server = terminal(json!([]));
    let (file, before) = ([coparn(9, "B1", &lot(2, "22G1")), codeco(1, "")], server.get("/events").ok());

    let answer = server.send("POST", "/edi?dry_run=true", interchange(&file).as_bytes()).ok();

    assert_eq!(outcomes(&answer), ["applied", "applied"]);
    assert_eq!(answer["messages"][1]["arrival"]["id"], "00000000-0000-0000-0000-000000000000");
    assert_eq!(server.get("/events").ok(), before);
    assert_eq!(outcomes(&server.edi(&file)), ["applied", "applied"]);
}

#[test]
fn a_gate_key_may_report_boxes_but_not_change_bookings_or_load_lists() {
    let server = terminal(json!([booking("B1", "NLRTM", 2)]));
    let key = server.post("/keys", json!({"name": "north", "role": "gate"})).ok();
    let gate = server.with("authorization", &format!("Bearer {}", key["secret"].as_str().unwrap()));
    let load_list = codeco(1, "").replace("CODECO", "COPRAR").replace("BGM+34", "BGM+45");

    let answer = gate.edi(&[coparn(1, "B1", ""), codeco(1, ""), vermas(1, 9000), load_list]);

    assert_eq!(outcomes(&answer), ["failed", "applied", "applied", "failed"]);
    assert!(answer["messages"][0]["detail"].as_str().unwrap().contains("planner"));
}

#[test]
fn what_the_database_could_not_hold_fails_only_its_message() {
    let server = terminal(json!([booking("B1", "NLRTM", 2)]));
    let file = [
        coparn(9, &"B".repeat(150), &lot(1, "22G1")),
        codeco(1, "").replace("202603020814", "999903020814"),
        coparn(9, "B2", &lot(6000, "22G1")),
        coparn(9, "B3", &format!("NAD+CZ+AC\0ME'{}", lot(1, "22G1"))),
    ];

    assert_eq!(outcomes(&server.edi(&file)), ["failed", "failed", "failed", "applied"]);
    server.send("POST", "/edi", b"Dear terminal,").refused(400, "unreadable");
}

#[test]
fn one_file_sent_to_two_replicas_at_once_is_applied_once() {
    let database = Database::create();
    let replicas = [Server::on(&database, &[]), Server::on(&database, &[])];
    replicas[0].block("A", [10, 4, 4]);
    replicas[0].call("V1", &["A"], json!([booking("B1", "NLRTM", 1)]));
    let file: Vec<_> = [coparn(2, "B1", &lot(9, "22G1"))].into_iter().chain((1..=10).map(|n| codeco(n, ""))).collect();

    let answers = std::thread::scope(|scope| {
        replicas.each_ref().map(|replica| scope.spawn(|| replica.edi(&file))).map(|sender| sender.join().unwrap())
    });

    assert_eq!(answers.iter().map(|answer| answer["applied"].as_u64().unwrap()).sum::<u64>(), 11);
    let call = replicas[1].get("/calls/V1").ok();
    assert_eq!([&call["booked"], &call["arrived"]], [10, 10]);
}

#[test]
fn a_test_interchange_is_skipped_but_a_dry_run_tries_it() {
    let server = terminal(json!([booking("B1", "NLRTM", 2)]));
    let file = interchange(&[coparn(1, "B1", "")]).replacen("+7'", "+7++++++1'", 1);

    let answers = ["/edi?dry_run=true", "/edi"].map(|path| server.send("POST", path, file.as_bytes()).ok());

    assert_eq!(answers.each_ref().map(outcomes), [["applied"], ["skipped"]]);
    assert_eq!(server.list("/calls/V1/bookings", "bookings").len(), 1);
}

#[test]
fn a_gate_in_keeps_all_its_classes_says_if_it_has_no_time_and_is_skipped_at_another_place() {
    let server = Server::on(&Database::create(), &["--place", "deham"]);
    server.block("A", [10, 4, 4]);
    server.call("V1", &["A"], json!([booking("B1", "NLRTM", 2)]));
    let undated = codeco(1, "DGS+IMD+3'DGS+IMD+8'").replace("DTM+7:202603020814:203", "FTX+AAA");

    let answer = server.edi(&[undated, codeco(2, "LOC+165+NLRTM'")]);

    assert_eq!(outcomes(&answer), ["applied", "skipped"]);
    assert!(answer["messages"][0]["warnings"].to_string().contains("time of import"));
    let standing = &server.boxes("A")[0];
    assert_eq!([&standing["imo_class"], &standing["other_imo_classes"]], [&json!("3"), &json!(["8"])]);
}
