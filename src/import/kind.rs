//! Tells what a file is from its content.

use super::{dcsa, edifact, json, text};

/// Which reader a file is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FileKind {
    /// An interchange, bare or as a string inside JSON.
    Edifact,
    /// DCSA Track & Trace events.
    Dcsa,
    /// Any other JSON, sound or not, such as the API's own request bodies.
    Json,
    /// Everything else, which the list readers take or refuse.
    Table,
}

/// Bytes in which a file shows its kind, even under a mail header.
const HEAD_BYTES: usize = 2048;

pub fn file_kind(bytes: &[u8]) -> FileKind {
    if is_json(bytes) {
        return match json::parse(bytes) {
            Ok(value) if dcsa::holds_events(&value) => FileKind::Dcsa,
            Ok(value) if !edifact::embedded(&value).is_empty() => FileKind::Edifact,
            _ => FileKind::Json,
        };
    }
    if edifact::start(head(bytes).as_bytes()).is_some() { FileKind::Edifact } else { FileKind::Table }
}

pub(super) fn head(bytes: &[u8]) -> String {
    let head = &bytes[..bytes.len().min(HEAD_BYTES)];
    let (encoding, body) = text::unicode_form(head).unwrap_or((encoding_rs::WINDOWS_1252, head));
    encoding.decode_without_bom_handling(body).0.into_owned()
}

/// A table's title may open with a bracket too, so what follows it decides.
pub fn is_json(bytes: &[u8]) -> bool {
    let head = head(bytes);
    let mut signs = head.chars().filter(|c| !c.is_whitespace());
    matches!((signs.next(), signs.next()), (Some('{'), Some('"' | '}')) | (Some('['), Some('{' | '[' | ']' | '"')))
}
