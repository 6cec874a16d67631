//! Turns a file of any table format into rows of cells, within the limits.

mod archive;
mod delimited;
mod excel;
mod excel_xml;
mod extras;
mod grid;
mod html;
mod ods;
mod xls_budget;
mod xml;

use std::panic::catch_unwind;

use super::ImportError;
use super::limits::check_file_size;
pub use grid::{Cell, Format, Row, Sheet, Workbook};
use grid::{Grid, Marks, damaged};

/// `is_header` knows column names, which is the surest way to tell the separator of delimited text.
pub fn open(bytes: &[u8], is_header: impl Fn(&str) -> bool) -> Result<Workbook, ImportError> {
    const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1";
    check_file_size(bytes)?;
    let zipped = bytes.starts_with(b"PK\x03\x04");
    let is_xml = excel_xml::is_one(bytes);
    if !is_xml && html::is_one(bytes) {
        let sheets = html::read(bytes)?.sheets;
        return Ok(Workbook { format: Format::Html, encoding: None, separator: None, sheets, warnings: Vec::new() });
    }
    if !zipped && !is_xml && !bytes.starts_with(COMPOUND_FILE) {
        return delimited::read(bytes, is_header);
    }
    // The workbook libraries index and subtract on trust, so a damaged file can panic them.
    let (format, grid) = catch_unwind(|| {
        if is_xml {
            return Ok((Format::Xml, excel_xml::read(bytes)?));
        } else if !zipped {
            return Ok((Format::Xls, excel::read_xls(bytes)?));
        }
        match archive::inspect(bytes)? {
            Some(content) => Ok((Format::Ods, ods::read(&content)?)),
            None => Ok((Format::Xlsx, excel::read_xlsx(bytes)?)),
        }
    })
    .unwrap_or_else(|_| Err(damaged("its records make no sense")))?;
    Ok(Workbook { format, encoding: None, separator: None, sheets: grid.sheets, warnings: Vec::new() })
}
