//! Everyday events after which the record must still match the ground.

use serde_json::{Value, json};

use crate::support::{Client, Server, booking, call_body, number};

fn yard(bookings: Value) -> Server {
    let server = Server::start();
    server.block("A1", [6, 2, 3]);
    server.call("V1", &["A1"], bookings);
    server
}

fn with(mut value: Value, more: Value) -> Value {
    value.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    value
}

fn long(reference: &str, count: u32) -> Value {
    with(booking(reference, "NLRTM", count), json!({"length_ft": 40}))
}

fn stock(serial: u32, [bay, row, tier]: [u16; 3]) -> Value {
    json!({"number": number(serial), "bay": bay, "row": row, "tier": tier, "length_ft": 20, "call": "V1", "port": "NLRTM", "booking": "K"})
}

#[track_caller]
fn assert_warns(answer: &Value, words: &str) {
    assert!(answer["warnings"].to_string().contains(words), "no {words} in {answer}");
}

impl Client {
    fn stock(&self, block: &str, boxes: &[Value]) -> Value {
        self.post(&format!("/blocks/{block}/stock"), json!({"containers": boxes})).ok()
    }

    fn amend(&self, bookings: &[Value]) -> Value {
        self.post("/calls/V1/bookings", json!({"bookings": bookings})).ok()
    }

    fn per_entry(&self, field: &str) -> Vec<u64> {
        self.list("/calls/V1/bookings", "bookings").iter().map(|entry| entry[field].as_u64().unwrap()).collect()
    }

    fn standing(&self, serial: u32) -> Value {
        self.get(&format!("/containers/{}", number(serial))).ok()["in_yard"].take()
    }

    fn place_of(&self, serial: u32) -> String {
        self.standing(serial)["label"].as_str().unwrap().to_owned()
    }

    fn shift(&self, serial: u32, position: Value) -> crate::support::Reply {
        self.post(&format!("/containers/{}/move", number(serial)), position)
    }

    /// One message, of these segments between its UNH and its UNT.
    fn message(&self, kind: &str, segments: &[&str]) -> Value {
        let text = format!(
            "UNB+UNOA:2+A+B+260302:0815+1'UNH+1+{kind}:D:95B:UN'{}'UNT+{}+1'UNZ+1+1'",
            segments.join("'"),
            segments.len() + 2
        );
        let receipt = self.send("POST", "/edi", text.as_bytes()).ok();
        assert_eq!(receipt["applied"], 1, "{receipt}");
        receipt
    }
}

#[test]
fn a_mistyped_year_is_doubted_and_moves_neither_the_clock_nor_the_forecast() {
    let server = yard(json!([booking("K", "NLRTM", 5)]));
    let arrive = |serial, at| {
        server
            .post("/arrivals", json!({"booking": "K", "arrived_at": at, "containers": [{"number": number(serial)}]}))
            .ok()
    };
    let clock = || server.get("/blocks/A1").ok()["clock"].take();

    assert_warns(&arrive(1, "2062-03-18T08:00:00Z"), "2062");
    assert_eq!(clock(), Value::Null);
    assert_eq!(arrive(2, "2026-03-18T09:00:00Z")["warnings"], json!([]));
    assert_warns(&arrive(3, "2016-03-18T10:00:00Z"), "2016");
    assert_warns(&arrive(4, "2072-03-18T10:00:00Z"), "2072");

    assert_eq!(clock(), "2026-03-18T09:00:00Z");
    assert_eq!(server.standing(4)["arrived_at"], "2072-03-18T10:00:00Z");
    assert!(server.list("/calls/V1/forecast", "sequence")[0]["likely_at"].as_str().unwrap().starts_with("2026-03"));
    assert_warns(
        &server.amend(&[with(booking("L", "NLRTM", 1), json!({"expected_at": "2062-03-18T08:00:00Z"}))]),
        "2062",
    );
}

