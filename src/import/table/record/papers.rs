//! What a row says of a box's papers.

use serde::Serialize;

use super::Record;
use crate::import::table::cells;
use crate::import::{Field, text};
use crate::yard::Body;

/// What a row does not say is `None`.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
pub struct PapersRow {
    pub customer: Option<String>,
    pub bill: Option<String>,
    pub any_of_bill: Option<bool>,
    pub holds: Option<Vec<String>>,
    pub line: Option<String>,
    /// Only of an empty.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub body: Option<Body>,
}

impl Record<'_> {
    pub fn papers(&mut self) -> PapersRow {
        PapersRow {
            customer: self.name(Field::Consignee).or_else(|| self.name(Field::Customer)),
            bill: self.name(Field::Bill),
            any_of_bill: self.parse(Field::AnyOfBill, cells::mark),
            holds: self.has(Field::Holds).then(|| self.holds()),
            line: self.name(Field::Line),
            body: self.body().filter(|_| self.is_included_empty),
        }
    }

    /// A cell names its holds. One that only says yes is a hold with its column's name.
    fn holds(&mut self) -> Vec<String> {
        let mut holds = Vec::new();
        for column in self.filled(Field::Holds) {
            let named = self.parse_in(column, |cell| match cells::mark(cell) {
                Ok(true) => text::name(&column.header).map(|name| vec![name]),
                Ok(false) => Ok(Vec::new()),
                Err(_) if cells::is_held(cell) == Some(false) => Ok(Vec::new()),
                Err(_) => cell.split([',', ';']).filter(|name| !name.trim().is_empty()).map(text::name).collect(),
            });
            holds.extend(named.into_iter().flatten());
        }
        holds
    }
}
