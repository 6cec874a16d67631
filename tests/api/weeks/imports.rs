//! The same weeks with imports among the exports. No box is lost, delivered twice, or given to a truck that may not have it.

use std::collections::{BTreeMap, BTreeSet};

use rand::RngExt;
use rand::seq::IteratorRandom;
use serde_json::{Value, json};

use super::auditor::{Item, Rules};
use super::{BLOCKS, Operation, Terminal, carried_out, text};
use crate::support::number;

const OF_IMPORTS: [(&str, u32, Operation); 12] = [
    ("arrive", 10, Terminal::arrive),
    ("register", 3, Terminal::register),
    ("reshape", 2, Terminal::reshape),
    ("move", 3, Terminal::move_box),
    ("list", 10, Terminal::list),
    ("discharge", 30, Terminal::discharge),
    ("withdraw a discharge", 2, Terminal::withdraw_discharge),
    ("news", 10, Terminal::news),
    ("hold", 6, Terminal::hold),
    ("pick up", 22, Terminal::pick_up),
    ("withdraw a pick-up", 3, Terminal::withdraw_pickup),
    ("restack a block", 5, Terminal::restack_block),
];

/// With cranes that confirm their jobs, or with none.
pub fn operations(confirms: bool) -> Vec<(&'static str, u32, Operation)> {
    let more: &[(&str, u32, Operation)] = match confirms {
        true => &[("work", 80, Terminal::do_job), ("cancel a job", 3, Terminal::cancel_job)],
        false => &[("load out", 2, Terminal::load_out)],
    };
    [&OF_IMPORTS, more].concat()
}

/// What the answers have said, by each box's number.
#[derive(Default)]
pub struct Ledger {
    facts: BTreeMap<String, Value>,
    aboard: BTreeSet<String>,
    held: BTreeSet<String>,
    /// The pick-ups that stand.
    fetched: BTreeMap<String, String>,
}

impl Terminal {
    fn any_import(&mut self) -> Option<String> {
        self.ledger.facts.keys().choose(&mut self.random).cloned()
    }

    fn list(&mut self) -> Option<bool> {
        let call = json!({"vessel": "INBOUND", "voyage": "1", "departs_at": self.in_hours(6), "blocks": BLOCKS});
        self.server.put("/calls/IN", call).ok();
        let bill = format!("BL{}", self.step);
        for _ in 0..self.random.random_range(1..5) {
            let mut facts = self.any_facts();
            let own = number(self.next_serial());
            facts["number"] = own.clone().into();
            facts["bill"] = bill.clone().into();
            facts["any_of_bill"] = (self.step.is_multiple_of(2)).into();
            self.ledger.aboard.insert(own.clone());
            self.ledger.facts.insert(own, facts);
        }
        let containers = Vec::from_iter(self.ledger.aboard.iter().map(|own| &self.ledger.facts[own]));
        let taken = self.server.put("/calls/IN/discharge-list", json!({"containers": containers})).ok();
        assert_eq!([&taken["removed"], &taken["corrected"]], [0, 0]);
        Some(true)
    }

    fn discharge(&mut self) -> Option<bool> {
        let own = self.ledger.aboard.iter().choose(&mut self.random)?.clone();
        let item = Item::of(&own, &self.ledger.facts[&own]);
        let body = json!({"call": "IN", "discharged_at": self.in_hours(0), "containers": [{"number": own}]});
        let reply = self.server.post("/discharges", body);
        if !carried_out(&reply) {
            reply.refused(409, "no_room");
            let is_legal = |block: &super::Auditor| {
                block.stacks().into_iter().any(|stack| block.objection(&item, stack, Rules::Receiving).is_none())
            };
            assert!(self.confirms || !self.blocks.values().any(is_legal), "{item:?} was turned away");
            return Some(false);
        }
        self.ledger.aboard.remove(&own);
        if !self.confirms {
            let auditor = self.blocks.get_mut(&text(&reply.json["block"]))?;
            auditor.put(item, &reply.json["placements"][0], Rules::Receiving);
            assert_eq!(reply.json["crane_route"]["distance_bays"], auditor.drive(&reply.json["placements"][0]));
        }
        Some(true)
    }

    fn withdraw_discharge(&mut self) -> Option<bool> {
        let standing = self.any_box()?;
        let reply = self.server.delete(&format!("/discharges/{}", standing["discharge"].as_str()?));
        if carried_out(&reply) {
            let own = text(&standing["container"]);
            assert!(!self.ledger.fetched.contains_key(&own), "{own} has its truck");
            self.blocks.get_mut(&text(&standing["block"]))?.strike(&own);
            self.ledger.aboard.insert(own);
        }
        Some(carried_out(&reply))
    }

    fn news(&mut self) -> Option<bool> {
        let own = self.any_import()?;
        let bill = self.ledger.facts[&own]["bill"].clone();
        let hours = self.random.random_range(0..30);
        let mut window =
            json!({"from": self.in_hours(hours), "until": self.in_hours(hours + 1), "at": self.in_hours(0)});
        let (path, body) = match self.random.random_range(0..4) {
            0 => ("/releases", json!({"bill": bill, "at": self.in_hours(0)})),
            1 => {
                window["bill"] = bill;
                ("/appointments", window)
            }
            _ => {
                window["container"] = own.into();
                ("/appointments", window)
            }
        };
        Some(carried_out(&self.server.post(path, body)))
    }

