//! The same weeks with cranes that confirm their jobs. Only a confirmation may change what stands.

use std::collections::BTreeMap;

use rand::RngExt;
use rand::seq::SliceRandom;
use serde_json::{Value, json};

use super::auditor::{Auditor, Item, Rules, stack_of};
use super::{BLOCKS, Operation, PORTS, Terminal, block_of, carried_out, text};

pub const OPERATIONS: [(&str, u32, Operation); 20] = [
    ("arrive", 26, Terminal::arrive),
    ("walk in", 4, Terminal::walk_in),
    ("work", 70, Terminal::do_job),
    ("register", 6, Terminal::register),
    ("amend", 1, Terminal::amend),
    ("reschedule", 1, Terminal::reschedule),
    ("cancel a call", 1, Terminal::cancel_call),
    ("reshape", 4, Terminal::reshape),
    ("stock", 2, Terminal::stock),
    ("move", 5, Terminal::move_box),
    ("reweigh", 2, Terminal::reweigh),
    ("roll", 4, Terminal::roll),
    ("gate out", 3, Terminal::ask_gate_out),
    ("withdraw", 3, Terminal::withdraw_waiting),
    ("stow plan", 4, Terminal::put_stow_plan),
    ("start loading", 4, Terminal::start_loading),
    ("restack", 4, Terminal::restack),
    ("cancel a job", 2, Terminal::cancel_job),
    ("pause", 1, Terminal::pause),
    ("call off", 1, Terminal::call_off),
];

impl Terminal {
    fn jobs(&self, block: &str) -> Vec<Value> {
        self.server.list(&format!("/blocks/{block}/jobs"), "jobs")
    }

    fn any_job(&mut self) -> Option<Value> {
        let jobs = BLOCKS.map(|block| self.jobs(block)).concat();
        self.pick(&jobs)
    }

    /// The blocks once the job is done, which must be possible. Digging slots are free to a truck that has been let in.
    fn after(&self, job: &Value, to: &Value, rules: Rules) -> BTreeMap<String, Auditor> {
        let mut blocks = self.blocks.clone();
        let number = text(&job["container"]);
        if job["kind"] != "receive" {
            assert!(blocks.get_mut(&text(&job["block"])).unwrap().strike(&number).1, "{job} lifts a buried box");
        }
        if !to.is_null() {
            blocks.get_mut(&block_of(job, to)).unwrap().put(Item::of(&number, &job["cargo"]), to, rules);
        }
        blocks
    }

    /// The first job or any truck, sometimes set down elsewhere, and sometimes confirmed twice.
    pub fn do_job(&mut self) -> Option<bool> {
        let block = self.pick(&BLOCKS)?;
        let jobs = self.jobs(block);
        let trucks: Vec<Value> = jobs.iter().filter(|job| job["kind"] == "receive").cloned().collect();
        let job = self.pick(&trucks).filter(|_| self.random.random_bool(0.3)).or(jobs.first().cloned())?;
        let (mut to, (bay, row)) = (job["to"].clone(), self.pick(&self.blocks[block].stacks())?);
        let is_free =
            || self.blocks[block].objection(&Item::of("", &job["cargo"]), (bay, row), Rules::Physical).is_none();
        let is_told = !to.is_null()
            && is_free()
            && (job["from"].is_null() || stack_of(&job["from"]) != (bay, row))
            && self.random.random_bool(0.15);
        let (path, body) = (
            format!("/jobs/{}/done", text(&job["id"])),
            if is_told { json!({"to": {"bay": bay, "row": row}}) } else { json!({}) },
        );

        // A ship may go on without a box whose truck waits for the ground that the ship frees.
        let is_jammed = !self.server.list(&format!("/blocks/{block}/jobs"), "waiting").is_empty();

        let done = self.server.post(&path, body.clone()).ok();

        to = if is_told { done["to"].clone() } else { to };
        assert!(done["to"] == to && (!is_told || stack_of(&to) == (bay, row)), "{done}");
        assert!(job["kind"] != "load" || done["warnings"] == json!([]) || is_jammed, "{done}");
        self.blocks = self.after(&job, &to, if is_told { Rules::Physical } else { Rules::Digging });
        if self.random.random_bool(0.1) {
            assert_eq!(self.server.post(&path, body).ok()["done_at"], done["done_at"]);
        }
        Some(true)
    }

