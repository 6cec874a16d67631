//! Stow plans, quay cranes, and the rates and rules of a real yard.

use serde_json::{Value, json};

use crate::support::{Database, Server, booking, call_body, loaded, number, stock};

fn yard(blocks: &[&str], size: [u16; 3]) -> Server {
    let server = Server::start();
    blocks.iter().for_each(|block| server.block(block, size));
    server.call("V1", blocks, json!([]));
    server
}

fn load_by(server: &Server, plan: Value) -> Value {
    server.put("/calls/V1/stow-plan", plan).ok();
    server.post("/calls/V1/load-out", json!({"dry_run": true})).ok()
}

#[test]
fn a_slot_is_never_filled_so_that_a_later_one_cannot_be() {
    let server = yard(&["A1"], [1, 2, 2]);
    stock(&server, "A1", &[(1, 1, 1, 1, "NLRTM"), (2, 1, 1, 2, "NLRTM")]);
    server.patch(&format!("/containers/{}", number(2)), json!({"weight_kg": 20000})).ok();

    let slots = json!([{"step": 1, "max_weight_kg": 20000}, {"step": 2, "min_weight_kg": 20000}]);
    let work_list = load_by(&server, json!({"slots": slots}));

    assert_eq!((loaded(&work_list), &work_list["relocations"]), ([1, 2].map(number).into(), &json!(1)));
    assert_eq!(work_list["moves"][0]["stow_step"], 1);
}

#[test]
fn boxes_with_no_slot_load_last_and_slots_with_no_box_are_passed_over() {
    let server = yard(&["A1"], [3, 1, 2]);
    stock(&server, "A1", &[(1, 1, 1, 1, "DEHAM"), (2, 2, 1, 1, "SGSIN"), (3, 3, 1, 1, "SGSIN")]);
    let slots = json!([{"step": 9, "port": "SGSIN", "count": 2}, {"step": 4, "container": number(3)}, {"step": 5, "container": number(8)}]);

    let work_list = load_by(&server, json!({"slots": slots}));

    let view = server.get("/calls/V1/stow-plan").ok();
    assert_eq!((loaded(&work_list), &view["unslotted"]), ([3, 2, 1].map(number).into(), &json!([number(1)])));
    assert_eq!(
        view["unfilled"],
        json!([{"step": 9, "port": "SGSIN", "count": 1}, {"step": 5, "container": number(8), "count": 1}])
    );
    assert_eq!(work_list["warnings"].as_array().unwrap().len(), 3);
    assert_eq!(server.put("/calls/V1/stow-plan", view.clone()).ok(), view);
    let sequence = [1, 2, 3].map(number);
    assert_eq!(loaded(&server.post("/calls/V1/load-out", json!({"sequence": sequence})).ok()), sequence);
    server.put("/calls/V1/stow-plan", view).refused(409, "call_closed");
}

#[test]
fn a_step_is_shared_between_blocks_so_that_the_quay_does_not_wait() {
    let server = yard(&["A1", "A2"], [1, 2, 2]);
    let mut call = call_body("V1", &["A1", "A2"], Value::Null);
    call["quay_cranes"] = 3.into();
    server.put("/calls/V1", call).ok();
    stock(&server, "A1", &[(1, 1, 1, 1, "NLRTM"), (2, 1, 1, 2, "NLRTM")]);
    stock(&server, "A2", &[(3, 1, 1, 1, "NLRTM"), (4, 1, 1, 2, "NLRTM")]);
    let slots = json!([{"step": 1, "count": 2}, {"step": 2, "count": 2}]);

    let waiting =
        |step_s: u32| load_by(&server, json!({"step_s": step_s, "slots": slots}))["cost"]["waiting_s"].clone();

    assert_eq!([waiting(120), waiting(100)], [0.0, 2.0 * 3.0 * 20.0]);
}

#[test]
fn a_spreadsheet_may_give_times_ranges_weights_or_boxes() {
    let server = yard(&["A1"], [1, 2, 2]);
    let file = format!(
        "Planned time;POD;Size;Min weight (t);Max weight (t);Weight (t);Qty;Container\n\
         2026-03-20 08:00;NLRTM;40;22,5;99;;6;\n2026-03-20 08:14;SGSIN;22R1;0;12;;1;\n\
         2026-03-20 08:31;DEHAM;20;;;9;2;\n2026-03-20 08:15;DEHAM;20;;;9;;{}\n",
        number(1)
    );

    let dry = server.send("PUT", "/calls/V1/stow-plan?dry_run=true&step_s=3600", file.as_bytes()).ok();
    server.get("/calls/V1/stow-plan").refused(404, "not_found");
    let plan = server.send("PUT", "/calls/V1/stow-plan", file.as_bytes()).ok();

    let slots = json!([
        {"step": 1, "port": "NLRTM", "length_ft": 40, "min_weight_kg": 22500, "count": 6},
        {"step": 1, "port": "SGSIN", "length_ft": 20, "max_weight_kg": 12000, "reefer": true, "count": 1},
        {"step": 3, "port": "DEHAM", "length_ft": 20, "min_weight_kg": 8001, "max_weight_kg": 16000, "count": 2},
        {"step": 2, "container": number(1), "count": 1}]);
    assert_eq!((&plan["slots"], &plan["step_s"], &dry["slots"][2]["step"]), (&slots, &json!(900.0), &json!(1)));
}

