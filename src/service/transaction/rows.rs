//! Reads a part of the terminal from the database, and writes what has changed in it.

use std::collections::BTreeMap;
use std::sync::Arc;

use metrics::counter;
use uuid::Uuid;

use super::differences;
use super::imports::{self, ImportScope};
use crate::service::cache::Caches;
use crate::service::input::Stamp;
use crate::store::{self, Db};
use crate::terminal::{
    BlockState, BookingRecord, CallState, CallStatus, Code, ContainerRecord, Failure, Finished, LoadedCall, Move,
    Result, Terminal, Whereabouts,
};

/// The calls and blocks that a use case names. The calls bring their own blocks.
#[derive(Debug, Clone, Default)]
pub struct Scope {
    pub calls: Vec<String>,
    pub blocks: Vec<String>,
    pub imports: Option<ImportScope>,
}

impl Scope {
    pub fn call(id: &str) -> Self {
        Self { calls: vec![id.to_owned()], ..Self::default() }
    }

    /// All that a change to these boxes needs.
    pub fn around(boxes: &[ContainerRecord]) -> Self {
        let calls = boxes.iter().filter_map(|record| record.call.clone()).collect();
        Self { calls, blocks: boxes.iter().map(|record| record.block.clone()).collect(), imports: None }
    }

    pub fn add(&mut self, other: Scope) {
        self.calls.extend(other.calls);
        self.blocks.extend(other.blocks);
    }

    /// What the moves need that take boxes to other blocks.
    pub fn of_transfers(terminal: &Terminal, moves: &[Move]) -> Self {
        let mut scope = Self::default();
        for (lift, block) in moves.iter().filter_map(|lift| Some((lift, lift.to.as_ref()?.block.clone()?))) {
            scope.blocks.push(block);
            scope.calls.extend(terminal.containers.get(&lift.container).and_then(|record| record.call.clone()));
        }
        scope
    }

    pub fn block(id: &str) -> Self {
        Self { blocks: vec![id.to_owned()], ..Self::default() }
    }
}

/// A plan can always be made again, so its loss must not stop the gate.
fn note_dropped_plan(block: &str, cause: &'static str) {
    tracing::error!(block, cause, "the block's plan was dropped, and its next change makes a new one");
    counter!("stackplan_plans_dropped_total", "cause" => cause).increment(1);
}

pub async fn load(db: &mut Db, caches: &Caches, scope: &Scope, lock: bool) -> Result<Terminal> {
    let mut terminal = Terminal::default();
    for (record, plan) in store::blocks::with_plans(db, &scope.blocks, &scope.calls, lock).await? {
        let id = record.id.clone();
        let containers = match caches.containers.get(&id, record.revision) {
            Some(containers) => containers,
            None => caches.containers.put(&id, record.revision, store::containers::in_block(db, &id).await?),
        };
        let jobs = match caches.jobs.get(&id, record.revision) {
            _ if record.summary.open_jobs == 0 => Arc::default(),
            Some(jobs) => jobs,
            None => caches.jobs.put(&id, record.revision, store::jobs::open_in(db, &id).await?),
        };
        let plan = plan.inspect_err(|_| note_dropped_plan(&id, "unreadable")).unwrap_or_default();
        terminal.containers.extend(containers.iter().map(|record| (record.number.clone(), record.clone())));
        terminal.blocks.insert(id, BlockState { record, plan: Arc::new(plan), jobs });
    }
    (terminal.now, terminal.next_job) = (Stamp::now().time(), Uuid::now_v7().as_u128());
    let calls = store::calls::around(db, &scope.calls, &Vec::from_iter(terminal.blocks.keys().cloned())).await?;
    let services: Vec<&str> = calls.iter().filter_map(|call| call.service.as_deref()).collect();
    let habits = caches.habits(db, &services).await?;
    for record in calls {
        let habits = record.service.as_ref().and_then(|service| habits.get(service)).cloned().unwrap_or_default();
        let call = match caches.calls.get(&record.id, record.revision) {
            Some(kept) => CallState { record, habits, ..CallState::clone(&kept) },
            None => {
                let bookings = store::bookings::page(db, &record.id, 0, i64::MAX).await?;
                let stow_plan = match record.status {
                    CallStatus::Open => store::calls::stow_plan(db, &record.id).await?.map(Arc::new),
                    _ => None,
                };
                remember(caches, CallState { record, habits, bookings, forecast: None, stow_plan })
            }
        };
        terminal.calls.insert(call.record.id.clone(), call);
    }
    if let Some(scope) = &scope.imports {
        terminal.imports = imports::load(db, caches, scope, &terminal).await?;
    }
    Ok(terminal)
}

