//! Each stated limit, and input that no yard could mean. A refusal names its field and changes nothing.

use serde_json::{Value, json};

use crate::support::faults::truck;
use crate::support::{Database, Server, booking, call_body, number, sql};

const MIB: usize = 1 << 20;

fn open_yard() -> Server {
    let server = Server::start();
    server.open_yard();
    server
}

fn with(mut body: Value, field: &str, value: impl Into<Value>) -> Value {
    body[field] = value.into();
    body
}

fn many(count: u32, item: impl Fn(u32) -> Value) -> Value {
    (0..count).map(item).collect()
}

fn call(field: &str, value: Value) -> Value {
    with(call_body("V2", &["A1"], json!([])), field, value)
}

/// Each case is a request, the field at fault, and some words of the detail.
#[track_caller]
fn assert_invalid(server: &Server, cases: &[(&str, Value, &str, &str)]) {
    let before = server.get("/events").ok();
    for (request, body, field, words) in cases {
        let (method, path) = request.split_once(' ').unwrap();
        let problem = server.send(method, path, body.to_string().as_bytes()).refused(422, "invalid_value");
        assert_eq!(problem["field"], *field, "{request}: {problem}");
        assert!(problem["detail"].as_str().unwrap().contains(words), "{request}: {problem}");
    }
    assert_eq!(server.get("/events").ok(), before);
}

#[test]
fn a_body_is_read_up_to_its_limit_and_no_further() {
    let server = open_yard();
    let padded = |body: Value, size: usize| {
        let mut bytes = body.to_string().into_bytes();
        bytes.resize(size, b' ');
        bytes
    };
    server.send("POST", "/arrivals", &padded(truck("B1", 1), MIB)).ok();
    server.send("POST", "/arrivals", &padded(truck("B1", 2), MIB + 1)).refused(413, "too_large");
    server.send("POST", "/calls/V1/bookings", &padded(json!({"bookings": []}), MIB + 1)).ok();
    server.send("POST", "/calls/V1/bookings", &padded(json!({"bookings": []}), 16 * MIB + 1)).refused(413, "too_large");
}

