//! Discharge lists and discharges.

use serde_json::{Value, json};

use super::{MONDAY, listed, terminal};
use crate::support::{Server, booking, loaded, number};

#[test]
fn a_list_replaces_what_is_aboard_and_keeps_the_news_and_what_has_been_discharged() {
    let server = terminal([4, 3, 3], json!({}));
    server.put_list(json!([listed(1, "B1"), listed(2, "B1"), listed(3, "B2"), listed(4, "B2")]));
    server.discharge(1).ok();
    server.post("/holds", json!({"container": number(2), "hold": "customs"})).ok();

    let taken = server.put_list(json!([listed(2, "B1"), listed(3, "B9"), listed(5, "B2")]));

    assert_eq!([&taken["added"], &taken["unchanged"], &taken["corrected"], &taken["removed"]], [1, 1, 1, 1]);
    let page = server.get("/calls/IN/discharge-list").ok();
    assert_eq!([&page["listed"], &page["discharged"]], [4, 1]);
    assert_eq!(server.aboard()[0]["holds"], json!(["customs"]));
    assert_eq!(server.put("/calls/IN/discharge-list", page).ok()["warnings"], json!([]));
    assert_eq!(server.delete(&format!("/calls/IN/discharge-list/{}", number(5))).ok()["removed"], 1);
    assert_eq!(server.delete("/calls/IN/discharge-list").ok()["removed"], 2);
}

#[test]
fn a_bad_list_or_a_dry_run_changes_nothing() {
    let server = terminal([4, 3, 3], json!({}));
    let put = |query: &str, second| {
        server.put(&format!("/calls/IN/discharge-list{query}"), json!({"containers": [listed(1, "B"), second]}))
    };

    assert_eq!(put("", json!({"number": number(2)})).refused(422, "invalid_value")["field"], "containers[1].length_ft");
    put("", listed(1, "B")).refused(422, "invalid_value");
    put("", json!({"number": number(2), "length_ft": 20, "onward_call": "V1"})).refused(422, "invalid_value");
    assert_eq!(put("?dry_run=true", listed(2, "B")).ok()["added"], 2);

    assert_eq!(server.aboard().len(), 0);
}

#[test]
fn a_discharge_takes_its_facts_from_the_list_and_an_unlisted_box_gets_a_warning() {
    let server = terminal([4, 3, 3], json!({}));
    server.put_list(
        json!([{"number": number(1), "size_type": "45R1", "bill": "B1", "customer": "ACME", "weight_kg": 21000}]),
    );

    let answer = server.discharge(1).ok();

    let own = server.in_yard(1);
    assert_eq!([&own["bill"], &own["customer"], &own["category"], &own["in_at"]], ["B1", "ACME", "import", MONDAY]);
    assert_eq!(
        (&own["length_ft"], &own["reefer"], &own["label"]),
        (&json!(40), &json!(true), &answer["placements"][0]["label"])
    );
    assert_eq!(server.get(&format!("/discharges/{}", answer["id"].as_str().unwrap())).ok(), answer);
    server.discharge(1).refused(409, "already_in_yard");
    assert_eq!(server.discharge(2).refused(422, "invalid_value")["field"], "containers[0].length_ft");
    let unlisted = server.post("/discharges", json!({"call": "in", "containers": [listed(2, "B2")]})).ok();
    assert!(unlisted["warnings"][0].as_str().unwrap().contains("not in the discharge list"), "{unlisted}");
}

#[test]
fn a_discharge_that_is_withdrawn_is_aboard_again_unless_its_box_has_gone() {
    let server = terminal([4, 3, 3], json!({}));
    server.put_list(json!([listed(1, "B1"), listed(2, "B2")]));
    let [first, second] =
        [1, 2].map(|serial| format!("/discharges/{}", server.discharge(serial).ok()["id"].as_str().unwrap()));
    server.pick_up(2).ok();
    server.post("/holds", json!({"container": number(1), "hold": "customs"})).ok();

    assert_eq!(
        [server.delete(&first).ok()["voided"].take(), server.delete(&first).ok()["voided"].take()],
        [true, true]
    );

    assert_eq!((server.boxes("A").len(), server.aboard().len()), (0, 1));
    assert_eq!(server.aboard()[0]["holds"], json!(["customs"]));
    server.delete(&second).refused(409, "overtaken");
    assert_eq!(server.discharge(1).ok()["warnings"], json!([]));
    assert!(server.kinds_in_feed().contains(&"container.discharge_withdrawn".into()));
}

#[test]
fn where_cranes_confirm_a_box_stands_and_can_be_fetched_only_once_its_job_is_done() {
    let server = terminal([4, 3, 3], json!({"confirm_jobs": true}));
    server.put_list(json!([listed(1, "B1")]));

    server.discharge(1).ok();

    assert_eq!((server.boxes("A").len(), &server.jobs("A")[0]["purpose"]), (0, &json!("discharge")));
    server.pick_up(1).refused(409, "not_in_yard");
    server.work_off("A");
    server.pick_up(1).ok();
}