#[test]
fn a_weight_that_cannot_be_right_is_doubted_however_it_comes() {
    let server = yard(json!([booking("K", "NLRTM", 5)]));
    let heavy = json!({"weight_kg": 84000});

    let truck = json!({"booking": "K", "containers": [with(json!({"number": number(1)}), heavy.clone())]});
    assert_warns(&server.post("/arrivals", truck).ok(), "84000 kg");
    assert_warns(&server.patch(&format!("/containers/{}", number(1)), json!({"weight_kg": 1200})).ok(), "1200 kg");
    assert_warns(&server.stock("A1", &[with(stock(2, [6, 2, 1]), heavy.clone())]), "84000 kg");
    assert_warns(&server.amend(&[with(booking("L", "NLRTM", 1), heavy)]), "84000 kg");
    let vermas = server.message("VERMAS", &["BGM+749+1+9", &format!("EQD+CN+{}", number(3)), "MEA+AAE+VGM+KGM:84000"]);
    assert_warns(&vermas["messages"][0], "84000 kg");
}

#[test]
fn references_match_in_any_letter_case_unless_that_is_ambiguous() {
    let server = yard(json!([booking("Ka", "NLRTM", 5), booking("xy", "NLRTM", 1), booking("XY", "NLRTM", 1)]));

    server.arrive("kA", 1).ok();
    server.arrive("xy", 2).ok();
    server.stock("A1", &[with(stock(3, [6, 2, 1]), json!({"booking": "KA", "call": "v1"}))]);
    server.message("CODECO", &["BGM+34+1+9", &format!("EQD+CN+{}+22G1++2+5", number(4)), "RFF+BN:KA"]);
    assert_eq!(server.amend(&[booking("ka", "NLRTM", 6)])["changed"], json!(["Ka"]));
    server.post("/calls/V1/bookings/KA/no-show", json!({})).ok();

    assert_eq!((server.per_entry("arrived"), server.per_entry("no_shows")), (vec![3, 1, 0], vec![3, 0, 0]));
    server.arrive("Xy", 5).refused(422, "unknown_reference");
}

#[test]
fn an_amendment_keeps_no_shows_and_slots_however_its_entries_are_ordered_or_split() {
    let server = yard(json!([booking("K", "NLRTM", 4), long("K", 2), booking("M", "SGSIN", 2), long("M", 3)]));
    let planned =
        || Vec::from_iter(server.list("/blocks/A1/plan", "slots").into_iter().filter(|slot| slot["length_ft"] == 40));
    server.post("/calls/V1/bookings/K/no-show", json!({})).ok();
    let before = planned();

    server.amend(&[long("K", 2), booking("K", "NLRTM", 3), booking("K", "SGSIN", 1), long("M", 3)]);

    assert_eq!((server.per_entry("no_shows"), server.per_entry("due")), (vec![3, 2, 0, 1], vec![0, 0, 3, 0]));
    assert_eq!(planned(), before);
}

#[test]
fn a_box_never_counts_against_an_entry_of_another_length() {
    let server = yard(json!([booking("K", "NLRTM", 1), long("K", 3)]));
    server.arrive("K", 1).ok();
    let short = json!({"booking": "K", "containers": [{"number": number(2), "length_ft": 20}]});

    server.amend(&[long("K", 3)]);
    assert_warns(&server.post("/arrivals", short).ok(), "in length");
    assert_warns(&server.stock("A1", &[stock(3, [6, 2, 1])]), "in length");
    assert_eq!(server.per_entry("due"), [3]);

    server.amend(&[long("K", 3), booking("K", "NLRTM", 4)]);
    assert_eq!(server.per_entry("due"), [3, 1]);
}

#[test]
fn stock_from_a_file_fills_like_entries_in_turn_and_the_blocks_own_list_is_taken_back() {
    let server = yard(json!([booking("K", "NLRTM", 1), booking("K", "NLRTM", 2)]));
    let rows = [1, 2].map(|tier| format!("{},1,1,{tier},20,V1,K,NLRTM\n", number(tier))).concat();

    server
        .send(
            "POST",
            "/blocks/A1/stock",
            format!("container,bay,row,tier,length_ft,call,booking,port\n{rows}").as_bytes(),
        )
        .ok();
    assert_eq!(server.per_entry("due"), [0, 1]);

    server.arrive("K", 3).ok();
    let (before, own) = (server.boxes("A1"), server.get("/blocks/A1/state?format=csv").text);
    for path in ["/blocks/A1/stock", "/blocks/A1/stock?replace=true"] {
        assert_eq!(server.send("POST", path, own.as_bytes()).ok()["unchanged"], 3);
    }
    assert_eq!(server.boxes("A1"), before);
}

