//! Logs and metrics.

use serde_json::Value;

use crate::support::{Database, Server};

#[test]
fn json_logs_carry_the_request_id_that_the_client_gave_or_got() {
    let server = Server::on(&Database::create(), &["--log-format", "json"]);

    let given = server.with("x-request-id", "lane-4-0001").get("/blocks/none");
    let made = server.get("/calls/none");

    assert_eq!(given.header("x-request-id"), "lane-4-0001");
    let lines: Vec<Value> = server.log().lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    for (reply, route) in [(given, "/blocks/{block}"), (made, "/calls/{call}")] {
        let line = lines.iter().find(|line| line["span"]["id"] == reply.header("x-request-id")).unwrap();
        assert_eq!((&line["span"]["route"], &line["status"]), (&route.into(), &404.into()));
    }
}

#[test]
fn metrics_count_each_arrival_once_and_follow_the_yard() {
    let server = Server::start();
    server.open_yard();
    for serial in [1, 2, 3, 3] {
        server.insist(serial);
    }

    let metrics = server.get("/metrics").text;

    let expected = [
        "stackplan_arrivals_total 3",
        "stackplan_forecast_hits_total 3",
        "stackplan_fallbacks_total 0",
        "stackplan_gate_queue 0",
        "stackplan_search_seconds_count 3",
        r#"stackplan_request_seconds_count{method="POST",route="/arrivals",status="201"} 4"#,
        r#"stackplan_block_fill_ratio{block="A1"} 0.03125"#,
        r#"stackplan_block_blocking_boxes{block="A1"} 0"#,
    ];
    for sample in expected {
        assert!(metrics.lines().any(|line| line == sample), "{sample} is not in\n{metrics}");
    }
}

#[test]
fn a_deleted_blocks_gauges_go_with_it() {
    let server = Server::start();
    ["KEPT", "GONE"].into_iter().for_each(|id| server.block(id, [2, 2, 2]));
    assert!(server.get("/metrics").text.contains("stackplan_block_fill_ratio{block=\"GONE\"} 0"));

    server.delete("/blocks/GONE").ok();

    let metrics = server.get("/metrics").text;
    assert!(metrics.contains("KEPT") && !metrics.contains("GONE"), "{metrics}");
}
