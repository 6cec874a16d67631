//! Weeks of every operation in a seeded random order, with every rule checked after each step.

mod auditor;
mod boxes;
mod imports;
mod jobs;
mod planning;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use auditor::{Auditor, disorder};
use rand::seq::IteratorRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};

use crate::support::{Database, Reply, Server};

const BLOCKS: [&str; 2] = ["A", "B"];
const PORTS: [&str; 3] = ["SGSIN", "NLRTM", "DEHAM"];
const STEPS: u32 = 220;
/// With this much between steps, a run lasts over five weeks.
const STEP_HOURS: i64 = 4;

/// Returns whether the service carried it out.
type Operation = fn(&mut Terminal) -> Option<bool>;

const OPERATIONS: [(&str, u32, Operation); 16] = [
    ("arrive", 44, Terminal::arrive),
    ("walk in", 6, Terminal::walk_in),
    ("register", 6, Terminal::register),
    ("amend", 4, Terminal::amend),
    ("drop a booking", 3, Terminal::drop_booking),
    ("pin", 3, Terminal::pin),
    ("reschedule", 3, Terminal::reschedule),
    ("cancel a call", 1, Terminal::cancel_call),
    ("reshape", 4, Terminal::reshape),
    ("load out", 3, Terminal::load_out),
    ("stock", 2, Terminal::stock),
    ("move", 5, Terminal::move_box),
    ("reweigh", 2, Terminal::reweigh),
    ("roll", 4, Terminal::roll),
    ("gate out", 3, Terminal::gate_out),
    ("withdraw", 3, Terminal::withdraw),
];

struct Terminal {
    server: Server,
    random: Xoshiro256PlusPlus,
    blocks: BTreeMap<String, Auditor>,
    /// Each open call, as it was put.
    calls: BTreeMap<String, Value>,
    /// The state of both blocks after the last step.
    standing: Vec<Value>,
    serial: u32,
    step: u32,
    confirms: bool,
    ledger: imports::Ledger,
}

/// False for a refusal that the yard's condition explains.
fn carried_out(reply: &Reply) -> bool {
    assert!([200, 201, 409, 422].contains(&reply.status), "{} {}", reply.status, reply.text);
    reply.status < 300
}

fn text(value: &Value) -> String {
    value.as_str().unwrap().to_owned()
}

/// The block in which a job or a move sets its box down.
fn block_of(lift: &Value, to: &Value) -> String {
    text(to.get("block").unwrap_or(&lift["block"]))
}

