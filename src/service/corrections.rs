//! Changes to boxes in the yard. The record follows the ground, and the plan follows the record.

use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;
use uuid::Uuid;

use super::input::{Text, blank_is_none};
use super::load_out::{Leaving, Move};
use super::matching::best_entry;
use super::pictures::Standing;
use super::stock::stand;
use super::workspace::{Scope, Workspace};
use super::{Code, Failure, Result, Service};
use crate::store;
use crate::store::arrivals::Arrival;
use crate::store::containers::ContainerRecord;
use crate::yard::{Bay, ContainerNumber, Port, Row, Slot, Tier, Weight, quoted};

/// Where a box really stands.
#[derive(Debug, Deserialize, ToSchema)]
#[schema(example = json!({"bay": 7, "row": 2, "tier": 1}))]
pub struct Position {
    /// The default is the block that it is recorded in.
    #[serde(default, deserialize_with = "blank_is_none")]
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
    #[serde(default, deserialize_with = "blank_is_none")]
    pub call: Option<Text>,
    #[serde(default, deserialize_with = "blank_is_none")]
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

fn overtaken(number: &ContainerNumber) -> Failure {
    Code::Overtaken.because(format!("another request has just changed {number}; look at it, and send this again"))
}

impl Workspace {
    /// Strikes a box from its slot as if it had never been there, so that those recorded above it stand one lower.
    fn strike(&mut self, number: &ContainerNumber, warnings: &mut Vec<String>) -> Result<ContainerRecord> {
        let struck = self.containers.remove(number).ok_or_else(|| overtaken(number))?;
        let is_above =
            |other: &&ContainerRecord| other.slot.spot() == struck.slot.spot() && other.slot.tier > struck.slot.tier;
        for mut above in self.containers_in(&struck.block).filter(is_above).cloned().collect::<Vec<_>>() {
            let from = above.slot;
            above.slot.tier.0 -= 1;
            warnings
                .push(format!("{} was recorded above {number}, and is now at tier {}", above.number, above.slot.tier));
            self.log_move("container.moved", &above, &struck.block, from)?;
            self.containers.insert(above.number.clone(), above);
        }
        self.touch_block(&struck.block);
        struck.call.iter().for_each(|call| self.touch_call(call));
        Ok(struck)
    }

    pub(super) fn log_move(&mut self, kind: &str, moved: &ContainerRecord, from_block: &str, from: Slot) -> Result<()> {
        let label = self.block(&moved.block)?.record.layout.label(&moved.block, moved.slot);
        self.log_container(
            kind,
            moved,
            json!({"from_block": from_block, "from": from, "to": moved.slot, "label": label}),
        );
        Ok(())
    }

    fn correct_position(&mut self, was: &ContainerRecord, position: &Position) -> Result<Vec<String>> {
        let block = position.block.as_deref().unwrap_or(&was.block);
        if !self.blocks.contains_key(block) {
            return Err(Code::UnknownReference
                .because(format!("there is no block {}; check its id", quoted(block)))
                .at("block"));
        }
        let mut slot = Slot { bay: position.bay, row: position.row, tier: position.tier.unwrap_or(was.slot.tier) };
        if (block, slot) == (&*was.block, was.slot) {
            return Ok(Vec::new());
        }
        was.call
            .iter()
            .try_for_each(|call| self.check_uses(call, block))
            .map_err(|failure| Failure { field: Some("block".into()), ..failure })?;
        let mut warnings = Vec::new();
        let struck = self.strike(&was.number, &mut warnings)?;
        let mut yard = self.ground(block)?.yard;
        if let (None, Some(stack)) = (position.tier, yard.stack_at(slot.spot())) {
            slot.tier = yard.next_slot(stack).tier.min(Tier(yard.block().tiers));
        }
        warnings.extend(stand(&mut yard, &was.number, was.cargo, slot)?);
        let moved = ContainerRecord { block: block.to_owned(), slot, ..struck };
        self.touch_block(block);
        self.log_move("container.moved", &moved, &was.block, was.slot)?;
        self.containers.insert(moved.number.clone(), moved);
        Ok(warnings)
    }

    /// Changes the workspace only if it succeeds. Returns whether anything differed.
    pub(super) fn amend_container(&mut self, was: &ContainerRecord, patch: &ContainerPatch) -> Result<bool> {
        let mut now = was.clone();
        now.weight_kg = patch.weight_kg.or(now.weight_kg);
        now.port = patch.port.clone().or(now.port);
        now.call = patch.call.clone().map(String::from).or(now.call);
        now.booking = patch.booking.clone().map(String::from).or(now.booking);
        if now == *was {
            return Ok(false);
        }
        if let Some(id) = now.call.clone() {
            self.check_uses(&id, &now.block)?;
            let call = self.call(&id)?;
            now.port.iter().try_for_each(|port| call.check_port(port))?;
            if (&now.call, &now.booking) != (&was.call, &was.booking) {
                let entries = now.booking.iter().flat_map(|reference| call.entries_of(reference));
                let best = best_entry((&now).into(), entries.map(|(index, booking)| (index, booking, booking.due())));
                if let (None, Some(reference)) = (best, &patch.booking) {
                    let detail = format!("call {} has no booking {}; add it first", quoted(&id), quoted(reference));
                    return Err(Code::UnknownReference.because(detail).at("booking"));
                }
                now.entry = best.map(|index| call.bookings[index].entry);
            }
        }
        if now.call != was.call {
            self.release_booking(was)?;
        }
        self.touch_block(&now.block);
        [&was.call, &now.call].into_iter().flatten().for_each(|call| self.touch_call(call));
        let facts = |record: &ContainerRecord| json!({"call": record.call, "booking": record.booking, "port": record.port, "weight_kg": record.weight_kg});
        let kind = if now.call == was.call { "container.amended" } else { "container.rolled" };
        self.log_container(kind, &now, json!({"was": facts(was), "now": facts(&now)}));
        self.containers.insert(now.number.clone(), now);
        Ok(true)
    }

