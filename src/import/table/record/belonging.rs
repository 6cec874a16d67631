//! Whether a row belongs in its list: by its kind of box, its voyage, and where it stands.

use std::collections::BTreeSet;

use super::Record;
use crate::import::table::cells;
use crate::import::table::columns::{Column, Table};
use crate::import::table::markers::{self, Marked};
use crate::import::table::position::{self, Place};
use crate::import::{Field, ImportError, OwnCall, sheet, text};
use crate::yard::{Bay, Row, ShipCell, Slot, Tier, quoted};

/// The reason of a row that is left out for it. Its detail is that block's name.
pub const OTHER_BLOCK: &str = "a box of another block";
/// What terminal systems write for a box that leaves by road or rail, or on no visit yet.
const NO_VESSEL: &str = "GEN_";

/// The rows that show how a list names its queues.
const SAMPLED_ROWS: usize = 2_000;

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
    /// Why the row is no full export box, if it says so.
    pub(in crate::import::table) fn why_no_export(&mut self) -> Option<&'static str> {
        let reason = self
            .is_cancelled()
            .then_some(Marked::Cancelled)
            .or_else(|| self.kinds().first().copied())
            .map(Marked::reason);
        reason.or((self.has(Field::Call) && !self.has(Field::Voyage) && self.visit().is_none())
            .then_some("a box for no vessel"))
    }

    /// Whether the row's queue is named for discharging, or it goes to the yard or to a truck. `02A-D` is such a name
    /// only beside one like `02B-L`, since `D` may also be the deck.
    pub fn is_of_a_discharge(&self) -> bool {
        let is_lettered = |text: &str, letter: char| {
            text.rsplit_once(['-', '_', ' ']).is_some_and(|(_, last)| last.len() == 1 && last.starts_with(letter))
        };
        let is_named_so = |column: &Column| {
            let name = self.row.text(column.index);
            let others = self.table.rows.iter().take(SAMPLED_ROWS).map(|row| row.text(column.index));
            markers::names_a_discharge(name)
                || (is_lettered(name, 'D') && others.clone().any(|other| is_lettered(other, 'L')))
        };
        self.filled(Field::WorkQueue).chain(self.filled(Field::Queue)).any(is_named_so)
            || self.raw(Field::Cell).is_some_and(|to| to.starts_with("Y-") || to.starts_with("T-"))
    }

    /// The call that the box leaves on.
    pub fn visit(&mut self) -> Option<String> {
        self.vessel_visit(Field::Call)
    }

    pub fn vessel_visit(&mut self, field: Field) -> Option<String> {
        self.name(field).filter(|visit| !visit.to_uppercase().starts_with(NO_VESSEL))
    }

    /// The block and the slot by a label, if that names a stack.
    pub fn labelled(&mut self, field: Field) -> Option<Place> {
        let options = self.options;
        let block = self.raw(Field::Block).map(text::whole);
        self.parse(field, |text| position::read(text, options, block))
    }

    /// Its place in the ship, from one column or from three.
    pub fn cell(&mut self) -> Option<ShipCell> {
        let parts = [Field::ShipBay, Field::ShipRow, Field::ShipTier];
        if self.has(Field::Cell) || !parts.iter().any(|&field| self.has(field)) {
            return self.parse(Field::Cell, position::cell);
        }
        let [bay, row, tier] = parts.map(|field| cells::whole_number(&text::narrow(self.raw(field)?)));
        let cell = bay.zip(row).zip(tier).and_then(|((bay, row), tier)| ShipCell::new(bay, row, tier));
        if cell.is_none() {
            self.refuse(
                Field::ShipBay,
                "its bay, row and tier are no ship's cell; give all three, as in 14, 01 and 82",
            );
        }
        cell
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
                if slot.is_some_and(|slot| slot != labelled) && !self.is_our_own_export() {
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

    /// Whether the file is a block's state as this service writes it. Its `bay` is then the 20 ft position, however the
    /// block's labels number their bays.
    pub fn is_our_own_export(&self) -> bool {
        ["bay", "weight_class", "length_ft"].iter().all(|name| self.table.headers.iter().any(|header| header == name))
    }

    /// Leaves the row out if it is.
    pub fn is_of_other_block(&mut self, block: Option<&str>) -> bool {
        let is_other = |block: &&str| match &self.options.block {
            Some(own) => !own.eq_ignore_ascii_case(block),
            None => !self.options.yard.is_empty() && self.options.own_block(Some(block)).is_none(),
        };
        let other = block.filter(is_other);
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
