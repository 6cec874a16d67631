//! Whether a row belongs in its list: by its kind of box, its voyage, and where it stands.

use std::collections::BTreeSet;

use super::Record;
use crate::import::table::header::{Column, Table};
use crate::import::table::markers::{self, Marked};
use crate::import::table::position::{self, Place};
use crate::import::table::{Field, cells};
use crate::import::{ImportError, OwnCall, sheet, text};
use crate::yard::{Bay, Row, Slot, Tier, quoted};

/// The reason of a row that is left out for it. Its detail is that block's name.
pub const OTHER_BLOCK: &str = "a box of another block";
/// What terminal systems write for a box that leaves by road or rail, or on no visit yet.
const NO_VESSEL: &str = "GEN_";

/// The columns by which a list's rows name the call that it is sent to.
pub struct Voyages<'a> {
    call: &'a OwnCall,
    columns: Vec<&'a Column>,
}

impl<'a> Voyages<'a> {
    /// A column in which no row names the call may use other codes for it, and so tells nothing.
    pub fn of(call: &'a OwnCall, tables: &'a [Table], warnings: &mut Vec<String>) -> Result<Vec<Self>, ImportError> {
        let mut all = Vec::new();
        let is_telling = |field| {
            let names = |table: &Table| {
                table
                    .column(field)
                    .is_some_and(|column| table.rows.iter().any(|row| names(call, column, row) == Some(true)))
            };
            tables.iter().any(names)
        };
        let telling: Vec<Field> =
            [Field::Vessel, Field::Voyage, Field::Call].into_iter().filter(|&field| is_telling(field)).collect();
        let mut strangers = BTreeSet::new();
        for table in tables {
            let voyages = Self { call, columns: telling.iter().filter_map(|&field| table.column(field)).collect() };
            let untold = table
                .column(Field::Voyage)
                .or(table.column(Field::Call))
                .filter(|_| telling.iter().all(|&field| field == Field::Vessel));
            if let Some(column) = untold {
                let stated = table.rows.iter().filter(|row| !voyages.is_other(row)).map(|row| row.text(column.index));
                strangers.extend(stated.filter(|text| text.contains(char::is_numeric)).map(str::to_uppercase));
            }
            all.push(voyages);
        }
        let (own, mut named) = (quoted(&call.voyage), strangers.iter().map(|voyage| quoted(voyage)));
        match (named.next(), named.next()) {
            (Some(one), Some(other)) => Err(ImportError::invalid(format!(
                "the list is for several voyages, such as {one} and {other}, and none is this call's {own}; send it to one of them, or keep only this call's rows"
            ))),
            (only, _) => {
                warnings.extend(only.map(|only| {
                    format!("the list names voyage {only}, which was taken to be this call's {own}; check it")
                }));
                Ok(all)
            }
        }
    }

    pub fn is_other(&self, row: &sheet::Row) -> bool {
        self.columns.iter().any(|column| names(self.call, column, row) == Some(false))
    }
}

fn names(call: &OwnCall, column: &Column, row: &sheet::Row) -> Option<bool> {
    let text = text::narrow(Some(row.text(column.index)).filter(|text| !cells::is_blank(text))?);
    Some(if column.field == Field::Vessel { call.has_vessel(&text) } else { call.has_voyage(text::whole(&text)) })
}

impl Record<'_> {
    /// What a marker's column says. A word that it does not know says nothing.
    pub fn marked(&mut self, field: Field) -> Option<Marked> {
        let mut found = None;
        for column in self.filled(field) {
            let text = text::narrow(self.row.text(column.index));
            let marked = markers::read(field, &text).or_else(|| markers::read_anywhere(&text));
            if marked.is_none() && matches!(field, Field::Category | Field::Fullness) {
                self.warn(format!(
                    "{} under {} is not understood, so the row was kept",
                    quoted(&text),
                    quoted(&column.header)
                ));
            }
            found = found.or(marked.filter(|&marked| marked != Marked::Ours));
        }
        found
    }

    /// Why the row is no full export box, if it says so.
    pub(in crate::import::table) fn why_no_export(&mut self) -> Option<&'static str> {
        let is_cancelled = self.parse(Field::Cancelled, cells::is_cancelled) == Some(true);
        let marked =
            || [Field::Status, Field::Category, Field::Fullness].into_iter().find_map(|field| self.marked(field));
        let reason = is_cancelled.then_some(Marked::Cancelled).or_else(marked).map(Marked::reason);
        reason.or((self.has(Field::Call) && !self.has(Field::Voyage) && self.visit().is_none())
            .then_some("a box for no vessel"))
    }

    /// The call that the box leaves on.
    pub fn visit(&mut self) -> Option<String> {
        self.name(Field::Call).filter(|visit| !visit.to_uppercase().starts_with(NO_VESSEL))
    }

    /// The block and the slot by a label, if that names a stack.
    pub fn labelled(&mut self, field: Field) -> Option<Place> {
        let (notation, own) = (self.options.notation.as_deref(), self.options.block.as_deref());
        self.parse(field, |text| position::label(text, notation, own))
    }

    /// Where the box stands, by its coordinates or its label. `None` after a fault.
    pub fn place(&mut self) -> Option<Place> {
        let (block, parts) = (self.name(Field::Block), [Field::Bay, Field::Row, Field::Tier]);
        if !self.has(Field::Position) && self.is_of_other_block(block.as_deref()) {
            return None;
        }
        let has_coordinates = parts.iter().any(|&field| self.has(field));
        let [bay, row, tier] =
            parts.map(|field| self.parse(field, |text| position::coordinate(text, field == Field::Row)));
        let slot =
            bay.zip(row).zip(tier).map(|((bay, row), tier)| Slot { bay: Bay(bay), row: Row(row), tier: Tier(tier) });
        match (self.labelled(Field::Position), slot) {
            (Some(Place::Stack(named, labelled)), _) => {
                if slot.is_some_and(|slot| slot != labelled) {
                    self.refuse(
                        Field::Position,
                        "the bay, row and tier columns give another slot; correct one of them",
                    );
                }
                Some(Place::Stack(named.or(block), labelled))
            }
            (_, Some(slot)) => Some(Place::Stack(block, slot)),
            (None, None) if has_coordinates || self.has(Field::Position) => None,
            _ => Some(Place::Elsewhere),
        }
    }

    /// Leaves the row out if it is.
    pub fn is_of_other_block(&mut self, block: Option<&str>) -> bool {
        let other =
            block.filter(|block| self.options.block.as_ref().is_some_and(|own| !own.eq_ignore_ascii_case(block)));
        if other.is_some() {
            self.skip(OTHER_BLOCK);
            self.skipped.iter_mut().for_each(|skipped| skipped.detail = other.map(String::from));
        }
        other.is_some()
    }

    pub fn is_skipped(&self) -> bool {
        self.skipped.is_some()
    }
}
