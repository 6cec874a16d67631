//! Booking lists and histories that come as the terminal's own files.

use tokio::task::block_in_place;

use super::rows::{all_rows, once_only, stamp, text};
use super::{Hints, ListKind};
use crate::forecast::PastArrival;
use crate::import::{self, List};
use crate::service::Service;
use crate::service::actor::Actor;
use crate::service::calls::bookings::{Amendment, checked};
use crate::service::calls::history::HistoryView;
use crate::terminal::{CallRecord, Result, Terms};

const BOOKINGS: ListKind<import::BookingEntry> = ListKind { name: "bookings", read: import::read_bookings };
const HISTORY: ListKind<import::PastCall> = ListKind { name: "history", read: import::read_history };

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
    pub async fn import_bookings(
        &self,
        actor: &Actor,
        id: &str,
        file: &[u8],
        hints: &Hints,
        dry_run: bool,
    ) -> Result<Amendment> {
        let options = self.options_for_call(id, hints).await?;
        let List { entries, reading } = self.parse_list(file, options, &BOOKINGS).await?;
        let terms = |call: &CallRecord| {
            let rows = entries.iter().map(|row| (&row.origin, terms_of(row).and_then(|terms| checked(call, terms))));
            all_rows(&reading, rows)
        };
        let mut amendment = self.amend_with(actor, id, dry_run, terms).await?;
        once_only(&mut amendment.warnings, entries.iter().flat_map(|row| &row.containers));
        Ok(Amendment { reading: self.remember(&BOOKINGS, reading, dry_run).await, ..amendment })
    }

    pub async fn import_history(
        &self,
        actor: &Actor,
        service: &str,
        file: &[u8],
        hints: &Hints,
        dry_run: bool,
    ) -> Result<HistoryView> {
        let list = self.parse_list(file, self.reading_options(hints), &HISTORY).await?;
        let calls = block_in_place(|| past_calls(&list))?;
        let view = self.add_past_calls(actor, service, calls, dry_run).await?;
        Ok(HistoryView { reading: self.remember(&HISTORY, list.reading, dry_run).await, ..view })
    }
}
