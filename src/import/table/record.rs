//! One row of data, read field by field. A bad cell is noted and gives nothing, so one pass finds every fault.

use std::borrow::Cow;
use std::collections::BTreeSet;

use chrono::{NaiveDate, NaiveTime, TimeDelta};

use super::header::{Column, Table};
use super::weights::Unit;
use super::{Field, Layout, cells, dates, position, weights};
use crate::import::{DateOrder, Options, Origin, RowFault, sheet, text};
use crate::yard::{
    Bay, Cargo, ContainerNumber, ImoClass, Invalid, Port, Row, SizeType, Slot, Tier, Time, Weight, quoted,
};

/// The order of a file's dates, and the cell that proved it.
pub struct DateRule {
    pub order: Option<DateOrder>,
    pub proof: String,
}

/// What the rows so far have given rise to.
#[derive(Default)]
pub struct Remarks {
    pub faults: Vec<RowFault>,
    pub warnings: Vec<String>,
    pub units: BTreeSet<(Field, Unit)>,
}

pub struct Record<'a> {
    table: &'a Table<'a>,
    row: &'a sheet::Row,
    layout: &'a Layout,
    options: &'a Options,
    dates: &'a DateRule,
    remarks: &'a mut Remarks,
    skipped: Option<&'static str>,
}

impl<'a> Record<'a> {
    pub(super) fn new(
        table: &'a Table,
        row: &'a sheet::Row,
        layout: &'a Layout,
        options: &'a Options,
        dates: &'a DateRule,
        remarks: &'a mut Remarks,
    ) -> Self {
        Self { table, row, layout, options, dates, remarks, skipped: None }
    }

    pub fn origin(&self) -> Origin {
        self.table.origin(self.row)
    }

    pub fn refuse(&mut self, field: Field, detail: impl Into<String>) {
        let column = self.table.column(field).map(|column| column.header.as_str());
        self.remarks.faults.push(self.origin().fault(column, detail));
    }

    pub fn refuse_row(&mut self, detail: impl Into<String>) {
        self.remarks.faults.push(self.origin().fault(None, detail));
    }

    pub fn warn(&mut self, warning: impl std::fmt::Display) {
        self.remarks.warnings.push(format!("{}: {warning}", self.origin()));
    }

    pub fn skip(&mut self, reason: &'static str) {
        self.skipped = Some(reason);
    }

