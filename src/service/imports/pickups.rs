//! A truck that comes for a box: one transaction, answered once.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::time::Instant;

use metrics::counter;
use serde::{Deserialize, Serialize};
use tokio::task::block_in_place;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::planner::Budget;
use crate::service::Service;
use crate::service::actor::Actor;
use crate::service::input::{Stamp, Text};
use crate::service::page::Paging;
use crate::service::transaction::{ImportScope, Scope, Transaction};
use crate::store::{self, Db};
use crate::terminal::{
    Code, Collecting, ContainerRecord, Failure, Pickup, Result, Stated, Terminal, Wanted, WorkList, bill_key, pool,
};
use crate::yard::{Body, ContainerNumber, Length, SizeType, quoted};

/// The blocks that are locked and weighed for a truck that takes any box of a bill.
const MOST_BLOCKS: usize = 8;

/// A truck for one box. It names the box, or its bill, or the line whose empty it takes.
#[derive(Debug, Clone, Deserialize, ToSchema)]
#[schema(example = json!({"container": "MSKU1234565", "arrived_at": "2026-03-11T09:30:00Z", "truck": "HH-AB 123"}))]
pub struct PickupRequest {
    pub container: Option<ContainerNumber>,
    /// With no `container`, the truck gets whichever box of this bill is easiest. With one, they must agree.
    pub bill: Option<Text>,
    /// For any empty of this line and `size_type`. With only a length, it is a dry box: a standard one, or else a high cube.
    pub line: Option<Text>,
    /// 20, 40 or 45. A bill needs it only if its boxes differ in length.
    #[schema(value_type = Option<u16>)]
    pub length_ft: Option<Length>,
    /// An ISO 6346 size-type or a trade name, which may stand for `length_ft`.
    #[schema(value_type = Option<String>)]
    pub size_type: Option<SizeType>,
    /// The default is now.
    pub arrived_at: Option<Stamp>,
    pub truck: Option<Text>,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct PickupPage {
    /// The latest first.
    pub pickups: Vec<Pickup>,
    /// The `after` of the next page, if there is one.
    pub next: Option<String>,
}

impl PickupRequest {
    fn wanted(&self, body: Body) -> Result<Wanted> {
        let size = Stated { length_ft: self.length_ft, size_type: self.size_type, ..Stated::default() };
        let bill = self.bill.clone().map(String::from);
        match (self.container.clone(), bill, &self.line) {
            (Some(number), bill, _) => Ok(Wanted::Container { number, bill }),
            (None, Some(bill), _) => Ok(Wanted::Bill { bill, length: size.length() }),
            (None, None, Some(line)) => {
                Ok(Wanted::Bill { bill: pool(line, size.cargo(None)?, body), length: size.length() })
            }
            (None, None, None) => {
                Err(Failure::invalid("container", "nothing says what the truck is for; give the container or the bill"))
            }
        }
    }
}

/// Says where a box is that is not in the yard.
async fn absent(db: &mut Db, number: &ContainerNumber) -> Result<Failure> {
    let aboard = store::imports::aboard(db, Some(number), None).await?.pop();
    let detail = match (aboard, store::handovers::of_box::<Pickup>(db, number).await?) {
        (Some(listed), _) => format!("{number} is still aboard call {}; wait for its discharge", quoted(&listed.call)),
        (None, Some(gone)) => format!("{number} has gone: its truck came at {}; check the number", gone.arrived_at),
        (None, None) => format!("{number} is not in the yard; check the number"),
    };
    Ok(Code::NotInYard.because(detail).at("container"))
}

/// All that the pick-up may change, by a look at the yard before any lock.
async fn scope_of(db: &mut Db, wanted: &Wanted) -> Result<Scope> {
    let mut seen = match wanted {
        Wanted::Container { number, .. } => match store::containers::numbered(db, &[number]).await?.pop() {
            Some(record) => vec![record],
            None => return Err(absent(db, number).await?),
        },
        Wanted::Bill { bill, length } => {
            let all = store::containers::of_bill(db, bill).await?;
            Wanted::among(bill, *length, all.iter())?.into_iter().cloned().collect()
        }
    };
    let mut counts = BTreeMap::<String, usize>::new();
    seen.iter().for_each(|one: &ContainerRecord| *counts.entry(one.block.clone()).or_default() += 1);
    let mut blocks = Vec::from_iter(counts);
    blocks.sort_by_key(|&(_, boxes)| Reverse(boxes));
    blocks.truncate(MOST_BLOCKS);
    seen.retain(|one| blocks.iter().any(|(block, _)| *block == one.block));
    let bills = Vec::from_iter(seen[0].papers().bill.as_deref().map(bill_key));
    let imports = Some(ImportScope { bills, listed: Vec::new(), forecasts: true });
    Ok(Scope { imports, ..Scope::around(&seen) })
}

impl Service {
    pub async fn pick_up(&self, actor: &Actor, request: &PickupRequest, dry_run: bool) -> Result<Pickup> {
        let at = request.arrived_at.unwrap_or_else(Stamp::now).time();
        let id = if dry_run { Uuid::nil() } else { Uuid::now_v7() };
        let plate = request.truck.clone().map(String::from);
        let collect = async |body| {
            self.collect(actor, &Collecting { id, wanted: request.wanted(body)?, at, plate: plate.clone() }, None).await
        };
        let body = request.size_type.and_then(|size| size.body);
        let takes_either_height =
            body.is_none() && request.wanted(Body::Standard)? != request.wanted(Body::HighCube)?;
        match collect(body.unwrap_or(Body::Standard)).await {
            Err(none) if none.code == Code::NotInYard && takes_either_height => {
                collect(Body::HighCube).await.map_err(|other| if other.code == Code::NotInYard { none } else { other })
            }
            answer => answer,
        }
    }

