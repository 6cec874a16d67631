//! What a row's words and marks say of its boxes. A word that is not understood is quoted in a warning.

use std::borrow::Cow;

use super::Record;
use crate::import::table::cells;
use crate::import::table::markers::{self, CargoWord, Marked};
use crate::import::{Field, text};
use crate::yard::{Invalid, LiftKind, quoted};

const OF_WORDS: [Field; 4] = [Field::Status, Field::Category, Field::Fullness, Field::Kind];

impl<'a> Record<'a> {
    /// What a marker's column says, unless that is what a full export says.
    pub fn marked(&mut self, field: Field) -> Option<Marked> {
        self.all_marked(field).first().copied()
    }

    /// Whether its category is that of an export or a transhipment.
    pub fn leaves_by_ship(&self) -> bool {
        self.raw(Field::Category).and_then(|text| markers::read(Field::Category, text)) == Some(Marked::Ours)
    }

    pub fn kind_of_move(&mut self) -> Option<LiftKind> {
        self.parse(Field::Direction, |text| match markers::read(Field::Direction, text) {
            Some(Marked::Ours) if markers::names_a_discharge(text) => Ok(LiftKind::Discharge),
            Some(Marked::Ours) => Ok(LiftKind::Receive),
            Some(Marked::GateOut) => Ok(LiftKind::Deliver),
            Some(Marked::Loading) => Ok(LiftKind::Load),
            Some(Marked::YardMove) => Ok(LiftKind::Relocate),
            _ => Err(Invalid(format!(
                "{} is no kind of move; write receive, discharge, relocate, load or deliver",
                quoted(text)
            ))),
        })
    }

    fn all_marked(&mut self, field: Field) -> Vec<Marked> {
        let mut found = Vec::new();
        for column in self.filled(field) {
            let text = text::narrow(self.row.text(column.index));
            let text = markers::spelt_out(&column.header, &text).map_or(text, Cow::Owned);
            let marked = markers::read(field, &text).or_else(|| markers::read_anywhere(&text));
            if marked.is_none() && markers::cargo_words(&text).is_empty() {
                let warning =
                    format!("{} under {} is not understood, so it says nothing", quoted(&text), quoted(&column.header));
                self.warn_once(column.index, &text, warning);
            }
            found.extend(marked.filter(|&marked| marked != Marked::Ours));
        }
        found
    }

    /// All that speaks against its being a full export, or an empty one where those are included.
    pub fn kinds(&mut self) -> Vec<Marked> {
        let mut found: Vec<Marked> = OF_WORDS.into_iter().flat_map(|field| self.all_marked(field)).collect();
        let is_empty = self.flag(Field::Empty) == Some(true) || self.flag(Field::Full) == Some(false);
        found.extend(is_empty.then_some(Marked::Empty));
        found.extend((self.flag(Field::Import) == Some(true)).then_some(Marked::Import));
        self.is_included_empty = self.options.include.empties && found.contains(&Marked::Empty);
        found.retain(|&kind| kind != Marked::Empty || !self.is_included_empty);
        found
    }

    /// `kinds` must have been read.
    pub fn is_included_empty(&self) -> bool {
        self.is_included_empty
    }

    pub fn is_cancelled(&mut self) -> bool {
        self.parse(Field::Cancelled, cells::is_cancelled) == Some(true)
    }

    /// A column that is named for full or empty boxes may have those words in place of yes and no.
    fn flag(&mut self, field: Field) -> Option<bool> {
        if field == Field::Full
            && let Some(column) = self.table.column(field).filter(|_| !self.has(field))
        {
            self.warn_once(
                column.index,
                "",
                format!("{} is blank, so the box was taken to be full", quoted(&column.header)),
            );
        }
        self.parse(field, |text| match markers::read(Field::Fullness, text) {
            Some(marked) if field != Field::Import => {
                Ok::<_, Invalid>((marked == Marked::Empty) == (field == Field::Empty))
            }
            _ => cells::mark(text),
        })
    }

    /// The cells that have this word for the row's cargo.
    pub(super) fn saying(&self, word: CargoWord) -> Vec<Cow<'a, str>> {
        let columns = OF_WORDS.into_iter().chain([Field::SizeType, Field::Length]).flat_map(|field| self.filled(field));
        let texts = columns.map(|column| text::narrow(self.row.text(column.index)));
        texts.filter(|text| markers::cargo_words(text).contains(&word)).collect()
    }
}
