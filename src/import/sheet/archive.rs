//! Measures a zipped workbook before any of it is believed.

use std::io::{Cursor, Read};

use quick_xml::events::Event;

use super::damaged;
use crate::import::ImportError;
use crate::import::limits::{MAX_CELLS, MAX_DEFINITIONS, MAX_DEPTH, MAX_UNZIPPED_BYTES, MAX_ZIP_PARTS, at_most};

/// Bytes in the tag of a font's name or a number format, which each style copies. Excel allows 255 characters.
const MAX_STYLE_TAG_BYTES: usize = 1024;

/// Checks every part against the limits. Returns the content of an ODS file, and nothing for any other.
pub fn inspect(bytes: &[u8]) -> Result<Option<Vec<u8>>, ImportError> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    at_most(archive.len(), MAX_ZIP_PARTS, "zipped parts")?;
    let declared = archive.decompressed_size().unwrap_or(0);
    at_most(declared.try_into().unwrap_or(usize::MAX), MAX_UNZIPPED_BYTES, "bytes when unzipped")?;

    let ods_index = archive.index_for_name("content.xml");
    let (mut unzipped, mut content, mut tally) = (0, None, Tally::default());
    for index in 0..archive.len() {
        // The declared sizes may lie, so the bytes are counted as they come.
        let mut part = Vec::new();
        let room = (MAX_UNZIPPED_BYTES - unzipped) as u64 + 1;
        archive.by_index(index).map_err(damaged)?.take(room).read_to_end(&mut part).map_err(damaged)?;
        unzipped += part.len();
        at_most(unzipped, MAX_UNZIPPED_BYTES, "bytes when unzipped")?;
        tally.add(&part)?;
        if Some(index) == ods_index {
            content = Some(part);
        }
    }
    Ok(content)
}

/// The part of an inspected archive whose path ends so, in any letter case. Empty if there is none.
pub fn part(bytes: &[u8], path: &str) -> Result<Vec<u8>, ImportError> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let plain = |path: &str| format!("/{}", path.trim_start_matches(['/', '.']).replace('\\', "/").to_lowercase());
    let (ending, mut part) = (plain(path), Vec::new());
    let is_wanted = |&index: &usize| {
        archive.name_for_index(index).and_then(Result::ok).is_some_and(|name| plain(&name).ends_with(&ending))
    };
    if let Some(index) = (0..archive.len()).find(is_wanted) {
        archive.by_index(index).map_err(damaged)?.read_to_end(&mut part).map_err(damaged)?;
    }
    Ok(part)
}

/// The XML elements that cost far more in memory than in the file.
#[derive(Default)]
struct Tally {
    strings: usize,
    definitions: usize,
}

impl Tally {
    /// A part that is not XML ends its own scan: it is a picture, or the reader will stop at the same place.
    fn add(&mut self, part: &[u8]) -> Result<(), ImportError> {
        let mut reader = quick_xml::Reader::from_reader(part);
        reader.config_mut().check_end_names = false;
        reader.config_mut().allow_unmatched_ends = true;
        let mut depth = 0usize;
        let is_xml = part.iter().take(8).any(|&byte| byte == b'<');
        loop {
            let tag = match reader.read_event() {
                Ok(Event::Start(tag)) => {
                    depth += usize::from(is_xml);
                    at_most(depth, MAX_DEPTH, "levels of nesting")?;
                    tag
                }
                Ok(Event::Empty(tag)) => tag,
                Ok(Event::End(_)) => {
                    depth = depth.saturating_sub(1);
                    continue;
                }
                Ok(Event::Eof) | Err(_) => return Ok(()),
                Ok(_) => continue,
            };
            match tag.local_name().as_ref() {
                "si" => self.strings += 1,
                "xf" | "font" | "fill" | "border" | "sheet" | "definedName" | "Relationship" => self.definitions += 1,
                "name" | "numFmt" => at_most(tag.attributes_raw().len(), MAX_STYLE_TAG_BYTES, "bytes in one style")?,
                _ => continue,
            }
            at_most(self.strings, MAX_CELLS, "texts")?;
            at_most(self.definitions, MAX_DEFINITIONS, "styles and names")?;
        }
    }
}
