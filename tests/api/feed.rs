//! The event feed, while two replicas write to it.

use std::io::{BufRead, BufReader};
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::{Database, Server, booking, number};

const WRITERS: u32 = 4;
const TRUCKS_EACH: u32 = 12;
/// The block that is created when all trucks have come.
const LAST: &str = "LAST";

/// Gives what `follow` read during the writing, and the whole feed afterwards.
fn while_writing(follow: impl Fn(&[Server; 2], &mut Vec<Value>)) -> (Vec<Value>, Vec<Value>) {
    let database = Database::create();
    let replicas = [Server::on(&database, &[]), Server::on(&database, &[])];
    // Each writer has its own block, so that only the feed puts them in order.
    let write = |writer: u32| {
        let (replica, id) = (&replicas[writer as usize % 2], format!("W{writer}"));
        replica.block(&id, [4, 3, 3]);
        replica.call(&id, &[&id], json!([booking(&id, "NLRTM", TRUCKS_EACH)]));
        (0..TRUCKS_EACH).for_each(|truck| drop(replica.arrive(&id, writer * 100 + truck).ok()));
    };
    let mut seen = Vec::new();
    std::thread::scope(|scope| {
        let writers: Vec<_> = (0..WRITERS).map(|writer| scope.spawn(move || write(writer))).collect();
        scope.spawn(|| {
            let failures = writers.into_iter().filter_map(|writer| writer.join().err()).count();
            replicas[0].block(LAST, [1, 1, 1]);
            assert_eq!(failures, 0);
        });
        while seen.last().is_none_or(|event: &Value| event["block"] != LAST) {
            follow(&replicas, &mut seen);
        }
    });
    let all = replicas[1].list("/events?limit=500", "events");
    assert_eq!(all.iter().filter(|event| event["kind"] == "container.arrived").count() as u32, WRITERS * TRUCKS_EACH);
    (seen, all)
}

fn cursor(seen: &[Value]) -> String {
    seen.last().map_or("0".into(), |event| event["id"].to_string())
}

#[test]
fn the_cursor_never_skips_or_repeats_an_event() {
    let (seen, all) = while_writing(|replicas, seen| {
        let page = replicas[seen.len() % 2].get(&format!("/events?after={}&limit=5", cursor(seen))).ok();
        seen.extend(page["events"].as_array().unwrap().clone());
        assert_eq!(page["next"], cursor(seen));
    });
    assert_eq!(seen, all);
}

#[test]
fn a_stream_that_resumes_on_another_replica_never_skips_or_repeats_an_event() {
    /// Odd, so that each connection goes to the other replica.
    const EVENTS_PER_CONNECTION: usize = 7;
    let agent =
        ureq::Agent::config_builder().proxy(None).timeout_global(Some(Duration::from_secs(120))).build().new_agent();
    let (seen, all) = while_writing(|replicas, seen| {
        let request = agent.get(format!("{}/events/stream?after=0", replicas[seen.len() % 2].url));
        let body = request.header("last-event-id", cursor(seen)).call().unwrap().into_body();
        let mut lines = BufReader::new(body.into_reader()).lines().map(Result::unwrap);
        let mut field = |name: &str| lines.find_map(|line| Some(line.strip_prefix(name)?.trim().to_owned())).unwrap();
        for _ in 0..EVENTS_PER_CONNECTION {
            let id = field("id:");
            seen.push(serde_json::from_str(&field("data:")).unwrap());
            assert_eq!(id, cursor(seen));
            if seen[seen.len() - 1]["block"] == LAST {
                break;
            }
        }
    });
    assert_eq!(seen, all);
}

#[test]
fn the_cursor_latest_passes_over_the_past() {
    let server = Server::start();
    server.block("OLD", [1, 1, 1]);
    let now = server.get("/events?after=latest").ok();
    server.block("NEW", [1, 1, 1]);

    let events = server.list(&format!("/events?after={}", now["next"].as_str().unwrap()), "events");
    assert_eq!(Vec::from_iter(events.iter().map(|event| &event["block"])), ["NEW"]);
}

/// The lines of a stream's first frame.
fn first_frame(server: &Server, after: &str) -> Vec<String> {
    let agent =
        ureq::Agent::config_builder().proxy(None).timeout_global(Some(Duration::from_secs(120))).build().new_agent();
    let body = agent.get(format!("{}/events/stream?after={after}", server.url)).call().unwrap().into_body();
    BufReader::new(body.into_reader()).lines().map(Result::unwrap).take_while(|line| !line.is_empty()).collect()
}

#[test]
fn a_stream_from_the_latest_opens_with_its_place_and_a_cursor_past_the_end_is_warned_of() {
    let server = Server::start();
    server.block("OLD", [1, 1, 1]);
    let latest = server.get("/events?after=latest").ok();

    assert_eq!(first_frame(&server, "latest"), [format!("id: {}", latest["next"].as_str().unwrap())]);
    let (page, frame) = (server.get("/events?after=99").ok(), first_frame(&server, "99"));
    assert!(page["warnings"][0].as_str().unwrap().contains("past the end") && latest["warnings"].is_null());
    assert_eq!(frame, ["event: warning".into(), format!("data: {}", json!({"warnings": page["warnings"]}))]);
}

#[test]
fn a_compact_event_holds_only_what_a_booking_lost_and_gained() {
    let server = Server::on(&Database::create(), &["--compact-booking-events"]);
    server.open_yard();
    let book = |announced: u32, heavy: u32| {
        let (mut usual, mut other) = (booking("B1", "NLRTM", 60 - heavy), booking("B1", "NLRTM", heavy));
        (usual["announced"], other["weight_kg"]) = (json!(Vec::from_iter((0..announced).map(number))), json!(20000));
        server.post("/calls/V1/bookings", json!({"bookings": [usual, other]})).ok();
    };
    book(30, 1);

    book(31, 2);

    let event = server.list("/events", "events").pop().unwrap();
    let brief = |side: &str| {
        let entries = event["detail"][side].as_array().unwrap().iter();
        Value::from_iter(entries.map(|entry| json!([entry["weight_kg"], entry["count"], entry["announced"]])))
    };
    assert_eq!((&event["kind"], brief("removed")), (&json!("booking.changed"), json!([[12000, 1, []]])));
    assert_eq!(brief("added"), json!([[12000, 0, [number(30)]], [20000, 1, []]]));
}
