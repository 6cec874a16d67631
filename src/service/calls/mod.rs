//! Registering, changing, cancelling and listing vessel calls.

pub mod bookings;
pub mod controls;
pub mod forecast;
pub mod history;
pub mod load_out;
pub mod report;
pub mod stow_plan;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use uuid::Uuid;

use super::input::{Stamp, Text, blank_is_none};
use super::page::Paging;
use super::transaction::Scope;
use super::{Service, naming};
use crate::service::actor::{Actor, tag};
use crate::store;
use crate::terminal::{CallRecord, CallStatus, Failure, Progress, Result, Tally, limits};
use crate::yard::{LoadingOrder, Port, Rotation, Time, counted, quoted};
use bookings::BookingEntry;

/// A visit of a vessel.
#[derive(Debug, Clone, Deserialize, ToSchema)]
#[schema(example = json!({
    "vessel": "EVER GIVEN", "voyage": "0412W", "service": "AEX", "departs_at": "2026-03-09T18:00:00Z",
    "blocks": ["A1"], "ports": ["SGSIN", "NLRTM"], "weight_class_limits_kg": [8000, 16000],
    "bookings": [{"reference": "B001", "customer": "ACME", "port": "NLRTM", "length_ft": 20, "weight_kg": 18500,
                  "count": 7, "expected_at": "2026-03-02T08:00:00Z", "expected_until": "2026-03-02T12:00:00Z"}]}))]
pub struct CallRequest {
    pub vessel: Text,
    pub voyage: Text,
    /// The liner service, whose history the forecast learns from.
    pub service: Option<Text>,
    /// The vessel's IMO number.
    #[serde(default, deserialize_with = "digits_or_text")]
    pub imo: Option<Text>,
    pub call_sign: Option<Text>,
    /// Between calls, the one that departs first loads first.
    pub departs_at: Stamp,
    /// The blocks that may take its boxes.
    pub blocks: Vec<Text>,
    /// The ports of discharge, first one first.
    pub ports: Vec<Port>,
    /// Inclusive upper limits, rising: two limits give three classes.
    #[serde(default)]
    pub weight_class_limits_kg: Vec<u32>,
    /// The order that the gate stacks for. The default is the setting, and an update that leaves it out keeps it.
    pub loading_order: Option<LoadingOrder>,
    /// How many will work the ship, and so how widely its boxes are spread. The default is 1, and an update that leaves it
    /// out keeps it.
    #[schema(minimum = 1, maximum = 20)]
    pub quay_cranes: Option<u16>,
    /// All its bookings. On an update, leave it out to keep those there are.
    pub bookings: Option<Vec<BookingEntry>>,
}

fn digits_or_text<'de, D: serde::Deserializer<'de>>(from: D) -> std::result::Result<Option<Text>, D::Error> {
    let value = match serde_json::Value::deserialize(from)? {
        serde_json::Value::Number(number) => number.to_string().into(),
        other => other,
    };
    blank_is_none(value).map_err(serde::de::Error::custom)
}

/// A call and its progress. It can be sent back as a `CallRequest`.
#[derive(Debug, Serialize, ToSchema)]
pub struct CallView {
    pub id: String,
    pub status: CallStatus,
    pub vessel: String,
    pub voyage: String,
    pub service: Option<String>,
    pub imo: Option<String>,
    pub call_sign: Option<String>,
    #[schema(value_type = String, format = DateTime)]
    pub departs_at: Time,
    pub blocks: Vec<String>,
    #[serde(flatten)]
    pub rotation: Rotation,
    pub loading_order: LoadingOrder,
    pub quay_cranes: u16,
    /// Boxes booked.
    pub booked: u32,
    /// Boxes that are in the yard, or were at load-out, booked or not.
    pub arrived: u32,
    /// Booked boxes still to come.
    pub due: u32,
    /// Null unless cranes that confirm their jobs are loading it.
    pub loading: Option<LoadingView>,
    /// Given only where the call is read by itself.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub has_stow_plan: Option<bool>,
    /// About the change just made.
    pub warnings: Vec<String>,
}

/// How far a loading has come.
#[derive(Debug, Serialize, ToSchema)]
pub struct LoadingView {
    pub paused: bool,
    pub aboard: u32,
    pub to_load: u32,
    pub relocations: u32,
    /// The step of the stow plan that is being loaded. Of several queues, the first that any has open.
    pub stow_step: Option<u32>,
    /// By named queue that still has boxes to load: its open step.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub queues: BTreeMap<String, u32>,
}

impl From<Progress> for LoadingView {
    fn from(progress: Progress) -> Self {
        let stow_step = progress.step().and_then(|step| progress.stow_step(step));
        let queues =
            progress.queues.iter().filter_map(|(name, queue)| Some((name.to_string(), queue.step()?))).collect();
        let Progress { is_paused: paused, aboard, to_load, relocations, .. } = progress;
        Self { paused, aboard, to_load, relocations, stow_step, queues }
    }
}

#[derive(Debug, Serialize, ToSchema)]
pub struct CallPage {
    /// The latest registered first.
    pub calls: Vec<CallView>,
    /// The `after` of the next page, if there is one.
    pub next: Option<String>,
}

impl From<CallRecord> for CallView {
    fn from(record: CallRecord) -> Self {
        Self {
            id: record.id,
            status: record.status,
            vessel: record.vessel,
            voyage: record.voyage,
            service: record.service,
            imo: record.imo,
            call_sign: record.call_sign,
            departs_at: record.departs_at,
            blocks: record.blocks,
            rotation: record.rotation,
            loading_order: record.loading_order,
            quay_cranes: record.quay_cranes,
            booked: record.tally.booked,
            arrived: record.tally.boxes,
            due: if record.status == CallStatus::Open { record.tally.due } else { 0 },
            loading: record.loading.map(LoadingView::from),
            has_stow_plan: None,
            warnings: Vec::new(),
        }
    }
}

