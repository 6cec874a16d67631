//! State, plan and work list as CSV.

use std::collections::HashMap;

use serde_json::json;

use crate::support::{Reply, Server, booking, number};

/// A block of two slots. One of its three booked boxes has come.
fn terminal(customer: &str) -> Server {
    let (server, mut entry) = (Server::start(), booking("B1", "NLRTM", 3));
    entry["customer"] = customer.into();
    server.block("A", [1, 1, 2]);
    server.call("V1", &["A"], json!([entry]));
    server.arrive("B1", 1).ok();
    server
}

fn rows(reply: &Reply) -> Vec<HashMap<String, String>> {
    assert_eq!((reply.status, reply.header("content-type")), (200, "text/csv; charset=utf-8"), "{}", reply.text);
    ::csv::Reader::from_reader(reply.text.as_bytes()).deserialize().map(Result::unwrap).collect()
}

#[test]
fn the_state_is_an_attachment_with_a_mark_and_the_line_ends_that_excel_wants() {
    let customer = "Müller, \"Söhne\"";
    let reply = terminal(customer).get("/blocks/A/state?format=csv");

    assert!(reply.text.starts_with("\u{feff}container,block,bay,"));
    assert_eq!([reply.text.matches("\r\n").count(), reply.text.matches('\n').count()], [2, 2]);
    assert_eq!(reply.header("content-disposition"), "attachment; filename=\"state-A.csv\"");
    assert_eq!([&rows(&reply)[0]["container"], &rows(&reply)[0]["customer"]], [&number(1), customer]);
}

#[test]
fn text_that_looks_like_a_formula_stays_text() {
    let reply = terminal("=1+1;@A1").get("/blocks/A/state?format=csv");
    assert_eq!(rows(&reply)[0]["customer"], "'=1+1;'@A1");
}

#[test]
fn an_odd_id_gives_a_safe_file_name() {
    let server = Server::start();
    server.block("%22%C3%9C%2F1", [1, 1, 1]);
    let reply = server.get("/blocks/%22%C3%9C%2F1/plan?format=csv");
    assert_eq!(reply.header("content-disposition"), "attachment; filename=\"plan-___1.csv\"");
}

#[test]
fn the_plan_lists_boxes_that_do_not_fit_with_no_slot() {
    let rows = rows(&terminal("ACME").get("/blocks/A/plan?format=csv"));
    assert_eq!(Vec::from_iter(rows.iter().map(|row| [&*row["count"], &row["label"]])), [["1", "A-01-01-2"], ["1", ""]]);
}

#[test]
fn the_work_list_is_the_same_from_the_load_out_and_afterwards() {
    let server = terminal("ACME");
    let made = rows(&server.post("/calls/V1/load-out?format=csv", json!({})));

    assert_eq!(["step", "kind", "from_tier", "to_tier"].map(|column| &*made[0][column]), ["1", "load", "1", ""]);
    assert_eq!(rows(&server.get("/calls/V1/load-out?format=csv")), made);
}

#[test]
fn accept_chooses_the_format_unless_the_query_does() {
    let server = terminal("ACME");
    let is_csv = |accept, query| server.with("accept", accept).get(&format!("/blocks/A/state{query}")).json.is_null();

    assert!(is_csv("text/csv", "") && is_csv("application/json;q=0.5, text/csv", ""));
    assert!(
        !is_csv("*/*", "") && !is_csv("application/json, text/csv;q=0.9", "") && !is_csv("text/csv", "?format=json")
    );
    server.get("/blocks/A/state?format=xml").refused(422, "invalid_value");
}

#[test]
fn each_format_has_its_own_entity_tag() {
    let (server, paths) = (terminal("ACME"), ["/blocks/A/state", "/blocks/A/state?format=csv"]);
    let holding = |held| server.with("if-none-match", server.get(held).header("etag"));
    assert_eq!(paths.map(|held| paths.map(|path| holding(held).get(path).status)), [[304, 200], [200, 304]]);
}
