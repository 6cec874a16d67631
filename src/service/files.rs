//! Booking lists, stock lists and histories that come as the terminal's own files.

use std::collections::{BTreeSet, HashSet};
use std::time::Duration;

use chrono_tz::Tz;
use serde::Deserialize;
use tokio::task::block_in_place;
use tokio::time::timeout;
use utoipa::IntoParams;

use super::bookings::{Amendment, BookingEntry};
use super::history::{HistoryRequest, HistoryView, PastArrivalRequest, PastCallRequest};
use super::input::{Stamp, Text, blank_is_none};
use super::stock::{StockBox, Stocked};
use super::workspace::CallState;
use super::{Code, Failure, Fault, Result, Service};
use crate::import::{self, CallIdentity, DateOrder, Field, FileKind, ImportError, List, Origin, Reading};
use crate::store;
use crate::store::calls::CallRecord;
use crate::yard::{Time, quoted};

/// Files that are parsed at once. The worst takes about 280 MB, and a core that the gate also wants.
pub(super) const FILES_AT_ONCE: usize = 2;
/// How long a file waits for its turn: that of a dozen of the worst.
const LONGEST_WAIT: Duration = Duration::from_secs(15);

/// What a list cannot say about itself.
#[derive(Debug, Default, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Hints {
    /// For a file: `dmy` or `mdy`, where no date in it settles the order. The default is the setting.
    #[param(value_type = Option<String>, example = "dmy")]
    pub date_order: Option<DateOrder>,
    /// For a file: the IANA zone of times that state none. The default is the setting.
    #[param(value_type = Option<String>, example = "Europe/Berlin")]
    pub time_zone: Option<Tz>,
    /// For a workbook: the only sheet to read.
    #[serde(default, deserialize_with = "blank_is_none")]
    #[param(value_type = Option<String>)]
    pub sheet: Option<Text>,
}

impl From<ImportError> for Failure {
    fn from(error: ImportError) -> Self {
        match error {
            ImportError::Unreadable(detail) => Code::Unreadable.because(detail),
            ImportError::TooLarge(detail) => Code::TooLarge.because(detail),
            ImportError::Invalid { detail, faults } => {
                let fault = |import::RowFault { origin, column, detail }| Fault {
                    sheet: origin.sheet,
                    row: origin.row,
                    column,
                    detail,
                };
                Failure { faults: faults.into_iter().map(fault).collect(), ..Code::InvalidValue.because(detail) }
            }
        }
    }
}

impl CallRecord {
    pub(super) fn identity(&self) -> CallIdentity {
        let Self { voyage, vessel, imo, call_sign, .. } = self.clone();
        CallIdentity { voyage: Some(voyage), vessel: Some(vessel), imo, call_sign }
    }
}

fn text(field: &str, value: &str) -> Result<Text> {
    Text::try_from(value.to_owned()).map_err(|invalid| Failure::invalid(field, invalid))
}

fn stamp(field: &str, time: Time) -> Result<Stamp> {
    Stamp::try_from(time).map_err(|invalid| Failure::invalid(field, invalid))
}

/// One refusal for all the bad rows, with the code of the first. A field of the API is traced back to its column.
fn refusal(reading: &Reading, mut faults: Vec<(&Origin, Failure)>) -> Failure {
    faults.sort_by_key(|&(origin, _)| (&origin.sheet, origin.row));
    let code = faults.first().map_or(Code::InvalidValue, |(_, failure)| failure.code);
    let in_file = |(origin, failure): (&Origin, Failure)| {
        let field: Option<Field> = failure.field.and_then(|field| serde_json::from_value(field.into()).ok());
        let sheets = reading.sheets.iter().filter(|sheet| sheet.name == origin.sheet || reading.sheets.len() == 1);
        let column = sheets.flat_map(|sheet| &sheet.columns).find(|column| Some(column.field) == field);
        origin.fault(column.map(|column| &*column.header), failure.detail)
    };
    Failure { code, ..ImportError::bad_rows(faults.into_iter().map(in_file).collect()).into() }
}

/// The values of all rows, unless any is bad.
fn all_rows<'a, T>(reading: &Reading, rows: impl Iterator<Item = (&'a Origin, Result<T>)>) -> Result<Vec<T>> {
    let (mut values, mut faults) = (Vec::new(), Vec::new());
    for (origin, row) in rows {
        match row {
            Ok(value) => values.push(value),
            Err(failure) => faults.push((origin, failure)),
        }
    }
    if faults.is_empty() { Ok(values) } else { Err(refusal(reading, faults)) }
}

