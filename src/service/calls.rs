//! Registering, changing, cancelling and listing vessel calls.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;
use uuid::Uuid;

use super::bookings::{BookingEntry, Reach};
use super::input::{Stamp, Text, blank_is_none};
use super::page::Paging;
use super::workspace::{CallState, Scope, Workspace};
use super::{Code, Failure, Result, Service, limits};
use crate::store;
use crate::store::calls::{CallRecord, CallStatus, Tally};
use crate::yard::{Port, Rotation, Time, quoted};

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
    #[serde(default, deserialize_with = "blank_is_none")]
    pub service: Option<Text>,
    /// The vessel's IMO number.
    #[serde(default, deserialize_with = "digits_or_text")]
    pub imo: Option<Text>,
    #[serde(default, deserialize_with = "blank_is_none")]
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
    /// Boxes booked.
    pub booked: u32,
    /// Boxes that are in the yard, or were at load-out, booked or not.
    pub arrived: u32,
    /// Booked boxes still to come.
    pub due: u32,
    /// About the change just made.
    pub warnings: Vec<String>,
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
        let CallRecord {
            id, status, vessel, voyage, service, imo, call_sign, departs_at, blocks, rotation, tally, ..
        } = record;
        let due = if status == CallStatus::Open { tally.due } else { 0 };
        let (booked, arrived, warnings) = (tally.booked, tally.boxes, Vec::new());
        Self {
            id,
            status,
            vessel,
            voyage,
            service,
            imo,
            call_sign,
            departs_at,
            blocks,
            rotation,
            booked,
            arrived,
            due,
            warnings,
        }
    }
}

fn each_once<T: AsRef<str>>(field: &str, names: impl Iterator<Item = T>) -> Result<()> {
    let mut seen = HashSet::new();
    for (index, name) in names.enumerate() {
        if !seen.insert(name.as_ref().to_owned()) {
            let detail = format!("{field} lists {} twice; list it once", quoted(name.as_ref()));
            return Err(Failure::invalid(&format!("{field}[{index}]"), detail));
        }
    }
    Ok(())
}

impl CallRequest {
    fn check(&self) -> Result<()> {
        let classes = &self.weight_class_limits_kg;
        limits::within("blocks", self.blocks.len(), 1, limits::BLOCKS_PER_CALL, "blocks")?;
        limits::within("ports", self.ports.len(), 1, limits::PORTS_PER_CALL, "ports")?;
        limits::within("weight_class_limits_kg", classes.len(), 0, limits::WEIGHT_CLASS_LIMITS, "limits")?;
        each_once("blocks", self.blocks.iter().map(|block| &**block))?;
        each_once("ports", self.ports.iter().map(Port::as_str))?;
        if !classes.is_sorted_by(|a, b| a < b) {
            return Err(Failure::invalid(
                "weight_class_limits_kg",
                "the limits do not rise; list each once, lightest first",
            ));
        }
        Ok(())
    }

    fn record(&self, id: &str, serial: i64, revision: Uuid, tally: Tally) -> CallRecord {
        CallRecord {
            id: id.to_owned(),
            serial,
            revision,
            status: CallStatus::Open,
            vessel: self.vessel.to_string(),
            voyage: self.voyage.to_string(),
            service: self.service.clone().map(String::from),
            imo: self.imo.clone().map(String::from),
            call_sign: self.call_sign.clone().map(String::from),
            departs_at: self.departs_at.time(),
            blocks: self.blocks.iter().map(|block| block.to_string()).collect(),
            rotation: Rotation {
                ports: self.ports.clone(),
                weight_class_limits_kg: self.weight_class_limits_kg.clone(),
            },
            tally,
        }
    }
}

impl CallState {
    /// Refuses a port that the vessel does not visit.
    pub fn check_port(&self, port: &Port) -> Result<()> {
        let ports = &self.record.rotation.ports;
        if ports.contains(port) {
            return Ok(());
        }
        let rotation = ports.iter().map(Port::as_str).collect::<Vec<_>>().join(", ");
        let detail = format!("{port} is not among the call's ports ({rotation}); correct it, or add it to the call");
        Err(Code::UnknownReference.because(detail).at("port"))
    }
}

impl Workspace {
    /// Refuses a call that names what is not there, or leaves behind a box or a booking.
    fn check_call(&self, id: &str) -> Result<()> {
        let call = self.call(id)?;
        let (blocks, ports) = (&call.record.blocks, &call.record.rotation.ports);
        for (index, block) in blocks.iter().enumerate() {
            if !self.blocks.contains_key(block) {
                let detail = format!("there is no block {}; create it with PUT /blocks/{{block}} first", quoted(block));
                return Err(Code::UnknownReference.because(detail).at(format!("blocks[{index}]")));
            }
            limits::within(
                "blocks",
                self.calls_in(block).len(),
                0,
                limits::OPEN_CALLS_PER_BLOCK,
                "open calls in one block",
            )?;
        }
        for container in self.containers_of(id) {
            let number = &container.number;
            if !blocks.contains(&container.block) {
                let detail = format!("{number} stands in block {}; keep the block, or move the box", container.block);
                return Err(Code::BoxesInTheWay.because(detail).at("blocks"));
            }
            if let Some(port) = container.port.as_ref().filter(|port| !ports.contains(port)) {
                let detail = format!("{number} is in the yard for {port}; keep the port, or change or roll the box");
                return Err(Code::InUse.because(detail).at("ports"));
            }
        }
        if let Some(booking) = call.bookings.iter().find(|booking| !ports.contains(&booking.terms.port)) {
            let (reference, port) = (quoted(&booking.terms.reference), &booking.terms.port);
            let detail = format!("booking {reference} is for {port}; keep the port, or amend or cancel the booking");
            return Err(Code::InUse.because(detail).at("ports"));
        }
        Ok(())
    }

