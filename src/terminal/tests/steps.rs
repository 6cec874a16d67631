//! What can happen in a shift. Each step gives `None` if it cannot be made now, or is refused.

use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom, SliceRandom};
use serde_json::json;
use uuid::Uuid;

use super::{QUICK, Shift};
use crate::planner::Strategy;
use crate::terminal::*;
use crate::yard::{Bay, Cargo, Length, Row, Spot, StowPlan, Weight};

const PORTS: [&str; 2] = ["SGSIN", "NLRTM"];

#[derive(Clone, Copy)]
pub struct Step {
    pub name: &'static str,
    pub weight: u32,
    /// Whether it may change what stands in a block that confirms its jobs.
    pub moves_boxes: bool,
    pub make: fn(&mut Shift) -> Option<()>,
}

pub const fn step(name: &'static str, weight: u32, make: fn(&mut Shift) -> Option<()>) -> Step {
    Step { name, weight, moves_boxes: false, make }
}

pub const EVERYDAY: [Step; 8] = [
    step("register", 4, Shift::register),
    step("arrive", 30, Shift::arrive),
    Step { moves_boxes: true, ..step("work", 26, Shift::work) },
    step("start a job", 5, Shift::start_job),
    step("put it back", 1, Shift::put_back),
    step("start loading", 6, Shift::start_loading),
    step("gate out", 3, Shift::gate_out),
    step("restack", 2, Shift::restack),
];

pub const DISTURBANCES: [Step; 7] = [
    step("pause", 2, Shift::pause),
    step("call off", 1, Shift::call_off),
    step("cancel a job", 2, Shift::cancel_job),
    step("cancel a call", 1, Shift::cancel_call),
    step("roll", 2, Shift::roll),
    step("close a stack", 2, Shift::close_stack),
    Step { moves_boxes: true, ..step("correct a position", 3, Shift::correct_position) },
];

impl Shift {
    fn next_serial(&mut self) -> u32 {
        self.serial += 1;
        self.serial
    }

    fn register(&mut self) -> Option<()> {
        (self.terminal.calls.len() < 3).then_some(())?;
        let serial = self.next_serial();
        let blocks = *[&["A"][..], &["A", "B"], &["A", "B"], &["B"]].choose(&mut self.random)?;
        let record = json!({
            "id": format!("V{serial}"), "serial": serial, "revision": Uuid::nil(), "status": "open", "vessel": "TERN",
            "voyage": "1", "departs_at": "2026-03-20T18:00:00Z", "blocks": blocks, "stray_blocks": [], "ports": PORTS,
            "loading_order": "stow_plan", "quay_cranes": 1, "tally": {},
        });
        self.change(|terminal| terminal.put_call(serde_json::from_value(record).unwrap(), Default::default(), None))
            .ok()
    }

    fn arrive(&mut self) -> Option<()> {
        let call = self.any_call()?;
        let length = *[Length::Twenty, Length::Twenty, Length::Forty].choose(&mut self.random)?;
        let declared = Declared {
            number: format!("TSTU{:07}", self.next_serial()).parse().unwrap(),
            booking: None,
            port: PORTS.choose(&mut self.random)?.parse().ok(),
            weight: Some(Weight::nearest(12_000.0)),
            stated: Cargo { reefer: self.random.random_bool(0.1), ..Cargo::plain(length) }.into(),
        };
        let at = self.terminal.now;
        let id = Uuid::from_u128(self.serial.into());
        let truck = Truck {
            id,
            call,
            booking: None,
            at,
            received_at: at,
            plate: None,
            boxes: vec![declared],
            papers: Default::default(),
        };
        let ask = |request: &PlanRequest| (request.put_to(&Strategy::BestFit, &QUICK), Search::FULL);
        self.change(|terminal| terminal.arrive(&truck, &Known::default(), ask)).ok().map(drop)
    }

    /// Some crane's first job or, since trucks come to it in any order, a listed truck's.
    fn next_job(&mut self) -> Option<(Option<String>, JobView)> {
        let block = self.terminal.blocks.keys().choose(&mut self.random)?;
        let mut lists = self.lists(block);
        let is_alone = lists.len() == 1;
        let (crane, JobList { mut jobs, .. }) =
            if is_alone { lists.remove(0) } else { lists.into_iter().choose(&mut self.random)? };
        let first = jobs.first()?.clone();
        jobs.retain(|job| job.kind == JobKind::Receive && first.started_at.is_none() && is_alone);
        Some((crane, jobs.choose(&mut self.random).filter(|_| self.random.random_bool(0.3)).cloned().unwrap_or(first)))
    }