    fn hold(&mut self) -> Option<bool> {
        if let Some(own) = self.ledger.held.first().cloned().filter(|_| self.random.random_bool(0.4)) {
            self.server.delete(&format!("/holds?container={own}"));
            return Some(self.ledger.held.remove(&own));
        }
        let own = self.any_import()?;
        let is_done = carried_out(&self.server.post("/holds", json!({"container": own, "hold": "customs"})));
        self.ledger.held.extend(is_done.then_some(own));
        Some(is_done)
    }

    fn pick_up(&mut self) -> Option<bool> {
        let own = self.any_import()?;
        let facts = self.ledger.facts[&own].clone();
        let mut body = match facts["any_of_bill"] == true {
            true => json!({"bill": facts["bill"], "length_ft": facts["length_ft"]}),
            false => json!({"container": own}),
        };
        let may_have = |number: &String| {
            let Ledger { facts: all, held, fetched, .. } = &self.ledger;
            let is_alike = ["bill", "length_ft"].iter().all(|&fact| all[number][fact] == facts[fact]);
            let stands = self.standing.iter().any(|standing| standing["container"] == *number);
            (*number == own || (facts["any_of_bill"] == true && is_alike))
                && stands
                && !held.contains(number)
                && !fetched.contains_key(number)
        };
        let allowed = Vec::from_iter(self.ledger.facts.keys().filter(|number| may_have(number)).cloned());
        body["arrived_at"] = self.in_hours(0).into();
        let reply = self.server.post("/pickups", body);
        if !carried_out(&reply) {
            assert!(allowed.is_empty() || reply.json["code"] == "nowhere_to_relocate", "{}", reply.text);
            return Some(false);
        }
        let given = text(&reply.json["container"]);
        assert!(allowed.contains(&given), "the truck for {own} got {given}");
        if !self.confirms {
            assert_eq!(self.work(&reply.json["moves"]).0, [&*given]);
        }
        self.ledger.fetched.insert(given, text(&reply.json["id"]));
        Some(true)
    }

    fn withdraw_pickup(&mut self) -> Option<bool> {
        let (own, id) = self.ledger.fetched.clone().into_iter().next_back()?;
        let has_gone = self.standing.iter().all(|standing| standing["container"] != own);
        let reply = self.server.delete(&format!("/pickups/{id}"));
        if carried_out(&reply) && has_gone {
            let back = self.server.get(&format!("/containers/{own}")).ok()["in_yard"].take();
            self.blocks.get_mut(&text(&back["block"]))?.put(Item::of(&own, &back), &back, Rules::Physical);
        }
        Some(carried_out(&reply))
    }

    fn restack_block(&mut self) -> Option<bool> {
        let block = self.pick(&BLOCKS)?;
        let body = json!({"budget_s": 900, "at": self.in_hours(0)});
        let moves = self.server.post(&format!("/blocks/{block}/restack"), body).ok()["moves"].take();
        if !self.confirms {
            assert_eq!(self.work(&moves).0, [""; 0]);
        }
        Some(true)
    }

    /// Each import is aboard, in the yard or with its one truck, and the service agrees about which.
    pub fn audit_imports(&mut self) {
        if self.ledger.facts.is_empty() {
            return;
        }
        let pickups = self.server.list("/pickups?limit=1000", "pickups");
        let standing = pickups.iter().filter(|pickup| pickup["voided"] == false);
        let fetched = Vec::from_iter(standing.map(|pickup| (text(&pickup["container"]), text(&pickup["id"]))));
        assert!(fetched.iter().all(|(own, id)| self.ledger.fetched.get(own) == Some(id)), "a box has two trucks");
        self.ledger.fetched = fetched.into_iter().collect();
        let listed = self.server.list("/calls/IN/discharge-list", "containers");
        let aboard = listed.iter().filter(|one| one["discharge"].is_null()).map(|one| text(&one["number"]));
        assert_eq!(BTreeSet::from_iter(aboard), self.ledger.aboard);
        let on_trucks = self.server.list("/containers?limit=1000", "on_trucks");
        for own in self.ledger.facts.keys() {
            let here = self.standing.iter().chain(&on_trucks).find(|one| one["container"] == *own);
            let pickup = self.ledger.fetched.get(own).map(String::as_str);
            match here {
                Some(here) => assert_eq!(here["pickup"].as_str(), pickup, "{here}"),
                None => assert!(self.ledger.aboard.contains(own) != pickup.is_some(), "{own} is lost"),
            }
            let is_stopped = !self.ledger.held.contains(own) || here.is_none() || pickup.is_none();
            assert!(is_stopped, "{own} is held, and a crane is still to deliver it");
            if let Some(here) = here.filter(|_| pickup.is_some()) {
                let jobs = self.server.list(&format!("/containers/{own}"), "jobs");
                assert!(jobs.iter().any(|job| job["kind"] == "deliver"), "no crane will serve the truck for {here}");
            }
        }
    }
}
