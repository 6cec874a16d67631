//! The report on a period.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use crate::service::Service;
use crate::service::engine::Purpose;
use crate::service::input::Stamp;
use crate::simulate::pilot::{Ledger, MOST_STAYS, PilotReport, ReportTerms, Side, Worth};
use crate::store;
use crate::store::moves::Period;
use crate::terminal::{Failure, Result};
use crate::yard::Time;

/// A twin that keeps up is always a moment behind, so a reader waits so long for it.
const PATIENCE: Duration = Duration::from_secs(1);
const POLL: Duration = Duration::from_millis(50);
/// Beyond any currency's price of a crane's hour.
const HIGHEST_RATE: f64 = 1e12;
/// Later than any time that a request can state.
const LAST_DAY_S: i64 = 7_300_000_000;

#[derive(Debug, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct PeriodQuery {
    /// The default is the first move.
    #[param(value_type = Option<String>, format = DateTime)]
    pub from: Option<Stamp>,
    /// Moves at this time are left out. The default is no end.
    #[param(value_type = Option<String>, format = DateTime)]
    pub until: Option<Stamp>,
}

#[derive(Debug, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct RateQuery {
    /// What an hour of a yard crane costs, in any currency.
    #[param(minimum = 0)]
    pub rate: Option<f64>,
}

/// The twin has not reached the end of the period yet.
#[derive(Debug, Serialize, ToSchema)]
pub struct CatchingUp {
    /// About so many moves and other changes are still to be played.
    pub behind: i64,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct ReportView {
    #[serde(flatten)]
    pub report: PilotReport,
    /// Null if there is no twin.
    #[schema(value_type = Option<String>, format = DateTime)]
    pub twin_started_at: Option<Time>,
    /// That of its days.
    pub time_zone: String,
}

impl PeriodQuery {
    fn period(&self) -> Result<Period> {
        let from = self.from.map_or(Time::UNIX_EPOCH, Stamp::time);
        let until = self.until.map(Stamp::time).or(Time::from_timestamp(LAST_DAY_S, 0)).unwrap_or(from);
        if until < from {
            return Err(Failure::invalid("until", "the period ends before it begins; swap or correct its times"));
        }
        Ok([from, until])
    }
}

impl Service {
    /// When the twin started, if there is one, and how far it is from the moves that had come before this was asked.
    async fn wait_for_twin(&self, until: Time) -> Result<(Option<Time>, i64)> {
        let asked = Instant::now();
        let mut goal = i64::MAX;
        loop {
            let progress = store::twin::progress(&mut *self.store.reader().await?, until).await?;
            let Some((started_at, heard, needed)) = progress else { return Ok((None, 0)) };
            goal = goal.min(needed);
            if heard >= goal || asked.elapsed() > PATIENCE {
                return Ok((Some(started_at), goal - heard));
            }
            self.twin_bell.notify_one();
            tokio::time::sleep(POLL).await;
        }
    }

    pub async fn pilot_report(
        &self,
        query: &PeriodQuery,
        RateQuery { rate }: RateQuery,
    ) -> Result<std::result::Result<ReportView, CatchingUp>> {
        let period @ [_, until] = query.period()?;
        if rate.is_some_and(|rate| !(0.0..=HIGHEST_RATE).contains(&rate)) {
            return Err(Failure::invalid("rate", "the rate is out of range; give what an hour of a crane costs"));
        }
        let (twin_started_at, behind) = self.wait_for_twin(until).await?;
        if behind > 0 {
            return Ok(Err(CatchingUp { behind }));
        }
        let mut tx = self.store.snapshot().await?;
        let blocks = store::blocks::page(&mut tx, "", i64::MAX).await?;
        let rates = blocks.iter().map(|block| (block.id.clone(), block.layout.costs)).collect();
        let mut ledger = Ledger::new(self.options.time_zone, rates);
        for side in [Side::Actual, Side::Twin] {
            store::moves::each(&mut tx, side, period, |lifted| ledger.add(side, lifted)).await?;
        }
        let mut terms = ReportTerms { rate, ..ReportTerms::default() };
        for block in blocks {
            terms.used_teu += i64::from(block.summary.used_teu);
            terms.capacity_teu += i64::from(block.summary.capacity_teu);
        }
        terms.used_teu -= store::moves::teu_gained_since(&mut tx, until).await?;
        Ok(Ok(ReportView {
            report: ledger.report(terms),
            twin_started_at,
            time_zone: self.options.time_zone.name().into(),
        }))
    }

    pub async fn worth(&self, query: &PeriodQuery) -> Result<Worth> {
        let mut db = self.store.reader().await?;
        let sample = store::moves::sample_of_stays(&mut db, query.period()?, MOST_STAYS as i64).await?;
        let mut blocks = store::blocks::page(&mut db, "", i64::MAX).await?;
        drop(db);
        let mut held = BTreeMap::<&String, usize>::new();
        sample.iter().for_each(|(block, _)| *held.entry(block).or_default() += 1);
        blocks.sort_by_key(|block| held.get(&block.id).copied());
        let Some(model) = blocks.pop() else { return Ok(Worth::default()) };
        let stays = Vec::from_iter(sample.into_iter().map(|(_, stay)| stay));
        Ok(self.engine.search(Purpose::Report, Duration::MAX, |budget| Worth::of(&stays, &model.layout, budget)))
    }
}
