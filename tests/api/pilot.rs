//! Following another system's moves, the twin, and the report.

use std::time::Duration;

use serde_json::{Value, json};

use crate::support::{Client, Database, Server, booking, number};

pub fn at(minutes: u32) -> String {
    format!("2026-03-02T{:02}:{:02}:00Z", 8 + minutes / 60, minutes % 60)
}

/// In block A, whose stacks are given as bay, row and tier.
pub fn moved(minutes: u32, kind: &str, serial: u32, to: Option<[u16; 3]>) -> Value {
    let to = to.map(|[bay, row, tier]| json!({"block": "A", "bay": bay, "row": row, "tier": tier}));
    json!({"at": at(minutes), "kind": kind, "container": number(serial), "to": to})
}

pub fn received(minutes: u32, serial: u32, booking: &str, to: [u16; 3]) -> Value {
    let mut one = moved(minutes, "receive", serial, Some(to));
    one["booking"] = booking.into();
    one
}

/// The terminal puts the box for Singapore on that for Hamburg, which loads first, and has to move it two bays aside.
fn clumsy_ship() -> Vec<Value> {
    vec![
        received(0, 1, "HAM", [1, 1, 1]),
        received(1, 2, "SIN", [1, 1, 2]),
        moved(60, "relocate", 2, Some([3, 1, 1])),
        moved(62, "load", 1, None),
        moved(64, "load", 2, None),
    ]
}

pub fn set_up(server: &Client) {
    server.block_with("A", [4, 2, 3], json!({"strategy": "category"}));
    server.call("V1", &["A"], json!([booking("HAM", "DEHAM", 1), booking("SIN", "SGSIN", 1)]));
}

impl Client {
    pub fn follow(&self, moves: &[Value]) -> Value {
        self.post("/moves", json!({"moves": moves})).ok()
    }

    /// Once the twin has caught up.
    pub fn pilot_report(&self, query: &str) -> Value {
        for _ in 0..120 {
            let reply = self.get(&format!("/report{query}"));
            if reply.status != 202 {
                return reply.ok();
            }
            std::thread::sleep(Duration::from_millis(100));
        }
        panic!("the twin did not catch up");
    }
}

fn figures(work: &Value) -> (u64, u64, f64) {
    (work["boxes"].as_u64().unwrap(), work["relocations"].as_u64().unwrap(), work["avoidable_s"].as_f64().unwrap())
}

#[test]
fn a_followed_ship_is_counted_exactly_closes_with_its_last_box_and_is_played_by_the_twin() {
    let server = Server::start();
    set_up(&server);

    let taken = server.follow(&clumsy_ship());

    assert_eq!((&taken["recorded"], &taken["warnings"]), (&5.into(), &json!([])));
    assert_eq!(server.get("/calls/V1").ok()["status"], "loaded");
    let report = server.pilot_report("?rate=3600");
    // One rehandle, and two bays travelled three times.
    assert_eq!(figures(&report["actual"]), (2, 1, 132.0));
    let (boxes, relocations, avoidable_s) = figures(&report["stackplan"]);
    assert_eq!((boxes, relocations, &report["verdict"]), (2, 0, &"too_early_to_tell".into()));
    assert!((report["saved"]["money"].as_f64().unwrap() - (132.0 - avoidable_s)).abs() < 1e-6);
    assert_eq!(report["days"][0]["relocations"], json!({"pickups": 0, "loading": 1, "housekeeping": 0}));
    assert_eq!(figures(&server.pilot_report(&format!("?until={}", at(30)))["actual"]), (2, 0, 0.0));
    let chosen = server.list(&format!("/containers/{}", number(2)), "twin_moves");
    assert!(chosen[0]["label"] != "A-01-01-2" && chosen[0]["reason"].is_string() && chosen[1]["kind"] == "load");
    server.get(&format!("/report?from={}&until={}", at(2), at(1))).refused(422, "invalid_value");
}

#[test]
fn a_move_to_nowhere_is_named_and_those_around_it_are_recorded_once_however_often_they_come() {
    let server = Server::start();
    set_up(&server);
    let mut moves = clumsy_ship()[..2].to_vec();
    moves.insert(
        1,
        json!({"at": at(0), "kind": "receive", "container": number(7), "to": {"block": "Z", "bay": 1, "row": 1}}),
    );
    moves.push(moved(2, "relocate", 2, Some([9, 1, 1])));

    let tried = server.post("/moves?dry_run=true", json!({"moves": moves})).ok();
    assert_eq!((&tried["recorded"], server.boxes("A").len()), (&2.into(), 0));
    let first = server.follow(&moves);
    let again = server.follow(&moves);

    assert_eq!(first, tried);
    let named = Vec::from_iter(first["errors"].as_array().unwrap().iter().map(|error| error["index"].clone()));
    assert_eq!(named, [1, 3]);
    assert!(first["errors"][0]["detail"].as_str().unwrap().contains("no block \"Z\""), "{first}");
    assert_eq!([&again["recorded"], &again["repeated"], &again["refused"]], [0, 2, 2]);
    assert_eq!(figures(&server.pilot_report("")["actual"]).0, 2);
}

