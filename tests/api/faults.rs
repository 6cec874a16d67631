//! No answer is lost or given twice, whatever dies, and the service comes back unaided.

use std::io::Write;
use std::net::TcpStream;
use std::path::Path;
use std::sync::Mutex;
use std::thread::scope;

use rustix::process::Signal;
use serde_json::json;

use crate::support::faults::{Hold, complaint_of, open_yard, signal, truck, until};
use crate::support::relay::Relay;
use crate::support::{Database, Server, sql, stackplan};

fn postmaster(dir: &Path) -> u32 {
    std::fs::read_to_string(dir.join("postgres/postmaster.pid")).unwrap().lines().next().unwrap().parse().unwrap()
}

fn connect(server: &Server) -> std::io::Result<TcpStream> {
    TcpStream::connect(server.url.trim_start_matches("http://"))
}

#[test]
fn a_killed_service_keeps_what_it_answered_and_nothing_of_what_it_did_not() {
    let dir = tempfile::tempdir().unwrap();
    let server = Server::in_dir(dir.path());
    server.open_yard();
    let first = server.insist(1);
    let hold = Hold::events(&Database::private(dir.path()));
    scope(|scope| {
        let second = scope.spawn(|| server.try_truck(2));
        hold.until_waiting(1);
        signal(server.process.id(), Signal::KILL);
        assert!(second.join().unwrap().is_none());
    });

    let server = Server::in_dir(dir.path());

    assert_eq!(server.insist(1), first);
    server.assert_holds(std::slice::from_ref(&first));
    server.assert_holds(&[first, server.insist(2)]);
}

#[test]
fn gates_lose_no_answer_while_postgres_is_killed_and_comes_back() {
    let dir = tempfile::tempdir().unwrap();
    let server = Server::in_dir(dir.path());
    server.open_yard();
    let answers = Mutex::new(Vec::new());
    let gate = |first: u32| {
        for serial in first..first + 10 {
            let answer = server.insist(serial);
            let mut answers = answers.lock().unwrap();
            answers.push(answer);
            if answers.len() == 5 || answers.len() == 18 {
                signal(postmaster(dir.path()), Signal::KILL);
            }
        }
    };
    let first_postmaster = postmaster(dir.path());

    scope(|scope| {
        for first in [100, 200, 300] {
            scope.spawn(move || gate(first));
        }
    });

    let serves = |path| server.get(path).status == 200;
    until("Postgres is back", || serves("/readyz") && postmaster(dir.path()) != first_postmaster && serves("/blocks"));
    server.assert_holds(&answers.into_inner().unwrap());
}

#[test]
fn a_second_service_cannot_share_a_data_directory() {
    let dir = tempfile::tempdir().unwrap();
    let first = Server::in_dir(dir.path());

    let complaint = complaint_of(stackplan().args(["serve", "--listen", "127.0.0.1:0", "--data-dir"]).arg(dir.path()));

    assert!(complaint.contains("another stackplan is using"), "{complaint}");
    first.get("/readyz").ok();
}

#[test]
fn a_client_that_hangs_up_is_received_once_or_not_at_all() {
    let (database, server) = open_yard(&[]);
    let request = |serial: u32| {
        let body = truck("B1", serial).to_string();
        let headers = format!("Host: localhost\r\nIdempotency-Key: truck-{serial}\r\nContent-Length: {}", body.len());
        format!("POST /arrivals HTTP/1.1\r\n{headers}\r\n\r\n{body}")
    };
    connect(&server).unwrap().write_all(request(1).trim_end_matches('}').as_bytes()).unwrap();
    let (hold, mut whole) = (Hold::events(&database), connect(&server).unwrap());
    whole.write_all(request(2).as_bytes()).unwrap();
    hold.until_waiting(1);

    drop(whole);
    hold.release();

    until("the abandoned arrival is recorded", || !server.boxes("A1").is_empty());
    server.assert_holds(&[server.insist(2)]);
}

