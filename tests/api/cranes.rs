//! Named cranes that share a block, move and break down.

use serde_json::{Value, json};

use crate::support::{Client, Database, Reply, Server, booking, number, stock};

impl Client {
    fn shared_block(&self, id: &str) {
        self.block_with(id, [12, 2, 3], json!({"confirm_jobs": true, "own_crane": false, "crane_gap_bays": 3}));
    }

    fn post_crane(&self, name: &str, block: &str, bay: u16) -> Reply {
        self.put(&format!("/cranes/{name}"), json!({"block": block, "bay": bay}))
    }

    fn jobs_of(&self, crane: &str) -> Vec<Value> {
        self.list(&format!("/cranes/{crane}/jobs"), "jobs")
    }

    fn held_for(&self, crane: &str) -> String {
        self.get(&format!("/cranes/{crane}/jobs")).ok()["held"].to_string()
    }

    /// `step` is `start` or `done`.
    fn tell(&self, crane: &str, step: &str, job: &Value) -> Reply {
        self.post(&format!("/jobs/{}/{step}", job["id"].as_str().unwrap()), json!({"crane": crane}))
    }

    fn bay_of(&self, crane: &str) -> Value {
        self.get(&format!("/cranes/{crane}")).ok()["bay"].take()
    }

    fn do_first_job(&self, crane: &str) -> Value {
        let job = self.jobs_of(crane).remove(0);
        self.tell(crane, "start", &job).ok();
        self.tell(crane, "done", &job).ok()
    }
}

/// Block A has cranes L and R at these bays, and V1 loads a box from each of the `bays`, in any order.
fn loading(server: &Client, [left, right]: [u16; 2], bays: &[u16]) {
    server.shared_block("A");
    server.call("V1", &["A"], json!([]));
    stock(server, "A", &Vec::from_iter(bays.iter().map(|&bay| (bay.into(), bay, 1, 1, "SGSIN"))));
    server.post_crane("L", "A", left).ok();
    server.post_crane("R", "A", right).ok();
    server.post("/calls/V1/load-out", json!({})).ok();
}

#[test]
fn two_cranes_work_at_once_and_each_moves_only_by_its_own_jobs() {
    let server = Server::start();
    loading(&server, [1, 12], &[3, 10]);

    let [left, right] = ["L", "R"].map(|crane| server.jobs_of(crane).remove(0));
    server.tell("L", "start", &left).ok();
    server.tell("R", "start", &right).ok();
    server.tell("R", "done", &right).ok();

    assert_eq!([&left["container"], &right["container"]], [&json!(number(3)), &json!(number(10))]);
    assert_eq!([server.bay_of("L"), server.bay_of("R")], [1, 10]);
    assert_eq!(server.tell("L", "done", &left).ok()["crane"], "L");
    assert_eq!(server.get("/calls/V1").ok()["status"], "loaded");
    assert_eq!(server.get("/calls/V1/load-out").ok()["travel_bays"], 4);
}

#[test]
fn a_job_is_one_cranes_and_none_is_started_within_the_gap_of_another() {
    let server = Server::start();
    loading(&server, [1, 12], &[6, 8]);
    let [six, eight] = [6, 8].map(|bay| server.jobs("A").into_iter().find(|job| job["from"]["bay"] == bay).unwrap());

    server.tell("L", "start", &six).ok();

    for (step, job, why) in
        [("start", &six, "that of crane"), ("done", &six, "that of crane"), ("start", &eight, "too near crane")]
    {
        let reply = server.tell("R", step, job);
        assert!(reply.status == 409 && reply.text.contains(why), "{}", reply.text);
    }
    assert_eq!(server.tell("L", "start", &six).status, 200);
    assert_eq!(
        server.post(&format!("/jobs/{}/start", eight["id"].as_str().unwrap()), json!({})).json["field"],
        "crane"
    );
    server.tell("L", "done", &six).ok();
    assert_eq!([server.tell("L", "done", &six).status, server.tell("R", "done", &six).status], [200, 409]);
}