    /// With a nil id it is a dry run. `message` is what its message is known again by.
    pub(in crate::service) async fn collect(
        &self,
        actor: &Actor,
        request: &Collecting,
        message: Option<&str>,
    ) -> Result<Pickup> {
        match self.try_to_collect(actor, request, message).await {
            // Another truck or a correction came between the look and the lock. A second look says what is true now.
            Err(failure) if failure.code == Code::Overtaken => self.try_to_collect(actor, request, message).await,
            answer => answer,
        }
    }

    fn pickup_moves(&self, terminal: &Terminal, request: &Collecting) -> Result<WorkList> {
        let started = Instant::now();
        let out_of_time = || started.elapsed() > self.options.search_cap;
        block_in_place(|| terminal.pickup_moves(request, &Budget { effort: 1.0, out_of_time: &out_of_time }))
    }

    async fn lock_for_pickup(&self, scope: &Scope) -> Result<(Transaction<'_>, Terminal)> {
        let mut tx = self.begin(true).await?;
        store::imports::lock(&mut tx.db, scope.imports.as_ref().map_or(&[], |imports| &imports.bills), &[]).await?;
        let terminal = tx.lock(scope).await?;
        Ok((tx, terminal))
    }

    async fn try_to_collect(&self, actor: &Actor, request: &Collecting, message: Option<&str>) -> Result<Pickup> {
        let mut scope = scope_of(&mut *self.store.reader().await?, &request.wanted).await?;
        let (mut tx, mut terminal) = self.lock_for_pickup(&scope).await?;
        let mut found = self.pickup_moves(&terminal, request);
        let needs_other_blocks = match &found {
            Ok(list) => !Scope::of_transfers(&terminal, &list.moves).blocks.is_empty(),
            Err(failure) => failure.code == Code::NowhereToRelocate,
        };
        if needs_other_blocks {
            drop(tx);
            self.moves_within(&mut scope, terminal, |terminal| self.pickup_moves(terminal, request)).await?;
            (tx, terminal) = self.lock_for_pickup(&scope).await?;
            found = self.pickup_moves(&terminal, request);
        }
        let (pickup, was) = terminal.pick_up(request, found?)?;
        if !request.id.is_nil() {
            store::handovers::insert(&mut tx.db, &pickup, Some(&was), message).await?;
            tx.answering(&pickup).finish(&mut terminal, actor).await?;
            counter!("stackplan_pickups_total").increment(1);
            counter!("stackplan_pickup_relocations_total").increment(pickup.relocations.into());
        }
        Ok(pickup)
    }

    /// Withdraws a pick-up that was posted by mistake, or whose truck has given up.
    pub async fn void_pickup(&self, actor: &Actor, id: Uuid) -> Result<Pickup> {
        let mut tx = self.begin(true).await?;
        let kept = store::handovers::get::<Pickup>(&mut tx.db, id).await?;
        let (pickup, was) = kept.and_then(|kept| Some((kept.answer, kept.was?))).ok_or_else(|| no_such_pickup(id))?;
        let mut seen = store::containers::numbered(&mut tx.db, &[&was.number]).await?;
        seen.push(was.clone());
        let mut terminal = tx.lock(&Scope::around(&seen)).await?;
        if store::handovers::get::<Pickup>(&mut tx.db, id).await?.is_none_or(|kept| kept.answer.voided) {
            return Ok(Pickup { voided: true, ..pickup });
        } else if store::handovers::has_come_since(&mut tx.db, &was.number, id).await? {
            let detail =
                format!("{} has come again since this pick-up; withdraw its later discharge first", was.number);
            return Err(Code::Overtaken.because(detail));
        }
        let known = self.known(&mut tx.db, &[&was.number]).await?;
        let warnings = terminal.void_pickup(id, &was, &known)?;
        tx.finish(&mut terminal, actor).await?;
        Ok(Pickup { voided: true, warnings, ..pickup })
    }

    pub async fn pickup_answer(&self, id: Uuid) -> Result<Pickup> {
        let kept = store::handovers::get(&mut *self.store.reader().await?, id).await?;
        kept.map(|kept| kept.answer).ok_or_else(|| no_such_pickup(id))
    }

    pub async fn pickups(&self, block: Option<&str>, paging: &Paging) -> Result<PickupPage> {
        let before = paging.after_number(i64::MAX)?;
        let mut rows =
            store::handovers::page(&mut *self.store.reader().await?, [None, block], before, paging.rows()?).await?;
        let next = paging.cut(&mut rows, |row| row.serial.to_string());
        Ok(PickupPage { pickups: rows.into_iter().map(|row| row.answer).collect(), next })
    }
}

fn no_such_pickup(id: Uuid) -> Failure {
    Failure::not_found("pick-up", &id.to_string(), "GET /pickups")
}