#[test]
fn an_inventory_becomes_the_record_and_keeps_what_it_does_not_state() {
    let server = yard(json!([booking("K", "NLRTM", 5)]));
    server.block("A2", [1, 1, 3]);
    server.stock("A1", &[with(stock(1, [1, 1, 1]), json!({"imo_class": "3"})), stock(2, [1, 1, 2])]);
    server.stock(
        "A2",
        &[3, 4]
            .map(|serial| json!({"number": number(serial), "bay": 1, "row": 1, "tier": serial - 2, "length_ft": 20})),
    );
    let found = |serial, tier| json!({"number": number(serial), "bay": 5, "row": 2, "tier": tier, "length_ft": 20, "weight_kg": 9000});
    let list = json!({"containers": [found(1, 3), found(3, 2), found(5, 1)]});

    server.post("/blocks/A1/stock", list.clone()).refused(409, "already_in_yard");
    let answer = server.post("/blocks/A1/stock?replace=true", list).ok();

    assert_eq!(["added", "corrected", "removed"].map(|count| answer[count].as_u64().unwrap()), [1, 2, 1]);
    assert_eq!(
        [1, 3, 4, 5].map(|serial| server.place_of(serial)),
        ["A1-05-02-3", "A1-05-02-2", "A2-01-01-1", "A1-05-02-1"]
    );
    let kept = server.standing(1);
    assert_eq!([&kept["imo_class"], &kept["call"], &kept["weight_kg"]], [&json!("3"), &json!("V1"), &json!(9000)]);
    assert_eq!((server.standing(2), server.per_entry("due")), (Value::Null, vec![4]));
}

#[test]
fn swapped_boxes_are_put_right_within_a_stack_and_between_full_ones() {
    let server = yard(json!([booking("K", "NLRTM", 6)]));
    server.stock(
        "A1",
        &Vec::from_iter((0..6).map(|index| stock(index + 1, [1, index as u16 / 3 + 1, index as u16 % 3 + 1]))),
    );

    server.shift(1, json!({"bay": 1, "row": 1})).ok();
    server.shift(3, json!({"bay": 1, "row": 1, "tier": 1})).ok();
    server.shift(2, json!({"bay": 1, "row": 2, "tier": 1})).refused(409, "slot_impossible");
    server.shift(2, json!({"bay": 1, "row": 2, "tier": 1, "swap": true})).ok();

    let order: Vec<Value> = server.boxes("A1").iter().map(|standing| standing["container"].clone()).collect();
    assert_eq!(order, [3, 4, 1, 2, 5, 6].map(number));
}

#[test]
fn a_box_in_a_block_that_its_call_does_not_use_loads_from_there_and_draws_no_others() {
    let server = yard(json!([booking("K", "NLRTM", 3)]));
    server.block("B1", [6, 2, 3]);
    server.arrive("K", 1).ok();

    assert_warns(&server.shift(1, json!({"block": "B1", "bay": 2, "row": 1})).ok(), "does not use");
    server.put("/calls/V1", call_body("V1", &["A1"], Value::Null)).ok();

    assert_eq!(server.arrive("K", 2).ok()["block"], "A1");
    assert_eq!(server.list("/blocks/B1/plan", "slots"), [] as [Value; 0]);
    assert_eq!(server.post("/calls/V1/load-out", json!({})).ok()["moves"].as_array().unwrap().len(), 2);
    assert_eq!(server.boxes("B1"), [] as [Value; 0]);
}

