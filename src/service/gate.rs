//! A truck at the gate: one transaction, answered once.

use std::collections::{BTreeSet, HashMap, HashSet};

use metrics::counter;
use serde::{Deserialize, Serialize};
use tokio::runtime::Handle;
use tokio::task::block_in_place;
use utoipa::{IntoParams, ToSchema};
use uuid::Uuid;

use super::input::{Stamp, Text, blank_is_none, holds, stating_cargo};
use super::page::Paging;
use super::transaction::Scope;
use super::{Service, naming};
use crate::planner::{Budget, Strategy};
use crate::service::actor::Actor;
use crate::store::{self, Db};
use crate::terminal::{
    Arrival, Code, Declared, Discharge, Failure, Known, Papers, PlanRequest, Result, Shortage, Terminal, Truck,
    holding, limits,
};
use crate::yard::{ContainerNumber, Port, Weight, quoted};

/// One truck, or a customer's whole batch.
#[derive(Debug, Clone, Deserialize, ToSchema)]
#[schema(example = json!({"call": "EVG-0412W", "booking": "B001", "arrived_at": "2026-03-02T08:14:00Z",
    "truck": "HH-AB 123", "containers": [{"number": "CSQU3054383", "weight_kg": 18720}]}))]
pub struct ArrivalRequest {
    /// Needed only where the booking does not settle it.
    pub call: Option<Text>,
    pub booking: Option<Text>,
    /// The default is now.
    pub arrived_at: Option<Stamp>,
    pub truck: Option<Text>,
    #[schema(min_items = 1, max_items = 500)]
    pub containers: Vec<BoxAtGate>,
}

stating_cargo! {
    /// A box inherits what it does not state from its booking. With none, it states port, length and weight.
    #[derive(Debug, Clone, Deserialize, ToSchema)]
    pub struct BoxAtGate {
        pub number: ContainerNumber,
        /// Where it differs from the arrival's.
        pub booking: Option<Text>,
        pub port: Option<Port>,
        pub weight_kg: Option<Weight>,
        /// What keeps it from its ship, such as `customs`.
        pub holds: Option<Vec<Text>>,
    }
}

/// An `Idempotency-Key`, with the hash of the body that it came with.
pub struct IdempotencyKey {
    pub key: Text,
    pub body_sha256: Vec<u8>,
}

#[derive(Debug, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct ArrivalFilter {
    /// Only this call's.
    #[serde(default, deserialize_with = "blank_is_none")]
    #[param(value_type = Option<String>)]
    pub call: Option<Text>,
    /// Only this block's.
    #[serde(default, deserialize_with = "blank_is_none")]
    #[param(value_type = Option<String>)]
    pub block: Option<Text>,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct ArrivalPage {
    /// The latest first.
    pub arrivals: Vec<Arrival>,
    /// The `after` of the next page, if there is one.
    pub next: Option<String>,
}

impl ArrivalRequest {
    pub(super) fn numbers(&self) -> Vec<&ContainerNumber> {
        self.containers.iter().map(|container| &container.number).collect()
    }

    fn truck(&self, call: String) -> Result<Truck> {
        let declared = |container: &BoxAtGate| Declared {
            number: container.number.clone(),
            booking: container.booking.clone().map(String::from),
            port: container.port.clone(),
            weight: container.weight_kg,
            stated: container.stated(),
        };
        let received_at = Stamp::now().time();
        let mut papers = HashMap::new();
        for (index, one) in self.containers.iter().enumerate() {
            let holds = holds(one.holds.as_deref()).map_err(|failure| failure.at(format!("containers[{index}]")))?;
            papers.extend(holds.map(|holds| (one.number.clone(), Papers { holds, ..Papers::default() })));
        }
        Ok(Truck {
            id: Uuid::now_v7(),
            call,
            received_at,
            booking: self.booking.clone().map(String::from),
            at: self.arrived_at.map_or(received_at, Stamp::time),
            plate: self.truck.clone().map(String::from),
            boxes: self.containers.iter().map(declared).collect(),
            papers,
        })
    }
}

