//! A call's bookings: their entries, listing them, and taking a list of them.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::input::{Stamp, Text, blank_is_none, check_window, stating_cargo};
use super::page::Paging;
use super::workspace::{CallState, Scope, Workspace, booking_id};
use super::{Result, Service, limits};
use crate::store;
use crate::store::bookings::{BookingRecord, Pin, Terms};
use crate::yard::{Block, Cargo, ContainerNumber, Port, Time, Weight, Zone};

stating_cargo! {
    /// Boxes of one customer with one port, size and weight. Entries may share a reference.
    #[derive(Debug, Clone, Deserialize, ToSchema)]
    pub struct BookingEntry {
        pub reference: Text,
        #[serde(default, deserialize_with = "blank_is_none")]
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
        Self {
            terms,
            arrived,
            due,
            no_shows,
            pin,
            forecast_at,
            first_arrived_at: came.filter(|came| came.first_turn > 0).map(|came| came.first_at),
        }
    }
}

#[derive(Debug, Serialize, ToSchema)]
pub struct BookingPage {
    pub bookings: Vec<BookingView>,
    /// The `after` of the next page, if there is one.
    pub next: Option<String>,
}

/// What a list did to each reference, or would do.
#[derive(Debug, Default, Serialize, ToSchema)]
pub struct Amendment {
    pub added: Vec<String>,
    pub changed: Vec<String>,
    pub unchanged: Vec<String>,
    #[serde(skip)]
    pub(super) added_boxes: u32,
    /// The entries of those references afterwards.
    pub bookings: Vec<BookingView>,
    pub warnings: Vec<String>,
    /// How the file was read, if the body was one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reading: Option<crate::import::Reading>,
}

/// Which references a list speaks for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    ItsOwn,
    WholeCall,
}

/// Warnings for a special box in a block that does not list bays for it.
pub(super) fn unzoned(name: &str, block: &Block, cargo: Cargo) -> impl Iterator<Item = String> {
    let unlisted = move |zone: &Zone| zone.is_needed_by(cargo) && block.zone(*zone).is_none();
    let warn = move |zone: Zone| format!("block {name} lists no {}, so boxes that need them go anywhere", zone.field());
    Zone::ALL.into_iter().filter(unlisted).map(warn)
}

impl CallState {
    pub fn terms_of(&self, entry: &BookingEntry) -> Result<Terms> {
        self.check_port(&entry.port)?;
        limits::within("count", entry.count as usize, 1, limits::BOXES_PER_BOOKING, "boxes")?;
        limits::within("announced", entry.announced.len(), 0, entry.count as usize, "numbers")?;
        check_window(entry.expected_at, entry.expected_until)?;
        Ok(Terms {
            reference: entry.reference.to_string(),
            customer: entry.customer.clone().map(String::from),
            port: entry.port.clone(),
            cargo: entry.stated().cargo(None)?,
            weight_kg: entry.weight_kg,
            count: entry.count,
            expected_at: entry.expected_at.map(Stamp::time),
            expected_until: entry.expected_until.map(Stamp::time),
            announced: entry.announced.clone(),
        })
    }

    pub fn terms(&self, entries: &[BookingEntry]) -> Result<Vec<Terms>> {
        limits::within("bookings", entries.len(), 0, limits::ENTRIES_PER_CALL, "entries")?;
        let terms = |(index, entry)| self.terms_of(entry).map_err(|failure| failure.at(format!("bookings[{index}]")));
        entries.iter().enumerate().map(terms).collect()
    }

    pub fn entries_of<'a>(&'a self, reference: &'a str) -> impl Iterator<Item = (usize, &'a BookingRecord)> {
        self.bookings.iter().enumerate().filter(move |(_, booking)| booking.terms.reference == reference)
    }

    pub fn views(&self, is_wanted: impl Fn(&str) -> bool) -> Vec<BookingView> {
        self.bookings
            .iter()
            .filter(|booking| is_wanted(&booking.terms.reference))
            .cloned()
            .map(BookingView::from)
            .collect()
    }
}

impl Workspace {
    /// What a planner should know about the call's bookings.
    fn booking_warnings(&self, id: &str) -> Result<Vec<String>> {
        let (call, mut warnings) = (self.call(id)?, BTreeSet::new());
        let ids: BTreeSet<_> = call.bookings.iter().map(|booking| booking_id(&call.record, booking.entry)).collect();
        for name in &call.record.blocks {
            let block = self.block(name)?;
            let own = block.plan.unplaced.iter().filter(|(booking, _)| ids.contains(booking));
            let unplaced: u32 = own.map(|&(_, boxes)| boxes).sum();
            warnings.extend(
                (unplaced > 0)
                    .then(|| format!("{unplaced} of the call's boxes do not fit block {name} as it stands now")),
            );
            let due = call.bookings.iter().filter(|booking| booking.shares.contains_key(name));
            warnings.extend(due.flat_map(|booking| unzoned(name, &block.record.layout, booking.terms.cargo)));
        }
        for container in self.containers_of(id) {
            let differs =
                |booking: &&BookingRecord| !booking.terms.cargo.is_plain() && booking.terms.cargo != container.cargo;
            if let Some(booking) = call.booking_of(container).filter(differs) {
                let (number, recorded, booked) = (&container.number, container.cargo, booking.terms.cargo);
                warnings.insert(format!("{number} is recorded as {recorded} but booked as {booked}; check the box"));
            }
        }
        Ok(warnings.into_iter().collect())
    }
}

impl Service {
    /// Warnings from the latest plans, or from those of `saved` if the database has just gone away.
    pub(super) async fn booking_warnings(&self, saved: Workspace, id: &str) -> Result<Vec<String>> {
        self.view(&Scope::call(id)).await.unwrap_or(saved).booking_warnings(id)
    }

    pub async fn bookings(&self, id: &str, paging: Paging) -> Result<BookingPage> {
        let paging = paging.or_all();
        let (after, rows) = (paging.after_number(0)?, paging.rows()?);
        self.call(id).await?;
        let mut records = store::bookings::page(&mut *self.store.reader().await?, id, after, rows).await?;
        let next = paging.cut(&mut records, |record| record.entry.to_string());
        Ok(BookingPage { bookings: records.into_iter().map(BookingView::from).collect(), next })
    }

    pub async fn amend_bookings(&self, actor: &str, id: &str, list: &BookingList, dry_run: bool) -> Result<Amendment> {
        self.amend_with(actor, id, dry_run, |call| call.terms(&list.bookings)).await
    }

    pub(super) async fn amend_with(
        &self,
        actor: &str,
        id: &str,
        dry_run: bool,
        terms: impl FnOnce(&CallState) -> Result<Vec<Terms>>,
    ) -> Result<Amendment> {
        let amend = |workspace: &mut Workspace| {
            let terms = terms(workspace.open_call(id)?)?;
            workspace.replace_bookings(id, terms, Reach::ItsOwn)
        };
        let (mut amendment, workspace) = self.change(actor, &Scope::call(id), dry_run, amend).await?;
        let named: BTreeSet<&str> = [&amendment.added, &amendment.changed, &amendment.unchanged]
            .into_iter()
            .flatten()
            .map(|text| &**text)
            .collect();
        amendment.bookings = workspace.call(id)?.views(|reference| named.contains(reference));
        amendment.warnings = if dry_run {
            workspace.booking_warnings(id)?
        } else {
            self.share_out_again(&workspace).await;
            self.replan(&workspace.swept_blocks(id, amendment.added_boxes)).await;
            self.booking_warnings(workspace, id).await?
        };
        Ok(amendment)
    }
}
