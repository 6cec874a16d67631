//! Boxes that already stand in a block, or anywhere in the yard.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use crate::import::Reading;
use crate::import::limits::cap_warnings;
use crate::service::actor::Actor;
use crate::service::input::{Stamp, Text, stating_papers};
use crate::service::transaction::Scope;
use crate::service::{Service, naming};
use crate::store;
use crate::terminal::{Category, Code, Declared, Failure, Particulars, Result, Stock, StockCounts, Stocking, limits};
use crate::yard::{Bay, ContainerNumber, Port, Row, Slot, Tier, Weight, quoted};

stating_papers! {
    #[derive(Debug, Clone, Deserialize, ToSchema)]
    pub struct StockBox {
        pub number: ContainerNumber,
        /// Required in a list for the whole yard.
        pub block: Option<Text>,
        pub bay: Bay,
        pub row: Row,
        pub tier: Tier,
        /// With none, nobody knows when it leaves, and the gate avoids covering it.
        pub call: Option<Text>,
        /// The booking of that call which it counts against. An announced box needs none.
        pub booking: Option<Text>,
        pub port: Option<Port>,
        pub weight_kg: Option<Weight>,
        /// With no `call`, a box that has a bill is taken to be an import, and an empty one to be in storage.
        pub category: Option<Category>,
        /// When it came into the yard.
        pub in_at: Option<Stamp>,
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
pub struct Stocktake {
    /// The version of each block that the list is for.
    pub versions: BTreeMap<String, i64>,
    pub added: u32,
    pub unchanged: u32,
    /// By an inventory: boxes with another place or other facts than were recorded.
    pub corrected: u32,
    /// By an inventory: recorded boxes that it does not list.
    pub removed: u32,
    pub warnings: Vec<String>,
    /// How the file was read, if the body was one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reading: Option<Reading>,
}

/// What a stock list did to its block, or would do.
#[derive(Debug, Serialize, ToSchema)]
pub struct Stocked {
    pub version: i64,
    pub added: u32,
    pub unchanged: u32,
    /// By an inventory: boxes with another place or other facts than were recorded.
    pub corrected: u32,
    /// By an inventory: recorded boxes that it does not list.
    pub removed: u32,
    pub warnings: Vec<String>,
    /// How the file was read, if the body was one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reading: Option<Reading>,
}

impl Stocktake {
    pub fn of_its_block(self) -> Stocked {
        let Self { versions, added, unchanged, corrected, removed, warnings, reading } = self;
        let version = versions.into_values().next().unwrap_or_default();
        Stocked { version, added, unchanged, corrected, removed, warnings, reading }
    }

    /// A whole yard can give a warning for each of thousands of boxes.
    pub fn in_brief(mut self) -> Self {
        cap_warnings(&mut self.warnings);
        self
    }
}

#[derive(Debug, Clone, Copy, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct StockOptions {
    /// Only say what would change.
    #[serde(default)]
    pub dry_run: bool,
    /// The list is an inventory: boxes that it leaves out are taken out, and the others are corrected. A list for the
    /// whole yard does so only in the blocks for which it has a box.
    #[serde(default)]
    pub replace: bool,
}

impl StockBox {
    fn stock(&self) -> Result<Stock> {
        let Self { number, block, bay, row, tier, call, booking, port, weight_kg: weight, .. } = self.clone();
        let declared = Declared { number, booking: booking.map(String::from), port, weight, stated: self.stated() };
        let block = block.map(String::from).unwrap_or_default();
        let particulars =
            Particulars { category: self.category, in_at: self.in_at.map(Stamp::time), ..self.particulars()? };
        Ok(Stock {
            declared,
            block,
            slot: Slot { bay, row, tier },
            call: call.map(String::from),
            stays: false,
            particulars,
        })
    }
}

/// Spells each box's block as the yard does. Gives the faults of those whose block it lacks.
fn settle_blocks(boxes: &mut [Stock], known: &[String]) -> Vec<(usize, Failure)> {
    let mut faults = Vec::new();
    for (index, stock) in boxes.iter_mut().enumerate() {
        stock.block = naming::among(&stock.block, known);
        if stock.block.is_empty() {
            faults.push((index, Failure::invalid("block", "block is missing; add it")));
        } else if !known.contains(&stock.block) {
            let detail = format!("there is no block {}; add it first, or correct the id", quoted(&stock.block));
            faults.push((index, Code::UnknownReference.because(detail).at("block")));
        }
    }
    faults
}

impl Service {
    /// With no `block`, the list is for the whole yard.
    pub async fn add_stock(
        &self,
        actor: &Actor,
        block: Option<&str>,
        list: &StockList,
        options: StockOptions,
    ) -> Result<Stocktake> {
        let stock = |(index, one): (usize, &StockBox)| {
            one.stock().map_err(|failure| failure.at(format!("containers[{index}]")))
        };
        let boxes = list.containers.iter().enumerate().map(stock).collect::<Result<_>>()?;
        let mut taken = self.take_stock(actor, block, boxes, options, Failure::first_in_list).await?;
        let mut stated = list.containers.iter().filter_map(|listed| listed.block.as_deref());
        if let Some(other) = block.and_then(|own| stated.find(|other| !other.eq_ignore_ascii_case(own))) {
            let remedy = "send a list for several blocks as the stock of the whole yard";
            taken.warnings.push(format!("the field block, such as {}, was ignored; {remedy}", quoted(other)));
        }
        Ok(taken)
    }

    /// `refuse` makes one failure of those of the bad boxes, which it gets with their places in the list.
    pub(in crate::service) async fn take_stock(
        &self,
        actor: &Actor,
        block: Option<&str>,
        mut boxes: Vec<Stock>,
        StockOptions { dry_run, replace }: StockOptions,
        refuse: impl FnOnce(Vec<(usize, Failure)>) -> Failure,
    ) -> Result<Stocktake> {
        let most = if block.is_some() { limits::BOXES_PER_STOCK } else { limits::BOXES_PER_YARD };
        limits::within("containers", boxes.len(), 0, most, "boxes")?;
        let numbers: Vec<&ContainerNumber> = boxes.iter().map(|stock| &stock.declared.number).collect();
        let mut warnings = self.check_numbers(&numbers)?;
        let mut db = self.store.reader().await?;
        let known = self.known(&mut db, &numbers).await?;
        let open = store::calls::open(&mut db).await?;
        let faults = match block {
            Some(_) => Vec::new(),
            None => settle_blocks(&mut boxes, &store::blocks::ids(&mut db).await?),
        };
        drop(db);
        if !faults.is_empty() {
            return Err(refuse(faults));
        }
        let ids: Vec<String> = open.iter().map(|call| call.id.clone()).collect();
        for stock in &mut boxes {
            stock.block = block.unwrap_or(&stock.block).to_owned();
            stock.call = stock.call.as_ref().map(|id| naming::among(id, &ids));
        }
        let listed: BTreeSet<String> = boxes.iter().map(|stock| &*stock.block).chain(block).map(String::from).collect();
        let mut calls: BTreeSet<String> = boxes.iter().filter_map(|stock| stock.call.clone()).collect();
        limits::within("containers", calls.len(), 0, limits::OPEN_CALLS_PER_BLOCK, "calls")?;
        let mut blocks = listed.clone();
        if replace {
            let using = open.iter().filter(|call| call.all_blocks().any(|own| listed.contains(own)));
            calls.extend(using.map(|call| call.id.clone()));
            calls.extend(known.in_yard.values().filter_map(|record| record.call.clone()));
            blocks.extend(known.in_yard.values().map(|record| record.block.clone()));
        }

        let scope = Scope { calls: Vec::from_iter(calls), blocks: Vec::from_iter(blocks), imports: None };
        let list =
            Stocking { blocks: &listed, boxes: &boxes, is_whole: replace, may_stray: replace || block.is_none() };
        let (counts, terminal) =
            self.change(actor, &scope, dry_run, |terminal| terminal.add_stock(list, &known, refuse)).await?;
        let StockCounts { added, unchanged, corrected, removed, .. } = counts;
        let version = |id: &String| Ok((id.clone(), terminal.block(id)?.record.version));
        let versions = listed.iter().map(version).collect::<Result<_>>()?;
        warnings.extend(counts.warnings);
        Ok(Stocktake { versions, added, unchanged, corrected, removed, warnings, reading: None })
    }
}
