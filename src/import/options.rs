//! What a file cannot say about itself.

use std::collections::BTreeMap;

use chrono::{NaiveDateTime, TimeZone};
use chrono_tz::Tz;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{ColumnChoice, Field, Include, OwnCall, Remembered, text};
use crate::yard::{BayNumbers, ContainerNumber, Invalid, Port, Time, quoted};

pub const LOCODE_CHARS: usize = 5;

/// Whether `03/04/2026` is in April or in March, and whether `26-Mar-14` is in 2026.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[expect(clippy::enum_variant_names, reason = "the names are those of the setting")]
pub enum DateOrder {
    #[serde(alias = "dmy", alias = "day-first")]
    DayFirst,
    #[serde(alias = "mdy", alias = "month-first")]
    MonthFirst,
    #[serde(alias = "ymd", alias = "year-first")]
    YearFirst,
}

/// A block of this terminal, and how it names its slots.
#[derive(Debug, Clone)]
pub struct OwnBlock {
    pub id: String,
    pub notation: Option<String>,
    pub bay_numbers: BayNumbers,
}

/// The terminal's settings and the request's hints.
#[derive(Debug, Clone, Default)]
pub struct Options {
    /// The zone of times that state none. UTC by default.
    pub time_zone: Tz,
    /// The order of dates in a list where no date settles it.
    pub date_order: Option<DateOrder>,
    /// More header names, which win over the built-in ones.
    pub aliases: BTreeMap<String, Field>,
    /// What the sender says of columns now, and has said for earlier files. Both win over any name.
    pub columns: Vec<ColumnChoice>,
    pub remembered: Remembered,
    /// Refuses a container number with a wrong check digit or an unusual fourth letter.
    pub strict_numbers: bool,
    /// The only sheet to read. By default every visible sheet with the list's header is read.
    pub sheet: Option<String>,
    /// The ports that a list may name, so that one refusal covers these rows too. Empty allows any.
    pub ports: Vec<Port>,
    /// The call that a list is sent to. Rows for others are left out, and its departure helps to settle the years.
    pub call: Option<OwnCall>,
    /// For a list that is sent to no call: the open calls and their ports, by which columns are recognised.
    pub open_calls: Vec<OwnCall>,
    pub served_ports: Vec<Port>,
    /// The blocks of a stock list for the whole yard. Rows for others are left out.
    pub yard: Vec<OwnBlock>,
    /// The block that a stock list is sent to. Rows for others are left out.
    pub block: Option<String>,
    /// That block's notation for positions, if it is not the default, and how it numbers its bays.
    pub notation: Option<String>,
    pub bay_numbers: BayNumbers,
    /// The terminal's UN/LOCODE. Messages and events that name another are skipped.
    pub place: Option<Port>,
    /// The DCSA facility types that this terminal goes by, if not just that of a port terminal.
    pub facility_types: Vec<String>,
    pub include: Include,
}

impl Options {
    pub(super) fn known_calls(&self) -> impl Iterator<Item = &OwnCall> {
        self.call.iter().chain(&self.open_calls)
    }

    pub(super) fn known_ports(&self) -> impl Iterator<Item = &Port> {
        self.ports.iter().chain(&self.served_ports)
    }

    /// The known port that the text names: as it is, but for its punctuation or its country, or as in `Rotterdam (NLRTM)`.
    pub(super) fn known_port(&self, text: &str) -> Option<&Port> {
        let known = |port: Port| self.known_ports().find(|own| **own == port);
        let code = |text: &str| text::port_code(text).parse::<Port>().ok();
        let alike =
            || code(text).and_then(|port| self.known_ports().find(|own| code(own.as_str()).as_ref() == Some(&port)));
        let within = || {
            let mut named = text.split(|c: char| !c.is_alphanumeric()).filter_map(|word| known(word.parse().ok()?));
            named.next().filter(|_| named.next().is_none() && !text.contains(['/', ',', '>', '+']))
        };
        let by_its_end = || {
            let ends =
                |own: &&Port| own.as_str().len() == LOCODE_CHARS && own.as_str().get(2..) == Some(&text.to_uppercase());
            let mut ending = self.known_ports().filter(ends);
            let first = ending.next()?;
            ending.all(|other| other == first).then_some(first)
        };
        text.parse().ok().and_then(known).or_else(within).or_else(alike).or_else(by_its_end)
    }

    /// The yard's block of this name, or its only one for a row that names none.
    pub fn own_block(&self, name: Option<&str>) -> Option<&OwnBlock> {
        let Some(name) = name else { return self.yard.first().filter(|_| self.yard.len() == 1) };
        let alike = || self.yard.iter().find(|block| block.id.eq_ignore_ascii_case(name));
        self.yard.iter().find(|block| block.id == name).or_else(alike)
    }

    pub(super) fn facility_types(&self) -> impl Iterator<Item = &str> {
        self.facility_types.iter().map(String::as_str).chain(self.facility_types.is_empty().then_some("POTE"))
    }

    /// Why a move at this place is none of ours. A code that is no UN/LOCODE says nothing.
    pub(super) fn elsewhere(&self, code: &str) -> Option<String> {
        let (own, code) = (self.place.as_ref()?, code.parse::<Port>().ok()?);
        let named = code
            .as_str()
            .get(..LOCODE_CHARS)
            .filter(|named| named.bytes().take(2).all(|byte| byte.is_ascii_alphabetic()))?;
        (!own.as_str().starts_with(named))
            .then(|| format!("it is about {}, and this terminal is at {own}", quoted(code.as_str())))
    }

    /// A container number, and the warning that it deserves.
    pub(super) fn container(&self, text: &str) -> Result<(ContainerNumber, Option<String>), Invalid> {
        let number: ContainerNumber = text.parse()?;
        match number.doubt() {
            Some(doubt) if self.strict_numbers => Err(Invalid(doubt)),
            doubt => Ok((number, doubt)),
        }
    }

    /// The instant of a time on the terminal's clocks, and a warning if they showed it twice.
    pub(super) fn instant(&self, local: NaiveDateTime) -> Result<(Time, Option<String>), Invalid> {
        let zone = self.time_zone;
        let instants = zone.from_local_datetime(&local);
        let first = instants.earliest().ok_or_else(|| {
            Invalid(format!("the clocks in {zone} skip {local}; correct the time, or give its offset from UTC"))
        })?;
        let twice = || format!("the clocks in {zone} show {local} twice; the first was taken");
        Ok((first.to_utc(), instants.single().is_none().then(twice)))
    }
}
