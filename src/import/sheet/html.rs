//! The tables of a web page, as one sheet. Reports use tables for their titles and their layout too.

use html5gum::{DefaultEmitter, StartTag, Token, Tokenizer};

use super::{Cell, Grid, Marks};
use crate::import::limits::{MAX_CELLS, MAX_COLUMNS, at_most};
use crate::import::{ImportError, text};

pub fn is_one(bytes: &[u8]) -> bool {
    let head = text::head(bytes).to_ascii_lowercase();
    let tags = ["<html", "<!doctype html", "<table ", "<table>", "<head", "<body", "<meta", "<style", "<div"];
    head.trim_start().starts_with('<') && tags.iter().any(|tag| head.contains(tag))
}

#[derive(Default)]
struct Page {
    grid: Grid,
    marks: Marks,
    /// The row in hand and the next cell's column. Rows count from 1.
    row: usize,
    column: usize,
    /// By column: the last row that a cell above reaches down to.
    reaches: Vec<usize>,
    /// The cell in hand: its column, and its text so far.
    cell: Option<(usize, String)>,
    open_tables: usize,
}

fn attribute(tag: &StartTag<()>, name: &str) -> Option<String> {
    tag.attributes.get(name.as_bytes()).map(|value| String::from_utf8_lossy(value).to_lowercase())
}

fn span(tag: &StartTag<()>, name: &str) -> usize {
    attribute(tag, name).and_then(|span| span.trim().parse().ok()).unwrap_or(1).max(1)
}

impl Page {
    fn close_cell(&mut self) -> Result<(), ImportError> {
        let Some((column, text)) = self.cell.take() else { return Ok(()) };
        self.grid.put(self.row - 1, column, Cell::text(&text))
    }

    fn open_row(&mut self, is_hidden: bool) -> Result<(), ImportError> {
        self.close_cell()?;
        self.marks.hidden.extend(is_hidden.then_some(self.row..self.row + 1));
        self.row += 1;
        self.column = 0;
        Ok(())
    }

    fn open_cell(&mut self, tag: &StartTag<()>) -> Result<(), ImportError> {
        self.close_cell()?;
        if self.row == 0 {
            self.open_row(false)?;
        }
        while self.reaches.get(self.column).is_some_and(|&last| last >= self.row) {
            self.column += 1;
        }
        let end = self.column.saturating_add(span(tag, "colspan"));
        let last_row = self.row.saturating_add(span(tag, "rowspan") - 1);
        if last_row > self.row {
            self.reaches.resize(MAX_COLUMNS, 0);
            self.reaches[self.column.min(MAX_COLUMNS)..end.min(MAX_COLUMNS)].fill(last_row);
            self.marks.merged.push((self.row - 1..last_row, self.column));
            at_most(self.marks.merged.len(), MAX_CELLS, "merged cells")?;
        }
        self.cell = Some((self.column, String::new()));
        self.column = end;
        Ok(())
    }

    /// No cell reaches beyond its own table.
    fn end_reaches(&mut self) {
        self.reaches.clear();
        let open = self.marks.merged.iter_mut().rev().take(MAX_COLUMNS);
        for (rows, _) in open {
            rows.end = rows.end.min(self.row);
        }
    }

    fn add(&mut self, piece: &str) {
        if let Some((_, text)) = &mut self.cell {
            text.push_str(piece);
        }
    }
}

pub fn read(bytes: &[u8]) -> Result<Grid, ImportError> {
    let content = text::decode(bytes)?.text;
    let mut emitter = DefaultEmitter::default();
    emitter.naively_switch_states(true);
    let mut page = Page::default();
    page.grid.add_sheet(None, false)?;
    let mut is_code = false;
    for token in Tokenizer::new_with_emitter(&*content, emitter).flatten() {
        match token {
            Token::StartTag(tag) => match &tag.name[..] {
                b"table" => page.open_tables += 1,
                b"tr" => page.open_row(
                    attribute(&tag, "style").is_some_and(|style| style.replace(' ', "").contains("display:none")),
                )?,
                b"td" | b"th" => page.open_cell(&tag)?,
                b"script" | b"style" => is_code = true,
                b"br" | b"p" | b"div" => page.add(" "),
                _ => {}
            },
            Token::EndTag(tag) => match &tag.name[..] {
                b"table" => {
                    page.close_cell()?;
                    page.end_reaches();
                    page.open_tables = page.open_tables.saturating_sub(1);
                }
                b"tr" | b"td" | b"th" => page.close_cell()?,
                b"script" | b"style" => is_code = false,
                _ => {}
            },
            Token::String(piece) if !is_code => page.add(&String::from_utf8_lossy(&piece)),
            _ => {}
        }
    }
    page.close_cell()?;
    let is_whole = page.open_tables == 0 || content.trim_end().to_ascii_lowercase().ends_with("</html>");
    let fault = match (page.row, is_whole) {
        (0, _) => "the file is HTML with no table; send the list as CSV, TSV, XLSX, XLS or ODS",
        (_, false) => "the file is HTML that is cut off inside a table; export it again, whole",
        _ => return page.marks.apply(&mut page.grid).map(|()| page.grid),
    };
    Err(ImportError::Unreadable(fault.into()))
}
