//! Follows a log's moves in a terminal in memory, as the service would, and gives what a twin is told of them.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use uuid::Uuid;

use super::schedule::{Schedule, Scheduled};
use crate::forecast::PastVisit;
use crate::import::{MoveLog, MoveRow};
use crate::planner::Strategy;
use crate::terminal::{
    BlockRecord, BlockState, BookingRecord, CallRecord, ContainerRecord, Declared, Failure, Followed, Known, Listed,
    News, Particulars, PastLifts, Reported, Result, Terminal,
};
use crate::yard::{Block, Cargo, ContainerNumber, Length, LiftKind, Time};

/// The moves of one change, as in the service.
const MOVES_AT_ONCE: usize = 100;

pub struct Telling<'a> {
    log: &'a MoveLog,
    schedule: &'a Schedule,
    /// It has the calls without their bookings, and no boxes unless the log has slots.
    pub terminal: Terminal,
    /// The boxes that have come, where the log has no slots.
    unplaced: HashMap<ContainerNumber, ContainerRecord>,
    past: PastLifts,
    pub visits: Vec<PastVisit>,
    pub refused: Vec<String>,
}

fn facts(row: &MoveRow, onward_call: Option<String>) -> Listed {
    let papers = row.papers.clone();
    let particulars = Particulars {
        category: row.category(),
        customer: papers.customer,
        bill: papers.bill,
        any_of_bill: papers.any_of_bill,
        line: papers.line,
        body: papers.body,
        ..Particulars::default()
    };
    Listed { declared: Declared { booking: None, ..row.declared() }, particulars, onward_call }
}

impl<'a> Telling<'a> {
    pub fn new(log: &'a MoveLog, schedule: &'a Schedule, blocks: &BTreeMap<String, Block>) -> Result<Self> {
        let mut terminal = Terminal::default();
        for (id, layout) in blocks {
            terminal.blocks.insert(id.clone(), BlockState::new(BlockRecord::new(id, layout.clone(), Time::default())));
            terminal.put_block(id, layout.clone(), Some(Strategy::Category))?;
        }
        terminal.finish()?;
        let past = PastLifts::default();
        Ok(Self { log, schedule, terminal, unplaced: HashMap::new(), past, visits: Vec::new(), refused: Vec::new() })
    }

    fn call_id(&self, calls: &HashMap<usize, usize>, place: usize) -> Option<String> {
        calls.get(&place).map(|&call| self.schedule.calls[call].visit.id.clone())
    }

    fn record(&self, index: usize) -> CallRecord {
        let any_block = self.terminal.blocks.keys().take(1).cloned().collect();
        CallRecord { blocks_chosen: true, ..self.schedule.calls[index].visit.record(index as i64 + 1, any_block) }
    }

    /// What a twin that begins before this move must hear first: the bookings and lists of the calls that are under way.
    pub fn catch_up(&self, first: usize) -> Vec<News> {
        let calls = self.schedule.calls.iter().enumerate();
        let under_way = calls.filter(|(_, call)| call.moves.start < first && first < call.moves.end);
        under_way.flat_map(|(index, _)| self.announce(index)).collect()
    }

    fn announce(&self, index: usize) -> [News; 2] {
        let visit = &self.schedule.calls[index].visit;
        let booking = |(terms, entry): (&_, u32)| BookingRecord::new(visit.id.clone(), entry, Clone::clone(terms));
        let set = visit.bookings.iter().zip(1..).map(booking).collect();
        let aboard = self.terminal.imports.list(&visit.id).filter(|one| one.discharge.is_none());
        [
            News::Call { record: Box::new(self.record(index)), set, gone: Vec::new() },
            News::List { set: aboard.cloned().collect(), gone: Vec::new() },
        ]
    }

    fn open(&mut self, index: usize) -> Result<[News; 2]> {
        let record = self.record(index);
        let listed = |&place: &usize| {
            let row = &self.log.moves[place];
            let row = MoveRow { cargo: row.cargo.or(Some(Cargo::plain(Length::Forty))), ..row.clone() };
            (row.number.clone(), facts(&row, self.call_id(&self.schedule.outbound, place)))
        };
        let boxes: BTreeMap<_, _> = self.schedule.calls[index].list.iter().map(listed).collect();
        self.terminal.put_call(record.clone(), Default::default(), None)?;
        let boxes = Vec::from_iter(boxes.into_values());
        self.terminal.amend_discharge_list(&record, &boxes, |_| true, Failure::first_in_list)?;
        Ok(self.announce(index))
    }