#[test]
fn a_crane_makes_way_by_a_job_that_outlasts_a_restart_and_is_no_lift() {
    let database = Database::create();
    let server = Server::on(&database, &[]);
    loading(&server, [5, 8], &[7]);
    let way = server.jobs_of("L").remove(0);
    assert_eq!(
        [&way["kind"], &way["to"]["bay"], &way["container"], &way["purpose"]],
        [&json!("gantry"), &json!(4), &json!(number(7)), &json!("loading")]
    );
    assert!(server.jobs_of("R").is_empty() && server.held_for("R").contains("waits for crane"));
    assert_eq!(server.get(&format!("/jobs/{}", way["id"].as_str().unwrap())).ok()["crane"], "L");

    server.tell("L", "start", &way).ok();
    drop(server);
    let server = Server::on(&database, &[]);

    assert_eq!((&server.jobs_of("L")[0]["id"], server.jobs_of("R").len()), (&way["id"], 0));
    let [first, repeat] = [0, 1].map(|_| server.tell("L", "done", &way).ok());
    assert_eq!((&first["done_at"], server.bay_of("L")), (&repeat["done_at"], 4.into()));
    server.do_first_job("R");
    assert_eq!(server.list("/calls/V1/load-out", "moves").len(), 1);
    assert_eq!(server.get("/report").ok()["actual"]["boxes_out"], 1);
}

#[test]
fn a_crane_that_breaks_down_gives_its_job_up_and_bars_the_way_until_it_is_taken_out() {
    let server = Server::start();
    loading(&server, [1, 12], &[2, 10]);
    let job = server.jobs_of("R").remove(0);
    server.tell("R", "start", &job).ok();

    let broken = server.put("/cranes/R", json!({"block": "A", "in_service": false})).ok();

    assert!(broken["bay"] == 12 && broken["warnings"].to_string().contains("put back"), "{broken}");
    assert!(server.jobs_of("R").is_empty() && server.held_for("R").contains("out of service"));
    assert_eq!(server.tell("R", "start", &job).status, 409);
    server.do_first_job("L");
    assert!(
        server.jobs_of("L").is_empty() && server.held_for("L").contains(&format!("no crane can reach {}", number(10)))
    );
    server.put("/cranes/R", json!({"in_service": false})).ok();
    assert!(server.held_for("R").contains("out of the yard"));
    assert_eq!(server.do_first_job("L")["id"], job["id"]);
}