    /// The calls that share a block with this one, in loading order.
    fn loading_orders(&self) -> Vec<Vec<String>> {
        let order = |block: &String| self.calls_in(block).iter().map(|call| call.record.id.clone()).collect();
        self.blocks.keys().map(order).collect()
    }
}

impl Service {
    /// Answers once the plan is stored. Also says whether the call is new.
    pub async fn put_call(&self, actor: &str, id: &str, request: CallRequest) -> Result<(CallView, bool)> {
        request.check()?;
        let scope = Scope { blocks: request.blocks.iter().map(|block| block.to_string()).collect(), ..Scope::call(id) };
        let mut tx = self.store.begin().await?;
        store::calls::lock(&mut tx, &scope.calls).await?;
        let is_new = store::calls::get(&mut tx, id).await?.is_none();
        if is_new {
            let serial = store::calls::next_serial(&mut tx).await?;
            store::calls::put(&mut tx, &request.record(id, serial, Uuid::now_v7(), Tally::default())).await?;
        }
        let mut workspace = self.lock(&mut tx, &scope).await?;
        let (old, old_orders) = (workspace.open_call(id)?.record.clone(), workspace.loading_orders());
        let record = request.record(id, old.serial, old.revision, old.tally);
        if is_new || record != old {
            let services = Vec::from_iter(record.service.as_deref());
            let habits = self.habits.of(&mut tx, &services).await?.into_values().next().unwrap_or_default();
            let call = workspace.call_mut(id)?;
            (call.record, call.habits) = (record.clone(), habits);
            workspace.touch_call(id);
            let CallRecord { vessel, voyage, service, departs_at, blocks, rotation, .. } = &record;
            let detail = json!({"vessel": vessel, "voyage": voyage, "service": service, "departs_at": departs_at,
                "blocks": blocks, "ports": rotation.ports, "weight_class_limits_kg": rotation.weight_class_limits_kg});
            workspace.log_call(if is_new { "call.registered" } else { "call.updated" }, id, detail);
        }
        let mut added = 0;
        if let Some(entries) = &request.bookings {
            let terms = workspace.call(id)?.terms(entries)?;
            added =
                tokio::task::block_in_place(|| workspace.replace_bookings(id, terms, Reach::WholeCall))?.added_boxes;
        }
        workspace.check_call(id)?;
        workspace.save(&mut tx).await?;
        workspace.commit(tx, actor).await?;

        self.share_out_again(&workspace).await;
        let reordered = record.rotation != old.rotation || workspace.loading_orders() != old_orders;
        self.replan(&if reordered { record.blocks } else { workspace.swept_blocks(id, added) }).await;
        let warnings = self.booking_warnings(workspace.clone(), id).await?;
        Ok((CallView { warnings, ..workspace.call(id)?.record.clone().into() }, is_new))
    }

    /// The call's boxes stay where they are, with no call, until they are rolled or taken out.
    pub async fn cancel_call(&self, actor: &str, id: &str) -> Result<CallView> {
        let cancel = |workspace: &mut Workspace| {
            if workspace.call(id)?.record.status == CallStatus::Cancelled {
                return Ok(0);
            }
            workspace.call_mut(id)?.record.status = CallStatus::Cancelled;
            workspace.log_call("call.cancelled", id, json!({}));
            let left: Vec<_> = workspace.containers_of(id).cloned().collect();
            for mut container in left.iter().cloned() {
                workspace.log_container("container.stranded", &container, json!({}));
                (container.call, container.entry) = (None, None);
                workspace.containers.insert(container.number.clone(), container);
            }
            Ok(left.len())
        };
        let (left, workspace) = self.change(actor, &Scope::call(id), false, cancel).await?;
        let warning = format!("{left} of its boxes stay in the yard; roll them to another call, or take them out");
        Ok(CallView {
            warnings: Vec::from_iter((left > 0).then_some(warning)),
            ..workspace.call(id)?.record.clone().into()
        })
    }

    pub async fn call(&self, id: &str) -> Result<CallView> {
        let record = store::calls::get(&mut *self.store.reader().await?, id).await?;
        record.map(CallView::from).ok_or_else(|| Failure::not_found("call", id, "/calls"))
    }

    pub async fn calls(&self, status: Option<CallStatus>, paging: &Paging) -> Result<CallPage> {
        let (before, rows) = (paging.after_number(i64::MAX)?, paging.rows()?);
        let mut records = store::calls::page(&mut *self.store.reader().await?, status, before, rows).await?;
        let next = paging.cut(&mut records, |record| record.serial.to_string());
        Ok(CallPage { calls: records.into_iter().map(CallView::from).collect(), next })
    }
}
