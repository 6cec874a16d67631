//! What a process remembers between requests. Every value is checked against a stamp in the database before use.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tokio::sync::Mutex as Turn;
use uuid::Uuid;

use crate::forecast::{Dwell, Habits, REMEMBERED_VISITS};
use crate::store::visits::Learnt;
use crate::store::{self, Db};
use crate::terminal::{CallState, ContainerRecord, Job, Outlook, Report, Result, ShiftPattern, WorkList};

/// More blocks, open calls or services than a terminal has. Past it a cache starts again, which keeps memory flat.
const CAPACITY: usize = 512;

/// The long lists would otherwise be half of an arrival's SQL. Each write draws a new revision, so a list that was never
/// committed, or that another replica has changed, is never used.
#[derive(Default)]
pub struct Caches {
    /// By block.
    pub containers: Cache<Uuid, Vec<ContainerRecord>>,
    pub jobs: Cache<Uuid, Vec<Job>>,
    /// The open ones.
    pub calls: Cache<Uuid, CallState>,
    /// By call: its report, and the moves that would load it now.
    pub reports: Worked<Report>,
    pub work_lists: Worked<WorkList>,
    /// The one outlook, with the last event before it and the minute. One is worked out at a time.
    pub outlook: Cache<(i64, i64, ShiftPattern), Outlook>,
    pub outlook_turn: Turn<()>,
    /// By service, with the version of the history that they were learnt from.
    habits: Cache<i64, Habits>,
    /// The one forecast of pick-ups.
    dwell: Cache<Option<Uuid>, Dwell>,
}

/// What takes seconds to work out from a call and its blocks, under the revisions of all of them.
pub struct Worked<V> {
    pub values: Cache<Vec<Uuid>, V>,
    /// One is worked out at a time, so that many readers of one cost no more than one.
    pub turn: Arc<Turn<()>>,
}

impl<V> Default for Worked<V> {
    fn default() -> Self {
        Self { values: Cache::default(), turn: Arc::default() }
    }
}

impl Caches {
    pub async fn dwell(&self, db: &mut Db) -> Result<Arc<Dwell>> {
        let revision = store::visits::revision(db).await?;
        Ok(match self.dwell.get("", revision) {
            Some(dwell) => dwell,
            None => self.dwell.put("", revision, store::visits::learnt(db).await?.model),
        })
    }

    /// Services with no history are left out.
    pub async fn habits(&self, db: &mut Db, services: &[&str]) -> Result<HashMap<String, Arc<Habits>>> {
        let mut found = HashMap::new();
        for (service, version) in store::history::versions(db, services).await? {
            let habits = match self.habits.get(&service, version) {
                Some(habits) => habits,
                None => self.habits.put(&service, version, learn(db, &service).await?),
            };
            found.insert(service, habits);
        }
        Ok(found)
    }
}

pub async fn learn(db: &mut Db, service: &str) -> Result<Habits> {
    let calls = store::history::remembered(db, service).await?;
    Ok(tokio::task::block_in_place(|| Habits::learn(&calls)))
}

/// Learns from the remembered visits and from the imports that are still here, and stores the outcome.
pub async fn learn_dwell(db: &mut Db) -> Result<()> {
    let (mut visits, last_serial) = store::visits::remembered(db).await?;
    let ended = visits.len();
    visits.extend(
        store::containers::imports(db, REMEMBERED_VISITS as i64).await?.iter().filter_map(|one| one.visit(None)),
    );
    let (model, backtest) = tokio::task::block_in_place(|| Dwell::learn(&visits));
    Ok(store::visits::keep_learnt(db, &Learnt { model, backtest }, ended, last_serial).await?)
}

/// The latest value of each name, with the stamp that it was read or written at.
#[derive(Debug)]
pub struct Cache<S, V>(Mutex<HashMap<String, (S, Arc<V>)>>);

impl<S, V> Default for Cache<S, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<S: PartialEq, V> Cache<S, V> {
    fn entries(&self) -> MutexGuard<'_, HashMap<String, (S, Arc<V>)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn get(&self, name: &str, stamp: S) -> Option<Arc<V>> {
        self.entries().get(name).filter(|(held, _)| *held == stamp).map(|(_, value)| value.clone())
    }

    /// Whatever its stamp.
    pub fn latest(&self, name: &str) -> Option<Arc<V>> {
        self.entries().get(name).map(|(_, value)| value.clone())
    }

    pub fn put(&self, name: &str, stamp: S, value: V) -> Arc<V> {
        let (mut entries, value) = (self.entries(), Arc::new(value));
        if entries.len() >= CAPACITY {
            entries.clear();
        }
        entries.insert(name.to_owned(), (stamp, value.clone()));
        value
    }

    pub fn forget(&self, name: &str) {
        self.entries().remove(name);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_is_given_only_for_its_own_stamp_and_the_cache_stays_bounded() {
        let cache = Cache::default();
        cache.put("A1", 1, "old");
        assert_eq!((cache.get("A1", 1), cache.get("A1", 2)), (Some(Arc::new("old")), None));
        (0..3 * CAPACITY).for_each(|name| drop(cache.put(&name.to_string(), 1, "")));
        assert!(cache.entries().len() <= CAPACITY);
    }
}
