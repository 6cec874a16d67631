//! A row's dates and times.

use chrono::{NaiveDate, NaiveTime, TimeDelta};

use super::Record;
use crate::import::table::columns::Column;
use crate::import::table::date_order::Unclear;
use crate::import::table::{cells, dates};
use crate::import::{Field, text};
use crate::yard::{Invalid, Time, quoted};

impl Record<'_> {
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
        let (rule, mut is_unclear) = (self.dates, false);
        let date = self.parse(field, |text| {
            let no_date = || Invalid(format!("{} is not a date; write it as in 2026-03-13 08:00", quoted(text)));
            let written = dates::parse(text).ok_or_else(no_date)?;
            let date = rule.date(text, written).inspect_err(|why| is_unclear = matches!(why, Unclear::File(_)));
            date.map(|date| (date, written.clock)).map_err(|(Unclear::Cell(why) | Unclear::File(why))| why)
        });
        self.remarks.is_unclear |= is_unclear;
        date
    }

    /// The time of day, where it has a column of its own.
    fn clock(&mut self, field: Field) -> Option<dates::Clock> {
        let Column { index, header, clock_style, .. } = self.table.clock(field)?;
        let text = Some(self.row.text(*index)).filter(|text| !cells::is_blank(text))?;
        let clock = dates::clock(&text::narrow(text), *clock_style);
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