impl CallRequest {
    fn check(&self, blocks: &[String]) -> Result<()> {
        let classes = &self.weight_class_limits_kg;
        limits::within("blocks", self.blocks.len(), 1, limits::BLOCKS_PER_CALL, "blocks")?;
        limits::within("quay_cranes", self.quay_cranes.unwrap_or(1).into(), 1, limits::QUAY_CRANES, "quay cranes")?;
        limits::within("ports", self.ports.len(), 1, limits::PORTS_PER_CALL, "ports")?;
        limits::within("weight_class_limits_kg", classes.len(), 0, limits::WEIGHT_CLASS_LIMITS, "weight class limits")?;
        if let Some((index, block)) = blocks.iter().enumerate().find(|(index, block)| blocks[..*index].contains(block))
        {
            return Err(Failure::invalid(
                &format!("blocks[{index}]"),
                format!("block {} is listed twice; list it once", quoted(block)),
            ));
        }
        self.rotation().check().map_err(|(field, why)| Failure::invalid(&field, why))
    }

    fn rotation(&self) -> Rotation {
        Rotation { ports: self.ports.clone(), weight_class_limits_kg: self.weight_class_limits_kg.clone() }
    }

    fn record(&self, id: &str, blocks: Vec<String>, serial: i64, kept: (LoadingOrder, u16)) -> CallRecord {
        CallRecord {
            id: id.to_owned(),
            serial,
            revision: Uuid::nil(),
            status: CallStatus::Open,
            vessel: self.vessel.to_string(),
            voyage: self.voyage.to_string(),
            service: self.service.clone().map(String::from),
            imo: self.imo.clone().map(String::from),
            call_sign: self.call_sign.clone().map(String::from),
            departs_at: self.departs_at.time(),
            blocks,
            rotation: self.rotation(),
            loading_order: self.loading_order.unwrap_or(kept.0),
            quay_cranes: self.quay_cranes.unwrap_or(kept.1),
            stray_blocks: Vec::new(),
            tally: Tally::default(),
            loading: None,
        }
    }
}

impl Service {
    /// Answers once the plan is stored. Also says whether the call is new.
    pub async fn put_call(&self, actor: &Actor, id: &str, request: CallRequest) -> Result<(CallView, bool)> {
        let mut tx = self.begin(false).await?;
        let known = store::blocks::ids(&mut tx.db).await?;
        let blocks: Vec<String> = request.blocks.iter().map(|block| naming::among(block, &known)).collect();
        request.check(&blocks)?;
        let scope = Scope { blocks: blocks.clone(), ..Scope::call(id) };
        let mut terminal = tx.lock(&scope).await?;
        let is_new = !terminal.calls.contains_key(id);
        let old = terminal.calls.get(id).map(|old| (old.record.loading_order, old.record.quay_cranes));
        let record = request.record(
            id,
            blocks,
            if is_new { store::calls::next_serial(&mut tx.db).await? } else { 0 },
            old.unwrap_or((self.options.loading_order, 1)),
        );
        let habits =
            self.caches.habits(&mut tx.db, &Vec::from_iter(record.service.as_deref())).await?.into_values().next();
        let terms = request.bookings.as_deref().map(|entries| bookings::terms(&record, entries)).transpose()?;
        let mut warnings = self.check_announced(terms.as_deref().unwrap_or_default())?;
        tokio::task::block_in_place(|| terminal.put_call(record, habits.unwrap_or_default(), terms))?;
        limits::check_call(&terminal, id)?;
        tx.finish(&mut terminal, actor).await?;
        warnings.extend(self.booking_warnings(&terminal, id).await?);
        Ok((CallView { warnings, ..terminal.call(id)?.record.clone().into() }, is_new))
    }

    pub async fn cancel_call(&self, actor: &Actor, id: &str) -> Result<CallView> {
        let (left, terminal) = self.change(actor, &Scope::call(id), false, |terminal| terminal.cancel_call(id)).await?;
        let warning = format!(
            "{} in the yard; roll each to another call, or take it out",
            counted(left, "of its boxes stays", "of its boxes stay")
        );
        Ok(CallView {
            warnings: Vec::from_iter((left > 0).then_some(warning)),
            ..terminal.call(id)?.record.clone().into()
        })
    }

    async fn call_record(&self, id: &str) -> Result<CallRecord> {
        let record = store::calls::get(&mut *self.store.reader().await?, id).await?;
        record.ok_or_else(|| Failure::not_found("call", id, "GET /calls"))
    }

    pub async fn call(&self, id: &str) -> Result<CallView> {
        let view = CallView::from(self.call_record(id).await?);
        Ok(CallView {
            has_stow_plan: Some(store::calls::has_stow_plan(&mut *self.store.reader().await?, id).await?),
            ..view
        })
    }

    /// It stands for the call with its bookings and its stow plan.
    pub async fn call_tag(&self, id: &str) -> Result<String> {
        self.call_record(id).await.map(|record| tag(record.revision))
    }

    pub async fn calls(&self, status: Option<CallStatus>, paging: &Paging) -> Result<CallPage> {
        let (before, rows) = (paging.after_number(i64::MAX)?, paging.rows()?);
        let mut records = store::calls::page(&mut *self.store.reader().await?, status, before, rows).await?;
        let next = paging.cut(&mut records, |record| record.serial.to_string());
        Ok(CallPage { calls: records.into_iter().map(CallView::from).collect(), next })
    }
}
