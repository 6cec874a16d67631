//! Groups segments into messages, and checks the envelopes round them.

use super::syntax::Segment;
use super::values::Line;
use super::{Message, Note, Outcome, orders, values};
use crate::import::limits::{MAX_MESSAGES, MAX_ROWS, MAX_SEGMENT_BYTES, MAX_WARNINGS, at_most};
use crate::import::{ImportError, Options, text};
use crate::yard::quoted;

/// An interchange whose UNZ is still to come.
struct Interchange {
    sender: Option<String>,
    reference: String,
    messages: usize,
    groups: usize,
    is_test: bool,
}

impl Interchange {
    fn opened_by(header: &Segment) -> Self {
        Self {
            sender: given(header.get(2, 0)),
            reference: quoted(header.get(5, 0)),
            messages: 0,
            groups: 0,
            is_test: matches!(header.get(11, 0), "1" | "2" | "3" | "4"),
        }
    }

    fn unclosed(self) -> String {
        format!("interchange {} has no UNZ; check that the file is whole", self.reference)
    }

    fn miscounted(self, trailer: &Segment) -> Option<String> {
        let (stated, found) = (trailer.get(1, 0), if self.groups > 0 { self.groups } else { self.messages });
        (stated.parse() != Ok(found))
            .then(|| format!("the UNZ of interchange {} counts {}, not {found}", self.reference, quoted(stated)))
    }
}

/// One message, still unread.
pub struct Envelope<'a> {
    /// From UNH to just before `after`, which should be its UNT.
    body: &'a [Segment],
    after: Option<&'a Segment>,
    sender: Option<String>,
    pub is_test: bool,
}

impl<'a> Envelope<'a> {
    pub fn message_type(&self) -> String {
        text::shortened(self.body[0].get(2, 0)).to_ascii_uppercase()
    }

    pub fn lines(&self) -> Vec<Line<'a>> {
        (1..).zip(self.body).map(|(number, segment)| Line::new(number, segment)).collect()
    }

    /// Refuses a message that was cut short, or whose segments have run together.
    pub fn check_whole(&self, lines: &[Line], warnings: &mut Vec<Note>) -> Result<(), Note> {
        check_lengths(lines)?;
        check_end(lines, self.after, warnings)
    }
}

/// Adds what is wrong with the interchanges to `warnings`.
pub fn open<'a>(segments: &'a [Segment], warnings: &mut Vec<String>) -> Result<Vec<Envelope<'a>>, ImportError> {
    let tags: Vec<&str> = segments.iter().map(Segment::tag).collect();
    let count = |wanted: &str| tags.iter().filter(|&&tag| tag == wanted).count();
    at_most(count("UNH"), MAX_MESSAGES, "messages")?;
    at_most(count("EQD"), MAX_ROWS, "boxes")?;

    let mut messages = Vec::new();
    let (mut interchange, mut next, mut bare, mut strays) = (None::<Interchange>, 0, 0, Vec::new());
    while let Some(segment) = segments.get(next) {
        let start = next;
        next += 1;
        match tags[start] {
            "UNB" => warnings.extend(interchange.replace(Interchange::opened_by(segment)).map(Interchange::unclosed)),
            "UNZ" => warnings.extend(interchange.take().and_then(|open| open.miscounted(segment))),
            "UNG" => interchange.iter_mut().for_each(|open| open.groups += 1),
            "UNE" => {}
            "UNH" => {
                let is_envelope = |tag: &&str| matches!(*tag, "UNT" | "UNH" | "UNE" | "UNZ" | "UNB");
                next += tags[next..].iter().position(is_envelope).unwrap_or(tags.len() - next);
                let (body, after) = (&segments[start..next], segments.get(next));
                next += usize::from(tags.get(next) == Some(&"UNT"));
                match &mut interchange {
                    Some(open) => open.messages += 1,
                    None => bare += 1,
                }
                let sender = interchange.as_ref().and_then(|open| open.sender.clone());
                let is_test = interchange.as_ref().is_some_and(|open| open.is_test);
                messages.push(Envelope { body, after, sender, is_test });
            }
            _ => strays.push(segment),
        }
        warnings.truncate(MAX_WARNINGS);
    }
    warnings.extend(interchange.map(Interchange::unclosed));
    if bare > 0 {
        warnings.push(format!("messages with no UNB envelope: {bare}"));
    }
    if let Some(first) = strays.first() {
        let (count, first) = (strays.len(), quoted(&first.excerpt()));
        warnings.push(format!("segments outside any message were ignored: {count}, starting with {first}"));
    }
    Ok(messages)
}

fn given(text: &str) -> Option<String> {
    (!text.is_empty()).then(|| text::shortened(text))
}

pub fn message(envelope: &Envelope, options: &Options) -> Message {
    let body = envelope.body;
    let lines = envelope.lines();
    let heading = |tag: &str, qualifier: Option<&str>| {
        let mut top = lines.iter().take_while(|line| line.tag != "EQD");
        top.find(|line| line.tag == tag && qualifier.is_none_or(|qualifier| line.get(1, 0) == qualifier))
    };
    let sender = envelope.sender.clone().or_else(|| given(heading("NAD", Some("MS"))?.get(2, 0)));
    let mut warnings = Vec::new();
    let issued_at = heading("DTM", Some("137")).and_then(|line| values::dated(line, options, &mut warnings));
    warnings.extend(
        lines
            .iter()
            .filter(|line| line.has_no_tag())
            .take(MAX_WARNINGS)
            .map(|line| line.note("the segment was ignored, since it has no tag")),
    );
    let outcome =
        envelope.check_whole(&lines, &mut warnings).and_then(|()| orders::read(&lines, options, &mut warnings));
    warnings.truncate(MAX_WARNINGS);
    let content = body.iter().map(Segment::canonical);
    Message {
        message_type: envelope.message_type(),
        reference: text::shortened(body[0].get(1, 0)),
        document: heading("BGM", None).and_then(|line| given(line.get(2, 0))),
        fingerprint: text::fingerprint([sender.as_deref().unwrap_or_default()].into_iter().chain(content)),
        sender,
        issued_at,
        is_test: envelope.is_test,
        warnings,
        outcome: outcome.unwrap_or_else(Outcome::Failed),
    }
}

/// Every box reads the top of its message again, so a huge segment there would cost its size for each.
fn check_lengths(lines: &[Line]) -> Result<(), Note> {
    match lines.iter().find(|line| line.segment.canonical().len() > MAX_SEGMENT_BYTES) {
        Some(line) => Err(line.note(format!("the segment is over {MAX_SEGMENT_BYTES} bytes; check its terminator"))),
        None => Ok(()),
    }
}

fn check_end(lines: &[Line], after: Option<&Segment>, warnings: &mut Vec<Note>) -> Result<(), Note> {
    let last = &lines[lines.len() - 1];
    match after {
        Some(trailer) if trailer.tag() == "UNT" => {
            let trailer = Line::new(last.number + 1, trailer);
            if trailer.get(1, 0).parse() != Ok(trailer.number) {
                warnings.push(trailer.note(format!("the count is wrong: the message has {} segments", trailer.number)));
            }
            if trailer.get(2, 0) != lines[0].get(1, 0) {
                warnings.push(trailer.note("the reference is not that of UNH"));
            }
        }
        // Half a message would book half the boxes, or read half a weight.
        None if last.tag != "CNT" || !last.segment.complete => {
            return Err(last.note("the file ends in the middle of this message; send it again, whole"));
        }
        _ => warnings.push(last.note("the message has no UNT")),
    }
    Ok(())
}
