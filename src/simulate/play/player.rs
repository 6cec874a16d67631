//! Does to a terminal in memory what the service's clients would do, and keeps the score.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Instant;

use uuid::Uuid;

use super::outcome::{Objective, Outcome, Placed, Stopped};
use super::sequence::simple_sequence;
use crate::forecast::{Habits, PastCall};
use crate::planner::{Budget, Planner};
use crate::simulate::{Arrival, Case, Visit};
use crate::terminal::{
    BlockRecord, BlockState, BlockYard, CallRecord, Claimed, Code, ContainerRecord, Declared, Failure, Known,
    LoadedCall, Loading, PlanRequest, Result, Search, Terminal, Truck,
};
use crate::yard::{ContainerNumber, CraneWork, Invalid, Lift, LoadingOrder, StowPlan, Time};

pub(super) struct Player<'a> {
    pub case: &'a Case,
    pub terminal: Terminal,
    pub outcome: Outcome,
    /// Whether a truck that finds no room leaves, rather than ending the case.
    pub turns_trucks_away: bool,
    /// The numbers given to the boxes that the case names. Its own may be any text, and may repeat.
    pub numbers: HashMap<&'a str, Vec<ContainerNumber>>,
    planner: &'a dyn Planner,
    pub budget: &'a Budget<'a>,
    objective: Objective,
    /// By service.
    histories: HashMap<String, Vec<PastCall>>,
}

/// Ids that sort as the case lists its blocks.
pub(super) fn block_id(index: usize) -> String {
    format!("{index:03}")
}

impl<'a> Player<'a> {
    pub fn new(case: &'a Case, planner: &'a dyn Planner, objective: Objective, budget: &'a Budget<'a>) -> Self {
        let (mut terminal, mut histories) = (Terminal::default(), HashMap::<_, Vec<_>>::new());
        for (index, block) in case.blocks.iter().enumerate() {
            let mut record = BlockRecord::new(&block_id(index), block.clone(), Time::default());
            record.layout.confirm_jobs = false;
            record.layout.costs.loading_travel &= objective == Objective::Crane;
            terminal.blocks.insert(block_id(index), BlockState::new(record));
        }
        for past in &case.history {
            let call = PastCall { arrivals: past.arrivals.clone(), ..PastCall::default() };
            histories.entry(past.service.clone()).or_default().push(call);
        }
        Self {
            case,
            terminal,
            outcome: Outcome::default(),
            turns_trucks_away: false,
            numbers: HashMap::new(),
            planner,
            budget,
            objective,
            histories,
        }
    }

    /// Ends a change as the service does.
    pub fn finish(&mut self) -> Result<()> {
        let finished = self.terminal.finish()?;
        if !finished.dropped_plans.is_empty() {
            return Err(Code::Internal.because("the repair of a plan panicked"));
        }
        for LoadedCall { id, past, .. } in finished.loaded_calls {
            let service = self.terminal.calls.remove(&id).and_then(|call| call.record.service);
            let name = service.clone().unwrap_or_default();
            self.histories.entry(name.clone()).or_default().extend(past);
            let habits = self.habits(&name);
            self.terminal
                .calls
                .values_mut()
                .filter(|open| open.record.service == service)
                .for_each(|open| open.habits = habits.clone());
        }
        for call in &finished.to_share {
            self.terminal.share_out_again(call)?;
            self.terminal.finish()?;
        }
        for request in self.terminal.to_plan(&finished.to_replan)? {
            self.terminal.adopt_plans(&request, request.plans_of(self.planner, self.budget))?;
        }
        self.terminal.finish().map(drop)
    }

    fn habits(&self, service: &str) -> Arc<Habits> {
        Arc::new(Habits::learn(self.histories.get(service).map_or(&[], Vec::as_slice)))
    }

