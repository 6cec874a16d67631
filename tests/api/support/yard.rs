//! Small yards, calls and trucks.

use serde_json::{Value, json};

use super::{Client, Reply};

/// A container number with a right check digit.
pub fn number(serial: u32) -> String {
    let body = format!("TSTU{serial:06}");
    let values = [31, 30, 31, 32].into_iter().chain(body[4..].bytes().map(|digit| u32::from(digit - b'0')));
    let sum: u32 = values.enumerate().map(|(place, value)| value << place).sum();
    format!("{body}{}", sum % 11 % 10)
}

/// `count` boxes of 20 ft and 12 t.
pub fn booking(reference: &str, port: &str, count: u32) -> Value {
    json!({"reference": reference, "customer": "ACME", "port": port, "length_ft": 20, "weight_kg": 12000, "count": count})
}

/// A call of the NORDIC STAR with this voyage. Its boxes for DEHAM load first, then NLRTM, then SGSIN.
pub fn call_body(voyage: &str, blocks: &[&str], bookings: Value) -> Value {
    json!({"vessel": "NORDIC STAR", "voyage": voyage, "service": "AEX", "departs_at": "2026-03-20T18:00:00Z",
        "blocks": blocks, "ports": ["SGSIN", "NLRTM", "DEHAM"], "weight_class_limits_kg": [8000, 16000], "bookings": bookings})
}

impl Client {
    /// A block on the quickest strategy.
    pub fn block(&self, id: &str, [bays, rows, tiers]: [u16; 3]) {
        self.put(&format!("/blocks/{id}"), json!({"bays": bays, "rows": rows, "tiers": tiers, "strategy": "best_fit"}))
            .ok();
    }

    /// The same with further settings.
    pub fn block_with(&self, id: &str, [bays, rows, tiers]: [u16; 3], mut settings: Value) {
        for (name, value) in [("bays", bays), ("rows", rows), ("tiers", tiers)] {
            settings[name] = value.into();
        }
        settings.as_object_mut().unwrap().entry("strategy").or_insert("best_fit".into());
        self.put(&format!("/blocks/{id}"), settings).ok();
    }

    /// A call whose voyage is its id.
    pub fn call(&self, id: &str, blocks: &[&str], bookings: Value) {
        self.put(&format!("/calls/{id}"), call_body(id, blocks, bookings)).ok();
    }

    /// One box, with the `number` of this serial.
    pub fn arrive(&self, booking: &str, serial: u32) -> Reply {
        self.post("/arrivals", json!({"booking": booking, "containers": [{"number": number(serial)}]}))
    }

    /// The list in `field` of what `path` gives.
    pub fn list(&self, path: &str, field: &str) -> Vec<Value> {
        self.get(path).ok()[field].as_array().unwrap().clone()
    }

    pub fn boxes(&self, block: &str) -> Vec<Value> {
        self.list(&format!("/blocks/{block}/state"), "containers")
    }
}

/// The boxes that a work list loads, in order.
pub fn loaded(work_list: &Value) -> Vec<String> {
    let loads = work_list["moves"].as_array().unwrap().iter().filter(|step| step["kind"] == "load");
    loads.map(|step| step["container"].as_str().unwrap().to_owned()).collect()
}

/// Stocks 9 t boxes of call V1 as (serial, bay, row, tier, port). Those with no port stay.
pub fn stock(server: &Client, block: &str, boxes: &[(u32, u16, u16, u16, &str)]) {
    let entry = |&(serial, bay, row, tier, port): &(u32, u16, u16, u16, &str)| {
        let (call, port) = if port.is_empty() { (None, None) } else { (Some("V1"), Some(port)) };
        json!({"number": number(serial), "bay": bay, "row": row, "tier": tier, "length_ft": 20, "call": call, "port": port, "weight_kg": 9000})
    };
    server
        .post(&format!("/blocks/{block}/stock"), json!({"containers": boxes.iter().map(entry).collect::<Vec<_>>()}))
        .ok();
}

impl Client {
    pub fn jobs(&self, block: &str) -> Vec<Value> {
        self.list(&format!("/blocks/{block}/jobs"), "jobs")
    }

    pub fn confirm(&self, job: &Value, body: Value) -> Reply {
        self.post(&format!("/jobs/{}/done", job["id"].as_str().unwrap()), body)
    }

    pub fn start_job(&self, job: &Value) -> Reply {
        self.post(&format!("/jobs/{}/start", job["id"].as_str().unwrap()), json!({"to": job["to"]}))
    }

    /// Starts the loading of V1, with these boxes in this order.
    pub fn load_in_order(&self, serials: &[u32]) -> Reply {
        let slots = serials.iter().zip(1..).map(|(&serial, step)| json!({"step": step, "container": number(serial)}));
        self.put("/calls/V1/stow-plan", json!({"slots": Vec::from_iter(slots)})).ok();
        self.post("/calls/V1/load-out", json!({}))
    }

    /// Null if it stands nowhere.
    pub fn label_of(&self, serial: u32) -> Value {
        self.get(&format!("/containers/{}", number(serial))).ok()["in_yard"]["label"].clone()
    }

    /// Does the block's first job until it has none, and gives them.
    pub fn work_off(&self, block: &str) -> Vec<Value> {
        std::iter::from_fn(|| self.jobs(block).first().map(|job| self.confirm(job, json!({})).ok())).collect()
    }
}
