//! Records as the rules for imports see them: when each box should leave, and what is still to come.

use std::collections::HashMap;

use serde::Serialize;
use utoipa::ToSchema;

use crate::forecast::{Hours, Signs, Stage, Stay, Window, hours, time_of};
use crate::planner::Planner;
use crate::planner::imports::{self, ImportBlock, Leaving, Prospect, Rule};
use crate::terminal::{BlockYard, ContainerRecord, Papers, Result, Terminal, bill_key};
use crate::yard::{ContainerNumber, Time};

/// The boxes still aboard by which a discharge judges what is to come.
pub const COMING_SAMPLE: usize = 32;
/// A ship loads over about so long before it departs.
const LOADING: Hours = 12.0;
/// A bill's appointment was for other boxes, if these are still here so long after it.
const PASSED: Hours = 12.0;

/// What an expected departure goes by.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Basis {
    Appointment,
    /// Another box of its bill has left.
    BillBegun,
    Release,
    /// Only how long boxes stay.
    Dwell,
}

/// When a box should leave by truck.
#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct ExpectedDeparture {
    pub container: ContainerNumber,
    /// It is as likely to leave before as after.
    #[schema(value_type = String, format = DateTime)]
    pub expected_at: Time,
    /// Four in five such boxes leave between these two.
    #[schema(value_type = String, format = DateTime)]
    pub earliest: Time,
    #[schema(value_type = String, format = DateTime)]
    pub latest: Time,
    pub basis: Basis,
}

/// Gives equal names equal numbers.
#[derive(Default)]
pub(super) struct Numbering(HashMap<String, u32>);

impl Numbering {
    fn of(&mut self, name: Option<&String>) -> Option<u32> {
        let next = self.0.len() as u32;
        Some(*self.0.entry(bill_key(name?)).or_insert(next))
    }
}

/// One block's boxes with their departures.
pub(super) struct BlockDepartures {
    pub id: String,
    pub standing: BlockYard,
    /// By `Unit::id`.
    pub leaving: Vec<Leaving>,
    pub backlog_s: f64,
    exports_due: u32,
}

impl BlockDepartures {
    pub fn for_planner(&self) -> ImportBlock<'_> {
        let Self { standing, leaving, backlog_s, exports_due, .. } = self;
        ImportBlock { yard: standing.yard.clone(), leaving, backlog_s: *backlog_s, exports_due: *exports_due }
    }
}

pub(super) fn ids(blocks: &[BlockDepartures]) -> Vec<&str> {
    blocks.iter().map(|block| block.id.as_str()).collect()
}

impl Terminal {
    /// Of a box that leaves by truck. One whose time in is unknown is taken to have come just now.
    pub(in crate::terminal) fn stay(&self, papers: &Papers, customer: Option<&str>, now: Hours) -> Stay {
        let news = papers.bill.as_deref().and_then(|bill| self.imports.bills.get(&bill_key(bill)));
        let is_known = |at: &Time| !self.imports.hides_later_news || hours(*at) <= now;
        let own = papers.appointment.filter(|window| is_known(&window.at));
        let of_bill = news
            .and_then(|news| news.appointment)
            .filter(|window| is_known(&window.at))
            .filter(|window| now < hours(window.until) + PASSED);
        self.imports.dwell.stay(&Signs {
            customer,
            discharged: papers.in_at.map_or(now, hours),
            ship_done: papers.ship_done_at.map(hours),
            released: news.and_then(|news| news.released_at).filter(is_known).map(hours),
            bill_began: news.and_then(|news| news.began_at).map(hours),
            appointment: own.or(of_bill).filter(|_| papers.holds.is_empty()).map(|one| one.window()),
        })
    }

    pub(super) fn leaving(&self, record: &ContainerRecord, now: Hours, names: &mut Numbering) -> Leaving {
        let papers = record.papers();
        let departs =
            record.call.as_ref().and_then(|call| self.calls.get(call)).map(|call| hours(call.record.departs_at));
        let stay = match departs {
            _ if papers.pickup.is_some() => Stay::booked(Window { from: now, until: now }),
            Some(departs) => Stay::booked(Window { from: departs - LOADING, until: departs }),
            None => self.stay(papers, record.customer.as_deref(), now),
        };
        Leaving {
            stay,
            bill: names.of(papers.bill.as_ref().filter(|_| record.call.is_none())),
            ship: names.of(papers.inbound_call.as_ref()),
            any_of_bill: papers.any_of_bill && papers.bill.is_some() && !record.is_held(),
            is_export: record.call.is_some(),
        }
    }

