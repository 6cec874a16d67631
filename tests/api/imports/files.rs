//! Lists with imports and empties.

use serde_json::{Value, json};

use super::terminal;
use crate::support::edifact::{interchange, message};
use crate::support::{Database, Server, number};

fn facts(list: &[Value], fields: &[&str]) -> Value {
    list.iter().map(|one| Value::from_iter(fields.iter().map(|&field| one[field].clone()))).collect()
}

#[test]
fn a_spreadsheet_gives_bills_holds_empties_and_onward_calls() {
    let server = terminal([4, 3, 3], json!({}));
    server.call("V1", &["A"], json!([]));
    let [one, two, three, four] = [1, 2, 3, 4].map(number);
    let file = format!(
        "Container No;ISO;Gross (kg);Shipper;Consignee;B/L No.;Customs Hold;F/E;Line;O/B Voyage;Next POD\n\
         {one};45G1;21000;Far Mill;ACME;BL1;Y;F;MSC;;\n{two};22G1;;;;;N;E;MSC;;\n\
         {three};22G1;9000;;;BL2;;F;MSC;V1;NLRTM\n{four};22G1;9000;;;BL3;;F;MSC;GEN_TRUCK;\n"
    );

    let taken = server.send("PUT", "/calls/IN/discharge-list", file.as_bytes()).ok();

    assert_eq!((&taken["added"], &taken["reading"]["warnings"]), (&json!(4), &json!([])));
    assert_eq!(
        facts(&server.aboard(), &["customer", "bill", "holds", "empty", "onward_call", "port"]),
        json!([
            ["ACME", "BL1", ["Customs Hold"], null, null, null],
            [null, "MSC 20 empty", [], true, null, null],
            [null, "BL2", [], null, "V1", "NLRTM"],
            [null, "BL3", [], null, null, null]
        ])
    );
    let bad = server
        .send("PUT", "/calls/IN/discharge-list", file.replace("45G1", "XX").as_bytes())
        .refused(422, "invalid_value");
    assert_eq!((&bad["errors"][0]["row"], server.aboard().len()), (&json!(2), 4));
}

#[test]
fn a_coprar_or_a_baplie_is_a_discharge_list_and_a_load_list_is_none() {
    let server = terminal([4, 3, 3], json!({}));
    let put = |message: String| server.send("PUT", "/calls/IN/discharge-list", interchange(&[message]).as_bytes());
    let boxes = format!("EQD+CN+{}+45G1+++5'RFF+BM:BL1'MEA+AAE+G+KGM:21000'NAD+CN+++ACME'", number(1));
    let cell = |serial, port| {
        format!("LOC+147+0140182::5'MEA+WT++KGM:8000'LOC+11+{port}'RFF+BM:1'EQD+CN+{}+22G1+++5'", number(serial))
    };

    put(message("COPRAR", ("118", 9), "IN", &boxes)).ok();
    assert_eq!(facts(&server.aboard(), &["bill", "customer", "weight_kg"]), json!([["BL1", "ACME", 21000]]));
    put(message("COPRAR", ("45", 9), "IN", &boxes)).refused(422, "invalid_value");
    put(message("COPRAR", ("118", 3), "IN", &boxes)).refused(422, "invalid_value");
    let taken =
        put(message("BAPLIE", ("", 9), "IN", &format!("LOC+61+DEHAM'{}{}", cell(2, "DEHAM"), cell(3, "NLRTM")))).ok();

    assert_eq!(facts(&server.aboard(), &["number", "bill"]), json!([[number(2), null]]));
    assert!(taken["reading"]["warnings"].to_string().contains("another port: 1"), "{taken}");
}

