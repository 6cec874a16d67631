//! What a twin yard is told of a change: all but where boxes were put. Fields keep their stored names.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use crate::forecast::{PastCall, PastVisit};
use crate::planner::Strategy;
use crate::terminal::{
    BillNews, BookingRecord, CallRecord, CallState, CallStatus, ContainerRecord, LiftOfBox, ListedBox, Papers, Tally,
    Terminal, Whereabouts,
};
use crate::yard::{Block, ContainerNumber, StowPlan, Time};

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum News {
    /// With no layout, it was deleted.
    Block {
        id: String,
        layout: Option<Box<Block>>,
        strategy: Strategy,
    },
    /// With the entries that are new or have changed, and the numbers of those that have gone.
    Call {
        record: Box<CallRecord>,
        set: Vec<BookingRecord>,
        gone: Vec<u32>,
    },
    StowPlan {
        call: String,
        plan: StowPlan,
    },
    List {
        set: Vec<ListedBox>,
        gone: Vec<(String, ContainerNumber)>,
    },
    Bills(Vec<BillNews>),
    Lift(Box<LiftOfBox>),
    /// Boxes that came into the record with no lift, that have new facts, and that left it with no lift.
    Boxes {
        found: Vec<ContainerRecord>,
        amended: Vec<ContainerRecord>,
        gone: Vec<ContainerNumber>,
    },
    Closed {
        call: String,
    },
    /// All that the forecasts now remember.
    Visits(Vec<PastVisit>),
    History {
        service: String,
        calls: Vec<PastCall>,
    },
}

impl ContainerRecord {
    /// This box's facts, at the place of the `other`.
    pub fn in_place_of(&self, other: &ContainerRecord) -> Self {
        let &ContainerRecord { ref block, slot, gate, whereabouts, seen, ref loaded_as, .. } = other;
        let papers = Papers { pickup: None, truck: None, ..self.papers().clone() };
        Self { block: block.clone(), slot, gate, whereabouts, seen, loaded_as: loaded_as.clone(), ..self.clone() }
            .with_papers(papers)
    }
}

impl CallRecord {
    /// Without what follows from its boxes.
    pub fn as_registered(&self) -> Self {
        Self {
            revision: uuid::Uuid::nil(),
            tally: Tally::default(),
            loading: None,
            stray_blocks: Vec::new(),
            ..self.clone()
        }
    }
}

impl News {
    /// Of a move.
    pub fn at(&self) -> Option<Time> {
        if let Self::Lift(lift) = self { Some(lift.lifted.at) } else { None }
    }

    /// Of a change that turned `old` into `new`, and made these lifts.
    pub fn between([old, new]: [&Terminal; 2], lifts: &[LiftOfBox]) -> Vec<Self> {
        let mut news = of_blocks(old, new);
        let mut closed = Vec::new();
        for (id, call) in &new.calls {
            let was = old.calls.get(id);
            match call.record.status {
                CallStatus::Open => news.extend(of_call(was, call)),
                status if was.is_some_and(|was| was.record.status == status) => {}
                _ => closed.push(Self::Closed { call: id.clone() }),
            }
        }
        news.extend(of_imports(old, new));
        news.extend(lifts.iter().map(|lift| Self::Lift(Box::new(lift.clone()))));
        news.extend(of_boxes(old, new, lifts));
        news.extend(closed);
        news
    }
}

fn of_blocks(old: &Terminal, new: &Terminal) -> Vec<News> {
    let mut news = Vec::new();
    for (id, block) in &new.blocks {
        let record = &block.record;
        let was = old.blocks.get(id).map(|was| &was.record).filter(|was| was.version > 0);
        if was.is_none_or(|was| (&was.layout, was.strategy) != (&record.layout, record.strategy)) {
            news.push(News::Block {
                id: id.clone(),
                layout: Some(Box::new(record.layout.clone())),
                strategy: record.strategy,
            });
        }
    }
    let deleted = old.blocks.keys().filter(|id| !new.blocks.contains_key(*id));
    news.extend(deleted.map(|id| News::Block { id: id.clone(), layout: None, strategy: Strategy::default() }));
    news
}

fn of_call(was: Option<&CallState>, call: &CallState) -> Vec<News> {
    let is_changed = |now: &&BookingRecord| {
        let was = was.and_then(|was| Some(&was.bookings[was.entry(now.entry)?]));
        was.is_none_or(|was| (&was.terms, &was.pin, was.no_shows) != (&now.terms, &now.pin, now.no_shows))
    };
    let set = Vec::from_iter(call.bookings.iter().filter(is_changed).cloned());
    let entries = was.into_iter().flat_map(|was| &was.bookings).map(|booking| booking.entry);
    let gone = Vec::from_iter(entries.filter(|&entry| call.entry(entry).is_none()));
    let record = call.record.as_registered();
    let mut news = Vec::new();
    if !(set.is_empty() && gone.is_empty() && was.is_some_and(|was| was.record.as_registered() == record)) {
        news.push(News::Call { record: Box::new(record), set, gone });
    }
    let plan = call.stow_plan.as_ref().filter(|_| was.is_none_or(|was| was.stow_plan != call.stow_plan));
    news.extend(plan.map(|plan| News::StowPlan { call: call.record.id.clone(), plan: StowPlan::clone(plan) }));
    news
}

/// A box's discharge and a bill's first pick-up are left to their lifts, or the twin would hear of them early.
fn of_imports(old: &Terminal, new: &Terminal) -> Vec<News> {
    let [old, new] = [&old.imports, &new.imports];
    let aboard = new.listed.iter().filter(|(key, one)| one.discharge.is_none() && old.listed.get(*key) != Some(one));
    let set = Vec::from_iter(aboard.map(|(_, one)| one.clone()));
    let gone = Vec::from_iter(old.listed.keys().filter(|key| !new.listed.contains_key(*key)).cloned());
    let told = |news: &BillNews| (news.released_at, news.appointment);
    let is_news = |now: &&BillNews| old.bills.get(&now.bill).map(told).unwrap_or_default() != told(now);
    let bills = Vec::from_iter(new.bills.values().filter(is_news).cloned());
    let list = (!set.is_empty() || !gone.is_empty()).then_some(News::List { set, gone });
    list.into_iter().chain((!bills.is_empty()).then_some(News::Bills(bills))).collect()
}

fn of_boxes(old: &Terminal, new: &Terminal, lifts: &[LiftOfBox]) -> Option<News> {
    let made = || lifts.iter().filter(|lift| !lift.is_late).map(|lift| &lift.lifted);
    let came: HashSet<_> = made().filter(|one| one.kind.brings_in()).map(|one| &one.container).collect();
    let left: HashSet<_> = made().filter(|one| one.kind.takes_away()).map(|one| &one.container).collect();
    let mut found = Vec::new();
    let mut amended = Vec::new();
    for now in new.containers.values().filter(|now| now.stands() && !came.contains(&now.number)) {
        match old.containers.get(&now.number).filter(|was| was.stands()) {
            None => found.push(now.clone()),
            Some(was) if was == now || now.in_place_of(was) == was.in_place_of(was) => {}
            Some(_) => amended.push(now.clone()),
        }
    }
    let ashore = old.containers.values().filter(|was| was.whereabouts != Whereabouts::Ship).map(|was| &was.number);
    let gone = Vec::from_iter(
        ashore.filter(|&number| !new.containers.contains_key(number) && !left.contains(number)).cloned(),
    );
    (found.len() + amended.len() + gone.len() > 0).then_some(News::Boxes { found, amended, gone })
}
