//! Moves that another system has made. A long list takes several transactions, so that the gate never waits long.

use std::collections::BTreeSet;

use metrics::counter;
use serde::{Deserialize, Serialize};
use tokio::task::block_in_place;
use utoipa::ToSchema;

use crate::import::Reading;
use crate::import::limits::cap_warnings;
use crate::service::actor::Actor;
use crate::service::input::{Stamp, Text, stating_papers};
use crate::service::transaction::{ImportScope, Scope};
use crate::service::{Service, naming};
use crate::simulate::pilot::Side;
use crate::store::{self, Db};
use crate::terminal::{
    Code, Declared, Failure, Followed, Listed, PastLifts, Reported, Result, SetDown, bill_key, limits,
};
use crate::yard::{ContainerNumber, LiftKind, Port, Weight};

/// Their blocks are locked for about 50 ms.
const MOVES_AT_ONCE: usize = 100;
/// A file for the wrong yard would have every row named.
const MOST_NAMED: usize = 1_000;

stating_papers! {
    /// One lift. Only a box that comes in needs its facts, and it inherits them from its booking or its discharge list.
    #[derive(Debug, Clone, Deserialize, ToSchema)]
    pub struct MoveRequest {
        pub at: Stamp,
        pub kind: LiftKind,
        pub container: ContainerNumber,
        /// Where it was set down, with its block.
        pub to: Option<SetDown>,
        /// That it leaves on, or of a discharge the one that brings it. Its booking or its list may settle that.
        pub call: Option<Text>,
        pub booking: Option<Text>,
        pub port: Option<Port>,
        pub weight_kg: Option<Weight>,
        /// When its truck passed the gate, for the report's waiting times.
        pub truck_arrived_at: Option<Stamp>,
    }
}

/// Moves of equal time keep their order.
#[derive(Debug, Deserialize, ToSchema)]
#[schema(example = json!({"moves": [{"at": "2026-03-02T08:14:00Z", "kind": "receive", "container": "CSQU3054383",
    "call": "EVG-0412W", "booking": "B001", "weight_kg": 18720, "to": {"block": "A1", "bay": 3, "row": 2, "tier": 1}}]}))]
pub struct MoveList {
    pub moves: Vec<MoveRequest>,
}

/// A move that was not recorded. Mend it, and send it again.
#[derive(Debug, Serialize, ToSchema)]
pub struct RefusedMove {
    /// Its place among the `moves`, from 0, or its row in a file.
    pub index: Option<usize>,
    pub row: Option<u32>,
    pub container: Option<ContainerNumber>,
    pub detail: String,
}

#[derive(Debug, Default, Serialize, ToSchema)]
pub struct MovesTaken {
    pub recorded: u32,
    /// Those that were there already.
    pub repeated: u32,
    pub refused: u32,
    /// The first 1,000 of the refused.
    pub errors: Vec<RefusedMove>,
    /// Where a move contradicted the record, and what was mended.
    pub warnings: Vec<String>,
    /// How the file was read, if the body was one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reading: Option<Reading>,
}

/// Where a move stands in what was sent.
#[derive(Debug, Clone, Copy)]
pub enum Source {
    Index(usize),
    Row(u32),
}

impl MoveRequest {
    fn reported(&self) -> Result<Reported> {
        let Self { container: number, port, weight_kg: weight, booking, .. } = self.clone();
        let declared = Declared { number, booking: booking.map(String::from), port, weight, stated: self.stated() };
        Ok(Reported {
            at: self.at.time(),
            kind: self.kind,
            facts: Listed { declared, particulars: self.particulars()?, onward_call: None },
            call: self.call.clone().map(String::from),
            to: self.to.clone(),
            truck_arrived_at: self.truck_arrived_at.map(Stamp::time),
        })
    }
}

impl MovesTaken {
    pub fn refuse(&mut self, source: Source, container: Option<ContainerNumber>, detail: String) {
        let (index, row) = match source {
            Source::Index(index) => (Some(index), None),
            Source::Row(row) => (None, Some(row)),
        };
        self.refused += 1;
        self.errors.extend((self.errors.len() < MOST_NAMED).then_some(RefusedMove { index, row, container, detail }));
    }
}

