//! Trucks that come for boxes, and holds.

use serde_json::{Value, json};

use super::terminal;
use crate::support::{Server, number};

/// Box 1 lies under 2, and 3 stands by itself. Boxes 1 and 3 share a bill.
fn yard(settings: Value) -> Server {
    let server = terminal([1, 3, 3], settings);
    server.stand_imports(&[(1, 1, 1, "B1"), (2, 1, 2, "B2"), (3, 2, 1, "B1")]);
    server
}

fn kinds(pickup: &Value) -> Vec<&str> {
    pickup["moves"].as_array().unwrap().iter().map(|lift| lift["kind"].as_str().unwrap()).collect()
}

#[test]
fn a_named_box_is_dug_out_and_a_truck_for_a_bill_gets_its_easiest() {
    let server = yard(json!({}));
    let preview = server.post("/pickups?dry_run=true", json!({"container": number(1)})).ok();
    assert_eq!((kinds(&preview), server.boxes("A").len()), (vec!["relocate", "deliver"], 3));

    let [first, second] = [0, 1].map(|_| server.post("/pickups", json!({"bill": "b1", "length_ft": 20})).ok());

    assert_eq!((&first["container"], kinds(&first)), (&json!(number(3)), vec!["deliver"]));
    assert_eq!((&second["container"], &second["relocations"]), (&json!(number(1)), &json!(1)));
    server.post("/pickups", json!({"bill": "B1"})).refused(409, "not_in_yard");
    assert_eq!(server.list("/pickups", "pickups"), [second, first]);
}

#[test]
fn a_box_that_is_absent_aboard_held_or_gone_is_refused_in_so_many_words_and_nothing_changes() {
    let server = yard(json!({}));
    server.put_list(json!([super::listed(8, "B8")]));
    server.pick_up(3).ok();
    server.post("/holds", json!({"bill": "B1", "hold": "customs"})).ok();
    let before = (server.boxes("A"), server.kinds_in_feed());

    for (serial, code, words) in [
        (9, "not_in_yard", "is not in the yard"),
        (8, "not_in_yard", "still aboard"),
        (3, "not_in_yard", "has gone"),
        (1, "held", "customs"),
    ] {
        let detail = server.pick_up(serial).refused(409, code)["detail"].take();
        assert!(detail.as_str().unwrap().contains(words), "{detail}");
    }
    server.post("/pickups", json!({"bill": "B1"})).refused(409, "held");
    server.post("/pickups", json!({"container": number(2), "bill": "B1"})).refused(422, "invalid_value");
    server.post(&format!("/containers/{}/gate-out", number(1)), json!({})).refused(409, "held");

    assert_eq!((server.boxes("A"), server.kinds_in_feed()), before);
}

#[test]
fn a_bills_truck_passes_over_a_held_box_and_each_hold_is_lifted_by_its_name() {
    let server = yard(json!({}));
    for hold in ["customs", "freight"] {
        server.post("/holds", json!({"container": number(3), "hold": hold})).ok();
    }

    assert_eq!(server.post("/pickups", json!({"bill": "B1"})).ok()["container"], number(1));

    server.delete(&format!("/holds?container={}&hold=Customs", number(3))).ok();
    assert_eq!(server.in_yard(3)["holds"], json!(["freight"]));
    server.delete("/holds?bill=B1").ok();
    server.pick_up(3).ok();
}

#[test]
fn where_cranes_confirm_two_trucks_get_two_boxes_and_a_late_hold_calls_one_off() {
    let server = yard(json!({"confirm_jobs": true}));
    let [first, second] = ["T1", "T2"].map(|truck| server.post("/pickups", json!({"bill": "B1", "truck": truck})).ok());
    assert_eq!([&first["container"], &second["container"]], [&json!(number(3)), &json!(number(1))]);
    let job = server.jobs("A").remove(0);
    assert_eq!([&job["purpose"], &job["truck"], &job["bill"]], ["pickup", "T1", "B1"]);
    server.pick_up(3).refused(409, "in_use");

    let held = server.post("/holds", json!({"container": number(1), "hold": "customs"})).ok();

    assert!(held["warnings"][0].as_str().unwrap().contains("called off"), "{held}");
    assert_eq!(server.work_off("A").len(), 1);
    assert_eq!(server.get(&format!("/pickups/{}", second["id"].as_str().unwrap())).ok()["voided"], true);
    assert_eq!(server.boxes("A").len(), 2);
}

#[test]
fn a_withdrawn_pick_up_puts_the_box_back_and_teaches_the_forecast_nothing() {
    let server = yard(json!({}));
    let before = server.in_yard(3);
    let path = format!("/pickups/{}", server.pick_up(3).ok()["id"].as_str().unwrap());
    assert_eq!(server.get("/visits").ok()["own"], 1);

    for _ in 0..2 {
        assert_eq!(server.delete(&path).ok()["voided"], true);
    }

    assert_eq!((server.in_yard(3), &server.get("/visits").ok()["own"]), (before, &json!(0)));
}

