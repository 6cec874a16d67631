//! A yard that hears what the real one heard, in the same order, and makes its own choices.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use chrono::{NaiveTime, TimeDelta};
use serde::{Deserialize, Serialize};

use super::checkpoint::{Checkpoint, Notes};
use super::moves::{Heard, Hearing};
use crate::planner::{Budget, Strategy};
use crate::simulate::Past;
use crate::simulate::play::Player;
use crate::terminal::{
    BillNews, BlockRecord, BlockState, BookingRecord, CallRecord, Code, LiftOfBox, Lifted, ListedBox, News, Result,
    Terminal, Whereabouts,
};
use crate::yard::{Block, ContainerNumber, LiftKind, Time};

/// A ship that has taken no box for so long has left, although its call is still open.
const LOADING_OVER: TimeDelta = TimeDelta::hours(24);

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(from = "Checkpoint", into = "Checkpoint")]
pub struct Twin {
    terminal: Terminal,
    past: Past,
    notes: Notes,
}

impl From<Checkpoint> for Twin {
    fn from(checkpoint: Checkpoint) -> Self {
        let (terminal, past, notes) = checkpoint.open();
        Self { terminal, past, notes }
    }
}

impl From<Twin> for Checkpoint {
    fn from(twin: Twin) -> Self {
        Self::of(twin.terminal, twin.past, twin.notes)
    }
}

/// The twin is in charge everywhere, has one crane in each block, and makes each move as it is ordered.
fn own_layout(layout: Block) -> Block {
    Block { confirm_jobs: false, following: false, own_crane: true, ..layout }
}

impl Twin {
    /// From the whole of a real terminal. A box that waits on its truck comes with its lift.
    pub fn of(mut terminal: Terminal, past: Past) -> Result<Self> {
        for block in terminal.blocks.values_mut() {
            block.jobs = Arc::default();
            block.record.fleet = Default::default();
            block.record.layout = own_layout(block.record.layout.clone());
        }
        terminal.calls.values_mut().for_each(|call| call.record.loading = None);
        let inbound = terminal.calls.iter().map(|(id, call)| (id.clone(), call.record.as_registered())).collect();
        terminal.calls.retain(|_, call| call.record.loads());
        terminal.imports.listed.retain(|_, listed| listed.discharge.is_none());
        for was in std::mem::take(&mut terminal.containers).into_values() {
            let mut own = was.in_place_of(&was);
            own.seen = None;
            own.call.take_if(|call| !terminal.calls.contains_key(call));
            terminal.containers.insert(own.number.clone(), own);
        }
        let on_trucks = terminal.containers.values().filter(|one| one.whereabouts == Whereabouts::Truck);
        for number in Vec::from_iter(on_trucks.map(|one| one.number.clone())) {
            terminal.strike(&number, &mut Vec::new())?;
        }
        terminal.finish()?;
        Ok(Checkpoint::of(terminal, past, Notes { inbound, ..Notes::default() }).into())
    }

    /// Equal news give equal lifts, however they are split into calls of this, and whether or not it was stored between.
    pub fn hear(&mut self, news: impl IntoIterator<Item = News>, budget: &Budget) -> Heard {
        let Self { mut terminal, past, notes } = std::mem::take(self);
        terminal.imports.hides_later_news = true;
        let mut hearing = Hearing { player: Player::of(terminal, past, budget), notes, heard: Heard::default() };
        for one in news {
            // News that stopped the twin would stop it again after every restart.
            let outcome = catch_unwind(AssertUnwindSafe(|| hearing.hear(one).and(hearing.player.finish())));
            let outcome = outcome.unwrap_or_else(|_| Err(Code::Internal.because("the twin's planner met a fault")));
            hearing.heard.failures.extend(outcome.err());
            hearing.player.lifts.clear();
        }
        *self = Self { terminal: hearing.player.terminal, past: hearing.player.past, notes: hearing.notes };
        hearing.heard
    }
}