#[test]
fn a_plan_that_cannot_be_meant_is_refused_with_its_slot_or_row() {
    let server = yard(&["A1"], [1, 2, 2]);
    let named = json!({"step": 1, "container": number(1)});
    let bad = [
        json!({"step": 1, "port": "USNYC"}),
        json!({"step": 1, "count": 0}),
        json!({"step": 1, "min_weight_kg": 9000, "max_weight_kg": 8000}),
        json!({"step": 1, "max_weight_kg": 22}),
        json!({"step": u32::MAX}),
        named.clone(),
    ];
    for slot in bad {
        let reply = server.put("/calls/V1/stow-plan", json!({"slots": [named, slot]}));
        assert!(reply.status == 422 && reply.json["field"].as_str().unwrap().starts_with("slots[1]"), "{}", reply.text);
    }
    let huge = json!({"step": 1, "count": u32::MAX});
    assert_eq!(server.put("/calls/V1/stow-plan", json!({"slots": [huge, huge]})).status, 422);
    server.put("/calls/V1/stow-plan", json!({"step_s": 0, "slots": [named]})).refused(422, "invalid_value");
    let rows =
        server.send("PUT", "/calls/V1/stow-plan", b"Step,POD\n1,NLRTM\nlast,NLRTM\n").refused(422, "invalid_value");
    assert_eq!(rows["errors"][0]["row"], 3);
}

#[test]
fn the_loading_order_has_a_setting_and_an_update_that_omits_it_keeps_it() {
    let server = Server::on(&Database::create(), &["--loading-order", "by_port"]);
    server.block("A1", [1, 2, 2]);
    let order = |given: Value| {
        let mut call = call_body("V1", &["A1"], json!([]));
        call["loading_order"] = given;
        server.put("/calls/V1", call).ok()["loading_order"].clone()
    };

    assert_eq!([Value::Null, "stow_plan".into(), Value::Null].map(order), ["by_port", "stow_plan", "stow_plan"]);
}

#[test]
fn with_one_length_in_a_pair_of_bays_no_booked_length_is_turned_away() {
    for strategy in ["lookahead", "practice", "category", "best_fit", "paper"] {
        let server = Server::start();
        server
            .put(
                "/blocks/A1",
                json!({"bays": 4, "rows": 2, "tiers": 2, "one_length_per_bay": true, "strategy": strategy}),
            )
            .ok();
        let mut long = booking("LONG", "SGSIN", 4);
        long["length_ft"] = 40.into();
        let ports = ["SGSIN", "NLRTM", "DEHAM"];
        server.call("V1", &["A1"], ports.map(|port| booking(port, port, 2)).into_iter().chain([long]).collect());

        let references = ports.into_iter().chain(ports).chain(["LONG"; 4]);
        let pair = |(reference, serial)| {
            server.arrive(reference, serial).ok()["placements"][0]["bay"].as_u64().unwrap().div_ceil(2)
        };
        let pairs: Vec<u64> = references.zip(1..).map(pair).collect();

        assert_eq!(pairs.chunk_by(|a, b| a == b).map(<[_]>::len).collect::<Vec<_>>(), [6, 4], "{strategy}");
    }
}

#[test]
fn stock_that_mixes_lengths_in_a_pair_is_recorded_with_a_warning() {
    let server = Server::start();
    server.put("/blocks/A1", json!({"bays": 2, "rows": 2, "tiers": 2, "one_length_per_bay": true})).ok();
    let at = |row: u32, feet: u32| json!({"number": number(row), "bay": 1, "row": row, "tier": 1, "length_ft": feet});

    let stocked = server.post("/blocks/A1/stock", json!({"containers": [at(1, 20), at(2, 40)]})).ok();

    assert!(stocked["warnings"].to_string().contains("length") && server.boxes("A1").len() == 2, "{stocked}");
}

