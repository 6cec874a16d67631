//! Several services on one database.

use std::thread::scope;

use rustix::process::Signal;
use serde_json::{Value, json};

use crate::support::faults::{Hold, complaint_of, eventually, signal};
use crate::support::{Database, Reply, Server, booking, sql, stackplan};

fn pair() -> (Database, [Server; 2]) {
    let database = Database::create();
    let replicas = [Server::on(&database, &[]), Server::on(&database, &[])];
    (database, replicas)
}

#[test]
fn replicas_that_start_together_migrate_once_and_share_one_admin_key() {
    let (database, secret) = (Database::create(), "one-secret-for-all-replicas");

    let replicas = scope(|scope| {
        let starting = [(); 4].map(|()| scope.spawn(|| Server::on(&database, &["--admin-key", secret])));
        starting.map(|replica| replica.join().unwrap())
    });

    for replica in &replicas {
        assert_eq!(replica.with_key(secret).list("/keys", "keys").len(), 1);
    }
}

#[test]
fn an_older_stackplan_refuses_a_database_that_a_newer_one_has_migrated() {
    let database = Database::create();
    drop(Server::on(&database, &[]));
    let later = "INSERT INTO _sqlx_migrations (version, description, success, checksum, execution_time)
                 VALUES (9999, 'later', true, '', 0)";
    sql(&database.url, later).unwrap();

    let complaint =
        complaint_of(stackplan().args(["serve", "--listen", "127.0.0.1:0", "--database-url", &database.url]));

    assert!(complaint.contains("a newer stackplan"), "{complaint}");
}

#[test]
fn retries_that_race_on_two_replicas_all_get_the_one_answer() {
    let (database, replicas) = pair();
    replicas[0].open_yard();
    let hold = Hold::events(&database);

    let answers = scope(|scope| {
        let retries = [0, 1, 0, 1].map(|index| &replicas[index]).map(|replica| scope.spawn(|| replica.insist(1)));
        hold.until_waiting(4);
        hold.release();
        retries.map(|retry| retry.join().unwrap())
    });

    assert!(answers.iter().all(|answer| *answer == answers[0]), "{answers:?}");
    replicas[1].assert_holds(&answers[..1]);
}

#[test]
fn one_box_that_races_into_two_blocks_stands_in_one() {
    let (database, [first, second]) = pair();
    first.open_yard();
    first.block("A2", [2, 2, 2]);
    first.call("V2", &["A2"], json!([booking("B2", "SGSIN", 1)]));
    let hold = Hold::events(&database);

    scope(|scope| {
        let winner = scope.spawn(|| first.arrive("B1", 1));
        hold.until_waiting(1);
        let loser = scope.spawn(|| second.arrive("B2", 1));
        hold.until_waiting(2);
        hold.release();
        winner.join().unwrap().ok();
        loser.join().unwrap().refused(409, "already_in_yard");
    });

    assert_eq!((first.boxes("A1").len(), first.boxes("A2").len()), (1, 0));
}

#[test]
fn a_replica_takes_over_the_truck_of_one_that_was_killed() {
    let (database, [doomed, survivor]) = pair();
    doomed.open_yard();
    let first = doomed.insist(1);
    let hold = Hold::events(&database);
    scope(|scope| {
        scope.spawn(|| doomed.try_truck(2));
        hold.until_waiting(1);
        signal(doomed.process.id(), Signal::KILL);
    });
    hold.release();

    assert_eq!(survivor.insist(1), first);
    survivor.assert_holds(&[first, survivor.insist(2)]);
}

/// The body of a success, or `None` if the call had closed.
fn unless_closed(send: impl Fn() -> Reply) -> Option<Value> {
    let reply = eventually("the request is answered", || Some(send()).filter(|reply| reply.status != 503));
    (reply.json["code"] != "call_closed").then(|| reply.ok())
}

#[test]
fn arrivals_amendments_and_load_outs_on_shared_blocks_never_deadlock_or_lose_a_box() {
    let (_database, replicas) = pair();
    // The calls name their blocks in opposite orders, which invites a deadlock.
    let calls = [("V0", ["A1", "A2"]), ("V1", ["A2", "A1"]), ("V2", ["A2", "A3"]), ("V3", ["A3", "A1"])];
    ["A1", "A2", "A3"].into_iter().for_each(|block| replicas[0].block(block, [6, 3, 4]));
    calls.iter().for_each(|(call, blocks)| replicas[0].call(call, blocks, json!([booking("B", "NLRTM", 12)])));
    let post =
        |turn: u32, path: &str, body: Value| unless_closed(|| replicas[turn as usize % 2].post(path, body.clone()));
    let arrive = |call: &str, serial: u32| {
        let containers = json!([{"number": crate::support::number(serial)}]);
        post(serial, "/arrivals", json!({"call": call, "booking": "B", "containers": containers}))
    };
    let gate = |call: &str, first: u32| (first..first + 8).filter_map(|serial| arrive(call, serial)).count();
    let planner = |call: &str| {
        for count in 1..=4 {
            post(count, &format!("/calls/{call}/bookings"), json!({"bookings": [booking("C", "SGSIN", count)]}));
        }
        let work = post(0, &format!("/calls/{call}/load-out"), json!({})).unwrap();
        work["moves"].as_array().unwrap().iter().filter(|step| step["kind"] == "load").count()
    };

    scope(|scope| {
        let work = |((call, _), index): ((&'static str, _), u32)| {
            (scope.spawn(move || gate(call, index * 100)), scope.spawn(move || planner(call)))
        };
        for (received, loaded) in Vec::from_iter(calls.into_iter().zip(0..).map(work)) {
            assert_eq!(received.join().unwrap(), loaded.join().unwrap());
        }
    });

    assert_eq!(replicas[0].list("/containers", "containers"), [] as [Value; 0]);
    assert!(replicas.iter().all(|replica| !replica.log().contains("deadlock")));
}