    fn work(&mut self) -> Option<()> {
        let (crane, listed) = self.next_job()?;
        let job = self.job(&listed);
        let done = self.change(|terminal| terminal.confirm(&job, crane.as_deref(), listed.to.map(SetDown::from), None));
        assert!(done.is_ok() || job.is_in_hand(), "a listed job cannot be confirmed: {done:?}");
        done.ok().map(drop)
    }

    fn start_job(&mut self) -> Option<()> {
        let (crane, listed) = self.next_job()?;
        let job = self.job(&listed);
        self.change(|terminal| terminal.start_job(&job, crane.as_deref(), listed.to.map(SetDown::from))).ok().map(drop)
    }

    fn put_back(&mut self) -> Option<()> {
        let job = self.terminal.open_jobs().find(|job| job.is_in_hand())?.clone();
        self.change(|terminal| terminal.put_job_back(&job)).ok().map(drop)
    }

    /// By a plan that names the boxes in any order, whether they stand or are on their trucks.
    fn start_loading(&mut self) -> Option<()> {
        let call = self.any_call()?;
        let mut numbers: Vec<_> = self.terminal.containers_of(&call).map(|record| record.number.clone()).collect();
        (numbers.len() >= 2).then_some(())?;
        numbers.shuffle(&mut self.random);
        let slots = numbers.iter().zip(1..).map(|(number, step)| json!({"step": step, "container": number}));
        let plan: StowPlan = serde_json::from_value(json!({"step_s": 600, "slots": Vec::from_iter(slots)})).unwrap();
        let loading = Loading { stow_plan: Some(&plan), ..Loading::default() };
        let start = |terminal: &mut Terminal| {
            let mut list = terminal.work_list(&call, loading, &QUICK)?;
            terminal.load_out(&call, loading, &mut list)
        };
        self.change(start).ok()
    }

    fn gate_out(&mut self) -> Option<()> {
        let record = self.any_box()?;
        self.change(|terminal| terminal.gate_out(&record, &QUICK)).ok().map(drop)
    }

    fn restack(&mut self) -> Option<()> {
        let call = self.any_call()?;
        let planned = self.terminal.plan_restack(&call, None, 900.0, &QUICK).ok()?;
        self.change(|terminal| terminal.restack(&call, planned)).ok().map(drop)
    }

    fn pause(&mut self) -> Option<()> {
        let call = self.any_call()?;
        let is_paused = self.random.random_bool(0.7);
        self.change(|terminal| terminal.pause_loading(&call, is_paused)).ok()
    }

    fn call_off(&mut self) -> Option<()> {
        let call = self.any_call()?;
        self.change(|terminal| terminal.call_off_loading(&call)).ok()
    }

    fn cancel_job(&mut self) -> Option<()> {
        let job = self.terminal.open_jobs().choose(&mut self.random)?.clone();
        self.change(|terminal| terminal.cancel_job(&job)).ok().map(drop)
    }

    fn cancel_call(&mut self) -> Option<()> {
        let call = self.any_call()?;
        self.change(|terminal| terminal.cancel_call(&call)).ok().map(drop)
    }

    fn roll(&mut self) -> Option<()> {
        let record = self.any_box()?;
        let patch = Patch { call: Some(self.any_call()?), ..Patch::default() };
        self.change(|terminal| terminal.amend_container(&record, &patch, &mut Vec::new())).ok().map(drop)
    }

    fn any_spot(&mut self) -> Option<(String, Spot)> {
        let (id, block) = self.terminal.blocks.iter().choose(&mut self.random)?;
        let bay = Bay(self.random.random_range(1..=block.record.layout.bays));
        let row = Row(self.random.random_range(1..=block.record.layout.rows));
        Some((id.clone(), Spot { bay, row }))
    }

    fn close_stack(&mut self) -> Option<()> {
        let (id, spot) = self.any_spot()?;
        let mut layout = self.terminal.blocks[&id].record.layout.clone();
        layout.closed_stacks = vec![spot];
        self.change(|terminal| terminal.put_block(&id, layout, None)).ok().map(drop)
    }

    fn correct_position(&mut self) -> Option<()> {
        let record = self.any_box()?;
        let (block, spot) = self.any_spot()?;
        let position = Position { block, spot, tier: None, swap: false };
        self.change(|terminal| terminal.correct_position(&record, &position)).ok().map(drop)
    }
}
