//! What happens to boxes: arrivals and corrections.

use rand::RngExt;
use serde_json::{Value, json};

use super::auditor::{Item, Rules};
use super::{BLOCKS, Terminal, block_of, carried_out, text};
use crate::support::number;

impl Terminal {
    /// Posts a truck of like boxes. One box may be turned away only if none of the call's stacks can take it.
    fn receive(&mut self, call: &str, booking: &Value, facts: &Value, boxes: u32) -> Option<bool> {
        let stating = |terminal: &mut Self| {
            let mut container = facts.clone();
            container["number"] = number(terminal.next_serial()).into();
            container
        };
        let containers: Vec<Value> = (0..boxes).map(|_| stating(self)).collect();
        let reply = self.server.post(
            "/arrivals",
            json!({"call": call, "booking": booking, "arrived_at": self.in_hours(0), "containers": containers}),
        );
        if !carried_out(&reply) {
            reply.refused(409, "no_room");
            // The boxes on trucks have been promised room that the auditor takes for free.
            if self.confirms {
                return Some(false);
            }
            let has_room = |block: &Value| {
                let auditor = &self.blocks[&text(block)];
                auditor
                    .stacks()
                    .into_iter()
                    .any(|stack| auditor.objection(&Item::of("", facts), stack, Rules::Receiving).is_none())
            };
            assert!(
                boxes > 1 || !self.calls[call]["blocks"].as_array()?.iter().any(has_room),
                "{facts} was turned away"
            );
            return Some(false);
        }
        let (auditor, placements) =
            (self.blocks.get_mut(&text(&reply.json["block"]))?, reply.json["placements"].as_array()?);
        assert_eq!(placements.len(), boxes as usize);
        if self.confirms {
            return Some(true);
        }
        placements
            .iter()
            .for_each(|slot| auditor.put(Item::of(&text(&slot["container"]), facts), slot, Rules::Receiving));
        let bays: u64 = placements.iter().map(|slot| auditor.drive(slot)).sum();
        assert_eq!(reply.json["crane_route"]["distance_bays"], bays);
        Some(true)
    }

    pub fn arrive(&mut self) -> Option<bool> {
        let (call, booking) = self.any_booking()?;
        let mut facts = json!({"weight_kg": self.random.random_range(4000..28000)});
        ["port", "length_ft", "reefer", "out_of_gauge"].iter().for_each(|&field| facts[field] = booking[field].clone());
        // Null would inherit the class of whichever entry of the reference fits best.
        let entries = self.server.list(&format!("/calls/{call}/bookings"), "bookings");
        let mut classes =
            entries.iter().filter(|entry| entry["reference"] == booking["reference"]).map(|entry| &entry["imo_class"]);
        facts["imo_class"] = classes.rfind(|class| !class.is_null()).cloned().unwrap_or_default();
        let boxes = self.pick(&[1, 1, 1, 2, 3])?;
        self.receive(&call, &booking["reference"], &facts, boxes)
    }

    pub fn walk_in(&mut self) -> Option<bool> {
        let (call, facts) = (self.any_call()?, self.any_facts());
        self.receive(&call, &Value::Null, &facts, 1)
    }

    pub fn stock(&mut self) -> Option<bool> {
        let (block, mut container, number) = (self.pick(&BLOCKS)?, self.any_facts(), number(self.next_serial()));
        let (bay, row) = self.pick(&self.blocks[block].stacks())?;
        (container["number"], container["bay"], container["row"], container["tier"]) =
            (json!(number), json!(bay), json!(row), json!(1));
        let is_done =
            carried_out(&self.server.post(&format!("/blocks/{block}/stock"), json!({"containers": [container]})));
        if is_done {
            self.blocks.get_mut(block)?.put(Item::of(&number, &container), &container, Rules::Physical);
        }
        Some(is_done)
    }

    /// It must succeed just where the box could physically stand.
    pub fn move_box(&mut self) -> Option<bool> {
        let standing = self.any_box()?;
        let (number, block) = (text(&standing["container"]), text(&standing["block"]));
        let mut changed = self.blocks[&block].clone();
        let (bay, row) = self.pick(&changed.stacks()).filter(|&stack| stack != super::auditor::stack_of(&standing))?;
        let reply = self.server.post(&format!("/containers/{number}/move"), json!({"bay": bay, "row": row}));
        if changed.is_bridged(&number) {
            reply.refused(409, "boxes_in_the_way");
            return Some(false);
        }
        let (item, _) = changed.strike(&number);
        assert_eq!(
            carried_out(&reply),
            changed.objection(&item, (bay, row), Rules::Physical).is_none(),
            "{}",
            reply.text
        );
        if carried_out(&reply) {
            changed.put(item, &reply.json["in_yard"], Rules::Physical);
            self.blocks.insert(block, changed);
        }
        Some(carried_out(&reply))
    }

    pub fn reweigh(&mut self) -> Option<bool> {
        let (number, kg) = (text(&self.any_box()?["container"]), self.random.random_range(4000..28000));
        assert_eq!(
            self.server.patch(&format!("/containers/{number}"), json!({"weight_kg": kg})).ok()["in_yard"]["weight_kg"],
            kg
        );
        Some(true)
    }

    pub fn roll(&mut self) -> Option<bool> {
        let stranded = self.standing.iter().find(|standing| standing["call"].is_null()).cloned();
        let (standing, call) = (stranded.or_else(|| self.any_box())?, self.any_call()?);
        let path = format!("/containers/{}", text(&standing["container"]));
        let rolled = self.server.patch(&path, json!({"call": call})).ok();
        let strays = !self.calls[&call]["blocks"].as_array()?.contains(&standing["block"]);
        assert_eq!(rolled["warnings"].to_string().contains("does not use block"), strays && standing["call"] != call);
        Some(true)
    }

    /// Carries out a crane's moves, and gives the boxes that left, in order, and the bays travelled.
    pub fn work(&mut self, moves: &Value) -> (Vec<String>, u64) {
        let (mut left, mut bays) = (Vec::new(), 0);
        for step in moves.as_array().unwrap() {
            let auditor = self.blocks.get_mut(&text(&step["block"])).unwrap();
            let (item, was_on_top) = auditor.strike(&text(&step["container"]));
            assert!(was_on_top, "{step} lifts a buried box");
            bays += auditor.drive(&step["from"]);
            if step["kind"] == "relocate" {
                let auditor = self.blocks.get_mut(&block_of(step, &step["to"])).unwrap();
                bays += auditor.drive(&step["to"]);
                auditor.put(item, &step["to"], Rules::Digging)
            } else {
                left.push(item.number)
            }
        }
        (left, bays)
    }

    pub fn gate_out(&mut self) -> Option<bool> {
        let number = text(&self.any_box()?["container"]);
        let reply = self.server.post(&format!("/containers/{number}/gate-out"), json!({}));
        if carried_out(&reply) {
            assert_eq!(self.work(&reply.json["moves"]).0, [number]);
        }
        Some(carried_out(&reply))
    }

    pub fn withdraw(&mut self) -> Option<bool> {
        let arrival = self.any_box()?["arrival"].as_str()?.to_owned();
        let reply = self.server.delete(&format!("/arrivals/{arrival}"));
        for standing in self.standing.iter().filter(|standing| carried_out(&reply) && standing["arrival"] == arrival) {
            self.blocks.get_mut(&text(&standing["block"]))?.strike(&text(&standing["container"]));
        }
        Some(carried_out(&reply))
    }
}