    /// A box that its ship has left behind stays.
    fn close(&mut self, id: &str) -> Result<News> {
        if self.terminal.open_call(id).is_ok() {
            self.terminal.cancel_call(id)?;
            self.terminal.finish()?;
        }
        self.terminal.calls.remove(id);
        self.terminal.imports.listed.retain(|_, listed| listed.call != id);
        Ok(News::Closed { call: id.to_owned() })
    }

    fn reported(&self, place: usize) -> Reported {
        let row = &self.log.moves[place];
        let outbound = self.call_id(&self.schedule.outbound, place);
        let (call, onward_call) = match row.kind {
            LiftKind::Discharge => (self.call_id(&self.schedule.inbound, place), outbound),
            _ => (outbound, None),
        };
        let facts = facts(row, onward_call);
        Reported { at: row.at, kind: row.kind, facts, call, to: row.set_down(), truck_arrived_at: None }
    }

    fn refuse(&mut self, place: usize, failure: Failure) {
        self.refused.push(format!("{}: {}", self.log.moves[place].origin, failure.detail));
    }

    fn follow(&mut self, places: Range<usize>) -> Result<Vec<News>> {
        let old = self.terminal.clone();
        for place in places {
            let reported = self.reported(place);
            self.terminal.now = reported.at;
            let followed = self.terminal.follow(&reported, &mut self.past, &Known::default(), &mut Vec::new())?;
            if let Followed::Refused(failure) = followed {
                self.refuse(place, failure);
            }
        }
        let finished = self.terminal.finish()?;
        self.visits.extend(finished.visits.into_iter().map(|(_, visit)| visit));
        let mut news = News::between([&old, &self.terminal], &finished.lifts);
        // The schedule tells of calls.
        news.retain(|one| matches!(one, News::Lift(_) | News::Boxes { .. }));
        Ok(news)
    }

    fn without_slots(&mut self, places: Range<usize>) -> Vec<News> {
        let mut news = Vec::new();
        for place in places.filter(|&place| self.log.moves[place].kind != LiftKind::Relocate) {
            let reported = self.reported(place);
            let was = self.unplaced.remove(reported.number()).filter(|_| reported.kind.takes_away());
            if was.is_none() && reported.kind.takes_away() {
                continue;
            }
            match self.terminal.lift_with_no_slot(&reported, Uuid::from_u128(place as u128), was) {
                Ok(mut lift) => {
                    if reported.kind.brings_in() {
                        self.unplaced.insert(lift.record.number.clone(), lift.record.clone());
                    }
                    // Where the twin has no room of its own, it tries the block that the terminal used.
                    lift.lifted.block = self
                        .terminal
                        .blocks
                        .keys()
                        .nth(place % self.terminal.blocks.len())
                        .cloned()
                        .unwrap_or_default();
                    news.push(News::Lift(Box::new(lift)));
                }
                Err(failure) => self.refuse(place, failure),
            }
        }
        news
    }

    /// The news of these moves, with those of the calls that begin and end among them.
    pub fn tell(&mut self, places: Range<usize>) -> Result<Vec<News>> {
        let calls = &self.schedule.calls;
        let turns = |call: &Scheduled| [call.moves.start, call.moves.end].into_iter().chain(call.first_load);
        let mut cuts = Vec::from_iter(calls.iter().flat_map(turns).filter(|cut| places.contains(cut)));
        cuts.extend(places.clone().step_by(MOVES_AT_ONCE).chain([places.end]));
        cuts.sort_unstable();
        cuts.dedup();
        let mut news = Vec::new();
        for part in cuts.windows(2).map(|cut| cut[0]..cut[1]) {
            for (index, call) in calls.iter().enumerate() {
                if call.moves.start == part.start {
                    news.extend(self.open(index)?);
                }
                let plan = call.visit.stow_plan.clone().filter(|_| call.first_load == Some(part.start));
                news.extend(plan.map(|plan| News::StowPlan { call: call.visit.id.clone(), plan }));
            }
            news.extend(if self.log.has_slots { self.follow(part.clone())? } else { self.without_slots(part.clone()) });
            for call in calls.iter().filter(|call| call.moves.end == part.end) {
                news.push(self.close(&call.visit.id)?);
            }
        }
        Ok(news)
    }
}
