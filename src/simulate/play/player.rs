//! Does to a terminal in memory what the service's clients would do, and keeps the score.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;
use std::time::Instant;

use serde::{Deserialize, Serialize};

use super::outcome::{Objective, Outcome, Placed, Stopped, TruckWait};
use crate::forecast::{Dwell, Habits, PastCall, PastVisit, REMEMBERED_CALLS, REMEMBERED_VISITS};
use crate::planner::{Budget, Planner};
use crate::terminal::{
    Arrival, BlockRecord, BlockState, BlockYard, CallRecord, Code, ContainerRecord, Failure, JobGroup, Known, Lifted,
    LoadedCall, Loading, PlanRequest, Recent, Result, Search, Terminal, Terms, Truck,
};
use crate::yard::{CraneWork, Invalid, Lift, Rates, StowPlan, Time};

pub struct Player<'a> {
    pub terminal: Terminal,
    pub outcome: Outcome,
    pub budget: &'a Budget<'a>,
    pub past: Past,
    /// Those made so far.
    pub lifts: Vec<Lifted>,
    /// By call, also once it has left.
    pub departures: BTreeMap<String, Time>,
    /// With none, each block has its own strategy.
    planner: Option<&'a dyn Planner>,
    objective: Objective,
}

/// What the forecasts learn from.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Past {
    /// By service, oldest first.
    pub histories: HashMap<String, Vec<PastCall>>,
    /// Imports that have left, and how many of them the forecast has learnt from.
    pub visits: Vec<PastVisit>,
    pub learnt_from: usize,
}

impl Past {
    pub fn habits(&self, service: Option<&String>) -> Arc<Habits> {
        Arc::new(Habits::learn(service.and_then(|service| self.histories.get(service)).map_or(&[], Vec::as_slice)))
    }
}

impl<'a> Player<'a> {
    pub fn new(
        blocks: impl Iterator<Item = BlockRecord>,
        planner: &'a dyn Planner,
        objective: Objective,
        budget: &'a Budget<'a>,
    ) -> Self {
        let mut terminal = Terminal::default();
        terminal.blocks = blocks.map(|record| (record.id.clone(), BlockState::new(record))).collect();
        terminal.imports.is_forecast = Some(planner.forecasts_imports());
        Self { planner: Some(planner), objective, ..Self::of(terminal, Past::default(), budget) }
    }

    /// Goes on with a terminal as it stands.
    pub fn of(terminal: Terminal, past: Past, budget: &'a Budget<'a>) -> Self {
        Self {
            terminal,
            outcome: Outcome::default(),
            budget,
            past,
            lifts: Vec::new(),
            departures: BTreeMap::new(),
            planner: None,
            objective: Objective::Crane,
        }
    }

    pub fn learn(&mut self, visits: &[PastVisit]) {
        self.past.visits.extend_from_slice(visits);
        self.past.visits.drain(..self.past.visits.len().saturating_sub(REMEMBERED_VISITS));
        self.past.learnt_from = self.past.visits.len();
        let standing = self.terminal.containers.values().filter_map(|one| one.visit(None));
        self.terminal.imports.dwell =
            Arc::new(Dwell::learn(&Vec::from_iter(self.past.visits.iter().cloned().chain(standing))).0);
    }

    /// What the service would learn from for an outlook.
    pub(super) fn recent(&self) -> Recent {
        let since = self.terminal.now - Recent::SPAN;
        let mut recent = Recent::new(self.terminal.imports.time_zone, self.departures.clone());
        self.lifts.iter().filter(|lifted| lifted.at >= since).for_each(|lifted| recent.add(lifted));
        recent
    }

    pub(super) fn free_teu(&self) -> u32 {
        let yards = self.terminal.blocks.keys().filter_map(|block| self.terminal.yard(block).ok());
        yards.map(|block| block.yard.free_teu()).sum()
    }

    pub(super) fn index_of(&self, block: &str) -> usize {
        self.terminal.blocks.keys().take_while(|id| *id != block).count()
    }

