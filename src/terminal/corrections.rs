//! Changes to boxes in the yard. The record follows the ground, and the plan follows the record.

use super::events::MoveDetail;
use super::stock::stand;
use super::{Arrival, BookingRecord, Code, ContainerRecord, EventKind, Failure, Result, Terminal};
use crate::yard::{ContainerNumber, Port, Slot, Spot, Tier, Weight, quoted};

/// Where a box really stands.
#[derive(Debug)]
pub struct Position {
    pub block: String,
    pub spot: Spot,
    /// `None` is the top of the stack.
    pub tier: Option<Tier>,
}

/// New facts for a box. What is left out stays as it is.
#[derive(Debug, Default)]
pub struct Patch {
    pub weight_kg: Option<Weight>,
    pub port: Option<Port>,
    pub call: Option<String>,
    pub booking: Option<String>,
}

impl Terminal {
    /// Strikes a box from its slot as if it had never been there, so that those recorded above it stand one lower.
    pub fn strike(&mut self, number: &ContainerNumber, warnings: &mut Vec<String>) -> Result<ContainerRecord> {
        let struck = self.containers.remove(number).ok_or_else(|| Failure::overtaken(number))?;
        let is_above =
            |other: &&ContainerRecord| other.slot.spot() == struck.slot.spot() && other.slot.tier > struck.slot.tier;
        for mut above in self.containers_in(&struck.block).filter(is_above).cloned().collect::<Vec<_>>() {
            let from = above.slot;
            above.slot.tier.0 -= 1;
            warnings
                .push(format!("{} was recorded above {number}, and is now at tier {}", above.number, above.slot.tier));
            self.log_move(EventKind::Moved, &above, &struck.block, from)?;
            self.containers.insert(above.number.clone(), above);
        }
        self.touch_block(&struck.block);
        struck.call.iter().for_each(|call| self.touch_call(call));
        Ok(struck)
    }

    pub(super) fn log_move(
        &mut self,
        kind: fn(MoveDetail) -> EventKind,
        moved: &ContainerRecord,
        from_block: &str,
        from: Slot,
    ) -> Result<()> {
        let label = self.block(&moved.block)?.record.layout.label(&moved.block, moved.slot);
        self.log_container(moved, kind(MoveDetail { from_block: from_block.into(), from, to: moved.slot, label }));
        Ok(())
    }

    pub fn correct_position(&mut self, was: &ContainerRecord, position: &Position) -> Result<Vec<String>> {
        let block = &*position.block;
        if !self.blocks.contains_key(block) {
            return Err(Code::UnknownReference
                .because(format!("there is no block {}; check its id", quoted(block)))
                .at("block"));
        }
        let mut slot =
            Slot { bay: position.spot.bay, row: position.spot.row, tier: position.tier.unwrap_or(was.slot.tier) };
        if (block, slot) == (&*was.block, was.slot) {
            return Ok(Vec::new());
        }
        was.call
            .iter()
            .try_for_each(|call| self.check_uses(call, block))
            .map_err(|failure| Failure { field: Some("block".into()), ..failure })?;
        let mut warnings = Vec::new();
        let struck = self.strike(&was.number, &mut warnings)?;
        let mut yard = self.yard(block)?.yard;
        if let (None, Some(stack)) = (position.tier, yard.stack_at(slot.spot())) {
            slot.tier = yard.next_slot(stack).tier.min(Tier(yard.block().tiers));
        }
        warnings.extend(stand(&mut yard, &was.number, was.cargo, slot)?);
        let moved = ContainerRecord { block: block.to_owned(), slot, ..struck };
        self.touch_block(block);
        self.log_move(EventKind::Moved, &moved, &was.block, was.slot)?;
        self.containers.insert(moved.number.clone(), moved);
        Ok(warnings)
    }

    /// Changes nothing unless it succeeds. Returns whether anything differed.
    pub fn amend_container(&mut self, was: &ContainerRecord, patch: &Patch) -> Result<bool> {
        let mut now = was.clone();
        now.weight_kg = patch.weight_kg.or(now.weight_kg);
        now.port = patch.port.clone().or(now.port);
        now.call = patch.call.clone().or(now.call);
        now.booking = patch.booking.clone().or(now.booking);
        if now == *was {
            return Ok(false);
        }
        if let Some(id) = now.call.clone() {
            self.check_uses(&id, &now.block)?;
            let call = self.call(&id)?;
            now.port.iter().try_for_each(|port| call.record.check_port(port))?;
            if (&now.call, &now.booking) != (&was.call, &was.booking) {
                let best = call.best_entry(&(&now).into(), BookingRecord::due).filter(|_| now.booking.is_some());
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
        let kind = match now.call == was.call {
            true => EventKind::Amended { was: was.into(), now: (&now).into() },
            false => EventKind::Rolled { was: was.into(), now: (&now).into() },
        };
        self.log_container(&now, kind);
        self.containers.insert(now.number.clone(), now);
        Ok(true)
    }

    /// Withdraws an arrival that was posted by mistake: its boxes were never there. Gives warnings.
    pub fn void_arrival(&mut self, arrival: &Arrival) -> Result<Vec<String>> {
        let is_own = |record: &&ContainerRecord| record.gate.is_some_and(|gate| gate.arrival == arrival.id);
        let mut own: Vec<ContainerRecord> = self.containers.values().filter(is_own).cloned().collect();
        if own.len() < arrival.placements.len() {
            return Err(
                Code::Overtaken.because("a box of this arrival has left the yard; take out the others one by one")
            );
        }
        // From the top down, so that the arrival's own boxes are not reported as lowered.
        own.sort_by_key(|record| std::cmp::Reverse(record.slot.tier));
        let mut warnings = Vec::new();
        for was in &own {
            let struck = self.strike(&was.number, &mut warnings)?;
            self.log_container(&struck, EventKind::Voided { arrival: arrival.id, from: struck.slot });
        }
        // A mistyped time must not leave the block's clock in the future.
        if self.blocks.get(&arrival.block).is_some_and(|block| block.record.clock == Some(arrival.arrived_at)) {
            let latest = self.containers_in(&arrival.block).filter_map(|record| Some(record.gate?.at)).max();
            let record = &mut self.block_mut(&arrival.block)?.record;
            (record.clock, record.busy_until) = (latest, None);
        }
        Ok(warnings)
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
