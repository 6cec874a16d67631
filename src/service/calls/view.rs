//! Calls as they are shown.

use std::collections::BTreeMap;

use serde::Serialize;
use utoipa::ToSchema;

use crate::service::Service;
use crate::service::actor::tag;
use crate::service::page::Paging;
use crate::store;
use crate::terminal::{CallRecord, CallStatus, Failure, Progress, Result};
use crate::yard::{LoadingOrder, Rotation, Time};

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
    /// The blocks for its imports. With none, its `blocks` take them.
    pub discharge_blocks: Vec<String>,
    /// The service chooses its blocks, and adds more as they are needed.
    pub blocks_chosen: bool,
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
            discharge_blocks: record.discharge_blocks,
            blocks_chosen: record.blocks_chosen,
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

impl Service {
    pub(in crate::service) async fn call_record(&self, id: &str) -> Result<CallRecord> {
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
        let before = paging.after_number(i64::MAX)?;
        let rows = paging.rows()?;
        let mut records = store::calls::page(&mut *self.store.reader().await?, status, before, rows).await?;
        let next = paging.cut(&mut records, |record| record.serial.to_string());
        Ok(CallPage { calls: records.into_iter().map(CallView::from).collect(), next })
    }
}
