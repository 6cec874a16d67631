//! Use cases: each checks a request, and has `terminal` carry it out inside a `transaction`.

pub mod actor;
pub mod blocks;
mod cache;
pub mod calls;
pub mod cranes;
pub mod deadline;
pub mod demo;
mod engine;
pub mod feed;
pub mod files;
pub mod gate;
pub mod imports;
pub mod input;
pub mod jobs;
pub mod keyed;
pub mod keys;
mod naming;
mod outage;
pub mod outlook;
pub mod page;
pub mod pilot;
mod retention;
mod transaction;

use std::collections::BTreeMap;
use std::num::NonZeroU32;
use std::time::Duration;

use crate::import::{DateOrder, Field, Include};
use crate::store::Store;
use crate::terminal::{Failure, Result};
use crate::yard::{LoadingOrder, Port};

/// Files that are parsed at once. The worst takes about 280 MB, and a core that the gate also wants.
const FILES_AT_ONCE: usize = 2;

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
    /// How long the past is kept. With none, it is kept for good.
    pub retention_days: Option<NonZeroU32>,
    /// Whether the feed tells only what has changed in a booking, in place of all its entries.
    pub compact_booking_events: bool,
    /// The zone of times in files that state none.
    pub time_zone: chrono_tz::Tz,
    /// The order of dates in a list where no date settles it.
    pub date_order: Option<DateOrder>,
    pub column_aliases: BTreeMap<String, Field>,
    /// The terminal's UN/LOCODE.
    pub place: Option<Port>,
    /// The DCSA facility types at which a gate-in is an arrival. With none, that of a port terminal.
    pub facility_types: Vec<String>,
    /// What files bring in besides full exports, unless a request says otherwise.
    pub include: Include,
    /// Of a new call that states none.
    pub loading_order: LoadingOrder,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            strict_numbers: false,
            search_cap: Duration::from_millis(600),
            gate_queue: 256,
            idempotency_hours: 168,
            retention_days: None,
            compact_booking_events: false,
            time_zone: chrono_tz::UTC,
            date_order: None,
            column_aliases: BTreeMap::new(),
            place: None,
            facility_types: Vec::new(),
            include: Include::default(),
            loading_order: LoadingOrder::default(),
        }
    }
}

pub struct Service {
    store: Store,
    options: Options,
    engine: engine::Engine,
    caches: cache::Caches,
    parsing: tokio::sync::Semaphore,
    /// Wakes the twin.
    twin_bell: tokio::sync::Notify,
}

impl Service {
    pub fn new(store: Store, options: Options) -> std::io::Result<Self> {
        Ok(Self {
            store,
            engine: engine::Engine::new(options.search_cap, options.gate_queue)?,
            options,
            caches: cache::Caches::default(),
            parsing: tokio::sync::Semaphore::new(FILES_AT_ONCE),
            twin_bell: tokio::sync::Notify::new(),
        })
    }

    /// Succeeds if the gate can be served.
    pub fn reconnect_with(&self, options: &sqlx::postgres::PgConnectOptions) {
        self.store.reconnect_with(options);
    }

    pub async fn check_ready(&self) -> Result<()> {
        if self.store.is_writable().await? { Ok(()) } else { Err(Failure::database_read_only()) }
    }
}
