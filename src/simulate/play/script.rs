//! Tells a player what happens in a case, in the order of time.

use std::collections::{HashMap, HashSet};
use std::iter::Peekable;
use std::vec::IntoIter;

use uuid::Uuid;

use super::changes::{Controller, Numbers};
use super::cranes::{Cranes, Dispatch, after};
use super::fleet::{Fleet, FleetRules};
use super::imports::ImportScript;
use super::outcome::{Objective, Outcome, Stopped};
use super::player::Player;
use super::sequence::simple_sequence;
use crate::forecast::PastCall;
use crate::planner::{Budget, Planner};
use crate::simulate::case::Event;
use crate::simulate::{Arrival, Case, Happening, Visit};
use crate::terminal::{BlockRecord, CallRecord, CallStatus, Claimed, Code, Declared, Failure, Loading, Result, Truck};
use crate::yard::{Block, ContainerNumber, Invalid, LoadingOrder, StowPlan, Time};

/// How a case is played.
#[derive(Debug, Clone, Copy, Default)]
pub struct Rules {
    pub objective: Objective,
    /// How cranes that confirm their jobs pick the next. With none, each box is set down as its truck comes, and a ship
    /// loads at once.
    pub dispatch: Option<Dispatch>,
    /// With none, each block has its own crane. It needs a `dispatch`.
    pub fleet: Option<FleetRules>,
    /// Whether a truck that finds no room leaves, rather than ending the case.
    pub turns_trucks_away: bool,
}

impl From<Objective> for Rules {
    fn from(objective: Objective) -> Self {
        Self { objective, ..Self::default() }
    }
}

pub(super) struct Script<'a> {
    case: &'a Case,
    /// Those still to come.
    events: Peekable<IntoIter<(Time, Event)>>,
    imports: ImportScript<'a>,
    pub player: Player<'a>,
    numbers: Numbers<'a>,
    rules: Rules,
    cranes: Cranes,
    restacked: HashSet<String>,
}

fn foul(at: Time) -> impl Fn(Failure) -> Stopped {
    move |failure| match failure.code {
        Code::Internal => Stopped::Foul { at, why: failure.detail },
        _ => Invalid(failure.detail).into(),
    }
}

impl<'a> Script<'a> {
    pub fn new(case: &'a Case, planner: &'a dyn Planner, rules: Rules, budget: &'a Budget<'a>) -> Self {
        let record = |(index, block): (usize, &Block)| {
            // The ids sort as the case lists its blocks.
            let mut record = BlockRecord::new(&format!("{index:03}"), block.clone(), Time::default());
            record.layout.confirm_jobs = rules.dispatch.is_some();
            record.layout.own_crane = rules.fleet.is_none();
            record.layout.costs.loading_travel &= rules.objective == Objective::Crane;
            record
        };
        let mut player = Player::new(case.blocks.iter().enumerate().map(record), planner, rules.objective, budget);
        for past in &case.history {
            let call = PastCall { arrivals: past.arrivals.clone(), ..PastCall::default() };
            player.past.histories.entry(past.service.clone()).or_default().push(call);
        }
        player.learn(&case.imports.past_visits);
        let events = case.events();
        let fleet = rules.fleet.zip(events.first()).map(|(fleet, &(first, _))| Fleet::new(fleet, first));
        let cranes = Cranes::new(rules.dispatch.unwrap_or(Dispatch::JobList), fleet);
        Self {
            case,
            events: events.into_iter().peekable(),
            imports: ImportScript::new(&case.imports),
            player,
            numbers: HashMap::new(),
            rules,
            cranes,
            restacked: HashSet::new(),
        }
    }

    /// Plays what happens before that time.
    pub fn play_until(&mut self, end: Time, progress: &dyn Fn()) -> std::result::Result<(), Stopped> {
        let case = self.case;
        while let Some((at, event)) = self.events.next_if(|&(at, _)| at < end) {
            self.run_until(at).and_then(|()| self.send_stow_plans(at)).map_err(foul(at))?;
            match event {
                Event::Register(index) => self.register(&case.calls[index]).map_err(foul(at))?,
                Event::Arrive(index) => match self.arrive(&case.arrivals[index]) {
                    Err(Stopped::NoRoom { .. }) if self.rules.turns_trucks_away => self.player.outcome.turned_away += 1,
                    other => other.map(|()| progress())?,
                },
                Event::Change(index) => Controller { case, numbers: &self.numbers, player: &mut self.player }
                    .change(&case.changes[index].what)
                    .map_err(|why| Invalid(format!("changes[{index}]: {why}")))?,
                Event::OfImports(index) => {
                    let what = &case.imports.events[index].what;
                    self.imports.play(&mut self.player, at, what)?;
                    if matches!(what, Happening::Discharge { .. }) {
                        progress();
                    }
                }
            }
            self.follow_pickups().map_err(foul(at))?;
        }
        let at = self.player.terminal.now;
        self.run_until(end).map_err(foul(at))?;
        self.follow_pickups().and_then(|()| self.run_until(end)).map_err(foul(at))
    }

