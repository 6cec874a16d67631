//! A row's weights.

use super::Record;
use crate::import::table::columns::Column;
use crate::import::table::{cells, weights};
use crate::import::unit::Unit;
use crate::import::{Field, text};
use crate::yard::{Invalid, Weight, quoted};

impl Record<'_> {
    /// The weight of one of the row's `boxes`.
    pub fn weight(&mut self, boxes: u32) -> Option<Weight> {
        let stated = [Field::Vgm, Field::Weight, Field::TotalWeight].into_iter().filter(|&field| self.has(field));
        let field = stated.min_by_key(|&field| self.is_unweighed(field))?;
        let column = self.table.column(field)?;
        let unit = self.unit(column);
        // A total that is merged over rows is that of them all, and each is one box.
        let rows = self.rows_sharing(column);
        if field == Field::TotalWeight && rows > 1 && boxes > 1 {
            self.refuse(field, "the total is merged over rows of several boxes; give each row its own");
        }
        let (is_number, boxes) =
            (self.row.cells[column.index].is_number, if field == Field::TotalWeight { boxes * rows } else { 1 });
        let (weight, unit) = self.parse(field, |text| weights::parse(text, is_number, unit, boxes))?;
        self.remarks.units.insert((field, unit));
        Some(weight)
    }

    /// Exports write 0 for a box that is not weighed yet, and under "VGM" may only say how it was.
    fn is_unweighed(&self, field: Field) -> bool {
        self.raw(field)
            .is_none_or(|raw| text::whole(raw) == "0" || (field == Field::Vgm && cells::is_weighing_flag(raw)))
    }

    /// For a list that can do without it.
    pub fn weight_if_known(&mut self) -> Option<Weight> {
        if self.is_unweighed(Field::Vgm) && self.is_unweighed(Field::Weight) { None } else { self.weight(1) }
    }

    fn unit(&mut self, column: &Column) -> Option<Unit> {
        let unknown = |text: &str| Invalid(format!("{} is not a unit of weight; write kg, t or lb", quoted(text)));
        let stated = self.parse(Field::WeightUnit, |text| Unit::named(text).ok_or_else(|| unknown(text)));
        self.row.cells[column.index].unit.or(stated).or(column.unit)
    }

    /// The least and the most kilograms that a slot takes.
    pub fn weight_range(&mut self) -> [Option<u32>; 2] {
        [Field::MinWeight, Field::MaxWeight].map(|field| {
            let column = self.table.column(field).filter(|_| self.has(field))?;
            let (unit, is_number) = (self.unit(column), self.row.cells[column.index].is_number);
            let (weight, unit) = self.parse(field, |text| weights::bound(text, is_number, unit))??;
            self.remarks.units.insert((field, unit));
            Some(weight.kg())
        })
    }
}
