//! What the XML formats of workbooks share.

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};

use super::damaged;
use crate::import::ImportError;

pub type Xml<'a> = quick_xml::Reader<&'a [u8]>;

/// Every element has a start and an end.
pub fn reader(content: &[u8]) -> Xml<'_> {
    let mut xml = Xml::from_reader(content);
    xml.config_mut().expand_empty_elements = true;
    xml
}

/// The next element that opens, at any depth.
pub fn next_tag<'a>(xml: &mut Xml<'a>) -> Result<Option<BytesStart<'a>>, ImportError> {
    loop {
        match xml.read_event().map_err(damaged)? {
            Event::Start(tag) => return Ok(Some(tag)),
            Event::Eof => return Ok(None),
            _ => {}
        }
    }
}

pub fn is_set(tag: &BytesStart, name: &str) -> bool {
    matches!(attribute(tag, name).as_deref(), Some("1" | "true"))
}

pub fn number(tag: &BytesStart, name: &str) -> Option<usize> {
    // One that is too large to parse is as good as endless.
    attribute(tag, name).map(|number| number.trim().parse().unwrap_or(usize::MAX))
}

/// The text of the cell that was just opened, without its comment.
pub fn shown_text(xml: &mut Xml) -> Result<String, ImportError> {
    let (mut text, mut depth) = (String::new(), 0);
    loop {
        match xml.read_event().map_err(damaged)? {
            Event::Start(tag) if tag.local_name().as_ref() == "annotation" => {
                xml.read_to_end(tag.name()).map_err(damaged)?;
            }
            Event::Start(tag) => {
                depth += 1;
                if matches!(tag.local_name().as_ref(), "p" | "s" | "tab" | "line-break") {
                    text.push(' ');
                }
            }
            Event::Text(piece) => text.push_str(&piece.xml10_content()),
            Event::CData(piece) => text.push_str(&piece.xml10_content()),
            Event::GeneralRef(entity) => {
                let entity = format!("&{};", entity.xml10_content());
                text.push_str(&quick_xml::escape::unescape(&entity).map_err(damaged)?);
            }
            Event::End(_) if depth == 0 => return Ok(text),
            Event::End(_) => depth -= 1,
            Event::Eof => return Err(damaged("it ends inside a cell")),
            _ => {}
        }
    }
}

pub fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let mut attributes = tag.attributes();
    let found =
        attributes.with_checks(false).map_while(Result::ok).find(|one| one.key.local_name().as_ref() == name)?;
    Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
}