/// The open call that has the boxes' bookings, or has announced their numbers.
async fn call_of_boxes(db: &mut Db, request: &ArrivalRequest) -> Result<String> {
    let references =
        request.containers.iter().filter_map(|container| container.booking.as_ref().or(request.booking.as_ref()));
    let references = Vec::from_iter(references.map(|reference| reference.to_string()).collect::<BTreeSet<_>>());
    let numbers: Vec<&str> =
        request.numbers().into_iter().filter(|_| references.is_empty()).map(|own| own.as_str()).collect();
    let entries = store::bookings::open_with(db, &references, &numbers).await?;
    let mut known: Vec<_> = references.iter().map(|reference| holding(reference, entries.iter())).collect();
    let announcing = |number: &&str| {
        Vec::from_iter(entries.iter().filter(|entry| entry.terms.announced.iter().any(|own| own.as_str() == *number)))
    };
    known.extend(numbers.iter().map(announcing));
    known.retain(|holders| !holders.is_empty());
    // A call must have each known booking. One that still expects boxes of them wins over those that do not.
    let held: Vec<BTreeSet<&str>> =
        known.iter().map(|holders| holders.iter().map(|entry| &*entry.call).collect()).collect();
    let fitting: Vec<_> =
        known.iter().flatten().filter(|entry| held.iter().all(|calls| calls.contains(&*entry.call))).collect();
    let any_due = fitting.iter().any(|booking| booking.due() > 0);
    let calls: BTreeSet<&str> =
        fitting.iter().filter(|booking| !any_due || booking.due() > 0).map(|booking| &*booking.call).collect();
    let ambiguous = |detail: String| Err(Code::AmbiguousReference.because(detail).at("call"));
    match (&Vec::from_iter(calls)[..], references.first()) {
        ([call], _) => Ok(call.to_string()),
        ([], _) if !entries.is_empty() => {
            ambiguous("the boxes are booked on different calls; post one arrival for each call".into())
        }
        ([], None) => {
            Err(Failure::invalid("call", "nothing says which vessel the boxes are for; give the booking or the call"))
        }
        ([], Some(reference)) => {
            let detail = format!(
                "no open call has booking {}; check it, or give the call and the box's facts",
                quoted(reference)
            );
            Err(Code::UnknownReference.because(detail).at("booking"))
        }
        (calls, _) => ambiguous(format!("the booking is in calls {}; give the call", calls.join(", "))),
    }
}

pub fn record_metrics(arrival: &Arrival) {
    counter!("stackplan_arrivals_total").increment(1);
    counter!("stackplan_forecasts_total").increment(arrival.forecast_places_off.is_some().into());
    counter!("stackplan_forecast_hits_total").increment((arrival.forecast_places_off == Some(0)).into());
}

impl Service {
    /// A warning for a number that fails ISO 6346, or with `strict_numbers` a refusal.
    pub(super) fn check_number(&self, number: &ContainerNumber) -> Result<Option<String>> {
        match number.doubt() {
            Some(doubt) if self.options.strict_numbers => {
                Err(Code::InvalidValue.because(format!("{doubt}; read the number again")))
            }
            doubt => Ok(doubt),
        }
    }

    /// Checks the numbers of a list of boxes, and gives warnings for the doubtful ones.
    pub(super) fn check_numbers(&self, numbers: &[&ContainerNumber]) -> Result<Vec<String>> {
        let (mut seen, mut warnings) = (HashSet::new(), Vec::new());
        for (index, number) in numbers.iter().enumerate() {
            let field = || format!("containers[{index}].number");
            if !seen.insert(number) {
                return Err(Failure::invalid(&field(), format!("{number} is listed twice; list each box once")));
            }
            warnings.extend(self.check_number(number).map_err(|failure| failure.at(field()))?);
        }
        Ok(warnings)
    }

    pub(super) async fn known(&self, db: &mut Db, numbers: &[&ContainerNumber]) -> Result<Known> {
        let in_yard = store::containers::numbered(db, numbers).await?;
        let weights = store::messages::weights(db, numbers).await?;
        Ok(Known {
            in_yard: in_yard.into_iter().map(|record| (record.number.clone(), record)).collect(),
            weights: weights.into_iter().map(|weight| (weight.number.clone(), weight)).collect(),
        })
    }

    /// Changes nothing unless it succeeds. It blocks its thread.
    pub(super) fn receive(&self, terminal: &mut Terminal, truck: &Truck, known: &Known) -> Result<Arrival> {
        let doubts = self.check_numbers(&truck.boxes.iter().map(|declared| &declared.number).collect::<Vec<_>>())?;
        let ask = |question: &PlanRequest| {
            let asked = question.clone();
            let search = move |budget: &Budget| asked.put_to(&asked.strategy, budget);
            Handle::current()
                .block_on(self.engine.answer(search, || question.put_to(&Strategy::BestFit, &Budget::FULL)))
        };
        let mut arrival = terminal.arrive(truck, known, ask)?;
        arrival.warnings.splice(0..0, doubts);
        Ok(arrival)
    }

    async fn call_for(&self, db: &mut Db, request: &ArrivalRequest) -> Result<String> {
        limits::within("containers", request.containers.len(), 1, limits::BOXES_PER_ARRIVAL, "boxes")?;
        match &request.call {
            Some(call) => naming::call(db, call).await,
            None => call_of_boxes(db, request).await,
        }
    }

    /// `warnings` are about the request, and are kept with the answer. A call whose blocks the service chooses gets another
    /// if the boxes find no room.
    pub async fn arrive(
        &self,
        actor: &Actor,
        request: &ArrivalRequest,
        key: Option<IdempotencyKey>,
        warnings: Vec<String>,
    ) -> Result<Arrival> {
        let mut shortage = None;
        match self.try_to_arrive(actor, request, key.as_ref(), &warnings, &mut shortage).await {
            Err(failure) if failure.code == Code::NoRoom && self.widen(shortage).await => {
                self.try_to_arrive(actor, request, key.as_ref(), &warnings, &mut None).await
            }
            answer => answer,
        }
    }

