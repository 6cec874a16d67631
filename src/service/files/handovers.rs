//! Messages about imports. Each step is the use case that its JSON would be, in a transaction of its own.

use uuid::Uuid;

use super::Delivery;
use super::discharge_list::{listed, particulars};
use crate::import::edifact::{BoxFacts, Function, Note, Order};
use crate::messages::{Applied, Directory, Done, Handover, Outcome, Refused, Step, Verdict, stated};
use crate::service::Service;
use crate::service::imports::discharges::Landing;
use crate::service::imports::list::Removing;
use crate::service::input::Stamp;
use crate::store;
use crate::terminal::{Code, Collecting, Declared, Discharge, Failure, Listed, Pickup, Result, Wanted};
use crate::yard::{ContainerNumber, Time, counted, quoted};

/// What a discharge or a pick-up is traced back to. A retraction names only its event.
fn reference(step: &Step) -> String {
    step.version.as_ref().map_or(step.fingerprint.clone(), |version| format!("event {}", version.id))
}

fn time_of(facts: &BoxFacts, warnings: &mut Vec<String>) -> Time {
    let undated = || facts.note("nothing gives the time of the move, so the time of import is taken").to_string();
    warnings.extend(facts.gate_at.is_none().then(undated));
    facts.gate_at.and_then(|at| Stamp::try_from(at).ok()).unwrap_or_else(Stamp::now).time()
}

impl From<sqlx::Error> for Refused {
    fn from(error: sqlx::Error) -> Self {
        Failure::from(error).into()
    }
}

impl Service {
    pub(super) async fn apply_handover(&self, delivery: &Delivery<'_>, step: &Step, handover: &Handover) -> Outcome {
        if let Some(done) = self.settled_before(step).await? {
            return Ok(done);
        }
        let done = match handover {
            Handover::List(order) => self.apply_list(delivery, order).await?,
            Handover::In { number, facts, is_by_ship } => {
                self.withdraw_other_box(delivery, step, number).await?;
                self.apply_discharge(delivery, step, number, facts, *is_by_ship).await?
            }
            Handover::Out { number, facts } => {
                self.withdraw_other_box(delivery, step, number).await?;
                self.apply_pickup(delivery, step, number, facts).await?
            }
            Handover::NotIn(number) => {
                let latest = store::handovers::of_box(&mut *self.store.reader().await?, number).await?;
                self.withdraw(delivery, latest, None)
                    .await?
                    .unwrap_or(Done::new(Verdict::Unchanged, format!("{number} has no discharge")))
            }
            Handover::NotOut(number) => {
                let latest = store::handovers::of_box(&mut *self.store.reader().await?, number).await?;
                self.withdraw(delivery, None, latest)
                    .await?
                    .unwrap_or(Done::new(Verdict::Unchanged, format!("{number} has no pick-up")))
            }
        };
        if !delivery.dry_run {
            let applied = [Applied { fingerprint: step.fingerprint.clone(), arrival: None }];
            store::messages::keep_applied(&mut *self.store.reader().await?, &applied).await?;
        }
        Ok(done)
    }

    /// The answer to a step that came before, or whose event has been retracted.
    async fn settled_before(&self, step: &Step) -> Result<Option<Done>> {
        let mut db = self.store.reader().await?;
        if let Some(version) = &step.version
            && store::messages::events(&mut db, &[&version.id]).await?.iter().any(|(known, _)| known.retracted)
        {
            return Ok(Some(Done::new(Verdict::Skipped, format!("event {} has been retracted", quoted(&version.id)))));
        }
        if store::messages::applied(&mut db, &[&step.fingerprint]).await?.is_empty() {
            return Ok(None);
        }
        drop(db);
        let (discharge, pickup) = self.made_by(step).await?;
        Ok(Some(Done { discharge, pickup, ..Done::new(Verdict::Unchanged, "it was received before") }))
    }

    /// `None` if there is nothing to withdraw.
    async fn withdraw(
        &self,
        delivery: &Delivery<'_>,
        discharge: Option<Discharge>,
        pickup: Option<Pickup>,
    ) -> Result<Option<Done>> {
        let (detail, warnings) = match (discharge.filter(|one| !one.voided), pickup.filter(|one| !one.voided)) {
            (Some(Discharge { id, placements, .. }), _) => {
                let boxes = Vec::from_iter(placements.iter().map(|placed| placed.container.as_str())).join(" and ");
                let warnings =
                    if delivery.dry_run { Vec::new() } else { self.void_discharge(delivery.actor, id).await?.warnings };
                (format!("the discharge of {boxes} is withdrawn"), warnings)
            }
            (_, Some(Pickup { id, container, .. })) => {
                let warnings =
                    if delivery.dry_run { Vec::new() } else { self.void_pickup(delivery.actor, id).await?.warnings };
                (format!("the pick-up of {container} is withdrawn"), warnings)
            }
            (None, None) => return Ok(None),
        };
        Ok(Some(Done { warnings, ..Done::new(Verdict::Applied, detail) }))
    }

    async fn made_by(&self, step: &Step) -> Result<(Option<Discharge>, Option<Pickup>)> {
        let mut db = self.store.reader().await?;
        let discharge = store::handovers::of_message(&mut db, &reference(step)).await?;
        Ok((discharge, store::handovers::of_message(&mut db, &reference(step)).await?))
    }

    /// For a step that retracts an event: withdraws the discharge or the pick-up that it made, if any.
    pub(super) async fn retract_handover(&self, delivery: &Delivery<'_>, step: &Step) -> Result<Option<Done>> {
        let (discharge, pickup) = self.made_by(step).await?;
        self.withdraw(delivery, discharge, pickup).await
    }

