//! Cuts bytes into segments, elements and components.

use encoding_rs::{Encoding, ISO_8859_2, ISO_8859_5, ISO_8859_7, WINDOWS_1252, WINDOWS_1254};

use crate::import::ImportError;
use crate::import::limits::{MAX_SEGMENTS, at_most};
use crate::import::separators::{COMPONENT, ELEMENT, Separators};

/// One segment, in a form that does not depend on the file's separators, line breaks or encoding.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Segment {
    text: String,
    /// Whether its terminator was there. Only a file's last segment can lack it.
    pub complete: bool,
}

impl Segment {
    /// Without any stray sign before it.
    pub fn tag(&self) -> &str {
        self.get(0, 0).trim_start_matches(|c: char| !c.is_ascii_alphanumeric())
    }

    /// A component, or "" if it is absent. Elements count from 1 after the tag, components from 0.
    pub fn get(&self, element: usize, component: usize) -> &str {
        let (mut place, mut start) = ((0, 0), 0);
        for (index, &byte) in self.text.as_bytes().iter().enumerate() {
            if byte == ELEMENT || byte == COMPONENT {
                if place == (element, component) {
                    return self.text[start..index].trim_ascii();
                }
                place = if byte == ELEMENT { (place.0 + 1, 0) } else { (place.0, place.1 + 1) };
                start = index + 1;
            }
        }
        if place == (element, component) { self.text[start..].trim_ascii() } else { "" }
    }

    pub(super) fn canonical(&self) -> &str {
        &self.text
    }

    /// Its start with the usual separators, for a message to people.
    pub(super) fn excerpt(&self) -> String {
        const LONGEST_CHARS: usize = 70;
        let shown = |c: char| match u8::try_from(c) {
            Ok(ELEMENT) => '+',
            Ok(COMPONENT) => ':',
            _ => c,
        };
        self.text.chars().take(LONGEST_CHARS).map(shown).collect()
    }
}

/// All segments of a file. Any bytes give some, so the only error is a file with too many.
pub fn segments(bytes: &[u8]) -> Result<Vec<Segment>, ImportError> {
    // Lines are wrapped anywhere, even inside a character or after a release, so the breaks go first.
    let mut unwrapped = bytes.to_vec();
    unwrapped.retain(|&byte| byte != b'\n' && byte != b'\r');
    let mut rest = unwrapped.as_slice();
    let (mut separators, mut encoding, mut in_message) = (Separators::USUAL, WINDOWS_1252, false);
    let (mut segments, mut buffer, mut just_advised) = (Vec::new(), Vec::new(), false);
    loop {
        rest = without_padding(rest);
        if rest.is_empty() {
            return Ok(segments);
        }
        if let Some((advised, after)) = Separators::advised(rest)
            && (!in_message || without_padding(after).starts_with(b"UNB"))
        {
            (separators, rest, just_advised) = (advised, after, true);
            continue;
        }
        if !std::mem::take(&mut just_advised) {
            if rest.starts_with(b"UNB+") {
                separators = Separators::USUAL;
            } else if rest.starts_with(b"UNB\x1d") {
                separators = Separators::CONTROLS;
            }
        }
        let complete = cut(&mut rest, separators, &mut buffer);
        if buffer.is_empty() {
            continue;
        }
        let segment = Segment { text: decode(&buffer, encoding), complete };
        match segment.tag() {
            "UNB" => (encoding, in_message) = (character_set(segment.get(1, 0)), false),
            "UNH" => in_message = true,
            "UNT" => in_message = false,
            "UNZ" => (separators, in_message) = (Separators::USUAL, false),
            _ => {}
        }
        segments.push(segment);
        at_most(segments.len(), MAX_SEGMENTS, "segments")?;
    }
}

/// Skips the spaces that pad lines, the end-of-file signs of old systems, and the marks of joined files.
fn without_padding(mut bytes: &[u8]) -> &[u8] {
    while let [b' ' | b'\t' | 0 | 0x1a, rest @ ..] | [0xef, 0xbb, 0xbf, rest @ ..] = bytes {
        bytes = rest;
    }
    bytes
}

/// Moves the next segment from `rest` to `buffer`, and says whether it had its terminator.
fn cut(rest: &mut &[u8], separators: Separators, buffer: &mut Vec<u8>) -> bool {
    buffer.clear();
    let mut released = false;
    while let [byte, after @ ..] = *rest {
        *rest = after;
        let data = if *byte < b' ' { b' ' } else { *byte };
        if released {
            released = false;
            buffer.push(data);
        } else if *byte == separators.terminator {
            return true;
        } else if *byte == separators.element {
            buffer.push(ELEMENT);
        } else if *byte == separators.component {
            buffer.push(COMPONENT);
        } else if Some(*byte) == separators.release {
            released = true;
        } else {
            buffer.push(data);
        }
    }
    false
}

/// Senders declare one character set and use another, so valid UTF-8 is taken for what it is.
fn decode(bytes: &[u8], declared: &'static Encoding) -> String {
    match std::str::from_utf8(bytes) {
        Ok(text) => text.to_owned(),
        Err(_) => declared.decode_without_bom_handling(bytes).0.into_owned(),
    }
}

fn character_set(identifier: &str) -> &'static Encoding {
    match identifier {
        "UNOD" => ISO_8859_2,
        "UNOE" => ISO_8859_5,
        "UNOF" => ISO_8859_7,
        "UNOK" => WINDOWS_1254,
        _ => WINDOWS_1252,
    }
}
