//! A call's bookings: listing, amending, cancelling, no-shows and pins.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;

use super::input::{Stamp, Text, blank_is_none, check_window, stating_cargo};
use super::matching::best_entry;
use super::page::Paging;
use super::workspace::{CallState, Scope, Workspace, booking_id};
use super::{Code, Failure, Result, Service, limits};
use crate::store;
use crate::store::bookings::{BookingRecord, Pin, Terms};
use crate::yard::{Bay, Block, Cargo, ContainerNumber, Port, Time, Weight, Zone, quoted};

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
        Self { terms, arrived, due, no_shows, pin, forecast_at, first_arrived_at: came.map(|came| came.first_at) }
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
}

/// Bays for a booking's remaining boxes. They go elsewhere only if no slot there is legal.
#[derive(Debug, Deserialize, ToSchema)]
#[schema(example = json!({"from_bay": 3, "to_bay": 6}))]
pub struct PinRequest {
    /// Needed only where the call has several blocks.
    #[serde(default, deserialize_with = "blank_is_none")]
    pub block: Option<Text>,
    pub from_bay: Bay,
    pub to_bay: Bay,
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

    fn entries_mut(&mut self, reference: &str) -> Result<Vec<&mut BookingRecord>> {
        let entries: Vec<_> = self.bookings.iter_mut().filter(|booking| booking.terms.reference == reference).collect();
        if entries.is_empty() {
            return Err(Failure::not_found("booking", reference, "/calls/{call}/bookings"));
        }
        Ok(entries)
    }

    fn views(&self, is_wanted: impl Fn(&str) -> bool) -> Vec<BookingView> {
        self.bookings
            .iter()
            .filter(|booking| is_wanted(&booking.terms.reference))
            .cloned()
            .map(BookingView::from)
            .collect()
    }

    /// The bookings with `new` in place of the old entries of its references. An entry for the same kind of box keeps
    /// its number, and with it its reserved slots.
    fn amended(
        &self,
        new: Vec<Terms>,
        reach: Reach,
        amendment: &mut Amendment,
    ) -> (Vec<BookingRecord>, BTreeSet<String>) {
        let mut old: BTreeMap<&str, Vec<&BookingRecord>> = BTreeMap::new();
        self.bookings.iter().for_each(|booking| old.entry(&booking.terms.reference).or_default().push(booking));
        let mut listed: BTreeMap<String, Vec<&Terms>> = BTreeMap::new();
        new.iter().for_each(|terms| listed.entry(terms.reference.clone()).or_default().push(terms));

        let (mut bookings, mut differing) = (Vec::new(), BTreeSet::new());
        for (reference, terms) in &listed {
            match old.get(&**reference) {
                None => amendment.added.push(reference.clone()),
                Some(was) if was.iter().map(|booking| &booking.terms).eq(terms.iter().copied()) => {
                    amendment.unchanged.push(reference.clone());
                    continue;
                }
                Some(_) => amendment.changed.push(reference.clone()),
            }
            differing.insert(reference.clone());
        }
        if reach == Reach::WholeCall {
            differing
                .extend(old.keys().filter(|reference| !listed.contains_key(**reference)).map(|text| text.to_string()));
        }
        bookings.extend(self.bookings.iter().filter(|booking| !differing.contains(&booking.terms.reference)).cloned());

        let mut next = self.bookings.last().map_or(0, |booking| booking.entry);
        let mut places: HashMap<&str, usize> = HashMap::new();
        for terms in new.iter().filter(|terms| differing.contains(&terms.reference)) {
            let (was, place) = (old.get(&*terms.reference), places.entry(&terms.reference).or_default());
            let kept = was.and_then(|was| was.get(*place));
            *place += 1;
            let same_kind = kept.filter(|kept| (kept.terms.cargo, &kept.terms.port) == (terms.cargo, &terms.port));
            next += u32::from(kept.is_none());
            amendment.added_boxes += terms.count.saturating_sub(same_kind.map_or(0, |kept| kept.terms.count));
            bookings.push(BookingRecord {
                call: self.record.id.clone(),
                entry: kept.map_or(next, |kept| kept.entry),
                terms: terms.clone(),
                pin: was.and_then(|was| was[0].pin.clone()),
                no_shows: 0,
                forecast_at: kept.filter(|kept| kept.came.is_some()).and_then(|kept| kept.forecast_at),
                came: None,
                shares: same_kind.map(|kept| kept.shares.clone()).unwrap_or_default(),
            });
        }
        bookings.sort_by_key(|booking| booking.entry);
        (bookings, differing)
    }
}

impl Workspace {
    pub(super) fn replace_bookings(&mut self, id: &str, terms: Vec<Terms>, reach: Reach) -> Result<Amendment> {
        let mut amendment = Amendment::default();
        let (bookings, differing) = self.open_call(id)?.amended(terms, reach, &mut amendment);
        let boxes = bookings.iter().map(|booking| booking.terms.count as usize).sum();
        limits::within("bookings", bookings.len(), 0, limits::ENTRIES_PER_CALL, "entries in the call")?;
        limits::within("bookings", boxes, 0, limits::BOXES_PER_CALL, "boxes in the call")?;
        self.set_bookings(id, bookings, &differing)?;
        Ok(amendment)
    }

