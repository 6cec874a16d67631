//! What is kept of each lift that was made. Fields keep their stored names.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use uuid::Uuid;

use crate::forecast::PastVisit;
use crate::terminal::{ContainerRecord, Destination};
use crate::yard::{Bay, ContainerNumber, Length, LiftKind, Slot, Time};

/// New flows may appear.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum BoxFlow {
    /// With transhipments.
    Exports,
    Imports,
    Empties,
    /// Boxes of which nothing says how they leave.
    Others,
}

/// An import's whole stay, from which it can be played again.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct EndedStay {
    pub visit: PastVisit,
    pub length_ft: Length,
    pub any_of_bill: bool,
}

/// One lift of one box.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Lifted {
    pub id: Uuid,
    pub at: Time,
    pub kind: LiftKind,
    pub container: ContainerNumber,
    pub block: String,
    /// Where its crane was taken to come from, if any travel was counted.
    pub crane_bay: Option<Bay>,
    pub from: Option<Slot>,
    pub to: Option<Destination>,
    /// Of `to`, or else of `from`.
    pub label: Option<String>,
    /// Why the twin chose that slot.
    pub reason: Option<String>,
    /// The call that the box leaves on, or else the one that brought it.
    pub call: Option<String>,
    pub flow: BoxFlow,
    pub teu: u32,
    /// The lift itself, unless it is a relocation.
    pub needed_s: f64,
    /// Travel and relocating, with no weights.
    pub avoidable_s: f64,
    /// How long its truck had waited, where that is known.
    pub waited_s: Option<f64>,
    pub is_restack: bool,
    /// Another system ordered it.
    pub is_followed: bool,
    /// The twin has made its own choice in its place.
    pub is_played: bool,
    pub stay: Option<EndedStay>,
}

/// A lift, with its box as it then was.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct LiftOfBox {
    pub lifted: Lifted,
    pub record: ContainerRecord,
    /// A later move of the box was known already, so this one has not changed where it is.
    pub is_late: bool,
}

impl BoxFlow {
    fn of(record: &ContainerRecord) -> Self {
        match record.call {
            _ if record.cargo.empty => Self::Empties,
            Some(_) => Self::Exports,
            None if record.leaves_by_road() => Self::Imports,
            None => Self::Others,
        }
    }
}

impl Lifted {
    /// The 20 ft slots that the yard gained by it, or lost.
    pub fn teu_gained(&self) -> i64 {
        i64::from(self.teu) * (i64::from(self.kind.brings_in()) - i64::from(self.kind.takes_away()))
    }

    /// With no slots, and at no cost.
    pub(in crate::terminal) fn of(id: Uuid, at: Time, kind: LiftKind, record: &ContainerRecord) -> Self {
        let papers = record.papers();
        let visit = (kind == LiftKind::Deliver).then(|| record.visit(Some(at))).flatten();
        Self {
            id,
            at,
            kind,
            container: record.number.clone(),
            block: record.block.clone(),
            crane_bay: None,
            from: None,
            to: None,
            label: None,
            reason: None,
            call: record.call.clone().or_else(|| papers.inbound_call.clone()),
            flow: BoxFlow::of(record),
            teu: record.cargo.length.teu(),
            needed_s: 0.0,
            avoidable_s: 0.0,
            waited_s: None,
            is_restack: false,
            is_followed: false,
            is_played: false,
            stay: visit.map(|visit| EndedStay {
                visit,
                length_ft: record.cargo.length,
                any_of_bill: papers.any_of_bill,
            }),
        }
    }
}
