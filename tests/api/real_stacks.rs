//! Stacks that a terminal builds, and stackplan would not.

use serde_json::{Value, json};

use crate::support::*;

fn boxed(serial: u32, [bay, row, tier]: [u16; 3], length_ft: u16, call: Option<&str>) -> Value {
    json!({"number": number(serial), "bay": bay, "row": row, "tier": tier, "length_ft": length_ft, "call": call,
        "port": "NLRTM", "weight_kg": 9000})
}

/// A 45 on a 40, a 40 on two 20s, and a 40 across two pairs of bays. The call's boxes are 1 to 3.
fn stock_real_stacks(server: &Client) -> Value {
    server.call("V1", &["A"], json!([]));
    let containers = [
        boxed(11, [1, 1, 2], 45, None),
        boxed(12, [3, 2, 2], 40, None),
        boxed(1, [1, 1, 1], 40, Some("V1")),
        boxed(13, [3, 2, 1], 20, None),
        boxed(2, [4, 2, 1], 20, Some("V1")),
        boxed(3, [6, 3, 1], 40, Some("V1")),
    ];
    server.post("/blocks/A/stock", json!({"containers": containers})).ok()
}

#[test]
fn real_stacks_are_recorded_without_complaint_and_dug_from_the_top() {
    let server = Server::start();
    server.put("/blocks/A", json!({"bays": 10, "rows": 3, "tiers": 3, "overhang_bays": [1, 2, 9, 10]})).ok();

    assert_eq!(stock_real_stacks(&server)["warnings"], json!([]));
    let blocking: Vec<Value> = server.boxes("A").into_iter().filter(|one| one["blocking"] == true).collect();
    assert_eq!(Vec::from_iter(blocking.iter().map(|one| one["container"].clone())), [number(11), number(12)]);

    let work_list = server.post("/calls/V1/load-out", json!({})).ok();
    let relocations = work_list["moves"].as_array().unwrap().iter().filter(|lift| lift["kind"] == "relocate");
    let mut moved: Vec<_> = relocations.map(|lift| (lift["container"].as_str().unwrap(), &lift["to"])).collect();
    moved.sort_by_key(|&(container, _)| container);
    assert_eq!(Vec::from_iter(moved.iter().map(|&(container, _)| container)), [number(11), number(12)]);
    assert!(moved.iter().all(|(_, to)| to["bay"].as_u64().unwrap() % 2 == 1 && to["tier"] == 1), "{moved:?}");
}

#[test]
fn a_box_under_a_long_one_is_neither_lifted_nor_struck_before_it() {
    let server = Server::start();
    server.put("/blocks/A", json!({"bays": 10, "rows": 3, "tiers": 3, "confirm_jobs": true})).ok();
    stock_real_stacks(&server);

    let moved = server.post(&format!("/containers/{}/move", number(2)), json!({"bay": 9, "row": 1}));
    assert!(moved.refused(409, "boxes_in_the_way")["detail"].as_str().unwrap().contains(&number(12)));

    server.post("/calls/V1/load-out", json!({"sequence": [number(2), number(1), number(3)]})).ok();
    let load = server.jobs("A").into_iter().find(|job| job["container"] == number(2)).unwrap();
    let early = server.confirm(&load, json!({})).refused(409, "boxes_in_the_way");
    assert!(early["detail"].as_str().unwrap().contains(&number(12)));
    assert_eq!(server.work_off("A").len(), 5);
}

#[test]
fn what_cannot_stand_is_still_refused() {
    let server = Server::start();
    server.block("A", [10, 3, 3]);
    stock_real_stacks(&server);

    let impossible =
        [([7, 3, 1], 40), ([5, 3, 1], 40), ([7, 3, 1], 20), ([6, 3, 2], 20), ([7, 3, 2], 40), ([10, 1, 1], 40)];
    for (slot, length_ft) in impossible {
        let reply = server.post("/blocks/A/stock", json!({"containers": [boxed(20, slot, length_ft, None)]}));
        reply.refused(409, "slot_impossible");
    }
}

#[test]
fn postgres_itself_refuses_two_boxes_in_one_place() {
    let database = Database::create();
    let server = Server::on(&database, &[]);
    server.block("A", [10, 3, 3]);
    let places = [20, 40].into_iter().flat_map(|length_ft| (1..=4).map(move |bay| (bay, length_ft)));
    let bays = |(bay, length_ft): (u16, u16)| bay..bay + length_ft / 20;
    let insert = |serial, (bay, length_ft)| {
        format!(
            "INSERT INTO containers (number, block, bay, \"row\", tier, length_ft, reefer, out_of_gauge)
             VALUES ('{}', 'A', {bay}, 1, 1, {length_ft}, false, false);",
            number(serial)
        )
    };

    for (one, other) in places.clone().flat_map(|one| places.clone().map(move |other| (one, other))) {
        let outcome = sql(&database.url, &format!("{} {} DELETE FROM containers", insert(1, one), insert(2, other)));
        let overlap = bays(one).any(|bay| bays(other).contains(&bay));
        assert_eq!(outcome.is_err(), overlap, "{one:?} and {other:?}: {outcome:?}");
    }
}
