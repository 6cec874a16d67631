//! A call's bookings: their entries, listing them, and taking a list of them.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::service::Service;
use crate::service::actor::Actor;
use crate::service::input::{Stamp, Text, check_window, stating_cargo};
use crate::service::page::Paging;
use crate::service::transaction::Scope;
use crate::store;
use crate::terminal::{
    Amended, BookingRecord, CallRecord, CallState, Failure, Pin, Reach, Result, Terminal, Terms, limits,
};
use crate::yard::{ContainerNumber, Port, Time, Weight, counted};

stating_cargo! {
    /// Boxes of one customer with one port, size and weight. Entries may share a reference.
    #[derive(Debug, Clone, Deserialize, ToSchema)]
    pub struct BookingEntry {
        pub reference: Text,
        pub customer: Option<Text>,
        pub port: Port,
        /// The gross weight of one box.
        pub weight_kg: Weight,
        #[schema(minimum = 1, maximum = 5000)]
        pub count: u32,
        pub expected_at: Option<Stamp>,
        pub expected_until: Option<Stamp>,
        /// Container numbers, where they are known. A box with one of them needs no booking reference at the gate.
        #[serde(default)]
        pub announced: Vec<ContainerNumber>,
    }
}

/// Entries that replace all those of each reference that they name.
#[derive(Debug, Deserialize, ToSchema)]
#[schema(example = json!({"bookings": [
    {"reference": "B002", "customer": "ACME", "port": "SGSIN", "size_type": "45G1", "weight_kg": 21000, "count": 3}]}))]
pub struct BookingList {
    pub bookings: Vec<BookingEntry>,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct BookingView {
    #[serde(flatten)]
    pub terms: Terms,
    pub arrived: u32,
    /// Boxes still to come.
    pub due: u32,
    pub no_shows: u32,
    pub pin: Option<Pin>,
    /// When its first box was forecast to come, at the time of booking.
    #[schema(value_type = Option<String>, format = DateTime)]
    pub forecast_at: Option<Time>,
    #[schema(value_type = Option<String>, format = DateTime)]
    pub first_arrived_at: Option<Time>,
}

impl From<BookingRecord> for BookingView {
    fn from(record: BookingRecord) -> Self {
        let (arrived, due) = (record.arrived(), record.due());
        let BookingRecord { terms, no_shows, pin, forecast_at, came, .. } = record;
        let first_arrived_at = came.filter(|came| came.first_arrival_no > 0).map(|came| came.first_at);
        Self { terms, arrived, due, no_shows, pin, forecast_at, first_arrived_at }
    }
}

#[derive(Debug, Serialize, ToSchema)]
pub struct BookingPage {
    pub bookings: Vec<BookingView>,
    /// The `after` of the next page, if there is one.
    pub next: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
}

/// What a list did to each reference, or would do.
#[derive(Debug, Serialize, ToSchema)]
pub struct Amendment {
    pub added: Vec<String>,
    pub changed: Vec<String>,
    pub unchanged: Vec<String>,

