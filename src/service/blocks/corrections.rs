//! Changes to boxes in the yard.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::views::Standing;
use crate::service::Service;
use crate::service::calls::load_out::search_cap;
use crate::service::input::Text;
use crate::service::transaction::Scope;
use crate::store;
use crate::terminal::{self, ContainerRecord, Failure, Move, Patch, Result, Terminal};
use crate::yard::{Bay, ContainerNumber, Port, Row, Spot, Tier, Weight};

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
    /// Locks a box with its call, its block and `scope`, and changes it.
    async fn correct(
        &self,
        actor: &str,
        number: &ContainerNumber,
        mut scope: Scope,
        apply: impl FnOnce(&mut Terminal, &ContainerRecord) -> Result<(Vec<Move>, Vec<String>)>,
    ) -> Result<Corrected> {
        let seen = store::containers::numbered(&mut *self.store.reader().await?, &[number]).await?.pop();
        let seen =
            seen.ok_or_else(|| Failure::not_found("box in the yard numbered", number.as_str(), "/containers"))?;
        scope.calls.extend(seen.call.clone());
        scope.blocks.push(seen.block.clone());
        let checked = |terminal: &mut Terminal| terminal.as_locked(&seen).and_then(|was| apply(terminal, &was));
        let ((moves, warnings), terminal) = self.change(actor, &scope, false, checked).await?;
        let block = terminal.containers.get(number).map(|record| terminal.standing(&record.block)).transpose()?;
        let in_yard = block.into_iter().flatten().find(|standing| standing.container == *number);
        Ok(Corrected { in_yard, moves, warnings })
    }

    /// The driver set the box down elsewhere, or it was moved.
    pub async fn move_container(
        &self,
        actor: &str,
        number: &ContainerNumber,
        position: &Position,
    ) -> Result<Corrected> {
        let scope = Scope { blocks: Vec::from_iter(position.block.clone().map(String::from)), ..Scope::default() };
        self.correct(actor, number, scope, |terminal, was| {
            let block = position.block.clone().map_or_else(|| was.block.clone(), String::from);
            let position =
                terminal::Position { block, spot: Spot { bay: position.bay, row: position.row }, tier: position.tier };
            Ok((Vec::new(), terminal.correct_position(was, &position)?))
        })
        .await
    }

    pub async fn amend_container(
        &self,
        actor: &str,
        number: &ContainerNumber,
        patch: ContainerPatch,
    ) -> Result<Corrected> {
        let ContainerPatch { weight_kg, port, call, booking } = patch;
        let patch = &Patch { weight_kg, port, call: call.map(String::from), booking: booking.map(String::from) };
        let scope = Scope { calls: Vec::from_iter(patch.call.clone()), ..Scope::default() };
        self.correct(actor, number, scope, |terminal, was| {
            terminal.amend_container(was, patch).map(|_| Default::default())
        })
        .await
    }

    pub async fn gate_out(&self, actor: &str, number: &ContainerNumber) -> Result<Corrected> {
        let take_out = |terminal: &mut Terminal, was: &ContainerRecord| {
            Ok((terminal.gate_out(was, &search_cap)?.moves, Vec::new()))
        };
        self.correct(actor, number, Scope::default(), take_out).await
    }
}