#[test]
fn a_crane_that_breaks_down_on_its_way_bars_all_of_that_until_its_bay_is_given() {
    let server = Server::start();
    loading(&server, [1, 12], &[6]);
    let job = server.jobs_of("L").remove(0);
    server.tell("L", "start", &job).ok();

    let broken = server.put("/cranes/L", json!({"block": "A", "in_service": false})).ok();

    assert!(broken["warnings"].to_string().contains("give its bay"), "{broken}");
    assert!(server.jobs_of("R").is_empty(), "it is sent to where the other may be");
    assert!(server.held_for("R").contains(r#"crane \"L\" is out of service"#), "{}", server.held_for("R"));
    assert_eq!(server.post(&format!("/jobs/{}/done", job["id"].as_str().unwrap()), json!({})).json["field"], "crane");
    server.put("/cranes/L", json!({"block": "A", "bay": 1, "in_service": false})).ok();
    assert_eq!(server.do_first_job("R")["id"], job["id"]);
}

#[test]
fn neither_the_blocks_own_crane_nor_a_repeated_put_back_takes_a_job_from_the_crane_that_has_it() {
    let server = Server::start();
    server.block_with("A", [12, 2, 3], json!({"confirm_jobs": true}));
    server.call("V1", &["A"], json!([]));
    stock(&server, "A", &[(1, 6, 1, 1, "SGSIN")]);
    server.post_crane("R", "A", 12).ok();
    server.post("/calls/V1/load-out", json!({})).ok();
    let job = server.jobs("A").remove(0);
    let path = format!("/jobs/{}", job["id"].as_str().unwrap());

    server.tell("R", "start", &job).ok();

    assert_eq!(["start", "done"].map(|step| server.post(&format!("{path}/{step}"), json!({})).status), [409; 2]);
    for other in ["", "?crane=L"] {
        let kept = server.delete(&format!("{path}/start{other}")).ok();
        assert!(kept["crane"] == "R" && kept["warnings"].to_string().contains("that of crane"), "{kept}");
    }
    assert_eq!(server.delete(&format!("{path}/start?crane=R")).ok()["crane"], Value::Null);
}

#[test]
fn a_restack_has_only_moves_that_one_crane_can_make() {
    let server = Server::start();
    let costs = json!({"idle_weight": 0.1});
    server.block_with("A", [8, 1, 2], json!({"own_crane": false, "crane_gap_bays": 4, "costs": costs}));
    let import = |serial: u32| {
        json!({"number": number(serial), "bay": 1 + serial / 2, "row": 1, "tier": 1 + serial % 2, "length_ft": 20,
            "category": "import", "discharged_at": "2026-03-02T08:00:00Z"})
    };
    server.post("/blocks/A/stock", json!({"containers": Vec::from_iter((0..8).map(import))})).ok();
    let window = json!({"container": number(0), "from": "2026-03-03T08:00:00Z", "until": "2026-03-03T09:00:00Z"});
    server.post("/appointments", window).ok();
    let night = json!({"budget_s": 3600, "at": "2026-03-03T03:00:00Z"});
    let restack = |query: &str| server.post(&format!("/blocks/A/restack{query}"), night.clone()).ok()["moves"].take();
    let mut block = server.get("/blocks/A").ok();
    block["confirm_jobs"] = true.into();
    server.put("/blocks/A", block).ok();
    server.post_crane("L", "A", 1).ok();
    assert_eq!(restack("")[0]["to"]["bay"], 5);

    server.post_crane("R", "A", 8).ok();

    assert_eq!(server.get("/blocks/A/jobs").ok()["open"], 0);
    assert_eq!([restack("?dry_run=true"), restack("")], [json!([]), json!([])]);
    server.put("/cranes/R", json!({"block": "A", "in_service": false})).ok();
    assert_eq!(restack(""), json!([]));
}

#[test]
fn no_box_is_sent_behind_a_broken_crane_while_another_block_has_room() {
    let server = Server::start();
    server.block_with("A", [12, 1, 2], json!({"confirm_jobs": true, "own_crane": false, "crane_gap_bays": 3}));
    server.shared_block("B");
    server.call("V1", &["A", "B"], json!([booking("B1", "SGSIN", 20)]));
    server.post_crane("L", "A", 1).ok();
    server.put("/cranes/DOWN", json!({"block": "A", "bay": 4, "in_service": false})).ok();
    server.post_crane("R", "B", 1).ok();

    for serial in 0..12 {
        server.arrive("B1", serial).ok();
        let import = json!([{"number": number(100 + serial), "length_ft": 20}]);
        server.post("/discharges", json!({"call": "V1", "containers": import})).ok();
    }

    while !server.jobs_of("L").is_empty() {
        server.do_first_job("L");
    }
    assert_eq!(server.get("/blocks/A/jobs").ok()["open"], 0, "{}", server.held_for("L"));
}

#[test]
fn what_leaves_the_record_of_cranes_in_doubt_gets_a_warning() {
    let server = Server::start();
    loading(&server, [1, 5], &[11]);
    server.shared_block("B");
    server.call("V2", &["B"], json!([booking("B2", "SGSIN", 1)]));
    let job = server.jobs_of("R").remove(0);
    let block = |field: &str, value: Value| {
        let mut block = server.get("/blocks/A").ok();
        block[field] = value;
        server.put("/blocks/A", block)
    };
    assert!(server.held_for("L").contains("other cranes"), "{}", server.held_for("L"));

    let doubts = [
        (server.tell("L", "done", &job), "has passed"),
        (server.post_crane("R", "A", 7), ""),
        (block("crane_gap_bays", 5.into()), "within the gap"),
        (block("confirm_jobs", false.into()), "confirms no jobs"),
        (server.put("/cranes/R", json!({"in_service": false})), "still in block A"),
        (server.put("/cranes/R", json!({"bay": 3})), "no block"),
        (server.arrive("B2", 50), "no crane in service"),
    ];

    for (reply, doubt) in doubts {
        assert!(reply.json["warnings"].to_string().contains(doubt) && reply.status < 300, "{doubt}: {}", reply.text);
    }
}

#[test]
fn a_crane_that_makes_way_is_recorded_where_it_says_that_it_stopped() {
    let server = Server::start();
    loading(&server, [5, 8], &[7]);
    let done = format!("/jobs/{}/done", server.jobs_of("L")[0]["id"].as_str().unwrap());
    let stop_at = |bay: u16| server.post(&done, json!({"crane": "L", "to": {"bay": bay, "row": 1}})).status;

    assert_eq!([stop_at(13), stop_at(2)], [422, 200]);
    assert_eq!(server.bay_of("L"), 2);
}

#[test]
fn a_crane_that_was_removed_with_its_box_in_the_air_can_still_say_that_it_was_loaded() {
    let server = Server::start();
    loading(&server, [1, 12], &[2, 10]);
    let job = server.jobs_of("R").remove(0);
    server.tell("R", "start", &job).ok();

    server.delete("/cranes/R").ok();
    let done = server.tell("R", "done", &job).ok();

    assert!(done["status"] == "done" && done["warnings"].to_string().contains("not recorded as working"), "{done}");
    assert_eq!((server.get("/cranes/R").status, server.bay_of("L")), (404, 1.into()));
}

#[test]
fn a_box_in_the_way_goes_to_a_stack_that_its_crane_can_reach() {
    let server = Server::start();
    server.block_with(
        "A",
        [12, 1, 3],
        json!({"confirm_jobs": true, "own_crane": false, "crane_gap_bays": 3, "closed_bays": [2, 3, 4]}),
    );
    server.call("V1", &["A"], json!([]));
    stock(&server, "A", &[(1, 5, 1, 1, "SGSIN"), (2, 5, 1, 2, "")]);
    server.post_crane("L", "A", 1).ok();
    server.put("/cranes/R", json!({"block": "A", "bay": 8, "in_service": false})).ok();

    server.post("/calls/V1/load-out", json!({})).ok();

    assert_eq!(server.do_first_job("L")["to"]["bay"], 1);
    assert_eq!(server.do_first_job("L")["kind"], "load");
}

#[test]
fn trucks_and_discharges_go_where_a_crane_is_and_wait_for_one_only_if_they_must() {
    let server = Server::start();
    ["A", "B"].into_iter().for_each(|block| server.shared_block(block));
    server.call("V1", &["A", "B"], json!([booking("B1", "SGSIN", 9)]));
    let discharge = |serial| {
        server.post("/discharges", json!({"call": "V1", "containers": [{"number": number(serial), "length_ft": 20}]}))
    };

    for (serial, block) in [(10, "B"), (20, "A")] {
        server.post_crane("L", block, 1).ok();
        assert_eq!([&server.arrive("B1", serial).ok()["block"], &discharge(serial + 1).ok()["block"]], [block; 2]);
    }

    server.put("/cranes/L", json!({})).ok();
    assert_eq!([server.arrive("B1", 30).status, discharge(31).status], [201; 2]);
    assert!(server.get("/blocks/A/jobs").ok()["held"].to_string().contains("no crane in service"));
}

#[test]
fn a_named_crane_works_beside_the_blocks_own_whose_list_and_requests_stay_as_they_were() {
    let server = Server::start();
    server.block_with("A", [12, 2, 3], json!({"confirm_jobs": true}));
    server.call("V1", &["A"], json!([]));
    stock(&server, "A", &[(1, 2, 1, 1, "SGSIN"), (2, 11, 1, 1, "SGSIN")]);

    assert_eq!(server.put("/cranes/R", json!({"block": "a"})).ok()["bay"], 12);
    server.post("/calls/V1/load-out", json!({})).ok();

    let own = server.work_off("A");
    assert_eq!((own.len(), &own[0]["container"], &own[0]["crane"]), (1, &number(1).into(), &Value::Null));
    assert_eq!(server.do_first_job("R")["container"], number(2));
    let block = server.get("/blocks/A").ok();
    assert_eq!([&block["crane_bay"], &block["cranes"][0]["bay"]], [2, 11]);
    assert_eq!(server.put("/blocks/A", block).ok()["cranes"][0]["id"], "R");
}

#[test]
fn a_crane_is_refused_a_place_that_it_cannot_have_and_a_block_a_change_that_its_cranes_are_in_the_way_of() {
    let server = Server::start();
    server.shared_block("A");
    server.post_crane("L", "A", 2).ok();
    server.post_crane("R", "A", 12).ok();
    let block = |settings: Value| {
        let mut block = server.get("/blocks/A").ok();
        block.as_object_mut().unwrap().extend(settings.as_object().unwrap().clone());
        server.put("/blocks/A", block)
    };

    let refusals = [
        (server.post_crane("M", "A", 4), "within 3 bays of another crane"),
        (server.post_crane("M", "A", 13), "give 1 to 12"),
        (server.post_crane("M", "Z", 1), "no block"),
        (server.post_crane("l", "A", 7), "spell it so"),
        (block(json!({"bays": 10})), "beyond the last bay"),
        (block(json!({"crane_gap_bays": 7})), "room for 1 crane"),
        (block(json!({"crane_gap_bays": 0})), "give 1 to 200"),
        (server.delete("/blocks/A"), "take it out first"),
    ];

    for (reply, remedy) in refusals {
        assert!((400..500).contains(&reply.status) && reply.text.contains(remedy), "{remedy}: {}", reply.text);
    }
    assert_eq!(server.list("/cranes", "cranes").len(), 2);
}

#[test]
fn the_feed_tells_of_each_change_of_a_crane_once() {
    let server = Server::start();
    ["A", "B"].into_iter().for_each(|block| server.shared_block(block));

    for block in ["A", "A", "B"] {
        server.post_crane("L", block, 1).ok();
    }
    server.delete("/cranes/L").ok();

    let events = server.list("/events", "events");
    let told = events[2..].iter().map(|event| json!([event["kind"], event["block"], event["detail"]["from_block"]]));
    assert_eq!(
        Value::from_iter(told),
        json!([["crane.set", "A", null], ["crane.set", "B", "A"], ["crane.removed", "B", null]])
    );
}
