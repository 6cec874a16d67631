//! What is kept of blocks, calls and bookings. Fields keep their stored names.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use uuid::Uuid;

use crate::forecast::{Conduct, Hours, PastArrival};
use crate::planner::Strategy;
use crate::terminal::{Code, Job, Progress, Result};
use crate::yard::{
    Bay, BayRange, Block, Cargo, ContainerNumber, CraneRoute, LoadingOrder, Port, Rotation, Time, Weight,
};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct BlockRecord {
    pub id: String,
    pub created_at: Time,
    pub layout: Block,
    pub strategy: Strategy,
    pub version: i64,
    pub revision: Uuid,
    pub crane_bay: Bay,
    #[serde(default)]
    pub fleet: Fleet,
    pub clock: Option<Time>,
    pub busy_until: Option<Hours>,
    pub last_route: Option<CraneRoute>,
    pub summary: Summary,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Crane {
    /// `None` for the block's own.
    pub name: Option<String>,
    /// With a job in hand, where it began that.
    pub bay: Bay,
    pub in_service: bool,
    /// It broke down in a job, somewhere in these bays, and nobody has said where.
    #[serde(default)]
    pub stranded_in: Option<BayRange>,
}

/// It is part of its block's record, so that the block's lock steadies it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Fleet {
    /// The block's own crane is not among them. It stands at the record's `crane_bay`.
    pub named: Vec<Crane>,
    /// The `gantry` jobs that are in hand. They lift no box, so they are not among the block's jobs.
    pub making_way: Vec<Job>,
    /// How many of those have ended, which gives each new one an id of its own.
    pub ways_made: u64,
}

/// A block in figures.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Summary {
    pub containers: u32,
    pub used_teu: u32,
    /// The 20 ft slots of its open stacks.
    pub capacity_teu: u32,
    /// Boxes that stand above one that loads before them.
    pub blocking: u32,
    /// Boxes still to come that have a slot in the plan.
    pub planned: u32,
    /// Boxes still to come that do not fit.
    pub unplaced: u32,
    /// The crane's open jobs, and those of them that a truck waits for.
    #[serde(default)]
    pub open_jobs: u32,
    #[serde(default)]
    pub waiting_trucks: u32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum CallStatus {
    Open,
    Loaded,
    Cancelled,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct CallRecord {
    pub id: String,
    /// The order of registration.
    pub serial: i64,
    pub revision: Uuid,
    pub status: CallStatus,
    pub vessel: String,
    pub voyage: String,
    pub service: Option<String>,
    pub imo: Option<String>,
    pub call_sign: Option<String>,
    pub departs_at: Time,
    pub blocks: Vec<String>,
    /// Other blocks in which one of its boxes stands all the same.
    pub stray_blocks: Vec<String>,
    /// The blocks that take its discharge. With none, its `blocks` do.
    #[serde(default)]
    pub discharge_blocks: Vec<String>,
    /// Whether the service chooses its blocks.
    #[serde(default)]
    pub blocks_chosen: bool,
    #[serde(flatten)]
    pub rotation: Rotation,
    pub loading_order: LoadingOrder,
    pub quay_cranes: u16,
    pub tally: Tally,
    pub loading: Option<Progress>,
}

impl CallRecord {
    /// The blocks that it loads from.
    pub fn all_blocks(&self) -> impl Iterator<Item = &String> {
        self.blocks.iter().chain(&self.stray_blocks)
    }

    pub fn blocks_for_discharge(&self) -> &[String] {
        if self.discharge_blocks.is_empty() { &self.blocks } else { &self.discharge_blocks }
    }

    /// A call with no ports only discharges.
    pub fn loads(&self) -> bool {
        !self.rotation.ports.is_empty()
    }

    /// Refuses a port that the vessel does not visit.
    pub fn check_port(&self, port: &Port) -> Result<()> {
        let ports = &self.rotation.ports;
        if ports.contains(port) {
            return Ok(());
        }
        let rotation = ports.iter().map(Port::as_str).collect::<Vec<_>>().join(", ");
        let rotation = if self.loads() { &rotation } else { "none, since it only discharges" };
        let detail = format!("{port} is not among the call's ports ({rotation}); correct it, or add it to the call");
        Err(Code::UnknownReference.because(detail).at("port"))
    }
}

/// A call's running counts.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Tally {
    pub booked: u32,
    pub due: u32,
    pub boxes: u32,
    pub arrivals: u64,
    /// Those of the arrivals that were posted by mistake.
    pub withdrawn: u64,
    pub conduct: Conduct,
    /// Arrivals whose booking was in the forecast.
    pub forecasts: u32,
    /// Those whose booking stood first in it.
    pub forecast_hits: u32,
    pub forecast_places_off: u64,
    /// Relocations that were made for it in idle time, and how long they took.
    pub restacks: u32,
    pub restack_s: f64,
    /// Those of loadings that were called off.
    pub relocations: u32,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct BookingRecord {
    pub call: String,
    /// Its number within the call.
    pub entry: u32,
    #[serde(flatten)]
    pub terms: Terms,
    pub pin: Option<Pin>,
    pub no_shows: u32,
    /// When its first box was forecast to come, at the time of booking.
    pub forecast_at: Option<Time>,
    pub came: Option<Came>,
    pub shares: BTreeMap<String, u32>,
}

/// What was booked.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
pub struct Terms {
    #[schema(example = "B001")]
    pub reference: String,
    pub customer: Option<String>,
    pub port: Port,
    #[serde(flatten)]
    pub cargo: Cargo,
    pub weight_kg: Weight,
    pub count: u32,
    #[schema(value_type = Option<String>, format = DateTime)]
    pub expected_at: Option<Time>,
    #[schema(value_type = Option<String>, format = DateTime)]
    pub expected_until: Option<Time>,
    /// The container numbers that the line has announced.
    #[serde(default)]
    #[schema(required)]
    pub announced: Vec<ContainerNumber>,
}

impl Terms {
    /// An entry with no boxes yet, and no customer or window.
    pub fn new(reference: String, port: Port, cargo: Cargo, weight_kg: Weight) -> Self {
        let (customer, expected_at, expected_until) = (None, None, None);
        Self {
            reference,
            customer,
            port,
            cargo,
            weight_kg,
            count: 0,
            expected_at,
            expected_until,
            announced: Vec::new(),
        }
    }

    /// A truck of this entry as history keeps it.
    pub fn remembered(&self, arrived_at: Time) -> PastArrival {
        let (customer, expected_at, expected_until) =
            (self.customer.clone().unwrap_or_default(), self.expected_at, self.expected_until);
        PastArrival { customer, expected_at, expected_until, arrived_at }
    }

    /// How far it is from another entry. The least is most like it.
    pub fn difference(&self, other: &Terms) -> impl Ord + use<> {
        let weight_off = self.weight_kg.kg().abs_diff(other.weight_kg.kg());
        (
            self.cargo.length != other.cargo.length,
            self.port != other.port,
            self.cargo != other.cargo,
            weight_off,
            self != other,
        )
    }
}

/// The bays to which a controller has tied a booking.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Pin {
    pub block: String,
    pub from_bay: Bay,
    pub to_bay: Bay,
}

