//! One stock list for the whole yard.

use serde_json::{Value, json};

use crate::support::{Client, Database, Reply, Server, number, sql};

fn terminal() -> (Server, Database) {
    let database = Database::create();
    let server = Server::on(&database, &[]);
    server.block("A", [6, 3, 3]);
    server.put("/blocks/B", json!({"bays": 6, "rows": 3, "tiers": 3, "bay_numbers": "odd_even"})).ok();
    server.block("C", [6, 3, 3]);
    server.call("V1", &["A"], json!([]));
    (server, database)
}

/// Each row is a serial and a label.
fn send(client: &Client, query: &str, rows: &[(u32, &str)]) -> Reply {
    let row = |&(serial, label): &(u32, &str)| format!("{},{label},20,V1,NLRTM\n", number(serial));
    let file = format!("Container,Position,Size,Voyage,POD\n{}", rows.iter().map(row).collect::<String>());
    client.send("POST", &format!("/stock{query}"), file.as_bytes())
}

fn labels(server: &Server) -> Vec<Value> {
    ["A", "B", "C"].iter().flat_map(|block| server.boxes(block)).map(|one| one["label"].clone()).collect()
}

#[test]
fn each_box_goes_to_its_block_by_that_blocks_numbers_and_unknown_blocks_are_named() {
    let (server, _) = terminal();
    let rows = [(1, "A-03-01-2"), (2, "A-03-01-1"), (3, "b-03-02-1"), (4, "Z9-01-01-1")];

    let tried = send(&server, "?dry_run=true", &rows).ok();
    assert!(tried["added"] == 3 && labels(&server).is_empty());
    let answer = send(&server, "", &rows).ok();

    assert_eq!(labels(&server), ["A-03-01-1", "A-03-01-2", "B-03-02-1"]);
    assert_eq!((&server.boxes("B")[0]["bay"], &server.boxes("B")[0]["call"]), (&json!(2), &json!("V1")));
    assert!(answer["reading"]["warnings"].to_string().contains("Z9"), "{answer}");
    assert_eq!(server.post("/calls/V1/load-out", json!({})).ok()["moves"].as_array().unwrap().len(), 3);
}

#[test]
fn one_bad_row_leaves_every_block_as_it_was() {
    let (server, _) = terminal();

    let problem = send(&server, "", &[(1, "A-01-01-1"), (2, "C-01-01-2")]).refused(409, "slot_impossible");

    assert!(problem["errors"][0]["row"] == 3 && labels(&server).is_empty(), "{problem}");
}

#[test]
fn an_inventory_moves_boxes_between_its_blocks_and_spares_the_others() {
    let (server, _) = terminal();
    let before =
        [(1, "A-01-01-1"), (2, "A-01-01-2"), (3, "B-01-01-1"), (4, "B-01-01-2"), (5, "C-01-01-1"), (6, "A-02-01-1")];
    send(&server, "", &before).ok();

    let after = [(3, "A-01-01-1"), (2, "A-01-01-2"), (1, "B-01-01-1"), (4, "B-01-01-2")];
    let answer = send(&server, "?replace=true", &after).ok();

    assert_eq!([&answer["corrected"], &answer["unchanged"], &answer["removed"]], [2, 2, 1]);
    assert_eq!(labels(&server), ["A-01-01-1", "A-01-01-2", "B-01-01-1", "B-01-01-2", "C-01-01-1"]);
    assert_eq!(server.boxes("A")[0]["container"], number(3));
}

#[test]
fn in_json_each_box_names_a_block_that_exists() {
    let (server, _) = terminal();
    let post = |block: Value| {
        server.post("/stock", json!({"containers": [{"number": number(1), "block": block, "bay": 1, "row": 1, "tier": 1, "length_ft": 20}]}))
    };

    assert_eq!(post(Value::Null).refused(422, "invalid_value")["field"], "containers[0].block");
    assert_eq!(post("Z".into()).refused(422, "unknown_reference")["field"], "containers[0].block");
    assert_eq!(post("c".into()).ok()["versions"], json!({"C": 2}));
}

#[test]
fn a_list_sent_again_with_its_key_gets_the_first_answer_and_undoes_nothing() {
    let (server, _) = terminal();
    let keyed = server.with("Idempotency-Key", "count-1");
    let inventory = || send(&keyed, "?replace=true", &[(1, "A-01-01-1")]);
    let (first, second) = std::thread::scope(|scope| {
        let other = scope.spawn(inventory);
        (inventory().ok(), other.join().unwrap().ok())
    });
    send(&server, "", &[(2, "A-02-01-1")]).ok();

    let third = inventory().ok();

    assert!(first["added"] == 1 && first == second && first == third, "{first} {second} {third}");
    assert_eq!(labels(&server).len(), 2);
    send(&keyed, "?replace=true", &[(3, "A-01-01-1")]).refused(422, "idempotency_key_reused");
}

#[test]
fn a_change_whose_answer_died_with_the_service_is_not_made_again() {
    let (server, database) = terminal();
    let keyed = server.with("Idempotency-Key", "count-1");
    send(&keyed, "?replace=true", &[(1, "A-01-01-1")]).ok();
    send(&server, "", &[(2, "A-02-01-1")]).ok();
    sql(&database.url, "UPDATE keyed_changes SET status = NULL, media_type = NULL, answer = NULL").unwrap();

    send(&keyed, "?replace=true", &[(1, "A-01-01-1")]).refused(409, "already_done");

    assert_eq!(labels(&server).len(), 2);
}

#[test]
fn an_earlier_answer_is_not_given_to_a_caller_without_the_role() {
    let (server, _) = terminal();
    let keyed = server.with("Idempotency-Key", "count-1");
    send(&keyed, "", &[(1, "A-01-01-1")]).ok();
    server.post("/keys", json!({"name": "chief", "role": "admin"})).ok();

    send(&keyed, "", &[(1, "A-01-01-1")]).refused(401, "key_required");
}

#[test]
fn an_inventory_takes_a_box_off_its_call_only_where_it_says_that_it_is_no_export() {
    let (server, _) = terminal();
    send(&server, "", &[(1, "A-01-01-1"), (2, "A-02-01-1"), (3, "A-03-01-1")]).ok();
    let [import, unknown, silent] = [1, 2, 3].map(number);
    let file = format!(
        "Container,Position,Size,Voyage,POD,Category\n{import},A-01-01-1,20,V1,USLAX,Import\n\
         {unknown},A-02-01-1,20,X9,,Export\n{silent},A-03-01-1,20,,,"
    );

    server.send("POST", "/stock?replace=true", file.as_bytes()).ok();

    assert_eq!(Value::from_iter(server.boxes("A").iter().map(|one| one["call"].clone())), json!([null, "V1", "V1"]));
}
