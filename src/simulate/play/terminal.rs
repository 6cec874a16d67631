//! The state of a case in play: what the service keeps in its database.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;
use std::time::Instant;

use super::ledger::Ledger;
use super::{Objective, Outcome, Planner};
use crate::forecast::{Habits, Hours, PastCall};
use crate::planner::{Booking, Budget, Plan, Situation, settle, spread};
use crate::simulate::{Case, Facts, Visit};
use crate::yard::{Block, Cost, Invalid, Priority, Unit, Yard, quoted};

pub(super) struct Terminal<'a> {
    pub case: &'a Case,
    pub planner: &'a dyn Planner,
    pub budget: &'a Budget<'a>,
    objective: Objective,
    pub sites: Vec<Site>,
    /// The open calls.
    pub ledgers: Vec<Ledger<'a>>,
    /// Every box that came, by its `Unit::id`.
    pub boxes: Vec<Received<'a>>,
    pub histories: HashMap<&'a str, Vec<PastCall>>,
    pub outcome: Outcome,
}

/// A block, with its plan and its clocks.
pub(super) struct Site {
    pub yard: Yard,
    pub plan: Plan,
    pub now: Option<Hours>,
    pub busy_until: Option<Hours>,
}

pub(super) struct Received<'a> {
    pub number: Option<&'a str>,
    /// The `Ledger::index` of its call.
    pub call: usize,
    pub facts: Facts,
}

impl<'a> Terminal<'a> {
    pub fn new(case: &'a Case, planner: &'a dyn Planner, objective: Objective, budget: &'a Budget<'a>) -> Self {
        let site = |block: &Block| {
            let mut block = block.clone();
            block.costs.loading_travel &= objective == Objective::Crane;
            Site { yard: Yard::new(block), plan: Plan::default(), now: None, busy_until: None }
        };
        let mut histories: HashMap<&str, Vec<PastCall>> = HashMap::new();
        for past in &case.history {
            let call = PastCall { arrivals: past.arrivals.clone(), ..PastCall::default() };
            histories.entry(&past.service).or_default().push(call);
        }
        let (sites, outcome) = (case.blocks.iter().map(site).collect(), Outcome::default());
        Self { case, planner, budget, objective, sites, ledgers: Vec::new(), boxes: Vec::new(), histories, outcome }
    }

    pub fn blocks(&self) -> Range<usize> {
        0..self.sites.len()
    }

    pub fn situation(&self, block: usize) -> Situation {
        let Site { yard, now, .. } = &self.sites[block];
        Situation { yard: yard.clone(), now: *now, calls: self.ledgers.iter().map(|open| open.call(block)).collect() }
    }

    /// The place of an open call among the ledgers.
    pub fn open(&self, id: &str) -> Result<usize, Invalid> {
        let place = self.ledgers.iter().position(|ledger| ledger.visit.id == id);
        place.ok_or_else(|| Invalid(format!("call {} is not open at that time; correct the time", quoted(id))))
    }

    pub fn habits(&self, service: &str) -> Arc<Habits> {
        Arc::new(Habits::learn(self.histories.get(service).map_or(&[], Vec::as_slice)))
    }

    pub fn register(&mut self, index: usize, visit: &'a Visit) {
        let started = Instant::now();
        let mut ledger = Ledger::new(index, visit, self.habits(&visit.service));
        ledger.lines = visit.bookings.iter().map(|entry| ledger.line_for(entry, self.sites.len())).collect();
        self.ledgers.push(ledger);
        self.rerank();
        self.share_out(self.ledgers.len() - 1, 0..visit.bookings.len());
        for block in self.blocks() {
            self.sites[block].plan = self.planner.plan(&self.situation(block), self.budget);
        }
        self.outcome.register_s.push(started.elapsed().as_secs_f64());
    }

    /// Divides lines that have no shares yet among the blocks.
    pub fn share_out(&mut self, call: usize, lines: Range<usize>) {
        let situations: Vec<Situation> = self.blocks().map(|block| self.situation(block)).collect();
        let ledger = &mut self.ledgers[call];
        let whole = |line: usize| ledger.booking(line, ledger.lines[line].expected.due);
        let bookings: Vec<Booking> = lines.clone().map(whole).collect();
        let shares = spread::divide(&situations.iter().collect::<Vec<_>>(), &bookings);
        ledger.lines[lines].iter_mut().zip(shares).for_each(|(line, shares)| line.shares = shares);
    }

    /// Gives every call its turn, and every box its priority, anew.
    pub fn rerank(&mut self) {
        let mut order: Vec<&mut Ledger> = self.ledgers.iter_mut().collect();
        order.sort_by_key(|ledger| Reverse((ledger.departs_at, ledger.index)));
        order.into_iter().zip(1..).for_each(|(ledger, turn)| ledger.turn = turn);
        for block in self.blocks() {
            self.rebuild(block, self.sites[block].yard.block().clone());
        }
    }

    /// Stands the block's boxes in a new `shape`, with the priorities that they now have.
    pub fn rebuild(&mut self, block: usize, shape: Block) {
        let (old, mut yard) = (&self.sites[block].yard, Yard::new(shape));
        yard.crane = old.crane;
        for (stack, unit) in old.all_boxes() {
            let Received { call, facts, .. } = &self.boxes[unit.id as usize];
            let ledger = self.ledgers.iter().find(|ledger| ledger.index == *call);
            yard.put(stack, Unit { priority: ledger.map_or(Priority::STAYING, |open| open.priority(facts)), ..*unit });
        }
        self.sites[block].yard = yard;
    }

    pub fn settle(&mut self, block: usize) {
        self.sites[block].plan = settle(&self.situation(block), &self.sites[block].plan);
    }

    /// Brings priorities and plans up to date after any change.
    pub fn refresh(&mut self) {
        self.rerank();
        self.blocks().for_each(|block| self.settle(block));
    }

    pub fn charge(&mut self, block: usize, work: Cost) {
        let total_s = self.objective.seconds(work, &self.sites[block].yard.block().costs);
        self.outcome.cost += Cost { total_s, ..work };
    }
}