    pub fn register(&mut self, visit: &Visit) -> Result<()> {
        let started = Instant::now();
        let mut record =
            visit.record(self.outcome.register_s.len() as i64 + 1, self.terminal.blocks.keys().cloned().collect());
        if self.objective == Objective::Paper {
            record.loading_order = LoadingOrder::ByPort;
        }
        self.terminal.put_call(record, self.habits(&visit.service), Some(visit.bookings.clone()))?;
        self.finish()?;
        self.outcome.register_s.push(started.elapsed().as_secs_f64());
        Ok(())
    }

    fn truck(&mut self, arrival: &'a Arrival) -> std::result::Result<Truck, Invalid> {
        let mut boxes = Vec::new();
        for container in &arrival.containers {
            let number: ContainerNumber = format!("SIMU{:07}", self.outcome.slots.len() + boxes.len()).parse()?;
            container.number.iter().for_each(|own| self.numbers.entry(own).or_default().push(number.clone()));
            let (port, weight) = (container.port.clone(), container.weight_kg);
            boxes.push(Declared { number, booking: None, port, weight, stated: container.stated() });
        }
        let Arrival { call, booking, arrived_at: at, .. } = arrival.clone();
        Ok(Truck { id: Uuid::nil(), call, booking, at, received_at: at, plate: None, boxes })
    }

    pub fn arrive(&mut self, arrival: &'a Arrival) -> std::result::Result<(), Stopped> {
        let (truck, at, started, mut refused) = (self.truck(arrival)?, arrival.arrived_at, Instant::now(), None);
        let ask = |request: &PlanRequest| {
            let answer = request.put_to(self.planner, self.budget);
            let first = answer.as_ref().err().and_then(|all| all.first());
            refused = refused.or(first.map(|(block, no_room)| request.cargo(*block, no_room.id)));
            (answer, Search::FULL)
        };
        let answer =
            self.terminal.arrive(&truck, &Known::default(), ask).and_then(|answer| self.finish().map(|()| answer));
        let answer = answer.map_err(|Failure { code, detail, .. }| match (code, refused) {
            (Code::NoRoom, Some(cargo)) => {
                let yards = self.terminal.blocks.keys().filter_map(|block| self.terminal.yard(block).ok());
                Stopped::NoRoom { at, cargo, free_teu: yards.map(|block| block.yard.free_teu()).sum() }
            }
            (Code::Internal, _) => Stopped::Foul { at, why: detail },
            _ => Invalid(format!("the arrival at {at}: {detail}")).into(),
        })?;
        self.outcome.arrival_s.push(started.elapsed().as_secs_f64());
        let block = self.terminal.blocks.keys().take_while(|id| **id != answer.block).count();
        self.outcome
            .slots
            .extend(truck.boxes.iter().map(|own| Placed { block, slot: self.terminal.containers[&own.number].slot }));
        self.outcome
            .blocking_after
            .push(self.terminal.blocks.values().map(|block| block.record.summary.blocking).sum());
        let lifts: Vec<Lift> =
            answer.placements.iter().map(|placed| Lift::Receive { id: 0, to: placed.slot }).collect();
        let work = CraneWork::of(answer.crane_route.from_bay, &lifts);
        self.charge(&answer.block, work);
        *self.outcome.by_call.entry(truck.call).or_default() += work;
        Ok(())
    }

    /// Loads and closes every call that departs before `time`, in turn.
    pub fn load_out_before(&mut self, time: Time) -> Result<()> {
        while let Some(call) = self.terminal.calls_in(&block_id(0)).pop().map(|call| call.record.clone())
            && call.departs_at < time
        {
            self.load_out(&call)?;
            self.finish()?;
        }
        Ok(())
    }

