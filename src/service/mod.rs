//! Use cases, one transaction each.
//!
//! A use case loads a `Workspace`, changes it in memory, and saves it. Nothing is written until every check has
//! passed, so a refused request changes nothing, and a dry run is the same code without the save.

mod amending;
pub mod arrivals;
pub mod blocks;
pub mod booking_controls;
pub mod bookings;
mod cache;
pub mod calls;
pub mod containers;
pub mod corrections;
pub mod demo;
mod engine;
mod failure;
pub mod feed;
pub mod files;
pub mod forecast;
pub mod history;
mod identifying;
pub mod input;
pub mod keys;
pub mod limits;
pub mod load_out;
mod matching;
pub mod messages;
pub mod page;
pub mod pictures;
mod receiving;
mod replanning;
pub mod report;
pub mod stock;
mod workspace;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

pub use failure::{Code, Failure, Fault, Result};

use crate::import::{DateOrder, Field};
use crate::store::Store;

/// The settings that use cases need.
#[derive(Debug, Clone)]
pub struct Options {
    /// Refuse a container number that fails ISO 6346, instead of warning.
    pub strict_numbers: bool,
    /// The wall-clock cap on an arrival's search.
    pub search_cap: Duration,
    /// Arrivals in hand beyond which more are shed.
    pub gate_queue: usize,
    pub idempotency_hours: u32,
    /// The zone of times in files that state none.
    pub time_zone: chrono_tz::Tz,
    /// The order of dates in a list where no date settles it.
    pub date_order: Option<DateOrder>,
    pub column_aliases: BTreeMap<String, Field>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            strict_numbers: false,
            search_cap: Duration::from_millis(600),
            gate_queue: 256,
            idempotency_hours: 168,
            time_zone: chrono_tz::UTC,
            date_order: None,
            column_aliases: BTreeMap::new(),
        }
    }
}

pub struct Service {
    store: Store,
    options: Options,
    engine: engine::Engine,
    habits: history::HabitCache,
    lists: Arc<workspace::Lists>,
    parsing: tokio::sync::Semaphore,
}

impl Service {
    pub fn new(store: Store, options: Options) -> std::io::Result<Self> {
        Ok(Self {
            store,
            engine: engine::Engine::new(&options)?,
            options,
            habits: history::HabitCache::default(),
            lists: Arc::default(),
            parsing: tokio::sync::Semaphore::new(files::FILES_AT_ONCE),
        })
    }

    /// Succeeds if the gate can be served.
    pub async fn check_ready(&self) -> Result<()> {
        if self.store.is_writable().await? { Ok(()) } else { Err(Failure::database_away()) }
    }

    /// Drops expired idempotency keys. Any replica may do it at any time.
    pub async fn tidy(&self) -> Result<()> {
        let mut tx = self.store.begin().await?;
        crate::store::arrivals::expire_keys(&mut tx, self.options.idempotency_hours).await?;
        Ok(tx.commit().await?)
    }
}
