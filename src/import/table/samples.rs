//! What each column of a sheet holds, to settle what a header means.

use super::cells::{self, bare_type, count, is_cancelled, mark, size, step};
use super::{dates, markers, position, special, weights};
use crate::import::sheet::Sheet;
use crate::import::unit::Unit;
use crate::import::{Field, Options, text};
use crate::yard::ContainerNumber;

/// Different values that are kept for a column: those of the title rows, and a sample.
const KEPT: usize = 80;
/// Those that are looked at. Enough to outvote a totals row and a typo.
const SAMPLED: usize = 20;

struct Seen<'a> {
    text: &'a str,
    times: usize,
    last_row: u32,
}

/// It looks at every row, since a log may have one dangerous box in thousands.
pub struct Samples<'a>(Vec<Vec<Seen<'a>>>);

/// Different values of one column, each with how often it stands there.
pub struct Sample(Vec<(String, usize)>);

impl<'a> Samples<'a> {
    pub fn of(sheet: &'a Sheet) -> Self {
        let mut columns: Vec<Vec<Seen>> = Vec::new();
        for row in &sheet.rows {
            columns.resize_with(columns.len().max(row.cells.len()), Vec::new);
            let open = row.cells.iter().zip(&mut columns).filter(|(_, seen)| seen.len() < KEPT);
            for (cell, seen) in open.filter(|(cell, _)| !cells::is_blank(&cell.text)) {
                match seen.iter_mut().rfind(|seen| seen.text == cell.text) {
                    Some(seen) => (seen.times, seen.last_row) = (seen.times + 1, row.number),
                    None => seen.push(Seen { text: &cell.text, times: 1, last_row: row.number }),
                }
            }
        }
        Self(columns)
    }

    pub fn width(&self) -> usize {
        self.0.len()
    }

    pub fn under(&self, row: u32, column: usize, header: &str) -> Sample {
        let below = self.0.get(column).into_iter().flatten().filter(|seen| seen.last_row > row && seen.text != header);
        Sample(
            below
                .take(SAMPLED)
                .map(|seen| (text::narrow(&text::shortened(seen.text)).into_owned(), seen.times))
                .collect(),
        )
    }
}

impl Sample {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Its value, if it has just one.
    pub fn only(&self) -> Option<&str> {
        self.0.first().filter(|_| self.0.len() == 1).map(|(text, _)| &**text)
    }

    /// The cells of which this holds.
    pub fn count(&self, holds: impl Fn(&str) -> bool) -> usize {
        self.0.iter().filter(|(text, _)| holds(text)).map(|(_, times)| times).sum()
    }

    pub fn most(&self, holds: impl Fn(&str) -> bool) -> bool {
        2 * self.count(holds) >= self.count(|_| true)
    }

    pub fn all(&self, holds: impl Fn(&str) -> bool) -> bool {
        self.0.iter().all(|(text, _)| holds(text))
    }
}

/// Whether the text could be a value of the field.
pub fn fits(field: Field, text: &str, options: &Options) -> bool {
    match field {
        Field::Reference
        | Field::Customer
        | Field::Port
        | Field::SecondPort
        | Field::Visit
        | Field::WorkQueue
        | Field::LoadPort
        | Field::Ignore
        | Field::Block
        | Field::Call
        | Field::Voyage
        | Field::Vessel
        | Field::Consignee
        | Field::Bill
        | Field::Holds
        | Field::Line
        | Field::OnwardCall
        | Field::InboundCall
        | Field::NextPort => true,
        Field::AnyOfBill => mark(text).is_ok(),
        Field::SizeType => size(text).is_ok() || bare_type(text).is_some(),
        Field::Length => size(text).is_ok(),
        Field::Vgm | Field::Weight | Field::TotalWeight | Field::MinWeight | Field::MaxWeight => {
            weights::is_amount(text)
        }
        Field::WeightUnit => Unit::named(text).is_some(),
        Field::Count => count(text).is_ok(),
        Field::Step => step(text).is_ok(),
        Field::ExpectedAt
        | Field::ExpectedUntil
        | Field::ArrivedAt
        | Field::DepartsAt
        | Field::MovedAt
        | Field::LoadedAt
        | Field::LoadsAt => dates::parse(text).is_some(),
        Field::Container => text.parse::<ContainerNumber>().is_ok(),
        Field::Reefer | Field::Power | Field::Temperature => special::is_running(field, text).is_ok(),
        Field::NotRunning => mark(text).is_ok() || special::is_running(Field::Reefer, text).is_ok(),
        Field::OutOfGauge => special::overhangs(text).is_ok(),
        Field::ImoClass => mark(text) == Ok(false) || special::hazard(text).is_ok(),
        Field::Dangerous => mark(text).is_ok() || special::hazard(text).is_ok(),
        Field::UnNumber => special::has_un_number(text).is_ok(),
        Field::Empty | Field::Full | Field::Import => {
            mark(text).is_ok() || markers::read(Field::Fullness, text).is_some()
        }
        Field::Kind => markers::is_understood(text),
        // A history names the yard's cranes too, and "QC" may be a check of quality.
        Field::Queue => {
            let is_of_the_yard = ["RTG", "RMG", "ASC", "YC"].iter().any(|kind| text.to_uppercase().starts_with(kind));
            !is_of_the_yard && (text.contains(char::is_numeric) || mark(text).is_err())
        }
        Field::Cell => position::cell(text).is_ok(),
        Field::ShipBay | Field::ShipRow | Field::ShipTier => cells::whole_number(text).is_some(),
        Field::Cancelled => is_cancelled(text).is_ok(),
        Field::Bay | Field::Row | Field::Tier => position::coordinate(text, field == Field::Row).is_ok(),
        Field::Position | Field::FromPosition | Field::ToPosition => position::is_one(text, options),
        Field::Direction | Field::Category | Field::Fullness | Field::Status | Field::TransitState => {
            markers::read(field, text).is_some()
        }
    }
}
