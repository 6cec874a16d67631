//! Blocks for the calls that name none. The yard is surveyed with no lock, and only the call's blocks are locked.

use super::rows::Scope;
use crate::service::Service;
use crate::store;
use crate::terminal::{CallRecord, Code, Result, Shortage, Terminal, YardSurvey};

impl Service {
    pub(in crate::service) async fn survey(&self) -> Result<YardSurvey> {
        let mut tx = self.store.snapshot().await?;
        let calls = store::calls::open(&mut tx).await?;
        let teu_a_box = store::bookings::teu_a_box(&mut tx).await?;
        let due =
            |call: &CallRecord| Some((call.id.clone(), (f64::from(call.tally.due) * teu_a_box.get(&call.id)?) as u32));
        Ok(YardSurvey {
            blocks: store::blocks::page(&mut tx, "", i64::MAX).await?,
            standing: store::containers::teu_by_block_and_call(&mut tx).await?,
            aboard: store::imports::still_aboard(&mut tx).await?,
            usual_imports: self.caches.dwell(&mut tx).await?.most_boxes,
            due: calls.iter().filter_map(due).collect(),
            calls,
        })
    }

    /// Gives the call as it then is, if its blocks have changed. This follows a commit, so a failure is only logged.
    async fn choose_again(
        &self,
        id: &str,
        choose: impl FnOnce(&YardSurvey, CallRecord) -> Result<CallRecord>,
    ) -> Option<CallRecord> {
        let chosen = async {
            let survey = self.survey().await?;
            let Some(was) = survey.calls.iter().find(|call| call.id == id && call.blocks_chosen) else {
                return Ok(None);
            };
            let now = choose(&survey, was.clone())?;
            if now == *was {
                return Ok(None);
            }
            let change = |terminal: &mut Terminal| {
                let locked = terminal.open_call(id)?;
                let own = &locked.record;
                if (own.blocks_chosen, &own.blocks, &own.discharge_blocks) != (true, &was.blocks, &was.discharge_blocks)
                {
                    return Err(Code::Overtaken.because("another request has just changed the call's blocks"));
                }
                let record = CallRecord {
                    blocks: now.blocks.clone(),
                    discharge_blocks: now.discharge_blocks.clone(),
                    ..own.clone()
                };
                terminal.put_call(record, locked.habits.clone(), None)?;
                terminal.check_limits(id)
            };
            let finished = self.adjust(&Scope { blocks: now.blocks.clone(), ..Scope::call(id) }, change).await?;
            Result::Ok(Some((now, finished)))
        };
        let chosen =
            chosen.await.inspect_err(|failure| tracing::warn!(%failure, call = id, "the call keeps its blocks"));
        let (call, finished) = chosen.ok()??;
        self.replan_after(&finished.to_replan).await;
        Some(call)
    }

    /// After its bookings have grown. `saved` holds the call.
    pub(super) async fn choose_for_exports(&self, saved: &Terminal, id: &str) {
        self.choose_again(id, |survey, call| survey.for_bookings(call, saved.call(id)?)).await;
    }

    /// After its discharge list has changed. `saved` holds the whole list.
    pub(in crate::service) async fn choose_for_imports(&self, saved: &Terminal, id: &str) -> Option<CallRecord> {
        self.choose_again(id, |survey, call| survey.for_list(call, &saved.imports)).await
    }

    /// Adds a block for boxes that have found no room. Says whether it did.
    pub(in crate::service) async fn widen(&self, shortage: Option<Shortage>) -> bool {
        let Some(shortage) = shortage else { return false };
        self.choose_again(&shortage.call, |survey, call| Ok(survey.widened(call, &shortage))).await.is_some()
    }
}