    async fn try_to_arrive(
        &self,
        actor: &Actor,
        request: &ArrivalRequest,
        key: Option<&IdempotencyKey>,
        warnings: &[String],
        shortage: &mut Option<Shortage>,
    ) -> Result<Arrival> {
        let mut tx = self.begin(true).await?;
        if let Some(key) = &key
            && let Some((body_sha256, first)) = store::arrivals::claim_key(&mut tx.db, &key.key).await?
        {
            let reused = || {
                let detail = "this Idempotency-Key came before with another body; use a new key for each arrival";
                Code::IdempotencyKeyReused.because(detail).at("Idempotency-Key")
            };
            let mut first = store::arrivals::get(&mut tx.db, first).await?;
            if let Some(withdrawn) = first.as_mut().filter(|first| first.voided) {
                withdrawn
                    .warnings
                    .push("this arrival was withdrawn; post it with a new key if the truck is here".into());
            }
            return first.filter(|_| body_sha256 == key.body_sha256).ok_or_else(reused);
        }
        let call = self.call_for(&mut tx.db, request).await?;
        let mut terminal = tx.lock(&Scope::call(&call)).await?;
        let known = self.known(&mut tx.db, &request.numbers()).await?;
        let truck = request.truck(call)?;
        let received = block_in_place(|| self.receive(&mut terminal, &truck, &known));
        let mut arrival = received.inspect_err(|_| *shortage = terminal.shortage(&truck, &known))?;
        arrival.warnings.extend_from_slice(warnings);
        store::arrivals::insert(&mut tx.db, &arrival).await?;
        if let Some(key) = &key {
            store::arrivals::keep_key(&mut tx.db, &key.key, &key.body_sha256, arrival.id).await?;
        }
        tx.finish(&mut terminal, actor).await?;
        record_metrics(&arrival);
        Ok(arrival)
    }

    /// The answer that the arrival would get now. Its id is nil.
    pub async fn preview(&self, request: &ArrivalRequest) -> Result<Arrival> {
        let _ticket = self.engine.admit().await?;
        let mut db = self.store.reader().await?;
        let (call, known) = (self.call_for(&mut db, request).await?, self.known(&mut db, &request.numbers()).await?);
        drop(db);
        let mut terminal = self.view(&Scope::call(&call)).await?;
        block_in_place(|| self.receive(&mut terminal, &Truck { id: Uuid::nil(), ..request.truck(call)? }, &known))
    }

    /// Withdraws an arrival that was posted by mistake.
    pub async fn void_arrival(&self, actor: &Actor, id: Uuid) -> Result<Arrival> {
        let arrival = self.arrival(id).await?;
        if store::handovers::get::<Discharge>(&mut *self.store.reader().await?, id).await?.is_some() {
            let detail = "these boxes came off a ship; withdraw their discharge, which has the same id";
            return Err(Code::InUse.because(detail).see("DELETE /discharges/{discharge}"));
        }
        let numbers: Vec<&ContainerNumber> = arrival.placements.iter().map(|placement| &placement.container).collect();
        let seen = store::containers::numbered(&mut *self.store.reader().await?, &numbers).await?;
        let mut tx = self.begin(true).await?;
        let mut terminal = tx.lock(&Scope::around(&seen)).await?;
        let arrival = store::arrivals::get(&mut tx.db, id).await?.unwrap_or(arrival);
        if arrival.voided {
            return Ok(arrival);
        }
        seen.iter().try_for_each(|seen| terminal.as_locked(seen).map(drop))?;
        let warnings = terminal.void_arrival(&arrival)?;
        store::arrivals::void(&mut tx.db, id).await?;
        tx.finish(&mut terminal, actor).await?;
        Ok(Arrival { voided: true, warnings, ..arrival })
    }

    pub async fn arrival(&self, id: Uuid) -> Result<Arrival> {
        let arrival = store::arrivals::get(&mut *self.store.reader().await?, id).await?;
        arrival.ok_or_else(|| Failure::not_found("arrival", &id.to_string(), "GET /arrivals"))
    }

    pub async fn arrivals(&self, filter: &ArrivalFilter, paging: &Paging) -> Result<ArrivalPage> {
        let (before, rows) = (paging.after_number(i64::MAX)?, paging.rows()?);
        let (call, block) = (filter.call.as_deref(), filter.block.as_deref());
        let mut listed = store::arrivals::page(&mut *self.store.reader().await?, call, block, before, rows).await?;
        let next = paging.cut(&mut listed, |row| row.serial.to_string());
        Ok(ArrivalPage { arrivals: listed.into_iter().map(|row| row.arrival).collect(), next })
    }
}
