//! Applies EDIFACT messages and DCSA events.
//!
//! A file becomes `steps`, which are applied in order to a `batch`: one locked terminal, saved once. Each step
//! changes the batch only if it succeeds. Arrivals take time, so a file that has many is applied in several batches.

mod batch;
mod booking;
mod coparn;
mod directory;
mod draft;
mod events;
mod gate_in;
mod load_list;
mod receipt;
mod steps;
mod versions;
mod weighing;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::time::{Duration, Instant};

use batch::Batch;
use chrono_tz::Tz;
use directory::Choices;
pub use receipt::Receipt;
use receipt::{Done, Outcome, Refused, Verdict};
use steps::{Step, Work};
use tokio::task::block_in_place;

use super::Hints;
use crate::import::{self, ImportError, dcsa, edifact};
use crate::service::Service;
use crate::service::actor::Actor;
use crate::service::deadline::promptly;
use crate::store::keys::Role;
use crate::terminal::{Result, Terminal};

/// How long a batch's steps may keep trucks at the gate waiting.
const LONGEST_HOLD: Duration = Duration::from_millis(300);
/// The steps of one batch, so that saving them does not take longer than that.
const MOST_STEPS: usize = 2_000;
/// The slow steps that a batch prepares for: more than it usually has time for.
const SLOW_STEPS: usize = 64;
/// A file this small is parsed in about a millisecond, so a gate's message need not queue behind workbooks.
const SMALL_FILE_BYTES: usize = 64 << 10;

/// A file of messages, and who sends it.
pub struct Delivery<'a> {
    pub actor: &'a Actor,
    pub role: Role,
    pub file: &'a [u8],
    pub time_zone: Option<Tz>,
    pub dry_run: bool,
}

impl Service {
    pub async fn apply_edifact(&self, delivery: Delivery<'_>) -> Result<Receipt> {
        let transmission = self.parse_messages(&delivery, edifact::read).await?;
        let (receipt, steps) = block_in_place(|| steps::of_edifact(transmission, delivery.role, delivery.dry_run));
        self.apply_steps(&delivery, receipt, &steps).await
    }

    pub async fn apply_dcsa(&self, delivery: Delivery<'_>) -> Result<Receipt> {
        let events = self.parse_messages(&delivery, dcsa::read).await?;
        let (receipt, steps) = block_in_place(|| steps::of_dcsa(events));
        self.apply_steps(&delivery, receipt, &steps).await
    }

    async fn parse_messages<T>(
        &self,
        delivery: &Delivery<'_>,
        read: fn(&[u8], &import::Options) -> std::result::Result<T, ImportError>,
    ) -> Result<T> {
        let options = self.reading_options(&Hints { time_zone: delivery.time_zone, ..Hints::default() });
        let read = || read(delivery.file, &options);
        if delivery.file.len() <= SMALL_FILE_BYTES { Ok(block_in_place(read)?) } else { self.parse(read).await }
    }

    async fn apply_steps(&self, delivery: &Delivery<'_>, mut receipt: Receipt, steps: &[Step]) -> Result<Receipt> {
        let (mut left, mut choices) = (steps, Choices::default());
        let (mut rebooked, mut to_replan) = (BTreeMap::new(), BTreeSet::new());
        while !left.is_empty() {
            let outcomes = match delivery.dry_run {
                true => promptly(self.rehearse(left, &mut choices)).await,
                false => self.apply_batch(delivery.actor, left, &mut choices, &mut to_replan).await,
            };
            let outcomes = match outcomes {
                Ok((outcomes, terminal)) => {
                    let calls = outcomes.iter().flatten().flat_map(|done| &done.rebooked);
                    let terminal = Arc::new(terminal);
                    rebooked.extend(calls.map(|call| (call.clone(), terminal.clone())));
                    outcomes
                }
                Err(failure) if left.len() == steps.len() => return Err(failure),
                // A refusal would say that nothing has changed, and would lose the slots that were given.
                Err(failure) => left.iter().map(|_| Err(Refused::from(failure.clone()))).collect(),
            };
            let (taken, later) = left.split_at(outcomes.len());
            taken.iter().zip(outcomes).for_each(|(step, outcome)| receipt.record(step.message, outcome));
            left = later;
        }
        self.replan_after(&to_replan).await;

        for (call, terminal) in rebooked {
            let warnings = match delivery.dry_run {
                true => terminal.booking_warnings(&call)?,
                false => self.booking_warnings(&terminal, &call).await?,
            };
            receipt.warnings.extend(warnings.iter().map(|warning| format!("call {call}: {warning}")));
        }
        Ok(receipt.counted(delivery.dry_run))
    }

