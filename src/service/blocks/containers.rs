//! Finding boxes.

use std::collections::{BTreeSet, HashMap};

use serde::Serialize;
use utoipa::ToSchema;

use super::views::Standing;
use crate::service::Service;
use crate::service::actor::container_tag;
use crate::service::page::Paging;
use crate::service::transaction::Scope;
use crate::simulate::pilot::Side;
use crate::store;
use crate::store::events::Event;
use crate::terminal::{ContainerRecord, Failure, JobView, Lifted, Result, Whereabouts};
use crate::yard::{Bay, ContainerNumber, Length, LiftKind, Row, Slot, Tier, Time};

/// Years of trips for any real box.
const HISTORY_EVENTS: i64 = 500;

#[derive(Debug, Serialize, ToSchema)]
pub struct ContainerView {
    pub container: ContainerNumber,
    /// Null once it has left.
    pub in_yard: Option<Standing>,
    /// The open jobs that move it, such as that of a gate-out.
    pub jobs: Vec<JobView>,
    /// Its latest 500 events, oldest first.
    pub history: Vec<Event>,
    /// What the twin did with it, as far as that has come. Oldest first.
    pub twin_moves: Vec<TwinMove>,
}

/// What stackplan chose, where another system was in charge.
#[derive(Debug, Serialize, ToSchema)]
pub struct TwinMove {
    #[schema(value_type = String, format = DateTime)]
    pub at: Time,
    pub kind: LiftKind,
    /// Where the box went, or where it left from.
    pub label: Option<String>,
    pub reason: Option<String>,
}

/// A box that has passed the gate, and waits for its block's crane.
#[derive(Debug, Serialize, ToSchema)]
pub struct OnTruck {
    pub container: ContainerNumber,
    pub block: String,
    pub call: Option<String>,
    pub booking: Option<String>,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct ContainerPage {
    pub containers: Vec<Standing>,
    /// On the first page: the boxes that match, and are still on their trucks.
    pub on_trucks: Vec<OnTruck>,
    /// The `after` of the next page, if there is one.
    pub next: Option<String>,
}

/// The numbers of the boxes whose label begins with `text`, in any case and with any separators.
async fn labelled(db: &mut store::Db, text: &str) -> Result<Vec<String>> {
    let plain = |label: &str| label.trim().to_uppercase().replace(|sign: char| !sign.is_alphanumeric(), "-");
    let (sought, mut blocks) = (plain(text), store::blocks::page(db, "", i64::MAX).await?);
    // Only a block's own notation knows its labels, so the boxes are read only if one could begin so.
    let corner = Slot { bay: Bay(1), row: Row(1), tier: Tier(1) };
    blocks.retain(|block| {
        let first = plain(&block.layout.label(&block.id, corner, Length::Twenty));
        !sought.is_empty() && (sought.contains(&plain(&block.id)) || !first.contains(&plain(&block.id)))
    });
    let places = if blocks.is_empty() { Vec::new() } else { store::containers::places(db).await? };
    let matching = places.into_iter().filter(|(_, id, slot, length)| {
        blocks
            .iter()
            .any(|block| block.id == *id && plain(&block.layout.label(id, *slot, *length)).starts_with(&sought))
    });
    Ok(matching.map(|(number, ..)| number).collect())
}

impl Service {
    /// The boxes as their blocks now show them. One that has just left is dropped.
    async fn standing(&self, records: &[ContainerRecord]) -> Result<Vec<Standing>> {
        let mut found: HashMap<&ContainerNumber, Option<Standing>> =
            records.iter().map(|record| (&record.number, None)).collect();
        for block in records.iter().map(|record| &record.block).collect::<BTreeSet<_>>() {
            for standing in self.view(&Scope::block(block)).await?.standing(block).unwrap_or_default() {
                if let Some(wanted) = found.get_mut(&standing.container) {
                    *wanted = Some(standing);
                }
            }
        }
        Ok(records.iter().filter_map(|record| found.remove(&record.number)?).collect())
    }

    /// With its tag, if it is in the yard.
    pub async fn container(&self, number: &ContainerNumber) -> Result<(ContainerView, Option<String>)> {
        let mut db = self.store.reader().await?;
        let records = store::containers::numbered(&mut db, &[number]).await?;
        let history = store::events::of_container(&mut db, number, HISTORY_EVENTS).await?;
        let twin_moves = store::moves::of_boxes(&mut db, Side::Twin, &[number]).await?.into_iter();
        let twin_moves =
            twin_moves.map(|Lifted { at, kind, label, reason, .. }| TwinMove { at, kind, label, reason }).collect();
        drop(db);
        if records.is_empty() && history.is_empty() {
            return Err(Failure::not_found("box", number.as_str(), "GET /containers"));
        }
        let mut jobs = Vec::new();
        if let Some(record) = records.first() {
            let terminal = self.view(&Scope::block(&record.block)).await?;
            jobs.extend(
                terminal.open_jobs().filter(|job| job.container == *number).map(|job| terminal.job_view(job, None)),
            );
        }
        let view = ContainerView {
            container: number.clone(),
            in_yard: self.standing(&records).await?.pop(),
            jobs,
            history,
            twin_moves,
        };
        Ok((view, records.first().map(container_tag)))
    }

    /// Boxes in the yard whose number, booking, bill, truck, customer or port contains `text`, or whose label begins with it.
    pub async fn containers(&self, text: &str, paging: &Paging) -> Result<ContainerPage> {
        let (after, rows) = (paging.after_text(), paging.rows()?);
        let mut db = self.store.reader().await?;
        let labelled = labelled(&mut db, text).await?;
        let mut records = store::containers::search(&mut db, text, &labelled, Whereabouts::Stack, after, rows).await?;
        let mut on_trucks = Vec::new();
        if after.is_empty() {
            for record in store::containers::search(&mut db, text, &[], Whereabouts::Truck, after, rows).await? {
                let ContainerRecord { number, block, call, booking, .. } = record;
                on_trucks.push(OnTruck { container: number, block, call, booking });
            }
        }
        drop(db);
        let next = paging.cut(&mut records, |record| record.number.to_string());
        Ok(ContainerPage { containers: self.standing(&records).await?, on_trucks, next })
    }
}