#[test]
fn a_gap_is_mended_with_a_warning_and_the_late_move_puts_the_record_right() {
    let server = Server::start();
    set_up(&server);
    let [first, second, aside, load, _] = &clumsy_ship()[..] else { unreachable!() };

    let floating = server.follow(std::slice::from_ref(second));
    assert!(floating["warnings"][0].as_str().unwrap().contains("cannot stand at"), "{floating}");
    assert_eq!(server.label_of(2), "A-01-01-1");
    server.follow(std::slice::from_ref(first));
    assert_eq!([server.label_of(1), server.label_of(2)], ["A-01-01-1", "A-01-01-2"]);
    let buried = server.follow(std::slice::from_ref(load));
    server.follow(std::slice::from_ref(aside));

    assert!(buried["warnings"][0].as_str().unwrap().contains("a move of it is missing"), "{buried}");
    assert_eq!((server.label_of(2), server.boxes("A").len()), ("A-03-01-1".into(), 1));
}

#[test]
fn a_move_history_is_read_in_either_order_with_its_bad_rows_named() {
    let server = Server::start();
    server.block_with("A", [4, 2, 3], json!({"bay_numbers": "odd_even"}));
    server.call("V1", &["A"], json!([booking("HAM", "DEHAM", 1)]));
    let [export, import] = [1, 2].map(number);
    let file = format!(
        "Time Completed;Move Kind;Unit Nbr;Category;Type ISO;Voyage;Booking;To Position\n\
         2026-03-02 11:00;YARD;{import};Import;45G1;;;A-06-02-1\n\
         2026-03-02 10:30;YARD;{import};Import;45G1;;;B-06-02-1\n\
         2026-03-02 10:15;DANCE;{import};Import;45G1;;;A-06-02-1\n\
         2026-03-02 10:00;DSCH;{import};Import;45G1;V1;;A-06-01-1\n\
         2026-03-02 09:00;RECV;{export};Export;22G1;V1;HAM;A-03-01-1\n"
    );

    let taken = server.send("POST", "/moves", file.as_bytes()).ok();

    let mut rows =
        Vec::from_iter(taken["errors"].as_array().unwrap().iter().map(|error| error["row"].as_u64().unwrap()));
    rows.sort_unstable();
    assert_eq!((&taken["recorded"], rows), (&3.into(), vec![3, 4]), "{taken}");
    assert_eq!([server.label_of(1), server.label_of(2)], ["A-03-01-1", "A-06-02-1"]);
    assert_eq!(server.get("/calls/V1").ok()["arrived"], 1);
}

#[test]
fn the_twin_goes_on_after_a_kill_as_if_there_had_been_none() {
    let undisturbed = Server::start();
    set_up(&undisturbed);
    undisturbed.follow(&clumsy_ship());
    let database = Database::create();
    let first = Server::on(&database, &[]);
    set_up(&first);
    first.follow(&clumsy_ship()[..2]);
    first.pilot_report("");

    drop(first);
    let second = Server::on(&database, &[]);
    second.follow(&clumsy_ship());

    let [ours, theirs] = [&second, &undisturbed].map(|server| server.pilot_report(""));
    assert_eq!(
        (&ours["stackplan"], &ours["actual"], &ours["played"]),
        (&theirs["stackplan"], &theirs["actual"], &4.into())
    );
}

#[test]
fn a_twin_that_is_started_again_takes_the_real_stacks_and_keeps_the_figures_so_far() {
    let server = Server::start();
    set_up(&server);
    server.follow(&clumsy_ship()[..2]);
    server.pilot_report("");

    server.post("/twin", json!({})).ok();
    server.follow(&clumsy_ship());

    let report = server.pilot_report("");
    assert_eq!((figures(&report["stackplan"]).1, &report["played"]), (1, &4.into()));
    server.delete("/twin").ok();
    assert_eq!(server.pilot_report("")["twin_started_at"], Value::Null);
}