    /// What all the steps would do.
    async fn rehearse(&self, steps: &[Step], choices: &mut Choices) -> Result<(Vec<Outcome>, Terminal)> {
        let mut db = self.store.reader().await?;
        let (directory, scope) = directory::survey(&mut db, steps).await?;
        drop(db);
        let terminal = self.view(&scope).await?;
        let mut batch = Batch::open(self, &mut *self.store.reader().await?, terminal, scope, directory, steps).await?;
        let mut outcomes = block_in_place(|| self.run(&mut batch, steps, choices, Duration::MAX))?;
        let arrivals = outcomes.iter_mut().flatten().filter(|done| done.is_change()).flat_map(|done| &mut done.arrival);
        arrivals.for_each(|arrival| arrival.id = uuid::Uuid::nil());
        block_in_place(|| batch.flush())?;
        Ok((outcomes, batch.terminal))
    }

    /// One transaction, for as many of the steps as it has time for. It adds the blocks that deserve a new plan.
    async fn apply_batch(
        &self,
        actor: &Actor,
        steps: &[Step],
        choices: &mut Choices,
        to_replan: &mut BTreeSet<String>,
    ) -> Result<(Vec<Outcome>, Terminal)> {
        let mut slow = steps.iter().enumerate().filter(|(_, step)| step.work.is_slow());
        let steps = &steps[..slow.nth(SLOW_STEPS).map_or(steps.len(), |(place, _)| place).min(MOST_STEPS)];
        let at_gate = steps.iter().any(|step| matches!(step.work, Work::GateIn { .. } | Work::Retract { .. }));
        let (outcomes, terminal, finished) = promptly(async {
            let mut tx = self.begin(at_gate).await?;
            let (directory, scope) = directory::survey(&mut tx.db, steps).await?;
            let terminal = tx.lock(&scope).await?;
            let mut batch = Batch::open(self, &mut tx.db, terminal, scope, directory, steps).await?;
            let outcomes = block_in_place(|| self.run(&mut batch, steps, choices, LONGEST_HOLD))?;
            let finished = batch.commit(tx, actor).await?;
            Ok((outcomes, batch.terminal, finished))
        })
        .await?;
        self.share_after(&terminal, &finished, at_gate).await;
        to_replan.extend(finished.to_replan);
        Ok((outcomes, terminal))
    }

    /// Applies steps until they have used up `patience`.
    fn run(
        &self,
        batch: &mut Batch,
        steps: &[Step],
        choices: &mut Choices,
        patience: Duration,
    ) -> Result<Vec<Outcome>> {
        let (mut outcomes, mut spent) = (Vec::new(), Duration::ZERO);
        for step in steps {
            if let Some(outcome) = batch.revise_event(step, choices) {
                outcomes.push(outcome);
                continue;
            } else if let Some(repeat) = batch.repeat(step) {
                outcomes.push(Ok(repeat));
                continue;
            }
            let (started, at) = (Instant::now(), step.issued_at);
            let outcome = match &step.work {
                Work::Book(order) => batch.book(order, at, choices),
                Work::Weigh(order) => batch.weigh(order, at, choices),
                Work::LoadList(order) => batch.check_load_list(order, at, choices),
                Work::Retract { unless } => Ok(Done::new(Verdict::Skipped, unless.clone().unwrap_or_default())),
                Work::GateIn { boxes, corrects } => {
                    batch.flush()?;
                    self.gate_in(batch, boxes, *corrects, at, choices)
                }
            };
            outcomes.push(outcome.inspect(|done| batch.remember(step, done)));
            spent += started.elapsed();
            if spent >= patience {
                break;
            }
        }
        Ok(outcomes)
    }
}