#[test]
fn the_report_prices_the_moves_that_were_made() {
    let server = Server::start();
    let costs = json!({"bay_s": 3.5, "start_s": 40, "row_s": 1, "loading_weight": 2});
    server.put("/blocks/A1", json!({"bays": 4, "rows": 2, "tiers": 3, "costs": costs})).ok();
    server.call("V1", &["A1"], json!([booking("SGSIN", "SGSIN", 8), booking("DEHAM", "DEHAM", 8)]));
    (0..16).for_each(|serial| _ = server.arrive(["SGSIN", "DEHAM"][serial as usize % 2], serial).ok());
    assert_eq!(server.get("/calls/V1/report").ok()["stow_plan_drawn"], true);
    let slots: Vec<Value> =
        (0..4).map(|step| json!({"step": step, "port": (["SGSIN", "DEHAM"][step % 2]), "count": 4})).collect();
    server.put("/calls/V1/stow-plan", json!({"slots": slots})).ok();

    let work_list = server.post("/calls/V1/load-out", json!({})).ok();

    let report = server.get("/calls/V1/report").ok();
    let figure = |name: &str| report["cost"][name].as_f64().unwrap();
    let travel = |phase: &str| {
        40.0 * figure(&format!("{phase}_moves"))
            + 3.5 * figure(&format!("{phase}_bays"))
            + figure(&format!("{phase}_rows"))
    };
    assert_eq!(figure("total_s"), travel("gate") + 2.0 * travel("loading"));
    assert_eq!(
        (&work_list["relocations"], &work_list["cost"]["total_s"]),
        (&json!(0), &json!(2.0 * travel("loading")))
    );
}

#[test]
fn a_damaged_baplie_is_refused_by_its_segment_and_the_plan_before_it_stays() {
    let server = Server::start();
    server.block("A", [4, 2, 2]);
    server.call("V1", &["A"], json!([]));
    let put = |cells: &[(&str, &str)]| {
        let cell = |(cell, port): &(&str, &str)| format!("LOC+147+{cell}'LOC+9+GBFXT'LOC+11+{port}'EQD+CN++22G1'");
        let body = format!("LOC+5+GBFXT'{}", cells.iter().map(cell).collect::<String>());
        let file = crate::support::edifact::message("BAPLIE", ("", 9), "V1", &body);
        server.send("PUT", "/calls/V1/stow-plan?swap_like_boxes=true", file.as_bytes())
    };
    let taken = put(&[("0010102", "NLRTM")]).ok();

    let twice = put(&[("0030102", "NLRTM"), ("0030102", "NLRTM")]).refused(422, "invalid_value");
    let astray = put(&[("0030102", "USLAX")]);

    assert_eq!((&twice["errors"][0]["row"], &twice["errors"][0]["segment"]), (&json!(9), &json!("LOC+147+0030102")));
    assert!(astray.status == 422 && astray.text.contains("LOC+147+0030102") && astray.text.contains("USLAX"));
    assert!(taken["reading"]["format"] == "baplie" && taken["swap_like_boxes"] == true);
    assert_eq!(server.get("/calls/V1/stow-plan").ok()["slots"], taken["slots"]);
}

#[test]
fn the_gate_stacks_for_a_stow_plan_that_comes_before_the_trucks_also_on_another_replica() {
    let covers = |first: &str, second: &str| {
        let database = Database::create();
        let [server, replica] = [(); 2].map(|()| Server::on(&database, &[]));
        server.put("/blocks/A1", json!({"bays": 1, "rows": 2, "tiers": 3})).ok();
        server.call("V1", &["A1"], json!([booking("NLRTM", "NLRTM", 1)]));
        let standing = |(port, row): (&str, u32)| json!({"number": number(row), "bay": 1, "row": row, "tier": 1, "length_ft": 20, "call": "V1", "port": port, "weight_kg": 9000});
        replica.post("/blocks/A1/stock", json!({"containers": ([("SGSIN", 1), ("DEHAM", 2)].map(standing))})).ok();
        let slots =
            [first, "NLRTM", second].into_iter().zip(1..).map(|(port, step)| json!({"step": step, "port": port}));
        server.put("/calls/V1/stow-plan", json!({"slots": Vec::from_iter(slots)})).ok();
        let row = replica.arrive("NLRTM", 3).ok()["placements"][0]["row"].clone();
        server.boxes("A1").into_iter().find(|one| one["row"] == row && one["tier"] == 1).unwrap()["port"].clone()
    };

    assert_eq!([covers("SGSIN", "DEHAM"), covers("DEHAM", "SGSIN")], ["DEHAM", "SGSIN"]);
}
