//! Reads what a file's messages need from the database, has them applied, and saves what they did.
//!
//! Arrivals take time, so a file that has many is applied in several batches, each in a transaction of its own.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::task::block_in_place;
use uuid::Uuid;

use super::{Delivery, Hints};
use crate::import::{self, ImportError, dcsa, edifact};
use crate::messages::{
    self, Batch, Choices, Directory, Events, Gate, Outcome, Receipt, Refused, Remembered, Sending, Step, Work,
};
use crate::service::Service;
use crate::service::actor::Actor;
use crate::service::deadline::promptly;
use crate::service::gate::record_metrics;
use crate::service::input::Stamp;
use crate::service::transaction::{Scope, Transaction};
use crate::store::keys::Role;
use crate::store::{self, Db};
use crate::terminal::{Arrival, Finished, Known, Result, Terminal, Truck};

/// How long a batch's steps may keep trucks at the gate waiting.
const LONGEST_HOLD: Duration = Duration::from_millis(300);
/// The steps of one batch, so that saving them does not take longer than that.
const MOST_STEPS: usize = 2_000;
/// The slow steps that a batch prepares for: more than it usually has time for.
const SLOW_STEPS: usize = 64;
/// A file this small is parsed in about a millisecond, so a gate's message need not queue behind workbooks.
const SMALL_FILE_BYTES: usize = 64 << 10;

impl Gate for Service {
    fn arrival_id(&self) -> Uuid {
        Uuid::now_v7()
    }

    fn receive(&self, terminal: &mut Terminal, truck: &Truck, known: &Known) -> Result<Arrival> {
        Service::receive(self, terminal, truck, known)
    }
}

async fn earlier_events(db: &mut Db, steps: &[Step]) -> Result<Events> {
    let ids: Vec<&str> = steps.iter().filter_map(|step| Some(&*step.version.as_ref()?.id)).collect();
    Ok(if ids.is_empty() { Events::default() } else { Events::new(store::messages::events(db, &ids).await?) })
}

/// The directory for some steps, and all that they may change.
async fn survey(db: &mut Db, steps: &[Step]) -> Result<(Directory, Scope)> {
    let mut directory = Directory::new(&store::calls::open(db).await?);
    let clues = block_in_place(|| directory.clues(steps));
    let references = Vec::from_iter(clues.references.clone());
    let found = store::bookings::open_with(db, &references, &Vec::from_iter(clues.nameless.clone())).await?;
    let mut calls = directory.learn(clues, &found);
    // A weight is the box's own, wherever it stands.
    let weighed = steps.iter().filter(|step| matches!(step.work, Work::Weigh(_))).flat_map(|step| step.work.boxes());
    // An event may withdraw or correct the box of an earlier one.
    let events = earlier_events(db, steps).await?;
    let numbers = weighed.flat_map(|facts| &facts.number).chain(events.boxes());
    let standing = store::containers::numbered(db, &Vec::from_iter(numbers)).await?;
    calls.extend(standing.iter().filter_map(|record| record.call.clone()));
    let blocks = BTreeSet::from_iter(standing.into_iter().map(|record| record.block));
    Ok((directory, Scope { calls: Vec::from_iter(calls), blocks: Vec::from_iter(blocks), imports: None }))
}

async fn commit(batch: &mut Batch, mut tx: Transaction<'_>, actor: &Actor) -> Result<Finished> {
    block_in_place(|| batch.flush())?;
    for arrival in &batch.arrivals {
        store::arrivals::insert(&mut tx.db, arrival).await?;
    }
    for &arrival in &batch.events.voided {
        store::arrivals::void(&mut tx.db, arrival).await?;
    }
    store::messages::keep_events(&mut tx.db, &batch.events.changes()).await?;
    store::messages::keep_weights(&mut tx.db, &batch.changed_weights()).await?;
    store::messages::keep_marks(&mut tx.db, &batch.changed_marks()).await?;
    store::messages::keep_applied(&mut tx.db, &batch.newly_applied).await?;
    let finished = tx.commit(&mut batch.terminal, actor).await?;
    batch.arrivals.iter().for_each(record_metrics);
    Ok(finished)
}

impl Service {
    pub async fn apply_edifact(&self, delivery: Delivery<'_>) -> Result<Receipt> {
        let transmission = self.parse_messages(&delivery, edifact::read).await?;
        let lesser_role = ((delivery.role as u8) < Role::Planner as u8).then(|| delivery.role.to_string());
        let sending = Sending { lesser_role, dry_run: delivery.dry_run, now: Stamp::now().time() };
        let (receipt, steps) = block_in_place(|| messages::of_edifact(transmission, &sending));
        self.apply_steps(&delivery, receipt, &steps).await
    }

