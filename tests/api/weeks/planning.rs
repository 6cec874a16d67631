//! What planners do: calls, bookings, blocks and load-outs.

use rand::RngExt;
use rand::seq::SliceRandom;
use serde_json::{Value, json};

use super::{BLOCKS, PORTS, Terminal, carried_out, text};
use crate::support::call_body;

impl Terminal {
    fn new_booking(&mut self, reference: &str) -> Value {
        let mut entry = self.any_facts();
        let due = self.random.random_range(0..96);
        entry["reference"] = reference.into();
        entry["customer"] = format!("C{}", self.random.random_range(0..5)).into();
        entry["count"] = self.random.random_range(1..6).into();
        (entry["expected_at"], entry["expected_until"]) = (self.in_hours(due).into(), self.in_hours(due + 12).into());
        entry
    }

    pub fn register(&mut self) -> Option<bool> {
        (self.calls.len() < 3).then_some(())?;
        let id = format!("V{}", self.next_serial());
        let bookings: Vec<Value> = (0..7).map(|index| self.new_booking(&format!("{id}-{}", index % 6))).collect();
        let mut body =
            call_body(&id, self.pick(&[&BLOCKS[..], &BLOCKS[..], &BLOCKS[..1], &BLOCKS[1..]])?, bookings.into());
        body["departs_at"] = self.in_hours(168).into();
        body["loading_order"] = self.pick(&["by_port", "stow_plan"])?.into();
        self.server.put(&format!("/calls/{id}"), body.clone()).ok();
        body["bookings"] = Value::Null;
        self.calls.insert(id, body);
        Some(true)
    }

    pub fn amend(&mut self) -> Option<bool> {
        let (call, booking) = self.any_booking()?;
        let entry = self.new_booking(&text(&booking["reference"]));
        self.server.post(&format!("/calls/{call}/bookings"), json!({"bookings": [entry]})).ok();
        Some(true)
    }

    /// A cancellation or a no-show.
    pub fn drop_booking(&mut self) -> Option<bool> {
        let (call, booking) = self.any_booking()?;
        let path = format!("/calls/{call}/bookings/{}", text(&booking["reference"]));
        let reply = if self.random.random() {
            self.server.delete(&path)
        } else {
            self.server.post(&format!("{path}/no-show"), json!({}))
        };
        assert!(reply.ok()["bookings"].as_array().unwrap().iter().all(|entry| entry["due"] == 0));
        Some(true)
    }

    pub fn pin(&mut self) -> Option<bool> {
        let (call, booking) = self.any_booking()?;
        let from = self.random.random_range(1..6);
        let pin = json!({"block": self.pick(&BLOCKS), "from_bay": from, "to_bay": from + 2});
        Some(carried_out(&self.server.put(&format!("/calls/{call}/bookings/{}/pin", text(&booking["reference"])), pin)))
    }

    /// A delay, with a new rotation and perhaps other blocks.
    pub fn reschedule(&mut self) -> Option<bool> {
        let call = self.any_call()?;
        let (mut body, mut ports, hours) = (self.calls[&call].clone(), PORTS, self.random.random_range(24..300));
        ports.shuffle(&mut self.random);
        (body["departs_at"], body["ports"]) = (self.in_hours(hours).into(), json!(ports));
        body["blocks"] = json!(self.pick(&[&BLOCKS[..], &BLOCKS[..], &BLOCKS[..1]]));
        let is_done = carried_out(&self.server.put(&format!("/calls/{call}"), body.clone()));
        if is_done {
            self.calls.insert(call, body);
        }
        Some(is_done)
    }

    pub fn cancel_call(&mut self) -> Option<bool> {
        let call = self.any_call()?;
        self.server.delete(&format!("/calls/{call}")).ok();
        self.calls.remove(&call).map(|_| true)
    }

    /// Resizes a block, and closes a bay or a stack. It must succeed just where no box is in the way.
    pub fn reshape(&mut self) -> Option<bool> {
        let block = self.pick(&BLOCKS)?;
        let (mut changed, bay) = (self.blocks[block].clone(), self.random.random_range(1..=7));
        changed.resize(self.random.random_range(7..=9));
        (changed.layout["closed_bays"], changed.layout["closed_stacks"]) = self.pick(&[
            (json!([]), json!([])),
            (json!([bay]), json!([])),
            (json!([]), json!([{"bay": bay, "row": 2}])),
        ])?;
        let is_done = carried_out(&self.server.put(&format!("/blocks/{block}"), changed.layout.clone()));
        assert_eq!(is_done, changed.is_sound());
        if is_done {
            self.blocks.insert(block.to_owned(), changed);
        }
        Some(is_done)
    }

    pub fn load_out(&mut self) -> Option<bool> {
        let call = self.calls.iter().min_by_key(|(_, body)| text(&body["departs_at"]))?.0.clone();
        let mut own: Vec<Value> = self.standing.iter().filter(|standing| standing["call"] == call).cloned().collect();
        own.shuffle(&mut self.random);
        let numbers: Vec<String> = own.iter().map(|standing| text(&standing["container"])).collect();
        let sequence = self.random.random_bool(0.3).then_some(&numbers);
        let reply = self.server.post(&format!("/calls/{call}/load-out"), json!({"sequence": sequence}));
        if !carried_out(&reply) {
            reply.refused(409, "nowhere_to_relocate");
            return Some(false);
        }
        let ((loaded, bays), body) = (self.work(&reply.json["moves"]), self.calls.remove(&call)?);
        assert_eq!(reply.json["travel_bays"], bays);
        assert_eq!(reply.json["relocations"], reply.json["moves"].as_array()?.len() - loaded.len());
        let priority = |number: &String| {
            let facts = &own[numbers.iter().position(|own| own == number).expect("another call's box was loaded")];
            let kg = facts["weight_kg"].as_u64().unwrap();
            (body["ports"].as_array().unwrap().iter().position(|port| *port == facts["port"]), kg > 8000, kg > 16000)
        };
        assert_eq!(loaded.len(), own.len());
        assert!(sequence.map_or_else(|| loaded.iter().rev().map(priority).is_sorted(), |sequence| *sequence == loaded));
        Some(true)
    }
}