#[test]
fn a_followed_block_gets_no_orders_until_it_is_live_and_the_echo_of_a_live_move_counts_once() {
    let server = Server::start();
    set_up(&server);
    let follows = |following: bool| server.block_with("A", [4, 2, 3], json!({"following": following}));
    let truck = json!({"booking": "SIN", "arrived_at": at(5), "containers": [{"number": number(2)}]});
    follows(true);
    server.follow(&clumsy_ship()[..1]);

    let refusal = server.post("/arrivals", truck.clone()).refused(409, "no_room");
    server.post("/pickups", json!({"container": number(1)})).refused(409, "in_use");
    follows(false);
    let placed = server.post("/arrivals", truck).ok()["placements"][0].take();
    let slot = ["bay", "row", "tier"].map(|name| placed[name].as_u64().unwrap() as u16);
    let echo = server.follow(&[received(9, 2, "SIN", slot)]);

    assert!(refusal["detail"].as_str().unwrap().contains("another system runs blocks A"), "{refusal}");
    assert_eq!([&echo["recorded"], &echo["repeated"]], [0, 1]);
    assert_eq!(server.pilot_report("")["days"][0]["received"], 2);
}

#[test]
fn the_managers_day_needs_no_pilot() {
    let server = Server::start();
    server.block_with("A", [4, 2, 3], json!({"confirm_jobs": true}));
    server.call("V1", &["A"], json!([booking("HAM", "DEHAM", 1)]));
    server.arrive("HAM", 1).ok();
    server.work_off("A");

    let report = server.pilot_report("");

    let day = &report["days"][0];
    assert_eq!((&day["received"], &day["timed_trucks"], &day["fill"]), (&1.into(), &1.into(), &(1.0 / 24.0).into()));
    assert_eq!((&report["verdict"], &report["twin_started_at"]), (&"not_compared".into(), &Value::Null));
}

#[test]
fn a_box_that_goes_on_another_ship_leaves_its_own_call_open_and_a_move_in_the_future_is_refused() {
    let server = Server::start();
    set_up(&server);
    server.call("V2", &["A"], json!([]));
    let mut load = moved(5, "load", 1, None);
    load["call"] = "V2".into();
    let mut slip = load.clone();
    slip["at"] = "2126-03-02T08:04:00Z".into();
    server.follow(&clumsy_ship()[..1]);

    let refused = server.follow(&[slip]);
    server.follow(&[load]);

    assert!(refused["errors"][0]["detail"].as_str().unwrap().contains("in the future"), "{refused}");
    assert_eq!(["V1", "V2"].map(|id| server.get(&format!("/calls/{id}")).ok()["status"].take()), ["open", "loaded"]);
}

#[test]
fn a_box_whose_answer_was_lost_stands_where_the_feed_says_and_counts_once() {
    let server = Server::start();
    set_up(&server);
    server
        .post("/arrivals", json!({"booking": "SIN", "arrived_at": at(5), "containers": [{"number": number(2)}]}))
        .ok();
    let elsewhere = [received(4, 2, "SIN", [4, 2, 1])];

    let taken = [server.follow(&elsewhere), server.follow(&elsewhere)];

    assert_eq!([&taken[0]["recorded"], &taken[1]["repeated"]], [1, 1]);
    assert_eq!((server.label_of(2), figures(&server.pilot_report("")["actual"]).0), ("A-04-02-1".into(), 1));
}

#[test]
fn the_twin_pays_for_the_trucks_that_come_between_its_loads_as_the_terminal_does() {
    let server = Server::start();
    server.block_with("A", [4, 1, 3], json!({"reefer_bays": [4], "closed_bays": [2, 3]}));
    server.call("V1", &["A"], json!([booking("HAM", "DEHAM", 2)]));
    let mut reefer = moved(61, "receive", 3, Some([4, 1, 1]));
    reefer["size_type"] = "22R1".into();
    let exports = [received(0, 1, "HAM", [1, 1, 1]), received(1, 2, "HAM", [1, 1, 2])];

    server.follow(&[&exports[..], &[moved(60, "load", 2, None), reefer, moved(62, "load", 1, None)]].concat());

    let report = server.pilot_report("");
    assert_eq!([figures(&report["actual"]), figures(&report["stackplan"])], [(3, 0, 12.0); 2]);
}

#[test]
fn the_twin_does_not_go_by_an_appointment_that_was_made_after_the_move() {
    let reason = |booked_at: u32| {
        let server = Server::start();
        server.block_with("A", [4, 2, 3], json!({"strategy": "lookahead"}));
        server.put("/calls/IN", json!({"vessel": "NORDIC STAR", "voyage": "IN", "departs_at": at(60)})).ok();
        server.put("/calls/IN/discharge-list", json!({"containers": [{"number": number(1), "length_ft": 20}]})).ok();
        let window = json!({"container": number(1), "from": "2026-03-20T08:00:00Z", "until": "2026-03-20T10:00:00Z", "at": at(booked_at)});
        server.post("/appointments", window).ok();
        server.follow(&[moved(30, "discharge", 1, Some([1, 1, 1]))]);
        server.pilot_report("");
        server.list(&format!("/containers/{}", number(1)), "twin_moves")[0]["reason"].clone()
    };

    assert_ne!(reason(0), reason(90));
}