    /// A rolled box takes its place in the booking with it, or the old call would wait for another.
    fn release_booking(&mut self, rolled: &ContainerRecord) -> Result<()> {
        let Some((call, entry)) = rolled.call.as_ref().zip(rolled.entry) else { return Ok(()) };
        let call = self.call_mut(call)?;
        if let Some(index) =
            call.entry(entry).filter(|&index| call.bookings[index].arrived() <= call.bookings[index].terms.count)
        {
            call.bookings[index].terms.count -= 1;
            call.bookings[index].terms.announced.retain(|number| *number != rolled.number);
        }
        call.bookings.retain(|booking| booking.terms.count > 0);
        Ok(())
    }
}

impl Service {
    /// Locks a box with its call, its block and `scope`, and changes it.
    async fn correct(
        &self,
        actor: &str,
        number: &ContainerNumber,
        mut scope: Scope,
        apply: impl FnOnce(&mut Workspace, &ContainerRecord) -> Result<(Vec<Move>, Vec<String>)>,
    ) -> Result<Corrected> {
        let seen = store::containers::numbered(&mut *self.store.reader().await?, &[number]).await?.pop();
        let seen =
            seen.ok_or_else(|| Failure::not_found("box in the yard numbered", number.as_str(), "/containers"))?;
        scope.calls.extend(seen.call.clone());
        scope.blocks.push(seen.block.clone());
        let checked = |workspace: &mut Workspace| {
            let is_locked = |record: &&ContainerRecord| record.call == seen.call;
            let was = workspace.containers.get(number).filter(is_locked).cloned().ok_or_else(|| overtaken(number))?;
            apply(workspace, &was)
        };
        let ((moves, warnings), workspace) = self.change(actor, &scope, false, checked).await?;
        let block = workspace.containers.get(number).map(|record| workspace.standing(&record.block)).transpose()?;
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
        self.correct(actor, number, scope, |workspace, was| {
            Ok((Vec::new(), workspace.correct_position(was, position)?))
        })
        .await
    }

    pub async fn amend_container(
        &self,
        actor: &str,
        number: &ContainerNumber,
        patch: &ContainerPatch,
    ) -> Result<Corrected> {
        let scope = Scope { calls: Vec::from_iter(patch.call.clone().map(String::from)), ..Scope::default() };
        self.correct(actor, number, scope, |workspace, was| {
            workspace.amend_container(was, patch).map(|_| Default::default())
        })
        .await
    }

    /// Digs a box out, and takes it back through the gate. Its booking expects another in its place.
    pub async fn gate_out(&self, actor: &str, number: &ContainerNumber) -> Result<Corrected> {
        let take_out = |workspace: &mut Workspace, was: &ContainerRecord| {
            let moves = workspace.dig(&was.block, &|container| (container.number == *number).then_some(0))?.moves;
            workspace.carry_out(&moves, Leaving::ByGate)?;
            was.call.iter().for_each(|call| workspace.touch_call(call));
            Ok((moves, Vec::new()))
        };
        self.correct(actor, number, Scope::default(), take_out).await
    }

    /// Withdraws an arrival that was posted by mistake: its boxes were never there.
    pub async fn void_arrival(&self, actor: &str, id: Uuid) -> Result<Arrival> {
        let arrival = self.arrival(id).await?;
        let numbers: Vec<&ContainerNumber> = arrival.placements.iter().map(|placement| &placement.container).collect();
        let is_own = |record: &ContainerRecord| record.gate.is_some_and(|gate| gate.arrival == id);
        let mut seen = store::containers::numbered(&mut *self.store.reader().await?, &numbers).await?;
        seen.retain(is_own);
        let scope = Scope {
            calls: seen.iter().filter_map(|record| record.call.clone()).collect(),
            blocks: seen.iter().map(|record| record.block.clone()).collect(),
        };
        let mut tx = self.store.begin().await?;
        let mut workspace = self.lock(&mut tx, &scope).await?;
        let mut arrival = store::arrivals::get(&mut tx, id).await?.unwrap_or(arrival.clone());
        if arrival.voided {
            return Ok(arrival);
        }
        if seen.len() < numbers.len() {
            return Err(
                Code::Overtaken.because("a box of this arrival has left the yard; take out the others one by one")
            );
        }
        arrival.warnings.clear();
        for was in &seen {
            workspace
                .containers
                .get(&was.number)
                .filter(|now| is_own(now) && now.call == was.call)
                .ok_or_else(|| overtaken(&was.number))?;
        }
        // From the top down, so that the arrival's own boxes are not reported as lowered.
        seen.sort_by_key(|record| std::cmp::Reverse(record.slot.tier));
        for was in &seen {
            let struck = workspace.strike(&was.number, &mut arrival.warnings)?;
            workspace.log_container("container.voided", &struck, json!({"arrival": id, "from": struck.slot}));
        }
        // A mistyped time must not leave the block's clock in the future.
        if workspace.blocks.get(&arrival.block).is_some_and(|block| block.record.clock == Some(arrival.arrived_at)) {
            let latest = workspace.containers_in(&arrival.block).filter_map(|record| Some(record.gate?.at)).max();
            let record = &mut workspace.block_mut(&arrival.block)?.record;
            (record.clock, record.busy_until) = (latest, None);
        }
        workspace.save(&mut tx).await?;
        store::arrivals::void(&mut tx, id).await?;
        workspace.commit(tx, actor).await?;
        Ok(Arrival { voided: true, ..arrival })
    }
}
