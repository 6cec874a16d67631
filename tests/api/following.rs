//! Followed moves that overlap what the record has already, or come in an odd shape.

use serde_json::{Value, json};

use crate::pilot::{at, moved, received, set_up};
use crate::support::{Client, Server, number, stock};

fn facts(server: &Client, serial: u32) -> Value {
    server.get(&format!("/containers/{}", number(serial))).ok()["in_yard"].take()
}

#[test]
fn a_history_that_overlaps_the_stock_list_leaves_its_boxes_their_facts_and_holds() {
    let server = Server::start();
    set_up(&server);
    stock(&server, "A", &[(1, 1, 1, 1, "SGSIN"), (2, 3, 1, 1, "SGSIN")]);
    for serial in [1, 2] {
        server.post("/holds", json!({"container": number(serial), "hold": "customs"})).ok();
    }

    let same_slot = server.follow(&[moved(0, "receive", 1, Some([1, 1, 1]))]);
    server.follow(&[moved(1, "receive", 2, Some([1, 2, 1])), moved(2, "relocate", 2, Some([3, 1, 1]))]);

    assert!(!same_slot["warnings"].to_string().contains("missing"), "{same_slot}");
    for one in [1, 2].map(|serial| facts(&server, serial)) {
        assert_eq!(
            json!([one["call"], one["length_ft"], one["weight_kg"], one["holds"]]),
            json!(["V1", 20, 9000, ["customs"]])
        );
    }
}

#[test]
fn a_move_is_no_echo_of_an_order_that_another_move_has_overtaken() {
    let server = Server::start();
    set_up(&server);
    let truck = json!({"booking": "SIN", "arrived_at": at(0), "containers": [{"number": number(2)}]});
    server.post("/arrivals", truck).ok();

    let taken = server.follow(&[moved(60, "deliver", 2, None), received(240, 2, "SIN", [3, 2, 1])]);

    assert_eq!((&taken["recorded"], server.label_of(2)), (&2.into(), "A-03-02-1".into()));
}

#[test]
fn an_ordered_rehandle_that_went_elsewhere_and_an_arrival_whose_slot_is_corrected_each_count_once() {
    let server = Server::start();
    set_up(&server);
    server.follow(&[moved(0, "receive", 1, Some([1, 1, 1])), moved(1, "receive", 2, Some([1, 2, 1]))]);
    let corrected = [moved(1, "receive", 2, Some([1, 1, 2]))];
    let elsewhere = [moved(62, "relocate", 2, Some([3, 2, 1])), moved(64, "deliver", 1, None)];

    let first = [server.follow(&corrected), server.follow(&corrected)];
    server.post("/pickups", json!({"container": number(1), "arrived_at": at(60)})).ok();
    let second = [server.follow(&elsewhere), server.follow(&elsewhere)];

    assert_eq!(
        [&first[0]["recorded"], &first[1]["recorded"], &second[0]["recorded"], &second[1]["recorded"]],
        [1, 0, 1, 0]
    );
    let actual = server.pilot_report("")["actual"].take();
    assert_eq!(json!([actual["boxes"], actual["relocations"], server.label_of(2)]), json!([2, 1, "A-03-02-1"]));
    server.follow(&[moved(70, "relocate", 2, Some([1, 1, 1]))]);
    assert_eq!(server.pilot_report("")["actual"]["relocations"], 2);
}

#[test]
fn a_blocks_first_move_is_refused_too_if_its_year_is_a_slip() {
    let server = Server::start();
    set_up(&server);
    let mut slip = received(0, 1, "HAM", [1, 1, 1]);
    slip["at"] = "2162-03-02T08:00:00Z".into();

    assert_eq!(server.follow(&[slip])["refused"], 1);
}

#[test]
fn a_list_still_counts_after_the_ships_last_load() {
    let server = Server::start();
    set_up(&server);
    server
        .put("/calls/V1/discharge-list", json!({"containers": [{"number": number(7), "length_ft": 20, "bill": "BL1"}]}))
        .ok();
    server.follow(&[received(0, 1, "HAM", [1, 1, 1]), moved(5, "load", 1, None)]);

    server.follow(&[moved(70, "discharge", 7, Some([1, 1, 1]))]);

    assert_eq!(json!([facts(&server, 7)["bill"], facts(&server, 7)["length_ft"]]), json!(["BL1", 20]));
}

#[test]
fn a_history_may_have_its_times_in_a_column_of_their_own_and_be_sorted_by_box() {
    let server = Server::start();
    set_up(&server);
    let [one, two] = [1, 2].map(number);
    let file = format!(
        "Move Date,Move Time,Move Kind,Container,Size,To Position\n\
         2026-03-02,10:05,RECV,{one},20,A-01-01-1\n\
         2026-03-02,10:05,YARD,{one},20,A-02-01-1\n\
         2026-03-02,09:00,RECV,{two},20,A-03-01-1\n"
    );

    let taken = server.send("POST", "/moves", file.as_bytes()).ok();

    assert_eq!((server.label_of(1), &taken["warnings"]), ("A-02-01-1".into(), &json!([])));
    assert_eq!(server.pilot_report("")["first_at"], "2026-03-02T09:00:00Z");
}
