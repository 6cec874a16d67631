//! COPARN.

use serde_json::json;

use super::terminal;
use crate::support::edifact::{at, codeco, coparn, lot, message, named, outcomes};
use crate::support::{Server, booking, number};

const ORIGINAL: u8 = 9;
const REPLACE: u8 = 5;
const CHANGE: u8 = 4;
const ADD: u8 = 2;
const DELETE: u8 = 3;
const CANCEL: u8 = 1;

/// The count, length and weight of each entry of B1, sorted.
fn entries(server: &Server) -> Vec<[u64; 3]> {
    let all = server.list("/calls/V1/bookings", "bookings");
    let own = all.iter().filter(|entry| entry["reference"] == "B1");
    let mut facts: Vec<_> =
        own.map(|entry| ["count", "length_ft", "weight_kg"].map(|f| entry[f].as_u64().unwrap())).collect();
    facts.sort();
    facts
}

fn announced(server: &Server) -> serde_json::Value {
    server.list("/calls/V1/bookings", "bookings")[0]["announced"].clone()
}

fn one_box(function: u8, serial: u32, kg: u32) -> String {
    coparn(function, "B1", &named(serial, &format!("MEA+AAE+EGW+KGM:{kg}'LOC+11+NLRTM'")))
}

#[test]
fn each_function_changes_the_booking_in_its_own_way() {
    let server = terminal(json!([]));
    let after = |function, boxes: &str| {
        assert_eq!(outcomes(&server.edi(&[coparn(function, "B1", boxes)])), ["applied"]);
        entries(&server)
    };

    assert_eq!(after(ORIGINAL, &lot(3, "22G1")), [[3, 20, 12000]]);
    assert_eq!(after(ADD, &(lot(2, "22G1") + &lot(1, "45G1"))), [[1, 40, 12000], [5, 20, 12000]]);
    assert_eq!(after(DELETE, &lot(1, "22G1")), [[1, 40, 12000], [4, 20, 12000]]);
    assert_eq!(after(CHANGE, "EQD+CN++22G1++2+5'MEA+AAE+EGW+KGM:9000'"), [[1, 40, 12000], [4, 20, 9000]]);
    assert_eq!(after(CHANGE, "EQD+CN++45G1++2+5'EQN+2'"), [[2, 40, 12000], [4, 20, 9000]]);
    assert_eq!(after(REPLACE, &lot(6, "L5G1")), [[6, 45, 12000]]);
    assert!(after(CANCEL, "").is_empty());
}

#[test]
fn originals_for_single_boxes_add_up_and_each_is_replaced_or_cancelled_alone() {
    let server = terminal(json!([]));
    server.edi(&[1, 2, 3].map(|serial| one_box(ORIGINAL, serial, 12000)));
    let reworded = one_box(ORIGINAL, 2, 12000).replace("+D1+", "+D2+");
    assert_eq!(outcomes(&server.edi(&[reworded])), ["unchanged"]);
    assert_eq!(entries(&server), [[3, 20, 12000]]);

    server.edi(&[one_box(REPLACE, 2, 20000), one_box(CANCEL, 3, 12000)]);

    assert_eq!(entries(&server), [[1, 20, 12000], [1, 20, 20000]]);
    assert_eq!(announced(&server), json!([number(1)]));
}

#[test]
fn a_number_for_a_box_that_was_booked_without_one_books_no_further_box() {
    let server = terminal(json!([booking("B1", "NLRTM", 2)]));
    server.edi(&[one_box(ORIGINAL, 1, 12000)]);
    assert_eq!((entries(&server), announced(&server)), (vec![[2, 20, 12000]], json!([number(1)])));
}

#[test]
fn the_replacement_of_a_booking_of_one_box_may_name_another_box() {
    let server = terminal(json!([]));
    server.edi(&[one_box(ORIGINAL, 1, 12000), one_box(REPLACE, 2, 12000)]);
    assert_eq!(announced(&server), json!([number(2)]));
}

#[test]
fn a_repeat_changes_nothing_even_after_later_messages() {
    let server = terminal(json!([]));
    let (original, add) = (coparn(ORIGINAL, "B1", &lot(3, "22G1")), coparn(ADD, "B1", &lot(1, "22G1")));
    assert_eq!(outcomes(&server.edi(&[original.clone(), add.clone(), add])), ["applied", "applied", "unchanged"]);

    assert_eq!(outcomes(&server.edi(&[original])), ["unchanged"]);
    assert_eq!(entries(&server), [[4, 20, 12000]]);
}

#[test]
fn a_replacement_stands_as_the_original_and_the_older_original_does_not_undo_it() {
    let server = terminal(json!([]));
    server.edi(&[at(10, &coparn(REPLACE, "B1", &lot(2, "45G1")))]);

    assert_eq!(outcomes(&server.edi(&[at(9, &coparn(ORIGINAL, "B1", &lot(3, "22G1")))])), ["skipped"]);
    assert_eq!(entries(&server), [[2, 40, 12000]]);
}

