//! What is kept of imports besides their boxes: ships' discharge lists, news of bills, and how long boxes dwell.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::forecast::{Appointment, Dwell};
use crate::terminal::Papers;
use crate::yard::{Cargo, ContainerNumber, Port, Time, Weight};

/// All of it, or the part that one change needs.
#[derive(Debug, Clone, Default)]
pub struct Imports {
    pub dwell: Arc<Dwell>,
    /// By `bill_key`.
    pub bills: BTreeMap<String, BillNews>,
    /// By call and number.
    pub listed: BTreeMap<(String, ContainerNumber), ListedBox>,
    /// By call.
    pub aboard: BTreeMap<String, StillAboard>,
    /// The terminal's, for times that are put in words.
    pub time_zone: chrono_tz::Tz,
    /// In a simulation: whether its strategy forecasts imports, whatever the blocks' own do.
    pub is_forecast: Option<bool>,
    /// In a twin, whose moves may come days after their news: an appointment or a release counts only from its own time.
    pub hides_later_news: bool,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct BillNews {
    /// Its `bill_key`.
    pub bill: String,
    pub released_at: Option<Time>,
    /// When a truck first came for one of its boxes.
    pub began_at: Option<Time>,
    /// For its boxes that have none of their own.
    pub appointment: Option<Appointment>,
}

/// A box in a discharge list.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ListedBox {
    pub call: String,
    pub number: ContainerNumber,
    pub entry: ListEntry,
    /// `None` while it is aboard.
    pub discharge: Option<Uuid>,
}

/// What a discharge list says of a box, with the news that has come since.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ListEntry {
    #[serde(flatten)]
    pub cargo: Cargo,
    pub weight_kg: Option<Weight>,
    pub customer: Option<String>,
    /// Of a transhipment.
    pub onward_call: Option<String>,
    pub port: Option<Port>,
    pub papers: Papers,
}

/// A call's imports that are still to be discharged.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct StillAboard {
    /// Those that will take them.
    pub blocks: Vec<String>,
    /// Short ones, and long ones.
    pub boxes: [u32; 2],
}

impl StillAboard {
    pub fn teu(&self) -> u32 {
        self.boxes[0] + 2 * self.boxes[1]
    }
}

impl Imports {
    /// Those of the call's list that are in hand.
    pub fn list<'a>(&'a self, call: &'a str) -> impl Iterator<Item = &'a ListedBox> {
        self.listed.values().filter(move |listed| listed.call == call)
    }
}