impl Hearing<'_> {
    fn hear(&mut self, news: News) -> Result<()> {
        let player = &mut self.player;
        match news {
            News::Block { id, layout, strategy } => {
                return self.hear_of_block(&id, layout.map(|layout| *layout), strategy);
            }
            News::Call { record, set, gone } => return self.hear_of_call(*record, set, &gone),
            News::StowPlan { call, plan } => return player.terminal.follow_stow_plan(&call, &plan),
            News::List { set, gone } => return self.hear_of_list(set, &gone),
            News::Lift(lift) => return self.hear_of_lift(&lift),
            News::Bills(bills) => {
                for real in bills {
                    let began_at = player.terminal.imports.bills.get(&real.bill).and_then(|own| own.began_at);
                    player.terminal.imports.bills.insert(real.bill.clone(), BillNews { began_at, ..real });
                }
            }
            News::Boxes { found, amended, gone } => {
                player.terminal.adopt_boxes(found, amended)?;
                gone.iter().try_for_each(|number| self.forget(number))?;
            }
            News::Closed { call } => return self.close(&call),
            News::Visits(visits) => {
                player.past.visits.clear();
                player.learn(&visits);
            }
            News::History { service, calls } => {
                player.past.histories.insert(service.clone(), calls);
                player.learn_habits(&service);
            }
        }
        Ok(())
    }

    /// A change that the twin's own boxes are in the way of is passed over. A block that it cannot give up takes no more.
    fn hear_of_block(&mut self, id: &str, layout: Option<Block>, strategy: Strategy) -> Result<()> {
        let mut terminal = self.player.terminal.clone();
        match layout.map(own_layout) {
            Some(layout) => {
                let new = || BlockState::new(BlockRecord::new(id, layout.clone(), Time::default()));
                terminal.blocks.entry(id.to_owned()).or_insert_with(new);
                terminal.put_block(id, layout, Some(strategy))?;
            }
            None if terminal.delete_block(id, None).is_ok() => {}
            None => {
                let BlockRecord { layout, strategy, .. } = terminal.block(id)?.record.clone();
                terminal.put_block(id, Block { receiving: false, ..layout }, Some(strategy))?;
            }
        }
        self.player.terminal = terminal;
        Ok(())
    }

    /// Where the service chooses a call's blocks, the twin chooses its own.
    fn hear_of_call(&mut self, real: CallRecord, set: Vec<BookingRecord>, gone: &[u32]) -> Result<()> {
        let id = real.id.clone();
        let mut inbound = real.clone();
        if let Some(own) = self.notes.inbound.get(&id).filter(|own| own.blocks_chosen && real.blocks_chosen) {
            inbound.blocks.clone_from(&own.blocks);
            inbound.discharge_blocks.clone_from(&own.discharge_blocks);
        }
        let terminal = &mut self.player.terminal;
        terminal.count_aboard(&inbound);
        self.notes.inbound.insert(id.clone(), inbound);
        if !real.loads() {
            return Ok(());
        }
        let mut record = match terminal.calls.get(&id) {
            _ if !real.blocks_chosen => real,
            Some(own) => CallRecord { blocks: own.record.blocks.clone(), ..real },
            None => {
                let due = Vec::from_iter(set.iter().map(|booking| (booking.terms.cargo, booking.terms.count)));
                terminal.survey().for_exports(real, &due, &[])?
            }
        };
        let used: BTreeSet<&String> = terminal.containers_of(&id).map(|one| &one.block).collect();
        let kept = Vec::from_iter(used.into_iter().filter(|block| !record.blocks.contains(block)).cloned());
        record.blocks.extend(kept);
        record.discharge_blocks.clear();
        let habits = self.player.past.habits(record.service.as_ref());
        let put = terminal.put_call(record, habits, None);
        terminal.adopt_bookings(&id, set, gone).and(put)
    }

    fn hear_of_list(&mut self, set: Vec<ListedBox>, gone: &[(String, ContainerNumber)]) -> Result<()> {
        let terminal = &mut self.player.terminal;
        let mut resized = BTreeSet::new();
        for key in gone {
            resized.extend(terminal.imports.listed.remove(key).map(|was| was.call));
        }
        for one in set {
            let was = terminal.imports.listed.insert((one.call.clone(), one.number.clone()), one.clone());
            resized.extend(was.is_none_or(|was| was.entry.cargo != one.entry.cargo).then_some(one.call));
        }
        for id in resized {
            let Some(call) = self.notes.inbound.get_mut(&id) else { continue };
            if call.blocks_chosen {
                *call = terminal.survey().for_list(call.clone(), &terminal.imports)?;
            }
            terminal.count_aboard(call);
        }
        Ok(())
    }

    fn close(&mut self, id: &str) -> Result<()> {
        self.notes.inbound.remove(id);
        let imports = &mut self.player.terminal.imports;
        imports.listed.retain(|_, listed| listed.call != id);
        imports.aboard.remove(id);
        let loaded = if self.notes.loads.contains_key(id) { self.load_out(id) } else { Ok(()) };
        if self.player.terminal.open_call(id).is_ok() {
            self.player.terminal.cancel_call(id)?;
            self.player.finish()?;
            self.player.terminal.calls.remove(id);
        }
        loaded
    }

    fn hear_of_lift(&mut self, LiftOfBox { lifted: real, record, is_late }: &LiftOfBox) -> Result<()> {
        self.pass_time(real.at);
        if !is_late {
            // It has been taken off its ship again.
            self.notes.loads.values_mut().for_each(|loads| loads.retain(|load| load.container != real.container));
            self.notes.loads.retain(|_, loads| !loads.is_empty());
        }
        let own = self.player.terminal.containers.get(&real.container);
        let call = own.and_then(|own| own.call.clone()).filter(|call| record.call.as_ref() == Some(call));
        match real.kind {
            LiftKind::Relocate if own.is_some() => {}
            _ if *is_late || (own.is_none() && !real.kind.brings_in()) => return Ok(()),
            LiftKind::Load if let Some(call) = call => {
                self.notes.loads.entry(call).or_default().push(real.clone());
                return Ok(());
            }
            kind if kind.brings_in() => self.bring_in(real, record)?,
            _ => self.take_out(real).or_else(|failure| self.forget(&real.container).and(Err(failure)))?,
        }
        self.heard.played.push(real.id);
        Ok(())
    }

    /// Loads the ships that have left, and restacks in the idle times that have begun since the last move.
    fn pass_time(&mut self, now: Time) {
        let since = self.notes.clock.unwrap_or(now);
        self.notes.clock = Some(since.max(now));
        let has_left = |(id, loads): &(&String, &Vec<Lifted>)| {
            let is_due = self.player.terminal.calls.get(*id).is_none_or(|call| call.record.departs_at < now);
            is_due && loads.iter().all(|load| now - load.at > LOADING_OVER)
        };
        for id in Vec::from_iter(self.notes.loads.iter().filter(has_left).map(|(id, _)| id.clone())) {
            let loaded = self.load_out(&id);
            self.heard.failures.extend(loaded.err());
        }
        let local = now.with_timezone(&self.player.terminal.imports.time_zone).time();
        let began = |block: &BlockState| {
            let idle = block.record.layout.idle_time?;
            let ago = local - NaiveTime::from_hms_opt(idle.hour.into(), 0, 0)?;
            let at = now - if ago < TimeDelta::zero() { ago + TimeDelta::days(1) } else { ago };
            (at > since).then(|| (block.record.id.clone(), at, f64::from(idle.budget_s)))
        };
        for (block, at, budget_s) in Vec::from_iter(self.player.terminal.blocks.values().filter_map(began)) {
            let restacked = self.restack(&block, at, budget_s);
            self.heard.failures.extend(restacked.err());
        }
    }

    fn restack(&mut self, block: &str, at: Time, budget_s: f64) -> Result<()> {
        let planned = self.player.terminal.plan_block_restack(block, budget_s, at, self.player.budget)?;
        self.player.terminal.restack_block(block, planned)?;
        let lifts = self.lifts_at(at)?;
        self.heard.lifts.extend(lifts);
        Ok(())
    }
}
