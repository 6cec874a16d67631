//! Parses JSON within the limits.

use serde_json::Value;

use super::limits::{MAX_CELLS, MAX_DEPTH, at_most, check_file_size};
use super::{ImportError, text};

/// What an object weighs against the limit on values: its first key allocates a node of some 600 bytes.
const OBJECT_VALUES: usize = 6;

pub fn parse(bytes: &[u8]) -> Result<Value, ImportError> {
    check_file_size(bytes)?;
    let text = text::decode(bytes)?.text;
    check_shape(&text)?;
    serde_json::from_str(&text)
        .map_err(|error| ImportError::Unreadable(format!("the file is not JSON: {error}; correct it there")))
}

/// Measures the document before a tree of it is built.
fn check_shape(text: &str) -> Result<(), ImportError> {
    let (mut depth, mut deepest, mut values, mut in_string) = (0usize, 0, 0, false);
    let mut bytes = text.bytes();
    while let Some(byte) = bytes.next() {
        match byte {
            b'"' => in_string = !in_string,
            b'\\' if in_string => _ = bytes.next(),
            _ if in_string => {}
            b'{' | b'[' => {
                depth += 1;
                deepest = deepest.max(depth);
                values += if byte == b'{' { OBJECT_VALUES } else { 1 };
            }
            b'}' | b']' => depth = depth.saturating_sub(1),
            b',' => values += 1,
            _ => {}
        }
    }
    at_most(deepest, MAX_DEPTH, "levels of nesting")?;
    at_most(values, MAX_CELLS, "values")
}
