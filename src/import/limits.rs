//! The bounds on a file. Together they cap the memory and the time that reading it can take.

use super::ImportError;
use crate::yard::counted;

/// Bytes in a file. 10,000 EDIFACT messages take about a quarter of it.
pub const MAX_FILE_BYTES: usize = 16 << 20;
/// Bytes in all parts of a zipped workbook. Sheet XML takes 40 to 150 bytes a cell.
pub const MAX_UNZIPPED_BYTES: usize = 64 << 20;
/// Parts in a zipped workbook, which needs a few for each sheet.
pub const MAX_ZIP_PARTS: usize = 1_000;
/// Styles, names and links in a workbook. Excel itself stops at 64,000 cell formats.
pub const MAX_DEFINITIONS: usize = 100_000;
/// Sheets in a workbook: a year of weekly calls, with room to spare.
pub const MAX_SHEETS: usize = 64;
/// The last row that may hold a value, and the boxes in an EDIFACT file: several times the largest ship.
pub const MAX_ROWS: usize = 100_000;
/// The last column that may hold a value: the width of an XLS sheet.
pub const MAX_COLUMNS: usize = 256;
/// Cells in a workbook, with the gaps to their left, or values in a JSON file. Each takes 32 bytes and its text.
pub const MAX_CELLS: usize = 2_000_000;
/// Bytes of text in all cells, with shared and repeated text counted each time that it is used.
pub const MAX_TEXT_BYTES: usize = 32 << 20;
/// Levels of JSON or XML nesting. DCSA events and workbooks use about ten.
pub const MAX_DEPTH: usize = 64;
/// EDIFACT messages or DCSA events in a file.
pub const MAX_MESSAGES: usize = 50_000;
/// EDIFACT segments in a file: twenty for each message.
pub const MAX_SEGMENTS: usize = 1_000_000;
/// Bytes in one EDIFACT segment. The longest, free text, has five lines of 512 characters.
pub const MAX_SEGMENT_BYTES: usize = 8 << 10;
/// Cells of a BAPLIE or a MOVINS that load at one port: the boxes of the largest ship, and more.
pub const MAX_SHIP_CELLS: usize = 30_000;
/// Characters in a reference, a voyage or a name. EDIFACT allows five lines of 35.
pub const MAX_NAME_CHARS: usize = 175;
/// Boxes in one booking entry. More is a weight or a reference in the wrong column.
pub const MAX_COUNT: u32 = 10_000;
/// Rows with content that are searched for the header.
pub const MAX_TITLE_ROWS: usize = 50;
/// Faults listed in one refusal, so that the answer stays within a few megabytes.
pub const MAX_FAULTS: usize = 20_000;
/// Warnings listed for one list. Nobody reads more.
pub const MAX_WARNINGS: usize = 200;

/// Refuses a file that has more than `limit` of something.
pub(super) fn at_most(found: usize, limit: usize, what: &str) -> Result<(), ImportError> {
    if found <= limit {
        return Ok(());
    }
    Err(ImportError::TooLarge(format!("the file has more than {limit} {what}; remove what is not needed, or split it")))
}

/// Keeps the first, and says how many more there are.
pub fn cap_warnings(warnings: &mut Vec<String>) {
    if warnings.len() > MAX_WARNINGS {
        let more = warnings.split_off(MAX_WARNINGS).len();
        warnings.push(format!("{} not shown", counted(more, "more warning is", "more warnings are")));
    }
}

pub(super) fn check_file_size(bytes: &[u8]) -> Result<(), ImportError> {
    at_most(bytes.len(), MAX_FILE_BYTES, "bytes")
}