#[test]
fn a_transhipment_is_stacked_and_loaded_as_an_export_of_its_onward_call() {
    let server = terminal([4, 3, 3], json!({}));
    server.block("X", [4, 3, 3]);
    server.call("V1", &["X"], json!([]));
    let onward = |serial, call| json!({"number": number(serial), "length_ft": 20, "weight_kg": 9000, "onward_call": call, "port": "NLRTM"});
    server.put_list(json!([onward(1, "v1"), onward(2, "V7"), onward(3, "V1")]));

    let [known, unknown, mistaken] = [1, 2, 3].map(|serial| server.discharge(serial).ok());

    assert_eq!([&known["block"], &known["onward_call"], &unknown["block"]], ["X", "V1", "A"]);
    assert!(unknown["warnings"][0].as_str().unwrap().contains("must be rolled"), "{unknown}");
    let [arrival, discharge] =
        ["arrivals", "discharges"].map(|kind| format!("/{kind}/{}", mistaken["id"].as_str().unwrap()));
    server.delete(&arrival).refused(409, "in_use");
    server.delete(&discharge).ok();
    assert_eq!(server.get(&arrival).ok()["voided"], true);
    assert_eq!(server.aboard()[0]["number"], number(3));
    assert_eq!(loaded(&server.post("/calls/V1/load-out", json!({})).ok()), [number(1)]);
}

#[test]
fn an_empty_loads_only_into_a_slot_for_empties_and_a_held_box_into_none() {
    let server = Server::start();
    server.block("A", [4, 3, 3]);
    server.call("V1", &["A"], json!([booking("B1", "NLRTM", 2)]));
    let empty = json!({"number": number(1), "port": "NLRTM", "length_ft": 20, "empty": true});
    server.post("/arrivals", json!({"call": "V1", "containers": [empty]})).ok();
    server.arrive("B1", 2).ok();
    server
        .post("/arrivals", json!({"booking": "B1", "containers": [{"number": number(3), "holds": ["customs"]}]}))
        .ok();
    let load = |slots| {
        server.put("/calls/V1/stow-plan", json!({"slots": slots})).ok();
        server.post("/calls/V1/load-out", json!({"dry_run": true})).ok()
    };

    let empty_first = load(json!([{"step": 1, "empty": true}, {"step": 2, "count": 2}]));
    let empty_last = load(json!([{"step": 1, "count": 2}, {"step": 2, "empty": true}]));

    assert_eq!([loaded(&empty_first), loaded(&empty_last)], [[number(1), number(2)], [number(2), number(1)]]);
    assert!(empty_last["warnings"].to_string().contains("customs"), "{empty_last}");
    server.post("/calls/V1/load-out", json!({"sequence": ([1, 2, 3].map(number))})).refused(409, "held");
    assert_eq!(loaded(&server.load_in_order(&[1, 2, 3]).ok()), [number(1), number(2)]);
}

#[test]
fn a_slot_has_its_reason_in_plain_words() {
    let server = terminal([1, 1, 5], json!({}));
    server.put_list(Vec::from_iter((1..=4).map(|serial| listed(serial, "B1"))).into());
    server
        .post("/appointments", json!({"bill": "b1", "from": "2026-03-03T08:00:00Z", "until": "2026-03-03T10:00:00Z"}))
        .ok();

    let reasons = [1, 2, 3, 4].map(|serial| server.discharge(serial).ok()["placements"][0]["reason"].take());

    assert_eq!(reasons[3], "On 3 boxes of the same bill, due on Tuesday morning.");
}

#[test]
fn a_hold_outlasts_a_discharge_with_no_call_with_the_wrong_one_or_with_holds_of_its_own() {
    let server = terminal([4, 3, 3], json!({}));
    server.call("V1", &["A"], json!([]));
    server.put_list(Value::from_iter((1..=3).map(|serial| listed(serial, "BL1"))));
    server.post("/holds", json!({"bill": "BL1", "hold": "customs"})).ok();
    let stated = |serial| json!({"number": number(serial), "length_ft": 20});

    server.post("/discharges", json!({"containers": [stated(9), stated(1)]})).ok();
    let astray = server.post("/discharges", json!({"call": "V1", "containers": [stated(2)]})).ok();
    server.post("/discharges", json!({"containers": [{"number": number(3), "holds": ["damage"]}]})).ok();

    let holds = Value::from_iter((1..=3).map(|serial| server.in_yard(serial)["holds"].take()));
    assert_eq!(holds, json!([["customs"], ["customs"], ["customs", "damage"]]));
    assert!(astray["warnings"].to_string().contains("list of call IN"), "{astray}");
}

#[test]
fn no_hold_is_lifted_in_silence() {
    let server = terminal([4, 3, 3], json!({}));
    server.put_list(json!([listed(1, "BL1")]));
    let unlisted = server.post("/discharges", json!({"containers": [listed(2, "BL1")]})).ok();
    server.post("/holds", json!({"bill": "BL1", "hold": "customs"})).ok();
    let put = |cell: &str| {
        let file = format!("Container,Size,B/L,Line Hold\n{},20,BL1,{cell}\n", number(1));
        server.send("PUT", "/calls/IN/discharge-list", file.as_bytes()).ok()["warnings"].to_string()
    };

    assert_eq!((put(""), &server.aboard()[0]["holds"]), ("[]".into(), &json!(["customs"])));
    assert!(put("No hold").contains("lifts a hold") && server.aboard()[0]["holds"] == json!([]));
    let withdrawn = server.delete(&format!("/discharges/{}", unlisted["id"].as_str().unwrap())).ok();
    assert!(withdrawn["warnings"].to_string().contains("holds are forgotten"), "{withdrawn}");
}
