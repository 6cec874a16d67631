//! A liner service's past calls, and what has been learnt from them.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::forecast::{Backtest, Habits, Model, PastArrival, PastCall};
use crate::service::Service;
use crate::service::actor::Actor;
use crate::service::cache::learn;
use crate::service::input::{Stamp, Text, check_window};
use crate::store;
use crate::store::Db;
use crate::store::history::Voyage;
use crate::terminal::doubts;
use crate::terminal::{EventKind, Failure, News, Result, limits};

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
    /// About the calls just added.
    pub warnings: Vec<String>,
    /// How the file was read, if the body was one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reading: Option<crate::import::Reading>,
}

async fn describe(db: &mut Db, service: &str, habits: &Habits) -> Result<HistoryView> {
    let calls = store::history::voyages(db, service).await?;
    Ok(HistoryView {
        service: service.to_owned(),
        calls,
        model: habits.model,
        backtests: habits.backtests.clone(),
        warnings: Vec::new(),
        reading: None,
    })
}

fn checked(voyage: String, arrivals: Vec<PastArrival>) -> Result<(String, PastCall)> {
    limits::within("arrivals", arrivals.len(), 0, limits::ARRIVALS_PER_PAST_CALL, "arrivals")?;
    for (index, past) in arrivals.iter().enumerate() {
        check_window(past.expected_at, past.expected_until)
            .map_err(|failure| failure.at(format!("arrivals[{index}]")))?;
    }
    Ok((voyage, PastCall { arrivals, ..PastCall::default() }))
}

impl Service {
    pub async fn add_history(
        &self,
        actor: &Actor,
        service: &str,
        request: &HistoryRequest,
        dry_run: bool,
    ) -> Result<HistoryView> {
        let past = |arrival: &PastArrivalRequest| PastArrival {
            customer: arrival.customer.clone().map(String::from).unwrap_or_default(),
            expected_at: arrival.expected_at.map(Stamp::time),
            expected_until: arrival.expected_until.map(Stamp::time),
            arrived_at: arrival.arrived_at.time(),
        };
        let calls =
            request.calls.iter().map(|call| (call.voyage.to_string(), call.arrivals.iter().map(past).collect()));
        self.add_past_calls(actor, service, calls.collect(), dry_run).await
    }

    pub(in crate::service) async fn add_past_calls(
        &self,
        actor: &Actor,
        service: &str,
        calls: Vec<(String, Vec<PastArrival>)>,
        dry_run: bool,
    ) -> Result<HistoryView> {
        limits::within("calls", calls.len(), 0, limits::CALLS_PER_HISTORY, "calls")?;
        let check =
            |(index, (voyage, past))| checked(voyage, past).map_err(|failure| failure.at(format!("calls[{index}]")));
        let calls = calls.into_iter().enumerate().map(check).collect::<Result<Vec<_>>>()?;
        let mut tx = self.store.begin().await?;
        let differs = store::history::add(&mut tx, service, &calls).await?;
        // Not through the cache, which must never hold a version that is not committed.
        let habits = learn(&mut tx, service).await?;
        let mut view = describe(&mut tx, service, &habits).await?;
        for (voyage, call) in &calls {
            let doubt = |past: &PastArrival| doubts::of_past_arrival(voyage, past.expected_at?, past.arrived_at);
            view.warnings.extend(call.arrivals.iter().find_map(doubt));
        }
        if differs && !dry_run {
            let added = EventKind::HistoryAdded {
                service: service.into(),
                voyages: calls.into_iter().map(|call| call.0).collect(),
            };
            store::events::append(&mut tx, &actor.name, &[added.into()]).await?;
            if store::twin::is_started(&mut tx).await?.is_some() {
                let calls = store::history::remembered(&mut tx, service).await?;
                store::twin::tell(&mut tx, &[News::History { service: service.into(), calls }]).await?;
            }
            tx.commit().await?;
        }
        Ok(view)
    }

    pub async fn history(&self, service: &str) -> Result<HistoryView> {
        let mut tx = self.store.snapshot().await?;
        let habits = self.caches.habits(&mut tx, &[service]).await?.into_values().next();
        let unknown = || Failure::not_found("history for service", service, "GET /calls");
        describe(&mut tx, service, &*habits.ok_or_else(unknown)?).await
    }
}
