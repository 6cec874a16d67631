//! Mends the record where a move contradicts it.
//!
//! Each box has a claim: the slot in which it was last seen, and when. Of two claims that cannot both hold, the later
//! wins. A box that loses stays in the record, on top of its stack or nearby, until its missing move comes.

use std::cmp::Reverse;

use crate::terminal::state::container::Sighting;
use crate::terminal::{ContainerRecord, EventKind, Failure, Result, Terminal};
use crate::yard::{ContainerNumber, Footprint, Priority, Purpose, Slot, Spot, StackId, Tier, Time, Unit, Yard};

impl ContainerRecord {
    /// A sighting lapses once anything else has moved the box.
    fn claim(&self) -> Sighting {
        let own = Sighting { at: Time::UNIX_EPOCH, slot: self.slot, recorded: self.slot, has_moved: false };
        self.seen.filter(|seen| seen.recorded == self.slot).unwrap_or(own)
    }
}

impl Terminal {
    /// The claims that hold on the ground which `one` would take at that spot of its block.
    fn claims_at(&self, one: &ContainerRecord, spot: Spot) -> Vec<(ContainerNumber, Sighting)> {
        let footprint = Footprint::new(spot.bay, one.cargo.length);
        let mut claims = Vec::new();
        for other in self.containers_in(&one.block).filter(|other| other.number != one.number) {
            let claim = other.claim();
            let overlaps = Footprint::new(claim.slot.bay, other.cargo.length).overlaps(footprint);
            if overlaps && claim.slot.row == spot.row && !claim.has_moved {
                claims.push((other.number.clone(), claim));
            }
        }
        claims
    }

    /// The slot on top of what was seen there.
    pub(super) fn top_for(&self, one: &ContainerRecord, spot: Spot) -> Result<Slot> {
        let highest = self.claims_at(one, spot).iter().map(|(_, claim)| claim.slot.tier.0).max().unwrap_or(0);
        let tier = Tier((highest + 1).min(self.block(&one.block)?.record.layout.tiers));
        Ok(Slot { bay: spot.bay, row: spot.row, tier })
    }

    fn doubt(&mut self, number: &ContainerNumber, claim: Sighting, why: &str, warnings: &mut Vec<String>) {
        warnings.push(format!("{number} {why}, so a move of it is missing; send that, or correct its position"));
        self.containers.entry(number.clone()).and_modify(|one| one.seen = Some(Sighting { has_moved: true, ..claim }));
    }

    /// Whatever stood on a box when it was lifted had gone by then.
    pub(super) fn uncover(&mut self, was: &ContainerRecord, at: Time, warnings: &mut Vec<String>) {
        let own = was.claim();
        if own.has_moved || !was.stands() {
            return;
        }
        for (number, claim) in self.claims_at(was, own.slot.spot()) {
            if claim.slot.tier > own.slot.tier && claim.at <= at {
                self.doubt(&number, claim, &format!("was recorded on top of {}", was.number), warnings);
            }
        }
    }

    /// Gives a box that has just been recorded at a slot its claim to it.
    pub(super) fn sight(&mut self, number: &ContainerNumber, at: Time, warnings: &mut Vec<String>) {
        let Some(one) = self.containers.get(number).cloned() else { return };
        let own = Sighting { at, slot: one.slot, recorded: one.slot, has_moved: false };
        let claims = self.claims_at(&one, one.slot.spot());
        for (other, claim) in &claims {
            if claim.slot.tier >= own.slot.tier && claim.at <= at {
                self.doubt(other, *claim, &format!("was recorded where {number} has gone"), warnings);
            }
        }
        match claims.iter().find(|(_, claim)| claim.slot.tier <= own.slot.tier && claim.at > at) {
            Some((other, _)) => self.doubt(number, own, &format!("went where {other} has since gone"), warnings),
            None => _ = self.containers.entry(number.clone()).and_modify(|one| one.seen = Some(own)),
        }
    }

    /// Each box with its claim and the slot that it can have, if that is another than its record's.
    fn misplaced(&self, block: &str) -> Result<Vec<(ContainerRecord, Option<Slot>)>> {
        let mut boxes = Vec::from_iter(self.containers_in(block).map(|one| (one.claim(), one)));
        // A doubt may itself come of a missing move, so a box keeps a slot that no other claims.
        let is_ousted = |claim: &Sighting, one: &ContainerRecord| {
            claim.has_moved
                && self.claims_at(one, claim.slot.spot()).iter().any(|(_, other)| other.slot.tier == claim.slot.tier)
        };
        boxes.sort_by_cached_key(|(claim, one)| (is_ousted(claim, one), claim.slot.tier, Reverse(claim.at)));
        let mut yard = Yard::new(self.block(block)?.record.layout.clone());
        let mut misplaced = Vec::new();
        let mut put = |yard: &mut Yard, one: &ContainerRecord, stack: Option<StackId>| {
            let slot =
                stack.map(|stack| yard.put(stack, Unit { id: 0, cargo: one.cargo, priority: Priority::UNKNOWN }));
            misplaced.extend((slot != Some(one.slot)).then(|| (one.clone(), slot)));
        };
        let takes =
            |yard: &Yard, one: &ContainerRecord, stack| yard.objection(one.cargo, stack, Purpose::Record).is_none();
        let mut homeless = Vec::new();
        for (claim, one) in boxes {
            match yard.stack_at(claim.slot.spot()).filter(|&stack| takes(&yard, one, stack)) {
                Some(stack) => put(&mut yard, one, Some(stack)),
                None => homeless.push((claim.slot, one)),
            }
        }
        for (slot, one) in homeless {
            let distance = |&stack: &StackId| {
                let Spot { bay, row } = yard.spot(stack);
                (
                    yard.pattern_objection(one.cargo.length, stack).is_some(),
                    bay.distance(slot.bay),
                    row.0.abs_diff(slot.row.0),
                )
            };
            let nearest = yard.stacks().filter(|&stack| takes(&yard, one, stack)).min_by_key(distance);
            put(&mut yard, one, nearest);
        }
        Ok(misplaced)
    }

    /// Stands the block's boxes as near to their claims as can be.
    pub(super) fn settle(&mut self, block: &str, warnings: &mut Vec<String>) -> Result<()> {
        for (was, slot) in self.misplaced(block)? {
            let number = &was.number;
            let claim = was.claim();
            let Some(slot) = slot else {
                let call = was.call.as_ref().and_then(|call| self.calls.get(call));
                if call.is_some_and(|call| call.record.all_blocks().any(|own| !self.blocks.contains_key(own))) {
                    return Err(Failure::overtaken(number));
                }
                warnings.push(format!("block {block} has no room left for {number}, which is taken out of the record"));
                self.drop_jobs(|job| job.container == *number)?;
                self.containers.remove(number);
                self.log_container(&was, EventKind::Missing { from: was.slot });
                was.call.iter().for_each(|call| self.touch_call(call));
                continue;
            };
            let now = ContainerRecord { slot, seen: Some(Sighting { recorded: slot, ..claim }), ..was.clone() };
            if claim.slot == was.slot && !claim.has_moved {
                let [said, is] = [self.place_of(&was)?, self.place_of(&now)?];
                warnings.push(format!("by the record {number} cannot stand at {said}, so it is shown at {is} for now"));
            }
            self.shift(now, EventKind::Moved)?;
        }
        self.touch_block(block);
        Ok(())
    }
}