fn booking_entry(row: &import::BookingEntry) -> Result<BookingEntry> {
    Ok(BookingEntry {
        reference: text("reference", &row.reference)?,
        customer: row.customer.as_deref().map(|name| text("customer", name)).transpose()?,
        port: row.port.clone(),
        weight_kg: row.weight,
        count: row.count,
        expected_at: row.expected_at.map(|time| stamp("expected_at", time)).transpose()?,
        expected_until: row.expected_until.map(|time| stamp("expected_until", time)).transpose()?,
        announced: row.containers.clone(),
        length_ft: Some(row.cargo.length),
        size_type: None,
        reefer: Some(row.cargo.reefer),
        imo_class: row.cargo.imo_class,
        out_of_gauge: Some(row.cargo.out_of_gauge),
    })
}

/// `calls` are the block's open ones. A voyage that none of them has goes in `strangers`, and its box stays.
fn stock_box(row: &import::StockBox, calls: &[CallRecord], strangers: &mut BTreeSet<String>) -> Result<StockBox> {
    let voyage = CallIdentity { voyage: row.voyage.clone(), ..CallIdentity::default() };
    let mut sailing = calls.iter().filter(|call| row.voyage.is_some() && voyage.matches(&call.identity()));
    let call = match (&row.call, sailing.next(), sailing.next()) {
        (Some(id), ..) | (None, Some(CallRecord { id, .. }), None) => Some(text("call", id)?),
        (None, Some(one), Some(other)) => {
            let detail = format!("calls {} and {} both have this voyage; add a Call column", one.id, other.id);
            return Err(Code::AmbiguousReference.because(detail).at("voyage"));
        }
        (None, None, _) => {
            strangers.extend(row.voyage.clone());
            None
        }
    };
    Ok(StockBox {
        number: row.number.clone(),
        bay: row.slot.bay,
        row: row.slot.row,
        tier: row.slot.tier,
        call,
        booking: None,
        port: row.port.clone(),
        weight_kg: row.weight,
        length_ft: Some(row.cargo.length),
        size_type: None,
        reefer: Some(row.cargo.reefer),
        imo_class: row.cargo.imo_class,
        out_of_gauge: Some(row.cargo.out_of_gauge),
    })
}

/// A list may cover the whole yard. One with no row for the block was sent to the wrong one.
fn keep_rows_of(block: &str, List { entries, reading }: &mut List<import::StockBox>) -> Result<()> {
    let is_elsewhere =
        |row: &mut import::StockBox| row.block.as_ref().is_some_and(|own| !own.eq_ignore_ascii_case(block));
    let elsewhere: Vec<_> = entries.extract_if(.., is_elsewhere).collect();
    let Some(other) = elsewhere.first().and_then(|row| row.block.as_deref()).map(quoted) else { return Ok(()) };
    if entries.is_empty() {
        let detail = format!("no row is for block {block}; send the list to a block that it names, such as {other}");
        return Err(Code::InvalidValue.because(detail));
    }
    reading.warnings.push(format!("rows for other blocks, such as {other}, were left out: {}", elsewhere.len()));
    Ok(())
}

fn past_arrival(voyage: &str, row: &import::PastArrival) -> Result<PastArrivalRequest> {
    text("voyage", voyage)?;
    Ok(PastArrivalRequest {
        customer: Some(text("customer", &row.customer)?),
        expected_at: row.expected_at.map(|time| stamp("expected_at", time)).transpose()?,
        expected_until: row.expected_until.map(|time| stamp("expected_until", time)).transpose()?,
        arrived_at: stamp("arrived_at", row.arrived_at)?,
    })
}

fn history_request(List { entries, reading }: &List<import::PastCall>) -> Result<HistoryRequest> {
    let rows = entries.iter().flat_map(|call| call.arrivals.iter().map(move |row| (&call.voyage, row)));
    let mut arrivals =
        all_rows(reading, rows.map(|(voyage, row)| (&row.origin, past_arrival(voyage, row))))?.into_iter();
    let past_call = |call: &import::PastCall| {
        let arrivals = arrivals.by_ref().take(call.arrivals.len()).collect();
        Ok(PastCallRequest { voyage: text("voyage", &call.voyage)?, arrivals })
    };
    Ok(HistoryRequest { calls: entries.iter().map(past_call).collect::<Result<_>>()? })
}

