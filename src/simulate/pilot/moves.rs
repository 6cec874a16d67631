//! The twin's own answer to each truck and each box off a ship.

use std::collections::HashMap;

use uuid::Uuid;

use super::checkpoint::Notes;
use crate::simulate::Stopped;
use crate::simulate::play::{Player, land};
use crate::terminal::{
    Amending, CallRecord, Code, Collecting, ContainerRecord, Declared, Discharging, Failure, Known, Lifted, ListEntry,
    Listed, Particulars, Result, Subject, Truck, Wanted,
};
use crate::yard::{ContainerNumber, LiftKind, Time, Weight};

/// What the twin did about some news.
#[derive(Debug, Default)]
pub struct Heard {
    pub lifts: Vec<Lifted>,
    /// The ids of the real lifts in whose place it has made its own choice.
    pub played: Vec<Uuid>,
    /// Why it passed over some.
    pub failures: Vec<Failure>,
}

/// A twin while it hears news.
pub struct Hearing<'a> {
    pub player: Player<'a>,
    pub notes: Notes,
    pub heard: Heard,
}

fn with_block(mut blocks: Vec<String>, block: &String) -> Vec<String> {
    blocks.extend((!blocks.contains(block)).then(|| block.clone()));
    blocks
}

impl Hearing<'_> {
    /// Ends a change, and gives the lifts since the last, at that time.
    pub fn lifts_at(&mut self, at: Time) -> Result<Vec<Lifted>> {
        self.player.finish()?;
        Ok(self.player.lifts.drain(..).map(|lifted| Lifted { at, stay: None, ..lifted }).collect())
    }

    /// With no cost, for a box that has left in a way that the twin cannot play.
    pub fn forget(&mut self, number: &ContainerNumber) -> Result<()> {
        if self.player.terminal.containers.contains_key(number) {
            self.player.terminal.strike(number, &mut Vec::new())?;
        }
        self.player.finish()
    }

    pub fn bring_in(&mut self, real: &Lifted, record: &ContainerRecord) -> Result<()> {
        self.forget(&record.number)?;
        let inbound = record.papers().inbound_call.clone().filter(|_| real.kind == LiftKind::Discharge);
        let reason = match record.call.as_ref().filter(|call| self.player.terminal.open_call(call).is_ok()) {
            Some(call) => self.receive(call, real, record),
            None => self.discharge(inbound.as_ref(), real, record),
        };
        if let Some(call) = &inbound {
            self.player.terminal.mark_listed(call, [&record.number].into_iter(), Some(Uuid::nil()));
            self.player.terminal.imports.listed.remove(&(call.clone(), record.number.clone()));
        }
        let reason = Some(reason?);
        let lifts = self.lifts_at(real.at)?;
        self.heard.lifts.extend(lifts.into_iter().map(|own| Lifted { kind: real.kind, reason: reason.clone(), ..own }));
        Ok(())
    }

    /// A call that has no room in its own blocks gains the one that the terminal used.
    fn receive(&mut self, call: &str, real: &Lifted, record: &ContainerRecord) -> Result<String> {
        let truck = Truck {
            id: real.id,
            call: call.to_owned(),
            booking: None,
            at: real.at,
            received_at: real.at,
            plate: None,
            boxes: vec![Declared { weight: record.weight_kg.or(Some(Weight::USUAL)), ..record.into() }],
            papers: HashMap::from([(record.number.clone(), record.papers().clone())]),
        };
        let mut answer = self.player.receive(&truck);
        if matches!(answer, Err(Stopped::NoRoom { .. })) {
            let own = self.player.terminal.call(call)?.record.clone();
            self.player.change_blocks(CallRecord { blocks: with_block(own.blocks.clone(), &real.block), ..own })?;
            answer = self.player.receive(&truck);
        }
        Ok(answer.map_err(|why| Code::NoRoom.because(why))?.placements.remove(0).reason)
    }

    fn discharge(&mut self, call: Option<&String>, real: &Lifted, record: &ContainerRecord) -> Result<String> {
        let boxes = [Listed { declared: record.into(), particulars: Particulars::default(), onward_call: None }];
        let ContainerRecord { cargo, weight_kg, customer, port, .. } = record.clone();
        let entries =
            [ListEntry { cargo, weight_kg, customer, onward_call: None, port, papers: record.papers().clone() }];
        let terminal = &mut self.player.terminal;
        let mut call = call.and_then(|call| self.notes.inbound.get_mut(call));
        let mut answer = match call.as_mut().map(|call| land(terminal, call, real.at, &boxes, &entries)) {
            Some(Ok(answer)) => answer,
            _ => {
                let request = Discharging { id: Uuid::nil(), call: call.as_deref(), at: real.at, boxes: &boxes };
                terminal.discharge(&request, &entries, std::slice::from_ref(&real.block), &Known::default())?
            }
        };
        Ok(answer.placements.remove(0).reason)
    }

    /// Where it takes another box of the bill, the two trade names, so that both yards hold the same boxes.
    pub fn take_out(&mut self, real: &Lifted) -> Result<()> {
        let number = &real.container;
        let terminal = &mut self.player.terminal;
        terminal.amend_papers(&Subject::Container(number.clone()), &Amending::LiftHold(None), &mut Vec::new())?;
        let own = terminal.containers.get(number).cloned().ok_or_else(|| Failure::overtaken(number))?;
        let wanted = match own.papers().bill.clone().filter(|_| own.papers().any_of_bill && own.call.is_none()) {
            Some(bill) => Wanted::Bill { bill, length: Some(own.cargo.length) },
            None => Wanted::Container { number: number.clone(), bill: None },
        };
        let request = Collecting { id: real.id, wanted, at: real.at, plate: None };
        let list = terminal.pickup_moves(&request, self.player.budget)?;
        let (_, taken) = terminal.pick_up(&request, list)?;
        if let Some(left) = terminal.containers.remove(number) {
            terminal
                .containers
                .insert(taken.number.clone(), ContainerRecord { cargo: left.cargo, ..taken.in_place_of(&left) });
        }
        let mut lifts = self.lifts_at(real.at)?;
        if let Some(last) = lifts.last_mut() {
            *last = Lifted {
                container: number.clone(),
                kind: real.kind,
                flow: real.flow,
                call: real.call.clone(),
                ..last.clone()
            };
        }
        self.heard.lifts.extend(lifts);
        Ok(())
    }
}
