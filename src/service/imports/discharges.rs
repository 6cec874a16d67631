//! Boxes off a ship: one transaction, answered once.

use metrics::counter;
use serde::{Deserialize, Serialize};
use tokio::task::block_in_place;
use utoipa::ToSchema;
use uuid::Uuid;

use super::list::{InboundBox, settle_onward_calls};
use crate::service::actor::Actor;
use crate::service::gate::ArrivalFilter;
use crate::service::input::{Stamp, Text};
use crate::service::page::Paging;
use crate::service::transaction::{ImportScope, Scope};
use crate::service::{Service, naming};
use crate::store::{self, Db};
use crate::terminal::{
    BLOCKS_A_DISCHARGE, BlockRecord, COMING_SAMPLE, CallRecord, CallStatus, Code, Discharge, Discharging, Failure,
    Listed, ListedBox, Result, Shortage, limits,
};
use crate::yard::{ContainerNumber, Time, quoted};

/// The blocks that are weighed for boxes that come by land: so many that hold their bill, and so many of the emptiest.
const BLOCKS_BY_LAND: usize = 2;

/// Boxes that come to the yard together, on one tractor.
#[derive(Debug, Clone, Deserialize, ToSchema)]
#[schema(example = json!({"call": "EVG-0412W", "discharged_at": "2026-03-09T08:14:00Z",
    "containers": [{"number": "MSKU1234565", "length_ft": 40}]}))]
pub struct DischargeRequest {
    /// The default is the open call that lists the boxes. Boxes that no call lists come by land, as returned empties do.
    pub call: Option<Text>,
    /// The default is now.
    pub discharged_at: Option<Stamp>,
    #[schema(min_items = 1, max_items = 500)]
    pub containers: Vec<InboundBox>,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct DischargePage {
    /// The latest first.
    pub discharges: Vec<Discharge>,
    /// The `after` of the next page, if there is one.
    pub next: Option<String>,
}

/// A discharge as a request or a message reports it.
#[derive(Debug, Clone)]
pub struct Landing<'a> {
    pub call: Option<&'a str>,
    pub at: Time,
    pub boxes: Vec<Listed>,
    /// What its message is known again by.
    pub message: Option<&'a str>,
    pub dry_run: bool,
}

async fn call_of(db: &mut Db, landing: &Landing<'_>) -> Result<Option<CallRecord>> {
    let numbers = Vec::from_iter(landing.boxes.iter().map(|one| &one.declared.number));
    let id = match landing.call {
        Some(named) => naming::call(db, named).await?,
        None => match &store::imports::calls_that_list(db, &numbers, landing.at).await?[..] {
            [] => return Ok(None),
            [only] => only.clone(),
            [one, other, ..] => {
                let detail = format!("calls {one} and {other} both list a box of this discharge; give the call");
                return Err(Code::AmbiguousReference.because(detail).at("call"));
            }
        },
    };
    // News of a discharge may come after the ship has loaded.
    match store::calls::get(db, &id).await? {
        Some(call) if call.status != CallStatus::Cancelled => Ok(Some(call)),
        Some(_) => {
            Err(Code::CallClosed.because(format!("call {} was cancelled; use an open call", quoted(&id))).at("call"))
        }
        None => Err(Failure::no_such_call(&id)),
    }
}

/// A box that is not in the `own` list keeps the holds that it has in another call's. Gives warnings.
async fn keep_other_holds(db: &mut Db, boxes: &mut [Listed], own: &[ListedBox]) -> Result<Vec<String>> {
    let mut warnings = Vec::new();
    for one in boxes.iter_mut().filter(|one| own.iter().all(|listed| listed.number != one.declared.number)) {
        for ListedBox { call, number, entry, .. } in
            store::imports::aboard(db, Some(&one.declared.number), None).await?
        {
            warnings.push(format!(
                "{number} is in the discharge list of call {call}; if it came from there, withdraw this discharge"
            ));
            one.particulars.holds.get_or_insert_default().extend(entry.papers.holds);
        }
    }
    Ok(warnings)
}