#[test]
fn a_cancellation_that_overtakes_its_original_holds_until_a_newer_one_comes() {
    let server = terminal(json!([]));
    let original = coparn(ORIGINAL, "B1", &lot(3, "22G1"));

    assert_eq!(outcomes(&server.edi(&[at(10, &coparn(CANCEL, "B1", "")), at(9, &original)])), ["unchanged", "skipped"]);
    assert_eq!(outcomes(&server.edi(&[at(11, &original)])), ["applied"]);
}

#[test]
fn an_addition_that_overtakes_its_original_ends_on_top_of_it() {
    let server = terminal(json!([]));
    server.edi(&[at(10, &coparn(ADD, "B1", &lot(1, "22G1"))), at(9, &coparn(ORIGINAL, "B1", &lot(3, "22G1")))]);
    assert_eq!(entries(&server), [[4, 20, 12000]]);
}

#[test]
fn messages_about_single_boxes_are_ordered_box_by_box() {
    let server = terminal(json!([]));
    let [cancel, first, second] = [(12, CANCEL, 1), (9, ORIGINAL, 1), (8, ORIGINAL, 2)]
        .map(|(hour, function, serial)| at(hour, &one_box(function, serial, 12000)));

    assert_eq!(outcomes(&server.edi(&[cancel, first, second])), ["unchanged", "skipped", "applied"]);
    assert_eq!(announced(&server), json!([number(2)]));
}

#[test]
fn the_replacement_of_one_box_that_overtakes_the_originals_overrules_only_its_own() {
    let server = terminal(json!([]));
    server.edi(&[
        at(12, &one_box(REPLACE, 1, 20000)),
        at(9, &one_box(ORIGINAL, 1, 9000)),
        at(9, &one_box(ORIGINAL, 2, 9000)),
    ]);
    assert_eq!(entries(&server), [[1, 20, 9000], [1, 20, 20000]]);
}

#[test]
fn a_cancellation_leaves_the_boxes_that_have_come_booked() {
    let server = terminal(json!([]));
    server.edi(&[coparn(ORIGINAL, "B1", &lot(3, "22G1")), codeco(1, ""), coparn(CANCEL, "B1", "")]);
    let call = server.get("/calls/V1").ok();
    assert_eq!([&call["booked"], &call["arrived"], &call["due"]], [1, 1, 0]);
}

#[test]
fn a_booking_with_no_weight_is_taken_with_a_warning_and_one_with_no_port_fails() {
    let server = terminal(json!([]));
    let bare = "EQD+CN++22G1++2+5'";

    let answer = server.edi(&[coparn(ORIGINAL, "B1", &format!("{bare}LOC+11+NLRTM'")), coparn(ORIGINAL, "B2", bare)]);

    assert_eq!(outcomes(&answer), ["applied", "failed"]);
    assert!(answer["messages"][0]["warnings"][0].as_str().unwrap().contains("15000 kg"));
}

#[test]
fn many_messages_are_one_change_and_one_new_plan() {
    let server = terminal(json!([]));
    let version = || server.get("/blocks/A/state").ok()["version"].as_i64().unwrap();
    let (before, file) =
        (version(), Vec::from_iter((0..100).map(|n| coparn(ORIGINAL, &format!("B{n}"), &lot(1, "22G1")))));

    assert_eq!(server.edi(&file)["applied"], 100);
    assert_eq!(version() - before, 2);
}

#[test]
fn cancelling_a_release_cancels_only_what_a_release_booked() {
    let server = terminal(json!([]));
    let release = |function, booking, boxes: &str| {
        message("COPARN", ("12", function), "V1", &format!("RFF+BN:{booking}'{boxes}"))
    };
    server.edi(&[coparn(ORIGINAL, "B1", &lot(2, "22G1")), release(ORIGINAL, "B2", &lot(3, "22G1"))]);

    let answer = server.edi(&["B1", "B2"].map(|booking| release(CANCEL, booking, "")));

    assert_eq!(
        (outcomes(&answer), server.list("/calls/V1/bookings", "bookings").len()),
        (vec!["skipped", "applied"], 1)
    );
}

#[test]
fn a_date_with_no_time_ties_with_its_whole_day() {
    let server = terminal(json!([]));
    let replacement = |hour, count| at(hour, &coparn(REPLACE, "B1", &lot(count, "22G1")));
    let dated = |day: &str, count| replacement(0, count).replace("202603010000:203", &format!("{day}:102"));

    let answer = server.edi(&[
        dated("20260301", 1),
        replacement(9, 2),
        dated("20260301", 3),
        dated("20260228", 4),
        replacement(8, 5),
    ]);

    assert_eq!(outcomes(&answer), ["applied", "applied", "applied", "skipped", "skipped"]);
}
