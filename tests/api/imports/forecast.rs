//! When imports are expected to leave, and what is done about it.

use chrono::{DateTime, TimeDelta};
use serde_json::{Value, json};

use super::{MONDAY, listed, terminal};
use crate::support::{Client, Server, number};

fn later(hours: i64) -> String {
    (DateTime::parse_from_rfc3339(MONDAY).unwrap() + TimeDelta::hours(hours)).to_rfc3339()
}

fn expected(server: &Client) -> Vec<Value> {
    server.list(&format!("/blocks/A/imports?at={MONDAY}"), "containers")
}

fn appoint(server: &Client, serial: u32, hours: i64) {
    server
        .post("/appointments", json!({"container": number(serial), "from": later(hours), "until": later(hours + 1)}))
        .ok();
}

/// Customer SLOW's boxes stay so many times as long as QUICK's.
fn visits(slowness: i64) -> Value {
    let one = |index: i64| {
        let (customer, factor) = if index % 2 == 0 { ("QUICK", 1) } else { ("SLOW", slowness) };
        let discharged = 4 * index - 2_000;
        json!({"customer": customer, "discharged_at": later(discharged), "left_at": later(discharged + factor * (20 + index / 2 * 7 % 13))})
    };
    json!({"visits": Vec::from_iter((0..400).map(one))})
}

#[test]
fn each_piece_of_news_updates_the_forecast_and_its_withdrawal_undoes_that() {
    let server = terminal([1, 3, 3], json!({}));
    server.stand_imports(&[(1, 1, 1, "B1"), (2, 2, 1, "B1")]);
    let basis = || expected(&server).into_iter().find(|one| one["container"] == number(1)).unwrap()["basis"].take();
    let mut seen = vec![basis()];

    server.post("/releases", json!({"bill": "B1", "at": MONDAY})).ok();
    seen.push(basis());
    appoint(&server, 1, 5);
    seen.push(basis());
    server.delete(&format!("/appointments?container={}", number(1))).ok();
    server.delete("/releases?bill=B1").ok();
    seen.push(basis());
    server.pick_up(2).ok();
    seen.push(basis());

    assert_eq!(seen, ["dwell", "release", "appointment", "dwell", "bill_begun"]);
    let feed = server.kinds_in_feed();
    assert_eq!(["bill.released", "appointment.set"].map(|kind| feed.iter().filter(|own| *own == kind).count()), [2, 2]);
    server.post("/appointments", json!({"container": number(9), "from": MONDAY})).refused(422, "unknown_reference");
    server
        .post("/appointments", json!({"bill": "B1", "from": later(2), "until": later(1)}))
        .refused(422, "invalid_value");
}

#[test]
fn customers_are_told_apart_only_where_a_backtest_supports_it() {
    let server = terminal([1, 3, 3], json!({}));
    let of = |serial, customer| json!({"number": number(serial), "length_ft": 20, "customer": customer});
    server.put_list(json!([of(1, "SLOW"), of(2, "QUICK")]));
    server.discharge(1).ok();
    server.discharge(2).ok();

    let alike = server.post("/visits", visits(1)).ok();
    server.delete("/visits").ok();
    let unlike = server.post("/visits", visits(5)).ok();

    assert_eq!([&alike["uses"]["customers"], &unlike["uses"]["customers"]], [false, true]);
    assert!(unlike["backtest"]["error"].as_f64() < unlike["backtest"]["error_without_history"].as_f64());
    assert_eq!(expected(&server)[0]["container"], number(2));
    let again = server.post("/visits", visits(5)).ok();
    assert_eq!([&again["added"], &again["posted"]], [0, 400]);
    let backwards = json!({"visits": [{"discharged_at": later(1), "left_at": MONDAY}]});
    assert_eq!(server.post("/visits", backwards).refused(422, "invalid_value")["field"], "visits[0].left_at");
}

#[test]
fn under_either_rule_a_box_is_not_put_on_one_that_is_due_before_it() {
    for strategy in ["lookahead", "practice"] {
        let server = terminal([1, 2, 4], json!({"strategy": strategy}));
        server.stand_imports(&[(1, 1, 1, "B1"), (2, 2, 1, "B2")]);
        server.put_list(json!([listed(3, "B3")]));
        for (serial, hours) in [(1, 10), (2, 60), (3, 30)] {
            appoint(&server, serial, hours);
        }

        assert_eq!(server.discharge(3).ok()["placements"][0]["row"], 2, "{strategy}");
    }
}

#[test]
fn a_restack_uncovers_tomorrows_box_within_its_budget_where_idle_time_is_cheap() {
    let restack = |strategy: &str, idle_weight: f64, budget_s: u32| {
        let server = terminal([1, 3, 4], json!({"strategy": strategy, "costs": {"idle_weight": idle_weight}}));
        server.stand_imports(&[(1, 1, 1, "B1"), (2, 1, 2, "B2")]);
        appoint(&server, 1, 5);
        appoint(&server, 2, 60);
        let moves = server.post("/blocks/A/restack", json!({"budget_s": budget_s, "at": MONDAY})).ok()["moves"].take();
        assert_eq!(server.in_yard(2)["tier"], 2 - moves.as_array().unwrap().len());
        moves.as_array().unwrap().len()
    };

    assert_eq!([restack("lookahead", 0.3, 600), restack("practice", 0.3, 600)], [1, 1]);
    assert_eq!([restack("lookahead", 0.3, 119), restack("lookahead", 3.0, 600)], [0, 0]);
}

/// Long boxes stand in both pairs of bays of block A, and two short ones are listed for these blocks.
fn without_a_pair_for_short_boxes(strategy: &str, blocks: &[&str]) -> Server {
    let settings = json!({"strategy": strategy, "one_length_per_bay": true, "digging_slots": 0});
    let server = terminal([4, 3, 3], settings.clone());
    server.block_with("B", [2, 3, 3], settings);
    server.inbound(blocks);
    let long = |(serial, bay, row): (u32, u16, u16)| json!({"number": number(serial), "length_ft": 40, "bay": bay, "row": row, "tier": 1, "in_at": MONDAY});
    let standing = [(1, 1, 1), (2, 1, 2), (3, 1, 3), (4, 3, 1), (5, 3, 2)].map(long);
    server.post("/blocks/A/stock", json!({"containers": standing})).ok();
    server.put_list(json!([listed(6, "B1"), listed(7, "B1")]));
    server
}

#[test]
fn a_restack_clears_the_emptiest_pair_of_bays_for_listed_boxes_that_have_no_room() {
    for strategy in ["lookahead", "practice"] {
        let server = without_a_pair_for_short_boxes(strategy, &["A"]);
        assert_eq!(server.discharge(6).status, 409);

        let restack = server.post("/blocks/A/restack", json!({"budget_s": 600, "at": MONDAY})).ok();

        assert_eq!([4, 5].map(|serial| server.in_yard(serial)["bay"].take()), [1, 1], "{strategy}");
        assert_eq!(restack["warnings"], json!(["listed 20 ft boxes have no room, so a pair of bays is cleared first"]));
        assert!(server.discharge(6).ok()["placements"][0]["bay"].as_u64() >= Some(3));
    }
}

#[test]
fn no_pair_is_cleared_by_half_or_while_another_of_the_calls_blocks_has_room() {
    for (blocks, budget_s) in [(&["A"][..], 200), (&["A", "B"], 600)] {
        let server = without_a_pair_for_short_boxes("lookahead", blocks);

        let restack = server.post("/blocks/A/restack", json!({"budget_s": budget_s, "at": MONDAY})).ok();

        assert_eq!(restack["moves"], json!([]), "{blocks:?}");
    }
}