impl Terminal {
    fn open(strategy: &str, seed: u64, confirms: bool) -> Self {
        let server = Server::on(&Database::create(), &["--search-cap-ms", "5000"]);
        let mut blocks = BTreeMap::new();
        for block in BLOCKS {
            let mut auditor = Auditor::default();
            auditor.layout = json!({"bays": 8, "rows": 2, "tiers": 3, "strategy": strategy, "reefer_bays": [1, 2], "reefer_tiers": 2,
                "dangerous_bays": [5, 6, 7], "overhang_bays": [3, 4], "segregation": [{"classes": ["3", "5.1"], "apart_bays": 2}],
                "digging_slots": u16::from(block == "A"), "one_length_per_bay": block == "B", "closed_bays": [], "closed_stacks": [],
                "confirm_jobs": confirms, "costs": {"loading_weight": 1 + 2 * u8::from(confirms)}});
            server.put(&format!("/blocks/{block}"), auditor.layout.clone()).ok();
            blocks.insert(block.to_owned(), auditor);
        }
        let random = Xoshiro256PlusPlus::seed_from_u64(seed);
        Self {
            server,
            random,
            blocks,
            calls: BTreeMap::new(),
            standing: Vec::new(),
            serial: 0,
            step: 0,
            confirms,
            ledger: imports::Ledger::default(),
        }
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> Option<T> {
        items.iter().choose(&mut self.random).cloned()
    }

    fn any_call(&mut self) -> Option<String> {
        self.calls.keys().choose(&mut self.random).cloned()
    }

    fn any_box(&mut self) -> Option<Value> {
        self.standing.iter().choose(&mut self.random).cloned()
    }

    fn any_booking(&mut self) -> Option<(String, Value)> {
        let call = self.any_call()?;
        let bookings = self.server.list(&format!("/calls/{call}/bookings"), "bookings");
        Some((call, self.pick(&bookings)?))
    }

    fn next_serial(&mut self) -> u32 {
        self.serial += 1;
        self.serial
    }

    fn in_hours(&self, hours: i64) -> String {
        let start = chrono::DateTime::parse_from_rfc3339("2026-03-02T00:00:00Z").unwrap();
        (start + chrono::TimeDelta::hours(i64::from(self.step) * STEP_HOURS + hours)).to_rfc3339()
    }

    fn any_facts(&mut self) -> Value {
        let (port, feet, special) =
            (self.pick(&PORTS), self.pick(&[20, 20, 20, 20, 40, 40, 45]), self.random.random_range(0..14usize));
        json!({"port": port, "length_ft": feet, "weight_kg": self.random.random_range(4000..28000), "reefer": special < 2,
            "imo_class": (["3", "5.1", "8"].get(special.wrapping_sub(1))), "out_of_gauge": special == 4})
    }

    /// Checks the block's and the plan's figures against the manual's definitions.
    fn audit_cost(&self, block: &str, state: &[Value], plan: &Value) {
        let of_call = |slot: &Value| {
            let (id, call) = self.calls.get_key_value(slot["call"].as_str()?)?;
            let sails = (text(&call["departs_at"]), id[1..].parse::<u32>().unwrap());
            let port = call["ports"].as_array()?.iter().position(|port| *port == slot["port"]);
            Some((Reverse(sails), port, slot["weight_class"].as_u64()))
        };
        // A box with no call is taken to leave first.
        let priority = |slot: &Value| (of_call(slot).is_none(), of_call(slot));
        let summary = &self.server.get(&format!("/blocks/{block}")).ok()["summary"];
        assert_eq!(summary["blocking"], disorder(state.iter(), priority)[0]);
        let [blocking, pairs] = disorder(state.iter().chain(plan["slots"].as_array().unwrap()), priority);
        let figure = |name: &str| plan["cost"][name].as_f64().unwrap();
        assert_eq!([figure("blocking"), figure("pairs")], [blocking as f64, pairs as f64]);
        let counted = 120.0 * blocking as f64 + 2.0 * (figure("gate_bays") + figure("loading_bays"));
        assert!(if plan["binding"] == true { figure("total_s") == counted } else { figure("total_s") >= 0.0 });
    }

    /// Checks each block, and that every box still booked is planned or listed as unplaced, once.
    fn audit(&mut self) {
        let mut accounted: BTreeMap<String, u64> = BTreeMap::new();
        self.standing.clear();
        for (block, auditor) in &self.blocks {
            let (state, plan) = (self.server.boxes(block), self.server.get(&format!("/blocks/{block}/plan")).ok());
            let (slots, unplaced) = (plan["slots"].as_array().unwrap(), plan["unplaced"].as_array().unwrap());
            auditor.audit(&state, slots);
            self.audit_cost(block, &state, &plan);
            for entry in slots.iter().chain(unplaced) {
                *accounted.entry(text(&entry["call"])).or_default() += entry["count"].as_u64().unwrap_or(1);
            }
            self.standing.extend(state);
        }
        for call in self.server.list("/calls?status=open", "calls") {
            assert_eq!(call["due"], accounted.remove(&text(&call["id"])).unwrap_or(0), "{call}");
            assert_eq!(call["arrived"], self.standing.iter().filter(|standing| standing["call"] == call["id"]).count());
        }
        assert_eq!(accounted, BTreeMap::new(), "a closed call is still planned for");
    }
}

fn play(operations: &[(&str, u32, Operation)], strategies: &[&str], steps: u32, confirms: bool) {
    let tickets: Vec<_> =
        operations.iter().flat_map(|operation| std::iter::repeat_n(operation, operation.1 as usize)).collect();
    let run = &|seed: u64, strategy: &str| {
        let (mut terminal, mut done) = (Terminal::open(strategy, seed, confirms), BTreeSet::new());
        for step in 0..steps {
            terminal.step = step;
            let &(name, _, operation) = terminal.pick(&tickets).unwrap();
            println!("{strategy}, step {step}: {name}");
            let before = terminal.standing.clone();
            let Some(was_done) = operation(&mut terminal) else { continue };
            if confirms {
                terminal.audit_jobs()
            } else {
                terminal.audit()
            }
            terminal.audit_imports();
            assert!(was_done || terminal.standing == before, "a refusal changed the yard");
            done.extend(was_done.then_some(name));
        }
        assert!(!terminal.server.log().contains("panicked"), "a fallback hid a fault");
        done
    };
    let done: BTreeSet<_> = std::thread::scope(|scope| {
        let runs = (1..).zip(strategies).map(|(seed, strategy)| scope.spawn(move || run(seed, strategy)));
        Vec::from_iter(runs).into_iter().flat_map(|run| run.join().unwrap()).collect()
    });
    assert_eq!(done.len(), operations.len(), "only {done:?} ever succeeded");
}

#[test]
fn weeks_of_operations_break_no_rule_under_any_strategy() {
    play(&OPERATIONS, &["lookahead", "paper", "static", "greedy", "category", "practice"], STEPS, false);
}

#[test]
fn whatever_happens_to_a_crane_that_confirms_its_jobs_it_has_a_possible_list() {
    play(&jobs::OPERATIONS, &["lookahead", "category", "practice"], 2 * STEPS, true);
}

#[test]
fn imports_among_the_exports_break_no_rule_and_none_is_lost() {
    play(&imports::operations(false), &["lookahead", "category"], STEPS, false);
}

#[test]
fn nor_is_an_import_lost_where_cranes_confirm_their_jobs() {
    play(&imports::operations(true), &["lookahead", "practice"], 2 * STEPS, true);
}
