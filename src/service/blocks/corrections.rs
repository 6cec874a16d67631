//! Changes to boxes in the yard.

use std::time::Duration;

use serde::{Deserialize, Deserializer, Serialize};
use utoipa::ToSchema;

use super::views::Standing;
use crate::planner::Budget;
use crate::service::actor::Actor;
use crate::service::engine::Purpose;
use crate::service::input::{Stamp, Text, holds};
use crate::service::transaction::Scope;
use crate::service::{Service, naming};
use crate::store;
use crate::terminal::{self, Category, ContainerRecord, Failure, Move, Particulars, Patch, Result, Stated, Terminal};
use crate::yard::{Bay, ContainerNumber, ImoClass, ImoClasses, Length, Port, Row, SizeType, Spot, Tier, Weight};

/// The wall-clock cap on the search for the moves that dig one box out.
const GATE_OUT_CAP: Duration = Duration::from_millis(800);

/// Where a box really stands.
#[derive(Debug, Deserialize, ToSchema)]
#[schema(example = json!({"bay": 7, "row": 2, "tier": 1}))]
pub struct Position {
    /// The default is the block that it is recorded in.
    pub block: Option<Text>,
    pub bay: Bay,
    pub row: Row,
    /// The default is the top of the stack.
    pub tier: Option<Tier>,
    /// If another box is recorded in that slot, it goes to where this one was recorded.
    #[serde(default)]
    pub swap: bool,
}

/// New facts for a box. What is left out stays as it is.
#[derive(Debug, Default, Deserialize, ToSchema)]
#[schema(example = json!({"weight_kg": 19250}))]
pub struct ContainerPatch {
    pub weight_kg: Option<Weight>,
    pub port: Option<Port>,
    /// Rolls it to this call.
    pub call: Option<Text>,
    pub booking: Option<Text>,
    /// 20, 40 or 45.
    #[schema(value_type = Option<u16>)]
    pub length_ft: Option<Length>,
    /// An ISO 6346 size-type or a trade name, which may stand for `length_ft`.
    #[schema(value_type = Option<String>)]
    pub size_type: Option<SizeType>,
    pub reefer: Option<bool>,
    /// The class of its dangerous goods, such as `3`, or `none` if it has none after all.
    #[serde(default, deserialize_with = "class_or_none")]
    #[schema(value_type = Option<String>)]
    pub imo_class: Option<Option<ImoClass>>,
    /// The further classes of its goods.
    #[schema(value_type = Option<Vec<String>>)]
    pub other_imo_classes: Option<ImoClasses>,
    pub out_of_gauge: Option<bool>,
    pub empty: Option<bool>,
    pub category: Option<Category>,
    pub customer: Option<Text>,
    pub bill: Option<Text>,
    pub any_of_bill: Option<bool>,
    /// All its holds. To change one alone, see `/holds`.
    pub holds: Option<Vec<Text>>,
    /// Of an empty: the line whose pool it joins.
    pub line: Option<Text>,
    /// When it came into the yard.
    pub in_at: Option<Stamp>,
}

impl ContainerPatch {
    fn checked(self) -> Result<Patch> {
        let Self {
            length_ft, size_type, reefer, other_imo_classes, out_of_gauge, empty, category, any_of_bill, ..
        } = self;
        let imo_class = self.imo_class.flatten();
        let [call, booking, customer, bill, line] =
            [self.call, self.booking, self.customer, self.bill, self.line].map(|text| text.map(String::from));
        let holds = holds(self.holds.as_deref())?;
        Ok(Patch {
            weight_kg: self.weight_kg,
            port: self.port,
            call,
            booking,
            stated: Stated { length_ft, size_type, reefer, imo_class, other_imo_classes, out_of_gauge, empty },
            is_harmless: self.imo_class == Some(None),
            particulars: Particulars {
                category,
                customer,
                bill,
                any_of_bill,
                holds,
                line,
                body: size_type.and_then(|size| size.body),
                in_at: self.in_at.map(Stamp::time),
            },
        })
    }
}

fn class_or_none<'de, D: Deserializer<'de>>(from: D) -> std::result::Result<Option<Option<ImoClass>>, D::Error> {
    let text = String::deserialize(from)?;
    let class = (!text.trim().eq_ignore_ascii_case("none")).then(|| text.parse()).transpose();
    class.map(Some).map_err(serde::de::Error::custom)
}

#[derive(Debug, Serialize, ToSchema)]
pub struct Corrected {
    /// The box afterwards. Null if it has left.
    pub in_yard: Option<Standing>,
    /// The crane's work, for a box that is taken out.
    pub moves: Vec<Move>,
    pub warnings: Vec<String>,
}

