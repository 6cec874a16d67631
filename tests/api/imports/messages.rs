//! EDIFACT messages and DCSA events about imports and empties.

use serde_json::{Value, json};

use super::{listed, terminal};
use crate::support::edifact::{interchange, message, outcomes};
use crate::support::{Client, number};

fn send(server: &Client, query: &str, messages: &[String]) -> Value {
    server.send("POST", &format!("/edi{query}"), interchange(messages).as_bytes()).ok()
}

fn all(server: &Client, messages: &[String]) -> Value {
    send(server, "?include=imports,empties", messages)
}

fn import(serial: u32) -> String {
    format!("EQD+CN+{}+22G1++3+5'RFF+BM:BL{serial}'", number(serial))
}

fn coarri(function: u8, serial: u32) -> String {
    message("COARRI", ("98", function), "IN", &format!("{}DTM+203:202603020900:203'", import(serial)))
}

fn gate_out(function: u8, serial: u32) -> String {
    message("CODECO", ("36", function), "", &format!("{}DTM+7:202603040900:203'TDT+1++3+++++HH-1'", import(serial)))
}

#[test]
fn an_imports_whole_stay_comes_by_messages_but_only_with_include() {
    let server = terminal([4, 3, 3], json!({}));
    let file =
        [message("COPRAR", ("118", 9), "IN", &(import(1) + &import(2))), coarri(9, 1), coarri(9, 2), gate_out(9, 1)];
    assert_eq!(outcomes(&send(&server, "", &file)), ["skipped"; 4]);
    assert_eq!(outcomes(&send(&server, "?include=empties", &file)), ["skipped"; 4]);
    send(&server, "?include=imports&dry_run=true", &file);
    assert_eq!((server.aboard().len(), server.boxes("A").len()), (0, 0));

    let answer = all(&server, &file);

    assert_eq!(outcomes(&answer), ["applied"; 4]);
    assert_eq!(answer["messages"][3]["pickups"][0]["truck"], "HH-1");
    assert_eq!([&server.in_yard(2)["bill"], &server.in_yard(2)["in_at"]], ["BL2", "2026-03-02T09:00:00Z"]);
    let again = all(&server, &file);
    assert_eq!((outcomes(&again), server.boxes("A").len()), (vec!["unchanged"; 4], 1));
    assert_eq!(again["messages"][1]["discharges"], answer["messages"][1]["discharges"]);
}

#[test]
fn each_lines_list_adds_to_the_others_and_a_cancellation_withdraws_what_it_names() {
    let server = terminal([4, 3, 3], json!({}));
    let list = |function, serial| message("COPRAR", ("118", function), "IN", &import(serial));
    all(&server, &[list(9, 1), list(9, 2), list(9, 3), coarri(9, 1), coarri(9, 2), gate_out(9, 2)]);

    let answer = all(&server, &[list(3, 3), coarri(1, 1), gate_out(1, 2)]);

    assert_eq!(outcomes(&answer), ["applied"; 3]);
    assert_eq!((server.aboard().len(), &server.aboard()[0]["number"]), (1, &json!(number(1))));
    assert_eq!((server.boxes("A").len(), &server.boxes("A")[0]["container"]), (1, &json!(number(2))));
}

#[test]
fn a_report_of_what_was_posted_already_changes_nothing_and_one_of_an_unknown_box_fails() {
    let server = terminal([4, 3, 3], json!({}));
    server.put_list(json!([listed(1, "BL1"), listed(2, "BL2")]));
    server.discharge(1).ok();
    server.discharge(2).ok();
    server.pick_up(2).ok();

    let answer = all(&server, &[coarri(9, 1), gate_out(9, 2), gate_out(9, 7)]);

    assert_eq!(outcomes(&answer), ["unchanged", "unchanged", "failed"]);
}

#[test]
fn an_empty_at_the_gate_joins_its_booking_or_else_its_lines_pool() {
    let server = terminal([4, 3, 3], json!({}));
    server.call("V1", &["A"], json!([]));
    let booked = message("COPARN", ("11", 9), "V1", "RFF+BN:E1'EQD+CN++22G1++2+4'LOC+11+NLRTM'");
    let gate_in = |serial, rest: &str| {
        message("CODECO", ("34", 9), "V1", &format!("EQD+CN+{}+22G1+++4'DTM+7:202603020900:203'{rest}", number(serial)))
    };

    let answer = all(&server, &[booked, gate_in(1, "RFF+BN:E1'"), gate_in(2, "NAD+CF+MSC'")]);

    assert_eq!(outcomes(&answer), ["applied"; 3]);
    assert_eq!([&server.in_yard(1)["call"], &server.in_yard(2)["bill"]], ["V1", "MSC 20 empty"]);
    assert_eq!((&server.in_yard(1)["empty"], &server.get("/calls/V1").ok()["due"]), (&json!(true), &json!(0)));
}

