//! Boxes that already stand in a block.

use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;

use super::identifying::Known;
use super::input::{Text, blank_is_none, stating_cargo};
use super::matching::best_entry;
use super::workspace::{Scope, Workspace};
use super::{Code, Failure, Result, Service, limits};
use crate::store::containers::ContainerRecord;
use crate::yard::{Bay, Cargo, ContainerNumber, Port, Priority, Purpose, Row, Slot, Tier, Unit, Weight, Yard, quoted};

stating_cargo! {
    #[derive(Debug, Clone, Deserialize, ToSchema)]
    pub struct StockBox {
        pub number: ContainerNumber,
        pub bay: Bay,
        pub row: Row,
        pub tier: Tier,
        /// With none, the box is treated as staying.
        #[serde(default, deserialize_with = "blank_is_none")]
        pub call: Option<Text>,
        /// The booking of that call which it counts against. An announced box needs none.
        #[serde(default, deserialize_with = "blank_is_none")]
        pub booking: Option<Text>,
        pub port: Option<Port>,
        pub weight_kg: Option<Weight>,
    }
}

/// Boxes in any order. One that is already recorded just so is passed over.
#[derive(Debug, Deserialize, ToSchema)]
#[schema(example = json!({"containers": [{"number": "MSKU1234565", "bay": 5, "row": 1, "tier": 1, "length_ft": 40}]}))]
pub struct StockList {
    pub containers: Vec<StockBox>,
}

/// What a stock list did, or would do.
#[derive(Debug, Serialize, ToSchema)]
pub struct Stocked {
    pub version: i64,
    pub added: u32,
    pub unchanged: u32,
    pub warnings: Vec<String>,
    /// How the file was read, if the body was one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reading: Option<crate::import::Reading>,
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

impl Workspace {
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

    /// Returns false for a box that is already recorded just so.
    fn stock_one(
        &mut self,
        block: &str,
        yard: &mut Yard,
        stock: &StockBox,
        known: &Known,
        warnings: &mut Vec<String>,
    ) -> Result<bool> {
        let mut record = ContainerRecord {
            number: stock.number.clone(),
            block: block.to_owned(),
            slot: Slot { bay: stock.bay, row: stock.row, tier: stock.tier },
            cargo: stock.stated().cargo(None)?,
            call: stock.call.clone().map(String::from),
            booking: stock.booking.clone().map(String::from),
            entry: None,
            port: stock.port.clone(),
            weight_kg: stock.weight_kg,
            gate: None,
        };
        if let Some(call) = record.call.as_ref().and_then(|call| self.calls.get(call)) {
            let announcing = call.bookings.iter().find(|booking| booking.terms.announced.contains(&record.number));
            record.booking = record.booking.or(announcing.map(|booking| booking.terms.reference.clone()));
            let entries = record.booking.iter().flat_map(|reference| call.entries_of(reference));
            let best =
                best_entry((&record).into(), entries.map(|(index, booking)| (index, booking, booking.terms.count)));
            record.entry = best.map(|index| call.bookings[index].entry);
        }
        if self.containers.get(&record.number) == Some(&record) {
            return Ok(false);
        }
        self.check_absent(known, &record.number)?;
        if let Some(call) = &record.call {
            self.check_uses(call, block)?;
            match &record.port {
                Some(port) => self.call(call)?.check_port(port)?,
                None => warnings.push(format!("{} has no port, so it is taken to load last", record.number)),
            }
            self.touch_call(call);
        }
        warnings.extend(stand(yard, &record.number, record.cargo, record.slot)?);
        self.touch_block(block);
        self.log_container("container.stocked", &record, json!({"to": record.slot, "length_ft": record.cargo.length}));
        self.containers.insert(record.number.clone(), record);
        Ok(true)
    }
}

impl Service {
    pub async fn add_stock(&self, actor: &str, block: &str, list: &StockList, dry_run: bool) -> Result<Stocked> {
        let first = |mut faults: Vec<(usize, Failure)>| {
            let (index, failure) = faults.swap_remove(0);
            failure.at(format!("containers[{index}]"))
        };
        self.stock_with(actor, block, &list.containers, dry_run, first).await
    }

    /// `refuse` makes one failure of those of the bad boxes, which it gets with their places in the list, lowest tier first.
    pub(super) async fn stock_with(
        &self,
        actor: &str,
        block: &str,
        boxes: &[StockBox],
        dry_run: bool,
        refuse: impl FnOnce(Vec<(usize, Failure)>) -> Failure,
    ) -> Result<Stocked> {
        limits::within("containers", boxes.len(), 0, limits::BOXES_PER_STOCK, "boxes")?;
        let numbers: Vec<&ContainerNumber> = boxes.iter().map(|stock| &stock.number).collect();
        let mut warnings = self.check_numbers(&numbers)?;
        let known = self.known(&mut *self.store.reader().await?, &numbers).await?;
        let mut calls: Vec<String> = boxes.iter().filter_map(|stock| stock.call.clone().map(String::from)).collect();
        calls.sort();
        calls.dedup();
        limits::within("containers", calls.len(), 0, limits::OPEN_CALLS_PER_BLOCK, "calls")?;

        let record = |workspace: &mut Workspace| {
            let (mut yard, mut added, mut faults) = (workspace.ground(block)?.yard, 0, Vec::new());
            let mut from_the_ground: Vec<usize> = (0..boxes.len()).collect();
            from_the_ground.sort_by_key(|&index| boxes[index].tier);
            for index in from_the_ground {
                match workspace.stock_one(block, &mut yard, &boxes[index], &known, &mut warnings) {
                    Ok(is_new) => added += u32::from(is_new),
                    Err(failure) => faults.push((index, failure)),
                }
            }
            if faults.is_empty() { Ok(added) } else { Err(refuse(faults)) }
        };
        let (added, workspace) = self.change(actor, &Scope { calls, ..Scope::block(block) }, dry_run, record).await?;
        let record = &workspace.block(block)?.record;
        if !dry_run && added > 0 {
            self.share_out_again(&workspace).await;
            if super::replanning::is_sweeping(added, record.summary.planned) {
                self.replan(&[block.to_owned()]).await;
            }
        }
        Ok(Stocked { version: record.version, added, unchanged: boxes.len() as u32 - added, warnings, reading: None })
    }
}
