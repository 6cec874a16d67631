//! Lists as the raw body of the bookings, stock and history routes.

use std::io::{Cursor, Write};

use serde_json::{Value, json};

use crate::support::{Database, Reply, Server, number};

const BOOKINGS: &str = "/calls/V1/bookings";
const LIST: &str = "Bookings of week 10\nBKG;Shipper;POD;Size/Type;Gross Weight (t);Qty;Remarks\n\
    K1;Alder Timber;NLRTM;40HC;17,25;3;urgent\nK2;Birch Paper;SGSIN;22G1;9,5;2;\n";

fn terminal(flags: &[&str]) -> Server {
    let server = Server::on(&Database::create(), flags);
    server.block("A", [10, 4, 4]);
    server.call("V1", &["A"], json!([]));
    server
}

fn send(server: &Server, path: &str, file: &str) -> Reply {
    server.send("POST", path, file.as_bytes())
}

/// The row and the column of each fault.
fn places(problem: &Value) -> Value {
    problem["errors"].as_array().unwrap().iter().map(|error| json!([error["row"], error["column"]])).collect()
}

/// An OpenDocument workbook with a sheet for each name, which holds one booking of that name.
fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let row = |cells: [&str; 4]| {
        let cell = |text| {
            format!(r#"<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>"#)
        };
        format!("<table:table-row>{}</table:table-row>", cells.map(cell).concat())
    };
    let sheet = |&(name, port): &(&str, &str)| {
        let rows = row(["Booking", "POD", "Size", "Weight"]) + &row([name, port, "20", "9000"]);
        format!(r#"<table:table table:name="{name}">{rows}</table:table>"#)
    };
    let tables: String = sheets.iter().map(sheet).collect();
    let content = format!(
        "<office:document-content><office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body></office:document-content>"
    );
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in [("mimetype", "application/vnd.oasis.opendocument.spreadsheet"), ("content.xml", &content)] {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

#[test]
fn a_dry_run_shows_how_each_column_is_read_and_what_would_change() {
    let server = terminal(&[]);

    let answer = send(&server, &format!("{BOOKINGS}?dry_run=true"), LIST).ok();

    assert_eq!((&answer["added"], &answer["bookings"][0]["weight_kg"]), (&json!(["K1", "K2"]), &json!(17250)));
    let sheet = &answer["reading"]["sheets"][0];
    assert_eq!((&sheet["columns"][2]["field"], &sheet["ignored_columns"]), (&json!("port"), &json!(["Remarks"])));
    assert!(server.list(BOOKINGS, "bookings").is_empty());
}

#[test]
fn the_content_tells_a_file_from_json_whatever_the_content_type() {
    let server = terminal(&[]);
    let as_json = server.with("content-type", "application/json").send("POST", BOOKINGS, LIST.as_bytes()).ok();
    let as_csv = server.with("content-type", "text/csv").post(BOOKINGS, json!({"bookings": []})).ok();

    assert!(as_json["reading"].is_object() && as_csv.get("reading").is_none());
    assert!(send(&server, BOOKINGS, "").refused(400, "unreadable").to_string().contains("empty"));
    send(&server, BOOKINGS, "{bookings: []}").refused(400, "unreadable");
    assert!(
        send(&server, BOOKINGS, "UNH+1+COPARN:D:95B:UN'")
            .refused(400, "unreadable")
            .to_string()
            .contains("EDIFACT messages")
    );
}

#[test]
fn each_kind_of_list_changes_nothing_the_second_time() {
    let server = terminal(&[]);
    let stock = format!("Container,Position,Size,Voyage,POD\n{},A-01-01-1,20,V1,NLRTM\n", number(1));
    let history = "Voyage,Customer,Arrived\nV0,Alder Timber,2026-02-23 13:10\nV0,Birch Paper,2026-02-23 14:00\n";
    let files = [(BOOKINGS, LIST), ("/blocks/A/stock", &stock), ("/services/AEX/history", history)];
    let send_all = || files.map(|(path, file)| send(&server, path, file).ok());
    let [bookings, stock, history] = send_all();
    assert_eq!([&bookings["bookings"][1]["count"], &stock["added"], &history["calls"][0]["arrivals"]], [2, 1, 2]);
    let before = (server.get("/events").ok(), server.get("/blocks/A/plan").ok());

    send_all();

    assert_eq!((server.get("/events").ok(), server.get("/blocks/A/plan").ok()), before);
}

#[test]
fn a_refusal_lists_every_bad_row_and_changes_nothing() {
    let server = terminal(&[]);
    let list =
        |rows: &str| send(&server, BOOKINGS, &format!("Booking,POD,Size,Weight,Qty\nK1,NLRTM,20,9000,1\n{rows}"));

    let unreadable = list("K2,USLAX,20,9000,1\nK3,NLRTM,20,heavy,1\n").refused(422, "invalid_value");
    let excessive =
        list(&format!("{},NLRTM,20,9000,1\nK3,NLRTM,20,9000,6000\n", "K".repeat(150))).refused(422, "invalid_value");

    assert_eq!(places(&unreadable), json!([[3, "POD"], [4, "Weight"]]));
    assert_eq!(places(&excessive), json!([[3, "Booking"], [4, "Qty"]]));
    assert!(server.list(BOOKINGS, "bookings").is_empty());
}

#[test]
fn a_fault_in_a_workbook_names_its_sheet_and_one_sheet_can_be_read_alone() {
    let (server, file) = (terminal(&[]), workbook(&[("K1", "NLRTM"), ("K2", "USLAX")]));

    assert_eq!(server.send("POST", BOOKINGS, &file).refused(422, "invalid_value")["errors"][0]["sheet"], "K2");
    assert_eq!(server.send("POST", &format!("{BOOKINGS}?sheet=K1"), &file).ok()["added"], json!(["K1"]));
}

#[test]
fn the_request_overrules_the_settings_for_the_order_and_zone_of_dates() {
    let file = "Booking,POD,Size,Weight,Expected\nK1,NLRTM,20,9000,02/03/2026 08:00\n";
    let expected = |server: &Server, query: &str| {
        send(server, &format!("{BOOKINGS}?{query}"), file).ok()["bookings"][0]["expected_at"].clone()
    };
    send(&terminal(&[]), BOOKINGS, file).refused(422, "invalid_value");
    let server = terminal(&["--date-order", "dmy", "--time-zone", "Europe/Berlin"]);

    assert_eq!(expected(&server, ""), "2026-03-02T07:00:00Z");
    assert_eq!(expected(&server, "date_order=mdy&time_zone=Asia/Shanghai"), "2026-02-03T00:00:00Z");
    send(&server, &format!("{BOOKINGS}?time_zone=Mars"), file).refused(422, "invalid_value");
}

#[test]
fn a_length_that_a_spreadsheet_wrote_with_an_exponent_is_read() {
    let answer = send(&terminal(&[]), BOOKINGS, "Booking,POD,Size,Weight\nK1,DEHAM,4.0E+01,9000\n").ok();
    assert_eq!(answer["bookings"][0]["length_ft"], 40);
}

#[test]
fn an_alias_in_the_settings_names_a_column() {
    let server = terminal(&["--column-aliases", "Wohin=port, Kd-Nr=customer"]);
    let entry = &send(&server, BOOKINGS, "Booking,Wohin,Size,Weight,Kd-Nr\nK1,DEHAM,20,9000,C7\n").ok()["bookings"][0];
    assert_eq!([&entry["port"], &entry["customer"]], ["DEHAM", "C7"]);
}

#[test]
fn a_stock_list_of_the_whole_yard_gives_the_block_its_own_rows_and_their_calls() {
    let server = terminal(&[]);
    server.block("C", [2, 2, 2]);
    let rows = [(1, "A-01-01-2", "V1"), (2, "A-01-01-1", "V8"), (3, "B-01-01-1", "V1")];
    let rows = rows.map(|(serial, position, voyage)| format!("{},{position},20,{voyage},NLRTM\n", number(serial)));
    let file = format!("Container,Position,Size,Voyage,POD\n{}", rows.concat());

    let answer = send(&server, "/blocks/A/stock", &file).ok();

    assert_eq!(Value::from_iter(server.boxes("A").iter().map(|unit| unit["call"].clone())), json!([null, "V1"]));
    assert!(
        answer["warnings"].to_string().contains("V8")
            && answer["reading"]["warnings"].to_string().contains("other blocks")
    );
    send(&server, "/blocks/C/stock", &file).refused(422, "invalid_value");
}

#[test]
fn a_stock_list_is_refused_with_every_box_that_cannot_stand_as_listed() {
    let server = terminal(&[]);
    let rows =
        [(1, 1, 3), (2, 2, 1), (3, 99, 1)].map(|(serial, bay, tier)| format!("{},{bay},1,{tier},20\n", number(serial)));

    let problem = send(&server, "/blocks/A/stock", &format!("Container,Bay,Row,Tier,Size\n{}", rows.concat()));

    assert_eq!(places(&problem.refused(409, "slot_impossible")), json!([[2, "Tier"], [4, "Bay"]]));
    assert!(server.boxes("A").is_empty());
}

#[test]
fn a_unit_list_is_stock_in_a_block_that_numbers_its_bays_odd_and_even() {
    let server = terminal(&[]);
    server.put("/blocks/A", json!({"bays": 4, "rows": 1, "tiers": 2, "bay_numbers": "odd_even"})).ok();
    let rows = [(1, "45G1,Y-TRM-A0601.1,V1"), (2, "22G1,Y-TRM-A.03.01.1,ELSEWHERE"), (3, "22G1,T-GEN_TRUCK,V1")];
    let rows = rows.map(|(serial, cells)| format!("\n{},{cells},NLRTM", number(serial))).concat();

    let answer =
        send(&server, "/blocks/A/stock", &format!("Unit Nbr,Type ISO,Position,O/B Actual Visit,POD{rows}")).ok();

    assert_eq!(answer["reading"]["left_out"], json!({"a box that is in no stack": 1}));
    let boxes: Vec<Value> =
        server.boxes("A").iter().map(|own| json!([own["bay"], own["label"], own["call"]])).collect();
    assert_eq!(boxes, [json!([2, "A-03-01-1", null]), json!([3, "A-06-01-1", "V1"])]);
    assert_eq!(server.post("/calls/V1/load-out", json!({})).ok()["moves"][0]["from_label"], "A-06-01-1");
}
