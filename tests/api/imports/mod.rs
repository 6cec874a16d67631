//! Boxes that come by ship and leave by truck.

mod blocks;
mod discharges;
mod files;
mod forecast;
mod messages;
mod pickups;

use serde_json::{Value, json};

use crate::support::{Client, Reply, Server, number};

const MONDAY: &str = "2026-03-02T08:00:00Z";

/// Call IN, which only discharges, in block A.
fn terminal(shape: [u16; 3], settings: Value) -> Server {
    let server = Server::start();
    server.block_with("A", shape, settings);
    server.inbound(&["A"]);
    server
}

fn listed(serial: u32, bill: &str) -> Value {
    json!({"number": number(serial), "length_ft": 20, "bill": bill})
}

impl Client {
    fn inbound(&self, blocks: &[&str]) {
        self.put("/calls/IN", json!({"vessel": "NORDIC STAR", "voyage": "IN", "departs_at": MONDAY, "blocks": blocks}))
            .ok();
    }

    fn put_list(&self, containers: Value) -> Value {
        self.put("/calls/IN/discharge-list", json!({"containers": containers})).ok()
    }

    fn aboard(&self) -> Vec<Value> {
        let mut all = self.list("/calls/IN/discharge-list", "containers");
        all.retain(|one| one["discharge"].is_null());
        all
    }

    fn discharge(&self, serial: u32) -> Reply {
        self.post(
            "/discharges",
            json!({"call": "IN", "discharged_at": MONDAY, "containers": [{"number": number(serial)}]}),
        )
    }

    fn pick_up(&self, serial: u32) -> Reply {
        self.post("/pickups", json!({"container": number(serial), "arrived_at": "2026-03-04T08:00:00Z"}))
    }

    /// Stands imports in bay 1. Each has its serial, row, tier and bill.
    fn stand_imports(&self, boxes: &[(u32, u16, u16, &str)]) {
        let one = |&(serial, row, tier, bill): &(u32, u16, u16, &str)| json!({"number": number(serial), "length_ft": 20, "bay": 1, "row": row, "tier": tier, "bill": bill, "in_at": MONDAY});
        self.post("/blocks/A/stock", json!({"containers": Vec::from_iter(boxes.iter().map(one))})).ok();
    }

    fn in_yard(&self, serial: u32) -> Value {
        self.get(&format!("/containers/{}", number(serial))).ok()["in_yard"].take()
    }

    fn kinds_in_feed(&self) -> Vec<String> {
        self.list("/events?limit=1000", "events").iter().map(|event| event["kind"].as_str().unwrap().into()).collect()
    }
}
