//! Boxes that already stand in a block.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use crate::service::actor::Actor;
use crate::service::input::{Text, stating_cargo};
use crate::service::transaction::Scope;
use crate::service::{Service, naming};
use crate::store;
use crate::terminal::{Declared, Failure, Result, Stock, StockCounts, Stocking, limits};
use crate::yard::{Bay, ContainerNumber, Port, Row, Slot, Tier, Weight};

stating_cargo! {
    #[derive(Debug, Clone, Deserialize, ToSchema)]
    pub struct StockBox {
        pub number: ContainerNumber,
        pub bay: Bay,
        pub row: Row,
        pub tier: Tier,
        /// With none, the box is treated as staying.
        pub call: Option<Text>,
        /// The booking of that call which it counts against. An announced box needs none.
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
    /// By an inventory: boxes with another place or other facts than were recorded.
    pub corrected: u32,
    /// By an inventory: recorded boxes that it does not list.
    pub removed: u32,
    pub warnings: Vec<String>,
    /// How the file was read, if the body was one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reading: Option<crate::import::Reading>,
}

#[derive(Debug, Clone, Copy, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct StockOptions {
    /// Only say what would change.
    #[serde(default)]
    pub dry_run: bool,
    /// The list is an inventory: boxes that it leaves out are taken out, and the others are corrected.
    #[serde(default)]
    pub replace: bool,
}

impl Service {
    pub async fn add_stock(
        &self,
        actor: &Actor,
        block: &str,
        list: &StockList,
        options: StockOptions,
    ) -> Result<Stocked> {
        let first = |mut faults: Vec<(usize, Failure)>| {
            let (index, failure) = faults.swap_remove(0);
            failure.at(format!("containers[{index}]"))
        };
        let stock = |listed: &StockBox| {
            let StockBox { number, bay, row, tier, call, booking, port, weight_kg: weight, .. } = listed.clone();
            let declared =
                Declared { number, booking: booking.map(String::from), port, weight, stated: listed.stated() };
            Stock { declared, slot: Slot { bay, row, tier }, call: call.map(String::from) }
        };
        self.stock_with(actor, block, list.containers.iter().map(stock).collect(), options, first).await
    }

    /// `refuse` makes one failure of those of the bad boxes, which it gets with their places in the list, lowest tier first.
    pub(in crate::service) async fn stock_with(
        &self,
        actor: &Actor,
        block: &str,
        mut boxes: Vec<Stock>,
        StockOptions { dry_run, replace }: StockOptions,
        refuse: impl FnOnce(Vec<(usize, Failure)>) -> Failure,
    ) -> Result<Stocked> {
        limits::within("containers", boxes.len(), 0, limits::BOXES_PER_STOCK, "boxes")?;
        let numbers: Vec<&ContainerNumber> = boxes.iter().map(|stock| &stock.declared.number).collect();
        let mut warnings = self.check_numbers(&numbers)?;
        let mut db = self.store.reader().await?;
        let known = self.known(&mut db, &numbers).await?;
        let open = store::calls::open(&mut db).await?;
        drop(db);
        let ids: Vec<String> = open.iter().map(|call| call.id.clone()).collect();
        let named = boxes.iter_mut().filter_map(|stock| stock.call.as_mut());
        let mut calls: BTreeSet<String> = named
            .map(|id| {
                *id = naming::among(id, &ids);
                id.clone()
            })
            .collect();
        limits::within("containers", calls.len(), 0, limits::OPEN_CALLS_PER_BLOCK, "calls")?;
        let mut blocks = BTreeSet::from([block.to_owned()]);
        if replace {
            calls.extend(
                open.iter().filter(|call| call.all_blocks().any(|own| own == block)).map(|call| call.id.clone()),
            );
            calls.extend(known.in_yard.values().filter_map(|record| record.call.clone()));
            blocks.extend(known.in_yard.values().map(|record| record.block.clone()));
        }

        let scope = Scope { calls: Vec::from_iter(calls), blocks: Vec::from_iter(blocks) };
        let list = Stocking { block, boxes: &boxes, is_whole: replace };
        let (counts, terminal) =
            self.change(actor, &scope, dry_run, |terminal| terminal.add_stock(list, &known, refuse)).await?;
        let StockCounts { added, unchanged, corrected, removed, .. } = counts;
        let version = terminal.block(block)?.record.version;
        warnings.extend(counts.warnings);
        Ok(Stocked { version, added, unchanged, corrected, removed, warnings, reading: None })
    }
}