#[test]
fn while_the_database_is_away_the_gate_is_told_to_retry_and_no_restart_is_needed() {
    let (database, server) = open_yard(&[]);
    let first = server.insist(1);
    let allow =
        |is_on: bool| Database::administer(&format!("ALTER DATABASE {} ALLOW_CONNECTIONS {is_on}", database.name()));
    allow(false);
    database.evict();

    for reply in [server.try_truck(2).unwrap(), server.get("/readyz"), server.get("/blocks/A1/state")] {
        assert_eq!(reply.header("retry-after"), "1");
        reply.refused(503, "database_away");
    }
    server.get("/healthz").ok();

    allow(true);
    server.get("/readyz").ok();
    server.assert_holds(&[first, server.insist(2)]);
}

#[test]
fn connections_that_fall_silent_are_given_up_and_replaced() {
    const GATE_CONNECTIONS: u32 = 12;
    let (database, direct) = open_yard(&[]);
    let relay = Relay::to(&database);
    let (server, hold) = (&Server::on(&relay.database, &[]), Hold::events(&database));
    scope(|scope| {
        let gates = Vec::from_iter((0..GATE_CONNECTIONS).map(|serial| scope.spawn(move || server.try_truck(serial))));
        hold.until_waiting(GATE_CONNECTIONS.into());
        relay.fall_silent();
        hold.release();
        for gate in gates {
            gate.join().unwrap().unwrap().refused(503, "overloaded");
        }
    });

    direct.assert_holds(&[server.insist(1)]);
}

#[test]
fn sigterm_answers_the_trucks_in_hand_ends_streams_and_takes_no_more() {
    let (database, mut server) = open_yard(&[]);
    let mut stream = connect(&server).unwrap();
    stream.write_all(b"GET /events/stream HTTP/1.1\r\nHost: localhost\r\n\r\n").unwrap();
    stream.peek(&mut [0]).unwrap();
    let hold = Hold::events(&database);

    let answer = scope(|scope| {
        let in_hand = scope.spawn(|| server.try_truck(1));
        // The stream waits for the same lock.
        hold.until_waiting(2);
        signal(server.process.id(), Signal::TERM);
        until("the port is closed", || connect(&server).is_err());
        hold.release();
        in_hand.join().unwrap().unwrap().ok()
    });

    assert!(server.process.wait().unwrap().success());
    assert!(!server.log().contains("did not finish"));
    Server::on(&database, &[]).assert_holds(&[answer]);
}

#[test]
fn a_full_queue_sheds_trucks_and_serves_those_it_took() {
    let (database, server) = open_yard(&["--gate-queue", "2"]);
    let (server, hold) = (&server, Hold::events(&database));

    let [first, second] = scope(|scope| {
        let taken = [1, 2].map(|serial| scope.spawn(move || server.insist(serial)));
        hold.until_waiting(2);
        let shed = server.try_truck(3).unwrap();
        assert_eq!(shed.header("retry-after"), "1");
        shed.refused(503, "overloaded");
        let metrics = server.get("/metrics").text;
        assert!(metrics.contains("stackplan_shed_total 1\n") && metrics.contains("stackplan_gate_queue 2\n"));
        hold.release();
        taken.map(|gate| gate.join().unwrap())
    });

    server.assert_holds(&[first, second, server.insist(3)]);
}

#[test]
fn an_idempotency_key_is_forgotten_after_the_stated_hours_and_not_before() {
    let (database, server) = open_yard(&[]);
    let answers = [server.insist(1), server.insist(2)];
    for (key, hours) in [("truck-1", 169), ("truck-2", 167)] {
        let age = format!("UPDATE idempotency_keys SET created_at = now() - interval '{hours} h' WHERE key = '{key}'");
        sql(&database.url, &age).unwrap();
    }

    // A replica tidies as it starts.
    let _replica = Server::on(&database, &[]);
    until("a key has expired", || sql(&database.url, "SELECT FROM idempotency_keys").unwrap() < 2);

    server.try_truck(1).unwrap().refused(409, "already_in_yard");
    assert_eq!(server.insist(2), answers[1]);
    let reused = server.with("idempotency-key", "truck-1").post("/arrivals", truck("B1", 3));
    assert_eq!(reused.ok()["booking"], json!("B1"));
}