/// A few likely blocks, or with `is_desperate` all that receive.
async fn blocks_by_land(db: &mut Db, first: &Listed, is_desperate: bool) -> Result<Vec<String>> {
    let mut blocks = store::blocks::page(db, "", i64::MAX).await?;
    blocks.retain(|block| block.layout.is_live());
    let fill = |block: &BlockRecord| {
        f64::from(block.summary.used_teu + block.summary.planned) / f64::from(block.summary.capacity_teu.max(1))
    };
    blocks.sort_by(|a, b| fill(a).total_cmp(&fill(b)));
    let bill = first.entry(None).ok().and_then(|entry| entry.papers.bill);
    let alike = store::containers::of_bill(db, bill.as_deref().unwrap_or_default()).await?;
    let holding = blocks.iter().filter(|block| alike.iter().any(|one| one.block == block.id)).take(BLOCKS_BY_LAND);
    let emptiest = blocks.iter().take(if is_desperate { usize::MAX } else { BLOCKS_BY_LAND });
    let mut ids = Vec::from_iter(holding.chain(emptiest).map(|block| block.id.clone()));
    ids.sort();
    ids.dedup();
    Ok(ids)
}

impl Service {
    pub async fn discharge(&self, actor: &Actor, request: &DischargeRequest, dry_run: bool) -> Result<Discharge> {
        limits::within("containers", request.containers.len(), 1, limits::BOXES_PER_ARRIVAL, "boxes")?;
        let at = request.discharged_at.unwrap_or_else(Stamp::now).time();
        let boxes = InboundBox::all(&request.containers)?;
        self.land(actor, Landing { call: request.call.as_deref(), at, boxes, message: None, dry_run }).await
    }

    /// It tries a few likely blocks, and then all. A call whose blocks the service chooses then gets another.
    pub(in crate::service) async fn land(&self, actor: &Actor, landing: Landing<'_>) -> Result<Discharge> {
        let mut shortage = None;
        let is_full = |answer: &Result<Discharge>| answer.as_ref().is_err_and(|failure| failure.code == Code::NoRoom);
        let mut answer = self.try_to_land(actor, &landing, false, &mut None).await;
        if is_full(&answer) {
            answer = self.try_to_land(actor, &landing, true, &mut shortage).await;
        }
        if is_full(&answer) && !landing.dry_run && self.widen(shortage).await {
            answer = self.try_to_land(actor, &landing, true, &mut None).await;
        }
        answer
    }

    async fn try_to_land(
        &self,
        actor: &Actor,
        landing: &Landing<'_>,
        is_desperate: bool,
        shortage: &mut Option<Shortage>,
    ) -> Result<Discharge> {
        let mut boxes = landing.boxes.clone();
        let numbers = Vec::from_iter(boxes.iter().map(|one| one.declared.number.clone()));
        let mut warnings = self.check_numbers(&Vec::from_iter(&numbers))?;
        let mut tx = self.begin(true).await?;
        settle_onward_calls(&mut tx.db, &mut boxes).await?;
        let call = call_of(&mut tx.db, landing).await?;
        let bills = Vec::from_iter(boxes.iter().filter_map(|one| one.particulars.bill.clone()));
        let mut imports = ImportScope { bills, listed: Vec::new(), forecasts: true };
        let blocks = match &call {
            Some(call) => {
                store::imports::lock(&mut tx.db, &[], std::slice::from_ref(&call.id)).await?;
                imports.listed =
                    store::imports::with_sample(&mut tx.db, &call.id, &numbers, COMING_SAMPLE as i64).await?;
                match call.blocks_for_discharge() {
                    all if is_desperate || all.len() <= BLOCKS_A_DISCHARGE => all.to_vec(),
                    _ => call.likely_blocks(store::blocks::page(&mut tx.db, "", i64::MAX).await?.iter(), landing.at),
                }
            }
            None => blocks_by_land(&mut tx.db, &boxes[0], is_desperate).await?,
        };
        warnings.extend(keep_other_holds(&mut tx.db, &mut boxes, &imports.listed).await?);
        let first = imports.listed.iter().find(|one| one.number == numbers[0]);
        let onward = boxes[0].onward_call.clone().or_else(|| first?.entry.onward_call.clone());
        let mut terminal =
            tx.lock(&Scope { calls: Vec::from_iter(onward), blocks: blocks.clone(), imports: Some(imports) }).await?;
        let known = self.known(&mut tx.db, &Vec::from_iter(&numbers)).await?;
        let id = if landing.dry_run { Uuid::nil() } else { Uuid::now_v7() };
        let request = Discharging { id, call: call.as_ref(), at: landing.at, boxes: &boxes };
        let entries = terminal.identify_discharged(&request, &mut warnings)?;
        let mut discharge = match terminal.onward_truck(&request, &entries, &mut warnings) {
            Some(truck) => {
                *shortage = terminal.shortage(&truck, &known);
                let arrival = block_in_place(|| self.receive(&mut terminal, &truck, &known))?;
                store::arrivals::insert(&mut tx.db, &arrival).await?;
                terminal.note_transhipped(&request, &arrival)
            }
            None => {
                *shortage = call.as_ref().and_then(|call| Shortage::of_imports(call, &entries));
                block_in_place(|| terminal.discharge(&request, &entries, &blocks, &known))?
            }
        };
        warnings.retain(|warning| !discharge.warnings.contains(warning));
        discharge.warnings.splice(..0, warnings);
        if !landing.dry_run {
            store::handovers::insert(&mut tx.db, &discharge, None, landing.message).await?;
            tx.answering(&discharge).finish(&mut terminal, actor).await?;
            counter!("stackplan_discharges_total").increment(1);
        }
        Ok(discharge)
    }

