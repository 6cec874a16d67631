//! The signs that divide an EDIFACT file, by which it is also told from any other.

pub const COMPONENT: u8 = 0x1f;
/// The separators inside a segment once it is read. Control characters in data become spaces, so these cannot clash.
pub const ELEMENT: u8 = 0x1d;

#[derive(Clone, Copy)]
pub struct Separators {
    pub component: u8,
    pub element: u8,
    pub release: Option<u8>,
    pub terminator: u8,
}

impl Separators {
    pub const USUAL: Self = Self { component: b':', element: b'+', release: Some(b'?'), terminator: b'\'' };
    /// The default of character set UNOB.
    pub const CONTROLS: Self = Self { component: COMPONENT, element: ELEMENT, release: None, terminator: 0x1c };

    /// The separators that a UNA at the start of `bytes` sets, and what follows it.
    pub fn advised(bytes: &[u8]) -> Option<(Self, &[u8])> {
        let (&[component, element, _decimal, release], rest) = bytes.strip_prefix(b"UNA")?.split_first_chunk()?;
        let (terminator, rest) = match rest {
            // The reserved space is lost when it ends a wrapped line that is then trimmed.
            [terminator, rest @ ..] if rest.starts_with(b"UN") => (*terminator, rest),
            [_reserved, terminator, rest @ ..] => (*terminator, rest),
            _ => return None,
        };
        let sound = [component, element, terminator].iter().all(|sign| !sign.is_ascii_alphanumeric() && *sign != b' ')
            && component != element
            && ![component, element].contains(&terminator);
        sound.then_some((Self { component, element, release: (release != b' ').then_some(release), terminator }, rest))
    }
}

pub fn opens_interchange(bytes: &[u8]) -> bool {
    [b"UNB+", b"UNB\x1d", b"UNG+", b"UNH+"].iter().any(|start| bytes.starts_with(*start))
        || (bytes.get(3..7).is_some_and(|signs| !signs.iter().any(u8::is_ascii_alphanumeric))
            && Separators::advised(bytes).is_some())
}

/// Where the first line that opens an interchange or a message begins.
pub fn edifact_start(bytes: &[u8]) -> Option<usize> {
    let mut offset = 0;
    for line in bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r')) {
        if opens_interchange(line.trim_ascii_start()) {
            return Some(offset);
        }
        offset += line.len();
    }
    None
}