    pub(super) fn departures_in(
        &self,
        id: &str,
        standing: BlockYard,
        at: Time,
        names: &mut Numbering,
    ) -> Result<BlockDepartures> {
        let block = self.block(id)?;
        let leaving = standing.numbers.iter().map(|number| self.leaving(&self.containers[number], hours(at), names));
        Ok(BlockDepartures {
            id: id.to_owned(),
            leaving: leaving.collect(),
            standing,
            backlog_s: block.record.busy_s_after(at).max(self.pressing_work_s(block)),
            exports_due: block.record.summary.planned,
        })
    }

    /// The short and the long imports still aboard that each of these blocks can expect.
    pub(super) fn due(&self, blocks: &[&str]) -> [f32; 2] {
        let mut due = [0.0; 2];
        for aboard in self.imports.aboard.values() {
            let shared = aboard.blocks.iter().filter(|id| blocks.contains(&id.as_str())).count();
            let share = shared as f32 / (aboard.blocks.len() * blocks.len()).max(1) as f32;
            due = [0, 1].map(|long| due[long] + share * aboard.boxes[long] as f32);
        }
        due
    }

    /// The stays of some of the call's imports that are still aboard. A number's last digits are as good as random.
    pub(super) fn coming(&self, call: &str, ship_done_at: Time, now: Hours) -> Vec<Stay> {
        let aboard = self.imports.list(call).filter(|one| one.discharge.is_none() && one.entry.onward_call.is_none());
        let mut aboard = Vec::from_iter(aboard);
        aboard.sort_unstable_by(|a, b| a.number.as_str().bytes().rev().cmp(b.number.as_str().bytes().rev()));
        let entries = aboard.into_iter().take(COMING_SAMPLE).map(|one| &one.entry);
        let papers = |papers: &Papers| Papers { ship_done_at: Some(ship_done_at), ..papers.clone() };
        entries.map(|entry| self.stay(&papers(&entry.papers), entry.customer.as_deref(), now)).collect()
    }

    /// Scores of different rules do not compare, so blocks that are weighed together go by the first one's strategy.
    pub(super) fn rule<'a>(&'a self, blocks: &[BlockDepartures], coming: &'a [Stay], at: Time) -> Box<dyn Rule + 'a> {
        let own = || blocks.first().is_some_and(|first| self.blocks[&first.id].record.strategy.forecasts_imports());
        let prospect = Prospect { dwell: &self.imports.dwell, now: hours(at), coming, due: self.due(&ids(blocks)) };
        imports::rule(self.imports.is_forecast.unwrap_or_else(own), prospect)
    }

    /// For each box of the block that leaves by truck, the soonest first.
    pub fn expected_departures(&self, block: &str, at: Time) -> Vec<ExpectedDeparture> {
        let now = hours(at);
        let expected = |record: &ContainerRecord| {
            let stay = self.leaving(record, now, &mut Numbering::default()).stay;
            let ahead = self.imports.dwell.quantiles(stay, now, [0.1, 0.5, 0.9]);
            let [earliest, expected_at, latest] = ahead.map(|ahead| time_of(now + f64::from(ahead)).unwrap_or(at));
            let basis = match stay {
                Stay::Booked { .. } => Basis::Appointment,
                Stay::Open { stage: Stage::BillBegun, .. } => Basis::BillBegun,
                Stay::Open { stage: Stage::Released, .. } => Basis::Release,
                Stay::Open { stage: Stage::Discharged, .. } => Basis::Dwell,
            };
            ExpectedDeparture { container: record.number.clone(), expected_at, earliest, latest, basis }
        };
        let mut all = Vec::from_iter(self.containers_in(block).filter(|one| one.leaves_by_road()).map(expected));
        all.sort_by_key(|one| one.expected_at);
        all
    }
}