impl Service {
    async fn in_the_yard(&self, number: &ContainerNumber) -> Result<ContainerRecord> {
        let seen = store::containers::numbered(&mut *self.store.reader().await?, &[number]).await?.pop();
        seen.ok_or_else(|| Failure::not_found("box in the yard numbered", number.as_str(), "GET /containers"))
    }

    /// Locks a box with its call, its block and `scope`, and changes it.
    async fn correct(
        &self,
        actor: &Actor,
        number: &ContainerNumber,
        mut scope: Scope,
        apply: impl FnOnce(&mut Terminal, &ContainerRecord) -> Result<(Vec<Move>, Vec<String>)>,
    ) -> Result<Corrected> {
        let seen = self.in_the_yard(number).await?;
        scope.calls.extend(seen.call.clone());
        scope.blocks.push(seen.block.clone());
        let mut tx = self.begin(true).await?;
        let mut terminal = tx.lock(&scope).await?;
        let was = terminal.as_locked(&seen)?;
        let (moves, warnings) = tokio::task::block_in_place(|| apply(&mut terminal, &was))?;
        tx.finish(&mut terminal, actor).await?;
        let block = terminal.containers.get(number).map(|record| terminal.standing(&record.block)).transpose()?;
        let in_yard = block.into_iter().flatten().find(|standing| standing.container == *number);
        Ok(Corrected { in_yard, moves, warnings })
    }

    /// The driver set the box down elsewhere, or it was moved.
    pub async fn move_container(
        &self,
        actor: &Actor,
        number: &ContainerNumber,
        position: &Position,
    ) -> Result<Corrected> {
        let (mut db, spot) = (self.store.reader().await?, Spot { bay: position.bay, row: position.row });
        let (mut scope, mut block) = (Scope::default(), None);
        if let Some(named) = &position.block {
            let id = naming::block(&mut db, named).await?;
            let mut displaced =
                if position.swap { store::containers::in_block(&mut db, &id).await? } else { Vec::new() };
            displaced.retain(|record| record.slot.spot() == spot);
            (scope, block) = (Scope { blocks: vec![id.clone()], ..Scope::around(&displaced) }, Some(id));
        }
        drop(db);
        self.correct(actor, number, scope, |terminal, was| {
            let block = block.unwrap_or_else(|| was.block.clone());
            let position = terminal::Position { block, spot, tier: position.tier, swap: position.swap };
            Ok((Vec::new(), terminal.correct_position(was, &position)?))
        })
        .await
    }

    pub async fn amend_container(
        &self,
        actor: &Actor,
        number: &ContainerNumber,
        patch: ContainerPatch,
    ) -> Result<Corrected> {
        let mut patch = patch.checked()?;
        if let Some(id) = &mut patch.call {
            *id = naming::call(&mut *self.store.reader().await?, id).await?;
        }
        let scope = Scope { calls: Vec::from_iter(patch.call.clone()), ..Scope::default() };
        self.correct(actor, number, scope, |terminal, was| {
            let mut warnings = Vec::new();
            terminal.amend_container(was, &patch, &mut warnings).map(|_| (Vec::new(), warnings))
        })
        .await
    }

    pub async fn gate_out(&self, actor: &Actor, number: &ContainerNumber, dry_run: bool) -> Result<Corrected> {
        let seen = self.in_the_yard(number).await?;
        let mut scope = Scope::around(std::slice::from_ref(&seen));
        let snapshot = self.view(&scope).await?;
        // Before the lock, a quick search finds which other blocks and calls the moves need, if any.
        let effort = if dry_run { 1.0 } else { 0.0 };
        let plan = |terminal: &Terminal| {
            let was = terminal.as_locked(&seen)?;
            self.engine.search(Purpose::Moves, GATE_OUT_CAP, |budget| {
                terminal.gate_out_moves(&was, &Budget { effort, ..*budget })
            })
        };
        let (snapshot, planned) = self.moves_within(&mut scope, snapshot, plan).await?;
        if dry_run {
            actor.check(&snapshot)?;
            let in_yard = snapshot.standing(&seen.block)?.into_iter().find(|standing| standing.container == *number);
            return Ok(Corrected { in_yard, moves: planned.moves, warnings: Vec::new() });
        }
        let take_out = |terminal: &mut Terminal, was: &ContainerRecord| {
            Ok((
                self.engine.search(Purpose::Moves, GATE_OUT_CAP, |budget| terminal.gate_out(was, budget))?.moves,
                Vec::new(),
            ))
        };
        self.correct(actor, number, scope, take_out).await
    }
}