#[test]
fn json_may_nest_32_deep() {
    let server = open_yard();
    let nested = |depth: usize| {
        let extra = format!(r#"{{"extra": {}{},"#, "[".repeat(depth - 1), "]".repeat(depth - 1));
        server.send("POST", "/arrivals", truck("B1", 1).to_string().replacen('{', &extra, 1).as_bytes())
    };
    nested(33).refused(400, "unreadable");
    nested(100_000).refused(400, "unreadable");
    nested(32).ok();
}

#[test]
fn a_block_may_have_200_bays_16_rows_and_10_tiers() {
    let server = Server::start();
    let largest = json!({"bays": 200, "rows": 16, "tiers": 10, "strategy": "best_fit"});
    let over = |field, size: u32, words| ("PUT /blocks/A1", with(largest.clone(), field, size), field, words);
    assert_invalid(
        &server,
        &[over("bays", 201, "1 to 200"), over("rows", 17, "1 to 16"), over("tiers", 11, "1 to 10")],
    );
    server.put("/blocks/A1", largest).ok();
}

#[test]
fn a_call_past_a_limit_is_refused() {
    let over = |field, value, words| ("PUT /calls/V2", call(field, value), field, words);
    let entries = |count, boxes| many(count, |index| booking(&format!("B{index}"), "SGSIN", boxes));
    let cases = [
        over("blocks", many(33, |index| json!(format!("A{index}"))), "1 to 32"),
        over("ports", many(65, |index| json!(format!("PT{index:03}"))), "1 to 64"),
        over("weight_class_limits_kg", many(16, |index| json!(2000 + index)), "0 to 15"),
        over("bookings", entries(20_001, 1), "0 to 20000"),
        over("bookings", entries(41, 5000), "0 to 200000"),
        ("PUT /calls/V2", call("bookings", entries(1, 5001)), "bookings[0].count", "1 to 5000"),
    ];
    assert_invalid(&open_yard(), &cases);
}

#[test]
fn a_block_takes_200_open_calls() {
    let database = Database::create();
    let server = Server::on(&database, &[]);
    server.open_yard();
    let copies = "INSERT INTO calls SELECT copy.* FROM calls c, generate_series(1001, 1198) n,
                  jsonb_populate_record(c, jsonb_build_object('id', 'C' || n, 'serial', n)) copy";
    sql(&database.url, copies).unwrap();

    server.call("V200", &["A1"], json!([]));

    let refusal = server.put("/calls/V201", call_body("V201", &["A1"], json!([]))).refused(422, "invalid_value");
    assert!(refusal["detail"].as_str().unwrap().contains("open calls in one block is 201"), "{refusal}");
}

#[test]
fn an_arrival_a_stock_list_a_history_or_a_page_past_its_limit_is_refused() {
    let stock = |serial| json!({"number": number(serial), "bay": 1, "row": 1, "tier": 1, "length_ft": 20});
    let past = |index, arrivals| {
        let arrival = |_| json!({"customer": "ACME", "arrived_at": "2026-02-23T13:10:00Z"});
        json!({"voyage": format!("V{index}"), "arrivals": many(arrivals, arrival)})
    };
    let history = "POST /services/AEX/history";
    let cases = [
        ("POST /arrivals", with(truck("B1", 1), "containers", many(501, stock)), "containers", "1 to 500"),
        ("POST /blocks/A1/stock", json!({"containers": many(32_001, stock)}), "containers", "0 to 32000"),
        (history, json!({"calls": many(501, |index| past(index, 0))}), "calls", "0 to 500"),
        (history, json!({"calls": [past(0, 20_001)]}), "calls[0].arrivals", "0 to 20000"),
        ("GET /arrivals?limit=20001", Value::Null, "limit", "1 to 20000"),
    ];
    assert_invalid(&open_yard(), &cases);
}

#[test]
fn text_may_have_128_characters_and_no_nul_byte() {
    let server = open_yard();
    let plate = |text: &str| with(truck("B1", 1), "truck", text);
    let cases = [
        ("POST /arrivals", plate(&"Ä".repeat(129)), "truck", "1 to 128"),
        ("POST /arrivals", plate("HH\0AB"), "truck", "control characters"),
        ("PUT /calls/V2", call("vessel", json!("A\0")), "vessel", "control characters"),
        ("PUT /calls/V2", call("ports", json!(["NL\0TM"])), "ports[0]", ""),
        ("POST /arrivals", with(plate("X"), "containers", json!([{"number": "TSTU\0"}])), "containers[0].number", ""),
    ];
    assert_invalid(&server, &cases);
    server.get("/blocks/A%001").refused(404, "not_found");
    server.get("/containers?q=%00").refused(422, "invalid_value");
    server.with("idempotency-key", &"k".repeat(129)).post("/arrivals", plate("X")).refused(422, "invalid_value");
    server.post("/arrivals", plate(&"Ä".repeat(128))).ok();
}

#[test]
fn absurd_counts_and_weights_are_refused() {
    let booked = |field, value| json!({"bookings": [with(booking("B2", "SGSIN", 1), field, value)]});
    let weighed = |kg| with(truck("B1", 1), "containers", json!([{"number": number(1), "weight_kg": kg}]));
    let mut cases = vec![("POST /arrivals", with(truck("B1", 1), "containers", json!([])), "containers", "1 to 500")];
    for absurd in [json!(0), json!(-1), json!(100_001), json!(4_000_000_000u32), json!(1e300)] {
        cases.push(("POST /calls/V1/bookings", booked("count", absurd.clone()), "bookings[0].count", ""));
        cases.push(("POST /calls/V1/bookings", booked("weight_kg", absurd.clone()), "bookings[0].weight_kg", ""));
        cases.push(("POST /arrivals", weighed(absurd), "containers[0].weight_kg", ""));
    }
    assert_invalid(&open_yard(), &cases);
}

#[test]
fn floating_stock_and_a_box_that_arrives_twice_are_refused() {
    let server = open_yard();
    let first = server.insist(1);
    let floating = json!({"number": number(2), "bay": 5, "row": 4, "tier": 3, "length_ft": 20});
    let twice = json!([{"number": number(3)}, {"number": number(3)}]);

    server.post("/blocks/A1/stock", json!({"containers": [floating]})).refused(409, "slot_impossible");
    server.arrive("B1", 1).refused(409, "already_in_yard");
    server.post("/arrivals", with(truck("B1", 3), "containers", twice)).refused(422, "invalid_value");

    server.assert_holds(&[first]);
}

#[test]
fn a_body_that_is_compressed_or_a_form_is_named_as_such_and_numbers_read_as_written() {
    let server = Server::start();
    server.open_yard();
    let form = b"--x\r\nContent-Disposition: form-data; name=file\r\n\r\n{}\r\n--x--\r\n";
    let detail = |reply: crate::support::Reply| reply.json["detail"].as_str().unwrap().to_owned();

    for path in ["/arrivals", "/edi", "/calls/V1/bookings"] {
        assert!(detail(server.send("POST", path, &[0x1f, 0x8b, 8, 0, 0])).contains("compressed"), "{path}");
        assert!(
            detail(server.with("content-encoding", "br").send("POST", path, &[27, 3, 0, 248])).contains("compressed")
        );
        assert!(
            detail(server.with("content-type", "multipart/form-data; boundary=x").send("POST", path, form))
                .contains("multipart")
        );
    }
    assert_eq!(
        detail(server.put("/blocks/A2", json!({"bays": 201, "rows": 1, "tiers": 1}))),
        "the number of bays is 201; give 1 to 200"
    );
    server.block("ONE", [1, 1, 1]);
    server.call("V2", &["ONE"], json!([booking("B2", "NLRTM", 2)]));
    assert_eq!(server.get("/blocks/ONE").ok()["warnings"][0], "1 booked box does not fit the block as it stands now");
}

#[test]
fn a_call_far_beyond_its_block_is_planned_as_far_as_it_fits_and_every_box_is_accounted_for() {
    let server = Server::start();
    server.block("A1", [6, 4, 4]);
    let entries = (0..40).map(|index| booking(&format!("B{index}"), "NLRTM", 5000));
    server.call("V1", &["A1"], entries.collect());

    server.arrive("B39", 1).ok();

    let summary = &server.get("/blocks/A1").ok()["summary"];
    assert_eq!([&summary["containers"], &summary["planned"], &summary["unplaced"]], [1, 95, 200_000 - 96]);
}