    pub async fn apply_dcsa(&self, delivery: Delivery<'_>) -> Result<Receipt> {
        let events = self.parse_messages(&delivery, dcsa::read).await?;
        let (receipt, steps) = block_in_place(|| messages::of_dcsa(events));
        self.apply_steps(&delivery, receipt, &steps).await
    }

    async fn parse_messages<T>(
        &self,
        delivery: &Delivery<'_>,
        read: fn(&[u8], &import::Options) -> std::result::Result<T, ImportError>,
    ) -> Result<T> {
        let options = self.reading_options(&Hints {
            time_zone: delivery.time_zone,
            include: delivery.include,
            ..Hints::default()
        });
        let read = || read(delivery.file, &options);
        if delivery.file.len() <= SMALL_FILE_BYTES { Ok(block_in_place(read)?) } else { self.parse(read).await }
    }

    async fn apply_steps(&self, delivery: &Delivery<'_>, mut receipt: Receipt, steps: &[Step]) -> Result<Receipt> {
        let mut left = steps;
        let mut choices = Choices::default();
        let mut rebooked = BTreeMap::new();
        let mut to_replan = BTreeSet::new();
        let includes_more = delivery.include.unwrap_or(self.options.include).is_any();
        let may_be_of_imports =
            |step: &Step| includes_more && matches!(step.work, Work::Handover(_) | Work::Retract { unless: None });
        while let Some((first, later)) = left.split_first() {
            if let Work::Handover(handover) = &first.work {
                let outcome = promptly(async { Ok(self.apply_handover(delivery, first, handover).await) }).await;
                receipt.record(first.message, outcome.unwrap_or_else(|failure| Err(failure.into())));
                left = later;
                continue;
            } else if may_be_of_imports(first)
                && let Some(outcome) = self.retract_handover(delivery, first).await.map_err(Refused::from).transpose()
            {
                // A batch still notes the retraction, so that the event is not applied again.
                receipt.record(first.message, outcome);
            }
            let batch = &left[..1 + later.iter().take_while(|step| !may_be_of_imports(step)).count()];
            let outcomes = match delivery.dry_run {
                true => promptly(self.rehearse(batch, &mut choices)).await,
                false => self.apply_batch(delivery.actor, batch, &mut choices, &mut to_replan).await,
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

    async fn remembered(&self, db: &mut Db, scope: &Scope, steps: &[Step]) -> Result<Remembered> {
        let fingerprints: Vec<&str> = steps.iter().map(|step| &*step.fingerprint).collect();
        let numbers: Vec<_> = steps.iter().flat_map(|step| step.work.boxes()).flat_map(|facts| &facts.number).collect();
        Ok(Remembered {
            marks: store::messages::marks(db, &scope.calls).await?,
            known: self.known(db, &numbers).await?,
            events: earlier_events(db, steps).await?,
            applied: store::messages::applied(db, &fingerprints).await?.into_iter().collect(),
        })
    }

    /// What all the steps would do.
    async fn rehearse(&self, steps: &[Step], choices: &mut Choices) -> Result<(Vec<Outcome>, Terminal)> {
        let mut db = self.store.reader().await?;
        let (directory, scope) = survey(&mut db, steps).await?;
        drop(db);
        let terminal = self.view(&scope).await?;
        let remembered = self.remembered(&mut *self.store.reader().await?, &scope, steps).await?;
        let mut batch = Batch::new(terminal, scope.calls, directory, remembered);
        let mut outcomes = block_in_place(|| self.run(&mut batch, steps, choices, Duration::MAX))?;
        let arrivals = outcomes.iter_mut().flatten().filter(|done| done.is_change()).flat_map(|done| &mut done.arrival);
        arrivals.for_each(|arrival| arrival.id = Uuid::nil());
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
            let (directory, scope) = survey(&mut tx.db, steps).await?;
            let terminal = tx.lock(&scope).await?;
            // After the lock, so that a rival who sends the same message has finished with it.
            let remembered = self.remembered(&mut tx.db, &scope, steps).await?;
            let mut batch = Batch::new(terminal, scope.calls, directory, remembered);
            let outcomes = block_in_place(|| self.run(&mut batch, steps, choices, LONGEST_HOLD))?;
            let finished = commit(&mut batch, tx, actor).await?;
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
        let started = Instant::now();
        let mut outcomes = Vec::new();
        for step in steps {
            outcomes.push(batch.apply(step, choices, self)?);
            if started.elapsed() >= patience {
                break;
            }
        }
        Ok(outcomes)
    }
}
