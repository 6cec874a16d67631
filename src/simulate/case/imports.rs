//! The imports of a case: what each ship brings, and all that then happens to those boxes.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::forecast::PastVisit;
use crate::yard::{Length, Time};

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Imports {
    /// Imports that left before the case begins.
    pub past_visits: Vec<PastVisit>,
    /// Each ship's discharge list.
    pub ships: BTreeMap<String, Vec<ImportBox>>,
    pub events: Vec<ImportEvent>,
    /// Whether a truck takes any box of its bill that has the same length.
    pub any_of_bill: bool,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ImportBox {
    /// What events know it by.
    pub id: u32,
    pub length_ft: Length,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub customer: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bill: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ImportEvent {
    pub at: Time,
    #[serde(flatten)]
    pub what: Happening,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Happening {
    /// The terminal gets the ship's discharge list.
    List {
        ship: String,
    },
    Release {
        bill: String,
    },
    Appointment {
        #[serde(rename = "box")]
        id: u32,
        from: Time,
        until: Time,
    },
    Discharge {
        #[serde(rename = "box")]
        id: u32,
    },
    Pickup {
        #[serde(rename = "box")]
        id: u32,
    },
    /// Each crane may restack for so long.
    Idle {
        budget_s: f64,
    },
}

impl Imports {
    /// By id: each box, with its ship.
    pub fn boxes(&self) -> BTreeMap<u32, (&String, &ImportBox)> {
        self.ships.iter().flat_map(|(ship, boxes)| boxes.iter().map(move |one| (one.id, (ship, one)))).collect()
    }

    pub fn discharges(&self) -> usize {
        self.events.iter().filter(|event| matches!(event.what, Happening::Discharge { .. })).count()
    }

    /// When each box takes its 20 ft slots, and when it gives them back.
    pub fn teu_changes(&self) -> Vec<(Time, i64)> {
        let boxes = self.boxes();
        let change = |event: &ImportEvent| {
            let (id, sign) = match event.what {
                Happening::Discharge { id } => (id, 1),
                Happening::Pickup { id } => (id, -1),
                _ => return None,
            };
            Some((event.at, sign * i64::from(boxes.get(&id)?.1.length_ft.teu())))
        };
        self.events.iter().filter_map(change).collect()
    }
}
