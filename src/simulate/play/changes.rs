//! A case's disturbances, as the changes that a controller would make.

use std::collections::HashMap;

use super::player::Player;
use crate::simulate::{Case, Disturbance};
use crate::terminal::{CallRecord, Code, ContainerRecord, Patch, Position, Reach, Result, Terms};
use crate::yard::{Bay, ContainerNumber, StackId, quoted};

/// The numbers given to the boxes that a case names. Its own may be any text, and may repeat.
pub(super) type Numbers<'a> = HashMap<&'a str, Vec<ContainerNumber>>;

pub(super) struct Controller<'a, 'p> {
    pub case: &'a Case,
    pub numbers: &'a Numbers<'a>,
    pub player: &'a mut Player<'p>,
}

impl Controller<'_, '_> {
    pub fn change(&mut self, what: &Disturbance) -> Result<()> {
        match what {
            Disturbance::Amend { call, entry } => self.amend(call, entry),
            Disturbance::Delay { call, departs_at } => self.update(call, |record| record.departs_at = *departs_at),
            Disturbance::Rotate { call, ports } => self.update(call, |record| record.rotation.ports.clone_from(ports)),
            Disturbance::Cancel { call, roll_to } => self.cancel(call, roll_to.as_deref()),
            Disturbance::Roll { container, to } => {
                self.patch(&self.find(container)?, Patch { call: Some(to.clone()), ..Patch::default() })
            }
            Disturbance::Reweigh { container, weight_kg } => {
                self.patch(&self.find(container)?, Patch { weight_kg: Some(*weight_kg), ..Patch::default() })
            }
            Disturbance::TakeOut { container } => self.player.take_out(&self.find(container)?),
            Disturbance::Misplace { container } => self.misplace(&self.find(container)?),
            Disturbance::Close { block, bays } => self.close(*block, bays),
        }?;
        self.player.finish()
    }

    fn find(&self, name: &str) -> Result<ContainerRecord> {
        let found =
            self.numbers.get(name).into_iter().flatten().find_map(|number| self.player.terminal.containers.get(number));
        let absent = || format!("box {} is not in the yard at that time; correct the time", quoted(name));
        found.cloned().ok_or_else(|| Code::NotFound.because(absent()))
    }

    fn patch(&mut self, was: &ContainerRecord, patch: Patch) -> Result<()> {
        self.player.terminal.amend_container(was, &patch, &mut Vec::new()).map(drop)
    }

    fn update(&mut self, id: &str, change: impl FnOnce(&mut CallRecord)) -> Result<()> {
        let mut call = self.player.terminal.open_call(id)?.clone();
        change(&mut call.record);
        self.player.terminal.put_call(call.record, call.habits, None)
    }

    fn amend(&mut self, id: &str, entry: &Terms) -> Result<()> {
        let old = self.player.terminal.open_call(id)?.entries_of(&entry.reference);
        let (mut terms, new): (Vec<Terms>, Terms) =
            (old.map(|(_, booking)| booking.terms.clone()).collect(), entry.clone());
        match terms.iter_mut().min_by_key(|old| old.difference(&new)) {
            Some(nearest) => *nearest = new,
            None => terms.push(new),
        }
        self.player.terminal.replace_bookings(id, terms, Reach::ItsOwn).map(drop)
    }

    /// A cancelled call teaches its service nothing, since its boxes had no reason to keep coming.
    fn cancel(&mut self, id: &str, roll_to: Option<&str>) -> Result<()> {
        self.player.terminal.open_call(id)?;
        let next = roll_to.map(|next| self.player.terminal.open_call(next)).transpose()?;
        let ports = next.map(|next| next.record.rotation.ports.clone()).unwrap_or_default();
        let mut boxes: Vec<ContainerRecord> = self.player.terminal.containers_of(id).cloned().collect();
        boxes.sort_by_key(|record| (record.slot.spot(), std::cmp::Reverse(record.slot.tier)));
        self.player.terminal.cancel_call(id)?;
        boxes.iter().try_for_each(|record| {
            let was = self.player.terminal.containers[&record.number].clone();
            match was.port.as_ref().is_some_and(|port| ports.contains(port)) {
                true => self.patch(&was, Patch { call: roll_to.map(String::from), ..Patch::default() }),
                false => self.player.take_out(&was),
            }
        })
    }

    fn misplace(&mut self, was: &ContainerRecord) -> Result<()> {
        let mut yard = self.player.terminal.yard(&was.block)?.yard;
        let is_on_top = |&stack: &StackId| yard.above(stack, usize::from(was.slot.tier.0 - 1)).next().is_none();
        let Some(stack) = yard.stack_at(was.slot.spot()).filter(|_| was.stands()).filter(is_on_top) else {
            return Ok(());
        };
        yard.take(stack);
        let others = yard.stacks().filter(|&other| other != stack && yard.accepts(was.cargo, other));
        let nearest = others.min_by_key(|&other| (yard.bay(other).distance(yard.bay(stack)), other.abs_diff(stack)));
        let position =
            Position { block: was.block.clone(), spot: yard.spot(nearest.unwrap_or(stack)), tier: None, swap: false };
        self.player.terminal.correct_position(was, &position).map(drop)
    }

    /// Ground where boxes stand cannot be closed, so only the empty stacks close.
    fn close(&mut self, block: usize, bays: &[Bay]) -> Result<()> {
        let id = self.player.terminal.blocks.keys().nth(block).cloned().unwrap_or_default();
        let yard = self.player.terminal.yard(&id)?.yard;
        let is_bare = |&stack: &StackId| yard.boxes(stack).is_empty() && yard.cover(stack).is_none();
        let closing = yard.stacks().filter(|&stack| bays.contains(&yard.bay(stack))).filter(is_bare);
        let mut layout = yard.block().clone();
        layout.closed_stacks.clone_from(&self.case.blocks[block].closed_stacks);
        layout.closed_stacks.extend(closing.map(|stack| yard.spot(stack)));
        self.player.terminal.put_block(&id, layout, None).map(drop)
    }
}