    /// A new version of an event may name another box than the first did.
    async fn withdraw_other_box(&self, delivery: &Delivery<'_>, step: &Step, number: &ContainerNumber) -> Result<()> {
        if step.version.as_ref().is_some_and(|version| version.updated_at.is_some()) {
            let (discharge, pickup) = self.made_by(step).await?;
            let discharge = discharge.filter(|one| one.placements.iter().all(|placed| placed.container != *number));
            self.withdraw(delivery, discharge, pickup.filter(|one| one.container != *number)).await?;
        }
        Ok(())
    }

    /// Each line sends the list of its own boxes, so a message never takes off those that it leaves out.
    async fn apply_list(&self, delivery: &Delivery<'_>, order: &Order) -> Outcome {
        let open = store::calls::open(&mut *self.store.reader().await?).await?;
        let call = Directory::new(&open).of_order(order)?;
        let mut notes = Vec::new();
        let mut boxes = Vec::new();
        let mut numbers = Vec::new();
        for facts in &order.boxes {
            match order.function.value.removes() {
                true => numbers.extend(facts.number.clone()),
                false => boxes.push(listed(&facts.inbound(&mut notes)?, &open).map_err(|why| facts.note(why.detail))?),
            }
        }
        let removing = Removing::These(&numbers);
        let change = self
            .amend_list(delivery.actor, &call, boxes, removing, delivery.dry_run, Failure::first_in_list)
            .await?
            .change;
        let verdict =
            if change.added + change.corrected + change.removed > 0 { Verdict::Applied } else { Verdict::Unchanged };
        let added = counted(change.added, "box", "boxes");
        let detail = format!(
            "the discharge list of call {call}: {added} added, {} corrected, {} removed",
            change.corrected, change.removed
        );
        let mut warnings = Vec::from_iter(notes.iter().map(Note::to_string).chain(change.warnings));
        let kept = "boxes that it no longer names stay in the list; send a deletion, or put the whole list to the call";
        warnings.extend((order.function.value == Function::Replace).then(|| kept.into()));
        Ok(Done { warnings, ..Done::new(verdict, detail) })
    }

    async fn apply_discharge(
        &self,
        delivery: &Delivery<'_>,
        step: &Step,
        number: &ContainerNumber,
        facts: &BoxFacts,
        is_by_ship: bool,
    ) -> Outcome {
        let mut db = self.store.reader().await?;
        let open = store::calls::open(&mut db).await?;
        let is_listed = !store::imports::aboard(&mut db, Some(number), None).await?.is_empty();
        drop(db);
        // A list that has the box knows its ship, whatever the message calls the voyage.
        let call = match Directory::new(&open).of_box(facts) {
            Ok(call) if is_by_ship => Some(call),
            Err(note) if is_by_ship && !is_listed => return Err(note.into()),
            _ => None,
        };
        let mut warnings = Vec::new();
        let at = time_of(facts, &mut warnings);
        let one = match facts.inbound(&mut Vec::new()).ok().filter(|_| !is_listed) {
            Some(row) => listed(&row, &open)?,
            None => {
                let declared = Declared {
                    number: number.clone(),
                    booking: None,
                    port: None,
                    weight: facts.weight,
                    stated: stated(facts),
                };
                Listed { declared, particulars: particulars(&facts.papers())?, onward_call: None }
            }
        };
        let message = reference(step);
        let landing =
            Landing { call: call.as_deref(), at, boxes: vec![one], message: Some(&message), dry_run: delivery.dry_run };
        let discharge = match self.land(delivery.actor, landing).await {
            Err(failure) if failure.code == Code::AlreadyInYard => {
                return Ok(Done::new(Verdict::Unchanged, format!("{number} is already in the yard")));
            }
            answer => answer.map_err(|failure| facts.note(failure.detail))?,
        };
        // The reader has already warned of a doubtful number.
        warnings.extend(discharge.warnings.iter().filter(|&warning| number.doubt().as_ref() != Some(warning)).cloned());
        let detail = format!("{number} goes to {}", discharge.placements[0].label);
        Ok(Done { warnings, discharge: Some(discharge), ..Done::new(Verdict::Applied, detail) })
    }

    /// A gate-out may follow the pick-up that the gate has posted for the same truck.
    async fn apply_pickup(
        &self,
        delivery: &Delivery<'_>,
        step: &Step,
        number: &ContainerNumber,
        facts: &BoxFacts,
    ) -> Outcome {
        let mut warnings = Vec::new();
        let request = Collecting {
            id: if delivery.dry_run { Uuid::nil() } else { Uuid::now_v7() },
            wanted: Wanted::Container { number: number.clone(), bill: None },
            at: time_of(facts, &mut warnings),
            plate: facts.truck.clone(),
        };
        let refusal = match self.collect(delivery.actor, &request, Some(&reference(step))).await {
            Ok(pickup) => {
                warnings.extend(pickup.warnings.iter().cloned());
                let detail = format!("{number} leaves from {}", pickup.label);
                return Ok(Done { warnings, pickup: Some(pickup), ..Done::new(Verdict::Applied, detail) });
            }
            Err(failure) => failure,
        };
        let earlier = store::handovers::of_box(&mut *self.store.reader().await?, number).await?;
        match earlier.filter(|_| matches!(refusal.code, Code::NotInYard | Code::InUse)) {
            None => Err(facts.note(refusal.detail).into()),
            pickup => Ok(Done { pickup, ..Done::new(Verdict::Unchanged, format!("{number} has had its pick-up")) }),
        }
    }
}
