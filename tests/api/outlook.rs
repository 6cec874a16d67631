//! The outlook for the next seven days.

use serde_json::{Value, json};

use crate::support::{Client, Server, booking, call_body, number};

/// Monday 2 March 2026 is day 2.
fn at(day: u32, hour: u32) -> String {
    format!("2026-03-{day:02}T{hour:02}:00:00Z")
}

fn likely(parts: &Value, figure: &str) -> Vec<f64> {
    parts.as_array().unwrap().iter().map(|part| part[figure]["likely"].as_f64().unwrap()).collect()
}

/// The first box comes on Monday. The others are booked for Wednesday from 10 to 12, and the ship leaves on Friday.
fn book_for_wednesday(server: &Client, boxes: u32) {
    let mut booked = booking("WED", "SGSIN", boxes);
    booked["expected_at"] = at(4, 10).into();
    booked["expected_until"] = at(4, 12).into();
    let mut call = call_body("V1", &["A"], json!([booking("MON", "DEHAM", 1), booked]));
    call["departs_at"] = at(6, 18).into();
    server.put("/calls/V1", call).ok();
    server
        .post("/arrivals", json!({"booking": "MON", "arrived_at": at(2, 8), "containers": [{"number": number(1)}]}))
        .ok();
}

#[test]
fn booked_boxes_fill_the_yard_from_their_window_until_their_ship_leaves() {
    let server = Server::start();
    server.block("A", [10, 2, 5]);
    server.block("B", [10, 2, 5]);
    book_for_wednesday(&server, 50);

    let outlook = server.get("/outlook").ok();

    let fills = likely(&outlook["days"], "fill");
    assert!(fills[1] < 0.01 && (0.23..=0.26).contains(&fills[3]) && fills[6] == 0.0, "{fills:?}");
    let trucks = likely(&outlook["hours"], "trucks");
    assert_eq!((trucks.len(), &outlook["hours"][50]["from"]), (168, &at(4, 10).into()));
    assert!(trucks[50] + trucks[51] > 40.0 && trucks[..40].iter().all(|&count| count == 0.0), "{trucks:?}");
    let shift = outlook["shifts"].as_array().unwrap().iter().find(|shift| shift["from"] == at(4, 6)).unwrap();
    let hours = likely(&shift["blocks"], "crane_hours");
    assert!((1.5..2.5).contains(&hours[0]) && hours[1] == 0.0, "{shift}");
    assert_eq!((&outlook["warnings"], &outlook["past_weeks"]), (&json!([]), &0.into()));
}

#[test]
fn it_warns_of_each_day_on_which_the_yard_will_not_hold_what_is_due() {
    let server = Server::start();
    server.block("A", [4, 2, 5]);
    book_for_wednesday(&server, 50);

    let warnings = server.list("/outlook", "warnings");

    let days =
        Vec::from_iter(warnings.iter().map(|text| text.as_str().unwrap().split(" the yard will probably not").next()));
    assert_eq!(days, ["On Wednesday 4 March", "On Thursday 5 March", "On Friday 6 March"].map(Some));
}

#[test]
fn a_ship_that_came_last_week_is_expected_again_until_its_list_comes() {
    let server = Server::start();
    server.block("A", [20, 4, 5]);
    let ship = |id: &str, day| {
        server.put(&format!("/calls/{id}"), json!({"vessel": "V", "voyage": id, "departs_at": at(day, 14)})).ok()
    };
    let discharge = |serial: u32, day, call: Option<&str>| {
        let to = json!({"block": "A", "bay": 1 + serial % 20, "row": 1 + serial / 20 % 4});
        json!({"at": at(day, 12), "kind": "discharge", "container": number(serial), "length_ft": 20, "call": call, "to": to})
    };
    ship("LAST", 5);
    let mut moves = Vec::from_iter((0..60).map(|serial| discharge(serial, 5, Some("LAST"))));
    moves.extend((0..60).map(|serial| json!({"at": at(7, 9), "kind": "deliver", "container": number(serial)})));
    moves.extend([discharge(60, 2, None), discharge(61, 9, None)]);
    server.post("/moves", json!({"moves": moves})).ok();
    let fullest = || likely(&server.get("/outlook").ok()["days"], "fill").into_iter().fold(0.0, f64::max);

    let unannounced = fullest();
    ship("NEXT", 12);
    let list = Vec::from_iter((100..110).map(|serial| json!({"number": number(serial), "length_ft": 20})));
    server.put("/calls/NEXT/discharge-list", json!({"containers": list})).ok();
    let listed = fullest();

    assert!((0.1..0.2).contains(&unannounced) && (0.02..0.04).contains(&listed), "{unannounced} {listed}");
}

#[test]
fn shifts_follow_the_pattern_that_is_asked_for_and_an_empty_yard_has_an_outlook_too() {
    let server = Server::start();

    let shifts = server.list("/outlook?shift_starts=7&shift_hours=12", "shifts");

    assert!(
        shifts[1..].iter().all(|shift| ["07", "19"].contains(&&shift["from"].as_str().unwrap()[11..13])),
        "{shifts:?}"
    );
    for query in ["shift_hours=7", "shift_starts=24", "move_minutes=241"] {
        assert_eq!(server.get(&format!("/outlook?{query}")).status, 422);
    }
}

#[test]
fn cranes_are_proposed_for_the_block_and_the_shift_in_which_the_trucks_come() {
    let server = Server::start();
    for block in ["A", "B"] {
        server.block_with(block, [20, 4, 5], json!({"own_crane": false}));
    }
    book_for_wednesday(&server, 150);
    server.put("/cranes/R1", json!({"block": "B"})).ok();
    server.put("/cranes/R2", json!({})).ok();

    let shifts = server.list("/outlook", "shifts");

    let [quiet, busy] = [3, 4].map(|day| shifts.iter().find(|shift| shift["from"] == at(day, 6)).unwrap());
    let cranes = &busy["cranes"];
    assert_eq!(
        [&quiet["cranes"]["needed"], &cranes["proposed"], &busy["blocks"][0]["cranes"], &busy["blocks"][1]["cranes"]],
        [0, 2, 2, 0]
    );
    assert!(cranes["needed"].as_u64() > Some(2), "{cranes}");
    assert!(cranes["waiting_hours_with_one_fewer"].as_f64() > cranes["waiting_hours"].as_f64(), "{cranes}");
}
