//! Does to a terminal in memory what the service's clients would do, and keeps the score.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Instant;

use uuid::Uuid;

use super::outcome::{Objective, Outcome, Placed, Stopped};
use crate::forecast::{Habits, PastCall};
use crate::planner::{Budget, Planner};
use crate::simulate::{Arrival, Case, Visit};
use crate::terminal::{
    BlockRecord, BlockState, CallRecord, CallStatus, Code, ContainerRecord, Declared, Failure, Known, Question, Result,
    Search, Tally, Terminal, Truck,
};
use crate::yard::{ContainerNumber, CraneWork, Invalid, Time};

pub(super) struct Player<'a> {
    pub case: &'a Case,
    pub terminal: Terminal,
    pub outcome: Outcome,
    /// The numbers given to the boxes that the case names. Its own may be any text, and may repeat.
    pub numbers: HashMap<&'a str, Vec<ContainerNumber>>,
    planner: &'a dyn Planner,
    budget: &'a Budget<'a>,
    objective: Objective,
    /// By service.
    histories: HashMap<String, Vec<PastCall>>,
}

/// Ids that sort as the case lists its blocks.
pub(super) fn block_id(index: usize) -> String {
    format!("{index:03}")
}

fn never() -> Box<dyn Fn() -> bool + Sync> {
    Box::new(|| false)
}

impl<'a> Player<'a> {
    pub fn new(case: &'a Case, planner: &'a dyn Planner, objective: Objective, budget: &'a Budget<'a>) -> Self {
        let (mut terminal, mut histories) = (Terminal::default(), HashMap::<_, Vec<_>>::new());
        for (index, block) in case.blocks.iter().enumerate() {
            let mut record = BlockRecord::new(&block_id(index), block.clone(), Time::default());
            record.layout.costs.loading_travel &= objective == Objective::Crane;
            terminal.blocks.insert(block_id(index), BlockState { record, plan: Arc::default() });
        }
        for past in &case.history {
            let call = PastCall { arrivals: past.arrivals.clone(), ..PastCall::default() };
            histories.entry(past.service.clone()).or_default().push(call);
        }
        Self {
            case,
            terminal,
            outcome: Outcome::default(),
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
        for call in &finished.to_share {
            self.terminal.share_out_again(call)?;
            self.terminal.finish()?;
        }
        for block in &finished.to_replan {
            let Some(situation) = self.terminal.to_plan(block)? else { continue };
            let before = self.terminal.block(block)?.record.clone();
            self.terminal.adopt_plan(&before, self.planner.plan(&situation, self.budget))?;
        }
        self.terminal.finish().map(drop)
    }

    fn habits(&self, service: &str) -> Arc<Habits> {
        Arc::new(Habits::learn(self.histories.get(service).map_or(&[], Vec::as_slice)))
    }

    pub fn register(&mut self, visit: &Visit) -> Result<()> {
        let started = Instant::now();
        let record = CallRecord {
            id: visit.id.clone(),
            serial: self.outcome.register_s.len() as i64 + 1,
            revision: Uuid::nil(),
            status: CallStatus::Open,
            vessel: visit.id.clone(),
            voyage: visit.id.clone(),
            service: Some(visit.service.clone()),
            imo: None,
            call_sign: None,
            departs_at: visit.departs_at,
            blocks: self.terminal.blocks.keys().cloned().collect(),
            rotation: visit.rotation.clone(),
            stray_blocks: Vec::new(),
            tally: Tally::default(),
        };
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
        let ask = |question: &Question| {
            let answer = question.put_to(self.planner, self.budget);
            Ok((answer.inspect_err(|no_room| refused = refused.or(Some(question.cargo(no_room.id))))?, Search::FULL))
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
        self.charge(&answer.block, CraneWork { gate_bays: answer.crane_route.distance_bays, ..CraneWork::default() });
        Ok(())
    }

    /// Loads and closes every call that departs before `time`, in turn.
    pub fn load_out_before(&mut self, time: Time) -> Result<()> {
        while let Some(call) = self.terminal.calls_in(&block_id(0)).pop().map(|call| call.record.clone())
            && call.departs_at < time
        {
            let (id, service) = (&call.id, call.service.clone().unwrap_or_default());
            let mut blocking = 0;
            for block in &call.blocks {
                let standing = self.terminal.yard(block)?;
                let work = standing.yard.loading_cost_of(standing.call_orders[id]);
                blocking += work.blocking;
                self.charge(block, work);
            }
            self.histories.entry(service.clone()).or_default().extend(self.terminal.past_call(id)?);
            let work_list = self.terminal.work_list(id, Default::default(), &never).ok();
            self.outcome.relocations += work_list.as_ref().map_or(blocking, |list| list.relocations);
            if work_list.is_none() {
                self.lift_out(self.terminal.containers_of(id).cloned().collect())?;
            }
            self.terminal.load_out(id, &work_list.unwrap_or_default())?;
            let habits = self.habits(&service);
            let same_service = self.terminal.calls.values_mut().filter(|open| open.record.service == call.service);
            same_service.for_each(|open| open.habits = habits.clone());
            self.finish()?;
            self.terminal.calls.remove(id);
        }
        Ok(())
    }

    /// Hands a box back to a truck. No plan foresaw it, so the cost is the digging that it really takes.
    pub fn take_out(&mut self, was: &ContainerRecord) -> Result<()> {
        let (blocking, gate_bays) = match self.terminal.gate_out(was, &never) {
            Ok(done) => (done.relocations, done.travel_bays),
            Err(_) => (self.lift_out(vec![was.clone()])?, 0),
        };
        self.outcome.relocations += blocking;
        self.charge(&was.block, CraneWork { blocking, pairs: blocking, gate_bays, ..CraneWork::default() });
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
