//! A liner service's past calls, and what has been learnt from them.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;

use super::cache::Cache;
use super::input::{Stamp, Text, check_window};
use super::workspace::Workspace;
use super::{Failure, Result, Service, limits};
use crate::forecast::{Backtest, Conduct, Habits, Model, PastArrival};
use crate::store::events::Change;
use crate::store::history::{PastCallRecord, Voyage};
use crate::store::{self, Db};

/// Past calls, oldest first. A voyage sent again replaces itself.
#[derive(Debug, Deserialize, ToSchema)]
#[schema(example = json!({"calls": [{"voyage": "0411W", "arrivals": [{"customer": "ACME",
    "expected_at": "2026-02-23T08:00:00Z", "expected_until": "2026-02-23T12:00:00Z", "arrived_at": "2026-02-23T13:10:00Z"}]}]}))]
pub struct HistoryRequest {
    pub calls: Vec<PastCallRequest>,
}

#[derive(Debug, Deserialize, ToSchema)]
pub struct PastCallRequest {
    pub voyage: Text,
    pub arrivals: Vec<PastArrivalRequest>,
}

#[derive(Debug, Deserialize, ToSchema)]
pub struct PastArrivalRequest {
    pub customer: Option<Text>,
    pub expected_at: Option<Stamp>,
    pub expected_until: Option<Stamp>,
    pub arrived_at: Stamp,
}

/// What the forecast knows of a service.
#[derive(Debug, Serialize, ToSchema)]
pub struct HistoryView {
    pub service: String,
    /// The latest 52, oldest first.
    pub calls: Vec<Voyage>,
    pub model: Model,
    pub backtests: Vec<Backtest>,
    /// How the file was read, if the body was one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reading: Option<crate::import::Reading>,
}

/// Habits by service, each with the version of the history that it was learnt from.
#[derive(Default)]
pub(super) struct HabitCache(Cache<i64, Habits>);

impl HabitCache {
    /// Services with no history are left out.
    pub async fn of(&self, db: &mut Db, services: &[&str]) -> Result<HashMap<String, Arc<Habits>>> {
        let mut found = HashMap::new();
        for (service, version) in store::history::versions(db, services).await? {
            let habits = match self.0.get(&service, version) {
                Some(habits) => habits,
                None => self.0.put(&service, version, learn(db, &service).await?),
            };
            found.insert(service, habits);
        }
        Ok(found)
    }
}

async fn learn(db: &mut Db, service: &str) -> Result<Habits> {
    let calls = store::history::remembered(db, service).await?;
    Ok(tokio::task::block_in_place(|| Habits::learn(&calls)))
}

async fn describe(db: &mut Db, service: &str, habits: &Habits) -> Result<HistoryView> {
    let calls = store::history::voyages(db, service).await?;
    Ok(HistoryView {
        service: service.to_owned(),
        calls,
        model: habits.model,
        backtests: habits.backtests.clone(),
        reading: None,
    })
}

impl PastCallRequest {
    fn record(&self) -> Result<PastCallRecord> {
        limits::within("arrivals", self.arrivals.len(), 0, limits::ARRIVALS_PER_PAST_CALL, "arrivals")?;
        let past = |(index, arrival): (usize, &PastArrivalRequest)| {
            let PastArrivalRequest { expected_at, expected_until, arrived_at, .. } = *arrival;
            check_window(expected_at, expected_until).map_err(|failure| failure.at(format!("arrivals[{index}]")))?;
            let (expected_at, expected_until) = (expected_at.map(Stamp::time), expected_until.map(Stamp::time));
            Ok(PastArrival {
                customer: arrival.customer.clone().map(String::from).unwrap_or_default(),
                expected_at,
                expected_until,
                arrived_at: arrived_at.time(),
            })
        };
        let arrivals = self.arrivals.iter().enumerate().map(past).collect::<Result<_>>()?;
        Ok(PastCallRecord { voyage: self.voyage.to_string(), arrivals, conduct: None })
    }
}

impl Workspace {
    /// The call as its service's history will keep it, unless it has no service or no truck came.
    pub(super) fn past_call(&self, id: &str) -> Result<Option<(String, PastCallRecord)>> {
        let call = self.call(id)?;
        let mut arrivals = BTreeMap::new();
        for container in self.containers_of(id) {
            if let Some((gate, booking)) = container.gate.zip(call.booking_of(container)) {
                let terms = &booking.terms;
                let (expected_at, expected_until) = (terms.expected_at, terms.expected_until);
                let customer = terms.customer.clone().unwrap_or_default();
                arrivals.insert(
                    (gate.turn, booking.entry),
                    PastArrival { customer, expected_at, expected_until, arrived_at: gate.at },
                );
            }
        }
        let tally = call.record.tally;
        let conduct = Some(Conduct { no_shows: tally.conduct.no_shows + f64::from(tally.due), ..tally.conduct });
        let past =
            PastCallRecord { voyage: call.record.voyage.clone(), arrivals: arrivals.into_values().collect(), conduct };
        Ok(call.record.service.clone().filter(|_| tally.arrivals > 0).map(|service| (service, past)))
    }
}

impl Service {
    pub async fn add_history(
        &self,
        actor: &str,
        service: &str,
        request: &HistoryRequest,
        dry_run: bool,
    ) -> Result<HistoryView> {
        limits::within("calls", request.calls.len(), 0, limits::CALLS_PER_HISTORY, "calls")?;
        let record = |(index, call): (usize, &PastCallRequest)| {
            call.record().map_err(|failure| failure.at(format!("calls[{index}]")))
        };
        let calls = request.calls.iter().enumerate().map(record).collect::<Result<Vec<_>>>()?;
        let mut tx = self.store.begin().await?;
        let differs = store::history::add(&mut tx, service, &calls).await?;
        // Not through the cache, which must never hold a version that is not committed.
        let habits = learn(&mut tx, service).await?;
        let view = describe(&mut tx, service, &habits).await?;
        if differs && !dry_run {
            let detail =
                json!({"service": service, "voyages": calls.iter().map(|call| &call.voyage).collect::<Vec<_>>()});
            let change = Change { kind: "history.added".into(), block: None, call: None, container: None, detail };
            store::events::append(&mut tx, actor, &[change]).await?;
            tx.commit().await?;
        }
        Ok(view)
    }

    pub async fn history(&self, service: &str) -> Result<HistoryView> {
        let mut tx = self.store.snapshot().await?;
        let habits = self.habits.of(&mut tx, &[service]).await?.into_values().next();
        let unknown = || Failure::not_found("history for service", service, "/calls");
        describe(&mut tx, service, &*habits.ok_or_else(unknown)?).await
    }
}
