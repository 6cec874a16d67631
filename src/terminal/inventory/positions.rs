//! Where boxes really stand. The record follows the ground, and the plan follows the record.

use std::collections::BTreeSet;

use crate::terminal::state::events::MoveDetail;
use crate::terminal::{Code, ContainerRecord, EventKind, Failure, Result, Terminal, Whereabouts};
use crate::yard::{Bay, Cargo, ContainerNumber, Length, Priority, Purpose, Row, Slot, Spot, Tier, Unit, Yard, quoted};

/// Where a box really stands.
#[derive(Debug)]
pub struct Position {
    pub block: String,
    pub spot: Spot,
    /// `None` is the top of the stack.
    pub tier: Option<Tier>,
    /// Whether a box that is recorded there goes to where this one was recorded.
    pub swap: bool,
}

/// Records a box where someone says that it stands. Only the impossible is refused; a broken rule gives a warning.
pub(in crate::terminal) fn stand(
    yard: &mut Yard,
    number: &ContainerNumber,
    cargo: Cargo,
    slot: Slot,
) -> Result<Option<String>> {
    let block = yard.block();
    let cannot = |code: Code, field: &str, why: String| {
        Err(code.because(format!("{number} cannot stand at {}: {why}", block.place(slot, cargo.length))).at(field))
    };
    let sides = [("bay", slot.bay.0, block.bays), ("row", slot.row.0, block.rows), ("tier", slot.tier.0, block.tiers)];
    let outside = sides.into_iter().find(|&(_, place, size)| !(1..=size).contains(&place));
    let Some(stack) = yard.stack_at(slot.spot()).filter(|_| outside.is_none()) else {
        let last = Slot { bay: Bay(block.bays), row: Row(block.rows), tier: Tier(block.tiers) };
        let (field, last) = (outside.unwrap_or(sides[0]).0, block.place(last, Length::Twenty));
        let detail =
            format!("{number} cannot stand at that {field}: the block's last slot is {last}; correct the slot");
        return Err(Code::InvalidValue.because(detail).at(field));
    };
    let next = yard.next_slot(stack).tier;
    if slot.tier < next {
        return cannot(
            Code::SlotImpossible,
            "tier",
            "another box is recorded there; correct that one first, or swap the two".into(),
        );
    }
    if let Some(objection) = yard.objection(cargo, stack, Purpose::Record) {
        return cannot(Code::SlotImpossible, "bay", format!("{objection}; correct the slot or the length"));
    }
    if slot.tier > next {
        let why = format!("it would float, since tier {next} is empty; record the box below it");
        return cannot(Code::SlotImpossible, "tier", why);
    }
    let broken = (yard.broken_rule(cargo, stack, Purpose::Dig))
        .map(|objection| format!("{number} breaks a rule at {}: {objection}", block.place(slot, cargo.length)));
    yard.put(stack, Unit { id: 0, cargo, priority: Priority::UNKNOWN });
    Ok(broken)
}

/// The box at another tier of its stack.
fn at_tier(record: &ContainerRecord, tier: u16) -> ContainerRecord {
    ContainerRecord { slot: Slot { tier: Tier(tier), ..record.slot }, ..record.clone() }
}

impl Terminal {
    /// Where a box stands, for a sentence. Fails if its block is not in hand.
    pub(in crate::terminal) fn place_of(&self, record: &ContainerRecord) -> Result<String> {
        let place = self.block(&record.block)?.record.layout.place(record.slot, record.cargo.length);
        Ok(format!("block {}, {place}", record.block))
    }

    /// From the ground up.
    fn stack<'a>(&'a self, block: &'a str, spot: Spot) -> Vec<&'a ContainerRecord> {
        let mut stack: Vec<_> = self.containers_in(block).filter(|record| record.slot.spot() == spot).collect();
        stack.sort_by_key(|record| record.slot.tier);
        stack
    }

    /// The boxes above one, as they would stand without it. A long box that also rests on another cannot be lowered.
    fn lowered(&self, gone: &ContainerRecord) -> Result<Vec<ContainerRecord>> {
        let is_above = |other: &&ContainerRecord| other.shares_ground(gone) && other.slot.tier > gone.slot.tier;
        let mut above: Vec<_> = self.containers_in(&gone.block).filter(|_| gone.stands()).filter(is_above).collect();
        above.sort_by_key(|record| record.slot.tier);
        if let Some(long) = above.iter().find(|other| other.cargo.length.is_long() && !gone.cargo.length.is_long()) {
            return Err(Code::BoxesInTheWay.because(format!(
                "{} is recorded across the stack of {} and the one beside it; correct that box's position first",
                long.number, gone.number
            )));
        }
        Ok(above.into_iter().map(|record| at_tier(record, record.slot.tier.0 - 1)).collect())
    }

