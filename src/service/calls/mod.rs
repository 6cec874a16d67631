//! Registering, changing, cancelling and listing vessel calls.

pub mod bookings;
pub mod controls;
pub mod forecast;
pub mod history;
pub mod load_out;
pub mod report;
pub mod stow_plan;
pub mod view;

use serde::Deserialize;
use utoipa::ToSchema;
use uuid::Uuid;

use self::bookings::BookingEntry;
use self::view::CallView;
use super::actor::Actor;
use super::input::{Stamp, Text, blank_is_none};
use super::transaction::Scope;
use super::{Service, naming};
use crate::store;
use crate::terminal::{CallRecord, CallStatus, Failure, Result, Tally, limits};
use crate::yard::{LoadingOrder, Port, Rotation, counted, quoted};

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
        terminal.check_limits(id)?;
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
}