impl Service {
    pub(super) fn reading_options(&self, hints: &Hints) -> import::Options {
        import::Options {
            time_zone: hints.time_zone.unwrap_or(self.options.time_zone),
            date_order: hints.date_order.or(self.options.date_order),
            aliases: self.options.column_aliases.clone(),
            strict_numbers: self.options.strict_numbers,
            sheet: hints.sheet.clone().map(String::from),
            ..import::Options::default()
        }
    }

    /// Parses a file when its turn comes, on a thread that serves no other request meanwhile.
    pub(super) async fn parse<T>(&self, read: impl FnOnce() -> std::result::Result<T, ImportError>) -> Result<T> {
        let busy = |_| Code::Overloaded.because("too many files are being read; send this one again shortly");
        let _turn = timeout(LONGEST_WAIT, self.parsing.acquire()).await.map_err(busy)?;
        Ok(block_in_place(read)?)
    }

    async fn parse_list<T>(
        &self,
        file: &[u8],
        options: import::Options,
        read: fn(&[u8], &import::Options) -> std::result::Result<List<T>, ImportError>,
    ) -> Result<List<T>> {
        self.parse(|| match import::file_kind(file) {
            FileKind::Edifact => Err(ImportError::Unreadable("the file is EDIFACT; send it to POST /edi".into())),
            _ => read(file, &options),
        })
        .await
    }

    pub async fn import_bookings(
        &self,
        actor: &str,
        id: &str,
        file: &[u8],
        hints: &Hints,
        dry_run: bool,
    ) -> Result<Amendment> {
        let options = import::Options { ports: self.call(id).await?.rotation.ports, ..self.reading_options(hints) };
        let List { entries, reading } = self.parse_list(file, options, import::read_bookings).await?;
        let terms = |call: &CallState| {
            let rows =
                entries.iter().map(|row| (&row.origin, booking_entry(row).and_then(|entry| call.terms_of(&entry))));
            all_rows(&reading, rows)
        };
        let amendment = self.amend_with(actor, id, dry_run, terms).await?;
        Ok(Amendment { reading: Some(reading), ..amendment })
    }

    pub async fn import_stock(
        &self,
        actor: &str,
        block: &str,
        file: &[u8],
        hints: &Hints,
        dry_run: bool,
    ) -> Result<Stocked> {
        let mut db = self.store.reader().await?;
        let record = store::blocks::get(&mut db, block).await?;
        let notation = record.ok_or_else(|| Failure::not_found("block", block, "/blocks"))?.layout.notation;
        let calls = store::calls::around(&mut db, &[], &[block.to_owned()]).await?;
        drop(db);
        let options = import::Options { notation, ..self.reading_options(hints) };
        let mut list = self.parse_list(file, options, import::read_stock).await?;
        keep_rows_of(block, &mut list)?;

        let (List { entries, mut reading }, mut strangers) = (list, BTreeSet::new());
        let rows = entries.iter().map(|row| (&row.origin, stock_box(row, &calls, &mut strangers)));
        let boxes = block_in_place(|| all_rows(&reading, rows))?;
        let refuse = |faults: Vec<(usize, Failure)>| {
            refusal(&reading, faults.into_iter().map(|(index, failure)| (&entries[index].origin, failure)).collect())
        };
        let mut stocked = self.stock_with(actor, block, &boxes, dry_run, refuse).await?;
        // The reading has these already, with their rows.
        let doubts: HashSet<String> = boxes.iter().filter_map(|stock| stock.number.doubt()).collect();
        stocked.warnings.retain(|warning| !doubts.contains(warning));
        stocked.warnings.extend(strangers.iter().map(|voyage| {
            format!("no open call of the block has voyage {}, so its boxes are treated as staying", quoted(voyage))
        }));
        if entries.iter().any(|row| row.booking.is_some()) {
            reading.warnings.push("stock does not count against bookings, so their references were not kept".into());
        }
        Ok(Stocked { reading: Some(reading), ..stocked })
    }

    pub async fn import_history(
        &self,
        actor: &str,
        service: &str,
        file: &[u8],
        hints: &Hints,
        dry_run: bool,
    ) -> Result<HistoryView> {
        let list = self.parse_list(file, self.reading_options(hints), import::read_history).await?;
        let request = block_in_place(|| history_request(&list))?;
        let view = self.add_history(actor, service, &request, dry_run).await?;
        Ok(HistoryView { reading: Some(list.reading), ..view })
    }
}