    /// Refuses new records that cannot all be true, and warns of the rules that their stacks would break.
    pub(in crate::terminal) fn check_ground(&self, new: &[ContainerRecord]) -> Result<Vec<String>> {
        let mut warnings = Vec::new();
        for block in new.iter().map(|record| &record.block).collect::<BTreeSet<_>>() {
            let own = || new.iter().filter(|record| record.block == *block);
            // A long box ties two stacks together, so a change to either bears on both.
            let touched = self.containers_in(block).filter(|old| own().any(|changed| changed.shares_ground(old)));
            let touched: Vec<&ContainerRecord> = touched.chain(own()).collect();
            let is_affected = |record: &ContainerRecord| touched.iter().any(|other| other.shares_ground(record));
            let others = self.containers_in(block).filter(|old| new.iter().all(|changed| changed.number != old.number));
            let mut records: Vec<_> = others.chain(own()).collect();
            records.sort_by_cached_key(|record| (is_affected(record), record.slot.tier));
            let mut yard = Yard::new(self.block(block)?.record.layout.clone());
            for record in records {
                warnings.extend(
                    stand(&mut yard, &record.number, record.cargo, record.slot)?.filter(|_| is_affected(record)),
                );
            }
        }
        Ok(warnings)
    }

    /// Records a box in a new place.
    pub(in crate::terminal) fn shift(
        &mut self,
        moved: ContainerRecord,
        kind: fn(MoveDetail) -> EventKind,
    ) -> Result<()> {
        let label = self.block_mut(&moved.block)?.record.layout.label(&moved.block, moved.slot, moved.cargo.length);
        let was = self.containers.insert(moved.number.clone(), moved.clone());
        let ContainerRecord { block: from_block, slot: from, whereabouts, .. } =
            was.ok_or_else(|| Failure::overtaken(&moved.number))?;
        if (&from_block, whereabouts) != (&moved.block, moved.whereabouts) {
            self.touch_block(&from_block);
            moved.call.iter().for_each(|call| self.touch_call(call));
        }
        self.log_container(&moved, kind(MoveDetail { from_block, from, to: moved.slot, label }));
        Ok(())
    }

    /// Closes the gap that a box leaves in its stack.
    pub(in crate::terminal) fn lower_above(
        &mut self,
        gone: &ContainerRecord,
        warnings: &mut Vec<String>,
    ) -> Result<()> {
        for record in self.lowered(gone)? {
            warnings.push(format!(
                "{} was recorded above {}, and is now at tier {}",
                record.number, gone.number, record.slot.tier
            ));
            self.shift(record, EventKind::Moved)?;
        }
        Ok(())
    }

    /// Strikes a box from its slot as if it had never been there.
    pub fn strike(&mut self, number: &ContainerNumber, warnings: &mut Vec<String>) -> Result<ContainerRecord> {
        let struck = self.containers.remove(number).ok_or_else(|| Failure::overtaken(number))?;
        self.lower_above(&struck, warnings)?;
        self.touch_block(&struck.block);
        struck.call.iter().for_each(|call| self.touch_call(call));
        Ok(struck)
    }

    /// The box in its new place, and before it the others that this displaces.
    fn repositioned(&self, was: &ContainerRecord, position: &Position) -> Result<Vec<ContainerRecord>> {
        let Position { block, spot: Spot { bay, row }, .. } = position;
        let unknown = |_| Code::UnknownReference.because(format!("there is no block {}; check its id", quoted(block)));
        let tiers = self.block(block).map_err(|failure| unknown(failure).at("block"))?.record.layout.tiers;
        let mut others = self.stack(block, position.spot);
        others.retain(|other| other.number != was.number);
        let tier = position.tier.unwrap_or(Tier((others.len() as u16 + 1).min(tiers)));
        let moved = ContainerRecord {
            block: block.clone(),
            slot: Slot { bay: *bay, row: *row, tier },
            whereabouts: Whereabouts::Stack,
            ..was.clone()
        };
        let mut changed = match others.iter().find(|other| position.swap && was.stands() && other.slot.tier == tier) {
            Some(&other) => vec![ContainerRecord { block: was.block.clone(), slot: was.slot, ..other.clone() }],
            None if was.stands() && (block, position.spot) == (&was.block, was.slot.spot()) => others
                .iter()
                .zip((1..).filter(|&free| free != tier.0))
                .map(|(other, tier)| at_tier(other, tier))
                .collect(),
            None => self.lowered(was)?,
        };
        changed.push(moved);
        changed.retain(|record| self.containers[&record.number] != *record);
        Ok(changed)
    }

    /// Within its own stack, the box goes between the others. Elsewhere, those recorded above it drop a tier.
    pub fn correct_position(&mut self, was: &ContainerRecord, position: &Position) -> Result<Vec<String>> {
        let changed = self.repositioned(was, position)?;
        let (broken, mut warnings) = (self.check_ground(&changed)?, Vec::new());
        for record in changed {
            if record.number != was.number {
                let (number, place) = (&record.number, self.place_of(&record)?);
                warnings.push(format!("{number} made way for {}, and is now at {place}", was.number));
            }
            warnings.extend(self.straying(&record).filter(|_| self.containers[&record.number].block != record.block));
            self.shift(record, EventKind::Moved)?;
        }
        Ok([warnings, broken].concat())
    }

    /// The warning for a box in a block that its call does not use.
    pub(in crate::terminal) fn straying(
        &self,
        ContainerRecord { number, block, call, .. }: &ContainerRecord,
    ) -> Option<String> {
        let call = call.as_ref().filter(|call| self.check_uses(call, block).is_err())?;
        Some(format!("call {} does not use block {block}, but {number} will load from there", quoted(call)))
    }
}
