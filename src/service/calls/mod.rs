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
use crate::terminal::{CallRecord, CallStatus, Failure, Result, Tally, Terms, limits};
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
    /// The blocks that may take its boxes. Leave it out, and the service chooses among all that are receiving.
    pub blocks: Option<Vec<Text>>,
    /// The blocks for its imports, if they are others. An update that leaves it out keeps those there are.
    pub discharge_blocks: Option<Vec<Text>>,
    /// Blocks that are sent back as the service chose them stay its to change, unless this is false.
    pub blocks_chosen: Option<bool>,
    /// The ports of discharge, first one first. A call with none only discharges.
    #[serde(default)]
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

/// Each as the yard spells it, and each once.
fn named_blocks(field: &str, named: &[Text], known: &[String]) -> Result<Vec<String>> {
    limits::within(field, named.len(), 0, limits::BLOCKS_PER_CALL, "blocks")?;
    let mut blocks = Vec::new();
    for (index, block) in named.iter().map(|block| naming::among(block, known)).enumerate() {
        let field = format!("{field}[{index}]");
        if blocks.contains(&block) {
            return Err(Failure::invalid(&field, format!("block {} is listed twice; list it once", quoted(&block))));
        } else if !known.contains(&block) {
            return Err(Failure::no_such_block(&block).at(field));
        }
        blocks.push(block);
    }
    Ok(blocks)
}

impl CallRequest {
    fn check(&self) -> Result<()> {
        let classes = &self.weight_class_limits_kg;
        let blocks = self.blocks.as_ref().map_or(1, Vec::len);
        limits::within("blocks", blocks, 1, limits::BLOCKS_PER_CALL, "blocks")?;
        limits::within("quay_cranes", self.quay_cranes.unwrap_or(1).into(), 1, limits::QUAY_CRANES, "quay cranes")?;
        if !self.ports.is_empty() || self.bookings.as_ref().is_some_and(|entries| !entries.is_empty()) {
            limits::within("ports", self.ports.len(), 1, limits::PORTS_PER_CALL, "ports")?;
        }
        limits::within("weight_class_limits_kg", classes.len(), 0, limits::WEIGHT_CLASS_LIMITS, "weight class limits")?;
        self.rotation().check().map_err(|(field, why)| Failure::invalid(&field, why))
    }

    fn rotation(&self) -> Rotation {
        Rotation { ports: self.ports.clone(), weight_class_limits_kg: self.weight_class_limits_kg.clone() }
    }

    /// Where the service is to choose, it has the blocks that it had, or none. `old` is the call as it stands.
    fn record(
        &self,
        id: &str,
        old: Option<&CallRecord>,
        known: &[String],
        usual_order: LoadingOrder,
    ) -> Result<CallRecord> {
        let named =
            |field, blocks: &Option<Vec<Text>>| blocks.as_ref().map(|blocks| named_blocks(field, blocks, known));
        let blocks = named("blocks", &self.blocks).transpose()?;
        let discharge_blocks = named("discharge_blocks", &self.discharge_blocks).transpose()?;
        let chosen = old.filter(|old| old.blocks_chosen);
        let is_left = blocks.as_ref().is_none_or(|blocks| chosen.is_some_and(|old| old.blocks == *blocks));
        let is_discharge_left = discharge_blocks
            .as_ref()
            .is_none_or(|blocks| blocks.is_empty() || chosen.is_some_and(|old| old.discharge_blocks == *blocks));
        Ok(CallRecord {
            id: id.to_owned(),
            serial: 0,
            revision: Uuid::nil(),
            status: CallStatus::Open,
            vessel: self.vessel.to_string(),
            voyage: self.voyage.to_string(),
            service: self.service.clone().map(String::from),
            imo: self.imo.clone().map(String::from),
            call_sign: self.call_sign.clone().map(String::from),
            departs_at: self.departs_at.time(),
            blocks: blocks.or(chosen.map(|old| old.blocks.clone())).unwrap_or_default(),
            discharge_blocks: discharge_blocks.or(old.map(|old| old.discharge_blocks.clone())).unwrap_or_default(),
            blocks_chosen: is_left && is_discharge_left && self.blocks_chosen != Some(false),
            rotation: self.rotation(),
            loading_order: self.loading_order.or(old.map(|old| old.loading_order)).unwrap_or(usual_order),
            quay_cranes: self.quay_cranes.or(old.map(|old| old.quay_cranes)).unwrap_or(1),
            stray_blocks: Vec::new(),
            tally: Tally::default(),
            loading: None,
        })
    }
}

impl Service {
    /// Those that the call has, or else the service's choice. Bookings that come later add to that by themselves.
    async fn blocks_for(&self, call: CallRecord, terms: Option<&[Terms]>) -> Result<Vec<String>> {
        if !call.blocks.is_empty() {
            return Ok(call.blocks);
        }
        let entries = match terms {
            Some(terms) => terms.to_vec(),
            None => {
                let stored = store::bookings::page(&mut *self.store.reader().await?, &call.id, 0, i64::MAX).await?;
                stored.into_iter().map(|booking| Terms { count: booking.due(), ..booking.terms }).collect()
            }
        };
        let due = Vec::from_iter(entries.iter().map(|terms| (terms.cargo, terms.count)));
        Ok(self.survey().await?.for_exports(call, &due, &[])?.blocks)
    }

    /// Answers once the plan is stored. Also says whether the call is new.
    pub async fn put_call(&self, actor: &Actor, id: &str, request: CallRequest) -> Result<(CallView, bool)> {
        request.check()?;
        let mut db = self.store.reader().await?;
        let known = store::blocks::ids(&mut db).await?;
        let seen = store::calls::get(&mut db, id).await?;
        drop(db);
        let wanted = request.record(id, seen.as_ref(), &known, self.options.loading_order)?;
        let terms = request.bookings.as_deref().map(|entries| bookings::terms(&wanted, entries)).transpose()?;
        let blocks = self.blocks_for(wanted, terms.as_deref()).await?;
        let mut tx = self.begin(false).await?;
        let mut terminal = tx.lock(&Scope { blocks: blocks.clone(), ..Scope::call(id) }).await?;
        let old = terminal.calls.get(id).map(|old| old.record.clone());
        let is_new = old.is_none();
        let serial = if is_new { store::calls::next_serial(&mut tx.db).await? } else { 0 };
        let record =
            CallRecord { serial, blocks, ..request.record(id, old.as_ref(), &known, self.options.loading_order)? };
        let habits =
            self.caches.habits(&mut tx.db, &Vec::from_iter(record.service.as_deref())).await?.into_values().next();
        let mut warnings = self.check_announced(terms.as_deref().unwrap_or_default())?;
        tokio::task::block_in_place(|| terminal.put_call(record, habits.unwrap_or_default(), terms))?;
        terminal.check_limits(id)?;
        tx.finish(&mut terminal, actor).await?;
        warnings.extend(self.booking_warnings(&terminal, id).await?);
        // Its blocks may have been chosen again since.
        let record = self.call_record(id).await.unwrap_or(terminal.call(id)?.record.clone());
        Ok((CallView { warnings, ..record.into() }, is_new))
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
