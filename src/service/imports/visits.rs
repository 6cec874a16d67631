//! Past imports, and the forecast that is learnt from them.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use utoipa::ToSchema;

use crate::forecast::{DwellBacktest, PastVisit, Punctuality, Signs, Uses};
use crate::service::Service;
use crate::service::actor::Actor;
use crate::service::cache::learn_dwell;
use crate::service::input::{Stamp, Text};
use crate::service::transaction::Scope;
use crate::store::{self, visits::Learnt};
use crate::terminal::{Failure, News, Result, bill_key, limits};
use crate::yard::Length;

/// One import's stay in the yard.
#[derive(Debug, Deserialize, ToSchema)]
pub struct VisitEntry {
    pub customer: Option<Text>,
    pub bill: Option<Text>,
    /// 20, 40 or 45. It only tells like visits apart.
    #[schema(value_type = Option<u16>)]
    pub length_ft: Option<Length>,
    pub discharged_at: Stamp,
    pub released_at: Option<Stamp>,
    pub left_at: Stamp,
}

/// Visits in any order. Those that were sent before are passed over.
#[derive(Debug, Deserialize, ToSchema)]
#[schema(example = json!({"visits": [{"customer": "ACME", "bill": "MAEU2040012", "length_ft": 40,
    "discharged_at": "2026-02-02T08:14:00Z", "released_at": "2026-02-03T07:00:00Z", "left_at": "2026-02-04T10:02:00Z"}]}))]
pub struct VisitList {
    pub visits: Vec<VisitEntry>,
}

/// What the forecast of pick-ups has learnt.
#[derive(Debug, Serialize, ToSchema)]
pub struct DwellView {
    /// By the change just made.
    pub added: u64,
    /// The visits that it remembers: those that were posted, and the service's own.
    pub posted: i64,
    pub own: i64,
    /// Half of the imports leave within so many hours.
    pub median_stay_h: f32,
    pub uses: Uses,
    pub appointments: Punctuality,
    /// Null while too few boxes have left for one.
    pub backtest: Option<DwellBacktest>,
}

impl VisitEntry {
    fn visit(&self) -> Result<PastVisit> {
        if self.left_at < self.discharged_at {
            return Err(Failure::invalid("left_at", "the box leaves before its discharge; swap or correct its times"));
        }
        Ok(PastVisit {
            customer: self.customer.clone().map(String::from),
            bill: self.bill.as_deref().map(bill_key),
            discharged_at: self.discharged_at.time(),
            released_at: self.released_at.map(Stamp::time),
            left_at: Some(self.left_at.time()),
            ..PastVisit::default()
        })
    }
}

/// Each with an id that is the same whenever it is sent. Twins are told apart by their count.
fn identified(list: &VisitList) -> Result<Vec<(String, PastVisit)>> {
    let mut twins = HashMap::<String, u32>::new();
    let mut visits = Vec::new();
    for (index, entry) in list.visits.iter().enumerate() {
        let visit = entry.visit().map_err(|failure| failure.at(format!("visits[{index}]")))?;
        let facts = serde_json::json!([visit, entry.length_ft]).to_string();
        let digest: String = Sha256::digest(facts).iter().take(16).map(|byte| format!("{byte:02x}")).collect();
        let count = twins.entry(digest.clone()).or_default();
        *count += 1;
        visits.push((format!("{digest}/{count}"), visit));
    }
    Ok(visits)
}

impl Service {
    pub async fn add_visits(&self, actor: &Actor, list: &VisitList) -> Result<DwellView> {
        limits::within("visits", list.visits.len(), 0, limits::VISITS_PER_REQUEST, "visits")?;
        let visits = tokio::task::block_in_place(|| identified(list))?;
        let mut tx = self.begin(false).await?;
        let mut terminal = tx.lock(&Scope::default()).await?;
        store::visits::take_turn(&mut tx.db, true).await?;
        let rows = Vec::from_iter(visits.iter().map(|(id, visit)| (id.clone(), visit)));
        let added = store::visits::add(&mut tx.db, false, &rows).await?;
        terminal.note_visits(added, 0);
        learn_dwell(&mut tx.db).await?;
        tx.news.push(News::Visits(store::visits::all_in_order(&mut tx.db).await?));
        tx.finish(&mut terminal, actor).await?;
        Ok(DwellView { added, ..self.dwell().await? })
    }

    /// The service's own stay.
    pub async fn withdraw_visits(&self, actor: &Actor) -> Result<DwellView> {
        let mut tx = self.begin(false).await?;
        let mut terminal = tx.lock(&Scope::default()).await?;
        store::visits::take_turn(&mut tx.db, true).await?;
        terminal.note_visits(0, store::visits::withdraw_posted(&mut tx.db).await?);
        learn_dwell(&mut tx.db).await?;
        tx.news.push(News::Visits(store::visits::all_in_order(&mut tx.db).await?));
        tx.finish(&mut terminal, actor).await?;
        self.dwell().await
    }

    pub async fn dwell(&self) -> Result<DwellView> {
        let mut db = self.store.reader().await?;
        let (posted, own) = store::visits::counts(&mut db).await?;
        let Learnt { model, backtest } = store::visits::learnt(&mut db).await?;
        let [median_stay_h] = model.quantiles(model.stay(&Signs::default()), 0.0, [0.5]);
        Ok(DwellView {
            added: 0,
            posted,
            own,
            median_stay_h,
            uses: model.uses,
            appointments: model.punctuality,
            backtest,
        })
    }
}