fn remember(caches: &Caches, call: CallState) -> CallState {
    match call.record.status {
        CallStatus::Open => drop(caches.calls.put(&call.record.id, call.record.revision, call.clone())),
        _ => {
            caches.calls.forget(&call.record.id);
            caches.reports.values.forget(&call.record.id);
            caches.work_lists.values.forget(&call.record.id);
        }
    }
    call
}

fn by_entry(call: Option<&CallState>) -> BTreeMap<i64, &BookingRecord> {
    call.iter().flat_map(|call| &call.bookings).map(|booking| (booking.entry.into(), booking)).collect()
}

/// What is kept of a call that has loaded: its service's history, and the moves that its cranes really made.
pub async fn save_loaded(
    db: &mut Db,
    terminal: &Terminal,
    LoadedCall { id, past, progress }: &LoadedCall,
) -> Result<()> {
    let call = &terminal.call(id)?.record;
    if let Some((service, past)) = call.service.as_ref().zip(past.clone()) {
        store::history::add(db, service, &[(call.voyage.clone(), past)]).await?;
    }
    let jobs = store::jobs::done_for_loading(db, id).await?;
    let kept = if jobs.is_empty() {
        None
    } else {
        store::load_outs::work_list(db, id).await?.zip(store::load_outs::report(db, id).await?)
    };
    let Some((planned, report)) = kept else { return Ok(()) };
    let made = terminal.work_done(id, progress, &jobs, &planned)?;
    Ok(store::load_outs::keep(db, id, &made, &report.with_moves(&planned, &made)).await?)
}

/// Writes everything but the events.
pub async fn save<'a>(
    db: &mut Db,
    caches: &Caches,
    scope: &Scope,
    [old, new]: [&'a Terminal; 2],
    done: &Finished,
) -> Result<()> {
    done.dropped_plans.iter().for_each(|block| note_dropped_plan(block, "panic"));
    for (id, call) in &new.calls {
        let stored = old.calls.get(id);
        if stored.is_none_or(|stored| (&stored.record, &stored.bookings) != (&call.record, &call.bookings)) {
            if !scope.calls.contains(id) {
                return Err(
                    Code::Overtaken.because(format!("another request has just changed call {id}; send this again"))
                );
            }
            let mut call = call.clone();
            call.record.revision = Uuid::now_v7();
            let call = remember(caches, call);
            store::calls::put(db, &call.record).await?;
            let (before, after) = (by_entry(stored), by_entry(Some(&call)));
            let (gone, fresh) = differences::between(&before, &after);
            store::bookings::replace(db, id, &Vec::from_iter(gone.into_iter().copied()), &fresh).await?;
        }
    }
    imports::save(db, [&old.imports, &new.imports], done).await?;
    store::messages::forget_weights(db, &done.departed).await?;
    let (gone, fresh) = differences::between(&old.containers, &new.containers);
    store::containers::replace(db, &gone.iter().map(|number| number.as_str()).collect::<Vec<_>>(), &fresh).await?;
    for was in gone.iter().map(|&number| &old.containers[number]).filter(|was| was.whereabouts == Whereabouts::Ship) {
        if let Some(call) =
            was.call.as_ref().filter(|_| new.containers.get(&was.number).is_some_and(ContainerRecord::stands))
        {
            store::jobs::unload(db, call, &was.number).await?;
        }
    }
    let by_id = |terminal: &'a Terminal| {
        let making_way = terminal.blocks.values().flat_map(|block| &block.record.fleet.making_way);
        terminal.open_jobs().chain(making_way).map(|job| (job.id, job)).collect::<BTreeMap<_, _>>()
    };
    let [before, after] = [old, new].map(by_id);
    let (_, changed) = differences::between(&before, &after);
    store::jobs::put(db, &Vec::from_iter(changed.into_iter().copied().chain(&done.ended_jobs))).await?;
    for id in &done.changed_blocks {
        let (block, revision) = (new.block(id)?, Uuid::now_v7());
        caches.containers.put(
            id,
            revision,
            new.containers.values().filter(|record| record.block == *id).cloned().collect(),
        );
        caches.jobs.put(id, revision, block.jobs.to_vec());
        store::blocks::update(db, &block.record, revision, &block.plan).await?;
    }
    Ok(())
}

impl Terminal {
    /// A box that was `seen` before the lock was taken, unless it has since left what was locked for it.
    pub fn as_locked(&self, seen: &ContainerRecord) -> Result<ContainerRecord> {
        let locked = self.containers.get(&seen.number).filter(|record| record.call == seen.call);
        locked.cloned().ok_or_else(|| Failure::overtaken(&seen.number))
    }
}