    pub(super) fn skipped(&self) -> Option<&'static str> {
        self.skipped
    }

    /// Notes a fault for each required value that the row lacks.
    pub fn check_required(&mut self) {
        for group in self.layout.required {
            if group.iter().all(|&field| !self.has(field)) {
                let field = group.iter().copied().find(|&field| self.table.column(field).is_some()).unwrap_or(group[0]);
                self.refuse(field, "the cell has no value; fill it in, or remove the row");
            }
        }
    }

    pub fn has(&self, field: Field) -> bool {
        self.raw(field).is_some()
    }

    fn raw(&self, field: Field) -> Option<&'a str> {
        Some(self.row.text(self.table.column(field)?.index)).filter(|text| !cells::is_blank(text))
    }

    fn parse<T>(&mut self, field: Field, parse: impl FnOnce(&str) -> Result<T, Invalid>) -> Option<T> {
        let raw = self.raw(field)?;
        // A name keeps the brackets and commas of its own script.
        let text = if field == Field::Customer { Cow::Borrowed(raw) } else { text::narrow(raw) };
        let value = match cells::is_error(raw) {
            true => Err(Invalid(format!("{} is a spreadsheet error; correct the formula", quoted(raw)))),
            false => parse(&text),
        };
        value.map_err(|cause| self.refuse(field, cause.0)).ok()
    }

    /// A reference, a customer, a voyage or another id.
    pub fn name(&mut self, field: Field) -> Option<String> {
        self.parse(field, |text| {
            if text.contains("E+") && text.replace(',', ".").parse::<f64>().is_ok() {
                let shown = quoted(text);
                return Err(Invalid(format!("{shown} has lost digits in a spreadsheet; format the column as text")));
            }
            text::name(text::whole(text))
        })
    }

    pub fn port(&mut self) -> Option<Port> {
        let allowed = &self.options.ports;
        self.parse(Field::Port, |text| {
            // As in `Rotterdam (NLRTM)`.
            let words = text.split(|c: char| !c.is_alphanumeric()).filter_map(|word| word.parse::<Port>().ok());
            if let [only] = &words.filter(|word| allowed.contains(word)).collect::<Vec<_>>()[..]
                && !text.contains(['/', ',', '>', '+'])
            {
                return Ok(only.clone());
            }
            let port: Port = text.parse()?;
            if allowed.is_empty() || allowed.contains(&port) {
                return Ok(port);
            }
            let rotation = allowed.iter().map(Port::as_str).collect::<Vec<_>>().join(", ");
            Err(Invalid(format!("{port} is not a port of this call; use one of {rotation}, or add it to the call")))
        })
    }

    pub fn container(&mut self) -> Option<ContainerNumber> {
        let options = self.options;
        let (number, doubt) = self.parse(Field::Container, |text| options.container(text))?;
        doubt.into_iter().for_each(|doubt| self.warn(doubt));
        Some(number)
    }

    /// The boxes that the row stands for: its quantity, the 2 of `2 x 40HC`, or else one.
    pub fn count(&mut self) -> Option<u32> {
        let of_size = |field| cells::size(&text::narrow(self.raw(field)?)).ok()?.1;
        let in_size = of_size(Field::SizeType).or_else(|| of_size(Field::Length));
        if self.has(Field::Count) {
            let count = self.parse(Field::Count, cells::count)?;
            if in_size.is_some_and(|other| other != count) {
                self.refuse(Field::Count, "the size-type states another quantity; correct one of them");
            }
            return Some(count);
        }
        if in_size.is_none() && self.table.column(Field::Count).is_some() && !self.has(Field::Container) {
            self.refuse(Field::Count, "the cell has no value; give the number of boxes");
            return None;
        }
        in_size.or(Some(1))
    }

    pub fn cargo(&mut self) -> Option<Cargo> {
        let size = self.size();
        // Some lists put the set point where others put a mark.
        let is_set_point = |text: &str| cells::is_temperature(text).then_some(true);
        let marked =
            self.parse(Field::Reefer, |text| cells::mark(text).or_else(|cause| is_set_point(text).ok_or(cause)));
        let cooled = self.raw(Field::Temperature).is_some_and(|text| cells::is_temperature(&text::narrow(text)));
        let (imo_class, out_of_gauge) = (self.imo_class(), self.mark(Field::OutOfGauge) == Some(true));
        size.map(|size| Cargo {
            length: size.length,
            reefer: marked.unwrap_or(size.reefer || cooled) || size.reefer,
            imo_class,
            out_of_gauge,
        })
    }

    /// One column may hold the whole size-type, or one the length and another the type.
    pub fn size(&mut self) -> Option<SizeType> {
        let length = self.parse(Field::Length, cells::size).map(|(size, _)| size);
        let bare_type = self.raw(Field::SizeType).and_then(|text| cells::type_is_reefer(&text::narrow(text)));
        if let Some(reefer) = bare_type.filter(|_| self.has(Field::Length)) {
            return length.map(|size| SizeType { reefer: reefer || size.reefer, ..size });
        }
        let coded = self.parse(Field::SizeType, cells::size).map(|(size, _)| size);
        if let Some((stated, coded)) = length.zip(coded).filter(|(stated, coded)| stated.length != coded.length) {
            let (stated, coded) = (stated.length.feet(), coded.length.feet());
            self.refuse(
                Field::SizeType,
                format!("this is a {coded} ft box, but its length says {stated}; correct one"),
            );
        }
        coded.or(length)
    }

    fn imo_class(&mut self) -> Option<ImoClass> {
        let (mut classes, mut marked) = (Vec::new(), false);
        for field in [Field::ImoClass, Field::Dangerous] {
            // Under "Dangerous", 1 means yes. Under "IMO class" it means explosives.
            let read = self.parse(field, |text| match (cells::mark(text), cells::imo_classes(text)) {
                (Ok(mark), classes) if field == Field::Dangerous || classes.is_err() => Ok((mark, Vec::new())),
                (_, classes) => classes.map(|classes| (true, classes)),
            });
            let (mark, found) = read.unwrap_or_default();
            marked |= mark;
            classes.extend(found);
        }
        match classes.first() {
            Some(first) if classes.iter().any(|other| other != first) => {
                self.warn(format!("the goods are of several IMO classes, and count as class {first}"));
            }
            None if marked => self.warn("the goods are dangerous but have no IMO class, and count as class 9"),
            _ => {}
        }
        classes.first().copied().or(marked.then_some(ImoClass::MISCELLANEOUS))
    }

    /// The weight of one of the row's `boxes`.
    pub fn weight(&mut self, boxes: u32) -> Option<Weight> {
        let stated = [Field::Vgm, Field::Weight, Field::TotalWeight].into_iter().filter(|&field| self.has(field));
        // Exports write 0 for a box that is not weighed yet.
        let field = stated.min_by_key(|&field| self.raw(field).map(text::whole) == Some("0"))?;
        let column = self.table.column(field)?;
        let unit = self.unit(column);
        let (is_number, boxes) =
            (self.row.cells[column.index].is_number, if field == Field::TotalWeight { boxes } else { 1 });
        let (weight, unit) = self.parse(field, |text| weights::parse(text, is_number, unit, boxes))?;
        self.remarks.units.insert((field, unit));
        Some(weight)
    }

    fn unit(&mut self, column: &Column) -> Option<Unit> {
        let unknown = |text: &str| Invalid(format!("{} is not a unit of weight; write kg, t or lb", quoted(text)));
        self.parse(Field::WeightUnit, |text| Unit::named(text).ok_or_else(|| unknown(text))).or(column.unit)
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

    pub fn step(&mut self) -> Option<u32> {
        self.parse(Field::Step, cells::step)
    }

    pub fn mark(&mut self, field: Field) -> Option<bool> {
        self.parse(field, cells::mark)
    }

    /// The block, if the row names it, and the slot.
    pub fn position(&mut self) -> Option<(Option<String>, Slot)> {
        let (block, notation) = (self.name(Field::Block), self.options.notation.as_deref());
        let parts = [Field::Bay, Field::Row, Field::Tier];
        let [bay, row, tier] =
            parts.map(|field| self.parse(field, |text| position::coordinate(text, field == Field::Row)));
        let slot =
            bay.zip(row).zip(tier).map(|((bay, row), tier)| Slot { bay: Bay(bay), row: Row(row), tier: Tier(tier) });
        let Some((named, labelled)) = self.parse(Field::Position, |text| position::label(text, notation)) else {
            return slot.map(|slot| (block, slot));
        };
        if slot.is_some_and(|slot| slot != labelled) {
            self.refuse(Field::Position, "the bay, row and tier columns give another slot; correct one of them");
        }
        Some((named.or(block), labelled))
    }

    /// Why the row is not a full export box coming in, if one of its columns says so.
    pub fn other_move(&self) -> Option<&'static str> {
        let reasons =
            [(Field::Direction, "a gate-out"), (Field::Category, "an import"), (Field::Fullness, "an empty box")];
        let says_no = |field| self.raw(field).and_then(|text| cells::is_export_arrival(field, text)) == Some(false);
        reasons.into_iter().find(|&(field, _)| says_no(field)).map(|(_, reason)| reason)
    }

    pub fn time(&mut self, field: Field) -> Option<Time> {
        let (date, clock) = self.date(field)?;
        let clock = self.clock(field).or(clock);
        self.instant(field, date, clock.map_or(TimeDelta::zero(), |clock| clock.time), clock)
    }

    /// The expected time, and the end of its window: from a column of its own, or from `08:00-12:00`.
    pub fn window(&mut self) -> (Option<Time>, Option<Time>) {
        let (start, end) = (Field::ExpectedAt, Field::ExpectedUntil);
        let Some((date, clock)) = self.date(start) else { return (None, self.time(end)) };
        let clock = self.clock(start).or(clock);
        let from = self.instant(start, date, clock.map_or(TimeDelta::zero(), |clock| clock.time), clock);
        let until = if self.has(end) {
            self.time(end)
        } else {
            let time = self.clock(end).map(|clock| clock.time).or(clock.and_then(|clock| clock.until));
            // A night shift ends on the next day.
            let next_day = |time| TimeDelta::days(clock.is_some_and(|clock| time < clock.time).into());
            time.and_then(|time| self.instant(start, date, time + next_day(time), clock))
        };
        if from.zip(until).is_some_and(|(from, until)| until < from) {
            self.refuse(end, "the window ends before it starts; correct one of its times");
        }
        (from, until)
    }

    fn date(&mut self, field: Field) -> Option<(NaiveDate, Option<dates::Clock>)> {
        let rule = self.dates;
        self.parse(field, |text| {
            let fault = |cause: &str| Invalid(format!("{} {cause}", quoted(text)));
            let written = dates::parse(text).ok_or_else(|| fault("is not a date; write it as in 2026-03-13 08:00"))?;
            let date = match rule.order {
                Some(DateOrder::DayFirst) => written.day_first,
                Some(DateOrder::MonthFirst) => written.month_first,
                None if written.day_first == written.month_first => written.day_first,
                None => {
                    return Err(fault(
                        "can be read day first or month first, and no other date settles it; set date_order to \
                         dmy or mdy, or write dates as in 2026-03-13",
                    ));
                }
            };
            let mixed = || fault(&format!("has day and month in another order than {}; use one order", rule.proof));
            Ok((date.ok_or_else(mixed)?, written.clock))
        })
    }

    /// The time of day, where it has a column of its own.
    fn clock(&mut self, field: Field) -> Option<dates::Clock> {
        let Column { index, header, .. } = self.table.clock(field)?;
        let text = Some(self.row.text(*index)).filter(|text| !cells::is_blank(text))?;
        let clock = dates::clock(&text::narrow(text));
        if clock.is_none() {
            let detail = format!("{} is not a time of day; write it as in 08:30", quoted(text));
            self.remarks.faults.push(self.origin().fault(Some(header), detail));
        }
        clock
    }

    fn instant(&mut self, field: Field, date: NaiveDate, time: TimeDelta, clock: Option<dates::Clock>) -> Option<Time> {
        let local = date.and_time(NaiveTime::MIN) + time;
        let is_utc = self.table.columns.iter().any(|column| column.field == field && column.is_utc);
        if let Some(offset) = clock.and_then(|clock| clock.offset).or(is_utc.then_some(TimeDelta::zero())) {
            return Some((local - offset).and_utc());
        }
        let (time, twice) = self.options.instant(local).map_err(|cause| self.refuse(field, cause.0)).ok()?;
        twice.into_iter().for_each(|twice| self.warn(twice));
        Some(time)
    }
}
