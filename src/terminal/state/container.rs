//! What is kept of a box. Fields keep their stored names.

use std::sync::{Arc, LazyLock};

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::papers::bill_key;
use crate::forecast::PastVisit;
use crate::terminal::{Category, Code, Papers, Result};
use crate::yard::{Cargo, ContainerNumber, Footprint, Port, Slot, Stowage, Time, Weight, quoted};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ContainerRecord {
    pub number: ContainerNumber,
    pub block: String,
    #[serde(flatten)]
    pub slot: Slot,
    #[serde(flatten)]
    pub cargo: Cargo,
    /// `None` for a box that stays.
    pub call: Option<String>,
    /// The reference that it came with, known or not.
    pub booking: Option<String>,
    /// The booking entry that it counts against.
    pub entry: Option<u32>,
    pub port: Option<Port>,
    pub weight_kg: Option<Weight>,
    /// `None` for stock.
    pub gate: Option<GateIn>,
    pub whereabouts: Whereabouts,
    /// The slot of the stow plan that it was last loaded into.
    #[serde(default)]
    pub loaded_as: Option<Stowage>,
    /// Its consignee, or the customer of the booking which it was rolled off.
    #[serde(default)]
    pub customer: Option<String>,
    /// Shared, since every change copies its blocks' records.
    #[serde(default)]
    pub papers: Option<Arc<Papers>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub seen: Option<Sighting>,
}

/// Where another system last said that it put a box.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Sighting {
    pub at: Time,
    pub slot: Slot,
    /// Where the record shows it, which differs while moves around it are missing.
    pub recorded: Slot,
    /// Another box's move shows that it is no longer there.
    pub has_moved: bool,
}

/// A box counts for its call from the gate until the call closes, but only one that stands takes up its `slot`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Whereabouts {
    /// Waiting for the crane. Its slot is the one that it was promised.
    Truck,
    Stack,
    /// Its slot is the one that it was loaded from.
    Ship,
}

impl ContainerRecord {
    /// A box that stands in the yard, of which nothing else is known.
    pub fn new(number: ContainerNumber, block: String, slot: Slot, cargo: Cargo) -> Self {
        Self {
            number,
            block,
            slot,
            cargo,
            call: None,
            booking: None,
            entry: None,
            port: None,
            weight_kg: None,
            gate: None,
            whereabouts: Whereabouts::Stack,
            loaded_as: None,
            customer: None,
            papers: None,
            seen: None,
        }
    }

    pub fn papers(&self) -> &Papers {
        static NONE: LazyLock<Papers> = LazyLock::new(Papers::default);
        self.papers.as_deref().unwrap_or(&NONE)
    }

    pub fn with_papers(self, papers: Papers) -> Self {
        Self { papers: (papers != Papers::default()).then(|| Arc::new(papers)), ..self }
    }

    /// Whether a truck will fetch it.
    pub fn leaves_by_road(&self) -> bool {
        self.call.is_none() && matches!(self.papers().category, Some(Category::Import | Category::Storage))
    }

    /// Of an import whose time in is known, as the forecast learns from it.
    pub fn visit(&self, left_at: Option<Time>) -> Option<PastVisit> {
        let papers = self.papers();
        let is_import = self.call.is_none() && papers.category == Some(Category::Import) && !self.cargo.empty;
        Some(PastVisit {
            customer: self.customer.clone(),
            bill: papers.bill.as_deref().map(bill_key),
            discharged_at: papers.in_at.filter(|&at| is_import && left_at.is_none_or(|left| at <= left))?,
            ship_done_at: papers.ship_done_at,
            released_at: papers.pickup.and_then(|pickup| pickup.released_at),
            appointment: papers.appointment,
            left_at,
        })
    }

    /// A warning for a box that is held while its truck waits.
    pub(in crate::terminal) fn turns_truck_away(&self) -> Option<String> {
        let warning =
            || format!("a truck was waiting for {}, and its jobs are called off; tell its driver", self.number);
        (self.is_held() && self.papers().pickup.is_some()).then(warning)
    }

    pub fn is_held(&self) -> bool {
        !self.papers().holds.is_empty()
    }

    pub(in crate::terminal) fn check_not_held(&self) -> Result<()> {
        let holds = Vec::from_iter(self.papers().holds.iter().map(|hold| quoted(hold))).join(", ");
        let held = Code::Held.because(format!("{} is held ({holds}); have that lifted first", self.number));
        if self.is_held() { Err(held.see("DELETE /holds")) } else { Ok(()) }
    }

    /// Whether the two stand one above the other in their block, wholly or by one end.
    pub fn shares_ground(&self, other: &ContainerRecord) -> bool {
        let footprint = |record: &Self| Footprint::new(record.slot.bay, record.cargo.length);
        self.slot.row == other.slot.row && footprint(self).overlaps(footprint(other))
    }

    pub fn stands(&self) -> bool {
        self.whereabouts == Whereabouts::Stack
    }

    pub(in crate::terminal) fn check_ashore(&self) -> Result<()> {
        let detail =
            format!("{} has been loaded; if it is in the yard after all, correct its position first", self.number);
        if self.whereabouts == Whereabouts::Ship { Err(Code::InUse.because(detail)) } else { Ok(()) }
    }
}

/// How a box came through the gate.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct GateIn {
    pub arrival: Uuid,
    pub at: Time,
    /// What the forecast takes in place of an `at` that cannot be right.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub counted_at: Option<Time>,
    /// The arrival's place among those of its call.
    #[serde(rename = "turn")]
    pub arrival_no: u64,
    /// The block's version after the arrival, which orders arrivals across calls.
    pub version: i64,
    /// The crane's travel to this box's slot.
    pub travel_bays: u32,
}

impl GateIn {
    pub fn believed_at(&self) -> Time {
        self.counted_at.unwrap_or(self.at)
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct VerifiedWeight {
    pub number: ContainerNumber,
    /// `None` once it is withdrawn.
    pub weight_kg: Option<Weight>,
    pub sent_at: Option<Time>,
}
