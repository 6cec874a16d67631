//! The service and `simulate` put every box of a case in the same slot.

use std::fs;

use chrono::{DateTime, TimeDelta};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};

use crate::support::faults::output_of;
use crate::support::{Database, Server, number, stackplan};

fn hour(hours: i64) -> String {
    (DateTime::parse_from_rfc3339("2026-03-02T00:00:00Z").unwrap() + TimeDelta::hours(hours)).to_rfc3339()
}

/// Three overlapping calls of one service on two tight blocks, with mixed lengths, walk-ins, no-shows and weights that
/// differ from the booking.
fn season() -> Value {
    let (mut random, ports) = (Xoshiro256PlusPlus::seed_from_u64(7), ["SGSIN", "NLRTM", "DEHAM"]);
    let (mut calls, mut arrivals) = (json!({}), Vec::new());
    for (call, opens) in [("V1", 0), ("V2", 50), ("V3", 110)] {
        let mut bookings = Vec::new();
        for index in 0..6 {
            let (reference, due, feet) =
                (format!("B{}", index / 2), opens + 12 * index + 1, [20, 40][index as usize % 2]);
            bookings.push(json!({"reference": reference, "customer": format!("C{index}"), "length_ft": feet, "count": 3,
                "port": ports[random.random_range(0..3)], "weight_kg": 15000, "expected_at": hour(due), "expected_until": hour(due + 20)}));
            for _ in 0..random.random_range(2..=4) {
                let container = json!({"length_ft": feet, "weight_kg": random.random_range(9000..22000)});
                arrivals.push(json!({"call": call, "booking": reference, "arrived_at": hour(due + random.random_range(0..30)), "containers": [container]}));
            }
        }
        calls[call] = json!({"service": "AEX", "opens_at": hour(opens), "departs_at": hour(opens + 100), "ports": ports,
            "weight_class_limits_kg": [12000, 18000], "bookings": bookings});
    }
    arrivals.sort_by_key(|arrival| arrival["arrived_at"].to_string());
    let block = json!({"bays": 6, "rows": 2, "tiers": 3});
    json!({"blocks": [block, block], "calls": calls, "arrivals": arrivals})
}

/// Each box's block, bay, row and tier.
fn simulated(case: &Value) -> Vec<String> {
    let dir = tempfile::tempdir().unwrap();
    fs::write(dir.path().join("case.json"), case.to_string()).unwrap();
    let flags = ["simulate", "case.json", "--strategy", "lookahead", "--slots", "slots.csv"];
    output_of(stackplan().current_dir(&dir).args(flags));
    let slots = fs::read_to_string(dir.path().join("slots.csv")).unwrap();
    let own = slots.lines().filter_map(|line| line.strip_prefix("case.json,lookahead,"));
    own.map(|line| line.split_once(',').unwrap().1.to_owned()).collect()
}

fn served(case: &Value) -> Vec<String> {
    let server = Server::on(&Database::create(), &["--search-cap-ms", "5000", "--loading-order", "by_port"]);
    for (index, block) in case["blocks"].as_array().unwrap().iter().enumerate() {
        server.put(&format!("/blocks/{index}"), block.clone()).ok();
    }
    // At one instant a call opens, then trucks come, then a vessel leaves.
    let mut events = Vec::new();
    for (id, call) in case["calls"].as_object().unwrap() {
        events.extend([(&call["opens_at"], 0, &**id, call), (&call["departs_at"], 2, id, call)]);
    }
    events.extend(case["arrivals"].as_array().unwrap().iter().map(|arrival| (&arrival["arrived_at"], 1, "", arrival)));
    events.sort_by_key(|&(at, kind, ..)| (at.as_str(), kind));

    let mut slots = Vec::new();
    for (_, kind, id, body) in events {
        let mut body = body.clone();
        if kind == 0 {
            (body["vessel"], body["voyage"], body["blocks"]) = (json!(id), json!(id), json!(["0", "1"]));
            server.put(&format!("/calls/{id}"), body).ok();
        } else if kind == 1 {
            body["containers"][0]["number"] = number(slots.len() as u32).into();
            let answer = server.post("/arrivals", body).ok();
            let (block, slot) = (answer["block"].as_str().unwrap(), &answer["placements"][0]);
            slots.push(format!("{block},{},{},{}", slot["bay"], slot["row"], slot["tier"]));
        } else {
            if body["stow_plan"].is_object() {
                server.put(&format!("/calls/{id}/stow-plan"), body["stow_plan"].take()).ok();
            }
            server.post(&format!("/calls/{id}/load-out"), json!({})).ok();
        }
    }
    slots
}

#[test]
fn a_season_with_no_stow_plans_takes_the_same_slots_in_the_service_and_in_the_simulator() {
    let case = season();

    let (simulated, served) = (simulated(&case), served(&case));

    assert_eq!(simulated.len(), case["arrivals"].as_array().unwrap().len());
    assert_eq!(simulated, served);
}

#[test]
fn so_does_one_that_loads_by_stow_plan() {
    let mut case = season();
    let slots: Vec<Value> =
        (0..9).map(|step| json!({"step": step, "port": (["NLRTM", "SGSIN", "DEHAM"][step % 3]), "count": 3})).collect();
    for call in case["calls"].as_object_mut().unwrap().values_mut() {
        (call["loading_order"], call["quay_cranes"]) = (json!("stow_plan"), json!(2));
        call["stow_plan"] = json!({"step_s": 300, "slots": slots});
    }
    let block = json!({"bays": 8, "rows": 2, "tiers": 3, "one_length_per_bay": true, "costs": {"start_s": 40, "loading_weight": 2}});
    case["blocks"] = json!([block, block]);

    assert_eq!(simulated(&case), served(&case));
}