    /// Ends a change as the service does.
    pub fn finish(&mut self) -> Result<()> {
        let finished = self.terminal.finish()?;
        if !finished.dropped_plans.is_empty() {
            return Err(Code::Internal.because("the repair of a plan panicked"));
        }
        for LoadedCall { id, past, .. } in finished.loaded_calls {
            let Some(service) = self.terminal.calls.remove(&id).and_then(|call| call.record.service) else { continue };
            let history = self.past.histories.entry(service.clone()).or_default();
            history.extend(past);
            history.drain(..history.len().saturating_sub(REMEMBERED_CALLS));
            self.learn_habits(&service);
        }
        self.lifts.extend(finished.lifts.into_iter().map(|lift| lift.lifted));
        self.past.visits.extend(finished.visits.into_iter().map(|(_, visit)| visit));
        if Dwell::is_outdated(self.past.learnt_from, self.past.visits.len() - self.past.learnt_from) {
            self.learn(&[]);
        }
        for id in &finished.to_allocate {
            let call = self.terminal.call(id)?;
            self.change_blocks(self.terminal.survey().for_bookings(call.record.clone(), call)?)?;
        }
        for call in &finished.to_share {
            self.terminal.share_out_again(call)?;
            self.terminal.finish()?;
        }
        for request in self.terminal.to_plan(&finished.to_replan)? {
            self.terminal
                .adopt_plans(&request, request.plans_of(self.planner.unwrap_or(&request.strategy), self.budget))?;
        }
        self.terminal.finish().map(drop)
    }

    /// Says whether the record differs from the one that is kept.
    pub fn change_blocks(&mut self, record: CallRecord) -> Result<bool> {
        let call = self.terminal.call(&record.id)?;
        if call.record == record {
            return Ok(false);
        }
        self.terminal.put_call(record, call.habits.clone(), None)?;
        self.finish().map(|()| true)
    }

    /// Gives the service's open calls what its history now teaches.
    pub fn learn_habits(&mut self, service: &String) {
        let habits = self.past.habits(Some(service));
        for open in self.terminal.calls.values_mut().filter(|open| open.record.service.as_ref() == Some(service)) {
            open.habits = habits.clone();
        }
    }

    /// A call with no blocks gets the service's choice.
    pub fn register(&mut self, mut record: CallRecord, bookings: Vec<Terms>) -> Result<()> {
        let started = Instant::now();
        self.departures.insert(record.id.clone(), record.departs_at);
        if record.blocks.is_empty() {
            let due = Vec::from_iter(bookings.iter().map(|terms| (terms.cargo, terms.count)));
            record = self.terminal.survey().for_exports(record, &due, &[])?;
        }
        let habits = self.past.habits(record.service.as_ref());
        self.terminal.put_call(record, habits, Some(bookings))?;
        self.finish()?;
        self.outcome.register_s.push(started.elapsed().as_secs_f64());
        Ok(())
    }

    pub fn receive(&mut self, truck: &Truck) -> std::result::Result<Arrival, Stopped> {
        let at = truck.at;
        let started = Instant::now();
        let mut refused = None;
        let ask = |request: &PlanRequest| {
            let answer = request.put_to(self.planner.unwrap_or(&request.strategy), self.budget);
            let first = answer.as_ref().err().and_then(|all| all.first());
            refused = refused.or(first.map(|(block, no_room)| request.cargo(*block, no_room.id)));
            (answer, Search::FULL)
        };
        let answer =
            self.terminal.arrive(truck, &Known::default(), ask).and_then(|answer| self.finish().map(|()| answer));
        if answer.as_ref().is_err_and(|failure| failure.code == Code::NoRoom) && self.widen_for(truck) == Some(true) {
            return self.receive(truck);
        }
        let answer = answer.map_err(|Failure { code, detail, .. }| match (code, refused) {
            (Code::NoRoom, Some(cargo)) => Stopped::NoRoom { at, cargo, free_teu: self.free_teu() },
            (Code::Internal, _) => Stopped::Foul { at, why: detail },
            _ => Invalid(format!("the arrival at {at}: {detail}")).into(),
        })?;
        let block = self.index_of(&answer.block);
        let Self { terminal, outcome, .. } = self;
        outcome.arrival_s.push(started.elapsed().as_secs_f64());
        outcome
            .slots
            .extend(truck.boxes.iter().map(|own| Placed { block, slot: terminal.containers[&own.number].slot }));
        outcome.blocking_after.push(terminal.blocks.values().map(|block| block.record.summary.blocking).sum());
        let record = &terminal.blocks[&answer.block].record;
        if !record.layout.confirm_jobs {
            let from = answer.crane_route.from_bay;
            let lifts = Vec::from_iter(answer.placements.iter().map(|placed| Lift::Receive { id: 0, to: placed.slot }));
            for first in 0..lifts.len() {
                let rest_s =
                    record.layout.costs.busy_s(from, &lifts) - record.layout.costs.busy_s(from, &lifts[..first]);
                let seconds = (record.busy_s_after(at) - rest_s).max(0.0).round();
                outcome.truck_waits.push(TruckWait { seconds, while_loading: false });
            }
            self.charge_gate(&answer.block, Some(&truck.call), CraneWork::of(from, &lifts));
        }
        Ok(answer)
    }

