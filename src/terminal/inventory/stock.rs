//! Boxes that already stand in blocks: added to their record, or taken as the whole of it.

use std::collections::{BTreeSet, HashSet};

use super::positions::stand;
use crate::terminal::state::doubts::unzoned;
use crate::terminal::state::plan_request::needs_replan;
use crate::terminal::{
    ContainerRecord, Declared, EventKind, Failure, Known, Particulars, Patch, Result, Terminal, Whereabouts,
};
use crate::yard::{ContainerNumber, Slot, Yard, quoted};

#[derive(Debug, Clone)]
pub struct Stock {
    pub declared: Declared,
    pub block: String,
    pub slot: Slot,
    /// With none, a new box is of unknown departure.
    pub call: Option<String>,
    /// It is for no call, whatever the record says.
    pub stays: bool,
    pub particulars: Particulars,
}

/// A list for one block or several.
#[derive(Clone, Copy)]
pub struct Stocking<'a> {
    pub blocks: &'a BTreeSet<String>,
    pub boxes: &'a [Stock],
    /// Whether it is an inventory: all that stands in its blocks, whatever the record says.
    pub is_whole: bool,
    /// Whether a box may stand in a block that its call does not use.
    pub may_stray: bool,
}

#[derive(Debug, Default)]
pub struct StockCounts {
    pub added: u32,
    pub unchanged: u32,
    pub corrected: u32,
    pub removed: u32,
    pub warnings: Vec<String>,
}

impl StockCounts {
    fn changes(&self) -> u32 {
        self.added + self.corrected + self.removed
    }
}

impl Stock {
    /// What is not stated stays as it `was`.
    fn record(&self, was: Option<&ContainerRecord>) -> Result<ContainerRecord> {
        let Declared { number, booking, port, weight: weight_kg, stated } = self.declared.clone();
        let block = self.block.clone();
        let slot = self.slot;
        let call = self.call.clone();
        let new = || Ok(ContainerRecord::new(number, block.clone(), slot, stated.cargo(None)?));
        let was = &was.cloned().map_or_else(new, Ok::<_, Failure>)?;
        let particulars = self.particulars.clone();
        let patch = Patch { weight_kg, port, call, booking, stated, is_harmless: false, particulars };
        let now = ContainerRecord { block, slot, whereabouts: Whereabouts::Stack, ..patch.applied(was)? };
        Ok(if self.stays { ContainerRecord { call: None, entry: None, ..now } } else { now })
    }
}

impl Terminal {
    /// `refuse` makes one failure of those of the bad boxes, each with its place in the list.
    pub fn add_stock(
        &mut self,
        list: Stocking,
        known: &Known,
        refuse: impl FnOnce(Vec<(usize, Failure)>) -> Failure,
    ) -> Result<StockCounts> {
        let mut counts = StockCounts::default();
        let mut faults = Vec::new();
        let listed: HashSet<_> = list.boxes.iter().map(|stock| &stock.declared.number).collect();
        for block in list.blocks {
            let changes_before = counts.changes();
            let mut yard = if list.is_whole {
                self.remove_unlisted(block, &listed, &mut counts);
                Yard::new(self.block(block)?.record.layout.clone())
            } else {
                self.yard(block)?.yard
            };
            let mut from_the_ground: Vec<_> =
                list.boxes.iter().enumerate().filter(|(_, stock)| stock.block == *block).collect();
            from_the_ground.sort_by_key(|(_, stock)| stock.slot.tier);
            for (index, stock) in from_the_ground {
                let outcome = self.stock_one(list, stock, &mut yard, known, &mut counts);
                faults.extend(outcome.err().map(|failure| (index, failure)));
            }
            if needs_replan(counts.changes() - changes_before, self.block(block)?.record.summary.planned) {
                self.pending.done.to_replan.insert(block.clone());
            }
        }
        let mut said = HashSet::new();
        counts.warnings.retain(|warning| said.insert(warning.clone()));
        if faults.is_empty() { Ok(counts) } else { Err(refuse(faults)) }
    }

    fn remove_unlisted(&mut self, block: &str, listed: &HashSet<&ContainerNumber>, counts: &mut StockCounts) {
        let missing = self
            .containers
            .extract_if(.., |number, record| record.block == block && record.stands() && !listed.contains(number));
        for (number, record) in missing.collect::<Vec<_>>() {
            counts.removed += 1;
            let place = self.place_of(&record).unwrap_or_default();
            counts.warnings.push(format!("{number} was recorded at {place}, but is not listed, so it is taken out"));
            self.touch_block(block);
            record.call.iter().for_each(|call| self.touch_call(call));
            self.log_container(&record, EventKind::Missing { from: record.slot });
        }
    }

    fn stock_one(
        &mut self,
        list: Stocking,
        stock: &Stock,
        yard: &mut Yard,
        known: &Known,
        counts: &mut StockCounts,
    ) -> Result<()> {
        let (number, warnings) = (&stock.declared.number, &mut counts.warnings);
        let was = self.containers.get(number).cloned();
        let mut now = stock.record(was.as_ref())?;
        // A box that missed its ship is still listed for it.
        if let Some(closed) =
            now.call.take_if(|id| list.is_whole && self.calls.contains_key(id) && self.open_call(id).is_err())
        {
            warnings.push(format!("call {} has closed, so {number} is not recorded for it", quoted(&closed)));
            now.call = was.as_ref().and_then(|was| was.call.clone());
        }
        if was.as_ref() == Some(&now) {
            counts.unchanged += 1;
            return if list.is_whole { stand(yard, number, now.cargo, now.slot).map(drop) } else { Ok(()) };
        }
        if !list.is_whole || was.is_none() {
            self.check_absent(known, number)?;
        }
        match &now.call {
            Some(call) if !list.may_stray => self.check_uses(call, &stock.block)?,
            Some(call) if !list.is_whole => _ = self.named_call(call)?,
            _ => {}
        }
        let broken = stand(yard, number, now.cargo, now.slot)?;
        warnings.extend(broken.into_iter().chain(self.straying(&now)).chain(unzoned(
            &stock.block,
            yard.block(),
            now.cargo,
        )));
        if now.call.is_some() && now.port.is_none() {
            warnings.push(format!("{number} has no port, so it is taken to load last"));
        }
        let Some(was) = was else {
            self.enter(None, &mut now, warnings)?;
            self.log_container(&now, EventKind::Stocked { to: now.slot, length_ft: now.cargo.length });
            self.containers.insert(number.clone(), now);
            counts.added += 1;
            return Ok(());
        };
        let moved =
            ContainerRecord { block: now.block.clone(), slot: now.slot, whereabouts: now.whereabouts, ..was.clone() };
        if moved != was {
            self.shift(moved.clone(), EventKind::Moved)?;
        }
        if was.block != stock.block {
            warnings.push(format!("{number} was recorded in block {}, and is moved to {}", was.block, stock.block));
        }
        // In a block of the inventory, the list says where the boxes that were above it stand.
        if !list.blocks.contains(&was.block) {
            self.lower_above(&was, warnings)?;
        }
        if now != moved {
            self.record_facts(&moved, now, warnings)?;
        }
        counts.corrected += 1;
        Ok(())
    }
}