    /// Stores the call's bookings, of which the `differing` references are new, changed or gone.
    pub(super) fn set_bookings(
        &mut self,
        id: &str,
        bookings: Vec<BookingRecord>,
        differing: &BTreeSet<String>,
    ) -> Result<()> {
        if differing.is_empty() {
            return Ok(());
        }
        let mut entries: BTreeMap<&str, Vec<usize>> =
            differing.iter().map(|reference| (&**reference, Vec::new())).collect();
        for (index, booking) in bookings.iter().enumerate() {
            entries.get_mut(&*booking.terms.reference).into_iter().for_each(|list| list.push(index));
        }
        for (reference, indices) in &entries {
            let terms: Vec<&Terms> = indices.iter().map(|&index| &bookings[index].terms).collect();
            let kind = if terms.is_empty() { "booking.cancelled" } else { "booking.set" };
            self.log_call(kind, id, json!({"booking": reference, "entries": terms}));
        }
        // Boxes that have come count against the new entries, also those that came before their booking did.
        let mut room: Vec<u32> = bookings.iter().map(|booking| booking.terms.count).collect();
        for container in self.containers.values_mut().filter(|container| container.call.as_deref() == Some(id)) {
            if let Some(indices) = container.booking.as_deref().and_then(|reference| entries.get(reference)) {
                let best = best_entry(
                    (&*container).into(),
                    indices.iter().map(|&index| (index, &bookings[index], room[index])),
                );
                best.into_iter().for_each(|index| room[index] = room[index].saturating_sub(1));
                container.entry = best.map(|index| bookings[index].entry);
            }
        }
        self.call_mut(id)?.bookings = bookings;
        Ok(())
    }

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
            self.replan(&workspace.swept_blocks(id, amendment.added_boxes)).await;
            self.booking_warnings(workspace, id).await?
        };
        Ok(amendment)
    }

    /// Changes one reference, and gives its entries afterwards.
    async fn change_booking(
        &self,
        actor: &str,
        id: &str,
        reference: &str,
        apply: impl FnOnce(&mut Workspace) -> Result<()>,
    ) -> Result<BookingPage> {
        let ((), workspace) = self.change(actor, &Scope::call(id), false, apply).await?;
        Ok(BookingPage { bookings: workspace.call(id)?.views(|other| other == reference), next: None })
    }

    /// Cancels the boxes still to come. Those that have come stay booked.
    pub async fn cancel_booking(&self, actor: &str, id: &str, reference: &str) -> Result<BookingPage> {
        let cancel = |workspace: &mut Workspace| {
            let call = workspace.call_mut(id)?;
            for booking in call.entries_mut(reference)? {
                booking.terms.count = booking.terms.count.min(booking.arrived());
                booking.terms.announced.clear();
            }
            call.bookings.retain(|booking| booking.terms.count > 0);
            workspace.log_call("booking.cancelled", id, json!({"booking": reference}));
            Ok(())
        };
        self.change_booking(actor, id, reference, cancel).await
    }

    /// Frees the slots of the boxes still to come. Unlike a cancellation, it teaches the forecast.
    pub async fn no_show(&self, actor: &str, id: &str, reference: &str) -> Result<BookingPage> {
        let give_up = |workspace: &mut Workspace| {
            let mut boxes = 0;
            for booking in workspace.call_mut(id)?.entries_mut(reference)? {
                boxes += booking.due();
                booking.no_shows += booking.due();
            }
            workspace.log_call("booking.no_show", id, json!({"booking": reference, "boxes": boxes}));
            Ok(())
        };
        self.change_booking(actor, id, reference, give_up).await
    }

    /// `None` lifts the pin.
    pub async fn pin(
        &self,
        actor: &str,
        id: &str,
        reference: &str,
        request: Option<PinRequest>,
    ) -> Result<BookingPage> {
        let set = |workspace: &mut Workspace| {
            let pin = request.map(|request| request.pin(workspace, id)).transpose()?;
            workspace.call_mut(id)?.entries_mut(reference)?.into_iter().for_each(|booking| booking.pin = pin.clone());
            workspace.log_call("booking.pinned", id, json!({"booking": reference, "pin": pin}));
            Ok(())
        };
        self.change_booking(actor, id, reference, set).await
    }
}

impl PinRequest {
    fn pin(self, workspace: &Workspace, call: &str) -> Result<Pin> {
        let blocks = &workspace.open_call(call)?.record.blocks;
        let block = match (self.block.map(String::from), &blocks[..]) {
            (Some(block), _) if blocks.contains(&block) => block,
            (None, [only]) => only.clone(),
            (block, _) => {
                let detail = format!(
                    "{} is not a block of the call; name one of {}",
                    quoted(&block.unwrap_or_default()),
                    blocks.join(", ")
                );
                return Err(Code::UnknownReference.because(detail).at("block"));
            }
        };
        let bays = workspace.block(&block)?.record.layout.bays;
        if !(Bay(1) <= self.from_bay && self.from_bay <= self.to_bay && self.to_bay <= Bay(bays)) {
            return Err(Failure::invalid(
                "to_bay",
                format!("these are not bays of the block; give a rising range within 1 to {bays}"),
            ));
        }
        Ok(Pin { block, from_bay: self.from_bay, to_bay: self.to_bay })
    }
}