#[test]
fn a_dcsa_discharge_and_gate_out_count_and_a_retraction_puts_the_box_back() {
    let server = terminal([4, 3, 3], json!({}));
    server.put_list(json!([listed(1, "BL1")]));
    let event = |id: &str, code: &str| {
        json!({"eventID": id, "eventType": "EQUIPMENT", "eventClassifierCode": "ACT", "equipmentEventTypeCode": code,
            "emptyIndicatorCode": "LADEN", "equipmentReference": number(1), "eventDateTime": "2026-03-02T09:00:00Z"})
    };
    let post = |query: &str, events: Value| server.post(&format!("/dcsa/events{query}"), events).ok();
    let stay = json!([event("d", "DISC"), event("g", "GTOT")]);
    assert_eq!(outcomes(&post("", stay.clone())), ["skipped"; 2]);

    assert_eq!(outcomes(&post("?include=imports", stay.clone())), ["applied"; 2]);
    assert_eq!(server.boxes("A").len(), 0);
    assert_eq!(outcomes(&post("?include=imports", json!({"eventID": "r", "retractedEventID": "g"}))), ["applied"]);

    assert_eq!(outcomes(&post("?include=imports", stay)), ["unchanged", "skipped"]);
    assert_eq!(server.boxes("A").len(), 1);
}

#[test]
fn a_message_is_not_taken_for_one_about_another_visit_of_its_box() {
    let server = terminal([4, 3, 3], json!({}));
    server.call("V1", &["A"], json!([]));
    server.put_list(json!([listed(1, "BL1")]));
    server.discharge(1).ok();
    let first = server.pick_up(1).ok();

    assert_eq!((outcomes(&all(&server, &[coarri(9, 1)])), server.boxes("A").len()), (vec!["unchanged"], 0));

    server.put("/calls/V1/discharge-list", json!({"containers": [listed(1, "BL9")]})).ok();
    assert_eq!(outcomes(&all(&server, &[gate_out(9, 1)])), ["failed"]);
    server.post("/discharges", json!({"containers": [{"number": number(1)}]})).ok();
    let not_by_road = message("CODECO", ("34", 1), "", &import(1));
    assert_eq!(outcomes(&all(&server, &[coarri(1, 1), not_by_road])), ["unchanged"; 2]);
    assert_eq!(outcomes(&all(&server, &[gate_out(9, 1)])), ["applied"]);
    server.delete(&format!("/pickups/{}", first["id"].as_str().unwrap())).refused(409, "overtaken");
}

#[test]
fn a_cancellation_of_one_box_does_not_take_its_partner_too() {
    let server = terminal([4, 3, 3], json!({}));
    server.post("/discharges", json!({"call": "IN", "containers": [listed(1, "BL1"), listed(2, "BL2")]})).ok();

    assert_eq!((outcomes(&all(&server, &[coarri(1, 1)])), server.boxes("A").len()), (vec!["failed"], 2));
}

#[test]
fn a_change_keeps_what_it_does_not_state_and_a_report_that_differs_from_the_record_is_doubted() {
    let server = terminal([4, 3, 3], json!({}));
    server
        .put_list(json!([{"number": number(1), "length_ft": 20, "imo_class": "3", "bill": "B", "any_of_bill": true}]));
    let weighed = format!("EQD+CN+{}+22G1++3+5'MEA+AAE+G+KGM:21000'", number(1));

    all(&server, &[message("COPRAR", ("43", 4), "IN", &weighed)]);

    let one = server.aboard().remove(0);
    assert_eq!(
        json!([one["weight_kg"], one["imo_class"], one["bill"], one["any_of_bill"]]),
        json!([21000, "3", "B", true])
    );
    server.discharge(1).ok();
    let answer = all(&server, &[coarri(5, 1)]);
    assert!(answer["messages"][0]["warnings"].to_string().contains("differs"), "{answer}");
}

#[test]
fn a_version_of_a_dcsa_discharge_that_is_older_or_fails_changes_nothing() {
    let server = terminal([4, 3, 3], json!({}));
    server.put_list(json!([listed(1, "BL1"), listed(2, "BL2")]));
    let post = |serial, hour: u8| {
        let event = json!({"eventID": "d", "eventType": "EQUIPMENT", "eventClassifierCode": "ACT",
            "equipmentEventTypeCode": "DISC", "emptyIndicatorCode": "LADEN", "equipmentReference": number(serial),
            "eventDateTime": "2026-03-02T09:00:00Z", "eventUpdatedDateTime": format!("2026-03-02T{hour}:00:00Z")});
        let answer = server.post("/dcsa/events?include=imports", event).ok();
        json!([outcomes(&answer)[0], server.boxes("A").iter().map(|one| one["container"].clone()).collect::<Value>()])
    };

    assert_eq!(post(1, 11), json!(["applied", [number(1)]]));
    assert_eq!(post(2, 10), json!(["skipped", [number(1)]]));
    assert_eq!(post(7, 12), json!(["failed", [number(1)]]));
    assert_eq!(post(2, 13), json!(["applied", [number(2)]]));
}
