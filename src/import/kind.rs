//! Tells what a file is from its content.

use super::separators::edifact_start;
use super::text::{head, is_json, is_x12};
use super::{dcsa, edifact, json};

/// Which reader a file is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FileKind {
    /// An interchange, bare or as a string inside JSON.
    Edifact,
    /// An ANSI X12 interchange, which is not read.
    X12,
    /// DCSA Track & Trace events.
    Dcsa,
    /// Any other JSON, sound or not, such as the API's own request bodies.
    Json,
    /// Everything else, which the list readers take or refuse.
    Table,
}

pub fn file_kind(bytes: &[u8]) -> FileKind {
    if is_json(bytes) {
        return match json::parse(bytes) {
            Ok(value) if dcsa::holds_events(&value) => FileKind::Dcsa,
            Ok(value) if !edifact::embedded(&value).is_empty() => FileKind::Edifact,
            _ => FileKind::Json,
        };
    }
    if is_x12(bytes) {
        return FileKind::X12;
    }
    if edifact_start(head(bytes).as_bytes()).is_some() { FileKind::Edifact } else { FileKind::Table }
}