    fn follow_pickups(&mut self) -> Result<()> {
        self.imports.serve_early_trucks(&mut self.player)?;
        self.imports.deliveries.drain(..).for_each(|(job, came)| self.cranes.expect_truck([job], came));
        Ok(())
    }

    /// Once all has been played.
    pub fn end(self) -> std::result::Result<Outcome, Stopped> {
        if let Some(job) = self.player.terminal.open_jobs().find(|job| job.is_awaited()) {
            return Err(Stopped::Foul {
                at: job.issued_at,
                why: format!("the crane of block {} is stuck; give it more room", job.block),
            });
        }
        Ok(self.player.outcome)
    }

    /// Lets the cranes work. Each ship begins to load when its call departs, and any restacking ends just before.
    fn run_until(&mut self, end: Time) -> Result<()> {
        loop {
            let must_restack = |call: &CallRecord| self.case.restack_s > 0.0 && !self.restacked.contains(&call.id);
            let due = |call: &CallRecord| match self.rules.dispatch {
                Some(_) if must_restack(call) => after(call.departs_at, -self.case.restack_s),
                _ => call.departs_at,
            };
            let calls = self.player.terminal.calls.values().map(|call| &call.record);
            let waiting =
                calls.filter(|call| call.status == CallStatus::Open && call.loading.is_none() && due(call) < end);
            let Some(call) = waiting.min_by_key(|call| (due(call), call.serial)).cloned() else {
                return self.cranes.work_until(&mut self.player, end);
            };
            let is_restack = must_restack(&call);
            self.cranes.work_until(&mut self.player, due(&call))?;
            let stow_plan = self.stow_plan(&call)?;
            if is_restack {
                self.player.restack(&call.id, stow_plan.as_ref(), self.case.restack_s)?;
                self.restacked.insert(call.id);
                continue;
            }
            let named = stow_plan.as_ref().filter(|_| self.case.sequence);
            let sequence = named.map(|plan| simple_sequence(&self.player.terminal, &call.id, plan));
            let loading =
                Loading { sequence: sequence.as_deref(), stow_plan: stow_plan.as_ref(), ..Loading::default() };
            self.player.load_out(&call.id, loading, self.player.budget)?;
        }
    }

    fn send_stow_plans(&mut self, now: Time) -> Result<()> {
        let calls =
            self.player.terminal.calls.values().filter(|call| call.stow_plan.is_none()).map(|call| &call.record);
        let is_due = |call: &&CallRecord| (call.departs_at - now).as_seconds_f64() < 3600.0 * self.case.plan_ahead_h;
        for call in Vec::from_iter(calls.filter(|call| call.departs_at > now).filter(is_due).cloned()) {
            if let Some(plan) = self.stow_plan(&call)? {
                self.player.terminal.follow_stow_plan(&call.id, &plan)?;
            }
        }
        Ok(())
    }

    fn register(&mut self, visit: &Visit) -> Result<()> {
        let serial = self.player.outcome.register_s.len() as i64 + 1;
        let named = self.player.terminal.blocks.keys().filter(|_| !self.case.choose_blocks);
        let mut record = visit.record(serial, named.cloned().collect());
        if self.rules.objective == Objective::Paper {
            record.loading_order = LoadingOrder::ByPort;
        }
        self.player.register(record, visit.bookings.clone())
    }

    fn arrive(&mut self, arrival: &'a Arrival) -> std::result::Result<(), Stopped> {
        let mut boxes = Vec::new();
        for container in &arrival.containers {
            let number: ContainerNumber =
                format!("SIMU{:07}", self.player.outcome.slots.len() + boxes.len()).parse()?;
            if let Some(own) = &container.number {
                self.numbers.entry(own).or_default().push(number.clone());
            }
            boxes.push(Declared {
                number,
                booking: None,
                port: container.port.clone(),
                weight: container.weight_kg,
                stated: container.stated(),
            });
        }
        let Arrival { call, booking, arrived_at: at, .. } = arrival.clone();
        let answer = self.player.receive(&Truck {
            id: Uuid::nil(),
            call,
            booking,
            at,
            received_at: at,
            plate: None,
            boxes,
            papers: Default::default(),
        })?;
        self.cranes.expect_truck(answer.placements.iter().filter_map(|placed| placed.job), answer.arrived_at);
        Ok(())
    }

    /// The case's stow plan, with the numbers that its boxes were given.
    fn stow_plan(&self, call: &CallRecord) -> Result<Option<StowPlan>> {
        let visit = self.case.calls.iter().find(|visit| visit.id == call.id);
        let Some(mut plan) = visit.and_then(|visit| visit.stow_plan.clone()) else { return Ok(None) };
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
}