#[test]
fn special_cargo_declared_late_is_recorded_by_json_and_by_message() {
    let server = yard(json!([booking("K", "NLRTM", 3)]));
    server.put("/blocks/A1", json!({"bays": 6, "rows": 2, "tiers": 3, "dangerous_bays": [6]})).ok();
    server.stock("A1", &[stock(1, [1, 1, 1]), stock(2, [1, 1, 2])]);
    let patch = |serial, facts| server.patch(&format!("/containers/{}", number(serial)), facts);

    assert_warns(&patch(1, json!({"imo_class": "3"})).ok(), "dangerous goods bays");
    let segments = ["BGM+45+1+9", "TDT+20+V1+1", &format!("EQD+CN+{}+22G1++2+5", number(2)), "DGS+IMD+3"];
    assert_warns(&server.message("COPRAR", &segments)["messages"][0], "dangerous goods bays");

    assert_eq!([1, 2].map(|serial| server.standing(serial)["imo_class"].take()), ["3", "3"]);
    assert_eq!(patch(1, json!({"imo_class": "none"})).ok()["in_yard"]["imo_class"], Value::Null);
    patch(1, json!({"out_of_gauge": true})).refused(409, "slot_impossible");
}

#[test]
fn a_box_that_is_left_behind_is_dug_round_and_can_be_rolled() {
    let server = yard(json!([booking("K", "NLRTM", 2)]));
    server.call("V2", &["A1"], json!([]));
    server.stock("A1", &[stock(1, [1, 1, 1]), stock(2, [1, 1, 2])]);
    let load = |body| server.post("/calls/V1/load-out", body);

    load(json!({"leave": [number(3)]})).refused(422, "unknown_reference");
    load(json!({"leave": [number(2)], "sequence": [number(1), number(2)]})).refused(422, "invalid_value");
    let done = load(json!({"leave": [number(2)], "sequence": [number(1)]})).ok();

    assert_eq!((&done["relocations"], &server.standing(2)["call"]), (&json!(1), &Value::Null));
    assert_warns(&done, &number(2));
    server.patch(&format!("/containers/{}", number(2)), json!({"call": "V2"})).ok();
}

#[test]
fn a_message_finds_an_announced_box_and_gets_the_warnings_that_json_would() {
    let server = yard(json!([with(booking("K", "NLRTM", 1), json!({"announced": [number(1)]}))]));

    server.message("CODECO", &["BGM+34+1+9", &format!("EQD+CN+{}+22G1++2+5", number(1))]);
    let receipt = server
        .message("COPARN", &["BGM+126+1+9", "RFF+BN:L", "TDT+20+V1+1", "EQD+CN++22G1++2+5", "EQN+99", "LOC+11+NLRTM"]);

    assert_eq!(server.per_entry("arrived"), [1, 0]);
    assert_warns(&receipt, "do not fit");
}

#[test]
fn every_kind_of_change_offers_the_boxes_that_no_longer_fit_to_another_block() {
    type Change = fn(&Client);
    let changes: [Change; 3] = [
        |server| drop(server.shift(1, json!({"block": "A1", "bay": 1, "row": 1})).ok()),
        |server| {
            drop(server.post("/arrivals", json!({"call": "V2", "containers": [{"number": number(2), "port": "NLRTM", "length_ft": 20, "weight_kg": 9000}]})).ok())
        },
        |server| {
            drop(server.message(
                "CODECO",
                &["BGM+34+1+9", "TDT+20+V2+1", &format!("EQD+CN+{}+22G1++2+5", number(2)), "LOC+11+NLRTM"],
            ))
        },
    ];
    for change in changes {
        let server = Server::start();
        [("A1", 3), ("A2", 1), ("B1", 1)].into_iter().for_each(|(block, tiers)| server.block(block, [1, 1, tiers]));
        server.stock("B1", &[json!({"number": number(1), "bay": 1, "row": 1, "tier": 1, "length_ft": 20})]);
        server.call("V1", &["A1"], json!([booking("K", "NLRTM", 3)]));
        server.put("/calls/V1", call_body("V1", &["A1", "A2"], Value::Null)).ok();
        server.call("V2", &["A1"], json!([]));

        change(&server);

        assert_eq!(["A1", "A2"].map(|block| server.list(&format!("/blocks/{block}/plan"), "slots").len()), [2, 1]);
    }
}
