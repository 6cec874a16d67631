//! UN/EDIFACT: COPARN, CODECO, VERMAS, COPRAR and COARRI, in the D95B and D00B profiles of SMDG, and BAPLIE and MOVINS.
//!
//! `syntax` cuts segments, `envelope` groups them in messages, and `facts` gathers what segments say. `orders` applies
//! the rules of each message about boxes, and `ship` and `cell` those of a ship's plan.

mod cell;
mod discharge_list;
mod envelope;
mod facts;
mod goods;
mod message;
mod orders;
mod ship;
pub mod syntax;
mod values;

pub use discharge_list::{holds_discharge_list, read_discharge_list};
pub use message::{BoxFacts, Dated, Function, Message, MessageType, Note, Order, Outcome, Stated, Transmission};
use serde_json::Value;

use self::syntax::Segment;
use super::limits::check_file_size;
use super::separators::{edifact_start, opens_interchange};
use super::{ImportError, Options, json, text};

pub use ship::{holds_ship_plan, read_ship_plan};

/// Reads every message of a file, in order. Only a file with no message at all, or past a limit, is an error.
pub fn read(bytes: &[u8], options: &Options) -> Result<Transmission, ImportError> {
    let mut warnings = Vec::new();
    let segments = segments(bytes, &mut warnings)?;
    let envelopes = envelope::open(&segments, &mut warnings)?;
    let messages: Vec<Message> = envelopes.iter().map(|envelope| envelope::message(envelope, options)).collect();
    if messages.is_empty() { Err(no_message()) } else { Ok(Transmission { messages, warnings }) }
}

fn no_message() -> ImportError {
    ImportError::Unreadable("the file holds no EDIFACT message; send one that runs from UNH to UNT".into())
}

/// Whatever the file's encoding, and whatever it is wrapped in.
fn segments(bytes: &[u8], warnings: &mut Vec<String>) -> Result<Vec<Segment>, ImportError> {
    check_file_size(bytes)?;
    if text::is_x12(bytes) {
        return Err(ImportError::x12());
    } else if text::is_json(bytes) {
        warnings.push("the interchange was inside JSON, the rest of which was ignored".into());
        return bare_segments(embedded(&json::parse(bytes)?).concat().as_bytes(), warnings);
    }
    match text::unicode_form(bytes) {
        Some((encoding, body)) if encoding == encoding_rs::UTF_8 => bare_segments(body, warnings),
        Some(_) => bare_segments(text::decode(bytes)?.text.as_bytes(), warnings),
        None => bare_segments(bytes, warnings),
    }
}

fn bare_segments(bytes: &[u8], warnings: &mut Vec<String>) -> Result<Vec<Segment>, ImportError> {
    let (before, body) = bytes.split_at(edifact_start(bytes).ok_or_else(no_message)?);
    if !before.trim_ascii().is_empty() {
        warnings.push("the text before the first segment was ignored".into());
    }
    syntax::segments(body)
}

/// The interchanges that a JSON document carries as strings, as port community systems pass them on.
pub(super) fn embedded(value: &Value) -> Vec<&str> {
    match value {
        Value::String(text) if opens_interchange(text.trim_start().as_bytes()) => vec![text],
        Value::Array(values) => values.iter().flat_map(embedded).collect(),
        Value::Object(members) => members.values().flat_map(embedded).collect(),
        _ => Vec::new(),
    }
}