    fn widen_for(&mut self, truck: &Truck) -> Option<bool> {
        let shortage = self.terminal.shortage(truck, &Known::default())?;
        let call = self.terminal.calls.get(&truck.call)?.record.clone();
        self.change_blocks(self.terminal.survey().widened(call, &shortage)).ok()
    }

    pub fn restack(&mut self, call: &str, stow_plan: Option<&StowPlan>, budget_s: f64) -> Result<()> {
        let planned = self.terminal.plan_restack(call, stow_plan, budget_s, self.budget)?;
        let cost_s = self.terminal.restack(call, planned)?.cost_s;
        if self.terminal.open_jobs().all(|job| job.group != JobGroup::Restack(Some(call.into()))) {
            self.outcome.cost.total_s += cost_s;
        }
        self.finish()
    }

    /// The paper's objective counts pairs as they stand. Otherwise the score is that of the moves that are really made.
    pub fn load_out(&mut self, call: &str, loading: Loading, budget: &Budget) -> Result<()> {
        let mut standing = CraneWork::default();
        for block in &self.terminal.call(call)?.record.blocks {
            let BlockYard { yard, call_orders, .. } = self.terminal.yard(block)?;
            let work = yard.loading_cost_of(call_orders[call]);
            standing += CraneWork { total_s: self.objective.seconds(work, &yard.block().costs), ..work };
        }
        let work_list = self.terminal.work_list(call, loading, budget).ok();
        let made = work_list.as_ref().and_then(|list| list.cost).unwrap_or(standing);
        if work_list.is_none() {
            self.lift_out(self.terminal.containers_of(call).cloned().collect())?;
        }
        self.terminal.load_out(call, loading, &mut work_list.unwrap_or_default())?;
        let CraneWork { blocking, pairs, .. } = standing;
        self.outcome.cost += match self.objective {
            Objective::Paper => standing,
            Objective::Crane => CraneWork { blocking, pairs, ..CraneWork::default() },
        };
        if self.terminal.call(call)?.record.loading.is_none() {
            self.charge_loading(call, made);
        }
        self.finish()
    }

    /// Hands a box back to a truck. No plan foresaw it, so the cost is the digging that it really takes.
    pub fn take_out(&mut self, was: &ContainerRecord) -> Result<()> {
        let made = match self.terminal.gate_out(was, self.budget) {
            Ok(list) if list.moves.iter().any(|lift| lift.job.is_some()) => return Ok(()),
            Ok(list) => list.cost.unwrap_or_default(),
            Err(_) => CraneWork { blocking: self.lift_out(vec![was.clone()])?, ..CraneWork::default() },
        };
        self.charge_gate(&was.block, None, made);
        Ok(())
    }

    /// Digs with room outside the block, where it has none. Gives how many boxes were set aside and put back.
    fn lift_out(&mut self, boxes: Vec<ContainerRecord>) -> Result<u32> {
        let mut lowered = Vec::new();
        self.outcome.stuck += 1;
        for record in boxes {
            self.terminal.strike(&record.number, &mut lowered)?;
        }
        Ok(lowered.len() as u32)
    }

    pub(super) fn rates(&self, block: &str) -> Rates {
        self.terminal.blocks[block].record.layout.costs
    }

    /// Work for a truck. Digging a box out for one counts as travel at the gate too.
    pub(super) fn charge_gate(&mut self, block: &str, call: Option<&String>, made: CraneWork) {
        let work = CraneWork {
            blocking: made.blocking,
            pairs: made.blocking,
            gate_bays: made.gate_bays + made.loading_bays,
            gate_moves: made.gate_moves + made.loading_moves,
            gate_rows: made.gate_rows + made.loading_rows,
            ..CraneWork::default()
        };
        let total_s = self.objective.seconds(work, &self.terminal.blocks[block].record.layout.costs);
        self.outcome.relocations += work.blocking;
        self.outcome.cost += CraneWork { total_s, ..work };
        if let Some(call) = call {
            *self.outcome.by_call.entry(call.clone()).or_default() += work;
        }
    }

    /// Work for a ship, which is priced already.
    pub(super) fn charge_loading(&mut self, call: &str, made: CraneWork) {
        self.outcome.relocations += made.blocking;
        *self.outcome.by_call.entry(call.into()).or_default() += made;
        if self.objective == Objective::Crane {
            self.outcome.cost += CraneWork { blocking: 0, pairs: 0, ..made };
        }
    }
}
