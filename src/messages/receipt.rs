//! What became of each message of a file.

use serde::Serialize;
use utoipa::ToSchema;

use crate::import::edifact::Note;
use crate::terminal::{Arrival, Discharge, Failure, Pickup};
use crate::yard::ContainerNumber;

/// Stands for the segment in a note on a DCSA event, whose text is then the name of a field.
pub const NO_SEGMENT: u32 = 0;
/// Missing and unlisted boxes named in one answer: those of several of the largest ships.
const NAMED_BOXES: usize = 100_000;

/// In rising order of weight: a message of several parts has the greatest of theirs.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = MessageOutcome, description = "`skipped`: it is nothing that the yard takes, or a newer message overrules \
    it. `unchanged`: it came before, or says nothing new. `failed`: it may be sent again once its cause is mended.")]
pub enum Verdict {
    #[default]
    Skipped,
    Unchanged,
    Applied,
    Failed,
}

/// What became of one message or event.
#[derive(Debug, Default, Serialize, ToSchema)]
pub struct MessageReceipt {
    /// Its place in the file, from 1.
    pub index: usize,
    /// The EDIFACT message type, or `DCSA`.
    #[schema(example = "CODECO")]
    pub r#type: String,
    /// The message reference of UNH, or the `eventID`.
    pub reference: Option<String>,
    pub outcome: Verdict,
    /// What it did, or else the cause and the remedy.
    pub detail: String,
    /// The segment at fault, where UNH is 1.
    pub segment: Option<u32>,
    pub warnings: Vec<String>,
    /// The slots of a gate-in. A repeat gets them again.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub arrival: Option<Arrival>,
    /// The other trucks of a CODECO that reports several.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub further_arrivals: Vec<Arrival>,
    /// The slots of discharged boxes, and the moves of gate-outs. A repeat gets them again.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub discharges: Vec<Discharge>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub pickups: Vec<Pickup>,
    /// Boxes on a load list that are not in the yard for its call.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub missing: Vec<ContainerNumber>,
    /// Boxes in the yard for the call that a load list leaves out.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub unlisted: Vec<ContainerNumber>,
}

/// What became of a file's messages, and how many had each outcome.
#[derive(Debug, Default, Serialize, ToSchema)]
pub struct Receipt {
    pub messages: Vec<MessageReceipt>,
    pub applied: usize,
    pub unchanged: usize,
    pub skipped: usize,
    pub failed: usize,
    /// About the file and its envelopes.
    pub warnings: Vec<String>,
    /// Nothing was changed.
    pub dry_run: bool,
    #[serde(skip)]
    named_boxes: usize,
}

pub type Outcome = Result<Done, Refused>;

/// A step that did not fail.
#[derive(Debug, Default)]
pub struct Done {
    pub verdict: Verdict,
    pub detail: String,
    pub warnings: Vec<String>,
    pub arrival: Option<Arrival>,
    pub discharge: Option<Discharge>,
    pub pickup: Option<Pickup>,
    pub missing: Vec<ContainerNumber>,
    pub unlisted: Vec<ContainerNumber>,
    /// The calls whose bookings it changed.
    pub rebooked: Vec<String>,
}

impl Done {
    pub fn new(verdict: Verdict, detail: impl Into<String>) -> Self {
        Self { verdict, detail: detail.into(), ..Self::default() }
    }

    /// Adds what one part of the step did. The first of the weightiest parts speaks for all.
    pub fn add(&mut self, verdict: Verdict, detail: String) {
        if verdict > self.verdict || self.detail.is_empty() {
            (self.verdict, self.detail) = (verdict, detail);
        }
    }

    pub fn is_change(&self) -> bool {
        self.verdict == Verdict::Applied
    }
}

/// Why a step failed.
#[derive(Debug)]
pub struct Refused {
    pub detail: String,
    pub segment: Option<u32>,
}

impl From<Note> for Refused {
    fn from(note: Note) -> Self {
        match note.segment {
            NO_SEGMENT => Self { detail: format!("{}: {}", note.text, note.detail), segment: None },
            segment => Self { detail: note.to_string(), segment: Some(segment) },
        }
    }
}

impl From<Failure> for Refused {
    fn from(failure: Failure) -> Self {
        Self { detail: failure.detail, segment: None }
    }
}

impl Receipt {
    /// Adds a message that has no outcome yet, and gives its place.
    pub fn open(&mut self, r#type: String, reference: Option<String>, warnings: Vec<String>) -> usize {
        let index = self.messages.len() + 1;
        self.messages.push(MessageReceipt { index, r#type, reference, warnings, ..MessageReceipt::default() });
        index - 1
    }

    pub fn record(&mut self, place: usize, outcome: Outcome) {
        let message = &mut self.messages[place];
        let (mut done, segment) = match outcome {
            Ok(done) => (done, None),
            Err(Refused { detail, segment }) => (Done::new(Verdict::Failed, detail), segment),
        };
        if done.verdict > message.outcome || message.detail.is_empty() {
            (message.outcome, message.detail, message.segment) = (done.verdict, done.detail, segment);
        } else if done.verdict == Verdict::Failed {
            message.warnings.push(done.detail);
        }
        message.warnings.extend(done.warnings);
        match message.arrival {
            None => message.arrival = done.arrival,
            Some(_) => message.further_arrivals.extend(done.arrival),
        }
        message.discharges.extend(done.discharge);
        message.pickups.extend(done.pickup);
        for boxes in [&mut done.missing, &mut done.unlisted] {
            boxes.truncate(NAMED_BOXES - self.named_boxes);
            self.named_boxes += boxes.len();
        }
        message.missing.extend(done.missing);
        message.unlisted.extend(done.unlisted);
    }

    pub fn counted(self, dry_run: bool) -> Self {
        let count = |verdict| self.messages.iter().filter(|message| message.outcome == verdict).count();
        let [applied, unchanged, skipped, failed] =
            [Verdict::Applied, Verdict::Unchanged, Verdict::Skipped, Verdict::Failed].map(count);
        Self { applied, unchanged, skipped, failed, dry_run, ..self }
    }
}