    /// Withdraws a discharge that was posted by mistake.
    pub async fn void_discharge(&self, actor: &Actor, id: Uuid) -> Result<Discharge> {
        let discharge = self.discharge_answer(id).await?;
        let numbers: Vec<ContainerNumber> =
            discharge.placements.iter().map(|placed| placed.container.clone()).collect();
        let mut tx = self.begin(true).await?;
        let mut imports = ImportScope::default();
        if let Some(call) = &discharge.call {
            store::imports::lock(&mut tx.db, &[], std::slice::from_ref(call)).await?;
            imports.listed = store::imports::with_sample(&mut tx.db, call, &numbers, 0).await?;
        }
        let seen = store::containers::numbered(&mut tx.db, &Vec::from_iter(&numbers)).await?;
        let mut scope = Scope { imports: Some(imports), ..Scope::around(&seen) };
        scope.calls.extend(discharge.onward_call.clone());
        let mut terminal = tx.lock(&scope).await?;
        if store::handovers::get::<Discharge>(&mut tx.db, id).await?.is_none_or(|kept| kept.answer.voided) {
            return Ok(Discharge { voided: true, ..discharge });
        }
        seen.iter().try_for_each(|seen| terminal.as_locked(seen).map(drop))?;
        let warnings = terminal.void_discharge(&discharge)?;
        store::handovers::void(&mut tx.db, &[id]).await?;
        store::arrivals::void(&mut tx.db, id).await?;
        tx.finish(&mut terminal, actor).await?;
        Ok(Discharge { voided: true, warnings, ..discharge })
    }

    pub async fn discharge_answer(&self, id: Uuid) -> Result<Discharge> {
        let kept = store::handovers::get(&mut *self.store.reader().await?, id).await?;
        kept.map(|kept| kept.answer).ok_or_else(|| Failure::not_found("discharge", &id.to_string(), "GET /discharges"))
    }

    pub async fn discharges(&self, filter: &ArrivalFilter, paging: &Paging) -> Result<DischargePage> {
        let before = paging.after_number(i64::MAX)?;
        let of = [filter.call.as_deref(), filter.block.as_deref()];
        let mut rows = store::handovers::page(&mut *self.store.reader().await?, of, before, paging.rows()?).await?;
        let next = paging.cut(&mut rows, |row| row.serial.to_string());
        Ok(DischargePage { discharges: rows.into_iter().map(|row| row.answer).collect(), next })
    }
}