/// Spells each block and call as the terminal does, and finds the calls that bookings and lists settle.
async fn settle_names(db: &mut Db, moves: &mut [Reported]) -> Result<()> {
    let blocks = store::blocks::ids(db).await?;
    let calls = store::calls::ids_beside(db, "").await?;
    for one in moves {
        for block in one.to.iter_mut().flat_map(|to| &mut to.block) {
            // No id has such a sign, and Postgres takes no NUL.
            *block = naming::among(block.replace(char::is_control, "?").trim(), &blocks);
        }
        let declared = &one.facts.declared;
        let holders: BTreeSet<String> = match (&one.call, one.kind) {
            (Some(call), _) => BTreeSet::from([naming::among(call, &calls)]),
            (None, LiftKind::Discharge) => {
                BTreeSet::from_iter(store::imports::calls_that_list(db, &[&declared.number], one.at).await?)
            }
            (None, LiftKind::Receive) => {
                let announced = Vec::from_iter(declared.booking.is_none().then(|| declared.number.as_str()));
                let entries = store::bookings::open_with(db, declared.booking.as_slice(), &announced).await?;
                entries.into_iter().map(|entry| entry.call).collect()
            }
            _ => BTreeSet::new(),
        };
        one.call = holders.first().filter(|_| holders.len() == 1).cloned();
    }
    Ok(())
}

/// What the moves change, by a look before the lock. With `is_wide` it has every block and open call.
async fn scope_of(db: &mut Db, moves: &[Reported], is_wide: bool) -> Result<Scope> {
    let numbers = Vec::from_iter(moves.iter().map(Reported::number));
    let seen = store::containers::numbered(db, &numbers).await?;
    let mut scope = Scope::around(&seen);
    scope.blocks.extend(moves.iter().filter_map(|one| one.to.as_ref()?.block.clone()));
    scope.calls.extend(moves.iter().filter_map(|one| one.call.clone()));
    if is_wide {
        scope.blocks.extend(store::blocks::ids(db).await?);
        scope.calls.extend(store::calls::open(db).await?.into_iter().map(|call| call.id));
    }
    let discharges = || moves.iter().filter(|one| one.kind == LiftKind::Discharge);
    let lists = Vec::from_iter(discharges().filter_map(|one| one.call.clone()).collect::<BTreeSet<_>>());
    let discharged = Vec::from_iter(discharges().map(|one| one.number().clone()));
    let mut imports = ImportScope::default();
    for pass in [false, true] {
        // The bills are known only from the lists, but must be locked before them.
        if pass {
            store::imports::lock(db, &imports.bills, &lists).await?;
            imports.listed.clear();
        }
        for call in &lists {
            imports.listed.extend(store::imports::with_sample(db, call, &discharged, 0).await?);
        }
        let leaving: BTreeSet<_> =
            moves.iter().filter(|one| one.kind == LiftKind::Deliver).map(Reported::number).collect();
        let ashore = seen.iter().map(|one| (&one.number, &one.papers().bill));
        let listed = imports.listed.iter().map(|one| (&one.number, &one.entry.papers.bill));
        let stated = moves.iter().map(|one| (one.number(), &one.facts.particulars.bill));
        let bills = ashore.chain(listed).chain(stated).filter(|(number, _)| leaving.contains(number));
        imports.bills = bills.filter_map(|(_, bill)| bill.as_deref().map(bill_key)).collect();
    }
    scope.calls.extend(imports.listed.iter().filter_map(|one| one.entry.onward_call.clone()));
    scope.calls.sort();
    scope.calls.dedup();
    Ok(Scope { imports: Some(imports), ..scope })
}

impl Service {
    pub async fn post_moves(&self, actor: &Actor, list: &MoveList, dry_run: bool) -> Result<MovesTaken> {
        let moves = list.moves.iter().enumerate();
        let mut taken = MovesTaken::default();
        let mut good = Vec::new();
        for (index, one) in moves {
            match one.reported() {
                Ok(reported) => good.push((Source::Index(index), reported)),
                Err(failure) => taken.refuse(Source::Index(index), Some(one.container.clone()), failure.detail),
            }
        }
        self.follow(actor, good, taken, dry_run).await
    }