    fn ask_gate_out(&mut self) -> Option<bool> {
        let number = text(&self.any_box()?["container"]);
        Some(carried_out(&self.server.post(&format!("/containers/{number}/gate-out"), json!({}))))
    }

    fn withdraw_waiting(&mut self) -> Option<bool> {
        let (jobs, arrivals) =
            (BLOCKS.map(|block| self.jobs(block)).concat(), self.server.list("/arrivals", "arrivals"));
        let waits = |placement: &Value| jobs.iter().any(|job| job["id"] == placement["job"]);
        let arrival = arrivals.iter().find(|one| one["placements"].as_array().unwrap().iter().all(waits))?;
        Some(carried_out(&self.server.delete(&format!("/arrivals/{}", text(&arrival["id"])))))
    }

    fn put_stow_plan(&mut self) -> Option<bool> {
        let (call, mut ports) = (self.any_call()?, [PORTS, PORTS].concat());
        ports.shuffle(&mut self.random);
        let slots: Vec<Value> =
            ports.iter().zip(1..).map(|(port, step)| json!({"step": step, "port": port, "count": 2})).collect();
        Some(carried_out(&self.server.put(&format!("/calls/{call}/stow-plan"), json!({"step_s": 600, "slots": slots}))))
    }

    fn start_loading(&mut self) -> Option<bool> {
        let call = self.any_call()?;
        let own = self.standing.iter().filter(|standing| standing["call"] == call).count();
        (own >= 6).then(|| carried_out(&self.server.post(&format!("/calls/{call}/load-out"), json!({}))))
    }

    fn restack(&mut self) -> Option<bool> {
        let has_moved = |call: &String| {
            let reply = self.server.post(&format!("/calls/{call}/restack"), json!({"budget_s": 900}));
            carried_out(&reply) && reply.json["moves"] != json!([])
        };
        Some(self.calls.keys().any(has_moved))
    }

    pub fn cancel_job(&mut self) -> Option<bool> {
        let job = self.any_job()?;
        Some(carried_out(&self.server.delete(&format!("/jobs/{}", text(&job["id"])))))
    }

    fn pause(&mut self) -> Option<bool> {
        let call = self.any_job().filter(|job| job["purpose"] == "loading")?["call"].clone();
        let path = format!("/calls/{}/load-out", text(&call));
        self.server.post(&format!("{path}/pause"), json!({})).ok();
        assert!(
            BLOCKS
                .map(|block| self.jobs(block))
                .concat()
                .iter()
                .all(|job| job["purpose"] != "loading" || job["call"] != call)
        );
        Some(carried_out(&self.server.post(&format!("{path}/resume"), json!({}))))
    }

    fn call_off(&mut self) -> Option<bool> {
        let job = self.any_job().filter(|job| job["purpose"] == "loading")?;
        Some(carried_out(&self.server.delete(&format!("/calls/{}/load-out", text(&job["call"])))))
    }

    /// The state is what the cranes have done, the first job and every truck's are possible, and no work is held in silence.
    pub fn audit_jobs(&mut self) {
        self.standing.clear();
        for (block, auditor) in &self.blocks {
            let (state, list) = (self.server.boxes(block), self.server.get(&format!("/blocks/{block}/jobs")).ok());
            auditor.audit(&state, &[]);
            let jobs = list["jobs"].as_array().unwrap();
            for job in jobs.iter().take(1).chain(jobs.iter().filter(|job| job["kind"] == "receive")) {
                self.after(job, &job["to"], Rules::Digging);
            }
            assert!(list["open"] == 0 || !jobs.is_empty() || list["held"] != json!([]), "{list}");
            let summary = &self.server.get(&format!("/blocks/{block}")).ok()["summary"];
            assert_eq!([&summary["containers"], &summary["open_jobs"]], [&json!(state.len()), &list["open"]]);
            self.standing.extend(state);
        }
        let open = self.server.list("/calls?status=open", "calls");
        self.calls.retain(|id, _| open.iter().any(|call| call["id"] == *id));
        let is_of_open_call =
            |standing: &Value| standing["call"].as_str().is_none_or(|call| self.calls.contains_key(call));
        assert!(self.standing.iter().all(is_of_open_call), "a closed call has a box in the yard");
    }
}