#[test]
fn stock_keeps_its_category_and_with_include_its_papers_too() {
    let server = terminal([4, 3, 3], json!({}));
    let file = format!(
        "Container,Bay,Row,Tier,ISO,Category,F/E,Consignee,BL,Line,Time In\n\
         {},1,1,1,22G1,Import,F,ACME,BL1,MSC,2026-03-01 10:00\n{},1,2,1,22G1,Storage,E,,,MSC,2026-02-01 10:00\n",
        number(1),
        number(2)
    );
    let stock = |query: &str| {
        server.send("POST", &format!("/blocks/A/stock?replace=true{query}"), file.as_bytes()).ok();
        facts(&server.boxes("A"), &["category", "customer", "bill", "in_at", "empty"])
    };

    assert_eq!(stock("")[0], json!(["import", null, null, null, null]));
    assert_eq!(
        stock("&include=imports,empties"),
        json!([
            ["import", "ACME", "BL1", "2026-03-01T10:00:00Z", null],
            ["storage", null, "MSC 20 empty", "2026-02-01T10:00:00Z", true]
        ])
    );
    server.send("POST", "/blocks/A/stock?include=reefers", file.as_bytes()).refused(422, "invalid_value");
}

#[test]
fn empties_in_bookings_and_stow_plans_come_in_by_the_setting_unless_a_request_says_none() {
    let database = Database::create();
    let server = Server::on(&database, &["--include", "empties"]);
    server.block("A", [4, 3, 3]);
    server.call("V1", &["A"], json!([]));
    let plan = "Step,POD,ISO,F/E\n1,NLRTM,22G1,F\n2,NLRTM,22G1,E\n";
    let bookings = "Booking,POD,ISO,Weight,Qty,F/E\nB1,NLRTM,22G1,9000,1,F\nB2,NLRTM,22G1,2200,1,E\n";
    let empties = |query: &str| {
        let slots = server.send("PUT", &format!("/calls/V1/stow-plan{query}"), plan.as_bytes()).ok()["slots"].take();
        let entries =
            server.send("POST", &format!("/calls/V1/bookings{query}"), bookings.as_bytes()).ok()["bookings"].take();
        [slots, entries].map(|list| facts(list.as_array().unwrap(), &["empty"]))
    };

    assert_eq!(empties("?include=none"), [json!([[null]]), json!([[null]])]);
    assert_eq!(empties(""), [json!([[null], [true]]), json!([[null], [true]])]);
    assert_eq!(server.list("/calls/V1/bookings", "bookings")[1]["empty"], true);
}

#[test]
fn a_transhipment_with_no_onward_call_is_doubted() {
    let server = terminal([4, 3, 3], json!({}));
    let file = format!("Container,Size,Category\n{},20,Import\n{},20,Transhipment\n", number(1), number(2));

    let taken = server.send("PUT", "/calls/IN/discharge-list", file.as_bytes()).ok();

    let warnings = taken["reading"]["warnings"].as_array().unwrap();
    assert!(warnings.len() == 1 && warnings[0].as_str().unwrap().contains("no onward call"), "{taken}");
}

#[test]
fn an_empty_in_a_file_joins_the_pool_of_its_body() {
    let server = terminal([4, 3, 3], json!({}));
    let [one, two, three, four] = [1, 2, 3, 4].map(number);
    let file =
        format!("Container;Size;Type;F/E;Line\n{one};40;HC;E;MSC\n{two};20;Open top;E;MSC\n{three};40;D40H;E;ONE");
    let coprar = message("COPRAR", ("118", 9), "IN", &format!("EQD+CN+{four}+22T6+++4'NAD+CF+MSC'"));

    server.send("PUT", "/calls/IN/discharge-list", file.as_bytes()).ok();
    let from_table = facts(&server.aboard(), &["bill"]);
    server.send("PUT", "/calls/IN/discharge-list", interchange(&[coprar]).as_bytes()).ok();

    assert_eq!(from_table, json!([["MSC 40 high cube empty"], ["MSC 20 open top empty"], ["ONE 40 high cube empty"]]));
    assert_eq!(facts(&server.aboard(), &["bill"]), json!([["MSC 20 tank empty"]]));
}