    /// The case's stow plan, with the numbers that its boxes were given.
    pub fn stow_plan(&self, call: &CallRecord) -> Result<Option<StowPlan>> {
        let Some(mut plan) =
            self.case.calls.iter().find(|visit| visit.id == call.id).and_then(|visit| visit.stow_plan.clone())
        else {
            return Ok(None);
        };
        let mut claimed = Claimed::default();
        for (index, slot) in plan.slots.iter_mut().enumerate() {
            call.check_slot(slot, &mut claimed)
                .map_err(|why| why.code.because(format!("call {}: stow_plan.slots[{index}]: {why}", call.id)))?;
            if let Some(given) = slot.container.as_ref().and_then(|own| self.numbers.get(own.as_str())?.last()) {
                slot.container = Some(given.clone());
            }
        }
        call.complete_order(&mut plan.slots)?;
        Ok(Some(plan))
    }

    /// The paper's objective counts pairs as they stand. Otherwise the score is that of the moves that are really made.
    fn load_out(&mut self, call: &CallRecord) -> Result<()> {
        let (stow_plan, mut standing) = (self.stow_plan(call)?, CraneWork::default());
        if self.case.restack_s > 0.0 {
            let planned = self.terminal.plan_restack(&call.id, stow_plan.as_ref(), self.case.restack_s, self.budget)?;
            self.outcome.cost.total_s += self.terminal.restack(&call.id, planned)?.cost_s;
        }
        for block in &call.blocks {
            let BlockYard { yard, call_orders, .. } = self.terminal.yard(block)?;
            let work = yard.loading_cost_of(call_orders[&call.id]);
            standing += CraneWork { total_s: self.objective.seconds(work, &yard.block().costs), ..work };
        }
        let named = stow_plan.as_ref().filter(|_| self.case.sequence);
        let sequence = named.map(|plan| simple_sequence(&self.terminal, &call.id, plan));
        let loading = Loading { sequence: sequence.as_deref(), stow_plan: stow_plan.as_ref(), ..Loading::default() };
        let work_list = self.terminal.work_list(&call.id, loading, self.budget).ok();
        let made = work_list.as_ref().and_then(|list| list.cost).unwrap_or(standing);
        self.outcome.relocations += made.blocking;
        *self.outcome.by_call.entry(call.id.clone()).or_default() += made;
        let scored = if self.objective == Objective::Paper { standing } else { made };
        self.outcome.cost += CraneWork { blocking: standing.blocking, pairs: standing.pairs, ..scored };
        if work_list.is_none() {
            self.lift_out(self.terminal.containers_of(&call.id).cloned().collect())?;
        }
        self.terminal.load_out(&call.id, loading, &mut work_list.unwrap_or_default())
    }

    /// Hands a box back to a truck. No plan foresaw it, so the cost is the digging that it really takes.
    pub fn take_out(&mut self, was: &ContainerRecord) -> Result<()> {
        let made = match self.terminal.gate_out(was, self.budget) {
            Ok(done) => done.cost.unwrap_or_default(),
            Err(_) => CraneWork { blocking: self.lift_out(vec![was.clone()])?, ..CraneWork::default() },
        };
        let CraneWork { blocking, loading_bays: gate_bays, loading_moves: gate_moves, loading_rows: gate_rows, .. } =
            made;
        self.outcome.relocations += blocking;
        self.charge(
            &was.block,
            CraneWork { blocking, pairs: blocking, gate_bays, gate_moves, gate_rows, ..CraneWork::default() },
        );
        Ok(())
    }

    /// Digs with room outside the block, where it has none. Gives how many boxes were set aside and put back.
    fn lift_out(&mut self, boxes: Vec<ContainerRecord>) -> Result<u32> {
        let mut lowered = Vec::new();
        self.outcome.stuck += 1;
        boxes.iter().try_for_each(|record| self.terminal.strike(&record.number, &mut lowered).map(drop))?;
        Ok(lowered.len() as u32)
    }

    fn charge(&mut self, block: &str, work: CraneWork) {
        let total_s = self.objective.seconds(work, &self.terminal.blocks[block].record.layout.costs);
        self.outcome.cost += CraneWork { total_s, ..work };
    }
}
