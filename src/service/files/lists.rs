//! Booking lists, stock lists, stow plans and histories that come as the terminal's own files.

use std::collections::{BTreeSet, HashSet};

use tokio::task::block_in_place;

use super::Hints;
use crate::forecast::{PastArrival, Stowing};
use crate::import::{self, Field, FileKind, ImportError, List, OTHER_BLOCK, Origin, OwnCall, Reading};
use crate::service::Service;
use crate::service::actor::Actor;
use crate::service::blocks::stock::{StockOptions, Stocked};
use crate::service::calls::bookings::{Amendment, checked};
use crate::service::calls::history::HistoryView;
use crate::service::calls::stow_plan::StowPlanView;
use crate::service::input::{Stamp, Text};
use crate::store;
use crate::terminal::{CallRecord, Claimed, Code, Declared, Failure, Result, Stated, Stock, Terms};
use crate::yard::{Block, ContainerNumber, StowPlan, Time, quoted, spelt};

fn text(field: &str, value: &str) -> Result<String> {
    Text::try_from(value.to_owned()).map(String::from).map_err(|invalid| Failure::invalid(field, invalid))
}

fn stamp(field: &str, time: Time) -> Result<Time> {
    Stamp::try_from(time).map(Stamp::time).map_err(|invalid| Failure::invalid(field, invalid))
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

fn terms_of(row: &import::BookingEntry) -> Result<Terms> {
    Ok(Terms {
        reference: text("reference", &row.reference)?,
        customer: row.customer.as_deref().map(|name| text("customer", name)).transpose()?,
        port: row.port.clone(),
        weight_kg: row.weight,
        count: row.count,
        expected_at: row.expected_at.map(|time| stamp("expected_at", time)).transpose()?,
        expected_until: row.expected_until.map(|time| stamp("expected_until", time)).transpose()?,
        announced: row.containers.clone(),
        cargo: row.cargo,
    })
}

/// `calls` are those that a box here can be for. A voyage that none of them has goes in `strangers`, and its box stays.
fn stock_box(
    row: &import::StockBox,
    reading: &Reading,
    calls: &[OwnCall],
    strangers: &mut BTreeSet<String>,
) -> Result<Stock> {
    let named = row.call.as_deref().and_then(|id| spelt(id, calls.iter().map(|call| &*call.id)));
    let mut sailing =
        calls.iter().filter(|call| [&row.call, &row.voyage].into_iter().flatten().any(|text| call.has_voyage(text)));
    let call = match (named, sailing.next(), sailing.next()) {
        (Some(id), ..) => Some(id.to_owned()),
        (None, Some(only), None) => Some(only.id.clone()),
        (None, Some(one), Some(other)) => {
            let detail = format!("calls {} and {} both have this voyage; add a Call column", one.id, other.id);
            return Err(Code::AmbiguousReference.because(detail).at("voyage"));
        }
        (None, None, _) => {
            strangers.extend(row.call.clone().or(row.voyage.clone()));
            None
        }
    };
    // A file denies a special need only where it has a column for it.
    let states = |field| reading.sheets.iter().flat_map(|sheet| &sheet.columns).any(|column| column.field == field);
    let mut stated = Stated::from(row.cargo);
    stated
        .reefer
        .take_if(|reefer| !*reefer && ![Field::Reefer, Field::Power, Field::NotRunning].into_iter().any(states));
    stated.out_of_gauge.take_if(|out_of_gauge| !*out_of_gauge && !states(Field::OutOfGauge));
    let booking = row.booking.as_deref().map(|reference| text("reference", reference)).transpose()?;
    let declared = Declared { number: row.number.clone(), booking, port: row.port.clone(), weight: row.weight, stated };
    Ok(Stock { declared, slot: row.slot, call })
}

/// Drops the doubts about numbers, which the reading has already, with their rows.
fn once_only<'a>(warnings: &mut Vec<String>, numbers: impl Iterator<Item = &'a ContainerNumber>) {
    let doubts: HashSet<String> = numbers.filter_map(ContainerNumber::doubt).collect();
    warnings.retain(|warning| !doubts.contains(warning));
}

/// A list may cover the whole yard. One with no row for the block was sent to the wrong one.
fn check_block(block: &str, List { entries, reading }: &mut List<import::StockBox>) -> Result<()> {
    let mut skipped = reading.sheets.iter().flat_map(|sheet| &sheet.skipped_rows);
    let other = skipped.find(|row| row.reason == OTHER_BLOCK).and_then(|row| row.detail.as_deref());
    let Some(other) = other.map(quoted) else { return Ok(()) };
    if entries.is_empty() {
        let detail = format!("no row is for block {block}; send the list to a block that it names, such as {other}");
        return Err(Code::InvalidValue.because(detail));
    }
    reading
        .warnings
        .push(format!("rows for other blocks, such as {other}, were left out: {}", reading.left_out[OTHER_BLOCK]));
    Ok(())
}

fn past_arrival(voyage: &str, row: &import::PastArrival) -> Result<PastArrival> {
    text("voyage", voyage)?;
    Ok(PastArrival {
        customer: text("customer", &row.customer)?,
        expected_at: row.expected_at.map(|time| stamp("expected_at", time)).transpose()?,
        expected_until: row.expected_until.map(|time| stamp("expected_until", time)).transpose()?,
        arrived_at: stamp("arrived_at", row.arrived_at)?,
    })
}

