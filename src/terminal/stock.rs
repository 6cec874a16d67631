//! Boxes that already stand in a block.

use super::finishing::needs_replan;
use super::{Code, ContainerRecord, Declared, EventKind, Failure, Known, Result, Terminal};
use crate::yard::{Cargo, ContainerNumber, Priority, Purpose, Slot, Unit, Yard, quoted};

#[derive(Debug, Clone)]
pub struct Stock {
    pub declared: Declared,
    pub slot: Slot,
    /// With none, the box is treated as staying.
    pub call: Option<String>,
}

/// Records a box where someone says that it stands. Only the impossible is refused; a broken rule gives a warning.
pub(super) fn stand(yard: &mut Yard, number: &ContainerNumber, cargo: Cargo, slot: Slot) -> Result<Option<String>> {
    let cannot = |code: Code, field: &str, why: String| {
        Err(code.because(format!("{number} cannot stand at {slot}: {why}")).at(field))
    };
    let block = yard.block();
    let sides = [("bay", slot.bay.0, block.bays), ("row", slot.row.0, block.rows), ("tier", slot.tier.0, block.tiers)];
    let outside = sides.into_iter().find(|&(_, place, size)| !(1..=size).contains(&place));
    let Some(stack) = yard.stack_at(slot.spot()).filter(|_| outside.is_none()) else {
        let (field, _, size) = outside.unwrap_or(sides[0]);
        return cannot(Code::InvalidValue, field, format!("the block has {field}s 1 to {size}; correct the slot"));
    };
    let next = yard.next_slot(stack).tier;
    if slot.tier < next {
        return cannot(Code::SlotImpossible, "tier", "another box is recorded there; correct that one first".into());
    }
    if let Some(objection) = yard.objection(cargo, stack, Purpose::Record) {
        return cannot(Code::SlotImpossible, "bay", format!("{objection}; correct the slot or the length"));
    }
    if slot.tier > next {
        let why = format!("it would float, since tier {next} is empty; record the box below it");
        return cannot(Code::SlotImpossible, "tier", why);
    }
    let broken = yard.objection(cargo, stack, Purpose::Dig);
    yard.put(stack, Unit { id: 0, cargo, priority: Priority::STAYING });
    Ok(broken.map(|objection| format!("{number} breaks a rule at {slot}: {objection}")))
}

impl Terminal {
    /// Refuses a call that does not use the block.
    pub(super) fn check_uses(&self, call: &str, block: &str) -> Result<()> {
        if self.named_call(call)?.record.blocks.iter().any(|own| own == block) {
            return Ok(());
        }
        Err(Failure::invalid(
            "call",
            format!("call {} does not use block {block}; add it to the call's blocks", quoted(call)),
        ))
    }

    /// Gives how many boxes were new. `refuse` makes one failure of those of the bad boxes, each with its place in the list.
    pub fn add_stock(
        &mut self,
        block: &str,
        boxes: &[Stock],
        known: &Known,
        warnings: &mut Vec<String>,
        refuse: impl FnOnce(Vec<(usize, Failure)>) -> Failure,
    ) -> Result<u32> {
        let (mut yard, mut added, mut faults) = (self.yard(block)?.yard, 0, Vec::new());
        let mut from_the_ground: Vec<usize> = (0..boxes.len()).collect();
        from_the_ground.sort_by_key(|&index| boxes[index].slot.tier);
        for index in from_the_ground {
            match self.stock_one(block, &mut yard, &boxes[index], known, warnings) {
                Ok(is_new) => added += u32::from(is_new),
                Err(failure) => faults.push((index, failure)),
            }
        }
        if needs_replan(added, self.block(block)?.record.summary.planned) {
            self.pending.done.to_replan.insert(block.to_owned());
        }
        if faults.is_empty() { Ok(added) } else { Err(refuse(faults)) }
    }

    /// Returns false for a box that is already recorded just so.
    fn stock_one(
        &mut self,
        block: &str,
        yard: &mut Yard,
        stock: &Stock,
        known: &Known,
        warnings: &mut Vec<String>,
    ) -> Result<bool> {
        let (Declared { number, booking, port, weight: weight_kg, stated }, call) =
            (stock.declared.clone(), stock.call.clone());
        let (slot, cargo) = (stock.slot, stated.cargo(None)?);
        let mut record = ContainerRecord {
            number,
            block: block.into(),
            slot,
            cargo,
            call,
            booking,
            entry: None,
            port,
            weight_kg,
            gate: None,
        };
        if let Some(call) = record.call.as_ref().and_then(|call| self.calls.get(call)) {
            record.booking = call.reference_of(&stock.declared).map(String::from);
            record.entry = call
                .best_entry(&(&record).into(), |booking| booking.terms.count)
                .map(|index| call.bookings[index].entry);
        }
        if self.containers.get(&record.number) == Some(&record) {
            return Ok(false);
        }
        self.check_absent(known, &record.number)?;
        if let Some(call) = &record.call {
            self.check_uses(call, block)?;
            match &record.port {
                Some(port) => self.call(call)?.record.check_port(port)?,
                None => warnings.push(format!("{} has no port, so it is taken to load last", record.number)),
            }
            self.touch_call(call);
        }
        warnings.extend(stand(yard, &record.number, record.cargo, record.slot)?);
        self.touch_block(block);
        self.log_container(&record, EventKind::Stocked { to: slot, length_ft: cargo.length });
        self.containers.insert(record.number.clone(), record);
        Ok(true)
    }
}