    /// The entries of those references afterwards.
    pub bookings: Vec<BookingView>,
    pub warnings: Vec<String>,
    /// How the file was read, if the body was one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reading: Option<crate::import::Reading>,
}

pub fn checked(call: &CallRecord, terms: Terms) -> Result<Terms> {
    call.check_port(&terms.port)?;
    limits::within("count", terms.count as usize, 1, limits::BOXES_PER_BOOKING, "boxes")?;
    if terms.announced.len() > terms.count as usize {
        let boxes = counted(terms.count, "box", "boxes");
        let named = terms.announced.len();
        let detail = format!("it has {named} container numbers for {boxes}; take some out, or book more boxes");
        return Err(Failure::invalid("announced", detail));
    }
    check_window(terms.expected_at, terms.expected_until).map(|()| terms)
}

fn terms_of(call: &CallRecord, entry: &BookingEntry) -> Result<Terms> {
    let BookingEntry { reference, customer, port, weight_kg, count, announced, .. } = entry.clone();
    let (reference, customer, cargo) = (reference.into(), customer.map(String::from), entry.stated().cargo(None)?);
    let [expected_at, expected_until] = [entry.expected_at, entry.expected_until].map(|time| time.map(Stamp::time));
    checked(call, Terms { reference, customer, port, cargo, weight_kg, count, expected_at, expected_until, announced })
}

pub fn terms(call: &CallRecord, entries: &[BookingEntry]) -> Result<Vec<Terms>> {
    limits::within("bookings", entries.len(), 0, limits::ENTRIES_PER_CALL, "entries")?;
    let terms = |(index, entry)| terms_of(call, entry).map_err(|failure| failure.at(format!("bookings[{index}]")));
    entries.iter().enumerate().map(terms).collect()
}

pub fn views(call: &CallState, is_wanted: impl Fn(&str) -> bool) -> Vec<BookingView> {
    call.bookings.iter().filter(|booking| is_wanted(&booking.terms.reference)).cloned().map(BookingView::from).collect()
}

impl Service {
    /// Warnings from the latest plans, or from those of `saved` if the database has just gone away.
    pub(in crate::service) async fn booking_warnings(&self, saved: &Terminal, id: &str) -> Result<Vec<String>> {
        self.view(&Scope::call(id)).await.as_ref().unwrap_or(saved).booking_warnings(id)
    }

    /// Checks announced numbers as the gate would, and gives warnings for the doubtful ones.
    pub(super) fn check_announced(&self, terms: &[Terms]) -> Result<Vec<String>> {
        let numbers = terms
            .iter()
            .enumerate()
            .flat_map(|(index, terms)| terms.announced.iter().map(move |number| (index, number)));
        let check = |(index, number)| {
            self.check_number(number).map_err(|failure| failure.at(format!("bookings[{index}].announced"))).transpose()
        };
        numbers.filter_map(check).collect()
    }

    pub async fn bookings(&self, id: &str, paging: Paging) -> Result<BookingPage> {
        let paging = paging.or_all();
        let (after, rows) = (paging.after_number(0)?, paging.rows()?);
        self.call(id).await?;
        let mut records = store::bookings::page(&mut *self.store.reader().await?, id, after, rows).await?;
        let next = paging.cut(&mut records, |record| record.entry.to_string());
        Ok(BookingPage { bookings: records.into_iter().map(BookingView::from).collect(), next, warnings: Vec::new() })
    }

    pub async fn amend_bookings(
        &self,
        actor: &Actor,
        id: &str,
        list: &BookingList,
        dry_run: bool,
    ) -> Result<Amendment> {
        self.amend_with(actor, id, dry_run, |call| terms(call, &list.bookings)).await
    }

    pub(in crate::service) async fn amend_with(
        &self,
        actor: &Actor,
        id: &str,
        dry_run: bool,
        terms: impl FnOnce(&CallRecord) -> Result<Vec<Terms>>,
    ) -> Result<Amendment> {
        let mut doubts = Vec::new();
        let amend = |terminal: &mut Terminal| {
            let terms = terms(&terminal.open_call(id)?.record)?;
            doubts = self.check_announced(&terms)?;
            let amended = terminal.replace_bookings(id, terms, Reach::ItsOwn)?;
            terminal.check_limits(id).map(|()| amended)
        };
        let (Amended { added, changed, unchanged, mut warnings, .. }, terminal) =
            self.change(actor, &Scope::call(id), dry_run, amend).await?;
        let named: BTreeSet<&str> = [&added, &changed, &unchanged].into_iter().flatten().map(String::as_str).collect();
        let bookings = views(terminal.call(id)?, |reference| named.contains(reference));
        warnings.extend(if dry_run {
            terminal.booking_warnings(id)?
        } else {
            self.booking_warnings(&terminal, id).await?
        });
        warnings.extend(doubts);
        Ok(Amendment { added, changed, unchanged, bookings, warnings, reading: None })
    }
}
