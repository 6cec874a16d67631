//! UN/EDIFACT: COPARN, CODECO, VERMAS and COPRAR, in the D95B and D00B profiles of SMDG.
//!
//! `syntax` cuts segments, `envelope` groups them in messages, `facts` gathers what segments say, and `orders`
//! applies each message type's rules.

mod envelope;
mod facts;
mod goods;
mod message;
mod orders;
pub mod syntax;
mod values;

pub use message::{BoxFacts, Dated, Function, Message, MessageType, Note, Order, Outcome, Stated, Transmission};
use serde_json::Value;

use super::limits::check_file_size;
use super::{ImportError, Options, json, text};

/// Reads every message of a file, in order. Only a file with no message at all, or past a limit, is an error.
pub fn read(bytes: &[u8], options: &Options) -> Result<Transmission, ImportError> {
    check_file_size(bytes)?;
    if text::is_x12(bytes) {
        return Err(ImportError::x12());
    } else if text::is_json(bytes) {
        let mut transmission = read_bare(embedded(&json::parse(bytes)?).concat().as_bytes(), options)?;
        transmission.warnings.push("the interchange was inside JSON, the rest of which was ignored".into());
        return Ok(transmission);
    }
    match text::unicode_form(bytes) {
        Some((encoding, body)) if encoding == encoding_rs::UTF_8 => read_bare(body, options),
        Some(_) => read_bare(text::decode(bytes)?.text.as_bytes(), options),
        None => read_bare(bytes, options),
    }
}

fn read_bare(bytes: &[u8], options: &Options) -> Result<Transmission, ImportError> {
    let no_message =
        || ImportError::Unreadable("the file holds no EDIFACT message; send one that runs from UNH to UNT".into());
    let (before, body) = bytes.split_at(start(bytes).ok_or_else(no_message)?);
    let mut transmission = envelope::open(&syntax::segments(body)?, options)?;
    if !before.trim_ascii().is_empty() {
        transmission.warnings.insert(0, "the text before the first segment was ignored".into());
    }
    if transmission.messages.is_empty() { Err(no_message()) } else { Ok(transmission) }
}

/// Where the first line that opens an interchange or a message begins.
pub(super) fn start(bytes: &[u8]) -> Option<usize> {
    let mut offset = 0;
    for line in bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r')) {
        if syntax::opens_interchange(line.trim_ascii_start()) {
            return Some(offset);
        }
        offset += line.len();
    }
    None
}

/// The interchanges that a JSON document carries as strings, as port community systems pass them on.
pub(super) fn embedded(value: &Value) -> Vec<&str> {
    match value {
        Value::String(text) if syntax::opens_interchange(text.trim_start().as_bytes()) => vec![text],
        Value::Array(values) => values.iter().flat_map(embedded).collect(),
        Value::Object(members) => members.values().flat_map(embedded).collect(),
        _ => Vec::new(),
    }
}