impl Pin {
    pub fn bays(&self) -> BayRange {
        BayRange { from_bay: self.from_bay, to_bay: self.to_bay }
    }
}

/// What has come of an entry. Arrivals are numbered within their call, from 1.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Came {
    pub boxes: u32,
    pub first_at: Time,
    pub last_at: Time,
    #[serde(rename = "first_turn")]
    pub first_arrival_no: u64,
    #[serde(rename = "last_turn")]
    pub last_arrival_no: u64,
}

impl BookingRecord {
    /// Of which nothing has come.
    pub fn new(call: String, entry: u32, terms: Terms) -> Self {
        Self { call, entry, terms, pin: None, no_shows: 0, forecast_at: None, came: None, shares: BTreeMap::new() }
    }

    pub fn arrived(&self) -> u32 {
        self.came.map_or(0, |came| came.boxes)
    }

    /// Boxes that it can still take. One that was given up as a no-show may come after all.
    pub fn room(&self) -> u32 {
        self.terms.count.saturating_sub(self.arrived())
    }

    /// Boxes still to come.
    pub fn due(&self) -> u32 {
        self.room().saturating_sub(self.no_shows)
    }

    pub fn count_in(&mut self, at: Time, arrival_no: u64) {
        let (first_at, last_at, first_arrival_no, last_arrival_no) = (at, at, arrival_no, arrival_no);
        let came = self.came.get_or_insert(Came { boxes: 0, first_at, last_at, first_arrival_no, last_arrival_no });
        (came.first_at, came.last_at) = (came.first_at.min(at), came.last_at.max(at));
        came.first_arrival_no = came.first_arrival_no.min(arrival_no);
        came.last_arrival_no = came.last_arrival_no.max(arrival_no);
        came.boxes += 1;
    }
}
