//! Messages about imports. Each step is the use case that its JSON would be, in a transaction of its own.

use std::collections::HashMap;

use uuid::Uuid;

use super::Delivery;
use super::discharge_list::{listed, particulars};
use crate::import::dcsa::Version;
use crate::import::edifact::{BoxFacts, Function, Note, Order};
use crate::messages::{Applied, Directory, Done, EventVersion, Handover, Outcome, Refused, Step, Verdict, stated};
use crate::service::Service;
use crate::service::imports::discharges::Landing;
use crate::service::imports::list::Removing;
use crate::service::input::Stamp;
use crate::store;
use crate::terminal::{
    Code, Collecting, ContainerRecord, Declared, Discharge, Failure, Listed, Pickup, Result, Wanted, bill_key,
};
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
        let (discharge, pickup) = self.of_another_box(step, handover).await?;
        if discharge.is_some() || pickup.is_some() {
            // Each is a transaction of its own, so nothing is withdrawn for a version that would fail.
            self.carry_out(&Delivery { dry_run: true, ..*delivery }, step, handover).await?;
        }
        let withdrawn = self.withdraw(delivery, discharge, pickup).await?;
        let mut done = self.carry_out(delivery, step, handover).await?;
        done.warnings.extend(withdrawn.map(|withdrawn| withdrawn.detail));
        if !delivery.dry_run {
            self.remember_step(step).await?;
        }
        Ok(done)
    }

    async fn carry_out(&self, delivery: &Delivery<'_>, step: &Step, handover: &Handover) -> Outcome {
        match handover {
            Handover::List(order) => self.apply_list(delivery, order).await,
            Handover::In { number, facts, is_by_ship } => {
                self.apply_discharge(delivery, step, number, facts, *is_by_ship).await
            }
            Handover::Out { number, facts } => self.apply_pickup(delivery, step, number, facts).await,
            Handover::NotIn { number, facts, is_by_ship } => {
                let own = self.discharge_as_reported(number, facts, *is_by_ship).await?;
                if own.as_ref().is_some_and(|own| own.placements.len() > 1) {
                    let remedy = "withdraw that discharge, and post the others again";
                    return Err(facts
                        .note(format!("{number} was discharged together with other boxes; {remedy}"))
                        .into());
                }
                let nothing = Done::new(Verdict::Unchanged, format!("{number} has no such discharge"));
                Ok(self.withdraw(delivery, own, None).await?.unwrap_or(nothing))
            }
            Handover::NotOut(number) => {
                let nothing = Done::new(Verdict::Unchanged, format!("{number} has no pick-up"));
                Ok(self.withdraw(delivery, None, self.pickup_of_this_visit(number).await?).await?.unwrap_or(nothing))
            }
        }
    }

    async fn remember_step(&self, step: &Step) -> Result<()> {
        let mut db = self.store.reader().await?;
        if let Some(Version { id, updated_at }) = step.version.clone().filter(|version| version.updated_at.is_some()) {
            let arrival = store::messages::events(&mut db, &[&id]).await?.pop().and_then(|(known, _)| known.arrival);
            store::messages::keep_events(&mut db, &[&EventVersion { id, updated_at, arrival, retracted: false }])
                .await?;
        }
        Ok(store::messages::keep_applied(&mut db, &[Applied { fingerprint: step.fingerprint.clone(), arrival: None }])
            .await?)
    }

    /// The box's latest discharge, unless it came another way or by another call than the message says.
    async fn discharge_as_reported(
        &self,
        number: &ContainerNumber,
        facts: &BoxFacts,
        is_by_ship: bool,
    ) -> Result<Option<Discharge>> {
        let mut db = self.store.reader().await?;
        let named = Directory::new(&store::calls::open(&mut db).await?).of_box(facts).ok().filter(|_| is_by_ship);
        let latest = store::handovers::of_box::<Discharge>(&mut db, number).await?;
        Ok(latest.filter(|own| own.call.is_some() == is_by_ship && (named.is_none() || own.call == named)))
    }

    /// The box's latest pick-up, unless it has been listed or discharged again since.
    async fn pickup_of_this_visit(&self, number: &ContainerNumber) -> Result<Option<Pickup>> {
        let mut db = self.store.reader().await?;
        let Some(latest) = store::handovers::of_box::<Pickup>(&mut db, number).await? else { return Ok(None) };
        let is_back = store::handovers::has_come_since(&mut db, number, latest.id).await?
            || !store::imports::aboard(&mut db, Some(number), None).await?.is_empty();
        Ok((!is_back).then_some(latest))
    }

    /// The answer to a step that came before, or whose event has been retracted or replaced.
    async fn settled_before(&self, step: &Step) -> Result<Option<Done>> {
        let mut db = self.store.reader().await?;
        if let Some(version) = &step.version
            && let Some((known, _)) = store::messages::events(&mut db, &[&version.id]).await?.pop()
        {
            let event = quoted(&version.id);
            if known.retracted {
                return Ok(Some(Done::new(Verdict::Skipped, format!("event {event} has been retracted"))));
            } else if version.updated_at < known.updated_at {
                return Ok(Some(Done::new(
                    Verdict::Skipped,
                    format!("a newer version of event {event} has been applied"),
                )));
            }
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

    /// What an earlier version of the event did to another box than this one names.
    async fn of_another_box(&self, step: &Step, handover: &Handover) -> Result<(Option<Discharge>, Option<Pickup>)> {
        let is_dated = step.version.as_ref().is_some_and(|version| version.updated_at.is_some());
        let (Handover::In { number, .. } | Handover::Out { number, .. }, true) = (handover, is_dated) else {
            return Ok((None, None));
        };
        let (discharge, pickup) = self.made_by(step).await?;
        let discharge = discharge.filter(|one| one.placements.iter().all(|placed| placed.container != *number));
        Ok((discharge, pickup.filter(|one| one.container != *number)))
    }

    /// Each line sends the list of its own boxes, so a message never takes off those that it leaves out.
    async fn apply_list(&self, delivery: &Delivery<'_>, order: &Order) -> Outcome {
        let open = store::calls::open(&mut *self.store.reader().await?).await?;
        let call = Directory::new(&open).of_order(order)?;
        let mut notes = Vec::new();
        let mut boxes = Vec::new();
        let mut numbers = Vec::new();
        let known = store::imports::list(&mut *self.store.reader().await?, &call, "", i64::MAX).await?;
        let known = HashMap::<_, _>::from_iter(known.iter().map(|was| (&was.number, &was.entry)));
        for facts in &order.boxes {
            if order.function.value.removes() {
                numbers.extend(facts.number.clone());
                continue;
            }
            let mut one = listed(&facts.inbound(&mut notes)?, &open).map_err(|why| facts.note(why.detail))?;
            let was = known.get(&one.declared.number);
            // No message can state this.
            one.particulars.any_of_bill = was.map(|was| was.papers.any_of_bill).filter(|&is_so| is_so);
            if let Some(was) = was.filter(|_| order.function.value == Function::Change) {
                one.declared.stated = stated(facts);
                one.complete(was).map_err(|why| facts.note(why.detail))?;
            }
            boxes.push(one);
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
        if !is_listed && is_by_ship && self.discharge_as_reported(number, facts, is_by_ship).await?.is_some() {
            return self.reported_again(number, facts, "has had its discharge").await;
        }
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
                return self.reported_again(number, facts, "is already in the yard").await;
            }
            answer => answer.map_err(|failure| facts.note(failure.detail))?,
        };
        // The reader has already warned of a doubtful number.
        warnings.extend(discharge.warnings.iter().filter(|&warning| number.doubt().as_ref() != Some(warning)).cloned());
        let detail = format!("{number} goes to {}", discharge.placements[0].label);
        Ok(Done { warnings, discharge: Some(discharge), ..Done::new(Verdict::Applied, detail) })
    }

    /// It changes nothing, but may show that the record is wrong.
    async fn reported_again(&self, number: &ContainerNumber, facts: &BoxFacts, why: &str) -> Outcome {
        let differs = |was: &ContainerRecord| {
            let bill = facts.bill.as_deref().map(bill_key);
            stated(facts).cargo(Some(was.cargo)).ok() != Some(was.cargo)
                || (bill.is_some() && bill != was.papers().bill.as_deref().map(bill_key))
        };
        let record = store::containers::numbered(&mut *self.store.reader().await?, &[number]).await?.pop();
        let warning =
            format!("the size, cargo or bill of {number} differs from its record; if that is wrong, correct it");
        let warnings = Vec::from_iter(record.filter(differs).map(|_| warning));
        Ok(Done { warnings, ..Done::new(Verdict::Unchanged, format!("{number} {why}")) })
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
        let earlier = self.pickup_of_this_visit(number).await?;
        match earlier.filter(|_| matches!(refusal.code, Code::NotInYard | Code::InUse)) {
            None => Err(facts.note(refusal.detail).into()),
            pickup => Ok(Done { pickup, ..Done::new(Verdict::Unchanged, format!("{number} has had its pick-up")) }),
        }
    }
}