    /// Adds to what has been `taken` so far.
    pub(in crate::service) async fn follow(
        &self,
        actor: &Actor,
        mut moves: Vec<(Source, Reported)>,
        mut taken: MovesTaken,
        dry_run: bool,
    ) -> Result<MovesTaken> {
        limits::within("moves", moves.len(), 0, limits::MOVES_PER_REQUEST, "moves")?;
        moves.sort_by_key(|(_, one)| one.at);
        if !dry_run && !moves.is_empty() {
            self.ensure_twin(actor).await?;
        }
        // A repeat must get as far as the last part, so only that takes the idempotency key.
        let unkeyed = Actor::named(&actor.name);
        let parts = moves.chunks(if dry_run { usize::MAX } else { MOVES_AT_ONCE });
        let count = parts.len();
        for (part, turn) in parts.zip(1..) {
            let actor = if turn == count { actor } else { &unkeyed };
            let mut reported = Vec::from_iter(part.iter().map(|(_, one)| one.clone()));
            settle_names(&mut *self.store.reader().await?, &mut reported).await?;
            let (outcomes, warnings) = match self.follow_part(actor, &reported, dry_run, false).await {
                Err(failure) if failure.code == Code::Overtaken => {
                    self.follow_part(actor, &reported, dry_run, true).await?
                }
                other => other?,
            };
            taken.warnings.extend(warnings);
            for ((source, one), outcome) in part.iter().zip(outcomes) {
                match outcome {
                    Followed::Recorded => taken.recorded += 1,
                    Followed::Repeated => taken.repeated += 1,
                    Followed::Refused(Failure { detail, .. }) => {
                        taken.refuse(*source, Some(one.number().clone()), detail)
                    }
                }
            }
            self.twin_bell.notify_one();
        }
        if taken.refused > 0 {
            taken
                .warnings
                .insert(0, format!("moves that were not recorded, and are named under errors: {}", taken.refused));
        }
        cap_warnings(&mut taken.warnings);
        Ok(taken)
    }

    async fn follow_part(
        &self,
        actor: &Actor,
        moves: &[Reported],
        dry_run: bool,
        is_wide: bool,
    ) -> Result<(Vec<Followed>, Vec<String>)> {
        let numbers = Vec::from_iter(moves.iter().map(Reported::number));
        let mut tx = self.begin(false).await?;
        // Two feeds that send one move take turns, even if it touches no block.
        store::twin::take_turn(&mut tx.db).await?;
        let scope = scope_of(&mut tx.db, moves, is_wide).await?;
        let mut terminal = match dry_run {
            true => {
                tx.db.rollback().await?;
                tx = self.begin(false).await?;
                self.view(&scope).await?
            }
            false => tx.lock(&scope).await?,
        };
        let known = self.known(&mut tx.db, &numbers).await?;
        let mut past = PastLifts::default();
        store::moves::of_boxes(&mut tx.db, Side::Actual, &numbers).await?.into_iter().for_each(|one| past.add(one));
        let mut warnings = Vec::new();
        let follow = |one: &Reported| match self.check_number(one.number()) {
            Ok(doubt) => {
                warnings.extend(doubt.filter(|_| one.kind.brings_in()));
                terminal.follow(one, &mut past, &known, &mut warnings)
            }
            Err(failure) => Ok(Followed::Refused(failure)),
        };
        let outcomes: Vec<Followed> = block_in_place(|| moves.iter().map(follow).collect::<Result<_>>())?;
        if !dry_run {
            tx.finish(&mut terminal, actor).await?;
            let recorded = outcomes.iter().filter(|outcome| matches!(outcome, Followed::Recorded)).count();
            counter!("stackplan_moves_followed_total").increment(recorded as u64);
        }
        Ok((outcomes, warnings))
    }
}
