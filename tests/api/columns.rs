//! The sender's word on what a column holds.

use serde_json::{Value, json};

use crate::support::{Database, Reply, Server};

fn terminal(database: &Database) -> Server {
    let server = Server::on(database, &[]);
    server.block("A", [6, 3, 3]);
    server.call("V1", &["A"], json!([]));
    server
}

/// Two columns could hold the booking, and nothing says which.
fn send(server: &Server, query: &str, serial: u32) -> Reply {
    let file = format!("Eka,Toka nro,POD,Size,Weight\nAA{serial}001,BB{serial}001,NLRTM,20,9000\n");
    server.send("POST", &format!("/calls/V1/bookings{query}"), file.as_bytes())
}

#[test]
fn a_refusal_offers_the_columns_and_the_fields() {
    let problem = send(&terminal(&Database::create()), "", 1).refused(422, "invalid_value");

    let offered = &problem["choices"];
    assert_eq!(
        offered["columns"][1],
        json!({"name": "Toka nro", "examples": ["BB1001"], "field": null, "is_guess": false})
    );
    assert_eq!(offered["fields"][0], "reference");
}

#[test]
fn a_choice_is_remembered_by_every_replica_once_its_list_is_taken_and_can_be_changed() {
    let database = Database::create();
    let server = terminal(&database);
    let both = "?column=Toka%20nro=reference&column=Eka=customer";
    send(&server, &format!("{both}&dry_run=true"), 1).ok();
    send(&server, "", 1).refused(422, "invalid_value");

    send(&server, both, 1).ok();
    let remembered = send(&Server::on(&database, &[]), "", 2).ok();
    send(&server, "?column=Eka=reference", 3).ok();
    send(&server, "", 4).ok();

    let pair = |booking: &Value| json!([booking["reference"], booking["customer"]]);
    let booked: Value = server.list("/calls/V1/bookings", "bookings").iter().map(pair).collect();
    assert_eq!(booked, json!([["BB1001", "AA1001"], ["BB2001", "AA2001"], ["AA3001", null], ["AA4001", null]]));
    assert!(remembered["reading"]["warnings"].to_string().contains("earlier file"));
}

#[test]
fn a_choice_that_names_no_field_is_refused() {
    let server = terminal(&Database::create());

    for query in ["?column=Eka", "?column=Eka=bookng", "?column==port", "?column=%00=port"] {
        assert_eq!(send(&server, query, 1).refused(422, "invalid_value")["field"], "column", "{query}");
    }
}