fn past_calls(List { entries, reading }: &List<import::PastCall>) -> Result<Vec<(String, Vec<PastArrival>)>> {
    let rows = entries.iter().flat_map(|call| call.arrivals.iter().map(move |row| (&call.voyage, row)));
    let mut arrivals =
        all_rows(reading, rows.map(|(voyage, row)| (&row.origin, past_arrival(voyage, row))))?.into_iter();
    Ok(entries
        .iter()
        .map(|call| (call.voyage.clone(), arrivals.by_ref().take(call.arrivals.len()).collect()))
        .collect())
}

impl Service {
    async fn options_for_call(&self, id: &str, hints: &Hints) -> Result<import::Options> {
        let call = store::calls::get(&mut *self.store.reader().await?, id).await?;
        let call = call.ok_or_else(|| Failure::not_found("call", id, "/calls"))?;
        Ok(import::Options { call: Some(call.as_own()), ports: call.rotation.ports, ..self.reading_options(hints) })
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
        actor: &Actor,
        id: &str,
        file: &[u8],
        hints: &Hints,
        dry_run: bool,
    ) -> Result<Amendment> {
        let options = self.options_for_call(id, hints).await?;
        let List { entries, reading } = self.parse_list(file, options, import::read_bookings).await?;
        let terms = |call: &CallRecord| {
            let rows = entries.iter().map(|row| (&row.origin, terms_of(row).and_then(|terms| checked(call, terms))));
            all_rows(&reading, rows)
        };
        let mut amendment = self.amend_with(actor, id, dry_run, terms).await?;
        once_only(&mut amendment.warnings, entries.iter().flat_map(|row| &row.containers));
        Ok(Amendment { reading: Some(reading), ..amendment })
    }

    pub async fn import_stock(
        &self,
        actor: &Actor,
        block: &str,
        file: &[u8],
        hints: &Hints,
        how: StockOptions,
    ) -> Result<Stocked> {
        let mut db = self.store.reader().await?;
        let record = store::blocks::get(&mut db, block).await?;
        let Block { notation, bay_numbers, .. } =
            record.ok_or_else(|| Failure::not_found("block", block, "/blocks"))?.layout;
        let mut calls = store::calls::around(&mut db, &[], &[block.to_owned()]).await?;
        // An inventory may find a box that belongs in another block.
        let others = if how.replace { store::calls::open(&mut db).await? } else { Vec::new() };
        drop(db);
        let options =
            import::Options { block: Some(block.into()), notation, bay_numbers, ..self.reading_options(hints) };
        let mut list = self.parse_list(file, options, import::read_stock).await?;
        check_block(block, &mut list)?;

        let (List { entries, reading }, mut strangers) = (list, BTreeSet::new());
        let named: HashSet<&String> = entries.iter().flat_map(|row| &row.call).collect();
        let strays: Vec<_> = others
            .into_iter()
            .filter(|other| named.contains(&other.id) && calls.iter().all(|own| own.id != other.id))
            .collect();
        calls.extend(strays);
        let calls: Vec<OwnCall> = calls.iter().map(CallRecord::as_own).collect();
        let rows = entries.iter().map(|row| (&row.origin, stock_box(row, &reading, &calls, &mut strangers)));
        let boxes = block_in_place(|| all_rows(&reading, rows))?;
        let refuse = |faults: Vec<(usize, Failure)>| {
            refusal(&reading, faults.into_iter().map(|(index, failure)| (&entries[index].origin, failure)).collect())
        };
        let mut stocked = self.stock_with(actor, block, boxes, how, refuse).await?;
        once_only(&mut stocked.warnings, entries.iter().map(|row| &row.number));
        stocked.warnings.extend(strangers.iter().map(|voyage| {
            format!("no open call of the block has voyage {}, so its boxes are treated as staying", quoted(voyage))
        }));

        Ok(Stocked { reading: Some(reading), ..stocked })
    }

    /// Planned times are gathered into steps of `step_s`.
    pub async fn import_stow_plan(
        &self,
        actor: &Actor,
        id: &str,
        file: &[u8],
        (hints, step_s): (&Hints, Option<f64>),
        dry_run: bool,
    ) -> Result<StowPlanView> {
        let options = self.options_for_call(id, hints).await?;
        let List { mut entries, reading } = self.parse_list(file, options, import::read_stow_plan).await?;
        let is_timed =
            import::steps_from_times(&mut entries, step_s.filter(|&step_s| step_s > 0.0).unwrap_or(Stowing::STEP_S));
        let plan = |call: &CallRecord| {
            let mut claimed = Claimed::default();
            let mut slot_of = |row: &import::StowRow| {
                let slot =
                    row.weight.map_or(row.slot.clone(), |weight| row.slot.clone().in_class_of(&call.rotation, weight));
                call.check_slot(&slot, &mut claimed).map(|()| slot)
            };
            let slots = all_rows(&reading, entries.iter().map(|row| (&row.origin, slot_of(row))))?;
            Ok(StowPlan { step_s: step_s.or(is_timed.then_some(Stowing::STEP_S)), slots, swap_like_boxes: false })
        };
        let view = self.put_stow_plan_with(actor, id, dry_run, plan).await?;
        Ok(StowPlanView { reading: Some(reading), ..view })
    }

    pub async fn import_history(
        &self,
        actor: &Actor,
        service: &str,
        file: &[u8],
        hints: &Hints,
        dry_run: bool,
    ) -> Result<HistoryView> {
        let list = self.parse_list(file, self.reading_options(hints), import::read_history).await?;
        let calls = block_in_place(|| past_calls(&list))?;
        let view = self.add_past_calls(actor, service, calls, dry_run).await?;
        Ok(HistoryView { reading: Some(list.reading), ..view })
    }
}