#[test]
fn a_pick_up_that_is_sent_twice_with_its_key_takes_one_box() {
    let server = yard(json!({}));
    let keyed = server.with("Idempotency-Key", "lane-3");

    let [first, again] = [0, 1].map(|_| keyed.post("/pickups", json!({"bill": "B1"})).ok());

    assert_eq!((first, server.boxes("A").len()), (again, 2));
}

#[test]
fn trucks_that_race_for_a_bill_get_each_box_once() {
    let server = yard(json!({}));

    let replies = std::thread::scope(|scope| {
        [0; 6]
            .map(|_| scope.spawn(|| server.post("/pickups", json!({"bill": "B1"}))))
            .map(|truck| truck.join().unwrap())
    });

    let mut given = Vec::from_iter(replies.iter().filter_map(|reply| reply.json["container"].as_str()));
    given.sort_unstable();
    assert_eq!(given, [number(1), number(3)]);
    assert_eq!(replies.iter().filter(|reply| reply.json["code"] == "not_in_yard").count(), 4);
}

#[test]
fn a_box_in_the_way_goes_to_another_block_if_its_own_has_no_room() {
    let server = terminal([1, 1, 2], json!({}));
    server.block("B", [1, 1, 2]);
    server.stand_imports(&[(1, 1, 1, "B1"), (2, 1, 2, "B2")]);

    server.pick_up(1).ok();

    assert_eq!(server.in_yard(2)["block"], "B");
}

#[test]
fn a_lines_empties_of_one_type_come_by_land_and_leave_as_a_pool() {
    let server = terminal([4, 3, 3], json!({}));
    for (serial, line, size_type) in [(1, "MSC", "45G1"), (2, "MSC", "22G1"), (3, "ONE", "45G1"), (4, "MSC", "45R1")] {
        let empty = json!({"number": number(serial), "size_type": size_type, "empty": true, "line": line});
        assert_eq!(server.post("/discharges", json!({"containers": [empty]})).ok()["call"], Value::Null);
    }
    let truck = || server.post("/pickups", json!({"line": "msc", "length_ft": 40}));

    assert_eq!(truck().ok()["container"], number(1));

    truck().refused(409, "not_in_yard");
    assert_eq!(server.in_yard(2)["category"], "storage");
}

#[test]
fn a_truck_for_an_empty_gets_the_body_that_it_asks_for() {
    let server = terminal([4, 3, 3], json!({}));
    for (serial, size_type) in (1..).zip(["42G1", "45G1", "42U1", "42P3", "42T6"]) {
        let empty = json!({"number": number(serial), "size_type": size_type, "empty": true, "line": "MSC"});
        server.post("/discharges", json!({"containers": [empty]})).ok();
    }
    server.patch(&format!("/containers/{}", number(2)), json!({"line": "msc"})).ok();
    let truck = |size_type: &str| server.post("/pickups", json!({"line": "MSC", "size_type": size_type}));

    for (serial, size_type) in [(2, "40HC"), (1, "40DV")] {
        assert_eq!(truck(size_type).ok()["container"], number(serial));
        truck(size_type).refused(409, "not_in_yard");
    }

    truck("40").refused(409, "not_in_yard");
    for (serial, size_type) in [(4, "40FR"), (5, "40TK"), (3, "40OT")] {
        assert_eq!(truck(size_type).ok()["container"], number(serial));
    }
}

#[test]
fn a_truck_for_a_bill_gets_no_transhipment_that_waits_for_its_call() {
    let server = terminal([4, 3, 3], json!({}));
    let one = json!({"number": number(1), "length_ft": 20, "bill": "BL1", "onward_call": "LATER", "port": "SGSIN"});
    server.put_list(json!([one]));
    server.discharge(1).ok();

    server.post("/pickups", json!({"bill": "BL1"})).refused(409, "not_in_yard");
}

#[test]
fn a_box_that_changes_bill_or_is_held_while_its_truck_waits_does_not_leave_in_silence() {
    let server = terminal([4, 3, 3], json!({"confirm_jobs": true}));
    server.stand_imports(&[(1, 1, 1, "BL1")]);
    server.post("/pickups", json!({"bill": "BL1"})).ok();
    let job = format!("/jobs/{}", server.jobs("A")[0]["id"].as_str().unwrap());
    server.post(&format!("{job}/start"), json!({})).ok();

    let rebilled = server.patch(&format!("/containers/{}", number(1)), json!({"bill": "BL2"})).ok();
    server.post("/holds", json!({"container": number(1), "hold": "customs"})).ok();
    let done = server.post(&format!("{job}/done"), json!({})).ok();

    assert!(rebilled["warnings"].to_string().contains("under its old bill"), "{rebilled}");
    assert!(done["warnings"].to_string().contains("although it was held"), "{done}");
}
