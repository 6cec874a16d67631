//! Nothing that a client sends is dropped in silence.

use serde_json::{Value, json};

use crate::support::{Server, booking, number};

fn yard() -> Server {
    let server = Server::start();
    server.block("A1", [4, 2, 3]);
    server.call("V1", &["A1"], json!([booking("B1", "NLRTM", 3)]));
    server
}

#[test]
fn an_unknown_field_or_parameter_is_accepted_and_named_with_what_may_have_been_meant() {
    let server = yard();
    let boxes = [1, 2].map(|serial| json!({"number": number(serial), "imoClass": "3", "seal": null}));
    let truck = json!({"booking": "B1", "lane": 4, "containers": boxes});
    let gate = server.with("Idempotency-Key", "1");

    let answer = gate.post("/arrivals?source=ocr", truck.clone()).ok();

    let expected = json!([
        r#"the parameter "source" is not known here, and was ignored"#,
        r#"the field "imoClass" in containers[] is not known here, and was ignored; was imo_class meant?"#,
        r#"the field "lane" is not known here, and was ignored"#,
    ]);
    assert_eq!(answer["warnings"], expected);
    assert_eq!(gate.post("/arrivals", truck).ok(), answer);
    assert!(server.get("/blocks?limt=1").ok()["warnings"][0].as_str().unwrap().ends_with("was limit meant?"));
    assert!(server.get("/blocks/A1/state?format=csv&%C3%A9%0A=1").header("stackplan-warning").contains("not known"));
    assert!(gate.post("/keys", json!({"name": "tos", "role": "admin"})).text.contains("Idempotency-Key"));
}

#[test]
fn what_get_gave_can_be_sent_back_without_a_warning() {
    let server = yard();

    for path in ["/blocks/A1", "/calls/V1"] {
        assert_eq!(server.put(path, server.get(path).ok()).ok()["warnings"], json!([]));
    }
}

#[test]
fn no_route_changes_anything_on_a_dry_run_however_it_is_spelt() {
    let server = yard();
    let arrival = server.arrive("B1", 1).ok();
    server.block("A2", [1, 1, 1]);
    let body = json!({"bays": 5, "rows": 2, "tiers": 3, "bay": 3, "row": 2, "weight_kg": 9000, "from_bay": 1, "to_bay": 2,
        "name": "gate", "role": "gate", "vessel": "V", "voyage": "2", "departs_at": "2026-04-01T00:00:00Z", "blocks": ["A1"],
        "ports": ["NLRTM"], "booking": "B1", "bookings": [booking("B1", "NLRTM", 5)], "calls": [{"voyage": "1", "arrivals": []}],
        "containers": [{"number": number(2), "bay": 4, "row": 2, "tier": 1, "length_ft": 20}]});
    let ids = [
        ("{call}", "V1"),
        ("{booking}", "B1"),
        ("{service}", "AEX"),
        ("{number}", &number(1)),
        ("{arrival}", arrival["id"].as_str().unwrap()),
    ];
    let (before, document) = (server.get("/events").ok(), server.get("/openapi.json").ok());

    for (route, methods) in document["paths"].as_object().unwrap() {
        let path = ids.iter().fold(route.replace("{block}", "A2"), |path, (name, id)| path.replace(name, id));
        for method in
            methods.as_object().unwrap().keys().filter(|method| *method != "get").map(|name| name.to_uppercase())
        {
            for name in ["dry_run", "dryRun", "dry-run", "DRY_RUN", "dry_rnu", "isDryRun"] {
                let mut flagged = body.clone();
                flagged[name] = Value::Bool(true);
                let by_query = server.send(&method, &format!("{path}?{name}=true"), body.to_string().as_bytes());
                assert!(
                    name == "dry_run" || route == "/arrivals/preview" || by_query.json["field"] == "dry_run",
                    "{method} {route}"
                );
                server.send(&method, &path, flagged.to_string().as_bytes());
                assert_eq!(server.get("/events").ok(), before, "{method} {route} with {name}");
            }
        }
    }
    server
        .post(
            "/arrivals?dry_run=false",
            json!({"booking": "B1", "dry_run": false, "dry_van": true, "containers": [{"number": number(2)}]}),
        )
        .ok();
}
